// Judging a call's error, its result and its answers.
#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "reference/commands/draw.h"
#include "reference/state/budget.h"
#include "reference/state/buffer.h"
#include "reference/state/foreign.h"
#include "reference/state/plane.h"
#include "reference/state/query.h"
#include "reference/state/store.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "validator/compare/judge.h"
#include "validator/report/output.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

DIVERGENCE(error_missing, "driver/error-missing", "glGetError",
           "the driver accepted a call that must fail");
DIVERGENCE(error_unexpected, "driver/error-unexpected", "glGetError",
           "the driver refused a valid call");
DIVERGENCE(error_wrong, "driver/error-wrong", "glGetError",
           "the driver refused a call with an error that it cannot raise");
DIVERGENCE(status_wrong, "driver/status-wrong", "glCheckFramebufferStatus",
           "the driver gave a framebuffer a status that it cannot have");
DIVERGENCE(answer_wrong, "driver/query-wrong", "glGet",
           "the driver answered a query with other than the state that was set");
DIVERGENCE(bytes_wrong, "driver/buffer-wrong", "glGetBufferSubData glMapBufferRange",
           "a buffer holds other bytes than were written to it");

enum change {
    CHANGES_ANYTHING,
    CHANGES_TEXELS,
    CHANGES_NOTHING,
};

static enum change change_of(const struct trace_event *event)
{
    static const struct {
        enum api_kind kind;
        enum change change;
    } kinds[] = {
        {API_KIND_QUERY, CHANGES_NOTHING},       {API_KIND_ASK_LOCATION, CHANGES_NOTHING},
        {API_KIND_READ_PIXELS, CHANGES_NOTHING}, {API_KIND_READ_IMAGE, CHANGES_NOTHING},
        {API_KIND_READ_BUFFER, CHANGES_NOTHING}, {API_KIND_FLUSH, CHANGES_NOTHING},
        {API_KIND_WAIT, CHANGES_NOTHING},        {API_KIND_ANNOTATION, CHANGES_NOTHING},
        {API_KIND_CALLBACK, CHANGES_NOTHING},    {API_KIND_DRAW, CHANGES_TEXELS},
        {API_KIND_DRAW_PIXELS, CHANGES_TEXELS},  {API_KIND_VERTEX, CHANGES_TEXELS},
        {API_KIND_CLEAR, CHANGES_TEXELS},        {API_KIND_BLIT, CHANGES_TEXELS},
        {API_KIND_INVALIDATE, CHANGES_TEXELS},   {API_KIND_UPDATE_IMAGE, CHANGES_TEXELS},
    };
    bool is_known = event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT;
    for (size_t i = 0; is_known && i < COUNT_OF(kinds); i++)
        if (kinds[i].kind == api_kind_of(event->call.api.function))
            return kinds[i].change;
    return CHANGES_ANYTHING;
}

void judge_lose_track(struct judge *judge)
{
    enum change change = change_of(judge->event);
    struct context *context = layer_context();
    if (!context)
        return;
    // An answer may have gone to a buffer.
    static const GLenum answer_targets[] = {GL_PIXEL_PACK_BUFFER, GL_QUERY_BUFFER};
    for (size_t i = 0; i < COUNT_OF(answer_targets); i++) {
        struct buffer *buffer = buffer_bound(context, answer_targets[i]);
        if (buffer)
            store_mark(&buffer->store, 0, buffer->store.size, CERTAINTY_UNKNOWN);
    }
    if (change == CHANGES_NOTHING)
        return;
    planes_forget();
    draw_unknown(context);
    judge->lost_primitive |= context->inside_begin_end;
    context->shared->out_of_step |= change == CHANGES_ANYTHING;
}

static const char *first_refusal(const struct verdict *verdict)
{
    for (int i = 0; i < verdict->count; i++)
        if (verdict->violations[i].errors && !(verdict->violations[i].errors & OR_NO_ERROR))
            return text_string(&verdict->violations[i].message);
    return "an earlier call since glBegin is invalid";
}

