// Reports as JSON. result.c reads them back.
#include "formats/api/api.h"
#include "validator/report/output.h"
#include "validator/report/shard.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *const texel_keys[TEXEL_CLASS_COUNT] = {"exact", "bounded", "loose", "undefined",
                                                   "unknown"};
const char *const baseline_words[BASELINE_SAME] = {[BASELINE_RIGHT] = "right",
                                                   [BASELINE_OTHERWISE_WRONG] = "otherwise-wrong",
                                                   [BASELINE_UNJUDGED] = "unjudged"};
const char *const scope_words[GAP_INHERITED + 1] = {
    [GAP_LASTING] = "lasting", [GAP_INHERITED] = "inherited"};

static cJSON *create_text(const char *string)
{
    // JSON can hold control characters, so only what is above ASCII needs looking at.
    struct text text = {0};
    while (*string) {
        size_t high = 0;
        while (string[high] & 0x80)
            high++;
        if (high)
            text_append_printable(&text, string, high);
        else
            text_append(&text, string, 1);
        string += high ? high : 1;
    }
    cJSON *json = cJSON_CreateString(text_string(&text));
    text_free(&text);
    return json;
}

void json_add_text(cJSON *object, const char *key, const char *string)
{
    if (string)
        cJSON_AddItemToObject(object, key, create_text(string));
}

void json_add_hash(cJSON *object, const char *key, uint64_t hash)
{
    char digits[2 * sizeof hash + 1];
    snprintf(digits, sizeof digits, "%016" PRIx64, hash);
    cJSON_AddStringToObject(object, key, digits);
}

void json_write(cJSON *json, FILE *stream)
{
    char *printed = cJSON_PrintUnformatted(json);
    fprintf(stream, "%s\n", printed ? printed : "null");
    free(printed);
    cJSON_Delete(json);
}

cJSON *errors_to_json(unsigned errors)
{
    cJSON *names = cJSON_CreateArray();
    for (GLenum error = GL_INVALID_ENUM; error_mask_of(error); error++)
        if (errors & error_mask_of(error))
            cJSON_AddItemToArray(names, cJSON_CreateString(api_enum_name(error)));
    return names;
}

static cJSON *add_occurrence(cJSON *array, const struct report *report, const struct occurrence *at)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddItemToArray(array, json);
    json_add_text(json, "trace", report->trace);
    json_add_text(json, "driver", report->driver);
    cJSON_AddNumberToObject(json, "call", (double)at->call);
    cJSON_AddNumberToObject(json, "frame", (double)at->frame);
    json_add_text(json, "function", at->function);
    cJSON_AddNumberToObject(json, "count", (double)at->count);
    return json;
}

static void add_finding(cJSON *array, const struct report *report, const struct finding *finding,
                        bool pictures)
{
    cJSON *json = add_occurrence(array, report, &finding->at);
    json_add_text(json, "kind", finding_kind_name(finding->rule->kind));
    json_add_text(json, "rule", finding->rule->id);
    json_add_text(json, "message", finding->message);
    json_add_text(json, "advice", finding->rule->advice);
    if (finding->rule->kind == FINDING_ERROR) {
        cJSON_AddItemToObject(json, "errors", errors_to_json(finding->errors));
        cJSON_AddBoolToObject(json, "error_optional", (finding->errors & OR_NO_ERROR) != 0);
    }
    json_add_text(json, "call_text", finding->call_text);
    json_add_text(json, "label", finding->label);
    json_add_text(json, "state", finding->state);
    json_add_text(json, "debug_groups", finding->debug_groups);
    json_add_text(json, "stack", finding->stack);
    if (report->driver)
        json_add_hash(json, "identity", finding->identity);
    json_add_text(json, "baseline", baseline_words[finding->baseline]);
    json_add_text(json, "remark", baseline_remarks[finding->baseline]);
    if (finding->details)
        cJSON_AddItemReferenceToObject(json, "texel", finding->details);
    if (pictures && finding->pictures)
        cJSON_AddItemReferenceToObject(json, "pictures", finding->pictures);
}

static void add_gap(cJSON *array, const struct report *report, const struct gap *gap)
{
    cJSON *json = add_occurrence(array, report, &gap->at);
    json_add_text(json, "reason", gap->reason);
    json_add_text(json, "scope", scope_words[gap->scope]);
    if (gap->shared)
        cJSON_AddTrueToObject(json, "shared");
}

