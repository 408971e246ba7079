#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/front/spirv.h"

void spirv_constant_words(const struct spirv_module *module, uint32_t constant, uint32_t *words)
{
    const struct spirv_id *id = &module->ids[constant];
    if (id->op == SpvOpConstantComposite) {
        for (int i = 3; i < spirv_length(id->words); i++) {
            spirv_constant_words(module, id->words[i], words);
            words += module->ids[module->ids[id->words[i]].type].size;
        }
    } else if (id->op == SpvOpConstant) {
        memcpy(words, id->words + 3, (size_t)module->ids[id->type].size * sizeof *words);
    } else {
        memset(words, id->op == SpvOpConstantTrue ? 0xFF : 0,
               (size_t)module->ids[id->type].size * sizeof *words);
    }
}

static GLenum scalar_name(const struct spirv_id *type)
{
    if (type->op == SpvOpTypeBool)
        return GL_BOOL;
    if (type->op != SpvOpTypeFloat && type->op != SpvOpTypeInt)
        return 0;
    bool wide = type->words[2] == 64;
    if (!wide && type->words[2] != 32)
        return 0;
    if (type->op == SpvOpTypeFloat)
        return wide ? GL_DOUBLE : GL_FLOAT;
    if (type->words[3])
        return wide ? GL_INT64_ARB : GL_INT;
    return wide ? GL_UNSIGNED_INT64_ARB : GL_UNSIGNED_INT;
}

static GLenum image_target(const uint32_t *image)
{
    static const GLenum targets[][2] = {
        [SpvDim1D] = {GL_TEXTURE_1D, GL_TEXTURE_1D_ARRAY},
        [SpvDim2D] = {GL_TEXTURE_2D, GL_TEXTURE_2D_ARRAY},
        [SpvDim3D] = {GL_TEXTURE_3D},
        [SpvDimCube] = {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_CUBE_MAP_ARRAY},
        [SpvDimRect] = {GL_TEXTURE_RECTANGLE},
        [SpvDimBuffer] = {GL_TEXTURE_BUFFER},
    };
    bool arrayed = image[5], multisampled = image[6];
    if (multisampled)
        return arrayed ? GL_TEXTURE_2D_MULTISAMPLE_ARRAY : GL_TEXTURE_2D_MULTISAMPLE;
    return image[3] < COUNT_OF(targets) ? targets[image[3]][arrayed] : 0;
}

const struct glsl_type *spirv_glsl_type(const struct spirv_module *module, uint32_t type)
{
    const struct spirv_id *id = &module->ids[type];
    struct glsl_type pattern = {.kind = GLSL_NUMBER, .columns = 1, .rows = 1};
    if (id->op == SpvOpTypeSampledImage)
        id = &module->ids[id->words[2]];
    if (id->op == SpvOpTypeImage) {
        pattern.kind = id->words[7] == 2 ? GLSL_IMAGE : GLSL_SAMPLER;
        pattern.target = image_target(id->words);
        pattern.shadow = id->words[4] == 1;
        id = &module->ids[id->words[2]];
    }
    if (id->op == SpvOpTypeMatrix) {
        pattern.columns = id->length;
        id = &module->ids[id->element];
    }
    if (id->op == SpvOpTypeVector) {
        pattern.rows = id->length;
        id = &module->ids[id->element];
    }
    pattern.scalar = scalar_name(id);
    return glsl_type_match(&pattern);
}

uint32_t spirv_innermost(const struct spirv_module *module, uint32_t type, int *count)
{
    for (*count = 1; module->ids[type].op == SpvOpTypeArray; type = module->ids[type].element)
        *count = clamp_int((int64_t)*count * module->ids[type].length, 0, INT32_MAX);
    return type;
}

GLenum spirv_image_format(const struct spirv_module *module, uint32_t type)
{
    static const GLenum formats[] = {
        [SpvImageFormatRgba32f] = GL_RGBA32F,
        [SpvImageFormatRgba16f] = GL_RGBA16F,
        [SpvImageFormatR32f] = GL_R32F,
        [SpvImageFormatRgba8] = GL_RGBA8,
        [SpvImageFormatRgba8Snorm] = GL_RGBA8_SNORM,
        [SpvImageFormatRg32f] = GL_RG32F,
        [SpvImageFormatRg16f] = GL_RG16F,
        [SpvImageFormatR11fG11fB10f] = GL_R11F_G11F_B10F,
        [SpvImageFormatR16f] = GL_R16F,
        [SpvImageFormatRgba16] = GL_RGBA16,
        [SpvImageFormatRgb10A2] = GL_RGB10_A2,
        [SpvImageFormatRg16] = GL_RG16,
        [SpvImageFormatRg8] = GL_RG8,
        [SpvImageFormatR16] = GL_R16,
        [SpvImageFormatR8] = GL_R8,
        [SpvImageFormatRgba16Snorm] = GL_RGBA16_SNORM,
        [SpvImageFormatRg16Snorm] = GL_RG16_SNORM,
        [SpvImageFormatRg8Snorm] = GL_RG8_SNORM,
        [SpvImageFormatR16Snorm] = GL_R16_SNORM,
        [SpvImageFormatR8Snorm] = GL_R8_SNORM,
        [SpvImageFormatRgba32i] = GL_RGBA32I,
        [SpvImageFormatRgba16i] = GL_RGBA16I,
        [SpvImageFormatRgba8i] = GL_RGBA8I,
        [SpvImageFormatR32i] = GL_R32I,
        [SpvImageFormatRg32i] = GL_RG32I,
        [SpvImageFormatRg16i] = GL_RG16I,
        [SpvImageFormatRg8i] = GL_RG8I,
        [SpvImageFormatR16i] = GL_R16I,
        [SpvImageFormatR8i] = GL_R8I,
        [SpvImageFormatRgba32ui] = GL_RGBA32UI,
        [SpvImageFormatRgba16ui] = GL_RGBA16UI,
        [SpvImageFormatRgba8ui] = GL_RGBA8UI,
        [SpvImageFormatR32ui] = GL_R32UI,
        [SpvImageFormatRgb10a2ui] = GL_RGB10_A2UI,
        [SpvImageFormatRg32ui] = GL_RG32UI,
        [SpvImageFormatRg16ui] = GL_RG16UI,
        [SpvImageFormatRg8ui] = GL_RG8UI,
        [SpvImageFormatR16ui] = GL_R16UI,
        [SpvImageFormatR8ui] = GL_R8UI,
    };
    const struct spirv_id *id = &module->ids[type];
    bool known = id->op == SpvOpTypeImage && id->words[8] < COUNT_OF(formats);
    return known ? formats[id->words[8]] : GL_NONE;
}

bool spirv_is_storage_block(const struct spirv_module *module, uint32_t variable)
{
    int count;
    uint32_t type = spirv_innermost(module, spirv_held_type(module, variable), &count);
    return module->ids[type].qualifiers.storage_block ||
           spirv_storage(module, variable) == SpvStorageClassStorageBuffer;
}
