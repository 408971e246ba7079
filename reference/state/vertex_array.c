#include "reference/state/vertex_array.h"

#include "formats/base/alloc.h"

#include "reference/state/render.h"

#include <stdlib.h>
#include <string.h>

bool vertex_type_is_packed(GLenum type)
{
    return type == GL_INT_2_10_10_10_REV || type == GL_UNSIGNED_INT_2_10_10_10_REV ||
           type == GL_UNSIGNED_INT_10F_11F_11F_REV;
}

int vertex_type_size(GLenum type)
{
    switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE:
        return 1;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES:
        return 2;
    case GL_INT:
    case GL_UNSIGNED_INT:
    case GL_FLOAT:
    case GL_FIXED:
        return 4;
    case GL_DOUBLE:
        return 8;
    default:
        return vertex_type_is_packed(type) ? 4 : 0;
    }
}

int vertex_format_size(const struct vertex_format *format)
{
    return vertex_type_size(format->type) *
           (vertex_type_is_packed(format->type) ? 1 : format->components);
}

struct vertex_format vertex_format_of(GLint size, GLenum type, bool normalized)
{
    return (struct vertex_format){type, size == GL_BGRA ? 4 : size, size == GL_BGRA, normalized};
}

static struct vertex_format initial_format(int slot)
{
    switch (slot) {
    case ATTRIBUTE_NORMAL:
    case ATTRIBUTE_SECONDARY_COLOR:
        return vertex_format_of(3, GL_FLOAT, false);
    case ATTRIBUTE_FOG_COORD:
    case ARRAY_COLOR_INDEX:
        return vertex_format_of(1, GL_FLOAT, false);
    case ARRAY_EDGE_FLAG:
        return vertex_format_of(1, GL_UNSIGNED_BYTE, false);
    default:
        return vertex_format_of(4, GL_FLOAT, false);
    }
}

static void release_buffers(struct object *object)
{
    struct vertex_array *array = (struct vertex_array *)object;
    for (int i = 0; i < ARRAY_SLOT_COUNT; i++)
        object_release(array->bindings[i].buffer);
    object_release(array->elements);
}

struct vertex_array *vertex_array_create(struct context *context, GLuint name)
{
    struct vertex_array *array =
        object_create(context, OBJECT_VERTEX_ARRAY, name, sizeof *array, release_buffers);
    for (int i = 0; i < ARRAY_SLOT_COUNT; i++) {
        array->attributes[i] = (struct vertex_attribute){initial_format(i), .binding = i};
        array->bindings[i].stride = vertex_format_size(&array->attributes[i].format);
    }
    return array;
}

struct vertex_array *vertex_array_obtain(struct context *context, GLuint name)
{
    if (!name)
        return context->vertices->initial;
    struct vertex_array *array = object_find(context, OBJECT_VERTEX_ARRAY, name);
    return array ? array : vertex_array_create(context, name);
}

void vertex_array_bind(struct context *context, struct vertex_array *array)
{
    OBJECT_BIND(context->vertices->bound, array);
}

void vertex_array_delete(struct context *context, GLuint name)
{
    if (name == context->vertices->bound->object.name)
        vertex_array_bind(context, context->vertices->initial);
    name_delete(context, OBJECT_VERTEX_ARRAY, name);
}

struct vertex_array *vertex_array_copy(struct context *context, const struct vertex_array *array)
{
    struct vertex_array *copy = vertex_array_create(context, 0);
    vertex_array_assign(copy, array);
    return copy;
}

void vertex_array_assign(struct vertex_array *array, const struct vertex_array *from)
{
    array->enabled = from->enabled;
    for (int i = 0; i < ARRAY_SLOT_COUNT; i++) {
        OBJECT_BIND(array->bindings[i].buffer, from->bindings[i].buffer);
        array->bindings[i] = from->bindings[i];
        array->attributes[i] = from->attributes[i];
    }
    OBJECT_BIND(array->elements, from->elements);
}

void vertex_array_enable(struct vertex_array *array, int slot, bool enabled)
{
    array->enabled = (array->enabled & ~(UINT64_C(1) << slot)) | (uint64_t)enabled << slot;
}

void vertex_array_set_pointer(struct context *context, struct vertex_array *array, int slot,
                              struct vertex_format format, GLsizei stride, struct buffer *buffer,
                              const void *pointer)
{
    array->attributes[slot] =
        (struct vertex_attribute){format, 0, slot, stride, pointer, context->call};
    vertex_array_bind_buffer(array, slot, buffer, 0, stride ? stride : vertex_format_size(&format));
    array->bindings[slot].offset = (GLintptr)pointer;
    array->bindings[slot].client = !buffer && pointer;
}

void vertex_array_bind_buffer(struct vertex_array *array, int binding, struct buffer *buffer,
                              GLintptr offset, GLsizei stride)
{
    OBJECT_BIND(array->bindings[binding].buffer, buffer);
    array->bindings[binding].offset = offset;
    array->bindings[binding].stride = stride;
    array->bindings[binding].client = false;
}

