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

// The words of the JSON, by the values of their enumerations.
extern const char *const texel_keys[TEXEL_CLASS_COUNT];
extern const char *const baseline_words[BASELINE_SAME];
extern const char *const scope_words[GAP_INHERITED + 1];
// What a finding says of the baseline; NULL where it says nothing.
extern const char *const baseline_remarks[BASELINE_SAME];

// Such as ["GL_INVALID_VALUE"].
cJSON *errors_to_json(unsigned errors);
// Such as "GL_INVALID_ENUM or GL_INVALID_VALUE".
void errors_to_text(struct text *text, unsigned errors);
// Adds a member unless the string is NULL; bytes that are not UTF-8 are written as \xNN.
void json_add_text(cJSON *object, const char *key, const char *string);
// As 16 hexadecimal digits, since JSON's numbers do not hold 64 bits.
void json_add_hash(cJSON *object, const char *key, uint64_t hash);
// Prints the value and a line break, and deletes it.
void json_write(cJSON *json, FILE *stream);
