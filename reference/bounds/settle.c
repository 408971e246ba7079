#include "reference/bounds/settle.h"

#include "reference/bounds/cuts.h"
#include "reference/bounds/patch_choices.h"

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

// Moves the bits of some evenly spread pixels from one map of disputed pixels to an empty one.
static void take_sample(uint64_t *from, uint64_t *to, size_t words)
{
    const size_t most = 64;
    size_t count = 0, seen = 0;
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(from[i]);
    for (size_t i = 0; i < words; i++) {
        for (uint64_t rest = from[i]; rest; rest &= rest - 1)
            to[i] |= seen++ % (count / most + 1) ? 0 : rest & -rest;
        from[i] &= ~to[i];
    }
}

// A multisampled fragment's inputs may be taken off the centre. Letting each pixel of a quad choose
// freely would blur the derivatives enough to hide a wrong filter, and trying each part of the
// pixel in turn is slow. So a sample of the pixels gets the second treatment, and the rest the
// first.
static void try_input_places(struct sweep *sweep, const struct dispute *dispute)
{
    const double side = 1.0 / INPUT_PLACE_STEPS;
    bool adding = true;
    size_t words = dispute->row_words * (size_t)dispute->rect.height;
    struct dispute sample = *dispute;
    sample.disputed = alloc_zeroed(words, sizeof *sample.disputed);
    take_sample(dispute->disputed, sample.disputed, words);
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
    for (size_t i = 0; i < words; i++)
        dispute->disputed[i] |= sample.disputed[i];
    free(sample.disputed);
}

// Another mesh may miss a pixel that the reference's covers, which then keeps what it held.
static void settle_untouched_too(void *user, const struct band *band)
{
    (void)user;
    for (int y = band->rect.y; y < band->rect.y + band->rect.height; y++) {
        const uint64_t *row = dispute_row(band->dispute, y);
        for (size_t word = 0; word < band->dispute->row_words; word++) {
            for (uint64_t rest = row[word]; rest; rest &= rest - 1) {
                struct pixel pixel = band_pixel(band, 64 * (int)word + __builtin_ctzll(rest), y);
                *pixel.marks |= (uint16_t)pixel.differing;
            }
        }
    }
    band_settle(band, true);
}

static bool try_patch_choice(struct sweep *sweep, const struct dispute *dispute,
                             struct patch_choice choice)
{
    size_t size = dispute->row_words * (size_t)dispute->rect.height * sizeof *dispute->disputed;
    uint64_t *before = alloc_copy(dispute->disputed, size);
    sweep->list->patch_choice = choice;
    sweep_run(sweep, dispute, NULL, settle_untouched_too, NULL);
    bool helped = memcmp(before, dispute->disputed, size) != 0;
    free(before);
    return helped;
}

// There may be hundreds of choices. So they are tried on a sample of the pixels, and on the rest
// only if they help there. Returns false if some pixel of the sample fits none.
static bool settle_sample(struct sweep *sweep, const struct dispute *dispute,
                          patch_choice_list *choices)
{
    size_t words = dispute->row_words * (size_t)dispute->rect.height, unused = 0;
    struct dispute sample = *dispute;
    sample.disputed = alloc_zeroed(words, sizeof *sample.disputed);
    take_sample(dispute->disputed, sample.disputed, words);
    bool settled = false;
    for (size_t i = 0; i < choices->count; i++) {
        struct patch_choice choice = choices->items[i];
        if (settled || !try_patch_choice(sweep, &sample, choice)) {
            choices->items[unused++] = choice;
            continue;
        }
        try_patch_choice(sweep, dispute, choice);
        settled = !dispute_within(&sample, sample.rect);
    }
    choices->count = unused;
    for (size_t i = 0; i < words; i++)
        dispute->disputed[i] |= sample.disputed[i];
    free(sample.disputed);
    return settled;
}

static void try_other_tessellations(struct sweep *sweep, const struct dispute *dispute)
{
    struct shape_list *list = sweep->list;
    patch_choice_list choices = patch_choices_of(sweep, dispute->raster->threads);
    list->retessellated = true;
    if (dispute->blind) {
        patch_choices_thin(&choices);
        for (size_t i = 0; i < choices.count; i++)
            try_patch_choice(sweep, dispute, choices.items[i]);
    } else {
        while (dispute_within(dispute, dispute->rect) && settle_sample(sweep, dispute, &choices))
            continue;
    }
    free(choices.items);
    if (list->patch_doubts->far_levels && dispute_within(dispute, dispute->rect)) {
        list->lost = CERTAINTY_UNKNOWN;
        list->obstacle = "tessellation levels that rounding leaves far in doubt";
    }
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
        try_other_tessellations(sweep, dispute);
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
