// Reports for a terminal.
#include "validator/report/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define PLAIN "\033[0m"

enum {
    STACK_LINES_SHOWN = 4
};

static const char *const kind_colours[] = {[FINDING_ERROR] = "\033[1;31m",
                                           [FINDING_HAZARD] = "\033[1;33m",
                                           [FINDING_PORTABILITY] = "\033[1;36m",
                                           [FINDING_DIVERGENCE] = "\033[1;35m"};

const char *const baseline_remarks[BASELINE_SAME] = {
    [BASELINE_OTHERWISE_WRONG] = "the baseline is wrong at this call too, but in another way",
    [BASELINE_UNJUDGED] = "the baseline could not be judged at this call, so it may do the same"};

bool output_wants_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

void errors_to_text(struct text *text, unsigned errors)
{
    cJSON *names = errors_to_json(errors);
    for (const cJSON *name = names->child; name; name = name->next)
        text_print(text, "%s%s", name == names->child ? "" : " or ", name->valuestring);
    if (errors & OR_NO_ERROR)
        text_print(text, "%s", names->child ? " or no error" : "no GL error");
    cJSON_Delete(names);
}

static void append_lines(struct text *text, const char *first_lead, const char *lead,
                         const char *lines, int most)
{
    for (int count = 0; *lines && count < most; count++) {
        size_t length = strcspn(lines, "\n");
        text_print(text, "\n  %s", count ? lead : first_lead);
        text_append_printable(text, lines, length);
        lines += length + (lines[length] != '\0');
    }
}

static void append_place(struct text *text, const struct occurrence *at, const char *call_text)
{
    const char *call = call_text ? call_text : at->function;
    text_print(text, ": frame %" PRIu64 ", call %" PRIu64 "%s", at->frame, at->call,
               *call ? " " : "");
    text_append_printable(text, call, strlen(call));
}

void finding_to_text(struct text *text, const struct finding *finding, bool colour)
{
    const struct rule *rule = finding->rule;
    const char *plain = colour ? PLAIN : "";
    text_print(text, "%s%s%s %s%s%s", colour ? kind_colours[rule->kind] : "",
               finding_kind_name(rule->kind), plain, colour ? BOLD : "", rule->id, plain);
    append_place(text, &finding->at, finding->call_text);
    append_lines(text, "", "", finding->message, INT32_MAX);
    if (finding->errors & ~OR_NO_ERROR) {
        text_print(text, " (");
        errors_to_text(text, finding->errors);
        text_print(text, ")");
    }
    if (baseline_remarks[finding->baseline])
        text_print(text, "\n  %s", baseline_remarks[finding->baseline]);
    text_print(text, "\n  %s%s", rule->advice, colour ? FAINT : "");
    if (finding->debug_groups)
        append_lines(text, "in ", "in ", finding->debug_groups, INT32_MAX);
    if (finding->stack)
        append_lines(text, "at ", "by ", finding->stack, STACK_LINES_SHOWN);
    if (finding->at.count > 1)
        text_print(text, "\n  seen %" PRIu64 " times", finding->at.count);
    text_print(text, "%s\n", plain);
}

void gap_to_text(struct text *text, const struct gap *gap, bool colour)
{
    text_print(text, "%sunsupported%s", colour ? BOLD : "", colour ? PLAIN : "");
    append_place(text, &gap->at, NULL);
    append_lines(text, gap->shared ? "not judged, on the baseline either: " : "not judged: ", "",
                 gap->reason, INT32_MAX);
    if (gap->at.count > 1)
        text_print(text, "\n  seen %" PRIu64 " times", gap->at.count);
    text_print(text, "\n");
}

