#include "reference/transfer/deferral.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "reference/state/context.h"
#include "reference/state/provenance.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/range.h"
#include "reference/transfer/transfer.h"

#include <stdlib.h>

// One layer's chain. It holds a reference to its base, and lasts while any other level waits.
struct deferral {
    int count, waiting;
    bool runs_draws;                          // the inquiry does
    struct plane *planes[MAX_TEXTURE_LEVELS]; // NULL for a level that no longer waits
    struct image images[MAX_TEXTURE_LEVELS];
};

static struct plane *plane_like(const struct image *image)
{
    return plane_create(image->width, image->height, 1, image->format->size, true);
}

// The context that deferred it may be gone, and the present one must not hear of it.
static void downsample_aside(const struct deferral *deferral, int count)
{
    static struct transfer_state no_notes;
    static struct inquiry inquiry;
    static struct context aside;
    inquiry.runs_draws = deferral->runs_draws;
    aside.inquiry = &inquiry;
    aside.pixel_mode = PIXELS_JUDGE_TRANSFERS;
    aside.transfer = &no_notes;
    const struct image *chain[MAX_TEXTURE_LEVELS] = {0};
    for (int i = 0; i < count; i++)
        chain[i] = &deferral->images[i];
    transfer_downsample(&aside, chain, count);
}

static void end(struct deferral *deferral)
{
    struct plane *base = deferral->planes[0];
    if (base->provenance)
        base->provenance->read_by = NULL;
    plane_release(base);
    free(deferral);
}

// To all else, the levels have held these values since they were generated.
static void compute(struct deferral *deferral)
{
    struct plane *planes[MAX_TEXTURE_LEVELS], before[MAX_TEXTURE_LEVELS];
    int count = 0;
    for (; count < deferral->count; count++) {
        struct plane *own = deferral->planes[count];
        planes[count] = own ? plane_retain(own) : plane_like(&deferral->images[count]);
        if (!planes[count])
            break;
        before[count] = *planes[count];
        planes[count]->provenance = NULL;
        planes[count]->reinterpreted = false;
        deferral->images[count].planes = &planes[count];
    }
    downsample_aside(deferral, count);
    for (int i = 0; i < count; i++) {
        planes[i]->provenance = before[i].provenance;
        planes[i]->reinterpreted = before[i].reinterpreted;
        planes[i]->serial = before[i].serial;
    }
    for (int i = 1; i < deferral->count; i++) {
        struct plane *level = deferral->planes[i];
        if (level)
            level->provenance->made_by = NULL;
        if (level && i >= count)
            plane_mark(level, plane_rect(level), COMPONENT_ALL, CERTAINTY_UNKNOWN);
    }
    while (count)
        plane_release(planes[--count]);
    end(deferral);
}

static void stop_waiting(struct provenance *level)
{
    struct deferral *deferral = level->made_by;
    level->made_by = NULL;
    for (int i = 1; i < deferral->count; i++)
        if (deferral->planes[i] && deferral->planes[i]->provenance == level)
            deferral->planes[i] = NULL;
    if (--deferral->waiting == 0)
        end(deferral);
}

// The base is about to change, and the levels will most likely be generated anew.
static void copy_base(struct deferral *deferral)
{
    struct plane *base = deferral->planes[0];
    if (base->references == 1)
        return;
    struct plane *copy = plane_like(&deferral->images[0]);
    if (!copy) {
        compute(deferral);
        return;
    }
    plane_mark(copy, plane_rect(copy), COMPONENT_ALL, CERTAINTY_EXACT);
    for (int y = 0; y < base->height; y++)
        plane_copy_row(copy, plane_index(copy, 0, y, 0), base, plane_index(base, 0, y, 0),
                       base->width);
    copy->serial = 0; // so that planes_forget passes over it
    base->provenance->read_by = NULL;
    plane_release(base);
    deferral->planes[0] = copy;
}

static void before_change(struct provenance *provenance, bool is_replaced)
{
    if (provenance->read_by)
        copy_base(provenance->read_by);
    if (provenance->made_by && is_replaced)
        stop_waiting(provenance);
    else if (provenance->made_by)
        compute(provenance->made_by);
}

