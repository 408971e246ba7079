// The reads of watched mappings that the program has not waited for, from the oldest.
#pragma once

#include "wrapper/mapped/mappings.h"

// When there are more, the oldest are forgotten.
enum {
    MOST_PENDING_READS = 1024,
    MOST_PENDING_FENCES = 64
};

struct pending_reads {
    struct pending_span {
        struct buffer_span span;
        uint64_t fence; // the number of the first that follows it
    } reads[MOST_PENDING_READS];
    uint64_t oldest, end; // these count on, and wrap around the array
    const void *fences[MOST_PENDING_FENCES];
    uint64_t fence_count;
};

// Whether `span` could be grown to hold `other` and no byte between the two.
bool buffer_span_join(struct buffer_span *span, struct buffer_span other);

void pending_reads_add(struct pending_reads *pending, struct buffer_span span);
void pending_reads_add_fence(struct pending_reads *pending, const void *fence);
// The number to pass on below, for a fence or for NULL, which stands for all reads. False if the
// fence is not known.
bool pending_reads_find_fence(const struct pending_reads *pending, const void *fence,
                              uint64_t *number);
// Removes the oldest read, if it came before the fence with this number.
bool pending_reads_take(struct pending_reads *pending, uint64_t fence, struct buffer_span *span);
