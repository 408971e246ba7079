#include "replayer/play/play.h"

#include "formats/base/integers.h"
#include "replayer/drivers/notices.h"
#include "replayer/input.h"
#include "replayer/play/off_screen.h"
#include "replayer/play/profile.h"
#include "replayer/play/verify.h"
#include "replayer/play/window.h"
#include "replayer/progress.h"
#include "replayer/scouts.h"
#include "validator/report/output.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

// The rest are only counted: one wrong texture spoils every frame after it.
#define MOST_MISMATCHES_LISTED 1000

struct playback {
    const struct play_options *options;
    struct replay *replay;
    struct frame_window *window;
    struct report report;
    // The call that side events belong to.
    const char *function;
    uint64_t call, frame;
    bool in_span;
    struct text missed_earlier; // the first call before the span that could not be replayed
    struct profile *profile;
    // True while the driver has a call. Whoever takes it back may use the rest.
    _Atomic bool in_driver;
    uint64_t verified, mismatch_count;
    bool has_misfit; // so the pictures may differ from the recorded ones
    bool has_colour; // some frame that was written as a PNG is not all black
    cJSON *hashes, *mismatches;
    struct text message;
};

static void note_mismatch(struct playback *playback, enum mismatch_kind kind, uint64_t call,
                          uint64_t frame)
{
    if (playback->mismatch_count++ >= MOST_MISMATCHES_LISTED)
        return;
    if (!playback->options->json) {
        progress_hide();
        struct text function = {0};
        text_append_printable(&function, playback->function, strlen(playback->function));
        printf("mismatch %s: frame %" PRIu64 ", call %" PRIu64 " %s\n  %s\n",
               mismatch_kind_name(kind), frame, call, text_string(&function),
               playback->message.chars);
        fflush(stdout);
        text_free(&function);
        return;
    }
    cJSON *entry = cJSON_CreateObject();
    json_add_text(entry, "kind", mismatch_kind_name(kind));
    cJSON_AddNumberToObject(entry, "call", (double)call);
    cJSON_AddNumberToObject(entry, "frame", (double)frame);
    json_add_text(entry, "function", playback->function);
    json_add_text(entry, "message", playback->message.chars);
    cJSON_AddItemToArray(playback->mismatches, entry);
}

// False if the replay is to end.
static bool deliver_frame(struct playback *playback, const struct replay_step *step,
                          struct text *error)
{
    const struct play_options *options = playback->options;
    struct frame frame = {step->bytes, step->width, step->height};
    uint64_t number = playback->frame;
    playback->report.frames++;
    char hash[FRAME_HASH_SIZE] = "";
    if (options->json && frame.pixels)
        frame_hash(frame, hash);
    if (options->json)
        cJSON_AddItemToArray(playback->hashes, cJSON_CreateString(hash));
    if (!frame.pixels)
        return true;
    if (options->png_folder && !frame_write_png(frame, options->png_folder, number, error))
        return false;
    playback->has_colour = playback->has_colour || (options->png_folder && !frame_is_black(frame));
    if (!playback->window || frame_window_show(playback->window, frame))
        return true;
    report_gap(&playback->report, playback->function,
               "the window was closed before the trace's end", playback->call, number);
    return false;
}

static bool reads_frames(const struct play_options *options)
{
    return options->verify || options->json || options->window || options->png_folder;
}

static void note_call(struct playback *playback, const struct trace_event *event)
{
    playback->function = event->function;
    playback->call = event->number;
    playback->frame = event->frame;
    if (span_starts_after(&playback->options->span, event->number, event->frame))
        return;
    playback->report.calls++;
    if (playback->in_span)
        return;
    playback->in_span = true;
    replay_read_frames(playback->replay, reads_frames(playback->options));
    if (playback->missed_earlier.length)
        report_gap(&playback->report, event->function, playback->missed_earlier.chars,
                   event->number, event->frame);
}

