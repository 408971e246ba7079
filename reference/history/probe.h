// The fragments that a draw makes at one pixel, and what becomes of each.
#pragma once

#include "reference/history/invocation.h"
#include "reference/history/rehearsal.h"

struct probed_vertex {
    int64_t index; // as gl_VertexID; -1 if a later stage made the vertex
    float clip[4];
};

struct probed_fragment {
    enum ending ending;
    char *reason; // a clause; NULL if it was written
    struct spot_value before, after;
    float depth;
    unsigned samples; // a bit for each that it got as far with; 0 without multisampling

    int corners; // of its primitive; 0 for a rectangle of pixels
    struct probed_vertex vertices[3];
    uint32_t id;
    int64_t instance; // -1 where that is not known
    int draw;         // among those of the call
    bool back;

    struct invocation invocation; // empty if a test or culling ended it
};

// What a driver may have written in place of the reference's value, from the same inputs.
struct allowed_range {
    struct spot_value low, high; // a component that may be anything is NaN in both
};

// Of all the draws of one call.
struct probe {
    struct spot spot;
    bool wants_range;
    int draws, draws_that_hit;
    ARRAY(struct probed_fragment) fragments; // the last of them, and any that decides the call
    uint64_t omitted;
    struct allowed_range allowed; // of no numbers if it was not worked out
};

// The layer of the plan's targets that has the spot; -1 if none has.
int plan_layer_of(const struct plan *plan, const struct spot *spot);
// Adds the fragments of a planned draw, and leaves all images as they were. Returns whether the
// draw may change any image at the spot's position.
bool probe_draw(struct probe *probe, struct raster_state *raster);
// Empties it for another call.
void probe_reset(struct probe *probe);
