// What a driver's vertex stage may make of the corners of some shapes.
#pragma once

#include "reference/bounds/evaluator.h"
#include "reference/bounds/shapes.h"

enum {
    GROUP_SHAPES = 128,
    GROUP_VERTICES = 4 * GROUP_SHAPES,
};

struct bounded_vertex {
    struct interval clip[4], point_size;
    struct interval values[]; // as in struct vertex
};

// All zeroes is an empty one.
struct vertex_group {
    struct evaluator evaluator;
    ARRAY(uint8_t) vertices;
    // For each shape: its corners, and then the one that provokes.
    const struct bounded_vertex *of_shape[GROUP_SHAPES][4];
};

// Replaces the group's shapes with at most GROUP_SHAPES of the list's.
void vertex_group_fill(struct vertex_group *group, const struct shape_list *list,
                       const uint32_t *indices, size_t count);
void vertex_group_free(struct vertex_group *group);
