// The parts of EXT_direct_state_access that have no counterpart in GL 4.5: the state of texture
// units, and the legacy vertex arrays. Each selects what it names, and puts the selection back.
#include "validator/layer/legacy/direct_state.h"

#include "reference/legacy/capability.h"
#include "reference/legacy/state.h"
#include "reference/state/render.h"
#include "reference/state/texture.h"
#include "validator/layer/family.h"
#include "validator/layer/legacy/arrays.h"
#include "validator/rules/legacy.h"
#include "validator/rules/vertex_array.h"

static bool is_of_coordinate_array(GLenum name)
{
    return name == GL_TEXTURE_COORD_ARRAY || name == GL_TEXTURE_COORD_ARRAY_SIZE ||
           name == GL_TEXTURE_COORD_ARRAY_TYPE || name == GL_TEXTURE_COORD_ARRAY_STRIDE ||
           name == GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING || name == GL_TEXTURE_COORD_ARRAY_POINTER;
}

static bool is_of_texture_unit(GLenum name)
{
    static const GLenum names[] = {GL_CURRENT_MATRIX_ARB,
                                   GL_CURRENT_MATRIX_STACK_DEPTH_ARB,
                                   GL_CURRENT_RASTER_TEXTURE_COORDS,
                                   GL_CURRENT_TEXTURE_COORDS,
                                   GL_TEXTURE_BUFFER_DATA_STORE_BINDING,
                                   GL_TEXTURE_BUFFER_FORMAT_ARB,
                                   GL_TEXTURE_MATRIX,
                                   GL_TEXTURE_STACK_DEPTH,
                                   GL_TRANSPOSE_CURRENT_MATRIX_ARB,
                                   GL_TRANSPOSE_TEXTURE_MATRIX};
    bool found = legacy_capability_is_per_unit(name);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        found |= names[i] == name;
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        found |= texture_targets[target].binding == name;
    return found;
}

static struct unit_selection selection_of(const struct context *context)
{
    return (struct unit_selection){context->textures->active_unit, context->legacy->client_unit};
}

static void select_coordinates(struct context *context, GLuint set)
{
    if (check_direct_coordinates(context, set))
        context->legacy->client_unit = (int)set;
}

struct unit_selection direct_unit_select(struct context *context, GLenum name, int64_t *index)
{
    struct unit_selection before = selection_of(context);
    if (*index < 0 || !HAS(context, EXT_direct_state_access))
        return before;
    if (is_of_coordinate_array(name))
        select_coordinates(context, (GLuint)*index);
    else if (!is_of_texture_unit(name))
        return before;
    else if (check_direct_unit(context, (GLuint)*index))
        context->textures->active_unit = (int)*index;
    *index = -1;
    return before;
}

void direct_unit_restore(struct context *context, struct unit_selection selection)
{
    context->textures->active_unit = selection.active;
    context->legacy->client_unit = selection.client;
}

// NULL after an error.
static struct vertex_array *named_array(struct context *context, GLuint name)
{
    if (name_is_in_use(context, OBJECT_VERTEX_ARRAY, name))
        vertex_array_obtain(context, name);
    return check_named_vertex_array(context, name);
}

static void point_named_array(const struct api_call *call, int first,
                              const struct pointer_function *function)
{
    struct context *context = layer_context();
    struct vertex_array *array = named_array(context, (GLuint)call->args[0].u);
    check_vertex_buffer_layout(context, call->args[api_functions[call->function].param_count - 1].i,
                               0);
    if (array)
        legacy_point_array(call, first, function, array,
                           buffer_obtain(context, (GLuint)call->args[1].u));
}

static void set_offset(struct api_call *call, const void *data)
{
    point_named_array(call, 2, data);
}
FAMILY(set_offset, WITH(pointer_function, GL_VERTEX_ARRAY), glVertexArrayVertexOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_NORMAL_ARRAY, .size = 3), glVertexArrayNormalOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_COLOR_ARRAY), glVertexArrayColorOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_SECONDARY_COLOR_ARRAY),
       glVertexArraySecondaryColorOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_FOG_COORD_ARRAY, .size = 1),
       glVertexArrayFogCoordOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_TEXTURE_COORD_ARRAY), glVertexArrayTexCoordOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_INDEX_ARRAY, .size = 1), glVertexArrayIndexOffsetEXT)
