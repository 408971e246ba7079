// Finds whether a driver's vertex may lie far from the reference's, and not just a rounding away.
#include "reference/shader/ir/ir.h"

#include <stdlib.h>

// What may be undefined, has little precision, or turns a small error into a jump. Values that
// pass through loops, local memory and 64-bit operations are not followed, and count too.
static const bool strays[IR_OP_COUNT] = {
    [IR_UNDEFINED_IF] = true, [IR_UNWRITTEN] = true,     [IR_NARROW] = true, [IR_TO_MEDIUM] = true,
    [IR_TO_LOW] = true,       [IR_SIN] = true,           [IR_COS] = true,    [IR_FLOOR] = true,
    [IR_CEIL] = true,         [IR_TRUNCATE] = true,      [IR_ROUND] = true,  [IR_FRACT] = true,
    [IR_LESS] = true,         [IR_LESS_EQUAL] = true,    [IR_EQUAL] = true,  [IR_NOT_EQUAL] = true,
    [IR_FLOAT_TO_INT] = true, [IR_FLOAT_TO_UINT] = true, [IR_PHI] = true,    [IR_LOAD_LOCAL] = true,
    [IR_TEXTURE] = true,      [IR_READ] = true,          [IR_WRITE] = true,  [IR_WIDE] = true,
    [IR_ANYTHING_IF] = true,
};

static bool places_vertex(uint32_t slot)
{
    return slot - SLOT_POSITION < 4 || slot == SLOT_POINT_SIZE;
}

bool ir_position_may_stray(const struct ir_program *program)
{
    bool *straying = alloc_zeroed(program->code.count, sizeof *straying), found = false;
    for (ir_value value = 0; !found && value < program->code.count; value++) {
        const struct ir_instruction *instruction = &program->code.items[value];
        int count;
        const ir_value *operands = ir_operands(program, value, &count);
        straying[value] = strays[instruction->op] || instruction->relaxed;
        for (int i = 0; i < count; i++)
            straying[value] |= straying[operands[i]];
        found = instruction->op == IR_SPOIL ||
                (instruction->op == IR_OUTPUT && places_vertex(instruction->immediate) &&
                 straying[value]);
    }
    free(straying);
    return found;
}
