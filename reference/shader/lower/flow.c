// Control flow. A branch splits the current path; where edges meet, SELECT merges their cells.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/lowering.h"

enum {
    // A loop whose condition is known is unrolled this far.
    UNROLL_ITERATIONS = 64,
    UNROLL_INSTRUCTIONS = 8000, // of SPIR-V, with the loops inside it
};

static void lower_blocks(struct lowering *lowering, int first, int end);

static ir_value *copy_cells(struct lowering *lowering)
{
    lowering_spend(lowering, lowering->cell_count);
    return alloc_copy(lowering->cells, (size_t)(lowering->cell_count + 1) * sizeof(ir_value));
}

static void push_edge(struct lowering *lowering, edge_list *edges, int path)
{
    ARRAY_PUSH(*edges, (struct edge){path, copy_cells(lowering)});
}

static void set_cells(struct lowering *lowering, uint32_t owner, uint32_t value)
{
    pointer_store(lowering, &lowering->bindings[owner].pointer, value_of(lowering, value));
}

static void jump(struct lowering *lowering, const struct spirv_block *from, uint32_t label,
                 int path)
{
    int target = lowering->ids[label].block;
    for (const uint32_t *phi = lowering->module->blocks.items[target].first;
         spirv_op(phi) == SpvOpPhi; phi = spirv_next(phi))
        for (int i = 3; i < spirv_length(phi); i += 2)
            if (phi[i + 1] == from->label)
                set_cells(lowering, phi[2], phi[i]);
    push_edge(lowering, &lowering->incoming[target], path);
}

// Joins edge `later` into edge `earlier`, and removes it.
static void join_edges(struct lowering *lowering, edge_list *edges, size_t earlier, size_t later)
{
    struct edge a = edges->items[earlier], b = edges->items[later];
    int first;
    ir_value is_first = ir_path_join(&lowering->builder, a.path, b.path, &first);
    const ir_value *yes = first == a.path ? a.cells : b.cells;
    const ir_value *no = first == a.path ? b.cells : a.cells;
    for (int cell = 0; cell < lowering->cell_count; cell++)
        if (a.cells[cell] != b.cells[cell])
            a.cells[cell] = TERNARY(SELECT, is_first, yes[cell], no[cell]);
    free(b.cells);
    edges->items[earlier].path = lowering->builder.path;
    memmove(edges->items + later, edges->items + later + 1, (--edges->count - later) * sizeof b);
}

// Halves go first, since their union is a path that we have already.
static void join_two_edges(struct lowering *lowering, edge_list *edges)
{
    const size_t reach = 8;
    size_t last = edges->count - 1;
    for (size_t later = last; later > 0 && later + reach > last; later--)
        for (size_t earlier = later; earlier-- > 0 && earlier + reach > last;)
            if (ir_paths_are_halves(&lowering->builder, edges->items[earlier].path,
                                    edges->items[later].path)) {
                join_edges(lowering, edges, earlier, later);
                return;
            }
    join_edges(lowering, edges, last - 1, last);
}

// Empties the list into the current path and cells; false if it had no edges.
static bool arrive(struct lowering *lowering, edge_list *edges)
{
    if (!edges->count)
        return false;
    while (edges->count > 1)
        join_two_edges(lowering, edges);
    free(lowering->cells);
    lowering->cells = edges->items[0].cells;
    lowering->builder.path = edges->items[0].path;
    edges->count = 0;
    return true;
}

// Sends the lanes where the condition holds to `label`; false if it is known that none stay.
static bool jump_if(struct lowering *lowering, const struct spirv_block *from, ir_value condition,
                    uint32_t label)
{
    int paths[2] = {lowering->builder.path, lowering->builder.path};
    if (condition != IR_ZERO && condition != IR_TRUE)
        ir_path_split(&lowering->builder, condition, paths);
    if (condition != IR_ZERO)
        jump(lowering, from, label, paths[0]);
    lowering->builder.path = paths[1];
    return condition != IR_TRUE;
}

static void lower_switch(struct lowering *lowering, const struct spirv_block *block)
{
    const uint32_t *words = block->last;
    ir_value selector = *value_of(lowering, words[1]);
    for (int i = 3; i < spirv_length(words) && !lowering->missing; i += 2)
        if (!jump_if(lowering, block, BINARY(INT_EQUAL, selector, WORD(words[i])), words[i + 1]))
            return;
    jump_if(lowering, block, IR_TRUE, words[2]);
}

