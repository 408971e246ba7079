// The trace reader, and all that takes its events: printing, trim's model, and replay on the
// reference. An input is a record stream, which gets its checksums here so that mutations pass
// them.
#include "formats/trace/container.h"
#include "formats/trace/reader.h"
#include "replayer/inspect/inspect.h"
#include "replayer/replay.h"
#include "replayer/trim/model.h"
#include "tests/fuzz/input_file.h"

#include <string.h>
#include <zstd.h>

static const char *wrap(const uint8_t *data, size_t size)
{
    static struct {
        struct trace_header header;
        struct trace_chunk_header chunk;
        uint8_t stored[TRACE_STORED_CHUNK_LIMIT];
    } file;
    size_t stored = ZSTD_compress(file.stored, sizeof file.stored, data, size, 1);
    file.header = trace_header_make(1, 0);
    file.chunk = trace_chunk_header_make(0, size, file.stored, stored);
    return input_file((const uint8_t *)&file, sizeof file.header + sizeof file.chunk + stored);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct text text = {0};
    struct trace_reader *reader =
        size <= TRACE_CHUNK_LIMIT ? trace_reader_open(wrap(data, size), &text) : NULL;
    if (!reader) {
        text_free(&text);
        return -1;
    }
    struct driver *driver = getenv("FUZZ_REPLAY") ? driver_open("reference", &text) : NULL;
    struct replay *replay =
        driver ? replay_create(driver, (struct replay_options){true, true}) : NULL;
    struct model *model = model_create();
    for (const struct trace_event *event; (event = trace_reader_next(reader));) {
        text_clear(&text);
        event_to_text(&text, event, true);
        model_describe(model, event, event->number % 64 == 63, true);
        if (replay)
            replay_feed(replay, event);
    }
    free(flow_solve(&model->flow, &(uint64_t){0}));
    model_destroy(model);
    if (replay) {
        replay_destroy(replay);
        driver->close(driver);
    }
    trace_reader_close(reader);
    text_free(&text);
    return 0;
}
