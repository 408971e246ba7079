#include "formats/trace/notices.h"
#include "replayer/import/converter.h"
#include "replayer/input.h"
#include "replayer/output.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MOST_LOSSES_NAMED 20
#define MOST_OBJECTS 100000

void converter_emit(struct converter *converter, struct trace_event *event)
{
    struct id_map *threads = &converter->threads;
    uint64_t thread = converter->call ? converter->call->thread : 0;
    if (!id_map_get(threads, thread))
        id_map_put(threads, thread, (void *)(threads->count + 1));
    event->thread = (uint32_t)(uintptr_t)id_map_get(threads, thread);
    event->stack = converter->call ? converter->call->backtrace : 0;
    converter->call_written |= trace_event_is_call(event);
    bindings_follow(&converter->bindings, event);
    converter->result.calls += trace_event_is_call(event);
    converter->result.frames += event->kind == TRACE_PRESENT;
    if (converter->writer)
        trace_write(converter->writer, event);
}

void converter_emit_call(struct converter *converter, struct trace_event event)
{
    event.function = converter->call->signature->name;
    converter_emit(converter, &event);
}

const struct context *converter_state(const struct converter *converter)
{
    uintptr_t thread = (uintptr_t)id_map_get(&converter->threads, converter->call->thread);
    return bindings_context(&converter->bindings, (uint32_t)thread);
}

void *converter_own(struct converter *converter, size_t size)
{
    if (converter->owned.count == MOST_OBJECTS)
        stream_reject(&converter->parser.stream,
                      "it makes more than 100,000 contexts and surfaces");
    ARRAY_PUSH(converter->owned, alloc_zeroed(1, size));
    return converter->owned.items[converter->owned.count - 1];
}

void *fact_for(struct id_map *map, uint64_t key, size_t size)
{
    if (!id_map_get(map, key))
        id_map_put(map, key, alloc_zeroed(1, size));
    return id_map_get(map, key);
}

// A call that has become no event of its own is kept as text.
static void finish_call(struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    if (converter->call_written || !converter->writer)
        return;
    struct text text = {0};
    text_print(&text, "(");
    for (int i = 0; i < call->signature->arg_count; i++) {
        text_print(&text, "%s%s = ", i ? ", " : "", call->signature->arg_names[i]);
        value_print(&converter->parser, &call->args[i], &text);
    }
    text_print(&text, ")%s", call->finished ? "" : " // unfinished: it never returned");
    if (call->result.kind != VALUE_NULL) {
        text_print(&text, " = ");
        value_print(&converter->parser, &call->result, &text);
    }
    converter_emit_call(converter,
                        (struct trace_event){TRACE_OTHER_CALL, .other_call = text.chars});
    text_free(&text);
}

static void note_loss(struct converter *converter, const char *text)
{
    converter_emit(converter, &(struct trace_event){TRACE_NOTICE, .notice = {text, true}});
    if (converter->writer && converter->result.lost++ < MOST_LOSSES_NAMED)
        input_notice("call %" PRIu64 ": %s", converter->result.calls - 1, text);
}

void converter_lose(struct converter *converter, const char *why)
{
    struct text text = {0};
    text_print(&text, "%s is not carried out: %s", converter->call->signature->name, why);
    finish_call(converter);
    note_loss(converter, text.chars);
    text_free(&text);
}

static const struct window_function *find_window_function(const char *name)
{
    static const struct window_function none;
    const struct window_function *const tables[] = {context_functions, surface_functions,
                                                    config_functions};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct window_function *function = tables[i]; function->name; function++)
            if (strcmp(function->name, name) == 0)
                return function;
    return &none;
}

static void convert_window_call(struct converter *converter)
{
    static const struct value none;
    struct foreign_call *call = converter->call;
    if (!call->signature->user)
        call->signature->user = find_window_function(call->signature->name);
    const struct window_function *function = call->signature->user;
    const struct value *args[COUNT_OF(function->args)];
    for (size_t i = 0; i < COUNT_OF(args); i++)
        args[i] = function->args[i] == NO_ARGUMENT  ? &none
                  : function->args[i] == THE_RESULT ? &call->result
                                                    : &call->args[function->args[i]];
    if (function->name)
        function->convert(converter, args);
}

