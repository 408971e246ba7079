// Finds the enabled vertex arrays.
#include "formats/api/arrays.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"

#define MOST_ATTRIBUTES 32
#define MOST_COORDINATE_SETS 32

// An array whose size or type is fixed has the value itself in place of its name.
static const struct legacy_array {
    GLenum array, buffer, pointer, stride, size, type;
} legacy_arrays[] = {
#define NAMES(array) array, array##_BUFFER_BINDING, array##_POINTER, array##_STRIDE
    {NAMES(GL_TEXTURE_COORD_ARRAY), GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE},
    {NAMES(GL_VERTEX_ARRAY), GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE},
    {NAMES(GL_NORMAL_ARRAY), 3, GL_NORMAL_ARRAY_TYPE},
    {NAMES(GL_COLOR_ARRAY), GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE},
    {NAMES(GL_SECONDARY_COLOR_ARRAY), GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE},
    {NAMES(GL_FOG_COORD_ARRAY), 1, GL_FOG_COORD_ARRAY_TYPE},
    {GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES, 1,
     GL_POINT_SIZE_ARRAY_TYPE_OES},
    {NAMES(GL_INDEX_ARRAY), 1, GL_INDEX_ARRAY_TYPE},
    {NAMES(GL_EDGE_FLAG_ARRAY), 1, GL_UNSIGNED_BYTE},
#undef NAMES
};

size_t api_element_size(GLint size, GLenum type)
{
    size_t components = size >= 1 && size <= 4 ? (size_t)size : 4; // else GL_BGRA
    switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE:
        return components;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES:
        return 2 * components;
    case GL_DOUBLE:
    case GL_INT64_ARB:
    case GL_UNSIGNED_INT64_ARB:
        return 8 * components;
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
        return 4;
    default:
        return 4 * components;
    }
}

static struct api_client_array describe(void *pointer, GLint size, GLint type, GLint stride)
{
    size_t bytes = api_element_size(size, (GLenum)type);
    return (struct api_client_array){pointer,
                                     bytes,
                                     stride > 0 ? (size_t)stride : bytes,
                                     .size = size,
                                     .given_stride = stride,
                                     .type = (GLenum)type};
}

static bool find_legacy(const struct api_state *state, const struct legacy_array *names,
                        bool buffered, struct api_client_array *array)
{
    const struct api_features *features = state->features;
    if (!api_features_have_enum(features, names->array) ||
        !API_ASK(state, glIsEnabled, {names->array}).u)
        return false;
    GLint buffer =
        api_features_have_enum(features, names->buffer) ? api_get_integer(state, names->buffer) : 0;
    if (buffered != (buffer != 0))
        return false;
    void *pointer = NULL;
    API_ASK(state, glGetPointerv, {names->pointer}, {.p = &pointer});
    GLint size = names->size <= 4 ? (GLint)names->size : api_get_integer(state, names->size);
    GLint type =
        names->type == GL_UNSIGNED_BYTE ? GL_UNSIGNED_BYTE : api_get_integer(state, names->type);
    *array = describe(pointer, size, type, api_get_integer(state, names->stride));
    array->array = names->array;
    array->buffer = (GLuint)buffer;
    return true;
}

static int find_coordinates(const struct api_state *state, bool buffered,
                            struct api_client_array *arrays)
{
    if (!state->features->functions[API_glClientActiveTexture])
        return find_legacy(state, &legacy_arrays[0], buffered, arrays);
    bool has_shaders = api_features_have_enum(state->features, GL_MAX_TEXTURE_COORDS);
    GLint sets = api_get_integer(state, has_shaders ? GL_MAX_TEXTURE_COORDS : GL_MAX_TEXTURE_UNITS);
    GLint active = api_get_integer(state, GL_CLIENT_ACTIVE_TEXTURE);
    int count = 0;
    for (int set = 0; set < min_int(sets, MOST_COORDINATE_SETS); set++) {
        API_ASK(state, glClientActiveTexture, {.i = GL_TEXTURE0 + set});
        if (find_legacy(state, &legacy_arrays[0], buffered, &arrays[count]))
            arrays[count++].index = (GLuint)set;
    }
    API_ASK(state, glClientActiveTexture, {.i = active});
    return count;
}

