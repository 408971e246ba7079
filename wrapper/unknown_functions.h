// GL functions that gl.xml lacks cannot be recorded, but the trace can say that they were called.
#pragma once

#include "formats/api/api.h"

// Returns a function that notes its use and goes on to `real`, or else `real` itself.
api_proc unknown_function_watch(const char *name, api_proc real);
// Writes a notice for each that has been called since the last time.
void unknown_functions_report(void);

extern volatile bool unknown_function_called;
