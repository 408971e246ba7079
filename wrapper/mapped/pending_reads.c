#include "wrapper/mapped/pending_reads.h"

enum {
    // A draw's reads often continue those of the last one.
    RECENT_READS = 4
};

bool buffer_span_join(struct buffer_span *span, struct buffer_span other)
{
    if (other.buffer != span->buffer || other.start > span->end || other.end < span->start)
        return false;
    span->start = other.start < span->start ? other.start : span->start;
    span->end = other.end > span->end ? other.end : span->end;
    return true;
}

void pending_reads_add(struct pending_reads *pending, struct buffer_span span)
{
    for (uint64_t age = 1; age <= RECENT_READS && age <= pending->end - pending->oldest; age++) {
        struct pending_span *read = &pending->reads[(pending->end - age) % MOST_PENDING_READS];
        if (read->fence == pending->fence_count && buffer_span_join(&read->span, span))
            return;
    }
    pending->oldest += pending->end - pending->oldest == MOST_PENDING_READS;
    pending->reads[pending->end++ % MOST_PENDING_READS] =
        (struct pending_span){span, pending->fence_count};
}

void pending_reads_add_fence(struct pending_reads *pending, const void *fence)
{
    pending->fences[pending->fence_count++ % MOST_PENDING_FENCES] = fence;
}

// A driver gives out a deleted fence's handle again, so the newest is the one that is meant.
bool pending_reads_find_fence(const struct pending_reads *pending, const void *fence,
                              uint64_t *number)
{
    *number = pending->fence_count;
    for (int age = 0; fence && age<MOST_PENDING_FENCES && * number> 0; age++)
        if (pending->fences[--*number % MOST_PENDING_FENCES] == fence)
            return true;
    return !fence;
}

bool pending_reads_take(struct pending_reads *pending, uint64_t fence, struct buffer_span *span)
{
    const struct pending_span *read = &pending->reads[pending->oldest % MOST_PENDING_READS];
    if (pending->oldest == pending->end || read->fence > fence)
        return false;
    *span = read->span;
    pending->oldest++;
    return true;
}
