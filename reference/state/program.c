// The lives and bindings of shaders, programs and pipelines.
#include "reference/state/program.h"

#include "reference/state/assembly.h"
#include "reference/state/sampler_use.h"
#include "reference/state/subroutines.h"

#include <stdlib.h>
#include <string.h>

struct shader *shader_find(const struct context *context, GLuint name)
{
    struct glsl_object *object = object_find(context, OBJECT_PROGRAM, name);
    return object && !object->is_program ? (struct shader *)object : NULL;
}

struct program *program_find(const struct context *context, GLuint name)
{
    struct glsl_object *object = object_find(context, OBJECT_PROGRAM, name);
    return object && object->is_program ? (struct program *)object : NULL;
}

struct program *program_for_stage(const struct context *context, enum shader_stage stage)
{
    const struct program_state *state = context->programs;
    struct program *program = state->current    ? state->current
                              : state->pipeline ? state->pipeline->stages[stage]
                                                : NULL;
    if (program && program->linkage->stages >> stage & 1)
        return program;
    struct assembly_program *assembly = assembly_program_enabled(context, stage);
    return assembly && assembly->program.linkage ? &assembly->program : NULL;
}

stage_set program_stages_in_use(const struct context *context)
{
    stage_set used = 0;
    EACH_STAGE(stage, ALL_STAGES)
        used |= program_for_stage(context, stage) ? 1U << stage : 0;
    return used;
}

bool program_reshapes_primitives(const struct context *context)
{
    return program_stages_in_use(context) & stages_with(TRAIT_RESHAPES);
}

struct program *program_for_uniforms(const struct context *context)
{
    const struct program_state *state = context->programs;
    return state->current || !state->pipeline ? state->current : state->pipeline->active;
}

const char *program_stage_unsupported(const struct context *context, enum shader_stage stage)
{
    const struct program *program = program_for_stage(context, stage);
    if (!program || program->linkage->unsupported)
        return program ? program->linkage->unsupported : NULL;
    return program->linkage->subroutine_numbers && subroutine_left_open(context, stage)
               ? "a subroutine that the driver chooses, as the program has not"
               : NULL;
}

const char *program_draw_unsupported(const struct context *context)
{
    EACH_DRAW_STAGE(stage)
        if (program_stage_unsupported(context, stage))
            return program_stage_unsupported(context, stage);
    return context->programs->current ? context->programs->current->linkage->unsupported : NULL;
}

static void free_remarks(struct glsl_object *object)
{
    free(object->log);
    free(object->failure);
    free(object->liberties);
}

static void destroy_shader(struct object *object)
{
    struct shader *shader = (struct shader *)object;
    compiled_shader_release(shader->compiled);
    free(shader->binary.words);
    free(shader->source);
    free_remarks(&shader->base);
}

struct shader *shader_create(struct context *context, GLuint name, GLenum type)
{
    struct shader *shader =
        object_create(context, OBJECT_PROGRAM, name, sizeof *shader, destroy_shader);
    shader->type = type;
    return shader;
}

void shader_set_source(struct shader *shader, char *source)
{
    free(shader->source);
    shader->source = source;
    shader->from_binary = false;
    free(shader->binary.words);
    shader->binary = (struct shader_binary){0};
}

static void free_bindings(name_bindings *bindings)
{
    for (size_t i = 0; i < bindings->count; i++)
        free((char *)bindings->items[i].name);
    free(bindings->items);
}

static void destroy_program(struct object *object)
{
    struct program *program = (struct program *)object;
    for (size_t i = 0; i < program->shaders.count; i++)
        object_release(program->shaders.items[i]);
    free(program->shaders.items);
    free_bindings(&program->attribute_bindings);
    free_bindings(&program->output_bindings);
    program_set_feedback_varyings(program, 0, NULL, GL_NONE);
    free(program->feedback_varyings.items);
    linkage_destroy(program->linkage);
    linkage_destroy(program->superseded);
    free_remarks(&program->base);
}

struct program *program_create(struct context *context, GLuint name)
{
    struct program *program =
        object_create(context, OBJECT_PROGRAM, name, sizeof *program, destroy_program);
    program->base.is_program = true;
    program->feedback_mode = GL_INTERLEAVED_ATTRIBS;
    return program;
}

