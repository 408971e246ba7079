// The fixed-function state's answers to glGet.
#include "reference/legacy/attribute_stack.h"
#include "reference/legacy/capability.h"
#include "reference/legacy/combiner_shader.h"
#include "reference/legacy/display_list.h"
#include "reference/legacy/evaluators.h"
#include "reference/legacy/parameter.h"
#include "reference/legacy/selection.h"
#include "reference/state/render.h"
#include "reference/transfer/pixel_transfer.h"

#define NOW(member) offsetof(struct legacy_attributes, member)
static const struct parameter plain_state[] = {
    {GL_CURRENT_COLOR, PARAMETER_COLOR, 4, NOW(current.attributes[ATTRIBUTE_COLOR])},
    {GL_CURRENT_SECONDARY_COLOR, PARAMETER_COLOR, 4,
     NOW(current.attributes[ATTRIBUTE_SECONDARY_COLOR])},
    {GL_CURRENT_NORMAL, PARAMETER_COLOR, 3, NOW(current.attributes[ATTRIBUTE_NORMAL])},
    {GL_CURRENT_FOG_COORD, PARAMETER_NUMBER, 1, NOW(current.attributes[ATTRIBUTE_FOG_COORD])},
    {GL_CURRENT_INDEX, PARAMETER_NUMBER, 1, NOW(current.attributes[ARRAY_COLOR_INDEX])},
    {GL_EDGE_FLAG, PARAMETER_NUMBER, 1, NOW(current.attributes[ARRAY_EDGE_FLAG])},
    {GL_CURRENT_RASTER_POSITION, PARAMETER_NUMBER, 4, NOW(current.raster.position)},
    {GL_CURRENT_RASTER_COLOR, PARAMETER_COLOR, 4, NOW(current.raster.color)},
    {GL_CURRENT_RASTER_SECONDARY_COLOR, PARAMETER_COLOR, 4, NOW(current.raster.secondary_color)},
    {GL_CURRENT_RASTER_DISTANCE, PARAMETER_NUMBER, 1, NOW(current.raster.fog_coord)},
    {GL_CURRENT_RASTER_INDEX, PARAMETER_NUMBER, 1, NOW(current.raster_index)},
    {GL_CURRENT_RASTER_POSITION_VALID, PARAMETER_FLAG, 1, NOW(current.raster_valid)},
    {GL_SHADE_MODEL, PARAMETER_CHOICE, 1, NOW(lighting.shade_model)},
    {GL_COLOR_MATERIAL_FACE, PARAMETER_CHOICE, 1, NOW(lighting.color_material_face)},
    {GL_COLOR_MATERIAL_PARAMETER, PARAMETER_CHOICE, 1, NOW(lighting.color_material_mode)},
    {GL_MATRIX_MODE, PARAMETER_CHOICE, 1, NOW(transform.matrix_mode)},
    {GL_ALPHA_TEST_FUNC, PARAMETER_CHOICE, 1, NOW(color_buffer.alpha_function)},
    {GL_INDEX_CLEAR_VALUE, PARAMETER_NUMBER, 1, NOW(color_buffer.clear_index)},
    {GL_INDEX_WRITEMASK, PARAMETER_CHOICE, 1, NOW(color_buffer.index_mask)},
    {GL_LINE_STIPPLE_REPEAT, PARAMETER_CHOICE, 1, NOW(line.stipple_factor)},
    {GL_LINE_STIPPLE_PATTERN, PARAMETER_CHOICE, 1, NOW(line.stipple_pattern)},
    {GL_ACCUM_CLEAR_VALUE, PARAMETER_COLOR, 4, NOW(clear_accum)},
    {GL_ZOOM_X, PARAMETER_NUMBER, 1, NOW(zoom[0])},
    {GL_ZOOM_Y, PARAMETER_NUMBER, 1, NOW(zoom[1])},
    {GL_LIST_BASE, PARAMETER_CHOICE, 1, NOW(list_base)},
    {GL_NONE},
};

