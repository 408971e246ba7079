#include "reference/history/allowed.h"

#include "reference/bounds/memory/journal.h"
#include "reference/bounds/settle.h"
#include "reference/raster/draw.h"

#include <math.h>
#include <string.h>

// With no driver's value to stop at, the bounds take every vertex through intervals.
static const uint64_t MOST_VERTICES = 30000;

static int target_of(const struct dispute *dispute, const struct spot *spot)
{
    if (spot->components != COMPONENT_ALL)
        return spot->components == COMPONENT_DEPTH ? TARGET_DEPTH : TARGET_STENCIL;
    int t = TARGET_COLOR;
    while (t + 1 < dispute->target_count && dispute->targets[t].plane != spot->plane)
        t++;
    return t;
}

// The samples count alike, as they do in the spot's value.
static struct allowed_range read_range(const struct spot *spot, const struct plane *bounded)
{
    bool color = spot->components == COMPONENT_ALL;
    bool resolves = spot->sample < 0 && color && !pixel_format_is_integer(spot->format);
    int first = spot->sample < 0 ? 0 : spot->sample, count = resolves ? bounded->samples : 1;
    struct codec codec = codec_of_format(spot->format);
    codec.srgb = false;
    struct allowed_range allowed = {{color ? 4 : 1}, {color ? 4 : 1}};
    for (int sample = first; sample < first + count; sample++) {
        struct range range;
        range_read(&codec, bounded, plane_index(bounded, spot->x, spot->y, sample), &range);
        for (int i = 0; i < allowed.low.count; i++) {
            int c = spot->components == COMPONENT_STENCIL ? 1 : i;
            allowed.low.numbers[i] += range.certainty[c] ? NAN : range.low[c] / count;
            allowed.high.numbers[i] += range.certainty[c] ? NAN : range.high[c] / count;
        }
    }
    return allowed;
}

// The bounds go to a plane of their own, since the real one keeps none.
static struct allowed_range settle(struct sweep *sweep, struct dispute *dispute,
                                   const struct spot *spot, const uint8_t *after)
{
    struct allowed_range allowed = {0};
    int t = target_of(dispute, spot);
    struct judged_target *target = &dispute->targets[t];
    size_t size = (size_t)spot->plane->texel_size;
    struct plane *bounded =
        target->plane == spot->plane && target->written
            ? plane_create(spot->x + 1, spot->y + 1, spot->plane->samples, (int)size, true)
            : NULL;
    if (!bounded)
        return allowed;
    bounded->uniform_certainty = CERTAINTY_EXACT;
    plane_expand(bounded, true);
    for (int sample = 0; sample < bounded->samples; sample++)
        memcpy(plane_texel(bounded, spot->x, spot->y, sample), after + sample * size, size);
    target->plane = bounded;
    dispute_add(dispute, spot->x, spot->y, 1U << t);
    settle_dispute(sweep, dispute);
    if (!sweep->lost && !sweep->list->lost && !dispute->plan->context->unsupported.length)
        allowed = read_range(spot, bounded);
    target->plane = spot->plane;
    plane_release(bounded);
    return allowed;
}

static struct allowed_range bound_pixel(struct raster_state *raster, const struct spot *spot,
                                        int layer, const uint8_t *after)
{
    struct allowed_range allowed = {0};
    struct shape_list list;
    struct sweep sweep;
    struct dispute dispute;
    shapes_list(raster, &list);
    list.box = sweep_reach(&list);
    sweep_open(&sweep, &list);
    if (dispute_open(&dispute, raster, (struct rect){spot->x, spot->y, 1, 1}, layer) && !list.lost)
        allowed = settle(&sweep, &dispute, spot, after);
    dispute_close(&dispute);
    sweep_close(&sweep);
    shapes_free(&list);
    return allowed;
}

struct allowed_range allowed_range_of(struct raster_state *raster, const struct spot *spot,
                                      int layer, const uint8_t *after)
{
    struct plan *plan = &raster->plan;
    struct context *context = plan->context;
    struct allowed_range allowed = {0};
    if (!plan->draw || stages_using_memory(plan) ||
        (uint64_t)plan->draw->count * (uint64_t)plan->draw->instances > MOST_VERTICES)
        return allowed;
    struct rehearsal rehearsal;
    rehearsal_begin(&rehearsal, raster);
    // The shaders that stand for fixed function have other text where they are to be bounded.
    context->pixel_mode = PIXELS_JUDGE_ALL;
    if (raster_finish_plan(context)) {
        plan->capture = NULL;
        plan->counts_samples = false;
        allowed = bound_pixel(raster, spot, layer, after);
    }
    context->pixel_mode = PIXELS_RENDER;
    rehearsal_end(&rehearsal);
    raster_finish_plan(context);
    return allowed;
}
