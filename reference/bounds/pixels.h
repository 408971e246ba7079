// The pixels of a draw at which the driver differs from the reference, and what each may hold.
#pragma once

#include "reference/bounds/shapes.h"
#include "reference/transfer/range.h"

// The colour buffers come after these.
enum {
    TARGET_DEPTH,
    TARGET_STENCIL,
    TARGET_COLOR,
    MOST_TARGETS = TARGET_COLOR + MAX_COLOR_ATTACHMENTS,
};

// An image that the draw reads or writes; `plane` is NULL if there is none.
struct judged_target {
    struct plane *plane;
    struct codec codec;
    bool integer;
    unsigned written;     // the components, which may be none
    struct plane *before; // the judged rectangle, from before the draw
    bool readable;        // the driver's can be
};

// What one target may hold at a disputed pixel.
struct cell {
    struct interval channels[4];
    bool started; // in a pixel's first cell: they all hold values
    bool touched;
    bool differs; // from the driver's
};

struct dispute {
    const struct plan *plan;
    struct rect rect;
    bool starved;
    int target_count;
    struct judged_target targets[MOST_TARGETS];
    uint32_t *numbers; // for each pixel of `rect`: which of the disputed it is, from 1; or 0
    uint32_t count;
    struct cell *cells; // `target_count` for each disputed pixel
};

// Before the draw is rendered. False without the memory; it must still be closed.
bool dispute_open(struct dispute *dispute, const struct plan *plan, struct rect rect);
// After it: finds the pixels that differ.
void dispute_find(struct dispute *dispute);
// Gives a pixel's cells the values from before the draw, unless they have been started.
void dispute_start(const struct dispute *dispute, int x, int y, struct cell *cells);
bool dispute_within(const struct dispute *dispute, struct rect box);
// Writes the cells to the targets as their bounds, or adds them to those. Then only the pixels at
// which the driver is out of bounds stay disputed, and their cells start again.
void dispute_settle(struct dispute *dispute, bool adding);
// Makes the disputed pixels unknown.
void dispute_abandon(struct dispute *dispute);
void dispute_close(struct dispute *dispute);

// The cells of a pixel; NULL unless it is disputed.
static inline struct cell *dispute_at(const struct dispute *dispute, int x, int y)
{
    const struct rect *rect = &dispute->rect;
    if (x < rect->x || y < rect->y || x >= rect->x + rect->width || y >= rect->y + rect->height)
        return NULL;
    uint32_t number =
        dispute->numbers[(size_t)(y - rect->y) * (size_t)rect->width + (size_t)(x - rect->x)];
    return number ? &dispute->cells[(size_t)(number - 1) * (size_t)dispute->target_count] : NULL;
}

// Applies a shape's fragments to the disputed pixels. `shader` is unused without a fragment stage.
void bound_fragments(const struct dispute *dispute, const struct outline *outline,
                     struct evaluator *shader);

// A shaded fragment, which may or may not exist.
struct fragment {
    enum truth exists, back;
    int certainty; // of what `exists` depends on
    struct interval depth;
};

// The stencil and depth tests, which leave `exists` as whether it passed both.
void bound_tests(const struct dispute *dispute, struct fragment *fragment, struct cell *cells);
// Blending and writing, for one of the plan's colours.
void bound_color(const struct dispute *dispute, int index, const struct fragment *fragment,
                 const struct interval source[4], const struct interval second[4],
                 struct cell *cell);
