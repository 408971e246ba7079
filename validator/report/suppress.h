// Suppression files: findings that a team knows of and does not want CI to fail on.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"

#include <stdio.h>

// Adds a file's entries to *suppressions, which may be NULL at first. On failure, `error` names the
// file, the place and the cause.
bool suppressions_load(struct suppressions **suppressions, const char *path, struct text *error);
void suppressions_free(struct suppressions *suppressions);
// False for NULL.
bool suppressions_match(const struct suppressions *suppressions, const struct report *report,
                        const struct finding_key *key);
// The same for the same entries; 0 for NULL.
uint64_t suppressions_hash(const struct suppressions *suppressions);
// A file with the entries of `earlier`, which may be NULL, and one for each finding.
void suppressions_write(const struct report_set *set, const struct suppressions *earlier,
                        FILE *stream);
