// The vertices, indices and indirect commands that a draw reads from watched mappings.
#include "formats/api/counts.h"
#include "wrapper/mapped/reach.h"
#include "wrapper/traits.h"

#include <stdlib.h>
#include <string.h>

// The enabled arrays whose buffers are watched.
struct watched_arrays {
    struct reach *reach;
    const struct api_client_array *items[API_MAX_CLIENT_ARRAYS];
    int count;
    bool any_by_vertex;
    GLuint index_buffer;
};

void reach_find_arrays(struct context *context)
{
    if (context->in_primitive || context->buffer_arrays_known)
        return;
    context->buffer_array_count = api_find_buffer_arrays(&context->state, context->buffer_arrays);
    context->buffer_arrays_known = true;
}

static void add_extent(const struct watched_arrays *arrays, const struct api_client_array *array,
                       const struct api_vertex_range *range)
{
    int64_t begin, end;
    if (!api_array_extent(array, range, &begin, &end))
        return;
    uint64_t offset = (uintptr_t)array->pointer;
    uint64_t start = begin < 0 && (uint64_t)-begin > offset ? 0 : offset + (uint64_t)begin;
    if (end >= 0 || (uint64_t)-end <= offset)
        reach_add(arrays->reach, REACH_READS, array->buffer, start, offset + (uint64_t)end - start);
}

static void add_vertices(const struct watched_arrays *arrays, int64_t first, int64_t last)
{
    for (int i = 0; i < arrays->count; i++)
        if (!arrays->items[i]->divisor)
            add_extent(arrays, arrays->items[i], &(struct api_vertex_range){first, last, 0, 1});
}

static void add_instances(const struct watched_arrays *arrays, const struct api_draw *draw)
{
    for (int i = 0; i < arrays->count; i++)
        if (arrays->items[i]->divisor)
            add_extent(arrays, arrays->items[i],
                       &(struct api_vertex_range){0, 0, draw->base_instance, draw->instances});
}

// For a draw whose vertices cannot be told.
static void add_whole_arrays(const struct watched_arrays *arrays)
{
    for (int i = 0; i < arrays->count; i++)
        reach_add(arrays->reach, REACH_READS, arrays->items[i]->buffer, 0, REACH_TO_THE_END);
    reach_add(arrays->reach, REACH_READS, arrays->index_buffer, 0, REACH_TO_THE_END);
}

static void add_indexed(const struct watched_arrays *arrays, const struct api_draw *draw,
                        const uint8_t *indices)
{
    int size = api_index_size(draw->index_type);
    int64_t restart = api_restart_index(&arrays->reach->context->state, size);
    struct api_vertex_range range = API_NO_VERTICES;
    api_scan_indices(indices, (size_t)draw->count * (size_t)size, size, restart, draw->base_vertex,
                     &range);
    if (range.first > range.last || !api_indices_are_sparse(draw->count, range.first, range.last)) {
        add_vertices(arrays, range.first, range.last);
        return;
    }
    for (int64_t i = 0; i < draw->count; i++) {
        range = API_NO_VERTICES;
        api_scan_indices(indices + i * size, (size_t)size, size, restart, draw->base_vertex,
                         &range);
        add_vertices(arrays, range.first, range.last);
    }
}

// False if its indices cannot be read.
static bool add_draw(const struct watched_arrays *arrays, const struct api_draw *draw)
{
    if (draw->count <= 0 || draw->instances <= 0)
        return true;
    add_instances(arrays, draw);
    if (!draw->index_type) {
        add_vertices(arrays, draw->first, draw->first + draw->count - 1);
        return true;
    }
    uint64_t offset = (uintptr_t)draw->indices;
    uint64_t size = (uint64_t)draw->count * (uint64_t)api_index_size(draw->index_type);
    if (!size || !arrays->any_by_vertex) {
        reach_add(arrays->reach, REACH_READS, arrays->index_buffer, offset, size);
        return true;
    }
    uint8_t *copy = arrays->index_buffer
                        ? reach_read(arrays->reach, GL_ELEMENT_ARRAY_BUFFER, offset, size)
                        : NULL;
    const uint8_t *indices = arrays->index_buffer ? copy : draw->indices;
    if (indices)
        add_indexed(arrays, draw, indices);
    free(copy);
    return indices != NULL;
}

