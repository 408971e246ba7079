// Taking the invocations of a dispatch or a draw through a journal.
#pragma once

#include "reference/bounds/memory/journal.h"
#include "reference/bounds/shapes.h"

// In `diff`, for a planned dispatch.
void bound_dispatch(struct raster_state *raster, const struct dispatch *dispatch);

// Some of its work groups, as if they ran before all others. The caller closes the journal.
struct group_share {
    const uint32_t *groups;
    size_t count;
    struct journal *journal;
};

// Gives each share a journal that has settled, on a thread of its own.
void record_shares(struct raster_state *raster, const struct dispatch *dispatch,
                   struct group_share *shares, int count);

// In `validate`: makes unknown what it may write, and leaves its log in the aftermath. If it is not
// `complete`, the dispatch has more work groups than it says.
void follow_dispatch(struct raster_state *raster, const struct dispatch *dispatch, bool complete);

// In `diff`, for a draw that writes memory. The caller commits the journal.
void record_draw(struct journal *journal, struct shape_list *list);
// In `validate`: what some of a draw's invocations do. NULL if its shaders have had their share of
// time. The caller destroys it.
struct access_log *log_draw(struct context *context, const struct draw *draw);

// What the two share. `validate` gives each program a budget, which its calls replenish slowly.
bool log_has_credit(struct context *context, enum shader_stage stage);
struct access_log *log_passes(struct journal *journal, enum shader_stage stage,
                              void (*record)(struct journal *journal, void *user), void *user);
