// Call stacks, each written to the trace once.
#pragma once

#include <stdint.h>

// The id of the program's stack at its call into the shim, or 0.
uint32_t stack_of_caller(void);
