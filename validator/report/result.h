// Reading back what `diff --json` prints. A file may hold anything, so all of it is checked.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"
#include "validator/report/shard.h"

typedef ARRAY(struct report) report_list;

struct result {
    const char *path;
    // For a shard, these are all its runs: by trace, and then by driver.
    report_list reports;
    struct shard shard; // its count is 0 if it is none
};

// On failure `error` begins with the path, and the result is empty.
bool result_read(struct result *result, const char *path, struct text *error);
void result_free(struct result *result);
// A hash of what names a run.
uint64_t run_key(const char *trace, const char *driver);
// Fills an empty report from the object of one run that a child process sent.
void report_from_json(struct report *report, const cJSON *json);