static void add_part(cJSON *run, const struct trace_part *part)
{
    cJSON *json = cJSON_AddObjectToObject(run, "part");
    cJSON_AddNumberToObject(json, "first_call", (double)part->first_call);
    cJSON_AddNumberToObject(json, "end_call", (double)part->end_call);
    cJSON_AddNumberToObject(json, "first_frame", (double)part->first_frame);
    cJSON_AddNumberToObject(json, "last_frame", (double)part->last_frame);
}

static void add_names(cJSON *json, const char *key, const name_list *names)
{
    cJSON *array = cJSON_AddArrayToObject(json, key);
    for (size_t i = 0; i < names->count; i++)
        cJSON_AddItemToArray(array, create_text(names->items[i]));
}

static void add_shard(cJSON *result, const struct shard *shard)
{
    cJSON *json = cJSON_AddObjectToObject(result, "shard");
    cJSON_AddNumberToObject(json, "index", (double)shard->index);
    cJSON_AddNumberToObject(json, "count", (double)shard->count);
    json_add_text(json, "by", shard->by_frames ? "frames" : "traces");
    add_names(json, "traces", &shard->traces);
    add_names(json, "drivers", &shard->drivers);
    json_add_hash(json, "contents", shard->contents);
    json_add_text(json, "options", shard->options);
    json_add_text(json, "version", shard->version);
}

static void add_totals(cJSON *json, const struct report *report)
{
    cJSON_AddNumberToObject(json, "calls", (double)report->calls);
    cJSON_AddNumberToObject(json, "frames", (double)report->frames);
    cJSON_AddNumberToObject(json, "suppressed", (double)report->suppressed);
    if (report->baseline_driver)
        cJSON_AddNumberToObject(json, "shared", (double)report->shared);
    cJSON *suspects = cJSON_AddObjectToObject(json, "suspects");
    cJSON_AddNumberToObject(suspects, "followed", (double)report->suspects_followed);
    cJSON_AddNumberToObject(suspects, "repeats_left_out", (double)report->suspects_repeated);
    cJSON_AddNumberToObject(suspects, "draws_run_in_part", (double)report->draws_sampled);
    cJSON *texels = cJSON_AddObjectToObject(json, "texels");
    for (size_t i = 0; i < COUNT_OF(texel_keys); i++)
        cJSON_AddNumberToObject(texels, texel_keys[i], (double)report->coverage.texels[i]);
}

cJSON *reports_to_json(const struct report_set *set, bool pictures)
{
    cJSON *json = cJSON_CreateObject();
    cJSON *findings = cJSON_AddArrayToObject(json, "findings");
    cJSON *gaps = cJSON_AddArrayToObject(json, "unsupported");
    cJSON *runs = cJSON_AddArrayToObject(json, "runs");
    struct report total = {0};
    for (const struct report *report = set->reports; report < set->reports + set->count; report++) {
        for (size_t i = 0; i < report->findings.count; i++)
            add_finding(findings, report, &report->findings.items[i], pictures);
        for (size_t i = 0; i < report->gaps.count; i++)
            add_gap(gaps, report, &report->gaps.items[i]);
        cJSON *run = cJSON_CreateObject();
        cJSON_AddItemToArray(runs, run);
        json_add_text(run, "trace", report->trace);
        json_add_text(run, "driver", report->driver);
        json_add_text(run, "renderer", report->renderer);
        json_add_text(run, "baseline", report->baseline_driver);
        json_add_text(run, "failure", report->failure);
        if (report->part.given)
            add_part(run, &report->part);
        cJSON_AddNumberToObject(run, "status", report_status(report, set->portability_fails));
        add_totals(run, report);

        total.calls += report->calls;
        total.frames += report->frames;
        total.suppressed += report->suppressed;
        total.shared += report->shared;
        if (report->baseline_driver)
            total.baseline_driver = report->baseline_driver;
        total.draws_sampled += report->draws_sampled;
        total.suspects_followed += report->suspects_followed;
        total.suspects_repeated += report->suspects_repeated;
        for (size_t i = 0; i < COUNT_OF(texel_keys); i++)
            total.coverage.texels[i] += report->coverage.texels[i];
    }
    add_totals(json, &total);
    if (set->shard)
        add_shard(json, set->shard);
    return json;
}

void reports_write_json(const struct report_set *set, FILE *stream)
{
    // The page that `merge` makes of a shard's result needs the pictures.
    json_write(reports_to_json(set, set->shard != NULL), stream);
}
