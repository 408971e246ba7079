#include "cli/reporting.h"
#include "formats/base/integers.h"
#include "replayer/drivers/notices.h"
#include "replayer/judge/against_baseline.h"
#include "replayer/judge/trace_list.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static struct reporting reporting;
static option_list drivers;
static const char *baseline, *shard_given, *shard_by;
static int64_t jobs = 1;
static int64_t timeout = DEFAULT_TIMEOUT;
static bool exact, fail_fast;

static const struct option options[] = {
    {"driver", "D", "system (the default), or another that `glwitness drivers` lists",
     .list = &drivers},
    {"baseline", "D",
     "report only what this driver does not do too; exit as `git bisect run` needs",
     .string = &baseline},
    {"exact", .flag = &exact, .help = "fail on allowed differences from the reference too"},
    {"fail-fast", .flag = &fail_fast, .help = "end each comparison at its first divergence"},
    {"jobs", "N", "run N comparisons at a time (default 1)", 'j', .number = &jobs},
    {"shard", "I/N", "do the I-th of N shares of the work, counting from 1",
     .string = &shard_given},
    {"shard-by", "WHAT", "share out frames (the default for one trace) or traces",
     .string = &shard_by, .choices = "frames|traces"},
    TIMEOUT_OPTION(timeout),
    REPORTING_OPTIONS(reporting),
    {0},
};

static bool parse_shard(struct shard *shard)
{
    const char *given = shard_given ? shard_given : "1/1";
    char *end;
    shard->index = strtoull(given, &end, 10);
    if (!isdigit((unsigned char)*given) || *end != '/' || !isdigit((unsigned char)end[1]))
        return false;
    shard->count = strtoull(end + 1, &end, 10);
    return !*end && shard->index >= 1 && shard->index <= shard->count && shard->count <= UINT32_MAX;
}

static void describe_range(struct text *text, const char *name, struct trace_range range)
{
    if (range.given)
        text_print(text, "%s %" PRIu64 "-%" PRIu64 "; ", name, range.first, range.last);
}

// What `merge` needs to know the other shards of this command by.
static void describe_command(struct shard *shard)
{
    struct text text = {0};
    describe_range(&text, "calls", reporting.span.calls);
    describe_range(&text, "frames", reporting.span.frames);
    if (baseline)
        text_print(&text, "baseline %s; ", baseline);
    text_print(&text, "%ssuppressions %" PRIx64, exact ? "exact; " : "",
               suppressions_hash(reporting.suppressions));
    shard->options = text_take(&text);
    shard->version = alloc_string(GLWITNESS_VERSION);
    shard->contents = trace_list_hash(&shard->traces);
}

static int compare(const struct shard *shard)
{
    ARRAY(struct report) reports = {0};
    for (size_t i = 0; i < shard->traces.count; i++)
        for (size_t j = 0; shard_has_trace(shard, i) && j < drivers.count; j++)
            ARRAY_PUSH(reports,
                       (struct report){
                           alloc_string(shard->traces.items[i]), alloc_string(drivers.items[j]),
                           .span = reporting.span, .suppressions = reporting.suppressions,
                           .baseline_driver = baseline ? alloc_string(baseline) : NULL});
    if (!reports.count)
        fprintf(stderr, "glwitness diff: shard %s has none of the %zu traces\n", shard_given,
                shard->traces.count);
    // A shard's JSON has the pictures, for the page that `merge` may make of it.
    bool pictures = reporting.html || (shard_given && reporting.json);
    const struct job_options job_options = {clamp_int(jobs, 1, INT32_MAX),
                                            clamp_int(timeout, 1, INT32_MAX),
                                            exact,
                                            pictures,
                                            fail_fast,
                                            !reporting.json,
                                            .shard = shard};
    if (baseline)
        diff_against_baseline(reports.items, reports.count, drivers.count, &job_options);
    else
        diff_in_children(reports.items, reports.count, &job_options);
    for (size_t i = 0; i < reports.count; i++)
        driver_give_notices(reports.items[i].driver, reports.items[i].renderer);
    int status =
        reporting_finish(&reporting, &(struct report_set){reports.items, reports.count,
                                                          .shard = shard_given ? shard : NULL});
    free(reports.items);
    return status;
}

static int find_and_compare(struct shard *shard, int count, char **operands)
{
    if (!reporting_prepare(&reporting))
        return EXIT_USAGE;
    struct text error = {0};
    for (int i = 0; i < count; i++)
        if (!trace_list_add(&shard->traces, operands[i], &error))
            return command_finish(EXIT_USAGE, &error);
    for (size_t i = 0; i < drivers.count; i++)
        ARRAY_PUSH(shard->drivers, alloc_string(drivers.items[i]));
    shard->by_frames =
        shard->count > 1 && (shard_by ? strcmp(shard_by, "frames") == 0 : shard->traces.count == 1);
    if (shard_given)
        describe_command(shard);
    return compare(shard);
}

static int run(int count, char **operands)
{
    struct shard shard = {0};
    if (!parse_shard(&shard))
        return command_misused("--shard takes I/N with I from 1 to N, such as 2/4, not \"%s\"",
                               shard_given);
    if (jobs == 0 || timeout == 0)
        return command_misused("--%s must be 1 or more", jobs ? "timeout" : "jobs");
    if (!drivers.count)
        ARRAY_PUSH(drivers, "system");
    int status = find_and_compare(&shard, count, operands);
    shard_free(&shard);
    return baseline ? reporting_status_for_bisect(status) : status;
}

COMMAND(.name = "diff", .order = 6, .summary = "find where a live driver does what it may not",
        .operands = "TRACE|DIR...",
        .description = "Replays each trace on each driver in lockstep with the reference, and "
                       "reports the first\n"
                       "call of each divergence. The program's own mistakes are for `validate`.\n",
        .examples = "glwitness diff game.glw\n"
                    "glwitness diff traces/ --driver llvmpipe --driver softpipe --jobs 2 --html "
                    "report.html\n"
                    "glwitness diff traces/ --shard 2/4 --junit results.xml --suppress known.json\n"
                    "glwitness diff game.glw --driver new/libEGL.so --baseline old/libEGL.so\n",
        .least = 1, .most = ANY_NUMBER, .options = options, .interruptible = true, .run = run)
