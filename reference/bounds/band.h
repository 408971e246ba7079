// What each target may hold at the disputed pixels of some rows, as a draw's shapes go by.
#pragma once

#include "reference/bounds/dispute.h"
#include "reference/bounds/outline.h"

// Decides whether a line covers a pixel that it may or may not.
struct fragment_watch {
    enum truth (*line_covers)(void *user, const struct outline *line, int x, int y);
    void *user;
};

struct band {
    const struct dispute *dispute;
    struct rect rect;
    uint16_t *marks;         // for each pixel: whether it has been started, and which cells touched
    struct intervals *cells; // for each pixel, the channels of each target
    const struct fragment_watch *watch; // or NULL
    uint64_t passed[ALWAYS + 1];        // the fragments, by whether they pass the tests
};

// One disputed pixel.
struct pixel {
    struct intervals *cells; // by target
    uint16_t *marks;
    unsigned differing; // a bit for each target
};

// A band is all zeroes at first, and serves any number of a dispute's in turn.
void band_begin(struct band *band, const struct dispute *dispute, int index);
// Its cells start with the values from before the draw.
struct pixel band_pixel(const struct band *band, int x, int y);
// Writes the cells to the targets as their bounds, or adds them to those. Then only the pixels at
// which the driver is out of bounds stay disputed.
void band_settle(const struct band *band, bool adding);
// A bit for each sample of a pixel at which the driver's texels are within the cells.
unsigned band_admits(const struct band *band, int x, int y);
// Drops the cells, as band_settle does.
void band_forget(const struct band *band);
void band_free(struct band *band);

// Applies a shape's fragments to the disputed pixels. `shader` is unused without a fragment stage.
void bound_fragments(struct band *band, const struct outline *outline, struct evaluator *shader);

// A shaded fragment, which may or may not exist.
struct fragment {
    enum truth exists, back;
    int certainty; // of what `exists` depends on
    struct interval depth;
    const struct interval *stencil_reference; // from the shader, or NULL
};

// The stencil and depth tests, which leave `exists` as whether it passed both.
void bound_tests(const struct dispute *dispute, struct fragment *fragment, struct pixel pixel);
// What blending or a shader may read of a depth or colour target.
struct intervals bound_stored(const struct dispute *dispute, int t, struct pixel pixel);
// Blending and writing, for one of the plan's colours.
void bound_color(const struct dispute *dispute, int index, const struct fragment *fragment,
                 const struct intervals *source, const struct intervals *second,
                 struct pixel pixel);