// Each array, and its names for size, type, stride and buffer.
static const GLenum array_names[][5] = {
    {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_STRIDE,
     GL_VERTEX_ARRAY_BUFFER_BINDING},
    {GL_NORMAL_ARRAY, GL_NONE, GL_NORMAL_ARRAY_TYPE, GL_NORMAL_ARRAY_STRIDE,
     GL_NORMAL_ARRAY_BUFFER_BINDING},
    {GL_COLOR_ARRAY, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_STRIDE,
     GL_COLOR_ARRAY_BUFFER_BINDING},
    {GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE,
     GL_SECONDARY_COLOR_ARRAY_STRIDE, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING},
    {GL_FOG_COORD_ARRAY, GL_NONE, GL_FOG_COORD_ARRAY_TYPE, GL_FOG_COORD_ARRAY_STRIDE,
     GL_FOG_COORD_ARRAY_BUFFER_BINDING},
    {GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE,
     GL_TEXTURE_COORD_ARRAY_STRIDE, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING},
    {GL_POINT_SIZE_ARRAY_OES, GL_NONE, GL_POINT_SIZE_ARRAY_TYPE_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES,
     GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES},
    {GL_EDGE_FLAG_ARRAY, GL_NONE, GL_NONE, GL_EDGE_FLAG_ARRAY_STRIDE,
     GL_EDGE_FLAG_ARRAY_BUFFER_BINDING},
    {GL_INDEX_ARRAY, GL_NONE, GL_INDEX_ARRAY_TYPE, GL_INDEX_ARRAY_STRIDE,
     GL_INDEX_ARRAY_BUFFER_BINDING},
};

bool legacy_query_array(const struct context *context, GLenum name, struct answer *answer)
{
    static const GLenum generic_names[] = {GL_VERTEX_ATTRIB_ARRAY_SIZE, GL_VERTEX_ATTRIB_ARRAY_TYPE,
                                           GL_VERTEX_ATTRIB_ARRAY_STRIDE,
                                           GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING};
    for (size_t i = 0; i < COUNT_OF(array_names); i++)
        for (size_t j = 0; j < COUNT_OF(generic_names); j++)
            if (array_names[i][j + 1] == name)
                return vertex_array_parameter(context->vertices->bound,
                                              legacy_array_slot(context, array_names[i][0]),
                                              generic_names[j], answer);
    return false;
}

static bool query_matrix(const struct context *context, GLenum name, struct answer *answer)
{
    static const struct {
        GLenum mode; // GL_NONE for the current one
        GLenum depth, matrix, transposed;
    } rows[] = {
        {GL_MODELVIEW, GL_MODELVIEW_STACK_DEPTH, GL_MODELVIEW_MATRIX,
         GL_TRANSPOSE_MODELVIEW_MATRIX},
        {GL_PROJECTION, GL_PROJECTION_STACK_DEPTH, GL_PROJECTION_MATRIX,
         GL_TRANSPOSE_PROJECTION_MATRIX},
        {GL_TEXTURE, GL_TEXTURE_STACK_DEPTH, GL_TEXTURE_MATRIX, GL_TRANSPOSE_TEXTURE_MATRIX},
        {GL_NONE, GL_CURRENT_MATRIX_STACK_DEPTH_ARB, GL_CURRENT_MATRIX_ARB,
         GL_TRANSPOSE_CURRENT_MATRIX_ARB},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (name != rows[i].depth && name != rows[i].matrix && name != rows[i].transposed)
            continue;
        const matrix_stack *stack = legacy_stack_named(
            context, rows[i].mode ? rows[i].mode : context->legacy->now.transform.matrix_mode);
        stack = stack ? stack : &context->legacy->texture[0];
        if (name == rows[i].depth)
            return answer_integer(answer, (int64_t)stack->count);
        const struct matrix *top = matrix_top(stack);
        struct matrix matrix = name == rows[i].matrix ? *top : matrix_transpose(top);
        answer_floats(answer, matrix.m, 16);
        answer->implementation_dependent = true; // products round as the driver likes
        return true;
    }
    return false;
}

