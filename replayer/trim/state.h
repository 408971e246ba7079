// Replacing the history before some calls with the state that it leaves on a driver.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/writer.h"

struct state_request {
    const char *input;   // it ends with the calls to keep
    uint64_t first_call; // of those
    const char *driver;  // NULL for the one that recorded, if it is here, and else the reference
};

struct state_result {
    const char *driver;
    uint64_t first_call; // in what was written
    uint64_t outcome;    // a hash of the frames and readbacks of the calls that were kept
};

// False if nothing could be written. `why` gets the reason for that, or else the first reason why
// the state may not stand for the history.
bool state_write(const struct state_request *request, struct trace_writer *writer,
                 struct state_result *result, struct text *why);
// Replays what was written, and returns whether that has the same outcome.
bool state_verify(const char *written, const struct state_result *result, struct text *why);
