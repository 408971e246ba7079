// How much of a call's draws each part of the pipeline lost, and which pixels they cover.
#pragma once

#include "reference/history/rehearsal.h"

// Why a primitive is wholly outside the view.
enum clip_cause {
    CLIP_NOT_FINITE,
    CLIP_BEHIND,
    CLIP_NEAR,
    CLIP_FAR,
    CLIP_SIDES,
    CLIP_DISTANCE,
    CLIP_VIEWPORT,
    CLIP_CAUSE_COUNT
};

// An image as it was before the call.
struct fate_image {
    struct plane *plane; // with a reference
    uint8_t *texels;     // NULL if there was no memory for them
    bool color;
};

struct fate {
    uint64_t draws, vertices, primitives, fragments, passed; // the last two count samples
    uint64_t lost[END_MASKED];      // primitives up to END_CULLED, and fragments from there on
    char *reasons[END_WRITTEN + 1]; // a clause, or NULL; the last says why nothing may change
    uint64_t clipped[CLIP_CAUSE_COUNT];
    bool has_position;
    float position[4]; // of the first vertex
    bool discards;     // GL_RASTERIZER_DISCARD, or feedback or selection mode
    bool multisampled, has_colors, writes_colors, writes_others;
    uint64_t changed_colors, changed_others; // pixels; known after fate_finish
    ARRAY(struct fate_image) images;
};

// Runs a planned draw, and adds it to the fate.
void fate_add_draw(struct fate *fate, struct raster_state *raster);
void fate_finish(struct fate *fate);
void fate_free(struct fate *fate);

// Sets the texels of `*covered` at which a planned draw makes fragments, and changes nothing else.
// If that is NULL, it becomes a plane of bytes with the framebuffer's size and samples.
void coverage_add_draw(struct plane **covered, struct raster_state *raster);
