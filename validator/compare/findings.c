// Turning what the judge sees into a report's entries.
#include "formats/api/print.h"
#include "formats/base/alloc.h"
#include "reference/state/debug.h"
#include "validator/compare/judge.h"
#include "validator/report/baseline.h"
#include "validator/report/state_summary.h"

#include <stdlib.h>

static bool print_pointer(void *user, struct text *text, const struct api_call *call, int param)
{
    enum {
        ELEMENTS_SHOWN = 8
    };
    const struct trace_pointer *pointer = &((const struct trace_call *)user)->pointers[param];
    if (pointer->kind == TRACE_POINTER_INPUT)
        api_print_memory(text, call, param, call->args[param].p, pointer->size, ELEMENTS_SHOWN);
    else if (pointer->kind == TRACE_POINTER_OFFSET)
        text_print(text, "offset %zu", (size_t)call->args[param].u);
    else
        text_print(text, "%s", pointer->kind == TRACE_POINTER_NULL ? "NULL" : "...");
    return true;
}

static char *taken_unless_empty(struct text *text)
{
    return text->length ? text_take(text) : NULL;
}

static struct call_scene place_of(const struct trace_event *event)
{
    return (struct call_scene){event->number, event->frame, event->function, event->stack};
}

struct call_scene *call_scene_take(const struct judge *judge)
{
    const struct trace_event *event = judge->event;
    struct call_scene scene = place_of(event);
    struct text text = {0};
    if (event->kind == TRACE_CALL && event->call.api.function != API_FUNCTION_COUNT)
        api_print_call(&text, &event->call.api,
                       &(struct api_print_options){
                           .names = true, .pointer = print_pointer, .user = (void *)&event->call});
    scene.call_text = taken_unless_empty(&text);
    if (layer_context()) {
        debug_describe_groups(layer_context(), &text);
        scene.debug_groups = taken_unless_empty(&text);
        state_summary(layer_context(), &text);
        scene.state = taken_unless_empty(&text);
    }
    text_free(&text);
    return alloc_copy(&scene, sizeof scene);
}

void call_scene_free(struct call_scene *scene)
{
    if (!scene)
        return;
    free(scene->call_text);
    free(scene->debug_groups);
    free(scene->state);
    free(scene);
}

static char *copy_of(const char *string)
{
    return string ? alloc_string(string) : NULL;
}

static struct finding *add_finding(struct judge *judge, const struct rule *rule,
                                   const char *message, const char *subject, const char *label,
                                   unsigned errors, enum baseline_verdict baseline)
{
    struct call_scene place = judge->scene ? *judge->scene : place_of(judge->event);
    struct finding_key key = {rule,        place.function, message, label && *label ? label : NULL,
                              place.stack, subject,        baseline};
    struct finding *finding = report_finding(judge->report, &key, place.call, place.frame);
    if (!finding)
        return NULL;
    struct call_scene *taken = judge->scene ? NULL : call_scene_take(judge);
    const struct call_scene *scene = taken ? taken : judge->scene;
    finding->errors = errors;
    finding->call_text = copy_of(scene->call_text);
    finding->debug_groups = copy_of(scene->debug_groups);
    finding->state = copy_of(scene->state);
    call_scene_free(taken);
    if (judge->on_finding)
        judge->on_finding(judge, finding, place.stack);
    return finding;
}

static bool is_out_of_step(void)
{
    return layer_context() && layer_context()->shared->out_of_step;
}

void judge_violations(struct judge *judge, unsigned driver_errors)
{
    const struct verdict *verdict = verdict_current();
    for (int i = 0; judge->judges_program && i < verdict->count; i++) {
        const struct violation *violation = &verdict->violations[i];
        bool confirmed = violation->errors & driver_errors;
        // What a driver is free to accept is the program's error only if this one did not.
        if (violation->errors & OR_NO_ERROR && judge->judges_driver && !confirmed)
            continue;
        if (is_out_of_step() && judge->judges_driver && !confirmed)
            judge_gap(judge,
                      "whether it breaks %s, as the reference could not follow an earlier call",
                      violation->rule->id);
        else
            add_finding(judge, violation->rule, text_string(&violation->message), NULL,
                        violation->label.chars, violation->errors, BASELINE_NONE);
    }
}

struct finding *judge_diverge_weighed(struct judge *judge, const struct rule *rule,
                                      const void *object, const char *subject, const char *message,
                                      enum baseline_verdict baseline)
{
    // A fault that the baseline shares must not hide a new one of the same call.
    bool is_news = baseline != BASELINE_NONE && baseline != BASELINE_SAME &&
                   judge->after_news != judge->event->number + 1;
    if (!judge->judges_driver || (judge->muted && !is_news))
        return NULL;
    judge->divergences++;
    if (baseline == BASELINE_SAME) {
        judge->report->shared++;
        return NULL;
    }
    judge->after_news = judge->event->number + 1;
    const char *excuse = layer_context() ? layer_context()->shared->driver_excuse : NULL;
    if (!excuse && is_out_of_step())
        excuse = "the reference could not follow an earlier call";
    if (!excuse)
        return add_finding(judge, rule, message, subject,
                           object ? ((const struct object *)object)->label : NULL, 0, baseline);
    judge_gap(judge, "whether it is the driver's fault that %s; %s", message, excuse);
    return NULL;
}

struct finding *judge_diverge_in(struct judge *judge, const struct rule *rule, const void *object,
                                 const char *subject, const char *message)
{
    struct deed deed = {judge->event->number, judge->event->frame, rule, ""};
    return judge_diverge_weighed(
        judge, rule, object, subject, message,
        baseline_weigh_message(judge->report, &deed, subject && !*subject ? "" : message));
}

struct finding *judge_diverge(struct judge *judge, const struct rule *rule, const void *object,
                              const char *format, ...)
{
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&message, format, arguments);
    va_end(arguments);
    struct finding *finding = judge_diverge_in(judge, rule, object, NULL, text_string(&message));
    text_free(&message);
    return finding;
}

void judge_gap(struct judge *judge, const char *format, ...)
{
    struct text reason = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&reason, format, arguments);
    va_end(arguments);
    const struct trace_event *event = judge->event;
    judge->gaps++;
    report_gap(judge->report, event->function, text_string(&reason), event->number, event->frame);
    text_free(&reason);
}

void judge_lasting_gap(struct judge *judge, const char *reason)
{
    const struct trace_event *event = judge->event;
    judge->gaps++;
    report_lasting_gap(judge->report, event->function, reason, event->number, event->frame);
}
