// The history that the range needs is found first. For the state, that shorter history is then
// replayed, and what was written of the state is pruned in the same way.
#include "replayer/trim/trim.h"

#include "replayer/input.h"
#include "replayer/output.h"
#include "replayer/trim/history.h"
#include "replayer/trim/state.h"

// False if the history has to do. `why` tells how the state falls short of it.
static bool write_state(const struct trim_request *request, const char *history,
                        struct scratch_trace *state, struct trim_result *result, struct text *why)
{
    struct state_result written;
    if (!scratch_open(state, request->output, why))
        return false;
    bool converted =
        state_write(&(struct state_request){history, result->first_call, request->driver},
                    state->writer, &written, why);
    struct text failure = {0};
    bool whole = trace_writer_close(state->writer, &failure) && converted;
    if (!why->length)
        text_print(why, "%s", text_string(&failure));
    text_free(&failure);
    bool exact = whole && !why->length && state_verify(state->path, &written, why);
    if (!exact && !(whole && request->start == TRIM_STATE))
        return false;
    result->first_call = written.first_call;
    result->state_driver = written.driver;
    return true;
}

static enum report_status write_with_state(const struct trim_request *request,
                                           struct history_request *wanted,
                                           struct trace_writer *output, struct trim_result *result,
                                           struct text *error)
{
    struct scratch_trace history, state = {-1};
    enum report_status status = REPORT_FAILURE;
    wanted->quiet = true;
    if (scratch_open(&history, request->output, error)) {
        status = history_write(wanted, history.writer, result, error);
        status = trace_writer_close(history.writer, error) ? status : REPORT_FAILURE;
    }
    struct text why = {0};
    if (status != REPORT_FAILURE) {
        bool has_state =
            result->first_call && write_state(request, history.path, &state, result, &why);
        if (why.length)
            input_notice("%s, since %s",
                         has_state ? "the output may not replay as the input does"
                                   : "the earlier calls are kept in place of the state",
                         why.chars);
        if (why.length && request->start == TRIM_STATE)
            status = REPORT_UNJUDGED;
        const struct trim_result so_far = *result;
        if (history_write(&(struct history_request){has_state ? state.path : history.path, true,
                                                    so_far.first_call, UINT64_MAX,
                                                    wanted->keeps_finding, true},
                          output, result, error) == REPORT_FAILURE)
            status = REPORT_FAILURE;
        result->calls_read = so_far.calls_read;
        result->state_driver = so_far.state_driver;
    }
    text_free(&why);
    scratch_discard(&history);
    scratch_discard(&state);
    return status;
}

enum report_status trim_trace(const struct trim_request *request, struct trim_result *result,
                              struct text *error)
{
    struct history_request wanted = {request->input, request->by_call, request->first,
                                     request->last, request->by_call};
    struct derived_trace output;
    if (!derived_trace_open(&output, request->output, request->input, error))
        return REPORT_FAILURE;
    enum report_status status =
        request->start == TRIM_HISTORY
            ? history_write(&wanted, output.writer, result, error)
            : write_with_state(request, &wanted, output.writer, result, error);
    return derived_trace_close(&output, status != REPORT_FAILURE, error) ? status : REPORT_FAILURE;
}
