// What a draw that is not run may have written.
#include "reference/raster/pixels.h"
#include "reference/raster/state.h"
#include "reference/state/program.h"

static void mark(const struct context *context, const struct image *image, struct rect rect,
                 unsigned components)
{
    struct box box = {rect.x, rect.y, 0, rect.width, rect.height, image->layers};
    struct image layers = *image;
    layers.rows_are_layers = false;
    if (components)
        image_mark(context, &layers, box, components, CERTAINTY_UNKNOWN);
}

static bool chooses_viewports(const struct context *context)
{
    enum shader_stage last = stage_last_before_raster(program_stages_in_use(context));
    if (last == STAGE_COUNT)
        return false;
    const struct executable *executable = program_for_stage(context, last)->linkage->executable;
    const struct stage_code *code = executable ? executable->code[last] : NULL;
    return !code || code->output_of[SLOT_VIEWPORT_INDEX] >= 0;
}

struct rect viewport_scissor(const struct context *context, const struct draw_targets *targets,
                             int index)
{
    struct rect all = {0, 0, targets->width, targets->height};
    return context->render->enabled[CAP_SCISSOR_TEST] >> index & 1
               ? rect_intersect(all, context->render->scissors[index])
               : all;
}

struct rect draw_scissored(const struct context *context, const struct draw_targets *targets)
{
    struct rect rect = viewport_scissor(context, targets, 0);
    int count = chooses_viewports(context) ? context_limit(context, GL_MAX_VIEWPORTS) : 1;
    for (int i = 1; i < count; i++)
        rect = rect_union(rect, viewport_scissor(context, targets, i));
    return rect;
}

void mark_fragments_unknown(struct context *context, struct rect rect)
{
    const struct render_state *render = context->render;
    if (render_enabled(context, CAP_RASTERIZER_DISCARD))
        return;
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    rect = rect_intersect(rect, draw_scissored(context, &targets));
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        if (targets.colors[i].format)
            mark(context, &targets.colors[i], rect,
                 render->color.masks[targets.duplicated ? 0 : i]);
    if (render_enabled(context, CAP_DEPTH_TEST) && render->depth.write)
        mark(context, &targets.depth, rect, COMPONENT_DEPTH);
    if (render_enabled(context, CAP_STENCIL_TEST) &&
        (stencil_face_writes(&render->stencil.faces[0]) ||
         stencil_face_writes(&render->stencil.faces[1])))
        mark(context, &targets.stencil, rect, COMPONENT_STENCIL);
}

bool draw_stays_in_viewport(const struct context *context, GLenum mode)
{
    const GLenum *modes = context->render->polygon.modes;
    return mode >= GL_TRIANGLES && mode <= GL_POLYGON && modes[0] == GL_FILL &&
           modes[1] == GL_FILL && !render_enabled(context, CAP_POLYGON_SMOOTH) &&
           !program_reshapes_primitives(context) && !chooses_viewports(context);
}

struct rect draw_reach(const struct context *context, bool within_viewport)
{
    const struct viewport *viewport = &context->render->viewports[0];
    struct rect rect = {0, 0, INT32_MAX / 2, INT32_MAX / 2};
    if (within_viewport) {
        // Every pixel that it overlaps.
        rect.x = -first_pixel_from(0.5 - viewport->x);
        rect.y = -first_pixel_from(0.5 - viewport->y);
        rect.width = first_pixel_from(0.5 + viewport->x + viewport->width) - rect.x;
        rect.height = first_pixel_from(0.5 + viewport->y + viewport->height) - rect.y;
    }
    return rect;
}

void mark_draw_unknown(struct context *context, bool within_viewport)
{
    mark_fragments_unknown(context, draw_reach(context, within_viewport));
}
