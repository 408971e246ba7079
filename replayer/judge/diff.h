// Judging a live driver: it replays a trace in lockstep with the reference.
#pragma once

#include "formats/trace/reader.h"
#include "validator/report/report.h"

// How far a run has come, for whoever watches it from another process.
struct diff_progress {
    struct trace_watch reading;
    _Atomic uint64_t call, frame;
    _Atomic uint64_t steps; // counts up as long as the run is alive
    _Atomic bool in_driver; // else it is in the reference
    _Atomic bool excused;   // a crash or a hang need not be the driver's fault
    char function[64];
    // The report's counts, for when the run dies. Nobody reads them before.
    struct {
        uint64_t calls, frames, suppressed, shared;
        struct coverage coverage;
    } tally;
};

struct diff_options {
    bool exact, pictures, fail_fast;
    struct diff_progress *progress;
    // Told of the report after each new finding. May be NULL.
    void (*on_finding)(const struct report *report, void *user);
    void *user;
};

// `report` names the trace and the driver.
void diff_trace(struct report *report, const struct diff_options *options);
