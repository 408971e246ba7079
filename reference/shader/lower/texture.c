// Texture lookups and queries.
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/front/fragment_extensions.h"
#include "reference/shader/lower/lowering.h"
#include "reference/shader/scalar_comparison.h"

static const struct form {
    SpvOp instruction;
    enum texture_operation operation;
    bool has_coordinates, compares, projects;
} forms[] = {
    {SpvOpImageSampleImplicitLod, TEXTURE_SAMPLE, true},
    {SpvOpImageSampleExplicitLod, TEXTURE_LOD, true},
    {SpvOpImageSampleDrefImplicitLod, TEXTURE_SAMPLE, true, true},
    {SpvOpImageSampleDrefExplicitLod, TEXTURE_LOD, true, true},
    {SpvOpImageSampleProjImplicitLod, TEXTURE_SAMPLE, true, false, true},
    {SpvOpImageSampleProjExplicitLod, TEXTURE_LOD, true, false, true},
    {SpvOpImageSampleProjDrefImplicitLod, TEXTURE_SAMPLE, true, true, true},
    {SpvOpImageSampleProjDrefExplicitLod, TEXTURE_LOD, true, true, true},
    {SpvOpImageFetch, TEXTURE_FETCH, true},
    {SpvOpImageGather, TEXTURE_GATHER, true},
    {SpvOpImageDrefGather, TEXTURE_GATHER, true, true},
    {SpvOpImageQueryLod, TEXTURE_QUERY_LOD, true},
    {SpvOpImageQuerySizeLod, TEXTURE_SIZE},
    {SpvOpImageQuerySize, TEXTURE_SIZE},
    {SpvOpImageQueryLevels, TEXTURE_LEVELS},
    {SpvOpImageQuerySamples, TEXTURE_SAMPLES},
};

static void set_operands(struct ir_texture *texture, int first, const ir_value *values, int count)
{
    for (int i = 0; i < count; i++) {
        texture->operands[first + i] = values[i];
        texture->present |= 1U << (first + i);
    }
}

static void set_from(struct lowering *lowering, struct ir_texture *texture, int first, uint32_t id)
{
    set_operands(texture, first, value_of(lowering, id), min_int(size_of(lowering, id), 3));
}

// Of a position in the texture, with its layer.
static int coordinate_count(const struct lowering *lowering, uint32_t sampler)
{
    const struct spirv_id *type = &lowering->ids[lowering->ids[sampler].type];
    const uint32_t *image =
        type->op == SpvOpTypeSampledImage ? lowering->ids[type->words[2]].words : type->words;
    int dimensions = image[3] == SpvDim1D || image[3] == SpvDimBuffer ? 1
                     : image[3] == SpvDim3D || image[3] == SpvDimCube ? 3
                                                                      : 2;
    return dimensions + (image[5] ? 1 : 0);
}

// Returns where the optional operands start.
static const uint32_t *read_position(struct lowering *lowering, const uint32_t *words,
                                     const struct form *form, struct ir_texture *texture)
{
    const ir_value *position = value_of(lowering, words[4]);
    int count = min_int(coordinate_count(lowering, words[3]), size_of(lowering, words[4]));
    const uint32_t *next = words + 5;
    set_operands(texture, IR_TEXTURE_COORDINATE, position, count);
    if (form->compares)
        set_from(lowering, texture, IR_TEXTURE_REFERENCE, *next++);
    for (int i = IR_TEXTURE_REFERENCE; form->projects && i < IR_TEXTURE_DX; i++)
        if (texture->present >> i & 1)
            texture->operands[i] = BINARY(DIVIDE, texture->operands[i], position[count]);
    if (form->instruction == SpvOpImageGather) {
        uint32_t component;
        ir_is_constant(&lowering->builder, *value_of(lowering, *next++), &component);
        texture->component = (int)(component & 3);
    }
    return next;
}

