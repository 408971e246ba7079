#include "reference/legacy/pipeline.h"

#include "reference/legacy/selection.h"
#include "reference/legacy/stages.h"
#include "reference/state/program.h"
#include "reference/state/render.h"

#include <string.h>

static void describe_clip_planes(const struct context *context, struct legacy_raster_state *state)
{
    const struct legacy_state *legacy = context->legacy;
    memcpy(state->eye_planes, legacy->now.transform.clip_planes, sizeof state->eye_planes);
    for (int i = 0; i < MAX_CLIP_DISTANCES; i++)
        if (context->render->enabled[CAP_CLIP_DISTANCE] >> i & 1)
            matrix_transform_plane(matrix_top(&legacy->projection), state->eye_planes[i],
                                   state->clip_planes[i]);
}

void legacy_raster_state(const struct context *context, struct legacy_raster_state *state)
{
    const struct render_state *render = context->render;
    *state = (struct legacy_raster_state){.clamp_vertex_color = render->clamp_vertex,
                                          .clamp_fragment_color = render->color.clamp_fragment};
    if (!context_has_fixed_function(context))
        return;
    const struct legacy_attributes *now = &context->legacy->now;
    const bool *on = now->switches.global;
    bool fixed_vertices = !program_for_stage(context, STAGE_VERTEX);
    state->flat_shading = now->lighting.shade_model == GL_FLAT;
    state->two_sided = fixed_vertices ? on[SWITCH_LIGHTING] && now->lighting.model.two_side
                                      : on[SWITCH_PROGRAM_TWO_SIDE];
    state->alpha_test = on[SWITCH_ALPHA_TEST];
    state->alpha_function = now->color_buffer.alpha_function;
    state->alpha_reference = now->color_buffer.alpha_reference;
    describe_clip_planes(context, state);
    state->line_stipple = on[SWITCH_LINE_STIPPLE];
    state->line_stipple_factor = (int)now->line.stipple_factor;
    state->line_stipple_pattern = (uint16_t)now->line.stipple_pattern;
    state->polygon_stipple = on[SWITCH_POLYGON_STIPPLE];
    memcpy(state->polygon_stipple_rows, now->polygon_stipple, sizeof now->polygon_stipple);
    state->point_sprite = on[SWITCH_POINT_SPRITE];
    state->point_smooth = on[SWITCH_POINT_SMOOTH];
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        state->coord_replace |= (unsigned)now->units[unit].environment.coord_replace << unit;
    state->point_size_from_shader = fixed_vertices && legacy_computes_point_size(context);
    state->point_size_min = render->point.size_min;
    state->point_size_max = render->point.size_max;
    state->lod_biases = now->lod_biases;
    state->sink = context->legacy->selection->mode == GL_RENDER ? NULL : selection_take_primitive;
}

const float *legacy_current_attribute(const struct context *context, int slot)
{
    return context->legacy->now.current.attributes[slot];
}
