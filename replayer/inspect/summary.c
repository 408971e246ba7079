// What `info` says of a trace. It is gathered as the JSON object, and the text is made from that.
#include "replayer/input.h"
#include "replayer/inspect/inspect.h"
#include "validator/report/output.h"

#include <stdlib.h>
#include <string.h>

// Of each list, so that the summary does not grow with the trace.
#define MOST_LISTED 32
#define BUSIEST_SHOWN 8

struct summary {
    uint64_t calls, frames, snapshots, errors, not_recordable;
    uint32_t threads;
    uint64_t uses[API_FUNCTION_COUNT];
    cJSON *json, *contexts, *surfaces, *notices, *unfinished;
};

static void list(cJSON *array, cJSON *item)
{
    if (cJSON_GetArraySize(array) < MOST_LISTED)
        cJSON_AddItemToArray(array, item);
    else
        cJSON_Delete(item);
}

static cJSON *take_string(struct text *text)
{
    cJSON *string = cJSON_CreateString(text_string(text));
    text_free(text);
    return string;
}

static void add_context(struct summary *summary, const struct trace_context_info *info)
{
    cJSON *context = cJSON_CreateObject();
    struct text api = {0};
    api_to_text(&api, &info->api);
    cJSON_AddNumberToObject(context, "id", info->context);
    cJSON_AddItemToObject(context, "api", take_string(&api));
    json_add_text(context, "vendor", info->vendor);
    json_add_text(context, "renderer", info->renderer);
    json_add_text(context, "version", info->version);
    list(summary->contexts, context);
}

static void add_call(struct summary *summary, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    if (call->api.function < API_FUNCTION_COUNT)
        summary->uses[call->api.function]++;
    summary->errors += call->error != GL_NO_ERROR;
    summary->not_recordable += (call->flags & TRACE_CALL_NOT_RECORDABLE) != 0;
    if (call->flags & TRACE_CALL_UNFINISHED) {
        struct text text = {0};
        text_print(&text, "call %llu ", (unsigned long long)event->number);
        text_append_printable(&text, event->function, strlen(event->function));
        list(summary->unfinished, take_string(&text));
    }
}

static void add_event(struct summary *summary, const struct trace_event *event)
{
    struct text text = {0};
    summary->calls += trace_event_is_call(event);
    if (event->thread > summary->threads)
        summary->threads = event->thread;
    if (event->kind == TRACE_CALL) {
        add_call(summary, event);
    } else if (event->kind == TRACE_PRESENT) {
        summary->frames++;
        summary->snapshots += event->present.snapshot.size != 0;
    } else if (event->kind == TRACE_CONTEXT_INFO) {
        add_context(summary, &event->context_info);
    } else if (event->kind == TRACE_SURFACE) {
        text_print(&text, "%u: ", event->surface.id);
        surface_to_text(&text, &event->surface);
        list(summary->surfaces, take_string(&text));
    } else if (event->kind == TRACE_NOTICE) {
        text_append_printable(&text, event->notice.text, strlen(event->notice.text));
        list(summary->notices, take_string(&text));
    } else if (event->kind == TRACE_PROCESS && !cJSON_HasObjectItem(summary->json, "program")) {
        json_add_text(summary->json, "program", event->process.program);
        json_add_text(summary->json, "recorder", event->process.recorder);
    }
}

// The most used come first.
static cJSON *take_uses(struct summary *summary)
{
    cJSON *uses = cJSON_CreateObject();
    for (;;) {
        int busiest = 0;
        for (int function = 1; function < API_FUNCTION_COUNT; function++)
            busiest = summary->uses[function] > summary->uses[busiest] ? function : busiest;
        if (!summary->uses[busiest])
            return uses;
        cJSON_AddNumberToObject(uses, api_functions[busiest].name, (double)summary->uses[busiest]);
        summary->uses[busiest] = 0;
    }
}

static void finish(struct summary *summary, const struct trace_reader *reader)
{
    cJSON *json = summary->json;
    cJSON_AddNumberToObject(json, "calls", (double)summary->calls);
    cJSON_AddNumberToObject(json, "frames", (double)summary->frames);
    cJSON_AddBoolToObject(json, "complete", trace_reader_ending(reader) == TRACE_COMPLETE);
    if (*trace_reader_problem(reader))
        json_add_text(json, "problem", trace_reader_problem(reader));
    cJSON_AddNumberToObject(json, "snapshots", (double)summary->snapshots);
    cJSON_AddNumberToObject(json, "threads", summary->threads);
    cJSON_AddNumberToObject(json, "errors", (double)summary->errors);
    cJSON_AddNumberToObject(json, "not_recordable", (double)summary->not_recordable);
    cJSON_AddItemToObject(json, "unfinished", summary->unfinished);
    cJSON_AddItemToObject(json, "contexts", summary->contexts);
    cJSON_AddItemToObject(json, "surfaces", summary->surfaces);
    cJSON_AddItemToObject(json, "notices", summary->notices);
    cJSON_AddItemToObject(json, "functions", take_uses(summary));
}

static void print_row(const char *label, const cJSON *value)
{
    struct text text = {0};
    if (cJSON_IsObject(value)) {
        const char *renderer = cJSON_GetObjectItem(value, "renderer")->valuestring;
        const char *version = cJSON_GetObjectItem(value, "version")->valuestring;
        text_print(&text, "%.0f: %s on %s, %s", cJSON_GetObjectItem(value, "id")->valuedouble,
                   cJSON_GetObjectItem(value, "api")->valuestring,
                   *renderer ? renderer : "an unnamed driver",
                   *version ? version : "which may have given a later version");
    } else if (cJSON_IsNumber(value)) {
        text_print(&text, "%.0f%s%s", value->valuedouble,
                   strncmp(value->string, "gl", 2) ? "" : " ",
                   strncmp(value->string, "gl", 2) ? "" : value->string);
    } else {
        text_print(&text, "%s",
                   cJSON_IsString(value) ? value->valuestring
                   : cJSON_IsTrue(value) ? "yes"
                                         : "no");
    }
    struct text printable = {0};
    text_append_printable(&printable, text_string(&text), text.length);
    printf("%-15s %s\n", label, text_string(&printable));
    text_free(&printable);
    text_free(&text);
}

static void print_text(const cJSON *json)
{
    for (const cJSON *member = json->child; member; member = member->next) {
        if (!cJSON_IsArray(member) && !cJSON_IsObject(member))
            print_row(member->string, member);
        int left = cJSON_IsObject(member) ? BUSIEST_SHOWN : MOST_LISTED;
        for (const cJSON *item = member->child; item && left--; item = item->next)
            print_row(item == member->child ? member->string : "", item);
    }
}

enum report_status inspect_summary(const char *path, bool json, struct text *error)
{
    struct trace_reader *reader = trace_reader_open(path, error);
    if (!reader)
        return REPORT_FAILURE;
    struct summary *summary = NEW(struct summary);
    summary->json = cJSON_CreateObject();
    summary->contexts = cJSON_CreateArray();
    summary->surfaces = cJSON_CreateArray();
    summary->notices = cJSON_CreateArray();
    summary->unfinished = cJSON_CreateArray();
    for (const struct trace_event *event; (event = trace_reader_next(reader));)
        add_event(summary, event);
    finish(summary, reader);
    if (json) {
        json_write(summary->json, stdout);
    } else {
        print_text(summary->json);
        cJSON_Delete(summary->json);
    }
    free(summary);
    bool damaged = input_report_ending(reader, path);
    trace_reader_close(reader);
    return damaged ? REPORT_UNJUDGED : REPORT_CLEAN;
}
