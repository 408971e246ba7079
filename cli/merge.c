#include "validator/report/merge.h"
#include "cli/reporting.h"

#include <stdlib.h>
#include <sys/stat.h>

static struct reporting reporting;

static const struct option options[] = {
    OUTPUT_OPTIONS(reporting),
    {0},
};

static bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return other && stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static int run(int count, char **operands)
{
    for (int i = 0; i < count; i++)
        if (is_same_file(operands[i], reporting.html) ||
            is_same_file(operands[i], reporting.junit) ||
            is_same_file(operands[i], reporting.write_suppressions))
            return command_misused("%s would be overwritten with a report; name another file",
                                   operands[i]);
    if (!reporting_prepare(&reporting))
        return EXIT_USAGE;
    report_list reports = results_merge(operands, (size_t)count);
    bool has_baseline = false;
    for (size_t i = 0; i < reports.count; i++)
        has_baseline |= reports.items[i].baseline_driver != NULL;
    int status = reporting_finish(&reporting, &(struct report_set){reports.items, reports.count});
    free(reports.items);
    return has_baseline ? reporting_status_for_bisect(status) : status;
}

COMMAND(.name = "merge", .order = 6, .summary = "join the results of diff's shards into one report",
        .operands = "RESULT...",
        .description =
            "A RESULT is a file with what `diff --json` printed. A shard that is missing, "
            "repeated, cut\n"
            "short or of another run is named, and the exit status is then not 0.\n",
        .examples = "glwitness diff game.glw --shard 1/2 --json > 1.json\n"
                    "glwitness diff game.glw --shard 2/2 --json > 2.json\n"
                    "glwitness merge 1.json 2.json --html report.html --junit results.xml\n",
        .least = 1, .most = ANY_NUMBER, .options = options, .run = run)
