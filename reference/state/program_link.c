// Compiling and linking, and taking a driver's word on how they went.
#include "reference/state/program.h"

#include "formats/base/integers.h"
#include "formats/trace/separable.h"
#include "reference/state/compiler.h"
#include "reference/state/program_blocks.h"
#include "reference/state/program_remarks.h"
#include "reference/state/subroutines.h"

#include <stdlib.h>
#include <string.h>

static void begin_build(const struct context *context, struct glsl_object *object, char *log)
{
    free(object->log);
    object->log = log;
    object->built_at = context->call;
    object->confirmed = false;
}

static void finish_compile(struct context *context, struct shader *shader,
                           struct compiled_shader *compiled)
{
    compiled_shader_release(shader->compiled);
    shader->compiled = compiled;
    shader->compile_status = compiled && compiled_shader_status(compiled) != SHADER_INVALID;
    begin_build(context, &shader->base,
                alloc_string(compiled ? compiled_shader_log(compiled)
                                      : "error: the shader has no source\n"));
    shader_write_remarks(shader, NULL);
}

void shader_compile_source(struct context *context, struct shader *shader, enum shader_rules rules,
                           const char *const *paths, int path_count)
{
    enum shader_stage stage = shader_stage_of(shader->type);
    finish_compile(context, shader,
                   shader->source
                       ? compiler_compile(context, rules, stage, shader->source, paths, path_count)
                       : NULL);
}

// It is no failure that such a shader is not compiled yet.
void shader_set_binary(struct context *context, struct shader *shader, struct shader_binary binary)
{
    shader_set_source(shader, NULL);
    shader->from_binary = true;
    shader->binary = binary;
    compiled_shader_release(shader->compiled);
    shader->compiled = NULL;
    shader->compile_status = false;
    begin_build(context, &shader->base, NULL);
}

void shader_specialize_binary(struct context *context, struct shader *shader,
                              const struct specialization *specialization)
{
    struct shader_environment environment = compiler_environment(context, SHADER_RULES_STRICT);
    finish_compile(context, shader,
                   shader_specialize(&environment, shader_stage_of(shader->type), shader->binary,
                                     specialization));
}

void program_attach_source(struct context *context, struct program *program, GLenum type,
                           char *source, enum shader_rules rules)
{
    struct shader *shader = shader_create(context, 0, type);
    shader_set_source(shader, source);
    shader_compile_source(context, shader, rules, NULL, 0);
    program_attach(program, shader);
    object_release(shader);
}

void shader_adopt(struct context *context, const struct trace_shader_info *info)
{
    struct shader *shader = shader_find(context, info->shader);
    if (!shader || context->features.webgl) // an ES driver is no witness to WebGL's compiler
        return;
    shader->compile_status = info->compiled;
    shader->base.confirmed = true;
    shader_write_remarks(shader, info->log);
}

// No `layout(location = n) uniform` of the source has a lower n than this.
static int lowest_uniform_location(const char *source)
{
    enum {
        LONGEST_QUALIFIERS = 1024
    };
    int lowest = INT32_MAX;
    for (const char *at = source; at && (at = strstr(at, "location"));) {
        at += strlen("location");
        at += strspn(at, " \t\r\n");
        size_t rest = strnlen(at, LONGEST_QUALIFIERS);
        const char *stop = memchr(at, ';', rest);
        if (*at != '=' ||
            !memmem(at, stop ? (size_t)(stop - at) : rest, "uniform", strlen("uniform")))
            continue;
        char *end;
        long value = strtol(at + 1, &end, 0);
        bool literal = strspn(end + strspn(end, " \t"), ",)");
        lowest = min_int(lowest, literal ? clamp_int(value, 0, INT32_MAX) : 0);
    }
    return lowest;
}

// NULL if it fails. `log` may be NULL.
static struct executable *link_shaders(const struct context *context, const struct program *program,
                                       enum shader_rules rules, bool compact_blocks, char **log)
{
    struct compiled_shader **shaders = alloc_zeroed(program->shaders.count + 1, sizeof *shaders);
    bool compiled = true;
    for (size_t i = 0; i < program->shaders.count; i++) {
        shaders[i] = program->shaders.items[i]->compiled;
        compiled &= shaders[i] != NULL;
    }
    struct shader_environment environment = compiler_environment(context, rules);
    struct link_request request = {
        .shaders = shaders,
        .shader_count = (int)program->shaders.count,
        .attributes = program->attribute_bindings.items,
        .attribute_count = (int)program->attribute_bindings.count,
        .outputs = program->output_bindings.items,
        .output_count = (int)program->output_bindings.count,
        .feedback_varyings = (const char *const *)program->feedback_varyings.items,
        .feedback_count = (int)program->feedback_varyings.count,
        .feedback_mode = program->feedback_mode,
        .separable = program->separable,
        .compact_blocks = compact_blocks,
    };
    char *text = compiled ? NULL : alloc_string("error: an attached shader is not compiled\n");
    struct executable *executable = compiled ? shader_link(&environment, &request, &text) : NULL;
    if (log)
        *log = text;
    else
        free(text);
    free(shaders);
    return executable;
}

