// Sends each instruction to its kind's lowering, and does those that only move words about.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/numbers.h"

enum {
    INSTRUCTION_LIMIT = 1 << 20,
    WORK_LIMIT = 1 << 28,
    WORK_PER_INSTRUCTION = 64,
};

void lowering_fail(struct lowering *lowering, const char *missing)
{
    if (!lowering->missing)
        lowering->missing = missing;
}

void lowering_spend(struct lowering *lowering, int64_t work)
{
    lowering->work += work;
    if (lowering->work > WORK_LIMIT || lowering->builder.program->code.count > INSTRUCTION_LIMIT)
        lowering_fail(lowering, "shaders of more than a million instructions once inlined");
}

int size_of(const struct lowering *lowering, uint32_t id)
{
    return lowering->ids[lowering->ids[id].type].size;
}

const struct spirv_id *scalar_of(const struct lowering *lowering, uint32_t type)
{
    while (lowering->ids[type].length && lowering->ids[type].element)
        type = lowering->ids[type].element;
    return &lowering->ids[type];
}

ir_value *value_of(struct lowering *lowering, uint32_t id)
{
    struct binding *binding = &lowering->bindings[id];
    if (binding->words)
        return binding->words;
    int size = size_of(lowering, id);
    lowering_spend(lowering, 16 * (int64_t)size);
    binding->words = alloc_zeroed((size_t)size + 1, sizeof(ir_value));
    if (lowering->ids[id].op >= SpvOpConstantTrue && lowering->ids[id].op <= SpvOpConstantNull) {
        spirv_constant_words(lowering->module, id, binding->words);
        for (int i = 0; i < size; i++)
            binding->words[i] = WORD(binding->words[i]);
        annotate_constant(lowering, id);
    }
    return binding->words;
}

static void copy_value(struct lowering *lowering, ir_value *to, uint32_t from)
{
    memcpy(to, value_of(lowering, from), (size_t)size_of(lowering, from) * sizeof *to);
}

static int part_offset(const struct lowering *lowering, uint32_t composite, const uint32_t *indices,
                       const uint32_t *end)
{
    const struct spirv_id *type = &lowering->ids[lowering->ids[composite].type];
    int offset = 0;
    for (; indices < end; indices++) {
        if (type->op == SpvOpTypeStruct) {
            offset += type->members.items[*indices].word;
            type = &lowering->ids[type->members.items[*indices].type];
        } else {
            uint32_t index = *indices < (uint32_t)type->length ? *indices : 0;
            type = &lowering->ids[type->element];
            offset += (int)index * type->size;
        }
    }
    return offset;
}

// glslang gives shadow2D's vec4 as four copies of one comparison.
static bool is_legacy_shadow(const struct lowering *lowering, const uint32_t *words)
{
    const struct spirv_id *source = &lowering->ids[words[3]];
    bool compares = source->op == SpvOpImageSampleDrefImplicitLod ||
                    source->op == SpvOpImageSampleDrefExplicitLod ||
                    source->op == SpvOpImageSampleProjDrefImplicitLod ||
                    source->op == SpvOpImageSampleProjDrefExplicitLod;
    return lowering->request->legacy_shadows && compares && spirv_length(words) == 7 &&
           words[4] == words[3] && words[5] == words[3] && words[6] == words[3];
}

static void construct(struct lowering *lowering, const uint32_t *words, ir_value *result)
{
    bool spread = is_legacy_shadow(lowering, words);
    for (int i = 3; i < spirv_length(words); i++) {
        copy_value(lowering, result, words[i]);
        if (spread)
            *result = lowering->bindings[words[3]].lookup + (ir_value)i - 3;
        result += size_of(lowering, words[i]);
    }
}

static void shuffle(struct lowering *lowering, const uint32_t *words, ir_value *result)
{
    ir_value both[16] = {0};
    uint32_t width = (uint32_t)scalar_of(lowering, words[1])->size;
    copy_value(lowering, both, words[3]);
    copy_value(lowering, both + size_of(lowering, words[3]), words[4]);
    for (int i = 5; i < spirv_length(words); i++)
        for (uint32_t word = 0; word < width; word++)
            *result++ = both[(words[i] * width + word) % COUNT_OF(both)];
}

static void index_vector(struct lowering *lowering, const uint32_t *words)
{
    struct numbers vector = numbers_of(lowering, words[3]);
    ir_value index = *value_of(lowering, words[spirv_length(words) - 1]);
    ir_value outside = outside_array(lowering, index, vector.count);
    if (spirv_op(words) == SpvOpVectorExtractDynamic) {
        ir_value chosen = vector.at[vector.count - 1];
        for (int i = 0; i < vector.count - 1; i++)
            chosen = TERNARY(SELECT, BINARY(INT_EQUAL, index, WORD(i)), vector.at[i], chosen);
        vector.at[0] = BINARY(UNDEFINED_IF, chosen, outside);
    } else {
        ir_value inserted = numbers_of(lowering, words[4]).at[0];
        for (int i = 0; i < vector.count; i++)
            vector.at[i] =
                TERNARY(SELECT, BINARY(INT_EQUAL, index, WORD(i)), inserted, vector.at[i]);
        annotate_stray_write(lowering, outside);
    }
    set_numbers(lowering, words[2], vector.at);
}

