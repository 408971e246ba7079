// Makes a live program answer to the recorded one's locations. Attributes and outputs are bound
// where they were; uniform locations and block indices, which cannot be chosen, are mapped.
#include "formats/trace/separable.h"
#include "replayer/engine/blocks.h"
#include "replayer/engine/engine.h"

#include <stdlib.h>
#include <string.h>

// No program has it, so that a location which was wrong stays wrong.
#define NO_SUCH_LOCATION 0x7FFFFFF0
// Keeps -1 from being stored as a null pointer.
#define STORED_BIAS 2

void program_map_free(void *map)
{
    struct program_map *program = map;
    for (size_t i = 0; program && i < COUNT_OF(program->live_of); i++)
        id_map_clear(&program->live_of[i], NULL);
    if (program)
        id_map_clear(&program->subroutines, NULL);
    free(program);
}

void programs_forget(struct replay *replay, GLuint program)
{
    program_map_free(id_map_remove(&replay->context->group->programs, program));
}

struct program_map *program_map_for(struct replay *replay, GLuint program)
{
    struct id_map *programs = &replay->context->group->programs;
    if (!id_map_get(programs, program))
        id_map_put(programs, program, NEW(struct program_map));
    return id_map_get(programs, program);
}

static void pair(struct replay *replay, GLuint program, enum api_name_kind kind, GLint recorded,
                 GLint live)
{
    if (recorded < 0 || live < -1)
        return;
    struct program_map *map = program_map_for(replay, program);
    id_map_put(&map->live_of[kind - API_NAME_LOCATION], (uint64_t)recorded,
               (void *)((intptr_t)live + STORED_BIAS));
    if (recorded != live)
        map->differs = replay->context->group->locations_differ = true;
}

int64_t replay_live_location(struct replay *replay, GLuint program, enum api_name_kind kind,
                             int64_t recorded)
{
    const struct program_map *map =
        replay->context ? id_map_get(&replay->context->group->programs, program) : NULL;
    if (!map || !map->differs || recorded < 0)
        return recorded;
    void *stored = id_map_get(&map->live_of[kind - API_NAME_LOCATION], (uint64_t)recorded);
    return stored ? (intptr_t)stored - STORED_BIAS : map->complete ? NO_SUCH_LOCATION : recorded;
}

GLuint programs_current(struct replay *replay)
{
    struct replay_context *context = replay->context;
    const struct api_state *state = &replay->state;
    if (context->program_known)
        return context->program;
    GLint program = api_get_integer(state, GL_CURRENT_PROGRAM);
    if (!program && context->features.functions[API_glGetProgramPipelineiv]) {
        GLint pipeline = api_get_integer(state, GL_PROGRAM_PIPELINE_BINDING);
        if (pipeline)
            API_ASK(state, glGetProgramPipelineiv, {.i = pipeline}, {GL_ACTIVE_PROGRAM},
                    {.p = &program});
    }
    context->program_known = true;
    return context->program = (GLuint)program;
}

// Of an element of the array that `name` is or begins.
static GLint uniform_location(struct replay *replay, GLuint program, const char *name,
                              size_t element)
{
    struct text full = {0};
    size_t length = strlen(name);
    bool subscripted = length > 3 && strcmp(name + length - 3, "[0]") == 0;
    text_append(&full, name, element && subscripted ? length - 3 : length);
    if (element)
        text_print(&full, "[%zu]", element);
    GLint location = (GLint)API_ASK(&replay->state, glGetUniformLocation, {program},
                                    {.p = (void *)text_string(&full)})
                         .i;
    text_free(&full);
    return location;
}

