#include "validator/report/catalogue.h"

#include "validator/report/output.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

typedef ARRAY(const struct rule *) rule_list;

static const char *const dialect_names[DIALECT_COUNT] = {"gl", "gles2", "gles3", "webgl1",
                                                         "webgl2"};

static size_t family_length(const struct rule *rule)
{
    return strcspn(rule->id, "/");
}

static bool has_word(const char *words, size_t length, const char *word)
{
    for (const char *at = words; at < words + length; at += strcspn(at, " /") + 1)
        if (strcspn(at, " /") == strlen(word) && strncmp(at, word, strlen(word)) == 0)
            return true;
    return false;
}

static bool matches(const struct rule *rule, const char *pattern)
{
    return !pattern || fnmatch(pattern, rule->id, 0) == 0 ||
           has_word(rule->id, family_length(rule), pattern) ||
           has_word(rule->page, strlen(rule->page), pattern);
}

// Such as "gl, gles3: GL_INVALID_OPERATION; gles2: GL_INVALID_ENUM".
static void describe_apis(struct text *text, const struct rule *rule)
{
    for (unsigned left = rule->dialects & IN_ALL; left;) {
        unsigned errors = rule_errors(rule, (enum dialect)__builtin_ctz(left));
        unsigned alike = 0;
        for (int dialect = 0; dialect < DIALECT_COUNT; dialect++)
            alike |= rule_errors(rule, (enum dialect)dialect) == errors ? left & 1U << dialect : 0;
        text_print(text, "%s%s", left == (rule->dialects & IN_ALL) ? "" : "; ",
                   alike == IN_ALL ? "all" : "");
        for (int dialect = 0; alike != IN_ALL && dialect < DIALECT_COUNT; dialect++)
            if (alike >> dialect & 1)
                text_print(text, "%s%s", dialect_names[dialect], alike >> dialect > 1 ? ", " : "");
        text_print(text, "%s", errors ? ": " : "");
        errors_to_text(text, errors);
        left &= ~alike;
    }
    if (!(rule->dialects & IN_ES1))
        return;
    text_print(text, "%sgles1: ", rule->dialects & IN_ALL ? "; " : "");
    errors_to_text(text, rule_errors(rule, DIALECT_ES2));
}

static void write_text(FILE *stream, const struct rule *rule, bool in_full)
{
    if (!in_full) {
        fprintf(stream, "%-11s %-48s %s\n", finding_kind_name(rule->kind), rule->id,
                rule->condition);
        return;
    }
    struct text apis = {0};
    describe_apis(&apis, rule);
    fprintf(stream, "%s %s\n  when    %s\n  APIs    %s\n  advice  %s\n  pages   %s\n",
            finding_kind_name(rule->kind), rule->id, rule->condition, text_string(&apis),
            rule->advice, rule->page);
    if (rule->note)
        fprintf(stream, "  note    %s\n", rule->note);
    text_free(&apis);
}

static cJSON *rule_to_json(const struct rule *rule)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "id", rule->id);
    json_add_text(json, "kind", finding_kind_name(rule->kind));
    json_add_text(json, "condition", rule->condition);
    json_add_text(json, "advice", rule->advice);
    json_add_text(json, "pages", rule->page);
    json_add_text(json, "note", rule->note);
    cJSON *apis = cJSON_AddObjectToObject(json, "apis");
    unsigned all_errors = 0;
    for (int dialect = 0; dialect < DIALECT_COUNT; dialect++) {
        if (!(rule->dialects >> dialect & 1))
            continue;
        all_errors |= rule_errors(rule, (enum dialect)dialect);
        cJSON_AddItemToObject(apis, dialect_names[dialect],
                              errors_to_json(rule_errors(rule, (enum dialect)dialect)));
    }
    if (rule->dialects & IN_ES1) {
        all_errors |= rule_errors(rule, DIALECT_ES2);
        cJSON_AddItemToObject(apis, "gles1", errors_to_json(rule_errors(rule, DIALECT_ES2)));
    }
    cJSON_AddItemToObject(json, "errors", errors_to_json(all_errors));
    cJSON_AddBoolToObject(json, "error_optional", (all_errors & OR_NO_ERROR) != 0);
    return json;
}

static void write_cell(FILE *stream, const char *lead, const char *words)
{
    fputs(lead, stream);
    for (; *words; words++)
        fprintf(stream, "%s%c", strchr("|*<", *words) ? "\\" : "", *words);
}

static void write_row(FILE *stream, const struct rule *rule, const struct rule *previous)
{
    size_t length = family_length(rule);
    if (!previous || strncmp(previous->id, rule->id, length + 1) != 0)
        fprintf(stream,
                "\n## %.*s\n\n| rule | when | APIs and errors | what to do | pages "
                "|\n|---|---|---|---|---|\n",
                (int)length, rule->id);
    struct text apis = {0};
    if (rule->kind != FINDING_ERROR)
        text_print(&apis, "%s in ", finding_kind_name(rule->kind));
    describe_apis(&apis, rule);
    fprintf(stream, "| `%s`", rule->id);
    write_cell(stream, " | ", rule->condition);
    if (rule->note)
        write_cell(stream, ". Note: ", rule->note);
    write_cell(stream, " | ", text_string(&apis));
    write_cell(stream, " | ", rule->advice);
    write_cell(stream, " | ", rule->page);
    fputs(" |\n", stream);
    text_free(&apis);
}

static void write_rules(FILE *stream, const rule_list *rules, enum catalogue_form form,
                        bool in_full)
{
    if (form == CATALOGUE_JSON) {
        cJSON *json = cJSON_CreateObject();
        cJSON *array = cJSON_AddArrayToObject(json, "rules");
        for (size_t i = 0; i < rules->count; i++)
            cJSON_AddItemToArray(array, rule_to_json(rules->items[i]));
        json_write(json, stream);
        return;
    }
    if (form == CATALOGUE_MARKDOWN)
        fputs("# Rules\n\nGenerated by `glwitness rules --markdown`. `glwitness rules RULE` prints "
              "one rule.\n",
              stream);
    for (size_t i = 0; i < rules->count; i++) {
        if (form == CATALOGUE_MARKDOWN) {
            write_row(stream, rules->items[i], i ? rules->items[i - 1] : NULL);
        } else {
            fputs(i && in_full ? "\n" : "", stream);
            write_text(stream, rules->items[i], in_full);
        }
    }
}

bool catalogue_write(FILE *stream, const char *pattern, enum catalogue_form form)
{
    size_t count;
    const struct rule *const *all = rule_catalogue(&count);
    rule_list chosen = {0};
    for (size_t i = 0; i < count; i++)
        if (matches(all[i], pattern))
            ARRAY_PUSH(chosen, all[i]);
    if (chosen.count)
        write_rules(stream, &chosen, form, pattern);
    free(chosen.items);
    return chosen.count;
}