static void lower_terminator(struct lowering *lowering, const struct spirv_block *block)
{
    const uint32_t *words = block->last;
    switch (spirv_op(words)) {
    case SpvOpBranch:
        jump_if(lowering, block, IR_TRUE, words[1]);
        break;
    case SpvOpBranchConditional:
        if (jump_if(lowering, block, *value_of(lowering, words[1]), words[2]))
            jump_if(lowering, block, IR_TRUE, words[3]);
        break;
    case SpvOpSwitch:
        lower_switch(lowering, block);
        break;
    case SpvOpKill:
    case SpvOpTerminateInvocation:
        lowering->discards++;
        break;
    case SpvOpReturnValue:
        set_cells(lowering, lowering->function, words[1]);
        push_edge(lowering, lowering->returns, lowering->builder.path);
        break;
    default:
        push_edge(lowering, lowering->returns, lowering->builder.path);
    }
}

static bool lower_call(struct lowering *lowering, const uint32_t *words)
{
    annotate_out_parameters(lowering, words);
    const uint32_t *parameter = spirv_next(lowering->ids[words[3]].words);
    for (int i = 4; i < spirv_length(words); i++, parameter = spirv_next(parameter)) {
        lowering->bindings[parameter[2]].pointer = lowering->bindings[words[i]].pointer;
        memcpy(value_of(lowering, parameter[2]), value_of(lowering, words[i]),
               (size_t)size_of(lowering, words[i]) * sizeof(ir_value));
    }
    if (!lower_function(lowering, words[3]))
        return false;
    if (size_of(lowering, words[2]))
        pointer_load(lowering, &lowering->bindings[words[3]].pointer, value_of(lowering, words[2]));
    annotate_precision(lowering, words[2]);
    return true;
}

// All but the terminator; false if no lane gets that far.
static bool lower_body(struct lowering *lowering, const struct spirv_block *block)
{
    for (const uint32_t *words = block->first; words < block->last && !lowering->missing;
         words = spirv_next(words)) {
        if (spirv_op(words) != SpvOpFunctionCall)
            lower_instruction(lowering, words);
        else if (!lower_call(lowering, words))
            return false;
    }
    return !lowering->missing;
}

static void lower_block(struct lowering *lowering, int index)
{
    const struct spirv_block *block = &lowering->module->blocks.items[index];
    if (lower_body(lowering, block))
        lower_terminator(lowering, block);
}

static bool emits_vertex(const uint32_t *words)
{
    return spirv_op(words) == SpvOpEmitVertex || spirv_op(words) == SpvOpEmitStreamVertex;
}

// Whether the loop starts with a test whose outcome is a constant for the current cells.
static bool test_is_known(struct lowering *lowering, const struct spirv_block *header)
{
    if (spirv_op(header->last) != SpvOpBranch)
        return false;
    const struct spirv_block *test =
        &lowering->module->blocks.items[lowering->ids[header->last[1]].block];
    if (spirv_op(test->last) != SpvOpBranchConditional || test->last[3] != header->merge ||
        lowering->ids[test->last[1]].op == SpvOpConstantTrue)
        return false;
    for (const uint32_t *words = test->first; words < test->last; words = spirv_next(words)) {
        int written;
        spirv_written_pointers(words, &written);
        if (written || spirv_op(words) == SpvOpFunctionCall || emits_vertex(words) ||
            spirv_op(words) == SpvOpEndPrimitive || instruction_has_side_effect(words))
            return false;
    }
    return lower_body(lowering, test) &&
           ir_is_constant(&lowering->builder, *value_of(lowering, test->last[1]), NULL);
}

struct loop {
    int header, end;
    bool *changes; // for each cell
    bool *visited; // for each function
    bool returns;
    ir_value *entry_cells;
};

static void mark_changed(struct lowering *lowering, struct loop *loop, uint32_t variable)
{
    const struct pointer *pointer = &lowering->bindings[variable].pointer;
    if (pointer->kind == MEMORY_CELLS && pointer->type)
        memset(loop->changes + pointer->offset, true,
               (size_t)pointer->range + (size_t)lowering->ids[pointer->type].size);
}

// EmitVertex makes the outputs unwritten again.
static void mark_outputs_changed(struct lowering *lowering, struct loop *loop)
{
    const struct spirv_module *module = lowering->module;
    for (size_t i = 0; i < module->globals.count; i++)
        if (spirv_storage(module, module->globals.items[i]) == SpvStorageClassOutput)
            mark_changed(lowering, loop, module->globals.items[i]);
}

