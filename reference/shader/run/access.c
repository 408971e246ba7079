// Turns the steps that read and write shared memory into requests.
#include <string.h>

#include "reference/shader/run/machine_code.h"

static uint32_t float_operation(enum ir_op op, uint32_t a, uint32_t b)
{
    return ir_evaluate(IR_ONE_NAN, ir_evaluate(op, a, b, 0), 0, 0);
}

uint32_t access_combine(enum access_operation operation, uint32_t old, uint32_t value,
                        uint32_t comparand)
{
    switch (operation) {
    case ACCESS_LOAD:
    case ACCESS_SIZE:
    case ACCESS_SAMPLES:
        break;
    case ACCESS_STORE:
    case ACCESS_EXCHANGE:
        return value;
    case ACCESS_ADD:
        return old + value;
    case ACCESS_INT_MIN:
        return (int32_t)value < (int32_t)old ? value : old;
    case ACCESS_INT_MAX:
        return (int32_t)value > (int32_t)old ? value : old;
    case ACCESS_UINT_MIN:
        return value < old ? value : old;
    case ACCESS_UINT_MAX:
        return value > old ? value : old;
    case ACCESS_AND:
        return old & value;
    case ACCESS_OR:
        return old | value;
    case ACCESS_XOR:
        return old ^ value;
    case ACCESS_COMPARE_SWAP:
        return old == comparand ? value : old;
    case ACCESS_FLOAT_ADD:
        return float_operation(IR_ADD, old, value);
    case ACCESS_FLOAT_MIN:
        return float_operation(IR_MIN, old, value);
    case ACCESS_FLOAT_MAX:
        return float_operation(IR_MAX, old, value);
    }
    return old;
}

static lane_mask lanes_holding(const union lanes *words, uint32_t word)
{
    lane_mask mask = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        mask |= (lane_mask)(words->u[lane] == word) << lane;
    return mask;
}

void machine_access(struct shader_machine *machine, const struct step *step, lane_mask mask)
{
    const struct access_step *access =
        &machine->stage->machine_code->accesses.items[step->immediate];
    const uint32_t *places = access->access.operands;
    struct memory_request request = {access->access.form, access->site,
                                     .sample = machine_register(machine, places[IR_ACCESS_SAMPLE]),
                                     .wanted = access->wanted};
    for (int i = 0; i < 3; i++)
        request.address[i] = machine_register(machine, places[IR_ACCESS_ADDRESS + i]);
    for (int i = 0; i < 4; i++) {
        request.values[i] = machine_register(machine, places[IR_ACCESS_VALUE + i]);
        request.result[i] = machine_register(machine, access->results[i]);
    }
    // With zero from its atomics, a helper leaves a loop that waits for a lock.
    if (step->op == IR_WRITE && mask & machine->helpers) {
        memset(request.result[0], 0, sizeof *request.result[0]);
        mask &= ~machine->helpers;
    }
    const union lanes *chosen = machine_register(machine, places[IR_ACCESS_RESOURCE]);
    for (; mask; mask &= ~request.mask) {
        uint32_t resource = chosen->u[__builtin_ctzll(mask)];
        request.mask = access->one_resource ? mask : mask & lanes_holding(chosen, resource);
        request.resource = ir_resource_at(machine->stage->ir, request.form.space, resource);
        machine->bindings.access(machine->bindings.user, &request);
    }
}
