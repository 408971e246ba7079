// Call stacks as source lines.
#pragma once

#include "formats/trace/event.h"

// A line for each frame: "function (file:line)" if the module is still here, the same build, and
// has debugging information; else what its symbols say, and module+offset. The caller frees it.
char *stack_describe(const struct trace_stack *stack);
