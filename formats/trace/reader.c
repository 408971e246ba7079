#include "formats/trace/reader.h"

#include "formats/trace/decoder.h"
#include "formats/trace/functions.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    WAITING_LIMIT = 4096,
    NAME_COUNT_LIMIT = 1024
};
#define KEPT_LIMIT ((size_t)256 << 20)

// A call from its entry to its return.
struct open_call {
    const struct trace_function *function; // NULL if there is no such call
    uint32_t thread, stack;
    uint64_t position;
    union api_value args[TRACE_PARAM_LIMIT];
    struct trace_pointer pointers[TRACE_PARAM_LIMIT];
    struct trace_arena arena;
};

struct trace_reader {
    struct trace_decoder decoder;
    struct trace_event event;
    struct trace_arena arena;
    struct trace_function *functions[TRACE_FUNCTION_LIMIT];
    struct open_call *call;            // the current thread's
    ARRAY(struct open_call *) waiting; // those of other threads
    size_t waiting_size;
    struct open_call *kept;
    struct open_call *delivered; // an unfinished one, to be freed
    uint32_t thread, stack;
    uint64_t number, frame;
    struct id_map stacks;
    ARRAY(char *) strings; // that last as long as the reader
    size_t kept_size;
    struct trace_span span;
    bool quiet, ended, cleanly;
    enum trace_ending ending;
    struct text problem;
};

static struct trace_watch *watch;
static struct {
    const char *path, *stand_in;
} redirection;

void trace_readers_report_to(struct trace_watch *watcher)
{
    watch = watcher;
}

struct trace_watch *trace_readers_watch(void)
{
    return watch;
}

void trace_readers_redirect(const char *path, const char *stand_in)
{
    redirection.path = path;
    redirection.stand_in = stand_in;
}

void trace_reader_end_with(struct trace_reader *reader, const struct trace_span *span)
{
    reader->span = *span;
}

struct trace_reader *trace_reader_open(const char *path, struct text *error)
{
    if (redirection.path && strcmp(path, redirection.path) == 0)
        path = redirection.stand_in;
    struct trace_reader *reader = NEW(struct trace_reader);
    if (!trace_source_open(&reader->decoder.source, path, error)) {
        free(reader);
        return NULL;
    }
    reader->call = NEW(struct open_call);
    return reader;
}

void trace_reader_follow(struct trace_reader *reader, const struct trace_journal_header *journal)
{
    reader->decoder.source.followed = journal;
}

void trace_reader_keep_quiet(struct trace_reader *reader)
{
    reader->quiet = true;
}

static void free_call(struct trace_reader *reader, struct open_call *call)
{
    if (!call)
        return;
    trace_arena_reset(&reader->decoder, &call->arena);
    trace_arena_free(&call->arena);
    free(call);
}

void trace_reader_keep_call(struct trace_reader *reader)
{
    free_call(reader, reader->kept);
    reader->kept = reader->delivered ? reader->delivered : reader->call;
    if (!reader->delivered)
        reader->call = NEW(struct open_call);
    reader->delivered = NULL;
}

void trace_reader_close(struct trace_reader *reader)
{
    if (!reader)
        return;
    free_call(reader, reader->call);
    free_call(reader, reader->kept);
    free_call(reader, reader->delivered);
    for (size_t i = 0; i < reader->waiting.count; i++)
        free_call(reader, reader->waiting.items[i]);
    free(reader->waiting.items);
    for (size_t i = 0; i < TRACE_FUNCTION_LIMIT; i++)
        free(reader->functions[i]);
    for (size_t i = 0; i < reader->strings.count; i++)
        free(reader->strings.items[i]);
    free(reader->strings.items);
    id_map_clear(&reader->stacks, free);
    trace_arena_free(&reader->arena);
    trace_blob_cache_free(&reader->decoder.cache);
    trace_window_free(&reader->decoder.window);
    trace_source_close(&reader->decoder.source);
    text_free(&reader->problem);
    free(reader);
}

// Slot 0 is the result. An integer is cut to its C type, so that we see what a driver would.
static inline union api_value read_value(struct trace_decoder *decoder,
                                         const struct trace_function *function, int slot,
                                         struct trace_pointer *pointer)
{
    union api_value value = {0};
    char code = function->signature[slot];
    int spare = function->spare_bits[slot];
    *pointer = (struct trace_pointer){TRACE_POINTER_NULL};
    if (code == 'u')
        value.u = trace_decode_number(decoder) << spare >> spare;
    else if (code == 'i')
        value.i = (int64_t)((uint64_t)trace_decode_signed(decoder) << spare) >> spare;
    else if (code == 'p')
        value.p = trace_decode_pointer(decoder, pointer);
    else if (code != 'v')
        trace_decode_raw(decoder, &value, code == 'f' ? sizeof(float) : sizeof(double));
    return value;
}

