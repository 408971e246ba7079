// Who has the path of a recording, and the files that go with it.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>

// What the traces of one run's processes have in common; 0 if the file is no trace.
uint64_t trace_session_of(const char *path);
// Where a flight recorder keeps the trace that is to replace the one at `path`.
void trace_successor_path(struct text *successor, const char *path);
// Whether a writer has the file.
bool trace_is_being_written(const char *path);
// A pipe cannot tell which run has written to it, so a file among the temporary ones does.
void trace_pipe_marker(struct text *path, uint64_t session);
// False if it is a pipe, and another process of the run was first.
bool trace_claim_pipe(const char *path, uint64_t session);
