// Converts a trace of apitrace's, of format version 6 or older.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"

struct import_result {
    uint64_t calls, frames;
    uint64_t lost; // calls that a replay needs and that could not be converted
    bool complete; // the input was sound to its end
};

// For REPORT_FAILURE, `error` has the cause.
enum report_status import_apitrace(const char *input, const char *output,
                                   struct import_result *result, struct text *error);
// Whether the file begins as one of apitrace's does.
bool import_recognizes(const char *path);
// Converts it into an unnamed file, which the readers of this process and its children then open
// in its place. The path must last.
bool import_stand_in(const char *path, struct text *error);
