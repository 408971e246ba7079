#include "replayer/input.h"

#include "replayer/progress.h"

#include <inttypes.h>
#include <stdio.h>

void input_notice(const char *format, ...)
{
    struct text raw = {0}, message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&raw, format, arguments);
    va_end(arguments);
    text_append_printable(&message, text_string(&raw), raw.length);
    progress_hide();
    fflush(stdout);
    fprintf(stderr, "glwitness: %s\n", text_string(&message));
    text_free(&raw);
    text_free(&message);
}

bool input_report_ending(const struct trace_reader *reader, const char *path)
{
    enum trace_ending ending = trace_reader_ending(reader);
    progress_hide();
    if (*trace_reader_problem(reader))
        input_notice("%s: %s", path, trace_reader_problem(reader));
    return ending == TRACE_DAMAGED || ending == TRACE_INTERRUPTED;
}

void input_explain_empty_span(struct text *error, const char *path, uint64_t calls, uint64_t frames)
{
    text_print(error,
               "%s has no call in that range; the reading ended after %" PRIu64
               " calls and %" PRIu64 " frames",
               path, calls, frames);
}
