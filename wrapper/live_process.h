// Starts the validator's process, which the program must not notice.
#pragma once

#include <stdbool.h>

// formats/trace/live.h says what the process is given. False if it could not be started.
// With `may_signal`, the program gets one SIGCHLD where there is no other way.
bool live_process_start(const char *program, const char *trace_path, const char *journal_path,
                        bool may_signal);
