#include "formats/trace/functions.h"

#include <string.h>

bool trace_is_identifier(const char *name)
{
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    return !name[length] && length < TRACE_NAME_LIMIT;
}

static uint8_t spare_bits(const struct api_param *param)
{
    static const uint8_t spare[API_TYPE_HANDLE + 1] = {
        [API_TYPE_BOOLEAN] = 56, [API_TYPE_CHAR] = 56,     [API_TYPE_I8] = 56,  [API_TYPE_U8] = 56,
        [API_TYPE_I16] = 48,     [API_TYPE_U16] = 48,      [API_TYPE_I32] = 32, [API_TYPE_U32] = 32,
        [API_TYPE_ENUM] = 32,    [API_TYPE_BITFIELD] = 32,
    };
    return spare[param->type];
}

// A function whose signature differs from ours counts as unknown.
static void match_function(struct trace_function *function)
{
    char ours[TRACE_PARAM_LIMIT + 2] = "";
    function->id = api_find_function(function->name);
    if (function->id < API_FUNCTION_COUNT)
        trace_signature(function->id, ours);
    if (strcmp(ours, function->signature) != 0) {
        function->id = API_FUNCTION_COUNT;
        return;
    }
    const struct api_function_info *info = &api_functions[function->id];
    function->spare_bits[0] = spare_bits(&info->result);
    for (int i = 0; i < info->param_count; i++)
        function->spare_bits[i + 1] = spare_bits(&info->params[i]);
}

void trace_decode_function(struct trace_decoder *decoder,
                           struct trace_function *functions[TRACE_FUNCTION_LIMIT])
{
    uint64_t index = trace_decode_number(decoder);
    const char *name = trace_decode_bytes(decoder).data;
    const char *signature = trace_decode_bytes(decoder).data;
    size_t length = strlen(signature);
    if (index >= TRACE_FUNCTION_LIMIT || functions[index] || !name[0] ||
        !trace_is_identifier(name) || length < 1 || length > TRACE_PARAM_LIMIT + 1 ||
        strspn(signature, "vuifdp") != length) {
        trace_decoder_reject(decoder, "a function's definition is malformed");
        return;
    }
    struct trace_function *function = functions[index] = NEW(struct trace_function);
    memcpy(function->name, name, strlen(name));
    memcpy(function->signature, signature, length);
    function->param_count = (int)length - 1;
    match_function(function);
}
