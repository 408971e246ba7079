#include "wrapper/client_arrays.h"

#include "formats/trace/records.h"
#include "wrapper/readable.h"
#include "wrapper/session.h"

#include <stdlib.h>

// More than this that cannot be read is a wild count, and not an unused array.
#define PATCHED_LIMIT ((size_t)64 << 20)

struct span {
    uintptr_t start, end;
    const struct api_client_array *array;
};

void client_arrays_find(struct context *context)
{
    if (context->in_primitive || context->arrays_known)
        return;
    context->array_count = api_find_client_arrays(&context->state, context->arrays);
    context->arrays_known = true;
}

static int compare_spans(const void *left, const void *right)
{
    const struct span *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

// An enabled array that the shader ignores may dangle; it is recorded as zeroes.
static void write_block(const struct span *spans, size_t count, uintptr_t end)
{
    struct trace_client_array arrays[API_MAX_CLIENT_ARRAYS];
    for (size_t i = 0; i < count; i++) {
        const struct api_client_array *array = spans[i].array;
        arrays[i] = (struct trace_client_array){
            array->array,
            array->index,
            array->size,
            array->type,
            array->given_stride,
            array->normalized,
            array->integer,
            array->doubles,
            (intptr_t)((uintptr_t)array->pointer - spans->start),
        };
    }
    struct trace_bytes bytes = {(const void *)spans->start, end - spans->start};
    void *patched = NULL;
    if (bytes.size > TRACE_BLOB_LIMIT || !memory_is_readable(bytes.data, bytes.size)) {
        patched = bytes.size <= PATCHED_LIMIT ? calloc(1, bytes.size) : NULL;
        if (!patched)
            return;
        memory_copy_readable(patched, bytes.data, bytes.size);
        bytes.data = patched;
    }
    session_write(
        &(struct trace_event){TRACE_CLIENT_ARRAYS, .client_arrays = {{arrays, count}, bytes}});
    free(patched);
}

void client_arrays_write(struct context *context, const struct api_call *draw)
{
    client_arrays_find(context);
    struct api_vertex_range range;
    if (!context->array_count || !api_draw_range(draw, &context->state, &range))
        return;
    struct span spans[API_MAX_CLIENT_ARRAYS];
    size_t count = 0;
    for (int i = 0; i < context->array_count; i++) {
        const struct api_client_array *array = &context->arrays[i];
        uintptr_t base = (uintptr_t)array->pointer;
        int64_t begin, end;
        if (api_array_extent(array, &range, &begin, &end))
            spans[count++] = (struct span){base + (uintptr_t)begin, base + (uintptr_t)end, array};
    }
    qsort(spans, count, sizeof *spans, compare_spans);
    for (size_t first = 0, next; first < count; first = next) {
        uintptr_t end = spans[first].end;
        for (next = first + 1; next < count && spans[next].start < end; next++)
            end = spans[next].end > end ? spans[next].end : end;
        write_block(spans + first, next - first, end);
    }
}
