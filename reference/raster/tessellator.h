// The primitive generator: from a patch's levels to points of its domain, and primitives of those.
#pragma once

#include "reference/raster/batch.h"

enum {
    // Coordinates are whole multiples of the inverse of this, so that 1 - x is exact.
    DOMAIN_SIZE = 1 << 22,
};

// A place along an edge. The bounds give it room, which the generator carries to its points.
struct mark {
    int32_t at;
    float room;
};

struct division {
    int segments; // 0 for a level that the domain ignores
    bool uneven;  // two segments are shorter than the rest
    struct mark marks[MAX_TESS_LEVEL + 1];
};

// Where the two short segments of a fractional spacing are, and how long.
enum short_segments {
    SHORT_SCATTERED, // at other places for each count, as Direct3D's hardware has them
    SHORT_AT_ENDS,
    SHORT_IN_MIDDLE,
    SHORT_EMPTY_AT_ENDS,
    SHORT_EMPTY_IN_MIDDLE,
    SHORT_AS_LONG,
    SHORT_SEGMENT_CHOICES
};

// What GL leaves to the driver. The reference takes all zeroes.
struct mesh_choice {
    enum short_segments short_segments;
    // The triangles between two rows of vertices lean forwards by so many segments, or backwards.
    // Every triangle that GL allows there occurs at some skew within the number of segments.
    int skew;
    int turn; // the corner at which each primitive starts
};

struct domain_point {
    float at[3], room[3];
};

struct patch_mesh {
    ARRAY(struct domain_point) points;
    ARRAY(struct assembled) primitives;
};

// Below, levels are numbered as their slots are: the outer ones, and then the inner ones.
bool level_matters(const struct tessellation_plan *plan, int index);
bool patch_is_discarded(const struct tessellation_plan *plan, const float levels[TESS_LEVELS]);
// How many segments a level asks for, and the least and greatest level that ask for as many.
struct level_step {
    int segments;
    float least, greatest;
};
struct level_step level_step_of(const struct tessellation_plan *plan, int index, float level);

void divide_patch(const struct tessellation_plan *plan, const float levels[TESS_LEVELS],
                  struct mesh_choice choice, struct division divisions[TESS_LEVELS]);
void tessellate(const struct tessellation_plan *plan, const struct division divisions[TESS_LEVELS],
                struct mesh_choice choice, struct patch_mesh *mesh);
void patch_mesh_free(struct patch_mesh *mesh);