// Returns textureGatherOffsets' array, or 0.
static uint32_t read_options(struct lowering *lowering, const uint32_t *next,
                             struct ir_texture *texture)
{
    uint32_t options = *next++, offsets = 0;
    if (options & (SpvImageOperandsBiasMask | SpvImageOperandsLodMask))
        set_from(lowering, texture, IR_TEXTURE_LOD, *next++);
    if (options & SpvImageOperandsBiasMask && texture->operation == TEXTURE_SAMPLE)
        texture->operation = TEXTURE_BIAS;
    if (options & SpvImageOperandsGradMask) {
        texture->operation = TEXTURE_GRAD;
        set_from(lowering, texture, IR_TEXTURE_DX, *next++);
        set_from(lowering, texture, IR_TEXTURE_DY, *next++);
    }
    if (options & (SpvImageOperandsConstOffsetMask | SpvImageOperandsOffsetMask))
        set_from(lowering, texture, IR_TEXTURE_OFFSET, *next++);
    if (options & SpvImageOperandsConstOffsetsMask)
        offsets = *next++;
    if (options & SpvImageOperandsSampleMask)
        set_from(lowering, texture, IR_TEXTURE_LOD, *next);
    if (options & SpvImageOperandsMinLodMask)
        lowering_fail(lowering, "texture lookups with a clamped level of detail");
    return offsets;
}

// See front/shadow_lod.c.
static void read_stand_in_parameters(struct lowering *lowering, struct ir_texture *texture)
{
    for (const uint32_t *parameter = spirv_next(lowering->ids[lowering->function].words);
         spirv_op(parameter) == SpvOpFunctionParameter; parameter = spirv_next(parameter)) {
        const char *name = lowering->ids[parameter[2]].name;
        bool is_bias = !strcmp(name, STAND_IN_BIAS);
        if (is_bias || !strcmp(name, STAND_IN_LOD)) {
            texture->operation = is_bias ? TEXTURE_BIAS : TEXTURE_LOD;
            set_from(lowering, texture, IR_TEXTURE_LOD, parameter[2]);
        } else if (!strcmp(name, STAND_IN_OFFSET)) {
            set_from(lowering, texture, IR_TEXTURE_OFFSET, parameter[2]);
        }
    }
}

// Returns the first of its four results.
static ir_value add_lookup(struct lowering *lowering, const struct ir_texture *texture)
{
    struct ir_builder *builder = &lowering->builder;
    uint32_t index = (uint32_t)builder->program->textures.count;
    ARRAY_PUSH(builder->program->textures, *texture);
    ir_value lookup = ir_append(builder, (struct ir_instruction){IR_TEXTURE, .immediate = index});
    for (uint32_t i = 0; i < 4; i++)
        ir_append(builder, (struct ir_instruction){IR_RESULT, {lookup}, .immediate = i});
    return lookup + 1;
}

void lower_texture(struct lowering *lowering, const uint32_t *words)
{
    const struct form *form = forms;
    while (form->instruction != spirv_op(words))
        form++;
    struct ir_texture texture = {form->operation};
    ir_value always[] = {ir_mask(&lowering->builder), *value_of(lowering, words[3]), IR_ZERO};
    set_operands(&texture, IR_TEXTURE_MASK, always, COUNT_OF(always));
    if (form->compares && !lowering->request->legacy_shadows)
        texture.component = SCALAR_COMPARISON;
    if (form->instruction == SpvOpImageQuerySizeLod)
        set_from(lowering, &texture, IR_TEXTURE_LOD, words[4]);
    uint32_t offsets = 0;
    if (form->has_coordinates) {
        const uint32_t *options = read_position(lowering, words, form, &texture);
        if (options < spirv_next(words))
            offsets = read_options(lowering, options, &texture);
    }
    read_stand_in_parameters(lowering, &texture);
    if (lowering->request->stage != STAGE_FRAGMENT && texture.operation <= TEXTURE_BIAS)
        texture.operation = TEXTURE_LOD;

    ir_value *result = value_of(lowering, words[2]);
    ir_value first = offsets ? IR_ZERO : add_lookup(lowering, &texture);
    lowering->bindings[words[2]].lookup = first;
    for (int i = 0; i < size_of(lowering, words[2]); i++) {
        if (offsets)
            set_operands(&texture, IR_TEXTURE_OFFSET, value_of(lowering, offsets) + 2 * i, 2);
        // Each of the four offsets gives the texel that a gather returns last.
        result[i] = offsets ? add_lookup(lowering, &texture) + 3 : first + (ir_value)i;
    }
}
