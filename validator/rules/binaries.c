// The rules of SPIR-V shaders and of program binaries.
#include "validator/rules/shader_features.h"

RULE(not_spirv, "shader/binary-not-spirv", IN_GL, INVALID_VALUE, "glShaderBinary",
     "the bytes are not a SPIR-V module", "give length in bytes, and read the file as binary");
RULE(stage_repeated, "shader/binary-stage-repeated", IN_GL, INVALID_OPERATION | OR_NO_ERROR,
     "glShaderBinary", "two of the shaders are of the same type",
     "give a module to at most one shader of each stage in a call", .insisted = true);
RULE(no_binary, "shader/specialize-without-binary", IN_GL, INVALID_OPERATION, "glSpecializeShader",
     "the shader holds no SPIR-V, or has been specialized already",
     "call glShaderBinary before each glSpecializeShader");
RULE(no_entry, "shader/entry-point-missing", IN_GL, INVALID_VALUE, "glSpecializeShader",
     "the module has no entry point of that name for the shader's stage",
     "check the name, and the type that the shader was created with");
RULE(no_constant, "shader/specialization-constant-missing", IN_GL, INVALID_VALUE,
     "glSpecializeShader", "the module has no specialization constant with one of the indices",
     "pass the constants' constant_id, and only those that the compiler kept");
RULE(no_room, "program/binary-buffer-too-small", IN_ALL, INVALID_OPERATION, "glGetProgramBinary",
     "bufSize is less than GL_PROGRAM_BINARY_LENGTH", "ask for that length first");

void check_spirv_binary(const struct context *context, GLsizei count, const GLuint *names,
                        bool readable)
{
    VIOLATE_IF(!readable, not_spirv, "they are not a header and whole instructions");
    stage_set seen = 0;
    for (GLsizei i = 0; names && i < count; i++) {
        const struct shader *shader = shader_find(context, names[i]);
        stage_set stage = shader ? 1U << shader_stage_of(shader->type) : 0;
        if (VIOLATED_IF(seen & stage, stage_repeated, "shader %u is the second of its type",
                        names[i]))
            return;
        seen |= stage;
    }
}

void check_specialize(const struct context *context, const struct shader *shader,
                      const struct specialization *specialization)
{
    if (!shader ||
        VIOLATED_IF(!shader->binary.words || shader->compile_status, no_binary, "shader %u %s",
                    object_name(shader), shader->binary.words ? "is specialized" : "has no SPIR-V"))
        return;
    enum shader_stage stage = shader_stage_of(shader->type);
    VIOLATE_IF(!shader_binary_has_entry(shader->binary, stage, specialization->entry_point),
               no_entry, "shader %u is a %s shader", object_name(shader), shader_stage_name(stage));
    for (uint32_t i = 0; i < specialization->count; i++)
        if (VIOLATED_IF(!shader_binary_has_constant(shader->binary, specialization->ids[i]),
                        no_constant, "pConstantIndex[%u] is %u", i, specialization->ids[i]))
            return;
}

void check_binary_room(const struct context *context, GLsizei room, size_t size)
{
    VIOLATE_IF(room >= 0 && (size_t)room < size, no_room, "bufSize is %d, and the binary has %zu",
               room, size);
}
