// Primitives in immediate mode, and the legacy vertex arrays.
#include "reference/commands/immediate.h"
#include "reference/legacy/capability.h"
#include "reference/legacy/immediate.h"
#include "reference/legacy/selection.h"
#include "validator/layer/family.h"
#include "validator/layer/legacy/arrays.h"
#include "validator/rules/draw.h"
#include "validator/rules/legacy.h"
#include "validator/rules/render.h"

static void draw_rectangle(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    float corners[2][2] = {{0}};
    family_values(call, 0, 2, false, corners[0]);
    family_values(call, api_functions[call->function].param_count / 2, 2, false, corners[1]);
    check_draw_state(context, GL_POLYGON);
    if (!layer_accepts())
        return;
    legacy_begin(context, GL_POLYGON);
    for (int i = 0; i < 4; i++)
        legacy_emit_vertex(context,
                           (float[]){corners[i == 1 || i == 2][0], corners[i / 2][1], 0, 1});
    legacy_end(context);
}
FAMILY(draw_rectangle, NULL, glRectd, glRectdv, glRectf, glRectfv, glRecti, glRectiv, glRects,
       glRectsv)

ENTRY(void, glBegin, GLenum mode)
{
    check_draw_state(layer_context(), mode);
    if (layer_accepts())
        legacy_begin(layer_context(), mode);
}

// A driver may tell of an error among the vertices only now, so its word is not asked.
ENTRY(void, glEnd, void)
{
    struct context *context = layer_context();
    check_end(context);
    if (context->inside_begin_end)
        legacy_end(context);
}

static void restart_primitive(struct context *context)
{
    legacy_end(context);
    legacy_begin(context, context->legacy->immediate->mode);
}

ENTRY(void, glArrayElement, GLint index)
{
    struct context *context = layer_context();
    GLuint restart;
    if (context->inside_begin_end && vertex_restart_index(context, GL_UNSIGNED_INT, &restart) &&
        restart == (GLuint)index)
        restart_primitive(context);
    else if (index >= 0)
        legacy_array_element(context, index, legacy_set_attribute);
}

ENTRY(void, glPrimitiveRestartNV, void)
{
    struct context *context = layer_context();
    check_end(context);
    if (context->inside_begin_end)
        restart_primitive(context);
}

static void set_pointer(struct vertex_array *array, struct buffer *buffer, GLenum which, GLint size,
                        GLenum type, GLsizei stride, const void *pointer)
{
    struct context *context = layer_context();
    int slot = legacy_array_slot(context, which);
    bool normalized =
        slot == ATTRIBUTE_NORMAL || slot == ATTRIBUTE_COLOR || slot == ATTRIBUTE_SECONDARY_COLOR;
    check_array_pointer(context, array, buffer, slot, size, type, stride, pointer);
    if (layer_accepts())
        vertex_array_set_pointer(context, array, slot,
                                 vertex_format_of(size, type, normalized && type != GL_FIXED),
                                 stride, buffer, pointer);
}

void legacy_point_array(const struct api_call *call, int first,
                        const struct pointer_function *function, struct vertex_array *array,
                        struct buffer *buffer)
{
    const union api_value *next = call->args + first;
    GLint size = function->size ? function->size : (GLint)(next++)->i;
    GLenum type = function->type ? function->type : (GLenum)(next++)->u;
    set_pointer(array, buffer, function->array, size, type, (GLsizei)next->i,
                call->args[api_functions[call->function].param_count - 1].p);
}

static void call_pointer(struct api_call *call, const void *data)
{
    const struct context *context = layer_context();
    legacy_point_array(call, 0, data, context->vertices->bound,
                       buffer_bound(context, GL_ARRAY_BUFFER));
}
FAMILY(call_pointer, WITH(pointer_function, GL_POINT_SIZE_ARRAY_OES, .size = 1),
       glPointSizePointerOES)
FAMILY(call_pointer, WITH(pointer_function, GL_VERTEX_ARRAY), glVertexPointer, glVertexPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_NORMAL_ARRAY, .size = 3), glNormalPointer,
       glNormalPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_COLOR_ARRAY), glColorPointer, glColorPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_SECONDARY_COLOR_ARRAY), glSecondaryColorPointer,
       glSecondaryColorPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_FOG_COORD_ARRAY, .size = 1), glFogCoordPointer,
       glFogCoordPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_TEXTURE_COORD_ARRAY), glTexCoordPointer,
       glTexCoordPointerEXT)
FAMILY(call_pointer, WITH(pointer_function, GL_INDEX_ARRAY, .size = 1), glIndexPointer,
       glIndexPointerEXT)
FAMILY(call_pointer,
       WITH(pointer_function, GL_EDGE_FLAG_ARRAY, .size = 1, .type = GL_UNSIGNED_BYTE),
       glEdgeFlagPointer, glEdgeFlagPointerEXT)

static void set_client_state(GLenum array, bool enabled)
{
    struct context *context = layer_context();
    bool exists = legacy_array_slot(context, array) >= 0 || array == GL_PRIMITIVE_RESTART_NV;
    if (!exists || !context_has_enum(context, array))
        check_legacy_range(context, "array", array, GL_NONE, 0);
    else
        legacy_set_capability(context, array, enabled);
}

ENTRY(void, glEnableClientState, GLenum array)
{
    set_client_state(array, true);
}

