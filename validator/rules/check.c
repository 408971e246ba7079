#include "validator/rules/check.h"

_Thread_local struct verdict thread_verdict;
// The violation just reported, or NULL if it was a repeat or there was no room.
static _Thread_local struct violation *latest;

void verdict_reset(struct verdict *verdict)
{
    for (int i = 0; i < verdict->count; i++) {
        text_free(&verdict->violations[i].message);
        text_free(&verdict->violations[i].label);
    }
    if (verdict->unjudged)
        text_free(&verdict->unjudged_reason);
    verdict->errors = 0;
    verdict->refusals = verdict->count = 0;
    verdict->unjudged = false;
}

static bool is_reported(const struct rule *rule)
{
    for (int i = 0; i < thread_verdict.count; i++)
        if (thread_verdict.violations[i].rule == rule)
            return true;
    return false;
}

bool violate(const struct context *context, const struct rule *rule, const char *format, ...)
{
    enum dialect dialect = dialect_of(context);
    latest = NULL;
    if (!(rule->dialects & (1U << dialect | (context_is_es1(context) ? IN_ES1 : 0))))
        return false;
    unsigned errors = rule_errors(rule, dialect);
    thread_verdict.errors |= errors & ~OR_NO_ERROR;
    thread_verdict.refusals += rule->kind == FINDING_ERROR && !(errors & OR_NO_ERROR);
    if (thread_verdict.count == VERDICT_MAX_VIOLATIONS || is_reported(rule))
        return true;

    latest = &thread_verdict.violations[thread_verdict.count++];
    *latest = (struct violation){.rule = rule, .errors = errors};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&latest->message, format, arguments);
    va_end(arguments);
    return true;
}

void violation_concerns(const void *object)
{
    const struct object *base = object;
    if (latest && thread_verdict.count && base && base->label && !latest->label.length)
        text_print(&latest->label, "%s", base->label);
}

void cannot_judge(const char *format, ...)
{
    if (thread_verdict.unjudged)
        return;
    thread_verdict.unjudged = true;
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&thread_verdict.unjudged_reason, format, arguments);
    va_end(arguments);
}
