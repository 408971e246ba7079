// The pixels of a draw at which the driver differs from the reference.
#pragma once

#include "reference/bounds/channels.h"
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
    struct channel_layout channels;
    bool integer;
    unsigned written;           // the components, which may be none
    uint8_t written_bits[16];   // those of a texel that hold them
    struct plane before;        // the judged rectangle, from before the draw; see target_before
    int before_x, before_y;     // where that starts
    uint8_t *kept;              // its memory, unless it is the plane's own
    uint8_t *explained;         // see struct drivers_layer; may be NULL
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
    bool shortcuts;  // see shortcuts_are_on
    // If set, no draw of the call follows. A texel of the driver's that is surely allowed is then
    // taken over at once, with no bounds written, and is counted here.
    _Atomic uint64_t *taken;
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
// Has the draw tell which of the driver's colours it can explain. Each of its layers has a dispute.
void dispute_ask_for_explanations(struct dispute *dispute, int layers);
// The driver's images are read as late as can be, so that it draws while the reference does.
void dispute_read_driver(struct dispute *dispute);
// After the draw: finds the pixels that differ by more than rounding.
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

// The index of a pixel in `before`.
static inline size_t target_before(const struct judged_target *target, int x, int y, int sample)
{
    return plane_index(&target->before, x - target->before_x, y - target->before_y, sample);
}

// Replaces some bits of a texel by another's, or by their complement.
static inline void store_bits(uint8_t *to, const uint8_t *from, const uint8_t *bits, size_t size,
                              bool inverted)
{
    size_t i = 0;
    for (uint32_t old, word, mask; i + sizeof word <= size; i += sizeof word) {
        memcpy(&old, to + i, sizeof old);
        memcpy(&word, from + i, sizeof word);
        memcpy(&mask, bits + i, sizeof mask);
        word = (old & ~mask) | ((inverted ? ~word : word) & mask);
        memcpy(to + i, &word, sizeof word);
    }
    for (; i < size; i++)
        to[i] = (uint8_t)((to[i] & ~bits[i]) | ((inverted ? ~from[i] : from[i]) & bits[i]));
}

// The same for the components that the draw writes.
static inline void target_store(const struct judged_target *target, uint8_t *to,
                                const uint8_t *from)
{
    store_bits(to, from, target->written_bits, (size_t)target->plane->texel_size, false);
}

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