static const struct replay_step *feed(struct playback *playback, const struct trace_event *event)
{
    atomic_store_explicit(&playback->in_driver, true, memory_order_release);
    const struct replay_step *step = playback->profile && playback->in_span
                                         ? profile_feed(playback->profile, playback->replay, event)
                                         : replay_feed(playback->replay, event);
    // If the other thread has given up on this call, it is about to end the process.
    while (!atomic_exchange(&playback->in_driver, false))
        pause();
    return step;
}

static bool play_event(struct playback *playback, const struct trace_event *event,
                       struct text *error)
{
    if (trace_event_is_call(event))
        note_call(playback, event);
    const struct replay_step *step = feed(playback, event);
    struct report *report = &playback->report;
    uint64_t call = playback->call;
    playback->has_misfit |= step->misfit >= MISFIT_DEFINED;
    if (!playback->in_span) {
        if (step->outcome == REPLAY_UNSUPPORTED && !playback->missed_earlier.length)
            text_print(&playback->missed_earlier,
                       "what depends on call %" PRIu64 " %s, before the range: %s", call,
                       playback->function, step->reason);
        return true;
    }
    if (step->outcome == REPLAY_UNSUPPORTED)
        (step->lacks_context ? report_lasting_gap : report_gap)(report, playback->function,
                                                                step->reason, call, event->frame);
    if (playback->options->verify && !step->misfit) {
        enum mismatch_kind kind = verify_step(event, step, &playback->verified, &playback->message);
        if (kind != MISMATCH_NONE && playback->has_misfit)
            report_gap(report, playback->function,
                       "the result differs from the recorded one, after a call that does not fit "
                       "this driver",
                       call, event->frame);
        else if (kind != MISMATCH_NONE)
            note_mismatch(playback, kind, call, event->frame);
        text_clear(&playback->message);
    }
    return event->kind != TRACE_PRESENT || deliver_frame(playback, step, error);
}

static void print_json(struct playback *playback, bool complete)
{
    cJSON *judged = reports_to_json(&(struct report_set){&playback->report, 1}, false);
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "driver", playback->options->driver);
    cJSON_AddNumberToObject(json, "calls", (double)playback->report.calls);
    cJSON_AddBoolToObject(json, "complete", complete);
    cJSON_AddItemReferenceToObject(json, "frames", playback->hashes);
    cJSON_AddNumberToObject(json, "verified", (double)playback->verified);
    cJSON_AddNumberToObject(json, "mismatch_count", (double)playback->mismatch_count);
    cJSON_AddItemReferenceToObject(json, "mismatches", playback->mismatches);
    cJSON_AddItemToObject(json, "unsupported", cJSON_DetachItemFromObject(judged, "unsupported"));
    if (playback->profile)
        cJSON_AddItemToObject(json, "profile", profile_to_json(playback->profile));
    cJSON_Delete(judged);
    json_write(json, stdout);
}

static void print_text(const struct playback *playback)
{
    const struct report *report = &playback->report;
    struct text text = {0};
    for (size_t i = 0; i < report->gaps.count; i++)
        gap_to_text(&text, &report->gaps.items[i], output_wants_colour(stdout));
    if (playback->profile)
        profile_to_text(playback->profile, &text);
    text_print(&text, "replayed %" PRIu64 " calls and %" PRIu64 " frames on ", report->calls,
               report->frames);
    text_append_printable(&text, playback->options->driver, strlen(playback->options->driver));
    if (playback->options->verify)
        text_print(&text, ": %" PRIu64 " readbacks and snapshots compared, %" PRIu64 " mismatches",
                   playback->verified, playback->mismatch_count);
    puts(text.chars);
    text_free(&text);
}

static enum report_status print_report(struct playback *playback, bool complete)
{
    progress_hide();
    if (playback->options->json)
        print_json(playback, complete);
    else
        print_text(playback);
    return playback->mismatch_count      ? REPORT_FINDINGS
           : playback->report.gaps.count ? REPORT_UNJUDGED
                                         : REPORT_CLEAN;
}

