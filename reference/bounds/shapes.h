// A draw's points, lines and triangles, and the fragments that a driver may make of them.
#pragma once

#include "reference/bounds/evaluator.h"
#include "reference/raster/state.h"

struct corner {
    uint32_t element, instance;
};

struct listed_shape {
    struct corner corners[3], provoking;
    int count;
    uint32_t id;
    struct rect box; // the pixels near the reference's shape
};

struct shape_list {
    ARRAY(struct listed_shape) shapes;
    struct rect limit, box; // what the draw can reach, and what its shapes do
    const char *obstacle;   // why the draw has no bounds, or NULL
    bool undefined;         // its vertices come from memory that is not known
};

// Runs the plan's vertex stages only.
void shapes_list(struct raster_state *raster, struct shape_list *list);
// Quadrilaterals need not follow the first-vertex convention. False if that changes nothing.
bool shapes_provoke_last(const struct plan *plan, struct shape_list *list);
// Cuts each quadrilateral along its other diagonal. False if the draw has none.
bool shapes_recut(const struct plan *plan, struct shape_list *list);

struct bounded_vertex {
    struct interval clip[4], point_size;
    struct interval values[]; // as in struct vertex
};

struct vertex_cache {
    struct evaluator evaluator;
    struct id_map vertices;
};

// It lasts until the cache is trimmed.
const struct bounded_vertex *bound_vertex(struct vertex_cache *cache, struct corner corner);
// Forgets all vertices, if there are more than `most`.
void vertex_cache_trim(struct vertex_cache *cache, size_t most);

// In the window, a function a * x + b * y + c.
struct linear {
    double a, b, c;
};

// A shape made ready for its pixels.
struct outline {
    const struct plan *plan;
    const struct bounded_vertex *vertices[3], *provoking;
    int count;
    uint32_t id;
    struct rect box;
    double snap;            // how far, in pixels, a driver may move a vertex to its grid
    double at[3][4];        // the vertices: window x and y times w, then clip z and w
    double error[3][4];     // how far each of those may be off
    double slack;           // in pixels, for both reasons, if all vertices are in front of the eye
    struct linear edges[3]; // a triangle's weights, in proportion
    double determinant;
    enum truth back;
};

// Where a pixel's centre may lie on a shape.
struct spot {
    double weights[4][3];        // of the vertices, with perspective, at the extremes
    double screen_weights[4][3]; // likewise without
    bool lost;                   // the weights mean nothing
    struct interval depth;       // z / w
    struct interval inverse_w, point_coord[2];
};

// False if a position is not bounded at all.
bool outline_prepare(struct outline *outline, struct rect limit);
// Whether the shape covers the pixel, before clipping in depth and by planes.
enum truth outline_covers(const struct outline *outline, int x, int y);
void outline_locate(const struct outline *outline, int x, int y, struct spot *spot);
// One of the vertices' `values` at a spot.
struct interval outline_interpolate(const struct outline *outline, const struct spot *spot,
                                    int index, bool perspective);
