#include "validator/report/result.h"

#include "validator/report/output.h"
#include "validator/report/text_file.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    LARGEST_FILE_MIB = 1024,
    // `merge` makes a run for each pair of trace and driver that a shard's lists name.
    MOST_RUNS = 1 << 22,
    HASH_DIGITS = 16,
};

enum presence {
    OPTIONAL,
    REQUIRED
};

// Reading goes on with empty values after a fault, and the first is kept.
PRINTF_LIKE(2) static void complain(struct text *fault, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!fault->length)
        text_vprint(fault, format, arguments);
    va_end(arguments);
}

static const cJSON *member(const cJSON *json, const char *key, enum presence presence,
                           cJSON_bool (*has_type)(const cJSON *), struct text *fault)
{
    const cJSON *value = cJSON_IsObject(json) ? cJSON_GetObjectItemCaseSensitive(json, key) : NULL;
    if (has_type(value))
        return value;
    if (value || presence == REQUIRED)
        complain(fault, "\"%s\" %s", key, value ? "has a value of the wrong kind" : "is missing");
    return NULL;
}

// It is NULL only if it is optional.
static const char *string_at(const cJSON *json, const char *key, enum presence presence,
                             struct text *fault)
{
    const cJSON *value = member(json, key, presence, cJSON_IsString, fault);
    return value ? value->valuestring : presence == REQUIRED ? "" : NULL;
}

static char *copy_at(const cJSON *json, const char *key, enum presence presence, struct text *fault)
{
    const char *string = string_at(json, key, presence, fault);
    return string ? alloc_string(string) : NULL;
}

static cJSON_bool is_count(const cJSON *json)
{
    double number = cJSON_GetNumberValue(json);
    return number >= 0 && number <= 0x1p53 && number == (double)(uint64_t)number;
}

static uint64_t count_at(const cJSON *json, const char *key, enum presence presence,
                         struct text *fault)
{
    const cJSON *value = member(json, key, presence, is_count, fault);
    return value ? (uint64_t)value->valuedouble : 0;
}

static cJSON_bool is_hash(const cJSON *json)
{
    const char *digits = cJSON_GetStringValue(json);
    return digits && strspn(digits, "0123456789abcdef") == HASH_DIGITS && !digits[HASH_DIGITS];
}

static uint64_t hash_at(const cJSON *json, const char *key, enum presence presence,
                        struct text *fault)
{
    const cJSON *value = member(json, key, presence, is_hash, fault);
    return value ? strtoull(value->valuestring, NULL, 16) : 0;
}

// The index of the member's word, or 0 if there is no such member.
static size_t word_at(const cJSON *json, const char *key, const char *const *words, size_t count,
                      struct text *fault)
{
    const char *word = string_at(json, key, OPTIONAL, fault);
    for (size_t i = 0; word && i < count; i++)
        if (words[i] && strcmp(words[i], word) == 0)
            return i;
    if (word)
        complain(fault, "\"%s\" cannot be \"%s\"", key, word);
    return 0;
}

static struct occurrence read_occurrence(const cJSON *json, struct text *fault)
{
    return (struct occurrence){
        count_at(json, "call", REQUIRED, fault), count_at(json, "frame", REQUIRED, fault),
        count_at(json, "count", REQUIRED, fault), copy_at(json, "function", REQUIRED, fault)};
}

// The page's script takes these for granted.
static void check_pictures(const struct finding *finding, struct text *fault)
{
    const cJSON *places[] = {finding->pictures, finding->details};
    string_at(finding->pictures, "reference", REQUIRED, fault);
    string_at(finding->pictures, "driver", REQUIRED, fault);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        member(places[i], "x", REQUIRED, cJSON_IsNumber, fault);
        member(places[i], "y", REQUIRED, cJSON_IsNumber, fault);
    }
}

