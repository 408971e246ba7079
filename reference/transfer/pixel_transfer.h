// The legacy pixel transfer state (glPixelTransfer, glPixelMap), and what a readback leaves behind.
#pragma once

#include "formats/pixel/layout.h"
#include "reference/transfer/range.h"
#include "reference/transfer/transfer.h"

struct context;

enum {
    PIXEL_MAP_COUNT = 10, // GL_PIXEL_MAP_I_TO_I and the nine after it
    PIXEL_MAP_MAX_SIZE = 256,
};

struct pixel_map {
    int size;
    float values[PIXEL_MAP_MAX_SIZE];
};

struct pixel_transfer {
    float scale[4], bias[4];
    float depth_scale, depth_bias;
    float index_shift, index_offset;
    bool map_color, map_stencil;
};

// What the current call's transfers came up against, for the hazards to look at.
struct transfer_notes {
    bool any;
    struct rect overlap;             // of a copy's source and target
    struct pixel_layout padded_rows; // if the alignment alone pads them
    // Of an upload or a readback of uncompressed pixels; `rows.end` is 0 if there was none.
    struct pixel_layout rows;
    struct client_pixels pixels;
};

enum transfer_use {
    TRANSFER_DOWNLOADS,
    TRANSFER_UPLOADS,
    TRANSFER_COPIES_FROM, // within GL, as glCopyImageSubData and glGenerateMipmap do
    TRANSFER_COPIES_TO,
    TRANSFER_READS_FRAMEBUFFER,
    TRANSFER_WRITES_FRAMEBUFFER,
};

struct transfer_state {
    // If set, it sees the texels that each transfer is about to use.
    void (*on_use)(struct context *context, const struct image *image, struct box box,
                   enum transfer_use use);
    struct transfer_notes notes;
    struct pixel_transfer operations;
    struct pixel_map maps[PIXEL_MAP_COUNT];
    // What the current call read into the program's memory, for comparing with a driver's.
    struct readback *readback;
};

// The context's state, or NULL if it does nothing to pixels of this encoding.
const struct transfer_state *pixel_transfer_for(const struct context *context,
                                                const struct pixel_encoding *encoding);
void pixel_transfer_apply(const struct transfer_state *state, GLenum base_format,
                          struct range *range);