// In a function that the loop calls, only global variables outlive the call.
static void find_changes(struct lowering *lowering, struct loop *loop, int first, int end)
{
    const struct spirv_block *blocks = lowering->module->blocks.items;
    bool in_call = first != loop->header;
    for (const uint32_t *words; first < end; first++)
        for (words = blocks[first].first; words <= blocks[first].last; words = spirv_next(words)) {
            int count;
            const uint32_t *written = spirv_written_pointers(words, &count);
            for (int i = 0; i < count; i++) {
                uint32_t root = lowering->ids[written[i]].root;
                if (!in_call || (lowering->ids[root].op == SpvOpVariable &&
                                 spirv_storage(lowering->module, root) != SpvStorageClassFunction))
                    mark_changed(lowering, loop, root);
            }
            SpvOp op = spirv_op(words);
            if (emits_vertex(words) && lowering->builder.annotates)
                mark_outputs_changed(lowering, loop);
            if (op == SpvOpFunctionCall && !loop->visited[words[3]]) {
                loop->visited[words[3]] = true;
                find_changes(lowering, loop, lowering->ids[words[3]].block,
                             lowering->ids[words[3]].block_end);
            }
            loop->returns |=
                !in_call && (op == SpvOpReturn || op == SpvOpReturnValue || op == SpvOpUnreachable);
            lowering_spend(lowering, 1);
        }
}

// Values that pass from one iteration to the next: a mask, and the cells that the loop changes.
struct carried {
    ir_value mask; // an IR_PHI, followed by those of the cells
    edge_list *list, earlier;
};

static ir_value add_phi(struct lowering *lowering, ir_value initial)
{
    return ir_append(&lowering->builder, (struct ir_instruction){IR_PHI, {initial, initial}});
}

static void set_next(struct lowering *lowering, ir_value phi, ir_value next)
{
    struct ir_builder *builder = &lowering->builder;
    // The PHIs take their new values all at once.
    if (next != phi && builder->program->code.items[next].op == IR_PHI)
        next = ir_append(builder, (struct ir_instruction){IR_COPY, {next}});
    builder->program->code.items[phi].operands[1] = next;
}

// For the lanes that leave for `list`, each in its own iteration.
static struct carried begin_exit(struct lowering *lowering, const struct loop *loop,
                                 edge_list *list)
{
    struct carried exit = {add_phi(lowering, IR_ZERO), list, *list};
    *list = (edge_list){0};
    for (int cell = 0; cell < lowering->cell_count; cell++)
        if (loop->changes[cell])
            add_phi(lowering, IR_ZERO);
    return exit;
}

static void end_exit(struct lowering *lowering, const struct loop *loop, struct carried *exit,
                     int entry_path)
{
    bool any = arrive(lowering, exit->list);
    free(exit->list->items);
    *exit->list = exit->earlier;
    if (!any)
        return;
    ir_value leaving = ir_mask(&lowering->builder), phi = exit->mask;
    lowering->builder.path = IR_ROOT_PATH;
    ir_value left = BINARY(OR, phi, leaving);
    set_next(lowering, phi, left);
    for (int cell = 0; cell < lowering->cell_count; cell++) {
        ir_value *value = &lowering->cells[cell];
        *value =
            loop->changes[cell] ? TERNARY(SELECT, leaving, *value, ++phi) : loop->entry_cells[cell];
        if (loop->changes[cell])
            set_next(lowering, phi, *value);
    }
    push_edge(lowering, exit->list, ir_path_add(&lowering->builder, entry_path, left));
}

static void end_iteration(struct lowering *lowering, const struct loop *loop, ir_value phi)
{
    bool repeats = arrive(lowering, &lowering->incoming[loop->header]);
    ir_value staying = repeats ? ir_mask(&lowering->builder) : IR_ZERO;
    lowering->builder.path = IR_ROOT_PATH;
    set_next(lowering, phi, staying);
    for (int cell = 0; repeats && cell < lowering->cell_count; cell++)
        if (loop->changes[cell])
            set_next(lowering, ++phi, lowering->cells[cell]);
    ir_append(&lowering->builder, (struct ir_instruction){IR_REPEAT, {staying}});
}

static void lower_iteration(struct lowering *lowering, int header, int end)
{
    lowering->loop_depth++;
    annotate_iteration(lowering);
    lower_block(lowering, header);
    lower_blocks(lowering, header + 1, end);
    lowering->loop_depth--;
}

