// The points, lines and triangles of a draw, as the reference has them.
#pragma once

#include "reference/raster/state.h"

struct corner {
    uint32_t element, instance;
};

struct listed_shape {
    struct corner corners[3];
    uint32_t id;
    struct rect box; // the pixels that the reference's shape may cover; it may have no area
};

struct shape_list {
    const struct plan *plan;
    ARRAY(struct listed_shape) shapes;
    int corners;            // of each
    struct rect limit, box; // what the draw can reach, and what its shapes do
    const char *obstacle;   // why the draw has no bounds, or NULL
    bool undefined;         // its vertices come from memory that is not known
    bool last_provokes;     // in quadrilaterals, whatever the convention
    bool recut;             // quadrilaterals have their other diagonal
};

// Runs the plan's vertex stages only.
void shapes_list(struct raster_state *raster, struct shape_list *list);
// The pixels that a driver's shape is likely to cover: a line may be more than one away.
struct rect shape_surroundings(const struct shape_list *list, struct rect box);
// Quadrilaterals need not follow the first-vertex convention. False if that changes nothing.
bool shapes_provoke_last(struct shape_list *list);
// Has each quadrilateral cut along its other diagonal. False if the draw has none.
bool shapes_recut(struct shape_list *list);
// A shape's corners, and then the one that provokes.
void shape_corners(const struct shape_list *list, size_t index, struct corner corners[4]);