static struct trace_event *deliver_call(struct trace_reader *reader, struct open_call *call,
                                        unsigned flags)
{
    struct trace_event *event = &reader->event;
    event->kind = TRACE_CALL;
    event->function = call->function->name;
    event->number = reader->number++;
    event->frame = reader->frame;
    event->thread = call->thread;
    event->stack = call->stack;
    event->call = (struct trace_call){{call->function->id, call->args}, call->pointers};
    event->call.flags = flags;
    call->function = NULL;
    return event;
}

static struct trace_event *deliver_unfinished(struct trace_reader *reader, struct open_call *call)
{
    reader->delivered = call;
    return deliver_call(reader, call, TRACE_CALL_UNFINISHED | TRACE_CALL_ERROR_UNKNOWN);
}

// Returns the thread's call before this one if that never returned, as after a longjmp.
static struct trace_event *read_entry(struct trace_reader *reader, uint64_t index)
{
    struct trace_decoder *decoder = &reader->decoder;
    const struct trace_function *function =
        index < TRACE_FUNCTION_LIMIT ? reader->functions[index] : NULL;
    if (!function) {
        trace_decoder_reject(decoder, "a call's function was never defined");
        return NULL;
    }
    struct open_call *abandoned = reader->call->function ? reader->call : NULL;
    if (abandoned)
        reader->call = NEW(struct open_call);
    struct open_call *call = reader->call;
    if (call->arena.first_used || call->arena.blobs.count || call->arena.size)
        trace_arena_reset(decoder, &call->arena);
    decoder->arena = &call->arena;
    call->thread = reader->thread;
    call->stack = reader->stack;
    call->position = trace_decoder_position(decoder);
    for (int i = 0; i < function->param_count; i++)
        call->args[i] = read_value(decoder, function, i + 1, &call->pointers[i]);
    call->function = trace_decoder_ok(decoder) ? function : NULL;
    return abandoned ? deliver_unfinished(reader, abandoned) : NULL;
}

static struct trace_event *read_return(struct trace_reader *reader, bool plain)
{
    struct trace_decoder *decoder = &reader->decoder;
    struct open_call *call = reader->call;
    const struct trace_function *function = call->function;
    if (!function) {
        trace_decoder_reject(decoder, "a return has no call");
        return NULL;
    }
    if (plain)
        return deliver_call(reader, call, 0);
    decoder->arena = &call->arena;
    unsigned flags = (unsigned)trace_decode_number(decoder);
    GLenum error = (GLenum)trace_decode_number(decoder);
    struct trace_pointer result_pointer;
    union api_value result = read_value(decoder, function, 0, &result_pointer);
    uint64_t outputs = trace_decode_number(decoder);
    for (int i = 0; outputs && trace_decoder_ok(decoder); i++, outputs >>= 1) {
        if (i == function->param_count || ((outputs & 1) && function->signature[i + 1] != 'p')) {
            trace_decoder_reject(decoder, "an output is not one of its call's pointers");
        } else if (outputs & 1) {
            struct trace_bytes bytes = trace_decode_bytes(decoder);
            call->args[i].p = (void *)bytes.data;
            call->pointers[i] = (struct trace_pointer){TRACE_POINTER_OUTPUT, bytes.size};
        }
    }
    if (!trace_decoder_ok(decoder))
        return NULL;
    struct trace_event *event = deliver_call(reader, call, flags);
    event->call.error = error;
    event->call.api.result = result;
    event->call.result_pointer = result_pointer;
    return event;
}

static struct open_call *stop_waiting(struct trace_reader *reader, size_t index)
{
    struct open_call *call = reader->waiting.items[index];
    reader->waiting.items[index] = reader->waiting.items[--reader->waiting.count];
    reader->waiting_size -= call->arena.size;
    return call;
}

static void switch_thread(struct trace_reader *reader, uint32_t thread)
{
    reader->thread = thread;
    if (reader->call->function) {
        ARRAY_PUSH(reader->waiting, reader->call);
        reader->waiting_size += reader->call->arena.size;
        reader->call = NULL;
    }
    for (size_t i = 0; i < reader->waiting.count; i++) {
        if (reader->waiting.items[i]->thread == thread) {
            free_call(reader, reader->call);
            reader->call = stop_waiting(reader, i);
            break;
        }
    }
    if (!reader->call)
        reader->call = NEW(struct open_call);
    if (reader->waiting.count > WAITING_LIMIT || reader->waiting_size > KEPT_LIMIT)
        trace_decoder_reject(&reader->decoder, "too many threads are inside a call at once");
}