// A driver cannot be made to return, so the report comes from the thread that watches it.
static void give_up(void *user)
{
    struct playback *playback = user;
    if (!atomic_exchange(&playback->in_driver, false))
        return;
    struct text reason = {0};
    if (progress_interrupted())
        text_print(&reason, "the rest of the trace: interrupted");
    else
        text_print(&reason,
                   "the driver did not return within %" PRId64
                   " seconds, so the rest of the trace was not run",
                   playback->options->timeout);
    report_gap(&playback->report, playback->function, reason.chars, playback->call,
               playback->frame);
    enum report_status status = print_report(playback, false);
    _exit(fflush(stdout) == 0 ? (int)status : REPORT_FAILURE);
}

static enum report_status play_all(struct playback *playback, struct trace_reader *reader,
                                   struct text *error)
{
    const struct play_options *options = playback->options;
    struct report *report = &playback->report;
    const struct trace_event *event;
    trace_reader_end_with(reader, &options->span);
    progress_on_stall(clamp_int(options->timeout, 1, INT32_MAX), give_up, playback);
    while ((event = trace_reader_next(reader)) && play_event(playback, event, error))
        continue;
    progress_on_stall(0, NULL, NULL);
    if (error->length)
        return REPORT_FAILURE;
    if (input_report_ending(reader, options->trace)) {
        report_gap(report, "", trace_reader_problem(reader),
                   playback->call + (*playback->function != 0), playback->frame);
    } else if (!report->calls && !span_is_whole(&options->span)) {
        input_explain_empty_span(error, options->trace, playback->call + 1, playback->frame);
        return REPORT_FAILURE;
    }
    if (options->verify && !playback->verified)
        input_notice("the trace has no readback or snapshot, so only errors were verified; record "
                     "with --snapshots to verify frames");
    return print_report(playback, trace_reader_ending(reader) == TRACE_COMPLETE);
}

static enum report_status play_on(const struct play_options *options, struct trace_reader *reader,
                                  struct driver *driver, struct frame_window *window,
                                  bool *has_colour, struct text *error)
{
    struct playback playback = {options, .function = "", .window = window};
    if (options->png_folder && !frame_folder_create(options->png_folder, error))
        return REPORT_FAILURE;
    playback.in_span = !span_starts_after(&options->span, 0, 0);
    playback.replay = replay_create(
        driver, (struct replay_options){.errors = options->verify,
                                        .frames = playback.in_span && reads_frames(options),
                                        .refusals = !options->verify});
    playback.profile = options->profile ? profile_create() : NULL;
    playback.hashes = cJSON_CreateArray();
    playback.mismatches = cJSON_CreateArray();

    enum report_status status = play_all(&playback, reader, error);

    *has_colour = playback.has_colour;
    replay_destroy(playback.replay);
    cJSON_Delete(playback.hashes);
    cJSON_Delete(playback.mismatches);
    report_free(&playback.report);
    profile_destroy(playback.profile);
    text_free(&playback.missed_earlier);
    text_free(&playback.message);
    return status;
}

enum report_status play_trace(const struct play_options *options, struct text *error)
{
    struct trace_reader *reader = trace_reader_open(options->trace, error);
    if (!reader)
        return REPORT_FAILURE;
    struct frame_window *window = NULL;
    if (options->window && !(window = frame_window_open("glwitness replay", error))) {
        trace_reader_close(reader);
        return REPORT_FAILURE;
    }
    struct text why = {0};
    struct driver *driver = driver_open(options->driver, &why);
    if (driver)
        driver_give_notices(options->driver, driver->renderer);
    bool has_colour = false;
    scouts_stand_by(options->trace, &options->span);
    enum report_status status =
        driver ? play_on(options, reader, driver, window, &has_colour, error) : REPORT_FAILURE;
    scouts_dismiss();
    if (window)
        frame_window_close(window);
    if (driver)
        driver->close(driver);
    else
        text_print(error, "cannot open the driver %s: %s", options->driver, text_string(&why));
    text_free(&why);
    trace_reader_close(reader);
    bool seems_off_screen = options->png_folder && !has_colour && status != REPORT_FAILURE;
    return seems_off_screen && !off_screen_write_frames(options, error) ? REPORT_FAILURE : status;
}
