#include "replayer/judge/parts.h"

#include "formats/api/roles.h"
#include "formats/base/integers.h"
#include "formats/trace/reader.h"
#include "replayer/input.h"

#include <inttypes.h>
#include <stdlib.h>

// Work is counted in texels to compare. The sums are whole numbers, which no machine rounds.
enum {
    WORK_OF_CALL = 64,
    WORK_OF_DRAW = 8192,
    // A draw is taken to write one part in this many of its viewport.
    VIEWPORT_SHARE = 8,
    LARGEST_SIDE = 16384,
    // A shard also runs the frames before its own, for one part in this many of their work.
    LEAD_IN_SHARE = 10,
};

struct frame_work {
    uint64_t frame, first_call;
    uint64_t work_before; // of all earlier frames in the span
};

// The last item stands for the end of the span.
typedef ARRAY(struct frame_work) frame_list;

static uint64_t area_of(int64_t width, int64_t height)
{
    return (uint64_t)clamp_int(width, 0, LARGEST_SIDE) *
           (uint64_t)clamp_int(height, 0, LARGEST_SIDE);
}

static uint64_t work_of(const struct trace_event *event, uint64_t *viewport)
{
    if (event->kind == TRACE_SURFACE && !*viewport)
        *viewport = area_of(event->surface.width, event->surface.height);
    if (event->kind == TRACE_PRESENT)
        return WORK_OF_CALL + area_of(event->present.width, event->present.height);
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return WORK_OF_CALL;
    const struct api_call *call = &event->call.api;
    if (call->function == API_glViewport)
        *viewport = area_of(call->args[2].i, call->args[3].i);
    enum api_kind kind = api_kind_of(call->function);
    if (api_is_draw(call->function) || kind == API_KIND_CALL_LIST || kind == API_KIND_DISPATCH)
        return WORK_OF_DRAW + *viewport / VIEWPORT_SHARE;
    if (kind == API_KIND_CLEAR || kind == API_KIND_BLIT || kind == API_KIND_READ_PIXELS)
        return WORK_OF_DRAW + *viewport;
    return api_roles[call->function].writes & (API_PIXELS | API_IMAGES) ? WORK_OF_DRAW
                                                                        : WORK_OF_CALL;
}

static frame_list measure_frames(struct trace_reader *reader, const struct trace_span *span)
{
    frame_list frames = {0};
    struct frame_work end = {0};
    uint64_t viewport = 0;
    bool has_work = false;
    trace_reader_end_with(reader, span);
    for (const struct trace_event *event; (event = trace_reader_next(reader));) {
        uint64_t work = work_of(event, &viewport);
        if (!trace_event_is_call(event) || span_starts_after(span, event->number, event->frame))
            continue;
        if (!frames.count || event->frame >= end.frame) {
            ARRAY_PUSH(frames, (struct frame_work){event->frame, event->number, end.work_before});
            has_work = false;
        }
        has_work |= work > WORK_OF_CALL;
        end = (struct frame_work){event->frame + 1, event->number + 1, end.work_before + work};
    }
    // The calls with which a program closes are not worth a shard.
    if (frames.count > 1 && !has_work)
        frames.count--;
    ARRAY_PUSH(frames, end);
    return frames;
}

// The frame after those that a shard takes if it starts at `first` and may do this much work. It
// takes one at least, and leaves one for each of the shards that come `later`.
static size_t end_of_part(const frame_list *frames, size_t first, uint64_t budget, uint64_t later)
{
    size_t count = frames->count - 1;
    uint64_t before = frames->items[first].work_before;
    size_t end = first < count ? first + 1 : count;
    while (end + later < count &&
           before / LEAD_IN_SHARE + frames->items[end + 1].work_before - before <= budget)
        end++;
    return end;
}

// The frame after those of the first `index` shards.
static size_t cut(const frame_list *frames, uint64_t budget, uint64_t index, uint64_t shards)
{
    size_t end = 0;
    for (uint64_t i = 1; i <= index && end < frames->count - 1; i++)
        end = end_of_part(frames, end, budget, shards - i);
    return end;
}

// The least work for each shard with which they get through all frames.
static uint64_t least_budget(const frame_list *frames, uint64_t shards)
{
    uint64_t low = 0;
    for (uint64_t high = frames->items[frames->count - 1].work_before; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        if (cut(frames, middle, shards, shards) == frames->count - 1)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool parts_choose(struct report *report, const struct shard *shard)
{
    struct text error = {0};
    struct trace_reader *reader = trace_reader_open(report->trace, &error);
    if (!reader) {
        report->failure = text_take(&error);
        return false;
    }
    frame_list frames = measure_frames(reader, &report->span);
    bool interrupted = trace_reader_ending(reader) == TRACE_INTERRUPTED;
    trace_reader_close(reader);

    size_t count = frames.count - 1;
    uint64_t budget = least_budget(&frames, shard->count);
    size_t first = cut(&frames, budget, shard->index - 1, shard->count);
    size_t end = cut(&frames, budget, shard->index, shard->count);
    const struct frame_work *from = &frames.items[first], *to = &frames.items[end];
    report->part = (struct trace_part){!interrupted, from->first_call, to->first_call, from->frame,
                                       to->frame ? to->frame - 1 : 0};
    // The outer ends stay open, so that damage or an empty range is named as it is without shards.
    struct trace_range *calls = &report->span.calls;
    if (!calls->given && (first || end < count))
        *calls = (struct trace_range){true, 0, UINT64_MAX};
    if (first)
        calls->first = from->first_call;
    if (end < count)
        calls->last = to->first_call - 1;
    free(frames.items);
    if (interrupted)
        report->span = (struct trace_span){0};
    if (first < end || shard->index == 1 || interrupted)
        return true;
    if (!report->baseline_driver)
        input_notice("%s has too few frames to leave any for shard %" PRIu64 "/%" PRIu64,
                     report->trace, shard->index, shard->count);
    return false;
}
