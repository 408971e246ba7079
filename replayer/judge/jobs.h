// Running each comparison in a process of its own, so that a driver's crash or hang ends only that.
#pragma once

#include "formats/trace/reader.h"
#include "validator/report/report.h"

struct job_options {
    int jobs;    // at a time
    int timeout; // seconds that one call may take
    bool exact, pictures, fail_fast;
    bool prints_early; // a long run prints findings on standard output as it goes
    // Called a few times a second for each run, with its report if that has grown. May be NULL.
    void (*follow)(const struct trace_watch *reading, struct report *so_far);
    const struct shard *shard; // if it is by frames, each run judges only its part. May be NULL.
};

// Each report names its trace and its driver; one that has failed already is passed over. Shows
// progress if standard error is a terminal. After Ctrl-C, each report has what was found so far.
void diff_in_children(struct report *reports, size_t count, const struct job_options *options);
