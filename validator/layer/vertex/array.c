// Vertex array objects and their generic attributes.
#include "formats/api/roles.h"
#include "validator/layer/names.h"
#include "validator/rules/buffer.h"
#include "validator/rules/vertex_array.h"

#include <string.h>

static struct vertex_array *bound(enum array_use use)
{
    return check_bound_vertex_array(layer_context(), use);
}

// EXT_direct_state_access creates the object of a generated name on first use.
static struct vertex_array *named(GLuint name)
{
    struct context *context = layer_context();
    if (api_is_ext_direct(layer_function()) && name_is_in_use(context, OBJECT_VERTEX_ARRAY, name))
        vertex_array_obtain(context, name);
    return check_named_vertex_array(context, name);
}

ENTRY(void, glGenVertexArrays, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_VERTEX_ARRAY, count, names);
}

ENTRY(void, glCreateVertexArrays, GLsizei count, GLuint *names)
{
    for (GLsizei i = layer_gen(OBJECT_VERTEX_ARRAY, count, names); i-- > 0;)
        vertex_array_obtain(layer_context(), names[i]);
}

ENTRY(GLboolean, glIsVertexArray, GLuint name)
{
    return layer_is(OBJECT_VERTEX_ARRAY, name);
}

ENTRY(void, glDeleteVertexArrays, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_VERTEX_ARRAY, count, names, vertex_array_delete);
}

ENTRY(void, glBindVertexArray, GLuint name)
{
    struct context *context = layer_context();
    check_bind_vertex_array(context, name);
    if (layer_accepts())
        vertex_array_bind(context, vertex_array_obtain(context, name));
}

static void enable(struct vertex_array *array, GLuint index, bool enabled)
{
    check_attribute_index(layer_context(), index);
    if (layer_accepts())
        vertex_array_enable(array, (int)index, enabled);
}

ENTRY(void, glEnableVertexAttribArray, GLuint index)
{
    enable(bound(USE_ATTRIBUTE), index, true);
}

ENTRY(void, glEnableVertexArrayAttrib, GLuint array, GLuint index)
{
    enable(named(array), index, true);
}
SYNONYM(glEnableVertexArrayAttribEXT, glEnableVertexArrayAttrib)

ENTRY(void, glDisableVertexAttribArray, GLuint index)
{
    enable(bound(USE_ATTRIBUTE), index, false);
}

ENTRY(void, glDisableVertexArrayAttrib, GLuint array, GLuint index)
{
    enable(named(array), index, false);
}
SYNONYM(glDisableVertexArrayAttribEXT, glDisableVertexArrayAttrib)

// How the shader is to see an attribute's components.
enum conversion {
    TO_FLOAT,
    NORMALIZE,
    KEEP_INTEGER,
    KEEP_DOUBLE,
};

static struct vertex_format checked_format(GLuint index, GLint size, GLenum type,
                                           enum conversion conversion)
{
    struct vertex_format format = vertex_format_of(size, type, conversion == NORMALIZE);
    format.integer = conversion == KEEP_INTEGER;
    format.doubles = conversion == KEEP_DOUBLE;
    check_attribute_index(layer_context(), index);
    check_vertex_format(layer_context(), &format, size);
    return format;
}

static void set_pointer(struct vertex_array *array, struct buffer *buffer, GLuint index, GLint size,
                        GLenum type, enum conversion conversion, GLsizei stride,
                        const void *pointer)
{
    struct context *context = layer_context();
    struct vertex_format format = checked_format(index, size, type, conversion);
    check_array_source(context, array, type, stride, buffer, pointer);
    if (layer_accepts())
        vertex_array_set_pointer(context, array, (int)index, format, stride, buffer, pointer);
}

static void set_bound_pointer(GLuint index, GLint size, GLenum type, enum conversion conversion,
                              GLsizei stride, const void *pointer)
{
    set_pointer(bound(USE_POINTER), layer_context()->buffers->bound[BUFFER_ARRAY], index, size,
                type, conversion, stride, pointer);
}

