#include "replayer/look/survey.h"

#include "formats/api/print.h"
#include "formats/api/roles.h"
#include "replayer/look/pixel.h"
#include "replayer/look/state.h"

#include <string.h>

static bool is_gl_call(const struct trace_event *event)
{
    return event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT;
}

static bool may_draw(const struct trace_event *event)
{
    enum api_kind kind = is_gl_call(event) ? api_kind_of(event->call.api.function) : API_KIND_COUNT;
    return kind == API_KIND_DRAW || kind == API_KIND_END || kind == API_KIND_CALL_LIST;
}

static bool lets_draws_fill_buffers(const struct trace_event *event)
{
    if (!is_gl_call(event))
        return false;
    const struct api_call *call = &event->call.api;
    if (api_functions[call->function].canonical == API_glBeginTransformFeedback)
        return true;
    return api_kind_of(call->function) == API_KIND_BIND_BUFFER &&
           (call->args[0].u == GL_SHADER_STORAGE_BUFFER ||
            call->args[0].u == GL_ATOMIC_COUNTER_BUFFER);
}

// Most of a replay's time goes into draws, and the state seldom depends on them.
static bool needs_draws(const struct survey_options *options)
{
    struct text ignored = {0};
    struct trace_reader *reader =
        options->quick ? NULL : trace_reader_open(options->trace, &ignored);
    text_free(&ignored);
    if (!reader)
        return false;
    uint64_t last = (uint64_t)(options->against > options->call ? options->against : options->call);
    bool needed = false, reached = false;
    for (const struct trace_event *event; !reached && (event = trace_reader_next(reader));) {
        needed |= lets_draws_fill_buffers(event) ||
                  (event->number == (uint64_t)options->call && may_draw(event));
        reached = trace_event_is_call(event) && event->number >= last;
    }
    trace_reader_close(reader);
    return needed && reached;
}

// The moment after a call, with the call's "text", and its "error", "draw" and "state". NULL if the
// trace has no such call.
static cJSON *visit(struct look *look, int64_t call, bool follows_draw, struct text *error)
{
    if (!look_advance_before(look, (uint64_t)call, error))
        return NULL;
    const struct trace_event *event = look_peek(look);
    struct text text = {0};
    GLenum raised = event->kind == TRACE_CALL ? event->call.error : GL_NO_ERROR;
    if (is_gl_call(event))
        api_print_call(&text, &event->call.api, NULL);
    else
        text_print(&text, "%s", event->function);
    cJSON *fate = NULL;
    if (follows_draw && may_draw(event))
        fate = look_draw_fate(look);
    else
        look_step(look);
    look_advance(look, look->call, error);
    cJSON *moment = look_moment_to_json(look);
    json_add_text(moment, "text", text.chars);
    json_add_text(moment, "error", raised ? api_enum_name(raised) : NULL);
    cJSON_AddItemToObject(moment, "draw", fate);
    cJSON_AddItemToObject(moment, "state", look_state(look));
    text_free(&text);
    return moment;
}

static void print_member(struct text *text, const char *before, const cJSON *object,
                         const char *key)
{
    const char *string = cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
    if (!string)
        return;
    text_print(text, "%s", before);
    text_append_printable(text, string, strlen(string));
    text_print(text, "\n");
}

static void print_moment(struct text *text, const char *title, const cJSON *moment)
{
    text_print(text, "%s call %.0f, frame %.0f", title,
               cJSON_GetObjectItem(moment, "call")->valuedouble,
               cJSON_GetObjectItem(moment, "frame")->valuedouble);
    print_member(text, ": ", moment, "text");
    print_member(text, "  It raised ", moment, "error");
    print_member(text, "  ", cJSON_GetObjectItem(moment, "draw"), "summary");
}

static void survey_to_text(const cJSON *survey, bool all, struct text *text)
{
    const cJSON *against = cJSON_GetObjectItem(survey, "against");
    const cJSON *state = cJSON_GetObjectItem(survey, "state");
    print_moment(text, "after", survey);
    if (against)
        print_moment(text, "against", against);
    look_state_to_text(state, all, text);
    if (!state->child)
        text_print(text, against ? "\nnothing differs\n" : "\nno context is current\n");
}

// NULL if a call is missing.
static cJSON *make_survey(struct look *look, const struct survey_options *options,
                          struct text *error)
{
    bool draws = look->options.pixel_mode == PIXELS_RENDER;
    bool earlier = options->against >= 0 && options->against < options->call;
    cJSON *against = earlier ? visit(look, options->against, false, error) : NULL;
    cJSON *survey = error->length ? NULL : visit(look, options->call, draws, error);
    if (survey && options->against >= options->call)
        against = options->against == options->call ? cJSON_Duplicate(survey, true)
                                                    : visit(look, options->against, false, error);
    if (error->length) {
        cJSON_Delete(against);
        cJSON_Delete(survey);
        return NULL;
    }
    if (against) {
        cJSON_ReplaceItemInObject(survey, "state",
                                  look_state_difference(cJSON_GetObjectItem(survey, "state"),
                                                        cJSON_GetObjectItem(against, "state")));
        cJSON_DeleteItemFromObject(against, "state");
        cJSON_AddItemToObject(survey, "against", against);
    }
    return survey;
}

enum report_status survey_state(const struct survey_options *options, struct text *error)
{
    struct look *look = look_open(
        &(struct look_options){options->trace, NULL,
                               needs_draws(options) ? PIXELS_RENDER : PIXELS_JUDGE_TRANSFERS, true},
        error);
    cJSON *survey = look ? make_survey(look, options, error) : NULL;
    enum report_status status = REPORT_FAILURE;
    if (survey) {
        struct text text = {0};
        survey_to_text(survey, options->all, &text);
        status = look_print(look, options->json ? survey : NULL, &text);
        text_free(&text);
    }
    cJSON_Delete(survey);
    look_close(look);
    return status;
}
