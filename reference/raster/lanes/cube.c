// The geometry of cube maps.
#include "reference/raster/cube_faces.h"
#include "reference/raster/lanes/sampling.h"

INLINE floats negate_where(ints condition, floats value)
{
    return (floats)((ints)value ^ (condition & INT32_MIN));
}

// The table of faces, for a vector: s, t, and the distance along the face's own axis.
INLINE void turn_to_face(const floats v[3], ints face, floats turned[3])
{
    ints on_x = face < 2, on_z = face >= 4, on_y = ~(on_x | on_z);
    turned[0] = negate_where((face == 0) | (face == 5), select_floats(on_x, v[2], v[0]));
    turned[1] = negate_where(face != 2, select_floats(on_y, v[2], v[1]));
    turned[2] =
        negate_where((face & 1) != 0, select_floats(on_x, v[0], select_floats(on_y, v[1], v[2])));
}

void project_onto_cube(const floats direction[3], struct lookup *lookup)
{
    floats x = abs_floats(direction[0]), y = abs_floats(direction[1]), z = abs_floats(direction[2]);
    lookup->face = select_ints((z >= x) & (z >= y), 4 - (direction[2] < 0),
                               select_ints(y >= x, 2 - (direction[1] < 0), -(direction[0] < 0)));
    floats turned[3];
    turn_to_face(direction, lookup->face, turned);
    for (int i = 0; i < 2; i++)
        lookup->coordinates[i] = clamp_floats(turned[i] / turned[2] * 0.5F + 0.5F, 0, 1);
}

void cube_derivative(const floats direction[3], ints face, const floats change[3], floats result[3])
{
    floats at[3], step[3];
    turn_to_face(direction, face, at);
    turn_to_face(change, face, step);
    for (int i = 0; i < 2; i++)
        result[i] = 0.5F * (step[i] - at[i] / at[2] * step[2]) / at[2];
}

INLINE ints crossed_coordinate(ints flags, ints along, ints last)
{
    along &= (flags & CROSSING_FOLLOWS) != 0;
    return select_ints((flags & CROSSING_FLIPS) != 0, last - along, along);
}

ints cross_cube_edges(ints size, ints *face, ints *x, ints *y)
{
    ints last = size - 1;
    ints inner_x = min_ints(max_ints(*x, all_ints(0)), last), off_x = inner_x != *x;
    ints inner_y = min_ints(max_ints(*y, all_ints(0)), last), off_y = inner_y != *y;
    ints side = select_ints(off_x, (*x > 0) & 8, 16 + ((*y > 0) & 8));
    ints crossing = look_up_in_eight(cube_crossings, *face) >> side, crosses = off_x ^ off_y;
    ints along = select_ints(off_x, *y, *x);
    *face = select_ints(crosses, crossing & 7, *face);
    *x = select_ints(crosses, crossed_coordinate(crossing >> CROSSING_X_SHIFT, along, last),
                     inner_x);
    *y = select_ints(crosses, crossed_coordinate(crossing >> CROSSING_Y_SHIFT, along, last),
                     inner_y);
    return off_x & off_y;
}
