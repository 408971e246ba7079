// The pixels of a draw at which the driver differs from the reference.
#pragma once

#include "reference/bounds/steps.h"
#include "reference/raster/state.h"
#include "reference/transfer/codes.h"

// The colour buffers come after these.
enum {
    TARGET_DEPTH,
    TARGET_STENCIL,
    TARGET_COLOR,
    MOST_TARGETS = TARGET_COLOR + MAX_COLOR_ATTACHMENTS,
};

// Threads share the work in bands of so many rows, which start at its multiples.
enum {
    BAND_ROWS = 16
};

// An image that the draw reads or writes; `plane` is NULL if there is none.
struct judged_target {
    struct plane *plane;
    struct steps steps;
    struct code_layout codes; // of size 0 unless they can stand for its values
    bool integer;
    unsigned written;           // the components, which may be none
    struct plane *before;       // the judged rectangle, from before the draw
    struct plane *neighbours;   // see struct color_plan; may be NULL
    const struct plane *actual; // the driver's; NULL if it cannot be read
};

struct dispute {
    struct raster_state *raster;
    const struct plan *plan;
    struct rect rect;
    int layer;
    bool starved;
    int first_sample, last_sample; // that are being bounded: all of them, or one
    bool blind;      // a target cannot be read from the driver, so all its pixels stay disputed
    bool self_check; // see self_check.h
    int target_count;
    struct judged_target targets[MOST_TARGETS];
    uint16_t *differing; // for each pixel of `rect`, a bit for each target
    uint64_t *disputed;  // for each row of `rect`, a bit for each x at which that is not 0
    size_t row_words;
};

#define EACH_SAMPLE(sample, dispute) \
    for (int sample = (dispute)->first_sample; (sample) <= (dispute)->last_sample; (sample)++)

// Before the draw is rendered. False without the memory; it must still be closed.
bool dispute_open(struct dispute *dispute, struct raster_state *raster, struct rect rect,
                  int layer);
// One with no colours, that writes no image and reads no driver. It serves to find the fragments
// that early tests let through.
bool dispute_open_tests(struct dispute *dispute, struct raster_state *raster, struct rect rect,
                        int layer);
// After it: finds the pixels that differ by more than rounding.
void dispute_find(struct dispute *dispute);
bool dispute_within(const struct dispute *dispute, struct rect box);
// Makes the disputed pixels undefined or unknown.
void dispute_abandon(const struct dispute *dispute, enum certainty certainty);
// The same draw with a set of disputed pixels of its own, which is empty. It is not closed.
struct dispute dispute_aside(const struct dispute *dispute);
void dispute_free_aside(struct dispute *aside);
// Moves some evenly spread pixels to a dispute that shares all else with this one, and back.
struct dispute dispute_take_sample(const struct dispute *dispute);
void dispute_return_sample(const struct dispute *dispute, struct dispute *sample);
void dispute_close(struct dispute *dispute);

int dispute_band_count(const struct dispute *dispute);
struct rect dispute_band(const struct dispute *dispute, int band);

static inline size_t dispute_index(const struct dispute *dispute, int x, int y)
{
    return (size_t)(y - dispute->rect.y) * (size_t)dispute->rect.width +
           (size_t)(x - dispute->rect.x);
}

static inline uint64_t *dispute_row(const struct dispute *dispute, int y)
{
    return dispute->disputed + (size_t)(y - dispute->rect.y) * dispute->row_words;
}

// `targets` has a bit for each that is in question there.
static inline void dispute_add(const struct dispute *dispute, int x, int y, unsigned targets)
{
    dispute->differing[dispute_index(dispute, x, y)] |= (uint16_t)targets;
    dispute_row(dispute, y)[x / 64] |= (uint64_t)1 << x % 64;
}

static inline bool dispute_has(const struct dispute *dispute, int x, int y)
{
    return dispute_row(dispute, y)[x / 64] >> x % 64 & 1;
}

// The bits of one of a row's words that are for the columns of a box.
static inline uint64_t columns_in_word(struct rect box, int word)
{
    int first = box.x - 64 * word, end = first + box.width;
    return (first > 0 ? UINT64_MAX << first : UINT64_MAX) &
           (end < 64 ? ~(UINT64_MAX << end) : UINT64_MAX);
}
