// Program pipelines. gl.xml does not list ES's EXT spellings as aliases, so they are named here.
#include "reference/state/sampler_use.h"
#include "reference/state/subroutines.h"
#include "validator/layer/names.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

#include <string.h>

// Any use of a generated name creates its object.
static struct pipeline *named(GLuint name)
{
    struct context *context = layer_context();
    return check_pipeline_name(context, name) ? pipeline_obtain(context, name) : NULL;
}

static struct program *linked_or_none(GLuint name)
{
    return name ? check_linked(layer_context(), check_program(layer_context(), name)) : NULL;
}

ENTRY(void, glGenProgramPipelines, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_PIPELINE, count, names);
}

ENTRY(void, glCreateProgramPipelines, GLsizei count, GLuint *names)
{
    for (GLsizei i = layer_gen(OBJECT_PIPELINE, count, names); i-- > 0;)
        pipeline_obtain(layer_context(), names[i]);
}

ENTRY(GLboolean, glIsProgramPipeline, GLuint name)
{
    return layer_is(OBJECT_PIPELINE, name);
}

ENTRY(void, glDeleteProgramPipelines, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_PIPELINE, count, names, pipeline_delete);
}

ENTRY(void, glBindProgramPipeline, GLuint name)
{
    struct context *context = layer_context();
    check_program_change(context);
    if (name)
        check_pipeline_name(context, name);
    if (!layer_accepts())
        return;
    OBJECT_BIND(context->programs->pipeline, pipeline_obtain(context, name));
    subroutines_reset(context, context->programs->current ? 0 : ALL_STAGES);
}

ENTRY(void, glUseProgramStages, GLuint name, GLbitfield stages, GLuint program_name)
{
    struct context *context = layer_context();
    struct pipeline *pipeline = named(name);
    struct program *program = linked_or_none(program_name);
    check_pipeline_stages(context, name, stages, program);
    if (!layer_accepts())
        return;
    object_retain(program); // a deleted program may lose its last use on the way
    unsigned present = program ? program->linkage->stages : 0;
    bool in_use = pipeline == context->programs->pipeline && !context->programs->current;
    EACH_STAGE(stage, ALL_STAGES) {
        if (!(stages & stage_table[stage].bit))
            continue;
        program_rebind(context, &pipeline->stages[stage], present >> stage & 1 ? program : NULL);
        subroutines_reset(context, in_use ? 1U << stage : 0);
    }
    object_release(program);
}

ENTRY(void, glActiveShaderProgram, GLuint name, GLuint program_name)
{
    struct pipeline *pipeline = named(name);
    struct program *program = linked_or_none(program_name);
    if (layer_accepts())
        program_rebind(layer_context(), &pipeline->active, program);
}

// NULL if it is valid.
static const char *validation_log(const struct context *context, const struct pipeline *pipeline)
{
    const char *fault = pipeline_fault(context, pipeline);
    if (fault)
        return fault;
    if (pipeline_mismatch(context, pipeline) != STAGE_COUNT)
        return "the outputs of one program are not exactly the inputs of the next";
    const struct linkage *linkages[STAGE_COUNT] = {0};
    EACH_DRAW_STAGE(stage)
        linkages[stage] = pipeline->stages[stage] ? pipeline->stages[stage]->linkage : NULL;
    return read_samplers_clash(linkages, STAGE_COUNT)
               ? "samplers of different types use one texture unit"
               : NULL;
}

ENTRY(void, glValidateProgramPipeline, GLuint name)
{
    struct pipeline *pipeline = named(name);
    if (!layer_accepts())
        return;
    pipeline->log = validation_log(layer_context(), pipeline);
    pipeline->validate_status = !pipeline->log;
}

ENTRY(void, glGetProgramPipelineiv, GLuint name, GLenum parameter, GLint *value)
{
    const struct pipeline *pipeline = named(name);
    enum shader_stage stage = shader_stage_of(parameter);
    bool chosen = parameter == GL_VALIDATE_STATUS || parameter == GL_INFO_LOG_LENGTH;
    check_program_query(layer_context(), parameter,
                        stage != STAGE_COUNT || parameter == GL_ACTIVE_PROGRAM || chosen);
    if (layer_chooses() && chosen)
        *value = parameter == GL_VALIDATE_STATUS ? pipeline->validate_status
                 : pipeline->log                 ? (GLint)strlen(pipeline->log) + 1
                                                 : 0;
    else if (layer_accepts() && !chosen)
        layer_answer_integer(
            object_name(stage == STAGE_COUNT ? pipeline->active : pipeline->stages[stage]), value);
}

ENTRY(void, glGetProgramPipelineInfoLog, GLuint name, GLsizei room, GLsizei *length, GLchar *log)
{
    check_pipeline_has_log(layer_context(), name);
    check_output_size(layer_context(), room);
    const struct pipeline *pipeline = object_find(layer_context(), OBJECT_PIPELINE, name);
    layer_return_string(pipeline ? pipeline->log : NULL, "", room, length, log);
}

SYNONYM(glGenProgramPipelinesEXT, glGenProgramPipelines)
SYNONYM(glDeleteProgramPipelinesEXT, glDeleteProgramPipelines)
SYNONYM(glIsProgramPipelineEXT, glIsProgramPipeline)
SYNONYM(glBindProgramPipelineEXT, glBindProgramPipeline)
SYNONYM(glUseProgramStagesEXT, glUseProgramStages)
SYNONYM(glActiveShaderProgramEXT, glActiveShaderProgram)
SYNONYM(glValidateProgramPipelineEXT, glValidateProgramPipeline)
SYNONYM(glGetProgramPipelineivEXT, glGetProgramPipelineiv)
SYNONYM(glGetProgramPipelineInfoLogEXT, glGetProgramPipelineInfoLog)
