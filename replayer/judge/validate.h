// Judging a trace by itself: the program by the rules, and the recorded driver by the reference.
#pragma once

#include "validator/report/report.h"

struct validate_options {
    // gl, gles2, gles3, webgl1 or webgl2, to ask whether the calls would be valid there; or NULL.
    const char *api;
    bool pictures;
    bool thorough;     // every suspect of undefined data is followed, whatever that costs
    bool prints_early; // a long run prints findings on standard output as it goes
    // Told of each new finding. May be NULL.
    void (*announce)(const struct finding *finding);
};

struct trace_journal_header;
struct validation;

// `report` names the trace. NULL, with the report's failure set, if that cannot be opened. With
// a journal, the trace is followed as it grows; see trace_reader_follow.
struct validation *validation_open(struct report *report, const struct validate_options *options,
                                   const struct trace_journal_header *journal);
// Judges all that the trace holds so far.
void validation_advance(struct validation *validation);
// Unless it follows, this reads the trace again if draws must be run to settle some suspects.
void validation_close(struct validation *validation);