ENTRY(void, glDisableClientState, GLenum array)
{
    set_client_state(array, false);
}

ENTRY(void, glClientActiveTexture, GLenum texture)
{
    struct context *context = layer_context();
    check_legacy_range(context, "texture", texture, GL_TEXTURE0, legacy_coordinate_sets(context));
    if (layer_accepts())
        context->legacy->client_unit = (int)(texture - GL_TEXTURE0);
}

ENTRY(void, glInterleavedArrays, GLenum format, GLsizei stride, const void *pointer)
{
    enum {
        BYTE_COLOR = 1
    }; // four bytes, in the room of one float
    static const GLenum arrays[] = {GL_TEXTURE_COORD_ARRAY, GL_COLOR_ARRAY, GL_NORMAL_ARRAY,
                                    GL_VERTEX_ARRAY};
    static const uint8_t floats[][4] = {{0, 0, 0, 2},          {0, 0, 0, 3}, {0, BYTE_COLOR, 0, 2},
                                        {0, BYTE_COLOR, 0, 3}, {0, 3, 0, 3}, {0, 0, 3, 3},
                                        {0, 4, 3, 3},          {2, 0, 0, 3}, {4, 0, 0, 4},
                                        {2, BYTE_COLOR, 0, 3}, {2, 3, 0, 3}, {2, 0, 3, 3},
                                        {2, 4, 3, 3},          {4, 4, 3, 4}};
    struct context *context = layer_context();
    check_legacy_range(context, "format", format, GL_V2F, COUNT_OF(floats));
    check_legacy_size(context, "stride", stride);
    if (!layer_accepts())
        return;
    const uint8_t *counts = floats[format - GL_V2F];
    if (stride == 0)
        stride = (GLsizei)sizeof(float) * (counts[0] + counts[1] + counts[2] + counts[3]);
    const GLenum others[] = {GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY, GL_SECONDARY_COLOR_ARRAY,
                             GL_FOG_COORD_ARRAY};
    uintptr_t next = (uintptr_t)pointer;
    for (size_t i = 0; i < COUNT_OF(arrays); next += sizeof(float) * counts[i++]) {
        legacy_set_capability(context, others[i], false);
        legacy_set_capability(context, arrays[i], counts[i]);
        bool bytes = counts[i] == BYTE_COLOR;
        if (counts[i])
            set_pointer(context->vertices->bound, buffer_bound(context, GL_ARRAY_BUFFER), arrays[i],
                        bytes ? 4 : counts[i], bytes ? GL_UNSIGNED_BYTE : GL_FLOAT, stride,
                        (const void *)next);
    }
}

// Locking is a hint.
ENTRY(void, glLockArraysEXT, GLint first, GLsizei count)
{
    check_legacy_size(layer_context(), "first", first);
    check_legacy_size(layer_context(), "count less 1", (int64_t)count - 1);
    check_array_lock(layer_context(), true);
    if (!layer_accepts())
        return;
    layer_context()->legacy->locked_first = first;
    layer_context()->legacy->locked_count = count;
}

ENTRY(void, glUnlockArraysEXT, void)
{
    check_array_lock(layer_context(), false);
    layer_context()->legacy->locked_first = layer_context()->legacy->locked_count = 0;
}

int legacy_pointer_slot(const struct context *context, GLenum name)
{
    static const GLenum arrays[][2] = {{GL_VERTEX_ARRAY_POINTER, GL_VERTEX_ARRAY},
                                       {GL_NORMAL_ARRAY_POINTER, GL_NORMAL_ARRAY},
                                       {GL_COLOR_ARRAY_POINTER, GL_COLOR_ARRAY},
                                       {GL_SECONDARY_COLOR_ARRAY_POINTER, GL_SECONDARY_COLOR_ARRAY},
                                       {GL_FOG_COORD_ARRAY_POINTER, GL_FOG_COORD_ARRAY},
                                       {GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY},
                                       {GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_OES},
                                       {GL_INDEX_ARRAY_POINTER, GL_INDEX_ARRAY},
                                       {GL_EDGE_FLAG_ARRAY_POINTER, GL_EDGE_FLAG_ARRAY}};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        if (arrays[i][0] == name && context_has_enum(context, name))
            return legacy_array_slot(context, arrays[i][1]);
    return -1;
}

ENTRY(void, glGetPointerv, GLenum name, void **result)
{
    struct context *context = layer_context();
    const struct selection *selection = context->legacy->selection;
    const void *pointer =
        name == GL_SELECTION_BUFFER_POINTER ? selection->hits.words : selection->feedback.words;
    int slot = legacy_pointer_slot(context, name);
    bool known =
        slot >= 0 || name == GL_SELECTION_BUFFER_POINTER || name == GL_FEEDBACK_BUFFER_POINTER;
    if (slot >= 0)
        pointer = context->vertices->bound->attributes[slot].pointer;
    struct answer answer;
    if ((name == GL_DEBUG_CALLBACK_FUNCTION || name == GL_DEBUG_CALLBACK_USER_PARAM) &&
        context_query(context, name, &answer))
        pointer = (const void *)(intptr_t)answer.integers[0];
    else if (!context_has_fixed_function(context))
        check_known(context, "pname", name, false);
    else if (!known || !context_has_enum(context, name))
        check_legacy_range(context, "pname", name, GL_NONE, 0);
    if (layer_accepts() && result)
        *result = (void *)pointer;
}
