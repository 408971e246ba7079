// The trace reader, printing, and trim's model.
#include "formats/trace/reader.h"
#include "replayer/inspect/inspect.h"
#include "replayer/trim/model.h"
#include "tests/fuzz/stream_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct text text = {0};
    struct trace_reader *reader =
        size <= TRACE_CHUNK_LIMIT ? trace_reader_open(stream_file(data, size), &text) : NULL;
    if (!reader) {
        text_free(&text);
        return -1;
    }
    struct model *model = model_create();
    for (const struct trace_event *event; (event = trace_reader_next(reader));) {
        text_clear(&text);
        event_to_text(&text, event, true);
        model_describe(model, event, event->number % 64 == 63, true);
    }
    free(flow_solve(&model->flow, &(uint64_t){0}));
    model_destroy(model);
    trace_reader_close(reader);
    text_free(&text);
    return 0;
}
