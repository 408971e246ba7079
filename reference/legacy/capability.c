#include "reference/legacy/capability.h"

#include "reference/legacy/state.h"
#include "reference/state/render.h"

static const struct switch_row {
    GLenum capability; // the first of `count`
    int index, count;
    GLbitfield group; // that saves it, besides GL_ENABLE_BIT
    bool per_unit;
} rows[] = {
    {GL_TEXTURE_2D, UNIT_TEXTURE_2D, 1, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_1D, UNIT_TEXTURE_1D, 1, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_3D, UNIT_TEXTURE_3D, 1, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_RECTANGLE, UNIT_TEXTURE_RECTANGLE, 1, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_CUBE_MAP, UNIT_TEXTURE_CUBE_MAP, 1, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_GEN_S, UNIT_TEXTURE_GEN_S, 4, GL_TEXTURE_BIT, true},
    {GL_TEXTURE_GEN_STR_OES, UNIT_TEXTURE_GEN_S, 1, GL_TEXTURE_BIT, true},
    {GL_LIGHTING, SWITCH_LIGHTING, 1, GL_LIGHTING_BIT},
    {GL_LIGHT0, SWITCH_LIGHT0, MAX_LIGHTS, GL_LIGHTING_BIT},
    {GL_COLOR_MATERIAL, SWITCH_COLOR_MATERIAL, 1, GL_LIGHTING_BIT},
    {GL_NORMALIZE, SWITCH_NORMALIZE, 1, GL_TRANSFORM_BIT},
    {GL_RESCALE_NORMAL, SWITCH_RESCALE_NORMAL, 1, GL_TRANSFORM_BIT},
    {GL_FOG, SWITCH_FOG, 1, GL_FOG_BIT},
    {GL_COLOR_SUM, SWITCH_COLOR_SUM, 1, GL_FOG_BIT},
    {GL_ALPHA_TEST, SWITCH_ALPHA_TEST, 1, GL_COLOR_BUFFER_BIT},
    {GL_INDEX_LOGIC_OP, SWITCH_INDEX_LOGIC_OP, 1, GL_COLOR_BUFFER_BIT},
    {GL_LINE_STIPPLE, SWITCH_LINE_STIPPLE, 1, GL_LINE_BIT},
    {GL_POLYGON_STIPPLE, SWITCH_POLYGON_STIPPLE, 1, GL_POLYGON_BIT},
    {GL_POINT_SMOOTH, SWITCH_POINT_SMOOTH, 1, GL_POINT_BIT},
    {GL_POINT_SPRITE, SWITCH_POINT_SPRITE, 1, GL_POINT_BIT},
    {GL_VERTEX_PROGRAM_TWO_SIDE, SWITCH_PROGRAM_TWO_SIDE, 1},
    {GL_FRAGMENT_SHADER_ATI, SWITCH_COMBINER_SHADER, 1},
    {GL_AUTO_NORMAL, SWITCH_AUTO_NORMAL, 1, GL_EVAL_BIT},
    {GL_MAP1_COLOR_4, SWITCH_MAP1, SWITCH_MAP2 - SWITCH_MAP1, GL_EVAL_BIT},
    {GL_MAP2_COLOR_4, SWITCH_MAP2, SWITCH_COUNT - SWITCH_MAP2, GL_EVAL_BIT},
};

static const struct switch_row *find_row(GLenum capability)
{
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (capability - rows[i].capability < (GLenum)rows[i].count)
            return &rows[i];
    return NULL;
}

// NULL on a unit past the fixed-function ones.
static bool *switch_of(const struct context *context, const struct switch_row *row,
                       GLenum capability)
{
    struct legacy_switches *switches = &context->legacy->now.switches;
    int index = row->index + (int)(capability - row->capability);
    if (!row->per_unit)
        return &switches->global[index];
    int unit = legacy_active_unit(context);
    return unit < MAX_LEGACY_TEXTURE_UNITS ? &switches->units[unit][index] : NULL;
}

int legacy_array_slot(const struct context *context, GLenum array)
{
    static const struct {
        GLenum array;
        int slot;
    } arrays[] = {
        {GL_VERTEX_ARRAY, ATTRIBUTE_VERTEX},
        {GL_NORMAL_ARRAY, ATTRIBUTE_NORMAL},
        {GL_COLOR_ARRAY, ATTRIBUTE_COLOR},
        {GL_SECONDARY_COLOR_ARRAY, ATTRIBUTE_SECONDARY_COLOR},
        {GL_FOG_COORD_ARRAY, ATTRIBUTE_FOG_COORD},
        {GL_POINT_SIZE_ARRAY_OES, ATTRIBUTE_POINT_SIZE},
        {GL_EDGE_FLAG_ARRAY, ARRAY_EDGE_FLAG},
        {GL_INDEX_ARRAY, ARRAY_COLOR_INDEX},
    };
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        if (arrays[i].array == array)
            return arrays[i].slot;
    return array == GL_TEXTURE_COORD_ARRAY ? ATTRIBUTE_TEX_COORD + context->legacy->client_unit
                                           : -1;
}

bool legacy_capability_is_per_unit(GLenum capability)
{
    const struct switch_row *row = find_row(capability);
    return row && row->per_unit;
}

bool legacy_get_capability(const struct context *context, GLenum capability, bool *enabled)
{
    if (!context_has_fixed_function(context) || !context_has_enum(context, capability))
        return false;
    if (capability == GL_PRIMITIVE_RESTART_NV) {
        if (enabled)
            *enabled = render_enabled(context, CAP_PRIMITIVE_RESTART);
        return true;
    }
    const struct switch_row *row = find_row(capability);
    int slot = row ? -1 : legacy_array_slot(context, capability);
    const bool *value = row ? switch_of(context, row, capability) : NULL;
    if (enabled)
        *enabled = slot >= 0 ? context->vertices->bound->enabled >> slot & 1 : value && *value;
    return row || slot >= 0;
}

void legacy_set_capability(struct context *context, GLenum capability, bool enabled)
{
    const struct switch_row *row = find_row(capability);
    bool *value = row ? switch_of(context, row, capability) : NULL;
    if (value)
        *value = enabled;
    else if (legacy_array_slot(context, capability) >= 0)
        vertex_array_enable(context->vertices->bound, legacy_array_slot(context, capability),
                            enabled);
    if (capability == GL_PRIMITIVE_RESTART_NV)
        context->render->enabled[CAP_PRIMITIVE_RESTART] = enabled ? ~0U : 0;
    if (value && capability == GL_TEXTURE_GEN_STR_OES)
        value[1] = value[2] = enabled;
    if (capability == GL_COLOR_MATERIAL)
        legacy_track_color(&context->legacy->now);
}

void legacy_restore_switches(struct legacy_switches *to, const struct legacy_switches *from,
                             GLbitfield mask)
{
    for (const struct switch_row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (!(mask & (row->group | GL_ENABLE_BIT)))
            continue;
        for (int i = row->index; i < row->index + row->count; i++) {
            for (int unit = 0; row->per_unit && unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
                to->units[unit][i] = from->units[unit][i];
            if (!row->per_unit)
                to->global[i] = from->global[i];
        }
    }
}