// The trace fills a shared or packed block as the recorded driver laid it out.
static void map_block(struct replay *replay, GLuint program, const struct trace_resource *block)
{
    struct live_block live =
        live_block_find(&replay->state, program, block->interface, block->name);
    pair(replay, program,
         block->interface == GL_UNIFORM_BLOCK ? API_NAME_UNIFORM_BLOCK : API_NAME_STORAGE_BLOCK,
         block->index, live.index);
    if (!trace_block_fits(block, live.size))
        replay_misfit(replay, MISFIT_UNDEFINED,
                      "it lays out block \"%s\" in %d bytes, and the recorded driver took %d",
                      block->name, live.size, block->size);
}

static void map_resource(struct replay *replay, GLuint program,
                         const struct trace_resource *resource)
{
    if (!*resource->name) // it is from SPIR-V, which gives its own locations
        return;
    subroutines_map_resource(replay, program, resource);
    if (resource->interface == GL_UNIFORM) {
        for (size_t i = 0; i < resource->locations.count; i++) {
            if (resource->locations.items[i] >= 0)
                pair(replay, program, API_NAME_LOCATION, resource->locations.items[i],
                     uniform_location(replay, program, resource->name, i));
        }
    } else if (resource->interface == GL_UNIFORM_BLOCK ||
               resource->interface == GL_SHADER_STORAGE_BLOCK) {
        map_block(replay, program, resource);
    }
}

// Binds an input or output where it was recorded. Returns whether that is not where it is now.
static bool bind_resource(struct replay *replay, GLuint program,
                          const struct trace_resource *resource, bool bind)
{
    const struct api_state *state = &replay->state;
    bool input = resource->interface == GL_PROGRAM_INPUT;
    bool output = resource->interface == GL_PROGRAM_OUTPUT &&
                  state->features->functions[API_glBindFragDataLocation];
    if (!(input || output) || !resource->locations.count || resource->locations.items[0] < 0)
        return false;
    char *base = alloc_string(resource->name);
    base[strcspn(base, "[")] = '\0';
    union api_value location = {.i = resource->locations.items[0]}, name = {.p = base};
    GLint live = (GLint)api_ask(state, input ? API_glGetAttribLocation : API_glGetFragDataLocation,
                                (union api_value[]){{program}, name})
                     .i;
    if (bind && input)
        API_ASK(state, glBindAttribLocation, {program}, location, name);
    else if (bind && resource->output_index > 0)
        API_ASK(state, glBindFragDataLocationIndexed, {program}, location,
                {.i = resource->output_index}, name);
    else if (bind)
        API_ASK(state, glBindFragDataLocation, {program}, location, name);
    free(base);
    return live >= 0 && live != location.i;
}

static bool bind_resources(struct replay *replay, GLuint program,
                           const struct trace_program_info *info, bool bind)
{
    bool misplaced = false;
    for (size_t i = 0; i < info->resources.count; i++)
        misplaced |= bind_resource(replay, program, &info->resources.items[i], bind);
    return misplaced;
}

// Stands in for glProgramBinary. The shaders go when the program does.
static void attach_sources(struct replay *replay, GLuint program,
                           const struct trace_program_info *info)
{
    const struct api_state *state = &replay->state;
    GLuint attached[64];
    GLsizei count = 0;
    API_ASK(state, glGetAttachedShaders, {program}, {COUNT_OF(attached)}, {.p = &count},
            {.p = attached});
    for (GLsizei i = 0; i < count; i++)
        API_ASK(state, glDetachShader, {program}, {attached[i]});
    for (size_t i = 0; i < info->sources.count; i++) {
        const char *text = info->sources.items[i].text;
        union api_value shader = API_ASK(state, glCreateShader, {info->sources.items[i].stage});
        API_ASK(state, glShaderSource, shader, {1}, {.p = (void *)&text}, {.p = NULL});
        API_ASK(state, glCompileShader, shader);
        API_ASK(state, glAttachShader, {program}, shader);
        API_ASK(state, glDeleteShader, shader);
    }
    if (trace_program_is_separable(info) && state->features->functions[API_glProgramParameteri])
        API_ASK(state, glProgramParameteri, {program}, {GL_PROGRAM_SEPARABLE}, {GL_TRUE});
    API_ASK(state, glLinkProgram, {program});
}

