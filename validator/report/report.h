// What one run of one trace found.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/trace/span.h"
#include "validator/rules/rule.h"

#include <cjson/cJSON.h>

struct baseline;
struct shard;
struct suppressions;

// Where in a trace something happened first, and how often it did.
struct occurrence {
    uint64_t call, frame, count;
    char *function;
};

// What the baseline's driver did at the call of a divergence.
enum baseline_verdict {
    BASELINE_NONE, // there is no baseline
    BASELINE_RIGHT,
    BASELINE_OTHERWISE_WRONG,
    BASELINE_UNJUDGED,
    BASELINE_SAME, // no finding has this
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
    char *stack;       // a line for each function, innermost first
    cJSON *details;    // of a wrong pixel: where it is and what was allowed
    cJSON *pictures;   // PNGs in base64, for the HTML page
    bool printed;      // early, by report_print_new
    uint64_t identity; // a hash of what its repeats have in common
    enum baseline_verdict baseline;
};

enum gap_scope {
    GAP_OF_FUNCTION,
    GAP_LASTING,   // its reason has nothing to do with the function, so it is listed only once
    GAP_INHERITED, // it stands for one before the span
};

// Something that could not be judged.
struct gap {
    struct occurrence at;
    char *reason;
    enum gap_scope scope;
    bool shared; // the baseline has it too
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

// The frames of a trace that fall to one shard. It has none if both calls are the same.
struct trace_part {
    bool given;
    uint64_t first_call, end_call; // the second is not included
    uint64_t first_frame, last_frame;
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
    struct trace_part part;
    char *baseline_driver;     // or NULL
    uint64_t shared;           // divergences that were left out because the baseline has them too
    struct baseline *baseline; // what this run fills or is held against; or NULL
    struct id_map folded;      // from a hash to an index + 1
};

// What tells one finding from another.
struct finding_key {
    const struct rule *rule;
    const char *function, *message, *label;
    uint64_t stack;
    // What a repeat has in common with it. If NULL, that is the message; in `validate`, only its
    // first line, without numbers and labels.
    const char *subject;
    enum baseline_verdict baseline;
};

// Counts a finding. If it is neither suppressed nor a repeat, returns it for the caller to add the
// rest. Past a few different findings of one rule and function, all count as repeats, which keeps
// a report's size independent of its trace's.
struct finding *report_finding(struct report *report, const struct finding_key *key, uint64_t call,
                               uint64_t frame);
void report_gap(struct report *report, const char *function, const char *reason, uint64_t call,
                uint64_t frame);
void report_lasting_gap(struct report *report, const char *function, const char *reason,
                        uint64_t call, uint64_t frame);
void report_scoped_gap(struct report *report, enum gap_scope scope, const char *function,
                       const char *reason, uint64_t call, uint64_t frame);
// These two add an item of another report, with all its repeats, and leave it empty.
void report_take_finding(struct report *report, struct finding *finding);
void report_take_gap(struct report *report, struct gap *gap);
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
    const struct shard *shard; // or NULL
};

bool finding_fails(const struct finding *finding, bool portability_fails);
enum report_status report_status(const struct report *report, bool portability_fails);
// The gravest among the reports: a failure, then findings, then gaps.
enum report_status report_set_status(const struct report_set *set);