void deferral_settle(const struct image *image, int first_layer, int layers, bool writes)
{
    int end_layer = clamp_int((int64_t)first_layer + layers, 0, image->layers);
    for (int layer = max_int(first_layer, 0); image->planes && layer < end_layer; layer++) {
        struct provenance *provenance = image->planes[layer]->provenance;
        if (provenance && (writes || provenance->made_by))
            before_change(provenance, false);
    }
}

static void defer(const struct inquiry *inquiry, const struct image *images, int count)
{
    struct deferral *deferral = NEW(struct deferral);
    *deferral = (struct deferral){count, count - 1, inquiry->runs_draws};
    for (int i = 0; i < count; i++) {
        struct plane *plane = deferral->planes[i] = images[i].planes[0];
        struct provenance *provenance = provenance_of(plane);
        deferral->images[i] = images[i];
        if (i) {
            plane_mark(plane, plane_rect(plane), COMPONENT_ALL, CERTAINTY_EXACT);
            plane_touch(plane);
        } else if (provenance->read_by) {
            copy_base(provenance->read_by);
        }
        *(i ? &provenance->made_by : &provenance->read_by) = deferral;
        provenance->before_change = before_change;
    }
    plane_retain(deferral->planes[0]);
}

static void pass_on_doubts(struct plane *level, uint8_t certainty, unsigned stored)
{
    plane_mark(level, plane_rect(level), COMPONENT_ALL, CERTAINTY_EXACT);
    for (enum certainty doubt = CERTAINTY_UNDEFINED; doubt <= CERTAINTY_UNKNOWN; doubt++)
        plane_mark(level, plane_rect(level), certainty_components(certainty, doubt) & stored,
                   doubt);
    plane_touch(level);
}

enum method {
    BY_COMPUTING,
    BY_DEFERRING,
    BY_DOUBTING,
};

static enum method method_for(const struct plane *base, unsigned stored)
{
    if (base->reinterpreted)
        return BY_COMPUTING;
    if (all_are_doubted(plane_certainty(base, 0), stored) &&
        certainty_is_uniform(base, plane_rect(base)))
        return BY_DOUBTING;
    struct doubted_components doubted = plane_doubted_components(base, plane_rect(base));
    return (doubted.undefined | doubted.unknown) & stored ? BY_COMPUTING : BY_DEFERRING;
}

static bool has_separate_layers(const struct image *const *levels, int count)
{
    for (int i = 0; i < count; i++)
        if (!levels[i]->planes || levels[i]->layers != levels[0]->layers ||
            levels[i]->format->compression)
            return false;
    return count > 1;
}

// Generating replaces every level but the first.
static void forget_levels(const struct image *const *levels, int count)
{
    for (int i = 1; i < count; i++) {
        for (int layer = 0; layer < levels[i]->layers; layer++) {
            struct provenance *provenance = levels[i]->planes[layer]->provenance;
            if (provenance)
                before_change(provenance, true);
        }
    }
}

void deferral_downsample(struct context *context, const struct image *const *levels, int count)
{
    if (!context->inquiry || !has_separate_layers(levels, count)) {
        transfer_downsample(context, levels, count);
        return;
    }
    forget_levels(levels, count);
    for (int i = 0; i < count; i++)
        note_use(context, levels[i], image_box(levels[i]),
                 i ? TRANSFER_COPIES_TO : TRANSFER_COPIES_FROM);
    unsigned stored = codec_components(&(struct codec){levels[0]->format->encoding});
    // Each layer would otherwise be noted a second time.
    struct transfer_state *transfer = context->transfer;
    __typeof__(transfer->on_use) on_use = transfer->on_use;
    transfer->on_use = NULL;
    for (int layer = 0; layer < levels[0]->layers; layer++) {
        struct image images[MAX_TEXTURE_LEVELS];
        const struct image *chain[MAX_TEXTURE_LEVELS] = {0};
        for (int i = 0; i < count; i++) {
            images[i] = image_layer(levels[i], layer);
            chain[i] = &images[i];
        }
        const struct plane *base = levels[0]->planes[layer];
        enum method method = method_for(base, stored);
        if (method == BY_COMPUTING)
            transfer_downsample(context, chain, count);
        else if (method == BY_DEFERRING)
            defer(context->inquiry, images, count);
        for (int i = 1; method == BY_DOUBTING && i < count; i++)
            pass_on_doubts(images[i].planes[0], plane_certainty(base, 0), stored);
    }
    transfer->on_use = on_use;
}
