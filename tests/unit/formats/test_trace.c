// What is written is read back, and a file that is cut or changed anywhere gives a sound beginning.
#include "formats/trace/reader.h"
#include "formats/trace/writer.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST = 700
};

struct scratch_trace {
    char path[32];
    int file;
};

// Call `number` of every trace here. Its size and bytes repeat, so that some blobs are stored once.
static size_t make_data(uint64_t number, uint8_t data[LARGEST])
{
    uint64_t seed = number % 3 ? number : number % 15;
    size_t size = unit_random(&seed) % LARGEST;
    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)unit_random(&seed);
    return size;
}

static struct scratch_trace write_calls(uint64_t count)
{
    struct scratch_trace trace = {"/tmp/glwitness-XXXXXX"};
    struct text error = {0};
    trace.file = mkstemp(trace.path);
    struct trace_writer *writer = trace_writer_open(trace.path, &error);
    REQUIRE(writer);
    for (uint64_t number = 0; number < count; number++) {
        uint8_t data[LARGEST];
        size_t size = make_data(number, data);
        union api_value args[] = {{GL_ARRAY_BUFFER}, {.i = -(int64_t)number}, {size}, {.p = data}};
        struct trace_pointer pointers[4] = {[3] = {TRACE_POINTER_INPUT, size}};
        trace_write(writer,
                    &(struct trace_event){TRACE_CALL, "glBufferSubData", .thread = 1 + number % 3,
                                          .call = {{API_glBufferSubData, args},
                                                   pointers,
                                                   .error = number % 2 ? GL_INVALID_VALUE : 0}});
    }
    CHECK(trace_writer_close(writer, &error));
    return trace;
}

// Checks each call, and returns how the trace ends; TRACE_READING if it does not open.
static enum trace_ending read_calls(const struct scratch_trace *trace, uint64_t *count)
{
    struct text error = {0};
    struct trace_reader *reader = trace_reader_open(trace->path, &error);
    CHECK(reader || error.length);
    text_free(&error);
    *count = 0;
    if (!reader)
        return TRACE_READING;
    for (const struct trace_event *event; (event = trace_reader_next(reader)); ++*count) {
        uint8_t data[LARGEST];
        size_t size = make_data(*count, data);
        const struct trace_call *call = &event->call;
        CHECK(event->number == *count && event->thread == 1 + *count % 3 &&
              call->api.args[1].i == -(int64_t)*count && call->pointers[3].size == size &&
              memcmp(call->api.args[3].p, data, size) == 0 &&
              ((call->flags & TRACE_CALL_UNFINISHED) || !call->error == !(*count % 2)));
    }
    enum trace_ending ending = trace_reader_ending(reader);
    CHECK_EQUAL(ending == TRACE_COMPLETE, !*trace_reader_problem(reader));
    trace_reader_close(reader);
    return ending;
}

static void discard(const struct scratch_trace *trace)
{
    close(trace->file);
    unlink(trace->path);
}

TEST(calls_come_back_across_chunks_and_a_cut_keeps_the_first)
{
    enum {
        CALLS = 12000
    };
    struct scratch_trace trace = write_calls(CALLS);
    uint64_t count;
    CHECK_EQUAL(read_calls(&trace, &count), TRACE_COMPLETE);
    CHECK_EQUAL(count, CALLS);
    REQUIRE(ftruncate(trace.file, lseek(trace.file, 0, SEEK_END) - 1) == 0);
    CHECK_EQUAL(read_calls(&trace, &count), TRACE_CUT);
    CHECK(count > CALLS / 2 && count < CALLS);
    discard(&trace);
}

TEST(no_changed_byte_and_no_cut_goes_unnoticed)
{
    struct scratch_trace trace = write_calls(2);
    uint64_t count, seed = 3;
    uint8_t sound[4 * LARGEST];
    ssize_t size = pread(trace.file, sound, sizeof sound, 0);
    for (ssize_t at = 0; at < size; at += at < 100 ? 1 : 13) {
        uint8_t changed = sound[at] ^ (uint8_t)(1U << unit_random(&seed) % 8);
        REQUIRE(pwrite(trace.file, sound, (size_t)size, 0) == size);
        REQUIRE(pwrite(trace.file, &changed, 1, at) == 1);
        enum trace_ending ending = read_calls(&trace, &count);
        CHECK(ending == TRACE_DAMAGED || ending == TRACE_READING);
        REQUIRE(ftruncate(trace.file, at) == 0);
        ending = read_calls(&trace, &count);
        CHECK(ending == TRACE_CUT || ending == TRACE_READING);
    }
    discard(&trace);
}
