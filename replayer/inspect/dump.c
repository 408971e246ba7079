// A trace's calls, one a line.
#include "replayer/input.h"
#include "replayer/inspect/inspect.h"
#include "validator/report/output.h"
#include "validator/report/stack.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void add_arguments(cJSON *json, const struct trace_call *call, bool full)
{
    const struct api_function_info *info = &api_functions[call->api.function];
    cJSON *arguments = cJSON_AddObjectToObject(json, "arguments");
    struct text value = {0};
    bool has_result =
        (info->result.type || info->result.indirection) && !(call->flags & TRACE_CALL_UNFINISHED);
    for (int param = has_result ? -1 : 0; param < info->param_count; param++) {
        text_clear(&value);
        event_argument_to_text(&value, call, param, full);
        cJSON_AddStringToObject(param < 0 ? json : arguments,
                                param < 0 ? "result" : info->params[param].name,
                                text_string(&value));
    }
    text_free(&value);
}

static void write_json(const struct trace_event *event, const char *line, const char *stack,
                       bool full)
{
    cJSON *json = cJSON_CreateObject();
    if (trace_event_is_call(event)) {
        cJSON_AddNumberToObject(json, "call", (double)event->number);
        json_add_text(json, "function", event->function);
    }
    cJSON_AddNumberToObject(json, "frame", (double)event->frame);
    cJSON_AddNumberToObject(json, "thread", event->thread);
    if (event->kind == TRACE_CALL) {
        if (event->call.api.function < API_FUNCTION_COUNT)
            add_arguments(json, &event->call, full);
        if (event->call.error)
            cJSON_AddStringToObject(json, "error", api_enum_name(event->call.error));
        if (event->call.flags & TRACE_CALL_UNFINISHED)
            cJSON_AddTrueToObject(json, "unfinished");
    }
    cJSON_AddStringToObject(json, "text", line);
    if (stack)
        cJSON_AddStringToObject(json, "stack", stack);
    char *printed = cJSON_PrintUnformatted(json);
    puts(printed ? printed : "{}");
    cJSON_free(printed);
    cJSON_Delete(json);
}

static void write_text(const struct trace_event *event, const char *line, char *stack)
{
    if (trace_event_is_call(event))
        printf("%" PRIu64 " ", event->number);
    else
        fputs("// ", stdout);
    if (event->thread > 1)
        printf("[thread %u] ", event->thread);
    puts(line);
    for (const char *word = "at"; stack; word = "by")
        printf("  %s %s\n", word, strsep(&stack, "\n"));
}

// Only a stack that came with its names is printed, since looking them up is slow. Else NULL.
static char *named_stack(const struct trace_reader *reader, const struct trace_event *event)
{
    const struct trace_stack *stack = trace_reader_stack(reader, event->stack);
    return stack && *stack->text ? stack_describe(stack) : NULL;
}

enum report_status inspect_dump(const char *path, const struct dump_options *options,
                                struct text *error)
{
    struct trace_reader *reader = trace_reader_open(path, error);
    if (!reader)
        return REPORT_FAILURE;
    struct text line = {0};
    const struct trace_event *event;
    while ((event = trace_reader_next(reader)) &&
           !span_ends_before(&options->span, event->number, event->frame) && !ferror(stdout)) {
        if (span_starts_after(&options->span, event->number, event->frame) ||
            !(options->full || trace_event_is_call(event)))
            continue;
        text_clear(&line);
        event_to_text(&line, event, options->full);
        if (options->containing && !strstr(line.chars, options->containing))
            continue;
        char *stack = named_stack(reader, event);
        if (options->json)
            write_json(event, line.chars, stack, options->full);
        else
            write_text(event, line.chars, stack);
        free(stack);
    }
    bool damaged = input_report_ending(reader, path);
    text_free(&line);
    trace_reader_close(reader);
    return damaged ? REPORT_UNJUDGED : REPORT_CLEAN;
}
