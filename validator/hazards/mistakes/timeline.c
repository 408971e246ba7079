#include "validator/hazards/mistakes/timeline.h"

#include "formats/trace/notices.h"
#include "reference/state/query.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/hazards/mistakes/barriers.h"
#include "validator/hazards/mistakes/mistakes.h"
#include "validator/layer/layer.h"

#include <stdlib.h>
#include <string.h>

PORTABILITY(unflushed_fence, "share/unflushed-fence", "glFenceSync glWaitSync glClientWaitSync",
            "a context waits for another's fence, which was never flushed and so may never signal",
            "call glFlush after glFenceSync, in the context that made the fence");

struct timeline *timeline_retain(struct timeline *timeline)
{
    timeline->references++;
    return timeline;
}

void timeline_release(struct timeline *timeline)
{
    if (timeline && --timeline->references == 0)
        free(timeline);
}

void timeline_flush(struct timeline *timeline, uint64_t call)
{
    if (call > timeline->flushed_at)
        timeline->flushed_at = call;
}

void timeline_finish(struct timeline *timeline, uint64_t call)
{
    timeline_flush(timeline, call);
    if (call > timeline->finished_at)
        timeline->finished_at = call;
}

void deed_set(struct deed *deed, const struct context *context)
{
    struct timeline *previous = deed->timeline;
    *deed =
        (struct deed){timeline_retain(context_history(context)->timeline), current_call(context)};
    timeline_release(previous);
}

void note_flush(struct context *context, const struct api_call *call)
{
    (void)call;
    timeline_flush(context_history(context)->timeline, context->call);
}

void note_finish(struct context *context, const struct api_call *call)
{
    (void)call;
    timeline_finish(context_history(context)->timeline, context->call);
}

void note_fence(struct context *context, const struct api_call *call)
{
    const struct object *sync = sync_find(context, call->result.p);
    if (sync)
        deed_set(&object_history(sync)->fence, context);
}

// The reference's fences are signalled at once, so this goes by what the driver said.
static bool saw_signal(enum api_function function)
{
    const struct api_call *seen = layer_witnessed();
    if (function == API_glClientWaitSync)
        return !seen || seen->result.u != GL_TIMEOUT_EXPIRED;
    if (function != API_glGetSynciv)
        return false;
    const GLint *status = seen && seen->args[2].i > 0 ? seen->args[4].p : NULL;
    return !status || *status == GL_SIGNALED;
}

void examine_wait(struct context *context, const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    const struct context_history *history = context_history(context);
    const struct object *sync = sync_find(context, call->args[0].p);
    const struct deed *fence = sync ? &object_history(sync)->fence : NULL;
    if (function == API_glClientWaitSync && call->args[1].u & GL_SYNC_FLUSH_COMMANDS_BIT)
        note_flush(context, call);
    if (!fence || !fence->timeline)
        return;
    bool blocks =
        function == API_glWaitSync || (function == API_glClientWaitSync && call->args[2].u);
    if (blocks && fence->timeline != history->timeline && !deed_is_flushed(fence) &&
        !history->trimmed)
        report_mistake(context, &unflushed_fence, NULL,
                       "the fence is from %s in another context, which has not flushed since",
                       setter_describe(fence->by));
    if (saw_signal(function) && fence->timeline == history->timeline)
        note_writes_finished(context, fence->by.call);
    if (saw_signal(function))
        timeline_finish(fence->timeline, fence->by.call + 1);
    else if (function == API_glWaitSync)
        timeline_flush(fence->timeline, fence->by.call + 1);
}

// From now on, any call may have been waited for.
static void assume_waits(struct program_threads *threads)
{
    size_t cursor = 0;
    threads->wait_unseen = true;
    for (const struct id_map_slot *slot; (slot = id_map_next(&threads->timelines, &cursor));)
        timeline_finish(slot->value, UINT64_MAX);
}

void mistakes_after_event(struct program_threads *threads, const struct trace_event *event,
                          bool trimmed)
{
    if ((event->kind == TRACE_NOTICE && strcmp(event->notice.text, NOTICE_UNSEEN_WAITS) == 0) ||
        (event->kind == TRACE_PROCESS && !strstr(event->process.recorder, RECORDER_NOTES_WAITS)))
        assume_waits(threads);
    // A context flushes when its thread lets it go.
    if (event->kind == TRACE_MAKE_CURRENT) {
        struct timeline *released = id_map_remove(&threads->timelines, event->thread);
        if (released)
            timeline_flush(released, event->number);
        timeline_release(released);
    }
    bool enters = event->kind == TRACE_CONTEXT_INFO ||
                  (event->kind == TRACE_MAKE_CURRENT && event->make_current.context);
    if (!layer_context() || (!enters && event->kind != TRACE_PRESENT))
        return;
    struct context_history *history = context_history(layer_context());
    history->trimmed = trimmed;
    if (enters) {
        timeline_release(id_map_remove(&threads->timelines, event->thread));
        id_map_put(&threads->timelines, event->thread, timeline_retain(history->timeline));
        if (threads->wait_unseen)
            assume_waits(threads);
        return;
    }
    // The replay may have read the frame, which is no transfer of the program's.
    layer_context()->transfer->notes.rows.end = 0;
    history->swapped_at = event->number;
    history->timeline->swaps++;
    timeline_flush(history->timeline, event->number);
}

static void release_timeline(void *timeline)
{
    timeline_release(timeline);
}

void program_threads_clear(struct program_threads *threads)
{
    id_map_clear(&threads->timelines, release_timeline);
}