static void lower_dynamic_loop(struct lowering *lowering, int header, int end)
{
    struct ir_builder *builder = &lowering->builder;
    struct loop loop = {header, end, alloc_zeroed((size_t)lowering->cell_count + 1, sizeof(bool)),
                        alloc_zeroed(lowering->module->id_count, sizeof(bool)),
                        .entry_cells = copy_cells(lowering)};
    find_changes(lowering, &loop, header, end);
    if (loop.returns)
        mark_changed(lowering, &loop, lowering->function);

    int entry_path = builder->path;
    ir_value entering = ir_mask(builder);
    builder->path = IR_ROOT_PATH;
    ir_value mask = add_phi(lowering, entering);
    for (int cell = 0; cell < lowering->cell_count; cell++)
        if (loop.changes[cell])
            lowering->cells[cell] = add_phi(lowering, lowering->cells[cell]);
    struct carried exits[2] = {begin_exit(lowering, &loop, &lowering->incoming[end])};
    if (loop.returns)
        exits[1] = begin_exit(lowering, &loop, lowering->returns);
    ir_append(builder, (struct ir_instruction){IR_LOOP});

    builder->path = ir_path_add(builder, entry_path, mask);
    lower_iteration(lowering, header, end);
    for (int i = 0; i <= loop.returns; i++)
        end_exit(lowering, &loop, &exits[i], entry_path);
    end_iteration(lowering, &loop, mask);
    free(loop.changes);
    free(loop.visited);
    free(loop.entry_cells);
}

static void lower_loop(struct lowering *lowering, int header, int end)
{
    int outer_limit = lowering->unroll_until;
    if (!outer_limit)
        lowering->unroll_until = lowering->lowered + UNROLL_INSTRUCTIONS;
    size_t returns = lowering->returns->count;
    int entry_path = lowering->builder.path, discards = lowering->discards;
    bool repeats = true;
    for (int i = 0;
         repeats && i <= UNROLL_ITERATIONS && lowering->lowered < lowering->unroll_until &&
         test_is_known(lowering, &lowering->module->blocks.items[header]);
         i++) {
        lower_iteration(lowering, header, end);
        repeats = arrive(lowering, &lowering->incoming[header]);
    }
    if (repeats)
        lower_dynamic_loop(lowering, header, end);
    lowering->unroll_until = outer_limit;
    // If there was no other way out, the lanes that leave are those that came.
    if (returns == lowering->returns->count && discards == lowering->discards &&
        arrive(lowering, &lowering->incoming[end]))
        push_edge(lowering, &lowering->incoming[end], entry_path);
}

static void lower_blocks(struct lowering *lowering, int first, int end)
{
    for (int index = first; index < end && !lowering->missing; index++) {
        const struct spirv_block *block = &lowering->module->blocks.items[index];
        if (!arrive(lowering, &lowering->incoming[index]))
            continue;
        if (block->continues) {
            lower_loop(lowering, index, lowering->ids[block->merge].block);
            index = lowering->ids[block->merge].block - 1;
        } else {
            lower_block(lowering, index);
        }
    }
}

void lower_stretch(struct lowering *lowering, struct code_place from, struct code_place to)
{
    edge_list returns = {0};
    struct spirv_block part = lowering->module->blocks.items[from.block];
    part.first = from.words;
    lowering->returns = &returns;
    if (from.block != to.block) {
        if (lower_body(lowering, &part))
            lower_terminator(lowering, &part);
        lower_blocks(lowering, from.block + 1, to.block);
        arrive(lowering, to.words ? &lowering->incoming[to.block] : &returns);
        part.first = to.words ? lowering->module->blocks.items[to.block].first : NULL;
    }
    lowering->builder.path = IR_ROOT_PATH;
    part.last = to.words;
    if (to.words)
        lower_body(lowering, &part);
    free(returns.items);
    lowering->returns = NULL;
}

// So that merges further on do not carry them along.
static void forget_locals(struct lowering *lowering, const struct spirv_block *entry)
{
    for (const uint32_t *words = entry->first; spirv_op(words) == SpvOpVariable;
         words = spirv_next(words)) {
        const struct pointer *pointer = &lowering->bindings[words[2]].pointer;
        if (pointer->kind == MEMORY_CELLS)
            memset(lowering->cells + pointer->offset, IR_ZERO,
                   (size_t)lowering->ids[pointer->type].size * sizeof(ir_value));
    }
}

bool lower_function(struct lowering *lowering, uint32_t function)
{
    const struct spirv_id *id = &lowering->ids[function];
    edge_list returns = {0}, *outer_returns = lowering->returns;
    uint32_t caller = lowering->function;
    int entry_path = lowering->builder.path, discards = lowering->discards;
    lowering->returns = &returns;
    lowering->function = function;
    int loop_depth = lowering->loop_depth;
    lowering->loop_depth = 0;
    lower_block(lowering, id->block);
    lower_blocks(lowering, id->block + 1, id->block_end);
    bool returned = arrive(lowering, &returns);
    if (discards == lowering->discards)
        lowering->builder.path = entry_path;
    forget_locals(lowering, &lowering->module->blocks.items[id->block]);
    free(returns.items);
    lowering->returns = outer_returns;
    lowering->function = caller;
    lowering->loop_depth = loop_depth;
    return returned;
}