static bool add_direct_draws(const struct watched_arrays *arrays, const struct api_call *call)
{
    int64_t count = api_draw_count(call);
    for (int64_t i = 0; i < count; i++) {
        struct api_draw draw = api_draw_of(call, i);
        if (!add_draw(arrays, &draw))
            return false;
    }
    return count >= 0;
}

// GL 4.6, section 10.4. A command with indices has a base vertex as its fourth word.
static struct api_draw draw_of_command(const uint8_t *command, GLenum index_type)
{
    uint32_t words[5];
    memcpy(words, command, (index_type ? 5 : 4) * sizeof *words);
    if (!index_type)
        return (struct api_draw){words[2], words[0], 0, words[3], words[1]};
    uintptr_t offset = words[2] * (uintptr_t)api_index_size(index_type);
    return (struct api_draw){0,        words[0],   (int32_t)words[3],      words[4],
                             words[1], index_type, (const uint8_t *)offset};
}

// A count that is in a buffer and cannot be read is taken to be the largest.
static int64_t count_commands(struct reach *reach, const struct api_call *call)
{
    const union api_value *given = call_argument(call, "drawcount");
    const union api_value *most = call_argument(call, "maxdrawcount");
    if (!given)
        given = call_argument(call, "primcount");
    if (!most)
        return given ? given->i : 1;
    uint32_t *stored = reach_read(reach, GL_PARAMETER_BUFFER, given->u, sizeof *stored);
    int64_t count = stored && *stored < most->i ? *stored : most->i;
    free(stored);
    return count;
}

static bool add_indirect_draws(const struct watched_arrays *arrays, const struct api_call *call,
                               const void *indirect, bool follows)
{
    struct reach *reach = arrays->reach;
    const union api_value *type = call_argument(call, "type");
    const union api_value *given_stride = call_argument(call, "stride");
    uint64_t size = (type ? 5 : 4) * sizeof(uint32_t);
    uint64_t stride = given_stride && given_stride->i > 0 ? given_stride->u : size;
    int64_t count = count_commands(reach, call);
    if (count <= 0)
        return true;
    size += (uint64_t)(count - 1) * stride;
    GLuint buffer = api_bound_buffer(&reach->context->state, GL_DRAW_INDIRECT_BUFFER);
    if (!follows) {
        reach_add(reach, REACH_READS, buffer, (uintptr_t)indirect, size);
        return false;
    }
    uint8_t *copy =
        buffer ? reach_read(reach, GL_DRAW_INDIRECT_BUFFER, (uintptr_t)indirect, size) : NULL;
    bool may_be_in_memory = !buffer && !call_argument(call, "maxdrawcount");
    const uint8_t *commands = may_be_in_memory ? indirect : copy;
    bool known = commands && (!type || arrays->index_buffer);
    for (int64_t i = 0; known && i < count; i++) {
        struct api_draw draw =
            draw_of_command(commands + (uint64_t)i * stride, type ? (GLenum)type->u : GL_NONE);
        known = add_draw(arrays, &draw);
    }
    free(copy);
    return known;
}

void reach_vertices(struct reach *reach, const struct api_call *call, bool pointers_are_sound)
{
    struct context *context = reach->context;
    reach_find_arrays(context);
    if (!context->buffer_arrays_known) {
        reach->is_unknown = true;
        return;
    }
    struct watched_arrays arrays;
    arrays.reach = reach;
    arrays.count = 0;
    arrays.any_by_vertex = false;
    for (int i = 0; i < context->buffer_array_count; i++) {
        const struct api_client_array *array = &context->buffer_arrays[i];
        if (!mappings_watches(context->group, array->buffer))
            continue;
        arrays.items[arrays.count++] = array;
        arrays.any_by_vertex |= !array->divisor;
    }
    arrays.index_buffer = call_argument(call, "type")
                              ? api_bound_buffer(&context->state, GL_ELEMENT_ARRAY_BUFFER)
                              : 0;
    bool follows = arrays.count || mappings_watches(context->group, arrays.index_buffer);
    const union api_value *indirect = call_argument(call, "indirect");
    bool known = indirect
                     ? add_indirect_draws(&arrays, call, indirect->p, follows && pointers_are_sound)
                     : follows && pointers_are_sound && add_direct_draws(&arrays, call);
    if (follows && !known)
        add_whole_arrays(&arrays);
}
