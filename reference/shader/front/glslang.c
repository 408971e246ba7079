// The jobs that we give glslang, and what becomes of their output.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/globals.h"
#include "reference/shader/front/subroutines.h"
#include "reference/shader/glslang/complaints.h"
#include "reference/shader/glslang/job.h"

static struct glslang_job job_for(enum glslang_task task, const struct compiled_shader *shader)
{
    return (struct glslang_job){task, (glslang_stage_t)stage_table[shader->stage].glslang_stage,
                                shader->lenient, shader->resources};
}

// On failure the output is moved to the log.
static enum job_outcome submit(const struct glslang_job *job, const struct text *texts,
                               struct text *output, struct text *log)
{
    enum job_outcome outcome =
        (job->of_link ? glslang_job_recall : glslang_job_submit)(job, texts, output);
    if (outcome == JOB_DONE)
        return outcome;
    text_print(log,
               outcome == JOB_UNTRANSLATED ? "a shader that glslang cannot translate (%s)" : "%s",
               text_string(output));
    text_free(output);
    return outcome;
}

static enum shader_status status_of(enum job_outcome outcome)
{
    static const enum shader_status statuses[] = {
        [JOB_DONE] = SHADER_OK,          [JOB_REFUSED] = SHADER_INVALID,
        [JOB_UNLINKED] = SHADER_INVALID, [JOB_UNTRANSLATED] = SHADER_UNSUPPORTED,
        [JOB_LOST] = SHADER_UNSUPPORTED,
    };
    return statuses[outcome];
}

static struct text one_text(const char *text)
{
    return (struct text){(char *)text, strlen(text) + 1};
}

enum shader_status glslang_preprocess(const struct compiled_shader *shader, const char *text,
                                      char **result, struct text *log)
{
    struct glslang_job job = job_for(TASK_PREPROCESS, shader);
    struct text texts = one_text(text), output = {0};
    enum job_outcome outcome = submit(&job, &texts, &output, log);
    // Drivers only warn of a macro with two underscores in its name.
    if (outcome == JOB_REFUSED &&
        complaint_is_in(text_string(log), COMPLAINT_UNDERSCORES_IN_MACRO)) {
        text_clear(log);
        job.relaxed = true;
        outcome = submit(&job, &texts, &output, log);
    }
    *result = outcome == JOB_DONE ? text_take(&output) : NULL;
    return status_of(outcome);
}

enum shader_status glslang_decompile(enum shader_stage stage, const struct text *input,
                                     char **result, struct text *log)
{
    struct glslang_job job = {TASK_DECOMPILE, (glslang_stage_t)stage_table[stage].glslang_stage};
    struct text output = {0};
    enum job_outcome outcome = submit(&job, input, &output, log);
    *result = outcome == JOB_DONE ? text_take(&output) : NULL;
    return status_of(outcome);
}

static enum job_outcome translate_once(const struct glslang_job *job, const struct text *texts,
                                       struct spirv_module **module, struct text *log)
{
    struct text output = {0};
    *module = NULL;
    enum job_outcome outcome = submit(job, texts, &output, log);
    if (outcome != JOB_DONE)
        return outcome;
    *module = spirv_module_create(alloc_copy(output.chars, output.length),
                                  output.length / sizeof(uint32_t), RENAMED_PREFIX);
    text_free(&output);
    if (!(*module)->too_large)
        return JOB_DONE;
    text_print(log, "shader variables of more than %d words", SPIRV_WORD_LIMIT);
    spirv_module_destroy(*module);
    *module = NULL;
    return JOB_UNTRANSLATED;
}

static enum job_outcome translate(const struct glslang_job *job, const struct text *texts,
                                  struct spirv_module **module, struct text *log)
{
    enum job_outcome outcome = translate_once(job, texts, module, log);
    if (outcome != JOB_DONE || !implicit_lengths_are_marked(texts))
        return outcome;
    struct text filled = {0};
    bool known = implicit_lengths_fill(texts, *module, &filled);
    spirv_module_destroy(*module);
    *module = NULL;
    outcome = known ? translate_once(job, &filled, module, log) : JOB_UNTRANSLATED;
    if (!known)
        text_print(log, "the length of an array without a size, whose name another array has");
    text_free(&filled);
    return outcome;
}

enum shader_status glslang_compile(struct compiled_shader *shader, struct text *log)
{
    struct glslang_job job = job_for(TASK_TRANSLATE, shader);
    struct text texts = one_text(shader->text), own_log = {0};
    enum job_outcome outcome = translate(&job, &texts, &shader->module, &own_log);
    // glslang finds these mistakes of one shader only as it links.
    const char *complaint = text_string(&own_log);
    if (!shader->lenient && outcome == JOB_UNLINKED && find_word(shader->text, "gl_FragColor") &&
        (complaint_is_in(complaint, COMPLAINT_COLOR_AND_DATA) ||
         complaint_is_in(complaint, COMPLAINT_COLOR_AND_OUTPUT)))
        outcome = JOB_REFUSED;
    bool compiled = outcome != JOB_REFUSED && outcome != JOB_LOST;
    if (!compiled)
        text_print(log, "%s", text_string(&own_log));
    text_free(&own_log);
    return compiled ? SHADER_OK : status_of(outcome);
}

static bool layout_has(const char *layout, const char *word)
{
    return layout && find_word(layout, word);
}