static GLint attribute_value(const struct api_state *state, int index, GLenum name)
{
    GLint values[4] = {0};
    if (api_features_have_enum(state->features, name))
        API_ASK(state, glGetVertexAttribiv, {.i = index}, {name}, {.p = values});
    return values[0];
}

// glBindVertexBuffer changes the stride and the offset in use without changing the attribute's.
static void apply_binding(const struct api_state *state, int index, struct api_client_array *array)
{
    GLint binding = attribute_value(state, index, GL_VERTEX_ATTRIB_BINDING);
    int64_t stride = api_get_indexed(state, GL_VERTEX_BINDING_STRIDE, binding);
    if (stride > 0 || array->buffer)
        array->stride = (size_t)stride;
    if (array->buffer)
        array->pointer =
            (const uint8_t *)(uintptr_t)(api_get_indexed(state, GL_VERTEX_BINDING_OFFSET, binding) +
                                         attribute_value(state, index,
                                                         GL_VERTEX_ATTRIB_RELATIVE_OFFSET));
}

static bool find_generic(const struct api_state *state, int index, bool buffered,
                         struct api_client_array *array)
{
    if (!attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_ENABLED))
        return false;
    GLint buffer = attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
    if (buffered != (buffer != 0))
        return false;
    void *pointer = NULL;
    API_ASK(state, glGetVertexAttribPointerv, {.i = index}, {GL_VERTEX_ATTRIB_ARRAY_POINTER},
            {.p = &pointer});
    *array = describe(pointer, attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_SIZE),
                      attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_TYPE),
                      attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_STRIDE));
    array->divisor = (GLuint)attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
    array->index = (GLuint)index;
    array->buffer = (GLuint)buffer;
    if (api_features_have_enum(state->features, GL_VERTEX_ATTRIB_BINDING) &&
        state->features->functions[API_glGetIntegeri_v])
        apply_binding(state, index, array);
    array->normalized = attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED);
    array->integer = attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_INTEGER);
    array->doubles = attribute_value(state, index, GL_VERTEX_ATTRIB_ARRAY_LONG);
    return true;
}

static int find_arrays(const struct api_state *state, bool buffered,
                       struct api_client_array arrays[API_MAX_CLIENT_ARRAYS])
{
    const struct api_features *features = state->features;
    int count = 0;
    if (api_is_es1(features) ||
        (!features->es && !features->core && !features->forward_compatible)) {
        count = find_coordinates(state, buffered, arrays);
        for (size_t i = 1; i < COUNT_OF(legacy_arrays); i++)
            count += find_legacy(state, &legacy_arrays[i], buffered, &arrays[count]);
    }
    if (features->functions[API_glGetVertexAttribiv]) {
        int attributes = min_int(api_get_integer(state, GL_MAX_VERTEX_ATTRIBS), MOST_ATTRIBUTES);
        for (int index = 0; index < attributes; index++)
            count += find_generic(state, index, buffered, &arrays[count]);
    }
    return count;
}

int api_find_client_arrays(const struct api_state *state,
                           struct api_client_array arrays[API_MAX_CLIENT_ARRAYS])
{
    return find_arrays(state, false, arrays);
}

int api_find_buffer_arrays(const struct api_state *state,
                           struct api_client_array arrays[API_MAX_CLIENT_ARRAYS])
{
    return find_arrays(state, true, arrays);
}

int64_t api_get_indexed(const struct api_state *state, GLenum name, GLint index)
{
    GLint64 wide = 0;
    GLint narrow = 0;
    if (state->features->functions[API_glGetInteger64i_v])
        API_ASK(state, glGetInteger64i_v, {name}, {.i = index}, {.p = &wide});
    else
        API_ASK(state, glGetIntegeri_v, {name}, {.i = index}, {.p = &narrow});
    return wide | narrow;
}

bool api_array_extent(const struct api_client_array *array, const struct api_vertex_range *range,
                      int64_t *begin, int64_t *end)
{
    int64_t first = range->first, last = range->last;
    if (first > last || range->instances <= 0)
        return false;
    if (array->divisor) {
        first = range->base_instance;
        last = first + (range->instances - 1) / array->divisor;
    }
    // The bounds are beyond any real array, and keep the products from overflowing.
    *begin = clamp_int(first, -INT32_MAX, INT32_MAX) * (int64_t)array->stride;
    *end = clamp_int(last, -INT32_MAX, INT32_MAX) * (int64_t)array->stride +
           (int64_t)array->element_size;
    return true;
}
