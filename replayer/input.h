// What every command says of a trace that did not end well.
#pragma once

#include "formats/trace/reader.h"

// After the last event: prints a notice on standard error if the trace is cut or damaged. Returns
// whether calls that were recorded are out of reach, by damage or by an interruption.
bool input_report_ending(const struct trace_reader *reader, const char *path);
void input_explain_empty_span(struct text *error, const char *path, uint64_t calls,
                              uint64_t frames);
// Prints "glwitness: message" on standard error, with anything unprintable escaped.
void input_notice(const char *format, ...) PRINTF_LIKE(1);
