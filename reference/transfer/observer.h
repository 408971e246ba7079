// Lets one look on as calls read and write images, and take over their draws. A pixel's history is
// found in this way. Without an observer, each function here returns at once.
#pragma once

#include "reference/transfer/transfer.h"

struct raster_state;

// What a call is about to do with one plane. The masks are of enum component_mask, and the
// rectangles are in the plane's own texels or blocks.
struct plane_use {
    struct plane *plane;
    unsigned read;          // anywhere
    unsigned read_in_place; // only at the position of each texel that is written
    unsigned asked;         // the call is aimed at these
    unsigned written;       // those of them that the write masks let through
    unsigned replaced;      // those of these whose earlier values are lost in the whole plane
    struct rect rect, clip; // where it is aimed, and what the scissor test leaves
    bool by_shader;         // only running it tells which texels are written
    // Of a copy: the source is read at offset + scale * position. It is NULL for other writes.
    const struct plane *source;
    double scale[2], offset[2];
};

struct observer {
    void (*use)(struct observer *observer, const struct plane_use *use); // may be NULL
    // Runs a finished plan of vertices or pixels, or leaves it out. It is for PIXELS_RENDER.
    void (*draw)(struct observer *observer, struct raster_state *raster);
    // Whether a planned dispatch is to run. It may be NULL, and then all are.
    bool (*dispatch)(struct observer *observer, struct raster_state *raster);
    bool skips_transfers; // clears, blits, uploads and mipmaps are observed, and not carried out
};

// Of all contexts that the thread runs; or NULL.
extern _Thread_local struct observer *thread_observer;

static inline bool transfers_are_skipped(void)
{
    return thread_observer && thread_observer->skips_transfers;
}

// Hands a use to the observer for each layer of the image, with only the components that it stores.
void observe_layers(const struct image *image, int layers, struct plane_use use);
// The box is in texels or blocks, and is read or else wholly written.
void observe_box(const struct image *image, struct box box, bool writes);
// `allowed` are the components that the write masks leave.
void observe_clear(const struct image *image, struct rect clip, unsigned asked, unsigned allowed,
                   bool partly_masked);
void observe_blit(const struct image *to, const struct image *from, const struct blit *blit);
// These two only say where a write that was observed comes from, so all their masks are empty.
void observe_copy(struct plane *to, struct rect target, const struct plane *from,
                  struct rect source);
void observe_shrinking(const struct image *to, const struct image *from);