static void judge_error(struct judge *judge, const struct verdict *verdict, GLenum error)
{
    unsigned allowed = verdict->errors | judge->pending_errors;
    bool required = verdict->refusals || judge->pending_refusal;
    judge->pending_errors = 0;
    judge->pending_refusal = false;
    if (error == GL_NO_ERROR ? !required || layer_context()->no_error
                             : error_mask_of(error) & allowed)
        return;
    if (error == GL_OUT_OF_MEMORY || error == GL_CONTEXT_LOST) {
        judge_gap(judge, "what the driver did before it raised %s", api_enum_name(error));
        planes_forget();
        return;
    }
    if (judge->driver_partly_known) {
        judge_gap(judge,
                  "whether the driver was right to raise %s, as the trace does not tell all of its "
                  "limits and extensions",
                  error ? api_enum_name(error) : "no error");
        if (error == GL_NO_ERROR)
            judge_lose_track(judge);
        return;
    }
    struct text expected = {0};
    errors_to_text(&expected, allowed);
    if (error == GL_NO_ERROR) {
        judge_diverge(judge, &error_missing, NULL,
                      "the driver raised no error, where %s is required: %s",
                      text_string(&expected), first_refusal(verdict));
        judge_lose_track(judge);
    } else if (required) {
        judge_diverge(judge, &error_wrong, NULL, "the driver raised %s, where %s is required: %s",
                      api_enum_name(error), text_string(&expected), first_refusal(verdict));
    } else {
        judge_diverge(judge, &error_unexpected, NULL,
                      "the driver raised %s, but the call breaks no rule", api_enum_name(error));
    }
    text_free(&expected);
}

static void print_result(struct text *text, const struct api_call *call, int64_t value)
{
    if (api_functions[call->function].result.type == API_TYPE_ENUM)
        text_print(text, "%s", api_enum_name((GLenum)value));
    else
        text_print(text, "%" PRId64, value);
}

static void judge_result(struct judge *judge, const struct expectation *expected,
                         const struct api_call *call)
{
    for (int i = 0; i < expected->result_count; i++)
        if ((uint32_t)expected->results[i] == (uint32_t)call->result.u)
            return;
    struct text text = {0};
    print_result(&text, call, call->result.i);
    for (int i = 0; i < expected->result_count; i++) {
        text_print(&text, i ? " or " : ", where the answer is ");
        print_result(&text, call, expected->results[i]);
    }
    if (expected->results_why.length)
        text_print(&text, ": %s", expected->results_why.chars);
    enum api_function function = api_functions[call->function].canonical;
    bool is_status = function == API_glCheckFramebufferStatus ||
                     function == API_glCheckNamedFramebufferStatus ||
                     function == API_glCheckNamedFramebufferStatusEXT;
    judge_diverge(judge, is_status ? &status_wrong : &answer_wrong, NULL, "the driver returned %s",
                  text.chars);
    text_free(&text);
}

static size_t size_of(enum api_type type)
{
    if (type == API_TYPE_BOOLEAN || type == API_TYPE_U8)
        return 1;
    return type == API_TYPE_I64 || type == API_TYPE_U64 || type == API_TYPE_DOUBLE ? 8 : 4;
}

static double number_at(const void *values, enum api_type type, int index)
{
    switch (type) {
    case API_TYPE_FLOAT:
        return ((const GLfloat *)values)[index];
    case API_TYPE_DOUBLE:
        return ((const GLdouble *)values)[index];
    default:
        return size_of(type) == 1   ? ((const GLubyte *)values)[index]
               : size_of(type) == 4 ? ((const GLint *)values)[index]
                                    : (double)((const GLint64 *)values)[index];
    }
}

