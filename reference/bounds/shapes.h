// The points, lines and triangles of a draw, as the reference has them.
#pragma once

#include "reference/raster/state.h"

#include <stdatomic.h>

enum {
    EDGE_ORDERS = 6
};

struct corner {
    uint32_t element, instance;
};

// Where a line starts in its stipple pattern, and by how much a driver's count may differ.
struct stipple_phase {
    float start, doubt;
};

enum patch_order {
    PATCH_IN_ORDER,
    PATCH_REVERSED,
    PATCH_SHUFFLED,
};

// One way to tessellate. All zeroes is the reference's.
struct patch_choice {
    struct mesh_choice mesh;
    enum patch_order order; // of a patch's primitives
    bool slides;            // the vertices of a fractional spacing are anywhere that they may be
    bool counts_primitives; // gl_PrimitiveIDIn counts what the generator makes, and not the patches
    bool optional;          // each primitive may be there or not
    // Which levels that are in doubt are rounded up: a bit for the outer ones, and for each inner.
    bool picks_levels;
    unsigned higher_levels;
};

// What the patches that have been visited leave to a driver. Any thread may add to it.
struct patch_doubts {
    atomic_bool levels, far_levels;      // one has two counts of segments, or more than two
    atomic_bool uneven;                  // an edge has short segments
    atomic_bool emission;                // a geometry shader makes more of some primitives
    atomic_uint_fast64_t segment_counts; // bit n is for an edge of n + 1 segments
};

// It stands for all that comes of a patch, or else that one invocation of a geometry shader emits.
struct listed_shape {
    struct corner corners[3];
    uint32_t id;
    struct rect box; // the pixels that the reference's shape may cover; it may have no area
    unsigned edges;  // a bit for each corner that starts an edge of the polygon's boundary
    struct stipple_phase stipple;
};

struct shape_list {
    const struct plan *plan;
    ARRAY(struct listed_shape) shapes;
    int corners;                 // of each, or of each primitive that is reshaped
    ARRAY(struct corner) inputs; // the corners of those primitives
    int invocations;             // the shapes that each of them gives
    struct rect limit, box;      // what the draw can reach, and what its shapes do
    struct stipple_phase stipple;

    // If some shape may be anywhere: what that makes of the pixels, and for unknown ones the cause.
    enum certainty lost;
    const char *obstacle;
    bool doubtful_attributes; // some come from memory that is undefined or unknown
    bool not_finite;          // some position is infinite or not a number
    bool conditional;         // a driver may discard the draw, or parts of it

    bool may_stray;     // a driver's shapes may be outside `box`; see sweep_reach
    bool last_provokes; // in quadrilaterals, whatever the convention
    bool recut;         // quadrilaterals have their other diagonal
    int edge_order;     // of unfilled triangles, from 0 to EDGE_ORDERS
    float *spreads;     // see cuts.h; or NULL
    struct patch_choice patch_choice;
    struct patch_doubts *patch_doubts; // NULL without tessellation
    bool retessellated;                // some pixels have needed another choice than the first

    // If shaders choose viewports, a copy of the plan for each, which has it as its only one.
    struct plan *by_viewport;
};

// Runs the plan's vertex stages only. A pixel rectangle is a list of one.
void shapes_list(struct raster_state *raster, struct shape_list *list);
void shapes_free(struct shape_list *list);
// The pixels that a driver's shape is likely to cover: a line may be more than one away.
struct rect shape_surroundings(const struct shape_list *list, struct rect box);
// Quadrilaterals need not follow the first-vertex convention. False if that changes nothing.
bool shapes_provoke_last(struct shape_list *list);
// Has each quadrilateral cut along its other diagonal. False if the draw has none.
bool shapes_recut(struct shape_list *list);
// Has the edges of unfilled triangles drawn in the next order. False if there is none.
bool shapes_reorder_edges(struct shape_list *list);
// Takes back those choices, and any other way of cutting polygons.
void shapes_restore(struct shape_list *list);
// A shape's corners, and then the one that provokes.
void shape_corners(const struct shape_list *list, size_t index, struct corner corners[4]);
// That of the memory which a vertex takes an attribute from.
enum certainty corner_certainty(const struct plan *plan, const struct attribute_plan *attribute,
                                struct corner corner);
// GL_POINTS, GL_LINES or GL_TRIANGLES: what the last vertex stage gives.
GLenum shapes_kind(const struct plan *plan);
// Whether they are all triangles that are filled and not smoothed.
bool shapes_are_filled(const struct plan *plan);
// The pixels that the shapes of the plan's first viewport can reach.
struct rect shapes_limit(const struct plan *plan);
bool smooths_polygons(const struct plan *plan);
