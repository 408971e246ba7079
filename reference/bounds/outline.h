// The fragments that a driver may make of one point, line or triangle.
#pragma once

#include "reference/bounds/vertices.h"

// In the window, a function a * x + b * y + c.
struct linear {
    double a, b, c;
};

// A shape made ready for its pixels.
struct outline {
    const struct plan *plan;
    const struct bounded_vertex *const *vertices; // see struct vertex_group
    int count;
    uint32_t id;
    double snap;   // how far, in pixels, a driver may move a vertex to its grid
    double reach;  // how far a sample may be from its pixel's centre
    bool probable; // coverage that only the errors of the vertex stage allow is left out
    struct rect box;
    double at[3][4];        // the vertices: window x and y times w, then clip z and w
    double error[3][4];     // how far each of those may be off
    double slack;           // in pixels, for all these reasons, if `in_front`
    bool in_front;          // of the eye, for all vertices
    struct linear edges[3]; // a triangle's weights, in proportion
    double determinant;
    enum truth back;
};

// Where the pixels of a quad may lie on a shape.
struct spots {
    vfloat weights[4][3];        // of the vertices, with perspective, at the extremes
    vfloat screen_weights[4][3]; // likewise without
    vint lost;                   // the weights mean nothing
    struct intervals depth;      // z / w
    struct intervals inverse_w, point_coord[2];
};

// False if a position is not bounded at all.
bool outline_prepare(struct outline *outline, struct rect limit);
// Whether the shape covers all samples of the pixel, before clipping in depth and by planes.
enum truth outline_covers(const struct outline *outline, int x, int y);
// For the quad that starts at a pixel, and places within `reach` of their centres.
void outline_locate(const struct outline *outline, int x, int y, double reach, struct spots *spots);
// One of the vertices' `values` at those spots.
struct intervals outline_interpolate(const struct outline *outline, const struct spots *spots,
                                     int index, bool perspective);
