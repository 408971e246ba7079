#include "wrapper/pointers.h"

#include "formats/trace/records.h"
#include "wrapper/readable.h"

#include <stdlib.h>
#include <string.h>

void capture_begin(struct capture *capture, const struct api_call *call)
{
    for (int i = 0; i < api_functions[call->function].param_count; i++) {
        capture->args[i] = call->args[i];
        capture->pointers[i] = (struct trace_pointer){TRACE_POINTER_NULL};
    }
    capture->call = (struct trace_call){{call->function, capture->args}, capture->pointers};
    capture->unreadable = capture->unmeasured = capture->has_outputs = false;
    memset(&capture->copies, 0, sizeof capture->copies);
}

void *capture_allocate(struct capture *capture, size_t size)
{
    void *memory = calloc(1, size + 1);
    ARRAY_PUSH(capture->copies, memory);
    return memory;
}

void capture_end(struct capture *capture)
{
    for (size_t i = 0; i < capture->copies.count; i++)
        free(capture->copies.items[i]);
    if (capture->copies.items)
        free(capture->copies.items);
}

void capture_addresses(struct capture *capture, bool lossy)
{
    const struct api_function_info *info = &api_functions[capture->call.api.function];
    for (int i = 0; i < info->param_count; i++)
        if (info->params[i].indirection && capture->args[i].p)
            capture->pointers[i].kind = lossy ? TRACE_POINTER_ADDRESS : TRACE_POINTER_MISSING;
    capture->call.flags |= lossy ? TRACE_CALL_NOT_RECORDABLE : 0;
}

// Vertices come in long runs from one page, which is taken to stay until glEnd.
static bool is_readable(struct context *context, const void *start, size_t size)
{
    uintptr_t page = (uintptr_t)start | 4095;
    bool in_one_page = context->in_primitive && size && size - 1 <= page - (uintptr_t)start;
    if (in_one_page && page == context->readable_page)
        return true;
    bool readable = memory_is_readable(start, size);
    if (in_one_page && readable)
        context->readable_page = page;
    return readable;
}

static bool is_measured(struct capture *capture, int64_t size)
{
    bool measured = size >= 0 && (uint64_t)size <= TRACE_BLOB_LIMIT;
    capture->unmeasured |= !measured;
    return measured;
}

static struct trace_pointer describe_input(struct capture *capture, struct context *context,
                                           const void *start, int64_t size)
{
    if (!start)
        return (struct trace_pointer){TRACE_POINTER_NULL};
    if (!is_measured(capture, size))
        return (struct trace_pointer){TRACE_POINTER_MISSING};
    bool readable = is_readable(context, start, (size_t)size);
    capture->unreadable |= !readable;
    return (struct trace_pointer){readable ? TRACE_POINTER_INPUT : TRACE_POINTER_MISSING,
                                  (size_t)size};
}

static struct trace_pointer describe_string(struct capture *capture, struct context *context,
                                            const char *string, int64_t length)
{
    if (string && length < 0)
        length = memory_string_size(string, TRACE_BLOB_LIMIT);
    return describe_input(capture, context, string, length);
}

static bool has_gaps(const struct pixel_layout *layout, size_t padding)
{
    return layout->first || (layout->rows > 1 && layout->row_stride > layout->row_size + padding) ||
           (layout->images > 1 && layout->image_stride > layout->rows * layout->row_stride);
}

// Copies an image's rows without what lies before and between them, which is no concern of the
// call's and need not even be there. NULL if a row is unreadable.
static void *gather_rows(struct capture *capture, const uint8_t *pixels,
                         const struct pixel_layout *layout)
{
    if (!memory_is_readable(pixels + layout->first, layout->row_size))
        return NULL;
    bool all_readable = memory_is_readable(pixels + layout->first, layout->end - layout->first);
    uint8_t *copy = capture_allocate(capture, layout->end);
    for (size_t image = 0; copy && image < layout->images; image++) {
        for (size_t row = 0; row < layout->rows; row++) {
            size_t at = layout->first + image * layout->image_stride + row * layout->row_stride;
            if (!all_readable && !memory_is_readable(pixels + at, layout->row_size))
                return NULL;
            memcpy(copy + at, pixels + at, layout->row_size);
        }
    }
    return copy;
}

static int64_t measure(const struct api_pointer *pointer, const struct api_call *call,
                       struct context *context, struct pixel_layout *layout)
{
    if (!pointer->pixels)
        return api_pointer_size(pointer, call, &context->state);
    return api_pixel_layout(pointer, call, &context->state, layout) ? (int64_t)layout->end
                                                                    : API_SIZE_INVALID;
}

static struct trace_pointer describe_data(struct capture *capture, struct context *context,
                                          const struct api_call *call,
                                          const struct api_pointer *pointer)
{
    enum {
        ALIGNMENT_PADDING = 7
    };
    struct pixel_layout layout;
    void **value = &capture->args[pointer->param].p;
    int64_t size = measure(pointer, call, context, &layout);
    if (!pointer->pixels || size <= 0 || !is_measured(capture, size) ||
        !has_gaps(&layout, ALIGNMENT_PADDING))
        return describe_input(capture, context, *value, size);
    *value = gather_rows(capture, *value, &layout);
    return (struct trace_pointer){*value ? TRACE_POINTER_INPUT : TRACE_POINTER_MISSING,
                                  (size_t)size};
}

