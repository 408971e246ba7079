#include "reference/bounds/patch_choices.h"

#include <stdlib.h>

enum {
    LEVEL_PICKS = 8, // the outer levels and each inner one are rounded up or down
    THINNED_SKEW = 1,
};

struct chooser {
    patch_choice_list list;
    int turns;
    enum patch_order order;
    bool counts_primitives;
};

// Whether it shows at which corner a primitive starts.
static bool shows_first_corner(const struct plan *plan)
{
    return plan->geometry.code || plan->varyings.flat.count;
}

static bool reads_primitive_id(const struct stage_code *code)
{
    for (int i = 0; code && i < code->input_count; i++)
        if (code->inputs[i].source == INPUT_PRIMITIVE_ID)
            return true;
    return false;
}

static void add_skews(struct chooser *chooser, struct patch_choice choice, int most)
{
    choice.counts_primitives = chooser->counts_primitives;
    for (int n = 0; n <= 2 * most; n++) {
        choice.mesh.skew = n % 2 ? -(n + 1) / 2 : n / 2;
        for (choice.mesh.turn = 0; choice.mesh.turn < chooser->turns; choice.mesh.turn++)
            ARRAY_PUSH(chooser->list, choice);
    }
}

// The places between these are covered too, since the bounds of a pixel run from the least that any
// choice gives it to the greatest. That does not hold for what is drawn at the vertices themselves.
static void add_spacings(struct chooser *chooser, const struct plan *plan, int skew)
{
    struct patch_choice choice = {.order = chooser->order};
    while (++choice.mesh.short_segments < SHORT_SEGMENT_CHOICES)
        add_skews(chooser, choice, skew);
    if (shapes_kind(plan) != GL_TRIANGLES || !plan->polygon.filled || plan->geometry.code)
        add_skews(chooser, (struct patch_choice){.slides = true, .order = chooser->order}, skew);
}

static void add_meshes(struct chooser *chooser, const struct shape_list *list, int skew)
{
    int near_skew = min_int(skew, THINNED_SKEW);
    struct patch_choice choice = {.order = chooser->order};
    add_skews(chooser, choice, skew);
    choice.picks_levels = true;
    for (; list->patch_doubts->levels && choice.higher_levels < LEVEL_PICKS; choice.higher_levels++)
        add_skews(chooser, choice, skew);
    if (list->patch_doubts->uneven)
        add_spacings(chooser, list->plan, near_skew);
    add_skews(chooser, (struct patch_choice){.order = PATCH_REVERSED}, near_skew);
    if (chooser->order != PATCH_SHUFFLED)
        add_skews(chooser, (struct patch_choice){.order = PATCH_SHUFFLED}, near_skew);
}

patch_choice_list patch_choices_of(struct sweep *sweep, int threads)
{
    struct shape_list *list = sweep->list;
    const struct plan *plan = list->plan;
    const struct patch_doubts *doubts = list->patch_doubts;
    int corners = tessellation_corners(&plan->tessellation.layout);
    int skew = corners == 3 ? 65 - __builtin_clzll(doubts->segment_counts | 1) : 0;
    // Shuffling draws everything twice, which would hide too much where fragments add up.
    bool accumulates = plan->reads_colors || plan->tests.stencil_write;
    struct chooser chooser = {.turns = shows_first_corner(plan) ? corners : 1,
                              .order = accumulates ? PATCH_IN_ORDER : PATCH_SHUFFLED};
    add_meshes(&chooser, list, skew);
    // GL 4.6, section 11.3.4.4, can be read either way, and drivers differ.
    chooser.counts_primitives = reads_primitive_id(plan->geometry.code);
    if (chooser.counts_primitives)
        add_meshes(&chooser, list, skew);

    for (size_t i = 0; i < chooser.list.count; i++) {
        struct patch_choice choice = list->patch_choice = chooser.list.items[i];
        bool moves = choice.picks_levels || choice.slides || choice.mesh.short_segments;
        if (plan->geometry.code ? abs(choice.mesh.skew) <= THINNED_SKEW
                                : moves && !choice.mesh.skew && !choice.mesh.turn)
            sweep_widen(sweep, threads);
    }
    list->patch_choice = (struct patch_choice){0};
    return chooser.list;
}

void patch_choices_thin(patch_choice_list *choices)
{
    int most = 0;
    for (size_t i = 0; i < choices->count; i++)
        most = max_int(most, choices->items[i].mesh.skew);
    size_t kept = 0;
    for (size_t i = 0; i < choices->count; i++) {
        int skew = abs(choices->items[i].mesh.skew);
        if (skew <= THINNED_SKEW || skew == most)
            choices->items[kept++] = choices->items[i];
    }
    choices->count = kept;
}
