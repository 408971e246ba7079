// A piece of memory that shaders reach, as numbered cells: the words of a buffer or of a work
// group's variables, or the channels of a plane's texels.
#pragma once

#include "formats/base/id_map.h"
#include "reference/bounds/interval.h"
#include "reference/shader/access.h"
#include "reference/state/buffer.h"
#include "reference/transfer/range.h"

enum {
    PAGE_CELLS = 1024
};

// What one pass of a journal has done to a cell.
struct cell {
    struct interval now;
    uint32_t epoch;      // of the last access; 0 if there has been none
    uint32_t invocation; // the first in that epoch
    uint16_t kinds;      // of the writes in that epoch; see order.c
    bool several : 1;    // invocations with no order among them have touched it
    bool across : 1;     // several work groups have, so all its epochs count as one
    bool reopened : 1;   // it has had more than one epoch
    bool contested : 1;  // the region has a contest for it
    bool read : 1;       // in this epoch
    bool ever_read : 1, ever_written : 1;
};

struct page {
    struct cell cells[PAGE_CELLS];
    struct race_trail *trails; // for each cell, if races are looked for
    // If the region is readable: all that each cell may hold at any time of its epoch.
    struct interval held[];
};

// The cells from `first` to `last`, `step` apart.
struct cell_range {
    size_t first, last, step;
};

// What one instruction may write where its address is in doubt.
struct spread_write {
    uint32_t site;
    struct cell_range cells;
    struct interval value;
    bool grown; // in this pass
    int passes; // in which it has
};

struct region {
    // With neither a buffer nor a plane, it is the work group's variables.
    struct buffer *buffer;
    size_t start, end; // the bytes of it that are bound
    struct plane *plane;
    struct codec codec;
    // If the plane is a copy, it stands for this one in another format, or else for those bytes.
    struct plane *original;
    const struct awaited_buffer *earlier; // what earlier draws of the call wrote; or NULL

    size_t size;
    bool readable, writable;
    bool aliased;   // another region is a different view of the same memory
    bool was_read;  // in this pass
    uint8_t *aside; // region_bytes as the reference's own run left them; or NULL
    struct page **pages;
    struct id_map contests;
    ARRAY(struct spread_write) spreads;
};

static inline bool region_is_shared(const struct region *region)
{
    return !region->buffer && !region->plane;
}

static inline bool region_is_recast(const struct region *region)
{
    return region->plane && (region->original || region->buffer);
}

// NULL if its memory is a buffer's.
static inline struct plane *region_home_plane(const struct region *region)
{
    return region->buffer ? NULL : region->original ? region->original : region->plane;
}

static inline size_t region_page_count(const struct region *region)
{
    return (region->size + PAGE_CELLS - 1) / PAGE_CELLS;
}

static inline bool cell_range_holds(struct cell_range range, size_t index)
{
    return index >= range.first && index <= range.last && (index - range.first) % range.step == 0;
}

// The hull of two words of any type.
struct interval interval_either(struct interval a, struct interval b);

static inline bool intervals_are_same(struct interval a, struct interval b)
{
    return a.low.u == b.low.u && a.high.u == b.high.u && a.certainty == b.certainty;
}

// Makes the region's plane a copy of texels that are stored in another format, or in a buffer.
// False without the memory.
bool region_recast(struct region *region, int width, int height, int samples);
// The bytes of its buffer that are bound, or else those of its home plane.
uint8_t *region_bytes(const struct region *region, size_t *size);
// What a cell held before the draw or dispatch.
struct interval region_before(const struct region *region, size_t index);
// What a channel of the region's format holds once a value has been stored in it.
struct interval channel_stored(struct pixel_channel channel, struct interval value);
// What a shader may get when it loads that.
struct interval channel_loaded(struct pixel_channel channel, struct interval held);
// Forgets the cells of a pass.
void region_clear_pages(struct region *region);
void region_free(struct region *region);
