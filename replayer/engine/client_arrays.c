// Vertex arrays in the program's memory. Before each draw they are pointed at the recorded bytes,
// and the driver is asked what it would read; an array that would take it elsewhere is turned off.
#include "replayer/engine/engine.h"

#include <stdlib.h>
#include <string.h>

// No array can be moved between glBegin and glEnd, so for glArrayElement each gets this much room
// beforehand. Only the pages that are used take memory.
#define ELEMENT_REGION_SIZE (INT64_C(64) << 20)

// A pointer function takes those of size and type that its array does not fix.
static const struct {
    GLenum array;
    enum api_function function;
    bool has_size, has_type;
} legacy_pointers[] = {
    {GL_VERTEX_ARRAY, API_glVertexPointer, true, true},
    {GL_COLOR_ARRAY, API_glColorPointer, true, true},
    {GL_SECONDARY_COLOR_ARRAY, API_glSecondaryColorPointer, true, true},
    {GL_TEXTURE_COORD_ARRAY, API_glTexCoordPointer, true, true},
    {GL_NORMAL_ARRAY, API_glNormalPointer, false, true},
    {GL_FOG_COORD_ARRAY, API_glFogCoordPointer, false, true},
    {GL_POINT_SIZE_ARRAY_OES, API_glPointSizePointerOES, false, true},
    {GL_INDEX_ARRAY, API_glIndexPointer, false, true},
    {GL_EDGE_FLAG_ARRAY, API_glEdgeFlagPointer},
};

// Makes a call that concerns one of the legacy arrays.
static void call_on_array(const struct api_state *state, GLenum array, GLuint set,
                          enum api_function function, union api_value *args)
{
    bool selects =
        array == GL_TEXTURE_COORD_ARRAY && state->features->functions[API_glClientActiveTexture];
    GLint active = selects ? api_get_integer(state, GL_CLIENT_ACTIVE_TEXTURE) : 0;
    if (selects)
        API_ASK(state, glClientActiveTexture, {GL_TEXTURE0 + set});
    api_ask(state, function, args);
    if (selects)
        API_ASK(state, glClientActiveTexture, {.i = active});
}

static void point(const struct api_state *state, const struct trace_client_array *array,
                  const uint8_t *block)
{
    union api_value index = {array->index}, size = {.i = array->size}, type = {array->type};
    union api_value stride = {.i = array->stride},
                    pointer = {(uintptr_t)block + (uint64_t)array->offset};
    if (!array->array && (array->doubles || array->integer))
        api_ask(state, array->doubles ? API_glVertexAttribLPointer : API_glVertexAttribIPointer,
                (union api_value[]){index, size, type, stride, pointer});
    else if (!array->array)
        API_ASK(state, glVertexAttribPointer, index, size, type, {array->normalized}, stride,
                pointer);
    for (size_t i = 0; i < COUNT_OF(legacy_pointers); i++) {
        union api_value args[] = {size, type, stride, pointer};
        if (legacy_pointers[i].array == array->array)
            call_on_array(state, array->array, array->index, legacy_pointers[i].function,
                          args + !legacy_pointers[i].has_size + !legacy_pointers[i].has_type);
    }
}

static void point_all(const struct api_state *state, const struct trace_client_array *arrays,
                      size_t count, const uint8_t *block)
{
    GLuint bound = api_bound_buffer(state, GL_ARRAY_BUFFER);
    if (bound)
        API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {0});
    for (size_t i = 0; i < count; i++)
        point(state, &arrays[i], block);
    if (bound)
        API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {bound});
}

static void set_enabled(const struct api_state *state, const struct api_client_array *array,
                        bool enabled)
{
    if (array->array)
        call_on_array(state, array->array, array->index,
                      enabled ? API_glEnableClientState : API_glDisableClientState,
                      &(union api_value){array->array});
    else
        api_ask(state, enabled ? API_glEnableVertexAttribArray : API_glDisableVertexAttribArray,
                &(union api_value){array->index});
}

void client_arrays_before_begin(struct replay *replay)
{
    struct client_arrays *arrays = &replay->context->arrays;
    if (replay->context->inside_begin)
        return;
    arrays->found_count =
        arrays->none_enabled ? 0 : api_find_client_arrays(&replay->state, arrays->found);
    arrays->none_enabled = !arrays->found_count;
    arrays->elements_ready = true;
    for (int i = 0; i < arrays->found_count; i++) {
        const struct api_client_array *found = &arrays->found[i];
        if (!arrays->element_regions[i])
            arrays->element_regions[i] = calloc(1, ELEMENT_REGION_SIZE);
        arrays->elements_ready &= arrays->element_regions[i] != NULL;
        struct trace_client_array moved = {found->array,   found->index,        found->size,
                                           found->type,    found->given_stride, found->normalized,
                                           found->integer, found->doubles};
        point_all(&replay->state, &moved, 1, arrays->element_regions[i]);
    }
}

static void receive_element(struct client_arrays *arrays, const struct trace_client_array *array,
                            struct trace_bytes block)
{
    if (array->offset <= -ELEMENT_REGION_SIZE || array->offset > (int64_t)block.size)
        return;
    size_t from = array->offset > 0 ? (size_t)array->offset : 0,
           to = array->offset < 0 ? (size_t)-array->offset : 0;
    for (int i = 0; i < arrays->found_count; i++) {
        if (arrays->found[i].array == array->array && arrays->found[i].index == array->index &&
            block.size - from <= ELEMENT_REGION_SIZE - to)
            memcpy(arrays->element_regions[i] + to, (const uint8_t *)block.data + from,
                   block.size - from);
    }
}