static void set_named_pointer(GLuint array, GLuint buffer, GLuint index, GLint size, GLenum type,
                              enum conversion conversion, GLsizei stride, GLintptr offset)
{
    check_vertex_buffer_layout(layer_context(), offset, 0);
    set_pointer(named(array), buffer_obtain(layer_context(), buffer), index, size, type, conversion,
                stride, (const void *)offset);
}

ENTRY(void, glVertexAttribPointer, GLuint index, GLint size, GLenum type, GLboolean normalized,
      GLsizei stride, const void *pointer)
{
    set_bound_pointer(index, size, type, normalized ? NORMALIZE : TO_FLOAT, stride, pointer);
}

ENTRY(void, glVertexArrayVertexAttribOffsetEXT, GLuint array, GLuint buffer, GLuint index,
      GLint size, GLenum type, GLboolean normalized, GLsizei stride, GLintptr offset)
{
    set_named_pointer(array, buffer, index, size, type, normalized ? NORMALIZE : TO_FLOAT, stride,
                      offset);
}

ENTRY(void, glVertexAttribIPointer, GLuint index, GLint size, GLenum type, GLsizei stride,
      const void *pointer)
{
    set_bound_pointer(index, size, type, KEEP_INTEGER, stride, pointer);
}

ENTRY(void, glVertexArrayVertexAttribIOffsetEXT, GLuint array, GLuint buffer, GLuint index,
      GLint size, GLenum type, GLsizei stride, GLintptr offset)
{
    set_named_pointer(array, buffer, index, size, type, KEEP_INTEGER, stride, offset);
}

ENTRY(void, glVertexAttribLPointer, GLuint index, GLint size, GLenum type, GLsizei stride,
      const void *pointer)
{
    set_bound_pointer(index, size, type, KEEP_DOUBLE, stride, pointer);
}

ENTRY(void, glVertexArrayVertexAttribLOffsetEXT, GLuint array, GLuint buffer, GLuint index,
      GLint size, GLenum type, GLsizei stride, GLintptr offset)
{
    set_named_pointer(array, buffer, index, size, type, KEEP_DOUBLE, stride, offset);
}

static void set_format(struct vertex_array *array, GLuint index, GLint size, GLenum type,
                       enum conversion conversion, GLuint offset)
{
    struct vertex_format format = checked_format(index, size, type, conversion);
    check_relative_offset(layer_context(), offset);
    if (!layer_accepts())
        return;
    array->attributes[index].format = format;
    array->attributes[index].relative_offset = offset;
    array->attributes[index].set_at = layer_context()->call;
}

ENTRY(void, glVertexAttribFormat, GLuint index, GLint size, GLenum type, GLboolean normalized,
      GLuint offset)
{
    set_format(bound(USE_SEPARATE_FORMAT), index, size, type, normalized ? NORMALIZE : TO_FLOAT,
               offset);
}

ENTRY(void, glVertexArrayAttribFormat, GLuint array, GLuint index, GLint size, GLenum type,
      GLboolean normalized, GLuint offset)
{
    set_format(named(array), index, size, type, normalized ? NORMALIZE : TO_FLOAT, offset);
}
SYNONYM(glVertexArrayVertexAttribFormatEXT, glVertexArrayAttribFormat)

ENTRY(void, glVertexAttribIFormat, GLuint index, GLint size, GLenum type, GLuint offset)
{
    set_format(bound(USE_SEPARATE_FORMAT), index, size, type, KEEP_INTEGER, offset);
}

ENTRY(void, glVertexArrayAttribIFormat, GLuint array, GLuint index, GLint size, GLenum type,
      GLuint offset)
{
    set_format(named(array), index, size, type, KEEP_INTEGER, offset);
}
SYNONYM(glVertexArrayVertexAttribIFormatEXT, glVertexArrayAttribIFormat)

ENTRY(void, glVertexAttribLFormat, GLuint index, GLint size, GLenum type, GLuint offset)
{
    set_format(bound(USE_SEPARATE_FORMAT), index, size, type, KEEP_DOUBLE, offset);
}

