#include "validator/report/report.h"

#include "formats/base/text.h"
#include "validator/report/baseline.h"
#include "validator/report/suppress.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    MOST_OF_A_KIND = 20
};

static uint64_t hash_string(const char *string, uint64_t seed)
{
    return string ? XXH3_64bits_withSeed(string, strlen(string), seed) : seed;
}

static size_t folded_get(const struct report *report, uint64_t hash)
{
    return (size_t)(uintptr_t)id_map_get(&report->folded, hash);
}

static void folded_put(struct report *report, uint64_t hash, size_t number)
{
    id_map_put(&report->folded, hash, (void *)(uintptr_t)number);
}

// The index + 1 of the item that this one folds into, or 0 after noting it as item `next`.
static size_t fold(struct report *report, uint64_t kind, uint64_t identity, size_t next)
{
    size_t same = folded_get(report, identity);
    if (same)
        return same;
    size_t of_kind = folded_get(report, kind);
    if (of_kind == MOST_OF_A_KIND)
        return folded_get(report, ~kind);
    folded_put(report, kind, of_kind + 1);
    folded_put(report, ~kind, next + 1);
    folded_put(report, identity, next + 1);
    return 0;
}

// Messages quote programs' labels and drivers' logs; their own line breaks are kept.
static char *printable(const char *string)
{
    struct text text = {0};
    while (*string) {
        size_t length = strcspn(string, "\n");
        text_append_printable(&text, string, length);
        string += length;
        if (*string && *++string)
            text_append(&text, "\n", 1);
    }
    return text_take(&text);
}

// Of a number that stands by itself, as 7 does in "texture 7" and not in "GL_RGBA8" or "0x500",
// with the label that follows an object's; else 0.
static size_t number_length(const char *at)
{
    const char *end = at + (*at == '-');
    if (!isdigit((unsigned char)*end))
        return 0;
    while (isdigit((unsigned char)*end) || (*end == '.' && isdigit((unsigned char)end[1])))
        end++;
    if (isalpha((unsigned char)*end) || *end == '_')
        return 0;
    const char *closing = end[0] == ' ' && end[1] == '"' ? strpbrk(end + 2, "\"\n") : NULL;
    return (size_t)((closing && *closing == '"' ? closing + 1 : end) - at);
}

// What a message's first line says of the cause, whatever the object, the call or the size.
static uint64_t hash_cause(const char *message, uint64_t seed)
{
    struct text cause = {0};
    bool in_word = false;
    for (const char *at = message; *at && *at != '\n';) {
        size_t skipped = in_word ? 0 : number_length(at);
        in_word = !skipped && (isalnum((unsigned char)*at) || *at == '_');
        text_append(&cause, skipped ? "#" : at, 1);
        at += skipped ? skipped : 1;
    }
    uint64_t hash = hash_string(text_string(&cause), seed);
    text_free(&cause);
    return hash;
}

static uint64_t identity_of(const struct report *report, const struct finding_key *key,
                            uint64_t kind)
{
    uint64_t site = kind + key->stack + 1;
    if (!report->driver && !key->subject)
        return hash_cause(key->message, site);
    return hash_string(key->subject ? key->subject : key->message,
                       hash_string(report->driver ? key->label : NULL, site));
}

// A finding that stands for several objects has no label, so that a suppression written from it
// hides them all.
static void add_repeats(struct finding *finding, uint64_t count, const char *label,
                        enum baseline_verdict baseline)
{
    finding->at.count += count;
    if (finding->label && (!label || strcmp(finding->label, label) != 0)) {
        free(finding->label);
        finding->label = NULL;
    }
    if (finding->baseline == BASELINE_UNJUDGED)
        finding->baseline = baseline;
}

static uint64_t kind_of_finding(const struct rule *rule, const char *function)
{
    return hash_string(function, hash_string(rule->id, 0));
}

struct finding *report_finding(struct report *report, const struct finding_key *key, uint64_t call,
                               uint64_t frame)
{
    if (span_starts_after(&report->span, call, frame))
        return NULL;
    if (suppressions_match(report->suppressions, report, key)) {
        report->suppressed++;
        return NULL;
    }
    uint64_t kind = kind_of_finding(key->rule, key->function);
    uint64_t identity = identity_of(report, key, kind);
    size_t same = fold(report, kind, identity, report->findings.count);
    if (same) {
        add_repeats(&report->findings.items[same - 1], 1, key->label, key->baseline);
        return NULL;
    }
    ARRAY_PUSH(report->findings,
               (struct finding){.at = {call, frame, 1, printable(key->function)},
                                .rule = key->rule,
                                .message = printable(key->message),
                                .label = key->label ? alloc_string(key->label) : NULL,
                                .identity = identity,
                                .baseline = key->baseline});
    return &report->findings.items[report->findings.count - 1];
}

// Counts the gap as repeats of an earlier one, if it can.
static bool fold_gap(struct report *report, const struct gap *gap)
{
    const char *name = gap->scope == GAP_OF_FUNCTION ? gap->at.function : gap->reason;
    uint64_t kind = hash_string(name, 1 + 2 * (uint64_t)gap->scope + gap->shared);
    size_t same = fold(report, kind, hash_string(gap->reason, kind + 1), report->gaps.count);
    if (same)
        report->gaps.items[same - 1].at.count += gap->at.count;
    return same;
}

