// Where vertices leave the pipeline: transform feedback, and the legacy feedback and selection.
#include "reference/raster/worker.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"

#include <string.h>

void capture_shape(const struct plan *plan, const struct shape *shape)
{
    struct feedback *feedback = feedback_capturing(plan->context);
    const struct feedback_layout *layout = plan->capture;
    if (!feedback_takes(feedback, shape->stream))
        return;
    if (feedback_room(feedback, shape->stream) < (uint64_t)shape->count) {
        query_count(plan->context, QUERY_FEEDBACK_OVERFLOW, 0, 1);
        query_count(plan->context, QUERY_STREAM_OVERFLOW, shape->stream, 1);
        return;
    }
    for (int v = 0; v < shape->count; v++) {
        const union word *values = shape->vertices[v]->values + plan->varyings.captured;
        size_t record = feedback->vertices[shape->stream]++;
        for (int i = 0; i < layout->word_count; i++) {
            const struct feedback_word *word = &layout->words[i];
            const struct buffer_range *range = &feedback->buffers[word->buffer];
            size_t index = record * (size_t)layout->strides[word->buffer];
            size_t offset = (index + (size_t)word->offset) * sizeof *values;
            if (layout->streams[word->buffer] == shape->stream && range->buffer &&
                offset + sizeof *values <= buffer_range_size(range))
                store_write(&range->buffer->store, (size_t)range->offset + offset, sizeof *values,
                            &values[i]);
        }
    }
    query_count(plan->context, QUERY_PRIMITIVES_WRITTEN, shape->stream, 1);
}

struct window_vertex window_vertex_of(const struct plan *plan, const struct vertex *vertex)
{
    const struct viewport_plan *viewport = &plan->viewport;
    struct window_vertex window;
    for (int axis = 0; axis < 3; axis++)
        window.position[axis] =
            vertex->clip[axis] / vertex->clip[3] * viewport->scale[axis] + viewport->offset[axis];
    window.position[2] =
        clamp_float(window.position[2], viewport->least_depth, viewport->greatest_depth);
    window.position[3] = vertex->clip[3];
    size_t start = offsetof(struct window_vertex, color);
    memcpy((uint8_t *)&window + start, vertex->values + plan->varyings.window,
           sizeof window - start);
    return window;
}

float window_vertex_slot(const struct window_vertex *vertex, int slot)
{
    if (slot >= SLOT_FRONT_COLOR && slot < SLOT_FRONT_SECONDARY_COLOR)
        return vertex->color[slot - SLOT_FRONT_COLOR];
    if (slot >= SLOT_FRONT_SECONDARY_COLOR && slot < SLOT_BACK_COLOR)
        return vertex->secondary_color[slot - SLOT_FRONT_SECONDARY_COLOR];
    if (slot >= SLOT_TEX_COORD && slot < SLOT_FOG_COORD)
        return vertex->tex_coords[(slot - SLOT_TEX_COORD) / 4][(slot - SLOT_TEX_COORD) % 4];
    return slot == SLOT_FOG_COORD ? vertex->fog_coord : 0;
}

void sink_vertices(const struct plan *plan, const struct shape *shape,
                   const struct vertex *const *vertices, int count)
{
    struct window_vertex windows[MAX_CLIPPED_VERTICES];
    size_t back = sizeof windows[0] - offsetof(struct window_vertex, color);
    size_t color = (size_t)plan->varyings.window +
                   (shape->back && plan->legacy.two_sided ? back / sizeof(float) : 0);
    for (int i = 0; i < count; i++) {
        const struct vertex *colored = plan->legacy.flat_shading ? shape->provoking : vertices[i];
        windows[i] = window_vertex_of(plan, vertices[i]);
        memcpy(windows[i].color, colored->values + color, sizeof windows[i].color);
    }
    plan->legacy.sink(plan->context, windows, count, shape->reset);
}
