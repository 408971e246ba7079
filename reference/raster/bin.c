// Sorting a batch's primitives by the tiles that they touch, keeping their order within each.
#include "reference/raster/batch.h"

#include <stdlib.h>
#include <string.h>

void batch_bin(const struct plan *plan, int tile_shift, struct batch *batch)
{
    size_t tiles = (size_t)(plan->height + (1 << tile_shift) - 1) >> tile_shift,
           size = primitive_size(plan);
    RESERVE(batch->bin_ends, tiles + 1);
    uint32_t *ends = batch->bin_ends.items;
    memset(ends, 0, (tiles + 1) * sizeof *ends);
    for (size_t offset = 0; offset < batch->primitives.count; offset += size) {
        const struct primitive *primitive = (const void *)(batch->primitives.items + offset);
        for (int tile = primitive->y0 >> tile_shift; tile << tile_shift < primitive->y1; tile++)
            ends[tile + 1]++;
    }
    for (size_t tile = 0; tile < tiles; tile++)
        ends[tile + 1] += ends[tile];
    // Each now holds its bin's start, and is moved to the end by filling it.
    RESERVE(batch->bins, ends[tiles]);
    for (size_t offset = 0; offset < batch->primitives.count; offset += size) {
        const struct primitive *primitive = (const void *)(batch->primitives.items + offset);
        for (int tile = primitive->y0 >> tile_shift; tile << tile_shift < primitive->y1; tile++)
            batch->bins.items[ends[tile]++] = (uint32_t)offset;
    }
}

void batch_free(struct batch *batch)
{
    free(batch->primitives.items);
    free(batch->bins.items);
    free(batch->bin_ends.items);
    free(batch);
}
