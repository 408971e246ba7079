// A tessellation control stage. All the invocations of a patch are lowered into one lane, where
// they take turns. So they share the cells of the outputs, and a barrier needs no instruction.
//
// In plain code they also take turns after each statement of main that may write an output. That is
// close to the lockstep of a GPU, which programs that lack a barrier rely on. Annotated code shows
// an invocation only what the others wrote before the last barrier.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/lowering.h"

enum {
    // Of the selects behind an output, so many are searched for the lanes that wrote it.
    MOST_SELECTS = 64
};

struct control {
    struct lowering *lowering;
    int count;
    struct binding **bindings; // of each invocation
    ARRAY(int) id_cells, output_cells;
    ARRAY(struct code_place) stops;
};

static bool is_common(const struct lowering *lowering, uint32_t id)
{
    if (lowering->ids[id].op != SpvOpVariable)
        return false;
    SpvStorageClass storage = spirv_storage(lowering->module, id);
    return lowering->bindings[id].pointer.kind == MEMORY_TABLE ||
           (storage != SpvStorageClassPrivate && storage != SpvStorageClassFunction);
}

static void place_invocations(struct control *control)
{
    struct lowering *lowering = control->lowering;
    size_t old_count = (size_t)lowering->cell_count;
    control->bindings[0] = lowering->bindings;
    for (int i = 1; i < control->count; i++) {
        control->bindings[i] = alloc_zeroed(lowering->module->id_count, sizeof(struct binding));
        for (uint32_t id = 1; id < lowering->module->id_count; id++)
            if (is_common(lowering, id))
                control->bindings[i][id].pointer = lowering->bindings[id].pointer;
        lowering->bindings = control->bindings[i];
        place_variables(lowering);
    }
    ir_value *cells = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *cells);
    memcpy(cells, lowering->cells, old_count * sizeof *cells);
    free(lowering->cells);
    free(lowering->written);
    lowering->cells = cells;
    lowering->written = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *lowering->written);
    for (int i = 1; i < control->count && !lowering->missing; i++) {
        lowering->bindings = control->bindings[i];
        annotate_unwritten_globals(lowering, SpvStorageClassPrivate);
    }
}

static void find_cells(struct control *control)
{
    const struct lowering *lowering = control->lowering;
    for (size_t i = 0; i < lowering->module->globals.count; i++) {
        uint32_t variable = lowering->module->globals.items[i];
        const struct port *ports = lowering->request->variables[variable].ports;
        const struct pointer *pointer = &lowering->bindings[variable].pointer;
        bool is_output = spirv_storage(lowering->module, variable) == SpvStorageClassOutput;
        for (int word = 0; ports && word < lowering->ids[pointer->type].size; word++) {
            if (is_output)
                ARRAY_PUSH(control->output_cells, pointer->offset + word);
            else if (ports[word].link.source == INPUT_INVOCATION_ID)
                ARRAY_PUSH(control->id_cells, pointer->offset + word);
        }
    }
}

static bool may_write_output(const struct lowering *lowering, const uint32_t *words)
{
    uint32_t root = spirv_op(words) == SpvOpStore ? lowering->ids[words[1]].root : 0;
    return spirv_op(words) == SpvOpFunctionCall ||
           (root && spirv_storage(lowering->module, root) == SpvStorageClassOutput);
}

static void find_stops_in(struct control *control, int index)
{
    const struct lowering *lowering = control->lowering;
    const struct spirv_block *block = &lowering->module->blocks.items[index];
    bool wrote = index != lowering->ids[lowering->function].block;
    for (const uint32_t *words = block->first; words <= block->last; words = spirv_next(words)) {
        if (spirv_op(words) == SpvOpControlBarrier || (wrote && !lowering->builder.annotates))
            ARRAY_PUSH(control->stops, (struct code_place){index, words});
        wrote = may_write_output(lowering, words);
    }
}

static int count_barriers(const struct spirv_module *module)
{
    int count = 0;
    for (size_t i = 0; i < module->blocks.count; i++)
        for (const uint32_t *words = module->blocks.items[i].first;
             words < module->blocks.items[i].last; words = spirv_next(words))
            count += spirv_op(words) == SpvOpControlBarrier;
    return count;
}

