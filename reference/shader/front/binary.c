#include "reference/shader/binary.h"

#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"

#define EACH_INSTRUCTION(at, binary)                            \
    for (uint32_t * (at) = (binary).words + SPIRV_HEADER_WORDS; \
         (at) < (binary).words + (binary).count; (at) += spirv_length(at))

struct shader_binary shader_binary_read(const void *bytes, size_t size)
{
    if (!bytes || size % sizeof(uint32_t) || size < SPIRV_HEADER_WORDS * sizeof(uint32_t))
        return (struct shader_binary){0};
    struct shader_binary binary = {alloc_copy(bytes, size), size / sizeof(uint32_t)};
    bool swapped = binary.words[0] != SpvMagicNumber;
    for (size_t i = 0; swapped && i < binary.count; i++)
        binary.words[i] = __builtin_bswap32(binary.words[i]);
    size_t end = SPIRV_HEADER_WORDS;
    while (end < binary.count && spirv_length(binary.words + end))
        end += (size_t)spirv_length(binary.words + end);
    if (binary.words[0] == SpvMagicNumber && end == binary.count)
        return binary;
    free(binary.words);
    return (struct shader_binary){0};
}

bool shader_binary_has_entry(struct shader_binary binary, enum shader_stage stage, const char *name)
{
    size_t size = strlen(name) + 1;
    EACH_INSTRUCTION(at, binary)
    if (spirv_op(at) == SpvOpEntryPoint &&
        (size_t)spirv_length(at) * sizeof *at >= 3 * sizeof *at + size &&
        at[1] == stage_table[stage].execution_model && !memcmp(at + 3, name, size))
        return true;
    return false;
}

static bool gives_constant_id(const uint32_t *at)
{
    return spirv_op(at) == SpvOpDecorate && spirv_length(at) == 4 && at[2] == SpvDecorationSpecId;
}

bool shader_binary_has_constant(struct shader_binary binary, uint32_t id)
{
    EACH_INSTRUCTION(at, binary)
    if (gives_constant_id(at) && at[3] == id)
        return true;
    return false;
}

static void set_constant(uint32_t *at, uint32_t value)
{
    if (spirv_op(at) != SpvOpSpecConstant)
        at[0] = (at[0] & ~SpvOpCodeMask) | (value ? SpvOpSpecConstantTrue : SpvOpSpecConstantFalse);
    for (int i = 3; i < spirv_length(at); i++)
        at[i] = i == 3 ? value : 0;
}

// Makes the given values the constants' defaults.
static void specialize(struct shader_binary binary, const struct specialization *specialization)
{
    struct id_map by_id = {0}, by_result = {0};
    for (uint32_t i = 0; i < specialization->count; i++)
        id_map_put(&by_id, specialization->ids[i], (void *)&specialization->values[i]);
    EACH_INSTRUCTION(at, binary)
    {
        if (gives_constant_id(at) && id_map_get(&by_id, at[3]))
            id_map_put(&by_result, at[1], id_map_get(&by_id, at[3]));
        bool is_constant = spirv_op(at) >= SpvOpSpecConstantTrue &&
                           spirv_op(at) <= SpvOpSpecConstant && spirv_length(at) >= 3;
        const uint32_t *value = is_constant ? id_map_get(&by_result, at[2]) : NULL;
        if (value)
            set_constant(at, *value);
    }
    id_map_clear(&by_id, NULL);
    id_map_clear(&by_result, NULL);
}

// Names mean nothing in SPIR-V, and would have a meaning in GLSL.
static void append_without_names(struct text *out, struct shader_binary binary)
{
    text_append(out, (const char *)binary.words, SPIRV_HEADER_WORDS * sizeof(uint32_t));
    EACH_INSTRUCTION(at, binary)
    if (spirv_op(at) != SpvOpName && spirv_op(at) != SpvOpMemberName)
        text_append(out, (const char *)at, (size_t)spirv_length(at) * sizeof *at);
}

struct compiled_shader *shader_specialize(const struct shader_environment *environment,
                                          enum shader_stage stage, struct shader_binary binary,
                                          const struct specialization *specialization)
{
    struct text input = {0}, log = {0};
    binary.words = alloc_copy(binary.words, binary.count * sizeof(uint32_t));
    specialize(binary, specialization);
    text_append(&input, specialization->entry_point, strlen(specialization->entry_point) + 1);
    append_without_names(&input, binary);
    char *source;
    enum shader_status status = glslang_decompile(stage, &input, &source, &log);
    // The GLSL is not the program's own, so its faults are ours.
    struct shader_environment lenient = *environment;
    lenient.rules = SHADER_RULES_LENIENT;
    struct compiled_shader *shader = shader_compile(&lenient, stage, source ? source : "");
    if (status == SHADER_OK && shader->status != SHADER_OK) {
        status = SHADER_UNSUPPORTED;
        text_print(&log, "SPIR-V that does not translate to GLSL (%.*s)",
                   (int)strcspn(shader->log, "\n"), shader->log);
    }
    shader->from_binary = true;
    shader->status = status;
    shader->liberties[0] = '\0';
    free(shader->log);
    shader->log = text_take(&log);
    free(source);
    free(binary.words);
    text_free(&input);
    return shader;
}
