// Reads the trace twice: once to find what matters, and once to copy that.
#include "replayer/trim/history.h"

#include "formats/trace/notices.h"
#include "replayer/input.h"
#include "replayer/trim/model.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// Where an event lies from the range: before it, in it or after it.
static int place(const struct history_request *request, const struct trace_event *event)
{
    uint64_t at = request->by_call ? event->number : event->frame;
    at -= request->by_call && trace_event_follows_its_call(event) && at;
    return at < request->first ? -1 : at > request->last;
}

// NULL, with the cause in `error`, if the trace ends before the range.
static bool *choose_events(const struct history_request *request, struct trace_reader *reader,
                           uint64_t *count, struct trim_result *result, struct text *error)
{
    struct model *model = model_create();
    bool reached = false;
    uint64_t frames = 0;
    for (const struct trace_event *event;
         (event = trace_reader_next(reader)) && place(request, event) <= 0;) {
        bool wanted = place(request, event) == 0, was_lost = model->lost;
        model_describe(model, event, wanted, request->keeps_finding);
        reached |= wanted && trace_event_is_call(event);
        result->calls_read += trace_event_is_call(event);
        frames += event->kind == TRACE_PRESENT;
        if (model->lost && !was_lost && !wanted && !request->quiet)
            input_notice("every call from %" PRIu64
                         " (%s) on is kept, since trim cannot follow what it does",
                         event->number, event->function);
    }
    bool *kept = reached ? flow_solve(&model->flow, count) : NULL;
    if (!reached)
        text_print(error,
                   "%s has no %s %" PRIu64 ": it has %" PRIu64 " calls and %" PRIu64 " frames",
                   request->input, request->by_call ? "call" : "frame", request->first,
                   result->calls_read, frames);
    model_destroy(model);
    return kept;
}

static void copy_event(struct trace_writer *writer, const struct trace_event *event)
{
    if (event->kind != TRACE_PROCESS || strstr(event->process.recorder, TRIMMED_MARK)) {
        trace_write(writer, event);
        return;
    }
    struct text recorder = {0};
    text_print(&recorder, "%s" TRIMMED_MARK, event->process.recorder);
    struct trace_event marked = *event;
    marked.process.recorder = recorder.chars;
    trace_write(writer, &marked);
    text_free(&recorder);
}

static bool copy_events(const struct history_request *request, struct trace_writer *writer,
                        const bool *kept, uint64_t count, struct trim_result *result,
                        struct text *error)
{
    struct trace_reader *reader = trace_reader_open(request->input, error);
    if (!reader)
        return false;
    const struct trace_event *event;
    for (uint64_t i = 0; i < count && (event = trace_reader_next(reader)); i++) {
        if (!kept[i])
            continue;
        copy_event(writer, event);
        result->calls_kept += trace_event_is_call(event);
        result->first_call += trace_event_is_call(event) && place(request, event) < 0;
        result->frames_kept += event->kind == TRACE_PRESENT;
    }
    trace_reader_close(reader);
    return true;
}

enum report_status history_write(const struct history_request *request, struct trace_writer *writer,
                                 struct trim_result *result, struct text *error)
{
    *result = (struct trim_result){0};
    struct trace_reader *reader = trace_reader_open(request->input, error);
    if (!reader)
        return REPORT_FAILURE;
    uint64_t count = 0;
    bool *kept = choose_events(request, reader, &count, result, error);
    bool damaged = input_report_ending(reader, request->input);
    trace_reader_close(reader);
    bool written = kept && copy_events(request, writer, kept, count, result, error);
    free(kept);
    return !written ? REPORT_FAILURE : damaged ? REPORT_UNJUDGED : REPORT_CLEAN;
}
