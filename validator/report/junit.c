// Reports as JUnit XML: a test case for each trace on each driver.
#include "validator/report/output.h"

#include <string.h>

static void write_escaped(FILE *stream, const char *string)
{
    static const char special[] = "<>&\"\n";
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&#10;"};
    struct text text = {0};
    while (*string) {
        size_t length = strcspn(string, special);
        text_append_printable(&text, string, length);
        string += length;
        if (*string)
            text_print(&text, "%s", entities[strchr(special, *string++) - special]);
    }
    fputs(text_string(&text), stream);
    text_free(&text);
}

static const char *headline(const struct report *report, const struct report_set *set)
{
    for (size_t i = 0; !report->failure && i < report->findings.count; i++)
        if (finding_fails(&report->findings.items[i], set->portability_fails))
            return report->findings.items[i].rule->id;
    return report->failure      ? report->failure
           : report->gaps.count ? report->gaps.items[0].reason
                                : baseline_remarks[BASELINE_UNJUDGED];
}

static void write_case(FILE *stream, const struct report *report, const struct report_set *set)
{
    static const char *const elements[] = {[REPORT_CLEAN] = "system-out",
                                           [REPORT_FINDINGS] = "failure",
                                           [REPORT_FAILURE] = "error",
                                           [REPORT_UNJUDGED] = "skipped"};
    enum report_status status = report_status(report, set->portability_fails);
    fputs("    <testcase classname=\"", stream);
    write_escaped(stream, report->driver ? report->driver : "validate");
    fputs("\" name=\"", stream);
    write_escaped(stream, report->trace);
    fprintf(stream, "\">\n      <%s", elements[status]);
    if (status != REPORT_CLEAN) {
        fputs(" message=\"", stream);
        write_escaped(stream, headline(report, set));
        fputs("\"", stream);
    }
    fputs(">", stream);

    struct text body = {0};
    for (size_t i = 0; i < report->findings.count; i++)
        finding_to_text(&body, &report->findings.items[i], false);
    for (size_t i = 0; i < report->gaps.count; i++)
        gap_to_text(&body, &report->gaps.items[i], false);
    write_escaped(stream, text_string(&body));
    text_free(&body);
    fprintf(stream, "</%s>\n    </testcase>\n", elements[status]);
}

void reports_write_junit(const struct report_set *set, FILE *stream)
{
    size_t totals[REPORT_UNJUDGED + 1] = {0};
    for (size_t i = 0; i < set->count; i++)
        totals[report_status(&set->reports[i], set->portability_fails)]++;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite "
            "name=\"glwitness\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\">\n",
            set->count, totals[REPORT_FINDINGS], totals[REPORT_FAILURE], totals[REPORT_UNJUDGED]);
    for (size_t i = 0; i < set->count; i++)
        write_case(stream, &set->reports[i], set);
    fputs("  </testsuite>\n</testsuites>\n", stream);
}
