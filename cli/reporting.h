// The options that `validate`, `diff` and `merge` share, and acting on them.
#pragma once

#include "cli/command.h"
#include "validator/report/suppress.h"

struct reporting {
    struct trace_span span;
    bool json;
    const char *html, *junit, *write_suppressions;
    option_list suppress;
    struct suppressions *suppressions;
};

// clang-format off
#define OUTPUT_OPTIONS(reporting) \
    {"json", .flag = &(reporting).json, .help = "print one JSON object"}, \
    {"html", "FILE", "write a self-contained page", .string = &(reporting).html}, \
    {"junit", "FILE", "write JUnit XML", .string = &(reporting).junit}, \
    {"write-suppressions", "FILE", "write a file that suppresses all of this run's findings", \
     .string = &(reporting).write_suppressions}
#define REPORTING_OPTIONS(reporting) \
    SPAN_OPTIONS((reporting).span, "run earlier calls, and judge"), \
    {"suppress", "FILE", "leave out the findings that this file lists", .list = &(reporting).suppress}, \
    OUTPUT_OPTIONS(reporting)
// clang-format on

// Loads the suppressions, and makes sure that the outputs can be written. False after a message.
bool reporting_prepare(struct reporting *reporting);
// Writes every output, frees the reports, and returns the exit status.
int reporting_finish(struct reporting *reporting, struct report_set *set);
// The exit status of a command that had a baseline.
int reporting_status_for_bisect(int status);
