// How the faces of a cube map lie.
#pragma once

// The axes of the direction that s and t follow, and their signs.
struct cube_face {
    int s_axis, s_sign, t_axis, t_sign;
};

extern const struct cube_face cube_faces[6];

// Moves a texel that is one step off a side of its face to the neighbouring face.
void cube_cross_edge(int size, int *face, int *x, int *y);
