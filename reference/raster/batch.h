// A run of a draw's primitives, which one thread takes from indices to binned primitives.
#pragma once

#include "formats/base/alloc.h"
#include "reference/raster/primitive.h"

enum {
    BATCH_VERTICES = 12 * LANE_COUNT,
    BATCH_PRIMITIVES = 1024,
    BATCH_PATCHES = 16, // each may become thousands of primitives
    VERTEX_CACHE_SIZE = 4096,
};

// The provoking vertex is the first or the last, leaving adjacent ones aside.
struct assembled {
    uint16_t vertices[6]; // in the batch; of a patch only the first, which the rest follow
    uint8_t edges;        // a bit for each vertex that starts an edge of the original polygon
    bool reset;           // the line stipple
    uint32_t id;
};

struct batch {
    int vertex_count;
    uint32_t elements[BATCH_VERTICES], instances[BATCH_VERTICES];
    int corners; // the vertices of each primitive
    int assembled_count;
    struct assembled assembled[BATCH_PRIMITIVES];

    ARRAY(uint8_t) primitives; // each takes primitive_size()
    uint64_t pixels;           // in their boxes
    // The offsets of the primitives that touch tile t are bins[bin_ends[t - 1] to bin_ends[t]].
    ARRAY(uint32_t) bins, bin_ends;
};

struct assembler {
    const struct plan *plan;
    struct batch *batch;
    // Takes a batch that is full or is the last, and returns the next to fill; NULL to give up.
    struct batch *(*submit)(struct assembler *assembler);
    uint16_t cache[VERTEX_CACHE_SIZE]; // where an element may be in the batch
};

// Feeds all of the plan's draw to `submit`, starting with `batch`.
void assemble_draw(struct assembler *assembler);

// Converts an attribute of some vertices; `to` has the lanes of each component, or NULL.
void fetch_attribute(const struct plan *plan, const struct attribute_plan *attribute,
                     const uint32_t *elements, const uint32_t *instances, int count,
                     union lanes *const to[4]);

// A tile is 1 << `tile_shift` whole rows of the framebuffer, so that spans are never cut.
void batch_bin(const struct plan *plan, int tile_shift, struct batch *batch);
void batch_free(struct batch *batch);

// Makes room for `needed` items in an ARRAY, whatever its count.
#define RESERVE(array, needed)                                                            \
    ((size_t)(needed) > (array).capacity                                                  \
         ? (void)((array).items = alloc_reserve((array).items, &(array).capacity, needed, \
                                                sizeof *(array).items))                   \
         : (void)0)
