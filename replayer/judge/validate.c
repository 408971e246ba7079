#include "replayer/judge/validate.h"

#include "formats/api/memory.h"
#include "formats/api/roles.h"
#include "formats/trace/notices.h"
#include "reference/state/budget.h"
#include "reference/transfer/pixel_transfer.h"
#include "replayer/judge/builds.h"
#include "replayer/judge/outlets.h"
#include "replayer/judge/session.h"
#include "replayer/progress.h"
#include "replayer/scouts.h"
#include "validator/hazards/hazards.h"
#include "validator/hazards/mistakes/mistakes.h"
#include "validator/report/output.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    // A program learns of its window's new size some frames late, and draws at the old one till
    // then.
    FRAMES_TO_NOTICE_RESIZE = 3
};

struct validation {
    struct session session; // first, so that its callbacks find the validation
    struct validate_options options;
    struct trace_event held; // a call that waits for the next event to say which format it got
    struct builds builds;
    bool holding, follows, trimmed;
    // A driver may take a window's new size a frame late, so that frame's snapshot proves nothing.
    bool resized;
    uint32_t newest_surface;
    const struct driver_storage *storage;
    struct program_threads threads;

    struct report *report; // in the second reading, the judge's own is thrown away
    struct outlets outlets;
    ARRAY(uint64_t) frame_ends;
    const struct surface *presented; // by the current event
    int frames_unsettled;            // by a resize
    size_t findings_printed;
    bool egl;
    bool swaps_damage; // so it knows what the back buffer holds, from that buffer's age
};

static const struct target_api {
    const char *name;
    bool es;
    int version, webgl;
} target_apis[] = {
    {"gl", false, 46},       {"gles2", true, 20},     {"gles3", true, 30},
    {"webgl1", true, 20, 1}, {"webgl2", true, 30, 2},
};

// Another API is taken with no extensions, and then the recorded driver is no witness to it.
static void shape_context(void *user, struct api_features *features, struct limits *limits)
{
    struct validation *validation = user;
    const struct target_api *api = target_apis;
    while (validation->options.api && api < target_apis + COUNT_OF(target_apis) - 1 &&
           strcmp(api->name, validation->options.api) != 0)
        api++;
    if (!validation->options.api || (!api->es && !features->es))
        return;
    *features = (struct api_features){.es = api->es, .version = api->version, .webgl = api->webgl};
    validation->session.judge.judges_driver = false;
    if (api->version == 20) {
        limits_set(limits, GL_MAX_COLOR_ATTACHMENTS, &(double){1}, 1);
        limits_set(limits, GL_MAX_DRAW_BUFFERS, &(double){1}, 1);
    }
}

static void before_call(void *user, const struct trace_event *recorded, struct witness *witness)
{
    (void)recorded;
    struct validation *validation = user;
    witness->storage = validation->storage;
    witness->error_known &= validation->session.judge.judges_driver;
    witness->foreign = !validation->session.judge.judges_driver;
}

// What the second reading has found of the samplers that the first could not decide on.
static void judge_samplers(struct validation *validation)
{
    struct judge *judge = &validation->session.judge;
    struct report *own = judge->report;
    verdict_reset(verdict_current());
    hazards_of_sampling(layer_context(), true);
    judge->report = validation->report;
    judge_violations(judge, 0);
    judge->report = own;
    validation->outlets.tracker.units_read = 0;
}

static void follow_call(struct validation *validation, const struct context *context)
{
    struct judge *judge = &validation->session.judge;
    struct outlets *outlets = &validation->outlets;
    if (tracker_is_spent(&outlets->tracker))
        return;
    if (outlets_have_new_origins(outlets))
        outlets_note_uses(outlets, judge);
    if (outlets->tracker.units_read)
        judge_samplers(validation);
    if (context->transfer->readback && validation->session.in_span) {
        struct output output = output_of_readback(context);
        outlets_judge(outlets, judge, validation->report, &output);
    }
}

