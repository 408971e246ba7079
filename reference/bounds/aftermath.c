#include "reference/bounds/aftermath.h"

#include "reference/bounds/memory/access_log.h"

#include <stdlib.h>

enum {
    // Past so many pairs of a shape and a pixel, the draw's whole box is taken to be covered.
    MOST_PAIRS = 1 << 20
};

struct aftermath *aftermath_of(struct raster_state *raster)
{
    if (!raster->aftermath)
        raster->aftermath = NEW(struct aftermath);
    return raster->aftermath;
}

void aftermath_withdraw_all(struct aftermath *aftermath)
{
    for (size_t i = 0; i < aftermath->targets.count; i++)
        plane_release(aftermath->targets.items[i].plane);
    aftermath->targets.count = aftermath->pixels.count = 0;
}

static void withdraw_if_written(struct aftermath *aftermath)
{
    for (size_t i = 0; i < aftermath->targets.count; i++)
        if (aftermath->targets.items[i].plane->serial != aftermath->targets.items[i].serial)
            aftermath_withdraw_all(aftermath);
}

static bool may_cover(const struct shape_list *list, struct rect rect, bool by_shape)
{
    if (!rect_intersect(list->box, rect).width)
        return false;
    for (size_t i = 0; by_shape && i < list->shapes.count; i++)
        if (rect_intersect(shape_surroundings(list, list->shapes.items[i].box), rect).width)
            return true;
    return !by_shape;
}

void aftermath_begin_draw(struct aftermath *aftermath, const struct shape_list *list)
{
    withdraw_if_written(aftermath);
    size_t kept = 0, count = aftermath->pixels.count;
    bool by_shape = !list->lost && !list->doubtful_attributes && !list->not_finite &&
                    count * list->shapes.count <= MOST_PAIRS;
    for (size_t i = 0; i < count; i++)
        if (!may_cover(list, aftermath->pixels.items[i].evidence, by_shape))
            aftermath->pixels.items[kept++] = aftermath->pixels.items[i];
    aftermath->pixels.count = kept;
    if (!kept)
        aftermath_withdraw_all(aftermath);
}

void aftermath_end_draw(struct aftermath *aftermath)
{
    for (size_t i = 0; i < aftermath->targets.count; i++)
        aftermath->targets.items[i].serial = aftermath->targets.items[i].plane->serial;
}

static void take_bounds_away(const struct refuted_target *target, int x, int y)
{
    struct plane *plane = target->plane;
    for (int sample = 0; plane->certainty && sample < plane->samples; sample++) {
        uint8_t *certainty = &plane->certainty[plane_index(plane, x, y, sample)];
        if (certainty_least(*certainty, target->components) == CERTAINTY_BOUNDED)
            *certainty = certainty_with(*certainty, target->components, CERTAINTY_EXACT);
    }
}

void aftermath_end_call(struct aftermath *aftermath)
{
    withdraw_if_written(aftermath);
    for (size_t i = 0; i < aftermath->pixels.count; i++) {
        const struct refuted_pixel *pixel = &aftermath->pixels.items[i];
        for (size_t t = 0; t < pixel->target_count; t++)
            take_bounds_away(&aftermath->targets.items[pixel->first_target + t], pixel->x,
                             pixel->y);
    }
}

const struct refutation *aftermath_refutation(const struct aftermath *aftermath,
                                              const struct plane *plane, int x, int y)
{
    for (size_t i = 0; aftermath && i < aftermath->pixels.count; i++) {
        const struct refuted_pixel *pixel = &aftermath->pixels.items[i];
        for (size_t t = 0; pixel->x == x && pixel->y == y && t < pixel->target_count; t++)
            if (aftermath->targets.items[pixel->first_target + t].plane == plane)
                return &pixel->why;
    }
    return NULL;
}

void aftermath_drop_capture(struct aftermath *aftermath, size_t index)
{
    struct capture *capture = &aftermath->captures.items[index];
    object_release(capture->buffer);
    free(capture->words.items);
    free(capture->values.items);
    free(capture->patch_ends.items);
    memmove(capture, capture + 1, (--aftermath->captures.count - index) * sizeof *capture);
}

static void destroy(struct context *context)
{
    struct aftermath *aftermath = context->raster->aftermath;
    if (!aftermath)
        return;
    aftermath_withdraw_all(aftermath);
    while (aftermath->captures.count)
        aftermath_drop_capture(aftermath, aftermath->captures.count - 1);
    awaited_clear(&aftermath->buffers);
    log_destroy(aftermath->log);
    id_map_clear(&aftermath->credits, free);
    free(aftermath->pixels.items);
    free(aftermath->targets.items);
    free(aftermath->captures.items);
    free(aftermath);
}

const struct context_part bounds_part = {.destroy = destroy};
