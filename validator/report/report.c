#include "validator/report/report.h"

#include "formats/base/text.h"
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
static void add_repeat(struct finding *finding, const struct finding_key *key)
{
    finding->at.count++;
    if (finding->label && (!key->label || strcmp(finding->label, key->label) != 0)) {
        free(finding->label);
        finding->label = NULL;
    }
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
    uint64_t kind = hash_string(key->function, hash_string(key->rule->id, 0));
    size_t same = fold(report, kind, identity_of(report, key, kind), report->findings.count);
    if (same) {
        add_repeat(&report->findings.items[same - 1], key);
        return NULL;
    }
    ARRAY_PUSH(report->findings,
               (struct finding){.at = {call, frame, 1, printable(key->function)},
                                .rule = key->rule,
                                .message = printable(key->message),
                                .label = key->label ? alloc_string(key->label) : NULL});
    return &report->findings.items[report->findings.count - 1];
}

static void add_gap(struct report *report, uint64_t kind, const char *function, const char *reason,
                    uint64_t call, uint64_t frame)
{
    if (span_starts_after(&report->span, call, frame))
        return;
    size_t same = fold(report, kind, hash_string(reason, kind + 1), report->gaps.count);
    if (same)
        report->gaps.items[same - 1].at.count++;
    else
        ARRAY_PUSH(report->gaps,
                   (struct gap){{call, frame, 1, printable(function)}, printable(reason)});
}

void report_gap(struct report *report, const char *function, const char *reason, uint64_t call,
                uint64_t frame)
{
    add_gap(report, hash_string(function, 1), function, reason, call, frame);
}

void report_lasting_gap(struct report *report, const char *function, const char *reason,
                        uint64_t call, uint64_t frame)
{
    add_gap(report, hash_string(reason, 2), function, reason, call, frame);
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
    return portability_fails || finding->rule->kind != FINDING_PORTABILITY;
}

enum report_status report_status(const struct report *report, bool portability_fails)
{
    if (report->failure)
        return REPORT_FAILURE;
    for (size_t i = 0; i < report->findings.count; i++)
        if (finding_fails(&report->findings.items[i], portability_fails))
            return REPORT_FINDINGS;
    return report->gaps.count ? REPORT_UNJUDGED : REPORT_CLEAN;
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
