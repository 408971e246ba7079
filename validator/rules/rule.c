#include "validator/rules/rule.h"

#include "formats/base/alloc.h"
#include "reference/state/context.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_RULES = 2048
};

static const struct rule *rules[MAX_RULES];
static size_t rule_count;
static bool sorted;

void rule_register(const struct rule *rule)
{
    if (rule_count == MAX_RULES)
        abort();
    rules[rule_count++] = rule;
}

static int compare_ids(const void *a, const void *b)
{
    return strcmp((*(const struct rule *const *)a)->id, (*(const struct rule *const *)b)->id);
}

const struct rule *const *rule_catalogue(size_t *count)
{
    if (!sorted)
        qsort(rules, rule_count, sizeof rules[0], compare_ids);
    sorted = true;
    *count = rule_count;
    return rules;
}

const struct rule *rule_find(const char *id)
{
    const struct rule *wanted = &(struct rule){.id = id};
    size_t count;
    const struct rule *const *catalogue = rule_catalogue(&count);
    const struct rule *const *found =
        bsearch(&wanted, catalogue, count, sizeof wanted, compare_ids);
    return found ? *found : NULL;
}

unsigned rule_errors(const struct rule *rule, enum dialect dialect)
{
    return rule->errors_in[dialect] ? rule->errors_in[dialect] : rule->errors;
}

enum dialect dialect_of(const struct context *context)
{
    const struct api_features *features = &context->features;
    if (features->webgl)
        return features->webgl == 1 ? DIALECT_WEBGL1 : DIALECT_WEBGL2;
    if (features->es)
        return features->version < 30 ? DIALECT_ES2 : DIALECT_ES3;
    return DIALECT_GL;
}

unsigned error_mask_of(GLenum error)
{
    bool is_code = error >= GL_INVALID_ENUM && error <= GL_INVALID_FRAMEBUFFER_OPERATION;
    return is_code ? 1U << (error - GL_INVALID_ENUM) : 0;
}
