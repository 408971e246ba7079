#include "cli/reporting.h"
#include "formats/base/integers.h"
#include "replayer/judge/jobs.h"
#include "replayer/judge/trace_list.h"

#include <ctype.h>
#include <stdlib.h>

static struct reporting reporting;
static option_list drivers;
static const char *shard = "1/1";
static int64_t jobs = 1;
static int64_t timeout = DEFAULT_TIMEOUT;
static bool exact, fail_fast;

static const struct option options[] = {
    {"driver", "D", "system (the default), llvmpipe, softpipe, zink, reference or an EGL library",
     .list = &drivers},
    {"exact", .flag = &exact, .help = "fail on allowed differences from the reference too"},
    {"fail-fast", .flag = &fail_fast, .help = "end each comparison at its first divergence"},
    {"jobs", "N", "run N comparisons at a time (default 1)", 'j', .number = &jobs},
    {"shard", "I/N", "take only the I-th of every N traces, counting from 1", .string = &shard},
    TIMEOUT_OPTION(timeout),
    REPORTING_OPTIONS(reporting),
    {0},
};

static bool parse_shard(size_t *index, size_t *total)
{
    char *end;
    *index = strtoul(shard, &end, 10);
    if (!isdigit((unsigned char)*shard) || *end != '/' || !isdigit((unsigned char)end[1]))
        return false;
    *total = strtoul(end + 1, &end, 10);
    return !*end && *index >= 1 && *index <= *total;
}

static int compare(const trace_list *traces, size_t shard_index, size_t shard_total)
{
    ARRAY(struct report) reports = {0};
    for (size_t i = 0; i < traces->count; i++)
        for (size_t j = 0; i % shard_total == shard_index - 1 && j < drivers.count; j++)
            ARRAY_PUSH(reports,
                       (struct report){alloc_string(traces->items[i]),
                                       alloc_string(drivers.items[j]), .span = reporting.span,
                                       .suppressions = reporting.suppressions});
    if (!reports.count)
        fprintf(stderr, "glwitness diff: shard %s has none of the %zu traces\n", shard,
                traces->count);
    diff_in_children(reports.items, reports.count,
                     &(struct job_options){clamp_int(jobs, 1, INT32_MAX),
                                           clamp_int(timeout, 1, INT32_MAX), exact, reporting.html,
                                           fail_fast, !reporting.json});
    int status = reporting_finish(&reporting, &(struct report_set){reports.items, reports.count});
    free(reports.items);
    return status;
}

static int run(int count, char **operands)
{
    size_t shard_index;
    size_t shard_total;
    if (!parse_shard(&shard_index, &shard_total))
        return command_misused("--shard takes I/N with I from 1 to N, such as 2/4, not \"%s\"",
                               shard);
    if (jobs == 0 || timeout == 0)
        return command_misused("--%s must be 1 or more", jobs ? "timeout" : "jobs");
    if (!reporting_prepare(&reporting))
        return EXIT_USAGE;
    if (!drivers.count)
        ARRAY_PUSH(drivers, "system");

    trace_list traces = {0};
    struct text error = {0};
    for (int i = 0; i < count && !error.length; i++)
        trace_list_add(&traces, operands[i], &error);
    int status =
        error.length ? command_fail("%s", error.chars) : compare(&traces, shard_index, shard_total);
    text_free(&error);
    trace_list_free(&traces);
    return status;
}

COMMAND(.name = "diff", .order = 6, .summary = "find where a live driver does what it may not",
        .operands = "TRACE|DIR...",
        .description = "Replays each trace on each driver in lockstep with the reference, and "
                       "reports the first\n"
                       "call of each divergence. The program's own mistakes are for `validate`.\n",
        .examples =
            "glwitness diff game.glw\n"
            "glwitness diff traces/ --driver llvmpipe --driver softpipe --jobs 2 --html "
            "report.html\n"
            "glwitness diff traces/ --shard 2/4 --junit results.xml --suppress known.json\n",
        .least = 1, .most = ANY_NUMBER, .options = options, .interruptible = true, .run = run)