static bool is_allowed_answer(struct judge *judge, const struct answer *answer, enum api_type type,
                              double own, double given)
{
    bool as_float = type == API_TYPE_FLOAT || type == API_TYPE_DOUBLE;
    if (own == given || (isnan(own) && isnan(given)))
        return true;
    if (answer->type == ANSWER_INTEGER) {
        // Unsigned state that a signed type cannot hold is clamped, or keeps its bits.
        bool too_large = own < 0 ? !as_float : own > INT32_MAX;
        return too_large || (fabs(given) < 0x1p32 && judge->same_object &&
                             judge->same_object(judge, (int64_t)own, (int64_t)given));
    }
    // State is kept as floats, and may be rounded either way on its way to an integer.
    return fabs(own - given) <= FLOAT_PRECISION * fabs(own) + (as_float ? 0 : 1);
}

// The reference does not have the value of a setting that it does not understand.
static bool asks_for_foreign_state(const struct api_call *call)
{
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = 0; foreign_any(layer_context()) && i < function->param_count; i++)
        if (function->params[i].type == API_TYPE_ENUM && !function->params[i].indirection &&
            foreign_holds(layer_context(), (GLenum)call->args[i].u))
            return true;
    return false;
}

// The query whose result the call being judged asks for, or NULL.
static const struct query *query_asked(const struct judge *judge)
{
    const struct api_call *call = &judge->event->call.api;
    switch (api_functions[call->function].canonical) {
    case API_glGetQueryObjectiv:
    case API_glGetQueryObjectuiv:
    case API_glGetQueryObjectuivEXT:
    case API_glGetQueryObjecti64v:
    case API_glGetQueryObjectui64v:
        return call->args[1].u == GL_QUERY_RESULT
                   ? object_find(layer_context(), OBJECT_QUERY, (GLuint)call->args[0].u)
                   : NULL;
    default:
        return NULL;
    }
}

static void describe_count(struct text *text, const struct query *query, double given)
{
    text_print(text, "the driver gave %.0f for this %s query, where the draws within it allow ",
               given, api_enum_name(query->target));
    if (query->target == GL_ANY_SAMPLES_PASSED || query->least == query->most)
        text_print(text, "only %" PRIu64, query_result(query));
    else if (query->most == UINT64_MAX)
        text_print(text, "no fewer than %" PRIu64, query->least);
    else
        text_print(text, "%" PRIu64 " to %" PRIu64, query->least, query->most);
}

// Small numbers are the values of enums too, but are seldom meant so.
static bool looks_like_enum(double value)
{
    return value > 0x1FF && value < 0x10000 && !strncmp(api_enum_name((GLenum)value), "GL_", 3);
}

static void describe_answer(struct text *text, const struct answer *answer, int index, double own,
                            double given)
{
    text_print(text, "the driver gave %.9g", given);
    if (answer->count > 1)
        text_print(text, " as value %d", index);
    text_print(text, ", where the answer is %.9g", own);
    if (answer->type == ANSWER_INTEGER && answer->count == 1 && fmax(own, given) > 1 &&
        (own == 0 || own == 1 || looks_like_enum(own)) &&
        (given == 0 || given == 1 || looks_like_enum(given)))
        text_print(text, " (as enums, %s and %s)", api_enum_name((GLenum)given),
                   api_enum_name((GLenum)own));
}

static void judge_answer(struct judge *judge, const struct expectation *expected,
                         const struct observation *seen)
{
    const struct answer *answer = &expected->answer;
    int param = expected->answer_param;
    enum api_type type = api_functions[seen->call->function].params[param].type;
    double own_values[ANSWER_MAX_VALUES];
    answer_convert(answer, type, own_values);
    for (int i = 0; i < answer->count && (size_t)(i + 1) * size_of(type) <= seen->sizes[param];
         i++) {
        double own = number_at(own_values, type, i);
        double given = number_at(seen->call->args[param].p, type, i);
        if (is_allowed_answer(judge, answer, type, own, given))
            continue;
        if (asks_for_foreign_state(seen->call)) {
            judge_gap(judge, "the value of a setting that the reference does not support");
            return;
        }
        const struct query *query = query_asked(judge);
        struct text message = {0};
        if (query)
            describe_count(&message, query, given);
        else
            describe_answer(&message, answer, i, own, given);
        judge_diverge(judge, &answer_wrong, query, "%s", message.chars);
        text_free(&message);
        return;
    }
}