static bool query_counters(const struct context *context, GLenum name, struct answer *answer)
{
    const struct legacy_state *legacy = context->legacy;
    const struct selection *selection = legacy->selection;
    const struct {
        GLenum name;
        int64_t value;
    } values[] = {
        {GL_CLIENT_ACTIVE_TEXTURE, GL_TEXTURE0 + legacy->client_unit},
        {GL_LIST_INDEX, legacy->lists->open_name},
        {GL_LIST_MODE, legacy->lists->mode},
        {GL_ATTRIB_STACK_DEPTH, attribute_stack_depth(context, false)},
        {GL_CLIENT_ATTRIB_STACK_DEPTH, attribute_stack_depth(context, true)},
        {GL_RENDER_MODE, selection->mode},
        {GL_NAME_STACK_DEPTH, (int64_t)selection->names.count},
        {GL_SELECTION_BUFFER_SIZE, selection->hits.size},
        {GL_FEEDBACK_BUFFER_SIZE, selection->feedback.size},
        {GL_FEEDBACK_BUFFER_TYPE, selection->feedback_type},
        {GL_ARRAY_ELEMENT_LOCK_FIRST_EXT, legacy->locked_first},
        {GL_ARRAY_ELEMENT_LOCK_COUNT_EXT, legacy->locked_count},
        {GL_PRIMITIVE_RESTART_INDEX_NV, context->vertices->restart_index},
        {GL_RGBA_MODE, GL_TRUE},
        {GL_INDEX_MODE, GL_FALSE},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i].name == name)
            return answer_integer(answer, values[i].value);
    GLenum map = name - GL_PIXEL_MAP_I_TO_I_SIZE;
    return map < PIXEL_MAP_COUNT && answer_integer(answer, context->transfer->maps[map].size);
}

bool legacy_query(const struct context *context, GLenum name, struct answer *answer)
{
    if (!context_has_fixed_function(context) || name == GL_NONE)
        return false;
    const struct legacy_attributes *now = &context->legacy->now;
    int unit = legacy_active_unit(context) % MAX_LEGACY_TEXTURE_UNITS;
    bool enabled;
    if (legacy_get_capability(context, name, &enabled))
        return answer_integer(answer, enabled);
    if (name == GL_FOG_COLOR || name == GL_ALPHA_TEST_REF) {
        bool alpha = name == GL_ALPHA_TEST_REF;
        answer_normalized(answer, alpha ? &now->color_buffer.alpha_reference : now->fog.color,
                          alpha ? 1 : 4);
        render_clamp_answer(context, answer);
        answer->implementation_dependent |= alpha;
        return true;
    }
    if (name == GL_FOG_DISTANCE_MODE_NV && HAS(context, NV_fog_distance) &&
        !now->fog.distance_mode) {
        answer_integer(answer, GL_EYE_PLANE_ABSOLUTE_NV);
        answer->implementation_dependent = true;
        return true;
    }
    if (name == GL_CURRENT_TEXTURE_COORDS)
        return answer_floats(answer, now->current.attributes[ATTRIBUTE_TEX_COORD + unit], 4);
    if (name == GL_CURRENT_RASTER_TEXTURE_COORDS)
        answer_floats(answer, now->current.raster.tex_coords[unit], 4);
    if (name == GL_CURRENT_RASTER_TEXTURE_COORDS ||
        parameter_get(parameter_find(plain_state, name), now, answer)) {
        // Array draws leave the current values undefined, and the raster position is computed.
        answer->implementation_dependent =
            answer->type != ANSWER_INTEGER || name == GL_CURRENT_RASTER_POSITION_VALID;
        return true;
    }
    return parameter_get(parameter_find(light_model_parameters, name), &now->lighting.model,
                         answer) ||
           parameter_get(parameter_find(fog_parameters, name), &now->fog, answer) ||
           parameter_get(parameter_find(pixel_transfer_parameters, name),
                         &context->transfer->operations, answer) ||
           query_matrix(context, name, answer) || legacy_query_array(context, name, answer) ||
           query_counters(context, name, answer) || combiner_query(name, answer) ||
           evaluators_query(context, name, answer);
}
