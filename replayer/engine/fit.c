// Where a trace asks more of the live driver than it has: a limit, an alignment or an extension.
// Where the driver has all that the recorded one had, no call is looked at.
#include "formats/api/roles.h"
#include "replayer/engine/engine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum measure {
    SIZE,       // at most the limit
    LEVEL_SIZE, // likewise, at the level in argument 1
    CLAMPED,    // a size that a driver cuts down to the limit, with no error
    INDEX,      // below the limit
    UNIT,       // likewise, from GL_TEXTURE0
    ATTACHMENT, // likewise, from GL_COLOR_ATTACHMENT0
    OFFSET,     // a multiple of the limit
};

#define ARGUMENT(index) (1U << (index))
#define TWO_FROM(index) (3U << (index))
#define THREE_FROM(index) (7U << (index))

enum {
    CUBE_FACE_COUNT = 6,
    ATTACHMENT_NAME_COUNT = 32,
};

static const struct demand {
    enum api_function function;
    unsigned arguments;
    enum measure measure;
    GLenum limit;
    GLenum selector; // the row holds only if an enum argument is this; or GL_NONE
} demands[] = {
#define TEXTURE_SIZES(function, measure, sides)                                        \
    {function, sides, measure, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_2D},                    \
        {function, sides, measure, GL_MAX_CUBE_MAP_TEXTURE_SIZE, GL_TEXTURE_CUBE_MAP}, \
    {                                                                                  \
        function, sides, measure, GL_MAX_RECTANGLE_TEXTURE_SIZE, GL_TEXTURE_RECTANGLE  \
    }
#define VOLUME_SIZES(function, measure)                                                            \
    {function, THREE_FROM(3), measure, GL_MAX_3D_TEXTURE_SIZE, GL_TEXTURE_3D},                     \
        {function, TWO_FROM(3), measure, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_2D_ARRAY},                \
        {function, ARGUMENT(5), SIZE, GL_MAX_ARRAY_TEXTURE_LAYERS, GL_TEXTURE_2D_ARRAY},           \
        {function, TWO_FROM(3), measure, GL_MAX_CUBE_MAP_TEXTURE_SIZE, GL_TEXTURE_CUBE_MAP_ARRAY}, \
    {                                                                                              \
        function, ARGUMENT(5), SIZE, GL_MAX_ARRAY_TEXTURE_LAYERS, GL_TEXTURE_CUBE_MAP_ARRAY        \
    }
#define SAMPLED_STORAGE(function, samples, size) \
    {function, ARGUMENT(1), SIZE, samples},      \
    {                                            \
        function, TWO_FROM(3), SIZE, size        \
    }
#define BINDINGS(function)                                                             \
    {function, ARGUMENT(1), INDEX, GL_MAX_UNIFORM_BUFFER_BINDINGS, GL_UNIFORM_BUFFER}, \
        {function, ARGUMENT(1), INDEX, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,          \
         GL_SHADER_STORAGE_BUFFER},                                                    \
        {function, ARGUMENT(1), INDEX, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS,          \
         GL_ATOMIC_COUNTER_BUFFER},                                                    \
    {                                                                                  \
        function, ARGUMENT(1), INDEX, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS,      \
            GL_TRANSFORM_FEEDBACK_BUFFER                                               \
    }
#define ALIGNMENTS(function, offset)                                                             \
    {function, ARGUMENT(offset), OFFSET, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, GL_UNIFORM_BUFFER}, \
    {                                                                                            \
        function, ARGUMENT(offset), OFFSET, GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,           \
            GL_SHADER_STORAGE_BUFFER                                                             \
    }

    {API_glTexImage1D, ARGUMENT(3), LEVEL_SIZE, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_1D},
    {API_glTexStorage1D, ARGUMENT(3), SIZE, GL_MAX_TEXTURE_SIZE, GL_TEXTURE_1D},
    TEXTURE_SIZES(API_glTexImage2D, LEVEL_SIZE, TWO_FROM(3)),
    TEXTURE_SIZES(API_glCompressedTexImage2D, LEVEL_SIZE, TWO_FROM(3)),
    TEXTURE_SIZES(API_glCopyTexImage2D, LEVEL_SIZE, TWO_FROM(5)),
    TEXTURE_SIZES(API_glTexStorage2D, SIZE, TWO_FROM(3)),
    VOLUME_SIZES(API_glTexImage3D, LEVEL_SIZE),
    VOLUME_SIZES(API_glCompressedTexImage3D, LEVEL_SIZE),
    VOLUME_SIZES(API_glTexStorage3D, SIZE),
    {API_glTextureStorage1D, ARGUMENT(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glTextureStorage2D, TWO_FROM(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glTextureStorage3D, TWO_FROM(3), SIZE, GL_MAX_TEXTURE_SIZE},
    {API_glRenderbufferStorage, TWO_FROM(2), SIZE, GL_MAX_RENDERBUFFER_SIZE},
    {API_glNamedRenderbufferStorage, TWO_FROM(2), SIZE, GL_MAX_RENDERBUFFER_SIZE},
    SAMPLED_STORAGE(API_glRenderbufferStorageMultisample, GL_MAX_SAMPLES, GL_MAX_RENDERBUFFER_SIZE),
    SAMPLED_STORAGE(API_glNamedRenderbufferStorageMultisample, GL_MAX_SAMPLES,
                    GL_MAX_RENDERBUFFER_SIZE),
    SAMPLED_STORAGE(API_glTexImage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexImage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexStorage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTexStorage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTextureStorage2DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),
    SAMPLED_STORAGE(API_glTextureStorage3DMultisample, GL_MAX_SAMPLES, GL_MAX_TEXTURE_SIZE),

    BINDINGS(API_glBindBufferBase),
    BINDINGS(API_glBindBufferRange),
    ALIGNMENTS(API_glBindBufferRange, 3),
    ALIGNMENTS(API_glBindBuffersRange, 4),
    {API_glUniformBlockBinding, ARGUMENT(2), INDEX, GL_MAX_UNIFORM_BUFFER_BINDINGS},
    {API_glShaderStorageBlockBinding, ARGUMENT(2), INDEX, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS},
    {API_glTexBufferRange, ARGUMENT(3), OFFSET, GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT},
    {API_glTextureBufferRange, ARGUMENT(3), OFFSET, GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT},

    {API_glActiveTexture, ARGUMENT(0), UNIT, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glClientActiveTexture, ARGUMENT(0), UNIT, GL_MAX_TEXTURE_COORDS},
    {API_glBindSampler, ARGUMENT(0), INDEX, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glBindTextureUnit, ARGUMENT(0), INDEX, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    {API_glBindImageTexture, ARGUMENT(0), INDEX, GL_MAX_IMAGE_UNITS},

    {API_glEnableVertexAttribArray, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glDisableVertexAttribArray, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glEnableVertexArrayAttrib, ARGUMENT(1), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glBindAttribLocation, ARGUMENT(1), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribDivisor, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribFormat, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribPointer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribPointer, ARGUMENT(4), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},
    {API_glVertexAttribIPointer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIBS},
    {API_glVertexAttribIPointer, ARGUMENT(3), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},
    {API_glBindVertexBuffer, ARGUMENT(0), INDEX, GL_MAX_VERTEX_ATTRIB_BINDINGS},
    {API_glBindVertexBuffer, ARGUMENT(3), SIZE, GL_MAX_VERTEX_ATTRIB_STRIDE},

    {API_glDrawBuffers, ARGUMENT(0), SIZE, GL_MAX_DRAW_BUFFERS},
    {API_glNamedFramebufferDrawBuffers, ARGUMENT(1), SIZE, GL_MAX_DRAW_BUFFERS},
    {API_glBindFragDataLocation, ARGUMENT(1), INDEX, GL_MAX_DRAW_BUFFERS},
    {API_glColorMaski, ARGUMENT(0), INDEX, GL_MAX_DRAW_BUFFERS},
    {API_glFramebufferTexture, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferTexture2D, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferTextureLayer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glFramebufferRenderbuffer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferTexture, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferTextureLayer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},
    {API_glNamedFramebufferRenderbuffer, ARGUMENT(1), ATTACHMENT, GL_MAX_COLOR_ATTACHMENTS},

    {API_glViewport, TWO_FROM(2), CLAMPED, GL_MAX_VIEWPORT_DIMS},
    {API_glViewportIndexedf, TWO_FROM(3), CLAMPED, GL_MAX_VIEWPORT_DIMS},
    {API_glViewportIndexedf, ARGUMENT(0), INDEX, GL_MAX_VIEWPORTS},
    {API_glLineWidth, ARGUMENT(0), CLAMPED, GL_ALIASED_LINE_WIDTH_RANGE},
    {API_glPointSize, ARGUMENT(0), CLAMPED, GL_ALIASED_POINT_SIZE_RANGE},
    {API_glTexParameterf, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
    {API_glTexParameteri, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
    {API_glSamplerParameterf, ARGUMENT(2), CLAMPED, GL_MAX_TEXTURE_MAX_ANISOTROPY,
     GL_TEXTURE_MAX_ANISOTROPY},
};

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
    for (const struct demand *demand = demands; demand < demands + COUNT_OF(demands); demand++) {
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

static bool is_selected(const struct demand *demand, const struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = 0; demand->selector && i < function->param_count; i++) {
        GLenum value = (GLenum)call->args[i].u;
        if (value - GL_TEXTURE_CUBE_MAP_POSITIVE_X < CUBE_FACE_COUNT)
            value = GL_TEXTURE_CUBE_MAP;
        if (function->params[i].type == API_TYPE_ENUM && value == demand->selector)
            return true;
    }
    return !demand->selector;
}

// What the call needs the limit to be, or for an offset the offset.
static double need_of(enum measure measure, const struct api_call *call, int index)
{
    enum api_type type = api_functions[call->function].params[index].type;
    union api_value argument = call->args[index];
    double value = type == API_TYPE_FLOAT ? argument.f : (double)argument.i;
    switch (measure) {
    case LEVEL_SIZE:
        return ldexp(value, (int)(call->args[1].u % 32));
    case INDEX:
        return value + 1;
    case UNIT:
        return value - GL_TEXTURE0 + 1;
    case ATTACHMENT:
        return value < GL_COLOR_ATTACHMENT0 + ATTACHMENT_NAME_COUNT
                   ? value - GL_COLOR_ATTACHMENT0 + 1
                   : 0;
    case SIZE:
    case CLAMPED:
    case OFFSET:
        break;
    }
    return value;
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
            double need = need_of(demand->measure, &recorded->api, i);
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
            !is_selected(shortfall->demand, &recorded->api))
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
