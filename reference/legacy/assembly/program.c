#include "reference/legacy/assembly/program.h"

#include "formats/base/integers.h"
#include "reference/legacy/stages.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct executable *link_translation(enum shader_stage stage,
                                           const struct translation *translation)
{
    char names[MAX_VERTEX_ATTRIBS][sizeof ASSEMBLY_ATTRIBUTE + 2];
    struct name_binding attributes[MAX_VERTEX_ATTRIBS];
    for (int i = 0; i < MAX_VERTEX_ATTRIBS; i++) {
        snprintf(names[i], sizeof names[i], ASSEMBLY_ATTRIBUTE "%d", i);
        attributes[i] = (struct name_binding){names[i], i};
    }
    struct executable *executable =
        legacy_link_stage(stage, translation->glsl.chars, attributes, MAX_VERTEX_ATTRIBS);
    if (!executable || !executable->code[stage])
        return executable;
    executable->code[stage]->origin_upper_left = translation->origin_upper_left;
    executable->code[stage]->pixel_center_integer = translation->pixel_center_integer;
    return executable;
}

void assembly_load(struct context *context, struct assembly_program *program, const char *text,
                   size_t length, struct translation *translation)
{
    enum shader_stage stage = assembly_stage_of(program->target);
    struct executable *executable =
        translation->fault ? NULL : link_translation(stage, translation);
    assembly_program_empty(program);
    struct linkage *linkage = program->program.linkage = linkage_create(
        executable, executable ? NULL : "an assembly program that only the driver could load");
    linkage->stages = 1U << stage;
    linkage->separable = program->program.link_status = true;
    linkage->linked_at = program->program.base.built_at = context->call;
    text_append(&program->text, text, length);
    program->bindings = translation->bindings;
    translation->bindings = (assembly_bindings){0};
    memcpy(program->used, translation->used, sizeof program->used);
}

static void fill_state(const struct context *context, const struct assembly_binding *binding,
                       float values[4])
{
    const struct assembly_state_source *source = binding->state;
    float room[4 + 16] = {0, 0, 0, 1};
    for (int c = 0; c < 4; c++)
        if (source->members[c])
            legacy_builtin_values(context, source->uniforms[!!(binding->modifiers & BINDING_BACK)],
                                  binding->index, source->members[c], room + c);
    bool clamps = source->clamped && legacy_clamps_fragments(context);
    for (int c = 0; c < 4; c++)
        values[c] = clamps ? fminf(fmaxf(room[c], 0), 1) : room[c];
}

static void fill_matrix_row(const struct context *context, const struct assembly_binding *binding,
                            float values[4])
{
    const struct legacy_state *legacy = context->legacy;
    struct matrix matrix =
        binding->matrix == GL_MODELVIEW_PROJECTION_NV
            ? matrix_multiply(matrix_top(&legacy->projection), matrix_top(&legacy->modelview))
            : *matrix_top(legacy_stack_named(context, binding->matrix));
    if (binding->modifiers & BINDING_INVERSE)
        matrix = matrix_invert(&matrix);
    // Matrices are kept column after column.
    if (!(binding->modifiers & BINDING_TRANSPOSE))
        matrix = matrix_transpose(&matrix);
    memcpy(values, matrix.m + 4 * (size_t)binding->index, 4 * sizeof *values);
}

static void fill_binding(const struct context *context, const struct assembly_program *program,
                         const struct assembly_binding *binding, float values[4])
{
    switch (binding->kind) {
    case BINDING_CONSTANT:
        memcpy(values, binding->values, sizeof binding->values);
        break;
    case BINDING_ENVIRONMENT:
        assembly_parameter_get(&assembly_target_of(context, program->target)->environment,
                               (size_t)binding->index, values);
        break;
    case BINDING_LOCAL:
        assembly_parameter_get(&program->locals, (size_t)binding->index, values);
        break;
    case BINDING_STATE:
        fill_state(context, binding, values);
        break;
    case BINDING_MATRIX_ROW:
        fill_matrix_row(context, binding, values);
        break;
    case BINDING_COLOR_RANGE:
        values[0] = legacy_clamps_fragments(context) ? 0 : -FLT_MAX;
        values[1] = legacy_clamps_fragments(context) ? 1 : FLT_MAX;
        break;
    }
}

void assembly_fill_parameters(const struct context *context, const struct uniform_info *uniform,
                              uint32_t *words)
{
    const struct assembly_program *program = assembly_program_enabled(
        context, uniform->stages >> STAGE_FRAGMENT & 1 ? STAGE_FRAGMENT : STAGE_VERTEX);
    size_t first = strtoul(uniform->name + strlen(ASSEMBLY_PARAMETER), NULL, 10);
    for (size_t i = 0; program && i < (size_t)uniform->size && first + i < program->bindings.count;
         i++) {
        float values[4] = {0};
        fill_binding(context, program, &program->bindings.items[first + i], values);
        memcpy(words + 4 * i, values, sizeof values);
    }
}
