// The `state` command.
#pragma once

#include "replayer/look/look.h"

struct survey_options {
    const char *trace;
    int64_t call;
    int64_t against; // -1 for none
    bool all;        // list initial values and whole sources too
    bool quick;      // run no draws, whatever that leaves unknown
    bool json;
};

enum report_status survey_state(const struct survey_options *options, struct text *error);
