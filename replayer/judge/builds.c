#include "replayer/judge/builds.h"

#include "reference/state/program.h"
#include "replayer/build_query.h"
#include "validator/hazards/hazards.h"

#include <stdlib.h>
#include <string.h>

PORTABILITY(nonstandard, "shader/nonstandard", "glCompileShader glLinkProgram",
            "a shader or program relies on something that its version of GLSL forbids or has "
            "deprecated, and that not all drivers accept",
            "change those lines, or declare a version and extensions that allow them");
PORTABILITY(failure_checked, "shader/failure-checked", "glCompileShader glLinkProgram",
            "a compile or link failed; the program asked for the result, and did not use it",
            "mend the shader, unless the program only meant to find out what this driver has");
HAZARD(failure_ignored, "shader/failure-ignored", "glCompileShader glLinkProgram",
       "a compile or link failed, and the program never asked for its status or log",
       "mend the shader, and check GL_COMPILE_STATUS and GL_LINK_STATUS");

enum {
    MOST_FAILURES = 256
};

static void report_build(struct judge *judge, const struct build *build, const struct rule *rule,
                         const char *message)
{
    const struct trace_event *call = &build->call;
    struct finding_key key = {.rule = rule,
                              .function = call->function,
                              .message = message,
                              .label = build->object->object.label,
                              .stack = call->stack,
                              .subject = message};
    struct finding *finding = report_finding(judge->report, &key, call->number, call->frame);
    if (finding)
        judge->on_finding(judge, finding, call->stack);
}

static void forget(struct build *build)
{
    object_release(build->object);
    free(build->failure);
    *build = (struct build){0};
}

// Whether the failure is that of the object's last build, or of a shader that it links.
static bool is_behind(const struct build *build, const struct glsl_object *object)
{
    return build->object && build->call.number == build->object->built_at &&
           (build->object == object ||
            (object->is_program && !build->object->is_program &&
             program_has_shader((const struct program *)object, (struct shader *)build->object)));
}

// A link that fails for a shader's failure takes the place of that, since its text includes it.
static void take_over_failures(struct builds *builds, struct build *link)
{
    for (size_t i = 0; i < builds->failures.count; i++) {
        struct build *build = &builds->failures.items[i];
        if (is_behind(build, link->object)) {
            link->checked |= build->checked;
            forget(build);
        }
    }
}

static void settle(struct builds *builds)
{
    struct build *latest = &builds->latest;
    if (!latest->object)
        return;
    if (latest->object->liberties)
        report_build(builds->judge, latest, &nonstandard, latest->object->liberties);
    if (!latest->object->failure || builds->failures.count == MOST_FAILURES) {
        forget(latest);
        return;
    }
    latest->failure = alloc_string(latest->object->failure);
    take_over_failures(builds, latest);
    ARRAY_PUSH(builds->failures, *latest);
    *latest = (struct build){0};
}

static bool is_known_call(const struct trace_event *event)
{
    return event->kind == TRACE_CALL && event->call.api.function != API_FUNCTION_COUNT;
}

static bool is_query_of(const struct trace_event *event, const struct glsl_object *object)
{
    return is_known_call(event) && build_query_subject(&event->call.api) == object_name(object);
}

// glGetShaderiv for the length of the log comes between the two queries.
void builds_before_event(struct builds *builds, const struct trace_event *event)
{
    const struct glsl_object *object = builds->latest.object;
    if (!object || !trace_event_is_call(event) || event->kind == TRACE_OTHER_CALL)
        return;
    enum api_function function =
        is_known_call(event) ? event->call.api.function : API_FUNCTION_COUNT;
    bool may_tell_more = is_query_of(event, object) || function == API_glGetError ||
                         function == API_glGetShaderiv || function == API_glGetProgramiv;
    if (!may_tell_more)
        settle(builds);
}

// The shader or program that the call builds, or 0. A binary may be refused at any time.
static GLuint built_by(const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    if (function == API_glCompileShader || function == API_glLinkProgram)
        return (GLuint)call->args[0].u;
    bool creates =
        function == API_glCreateShaderProgramv || function == API_glCreateShaderProgramvEXT;
    return creates ? (GLuint)call->result.u : 0;
}

static struct glsl_object *find_object(GLuint name)
{
    return name ? object_find(layer_context(), OBJECT_PROGRAM, name) : NULL;
}

static void note_check(struct builds *builds, const struct glsl_object *object)
{
    builds->latest.checked |= builds->latest.object == object;
    for (size_t i = 0; i < builds->failures.count; i++)
        builds->failures.items[i].checked |= is_behind(&builds->failures.items[i], object);
}

// The error for using a program that failed to link has that failure's text.
static void drop_told_failures(struct builds *builds, const struct verdict *verdict)
{
    for (int v = 0; v < verdict->count; v++)
        for (size_t i = 0; i < builds->failures.count; i++) {
            struct build *build = &builds->failures.items[i];
            if (build->object && build->call.number == build->object->built_at &&
                build->object->failure &&
                strstr(text_string(&verdict->violations[v].message), build->object->failure))
                forget(build);
        }
}

void builds_after_call(struct builds *builds, const struct trace_event *event)
{
    // In WebGL a failed build is an error, which the rules report.
    if (!is_known_call(event) || !layer_context() || layer_context()->features.webgl)
        return;
    const struct glsl_object *asked = find_object(build_query_subject(&event->call.api));
    if (asked)
        note_check(builds, asked);
    if (builds->failures.count)
        drop_told_failures(builds, verdict_current());
    struct glsl_object *built = find_object(built_by(&event->call.api));
    if (built && built->log && built->built_at == event->number)
        builds->latest = (struct build){object_retain(built),
                                        {.kind = TRACE_NOTICE,
                                         .function = api_functions[event->call.api.function].name,
                                         .number = event->number,
                                         .frame = event->frame,
                                         .stack = event->stack}};
}

void builds_finish(struct builds *builds, bool trimmed)
{
    settle(builds);
    for (size_t i = 0; i < builds->failures.count; i++) {
        struct build *build = &builds->failures.items[i];
        if (build->object)
            report_build(builds->judge, build,
                         build->checked || trimmed ? &failure_checked : &failure_ignored,
                         build->failure);
        forget(build);
    }
    free(builds->failures.items);
}
