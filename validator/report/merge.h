// Joining the results of several runs of `diff` into one.
#pragma once

#include "validator/report/result.h"

// Reads the files and returns their runs, with the shards of each put together. What a missing
// shard would have judged is a gap. A file that is unsound, repeated or of other shards is left
// out, and has a failed run of its own in the list, so that every form of the report names it.
report_list results_merge(char *const *paths, size_t count);
