#include "reference/state/assembly.h"

#include "reference/state/render.h"

#include <stdlib.h>
#include <string.h>

#define COUNTED(name, vertex, fragment, native)                                           \
    {                                                                                     \
        GL_MAX_PROGRAM_##name##_ARB, {vertex, fragment}, native, GL_PROGRAM_##name##_ARB, \
            GL_MAX_PROGRAM_NATIVE_##name##_ARB, GL_PROGRAM_NATIVE_##name##_ARB            \
    }
const struct assembly_limit assembly_limits[ASSEMBLY_RESOURCE_COUNT] = {
    [ASSEMBLY_INSTRUCTIONS] = COUNTED(INSTRUCTIONS, 128, 72, 16384),
    [ASSEMBLY_TEMPORARIES] = COUNTED(TEMPORARIES, 12, 16, 1024),
    [ASSEMBLY_PARAMETERS] = COUNTED(PARAMETERS, 96, 24, 2048),
    [ASSEMBLY_ATTRIBUTES] = COUNTED(ATTRIBS, 16, 10, MAX_VERTEX_ATTRIBS),
    [ASSEMBLY_ADDRESSES] = COUNTED(ADDRESS_REGISTERS, 1, 0, 1),
    [ASSEMBLY_ARITHMETIC] = COUNTED(ALU_INSTRUCTIONS, 0, 48, 16384),
    [ASSEMBLY_LOOKUPS] = COUNTED(TEX_INSTRUCTIONS, 0, 24, 1024),
    [ASSEMBLY_INDIRECTIONS] = COUNTED(TEX_INDIRECTIONS, 0, 4, 1025),
    [ASSEMBLY_ENVIRONMENT] = {GL_MAX_PROGRAM_ENV_PARAMETERS_ARB, {96, 24}, 4096},
    [ASSEMBLY_LOCALS] = {GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB, {96, 24}, 4096},
};

void assembly_program_empty(struct assembly_program *program)
{
    linkage_destroy(program->program.linkage);
    program->program.linkage = NULL;
    text_free(&program->text);
    free(program->bindings.items);
    program->bindings = (assembly_bindings){0};
}

static void destroy_program(struct object *object)
{
    struct assembly_program *program = (struct assembly_program *)object;
    assembly_program_empty(program);
    free(program->locals.items);
}

static struct assembly_program *create_program(struct context *context, GLuint name, GLenum target)
{
    struct assembly_program *program =
        object_create(context, OBJECT_ASSEMBLY_PROGRAM, name, sizeof *program, destroy_program);
    program->program.base.is_program = true;
    program->target = target;
    return program;
}

struct assembly_program *assembly_program_obtain(struct context *context, GLuint name,
                                                 GLenum target)
{
    struct assembly_program *program = name ? object_find(context, OBJECT_ASSEMBLY_PROGRAM, name)
                                            : assembly_target_of(context, target)->initial;
    return program ? program : create_program(context, name, target);
}

struct assembly_program *assembly_program_enabled(const struct context *context,
                                                  enum shader_stage stage)
{
    bool enabled = stage == STAGE_VERTEX
                       ? render_enabled(context, CAP_VERTEX_PROGRAM)
                       : stage == STAGE_FRAGMENT && render_enabled(context, CAP_FRAGMENT_PROGRAM);
    return enabled ? context->programs->assembly->targets[stage == STAGE_FRAGMENT].bound : NULL;
}

void assembly_state_create(struct context *context)
{
    static const GLenum names[] = {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB};
    struct assembly_state *state = context->programs->assembly = NEW(struct assembly_state);
    state->error_position = -1;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        state->targets[i].initial = create_program(context, 0, names[i]);
        state->targets[i].bound = object_retain(state->targets[i].initial);
    }
}

void assembly_state_destroy(struct assembly_state *state)
{
    for (size_t i = 0; i < COUNT_OF(state->targets); i++) {
        object_release(state->targets[i].bound);
        object_release(state->targets[i].initial);
        free(state->targets[i].environment.items);
    }
    text_free(&state->error);
    free(state);
}

void assembly_parameter_get(const assembly_parameters *parameters, size_t index, float values[4])
{
    for (size_t c = 0; c < 4; c++)
        values[c] = 4 * index < parameters->count ? parameters->items[4 * index + c] : 0;
}

void assembly_parameter_set(assembly_parameters *parameters, size_t index, const float values[4])
{
    while (parameters->count < 4 * (index + 1))
        ARRAY_PUSH(*parameters, 0);
    memcpy(parameters->items + 4 * index, values, 4 * sizeof *values);
}
