// What every command says of a trace that did not end well.
#pragma once

#include "formats/trace/reader.h"

// After the last event: prints a notice on standard error if the trace is cut or damaged. Returns
// whether it is damaged, in which case calls that were recorded are out of reach.
bool input_report_ending(const struct trace_reader *reader, const char *path);
// Prints "glwitness: message" on standard error, with anything unprintable escaped.
void input_notice(const char *format, ...) PRINTF_LIKE(1);
