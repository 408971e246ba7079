#include "validator/report/merge.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// The shards of one command, in the order of their indices; or a result that is no shard.
typedef ARRAY(struct result *) group;

struct merging {
    ARRAY(group) groups;
    report_list runs, faults;
    struct id_map sources; // from the key of each run in `runs` to its group
};

PRINTF_LIKE(3)
static void reject(struct merging *merging, const char *path, const char *format, ...)
{
    struct text failure = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&failure, format, arguments);
    va_end(arguments);
    ARRAY_PUSH(merging->faults, (struct report){alloc_string(path), alloc_string("merge"),
                                                .failure = text_take(&failure)});
}

static bool same_names(const name_list *a, const name_list *b)
{
    for (size_t i = 0; a->count == b->count && i < a->count; i++)
        if (strcmp(a->items[i], b->items[i]) != 0)
            return false;
    return a->count == b->count;
}

// Why two results are not shards of one command, or NULL. A trace may have another path on each
// machine.
static const char *difference(const struct shard *a, const struct shard *b)
{
    if (!a->count || !b->count)
        return a->count || b->count ? "only one of them is a shard" : "neither is a shard";
    if (a->contents != b->contents || a->traces.count != b->traces.count)
        return "their traces are not the same";
    if (!same_names(&a->drivers, &b->drivers))
        return "their drivers are not the same";
    if (a->count != b->count || a->by_frames != b->by_frames)
        return "they divide the work in different ways";
    if (strcmp(a->options, b->options) != 0)
        return "their options or suppressions are not the same";
    return strcmp(a->version, b->version) != 0 ? "different versions of glwitness wrote them"
                                               : NULL;
}

static struct result *find_shard(const group *shards, uint64_t index)
{
    for (size_t i = 0; i < shards->count; i++)
        if (shards->items[i]->shard.index == index)
            return shards->items[i];
    return NULL;
}

static void add_to_group(struct merging *merging, struct result *result)
{
    size_t at = 0;
    while (at < merging->groups.count &&
           difference(&merging->groups.items[at].items[0]->shard, &result->shard))
        at++;
    if (at == merging->groups.count)
        ARRAY_PUSH(merging->groups, (group){0});
    group *shards = &merging->groups.items[at];
    const struct result *twin = find_shard(shards, result->shard.index);
    if (twin) {
        reject(merging, result->path,
               "%s repeats shard %" PRIu64 "/%" PRIu64 ", which %s has, and is left out",
               result->path, result->shard.index, result->shard.count, twin->path);
        return;
    }
    ARRAY_PUSH(*shards, result);
    size_t place = shards->count - 1;
    for (; place && shards->items[place - 1]->shard.index > result->shard.index; place--)
        shards->items[place] = shards->items[place - 1];
    shards->items[place] = result;
}

static void name_missing(struct report *run, const group *shards, uint64_t first, uint64_t last,
                         const struct trace_part *before)
{
    const struct result *given = shards->items[0];
    struct text reason = {0};
    text_print(&reason, "the %s shard %" PRIu64 "/%" PRIu64,
               given->shard.by_frames ? "frames of" : "whole trace, which falls to", first,
               given->shard.count);
    if (last > first)
        text_print(&reason, " to %" PRIu64 "/%" PRIu64, last, given->shard.count);
    text_print(&reason, ", whose result%s missing beside %s", last > first ? "s are" : " is",
               given->path);
    report_lasting_gap(run, "", reason.chars, before->end_call,
                       before->end_call ? before->last_frame + 1 : 0);
    text_free(&reason);
}

// Every later shard runs into a crash or a hang again, on the way to its own frames.
static bool finding_is_echo(const struct report *run, const struct finding *finding)
{
    for (size_t i = 0; i < run->findings.count; i++)
        if (run->findings.items[i].identity == finding->identity &&
            run->findings.items[i].at.call == finding->at.call)
            return true;
    return false;
}

static bool gap_is_echo(const struct report *run, const struct gap *gap)
{
    for (size_t i = 0; i < run->gaps.count; i++)
        if (run->gaps.items[i].at.call == gap->at.call &&
            strcmp(run->gaps.items[i].reason, gap->reason) == 0)
            return true;
    return false;
}