ENTRY(void, glVertexArrayAttribLFormat, GLuint array, GLuint index, GLint size, GLenum type,
      GLuint offset)
{
    set_format(named(array), index, size, type, KEEP_DOUBLE, offset);
}
SYNONYM(glVertexArrayVertexAttribLFormatEXT, glVertexArrayAttribLFormat)

static void set_binding(struct vertex_array *array, GLuint index, GLuint binding)
{
    check_attribute_index(layer_context(), index);
    check_vertex_binding_index(layer_context(), binding);
    if (layer_accepts())
        array->attributes[index].binding = (int)binding;
}

ENTRY(void, glVertexAttribBinding, GLuint index, GLuint binding)
{
    set_binding(bound(USE_SEPARATE_FORMAT), index, binding);
}

ENTRY(void, glVertexArrayAttribBinding, GLuint array, GLuint index, GLuint binding)
{
    set_binding(named(array), index, binding);
}
SYNONYM(glVertexArrayVertexAttribBindingEXT, glVertexArrayAttribBinding)

static void divide_binding(struct vertex_array *array, GLuint binding, GLuint divisor)
{
    check_vertex_binding_index(layer_context(), binding);
    if (layer_accepts())
        array->bindings[binding].divisor = divisor;
}

ENTRY(void, glVertexBindingDivisor, GLuint binding, GLuint divisor)
{
    divide_binding(bound(USE_SEPARATE_FORMAT), binding, divisor);
}

ENTRY(void, glVertexArrayBindingDivisor, GLuint array, GLuint binding, GLuint divisor)
{
    divide_binding(named(array), binding, divisor);
}
SYNONYM(glVertexArrayVertexBindingDivisorEXT, glVertexArrayBindingDivisor)

static void divide_attribute(struct vertex_array *array, GLuint index, GLuint divisor)
{
    check_attribute_index(layer_context(), index);
    if (!layer_accepts())
        return;
    array->attributes[index].binding = (int)index;
    array->bindings[index].divisor = divisor;
}

ENTRY(void, glVertexAttribDivisor, GLuint index, GLuint divisor)
{
    divide_attribute(bound(USE_ATTRIBUTE), index, divisor);
}

ENTRY(void, glVertexArrayVertexAttribDivisorEXT, GLuint array, GLuint index, GLuint divisor)
{
    divide_attribute(named(array), index, divisor);
}

static void bind_buffer(struct vertex_array *array, GLuint binding, GLuint buffer, GLintptr offset,
                        GLsizei stride)
{
    struct context *context = layer_context();
    check_vertex_binding_index(context, binding);
    check_vertex_buffer_layout(context, offset, stride);
    check_vertex_buffer_name(context, buffer);
    if (layer_accepts())
        vertex_array_bind_buffer(array, (int)binding, buffer_obtain(context, buffer), offset,
                                 stride);
}

ENTRY(void, glBindVertexBuffer, GLuint binding, GLuint buffer, GLintptr offset, GLsizei stride)
{
    bind_buffer(bound(USE_SEPARATE_FORMAT), binding, buffer, offset, stride);
}

ENTRY(void, glVertexArrayVertexBuffer, GLuint array, GLuint binding, GLuint buffer, GLintptr offset,
      GLsizei stride)
{
    bind_buffer(named(array), binding, buffer, offset, stride);
}
SYNONYM(glVertexArrayBindVertexBufferEXT, glVertexArrayVertexBuffer)

// A bad entry raises its error, and the others are bound all the same.
static void bind_buffers(struct vertex_array *array, GLuint first, GLsizei count,
                         const GLuint *names, const GLintptr *offsets, const GLsizei *strides)
{
    struct context *context = layer_context();
    if (!check_vertex_buffer_span(context, first, count) || verdict_current()->refusals)
        return;
    for (GLsizei i = 0; i < count; i++) {
        if (!names || !offsets || !strides) {
            vertex_array_bind_buffer(array, (int)first + i, NULL, 0, 4 * sizeof(float));
            continue;
        }
        bool valid = check_vertex_buffer_layout(context, offsets[i], strides[i]);
        struct buffer *buffer = names[i] ? check_named_buffer(context, names[i]) : NULL;
        if (valid && (buffer || !names[i]))
            vertex_array_bind_buffer(array, (int)first + i, buffer, offsets[i], strides[i]);
    }
}

