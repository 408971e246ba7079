// The part of a draw's targets that it may write, as the draw is run again and again.
#pragma once

#include "reference/undefined/inputs.h"
#include "reference/undefined/palette.h"
#include "reference/undefined/tracker.h"

struct raster_state;

// One layer of an image. Depth and stencil are one sheet if they share a plane.
struct sheet {
    struct plane *plane;
    int point; // as in struct drawn_image; the first of the two, if it is both
    unsigned written, read;
    unsigned mixed;                    // written only in some bits, of which certainty says nothing
    struct doubted_components doubted; // among those, within the box
    struct palette palette;
    // The box's texels, line after line: before the draw, and after its usual run.
    uint8_t *before, *usual;
    // For each of those texels, the written components that came out otherwise. They hold nothing
    // until some run has differed.
    bool has_differed;
    uint8_t *unknown;   // for other unknown data
    uint8_t *undefined; // for other undefined data
    uint8_t *unclaimed; // of the latter, where the draw had a part that no source has claimed yet
};

struct canvas {
    struct rect box;
    ARRAY(struct sheet) sheets;
    uint64_t unclaimed; // texels
};

// The pixels that the planned draw's shapes may cover.
struct rect draw_extent(struct raster_state *raster);

// Lists the sheets, and returns whether they hold anything that is undefined or unknown.
bool canvas_list(struct canvas *canvas, const struct context *context,
                 const struct drawn_images *images, struct rect box);
// Makes doubted texels zero, and keeps the box as it then is. False without the memory.
bool canvas_keep_before(struct canvas *canvas, struct scratch *scratch);
void canvas_keep_usual(struct canvas *canvas);
// Puts back what was there before, with other values for what has this certainty: in one sheet's
// components, or if that is NULL, in all. Nothing is replaced for CERTAINTY_EXACT.
void canvas_reset(const struct canvas *canvas, enum certainty certainty, const struct sheet *only,
                  unsigned components);

// These follow a run, and compare it with the usual one.
bool canvas_differs(const struct canvas *canvas);
void canvas_note_unknown(struct canvas *canvas);
void canvas_note_undefined(struct canvas *canvas);
// Gives the origin of a pixel of a sheet.
typedef origin_id origin_finder(void *user, const struct sheet *sheet, int x, int y);
// Claims the unclaimed components that differ, or with `all`, the rest.
void canvas_claim(struct canvas *canvas, bool all, origin_finder *find, void *user);

// Leaves the usual texels, with the certainty that was found.
void canvas_finish(const struct canvas *canvas);
void canvas_free(struct canvas *canvas);
