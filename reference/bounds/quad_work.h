// One quad of a shape, on its way through the bounds.
#pragma once

#include "reference/bounds/band.h"

struct quad_work {
    struct band *band;
    const struct outline *outline;
    struct evaluator *shader;
    int x, y;
    struct spots samples; // anywhere that a sample may be
    struct spots centres; // unless those are the same
    struct spots own;     // those of the one sample in hand
    bool located_inputs, located_sample;
    struct intervals depths; // in the window
    struct interval fading;  // of the fragment in hand
    unsigned covered;        // a bit for each lane
    struct fragment fragments[QUAD_LANES];
    struct pixel pixels[QUAD_LANES];
};

// The one sample that is being bounded, or -1.
static inline int quad_sample(const struct quad_work *work)
{
    const struct dispute *dispute = work->band->dispute;
    return dispute->first_sample == dispute->last_sample ? dispute->first_sample : -1;
}

// One component of a pixel rectangle's image.
struct intervals quad_from_image(const struct quad_work *work, unsigned component);
// Gives the shader its inputs. The lanes of `shaded` must have their pixels.
void quad_find_inputs(struct quad_work *work, unsigned shaded);