static void read_finding(struct report *report, const cJSON *json, struct text *fault)
{
    const char *id = string_at(json, "rule", REQUIRED, fault);
    const struct rule *rule = rule_find(id);
    if (!rule || rule->kind != FINDING_DIVERGENCE) {
        complain(fault, "this version of glwitness has no divergence called \"%s\"", id);
        return;
    }
    struct finding finding = {
        .at = read_occurrence(json, fault),
        .rule = rule,
        .message = copy_at(json, "message", REQUIRED, fault),
        .call_text = copy_at(json, "call_text", OPTIONAL, fault),
        .label = copy_at(json, "label", OPTIONAL, fault),
        .state = copy_at(json, "state", OPTIONAL, fault),
        .debug_groups = copy_at(json, "debug_groups", OPTIONAL, fault),
        .stack = copy_at(json, "stack", OPTIONAL, fault),
        .details = cJSON_Duplicate(member(json, "texel", OPTIONAL, cJSON_IsObject, fault), true),
        .pictures =
            cJSON_Duplicate(member(json, "pictures", OPTIONAL, cJSON_IsObject, fault), true),
        // Only the findings of a trace's parts are folded again, and the first release has none.
        .identity = hash_at(json, "identity", report->part.given ? REQUIRED : OPTIONAL, fault),
        .baseline = word_at(json, "baseline", baseline_words, COUNT_OF(baseline_words), fault)};
    if (finding.pictures)
        check_pictures(&finding, fault);
    ARRAY_PUSH(report->findings, finding);
}

static void read_gap(struct report *report, const cJSON *json, struct text *fault)
{
    ARRAY_PUSH(report->gaps,
               (struct gap){read_occurrence(json, fault), copy_at(json, "reason", REQUIRED, fault),
                            word_at(json, "scope", scope_words, COUNT_OF(scope_words), fault),
                            cJSON_IsTrue(member(json, "shared", OPTIONAL, cJSON_IsBool, fault))});
}

// All that a run finds out, but for its findings and gaps.
static void read_outcome(struct report *report, const cJSON *run, struct text *fault)
{
    report->renderer = copy_at(run, "renderer", OPTIONAL, fault);
    report->failure = copy_at(run, "failure", OPTIONAL, fault);
    report->calls = count_at(run, "calls", REQUIRED, fault);
    report->frames = count_at(run, "frames", REQUIRED, fault);
    report->suppressed = count_at(run, "suppressed", REQUIRED, fault);
    report->shared = count_at(run, "shared", OPTIONAL, fault);
    const cJSON *texels = member(run, "texels", REQUIRED, cJSON_IsObject, fault);
    for (size_t i = 0; i < TEXEL_CLASS_COUNT; i++)
        report->coverage.texels[i] = count_at(texels, texel_keys[i], REQUIRED, fault);
    const cJSON *part = member(run, "part", OPTIONAL, cJSON_IsObject, fault);
    if (part)
        report->part = (struct trace_part){true, count_at(part, "first_call", REQUIRED, fault),
                                           count_at(part, "end_call", REQUIRED, fault),
                                           count_at(part, "first_frame", REQUIRED, fault),
                                           count_at(part, "last_frame", REQUIRED, fault)};
}

void report_from_json(struct report *report, const cJSON *json)
{
    struct text fault = {0};
    const cJSON *item;
    read_outcome(report, cJSON_GetArrayItem(cJSON_GetObjectItem(json, "runs"), 0), &fault);
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(json, "findings"))
        read_finding(report, item, &fault);
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(json, "unsupported"))
        read_gap(report, item, &fault);
    if (fault.length && !report->failure)
        report->failure = text_take(&fault);
    text_free(&fault);
}

uint64_t run_key(const char *trace, const char *driver)
{
    return XXH3_64bits_withSeed(trace, strlen(trace), XXH3_64bits(driver, strlen(driver)));
}

static void read_items(const cJSON *items, const struct id_map *runs,
                       void (*read)(struct report *, const cJSON *, struct text *),
                       struct text *fault)
{
    const cJSON *item;
    cJSON_ArrayForEach(item, items) {
        const char *trace = string_at(item, "trace", REQUIRED, fault);
        const char *driver = string_at(item, "driver", REQUIRED, fault);
        struct report *report = id_map_get(runs, run_key(trace, driver));
        if (report)
            read(report, item, fault);
        else
            complain(fault, "\"runs\" lacks %s on %s", trace, driver);
    }
}

