#include "reference/state/query.h"

#include "formats/base/alloc.h"

#include <stdlib.h>

enum {
    NANOSECONDS_PER_TICK = 1000
};

enum render_condition query_render_condition(const struct context *context)
{
    const struct query *query = context->queries->condition;
    if (!query)
        return CONDITION_RENDER;
    GLenum mode = context->queries->condition_mode;
    bool inverted = mode >= GL_QUERY_WAIT_INVERTED;
    GLenum plain = inverted ? mode - GL_QUERY_WAIT_INVERTED + GL_QUERY_WAIT : mode;
    bool passes = (query->count != 0) != inverted;
    if (context->pixel_mode == PIXELS_RENDER)
        return passes ? CONDITION_RENDER : CONDITION_DISCARD;
    // A driver may render without waiting, and by region may discard where no sample passed.
    if (query->uncertain)
        return CONDITION_UNKNOWN;
    if (passes)
        return plain >= GL_QUERY_BY_REGION_WAIT ? CONDITION_UNKNOWN : CONDITION_RENDER;
    return plain == GL_QUERY_WAIT || plain == GL_QUERY_BY_REGION_WAIT ? CONDITION_DISCARD
                                                                      : CONDITION_UNKNOWN;
}

enum query_kind query_kind_of(const struct context *context, GLenum target)
{
    if (!context_has_enum(context, target))
        return QUERY_KIND_COUNT;
    switch (target) {
    case GL_SAMPLES_PASSED:
    case GL_ANY_SAMPLES_PASSED:
    case GL_ANY_SAMPLES_PASSED_CONSERVATIVE:
        return QUERY_OCCLUSION;
    case GL_PRIMITIVES_GENERATED:
        return QUERY_PRIMITIVES_GENERATED;
    case GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN:
        return QUERY_PRIMITIVES_WRITTEN;
    case GL_TIME_ELAPSED:
        return QUERY_TIME_ELAPSED;
    case GL_TRANSFORM_FEEDBACK_OVERFLOW:
        return QUERY_FEEDBACK_OVERFLOW;
    case GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW:
        return QUERY_STREAM_OVERFLOW;
    case GL_GEOMETRY_SHADER_INVOCATIONS:
        return context_has_enum(context, GL_VERTICES_SUBMITTED) ? QUERY_GEOMETRY_INVOCATIONS
                                                                : QUERY_KIND_COUNT;
    default:
        if (target >= GL_VERTICES_SUBMITTED && target <= GL_CLIPPING_OUTPUT_PRIMITIVES)
            return QUERY_VERTICES_SUBMITTED + (target - GL_VERTICES_SUBMITTED);
        return QUERY_KIND_COUNT;
    }
}

struct query *query_obtain(struct context *context, GLuint name, GLenum target)
{
    struct query *query = object_find(context, OBJECT_QUERY, name);
    if (!query)
        query = object_create(context, OBJECT_QUERY, name, sizeof *query, NULL);
    query->target = target;
    return query;
}

static uint64_t read_clock(struct query_state *state)
{
    return state->clock += NANOSECONDS_PER_TICK;
}

void query_begin(struct context *context, struct query *query, int stream)
{
    enum query_kind kind = query_kind_of(context, query->target);
    query->active = true;
    query->count = kind == QUERY_TIME_ELAPSED ? read_clock(context->queries) : 0;
    query->uncertain =
        kind >= QUERY_TIME_ELAPSED || query->target == GL_ANY_SAMPLES_PASSED_CONSERVATIVE;
    query->least = 0;
    query->most = query->uncertain ? UINT64_MAX : 0;
    OBJECT_BIND(context->queries->active[kind][stream], query);
}

void query_end(struct context *context, enum query_kind kind, int stream)
{
    struct query *query = context->queries->active[kind][stream];
    query->active = false;
    query->ended_at = context->call;
    if (kind == QUERY_TIME_ELAPSED)
        query->count = read_clock(context->queries) - query->count;
    OBJECT_BIND(context->queries->active[kind][stream], NULL);
}

void query_record_time(struct context *context, struct query *query)
{
    query->count = read_clock(context->queries);
    query->uncertain = true;
}

uint64_t query_result(const struct query *query)
{
    bool boolean = query->target == GL_ANY_SAMPLES_PASSED ||
                   query->target == GL_ANY_SAMPLES_PASSED_CONSERVATIVE ||
                   query->target == GL_TRANSFORM_FEEDBACK_OVERFLOW ||
                   query->target == GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW;
    return boolean ? query->count != 0 : query->count;
}

void query_count(struct context *context, enum query_kind kind, int stream, uint64_t count)
{
    struct query *query = context->queries->active[kind][stream];
    if (query)
        query->count += count;
}

void query_add_bounds(struct context *context, enum query_kind kind, uint64_t least, uint64_t most)
{
    query_add_stream_bounds(context, kind, 0, least, most);
}

void query_add_stream_bounds(struct context *context, enum query_kind kind, int stream,
                             uint64_t least, uint64_t most)
{
    struct query *query = context->queries->active[kind][stream];
    if (!query)
        return;
    query->uncertain = true;
    query->least += least;
    query->most = most < UINT64_MAX - query->most ? query->most + most : UINT64_MAX;
}

void query_follow(struct query *query, uint64_t result)
{
    query->count = result < query->least  ? query->least
                   : result > query->most ? query->most
                                          : result;
    query->uncertain = false;
}

void query_mark_uncertain(struct context *context)
{
    for (enum query_kind kind = 0; kind < QUERY_TIME_ELAPSED; kind++)
        for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++)
            query_add_stream_bounds(context, kind, stream, 0, UINT64_MAX);
}

// A driver's handle is an address, of which the name keeps a hash.
struct sync {
    struct object object;
    GLsync handle;
};

static GLuint sync_name(GLsync handle)
{
    uint64_t bits = (uintptr_t)handle;
    return (GLuint)(bits ^ bits >> 32);
}

struct object *sync_find(const struct context *context, GLsync handle)
{
    struct sync *sync = object_find(context, OBJECT_SYNC, sync_name(handle));
    return sync && sync->handle == handle ? &sync->object : NULL;
}

GLsync sync_create(struct context *context, GLsync handle)
{
    GLuint name = sync_name(handle);
    if (!name) {
        names_generate(context, OBJECT_SYNC, 1, &name, NULL);
        handle = (GLsync)(uintptr_t)name;
    }
    struct sync *sync = object_create(context, OBJECT_SYNC, name, sizeof *sync, NULL);
    return sync->handle = handle;
}

void sync_delete(struct context *context, GLsync handle)
{
    name_delete(context, OBJECT_SYNC, sync_name(handle));
}

static void create(struct context *context)
{
    context->queries = NEW(struct query_state);
}

static void destroy(struct context *context)
{
    for (int kind = 0; kind < QUERY_KIND_COUNT; kind++)
        for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++)
            object_release(context->queries->active[kind][stream]);
    object_release(context->queries->condition);
    free(context->queries);
}

static bool query_state(const struct context *context, GLenum name, struct answer *answer)
{
    if (name == GL_GPU_DISJOINT_EXT)
        return answer_chosen(answer, GL_FALSE);
    return name == GL_TIMESTAMP && answer_chosen(answer, (int64_t)read_clock(context->queries));
}

const struct context_part query_part = {.create = create, .destroy = destroy, .query = query_state};
