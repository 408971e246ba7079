#include "validator/rules/vertex_array.h"

#include "formats/base/integers.h"
#include "validator/rules/names.h"

#define FORMAT_PAGES "glVertexAttribPointer glVertexAttribFormat"
#define BUFFER_PAGES "glBindVertexBuffer glBindVertexBuffers"
#define EDITING_PAGES                                                                  \
    BUFFER_PAGES " glVertexAttribFormat glVertexAttribBinding glVertexBindingDivisor " \
                 "glEnableVertexAttribArray"

RULE(none_bound, "vertex-array/none-bound", IN_GL | IN_ES3, INVALID_OPERATION,
     EDITING_PAGES " glVertexAttribPointer",
     "no vertex array object is bound, in a core profile or for ES's separate formats and bindings",
     "make one with glGenVertexArrays and bind it; one is enough for a whole program");
RULE(none_to_toggle, "vertex-array/none-bound-for-attribute", IN_GL,
     INVALID_OPERATION | OR_NO_ERROR,
     "glEnableVertexAttribArray glGetVertexAttrib glGetVertexAttribPointerv",
     "an attribute is enabled, disabled, divided or queried with no vertex array object bound, in "
     "a core profile",
     "bind a vertex array object first",
     .note = "GL 3.x gives no error for these commands, and later specifications do");
RULE(name_unknown, "vertex-array/name-unknown", IN_GL, INVALID_OPERATION,
     EDITING_PAGES " glVertexArrayElementBuffer glGetVertexArrayiv glGetVertexArrayIndexed",
     "vaobj is not the name of an existing vertex array",
     "use glCreateVertexArrays: a name from glGenVertexArrays has no object until it is bound");
RULE(name_not_generated, "vertex-array/name-not-generated", IN_ALL, INVALID_OPERATION,
     "glBindVertexArray", "the name is not from glGenVertexArrays, or was deleted",
     "generate it in this context: vertex arrays are not shared");
RULE(index_too_large, "vertex-attrib/index-too-large", IN_ALL, INVALID_VALUE,
     FORMAT_PAGES " glVertexAttrib glEnableVertexAttribArray glDisableVertexAttribArray "
                  "glVertexAttribDivisor glVertexAttribBinding glGetVertexAttrib "
                  "glGetVertexAttribPointerv glGetVertexArrayIndexed glBindAttribLocation",
     "index is not below GL_MAX_VERTEX_ATTRIBS",
     "check for -1 from glGetAttribLocation: the compiler drops attributes that are not used");
RULE(binding_too_large, "vertex-buffer/index-too-large", IN_ALL, INVALID_VALUE,
     "glBindVertexBuffer glVertexAttribBinding glVertexBindingDivisor",
     "bindingindex is not below GL_MAX_VERTEX_ATTRIB_BINDINGS", "use a lower binding point");
RULE(span_too_large, "vertex-buffer/span-too-large", IN_GL, INVALID_OPERATION,
     "glBindVertexBuffers", "first + count exceeds GL_MAX_VERTEX_ATTRIB_BINDINGS",
     "bind fewer buffers");
RULE(buffer_not_generated, "vertex-buffer/name-not-generated", IN_ALL, INVALID_OPERATION,
     "glBindVertexBuffer", "buffer is not from glGenBuffers, or was deleted",
     "take names from glGenBuffers",
     .note = "the man page gives GL_INVALID_VALUE, and the specification GL_INVALID_OPERATION");
RULE(offset_negative, "vertex-buffer/offset-negative", IN_ALL, INVALID_VALUE, BUFFER_PAGES,
     "offset is negative", "give the offset in bytes from the start of the buffer");
RULE(stride_invalid, "vertex-attrib/stride-invalid", IN_ALL, INVALID_VALUE,
     "glVertexAttribPointer " BUFFER_PAGES,
     "stride is negative, or above GL_MAX_VERTEX_ATTRIB_STRIDE (255 in WebGL)",
     "give the bytes from one vertex to the next");
RULE(size_invalid, "vertex-attrib/size-invalid", IN_ALL, INVALID_VALUE, FORMAT_PAGES,
     "size is not 1 to 4, or GL_BGRA where that is accepted",
     "give the number of components, not of bytes; a matrix takes an attribute for each column");
RULE(type_invalid, "vertex-attrib/type-invalid", IN_ALL, INVALID_ENUM,
     FORMAT_PAGES " glVertexAttrib", "type is not one that the command accepts in this context",
     "give the type of one component, such as GL_FLOAT");
RULE(size_mismatch, "vertex-attrib/size-type-mismatch", IN_ALL, INVALID_OPERATION, FORMAT_PAGES,
     "a packed type has the wrong size, or GL_BGRA has another type or is not normalised",
     "use size 4 with the 2_10_10_10 types, 3 with 10F_11F_11F, and GL_BGRA with normalised "
     "GL_UNSIGNED_BYTE");
RULE(relative_offset_too_large, "vertex-attrib/relative-offset-too-large", IN_ALL, INVALID_VALUE,
     "glVertexAttribFormat", "relativeoffset exceeds GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET",
     "move the rest into the buffer binding's offset");