void judge_store(struct judge *judge, const struct store *store, size_t offset, size_t size,
                 const uint8_t *bytes)
{
    if (offset > store->size || size > store->size - offset ||
        memcmp(store->bytes + offset, bytes, size) == 0)
        return;
    size_t first = 0;
    size_t wrong = 0;
    for (size_t i = size; i-- > 0;) {
        if (bytes[i] != store->bytes[offset + i] &&
            store_certainty(store, offset + i, 1) == CERTAINTY_EXACT) {
            first = i;
            wrong++;
        }
    }
    if (wrong)
        judge_diverge(
            judge, &bytes_wrong, NULL,
            "byte %zu of the buffer is 0x%02X, not 0x%02X; %zu of the %zu bytes read are wrong",
            offset + first, bytes[first], store->bytes[offset + first], wrong, size);
}

static void judge_outputs(struct judge *judge, const struct expectation *expected,
                          const struct observation *seen)
{
    if (expected->result_count)
        judge_result(judge, expected, seen->call);
    if (expected->answer_param >= 0)
        judge_answer(judge, expected, seen);
    if (expected->store_param >= 0 && seen->sizes[expected->store_param] >= expected->store_size)
        judge_store(judge, expected->store, expected->store_offset, expected->store_size,
                    seen->call->args[expected->store_param].p);

    const struct readback *readback = layer_context()->transfer->readback;
    int param =
        readback && readback->pointer ? api_functions[seen->call->function].param_count - 1 : -1;
    if (param >= 0)
        judge_readback(judge, seen->call->args[param].p, seen->sizes[param], "the pixels read");
}

void judge_call(struct judge *judge, const struct observation *seen)
{
    const struct outcome *outcome = layer_outcome();
    const struct verdict *verdict = outcome->verdict;
    struct context *context = layer_context();
    bool failed = seen->error_known && seen->error != GL_NO_ERROR;
    if (context->no_error && verdict->refusals)
        context->shared->driver_excuse =
            "after a mistake in a KHR_no_error context a driver may do anything";
    if (verdict->count)
        judge_violations(judge, seen->error_known ? error_mask_of(seen->error) : 0);
    if (context->unsupported.length)
        judge_gap(judge, "the reference does not support %s", context->unsupported.chars);
    if (context->out_of_memory && !failed)
        judge_gap(judge, BUDGET_MESSAGE);
    if ((!outcome->implemented || outcome->lost || context->out_of_memory) && !failed)
        judge_lose_track(judge);
    if (judge->lost_primitive && !context->inside_begin_end) {
        judge->lost_primitive = false;
        judge_gap(judge, "a primitive with a call that the reference does not support");
        draw_unknown(context);
    }

    if (verdict->unjudged)
        judge_gap(judge, "its validity depends on %s", text_string(&verdict->unjudged_reason));
    if (!seen->error_known) {
        judge->pending_errors |= verdict->unjudged || !outcome->implemented ? ~0U : verdict->errors;
        judge->pending_refusal |= verdict->refusals && context->inside_begin_end;
    } else if (verdict->unjudged || !outcome->implemented) {
        judge->pending_errors = 0;
        judge->pending_refusal = false;
    } else {
        judge_error(judge, verdict, seen->error);
    }
    if (seen->returned && !failed && !outcome->refused && judge->judges_driver)
        judge_outputs(judge, &outcome->expectation, seen);
}