void client_arrays_receive(struct replay *replay, const struct trace_event *event)
{
    const struct trace_client_arrays *recorded = &event->client_arrays;
    struct client_arrays *arrays = &replay->context->arrays;
    if (!recorded->bytes.size)
        return;
    if (replay->context->inside_begin) {
        for (size_t i = 0; arrays->elements_ready && i < recorded->arrays.count; i++)
            receive_element(arrays, &recorded->arrays.items[i], recorded->bytes);
        return;
    }
    struct memory_block *block = &arrays->blocks[arrays->block_count];
    // A driver's vector loads may run a little past the last element.
    enum {
        PADDING = 32
    };
    if (arrays->block_count == API_MAX_CLIENT_ARRAYS ||
        !memory_block_resize(block, recorded->bytes.size + PADDING)) {
        replay_unsupported(replay, "there is no room for a draw's vertex arrays");
        return;
    }
    arrays->block_count++;
    block->size = recorded->bytes.size;
    memcpy(block->bytes, recorded->bytes.data, block->size);
    point_all(&replay->state, recorded->arrays.items, recorded->arrays.count, block->bytes);
    arrays->none_enabled = false;
}

static bool is_covered(const struct client_arrays *arrays, const struct api_client_array *array,
                       const struct api_vertex_range *range)
{
    int64_t begin, end;
    if (!api_array_extent(array, range, &begin, &end))
        return true;
    for (int i = 0; i < arrays->block_count; i++) {
        const struct memory_block *block = &arrays->blocks[i];
        uint64_t start = (uintptr_t)array->pointer + (uint64_t)begin - (uintptr_t)block->bytes;
        if (start <= block->size && (uint64_t)end - (uint64_t)begin <= block->size - start)
            return true;
    }
    return false;
}

static bool can_send_element(struct replay *replay)
{
    const struct client_arrays *arrays = &replay->context->arrays;
    int64_t index = replay->args[0].i;
    bool fits = arrays->elements_ready;
    for (int i = 0; fits && i < arrays->found_count; i++)
        fits = index >= 0 &&
               (index + 1) * (int64_t)(arrays->found[i].stride + arrays->found[i].element_size) <=
                   ELEMENT_REGION_SIZE;
    return fits || replay_unsupported(
                       replay, "the element lies outside the arrays that replay has room for");
}

// Drivers size their copy of the arrays by the range that a call claims, which may be loose.
static void tighten_claimed_range(struct replay *replay, const struct api_vertex_range *range)
{
    enum api_function function = api_functions[replay->step.call.function].canonical;
    if ((function != API_glDrawRangeElements && function != API_glDrawRangeElementsBaseVertex) ||
        replay->args[1].u > replay->args[2].u || range->first > range->last ||
        replay->driver->follows_trace)
        return;
    int64_t base_vertex = function == API_glDrawRangeElements ? 0 : replay->args[6].i;
    replay->args[1].i = range->first - base_vertex;
    replay->args[2].i = range->last - base_vertex;
}

bool client_arrays_before_draw(struct replay *replay, const struct trace_call *recorded)
{
    struct client_arrays *arrays = &replay->context->arrays;
    const struct api_state *state = &replay->state;
    bool inside_begin = replay->context->inside_begin;
    arrays->disabled_count = 0;
    if (inside_begin && api_functions[recorded->api.function].canonical == API_glArrayElement)
        return can_send_element(replay);
    if (!arrays->none_enabled && replay->driver->has_client_arrays)
        arrays->none_enabled = !replay->driver->has_client_arrays(replay->driver);
    if (arrays->none_enabled)
        return true;
    struct api_client_array found[API_MAX_CLIENT_ARRAYS];
    int count = api_find_client_arrays(state, found);
    // A driver that answers nothing is between glBegin and glEnd, where only an element is drawn.
    if (!count && !api_get_integer(state, GL_MAX_TEXTURE_SIZE))
        return api_functions[recorded->api.function].canonical != API_glArrayElement ||
               replay_unsupported(replay, "its glBegin is in a display list");
    arrays->none_enabled = !count;
    struct api_vertex_range range;
    bool bounded = count && api_draw_range(&replay->step.call, state, &range);
    if (bounded)
        tighten_claimed_range(replay, &range);
    for (int i = 0; i < count; i++) {
        if ((bounded && is_covered(arrays, &found[i], &range)) ||
            (!found[i].pointer && replay->driver->follows_trace))
            continue;
        set_enabled(state, &found[i], false);
        arrays->disabled[arrays->disabled_count++] = found[i];
        if (found[i].pointer && !recorded->error)
            replay_unsupported(replay, "the trace lacks the memory of an enabled vertex array");
    }
    return true;
}

void client_arrays_after_draw(struct replay *replay)
{
    struct client_arrays *arrays = &replay->context->arrays;
    while (arrays->disabled_count)
        set_enabled(&replay->state, &arrays->disabled[--arrays->disabled_count], true);
    arrays->block_count = 0;
}

void client_arrays_free(struct client_arrays *arrays)
{
    for (int i = 0; i < API_MAX_CLIENT_ARRAYS; i++) {
        free(arrays->blocks[i].bytes);
        free(arrays->element_regions[i]);
    }
}
