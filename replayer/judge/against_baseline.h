// Running comparisons after the baseline's own, so that they report only what it does not share.
#pragma once

#include "replayer/judge/jobs.h"

// As diff_in_children. The reports go by trace, with `drivers` of them for each, and name the
// baseline's driver.
void diff_against_baseline(struct report *reports, size_t count, size_t drivers,
                           const struct job_options *options);