static void judge_recorded(struct judge *judge, const struct trace_call *call)
{
    struct observation seen;
    seen.call = &call->api;
    seen.returned = !(call->flags & TRACE_CALL_UNFINISHED);
    seen.error_known =
        seen.returned && !(call->flags & TRACE_CALL_ERROR_UNKNOWN) && judge->judges_driver;
    seen.error = call->error;
    bool has_pointers = api_memory[call->api.function].pointer_count;
    for (int i = 0; has_pointers && i < api_functions[call->api.function].param_count; i++)
        seen.sizes[i] = call->pointers[i].kind == TRACE_POINTER_OUTPUT ? call->pointers[i].size : 0;
    judge_call(judge, &seen);
}

static void after_call(void *user, const struct trace_event *recorded)
{
    struct validation *validation = user;
    struct judge *judge = &validation->session.judge;
    const struct context *context = layer_context();
    judge_recorded(judge, &recorded->call);
    if (mistakes_after_judging(context, judge))
        outlets_note_uncleared(&validation->outlets);
    follow_call(validation, context);
}

static void before_swap(void *user, const struct trace_event *recorded,
                        const struct surface *surface)
{
    struct validation *validation = user;
    struct judge *judge = &validation->session.judge;
    const struct trace_bytes *snapshot = &recorded->present.snapshot;
    bool first_damage = !validation->swaps_damage && (strstr(recorded->function, "Damage") ||
                                                      strstr(recorded->function, "Region"));
    validation->swaps_damage |= first_damage;
    // A window of one pixel is for asking the driver questions, and nobody sees it.
    bool seen = surface->width > 1 || surface->height > 1;
    // A GL function that ends a frame shows nothing, and spoils no buffer.
    bool swaps = api_find_function(recorded->function) == API_FUNCTION_COUNT;
    struct output output = output_of_frame(surface);
    if (seen && swaps && validation->session.in_span && !first_damage &&
        !validation->frames_unsettled)
        outlets_judge(&validation->outlets, judge, validation->report, &output);
    validation->frames_unsettled -= validation->frames_unsettled > 0;
    validation->presented = swaps ? surface : NULL;
    ARRAY_PUSH(validation->frame_ends, recorded->number);
    if (snapshot->size && validation->session.in_span && judge->judges_driver &&
        !validation->resized)
        judge_readback(judge, snapshot->data, snapshot->size, "the presented frame");
    validation->resized = false;
}

static void after_swap(const struct validation *validation, const struct surface *surface)
{
    const struct context *context = layer_context();
    if (!surface->back.planes || !context->inquiry)
        return;
    if (validation->swaps_damage) {
        // Marking it as exact first makes it depend on no earlier draw.
        image_mark(context, &surface->back, image_box(&surface->back), COMPONENT_ALL,
                   CERTAINTY_EXACT);
        image_mark(context, &surface->back, image_box(&surface->back), COMPONENT_ALL,
                   CERTAINTY_UNKNOWN);
    }
    // EGL 1.5, section 3.10.1: a swap leaves the ancillary buffers undefined.
    const struct image *ancillary[] = {&surface->depth, &surface->stencil};
    for (size_t i = 0; validation->egl && i < COUNT_OF(ancillary); i++)
        image_mark(context, ancillary[i], image_box(ancillary[i]), COMPONENT_ALL,
                   CERTAINTY_UNDEFINED);
}

// A trimmed trace need not have the calls that use or delete an object.
static void before_ending(void *user, const struct context *context)
{
    struct validation *validation = user;
    struct session *session = &validation->session;
    if (validation->trimmed)
        return;
    for (int kind = 0; kind < OBJECT_KIND_COUNT; kind++) {
        verdict_reset(verdict_current());
        if (!context->shared->out_of_step)
            hazards_of_ending(context, (enum object_kind)kind, validation->frame_ends.items,
                              validation->frame_ends.count);
        judge_violations(&session->judge, 0);
    }
}

static void announce(struct session *session, const struct finding *finding)
{
    ((struct validation *)session)->options.announce(finding);
}