RULE(no_buffer, "vertex-attrib/no-array-buffer", IN_ALL, INVALID_OPERATION, "glVertexAttribPointer",
     "pointer is not NULL and no array buffer is bound, in a vertex array object, a core profile "
     "or WebGL",
     "bind the vertices' buffer to GL_ARRAY_BUFFER first");
RULE(client_array_in_object, "vertex-attrib/client-array-in-object", IN_GL | IN_ES2,
     INVALID_OPERATION | OR_NO_ERROR, "glVertexAttribPointer",
     "a vertex array object is given client memory, in a compatibility profile or ES 2",
     "bind the vertices' buffer to GL_ARRAY_BUFFER first, or use vertex array 0",
     .note = "ARB_vertex_array_object forbids it, and APPLE_vertex_array_object allows it");
RULE(misaligned, "vertex-attrib/misaligned", IN_WEBGL, INVALID_OPERATION, "glVertexAttribPointer",
     "offset or stride is not a multiple of the type's size", "pad the vertex structure");
RULE(parameter_invalid, "vertex-attrib/parameter-invalid", IN_ALL, INVALID_ENUM,
     "glGetVertexAttrib glGetVertexAttribPointerv glGetVertexArrayiv glGetVertexArrayIndexed",
     "pname is not one that this query has", "use a name from the command's man page");
RULE(zero_has_no_value, "vertex-attrib/zero-has-no-current-value", IN_GL, INVALID_OPERATION,
     "glGetVertexAttrib", "the current value of attribute 0 is queried in a compatibility profile",
     "attribute 0 is the position there, which is not kept");
RULE(patch_parameter_invalid, "patch/parameter-invalid", IN_GL | IN_ES3, INVALID_ENUM,
     "glPatchParameter", "pname is not one that the command sets",
     "set GL_PATCH_VERTICES with glPatchParameteri, and the levels with glPatchParameterfv");
RULE(patch_size_invalid, "patch/size-invalid", IN_GL | IN_ES3, INVALID_VALUE, "glPatchParameter",
     "the number of vertices is not from 1 to GL_MAX_PATCH_VERTICES", "use a smaller patch");

struct vertex_array *check_bound_vertex_array(const struct context *context, enum array_use use)
{
    struct vertex_array *array = context->vertices->bound;
    if (!array->object.name &&
        (context->features.core || (context->features.es && use == USE_SEPARATE_FORMAT)))
        violate(context, use == USE_ATTRIBUTE ? &none_to_toggle : &none_bound,
                "vertex array 0 is bound");
    return array;
}

struct vertex_array *check_named_vertex_array(const struct context *context, GLuint name)
{
    if (!name && context_is_compatibility(context))
        return context->vertices->initial;
    return check_object_exists(context, OBJECT_VERTEX_ARRAY, name, &name_unknown);
}

void check_bind_vertex_array(const struct context *context, GLuint name)
{
    if (name)
        check_name_generated(context, OBJECT_VERTEX_ARRAY, name, &name_not_generated);
}

bool check_attribute_index(const struct context *context, GLuint index)
{
    int count = context_limit(context, GL_MAX_VERTEX_ATTRIBS);
    return !VIOLATED_IF(index >= (GLuint)count, index_too_large,
                        "index is %d, and there are %d attributes", (GLint)index, count);
}

bool check_vertex_binding_index(const struct context *context, GLuint index)
{
    int count = context_limit(context, GL_MAX_VERTEX_ATTRIB_BINDINGS);
    return !VIOLATED_IF(index >= (GLuint)count, binding_too_large,
                        "the index is %u, and there are %d binding points", index, count);
}

static bool has_packed_floats(const struct context *context)
{
    return context_has_version(context, SINCE_GL(4, 4), NO_ES) ||
           HAS(context, ARB_vertex_type_10f_11f_11f_rev);
}

static bool accepts_type(const struct context *context, const struct vertex_format *format)
{
    if (format->doubles)
        return format->type == GL_DOUBLE;
    if (format->type >= GL_BYTE && format->type <= GL_UNSIGNED_SHORT)
        return true;
    if (format->type == GL_INT || format->type == GL_UNSIGNED_INT)
        return context_has_version(context, ANY_GL, SINCE_ES(3, 0));
    if (format->integer)
        return false;
    switch (format->type) {
    case GL_FLOAT:
        return true;
    case GL_DOUBLE:
        return !context->features.es;
    case GL_HALF_FLOAT:
        return context_has_version(context, SINCE_GL(3, 0), SINCE_ES(3, 0)) ||
               HAS(context, ARB_half_float_vertex);
    case GL_HALF_FLOAT_OES:
        return HAS(context, OES_vertex_half_float) && !context->features.webgl;
    case GL_FIXED:
        return context_has_enum(context, GL_FIXED) && !context->features.webgl;
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
        return context_has_enum(context, GL_INT_2_10_10_10_REV);
    default:
        return format->type == GL_UNSIGNED_INT_10F_11F_11F_REV && has_packed_floats(context);
    }
}