// Function names, module paths and build ids: there are few, and each comes many times.
static const char *keep_string(struct trace_reader *reader, const char *string)
{
    for (size_t i = reader->strings.count; i-- > 0;)
        if (strcmp(reader->strings.items[i], string) == 0)
            return reader->strings.items[i];
    if (reader->strings.count == NAME_COUNT_LIMIT || strlen(string) > 4096) {
        trace_decoder_reject(&reader->decoder, "names are too many or too long");
        return "";
    }
    ARRAY_PUSH(reader->strings, alloc_string(string));
    return reader->strings.items[reader->strings.count - 1];
}

static void keep_stack(struct trace_reader *reader, const struct trace_stack *stack)
{
    size_t text_size = strlen(stack->text) + 1;
    size_t size = sizeof *stack + stack->frames.count * sizeof *stack->frames.items + text_size;
    if (id_map_get(&reader->stacks, stack->id) || reader->kept_size + size > KEPT_LIMIT)
        return;
    reader->kept_size += size + 64; // and its place in the map
    struct trace_stack *kept = alloc_zeroed(1, size);
    struct trace_stack_frame *frames = (void *)(kept + 1);
    *kept = (struct trace_stack){stack->id,
                                 {frames, stack->frames.count},
                                 memcpy(frames + stack->frames.count, stack->text, text_size)};
    for (size_t i = 0; i < stack->frames.count && trace_decoder_ok(&reader->decoder); i++) {
        const struct trace_stack_frame *frame = &stack->frames.items[i];
        frames[i] = (struct trace_stack_frame){keep_string(reader, frame->module),
                                               keep_string(reader, frame->build_id), frame->offset};
    }
    if (trace_decoder_ok(&reader->decoder))
        id_map_put(&reader->stacks, stack->id, kept);
    else
        free(kept);
}

static struct trace_event *finish_event(struct trace_reader *reader, struct trace_event *event)
{
    if (event->kind == TRACE_STACK)
        keep_stack(reader, &event->stack_info);
    if (!trace_is_identifier(event->function))
        trace_decoder_reject(&reader->decoder, "a function's name is malformed");
    else if (event->function[0])
        event->function = keep_string(reader, event->function);
    else
        event->function = "";
    if (!trace_decoder_ok(&reader->decoder))
        return NULL;
    event->number = reader->number;
    event->frame = reader->frame;
    event->thread = reader->thread;
    event->stack = trace_event_is_call(event) ? reader->stack : 0;
    reader->number += trace_event_is_call(event);
    reader->frame += event->kind == TRACE_PRESENT;
    return event;
}

static struct trace_event *read_sized_record(struct trace_reader *reader, uint64_t tag)
{
    struct trace_decoder *decoder = &reader->decoder;
    uint64_t length = trace_decode_number(decoder);
    if (length > TRACE_BLOB_LIMIT)
        trace_decoder_reject(decoder, "a record is larger than the limit of 2 GiB");
    if (!trace_decoder_ok(decoder))
        return NULL;
    uint64_t end = trace_decoder_position(decoder) + length;
    trace_arena_reset(decoder, &reader->arena);
    decoder->arena = &reader->arena;
    struct trace_event *event = NULL;
    if (tag < TRACE_KIND_END) {
        event = memset(&reader->event, 0, sizeof *event);
        event->kind = (enum trace_kind)tag;
        event->function = "";
        trace_decode_fields(decoder, trace_event_fields[tag], event, end);
    } else if (tag == TRACE_TAG_FUNCTION) {
        trace_decode_function(decoder, reader->functions);
    } else if (tag == TRACE_TAG_THREAD) {
        switch_thread(reader, (uint32_t)trace_decode_number(decoder));
    } else if (tag == TRACE_TAG_CALLER) {
        reader->stack = (uint32_t)trace_decode_number(decoder);
    } else if (tag == TRACE_TAG_BLOB) {
        trace_decode_blob(decoder, length);
    } else if (tag == TRACE_TAG_END) {
        reader->ended = reader->cleanly = true;
    }
    if (trace_decoder_position(decoder) > end)
        trace_decoder_reject(decoder, "a record is longer than it says");
    else
        trace_decode_raw(decoder, NULL, end - trace_decoder_position(decoder));
    return event && trace_decoder_ok(decoder) ? finish_event(reader, event) : NULL;
}

