// Plain replays of a trace, each in a new process, held against the lockstep run's outputs.
#pragma once

#include "formats/api/api.h"
#include "replayer/judge/diff.h"

#include <stdio.h>

struct rerunner;

enum {
    MOST_AWAITED_FUNCTIONS = 3
};

#define NO_EVENT UINT64_MAX

// A wait is a glFinish before an event.
struct rerun {
    uint64_t first, last; // the events whose outputs are compared; it stops after the last
    uint64_t waits_from;  // it waits before every event from this one on; or NO_EVENT
    // It waits wherever the program should have, or the reference cannot tell: around what the log
    // marks, and between contexts.
    bool excuses;
    int awaited_count;
    enum api_function awaited[MOST_AWAITED_FUNCTIONS]; // and before every call of these
};

struct rerun_result {
    enum {
        RERUN_DIED,
        RERUN_SAME,
        RERUN_DIFFERS,
    } ending;
    uint64_t event; // where it ended
};

// It must come before any driver is loaded or thread started. NULL if the system refuses.
struct rerunner *rerunner_start(const struct report *report, struct diff_progress *progress);
void rerunner_stop(struct rerunner *rerunner);
// For the entries of output_log.h.
FILE *rerunner_log(const struct rerunner *rerunner);
// Lets a replay with no waits go as far as this event, beside the lockstep. The next rerunner_run
// must ask for such a replay, and is the rest of this one.
void rerunner_follow(struct rerunner *rerunner, uint64_t event);
struct rerun_result rerunner_run(struct rerunner *rerunner, const struct rerun *rerun);
// The judged bytes of the output at which the last run ended, for the caller to free.
uint8_t *rerunner_last_output(const struct rerunner *rerunner, size_t *size);
