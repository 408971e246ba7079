// Variables, pointers, loads and stores.
#include <stdlib.h>

#include "formats/base/integers.h"
#include "reference/shader/front/block_layout.h"
#include "reference/shader/lower/lowering.h"

enum {
    // A private variable with more words lives in memory, where indexing it is cheap.
    LARGEST_IN_CELLS = 64,
    // In annotated code only an array with more words becomes a table, which is never unwritten.
    LARGEST_NEVER_IN_TABLE = 16,
    CELL_LIMIT = 1 << 16,
    LOCAL_WORD_LIMIT = 1 << 16,
    SHARED_BYTE_LIMIT = 1 << 20,
    // An index into a storage block is held to this many bytes, so that addresses do not wrap.
    FURTHEST_ELEMENT = 1 << 30,
};

static struct pointer take_cells(struct lowering *lowering, uint32_t type)
{
    struct pointer pointer = {MEMORY_CELLS, type, lowering->cell_count};
    lowering->cell_count += lowering->ids[type].size;
    return pointer;
}

static struct pointer place_table(struct lowering *lowering, uint32_t type, uint32_t constant)
{
    struct ir_program *program = lowering->builder.program;
    size_t start = program->table.count;
    program->table.count += (size_t)lowering->ids[type].size;
    program->table.items = alloc_reserve(program->table.items, &program->table.capacity,
                                         program->table.count, sizeof *program->table.items);
    spirv_constant_words(lowering->module, constant, program->table.items + start);
    lowering_spend(lowering, 16 * (int64_t)lowering->ids[type].size);
    return (struct pointer){MEMORY_TABLE, type, (int)start};
}

static struct pointer place_shared(struct lowering *lowering, uint32_t type)
{
    struct pointer pointer = {MEMORY_SHARED, type, lowering->shared_bytes};
    lowering->shared_bytes += 4 * lowering->ids[type].size;
    if (lowering->shared_bytes > SHARED_BYTE_LIMIT)
        lowering_fail(lowering, "more than 1 MiB of shared variables");
    return pointer;
}

static struct pointer place_variable(struct lowering *lowering, uint32_t variable)
{
    const struct spirv_id *id = &lowering->ids[variable];
    uint32_t type = spirv_held_type(lowering->module, variable);
    int first = lowering->request->variables[variable].first;
    if (is_group_input(id->name)) // glslang makes one of them a uniform
        return take_cells(lowering, type);
    switch (spirv_storage(lowering->module, variable)) {
    case SpvStorageClassUniformConstant:
        return (struct pointer){MEMORY_UNIFORM, type, first};
    case SpvStorageClassUniform:
    case SpvStorageClassStorageBuffer:
        return (struct pointer){
            spirv_is_storage_block(lowering->module, variable) ? MEMORY_STORAGE : MEMORY_BLOCK,
            type, .block = WORD(first), .rules = lowering->request->variables[variable].rules};
    case SpvStorageClassAtomicCounter:
        return (struct pointer){MEMORY_COUNTER, type, lowering->request->variables[variable].offset,
                                .block = WORD(first)};
    case SpvStorageClassWorkgroup:
        return place_shared(lowering, type);
    case SpvStorageClassInput:
    case SpvStorageClassOutput:
        return take_cells(lowering, type);
    default:
        break;
    }
    // Before its one store it is undefined, so it may as well hold the constant from the start.
    if (id->stores == 1 && id->constant && lowering->ids[type].op == SpvOpTypeArray &&
        (!lowering->builder.annotates || lowering->ids[type].size > LARGEST_NEVER_IN_TABLE))
        return place_table(lowering, type, id->constant);
    if (lowering->ids[type].size <= LARGEST_IN_CELLS)
        return take_cells(lowering, type);
    int *local_words = &lowering->builder.program->local_words;
    *local_words += lowering->ids[type].size;
    return (struct pointer){MEMORY_LOCAL, type, *local_words - lowering->ids[type].size};
}

void place_variables(struct lowering *lowering)
{
    for (uint32_t i = 1; i < lowering->module->id_count && !lowering->missing; i++) {
        const struct spirv_id *id = &lowering->ids[i];
        if (lowering->bindings[i].pointer.type)
            continue;
        if (id->op == SpvOpVariable && (id->used || lowering->request->variables[i].ports))
            lowering->bindings[i].pointer = place_variable(lowering, i);
        lowering->bindings[i].pointer.coherent = id->qualifiers.coherent;
        if (id->op == SpvOpPhi || id->op == SpvOpFunction)
            lowering->bindings[i].pointer = take_cells(lowering, id->type);
        if (lowering->cell_count > CELL_LIMIT ||
            lowering->builder.program->local_words > LOCAL_WORD_LIMIT)
            lowering_fail(lowering, "shaders with more than 65536 words of variables");
    }
}

