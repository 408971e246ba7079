// The state that applies between the vertex stage and coverage.
#include "reference/raster/pixels.h"
#include "reference/raster/state.h"

static void plan_viewport(const struct context *context, struct plan *plan, int index)
{
    const struct render_state *render = context->render;
    const struct viewport *given = &render->viewports[index];
    struct viewport_plan *viewport = &plan->viewports[index];
    bool zero_to_one = render->clip_depth_mode == GL_ZERO_TO_ONE;
    float half_width = given->width / 2, half_height = given->height / 2;
    float depth = given->far - given->near;
    *viewport = (struct viewport_plan){
        .scale = {half_width, render->clip_origin == GL_UPPER_LEFT ? -half_height : half_height,
                  zero_to_one ? depth : depth / 2},
        .offset = {given->x + half_width, given->y + half_height,
                   zero_to_one ? given->near : (given->near + given->far) / 2},
        .depth_range = {given->near, given->far},
        .greatest_depth = 1,
        .depth_clamp = render_enabled(context, CAP_DEPTH_CLAMP),
        .zero_to_one = zero_to_one,
        .scissor = viewport_scissor(context, &plan->targets, index),
    };
    if (viewport->depth_clamp) {
        viewport->least_depth = depth > 0 ? given->near : given->far;
        viewport->greatest_depth = depth > 0 ? given->far : given->near;
    }
    viewport->pixels = rect_intersect(viewport_pixels(given), viewport->scissor);
}

void plan_viewport_array(const struct context *context, struct plan *plan)
{
    plan->viewport_count = context_limit(context, GL_MAX_VIEWPORTS);
    for (int i = 1; i < plan->viewport_count; i++)
        plan_viewport(context, plan, i);
    plan->scissor = draw_scissored(context, &plan->targets);
}

static void plan_polygons(const struct context *context, struct polygon_plan *polygon)
{
    const struct polygon_state *state = &context->render->polygon;
    *polygon = (struct polygon_plan){
        .clockwise_is_front =
            (state->front_face == GL_CW) != (context->render->clip_origin == GL_UPPER_LEFT),
        .filled = true,
        .offset_factor = state->offset_factor,
        .offset_units = state->offset_units,
        .offset_clamp = state->offset_clamp,
    };
    for (int back = 0; back < 2; back++) {
        GLenum mode = state->modes[back];
        polygon->cull[back] = render_enabled(context, CAP_CULL_FACE) &&
                              state->cull_face != (back ? GL_FRONT : GL_BACK);
        polygon->mode[back] = mode == GL_POINT || mode == GL_LINE ? mode : GL_FILL;
        polygon->filled &= polygon->cull[back] || polygon->mode[back] == GL_FILL;
    }
    for (int i = 0; i < 3; i++)
        polygon->offset[i] = render_enabled(context, CAP_POLYGON_OFFSET_POINT + i);
}

static void plan_points(const struct context *context, struct plan *plan)
{
    const struct legacy_raster_state *legacy = &plan->legacy;
    float most = plan->limits.point_size;
    plan->point = (struct point_plan){
        .size = context->render->point.size,
        .least_size = clamp_float(legacy->point_size_min, 1, most),
        .greatest_size =
            legacy->point_size_max > 0 ? clamp_float(legacy->point_size_max, 1, most) : most,
        .size_from_shader =
            legacy->point_size_from_shader || render_enabled(context, CAP_PROGRAM_POINT_SIZE),
        .sprite = legacy->point_sprite || !context_has_fixed_function(context),
        .smooth = legacy->point_smooth,
        .origin_upper_left = context->render->point.sprite_origin != GL_LOWER_LEFT,
    };
}

void plan_primitives(const struct context *context, struct plan *plan)
{
    const struct render_state *render = context->render;
    plan->viewport_count = 1;
    plan_viewport(context, plan, 0);
    plan_polygons(context, &plan->polygon);
    plan_points(context, plan);
    plan->line_width = clamp_float(render->line_width, 1, plan->limits.line_width);
    plan->line_smooth = render_enabled(context, CAP_LINE_SMOOTH);
    plan->first_provokes = render->provoking_vertex == GL_FIRST_VERTEX_CONVENTION;
    plan->clip_planes = render->enabled[CAP_CLIP_DISTANCE] & ((1U << MAX_CLIP_DISTANCES) - 1);
    plan->seamless_cubes = render_enabled(context, CAP_TEXTURE_CUBE_MAP_SEAMLESS) ||
                           context_has_version(context, NO_GL, SINCE_ES(3, 0));
}
