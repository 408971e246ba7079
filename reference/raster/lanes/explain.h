// The lanes' part of explanation.h.
#pragma once

#include "reference/raster/lanes/quad.h"

#define explain_vector VARIANT(explain_vector)
#define choose_stray VARIANT(choose_stray)
#define lead_inputs_astray VARIANT(lead_inputs_astray)
#define retry_color VARIANT(retry_color)
#define finish_explaining VARIANT(finish_explaining)

// One sample of the vector of quads that starts at `lane`, as it has been merged into a target.
struct merged {
    int index;
    const union lanes *source, *second;
    const struct quad *quads;
    int lane, sample;
    unsigned lanes;
    bool once;       // no other call is for the same lanes
    const ints *old; // the words of the texels, before and after
    const ints *texel;
};

void explain_vector(struct worker *worker, const struct merged *merged);
// Returns the lanes of the pending quads that are worth running again in this way.
lane_mask choose_stray(struct worker *worker, int way);
// Gives that run its inputs.
void lead_inputs_astray(struct worker *worker);
// Takes the results of that run, as merge_color does.
void retry_color(struct worker *worker, int index, const union lanes *source,
                 const union lanes *second);
// After the last such run, if any.
void finish_explaining(struct worker *worker);
