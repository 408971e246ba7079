#include "formats/base/integers.h"
#include "reference/state/buffer.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

#define PAGES "glUniform glProgramUniform"

RULE(no_program, "uniform/no-program", IN_ALL, INVALID_OPERATION, "glUniform",
     "no program is in use", "call glUseProgram before setting its uniforms");
RULE(location_invalid, "uniform/location-invalid", IN_ALL, INVALID_OPERATION, PAGES " glGetUniform",
     "location is not one of the program's",
     "use the program that the location came from, and query locations again after each link");
RULE(type_mismatch, "uniform/type-mismatch", IN_ALL, INVALID_OPERATION, PAGES,
     "the command's type or size is not that of the uniform",
     "match the declaration: glUniform1i for a sampler, glUniform3f for a vec3");
RULE(not_array, "uniform/not-an-array", IN_ALL, INVALID_OPERATION, PAGES,
     "count is above 1, and the uniform is not an array",
     "count is the number of array elements, not of components");
RULE(unit_invalid, "uniform/unit-out-of-range", IN_ALL, INVALID_VALUE, PAGES,
     "a sampler or an image is set to a unit that does not exist",
     "give the unit's number, such as 0, rather than GL_TEXTURE0 or a texture's name");
RULE(transposed, "uniform/transpose-unavailable", IN_ES2 | IN_WEBGL1, INVALID_VALUE, "glUniform",
     "transpose is not GL_FALSE", "transpose the matrix yourself");
RULE(no_room, "uniform/output-too-small", IN_ALL, INVALID_OPERATION, "glGetUniform",
     "bufSize is less than the size of the uniform", "give the size in bytes");
RULE(binding_too_large, "uniform/block-binding-too-large", IN_ALL, INVALID_VALUE,
     "glUniformBlockBinding glShaderStorageBlockBinding",
     "the binding is not below the number of binding points", "query the target's limit");

struct program *check_uniform_program(const struct context *context)
{
    struct program *program = program_for_uniforms(context);
    VIOLATE_IF(!program, no_program, "program 0 is in use");
    return program;
}

static const struct uniform_location *check_location(const struct context *context,
                                                     const struct program *program, GLint location)
{
    const struct linkage *linkage = program->linkage;
    const struct uniform_location *found = linkage_locate(linkage, location);
    if (found && linkage->uniforms.items[found->uniform].type)
        return found;
    bool all_known =
        linkage->adopted || (linkage->executable && !linkage->executable->partial_reflection);
    if (found || (location >= 0 && (location >= linkage->reserved_from || !all_known)))
        cannot_judge("a uniform location that the program's reflection lacks");
    else if (violate(context, &location_invalid, "%s has no uniform at location %d",
                     object_describe(program), location))
        violation_concerns(program);
    return NULL;
}

static bool fits(const struct context *context, const struct glsl_type *type,
                 const struct uniform_values *values)
{
    if (type->columns != values->columns || type->rows != values->rows)
        return false;
    if (type->kind != GLSL_NUMBER)
        return values->scalar == GL_INT &&
               (type->kind == GLSL_SAMPLER || (type->kind == GLSL_IMAGE && !context->features.es));
    if (type->scalar != GL_BOOL)
        return type->scalar == values->scalar;
    return values->scalar == GL_FLOAT || values->scalar == GL_INT ||
           values->scalar == GL_UNSIGNED_INT;
}

// A name from a shader is the program's own text.
static const char *printable_name(const struct active_uniform *uniform)
{
    const char *name = uniform->name;
    for (const char *at = name; *at; at++)
        if (*at < ' ' || *at > '~')
            return "?";
    return name;
}

static void check_units(const struct context *context, const struct active_uniform *uniform,
                        const GLint *units, int count)
{
    int limit = context_limit(context, uniform->type->kind == GLSL_IMAGE
                                           ? GL_MAX_IMAGE_UNITS
                                           : GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    for (int i = 0; units && i < count; i++)
        if (VIOLATED_IF(units[i] < 0 || units[i] >= limit, unit_invalid,
                        "\"%s\" is set to %d, and there are %d units", printable_name(uniform),
                        units[i], limit))
            return;
}

const struct uniform_location *check_uniform(const struct context *context, struct program *program,
                                             GLint location, const struct uniform_values *values)
{
    program = check_linked(context, program);
    check_count(context, values->count);
    VIOLATE_IF(values->transpose, transposed, "transpose is GL_TRUE");
    const struct uniform_location *at =
        program && location != -1 ? check_location(context, program, location) : NULL;
    if (!at)
        return NULL;
    const struct active_uniform *uniform = &program->linkage->uniforms.items[at->uniform];
    if (VIOLATED_IF(values->count > 1 && !uniform->is_array, not_array,
                    "count is %d, and \"%s\" of %s is one %s", values->count,
                    printable_name(uniform), object_describe(program), uniform->type->spelling))
        violation_concerns(program);
    if (VIOLATED_IF(!fits(context, uniform->type, values), type_mismatch,
                    "\"%s\" of %s has the type %s", printable_name(uniform),
                    object_describe(program), uniform->type->spelling))
        violation_concerns(program);
    else if (uniform->type->kind != GLSL_NUMBER)
        check_units(context, uniform, values->data,
                    min_int(values->count, uniform->size - at->element));
    return at;
}

const struct uniform_location *check_get_uniform(const struct context *context,
                                                 struct program *program, GLint location,
                                                 size_t scalar_size, GLsizei room)
{
    program = check_linked(context, program);
    const struct uniform_location *at = program ? check_location(context, program, location) : NULL;
    if (!at)
        return NULL;
    const struct glsl_type *type = program->linkage->uniforms.items[at->uniform].type;
    int size = type->columns * type->rows * (int)scalar_size;
    VIOLATE_IF(room < size, no_room, "bufSize is %d, and a %s needs %d", room, type->spelling,
               size);
    check_output_size(context, room);
    return at;
}

void check_block_binding(const struct context *context, GLenum target, GLuint binding)
{
    int count;
    buffer_ranges(context, target, &count);
    VIOLATE_IF(binding >= (GLuint)count, binding_too_large,
               "the binding is %u, and %s has %d binding points", binding, api_enum_name(target),
               count);
}
