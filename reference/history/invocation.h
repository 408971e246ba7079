// All that one run of a fragment shader read, computed and wrote.
#pragma once

#include "reference/history/spot.h"
#include "reference/raster/texel_list.h"
#include "reference/raster/worker.h"
#include "reference/shader/watched.h"

// A value as the run left it.
struct seen_value {
    char *name, *function; // the second is NULL for a global
    enum watched_role role;
    const struct glsl_type *type;
    unsigned known; // a bit for each number that was read or written
    double numbers[16];
};

struct seen_texel {
    struct spot_name name; // it is not found for the border colour, or for a buffer's texel
    bool border;
    float weight;
    struct spot_value value;
};

struct seen_lookup {
    char *sampler, *label;
    int unit;
    GLuint texture;
    enum texture_operation operation;
    bool complete, mismatched; // see struct sampled_texture
    struct spot_value coordinates, result;
    bool compares, has_lod;
    float reference, lod;
    ARRAY(struct seen_texel) texels;
};

struct invocation {
    ARRAY(struct seen_value) values; // in the order in which they were first seen
    ARRAY(struct seen_lookup) lookups;
    uint64_t omitted_lookups;
};

// Runs one lane of the worker's last fragments again. `watched` is the code that the plan has, or
// NULL if it has the plain code; then there are only lookups.
void invocation_trace(struct invocation *invocation, const struct worker *worker, int lane,
                      const struct watched_stage *watched);
void invocation_free(struct invocation *invocation);
