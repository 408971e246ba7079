// Judging and committing a region one unit at a time, which is a texel or a word.
#pragma once

#include "reference/bounds/memory/awaited.h"

static inline size_t region_unit(const struct region *region)
{
    return region->plane ? (size_t)region->plane->texel_size : 4;
}

bool word_allows(struct interval bounds, union word given);
// For a region that is not recast. `recorded` is the same memory in a journal that has settled.
bool region_allows_unit(const struct region *recorded, size_t unit, const uint8_t *given);
void region_commit_unit(const struct region *region, const struct region *recorded, size_t unit,
                        struct awaited_buffer *awaited);