static int greatest_common_divisor(int a, int b)
{
    return b ? greatest_common_divisor(b, a % b) : a;
}

static bool is_laid_out(const struct pointer *pointer)
{
    return pointer->kind == MEMORY_BLOCK || pointer->kind == MEMORY_STORAGE;
}

// What a word adds to the offset, in memory that has no layout.
static int word_size(const struct pointer *pointer)
{
    return pointer_is_shared(pointer) ? 4 : 1;
}

int pointer_stride(const struct lowering *lowering, struct pointer *pointer)
{
    const struct spirv_id *type = &lowering->ids[pointer->type];
    if (!is_laid_out(pointer))
        return lowering->ids[type->element].size * word_size(pointer);
    if (type->op == SpvOpTypeVector)
        return pointer->component_stride;
    int stride = block_stride(lowering->module, pointer->rules, pointer->type, pointer->member);
    if (type->op != SpvOpTypeMatrix || !pointer->member->row_major)
        return stride;
    pointer->component_stride = stride;
    return 4 * scalar_of(lowering, pointer->type)->size;
}

static struct pointer member_pointer(const struct lowering *lowering, struct pointer pointer,
                                     int index)
{
    const struct spirv_member *member = &lowering->ids[pointer.type].members.items[index];
    pointer.offset += is_laid_out(&pointer)
                          ? block_offset(lowering->module, pointer.rules, pointer.type, index)
                          : member->word * word_size(&pointer);
    pointer.type = member->type;
    pointer.inside_block = true;
    pointer.coherent |= member->qualifiers.coherent;
    pointer.member = &member->qualifiers;
    pointer.component_stride = 4 * scalar_of(lowering, member->type)->size;
    return pointer;
}

// As on a GPU, an index goes on past the end of its array, for as far as the buffer does.
static struct pointer storage_element(struct lowering *lowering, struct pointer pointer,
                                      ir_value index)
{
    const struct spirv_id *type = &lowering->ids[pointer.type];
    int stride = max_int(pointer_stride(lowering, &pointer), 1);
    if (type->op == SpvOpTypeArray)
        pointer.outside = BINARY(OR, pointer.outside, outside_array(lowering, index, type->length));
    index = BINARY(UINT_MIN, index, WORD(FURTHEST_ELEMENT / stride + 1));
    pointer.dynamic = BINARY(INT_ADD, pointer.dynamic, BINARY(INT_MULTIPLY, index, WORD(stride)));
    pointer.step = greatest_common_divisor(pointer.step, stride);
    pointer.type = type->element;
    return pointer;
}

// An index out of range means the last element.
struct pointer pointer_index(struct lowering *lowering, struct pointer pointer, ir_value index)
{
    const struct spirv_id *type = &lowering->ids[pointer.type];
    if (pointer.kind == MEMORY_STORAGE && pointer.inside_block &&
        (type->op == SpvOpTypeArray || type->op == SpvOpTypeRuntimeArray))
        return storage_element(lowering, pointer, index);
    uint32_t known;
    pointer.outside = BINARY(OR, pointer.outside, outside_array(lowering, index, type->length));
    index = BINARY(UINT_MIN, index, WORD(type->length - 1));
    bool is_known = ir_is_constant(&lowering->builder, index, &known);
    if (type->op == SpvOpTypeStruct)
        return member_pointer(lowering, pointer, (int)known);
    if (is_laid_out(&pointer) && !pointer.inside_block) {
        int blocks;
        spirv_innermost(lowering->module, type->element, &blocks);
        pointer.block = BINARY(INT_ADD, pointer.block, BINARY(INT_MULTIPLY, index, WORD(blocks)));
    } else if (is_known) {
        pointer.offset += (int)known * pointer_stride(lowering, &pointer);
    } else if (type->length > 1) {
        int stride = pointer_stride(lowering, &pointer);
        pointer.dynamic =
            BINARY(INT_ADD, pointer.dynamic, BINARY(INT_MULTIPLY, index, WORD(stride)));
        pointer.range += (type->length - 1) * stride;
        pointer.step = greatest_common_divisor(pointer.step, stride);
    }
    pointer.type = type->element;
    return pointer;
}

static ir_value load_cell(struct lowering *lowering, const struct pointer *pointer)
{
    const ir_value *cells = lowering->cells + pointer->offset;
    ir_value value = cells[0];
    for (int at = pointer->step; at && at <= pointer->range; at += pointer->step)
        value =
            TERNARY(SELECT, BINARY(INT_LESS_EQUAL, WORD(at), pointer->dynamic), cells[at], value);
    return BINARY(UNDEFINED_IF, value, pointer->outside);
}

