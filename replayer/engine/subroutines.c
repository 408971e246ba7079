// Maps the indices of subroutines and the locations of subroutine uniforms, which a driver chooses
// for each stage of a program.
#include "reference/shader/stage_table.h"
#include "replayer/engine/engine.h"

enum {
    MOST_LOCATIONS = 1 << 16
};

// The map is by program interface and recorded number, and holds one more than the live number.
static uint64_t key_of(GLenum interface, GLint recorded)
{
    return (uint64_t)interface << 32 | (GLuint)recorded;
}

static void pair(struct replay *replay, GLuint program, GLenum interface, GLint recorded,
                 GLint live)
{
    struct program_map *map = program_map_for(replay, program);
    if (recorded >= 0 && live >= 0)
        id_map_put(&map->subroutines, key_of(interface, recorded), (void *)((intptr_t)live + 1));
    map->subroutines_differ |= recorded != live;
}

// -1 if the live driver has none.
static GLint live_number(const struct program_map *map, GLenum interface, GLint recorded)
{
    return (GLint)((intptr_t)id_map_get(&map->subroutines, key_of(interface, recorded)) - 1);
}

void subroutines_map_resource(struct replay *replay, GLuint program,
                              const struct trace_resource *resource)
{
    const struct api_state *state = &replay->state;
    union api_value name = {.p = (void *)resource->name};
    EACH_STAGE(stage, state->features->functions[API_glGetSubroutineIndex] ? ALL_STAGES : 0) {
        const struct stage_row *row = &stage_table[stage];
        if (resource->interface == row->subroutines)
            pair(replay, program, row->subroutines, resource->index,
                 (GLint)API_ASK(state, glGetSubroutineIndex, {program}, {row->type}, name).u);
        if (resource->interface != row->subroutine_uniforms)
            continue;
        GLint first =
            (GLint)API_ASK(state, glGetSubroutineUniformLocation, {program}, {row->type}, name).i;
        for (size_t i = 0; i < resource->locations.count; i++)
            pair(replay, program, resource->interface, resource->locations.items[i],
                 first < 0 ? first : first + (GLint)i);
    }
}

void subroutines_learn_number(struct replay *replay, const struct trace_call *recorded)
{
    const struct api_call *live = &replay->step.call;
    enum api_function function = api_functions[live->function].canonical;
    bool gives_index =
        function == API_glGetSubroutineIndex || function == API_glGetProgramResourceIndex;
    EACH_STAGE(stage, api_functions[function].param_count > 2 ? ALL_STAGES : 0) {
        const struct stage_row *row = &stage_table[stage];
        GLenum interface = gives_index ? row->subroutines : row->subroutine_uniforms;
        if (live->args[1].u == row->type || live->args[1].u == interface)
            pair(replay, (GLuint)live->args[0].u, interface, (GLint)recorded->api.result.i,
                 (GLint)live->result.i);
    }
}

static GLuint program_of_stage(struct replay *replay, GLenum type)
{
    const struct api_state *state = &replay->state;
    GLint program = api_get_integer(state, GL_CURRENT_PROGRAM);
    GLint pipeline = program || !state->features->functions[API_glGetProgramPipelineiv]
                         ? 0
                         : api_get_integer(state, GL_PROGRAM_PIPELINE_BINDING);
    if (pipeline)
        API_ASK(state, glGetProgramPipelineiv, {.i = pipeline}, {type}, {.p = &program});
    return (GLuint)program;
}

// Where the recorded driver had no uniform, the live one keeps what it has.
static bool translate_choices(struct replay *replay, GLuint program, const struct stage_row *row)
{
    const struct program_map *map = program_map_for(replay, program);
    const GLuint *recorded = replay->args[2].p;
    GLint count = 0;
    API_ASK(&replay->state, glGetProgramStageiv, {program}, {row->type},
            {GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS}, {.p = &count});
    GLuint *live = count >= 0 && count < MOST_LOCATIONS
                       ? replay_scratch(replay, ((size_t)count + 1) * sizeof *live)
                       : NULL;
    if (!live)
        return replay_unsupported(replay, "there is no memory for %d subroutines", count);
    for (GLint location = 0; location < count; location++) {
        live[location] = 0;
        API_ASK(&replay->state, glGetUniformSubroutineuiv, {row->type}, {.i = location},
                {.p = &live[location]});
    }
    for (GLint i = 0; recorded && i < (GLint)replay->args[1].i; i++) {
        GLint location = live_number(map, row->subroutine_uniforms, i);
        GLint index = live_number(map, row->subroutines, (GLint)recorded[i]);
        if (location >= 0 && location < count)
            live[location] = index < 0 ? recorded[i] : (GLuint)index;
    }
    replay->args[1].i = count;
    replay->args[2].p = live;
    return true;
}

bool subroutines_translate(struct replay *replay, const struct trace_call *recorded)
{
    enum shader_stage stage = shader_stage_of((GLenum)replay->args[0].u);
    if (replay->driver->follows_trace || stage == STAGE_COUNT)
        return true;
    const struct stage_row *row = &stage_table[stage];
    GLuint program = program_of_stage(replay, row->type);
    const struct program_map *map = id_map_get(&replay->context->group->programs, program);
    if (!map || !map->subroutines_differ)
        return true;
    // A call that was refused changed nothing, and in the live driver's numbers it might be valid.
    if (recorded->error)
        return replay_skip(replay);
    if (recorded->api.function == API_glUniformSubroutinesuiv)
        return translate_choices(replay, program, row);
    GLint location = live_number(map, row->subroutine_uniforms, (GLint)replay->args[1].i);
    replay->args[1].i = location;
    return location >= 0 || replay_skip(replay);
}
