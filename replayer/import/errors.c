// apitrace records no errors, but it has the program's own calls of glGetError. One that finds no
// error vouches for all calls since the last, and one that finds an error after a single call
// names that call's.
#include "replayer/import/converter.h"

#include <stdlib.h>

// For each glGetError of a context: what it tells of the calls before it.
enum {
    CLEAN,
    FIRST_ERROR, // GL_INVALID_ENUM, and so on from there
    UNTOLD = UINT8_MAX,
};
typedef ARRAY(uint8_t) error_facts;

static uint8_t outcome_of(const struct imported_context *context, const struct foreign_call *call)
{
    int64_t error = call->result.integer;
    if (!call->finished || context->inside_begin)
        return UNTOLD;
    if (error == GL_NO_ERROR)
        return CLEAN;
    // Before the first, apitrace has asked questions of its own that may have failed.
    bool is_plain = context->errors_asked && context->calls_unchecked == 1;
    return is_plain && error >= GL_INVALID_ENUM && error <= GL_INVALID_FRAMEBUFFER_OPERATION
               ? (uint8_t)(error - GL_INVALID_ENUM + FIRST_ERROR)
               : UNTOLD;
}

void errors_follow(struct converter *converter, struct trace_call *call)
{
    struct imported_context *context = converter->context;
    const struct foreign_call *foreign = converter->call;
    enum api_function function = api_functions[call->api.function].canonical;
    error_facts *facts =
        fact_for(&converter->facts->errors, context->description.id, sizeof *facts);
    call->flags = TRACE_CALL_ERROR_UNKNOWN | (foreign->finished ? 0 : TRACE_CALL_UNFINISHED);
    if (function == API_glGetError) {
        if (!converter->writer)
            ARRAY_PUSH(*facts, outcome_of(context, foreign));
        context->errors_asked++;
        context->calls_unchecked = 0;
        return;
    }
    // The driver never saw a fake call, and apitrace spoils a program's binary on purpose.
    bool is_own = !foreign->fake && function != API_glProgramBinary;
    if (!foreign->fake && context->calls_unchecked < 2)
        context->calls_unchecked++;
    context->inside_begin =
        function == API_glBegin || (context->inside_begin && function != API_glEnd);
    uint8_t outcome =
        context->errors_asked < facts->count ? facts->items[context->errors_asked] : UNTOLD;
    if (outcome == UNTOLD || !is_own || !foreign->finished || context->inside_begin)
        return;
    call->flags = function == API_glEnd && outcome != CLEAN ? TRACE_CALL_ERROR_DEFERRED : 0;
    call->error =
        outcome == CLEAN ? GL_NO_ERROR : (GLenum)(GL_INVALID_ENUM + outcome - FIRST_ERROR);
}

void error_facts_free(void *facts)
{
    free(((error_facts *)facts)->items);
    free(facts);
}
