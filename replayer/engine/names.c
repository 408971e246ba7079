// Object names, from the recorded driver's to the live one's.
//
// A mapping outlives its object: a stale name then gives the same error, or makes a new object, as
// it did when recorded. It ends when either driver gives that name out again.
#include "replayer/engine/engine.h"

// Where names for a program's own choices are taken from, if the live driver has given those out.
#define FIRST_SPARE_NAME 0x00F00000U

static struct name_map *map_of(struct replay_context *context, enum api_name_kind kind)
{
    return kind < API_NAME_FIRST_UNSHARED ? &context->group->names[kind]
                                          : &context->names[kind - API_NAME_FIRST_UNSHARED];
}

static uint64_t look_up(const struct id_map *map, uint64_t name)
{
    return (uintptr_t)id_map_get(map, name);
}

static void pair(struct name_map *map, uint64_t recorded, uint64_t live)
{
    if (!recorded || !live)
        return;
    id_map_remove(&map->recorded_of, look_up(&map->live_of, recorded));
    id_map_remove(&map->live_of, look_up(&map->recorded_of, live));
    id_map_put(&map->live_of, recorded, (void *)(uintptr_t)live);
    id_map_put(&map->recorded_of, live, (void *)(uintptr_t)recorded);
}

void name_map_free(struct name_map *map)
{
    id_map_clear(&map->live_of, NULL);
    id_map_clear(&map->recorded_of, NULL);
}

uint64_t names_live(struct replay_context *context, enum api_name_kind kind, uint64_t recorded)
{
    if (kind != API_NAME_SYNC)
        recorded = (GLuint)recorded;
    struct name_map *map = map_of(context, kind);
    uint64_t live = look_up(&map->live_of, recorded);
    if (live || !recorded)
        return live;
    // Not NULL, which is no error to delete, and safe for a driver to look into.
    static uint64_t no_sync[32];
    if (kind == API_NAME_SYNC)
        return (uintptr_t)no_sync;
    live = recorded;
    while (look_up(&map->recorded_of, live))
        live = FIRST_SPARE_NAME + map->spare_names_used++;
    pair(map, recorded, live);
    return live;
}

static bool is_mapped(const struct replay *replay, enum api_name_kind kind)
{
    return replay->context && !replay->driver->follows_trace && kind < API_NAME_OBJECT_KINDS;
}

uint64_t replay_live_name(struct replay *replay, enum api_name_kind kind, uint64_t recorded)
{
    return is_mapped(replay, kind) ? names_live(replay->context, kind, recorded) : recorded;
}

uint64_t replay_recorded_name(struct replay *replay, enum api_name_kind kind, uint64_t live)
{
    uint64_t recorded =
        is_mapped(replay, kind) ? look_up(&map_of(replay->context, kind)->recorded_of, live) : 0;
    return recorded ? recorded : live;
}

static size_t array_length(struct replay *replay, int param)
{
    const struct api_call *call = &replay->step.call;
    int64_t size = api_pointer_size(api_pointer_of(call->function, param), call, &replay->state);
    return size > 0 && call->args[param].p ? (size_t)size / sizeof(GLuint) : 0;
}

static bool translate_array(struct replay *replay, const struct api_name *name)
{
    size_t count = array_length(replay, name->param);
    if (!count)
        return true;
    const GLuint *recorded = replay->args[name->param].p;
    GLuint *live = replay_scratch(replay, count * sizeof *live);
    if (!live)
        return replay_unsupported(replay, "there is no memory for %zu names", count);
    for (size_t i = 0; i < count; i++)
        live[i] = (GLuint)names_live(replay->context, name->kind, recorded[i]);
    replay->args[name->param].p = live;
    return true;
}

static bool translate(struct replay *replay, const struct api_name *name)
{
    union api_value *value = &replay->args[name->param];
    enum api_name_kind kind = api_name_kind_of(name, &replay->step.call);
    if (kind == API_NAME_IMAGE) {
        uint64_t id = value->u;
        value->p = id_map_get(&replay->images, id);
        return value->p || !id || replay_unsupported(replay, "its EGL image could not be made");
    }
    if (replay->driver->follows_trace || kind == API_NAME_NONE)
        return true;
    if (name->array)
        return translate_array(replay, name);
    if (kind < API_NAME_OBJECT_KINDS) {
        value->u = names_live(replay->context, kind, value->u);
    } else if (replay->context->group->locations_differ) {
        GLuint program =
            name->owner < 0 ? programs_current(replay) : (GLuint)replay->args[name->owner].u;
        value->i = replay_live_location(replay, program, kind, (GLint)value->i);
    }
    return true;
}

bool names_translate(struct replay *replay)
{
    const struct api_names *names = &api_names[replay->step.call.function];
    for (int i = 0; i < names->count; i++) {
        if (!names->names[i].created && !translate(replay, &names->names[i]))
            return false;
    }
    return true;
}

static void learn(struct replay *replay, const struct api_name *name,
                  const struct trace_call *recorded)
{
    struct name_map *map = map_of(replay->context, name->kind);
    if (name->param < 0) {
        pair(map, recorded->api.result.u, replay->step.call.result.u);
        if (name->kind == API_NAME_PROGRAM)
            programs_forget(replay, (GLuint)replay->step.call.result.u);
        return;
    }
    const struct trace_pointer *output = &recorded->pointers[name->param];
    const GLuint *old = recorded->api.args[name->param].p, *live = replay->args[name->param].p;
    size_t count = output->kind == TRACE_POINTER_OUTPUT ? array_length(replay, name->param) : 0;
    for (size_t i = 0; i < count && i < output->size / sizeof *old; i++)
        pair(map, old[i], live[i]);
}

void names_learn(struct replay *replay, const struct trace_call *recorded)
{
    const struct api_names *names = &api_names[recorded->api.function];
    for (int i = 0; i < names->count; i++) {
        if (names->names[i].created && is_mapped(replay, names->names[i].kind))
            learn(replay, &names->names[i], recorded);
    }
}
