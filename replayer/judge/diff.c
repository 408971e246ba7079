#include "replayer/judge/diff.h"

#include "formats/api/roles.h"
#include "reference/state/program.h"
#include "replayer/judge/block_sizes.h"
#include "replayer/judge/lockstep.h"
#include "replayer/judge/misfit.h"
#include "replayer/judge/probe.h"
#include "replayer/judge/session.h"
#include "replayer/judge/skipping.h"
#include "replayer/judge/undisturbed.h"
#include "replayer/scouts.h"
#include "validator/compare/coverage.h"
#include "validator/report/baseline.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct comparison {
    struct session session; // first, so that its callbacks find the comparison
    const struct diff_options *options;
    struct lockstep lockstep;
    const struct replay_step *step; // the live driver's, of the current event
    struct api_call witnessed;
    struct driver_storage storage;
    struct unknown_account unknown;
    struct undisturbed *undisturbed;
    size_t findings_told;
    bool skips;         // the current event is before the span, and the reference only follows it
    uint32_t thread;    // of the last event
    GLuint just_linked; // the program of the last call, until its info comes; or 0
};

static const struct api_state *live_state(const struct comparison *comparison)
{
    return replay_state(comparison->lockstep.live);
}

static void shape_context(void *user, struct api_features *features, struct limits *limits)
{
    struct comparison *comparison = user;
    struct report *report = comparison->session.judge.report;
    if (!live_state(comparison))
        return;
    const char *renderer = probe_context(live_state(comparison), features, limits);
    if (!report->renderer)
        report->renderer = alloc_string(renderer);
}

static void shape_surface(void *user, struct surface_config *config)
{
    if (live_state(user))
        probe_surface(live_state(user), config);
}

static bool returns_name(enum api_function function)
{
    const struct api_names *names = &api_names[function];
    return (names->count && names->names[0].param < 0) || function == API_glGenLists ||
           api_kind_of(function) == API_KIND_ASK_LOCATION;
}

// Whether the driver's images after a call show what one draw, blit, dispatch or mipmap has made.
static bool does_one_thing(enum api_function function)
{
    enum api_kind kind = api_kind_of(function);
    return (kind == API_KIND_DRAW && api_roles[function].reads & API_VERTICES) ||
           kind == API_KIND_END || kind == API_KIND_BLIT || kind == API_KIND_DISPATCH ||
           kind == API_KIND_GENERATE_MIPMAPS;
}

// The reference keeps the trace's names and locations, and follows the live driver in all else.
static void before_call(void *user, const struct trace_event *recorded, struct witness *witness)
{
    struct comparison *comparison = user;
    const struct replay_step *step = comparison->step;
    enum api_function function = recorded->call.api.function;
    // With nothing to compare them with, draws are not worth running.
    layer_context()->live_driver =
        step->lacks_context || comparison->skips ? NULL : &comparison->lockstep.driver;
    comparison->lockstep.driver.takes_over =
        !comparison->options->exact && does_one_thing(function);
    if (!step->called)
        return;
    layer_context()->no_error |= step->no_error;
    comparison->witnessed = recorded->call.api;
    if (!returns_name(function))
        comparison->witnessed.result = step->call.result;
    *witness =
        (struct witness){&comparison->witnessed,
                         step->error_known && !layer_context()->inside_begin_end, step->error};
    if (api_defines_storage(function) && step->error_known && !step->error &&
        !layer_context()->compiling_list &&
        probe_storage(live_state(comparison), &step->call, &comparison->storage))
        witness->storage = &comparison->storage;
}

static void after_call(void *user, const struct trace_event *recorded)
{
    struct comparison *comparison = user;
    struct judge *judge = &comparison->session.judge;
    const struct replay_step *step = comparison->step;
    if (!step->called)
        return;
    const struct api_call *own = &recorded->call.api;
    if (api_kind_of(own->function) == API_KIND_LINK && !step->error)
        comparison->just_linked =
            (GLuint)(returns_name(own->function) ? own->result.u : own->args[0].u);
    struct api_call call = step->call;
    call.result = comparison->witnessed.result;
    struct observation seen = {&call, .returned = true,
                               .error_known = step->error_known && !step->misfit,
                               .error = step->error};
    memcpy(seen.sizes, step->sizes, sizeof seen.sizes);
    judge_call(judge, &seen);
    misfit_judge_call(judge, &recorded->call, step);
}

