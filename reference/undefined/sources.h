// The undefined or unknown data that a planned draw may take, apart from what its targets hold, and
// putting other data in its place.
#pragma once

#include "reference/raster/state.h"
#include "reference/state/inquiry.h"
#include "reference/undefined/variant.h"

enum source_kind {
    SOURCE_TEXELS,
    SOURCE_STALE_LEVELS,
    SOURCE_SAMPLER, // all that it gives, to see whether that matters
    SOURCE_BYTES,
    SOURCE_OMISSION,
};

struct source {
    enum source_kind kind;
    enum certainty certainty; // exact for a sampler that is only asked about
    bool moves_vertices;

    // Of the first three kinds.
    struct bound_sampler sampler;
    struct sampled_texture *sampled;
    origin_id origin;
    unsigned levels; // a bit for each of the sampled ones that it is in

    struct doubted_bytes bytes;
    struct omission omission;
};

struct saved_texture {
    struct sampled_texture *place, value;
};

struct saved_bytes {
    uint8_t *place, *value;
    size_t size;
};

struct sources {
    struct raster_state *raster;
    ARRAY(struct source) list;
    bool unknown_bytes; // then the draw cannot be run

    const struct stage_code *own_code[STAGE_COUNT];
    const struct stage_code *usual_code[STAGE_COUNT]; // for the stages that have omissions

    // To undo a replacement.
    const struct stage_code *other_code[STAGE_COUNT];
    ARRAY(struct saved_texture) textures;
    ARRAY(struct saved_bytes) bytes;
    ARRAY(struct plane *) stand_ins;
    ARRAY(struct plane **) layer_lists;
};

// Finds them, and makes their texels zero. `units` has a bit for each texture unit whose samplers
// are asked about.
void sources_open(struct sources *sources, struct raster_state *raster,
                  const struct drawn_images *images, uint64_t units);
void sources_close(struct sources *sources);
// Puts other data in place of one source; or if that is NULL, of all that have a certainty.
void sources_replace(struct sources *sources, const struct source *only, enum certainty certainty);
void sources_restore(struct sources *sources);
// For texels that differ when an undefined source is replaced.
origin_id source_origin(const struct context *context, const struct source *source);

// Planes to sample in place of one layer of a level. Both give NULL if there is no need
// or no memory, and the reference lasts
// only until the next call.
//
// Its texels of one certainty are replaced: those of an origin, unless that is NULL.
struct plane *stand_in_for_doubted(const struct sampled_texture *sampled, int level, int layer,
                                   enum certainty certainty, const origin_id *origin);
// It is generated anew from the base level.
struct plane *stand_in_for_stale(struct context *context, const struct sampled_texture *sampled,
                                 int level, int layer);
