#include "replayer/look/look.h"

#include "replayer/drivers/notices.h"
#include "replayer/look/state/setters.h"
#include "replayer/progress.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool open_live_driver(struct look *look, struct text *error)
{
    const char *name = look->options.driver;
    if (!name || strcmp(name, "reference") == 0)
        return true;
    struct text why = {0};
    look->driver = driver_open(name, &why);
    if (look->driver) {
        driver_give_notices(name, look->driver->renderer);
        look->live = replay_create(look->driver, (struct replay_options){.refusals = true});
    } else {
        text_print(error, "cannot open the driver %s: %s", name, text_string(&why));
    }
    text_free(&why);
    return look->driver;
}

struct look *look_open(const struct look_options *options, struct text *error)
{
    struct look *look = NEW(struct look);
    look->options = *options;
    look->function = "";
    look->reader = trace_reader_open(options->trace, error);
    if (!look->reader || !open_live_driver(look, error)) {
        look_close(look);
        return NULL;
    }
    struct reference_hooks hooks = options->hooks;
    if (options->setters) {
        look->setters = setters_create();
        hooks.before_ending = setters_forget_context;
    }
    look->reference = reference_driver_create(options->pixel_mode, &hooks);
    look->replay = replay_create(look->reference, (struct replay_options){0});
    return look;
}

void look_close(struct look *look)
{
    if (!look)
        return;
    if (look->live) {
        replay_destroy(look->live);
        look->driver->close(look->driver);
    }
    if (look->replay) {
        replay_destroy(look->replay);
        look->reference->close(look->reference);
    }
    setters_destroy(look->setters);
    if (look->reader)
        trace_reader_close(look->reader);
    report_free(&look->report);
    free(look);
}

const struct trace_event *look_peek(struct look *look)
{
    if (!look->next && trace_reader_ending(look->reader) == TRACE_READING)
        look->next = trace_reader_next(look->reader);
    return look->next;
}

static void note_outcome(struct look *look, const struct replay_step *step)
{
    if (step->outcome == REPLAY_UNSUPPORTED)
        (step->lacks_context ? report_lasting_gap : report_gap)(
            &look->report, look->function, step->reason, look->call, look->frame);
}

const struct replay_step *look_step(struct look *look)
{
    const struct trace_event *event = look_peek(look);
    if (!event)
        return NULL;
    look->next = NULL;
    if (trace_event_is_call(event)) {
        look->calls++;
        look->call = event->number;
        look->frame = event->frame;
        look->function = event->function;
    }
    if (look->live)
        note_outcome(look, replay_feed(look->live, event));
    if (look->setters)
        setters_before_event(look->setters, event);
    const struct replay_step *step = replay_feed(look->replay, event);
    if (look->setters)
        setters_after_event(look->setters, event);
    // A reference that runs no draws is only there to tell what the driver's objects are.
    if (!look->live || look->options.pixel_mode != PIXELS_JUDGE_TRANSFERS)
        note_outcome(look, step);
    return step;
}

static void explain_ending(const struct look *look, uint64_t call, struct text *error)
{
    const char *problem = trace_reader_problem(look->reader);
    text_print(error, "%s has no call %" PRIu64, look->options.trace, call);
    if (look->calls)
        text_print(error, "; its last is %" PRIu64, look->call);
    if (*problem)
        text_print(error, " (%s)", problem);
}

bool look_advance_before(struct look *look, uint64_t call, struct text *error)
{
    if (look->calls && look->call >= call) {
        text_print(error, "call %" PRIu64 " has been run already", call);
        return false;
    }
    for (const struct trace_event *event; (event = look_peek(look)); look_step(look))
        if (trace_event_is_call(event) && event->number >= call)
            return true;
    explain_ending(look, call, error);
    return false;
}

bool look_advance(struct look *look, uint64_t call, struct text *error)
{
    if (!look->calls || look->call != call) {
        if (!look_advance_before(look, call, error))
            return false;
        look_step(look);
    }
    while (look_peek(look) && trace_event_follows_its_call(look->next))
        look_step(look);
    return true;
}

struct context *look_context(struct look *look)
{
    return replay_state(look->replay) ? layer_context() : NULL;
}

struct context *look_require_context(struct look *look, struct text *error)
{
    struct context *context = look_context(look);
    if (!context)
        text_print(error, "no context is current after call %" PRIu64 " (%s)", look->call,
                   look->function);
    return context;
}

cJSON *look_gaps_to_json(const struct look *look)
{
    struct report report = look->report;
    cJSON *judged = reports_to_json(&(struct report_set){&report, 1}, false);
    cJSON *gaps = cJSON_DetachItemFromObject(judged, "unsupported");
    cJSON_Delete(judged);
    return gaps;
}

void look_gaps_to_text(const struct look *look, struct text *text, bool colour)
{
    for (size_t i = 0; i < look->report.gaps.count; i++)
        gap_to_text(text, &look->report.gaps.items[i], colour);
}

enum report_status look_status(const struct look *look)
{
    return look->report.gaps.count ? REPORT_UNJUDGED : REPORT_CLEAN;
}

cJSON *look_moment_to_json(const struct look *look)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "call", (double)look->call);
    cJSON_AddNumberToObject(json, "frame", (double)look->frame);
    json_add_text(json, "function", look->function);
    return json;
}

enum report_status look_print(const struct look *look, const cJSON *json, struct text *text)
{
    progress_hide();
    if (json) {
        cJSON *whole = cJSON_Duplicate(json, true);
        cJSON_AddItemToObject(whole, "unsupported", look_gaps_to_json(look));
        json_write(whole, stdout);
    } else {
        look_gaps_to_text(look, text, output_wants_colour(stdout));
        fputs(text_string(text), stdout);
    }
    return look_status(look);
}
