#include "validator/report/suppress.h"

#include "formats/api/api.h"
#include "validator/report/output.h"
#include "validator/report/text_file.h"
#include "validator/rules/spelling.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    LARGEST_FILE_MIB = 64
};

struct suppressions {
    cJSON *entries;
};

struct source {
    const char *path;
    const char *contents;
    const cJSON *root;
    struct text *error;
};

// Counts the strings, keys included, that come before an item's own in the document.
static bool count_strings_before(const cJSON *json, const cJSON *item, size_t *count)
{
    for (; json; json = json->next) {
        if (json == item)
            return true;
        *count += (json->string != NULL) + (size_t)cJSON_IsString(json);
        if (count_strings_before(json->child, item, count))
            return true;
    }
    return false;
}

// cJSON keeps no positions, but the document has its strings in the order of the tree.
static const char *place_of(const struct source *source, const cJSON *item)
{
    size_t count = 0;
    count_strings_before(source->root, item, &count);
    const char *at = source->contents;
    for (; count > 0 && (at = strchr(at, '"')); count--, at++)
        for (at++; *at != '"'; at++)
            at += *at == '\\';
    const char *next = at ? strchr(at, '"') : NULL;
    return next && (item->string || cJSON_IsString(item)) ? next : at ? at : source->contents;
}

PRINTF_LIKE(3)
static bool reject(const struct source *source, const cJSON *item, const char *format, ...)
{
    text_file_locate(source->error, source->path, source->contents, place_of(source, item));
    va_list arguments;
    va_start(arguments, format);
    text_vprint(source->error, format, arguments);
    va_end(arguments);
    return false;
}

static bool names_a_rule(const char *pattern)
{
    size_t count;
    const struct rule *const *rules = rule_catalogue(&count);
    for (size_t i = 0; i < count; i++)
        if (fnmatch(pattern, rules[i]->id, 0) == 0)
            return true;
    return false;
}

static bool names_a_function(const char *pattern)
{
    // Window-system functions are not in the API's table.
    if (strncmp(pattern, "egl", 3) == 0 || strncmp(pattern, "glX", 3) == 0)
        return true;
    for (int i = 0; i < API_FUNCTION_COUNT; i++)
        if (fnmatch(pattern, api_functions[i].name, 0) == 0)
            return true;
    return false;
}

static bool check_member(const struct source *source, const cJSON *entry, const cJSON *member)
{
    static const char *const keys[] = {"rule", "function", "label", "driver", "trace", "comment"};
    const char *key = member->string;
    const char *value = cJSON_GetStringValue(member);
    size_t known = 0;
    while (known < COUNT_OF(keys) && strcmp(keys[known], key) != 0)
        known++;
    if (known == COUNT_OF(keys))
        return reject(source, member,
                      "unknown key \"%s\"; use rule, function, label, driver, trace or comment",
                      key);
    if (!value)
        return reject(source, member, "\"%s\" must be a string", key);
    if (cJSON_GetObjectItemCaseSensitive(entry, key) != member)
        return reject(source, member, "\"%s\" is given twice in one entry", key);
    if (strcmp(key, "rule") == 0 && !names_a_rule(value))
        return reject(source, member, "no rule is called \"%s\"; did you mean \"%s\"?", value,
                      rule_nearest(value)->id);
    if (strcmp(key, "function") == 0 && !names_a_function(value))
        return reject(source, member, "no GL function is called \"%s\"", value);
    return true;
}

static bool check_entry(const struct source *source, const cJSON *entry)
{
    if (!cJSON_IsObject(entry))
        return reject(source, entry, "an entry must be an object, such as {\"rule\": \"...\"}");
    const cJSON *member;
    cJSON_ArrayForEach(member, entry)
        if (!check_member(source, entry, member))
            return false;
    if (cJSON_GetArraySize(entry) == cJSON_HasObjectItem(entry, "comment"))
        return reject(source, entry,
                      "this entry would hide every finding; give it a rule, a "
                      "function or a label");
    return true;
}

