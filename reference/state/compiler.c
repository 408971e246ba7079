#include "reference/state/compiler.h"

#include "reference/shader/memo.h"
#include "reference/shader/recall.h"
#include "reference/state/named_strings.h"
#include "reference/state/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local void (*thread_listener)(const struct context *, enum shader_rules);

static bool limit_of(const void *context, GLenum name, int axis, int *value)
{
    struct answer answer;
    if (!limits_query(context, name, &answer) || axis >= answer.count)
        return false;
    *value = (int)fmax(fmin(answer.floats[axis], INT32_MAX), -INT32_MAX);
    return true;
}

struct shader_environment compiler_environment(const struct context *context,
                                               enum shader_rules rules)
{
    return (struct shader_environment){&context->features, limit_of, context, rules,
                                       context->programs->driver_extensions};
}

// It is a sum, since the limits are in no order.
static struct hash128 hash_limits(const struct context *context)
{
    struct hash128 sum = {0};
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&context->limits.by_name, &cursor));) {
        const struct answer *limit = slot->value;
        struct hash128 one = {slot->key};
        memo_key_add(&one, limit->floats, (size_t)limit->count * sizeof *limit->floats);
        sum = (struct hash128){sum.low + one.low, sum.high + one.high};
    }
    return sum;
}

static const char *find_named_string(const void *context, const char *path)
{
    return named_string_find(context, path);
}

static void announce(const struct shader_environment *environment)
{
    if (thread_listener)
        thread_listener(environment->user, environment->rules);
}

struct compiled_shader *compiler_compile(const struct context *context, enum shader_rules rules,
                                         enum shader_stage stage, const char *source,
                                         const char *const *paths, int path_count)
{
    struct shader_environment environment = compiler_environment(context, rules);
    struct include_tree includes = {find_named_string, context, paths, path_count};
    environment.includes = HAS(context, ARB_shading_language_include) ? &includes : NULL;
    return shader_recall(&environment, hash_limits(context), stage, source, announce);
}

void compiler_announce_to(void (*listener)(const struct context *context, enum shader_rules rules))
{
    thread_listener = listener;
}

struct context *compiler_context_copy(const struct context *context)
{
    struct context *copy = NEW(struct context);
    const char *extensions = context->programs->driver_extensions;
    copy->features = context->features;
    copy->shared = NEW(struct share_group);
    copy->programs = NEW(struct program_state);
    copy->programs->driver_extensions = extensions ? alloc_string(extensions) : NULL;
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&context->limits.by_name, &cursor));)
        id_map_put(&copy->limits.by_name, slot->key,
                   alloc_copy(slot->value, sizeof(struct answer)));
    return copy;
}

void compiler_context_free(struct context *copy)
{
    limits_clear(&copy->limits);
    free(copy->programs->driver_extensions);
    free(copy->programs);
    free(copy->shared);
    free(copy);
}

bool compiler_contexts_agree(const struct context *a, const struct context *b)
{
    const struct api_features *first = &a->features, *second = &b->features;
    return first->es == second->es && first->core == second->core &&
           first->version == second->version &&
           memcmp(first->extensions, second->extensions, sizeof first->extensions) == 0;
}