// The places where the next invocation takes over. Every lane must pass them, once.
static void find_stops(struct control *control)
{
    struct lowering *lowering = control->lowering;
    const struct spirv_id *entry = &lowering->ids[lowering->function];
    for (int index = entry->block, outer = index; index < entry->block_end; index++) {
        const struct spirv_block *block = &lowering->module->blocks.items[index];
        SpvOp end = spirv_op(block->last);
        if (index == outer && !block->continues)
            find_stops_in(control, index);
        if (end != SpvOpBranch && end != SpvOpBranchConditional && end != SpvOpSwitch)
            break;
        if (index == outer)
            outer = block->merge ? lowering->ids[block->merge].block : index + 1;
    }
    int barriers = count_barriers(lowering->module);
    for (size_t i = 0; i < control->stops.count; i++)
        barriers -= spirv_op(control->stops.items[i].words) == SpvOpControlBarrier;
    if (barriers)
        lowering_fail(lowering, "barriers inside the branches or functions of a control shader");
    ARRAY_PUSH(control->stops, (struct code_place){entry->block_end});
}

static void take_turn(const struct control *control, int invocation, struct code_place from,
                      struct code_place to)
{
    struct lowering *lowering = control->lowering;
    lowering->bindings = control->bindings[invocation];
    for (size_t i = 0; i < control->id_cells.count; i++)
        lowering->cells[control->id_cells.items[i]] = WORD(invocation);
    lower_stretch(lowering, from, to);
}

// A bool that holds at least where a cell has been written since it held `before`.
static ir_value was_written(struct lowering *lowering, ir_value value, ir_value before, int *budget)
{
    struct ir_instruction made = lowering->builder.program->code.items[value];
    if (value == before)
        return IR_ZERO;
    if (made.op != IR_SELECT || value < before || --*budget < 0)
        return IR_TRUE;
    ir_value yes = was_written(lowering, made.operands[1], before, budget);
    ir_value no = was_written(lowering, made.operands[2], before, budget);
    return TERNARY(SELECT, made.operands[0], yes, no);
}

// The bounds cannot tell which zero they have, and so take both sides of this select.
ir_value lower_either(struct lowering *lowering, ir_value a, ir_value b)
{
    ir_value zero = ir_share(&lowering->builder, (struct ir_instruction){IR_FLOAT_BITS, {IR_ZERO}});
    return TERNARY(SELECT, BINARY(INT_EQUAL, zero, IR_ZERO), a, b);
}

// Where several invocations write one output, any of them may be the last.
static void take_turns_apart(const struct control *control, struct code_place from,
                             struct code_place to)
{
    struct lowering *lowering = control->lowering;
    size_t count = control->output_cells.count;
    struct shared_output {
        ir_value before, after, written;
    } *outputs = alloc_zeroed(count + 1, sizeof *outputs);
    for (size_t i = 0; i < count; i++)
        outputs[i].before = outputs[i].after = lowering->cells[control->output_cells.items[i]];
    for (int invocation = 0; invocation < control->count && !lowering->missing; invocation++) {
        take_turn(control, invocation, from, to);
        for (size_t i = 0; i < count; i++) {
            struct shared_output *output = &outputs[i];
            ir_value *cell = &lowering->cells[control->output_cells.items[i]], own = *cell;
            if (own == output->before)
                continue;
            ir_value wrote = was_written(lowering, own, output->before, &(int){MOST_SELECTS});
            ir_value again =
                TERNARY(SELECT, wrote, lower_either(lowering, own, output->after), output->after);
            output->after = TERNARY(SELECT, output->written, again, own);
            output->written = BINARY(OR, output->written, wrote);
            *cell = output->before;
        }
    }
    for (size_t i = 0; i < count; i++)
        lowering->cells[control->output_cells.items[i]] = outputs[i].after;
    free(outputs);
}

static void run_invocations(const struct control *control)
{
    struct lowering *lowering = control->lowering;
    int first = lowering->ids[lowering->function].block;
    struct code_place from = {first, lowering->module->blocks.items[first].first};
    for (size_t i = 0; i < control->stops.count && !lowering->missing; i++) {
        struct code_place to = control->stops.items[i];
        if (lowering->builder.annotates)
            take_turns_apart(control, from, to);
        else
            for (int invocation = 0; invocation < control->count; invocation++)
                take_turn(control, invocation, from, to);
        from = to;
        if (to.words && spirv_op(to.words) == SpvOpControlBarrier)
            from.words = spirv_next(to.words);
    }
}

void lower_control_stage(struct lowering *lowering)
{
    int count = lowering->request->executable->tessellation.control_vertices;
    struct control control = {lowering, count,
                              alloc_zeroed((size_t)count, sizeof(struct binding *))};
    lowering->function = lowering->module->entry;
    find_cells(&control);
    find_stops(&control);
    place_invocations(&control);
    run_invocations(&control);
    lowering->bindings = control.bindings[0];
    if (!lowering->missing)
        lower_patch_outputs(lowering, count);
    for (int i = 1; i < count; i++)
        free_bindings(lowering, control.bindings[i]);
    free(control.bindings);
    free(control.id_cells.items);
    free(control.output_cells.items);
    free(control.stops.items);
}