ENTRY(void, glBindVertexBuffers, GLuint first, GLsizei count, const GLuint *names,
      const GLintptr *offsets, const GLsizei *strides)
{
    bind_buffers(bound(USE_SEPARATE_FORMAT), first, count, names, offsets, strides);
}

ENTRY(void, glVertexArrayVertexBuffers, GLuint array, GLuint first, GLsizei count,
      const GLuint *names, const GLintptr *offsets, const GLsizei *strides)
{
    bind_buffers(named(array), first, count, names, offsets, strides);
}

ENTRY(void, glVertexArrayElementBuffer, GLuint array_name, GLuint name)
{
    struct vertex_array *array = named(array_name);
    struct buffer *buffer = name ? check_named_buffer(layer_context(), name) : NULL;
    if (layer_accepts())
        OBJECT_BIND(array->elements, buffer);
}

ENTRY(void, glGetVertexArrayiv, GLuint name, GLenum parameter, GLint *value)
{
    const struct vertex_array *array = named(name);
    check_vertex_parameter(layer_context(), parameter,
                           parameter == GL_ELEMENT_ARRAY_BUFFER_BINDING);
    layer_answer_integer(array ? object_name(array->elements) : 0, value);
}

static void get_indexed(GLuint name, GLuint index, GLenum parameter, bool wide, void *value)
{
    struct context *context = layer_context();
    const struct vertex_array *array = named(name);
    if (!check_attribute_index(context, index) || !array) {
        array = context->vertices->initial;
        index = 0;
    }
    struct answer answer;
    bool known = vertex_array_parameter(array, (int)index, parameter, &answer) ||
                 vertex_binding_parameter(&array->bindings[index], parameter, &answer);
    check_vertex_parameter(context, parameter,
                           wide ? parameter == GL_VERTEX_BINDING_OFFSET : known);
    if (layer_accepts())
        layer_answer(&answer, value);
}

ENTRY(void, glGetVertexArrayIndexediv, GLuint name, GLuint index, GLenum parameter, GLint *value)
{
    get_indexed(name, index, parameter, false, value);
}

ENTRY(void, glGetVertexArrayIndexed64iv, GLuint name, GLuint index, GLenum parameter,
      GLint64 *value)
{
    get_indexed(name, index, parameter, true, value);
}

ENTRY(void, glGetVertexAttribPointerv, GLuint index, GLenum parameter, void **pointer)
{
    struct context *context = layer_context();
    check_attribute_index(context, index);
    check_vertex_parameter(context, parameter, parameter == GL_VERTEX_ATTRIB_ARRAY_POINTER);
    const struct vertex_array *array = bound(USE_ATTRIBUTE);
    if (layer_chooses())
        *pointer = (void *)array->attributes[index].pointer;
}

ENTRY(void, glPrimitiveRestartIndex, GLuint index)
{
    layer_context()->vertices->restart_index = index;
}

ENTRY(void, glPrimitiveRestartIndexNV, GLuint index)
{
    layer_context()->vertices->restart_index = index;
}

ENTRY(void, glPatchParameteri, GLenum parameter, GLint value)
{
    check_patch_parameter(layer_context(), parameter, &value);
    if (layer_accepts())
        layer_context()->vertices->patch_vertices = value;
}

ENTRY(void, glPatchParameterfv, GLenum parameter, const GLfloat *values)
{
    struct vertex_state *state = layer_context()->vertices;
    check_patch_parameter(layer_context(), parameter, NULL);
    if (!layer_accepts() || !values)
        return;
    if (parameter == GL_PATCH_DEFAULT_OUTER_LEVEL)
        memcpy(state->patch_outer_levels, values, sizeof state->patch_outer_levels);
    else
        memcpy(state->patch_inner_levels, values, sizeof state->patch_inner_levels);
}