static bool add_entries(struct suppressions *suppressions, const struct source *source)
{
    const cJSON *entries = source->root;
    if (cJSON_IsObject(entries))
        entries = cJSON_GetObjectItemCaseSensitive(entries, "suppressions");
    if (!cJSON_IsArray(entries))
        return reject(source, source->root, "expected {\"suppressions\": [...]}");
    const cJSON *entry;
    cJSON_ArrayForEach(entry, entries) {
        if (!check_entry(source, entry))
            return false;
        cJSON_AddItemToArray(suppressions->entries, cJSON_Duplicate(entry, true));
    }
    return true;
}

bool suppressions_load(struct suppressions **suppressions, const char *path, struct text *error)
{
    if (!*suppressions) {
        *suppressions = NEW(struct suppressions);
        (*suppressions)->entries = cJSON_CreateArray();
    }
    struct text contents = {0};
    cJSON *root = text_file_read_json(path, LARGEST_FILE_MIB, &contents, error);
    bool loaded =
        root && add_entries(*suppressions, &(struct source){path, contents.chars, root, error});
    cJSON_Delete(root);
    text_free(&contents);
    return loaded;
}

void suppressions_free(struct suppressions *suppressions)
{
    if (suppressions)
        cJSON_Delete(suppressions->entries);
    free(suppressions);
}

uint64_t suppressions_hash(const struct suppressions *suppressions)
{
    char *printed = suppressions ? cJSON_PrintUnformatted(suppressions->entries) : NULL;
    uint64_t hash = printed ? XXH3_64bits(printed, strlen(printed)) : 0;
    free(printed);
    return hash;
}

// An entry without the key matches anything.
static bool admits(const cJSON *entry, const char *key, const char *value, bool is_pattern)
{
    const char *wanted = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(entry, key));
    if (!wanted || !value)
        return !wanted;
    return strcmp(wanted, value) == 0 || (is_pattern && fnmatch(wanted, value, 0) == 0);
}

bool suppressions_match(const struct suppressions *suppressions, const struct report *report,
                        const struct finding_key *key)
{
    if (!suppressions)
        return false;
    const cJSON *entry;
    cJSON_ArrayForEach(entry, suppressions->entries) {
        if (admits(entry, "rule", key->rule->id, true) &&
            admits(entry, "function", key->function, true) &&
            admits(entry, "label", key->label, false) &&
            admits(entry, "driver", report->driver, true) &&
            (admits(entry, "trace", report->trace, true) ||
             admits(entry, "trace", basename(report->trace), true)))
            return true;
    }
    return false;
}

static void add_entry_for(cJSON *entries, const struct report *report,
                          const struct finding *finding)
{
    cJSON *entry = cJSON_CreateObject();
    json_add_text(entry, "rule", finding->rule->id);
    if (names_a_function(finding->at.function))
        json_add_text(entry, "function", finding->at.function);
    json_add_text(entry, "label", finding->label);
    // A label that is not UTF-8 cannot be written so that it matches.
    if (!admits(entry, "label", finding->label, false))
        cJSON_DeleteItemFromObject(entry, "label");
    json_add_text(entry, "driver", report->driver);
    const cJSON *other;
    cJSON_ArrayForEach(other, entries) {
        if (cJSON_Compare(entry, other, true)) {
            cJSON_Delete(entry);
            return;
        }
    }
    cJSON_AddItemToArray(entries, entry);
}

void suppressions_write(const struct report_set *set, const struct suppressions *earlier,
                        FILE *stream)
{
    cJSON *entries = earlier ? cJSON_Duplicate(earlier->entries, true) : cJSON_CreateArray();
    for (const struct report *report = set->reports; report < set->reports + set->count; report++)
        for (size_t i = 0; i < report->findings.count; i++)
            add_entry_for(entries, report, &report->findings.items[i]);

    // An entry a line reads well in a diff.
    fputs("{\"suppressions\": [", stream);
    const cJSON *entry;
    cJSON_ArrayForEach(entry, entries) {
        char *line = cJSON_PrintUnformatted(entry);
        fprintf(stream, "\n  %s%s", line ? line : "", entry->next ? "," : "");
        free(line);
    }
    fputs("\n]}\n", stream);
    cJSON_Delete(entries);
}