void report_scoped_gap(struct report *report, enum gap_scope scope, const char *function,
                       const char *reason, uint64_t call, uint64_t frame)
{
    if (span_starts_after(&report->span, call, frame))
        return;
    struct gap gap = {{call, frame, 1, (char *)function},
                      (char *)reason,
                      scope,
                      baseline_weigh_gap(report, call, reason)};
    if (fold_gap(report, &gap))
        return;
    gap.at.function = printable(function);
    gap.reason = printable(reason);
    ARRAY_PUSH(report->gaps, gap);
}

void report_gap(struct report *report, const char *function, const char *reason, uint64_t call,
                uint64_t frame)
{
    report_scoped_gap(report, GAP_OF_FUNCTION, function, reason, call, frame);
}

void report_lasting_gap(struct report *report, const char *function, const char *reason,
                        uint64_t call, uint64_t frame)
{
    report_scoped_gap(report, GAP_LASTING, function, reason, call, frame);
}

void report_take_gap(struct report *report, struct gap *gap)
{
    if (fold_gap(report, gap)) {
        free(gap->at.function);
        free(gap->reason);
    } else {
        ARRAY_PUSH(report->gaps, *gap);
    }
    *gap = (struct gap){0};
}

void report_sort(struct report *report)
{
    struct finding *findings = report->findings.items;
    for (size_t i = 1; i < report->findings.count; i++) {
        struct finding moved = findings[i];
        size_t place = i;
        for (; place && findings[place - 1].at.call > moved.at.call; place--)
            findings[place] = findings[place - 1];
        findings[place] = moved;
    }
    id_map_clear(&report->folded, NULL);
}

uint64_t report_count(const struct report *report, const struct rule *rule)
{
    uint64_t count = 0;
    for (size_t i = 0; i < report->findings.count; i++)
        count += report->findings.items[i].rule == rule ? report->findings.items[i].at.count : 0;
    return count;
}

static void finding_free(struct finding *finding)
{
    free(finding->at.function);
    free(finding->message);
    free(finding->call_text);
    free(finding->label);
    free(finding->state);
    free(finding->debug_groups);
    free(finding->stack);
    cJSON_Delete(finding->details);
    cJSON_Delete(finding->pictures);
}

void report_take_finding(struct report *report, struct finding *finding)
{
    size_t same = fold(report, kind_of_finding(finding->rule, finding->at.function),
                       finding->identity, report->findings.count);
    if (same) {
        add_repeats(&report->findings.items[same - 1], finding->at.count, finding->label,
                    finding->baseline);
        finding_free(finding);
    } else {
        ARRAY_PUSH(report->findings, *finding);
    }
    *finding = (struct finding){0};
}

void report_withdraw(struct report *report, const struct rule *rule)
{
    size_t kept = 0;
    for (size_t i = 0; i < report->findings.count; i++) {
        if (report->findings.items[i].rule == rule)
            finding_free(&report->findings.items[i]);
        else
            report->findings.items[kept++] = report->findings.items[i];
    }
    report->findings.count = kept;
}

void report_free(struct report *report)
{
    for (size_t i = 0; i < report->findings.count; i++)
        finding_free(&report->findings.items[i]);
    for (size_t i = 0; i < report->gaps.count; i++) {
        free(report->gaps.items[i].at.function);
        free(report->gaps.items[i].reason);
    }
    free(report->findings.items);
    free(report->gaps.items);
    free(report->trace);
    free(report->driver);
    free(report->renderer);
    free(report->failure);
    free(report->baseline_driver);
    id_map_clear(&report->folded, NULL);
    *report = (struct report){0};
}

const char *finding_kind_name(enum finding_kind kind)
{
    static const char *const names[] = {[FINDING_ERROR] = "error",
                                        [FINDING_HAZARD] = "hazard",
                                        [FINDING_PORTABILITY] = "portability",
                                        [FINDING_DIVERGENCE] = "divergence"};
    return names[kind];
}

bool finding_fails(const struct finding *finding, bool portability_fails)
{
    return finding->baseline != BASELINE_UNJUDGED &&
           (portability_fails || finding->rule->kind != FINDING_PORTABILITY);
}

// What goes unjudged on the baseline too is no news, unless nothing else is left.
static bool has_unjudged(const struct report *report)
{
    const uint64_t *texels = report->coverage.texels;
    bool judged_some = texels[JUDGED_EXACT] || texels[JUDGED_BOUNDED] || texels[JUDGED_LOOSE];
    for (size_t i = 0; i < report->gaps.count; i++)
        if (!report->gaps.items[i].shared || !judged_some)
            return true;
    for (size_t i = 0; i < report->findings.count; i++)
        if (report->findings.items[i].baseline == BASELINE_UNJUDGED)
            return true;
    return false;
}

enum report_status report_status(const struct report *report, bool portability_fails)
{
    if (report->failure)
        return REPORT_FAILURE;
    for (size_t i = 0; i < report->findings.count; i++)
        if (finding_fails(&report->findings.items[i], portability_fails))
            return REPORT_FINDINGS;
    return has_unjudged(report) ? REPORT_UNJUDGED : REPORT_CLEAN;
}

enum report_status report_set_status(const struct report_set *set)
{
    static const int gravity[] = {
        [REPORT_CLEAN] = 0, [REPORT_UNJUDGED] = 1, [REPORT_FINDINGS] = 2, [REPORT_FAILURE] = 3};
    enum report_status gravest = REPORT_CLEAN;
    for (size_t i = 0; i < set->count; i++) {
        enum report_status status = report_status(&set->reports[i], set->portability_fails);
        if (gravity[status] > gravity[gravest])
            gravest = status;
    }
    return gravest;
}