static void add_renderer(struct report *run, const char *renderer)
{
    if (!renderer || (run->renderer && strstr(run->renderer, renderer)))
        return;
    struct text both = {0};
    text_print(&both, "%s%s%s", run->renderer ? run->renderer : "", run->renderer ? "; " : "",
               renderer);
    free(run->renderer);
    run->renderer = text_take(&both);
}

static void add_part(struct report *run, struct report *part)
{
    bool has_named_cause = run->findings.count || run->gaps.count || run->suppressed || run->shared;
    for (size_t i = 0; i < part->findings.count; i++)
        if (!finding_is_echo(run, &part->findings.items[i]))
            report_take_finding(run, &part->findings.items[i]);
    for (size_t i = 0; i < part->gaps.count; i++) {
        struct gap *gap = &part->gaps.items[i];
        if (!(gap->scope == GAP_INHERITED && has_named_cause) && !gap_is_echo(run, gap))
            report_take_gap(run, gap);
    }
    add_renderer(run, part->renderer);
    run->calls += part->calls;
    run->frames += part->frames;
    run->suppressed += part->suppressed;
    run->shared += part->shared;
    for (size_t i = 0; i < TEXEL_CLASS_COUNT; i++)
        run->coverage.texels[i] += part->coverage.texels[i];
}

// As when the driver cannot be opened on any of the machines. Else NULL.
static const char *failure_of_all(const group *shards, size_t slot)
{
    const char *failure = NULL;
    for (size_t i = 0; i < shards->count; i++) {
        const struct report *part = &shards->items[i]->reports.items[slot];
        if (part->calls || (!part->failure && (part->findings.count || part->gaps.count)))
            return NULL;
        failure = failure ? failure : part->failure;
    }
    return failure;
}

static void join_parts(struct merging *merging, struct report *run, const group *shards,
                       size_t slot)
{
    const char *failure = failure_of_all(shards, slot);
    run->failure = failure ? alloc_string(failure) : NULL;
    struct trace_part before = {0};
    uint64_t next = 1;
    for (size_t i = 0; !failure && i < shards->count; i++) {
        const struct result *result = shards->items[i];
        struct report *part = &result->reports.items[slot];
        if (result->shard.index > next)
            name_missing(run, shards, next, result->shard.index - 1, &before);
        else if (before.given && part->part.given && part->part.first_call != before.end_call)
            reject(merging, result->path, "%s does not begin at the call of %s where %s ends",
                   result->path, run->trace, shards->items[i - 1]->path);
        if (part->failure) {
            reject(merging, result->path, "%s: %s", result->path, part->failure);
            report_lasting_gap(run, "", "the frames of a shard that could not run",
                               part->part.first_call, part->part.first_frame);
        }
        add_part(run, part);
        before = part->part;
        next = result->shard.index + 1;
    }
    if (!failure && next <= shards->items[0]->shard.count)
        name_missing(run, shards, next, shards->items[0]->shard.count, &before);
    report_sort(run);
}

// A report with the names of a run, where the slots go by trace and then by driver.
static struct report empty_run(const struct result *result, size_t slot)
{
    const struct shard *shard = &result->shard;
    const char *baseline = result->reports.count ? result->reports.items[0].baseline_driver : NULL;
    return (struct report){alloc_string(shard->traces.items[slot / shard->drivers.count]),
                           alloc_string(shard->drivers.items[slot % shard->drivers.count]),
                           .baseline_driver = baseline ? alloc_string(baseline) : NULL};
}

static struct report taken(struct report *report)
{
    struct report moved = *report;
    *report = (struct report){0};
    return moved;
}

static size_t count_runs(const struct result *result)
{
    const struct shard *shard = &result->shard;
    return shard->count ? shard->traces.count * shard->drivers.count : result->reports.count;
}

