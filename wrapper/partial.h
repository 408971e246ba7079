// Recording only some frames of a run: a range, the last ones, or those that are asked for. A
// ledger follows every event, and each trace begins with the state as it then stands.
// All of this needs the writer's lock.
#pragma once

#include "formats/trace/event.h"

// Whether the environment asks for it. It complains of a value that makes no sense.
bool partial_read_settings(void);
// False, after a message, if nothing will be recorded.
bool partial_start(void);
// Each returns false once nothing more will be recorded.
bool partial_event(const struct trace_event *event);
bool partial_return(const struct trace_call *call);
void partial_entry(const struct trace_call *call, uint32_t stack);
// Whether the events of the moment go into a trace.
bool partial_is_writing(void);
void partial_end(void);
// See trace_writer_mark_end.
void partial_mark_end(void);
// In the child of a fork.
void partial_disown(void);
