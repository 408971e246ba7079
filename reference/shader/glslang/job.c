// All calls to glslang. With no client and no target it keeps the GL's rules, and still makes
// SPIR-V.
#include "reference/shader/glslang/job.h"

#include <pthread.h>
#include <stdint.h>
#include <string.h>

#include "formats/base/alloc.h"

static void start_glslang(void)
{
    glslang_initialize_process();
}

static glslang_input_t input_for(const struct glslang_job *job, const char *text)
{
    return (glslang_input_t){
        .language = GLSLANG_SOURCE_GLSL,
        .stage = job->stage,
        .code = text,
        .default_version = 110,
        .default_profile = GLSLANG_NO_PROFILE,
        .messages =
            GLSLANG_MSG_SUPPRESS_WARNINGS_BIT | (job->relaxed ? GLSLANG_MSG_RELAXED_ERRORS_BIT : 0),
        .resource = &job->resources,
    };
}

static enum job_outcome preprocess(const struct glslang_job *job, const char *text,
                                   struct text *output)
{
    glslang_input_t input = input_for(job, text);
    glslang_shader_t *shader = glslang_shader_create(&input);
    bool done = glslang_shader_preprocess(shader, &input);
    text_print(output, "%s",
               done ? glslang_shader_get_preprocessed_code(shader)
                    : glslang_shader_get_info_log(shader));
    glslang_shader_delete(shader);
    return done ? JOB_DONE : JOB_REFUSED;
}

static enum job_outcome generate(glslang_program_t *program, glslang_stage_t stage,
                                 struct text *output)
{
    if (!glslang_program_link(program, GLSLANG_MSG_SUPPRESS_WARNINGS_BIT)) {
        text_print(output, "%s", glslang_program_get_info_log(program));
        return JOB_UNLINKED;
    }
    glslang_spv_options_t options = {.disable_optimizer = true};
    glslang_program_SPIRV_generate_with_options(program, stage, &options);
    const char *messages = glslang_program_SPIRV_get_messages(program);
    if (messages) {
        text_append(output, messages, strcspn(messages, "\n"));
        return JOB_UNTRANSLATED;
    }
    text_append(output, (const char *)glslang_program_SPIRV_get_ptr(program),
                glslang_program_SPIRV_get_size(program) * sizeof(uint32_t));
    return JOB_DONE;
}

static enum job_outcome translate(const struct glslang_job *job, const struct text *texts,
                                  struct text *output)
{
    ARRAY(glslang_shader_t *) shaders = {0};
    glslang_program_t *program = glslang_program_create();
    bool parsed = true;
    for (size_t at = 0; parsed && at < texts->length; at += strlen(texts->chars + at) + 1) {
        glslang_input_t input = input_for(job, texts->chars + at);
        glslang_shader_t *shader = glslang_shader_create(&input);
        ARRAY_PUSH(shaders, shader);
        parsed = glslang_shader_preprocess(shader, &input) && glslang_shader_parse(shader, &input);
        if (parsed)
            glslang_program_add_shader(program, shader);
        else
            text_print(output, "%s", glslang_shader_get_info_log(shader));
    }
    enum job_outcome outcome = parsed ? generate(program, job->stage, output) : JOB_REFUSED;
    glslang_program_delete(program);
    while (shaders.count)
        glslang_shader_delete(shaders.items[--shaders.count]);
    free(shaders.items);
    return outcome;
}

enum job_outcome glslang_job_run(const struct glslang_job *job, const struct text *texts,
                                 struct text *output)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_glslang);
    if (job->task == TASK_DECOMPILE) {
        text_print(output, "SPIR-V shaders without the compile server");
        return JOB_UNTRANSLATED;
    }
    return job->task == TASK_PREPROCESS ? preprocess(job, texts->chars, output)
                                        : translate(job, texts, output);
}
