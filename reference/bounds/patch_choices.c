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
};

// Whether it shows at which corner a primitive starts.
static bool shows_first_corner(const struct plan *plan)
{
    return plan->geometry.code || plan->varyings.flat.count;
}

static void add_skews(struct chooser *chooser, struct patch_choice choice, int most)
{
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

patch_choice_list patch_choices_of(struct sweep *sweep, int threads)
{
    struct shape_list *list = sweep->list;
    const struct plan *plan = list->plan;
    const struct patch_doubts *doubts = list->patch_doubts;
    int corners = tessellation_corners(&plan->tessellation.layout);
    int skew = corners == 3 ? 65 - __builtin_clzll(doubts->segment_counts | 1) : 0;
    int near_skew = min_int(skew, THINNED_SKEW);
    // Shuffling draws everything twice, which would hide too much where fragments add up.
    bool accumulates = plan->reads_colors || plan->tests.stencil_write;
    struct chooser chooser = {.turns = shows_first_corner(plan) ? corners : 1,
                              .order = accumulates ? PATCH_IN_ORDER : PATCH_SHUFFLED};
    add_skews(&chooser, (struct patch_choice){.order = chooser.order}, skew);
    for (unsigned pick = 0; doubts->levels && pick < LEVEL_PICKS; pick++)
        add_skews(&chooser,
                  (struct patch_choice){
                      .picks_levels = true, .higher_levels = pick, .order = chooser.order},
                  skew);
    if (doubts->uneven)
        add_spacings(&chooser, plan, near_skew);
    add_skews(&chooser, (struct patch_choice){.order = PATCH_REVERSED}, near_skew);
    if (accumulates)
        add_skews(&chooser, (struct patch_choice){.order = PATCH_SHUFFLED}, near_skew);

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
