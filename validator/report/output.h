// The forms that reports are written in.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"

#include <stdio.h>

// Whether a stream is a terminal that wants colour.
bool output_wants_colour(FILE *stream);
void finding_to_text(struct text *text, const struct finding *finding, bool colour);
void gap_to_text(struct text *text, const struct gap *gap, bool colour);

// Prints the findings that were not printed yet, while the run goes on, under the report's title if
// `titled`. reports_write_text then gives only their counts. `held_back` may be NULL.
void report_print_new(struct report *report, const struct rule *held_back, bool titled,
                      FILE *stream);
void reports_write_text(const struct report_set *set, FILE *stream);
void reports_write_json(const struct report_set *set, FILE *stream);
void reports_write_junit(const struct report_set *set, FILE *stream);
void reports_write_html(const struct report_set *set, FILE *stream);

// The object that --json prints, with the pictures if asked.
cJSON *reports_to_json(const struct report_set *set, bool pictures);
// Fills an empty report from such an object of one run, as a child process sends it.
void report_from_json(struct report *report, const cJSON *json);

// Such as ["GL_INVALID_VALUE"].
cJSON *errors_to_json(unsigned errors);
// Such as "GL_INVALID_ENUM or GL_INVALID_VALUE".
void errors_to_text(struct text *text, unsigned errors);
// Adds a member unless the string is NULL; bytes that are not UTF-8 are written as \xNN.
void json_add_text(cJSON *object, const char *key, const char *string);
// Prints the value and a line break, and deletes it.
void json_write(cJSON *json, FILE *stream);
