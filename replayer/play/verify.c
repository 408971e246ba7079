#include "replayer/play/verify.h"

#include <string.h>

const char *mismatch_kind_name(enum mismatch_kind kind)
{
    static const char *const names[] = {"", "error", "status", "readback", "buffer", "snapshot"};
    return names[kind];
}

// The number of units that differ, and where the first is.
static size_t count_differences(const uint8_t *recorded, const uint8_t *live, size_t size,
                                size_t unit, size_t *first)
{
    size_t count = 0;
    if (!size || memcmp(recorded, live, size) == 0)
        return 0;
    for (size_t at = 0; at < size; at += unit) {
        if (memcmp(recorded + at, live + at, unit) != 0 && !count++)
            *first = at;
    }
    return count;
}

static bool same_bytes(const uint8_t *recorded, const uint8_t *live, size_t size,
                       struct text *message)
{
    size_t first = 0, count = count_differences(recorded, live, size, 1, &first);
    if (count)
        text_print(message,
                   "%zu of %zu bytes differ; byte %zu is 0x%02X, and was 0x%02X when recorded",
                   count, size, first, live[first], recorded[first]);
    return !count;
}

static bool same_frame(const struct trace_present *recorded, const struct replay_step *step,
                       struct text *message)
{
    size_t width = (size_t)step->width, size = width * (size_t)step->height * 4, first = 0;
    if (recorded->width != step->width || recorded->snapshot.size != size) {
        text_print(message, "the frame is %dx%d, and was %dx%d when recorded", step->width,
                   step->height, recorded->width, recorded->height);
        return false;
    }
    size_t count = count_differences(recorded->snapshot.data, step->bytes, size, 4, &first);
    const uint8_t *now = step->bytes + first,
                  *then = (const uint8_t *)recorded->snapshot.data + first;
    if (count)
        text_print(message,
                   "%zu of %zu pixels differ; pixel (%zu, %zu) is %u %u %u %u, and was %u %u %u %u "
                   "when recorded",
                   count, size / 4, first / 4 % width, first / 4 / width, now[0], now[1], now[2],
                   now[3], then[0], then[1], then[2], then[3]);
    return !count;
}

static bool same_enum(const char *what, uint64_t recorded, uint64_t live, struct text *message)
{
    if (recorded != live)
        text_print(message, "the %s is %s, and was %s when recorded", what,
                   live ? api_enum_name((GLenum)live) : "none",
                   recorded ? api_enum_name((GLenum)recorded) : "none");
    return recorded == live;
}

static bool returns_status(enum api_function function)
{
    return function == API_glCheckFramebufferStatus ||
           function == API_glCheckNamedFramebufferStatus ||
           function == API_glCheckNamedFramebufferStatusEXT;
}

static bool reads_buffer(enum api_function function)
{
    return function == API_glGetBufferSubData || function == API_glGetNamedBufferSubData ||
           function == API_glGetNamedBufferSubDataEXT;
}

static enum mismatch_kind verify_call(const struct trace_call *recorded,
                                      const struct replay_step *step, uint64_t *compared,
                                      struct text *message)
{
    enum api_function function = api_functions[recorded->api.function].canonical;
    if (recorded->flags & TRACE_CALL_UNFINISHED)
        return MISMATCH_NONE;
    if (step->error_known && !step->no_error && !(recorded->flags & TRACE_CALL_ERROR_UNKNOWN) &&
        !same_enum("error", recorded->error, step->error, message))
        return MISMATCH_ERROR;
    if (returns_status(function) &&
        !same_enum("status", recorded->api.result.u, step->call.result.u, message))
        return MISMATCH_STATUS;
    const struct api_memory *memory = &api_memory[function];
    for (const struct api_pointer *rule = memory->pointers;
         memory->pointer_count && rule < memory->pointers + memory->pointer_count; rule++) {
        const struct trace_pointer *output = &recorded->pointers[rule->param];
        if (rule->class != API_POINTER_OUTPUT || output->kind != TRACE_POINTER_OUTPUT ||
            !(rule->pixels || reads_buffer(function)))
            continue;
        ++*compared;
        size_t size = step->sizes[rule->param];
        if (size != output->size)
            text_print(message, "it reads %zu bytes, and read %zu when recorded", size,
                       output->size);
        if (size != output->size || !same_bytes(recorded->api.args[rule->param].p,
                                                step->call.args[rule->param].p, size, message))
            return rule->pixels ? MISMATCH_READBACK : MISMATCH_BUFFER;
    }
    return MISMATCH_NONE;
}

enum mismatch_kind verify_step(const struct trace_event *recorded, const struct replay_step *step,
                               uint64_t *compared, struct text *message)
{
    if (step->called)
        return verify_call(&recorded->call, step, compared, message);
    if (step->bytes && recorded->kind == TRACE_MAPPED_READ) {
        ++*compared;
        if (!same_bytes(recorded->mapped.bytes.data, step->bytes, recorded->mapped.bytes.size,
                        message))
            return MISMATCH_BUFFER;
    } else if (step->bytes && recorded->kind == TRACE_PRESENT && recorded->present.snapshot.size) {
        ++*compared;
        if (!same_frame(&recorded->present, step, message))
            return MISMATCH_SNAPSHOT;
    }
    return MISMATCH_NONE;
}
