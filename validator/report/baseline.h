// What one driver did wrong on a trace, call by call, to hold other drivers against. A report will
// not do for that, as it folds repeats.
//
// The baseline's own run fills it, from any process. Once it is sealed, other runs ask it. The same
// functions serve both, and do nothing for a report that has no baseline.
#pragma once

#include "validator/report/report.h"

// Where a divergence is.
struct deed {
    uint64_t call, frame;
    const struct rule *rule;
    const char *place; // what tells those of one call and rule apart, such as the image
};

// What a divergence is like, in any form.
struct evidence {
    const void *bytes;
    size_t size;
};

// Takes over an empty file. NULL, with errno set, if the system refuses.
struct baseline *baseline_create(int descriptor);
// Returns 0, or the errno for which some of it was lost.
int baseline_seal(struct baseline *baseline);
// Accepts NULL.
void baseline_destroy(struct baseline *baseline);

bool baseline_is_filled_by(const struct report *report);
void baseline_record(const struct report *report, const struct deed *deed,
                     struct evidence evidence);
// `covers` is shown the evidence of each like deed of the baseline's, until it returns true.
enum baseline_verdict baseline_ask(const struct report *report, const struct deed *deed,
                                   bool (*covers)(struct evidence known, void *user), void *user);

// These two record or ask, whichever is the report's part, with a text that must be the same.
enum baseline_verdict baseline_weigh_message(const struct report *report, const struct deed *deed,
                                             const char *message);
bool baseline_weigh_gap(const struct report *report, uint64_t call, const char *reason);
// From this call on, the faults of the report's driver can no longer be seen, or can be again.
void baseline_note_sight(const struct report *report, uint64_t call, bool blind);