void vertex_array_detach_buffer(struct vertex_array *array, const struct buffer *buffer)
{
    for (int i = 0; i < ARRAY_SLOT_COUNT; i++)
        if (array->bindings[i].buffer == buffer)
            OBJECT_BIND(array->bindings[i].buffer, NULL);
    if (array->elements == buffer)
        OBJECT_BIND(array->elements, NULL);
}

bool vertex_array_parameter(const struct vertex_array *array, int slot, GLenum name,
                            struct answer *answer)
{
    const struct vertex_attribute *attribute = &array->attributes[slot];
    const struct vertex_format *format = &attribute->format;
    switch (name) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED:
        return answer_integer(answer, (int64_t)(array->enabled >> slot & 1));
    case GL_VERTEX_ATTRIB_ARRAY_SIZE:
        return answer_integer(answer, format->bgra ? GL_BGRA : format->components);
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE:
        return answer_integer(answer, attribute->stride);
    case GL_VERTEX_ATTRIB_ARRAY_TYPE:
        return answer_integer(answer, format->type);
    case GL_VERTEX_ATTRIB_ARRAY_NORMALIZED:
        return answer_integer(answer, format->normalized);
    case GL_VERTEX_ATTRIB_ARRAY_INTEGER:
        return answer_integer(answer, format->integer);
    case GL_VERTEX_ATTRIB_ARRAY_LONG:
        return answer_integer(answer, format->doubles);
    case GL_VERTEX_ATTRIB_ARRAY_DIVISOR:
        return answer_integer(answer, vertex_array_binding(array, slot)->divisor);
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING:
        return answer_integer(answer, object_name(vertex_array_binding(array, slot)->buffer));
    case GL_VERTEX_ATTRIB_BINDING:
        return answer_integer(answer, attribute->binding);
    case GL_VERTEX_ATTRIB_RELATIVE_OFFSET:
        return answer_integer(answer, attribute->relative_offset);
    default:
        return false;
    }
}

bool vertex_binding_parameter(const struct vertex_binding *binding, GLenum name,
                              struct answer *answer)
{
    switch (name) {
    case GL_VERTEX_BINDING_BUFFER:
        return answer_integer(answer, object_name(binding->buffer));
    case GL_VERTEX_BINDING_OFFSET:
        return (binding->client ? answer_chosen : answer_integer)(answer, binding->offset);
    case GL_VERTEX_BINDING_STRIDE:
        return answer_integer(answer, binding->stride);
    case GL_VERTEX_BINDING_DIVISOR:
        return answer_integer(answer, binding->divisor);
    default:
        return false;
    }
}

bool vertex_restart_index(const struct context *context, GLenum index_type, GLuint *index)
{
    if (context->features.webgl == 2 ||
        render_enabled(context, CAP_PRIMITIVE_RESTART_FIXED_INDEX)) {
        *index = UINT32_MAX >> (32 - 8 * vertex_type_size(index_type));
        return true;
    }
    *index = context->vertices->restart_index;
    return render_enabled(context, CAP_PRIMITIVE_RESTART);
}

static void create(struct context *context)
{
    struct vertex_state *state = context->vertices = NEW(struct vertex_state);
    *state = (struct vertex_state){.patch_vertices = 3,
                                   .patch_outer_levels = {1, 1, 1, 1},
                                   .patch_inner_levels = {1, 1},
                                   .bounding_box = {-1, -1, -1, 1, 1, 1, 1, 1}};
    state->initial = vertex_array_create(context, 0);
    state->bound = object_retain(state->initial);
    for (int i = 0; i < MAX_VERTEX_ATTRIBS; i++)
        state->current[i] = (struct current_attribute){GL_FLOAT, .f = {0, 0, 0, 1}};
}

static void destroy(struct context *context)
{
    object_release(context->vertices->bound);
    object_release(context->vertices->initial);
    free(context->vertices);
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct vertex_state *state = context->vertices;
    switch (name) {
    case GL_VERTEX_ARRAY_BINDING:
        return answer_integer(answer, object_name(state->bound));
    case GL_PRIMITIVE_RESTART_INDEX:
    case GL_PRIMITIVE_RESTART_INDEX_NV:
        return answer_integer(answer, state->restart_index);
    case GL_PRIMITIVE_BOUNDING_BOX:
        return answer_floats(answer, state->bounding_box, 8);
    case GL_PATCH_VERTICES:
        return answer_integer(answer, state->patch_vertices);
    case GL_PATCH_DEFAULT_OUTER_LEVEL:
        return answer_floats(answer, state->patch_outer_levels, 4);
    case GL_PATCH_DEFAULT_INNER_LEVEL:
        return answer_floats(answer, state->patch_inner_levels, 2);
    default:
        return false;
    }
}

static bool query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer)
{
    bool exists = index < (GLuint)context_limit(context, GL_MAX_VERTEX_ATTRIB_BINDINGS);
    const struct vertex_binding *binding = &context->vertices->bound->bindings[exists ? index : 0];
    return vertex_binding_parameter(binding, name, answer) &&
           (exists || answer_integers(answer, NULL, 0));
}

const struct context_part vertex_part = {
    .create = create, .destroy = destroy, .query = query, .query_indexed = query_indexed};
