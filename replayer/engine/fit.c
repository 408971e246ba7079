// Where a trace asks more of the live driver than it has: a limit, an alignment or an extension.
// Where the driver has all that the recorded one had, no call is looked at.
#include "formats/api/roles.h"
#include "replayer/engine/demands.h"
#include "replayer/engine/engine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// A demand whose limit is tighter than it was.
struct shortfall {
    const struct demand *demand;
    double live, recorded; // the latter is NAN if the trace does not tell
    double first;          // the value that first passed it, so that repeats read alike; or 0
};

struct fit {
    ARRAY(struct shortfall) shortfalls;
    bool has_shortfall[API_FUNCTION_COUNT];
    struct api_features *recorded; // NULL unless it has an enum that the live context lacks
};

// Of a range, the upper end counts.
static double recorded_limit(const struct trace_context_info *info, GLenum name)
{
    for (size_t i = 0; info && i < info->limits.count; i++) {
        const struct trace_limit *limit = &info->limits.items[i];
        if (limit->name == name && limit->values.count)
            return limit->values.items[limit->values.count - 1];
    }
    return NAN;
}

static double live_limit(const struct api_state *state, GLenum name)
{
    if (!api_features_have_enum(state->features, name))
        return 0;
    GLint values[2] = {0};
    API_ASK(state, glGetIntegerv, {name}, {.p = values});
    return values[1] ? values[1] : values[0];
}

static bool lacks_enums(const struct api_features *recorded, const struct api_features *live)
{
    for (size_t i = 0; i < sizeof live->enums; i++)
        if (recorded->enums[i] & ~live->enums[i])
            return true;
    return false;
}

void fit_describe(struct replay *replay, const struct trace_context_info *info,
                  const struct api_features *recorded)
{
    struct fit *fit = NEW(struct fit);
    for (const struct demand *demand = demands; demand < demands + demand_count; demand++) {
        double was = recorded_limit(info, demand->limit);
        double live = live_limit(&replay->state, demand->limit);
        if (live < 1 || (demand->measure == OFFSET ? fmod(was, live) == 0 : floor(was) <= live))
            continue;
        ARRAY_PUSH(fit->shortfalls, (struct shortfall){demand, live, was});
        fit->has_shortfall[demand->function] = true;
    }
    if (recorded && lacks_enums(recorded, &replay->context->features))
        fit->recorded = alloc_copy(recorded, sizeof *recorded);
    if (fit->shortfalls.count || fit->recorded || replay->context->partly_told)
        replay->context->fit = fit;
    else
        free(fit);
}

void fit_free(struct fit *fit)
{
    if (!fit)
        return;
    free(fit->shortfalls.items);
    free(fit->recorded);
    free(fit);
}

// What the recorded driver could not take either is the program's mistake.
static bool passes(const struct shortfall *shortfall, double need)
{
    if (shortfall->demand->measure == OFFSET)
        return fmod(need, shortfall->live) != 0 && !(fmod(need, shortfall->recorded) > 0);
    return need > shortfall->live &&
           (shortfall->demand->measure == CLAMPED || !(need > shortfall->recorded));
}

// The first need that passes the limit, or 0. The only array among the arguments is of offsets.
static double unmet_need(const struct shortfall *shortfall, const struct trace_call *recorded)
{
    const struct demand *demand = shortfall->demand;
    for (int i = 0; i < api_functions[recorded->api.function].param_count; i++) {
        if (!(demand->arguments & ARGUMENT(i)))
            continue;
        const struct trace_pointer *array = &recorded->pointers[i];
        if (!api_functions[recorded->api.function].params[i].indirection) {
            double need = demand_need(demand->measure, &recorded->api, i);
            if (passes(shortfall, need))
                return need;
        } else if (array->kind == TRACE_POINTER_INPUT) {
            const GLintptr *offsets = recorded->api.args[i].p;
            for (size_t j = 0; j < array->size / sizeof *offsets; j++)
                if (passes(shortfall, (double)offsets[j]))
                    return (double)offsets[j];
        }
    }
    return 0;
}

static void report_shortfall(struct replay *replay, struct shortfall *shortfall, double need)
{
    const struct demand *demand = shortfall->demand;
    shortfall->first = shortfall->first != 0 ? shortfall->first : need;
    struct text was = {0};
    if (!isnan(shortfall->recorded))
        text_print(&was, " and was %.10g when recorded", shortfall->recorded);
    replay_misfit(replay, demand->measure == CLAMPED ? MISFIT_DEFINED : MISFIT_UNDEFINED,
                  "%s is %.10g here%s, and the call %s %.10g", api_enum_name(demand->limit),
                  shortfall->live, text_string(&was),
                  demand->measure == OFFSET ? "has the offset" : "needs", shortfall->first);
    text_free(&was);
}

static bool check_limits(struct replay *replay, const struct trace_call *recorded)
{
    struct fit *fit = replay->context->fit;
    enum api_function function = api_functions[recorded->api.function].canonical;
    for (size_t i = 0; fit->has_shortfall[function] && i < fit->shortfalls.count; i++) {
        struct shortfall *shortfall = &fit->shortfalls.items[i];
        if (shortfall->demand->function != function ||
            !demand_applies(shortfall->demand, &recorded->api))
            continue;
        double need = unmet_need(shortfall, recorded);
        if (need != 0) {
            report_shortfall(replay, shortfall, need);
            return true;
        }
    }
    return false;
}

