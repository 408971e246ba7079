// The texels that one lane of a lookup reads.
#pragma once

#include "reference/raster/sampler.h"
#include "reference/shader/machine.h"

struct listed_texel {
    int level; // from the base level
    int layer, sample, x, y;
    bool border; // the border colour stands in its place
    float weight;
};

struct texel_list {
    bool has_lod;
    float lod; // after bias and clamping
    int count; // those of no weight are left out
    struct listed_texel texels[16];
};

// For an operation that reads texels.
struct texel_list texel_list_of(const struct sampled_texture *texture,
                                const struct texture_request *request, int lane);
