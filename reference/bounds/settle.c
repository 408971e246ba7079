#include "reference/bounds/settle.h"

#include "reference/bounds/cuts.h"
#include "reference/bounds/settle_patches.h"

#include <stdlib.h>
#include <string.h>

// Each is tried on the pixels that those before it leave out of bounds.
enum attempt {
    COVERING_SHAPES = SHAPES_COVERING,
    NEARBY_SHAPES = SHAPES_NEARBY,
    ALL_SHAPES = SHAPES_ALL,
    EDGE_ORDER,      // in unfilled polygons; it is repeated for each other order
    LAST_CORNERS,    // provoke, in quadrilaterals
    OTHER_DIAGONALS, // of quadrilaterals
    ANY_CUTS,        // of larger polygons
    ATTEMPT_COUNT
};

static void settle_band(void *adding, const struct band *band)
{
    band_settle(band, *(const bool *)adding);
}

// A multisampled fragment's inputs may be taken off the centre. Letting each pixel of a quad choose
// freely would blur the derivatives enough to hide a wrong filter, and trying each part of the
// pixel in turn is slow. So a sample of the pixels gets the second treatment, and the rest the
// first.
static void try_input_places(struct sweep *sweep, const struct dispute *dispute)
{
    const double side = 1.0 / INPUT_PLACE_STEPS;
    bool adding = true;
    struct dispute sample = dispute_take_sample(dispute);
    for (int row = 0; row < INPUT_PLACE_STEPS; row++) {
        for (int column = 0; column < INPUT_PLACE_STEPS && dispute_within(&sample, sample.rect);
             column++) {
            sweep->rules.inputs = (struct input_place){true, (column + 0.5) * side - 0.5,
                                                       (row + 0.5) * side - 0.5, side / 2};
            sweep_run(sweep, &sample, NULL, settle_band, &adding);
        }
    }
    sweep->rules.inputs = (struct input_place){0};
    sweep_run(sweep, dispute, NULL, settle_band, &adding);
    dispute_return_sample(dispute, &sample);
}

// False if it would change nothing.
static bool prepare_attempt(struct sweep *sweep, enum attempt attempt, int threads)
{
    switch (attempt) {
    case EDGE_ORDER:
        return shapes_reorder_edges(sweep->list);
    case LAST_CORNERS:
        return shapes_provoke_last(sweep->list);
    case OTHER_DIAGONALS:
        return shapes_recut(sweep->list);
    case ANY_CUTS:
        return cuts_allow_any(sweep_vertices(sweep), sweep->list);
    default:
        sweep_choose(sweep, (enum shape_choice)attempt, threads);
        return true;
    }
}

static void settle_samples(struct sweep *sweep, const struct dispute *dispute)
{
    bool adding = false;
    shapes_restore(sweep->list);
    // With no driver's image to stop at, the bounds have to hold all that it may have drawn.
    enum attempt attempt = dispute->blind ? ALL_SHAPES : COVERING_SHAPES;
    sweep->rules.inputs = (struct input_place){dispute->plan->samples.enabled && !dispute->blind};
    while (attempt < ATTEMPT_COUNT && dispute_within(dispute, dispute->rect)) {
        bool changes = prepare_attempt(sweep, attempt, dispute->raster->threads);
        if (changes) {
            sweep_run(sweep, dispute, NULL, settle_band, &adding);
            adding = true;
        }
        if (attempt == ALL_SHAPES && sweep->rules.inputs.alike &&
            dispute_within(dispute, dispute->rect))
            try_input_places(sweep, dispute);
        if (!changes || attempt != EDGE_ORDER)
            attempt++;
    }
    sweep->rules.inputs = (struct input_place){0};
    if (sweep->list->patch_doubts && !sweep->lost && dispute_within(dispute, dispute->rect))
        settle_patches(sweep, dispute);
}

// Whether the specification says, for each sample by its number, what it gets.
static bool tells_samples_apart(const struct plan *plan)
{
    const struct stage_code *code = plan->fragment.code;
    return plan->samples.enabled && plan->samples.count > 1 &&
           (plan->samples.surely_per_sample || render_enabled(plan->context, CAP_SAMPLE_MASK) ||
            (code && code->output_of[SLOT_FRAG_SAMPLE_MASK] >= 0));
}

void settle_dispute(struct sweep *sweep, const struct dispute *dispute)
{
    if (!tells_samples_apart(dispute->plan)) {
        settle_samples(sweep, dispute);
        return;
    }
    size_t pixels = (size_t)dispute->rect.width * (size_t)dispute->rect.height;
    size_t words = dispute->row_words * (size_t)dispute->rect.height;
    struct dispute one = dispute_aside(dispute), left = dispute_aside(dispute);
    EACH_SAMPLE(sample, dispute) {
        one.first_sample = one.last_sample = sample;
        memcpy(one.differing, dispute->differing, pixels * sizeof *one.differing);
        memcpy(one.disputed, dispute->disputed, words * sizeof *one.disputed);
        settle_samples(sweep, &one);
        for (size_t i = 0; i < pixels; i++)
            left.differing[i] |= one.differing[i];
        for (size_t i = 0; i < words; i++)
            left.disputed[i] |= one.disputed[i];
    }
    memcpy(dispute->differing, left.differing, pixels * sizeof *left.differing);
    memcpy(dispute->disputed, left.disputed, words * sizeof *left.disputed);
    dispute_free_aside(&one);
    dispute_free_aside(&left);
}
