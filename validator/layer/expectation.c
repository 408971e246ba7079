// How an entry point states the answers that a driver must give.
#include "reference/state/store.h"
#include "validator/layer/invocation.h"

#include <string.h>

int layer_param_of(const void *pointer)
{
    const struct api_call *call = layer_invocation.call;
    const struct api_function_info *function = &api_functions[call->function];
    for (int i = function->param_count; i-- > 0;)
        if (function->params[i].indirection && call->args[i].p == pointer)
            return i;
    return -1;
}

void layer_answer(const struct answer *answer, void *values)
{
    if (!values)
        return;
    int param = layer_param_of(values);
    const struct api_function_info *function = &api_functions[layer_invocation.call->function];
    answer_convert(answer, param < 0 ? API_TYPE_I32 : function->params[param].type, values);
    if (layer_invocation.witness && !answer->implementation_dependent) {
        layer_invocation.outcome.expectation.answer_param = param;
        layer_invocation.outcome.expectation.answer = *answer;
    }
}

void layer_allow_result(int64_t value, const char *why)
{
    struct expectation *expectation = &layer_invocation.outcome.expectation;
    if (!layer_invocation.witness)
        return;
    if (why && *why)
        text_print(&expectation->results_why, "%s%s", expectation->results_why.length ? "; " : "",
                   why);
    for (int i = 0; i < expectation->result_count; i++)
        if (expectation->results[i] == value)
            return;
    if (expectation->result_count < VERDICT_MAX_STATUSES)
        expectation->results[expectation->result_count++] = value;
}

int64_t layer_result(int64_t value)
{
    layer_allow_result(value, NULL);
    return value;
}

void layer_read_store(const struct store *store, size_t offset, size_t size, void *bytes)
{
    if (!size || !bytes)
        return;
    memcpy(bytes, store->bytes + offset, size);
    struct expectation *expectation = &layer_invocation.outcome.expectation;
    expectation->store_param = layer_param_of(bytes);
    expectation->store = store;
    expectation->store_offset = offset;
    expectation->store_size = size;
}
