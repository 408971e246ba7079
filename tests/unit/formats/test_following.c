// A reader that follows a recording gets each settled event once, however far it falls behind.
#include "formats/trace/container.h"
#include "formats/trace/reader.h"
#include "formats/trace/writer.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST = 1 << 19
};

struct recording {
    struct trace_writer *writer;
    struct trace_reader *reader;
    struct trace_journal_header *journal;
    uint64_t written, read;
};

static size_t make_data(uint64_t number, uint8_t *data)
{
    uint64_t seed = number;
    size_t size = 1 + (size_t)(unit_random(&seed) % (number % 2 ? LARGEST : 300));
    memset(data, (int)number, size);
    data[size - 1] = (uint8_t)(number >> 8);
    return size;
}

static void write_events(struct recording *recording, uint64_t count)
{
    static uint8_t data[LARGEST];
    for (; count; count--) {
        size_t size = make_data(recording->written++, data);
        trace_write(recording->writer, &(struct trace_event){TRACE_MAPPED_WRITE,
                                                             .mapped = {1, .bytes = {data, size}}});
    }
}

static void read_events(struct recording *recording)
{
    static uint8_t data[LARGEST];
    for (const struct trace_event *event; (event = trace_reader_next(recording->reader));) {
        size_t size = make_data(recording->read++, data);
        CHECK(event->mapped.bytes.size == size && !memcmp(event->mapped.bytes.data, data, size));
    }
}

TEST(a_follower_gets_what_is_settled_from_the_ring_or_the_file)
{
    char path[] = "/tmp/glwitness-XXXXXX";
    close(mkstemp(path));
    struct text error = {0};
    const char *journal_path;
    bool taken;
    struct recording recording = {trace_writer_claim(path, 1, &taken, &error)};
    REQUIRE(recording.writer);
    recording.journal = trace_writer_journal(recording.writer, &journal_path);
    recording.reader = trace_reader_open(path, &error);
    REQUIRE(recording.journal && recording.reader);
    trace_reader_follow(recording.reader, recording.journal);

    // The settled events and those written after them. 200 take more than the ring holds.
    static const uint64_t rounds[][2] = {{0, 1}, {3, 0}, {200, 2}, {1, 200}, {0, 5}};
    for (size_t i = 0; i < sizeof rounds / sizeof *rounds; i++) {
        write_events(&recording, rounds[i][0]);
        uint64_t settled = recording.written;
        recording.journal->settled = trace_writer_position(recording.writer);
        write_events(&recording, rounds[i][1]);
        read_events(&recording);
        CHECK_EQUAL(recording.read, settled);
        CHECK_EQUAL(trace_reader_ending(recording.reader), TRACE_READING);
    }
    trace_writer_mark_end(recording.writer);
    trace_journal_end(recording.journal);
    read_events(&recording);
    CHECK_EQUAL(recording.read, recording.written);
    CHECK_EQUAL(trace_reader_ending(recording.reader), TRACE_COMPLETE);
    trace_reader_close(recording.reader);
    trace_writer_discard(recording.writer);
}
