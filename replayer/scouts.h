// Threads that read ahead in a trace and compile its shaders, for the reference to find them in the
// memo. They start only once it meets a shader that is not there.
#pragma once

#include "formats/trace/span.h"

// For the replays of this thread, one trace at a time. The memo is open in between.
void scouts_stand_by(const char *trace, const struct trace_span *span);
void scouts_dismiss(void);
