// Checking a call. A check reads const state and reports every rule that the call breaks, since a
// driver may raise the error of any of them; it returns early only where going on makes no sense.
#pragma once

#include "reference/state/context.h"
#include "validator/rules/rule.h"

struct violation {
    const struct rule *rule;
    unsigned errors;
    struct text message;
    struct text label; // of the object concerned, if it has one
};

enum {
    VERDICT_MAX_VIOLATIONS = 24,
    VERDICT_MAX_STATUSES = 12,
};

// What the rules say of the thread's current call.
struct verdict {
    unsigned errors; // that a driver may raise
    int refusals;    // broken rules that a driver must enforce
    int count;
    struct violation violations[VERDICT_MAX_VIOLATIONS]; // hazards and portability too
    bool unjudged; // the rules cannot tell whether the call is valid
    struct text unjudged_reason;
};

extern _Thread_local struct verdict thread_verdict;

static inline struct verdict *verdict_current(void)
{
    return &thread_verdict;
}

void verdict_reset(struct verdict *verdict);

// Reports a rule, unless it is not one of the context's dialect; returns whether it did. The
// message gives this call's values, such as "level 15 is above the largest, 14".
bool violate(const struct context *context, const struct rule *rule, const char *format, ...)
    PRINTF_LIKE(3);
// Says which object the violation just reported is about, for suppression by label.
void violation_concerns(const void *object);
// Says that the call's validity depends on something that the reference does not know, given as a
// noun phrase. The call then goes the way that the driver took it.
void cannot_judge(const char *format, ...) PRINTF_LIKE(1);

// True if the rule was broken. It uses the `context` that is in scope.
#define VIOLATED_IF(condition, rule, ...) ((condition) && violate(context, &(rule), __VA_ARGS__))
// The same as a statement.
#define VIOLATE_IF(condition, rule, ...) ((void)VIOLATED_IF(condition, rule, __VA_ARGS__))
