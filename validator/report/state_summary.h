// The state that a reader of a finding would look up first.
#pragma once

#include "reference/state/context.h"

// Appends a line for each binding.
void state_summary(const struct context *context, struct text *text);
