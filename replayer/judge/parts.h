// Dividing a trace's frames among shards. The cuts follow from the trace alone, so machines that
// never hear of each other agree on them.
#pragma once

#include "validator/report/report.h"
#include "validator/report/shard.h"

// Sets the report's part, and narrows its span to that. False if the shard has nothing to run,
// because there are too few frames or, with the report's failure set, the trace cannot be opened.
bool parts_choose(struct report *report, const struct shard *shard);
