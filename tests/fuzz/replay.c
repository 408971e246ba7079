// The reference: replay, validate, and diff against itself. Changed bytes seldom leave a trace
// readable, so most mutations are of whole calls.
#include "replayer/replay.h"
#include "formats/trace/reader.h"
#include "formats/trace/writer.h"
#include "replayer/judge/diff.h"
#include "replayer/judge/validate.h"
#include "tests/fuzz/stream_file.h"
#include "tests/support/unit.h"

#include <math.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);

#define ANY_OF(seed, array) ((array)[unit_random(seed) % COUNT_OF(array)])

static void mutate_value(const struct api_param *param, union api_value *value, uint64_t *seed)
{
    static const int64_t integers[] = {
        0,  1,   2,   3,  4,  5,    7,     8,       15,        16,        17,        31,       32,
        33, 255, 256, -1, -2, -256, 65536, 1 << 30, INT32_MAX, INT32_MIN, INT64_MAX, INT64_MIN};
    static const double reals[] = {0,   -0.0, 1,    -1,       0.5,       1e-40,
                                   3e9, -3e9, 1e38, INFINITY, -INFINITY, NAN};
    if (param->indirection)
        return;
    if (param->type == API_TYPE_FLOAT) {
        value->f = (float)ANY_OF(seed, reals);
    } else if (param->type == API_TYPE_DOUBLE) {
        value->d = ANY_OF(seed, reals);
    } else if (param->group && unit_random(seed) % 4) {
        const struct api_enum_info *other = api_enums;
        for (int tries = 0;
             tries < 20000 && (other == api_enums || !strstr(other->groups, param->group)); tries++)
            other = &api_enums[unit_random(seed) % api_enum_count];
        value->u = other->value;
    } else {
        value->i = unit_random(seed) % 2 ? ANY_OF(seed, integers)
                                         : (int64_t)(value->u + unit_random(seed) % 9 - 4);
    }
}

static void mutate_call(struct trace_call *call, uint64_t *seed)
{
    const struct api_function_info *info = &api_functions[call->api.function];
    if (!info->param_count)
        return;
    size_t index = unit_random(seed) % (size_t)info->param_count;
    struct trace_pointer *pointer = &call->pointers[index];
    uint8_t *bytes = call->api.args[index].p;
    size_t size = pointer->kind == TRACE_POINTER_INPUT ? pointer->size : 0;
    if (pointer->kind == TRACE_POINTER_LIST && pointer->size &&
        pointer->items[0].kind == TRACE_POINTER_INPUT) {
        size = pointer->items[0].size;
        bytes = *(uint8_t **)call->api.args[index].p;
    }
    if (size)
        LLVMFuzzerMutate(bytes, size, size);
    else if (pointer->kind == TRACE_POINTER_OFFSET)
        mutate_value(&(struct api_param){.type = API_TYPE_I64}, &call->api.args[index], seed);
    else
        mutate_value(&info->params[index], &call->api.args[index], seed);
}

// Returns the new stream's size, or 0.
static size_t rewrite(struct trace_reader *reader, uint64_t odds, uint8_t *data, size_t most,
                      uint64_t seed)
{
    static uint8_t packed[2 * TRACE_STORED_CHUNK_LIMIT];
    struct text path = {0}, error = {0};
    int file = memfd_create("mutant", 0);
    text_print(&path, "/proc/self/fd/%d", file);
    struct trace_writer *writer = trace_writer_open(path.chars, &error);
    for (struct trace_event *event; writer && (event = trace_reader_next(reader));) {
        // Pixels take time, and find nothing more.
        if (event->kind == TRACE_SURFACE && event->surface.width > 32)
            event->surface.width = event->surface.height = 32;
        bool chosen = event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT &&
                      unit_random(&seed) % odds == 0;
        uint64_t copies = chosen && unit_random(&seed) % 3 == 0 ? 2 * (unit_random(&seed) % 2) : 1;
        while (copies--) {
            if (chosen && !copies)
                mutate_call(&event->call, &seed);
            trace_write(writer, event);
        }
    }
    bool written = writer && trace_writer_close(writer, &error);
    size_t size =
        ZSTD_decompress(data, most, packed, trace_file_read(file, packed, sizeof packed, 0));
    close(file);
    text_free(&path);
    text_free(&error);
    return written && !ZSTD_isError(size) ? size : 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    struct text error = {0};
    struct trace_reader *reader = seed % 5 && size && size <= TRACE_CHUNK_LIMIT
                                      ? trace_reader_open(stream_file(data, size), &error)
                                      : NULL;
    size_t rewritten = reader ? rewrite(reader, 4 << seed / 5 % 5, data, most, seed) : 0;
    trace_reader_close(reader);
    text_free(&error);
    return rewritten ? rewritten : LLVMFuzzerMutate(data, size, most);
}

static void replay_on_reference(const char *path)
{
    struct text error = {0};
    struct trace_reader *reader = trace_reader_open(path, &error);
    struct driver *driver = driver_open("reference", &error);
    struct replay *replay = replay_create(driver, (struct replay_options){true, true});
    for (const struct trace_event *event; reader && (event = trace_reader_next(reader));)
        replay_feed(replay, event);
    replay_destroy(replay);
    driver->close(driver);
    trace_reader_close(reader);
    text_free(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size || size > TRACE_CHUNK_LIMIT)
        return -1;
    const char *path = stream_file(data, size);
    struct report report = {alloc_string(path)};
    if (size % 3 == 0) {
        replay_on_reference(path);
    } else if (size % 3 == 1) {
        struct validation *validation =
            validation_open(&report, &(struct validate_options){.pictures = true}, NULL);
        if (validation) {
            validation_advance(validation);
            validation_close(validation);
        }
    } else {
        report.driver = alloc_string("reference");
        diff_trace(&report, &(struct diff_options){.progress = &(struct diff_progress){0}});
    }
    report_free(&report);
    return 0;
}