static void before_swap(void *user, const struct trace_event *recorded,
                        const struct surface *surface)
{
    (void)surface;
    (void)recorded;
    struct comparison *comparison = user;
    const struct replay_step *step = comparison->step;
    if (step->bytes)
        judge_readback(&comparison->session.judge, step->bytes,
                       4 * (size_t)step->width * (size_t)step->height, "the presented frame");
}

static bool same_object(struct judge *judge, int64_t own, int64_t live)
{
    struct replay *replay = ((struct comparison *)judge)->lockstep.live;
    for (int kind = 0; own > 0 && kind < API_NAME_OBJECT_KINDS; kind++)
        if (replay_live_name(replay, (enum api_name_kind)kind, (uint64_t)own) == (uint64_t)live)
            return true;
    return false;
}

static GLuint live_program(const struct comparison *comparison, GLuint recorded)
{
    return (GLuint)replay_live_name(comparison->lockstep.live, API_NAME_PROGRAM, recorded);
}

// For the program that was linked last, once it is plain that the trace does not list its blocks.
static void follow_untold_link(struct comparison *comparison)
{
    GLuint program = comparison->just_linked;
    comparison->just_linked = 0;
    if (program && live_state(comparison) && layer_context())
        block_sizes_follow(live_state(comparison), live_program(comparison, program), program);
}

// Whether a program links is the live driver's to say.
static void follow_link(struct comparison *comparison, const struct trace_event *event)
{
    if (event->program_info.partial)
        follow_untold_link(comparison);
    struct trace_event followed = *event;
    GLint linked = event->program_info.linked;
    if (live_state(comparison))
        API_ASK(live_state(comparison), glGetProgramiv,
                {live_program(comparison, event->program_info.program)}, {GL_LINK_STATUS},
                {.p = &linked});
    if (!linked != !event->program_info.linked) {
        judge_gap(&comparison->session.judge,
                  "program %u %s on this driver, unlike on the recorded one",
                  event->program_info.program, linked ? "links" : "does not link");
        if (layer_context())
            layer_context()->shared->out_of_step = true;
    }
    followed.program_info.linked &= linked != 0;
    struct trace_resource *sized = NULL;
    if (followed.program_info.linked && live_state(comparison))
        followed.program_info.resources.items = sized = block_sizes_complete(
            live_state(comparison), live_program(comparison, event->program_info.program),
            &event->program_info);
    session_feed(&comparison->session, &followed);
    comparison->just_linked = 0;
    free(sized);
}

static void note_progress(struct diff_progress *progress, const struct trace_event *event)
{
    progress->steps++;
    if (!trace_event_is_call(event))
        return;
    progress->call = event->number;
    progress->frame = event->frame;
    *stpncpy(progress->function, event->function, sizeof progress->function - 1) = '\0';
}

static void note_tally(struct diff_progress *progress, const struct report *report)
{
    progress->tally.calls = report->calls;
    progress->tally.frames = report->frames;
    progress->tally.suppressed = report->suppressed;
    progress->tally.shared = report->shared;
    progress->tally.coverage = report->calls ? report->coverage : (struct coverage){0};
}

// Tells a baseline whether its driver's faults could still be seen.
static void note_sight(const struct comparison *comparison)
{
    const struct session *session = &comparison->session;
    const struct context *context = layer_context();
    bool blind = comparison->step->lacks_context || (context && context->shared->out_of_step);
    if (blind || context)
        baseline_note_sight(session->judge.report, session->place.number, blind);
}

static void catch_up(struct comparison *comparison)
{
    // A driver may put a call's work off until its result is read.
    comparison->options->progress->in_driver = true;
    lockstep_catch_up(&comparison->lockstep);
    comparison->options->progress->in_driver = false;
}

static void choose_pace(struct comparison *comparison, const struct trace_event *event)
{
    const struct trace_span *span = &comparison->session.judge.report->span;
    bool early =
        !trace_event_is_call(event) || span_starts_after(span, event->number, event->frame);
    bool skipped = comparison->skips;
    comparison->skips = early && !skipping_needs_lockstep(event);
    if (skipped && (!comparison->skips || skipping_must_catch_up(event, comparison->thread)))
        catch_up(comparison);
    comparison->thread = event->thread;
    replay_read_frames(comparison->lockstep.live, !early);
    replay_read_frames(comparison->session.replay, !early);
    if (!early)
        comparison->unknown = (struct unknown_account){0};
}