FAMILY(set_offset, WITH(pointer_function, GL_EDGE_FLAG_ARRAY, .size = 1, .type = GL_UNSIGNED_BYTE),
       glVertexArrayEdgeFlagOffsetEXT)

static void set_unit_offset(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    struct unit_selection before = selection_of(context);
    select_coordinates(context, (GLenum)call->args[2].u - GL_TEXTURE0);
    point_named_array(call, 3, data);
    direct_unit_restore(context, before);
}
FAMILY(set_unit_offset, WITH(pointer_function, GL_TEXTURE_COORD_ARRAY),
       glVertexArrayMultiTexCoordOffsetEXT)

static void set_unit_pointer(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    struct unit_selection before = selection_of(context);
    select_coordinates(context, (GLenum)call->args[0].u - GL_TEXTURE0);
    legacy_point_array(call, 1, data, context->vertices->bound,
                       buffer_bound(context, GL_ARRAY_BUFFER));
    direct_unit_restore(context, before);
}
FAMILY(set_unit_pointer, WITH(pointer_function, GL_TEXTURE_COORD_ARRAY), glMultiTexCoordPointerEXT)

struct array_switch {
    bool enabled;
};

static void switch_unit_array(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    GLuint set = (GLuint)call->args[1].u;
    check_legacy_range(context, "array", (GLenum)call->args[0].u, GL_TEXTURE_COORD_ARRAY, 1);
    check_direct_coordinates(context, set);
    if (layer_accepts())
        vertex_array_enable(context->vertices->bound, ATTRIBUTE_TEX_COORD + (int)set,
                            ((const struct array_switch *)data)->enabled);
}
FAMILY(switch_unit_array, WITH(array_switch, .enabled = true), glEnableClientStateIndexedEXT,
       glEnableClientStateiEXT)
FAMILY(switch_unit_array, WITH(array_switch, .enabled = false), glDisableClientStateIndexedEXT,
       glDisableClientStateiEXT)

static void switch_named_array(struct api_call *call, const void *data)
{
    struct context *context = layer_context();
    struct vertex_array *array = named_array(context, (GLuint)call->args[0].u);
    GLenum which = (GLenum)call->args[1].u;
    int slot = which - GL_TEXTURE0 < (GLenum)legacy_coordinate_sets(context)
                   ? ATTRIBUTE_TEX_COORD + (int)(which - GL_TEXTURE0)
                   : legacy_array_slot(context, which);
    if (slot < 0)
        check_legacy_range(context, "array", which, GL_NONE, 0);
    else if (layer_accepts())
        vertex_array_enable(array, slot, ((const struct array_switch *)data)->enabled);
}
FAMILY(switch_named_array, WITH(array_switch, .enabled = true), glEnableVertexArrayEXT)
FAMILY(switch_named_array, WITH(array_switch, .enabled = false), glDisableVertexArrayEXT)

static bool answer_array(struct context *context, struct vertex_array *array, GLenum name,
                         struct answer *answer)
{
    struct vertex_array *bound = context->vertices->bound;
    context->vertices->bound = array;
    int slot = legacy_array_slot(context, name);
    bool known = slot >= 0 ? answer_integer(answer, array->enabled >> slot & 1)
                 : name == GL_ELEMENT_ARRAY_BUFFER_BINDING || name == GL_CLIENT_ACTIVE_TEXTURE
                     ? context_query(context, name, answer)
                     : legacy_query_array(context, name, answer);
    context->vertices->bound = bound;
    return known;
}

ENTRY(void, glGetVertexArrayIntegervEXT, GLuint name, GLenum parameter, GLint *value)
{
    struct context *context = layer_context();
    struct vertex_array *array = named_array(context, name);
    int slot = legacy_pointer_slot(context, parameter);
    struct answer answer;
    if (array && slot >= 0)
        answer_chosen(&answer, (GLint)(intptr_t)array->attributes[slot].pointer);
    else if (array && !answer_array(context, array, parameter, &answer))
        check_legacy_range(context, "pname", parameter, GL_NONE, 0);
    if (layer_accepts())
        layer_answer(&answer, value);
}