// `layout` is what some shader of the stage declares. glslang wants a primitive in each shader, and
// cannot merge redeclarations of gl_FragCoord. Returns false if the shader conflicts with it.
static bool append_with_layout(struct text *texts, const struct compiled_shader *shader,
                               const char *layout, struct text *log)
{
    const char *own = shader->stage_layout;
    bool is_frag_coord = layout_has(layout, "gl_FragCoord");
    if (is_frag_coord && find_word(shader->text, "gl_FragCoord") &&
        (!own || layout_has(own, "origin_upper_left") != layout_has(layout, "origin_upper_left") ||
         layout_has(own, "pixel_center_integer") != layout_has(layout, "pixel_center_integer"))) {
        text_print(log,
                   "ERROR: gl_FragCoord must be redeclared alike in all shaders that use it\n");
        return false;
    }
    size_t start = texts->length;
    const char *body = shader->text + shader->header_length;
    text_append(texts, shader->text, shader->header_length);
    text_print(texts, "%s %s", layout && !own && !is_frag_coord ? layout : "", body);
    for (char *at = texts->chars + start; is_frag_coord && own && (at = strstr(at, own));)
        memset(at, ' ', strlen(own));
    return true;
}

// glslang refuses a shader without a layout for gl_FragDepth after one that has it. That is right
// only if the shader uses the variable, so those that do not go first.
static int depth_rank(const struct compiled_shader *shader)
{
    if (!find_word(shader->text, "gl_FragDepth"))
        return 0;
    return strstr(shader->text, "depth_") ? 1 : 2;
}

static struct compiled_shader **in_linking_order(struct compiled_shader *const *shaders, int count)
{
    struct compiled_shader **ordered = alloc_copy(shaders, (size_t)count * sizeof *shaders);
    bool has_depth_layout = false;
    for (int i = 0; i < count; i++)
        has_depth_layout |= depth_rank(shaders[i]) == 1;
    for (int rank = 0, placed = 0; has_depth_layout && placed < count; rank++)
        for (int i = 0; i < count; i++)
            if (depth_rank(shaders[i]) == rank)
                ordered[placed++] = shaders[i];
    return ordered;
}

// `appendices` is NULL, or has a text for the end of each shader.
static struct spirv_module *link_texts(struct compiled_shader *const *shaders, int count,
                                       const struct text *appendices, enum shader_status *status,
                                       struct text *log)
{
    struct glslang_job job = job_for(TASK_TRANSLATE, shaders[0]);
    job.of_link = true;
    const char *layout = NULL;
    for (int i = 0; i < count; i++) {
        layout = layout ? layout : shaders[i]->stage_layout;
        job.relaxed |= shaders[i]->lenient;
    }
    struct text texts = {0};
    bool agreed = true;
    for (int i = 0; i < count && agreed; i++) {
        agreed = append_with_layout(&texts, shaders[i], layout, log);
        subroutines_print_dispatchers(&texts, shaders, count, i);
        text_print(&texts, "%s", appendices ? text_string(&appendices[i]) : "");
        text_append(&texts, "", 1);
    }
    struct spirv_module *module = NULL;
    *status = agreed ? status_of(translate(&job, &texts, &module, log)) : SHADER_INVALID;
    text_free(&texts);
    return module;
}

// A second link, with more text at the end of each shader. It frees the appendices.
static struct spirv_module *link_again(struct compiled_shader *const *shaders, int count,
                                       struct text *appendices, enum shader_status *status)
{
    struct text log = {0};
    struct spirv_module *module = link_texts(shaders, count, appendices, status, &log);
    text_free(&log);
    for (int i = 0; i < count; i++)
        text_free(&appendices[i]);
    return module;
}

// NULL if that does not help.
static struct spirv_module *link_with_bodies(struct compiled_shader *const *shaders, int count,
                                             const char *complaint)
{
    struct text *bodies = alloc_zeroed((size_t)count, sizeof *bodies);
    missing_bodies_print(bodies, shaders, count, complaint);
    struct spirv_module *module = link_again(shaders, count, bodies, &(enum shader_status){0});
    free(bodies);
    if (!module || !missing_bodies_are_reached(module, complaint))
        return module;
    spirv_module_destroy(module);
    return NULL;
}

struct spirv_module *glslang_link(struct compiled_shader *const *shaders, int count,
                                  enum shader_status *status, struct text *log)
{
    struct compiled_shader **ordered = in_linking_order(shaders, count);
    struct spirv_module *module = link_texts(ordered, count, NULL, status, log);
    bool in_webgl = shaders[0]->preprocessed;
    if (!module && !in_webgl && complaint_is_in(text_string(log), COMPLAINT_NO_BODY) &&
        (module = link_with_bodies(ordered, count, text_string(log)))) {
        *status = SHADER_OK;
        text_clear(log);
    }
    free(ordered);
    return module;
}

bool glslang_initializers_agree(struct compiled_shader *const *shaders, int count)
{
    struct compiled_shader **ordered = in_linking_order(shaders, count);
    struct text *constants = alloc_zeroed((size_t)count, sizeof *constants);
    bool any = false;
    for (int i = 0; i < count; i++)
        any |=
            !ordered[i]->unfoldable && initializers_print_shared(&constants[i], ordered, count, i);
    enum shader_status status = SHADER_OK;
    if (any)
        spirv_module_destroy(link_again(ordered, count, constants, &status));
    free(constants);
    free(ordered);
    return status != SHADER_INVALID;
}