static void run_event(struct comparison *comparison, const struct trace_event *event)
{
    struct session *session = &comparison->session;
    struct diff_progress *progress = comparison->options->progress;
    note_progress(progress, event);
    if (trace_event_is_call(event))
        follow_untold_link(comparison);
    if (!session->in_span)
        choose_pace(comparison, event);
    session_begin_event(session, event);
    note_tally(progress, session->judge.report);

    progress->in_driver = true;
    comparison->step = replay_feed(comparison->lockstep.live, event);
    progress->in_driver = false;
    bool live_unsupported = comparison->step->outcome == REPLAY_UNSUPPORTED;
    if (comparison->step->lacks_context)
        judge_lasting_gap(&session->judge, comparison->step->reason);
    else if (live_unsupported)
        judge_gap(&session->judge, "%s", comparison->step->reason);
    if (event->kind == TRACE_PROGRAM_INFO)
        follow_link(comparison, event);
    else
        session_feed(session, event);
    if (event->kind == TRACE_MAPPED_READ)
        session_judge_mapped(session, &event->mapped, comparison->step->bytes);
    if (live_unsupported)
        misfit_follow(&session->judge, event, comparison->step);
    progress->excused = misfit_excuses_driver();

    if (event->kind == TRACE_PRESENT)
        lockstep_skip();
    else if (event->kind == TRACE_CALL && !comparison->skips)
        catch_up(comparison);
    else if (event->kind == TRACE_CALL)
        lockstep_follow_queries(&comparison->lockstep);
    coverage_name_unknown(&session->judge, &comparison->unknown);
    undisturbed_note(comparison->undisturbed, &session->judge, event, comparison->step);
    note_sight(comparison);

    const struct report *report = session->judge.report;
    if (report->findings.count != comparison->findings_told && comparison->options->on_finding)
        comparison->options->on_finding(report, comparison->options->user);
    comparison->findings_told = report->findings.count;
}

static void compare(struct report *report, const struct diff_options *options,
                    struct undisturbed *undisturbed)
{
    struct comparison comparison = {.options = options, .undisturbed = undisturbed};
    struct session *session = &comparison.session;
    session->judge = (struct judge){.judges_driver = true,
                                    .exact = options->exact,
                                    .pictures = options->pictures,
                                    .same_object = same_object};
    const struct reference_hooks hooks = {&comparison, shape_context, shape_surface,
                                          before_call, after_call,    before_swap};
    if (!session_open(session, report, PIXELS_JUDGE_ALL, &hooks, true))
        return;
    struct text why = {0};
    struct driver *driver = driver_open(report->driver, &why);
    if (!driver) {
        report->failure = text_take(&why);
        session_close(session);
        return;
    }
    lockstep_open(&comparison.lockstep, &session->judge,
                  replay_create(driver, (struct replay_options){.errors = true, .frames = true}));
    planes_watch(true);
    for (const struct trace_event *event; (event = trace_reader_next(session->reader));) {
        run_event(&comparison, event);
        if (options->fail_fast && report->findings.count)
            break;
    }
    planes_watch(false);
    note_tally(options->progress, report);
    // A wait may be missing in an earlier shard's frames, and show only in these.
    if (report->part.given && report->calls)
        report->span.calls.first = 0;
    if ((!options->fail_fast || !report->findings.count) && !options->progress->reading.stop)
        undisturbed_judge(undisturbed, session);
    session_close(session);
    if (options->on_finding)
        options->on_finding(report, options->user);
    lockstep_free(&comparison.lockstep);
    replay_destroy(comparison.lockstep.live);
    driver->close(driver);
}

void diff_trace(struct report *report, const struct diff_options *options)
{
    struct undisturbed undisturbed;
    undisturbed_start(&undisturbed, report, options->progress);
    trace_readers_report_to(&options->progress->reading);
    scouts_stand_by(report->trace, &report->span);
    compare(report, options, &undisturbed);
    scouts_dismiss();
    undisturbed_stop(&undisturbed);
}