ENTRY(void, glGetVertexArrayIntegeri_vEXT, GLuint name, GLuint index, GLenum parameter,
      GLint *value)
{
    struct context *context = layer_context();
    if (is_of_coordinate_array(parameter)) {
        struct unit_selection before = selection_of(context);
        select_coordinates(context, index);
        entry_glGetVertexArrayIntegervEXT(name, parameter, value);
        direct_unit_restore(context, before);
        return;
    }
    const struct vertex_array *array = named_array(context, name);
    struct answer answer;
    check_attribute_index(context, index);
    if (layer_accepts() && !vertex_array_parameter(array, (int)index, parameter, &answer))
        check_legacy_range(context, "pname", parameter, GL_NONE, 0);
    if (layer_accepts())
        layer_answer(&answer, value);
}

static void give_pointer(const struct vertex_array *array, int slot, void **result)
{
    if (layer_accepts() && result)
        *result = (void *)array->attributes[slot].pointer;
}

ENTRY(void, glGetVertexArrayPointervEXT, GLuint name, GLenum parameter, void **result)
{
    struct context *context = layer_context();
    int slot = legacy_pointer_slot(context, parameter);
    if (slot < 0)
        check_legacy_range(context, "pname", parameter, GL_NONE, 0);
    give_pointer(named_array(context, name), slot, result);
}

ENTRY(void, glGetPointerIndexedvEXT, GLenum parameter, GLuint index, void **result)
{
    struct context *context = layer_context();
    check_legacy_range(context, "pname", parameter, GL_TEXTURE_COORD_ARRAY_POINTER, 1);
    if (check_direct_coordinates(context, index))
        give_pointer(context->vertices->bound, ATTRIBUTE_TEX_COORD + (int)index, result);
}
SYNONYM(glGetPointeri_vEXT, glGetPointerIndexedvEXT)

ENTRY(void, glGetVertexArrayPointeri_vEXT, GLuint name, GLuint index, GLenum parameter,
      void **result)
{
    struct context *context = layer_context();
    const struct vertex_array *array = named_array(context, name);
    if (parameter == GL_VERTEX_ATTRIB_ARRAY_POINTER) {
        check_attribute_index(context, index);
        give_pointer(array, (int)index, result);
        return;
    }
    check_legacy_range(context, "pname", parameter, GL_TEXTURE_COORD_ARRAY_POINTER, 1);
    if (check_direct_coordinates(context, index))
        give_pointer(array, ATTRIBUTE_TEX_COORD + (int)index, result);
}

ENTRY(void, glClientAttribDefaultEXT, GLbitfield mask)
{
    struct context *context = layer_context();
    struct buffer **bound = context->buffers->bound;
    if (mask & GL_CLIENT_PIXEL_STORE_BIT) {
        context->pack = context->unpack = (struct pixel_store){.alignment = 4};
        OBJECT_BIND(bound[BUFFER_PIXEL_PACK], NULL);
        OBJECT_BIND(bound[BUFFER_PIXEL_UNPACK], NULL);
    }
    if (!(mask & GL_CLIENT_VERTEX_ARRAY_BIT))
        return;
    struct vertex_array *fresh = vertex_array_create(context, 0);
    vertex_array_assign(context->vertices->bound, fresh);
    object_release(fresh);
    OBJECT_BIND(bound[BUFFER_ARRAY], NULL);
    context->legacy->client_unit = 0;
    context->vertices->restart_index = 0;
    context->render->enabled[CAP_PRIMITIVE_RESTART] = 0;
}

ENTRY(void, glPushClientAttribDefaultEXT, GLbitfield mask)
{
    layer_call_nested(&(struct api_call){API_glPushClientAttrib, &(union api_value){mask}});
    if (layer_accepts())
        entry_glClientAttribDefaultEXT(mask);
}