static struct validation *open_reading(struct report *report,
                                       const struct validate_options *options,
                                       enum tracking tracking, const struct agenda *agenda)
{
    struct validation *validation = NEW(struct validation);
    validation->report = report;
    tracker_start(&validation->outlets.tracker, tracking, agenda);
    validation->options = *options;
    struct session *session = &validation->session;
    session->judge = (struct judge){
        .judges_program = true, .judges_driver = true, .pictures = options->pictures};
    session->announce = options->announce ? announce : NULL;
    const struct reference_hooks hooks = {
        validation, shape_context, NULL,          before_call,
        after_call, before_swap,   before_ending, &validation->outlets.tracker.inquiry};
    if (!session_open(session, report, PIXELS_JUDGE_TRANSFERS, &hooks, false)) {
        free(validation);
        return NULL;
    }
    validation->builds.judge = &session->judge;
    return validation;
}

struct validation *validation_open(struct report *report, const struct validate_options *options,
                                   const struct trace_journal_header *journal)
{
    bool follow = journal != NULL;
    budget_own_heap();
    struct validation *validation =
        open_reading(report, options, follow ? TRACK_TRANSFERS : TRACK_SUSPECTS, NULL);
    if (validation && !follow)
        scouts_stand_by(report->trace, &report->span);
    if (validation && follow) {
        validation->follows = validation->session.quiet = true;
        trace_reader_follow(validation->session.reader, journal);
    }
    return validation;
}

static void hold(struct validation *validation, const struct trace_event *event)
{
    validation->held = *event;
    trace_reader_keep_call(validation->session.reader);
}

static void begin_event(struct validation *validation, const struct trace_event *event)
{
    if (validation->builds.latest.object)
        builds_before_event(&validation->builds, event);
    session_begin_event(&validation->session, event);
    validation->outlets.tracker.frame = validation->session.place.frame;
}

static void run_call(struct validation *validation, const struct trace_event *event)
{
    begin_event(validation, event);
    session_feed(&validation->session, event);
    if (builds_may_mind(&validation->builds, event->call.api.function))
        builds_after_call(&validation->builds, event);
}

static void run_other_event(struct validation *validation, const struct trace_event *event)
{
    struct session *session = &validation->session;
    begin_event(validation, event);
    if (event->kind == TRACE_SURFACE && event->surface.id <= validation->newest_surface) {
        validation->resized = true;
        validation->frames_unsettled = FRAMES_TO_NOTICE_RESIZE;
    } else if (event->kind == TRACE_SURFACE) {
        validation->newest_surface = event->surface.id;
        validation->egl = event->surface.egl;
    }
    if (event->kind == TRACE_PROCESS)
        validation->trimmed = strstr(event->process.recorder, TRIMMED_MARK);
    if (event->kind == TRACE_CONTEXT_INFO)
        session->judge.driver_partly_known |= event->context_info.partial;
    if (event->kind == TRACE_PRESENT)
        replay_read_frames(session->replay, event->present.snapshot.size && session->in_span);
    session_feed(session, event);
    if (validation->presented)
        after_swap(validation, validation->presented);
    validation->presented = NULL;
    mistakes_after_event(&validation->threads, event, validation->trimmed);
    if (event->kind == TRACE_MAPPED_READ)
        session_judge_mapped(session, &event->mapped, event->mapped.bytes.data);
}

static void run_held(struct validation *validation, const struct trace_event *next)
{
    struct driver_storage storage;
    if (next && next->kind == TRACE_IMAGE_FORMAT && next->thread == validation->held.thread) {
        storage = storage_of(&next->image_format);
        validation->storage = &storage;
    }
    run_call(validation, &validation->held);
    validation->storage = NULL;
    validation->holding = false;
}

// Whether a blank frame is a mistake is known only at the end.
static void print_early(struct validation *validation)
{
    struct report *report = validation->report;
    if (report->findings.count == validation->findings_printed ||
        !validation->options.prints_early || !progress_is_long())
        return;
    progress_hide();
    report_print_new(report, hazard_of_presenting(), false, stdout);
    validation->findings_printed = report->findings.count;
}