bool lower_composite(struct lowering *lowering, const uint32_t *words)
{
    ir_value *result = value_of(lowering, words[2]);
    const uint32_t *end = spirv_next(words);
    switch (spirv_op(words)) {
    case SpvOpCompositeConstruct:
        construct(lowering, words, result);
        return true;
    case SpvOpCompositeExtract:
        memcpy(result,
               value_of(lowering, words[3]) + part_offset(lowering, words[3], words + 4, end),
               (size_t)size_of(lowering, words[2]) * sizeof *result);
        return true;
    case SpvOpCompositeInsert:
        copy_value(lowering, result, words[4]);
        copy_value(lowering, result + part_offset(lowering, words[4], words + 5, end), words[3]);
        return true;
    case SpvOpVectorShuffle:
        shuffle(lowering, words, result);
        return true;
    case SpvOpVectorExtractDynamic:
    case SpvOpVectorInsertDynamic:
        index_vector(lowering, words);
        return true;
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
    case SpvOpImage:
        copy_value(lowering, result, words[3]);
        return true;
    default:
        return false;
    }
}

static void lower_access_chain(struct lowering *lowering, const uint32_t *words)
{
    struct pointer pointer = lowering->bindings[words[3]].pointer;
    for (int i = 4; i < spirv_length(words); i++)
        pointer = pointer_index(lowering, pointer, *value_of(lowering, words[i]));
    lowering->bindings[words[2]].pointer = pointer;
}

static void lower_computation(struct lowering *lowering, const uint32_t *words)
{
    SpvOp op = spirv_op(words);
    bool has_result = spirv_length(words) > 3 && words[2] < lowering->module->id_count &&
                      lowering->ids[words[2]].words == words;
    bool looks_up = (op >= SpvOpImageSampleImplicitLod && op <= SpvOpImageDrefGather) ||
                    (op >= SpvOpImageQuerySizeLod && op <= SpvOpImageQuerySamples);
    // A sampler's precision is that of the result alone.
    if (has_result && !looks_up)
        lowering->builder.precision = precision_of(lowering, words[2]);
    if (!has_result)
        lowering_fail(lowering, "a built-in procedure that the shader calls");
    else if (op == SpvOpExtInst)
        lower_builtin(lowering, words);
    else if (looks_up)
        lower_texture(lowering, words);
    else if (!lower_composite(lowering, words) && !lower_arithmetic(lowering, words))
        lowering_fail(lowering, "a built-in function that the shader calls");
    lowering->builder.precision = IR_HIGHP;
    if (!lowering->missing)
        annotate_precision(lowering, words[2]);
}

void lower_instruction(struct lowering *lowering, const uint32_t *words)
{
    struct ir_builder *builder = &lowering->builder;
    lowering_spend(lowering, WORK_PER_INSTRUCTION);
    lowering->lowered++;
    switch (spirv_op(words)) {
    case SpvOpVariable:
        annotate_unwritten(lowering, words[2], words[2]);
        break;
    case SpvOpUndef:
        annotate_missing_return(lowering, words[2]);
        break;
    case SpvOpSelectionMerge:
    case SpvOpLoopMerge:
    case SpvOpMemoryBarrier:
        break;
    case SpvOpAccessChain:
        lower_access_chain(lowering, words);
        break;
    case SpvOpLoad:
        pointer_load(lowering, &lowering->bindings[words[3]].pointer, value_of(lowering, words[2]));
        annotate_precision(lowering, words[2]);
        watch_load(lowering, words[3], value_of(lowering, words[2]));
        break;
    case SpvOpPhi:
        pointer_load(lowering, &lowering->bindings[words[2]].pointer, value_of(lowering, words[2]));
        break;
    case SpvOpStore:
        pointer_store(lowering, &lowering->bindings[words[1]].pointer,
                      value_of(lowering, words[2]));
        watch_store(lowering, words[1], value_of(lowering, words[2]));
        break;
    case SpvOpEmitVertex:
        lower_emission(lowering, IR_ZERO);
        break;
    case SpvOpEmitStreamVertex:
        lower_emission(lowering, *value_of(lowering, words[1]));
        break;
    case SpvOpEndPrimitive:
    case SpvOpEndStreamPrimitive: // only points may go to several streams
        ir_append(builder, (struct ir_instruction){IR_END_PRIMITIVE, {ir_mask(builder)}});
        break;
    default:
        if (!lower_access(lowering, words))
            lower_computation(lowering, words);
    }
}