// apitrace follows such a call with an upload of the pixels, if it could read them.
static void check_outside_image(struct converter *converter)
{
    const struct foreign_call *call = converter->call;
    if (id_map_remove(&converter->lacks_image, call->thread) &&
        call->signature->function != API_glTexImage2D)
        note_loss(converter, "the trace lacks the pixels of a texture from outside GL");
    if (call->signature->function == API_glEGLImageTargetTexture2DOES ||
        strcmp(call->signature->name, "glXBindTexImageEXT") == 0)
        id_map_put(&converter->lacks_image, call->thread, converter);
}

static void write_backtraces(struct converter *converter)
{
    while (converter->backtraces_written < converter->call->backtrace) {
        const char *text =
            converter->parser.backtraces.texts.items[converter->backtraces_written++];
        converter_emit(converter, &(struct trace_event){
                                      TRACE_STACK,
                                      .stack_info = {converter->backtraces_written, .text = text}});
    }
}

static void convert_call(struct converter *converter)
{
    const struct signature *signature = converter->call->signature;
    converter->context = id_map_get(&converter->current, converter->call->thread);
    converter->call_written = false;
    check_outside_image(converter);
    write_backtraces(converter);
    if (signature->function < API_FUNCTION_COUNT) {
        // With no context, a call does nothing.
        if (converter->context && converter_state(converter))
            convert_gl_call(converter);
        else if (converter->context)
            converter_lose(converter, "there are too many contexts");
        else
            converter->contextless_calls++;
    } else if (strcmp(signature->name, "memcpy") == 0) {
        convert_memcpy(converter);
    } else if (strncmp(signature->name, "gl", 2) == 0 && signature->name[2] != 'X' &&
               strcmp(signature->name, "glAddSwapHintRectWIN") != 0) {
        converter_lose(converter, "glwitness does not know the function");
    } else {
        convert_window_call(converter);
    }
    finish_call(converter);
}

static void free_converter(struct converter *converter)
{
    bindings_free(&converter->bindings);
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&converter->contexts, &cursor));)
        free(((struct imported_context *)slot->value)->told);
    for (size_t i = 0; i < converter->owned.count; i++)
        free(converter->owned.items[i]);
    free(converter->owned.items);
    free(converter->mappings.items);
    struct id_map *const maps[] = {
        &converter->contexts, &converter->surfaces,   &converter->pbuffers,
        &converter->current,  &converter->binds_gl,   &converter->pixel_formats,
        &converter->threads,  &converter->last_links, &converter->lacks_image};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        id_map_clear(maps[i], NULL);
    parser_close(&converter->parser);
}

static void free_facts(struct facts *facts)
{
    id_map_clear(&facts->contexts, context_facts_free);
    id_map_clear(&facts->errors, error_facts_free);
    id_map_clear(&facts->shared_with, NULL);
    id_map_clear(&facts->surfaces, free);
    id_map_clear(&facts->configs, free);
    id_map_clear(&facts->links, link_facts_free);
    parser_free_late_returns(&facts->late_returns);
    free(facts);
}

static void report_fault(struct converter *converter, const char *input)
{
    const struct stream *stream = &converter->parser.stream;
    bool loses = stream->fault != stream_cut_short;
    struct text text = {0};
    text_print(&text,
               "%s: %s, at byte %" PRIu64 " of its contents, after %" PRIu64
               " calls; what came before is used",
               input, stream->fault, stream->chunks_size + stream->at,
               converter->parser.calls_entered);
    input_notice("%s", text.chars);
    converter->result.lost += loses;
    converter_emit(converter, &(struct trace_event){TRACE_NOTICE, .notice = {text.chars, loses}});
    trace_writer_leave_unended(converter->writer);
    text_free(&text);
}