static void read_through(struct validation *validation, uint64_t last_call)
{
    for (const struct trace_event *event;
         validation->session.place.number <= last_call &&
         !tracker_is_spent(&validation->outlets.tracker) &&
         (event = trace_reader_next(validation->session.reader));) {
        if (validation->holding)
            run_held(validation, event);
        validation->holding = event->kind == TRACE_CALL &&
                              event->call.api.function < API_FUNCTION_COUNT &&
                              api_defines_storage(event->call.api.function);
        if (validation->holding)
            hold(validation, event);
        else if (event->kind == TRACE_CALL)
            run_call(validation, event);
        else
            run_other_event(validation, event);
        print_early(validation);
    }
    // While recording, the format is yet to come, unless the driver refused the call.
    if (validation->holding && (!validation->follows || validation->held.call.error))
        run_held(validation, NULL);
}

void validation_advance(struct validation *validation)
{
    read_through(validation, UINT64_MAX);
}

static void close_reading(struct validation *validation)
{
    if (validation->holding)
        run_held(validation, NULL);
    enum trace_ending ending = trace_reader_ending(validation->session.reader);
    validation->trimmed |= ending == TRACE_SPAN_ENDED || ending == TRACE_INTERRUPTED;
    builds_finish(&validation->builds, validation->trimmed);
    session_close(&validation->session);
    program_threads_clear(&validation->threads);
    outlets_free(&validation->outlets);
    free(validation->frame_ends.items);
    free(validation);
}

static void note_left_out(struct report *report, const struct outlet *outlets, size_t count,
                          const char *why)
{
    struct text reason = {0};
    text_print(&reason, "whether undefined data reaches it through draws: %s", why);
    for (size_t i = 0; i < count; i++)
        report_gap(report, outlets[i].function, reason.chars, outlets[i].call, outlets[i].frame);
    text_free(&reason);
}

// Returns how many of the agenda's outlets it has looked at.
static size_t read_again(struct validation *second, struct report *report,
                         const struct agenda *agenda)
{
    const struct outlet *outlets = agenda->outlets.items;
    size_t reached = agenda->outlets.count;
    second->report = report;
    second->session.quiet = true;
    read_through(second, outlets[reached - 1].call);
    while (reached && outlets[reached - 1].call >= second->session.place.number &&
           (tracker_is_spent(&second->outlets.tracker) || progress_interrupted()))
        reached--;
    report->draws_sampled = second->outlets.tracker.draws_sampled;
    close_reading(second);
    return reached;
}

// Takes over `uncleared`, which is as in struct outlets.
static void settle_suspects(struct report *report, const struct validate_options *options,
                            struct agenda *agenda, struct id_map *uncleared)
{
    struct report scratch = {alloc_string(report->trace), .span = report->span};
    struct stat file;
    bool is_file = stat(report->trace, &file) == 0 && S_ISREG(file.st_mode);
    struct validation *second = is_file && agenda->outlets.count
                                    ? open_reading(&scratch, options, TRACK_AGENDA, agenda)
                                    : NULL;
    const char *why = second || !agenda->outlets.count
                          ? "they would take long to run, which --thorough allows"
                          : "the trace cannot be read a second time";
    if (second)
        second->outlets.uncleared = *uncleared;
    else
        id_map_clear(uncleared, NULL);
    agenda_cut(agenda, second ? read_again(second, report, agenda) : 0);
    note_left_out(report, agenda->left_out.items, agenda->left_out.count,
                  progress_interrupted() ? "the run was interrupted" : why);
    report->suspects_followed = agenda->outlets.count;
    report->suspects_repeated = agenda->repeats_left_out;
    report_free(&scratch);
}

void validation_close(struct validation *validation)
{
    struct report *report = validation->report;
    const struct validate_options options = validation->options;
    bool follows = validation->follows;
    struct agenda agenda;
    agenda_choose(&agenda, &validation->outlets.tracker, options.thorough);
    uint64_t idle_swaps = outlets_idle_swaps(&validation->outlets);
    struct id_map uncleared = validation->outlets.uncleared;
    validation->outlets.uncleared = (struct id_map){0};
    close_reading(validation);
    settle_suspects(report, &options, &agenda, &uncleared);
    if (!follows)
        scouts_dismiss();
    agenda_free(&agenda);
    report_sort(report);
    if (report_count(report, hazard_of_presenting()) == idle_swaps)
        report_withdraw(report, hazard_of_presenting());
}