// Its members' sizes are in other arguments, which must have been found readable.
static struct trace_pointer describe_list(struct capture *capture, struct context *context,
                                          const struct api_call *call,
                                          const struct api_pointer *pointer)
{
    const void *const *members = call->args[pointer->param].p;
    struct trace_pointer array =
        describe_input(capture, context, members, api_pointer_size(pointer, call, &context->state));
    size_t count = array.size / sizeof *members;
    bool sound = array.kind == TRACE_POINTER_INPUT && !capture->unreadable;
    struct trace_pointer *items = sound ? capture_allocate(capture, count * sizeof *items) : NULL;
    if (!items)
        return (struct trace_pointer){TRACE_POINTER_MISSING, array.size};
    bool offsets = api_pointer_is_offset(pointer, &context->state);
    for (size_t i = 0; i < count; i++) {
        if (offsets)
            items[i].kind = TRACE_POINTER_OFFSET;
        else if (pointer->class == API_POINTER_STRING_ARRAY)
            items[i] =
                describe_string(capture, context, members[i], api_string_length(pointer, call, i));
        else
            items[i] =
                describe_input(capture, context, members[i], api_indices_size(pointer, call, i));
    }
    return (struct trace_pointer){TRACE_POINTER_LIST, count, items};
}

static bool is_list(const struct api_pointer *pointer)
{
    return pointer->class == API_POINTER_STRING_ARRAY || pointer->class == API_POINTER_INDEX_ARRAYS;
}

static struct trace_pointer describe(struct capture *capture, struct context *context,
                                     const struct api_call *call, const struct api_pointer *pointer)
{
    const void *value = call->args[pointer->param].p;
    if (!is_list(pointer) && api_pointer_is_offset(pointer, &context->state))
        return (struct trace_pointer){TRACE_POINTER_OFFSET};
    context->has_client_arrays |= pointer->class == API_POINTER_CLIENT_ARRAY;
    if (!value)
        return (struct trace_pointer){TRACE_POINTER_NULL};
    switch (pointer->class) {
    case API_POINTER_INPUT:
        return describe_data(capture, context, call, pointer);
    case API_POINTER_STRING:
        return describe_string(capture, context, value, api_string_length(pointer, call, 0));
    case API_POINTER_STRING_ARRAY:
    case API_POINTER_INDEX_ARRAYS:
        return describe_list(capture, context, call, pointer);
    case API_POINTER_OUTPUT:
    case API_POINTER_OUTPUT_STRING: {
        int64_t size = measure(pointer, call, context, &capture->layout);
        capture->has_outputs = true;
        size = size < PTRDIFF_MAX ? size : PTRDIFF_MAX;
        return (struct trace_pointer){TRACE_POINTER_MISSING, size > 0 ? (size_t)size : 0};
    }
    default:
        return (struct trace_pointer){TRACE_POINTER_ADDRESS};
    }
}

void capture_inputs(struct capture *capture, struct context *context, const struct api_call *call)
{
    const struct api_memory *memory = &api_memory[call->function];
    const struct api_pointer *list = NULL;
    for (int i = 0; i < memory->pointer_count; i++) {
        const struct api_pointer *pointer = &memory->pointers[i];
        if (is_list(pointer))
            list = pointer;
        else
            capture->pointers[pointer->param] = describe(capture, context, call, pointer);
    }
    if (list)
        capture->pointers[list->param] = describe(capture, context, call, list);
}

static void capture_output(struct capture *capture, const struct api_pointer *pointer)
{
    struct trace_pointer *described = &capture->pointers[pointer->param];
    void **value = &capture->args[pointer->param].p;
    int64_t size = (int64_t)described->size;
    if (pointer->class == API_POINTER_OUTPUT_STRING)
        size = memory_string_size(*value, described->size);
    if (size < 0 || (uint64_t)size > TRACE_BLOB_LIMIT)
        return;
    if (pointer->pixels && size && has_gaps(&capture->layout, 0))
        *value = gather_rows(capture, *value, &capture->layout);
    else if (!memory_is_readable(*value, (size_t)size))
        return;
    if (*value)
        *described = (struct trace_pointer){TRACE_POINTER_OUTPUT, (size_t)size};
}

void capture_results(struct capture *capture, const struct api_call *call)
{
    struct trace_call *recorded = &capture->call;
    recorded->api.result = call->result;
    if (api_functions[call->function].result.indirection && call->result.p) {
        bool is_string = call->function == API_glGetString || call->function == API_glGetStringi;
        recorded->result_pointer =
            is_string ? (struct trace_pointer){TRACE_POINTER_OUTPUT, strlen(call->result.p) + 1}
                      : (struct trace_pointer){TRACE_POINTER_ADDRESS};
    }
    if (recorded->error || (recorded->flags & TRACE_CALL_ERROR_UNKNOWN))
        return;
    recorded->flags |= capture->unmeasured ? TRACE_CALL_NOT_RECORDABLE : 0;
    const struct api_memory *memory = &api_memory[call->function];
    for (int i = 0; capture->has_outputs && i < memory->pointer_count; i++) {
        const struct api_pointer *pointer = &memory->pointers[i];
        if ((pointer->class == API_POINTER_OUTPUT || pointer->class == API_POINTER_OUTPUT_STRING) &&
            capture->pointers[pointer->param].kind == TRACE_POINTER_MISSING)
            capture_output(capture, pointer);
    }
}