static enum trace_ending explain_ending(struct trace_reader *reader)
{
    const struct trace_source *source = &reader->decoder.source;
    struct text *problem = &reader->problem;
    if (reader->decoder.fault) {
        text_print(problem, "the trace is damaged at call %" PRIu64 ", before byte %" PRIu64 ": %s",
                   reader->number, source->file_end, reader->decoder.fault);
    } else if (reader->decoder.exhausted && source->damaged) {
        text_print(problem,
                   "the trace is damaged at call %" PRIu64 ": the checksum of bytes %" PRIu64
                   " to %" PRIu64 " is wrong",
                   reader->number, source->damage_start, source->damage_end - 1);
    } else if (!reader->cleanly || reader->decoder.exhausted) {
        text_print(problem,
                   "the trace is cut short after %" PRIu64
                   " calls: the program did not exit normally, or the file is truncated",
                   reader->number);
        if (source->header.journal & TRACE_JOURNAL_APART && source->journal_file < 0)
            text_print(problem,
                       "; its last calls are in .glwitness-%016" PRIx64
                       ".journal, which is not beside it",
                       source->header.journal);
        return TRACE_CUT;
    } else if (trace_source_has_more(source)) {
        text_print(problem, "the trace is damaged: it should end at byte %" PRIu64 ", but goes on",
                   source->file_end);
    } else {
        return TRACE_COMPLETE;
    }
    return TRACE_DAMAGED;
}

// A call whose return may lie in a lost part of the file is not known to be unfinished.
static bool end_is_the_recordings(const struct trace_reader *reader)
{
    const struct trace_source *source = &reader->decoder.source;
    return !reader->decoder.fault && !source->damaged && !trace_source_has_more(source);
}

static struct trace_event *read_past_end(struct trace_reader *reader)
{
    if (reader->call->function) {
        ARRAY_PUSH(reader->waiting, reader->call);
        reader->call = NEW(struct open_call);
    }
    if (reader->waiting.count && end_is_the_recordings(reader)) {
        size_t first = 0;
        for (size_t i = 1; i < reader->waiting.count; i++)
            if (reader->waiting.items[i]->position < reader->waiting.items[first]->position)
                first = i;
        return deliver_unfinished(reader, stop_waiting(reader, first));
    }
    if (reader->ending == TRACE_READING)
        reader->ending = explain_ending(reader);
    return NULL;
}

static struct trace_event *read_event(struct trace_reader *reader)
{
    struct trace_decoder *decoder = &reader->decoder;
    if (reader->delivered) {
        free_call(reader, reader->delivered);
        reader->delivered = NULL;
    }
    while (!reader->ended) {
        uint64_t tag = trace_decode_number(decoder);
        struct trace_event *event = NULL;
        if (decoder->exhausted && decoder->source.growing) {
            decoder->exhausted = false;
            return NULL;
        }
        if (!trace_decoder_ok(decoder))
            reader->ended = true;
        else if (tag >= TRACE_TAG_FIRST_CALL)
            event = read_entry(reader, tag - TRACE_TAG_FIRST_CALL);
        else if (tag <= TRACE_TAG_RETURN)
            event = read_return(reader, tag == TRACE_TAG_PLAIN_RETURN);
        else
            event = read_sized_record(reader, tag);
        if (event)
            return event;
    }
    return read_past_end(reader);
}

static void report_progress(const struct trace_reader *reader)
{
    enum {
        EVENTS_FOR_EACH_DIVISION = 64
    };
    uint64_t events = atomic_load_explicit(&watch->events, memory_order_relaxed);
    atomic_store_explicit(&watch->events, events + 1, memory_order_relaxed);
    atomic_store_explicit(&watch->call, reader->event.number, memory_order_relaxed);
    atomic_store_explicit(&watch->frame, reader->event.frame, memory_order_relaxed);
    if (events % EVENTS_FOR_EACH_DIVISION == 0)
        watch->percent = (int)(100 * trace_reader_progress(reader));
}

struct trace_event *trace_reader_next(struct trace_reader *reader)
{
    if (reader->ending == TRACE_READING && watch && watch->stop) {
        text_print(&reader->problem, "interrupted after %" PRIu64 " calls", reader->number);
        reader->ending = TRACE_INTERRUPTED;
    }
    struct trace_event *event = reader->ending == TRACE_READING ? read_event(reader) : NULL;
    if (event && span_ends_before(&reader->span, event->number, event->frame) &&
        trace_event_is_call(event)) {
        reader->ending = TRACE_SPAN_ENDED;
        return NULL;
    }
    if (event && watch && !reader->quiet)
        report_progress(reader);
    return event;
}

enum trace_ending trace_reader_ending(const struct trace_reader *reader)
{
    return reader->ending;
}

const char *trace_reader_problem(const struct trace_reader *reader)
{
    return text_string(&reader->problem);
}

double trace_reader_progress(const struct trace_reader *reader)
{
    const struct trace_source *source = &reader->decoder.source;
    if (reader->ended || source->file_end >= source->file_size)
        return 1;
    return (double)source->file_end / (double)source->file_size;
}

const struct trace_stack *trace_reader_stack(const struct trace_reader *reader, uint32_t id)
{
    return id_map_get(&reader->stacks, id);
}
