// Reading ahead of a look, to learn which image a query means and which draws its pixel needs.
#pragma once

#include "reference/history/needs.h"
#include "replayer/look/pixel.h"

struct pixel_route {
    uint64_t last; // call
    // The plane has a reference, and is NULL unless it exists where the look stands. It is then the
    // one that `needs.write` is to.
    struct spot spot;
    uint64_t defined_at;
    struct needs needs;
};

// Leaves the look where it is. False, with the cause appended to `error`.
bool pixel_route_find(struct look *look, const struct pixel_query *query, struct pixel_route *route,
                      struct text *error);
void pixel_route_free(struct pixel_route *route);

// The texel of a target; false if it has none there.
bool pixel_spot_of(const struct look_target *target, int x, int y, struct spot *spot,
                   struct text *error);
// look_step, which also tells the thread's observer of a swap.
const struct replay_step *pixel_step(struct look *look);
