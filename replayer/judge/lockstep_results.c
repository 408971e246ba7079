// Keeping what draws count and capture in step with the driver.
#include "reference/state/feedback.h"
#include "replayer/judge/lockstep.h"
#include "validator/compare/captures.h"

#include <stdlib.h>

// False if it has to wait.
static bool take_capture(struct lockstep *lockstep, const struct context *context,
                         const struct capture *capture)
{
    const struct buffer *buffer = capture->buffer;
    size_t size = capture->vertex_count * capture->stride;
    if (capture->start + size > buffer->store.size)
        return true;
    GLuint name = (GLuint)replay_live_name(lockstep->live, API_NAME_BUFFER, object_name(buffer));
    uint8_t *bytes = alloc_bytes(size);
    bool read = !buffer->object.deleted &&
                probe_buffer(replay_state(lockstep->live), name, capture->start, size, bytes);
    bool waits = !read && context->feedback->bound->active;
    if (read)
        judge_capture(lockstep->judge, capture, bytes);
    else if (!waits)
        judge_gap(lockstep->judge, "what was captured in a buffer that cannot be read");
    free(bytes);
    return !waits;
}

// A wrong result is reported when the program reads it, or draws by it.
static void follow_query(struct lockstep *lockstep, struct query *query)
{
    const struct api_state *state = replay_state(lockstep->live);
    GLuint name = (GLuint)replay_live_name(lockstep->live, API_NAME_QUERY, object_name(query));
    GLuint result = 0, buffer = api_bound_buffer(state, GL_QUERY_BUFFER);
    if (buffer)
        API_ASK(state, glBindBuffer, {GL_QUERY_BUFFER}, {0});
    API_ASK(state, glGetError, {0});
    api_ask(state,
            state->features->functions[API_glGetQueryObjectuiv] ? API_glGetQueryObjectuiv
                                                                : API_glGetQueryObjectuivEXT,
            (union api_value[]){{name}, {GL_QUERY_RESULT}, {.p = &result}});
    bool saturated = result == UINT32_MAX && query->most >= UINT32_MAX;
    if (API_ASK(state, glGetError, {0}).u == GL_NO_ERROR && !saturated)
        query_follow(query, result);
    if (buffer)
        API_ASK(state, glBindBuffer, {GL_QUERY_BUFFER}, {buffer});
}

void lockstep_follow_results(struct lockstep *lockstep, struct context *context)
{
    struct aftermath *aftermath = context->raster->aftermath;
    while (aftermath && aftermath->captures.count &&
           take_capture(lockstep, context, aftermath->captures.items))
        aftermath_drop_capture(aftermath, 0);

    for (int kind = 0; kind < QUERY_TIME_ELAPSED; kind++) {
        GLuint *names = lockstep_notes(context)->active_queries[kind];
        for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++) {
            struct query *was =
                names[stream] ? object_find(context, OBJECT_QUERY, names[stream]) : NULL;
            if (was && !was->active && was->uncertain)
                follow_query(lockstep, was);
            names[stream] = object_name(context->queries->active[kind][stream]);
        }
    }
}