static void delete_if_unused(struct context *context, struct glsl_object *object)
{
    if (!object->delete_pending || object->uses || object->object.deleted)
        return;
    struct program *program = (struct program *)object;
    while (object->is_program && program->shaders.count)
        program_detach(context, program, program->shaders.items[0]);
    name_delete(context, OBJECT_PROGRAM, object->object.name);
}

void glsl_object_delete(struct context *context, struct glsl_object *object)
{
    object->delete_pending = true;
    delete_if_unused(context, object);
}

static void stop_using(struct context *context, struct glsl_object *object)
{
    object->uses--;
    delete_if_unused(context, object);
    object_release(object);
}

bool program_has_shader(const struct program *program, const struct shader *shader)
{
    for (size_t i = 0; i < program->shaders.count; i++)
        if (program->shaders.items[i] == shader)
            return true;
    return false;
}

void program_attach(struct program *program, struct shader *shader)
{
    shader->base.uses++;
    ARRAY_PUSH(program->shaders, (struct shader *)object_retain(shader));
}

void program_detach(struct context *context, struct program *program, struct shader *shader)
{
    size_t kept = 0;
    for (size_t i = 0; i < program->shaders.count; i++)
        if (program->shaders.items[i] != shader)
            program->shaders.items[kept++] = program->shaders.items[i];
    program->shaders.count = kept;
    stop_using(context, &shader->base);
}

void program_detach_nameless(struct context *context, struct program *program)
{
    for (size_t i = program->shaders.count; i-- > 0;)
        if (!object_name(program->shaders.items[i]))
            program_detach(context, program, program->shaders.items[i]);
}

void program_bind_name(name_bindings *bindings, const char *name, int location, int index)
{
    for (size_t i = 0; i < bindings->count; i++) {
        if (!strcmp(bindings->items[i].name, name)) {
            bindings->items[i].location = location;
            bindings->items[i].index = index;
            return;
        }
    }
    ARRAY_PUSH(*bindings, (struct name_binding){alloc_string(name), location, index});
}

void program_set_feedback_varyings(struct program *program, int count, const char *const *names,
                                   GLenum mode)
{
    while (program->feedback_varyings.count)
        free(program->feedback_varyings.items[--program->feedback_varyings.count]);
    for (int i = 0; names && i < count; i++)
        ARRAY_PUSH(program->feedback_varyings, alloc_string(names[i] ? names[i] : ""));
    program->feedback_mode = mode;
}

const char *program_fault(const struct program *program)
{
    if (!program->link_status)
        return "the program is not linked";
    return program->linkage->clash.first ? "samplers of different types use one texture unit"
                                         : NULL;
}

void program_rebind(struct context *context, struct program **binding, struct program *program)
{
    struct program *previous = *binding;
    *binding = object_retain(program);
    if (program)
        program->base.uses++;
    if (previous)
        stop_using(context, &previous->base);
}

struct pipeline *pipeline_obtain(struct context *context, GLuint name)
{
    struct pipeline *pipeline = object_find(context, OBJECT_PIPELINE, name);
    if (pipeline || !name)
        return pipeline;
    return object_create(context, OBJECT_PIPELINE, name, sizeof *pipeline, NULL);
}

static void empty_pipeline(struct context *context, struct pipeline *pipeline)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        program_rebind(context, &pipeline->stages[stage], NULL);
    program_rebind(context, &pipeline->active, NULL);
}

void pipeline_delete(struct context *context, GLuint name)
{
    struct pipeline *pipeline = object_find(context, OBJECT_PIPELINE, name);
    if (pipeline)
        empty_pipeline(context, pipeline);
    if (pipeline == context->programs->pipeline)
        OBJECT_BIND(context->programs->pipeline, NULL);
    name_delete(context, OBJECT_PIPELINE, name);
}

static const char *stage_fault(const struct pipeline *pipeline, enum shader_stage stage)
{
    const struct program *program = pipeline->stages[stage];
    if (!program->linkage->separable)
        return "one of its programs was linked again, without GL_PROGRAM_SEPARABLE";
    const struct linkage *linkage = program->linkage;
    if (linkage->clash.first && read_samplers_clash(&linkage, 1))
        return "samplers of different types use one texture unit";
    const struct program *between = NULL;
    EACH_STAGE(other, program->linkage->executable ? stages_with(TRAIT_IN_DRAWS) : 0) {
        const struct program *there = pipeline->stages[other];
        if (program->linkage->stages >> other & 1 && there != program)
            return "one of its programs is used for only some of the stages that it has";
        if (other > stage && there == program && between)
            return "one program's stage lies between two stages of another";
        if (other > stage && there && there != program)
            between = there;
    }
    return NULL;
}