// The picture is then nearly right, where a refusal would leave it blank.
void fit_reduce_samples(struct replay *replay, const struct trace_call *recorded)
{
    const struct fit *fit = replay->context->fit;
    enum api_function function = api_functions[recorded->api.function].canonical;
    for (size_t i = 0; fit->has_shortfall[function] && i < fit->shortfalls.count; i++) {
        const struct shortfall *shortfall = &fit->shortfalls.items[i];
        if (shortfall->demand->function == function && shortfall->demand->limit == GL_MAX_SAMPLES &&
            !recorded->error && unmet_need(shortfall, recorded) != 0)
            replay->args[1].i = (int64_t)shortfall->live;
    }
}

// What gave the recorded context this value.
static void name_source(const struct api_features *recorded, GLenum value, struct text *source)
{
    for (size_t i = 0; i < api_enum_count; i++) {
        const struct api_requirement *needs = &api_enums[i].requirement;
        for (int j = 0; api_enums[i].value == value && j < needs->extension_count; j++) {
            if (recorded->extensions[needs->extensions[j]]) {
                text_print(source, "%s", api_extension_names[needs->extensions[j]]);
                return;
            }
        }
    }
    text_print(source, "OpenGL%s %d.%d", recorded->es ? " ES" : "", recorded->version / 10,
               recorded->version % 10);
}

// A format or a parameter's value may be declared as a number, which only a refusal can confirm.
static GLenum lacking_enum(const struct replay *replay, const struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    const struct replay_context *context = replay->context;
    bool refused = replay->step.error_known && replay->step.error;
    for (int i = 0; context->fit->recorded && i < function->param_count; i++) {
        const struct api_param *param = &function->params[i];
        float number = call->args[i].f;
        GLenum value = param->type != API_TYPE_FLOAT       ? (GLenum)call->args[i].u
                       : number > 0 && number < UINT16_MAX ? (GLenum)number
                                                           : GL_NONE;
        bool is_number = param->type == API_TYPE_I32 || param->type == API_TYPE_FLOAT;
        if (!param->indirection && (param->type == API_TYPE_ENUM || (is_number && refused)) &&
            value <= UINT16_MAX && api_features_have_enum(context->fit->recorded, value) &&
            !api_features_have_enum(&context->features, value))
            return value;
    }
    return GL_NONE;
}

static bool check_enums(struct replay *replay, const struct api_call *call)
{
    GLenum lacking = lacking_enum(replay, call);
    if (!lacking)
        return false;
    // The program acted on the recorded answer, so a refused question takes nothing from a replay.
    if (!replay->step.error_known || !replay->step.error || api_only_answers(call->function)) {
        replay->step.misfit = MISFIT_ANSWER;
        return true;
    }
    bool moves_arrays = api_roles[call->function].writes & API_ARRAYS &&
                        api_kind_of(call->function) != API_KIND_ENABLE;
    enum replay_misfit misfit = moves_arrays ? MISFIT_UNDEFINED : MISFIT_DEFINED;
    struct text source = {0};
    name_source(replay->context->fit->recorded, lacking, &source);
    replay_misfit(replay, misfit,
                  "%s comes from %s, which the recorded driver had and this one lacks",
                  api_enum_name(lacking), source.chars);
    text_free(&source);
    return true;
}

static bool shapes_picture(enum api_function function)
{
    return api_roles[function].writes & (API_PIXELS | API_IMAGES | API_PROGRAM_CHOICE);
}

void fit_check(struct replay *replay, const struct trace_call *recorded)
{
    const struct replay_step *step = &replay->step;
    if (recorded->error || check_limits(replay, recorded) || check_enums(replay, &recorded->api))
        return;
    bool was_accepted = !recorded->flags && !step->no_error;
    if (replay->options.refusals && was_accepted && step->error_known && step->error &&
        !api_only_answers(recorded->api.function))
        replay_misfit(replay, MISFIT_DEFINED, "it raises %s, and the recorded driver did not",
                      api_enum_name(step->error));
    else if (replay->options.refusals && recorded->flags & TRACE_CALL_ERROR_UNKNOWN &&
             step->error_known && step->error && shapes_picture(recorded->api.function))
        replay_misfit(replay, MISFIT_DEFINED,
                      "it raises %s, and the trace does not tell whether the recorded driver did",
                      api_enum_name(step->error));
}

void fit_check_status(struct replay *replay, const struct trace_call *recorded)
{
    if (!replay->driver->follows_trace && recorded->api.result.u == GL_FRAMEBUFFER_COMPLETE &&
        replay->step.call.result.u == GL_FRAMEBUFFER_UNSUPPORTED) {
        replay_misfit(
            replay, MISFIT_DEFINED,
            "it does not support the formats of a framebuffer that was complete when recorded");
    }
}

void fit_check_shader(struct replay *replay, const struct trace_event *event)
{
    if (replay->driver->follows_trace || !event->shader_info.compiled)
        return;
    GLuint shader =
        (GLuint)names_live(replay->context, API_NAME_PROGRAM, event->shader_info.shader);
    GLint compiled = GL_TRUE;
    API_ASK(&replay->state, glGetShaderiv, {shader}, {GL_COMPILE_STATUS}, {.p = &compiled});
    if (compiled)
        return;
    char log[200] = "";
    API_ASK(&replay->state, glGetShaderInfoLog, {shader}, {sizeof log}, {.p = NULL}, {.p = log});
    replay_misfit(replay, MISFIT_ANSWER,
                  "it does not compile a shader that compiled when recorded: %.*s",
                  (int)strcspn(log, "\n"), log);
}
