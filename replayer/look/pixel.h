// Why a pixel has its value, and what became of a draw. The look must be of PIXELS_RENDER.
// docs/looking-inside.md describes the JSON.
#pragma once

#include "replayer/look/select.h"

struct pixel_query {
    struct look_selector selector; // as it is meant after the last call
    int x, y;
    uint64_t last; // a call, or a frame if `of_frame`
    bool of_frame;
    // If set, the history starts where the look stands. Otherwise it starts with the last call's
    // frame, or with the latest one before it in which a call was aimed at the pixel.
    bool from_here;
    bool ranges; // also work out what a driver may write, which can take long for a large draw
};

// Runs the look to the query's end. Only what the pixel depends on is drawn, so the look's images
// are of no further use. The histories of consecutive stretches of calls may be joined, and a
// stretch that leaves the image alone draws nothing. NULL, with the cause appended to `error`.
cJSON *look_pixel_history(struct look *look, const struct pixel_query *query, struct text *error);
// Without `all`, long lists of variables and lookups are cut short.
void look_pixel_to_text(const cJSON *history, bool all, struct text *text);

// The pixels of the draw framebuffer at which a call made fragments, after culling and the scissor
// test. Both sizes are 0 if it drew nothing.
struct draw_coverage {
    int width, height;
    uint8_t *pixels; // 0 or 1 for each, from the bottom row up; the caller frees it
};

// Each of these runs the pending call, as look_step does.
//
// How much of a draw each stage lost. NULL if the call is no draw.
cJSON *look_draw_fate(struct look *look);
void look_draw_coverage(struct look *look, struct draw_coverage *coverage);