static bool is_linked(struct replay *replay, GLuint program)
{
    GLint linked = GL_FALSE;
    API_ASK(&replay->state, glGetProgramiv, {program}, {GL_LINK_STATUS}, {.p = &linked});
    if (linked)
        return true;
    char log[200] = "";
    API_ASK(&replay->state, glGetProgramInfoLog, {program}, {sizeof log}, {.p = NULL}, {.p = log});
    return replay_misfit(replay, MISFIT_UNDEFINED,
                         "it does not link a program that linked when recorded: %.*s",
                         (int)strcspn(log, "\n"), log);
}

// A program that asks where an array begins may count on from there.
static void learn_uniform(struct replay *replay, GLuint program, const char *name, GLint recorded)
{
    const struct id_map *known = &program_map_for(replay, program)->live_of[0];
    for (GLint element = 1; recorded >= 0 && element < INT32_MAX - recorded; element++) {
        GLint live = uniform_location(replay, program, name, (size_t)element);
        if (live < 0 || id_map_get(known, (uint64_t)recorded + (uint64_t)element))
            return;
        pair(replay, program, API_NAME_LOCATION, recorded + element, live);
    }
}

void programs_adopt(struct replay *replay, const struct trace_event *event)
{
    const struct trace_program_info *info = &event->program_info;
    if (replay->driver->follows_trace || !info->linked)
        return;
    GLuint program = (GLuint)names_live(replay->context, API_NAME_PROGRAM, info->program);
    bool from_binary = replay->last_link == API_glProgramBinary;
    if (from_binary && !info->sources.count) {
        replay_unsupported(replay, "the trace has a program's binary, but not its source");
        return;
    }
    if (from_binary)
        attach_sources(replay, program, info);
    if (!is_linked(replay, program))
        return;
    // glCreateShaderProgramv leaves no shader to link again.
    if ((from_binary || replay->last_link == API_glLinkProgram) &&
        bind_resources(replay, program, info, false)) {
        bind_resources(replay, program, info, true);
        API_ASK(&replay->state, glLinkProgram, {program});
    }
    programs_forget(replay, program);
    for (size_t i = 0; i < info->resources.count; i++) {
        const struct trace_resource *resource = &info->resources.items[i];
        map_resource(replay, program, resource);
        if (info->partial && resource->interface == GL_UNIFORM && resource->locations.count)
            learn_uniform(replay, program, resource->name, resource->locations.items[0]);
    }
    program_map_for(replay, program)->complete = !info->partial;
}

void programs_learn(struct replay *replay, const struct trace_call *recorded)
{
    const struct api_call *live = &replay->step.call;
    GLuint program = (GLuint)live->args[0].u;
    if (replay->driver->follows_trace || recorded->error)
        return;
    subroutines_learn_number(replay, recorded);
    if (program_map_for(replay, program)->complete)
        return;
    enum api_function function = api_functions[live->function].canonical;
    GLenum interface = function == API_glGetUniformLocation     ? GL_UNIFORM
                       : function == API_glGetUniformBlockIndex ? GL_UNIFORM_BLOCK
                                                                : (GLenum)live->args[1].u;
    GLint old = (GLint)recorded->api.result.i, found = (GLint)live->result.i;
    if (interface == GL_UNIFORM && function != API_glGetProgramResourceIndex) {
        pair(replay, program, API_NAME_LOCATION, old, found);
        learn_uniform(replay, program, live->args[api_functions[function].param_count - 1].p, old);
    } else if (interface == GL_UNIFORM_BLOCK || interface == GL_SHADER_STORAGE_BLOCK) {
        pair(replay, program,
             interface == GL_UNIFORM_BLOCK ? API_NAME_UNIFORM_BLOCK : API_NAME_STORAGE_BLOCK, old,
             found);
    }
}