struct sampler_clash pipeline_clash(const struct pipeline *pipeline)
{
    const struct active_uniform *users[MAX_TEXTURE_UNITS] = {0};
    struct sampler_clash clash = {0};
    EACH_DRAW_STAGE(stage)
        if (pipeline->stages[stage])
            linkage_claim_units(pipeline->stages[stage]->linkage, users, &clash);
    return clash;
}

const char *pipeline_fault(const struct context *context, const struct pipeline *pipeline)
{
    stage_set stages = 0;
    EACH_STAGE(stage, ALL_STAGES) {
        const char *fault = pipeline->stages[stage] ? stage_fault(pipeline, stage) : NULL;
        if (fault)
            return fault;
        stages |= (pipeline->stages[stage] ? 1U : 0) << stage;
    }
    if (stages & stages_with(TRAIT_RESHAPES) && !(stages & 1 << STAGE_VERTEX))
        return "it has a tessellation or geometry stage, but no vertex stage";
    return !stages && !context_is_compatibility(context) ? "it has no programs" : NULL;
}

enum shader_stage pipeline_mismatch(const struct context *context, const struct pipeline *pipeline)
{
    const struct executable *before = NULL;
    if (!context_has_version(context, NO_GL, SINCE_ES(3, 1)))
        return STAGE_COUNT;
    EACH_DRAW_STAGE(stage) {
        if (!pipeline->stages[stage])
            continue;
        const struct executable *next = pipeline->stages[stage]->linkage->executable;
        next = next && !next->partial_reflection ? next : NULL;
        if (before && next && before != next && before->output_signature != next->input_signature)
            return stage;
        before = next;
    }
    return STAGE_COUNT;
}

void program_adopt_extensions(struct context *context, const char *names)
{
    free(context->programs->driver_extensions);
    context->programs->driver_extensions = alloc_string(names);
}

static void create(struct context *context)
{
    context->programs = NEW(struct program_state);
    assembly_state_create(context);
    context->programs->compiler_threads = -1;
}

static void destroy(struct context *context)
{
    struct program_state *state = context->programs;
    free(state->driver_extensions);
    EACH_STAGE(stage, ALL_STAGES)
        free(state->subroutines[stage].functions.items);
    struct pipeline *pipeline;
    for (size_t cursor = 0; (pipeline = object_next(context, OBJECT_PIPELINE, &cursor));)
        empty_pipeline(context, pipeline);
    program_rebind(context, &state->current, NULL);
    object_release(state->pipeline);
    assembly_state_destroy(state->assembly);
    free(state);
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_CURRENT_PROGRAM:
        return answer_integer(answer, object_name(context->programs->current));
    case GL_PROGRAM_PIPELINE_BINDING:
        return answer_integer(answer, object_name(context->programs->pipeline));
    case GL_SHADER_COMPILER:
        return answer_chosen(answer, GL_TRUE);
    case GL_NUM_SHADER_BINARY_FORMATS:
        return answer_chosen(answer, HAS(context, ARB_gl_spirv));
    case GL_NUM_PROGRAM_BINARY_FORMATS:
        return answer_chosen(answer, 1);
    case GL_MAX_SHADER_COMPILER_THREADS_KHR:
        return answer_chosen(answer, context->programs->compiler_threads);
    case GL_PROGRAM_ERROR_POSITION_ARB:
        // Drivers differ in which byte of a faulty statement they point at.
        answer_integer(answer, context->programs->assembly->error_position);
        answer->implementation_dependent = context->programs->assembly->error_position >= 0;
        return true;
    case GL_PROGRAM_BINARY_FORMATS:
        return answer_chosen(answer, OWN_PROGRAM_BINARY_FORMAT);
    case GL_SHADER_BINARY_FORMATS:
        answer_integers(answer, &(GLint){GL_SHADER_BINARY_FORMAT_SPIR_V},
                        HAS(context, ARB_gl_spirv));
        return answer->implementation_dependent = true;
    default:
        return false;
    }
}

const struct context_part program_part = {.create = create, .destroy = destroy, .query = query};