// `model` has the shaders that the executable was linked from.
static void install(const struct context *context, struct program *program,
                    const struct program *model, struct executable *executable)
{
    char *refusal = executable ? NULL : program_describe_refusal(model);
    struct linkage *linkage = linkage_create(executable, refusal);
    linkage->refusal = refusal;
    linkage->separable = program->separable;
    linkage->binary_retrievable = program->binary_retrievable;
    linkage->linked_at = context->call;
    for (size_t i = 0; i < model->shaders.count; i++) {
        const struct shader *shader = model->shaders.items[i];
        linkage->stages |= 1U << shader_stage_of(shader->type);
        linkage->reserved_from =
            min_int(linkage->reserved_from,
                    shader->from_binary ? 0 : lowest_uniform_location(shader->source));
        if (shader->from_binary && !shader->binary.words)
            linkage->unsupported = "shaders in a driver's own binary format";
    }
    linkage_destroy(program->superseded);
    program->superseded = program->linkage;
    program->linkage = linkage;
    program->link_status = true;
}

static void begin_link(struct program *program)
{
    linkage_destroy(program->superseded);
    program->superseded = NULL;
    program->link_status = program->validate_status = false;
}

// Whether all its shaders compiled, and one of them on the driver alone.
static bool only_driver_can_link(const struct program *program)
{
    bool all = true, refused = false;
    for (size_t i = 0; i < program->shaders.count; i++) {
        const struct shader *shader = program->shaders.items[i];
        all &= shader->compile_status;
        refused |= shader->compiled && compiled_shader_status(shader->compiled) == SHADER_INVALID;
    }
    return all && refused;
}

void program_link(struct context *context, struct program *program, enum shader_rules rules)
{
    char *log;
    struct executable *executable = link_shaders(context, program, rules, false, &log);
    begin_build(context, &program->base, log);
    begin_link(program);
    if (executable || only_driver_can_link(program))
        install(context, program, program, executable);
    if (executable && rules == SHADER_RULES_LENIENT)
        subroutines_follow(program->linkage);
    program_write_remarks(program, NULL);
}

void program_load_binary(struct context *context, struct program *program)
{
    begin_link(program);
    install(context, program, program, NULL);
    program->linkage->unsupported = "a program loaded from a driver's binary";
    program->linkage->stages = ALL_STAGES;
    program->linkage->reserved_from = 0;
    begin_build(context, &program->base, NULL);
    program_write_remarks(program, NULL);
}

void program_restore(struct context *context, struct program *program,
                     struct executable *executable, bool separable)
{
    begin_link(program);
    begin_build(context, &program->base,
                executable ? NULL : alloc_string("error: the binary is not from this process\n"));
    if (executable) {
        install(context, program, &(struct program){0}, executable_retain(executable));
        program->linkage->separable = program->separable = separable;
        program->feedback_mode = executable->feedback.mode;
    }
    program_write_remarks(program, NULL);
}

// Binds the variables of a list where the driver put them; returns whether ours were elsewhere.
static bool bind_as_driver(const struct trace_program_info *info, GLenum interface,
                           const struct variable_info *ours, int count, name_bindings *bindings)
{
    bool differs = false;
    for (size_t i = 0; i < info->resources.count; i++) {
        const struct trace_resource *theirs = &info->resources.items[i];
        if (theirs->interface != interface || !theirs->locations.count)
            continue;
        int element, index = variable_find(ours, count, theirs->name, &element);
        int location = theirs->locations.items[0], source = theirs->output_index == 1;
        if (index < 0 || element > 0 || location < 0 || location >= MAX_VERTEX_ATTRIBS)
            continue;
        ARRAY_PUSH(*bindings, (struct name_binding){ours[index].name, location, source});
        differs |= ours[index].location != location;
    }
    return differs;
}

// Whether the blocks whose layout a driver chooses are as large as it says.
static bool blocks_fit(const struct executable *ours, const struct trace_program_info *info)
{
    for (size_t i = 0; i < info->resources.count; i++) {
        const struct trace_resource *theirs = &info->resources.items[i];
        bool storage = theirs->interface == GL_SHADER_STORAGE_BLOCK;
        const struct uniform_block_info *blocks = storage ? ours->storage_blocks : ours->blocks;
        int count = storage                                 ? ours->storage_block_count
                    : theirs->interface == GL_UNIFORM_BLOCK ? ours->block_count
                                                            : 0;
        for (int n = 0; n < count; n++)
            if (!blocks[n].std140 && !strcmp(blocks[n].name, theirs->name) &&
                !trace_block_fits(theirs, blocks[n].size))
                return false;
    }
    return true;
}

