// The functions that a trace defines, and which of ours each is.
#pragma once

#include "formats/trace/decoder.h"

struct trace_function {
    enum api_function id; // API_FUNCTION_COUNT if it is unknown
    int param_count;
    char signature[TRACE_PARAM_LIMIT + 2];
    uint8_t spare_bits[TRACE_PARAM_LIMIT + 1]; // of 64, in the C type of each integer
    char name[TRACE_NAME_LIMIT];
};

// Such a name is inert on a terminal and in JSON, XML and HTML.
bool trace_is_identifier(const char *name);
// Reads a definition into its place in the table. The caller frees it.
void trace_decode_function(struct trace_decoder *decoder,
                           struct trace_function *functions[TRACE_FUNCTION_LIMIT]);
