// What one run of one trace found.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/trace/span.h"
#include "validator/rules/rule.h"

#include <cjson/cJSON.h>

struct suppressions;

// Where in a trace something happened first, and how often it did.
struct occurrence {
    uint64_t call, frame, count;
    char *function;
};

// The optional strings are NULL if there is nothing to say.
struct finding {
    struct occurrence at;
    const struct rule *rule;
    unsigned errors; // enum error_mask
    char *message;
    char *call_text; // the call with its arguments
    char *label;
    char *state; // what was bound, a line for each binding
    char *debug_groups;
    char *stack;     // a line for each function, innermost first
    cJSON *details;  // of a wrong pixel: where it is and what was allowed
    cJSON *pictures; // PNGs in base64, for the HTML page
    bool printed;    // early, by report_print_new
};

// Something that could not be judged.
struct gap {
    struct occurrence at;
    char *reason;
};

enum texel_class {
    JUDGED_EXACT,
    JUDGED_BOUNDED,
    JUDGED_LOOSE, // bounded too widely to tell much
    UNJUDGED_UNDEFINED,
    UNJUDGED_UNKNOWN,
    TEXEL_CLASS_COUNT
};

// Values that were held against a driver's.
struct coverage {
    uint64_t texels[TEXEL_CLASS_COUNT];
};

struct report {
    char *trace;
    char *driver; // NULL for `validate`
    char *renderer;
    char *failure; // why the trace or the driver could not be opened
    uint64_t calls, frames, suppressed;
    struct coverage coverage;
    // Frames, readbacks and draws that undefined data might have reached: those for which draws
    // were run to find out, and those left out as repeats of them.
    uint64_t suspects_followed, suspects_repeated;
    uint64_t draws_sampled; // among those draws, the ones that were run at only a few pixels
    ARRAY(struct finding) findings;
    ARRAY(struct gap) gaps;

    struct trace_span span; // what happens before it is left out
    const struct suppressions *suppressions;
    struct id_map folded; // from a hash to an index + 1
};

// What tells one finding from another.
struct finding_key {
    const struct rule *rule;
    const char *function, *message, *label;
    uint64_t stack;
    // What a repeat has in common with it. If NULL, that is the message; in `validate`, only its
    // first line, without numbers and labels.
    const char *subject;
};

// Counts a finding. If it is neither suppressed nor a repeat, returns it for the caller to add the
// rest. Past a few different findings of one rule and function, all count as repeats, which keeps
// a report's size independent of its trace's.
struct finding *report_finding(struct report *report, const struct finding_key *key, uint64_t call,
                               uint64_t frame);
void report_gap(struct report *report, const char *function, const char *reason, uint64_t call,
                uint64_t frame);
// The same for a reason that has nothing to do with the function, and so is listed only once.
void report_lasting_gap(struct report *report, const char *function, const char *reason,
                        uint64_t call, uint64_t frame);
// Puts the findings in the order of their calls. Nothing folds into them afterwards.
void report_sort(struct report *report);
// How often a rule was broken.
uint64_t report_count(const struct report *report, const struct rule *rule);
// Takes back the findings of a rule, from a report that has been sorted.
void report_withdraw(struct report *report, const struct rule *rule);
void report_free(struct report *report);

const char *finding_kind_name(enum finding_kind kind);

// The exit statuses of the judging commands.
enum report_status {
    REPORT_CLEAN,
    REPORT_FINDINGS,
    REPORT_FAILURE,
    REPORT_UNJUDGED,
};

struct report_set {
    struct report *reports;
    size_t count;
    bool portability_fails;
};

bool finding_fails(const struct finding *finding, bool portability_fails);
enum report_status report_status(const struct report *report, bool portability_fails);
// The gravest among the reports: a failure, then findings, then gaps.
enum report_status report_set_status(const struct report_set *set);
