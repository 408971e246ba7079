// What follows from a program's accesses to the memory that invocations share.
#include "reference/shader/ir/ir.h"

bool ir_access_may_reach(const struct ir_program *program, const struct ir_access *access,
                         enum memory_space space, int resource)
{
    const struct ir_instruction *chosen =
        &program->code.items[access->operands[IR_ACCESS_RESOURCE]];
    return access->form.space == space &&
           (chosen->op != IR_CONSTANT ||
            ir_resource_at(program, space, chosen->immediate) == resource);
}

bool ir_accesses(const struct ir_program *program, enum memory_space space, int resource,
                 bool (*test)(enum access_operation))
{
    for (size_t i = 0; i < program->accesses.count; i++) {
        const struct ir_access *access = &program->accesses.items[i];
        if (test(access->form.operation) && ir_access_may_reach(program, access, space, resource))
            return true;
    }
    return false;
}

// The accesses of code that has been removed are dropped, so that the list can be read by itself.
void ir_survey_accesses(struct ir_program *program)
{
    unsigned written = 0, polled = 0; // 1 << space
    uint32_t kept = 0;
    int depth = 0;
    for (ir_value value = 0; value < program->code.count; value++) {
        struct ir_instruction *instruction = &program->code.items[value];
        const struct ir_access *access = ir_access_of(program, value);
        depth += (instruction->op == IR_LOOP) - (instruction->op == IR_REPEAT);
        program->has_barrier |= instruction->op == IR_BARRIER;
        if (!access)
            continue;
        enum access_operation operation = access->form.operation;
        if (access_writes(operation))
            written |= 1U << access->form.space;
        if (depth && access_reads(operation))
            polled |= 1U << access->form.space;
        program->accesses.items[kept] = *access;
        instruction->immediate = kept++;
    }
    program->accesses.count = kept;
    program->may_wait = written & polled;
}
