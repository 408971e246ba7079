#include "reference/raster/cube_faces.h"

const struct cube_face cube_faces[6] = {
    {2, -1, 1, -1}, {2, 1, 1, -1}, {0, 1, 2, 1}, {0, 1, 2, -1}, {0, 1, 1, -1}, {0, -1, 1, -1},
};

// In half texels from the cube's centre, a face is at `size` and its texels are at odd steps.
void cube_cross_edge(int size, int *face, int *x, int *y)
{
    const struct cube_face *from = &cube_faces[*face];
    int point[3], own_axis = *face / 2;
    int axis = *x < 0 || *x >= size ? from->s_axis : from->t_axis;
    point[from->s_axis] = from->s_sign * (2 * *x + 1 - size);
    point[from->t_axis] = from->t_sign * (2 * *y + 1 - size);
    point[own_axis] = *face % 2 ? 1 - size : size - 1;
    *face = 2 * axis + (point[axis] < 0);
    const struct cube_face *to = &cube_faces[*face];
    *x = (to->s_sign * point[to->s_axis] + size - 1) / 2;
    *y = (to->t_sign * point[to->t_axis] + size - 1) / 2;
}

int32_t cube_crossings[8];

__attribute__((constructor)) static void fill_crossings(void)
{
    // From place 1 along a side of 4 texels, each coordinate tells how it was made.
    static const int flags[4] = {0, CROSSING_FOLLOWS, CROSSING_FOLLOWS | CROSSING_FLIPS,
                                 CROSSING_FLIPS};
    for (int from = 0; from < 6; from++)
        for (int side = 0; side < 4; side++) {
            int face = from, beyond = side % 2 ? 4 : -1;
            int x = side < 2 ? beyond : 1, y = side < 2 ? 1 : beyond;
            cube_cross_edge(4, &face, &x, &y);
            cube_crossings[from] |=
                (face | flags[x] << CROSSING_X_SHIFT | flags[y] << CROSSING_Y_SHIFT) << 8 * side;
        }
}