static void refuse_other_layouts(struct linkage *linkage, const struct trace_program_info *info)
{
    if (!linkage->unsupported && !blocks_fit(linkage->executable, info))
        linkage->unsupported =
            "a shared or packed block that the driver lays out neither as std140 nor as std430";
}

void program_adopt_block_sizes(struct context *context, struct program *program,
                               const struct trace_program_info *info)
{
    if (blocks_fit(program->linkage->executable, info))
        return;
    struct executable *compact =
        program->shaders.count ? link_shaders(context, program, SHADER_RULES_LENIENT, true, NULL)
                               : NULL;
    if (compact) {
        install(context, program, program, compact);
        subroutines_follow(program->linkage);
    }
    refuse_other_layouts(program->linkage, info);
}

// The driver may have chosen other locations for the variables that the program left unbound.
// Linking again with those as bindings lets the trace's numbers stand. So does linking with its
// layout of blocks.
static void adopt_locations(struct context *context, struct program *program,
                            const struct program *model, const struct trace_program_info *info)
{
    const struct executable *ours = program->linkage->executable;
    if (!ours || ours->nameless)
        return;
    struct program bound = *model;
    bound.attribute_bindings = bound.output_bindings = (name_bindings){0};
    bool differs = bind_as_driver(info, GL_PROGRAM_INPUT, ours->attributes, ours->attribute_count,
                                  &bound.attribute_bindings);
    for (size_t i = 0; i < model->output_bindings.count; i++)
        ARRAY_PUSH(bound.output_bindings, model->output_bindings.items[i]);
    differs |= bind_as_driver(info, GL_PROGRAM_OUTPUT, ours->outputs, ours->output_count,
                              &bound.output_bindings);
    bool compact = !blocks_fit(ours, info);
    if (differs || compact)
        install(context, program, model,
                link_shaders(context, &bound, SHADER_RULES_LENIENT, compact, NULL));
    if (compact)
        refuse_other_layouts(program->linkage, info);
    free(bound.attribute_bindings.items);
    free(bound.output_bindings.items);
}

// A program that is in use has a linkage, so it keeps ours if it has no earlier one.
static void undo_link(struct program *program)
{
    if (program->link_status && program->superseded) {
        struct linkage *rejected = program->linkage;
        program->linkage = program->superseded;
        program->superseded = rejected;
    }
    begin_link(program);
}

void program_adopt(struct context *context, const struct trace_program_info *info)
{
    struct program *program = program_find(context, info->program);
    // WebGL accepts some shaders that an ES driver refuses.
    if (!program || (context->features.webgl && !info->linked))
        return;
    program->base.confirmed = true;
    if (!info->linked) {
        undo_link(program);
        program_write_remarks(program, info->log);
        program_detach_nameless(context, program);
        return;
    }
    // A binary whose sources are known is linked from those, as a nameless program.
    struct program *model =
        info->sources.count ? program_create(context, 0) : object_retain(program);
    model->separable = program->separable |= trace_program_is_separable(info);
    for (size_t i = 0; i < info->sources.count; i++)
        if (shader_stage_of(info->sources.items[i].stage) != STAGE_COUNT)
            program_attach_source(context, model, info->sources.items[i].stage,
                                  alloc_string(info->sources.items[i].text), SHADER_RULES_LENIENT);
    if (model != program || !program->link_status)
        install(context, program, model,
                model == program ? NULL
                                 : link_shaders(context, model, SHADER_RULES_LENIENT, false, NULL));
    adopt_locations(context, program, model, info);
    object_release(model);
    program_write_remarks(program, NULL);
    program_detach_nameless(context, program);
    linkage_adopt(program->linkage, info);
    linkage_destroy(program->superseded);
    program->superseded = NULL;
}

void glsl_object_adopt_status(struct context *context, GLuint name, bool built)
{
    if (context->features.webgl) // the recorded driver is no witness to its rules
        return;
    struct shader *shader = shader_find(context, name);
    struct program *program = program_find(context, name);
    if (shader && shader->base.log && !shader->base.confirmed)
        shader_adopt(context, &(struct trace_shader_info){name, built});
    if (!program || !program->base.log || program->base.confirmed)
        return;
    program->base.confirmed = true;
    if (built == program->link_status)
        return;
    if (built)
        install(context, program, program, NULL);
    else
        undo_link(program);
    program_write_remarks(program, NULL);
}

void glsl_object_adopt_log(struct context *context, GLuint name, const char *log)
{
    struct shader *shader = shader_find(context, name);
    struct program *program = program_find(context, name);
    if (shader && shader->base.failure)
        shader_write_remarks(shader, log);
    // Without its shaders, a program could only lose the lines that are quoted.
    if (program && program->base.failure && program->shaders.count)
        program_write_remarks(program, log);
}
