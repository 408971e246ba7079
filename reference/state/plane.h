// The storage of one two-dimensional layer of texels (or of compressed blocks). It has no format,
// so texture views can share it.
#pragma once

#include "reference/state/certainty.h"

#include <stdbool.h>
#include <stddef.h>

struct rect {
    int x, y, width, height;
};

enum {
    PLANE_READABLE_PAST_END = 16
};

struct plane {
    int references;
    int width, height; // in texels or blocks
    int samples;       // at least 1
    int texel_size;
    // Row after row from y = 0, and sample after sample; readable for 16 bytes past the end.
    uint8_t *texels;
    uint64_t serial;               // changes at every write, and is unique among planes
    struct provenance *provenance; // NULL until an inquiry has something to keep

    // Certainty is kept only if `tracked`.
    bool tracked;
    uint8_t uniform_certainty; // of every texel, while `certainty` is NULL
    uint8_t *certainty;
    uint8_t *low, *high; // laid out as `texels`; meaningful for bounded components
    uint8_t *replaced;   // likewise, or NULL: our own depths, where a driver's have differed
    // Seen in formats that differ, so bounds and the certainty of single components mean nothing.
    bool reinterpreted;
    struct rect written; // since planes_next_written last gave it
    struct plane *previous_tracked, *next_tracked;
};

// Zeroed, with one reference. NULL if there is no memory for it.
struct plane *plane_create(int width, int height, int samples, int texel_size, bool tracked);
struct plane *plane_retain(struct plane *plane);
void plane_release(struct plane *plane);
// To be called by whatever writes to `texels`.
void plane_touch(struct plane *plane);
void plane_touch_rect(struct plane *plane, struct rect rect);
// For a change that is not to be listed as written.
void plane_renew_serial(struct plane *plane);
// The highest that any plane has had.
uint64_t planes_last_serial(void);
// Sets the certainty of some components in every sample of a rectangle, which
// is clipped to the plane. For bounded, the caller has expanded it and written the bounds.
void plane_mark(struct plane *plane, struct rect rect, unsigned components,
                enum certainty certainty);
// The texels of a rectangle, within the plane, whose first sample has one of these components
// undefined.
uint64_t plane_count_undefined(const struct plane *plane, struct rect rect, unsigned components);
// Adds each of those texels to the count for the least certain of these components.
void plane_count_certainties(const struct plane *plane, struct rect rect, unsigned components,
                             uint64_t counts[CERTAINTY_UNKNOWN + 1]);

// The components that are undefined, and those that are unknown, in any texel and sample.
struct doubted_components {
    unsigned undefined, unknown;
};

// The rectangle is within the plane.
struct doubted_components plane_doubted_components(const struct plane *plane, struct rect rect);
// Copies texels of one size with their certainty and bounds. The rows may overlap.
void plane_copy_row(struct plane *to, size_t to_index, const struct plane *from, size_t from_index,
                    int count);
// Makes `certainty` an array, and `low` and `high` too if `bounds`.
void plane_expand(struct plane *plane, bool bounds);
// Drops those arrays again if all texels have the same certainty.
void plane_simplify(struct plane *plane);
// Makes `replaced` an array.
void plane_keep_replaced(struct plane *plane);
// Makes every tracked plane of this thread unknown, after a write that could have gone anywhere.
void planes_forget(void);
// The same for those that were made or written after planes_now gave `start`.
void planes_forget_since(uint64_t start);
uint64_t planes_now(void);
// Starts or stops listing this thread's tracked planes that are written or made unknown.
void planes_watch(bool watch);
// Takes the oldest plane off that list, with a reference for the caller; NULL if it is empty.
struct plane *planes_next_written(struct rect *written);

struct rect rect_intersect(struct rect a, struct rect b);
// The least that holds both; an empty one counts for nothing.
struct rect rect_union(struct rect a, struct rect b);

static inline struct rect plane_rect(const struct plane *plane)
{
    return (struct rect){0, 0, plane->width, plane->height};
}

static inline size_t plane_index(const struct plane *plane, int x, int y, int sample)
{
    return ((size_t)sample * (size_t)plane->height + (size_t)y) * (size_t)plane->width + (size_t)x;
}

static inline uint8_t *plane_texel(const struct plane *plane, int x, int y, int sample)
{
    return plane->texels + plane_index(plane, x, y, sample) * (size_t)plane->texel_size;
}

static inline uint8_t plane_certainty(const struct plane *plane, size_t index)
{
    return plane->certainty ? plane->certainty[index] : plane->uniform_certainty;
}