static ir_value load_word(struct lowering *lowering, const struct pointer *pointer)
{
    struct ir_builder *builder = &lowering->builder;
    SpvOp type = lowering->ids[pointer->type].op;
    bool is_float = type == SpvOpTypeFloat && lowering->ids[pointer->type].size == 1;
    ir_value dynamic = BINARY(UNDEFINED_IF, pointer->dynamic, pointer->outside);
    struct ir_instruction load = {IR_LOAD_UNIFORM,
                                  {dynamic},
                                  .immediate = (uint32_t)pointer->offset,
                                  .range = (uint32_t)pointer->range,
                                  .step = (uint32_t)pointer->step,
                                  .flushes = builder->annotates && is_float};
    switch (pointer->kind) {
    case MEMORY_STORAGE:
    case MEMORY_COUNTER:
    case MEMORY_SHARED:
        return IR_ZERO; // access_load reads these
    case MEMORY_CELLS:
        return load_cell(lowering, pointer);
    case MEMORY_LOCAL:
        load.op = IR_LOAD_LOCAL;
        return ir_append(builder, load);
    case MEMORY_TABLE:
        load.op = IR_LOAD_TABLE;
        return pointer->range || dynamic != IR_ZERO
                   ? ir_share(builder, load)
                   : WORD(builder->program->table.items[pointer->offset]);
    case MEMORY_BLOCK:
        load.op = IR_LOAD_BLOCK;
        load.operands[1] = annotate_shared_index(lowering, pointer->block);
        load.range = (uint32_t)lowering->request->executable->block_count - 1;
        break;
    case MEMORY_UNIFORM:
        if (type == SpvOpTypeSampledImage)
            dynamic = annotate_shared_index(lowering, dynamic);
        if (type == SpvOpTypeSampledImage || type == SpvOpTypeImage)
            return BINARY(INT_ADD, dynamic, WORD(pointer->offset));
    }
    ir_value word = ir_share(builder, load);
    return type == SpvOpTypeBool ? BINARY(INT_NOT_EQUAL, word, IR_ZERO) : word;
}

void pointer_load(struct lowering *lowering, const struct pointer *pointer, ir_value *words)
{
    const struct spirv_id *type = &lowering->ids[pointer->type];
    lowering_spend(lowering, 16 + (pointer->kind == MEMORY_CELLS ? pointer->range : 0));
    if (pointer_is_shared(pointer) && access_is_whole(lowering, pointer)) {
        access_load(lowering, pointer, words);
        return;
    }
    struct pointer word = *pointer;
    for (int i = 0; !type->length && i < type->size; i++) {
        words[i] = load_word(lowering, &word);
        word.offset += pointer->kind == MEMORY_BLOCK ? 4 : 1;
    }
    for (int i = 0; i < type->length && !lowering->missing; i++) {
        struct pointer part = pointer_index(lowering, *pointer, WORD(i));
        pointer_load(lowering, &part, words);
        words += lowering->ids[part.type].size;
    }
}

static void store_cell(struct lowering *lowering, const struct pointer *pointer, int cell,
                       ir_value value)
{
    for (int at = 0; at <= pointer->range; at += pointer->step ? pointer->step : 1) {
        ir_value here = BINARY(INT_EQUAL, pointer->dynamic, WORD(at));
        lowering->cells[cell + at] = TERNARY(SELECT, here, value, lowering->cells[cell + at]);
        lowering->written[cell + at] = true;
    }
}

static void store_shared(struct lowering *lowering, const struct pointer *pointer,
                         const ir_value *words)
{
    if (access_is_whole(lowering, pointer)) {
        access_store(lowering, pointer, words);
        return;
    }
    for (int i = 0; i < lowering->ids[pointer->type].length && !lowering->missing; i++) {
        struct pointer part = pointer_index(lowering, *pointer, WORD(i));
        store_shared(lowering, &part, words);
        words += lowering->ids[part.type].size;
    }
}

void pointer_store(struct lowering *lowering, const struct pointer *pointer, const ir_value *words)
{
    if (pointer_is_shared(pointer)) {
        store_shared(lowering, pointer, words);
        return;
    }
    annotate_stray_write(lowering, pointer->outside);
    for (int i = 0; i < lowering->ids[pointer->type].size && !lowering->missing; i++) {
        lowering_spend(lowering, 16 + (pointer->kind == MEMORY_CELLS ? pointer->range : 0));
        if (pointer->kind == MEMORY_CELLS)
            store_cell(lowering, pointer, pointer->offset + i, words[i]);
        if (pointer->kind == MEMORY_LOCAL)
            ir_append(
                &lowering->builder,
                (struct ir_instruction){IR_STORE_LOCAL,
                                        {pointer->dynamic, words[i], ir_mask(&lowering->builder)},
                                        .immediate = (uint32_t)(pointer->offset + i),
                                        .range = (uint32_t)pointer->range,
                                        .step = (uint32_t)pointer->step});
    }
}
