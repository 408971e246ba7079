#include "cli/reporting.h"

#include "replayer/progress.h"
#include "validator/report/output.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_trace(const char *path)
{
    size_t length = strlen(path);
    return length > 4 && strcmp(path + length - 4, ".glw") == 0;
}

static bool can_write(const char *path)
{
    if (!path)
        return true;
    if (is_trace(path))
        return !command_misused("%s would be overwritten with a report; name another file", path);
    char *copy = alloc_string(path);
    bool writable =
        access(path, W_OK) == 0 || (errno == ENOENT && access(dirname(copy), W_OK) == 0);
    if (!writable)
        command_fail("cannot write %s: %s", path, strerror(errno));
    free(copy);
    return writable;
}

bool reporting_prepare(struct reporting *reporting)
{
    struct text error = {0};
    for (size_t i = 0; !error.length && i < reporting->suppress.count; i++)
        suppressions_load(&reporting->suppressions, reporting->suppress.items[i], &error);
    bool loaded = !error.length || !command_fail("%s", error.chars);
    text_free(&error);
    return loaded && can_write(reporting->html) && can_write(reporting->junit) &&
           can_write(reporting->write_suppressions);
}

static bool close_output(FILE *file, const char *path)
{
    bool failed = !file || ferror(file);
    if ((file && fclose(file) != 0) || failed)
        return !command_fail("cannot write %s: %s", path, strerror(errno));
    return true;
}

static bool write_file(const char *path, const struct report_set *set,
                       void (*write)(const struct report_set *, FILE *))
{
    FILE *file = path ? fopen(path, "we") : NULL;
    if (file)
        write(set, file);
    return !path || close_output(file, path);
}

static bool write_suppressions(const struct reporting *reporting, const struct report_set *set)
{
    const char *path = reporting->write_suppressions;
    FILE *file = path ? fopen(path, "we") : NULL;
    if (file)
        suppressions_write(set, reporting->suppressions, file);
    return !path || close_output(file, path);
}

int reporting_finish(struct reporting *reporting, struct report_set *set)
{
    progress_hide();
    size_t failures = 0;
    for (const struct report *report = set->reports; report < set->reports + set->count; report++)
        if (report->failure)
            failures += command_fail("%s", report->failure) != 0;
    int status = report_set_status(set);
    // With nothing judged, earlier outputs are worth more than empty ones.
    if (failures < set->count || set->count != 1) {
        (reporting->json ? reports_write_json : reports_write_text)(set, stdout);
        bool written = write_file(reporting->html, set, reports_write_html);
        written &= write_file(reporting->junit, set, reports_write_junit);
        written &= write_suppressions(reporting, set);
        status = written ? status : EXIT_USAGE;
    }
    for (size_t i = 0; i < set->count; i++)
        report_free(&set->reports[i]);
    suppressions_free(reporting->suppressions);
    return status;
}

int reporting_status_for_bisect(int status)
{
    return status == EXIT_CLEAN || status == EXIT_FINDINGS ? status : EXIT_SKIP;
}
