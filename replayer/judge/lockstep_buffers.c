// Keeping the buffers that shaders write in step with the driver's.
#include "reference/bounds/aftermath.h"
#include "replayer/judge/lockstep.h"
#include "validator/compare/stores.h"

#include <stdlib.h>

void lockstep_await_writes(struct live_driver *driver)
{
    const struct lockstep *lockstep = (struct lockstep *)driver;
    const struct api_state *state =
        lockstep_can_probe(lockstep) ? replay_state(lockstep->live) : NULL;
    if (state && state->features->functions[API_glMemoryBarrier])
        API_ASK(state, glMemoryBarrier, {GL_ALL_BARRIER_BITS});
}

uint8_t *lockstep_read_buffer(struct live_driver *driver, const struct buffer *buffer, size_t start,
                              size_t size)
{
    const struct lockstep *lockstep = (struct lockstep *)driver;
    if (!lockstep_can_probe(lockstep) || buffer->object.deleted)
        return NULL;
    const struct api_state *state = replay_state(lockstep->live);
    GLuint name = (GLuint)replay_live_name(lockstep->live, API_NAME_BUFFER, object_name(buffer));
    uint8_t *bytes = malloc(size + 1);
    if (bytes && (probe_buffer(state, name, start, size, bytes) ||
                  probe_buffer_by_copy(state, name, start, size, bytes)))
        return bytes;
    free(bytes);
    return NULL;
}

void lockstep_follow_stores(struct lockstep *lockstep, struct context *context)
{
    struct aftermath *aftermath = context->raster->aftermath;
    for (size_t i = 0; aftermath && i < aftermath->buffers.count; i++) {
        const struct awaited_buffer *awaited = aftermath->buffers.items[i];
        uint8_t *bytes = lockstep_read_buffer(&lockstep->driver, awaited->buffer, awaited->start,
                                              awaited->end - awaited->start);
        if (bytes)
            judge_stores(lockstep->judge, awaited, aftermath->storing_stages, bytes);
        else if (awaited_keep_exact(awaited))
            judge_gap(lockstep->judge, "what shaders wrote to a buffer that cannot be read");
        free(bytes);
    }
    if (aftermath)
        awaited_clear(&aftermath->buffers);
}
