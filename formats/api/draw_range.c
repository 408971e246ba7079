// Which vertices a draw reads.
#include "formats/api/arrays.h"
#include "formats/api/counts.h"
#include "formats/api/roles.h"

#include <string.h>

// The draw functions agree on their parameters' names, so those serve to find the arguments.
static int find_param(const struct api_call *call, const char *name)
{
    const struct api_function_info *info = &api_functions[api_functions[call->function].canonical];
    for (int i = 0; i < info->param_count; i++) {
        if (info->params[i].name[0] == name[0] && strcmp(info->params[i].name, name) == 0)
            return i;
    }
    return -1;
}

// An integer argument, or for a call of several draws the `index`th of its array.
static int64_t argument(const struct api_call *call, const char *name, int64_t index,
                        int64_t absent)
{
    int param = find_param(call, name);
    if (param < 0)
        return absent;
    if (!api_functions[call->function].params[param].indirection)
        return call->args[param].i;
    const GLint *values = call->args[param].p;
    return values ? values[index] : 0;
}

bool api_read_buffer(const struct api_state *state, GLenum target, uintptr_t offset, size_t size,
                     void *bytes)
{
    GLint total = 0, mapped = 0, flags = 0;
    const struct api_features *features = state->features;
    API_ASK(state, glGetBufferParameteriv, {target}, {GL_BUFFER_SIZE}, {.p = &total});
    if (api_features_have_enum(features, GL_BUFFER_MAPPED))
        API_ASK(state, glGetBufferParameteriv, {target}, {GL_BUFFER_MAPPED}, {.p = &mapped});
    if (mapped && api_features_have_enum(features, GL_BUFFER_ACCESS_FLAGS))
        API_ASK(state, glGetBufferParameteriv, {target}, {GL_BUFFER_ACCESS_FLAGS}, {.p = &flags});
    if (offset > (size_t)total || size > (size_t)total - offset ||
        (mapped && (features->es || !(flags & GL_MAP_PERSISTENT_BIT))))
        return false;
    if (!features->es) {
        API_ASK(state, glGetBufferSubData, {target}, {offset}, {size}, {.p = bytes});
        return true;
    }
    if (!features->functions[API_glMapBufferRange])
        return false;
    const void *mapping =
        API_ASK(state, glMapBufferRange, {target}, {offset}, {size}, {GL_MAP_READ_BIT}).p;
    if (!mapping)
        return false;
    memcpy(bytes, mapping, size);
    API_ASK(state, glUnmapBuffer, {target});
    return true;
}

static bool is_enabled(const struct api_state *state, GLenum capability)
{
    return api_features_have_enum(state->features, capability) &&
           API_ASK(state, glIsEnabled, {capability}).u;
}

int64_t api_restart_index(const struct api_state *state, int index_size)
{
    if (is_enabled(state, GL_PRIMITIVE_RESTART_FIXED_INDEX))
        return (INT64_C(1) << 8 * index_size) - 1;
    if (is_enabled(state, GL_PRIMITIVE_RESTART))
        return (GLuint)api_get_integer(state, GL_PRIMITIVE_RESTART_INDEX);
    if (is_enabled(state, GL_PRIMITIVE_RESTART_NV))
        return (GLuint)api_get_integer(state, GL_PRIMITIVE_RESTART_INDEX_NV);
    return -1;
}

static void include(struct api_vertex_range *range, int64_t vertex)
{
    range->first = vertex < range->first ? vertex : range->first;
    range->last = vertex > range->last ? vertex : range->last;
}

void api_scan_indices(const uint8_t *indices, size_t size, int index_size, int64_t restart,
                      int64_t base_vertex, struct api_vertex_range *range)
{
    struct api_vertex_range found = *range;
    for (const uint8_t *at = indices; at < indices + size; at += index_size) {
        uint16_t narrow;
        uint32_t index = *at;
        if (index_size == 2) {
            memcpy(&narrow, at, sizeof narrow);
            index = narrow;
        } else if (index_size == 4) {
            memcpy(&index, at, sizeof index);
        }
        if (index != restart)
            include(&found, index + base_vertex);
    }
    *range = found;
}

static bool add_indices(const struct api_draw *draw, const struct api_state *state,
                        struct api_vertex_range *range)
{
    int index_size = api_index_size(draw->index_type);
    if (!index_size)
        return true;
    int64_t restart = api_restart_index(state, index_size);
    size_t size = (size_t)draw->count * (size_t)index_size;
    if (!api_bound_buffer(state, GL_ELEMENT_ARRAY_BUFFER)) {
        if (draw->indices)
            api_scan_indices(draw->indices, size, index_size, restart, draw->base_vertex, range);
        return draw->indices;
    }
    uint8_t chunk[16384];
    for (size_t done = 0; done < size; done += sizeof chunk) {
        size_t part = size - done < sizeof chunk ? size - done : sizeof chunk;
        if (!api_read_buffer(state, GL_ELEMENT_ARRAY_BUFFER, (uintptr_t)draw->indices + done, part,
                             chunk))
            return false;
        api_scan_indices(chunk, part, index_size, restart, draw->base_vertex, range);
    }
    return true;
}

static bool add_draw(const struct api_draw *draw, const struct api_state *state,
                     struct api_vertex_range *range)
{
    if (draw->count <= 0 || draw->instances <= 0)
        return true;
    range->base_instance = draw->base_instance;
    range->instances = draw->instances;
    if (draw->index_type)
        return add_indices(draw, state, range);
    if (draw->first >= 0) {
        include(range, draw->first);
        include(range, draw->first + draw->count - 1);
    }
    return true;
}

static bool makes_several(const struct api_call *call)
{
    int count = find_param(call, "count");
    return count >= 0 && api_functions[call->function].params[count].indirection;
}

int64_t api_draw_count(const struct api_call *call)
{
    if (makes_several(call)) {
        int64_t count = argument(call, "drawcount", 0, argument(call, "primcount", 0, 0));
        return count > 0 ? count : 0;
    }
    return api_kind_of(call->function) == API_KIND_ARRAY_ELEMENT || find_param(call, "count") >= 0
               ? 1
               : -1;
}

struct api_draw api_draw_of(const struct api_call *call, int64_t index)
{
    if (api_kind_of(call->function) == API_KIND_ARRAY_ELEMENT)
        return (struct api_draw){call->args[0].i, 1, .instances = 1};
    struct api_draw draw = {.first = argument(call, "first", index, 0),
                            .count = argument(call, "count", index, 0),
                            .base_vertex = argument(call, "basevertex", index, 0),
                            .base_instance = argument(call, "baseinstance", index, 0),
                            .instances = argument(call, "instancecount", index, 1),
                            .index_type = (GLenum)argument(call, "type", index, GL_NONE)};
    int indices = find_param(call, "indices");
    if (indices >= 0) {
        void *pointer = call->args[indices].p;
        draw.indices =
            pointer && makes_several(call) ? ((const uint8_t *const *)pointer)[index] : pointer;
    }
    return draw;
}

bool api_draw_range(const struct api_call *call, const struct api_state *state,
                    struct api_vertex_range *range)
{
    *range = API_NO_VERTICES;
    int64_t draws = api_draw_count(call);
    for (int64_t i = 0; i < draws; i++) {
        struct api_draw draw = api_draw_of(call, i);
        if (!add_draw(&draw, state, range))
            return false;
    }
    return draws >= 0;
}