static void append_count(struct text *text, uint64_t count, const char *noun)
{
    text_print(text, "%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void append_title(struct text *text, const struct report *report)
{
    text_append_printable(text, report->trace, strlen(report->trace));
    if (report->driver) {
        text_print(text, " on ");
        text_append_printable(text, report->driver, strlen(report->driver));
    }
}

static void append_group(struct text *text, const struct report *report, const struct rule *rule)
{
    uint64_t causes = 0;
    for (size_t i = 0; i < report->findings.count; i++)
        causes += report->findings.items[i].rule == rule;
    if (!causes)
        return;
    text_print(text, "%-11s %s: ", finding_kind_name(rule->kind), rule->id);
    append_count(text, causes, "finding");
    text_print(text, ", seen ");
    append_count(text, report_count(report, rule), "time");
    text_print(text, "\n");
}

// A line for each rule, by kind.
static void append_groups(struct text *text, const struct report *report)
{
    size_t count;
    const struct rule *const *rules = rule_catalogue(&count);
    for (enum finding_kind kind = FINDING_ERROR; kind <= FINDING_DIVERGENCE; kind++)
        for (size_t i = 0; i < count; i++)
            if (rules[i]->kind == kind)
                append_group(text, report, rules[i]);
}

static void append_suspects(struct text *text, const struct report *report)
{
    if (report->draws_sampled) {
        text_print(text, "  undefined data was followed through only a few pixels of ");
        append_count(text, report->draws_sampled, "costly draw");
        text_print(text, "; --thorough runs them whole\n");
    }
    if (!report->suspects_repeated)
        return;
    text_print(text, "  undefined data was followed through draws to %" PRIu64 " of ",
               report->suspects_followed);
    append_count(text, report->suspects_followed + report->suspects_repeated, "suspect place");
    text_print(text, "; the rest repeat those, and --thorough follows all\n");
}

static void append_summary(struct text *text, const struct report *report)
{
    append_title(text, report);
    if (report->part.first_call < report->part.end_call)
        text_print(text, ", frames %" PRIu64 "-%" PRIu64, report->part.first_frame,
                   report->part.last_frame);
    text_print(text, ": ");
    append_count(text, report->calls, "call");
    text_print(text, ", ");
    append_count(text, report->frames, "frame");
    text_print(text, "; ");
    append_count(text, report->findings.count, report->driver ? "divergence" : "finding");
    if (report->baseline_driver) {
        text_print(text, ", %" PRIu64 " shared with ", report->shared);
        text_append_printable(text, report->baseline_driver, strlen(report->baseline_driver));
    }
    if (report->suppressed)
        text_print(text, ", %" PRIu64 " suppressed", report->suppressed);
    if (report->gaps.count)
        text_print(text, ", %zu unsupported", report->gaps.count);
    const uint64_t *texels = report->coverage.texels;
    text_print(text,
               "\n  texels compared: %" PRIu64 " exact, %" PRIu64 " bounded, %" PRIu64
               " loose; left out: %" PRIu64 " undefined, %" PRIu64 " unknown\n",
               texels[JUDGED_EXACT], texels[JUDGED_BOUNDED], texels[JUDGED_LOOSE],
               texels[UNJUDGED_UNDEFINED], texels[UNJUDGED_UNKNOWN]);
}

static void append_heading(struct text *text, const struct report *report)
{
    text_print(text, "== ");
    append_title(text, report);
    text_print(text, "\n");
}

void report_print_new(struct report *report, const struct rule *held_back, bool titled,
                      FILE *stream)
{
    struct text text = {0};
    for (size_t i = 0; i < report->findings.count; i++) {
        struct finding *finding = &report->findings.items[i];
        if (finding->printed || finding->rule == held_back)
            continue;
        if (titled && !text.length)
            append_heading(&text, report);
        struct finding uncounted = *finding;
        uncounted.at.count = 1;
        finding_to_text(&text, &uncounted, output_wants_colour(stream));
        text_print(&text, "\n");
        finding->printed = true;
    }
    fputs(text_string(&text), stream);
    fflush(stream);
    text_free(&text);
}

static void append_finding(struct text *text, const struct finding *finding, bool colour)
{
    if (!finding->printed) {
        finding_to_text(text, finding, colour);
        text_print(text, "\n");
    } else if (finding->at.count > 1) {
        text_print(text, "%s at call %" PRIu64 " was seen %" PRIu64 " times\n", finding->rule->id,
                   finding->at.call, finding->at.count);
    }
}

void reports_write_text(const struct report_set *set, FILE *stream)
{
    bool colour = output_wants_colour(stream);
    struct text text = {0};
    for (const struct report *report = set->reports; report < set->reports + set->count; report++) {
        if (report->failure)
            continue;
        if (set->count > 1 && (report->findings.count || report->gaps.count))
            append_heading(&text, report);
        for (size_t i = 0; i < report->findings.count; i++)
            append_finding(&text, &report->findings.items[i], colour);
        for (size_t i = 0; i < report->gaps.count; i++) {
            gap_to_text(&text, &report->gaps.items[i], colour);
            text_print(&text, "\n");
        }
        if (!report->driver && report->findings.count > 1)
            append_groups(&text, report);
        append_summary(&text, report);
        append_suspects(&text, report);
    }
    fputs(text_string(&text), stream);
    text_free(&text);
}
