// Sets of bytes of buffers, and of texels of planes, which are numbered as by plane_index.
#pragma once

#include "formats/base/alloc.h"

#include <stdbool.h>
#include <stdint.h>

struct memory_span {
    void *memory; // a struct buffer or a struct plane
    size_t start, end;
};

typedef ARRAY(struct memory_span) span_list;

// So many pieces of one size, such as the vertices of an array or the rows of a rectangle.
struct pieces {
    const void *memory;
    size_t start, size, stride, count;
};

void spans_add(span_list *spans, struct memory_span span);
// Sorts and joins them, which the functions below rely on.
void spans_tidy(span_list *spans);
// The first place that is in both, or SIZE_MAX.
size_t spans_meet(const span_list *spans, struct pieces pieces);
// The start of the first span that lies wholly between the ends of the pieces, or SIZE_MAX.
size_t spans_within(const span_list *spans, struct pieces pieces);
// Takes out all that lies between the ends of the pieces.
void spans_remove(span_list *spans, struct pieces pieces);