static struct report join_run(struct merging *merging, const group *shards, size_t slot)
{
    struct result *first = shards->items[0];
    const struct shard *shard = &first->shard;
    if (!shard->count)
        return taken(&first->reports.items[slot]);
    size_t drivers = shard->drivers.count, trace = slot / drivers;
    uint64_t index = shard_of_trace(shard, trace);
    struct result *owner = shard->by_frames ? NULL : find_shard(shards, index);
    if (owner)
        return taken(&owner->reports.items[trace / shard->count * drivers + slot % drivers]);
    struct report run = empty_run(first, slot);
    if (shard->by_frames)
        join_parts(merging, &run, shards, slot);
    else
        name_missing(&run, shards, index, index, &(struct trace_part){0});
    return run;
}

static uint64_t key_of_slot(const struct result *result, size_t slot)
{
    const struct shard *shard = &result->shard;
    if (!shard->count)
        return run_key(result->reports.items[slot].trace, result->reports.items[slot].driver);
    return run_key(shard->traces.items[slot / shard->drivers.count],
                   shard->drivers.items[slot % shard->drivers.count]);
}

// Whether each lacks the shards that the other has, as when one was meant to stand for the other's.
static bool fill_each_others_holes(const group *a, const group *b)
{
    if (a->count >= a->items[0]->shard.count || b->count >= b->items[0]->shard.count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (find_shard(b, a->items[i]->shard.index))
            return false;
    return true;
}

// The results of several commands may be joined, such as those of two drivers. Returns an earlier
// group that this one cannot stand beside, or NULL.
static const group *find_rival(const struct merging *merging, const group *shards)
{
    for (size_t slot = 0; slot < count_runs(shards->items[0]); slot++) {
        const group *source = id_map_get(&merging->sources, key_of_slot(shards->items[0], slot));
        if (source)
            return source;
    }
    for (const group *earlier = merging->groups.items; earlier < shards; earlier++)
        if (earlier->count && fill_each_others_holes(earlier, shards))
            return earlier;
    return NULL;
}

static void reject_group(struct merging *merging, group *shards, const struct result *rival)
{
    for (size_t i = 0; i < shards->count; i++) {
        const struct result *result = shards->items[i];
        if (result->shard.count || rival->shard.count)
            reject(merging, result->path, "%s does not belong with %s, and is left out: %s",
                   result->path, rival->path, difference(&result->shard, &rival->shard));
        else
            reject(merging, result->path, "%s repeats a trace and driver of %s, and is left out",
                   result->path, rival->path);
    }
    shards->count = 0;
}

static void join_group(struct merging *merging, group *shards)
{
    const group *rival = find_rival(merging, shards);
    if (rival) {
        reject_group(merging, shards, rival->items[0]);
        return;
    }
    for (size_t slot = 0; slot < count_runs(shards->items[0]); slot++) {
        id_map_put(&merging->sources, key_of_slot(shards->items[0], slot), shards);
        ARRAY_PUSH(merging->runs, join_run(merging, shards, slot));
    }
}

// Of two rivals the one with more results is kept, and then the one that was given first.
static int compare_groups(const void *left, const void *right)
{
    const group *a = left, *b = right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    return (a->items[0] > b->items[0]) - (a->items[0] < b->items[0]);
}

report_list results_merge(char *const *paths, size_t count)
{
    struct merging merging = {0};
    struct result *results = alloc_zeroed(count, sizeof *results);
    for (size_t i = 0; i < count; i++) {
        struct text error = {0};
        if (result_read(&results[i], paths[i], &error))
            add_to_group(&merging, &results[i]);
        else
            reject(&merging, paths[i], "%s", error.chars);
        text_free(&error);
    }
    if (merging.groups.count)
        qsort(merging.groups.items, merging.groups.count, sizeof(group), compare_groups);
    for (size_t i = 0; i < merging.groups.count; i++)
        join_group(&merging, &merging.groups.items[i]);
    for (size_t i = 0; i < merging.faults.count; i++)
        ARRAY_PUSH(merging.runs, merging.faults.items[i]);

    for (size_t i = 0; i < merging.groups.count; i++)
        free(merging.groups.items[i].items);
    for (size_t i = 0; i < count; i++)
        result_free(&results[i]);
    free(results);
    free(merging.groups.items);
    free(merging.faults.items);
    id_map_clear(&merging.sources, NULL);
    return merging.runs;
}
