#include "reference/history/uses.h"

#include "reference/raster/memory.h"
#include "reference/state/surface.h"

static void observe_stage(const struct stage_plan *stage)
{
    const struct executable *executable = stage->executable;
    for (int i = 0; i < executable->sampler_count; i++) {
        const struct sampled_texture *texture = &stage->textures[i];
        if (!(executable->samplers[i].stages >> stage->code->stage & 1))
            continue;
        for (int level = 0; level < texture->level_count; level++)
            observe_layers(
                &(struct image){texture->format, .layers = texture->levels[level].layers,
                                .planes = (struct plane **)texture->levels[level].sources},
                INT32_MAX, (struct plane_use){.read = COMPONENT_ALL});
    }
    // The unit's format may have other components than the texture's, so none is left out.
    for (int i = 0; stage->images && i < executable->image_count; i++) {
        const struct bound_image *image = &stage->images[i];
        unsigned written = image->written ? COMPONENT_ALL : 0;
        struct rect rect = {0, 0, image->width, image->height};
        for (int layer = 0; image->planes && layer < image->layers; layer++)
            thread_observer->use(thread_observer,
                                 &(struct plane_use){image->planes[layer], COMPONENT_ALL,
                                                     .asked = written, .written = written,
                                                     .rect = rect, rect, true});
    }
}

static void observe_targets(const struct plan *plan, bool covers, struct rect reach)
{
    const struct draw_targets *targets = &plan->targets;
    const struct depth_stencil_plan *tests = &plan->tests;
    struct plane_use use = {.rect = covers ? reach : plan->scissor, plan->scissor, true};
    for (int buffer = 0; buffer < MAX_COLOR_ATTACHMENTS; buffer++) {
        use.asked = COMPONENT_ALL;
        use.written = use.read_in_place = 0;
        for (int i = 0; i < plan->color_count; i++) {
            const struct color_plan *color = &plan->colors[i];
            if (color->target.planes != targets->colors[buffer].planes)
                continue;
            use.written |= color->components;
            use.read_in_place =
                color->blend || color->logic_op || plan->fetches ? COMPONENT_ALL : 0;
        }
        use.replaced = covers ? use.written : 0;
        observe_layers(&targets->colors[buffer], plan->layers, use);
    }
    use.asked = COMPONENT_DEPTH;
    use.read_in_place = tests->depth.planes ? COMPONENT_DEPTH : 0;
    use.written = tests->depth_write ? COMPONENT_DEPTH : 0;
    use.replaced = 0;
    observe_layers(&targets->depth, plan->layers, use);
    use.asked = COMPONENT_STENCIL;
    use.read_in_place = tests->stencil.planes ? COMPONENT_STENCIL : 0;
    use.written = tests->stencil_write ? COMPONENT_STENCIL : 0;
    observe_layers(&targets->stencil, plan->layers, use);
}

void observe_plan(const struct plan *plan, bool covers, struct rect reach)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (plan->stages[stage].code)
            observe_stage(&plan->stages[stage]);
    if ((plan->draw || plan->pixels) && !plan->discard && !plan->legacy.sink)
        observe_targets(plan, covers, reach);
}

void observe_swap(const struct surface *surface)
{
    struct rect whole = {0, 0, surface->width, surface->height};
    observe_blit(&surface->front, &surface->back,
                 &(struct blit){{0, 0, whole.width, whole.height},
                                {0, 0, whole.width, whole.height},
                                whole,
                                whole,
                                COMPONENT_ALL});
}

bool plan_has_side_effects(const struct plan *plan)
{
    return plan->writes_memory || plan->capture || plan->legacy.sink;
}
