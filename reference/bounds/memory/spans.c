#include "reference/bounds/memory/spans.h"

#include <stdlib.h>

static bool join(struct memory_span *last, struct memory_span span)
{
    if (last->memory != span.memory || span.start < last->start || span.start > last->end)
        return false;
    last->end = span.end > last->end ? span.end : last->end;
    return true;
}

void spans_add(span_list *spans, struct memory_span span)
{
    if (!spans->count || !join(&spans->items[spans->count - 1], span))
        ARRAY_PUSH(*spans, span);
}

static int compare_spans(const void *first, const void *second)
{
    const struct memory_span *a = first, *b = second;
    if (a->memory != b->memory)
        return (uintptr_t)a->memory < (uintptr_t)b->memory ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

void spans_tidy(span_list *spans)
{
    if (spans->count < 2)
        return;
    qsort(spans->items, spans->count, sizeof *spans->items, compare_spans);
    size_t kept = 1;
    for (size_t i = 1; i < spans->count; i++)
        if (!join(&spans->items[kept - 1], spans->items[i]))
            spans->items[kept++] = spans->items[i];
    spans->count = kept;
}

static size_t end_of(struct pieces pieces)
{
    return pieces.start + (pieces.count - 1) * pieces.stride + pieces.size;
}

// The first span that does not end before the pieces start.
static size_t first_near(const span_list *spans, struct pieces pieces)
{
    size_t low = 0, high = spans->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const struct memory_span *span = &spans->items[middle];
        if (span->memory == pieces.memory ? span->end <= pieces.start
                                          : (uintptr_t)span->memory < (uintptr_t)pieces.memory)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_near(const span_list *spans, size_t index, struct pieces pieces)
{
    return pieces.count && pieces.size && index < spans->count &&
           spans->items[index].memory == pieces.memory &&
           spans->items[index].start < end_of(pieces);
}

size_t spans_meet(const span_list *spans, struct pieces pieces)
{
    for (size_t i = first_near(spans, pieces); is_near(spans, i, pieces); i++) {
        const struct memory_span *span = &spans->items[i];
        size_t at = span->start > pieces.start ? span->start : pieces.start;
        size_t past = pieces.stride ? (at - pieces.start) % pieces.stride : 0;
        at += past < pieces.size ? 0 : pieces.stride - past;
        if (at < span->end)
            return at;
    }
    return SIZE_MAX;
}

size_t spans_within(const span_list *spans, struct pieces pieces)
{
    for (size_t i = first_near(spans, pieces); is_near(spans, i, pieces); i++)
        if (spans->items[i].start >= pieces.start && spans->items[i].end <= end_of(pieces))
            return spans->items[i].start;
    return SIZE_MAX;
}

void spans_remove(span_list *spans, struct pieces pieces)
{
    if (!is_near(spans, first_near(spans, pieces), pieces))
        return;
    span_list kept = {0};
    size_t end = end_of(pieces);
    for (size_t i = 0; i < spans->count; i++) {
        struct memory_span span = spans->items[i];
        if (span.memory != pieces.memory || span.end <= pieces.start || span.start >= end) {
            ARRAY_PUSH(kept, span);
            continue;
        }
        if (span.start < pieces.start)
            ARRAY_PUSH(kept, (struct memory_span){span.memory, span.start, pieces.start});
        if (span.end > end)
            ARRAY_PUSH(kept, (struct memory_span){span.memory, end, span.end});
    }
    free(spans->items);
    *spans = kept;
}
