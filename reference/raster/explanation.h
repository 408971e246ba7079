// In `diff`, most fragments that differ from the driver's texels do so by a rounding, or by what a
// filter may be off. A draw finds those as it runs, by making some of the choices that a driver may
// make. Each is one that reference/bounds allows too, so this changes no verdict: it only spares
// the intervals, which take many times as long.
#pragma once

#include "reference/raster/plan.h"

// A driver may move a vertex by a subpixel, of which the reference's snapping has used up half.
#define SNAP_ROOM (0.5F / SUBPIXELS)

enum {
    // A shader is run again with its lookups led astray in at most so many ways.
    STRAY_WAYS = 4
};

// How one run's lookups stray.
struct stray {
    int way;
    lane_mask up[4]; // for each component of a colour, where the driver has more of it
};

// What keeps the pending fragments from the driver's texels in one target.
struct shortfall {
    lane_mask differing, explained;
    lane_mask open[4], up[4];  // for each component: where it is still unexplained, and which way
    union lanes thresholds[4]; // a result beyond this may be rounded to the driver's
    union lanes old[4];        // the words of the texels that were blended with
};

struct explanation {
    bool straying; // in this run of the shader
    struct stray stray;
    lane_mask alive; // after that run
    struct shortfall colors[MAX_COLOR_ATTACHMENTS];
};
