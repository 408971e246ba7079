#include "reference/bounds/settle_patches.h"

#include "reference/bounds/patch_choices.h"

#include <stdlib.h>

enum {
    // A fold is thin: no more than so many of the 3 by 3 pixels around one are on it.
    MOST_ON_FOLD = 5
};

struct trials {
    struct sweep *sweep;
    const struct dispute *dispute;
    patch_choice_list choices;
    bool *spent; // for each choice: whether all disputed pixels have had it
};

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
static bool try_choices(const struct trials *trials, const struct dispute *sample)
{
    for (size_t i = 0; i < trials->choices.count; i++) {
        if (trials->spent[i] || !try_patch_choice(trials->sweep, sample, trials->choices.items[i]))
            continue;
        try_patch_choice(trials->sweep, trials->dispute, trials->choices.items[i]);
        trials->spent[i] = true;
        if (!dispute_within(sample, sample->rect))
            return true;
    }
    return false;
}

static bool driver_wrote(const struct dispute *dispute, int x, int y)
{
    for (int t = 0; t < dispute->target_count; t++) {
        const struct plane *actual = dispute->targets[t].actual, *old = &dispute->targets[t].before;
        for (int sample = 0; actual && sample < actual->samples; sample++) {
            size_t size = (size_t)actual->texel_size;
            size_t before = plane_index(old, x - dispute->rect.x, y - dispute->rect.y, sample);
            if (memcmp(actual->texels + plane_index(actual, x, y, sample) * size,
                       old->texels + before * size, size) != 0)
                return true;
        }
    }
    return false;
}

// Moves the disputed pixels of a box into the sample, and returns how many of it that then has.
static int gather_box(const struct dispute *dispute, const struct dispute *sample, struct rect box)
{
    int count = 0;
    for (int y = box.y; y < box.y + box.height; y++) {
        for (int x = box.x; x < box.x + box.width; x++) {
            uint64_t *word = &dispute_row(dispute, y)[x / 64], bit = *word & (uint64_t)1 << x % 64;
            dispute_row(sample, y)[x / 64] |= bit;
            *word &= ~bit;
            count += dispute_has(sample, x, y);
        }
    }
    return count;
}

// Whether the driver drew each pixel of the sample, and few around it are left in dispute.
static bool lies_on_folds(const struct trials *trials, const struct dispute *sample)
{
    struct rect rect = sample->rect;
    ARRAY(struct rect) surroundings = {0};
    bool folded = true;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            if (!dispute_has(sample, x, y))
                continue;
            folded &= driver_wrote(sample, x, y);
            ARRAY_PUSH(surroundings, rect_intersect(rect, (struct rect){x - 1, y - 1, 3, 3}));
        }
    }
    for (size_t i = 0; folded && i < surroundings.count; i++)
        gather_box(trials->dispute, sample, surroundings.items[i]);
    if (folded)
        try_choices(trials, sample);
    for (size_t i = 0; folded && i < surroundings.count; i++)
        folded = gather_box(trials->dispute, sample, surroundings.items[i]) <= MOST_ON_FOLD;
    free(surroundings.items);
    return folded;
}

// Where a surface hides another, a driver may have one choice's outline in front of another
// choice's values. So along such a fold, any fragment of any choice may be the one that shows.
static bool try_hidden_fragments(const struct trials *trials, const struct dispute *sample)
{
    const struct plan *plan = sample->plan;
    if (shapes_kind(plan) != GL_TRIANGLES || !plan->polygon.filled ||
        !lies_on_folds(trials, sample))
        return false;
    for (size_t i = 0; i < trials->choices.count && dispute_within(sample, sample->rect); i++) {
        struct patch_choice choice = trials->choices.items[i];
        choice.optional = true;
        try_patch_choice(trials->sweep, sample, choice);
    }
    return !dispute_within(sample, sample->rect);
}

void settle_patches(struct sweep *sweep, const struct dispute *dispute)
{
    struct shape_list *list = sweep->list;
    struct trials trials = {sweep, dispute, patch_choices_of(sweep, dispute->raster->threads)};
    trials.spent = alloc_zeroed(trials.choices.count, sizeof *trials.spent);
    list->retessellated = true;
    if (dispute->blind)
        patch_choices_thin(&trials.choices);
    for (size_t i = 0; dispute->blind && i < trials.choices.count; i++)
        try_patch_choice(sweep, dispute, trials.choices.items[i]);
    for (bool fits = !dispute->blind; fits && dispute_within(dispute, dispute->rect);) {
        struct dispute sample = dispute_take_sample(dispute);
        fits = try_choices(&trials, &sample) || try_hidden_fragments(&trials, &sample);
        dispute_return_sample(dispute, &sample);
    }
    free(trials.choices.items);
    free(trials.spent);
    if (list->patch_doubts->far_levels && dispute_within(dispute, dispute->rect)) {
        list->lost = CERTAINTY_UNKNOWN;
        list->obstacle = "tessellation levels that rounding leaves far in doubt";
    }
}
