// How the faces of a cube map lie.
#pragma once

#include <stdint.h>

// The axes of the direction that s and t follow, and their signs.
struct cube_face {
    int s_axis, s_sign, t_axis, t_sign;
};

extern const struct cube_face cube_faces[6];

// Moves a texel that is one step off a side of its face to the neighbouring face.
void cube_cross_edge(int size, int *face, int *x, int *y);

// What cube_cross_edge does, for vector code. Each face has a byte for each of its sides: left,
// right, bottom and top. The byte holds the new face, and then these flags for x and for y.
enum {
    CROSSING_FOLLOWS = 1, // it is the place along the side, and not 0
    CROSSING_FLIPS = 2,   // it counts from the far end
    CROSSING_X_SHIFT = 3,
    CROSSING_Y_SHIFT = 5,
};

extern int32_t cube_crossings[8];
