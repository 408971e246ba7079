#include "replayer/judge/session.h"

#include "reference/state/buffer.h"
#include "replayer/input.h"
#include "validator/report/stack.h"

static void complete_finding(struct judge *judge, struct finding *finding, uint32_t stack_id)
{
    struct session *session = (struct session *)judge;
    const struct trace_stack *stack = trace_reader_stack(session->reader, stack_id);
    if (stack)
        finding->stack = stack_describe(stack);
    if (session->announce)
        session->announce(session, finding);
}

bool session_open(struct session *session, struct report *report, enum pixel_mode pixel_mode,
                  const struct reference_hooks *hooks, bool reads_frames)
{
    struct text error = {0};
    session->reader = trace_reader_open(report->trace, &error);
    if (!session->reader) {
        report->failure = text_take(&error);
        return false;
    }
    trace_reader_end_with(session->reader, &report->span);
    session->in_span = !span_starts_after(&report->span, 0, 0);
    session->judge.report = report;
    session->judge.on_finding = complete_finding;
    session->place = (struct trace_event){TRACE_NOTICE, ""};
    session->judge.event = &session->place;
    session->driver = reference_driver_create(pixel_mode, hooks);
    session->replay =
        replay_create(session->driver, (struct replay_options){.frames = reads_frames});
    return true;
}

static void enter_span(struct session *session)
{
    struct judge *judge = &session->judge;
    session->in_span = true;
    judge->report->coverage = (struct coverage){0};
    judge->divergences = judge->gaps = 0;
    if (!layer_context() || !layer_context()->shared->out_of_step)
        return;
    judge->gaps++;
    report_scoped_gap(judge->report, GAP_INHERITED, judge->event->function,
                      "what depends on an earlier call that the reference could not follow; a "
                      "run without a range names it",
                      judge->event->number, judge->event->frame);
}

void session_begin_event(struct session *session, const struct trace_event *event)
{
    struct report *report = session->judge.report;
    session->judge.event = &session->place;
    if (!trace_event_is_call(event))
        return;
    session->judge.event = event;
    session->place.function = event->function;
    session->place.number = event->number;
    session->place.frame = event->frame;
    session->place.stack = event->stack;
    if (span_starts_after(&report->span, event->number, event->frame))
        return;
    if (!session->in_span)
        enter_span(session);
    report->calls++;
    report->frames += event->kind == TRACE_PRESENT;
}

void session_feed(struct session *session, const struct trace_event *event)
{
    const struct replay_step *step = replay_feed(session->replay, event);
    if (step->outcome != REPLAY_UNSUPPORTED)
        return;
    judge_gap(&session->judge, "%s", step->reason);
    if (event->kind != TRACE_CALL || !event->call.error)
        judge_lose_track(&session->judge);
}

void session_judge_mapped(struct session *session, const struct trace_mapped *mapped,
                          const uint8_t *bytes)
{
    const struct buffer *buffer =
        layer_context() ? buffer_find(layer_context(), mapped->buffer) : NULL;
    if (buffer && bytes)
        judge_store(&session->judge, &buffer->store, mapped->buffer_offset, mapped->bytes.size,
                    bytes);
}

void session_close(struct session *session)
{
    enum trace_ending ending = trace_reader_ending(session->reader);
    session->judge.event = &session->place;
    struct report *report = session->judge.report;
    bool calls_lost = session->quiet ? ending == TRACE_DAMAGED
                                     : input_report_ending(session->reader, report->trace);
    if (calls_lost && !session->in_span)
        report->span = (struct trace_span){0};
    if (calls_lost) {
        judge_gap(&session->judge, "the rest of the trace: %s",
                  trace_reader_problem(session->reader));
    } else if (!report->calls && !span_is_whole(&report->span)) {
        struct text failure = {0};
        input_explain_empty_span(&failure, report->trace, session->place.number + 1,
                                 session->place.frame);
        report->failure = text_take(&failure);
    }
    replay_destroy(session->replay);
    session->driver->close(session->driver);
    trace_reader_close(session->reader);
}

struct driver_storage storage_of(const struct trace_image_format *format)
{
    struct driver_storage storage = {.compressed_format =
                                         format->compressed ? format->internal_format : GL_NONE,
                                     .samples = format->samples};
    for (int i = 0; i < TRACE_CHANNEL_COUNT; i++) {
        storage.bits[i] = format->bits[i];
        if (format->bits[i] && !storage.component_type && i != TRACE_STENCIL)
            storage.component_type = format->types[i];
    }
    return storage;
}