// False if the user has interrupted it.
static bool show_progress(const struct converter *converter)
{
    enum {
        CALLS_FOR_EACH_REPORT = 256
    };
    struct trace_watch *watch = trace_readers_watch();
    if (!watch || converter->call->number % CALLS_FOR_EACH_REPORT)
        return true;
    watch->events++;
    watch->call = converter->call->number;
    watch->frame = converter->result.frames;
    watch->percent =
        (int)(50 * (stream_progress(&converter->parser.stream) + (converter->writer != NULL)));
    return !watch->stop;
}

static void explain_no_calls(const struct converter *converter, const char *input,
                             struct text *error)
{
    const char *fault = converter->parser.stream.fault;
    text_print(error, "%s: it has no OpenGL call of a GLX, EGL or WGL context", input);
    if (fault)
        text_print(error, ", and %s", fault);
    else if (converter->contextless_calls)
        text_print(error, ": apitrace saw the program's calls, but not how it made a context "
                          "current. Try apitrace's other --api, or `glwitness record`");
}

// Without a writer, it only gathers facts.
static bool convert(const char *input, struct facts *facts, struct trace_writer *writer,
                    struct import_result *result, struct text *error)
{
    struct converter converter = {.writer = writer, .facts = facts};
    if (!parser_open(&converter.parser, input, &facts->late_returns, error))
        return false;
    converter_emit(&converter, &(struct trace_event){TRACE_PROCESS,
                                                     .process = {converter.parser.program,
                                                                 "apitrace" RECORDER_NOTES_WAITS}});
    while ((converter.call = parser_next(&converter.parser)) && show_progress(&converter))
        convert_call(&converter);
    const char *fault = converter.parser.stream.fault;
    bool converted = !converter.call && converter.gl_calls;
    if (converter.call)
        text_print(error, "%s: interrupted while it was being converted", input);
    else if (!converter.gl_calls)
        explain_no_calls(&converter, input, error);
    else if (fault && writer)
        report_fault(&converter, input);
    *result = converter.result;
    result->complete = !fault;
    free_converter(&converter);
    return converted;
}

enum report_status import_apitrace(const char *input, const char *output,
                                   struct import_result *result, struct text *error)
{
    struct facts *facts = NEW(struct facts);
    struct derived_trace trace;
    bool written =
        convert(input, facts, NULL, result, error) &&
        derived_trace_open(&trace, output, input, error) &&
        derived_trace_close(&trace, convert(input, facts, trace.writer, result, error), error);
    free_facts(facts);
    return !written ? REPORT_FAILURE : result->lost ? REPORT_UNJUDGED : REPORT_CLEAN;
}

// A file of ours is no brotli stream, but other bytes may begin like one.
bool import_recognizes(const char *path)
{
    struct stat status;
    struct text ignored = {0};
    struct stream stream;
    bool opened =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) && stream_open(&stream, path, &ignored);
    bool recognized = opened && stream_is_marked(&stream);
    if (opened)
        stream_close(&stream);
    struct parser parser;
    struct id_map late_returns = {0};
    if (opened && !recognized && parser_open(&parser, path, &late_returns, &ignored)) {
        const struct foreign_call *first = parser_next(&parser);
        recognized = first && first->finished;
        parser_close(&parser);
    }
    parser_free_late_returns(&late_returns);
    text_free(&ignored);
    return recognized;
}

bool import_stand_in(const char *path, struct text *error)
{
    static struct scratch_trace scratch;
    struct text beside = {0};
    const char *folder = getenv("TMPDIR");
    text_print(&beside, "%s/glwitness", folder && *folder ? folder : P_tmpdir);
    struct facts *facts = NEW(struct facts);
    struct import_result result;
    bool converted =
        convert(path, facts, NULL, &result, error) && scratch_open(&scratch, beside.chars, error);
    if (converted) {
        struct text failure = {0};
        converted = convert(path, facts, scratch.writer, &result, error);
        if (!trace_writer_close(scratch.writer, &failure) && converted) {
            text_print(error, "cannot convert %s beside %s, which TMPDIR chooses: %s", path,
                       beside.chars, failure.chars);
            converted = false;
        }
        text_free(&failure);
    }
    if (converted)
        trace_readers_redirect(path, scratch.path);
    free_facts(facts);
    text_free(&beside);
    return converted;
}