static void read_reports(report_list *reports, const cJSON *json, struct text *fault)
{
    const cJSON *runs = member(json, "runs", REQUIRED, cJSON_IsArray, fault), *run;
    cJSON_ArrayForEach(run, runs) {
        if (cJSON_HasObjectItem(run, "trace") && !cJSON_HasObjectItem(run, "driver"))
            complain(fault, "it names no driver, so it may be one of `validate`");
        struct report report = {copy_at(run, "trace", REQUIRED, fault),
                                copy_at(run, "driver", REQUIRED, fault),
                                .baseline_driver = copy_at(run, "baseline", OPTIONAL, fault)};
        read_outcome(&report, run, fault);
        ARRAY_PUSH(*reports, report);
    }
    struct id_map by_name = {0};
    for (size_t i = 0; i < reports->count; i++) {
        struct report *report = &reports->items[i];
        if (id_map_get(&by_name, run_key(report->trace, report->driver)))
            complain(fault, "it has %s on %s twice", report->trace, report->driver);
        id_map_put(&by_name, run_key(report->trace, report->driver), report);
    }
    read_items(member(json, "findings", REQUIRED, cJSON_IsArray, fault), &by_name, read_finding,
               fault);
    read_items(member(json, "unsupported", REQUIRED, cJSON_IsArray, fault), &by_name, read_gap,
               fault);
    id_map_clear(&by_name, NULL);

    const struct report *report = reports->items;
    cJSON_ArrayForEach(run, runs) {
        if (count_at(run, "status", REQUIRED, fault) != report_status(report, false))
            complain(fault, "the status of %s on %s does not fit its findings", report->trace,
                     report->driver);
        report++;
    }
}

static void read_names(name_list *names, const cJSON *json, const char *key, struct text *fault)
{
    const cJSON *array = member(json, key, REQUIRED, cJSON_IsArray, fault), *name;
    cJSON_ArrayForEach(name, array) {
        if (cJSON_IsString(name))
            ARRAY_PUSH(*names, alloc_string(name->valuestring));
        else
            complain(fault, "\"%s\" must hold only strings", key);
    }
    if (!names->count)
        complain(fault, "\"%s\" is empty", key);
}

static void read_shard(struct shard *shard, const cJSON *json, struct text *fault)
{
    shard->index = count_at(json, "index", REQUIRED, fault);
    shard->count = count_at(json, "count", REQUIRED, fault);
    shard->by_frames = word_at(json, "by", (const char *[]){"traces", "frames"}, 2, fault);
    read_names(&shard->traces, json, "traces", fault);
    read_names(&shard->drivers, json, "drivers", fault);
    shard->contents = hash_at(json, "contents", REQUIRED, fault);
    shard->options = copy_at(json, "options", REQUIRED, fault);
    shard->version = copy_at(json, "version", REQUIRED, fault);
    if (!shard->index || shard->index > shard->count)
        complain(fault, "the shard's index is not from 1 to its count");
    if ((uint64_t)shard->traces.count * shard->drivers.count > MOST_RUNS)
        complain(fault, "it names over %d runs", MOST_RUNS);
}

static bool has_runs_of_its_shard(const struct result *result)
{
    const struct shard *shard = &result->shard;
    size_t next = 0;
    for (size_t i = 0; i < shard->traces.count; i++) {
        for (size_t j = 0; shard_has_trace(shard, i) && j < shard->drivers.count; j++, next++)
            if (next == result->reports.count ||
                strcmp(result->reports.items[next].trace, shard->traces.items[i]) != 0 ||
                strcmp(result->reports.items[next].driver, shard->drivers.items[j]) != 0)
                return false;
    }
    return next == result->reports.count;
}

static void read_result(struct result *result, const cJSON *json, struct text *fault)
{
    read_reports(&result->reports, json, fault);
    const cJSON *shard = member(json, "shard", OPTIONAL, cJSON_IsObject, fault);
    if (shard)
        read_shard(&result->shard, shard, fault);
    if (shard && !fault->length && !has_runs_of_its_shard(result))
        complain(fault, "its runs are not those of its shard");
    if (!shard && !result->reports.count)
        complain(fault, "it has no runs");
    for (size_t i = 0; i < result->reports.count; i++)
        if (result->reports.items[i].part.given && !result->shard.by_frames)
            complain(fault, "it has a part of a trace, but is no shard by frames");
}

bool result_read(struct result *result, const char *path, struct text *error)
{
    *result = (struct result){path};
    struct text contents = {0}, fault = {0};
    cJSON *json = text_file_read_json(path, LARGEST_FILE_MIB, &contents, error);
    text_free(&contents);
    if (!json) {
        text_print(error, "; a result is all that `diff --json` prints");
        return false;
    }
    read_result(result, json, &fault);
    cJSON_Delete(json);
    if (!fault.length)
        return true;
    text_print(error, "%s is not a sound result of `diff --json`: %s", path, fault.chars);
    text_free(&fault);
    result_free(result);
    return false;
}

void result_free(struct result *result)
{
    for (size_t i = 0; i < result->reports.count; i++)
        report_free(&result->reports.items[i]);
    free(result->reports.items);
    shard_free(&result->shard);
    *result = (struct result){0};
}