void check_vertex_format(const struct context *context, const struct vertex_format *format,
                         GLint size)
{
    bool bgra = format->bgra && !format->integer && !format->doubles &&
                (context_has_version(context, SINCE_GL(3, 2), NO_ES) ||
                 HAS(context, ARB_vertex_array_bgra) || HAS(context, EXT_vertex_array_bgra));
    VIOLATE_IF(!accepts_type(context, format), type_invalid, "type is %s",
               api_enum_name(format->type));
    VIOLATE_IF(!bgra && (size < 1 || size > 4), size_invalid, "size is %d", size);
    bool floats = format->type == GL_UNSIGNED_INT_10F_11F_11F_REV;
    bool packed = vertex_type_is_packed(format->type);
    VIOLATE_IF((packed && format->components != (floats ? 3 : 4)) ||
                   (bgra && (!format->normalized || (!packed && format->type != GL_UNSIGNED_BYTE))),
               size_mismatch, "size is %d, type %s and normalized %d", size,
               api_enum_name(format->type), format->normalized);
}

void check_relative_offset(const struct context *context, GLuint offset)
{
    int largest = context_limit(context, GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET);
    VIOLATE_IF(offset > (GLuint)largest, relative_offset_too_large,
               "relativeoffset %u is above the largest, %d", offset, largest);
}

static bool check_stride(const struct context *context, GLsizei stride)
{
    int largest = context->features.webgl ? 255
                  : context_has_version(context, SINCE_GL(4, 4), SINCE_ES(3, 1))
                      ? context_limit(context, GL_MAX_VERTEX_ATTRIB_STRIDE)
                      : INT32_MAX;
    return !VIOLATED_IF(stride < 0 || stride > largest, stride_invalid, "stride is %d", stride);
}

void check_array_source(const struct context *context, const struct vertex_array *array,
                        GLenum type, GLsizei stride, const struct buffer *buffer,
                        const void *pointer)
{
    check_stride(context, stride);
    bool object = object_name(array);
    if (!buffer && pointer && (object || context->features.core || context->features.webgl)) {
        bool firm =
            context->features.webgl || context_has_version(context, SINCE_GL(3, 0), SINCE_ES(3, 0));
        violate(context, firm ? &no_buffer : &client_array_in_object,
                "pointer is %p, and GL_ARRAY_BUFFER is 0", pointer);
    }
    VIOLATE_IF(context->features.webgl && buffer && (intptr_t)pointer < 0, offset_negative,
               "offset is %td", (intptr_t)pointer);
    int size = context->features.webgl ? vertex_type_size(type) : 0;
    VIOLATE_IF(size && (stride % size || (intptr_t)pointer % size), misaligned,
               "offset is %td and stride %d, and %s has %d bytes", (intptr_t)pointer, stride,
               api_enum_name(type), size);
}

bool check_vertex_buffer_layout(const struct context *context, GLintptr offset, GLsizei stride)
{
    bool negative = VIOLATED_IF(offset < 0, offset_negative, "offset is %td", offset);
    return check_stride(context, stride) && !negative;
}

bool check_vertex_buffer_span(const struct context *context, GLuint first, GLsizei count)
{
    int points = context_limit(context, GL_MAX_VERTEX_ATTRIB_BINDINGS);
    return check_count(context, count) &&
           !VIOLATED_IF((int64_t)first + count > points, span_too_large,
                        "first is %u and count %d, and there are %d binding points", first, count,
                        points);
}

void check_vertex_buffer_name(const struct context *context, GLuint name)
{
    if (name && !context_is_compatibility(context))
        check_name_generated(context, OBJECT_BUFFER, name, &buffer_not_generated);
}

void check_packed_attribute_type(const struct context *context, GLenum type, int size)
{
    bool floats = type == GL_UNSIGNED_INT_10F_11F_11F_REV;
    VIOLATE_IF(!vertex_type_is_packed(type) ||
                   (floats && (size == 4 || !has_packed_floats(context))),
               type_invalid, "type is %s", api_enum_name(type));
}

void check_vertex_parameter(const struct context *context, GLenum name, bool known)
{
    VIOLATE_IF(!known || !context_has_enum(context, name), parameter_invalid, "pname is %s",
               api_enum_name(name));
}

void check_current_attribute_query(const struct context *context, GLuint index)
{
    VIOLATE_IF(!index && context_is_compatibility(context) && !context->features.forward_compatible,
               zero_has_no_value, "index is 0");
}

void check_patch_parameter(const struct context *context, GLenum name, const GLint *vertices)
{
    bool levels = name == GL_PATCH_DEFAULT_OUTER_LEVEL || name == GL_PATCH_DEFAULT_INNER_LEVEL;
    VIOLATE_IF(vertices ? name != GL_PATCH_VERTICES : !levels, patch_parameter_invalid,
               "pname is %s", api_enum_name(name));
    int most = max_int(context_limit(context, GL_MAX_PATCH_VERTICES), 32);
    VIOLATE_IF(vertices && (*vertices < 1 || *vertices > most), patch_size_invalid,
               "the patch has %d vertices, of at most %d", *vertices, most);
}
