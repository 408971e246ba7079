// Lowering a stage only if the memo lacks it.
#pragma once

#include "reference/shader/lower/lower.h"

// Both give a stage that still lacks its recipe and its machine code, or fail as lower_stage does.
struct stage_code *lower_afresh(const struct lowering_request *request, const char **missing);
struct stage_code *lower_or_recall(const struct lowering_request *request, const char **missing);
