#include "replayer/import/parser.h"

#include "formats/trace/records.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define NEWEST_VERSION 6
// Each is far beyond what a real trace has.
#define MOST_ENTERED 1024
#define MOST_FUNCTIONS 20000
// A trace of ours has room for only so many names besides GL's.
#define MOST_OTHER_FUNCTIONS 900
// How many calls, and how much memory, may wait for an earlier call to return.
#define MOST_QUEUED 20000
#define MOST_QUEUED_MEMORY ((size_t)512 << 20)

enum {
    EVENT_ENTER,
    EVENT_LEAVE
};
enum {
    DETAIL_END,
    DETAIL_ARG,
    DETAIL_RESULT,
    DETAIL_THREAD,
    DETAIL_BACKTRACE,
    DETAIL_FLAGS
};

static void free_call_memory(void *value)
{
    struct foreign_call *call = value;
    for (size_t i = 0; i < call->memory.count; i++)
        free(call->memory.items[i]);
    free(call->memory.items);
    free(call);
}

static void free_call(struct parser *parser, struct foreign_call *call)
{
    if (!call)
        return;
    parser->memory_size -= call->memory_size;
    free_call_memory(call);
}

static void read_details(struct parser *parser, struct foreign_call *call)
{
    struct stream *stream = &parser->stream;
    for (uint8_t detail; (detail = stream_byte(stream)) != DETAIL_END;) {
        if (detail == DETAIL_ARG) {
            uint64_t index = stream_number(stream);
            struct value value = value_read(parser, call, 0);
            if (index < FOREIGN_MOST_ARGS)
                call->args[index] = value;
        } else if (detail == DETAIL_RESULT) {
            call->result = value_read(parser, call, 0);
        } else if (detail == DETAIL_THREAD) {
            call->thread = stream_number(stream);
        } else if (detail == DETAIL_BACKTRACE) {
            call->backtrace = backtrace_read(parser);
        } else if (detail == DETAIL_FLAGS) {
            call->fake = stream_number(stream) & 1;
        } else {
            stream_reject(stream, "a call has a detail of an unknown kind");
        }
    }
}

static void name_function(struct parser *parser, struct signature *signature)
{
    char *name = stream_name(&parser->stream);
    signature->function = api_find_function(name);
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
    bool fits = *name && strlen(name) < TRACE_NAME_LIMIT &&
                (signature->function < API_FUNCTION_COUNT ||
                 parser->other_functions++ < MOST_OTHER_FUNCTIONS);
    signature->name = alloc_string(fits ? name : "unnamed");
    free(name);
}

static struct signature *read_function(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    uint64_t id = stream_number(stream);
    struct signature *signature = id_map_get(&parser->functions, id);
    if (signature)
        return signature;
    signature = NEW(struct signature);
    name_function(parser, signature);
    id_map_put(&parser->functions, id, signature);
    if (parser->functions.count > MOST_FUNCTIONS)
        stream_reject(stream, "it has more functions than the limit of 20,000");
    bool printed = signature->function == API_FUNCTION_COUNT
                       ? parser->other_functions <= MOST_OTHER_FUNCTIONS
                       : parser->functions.count <= API_FUNCTION_COUNT;
    for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--) {
        if (printed && signature->arg_count < FOREIGN_MOST_ARGS)
            signature->arg_names[signature->arg_count++] = stream_name(stream);
        else
            stream_skip_string(stream);
    }
    return signature;
}

static void enter(struct parser *parser)
{
    struct foreign_call *call = NEW(struct foreign_call);
    call->number = parser->calls_entered++;
    call->thread = parser->version >= 4 ? stream_number(&parser->stream) : 0;
    call->signature = read_function(parser);
    read_details(parser, call);
    if (parser->entered.count == MOST_ENTERED)
        stream_reject(&parser->stream, "more than 1,024 calls are under way at once");
    if (!stream_ok(&parser->stream)) {
        free_call(parser, call);
        return;
    }
    ARRAY_PUSH(parser->entered, call);
    *(parser->first ? &parser->last->next : &parser->first) = call;
    parser->last = call;
    parser->queued++;
}

// The index in `entered`, or its count if the call is not under way.
static size_t find_entered(const struct parser *parser, uint64_t number)
{
    size_t index = 0;
    while (index < parser->entered.count && parser->entered.items[index]->number != number)
        index++;
    return index;
}

static void leave(struct parser *parser)
{
    size_t index = find_entered(parser, stream_number(&parser->stream));
    if (index == parser->entered.count) {
        stream_reject(&parser->stream, "a call returns that was not made");
        return;
    }
    struct foreign_call *call = parser->entered.items[index];
    parser->entered.items[index] = parser->entered.items[--parser->entered.count];
    read_details(parser, call);
    call->finished = stream_ok(&parser->stream);
    if (call->signature)
        return;
    if (call->finished && !id_map_get(parser->late_returns, call->number))
        id_map_put(parser->late_returns, call->number, call);
    else
        free_call(parser, call);
}

static struct foreign_call *dequeue(struct parser *parser)
{
    struct foreign_call *call = parser->first;
    parser->first = call->next;
    parser->queued--;
    return call;
}

// For a call that is given before its return has been read.
static void stop_waiting(struct parser *parser, struct foreign_call *call)
{
    size_t index = find_entered(parser, call->number);
    if (index == parser->entered.count)
        return;
    parser->entered.items[index] = NEW(struct foreign_call);
    parser->entered.items[index]->number = call->number;
    const struct foreign_call *late = id_map_get(parser->late_returns, call->number);
    if (!late)
        return;
    for (int i = 0; i < FOREIGN_MOST_ARGS; i++)
        if (late->args[i].kind != VALUE_NULL)
            call->args[i] = late->args[i];
    call->result = late->result;
    call->finished = true;
}

static bool first_is_due(const struct parser *parser)
{
    return parser->first && (parser->first->finished || parser->queued > MOST_QUEUED ||
                             (parser->queued > 1 && parser->memory_size > MOST_QUEUED_MEMORY));
}

struct foreign_call *parser_next(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    free_call(parser, parser->current);
    while (!first_is_due(parser) && stream_ok(stream)) {
        uint8_t event = stream_byte(stream);
        if (!stream_ok(stream))
            break;
        if (event == EVENT_ENTER)
            enter(parser);
        else if (event == EVENT_LEAVE)
            leave(parser);
        else
            stream_reject(stream, "an event is of an unknown kind");
        if (stream->ended && !stream->fault)
            stream->fault = stream_cut_short;
    }
    parser->current = parser->first ? dequeue(parser) : NULL;
    if (parser->current && !parser->current->finished)
        stop_waiting(parser, parser->current);
    return parser->current;
}

static void read_properties(struct parser *parser)
{
    for (bool more = true; more;) {
        char *name = stream_name(&parser->stream);
        more = *name && stream_ok(&parser->stream);
        if (more && !parser->program && strcmp(name, "process.name") == 0)
            parser->program = stream_name(&parser->stream);
        else if (more)
            stream_skip_string(&parser->stream);
        free(name);
    }
}

bool parser_open(struct parser *parser, const char *path, struct id_map *late_returns,
                 struct text *error)
{
    *parser = (struct parser){.late_returns = late_returns};
    if (!stream_open(&parser->stream, path, error))
        return false;
    parser->version = stream_number(&parser->stream);
    if (parser->version == NEWEST_VERSION) {
        stream_number(&parser->stream); // the semantic version
        read_properties(parser);
    }
    if (!stream_is_marked(&parser->stream) &&
        (!stream_ok(&parser->stream) || parser->version > NEWEST_VERSION))
        text_print(error, "%s: it is not an apitrace file", path);
    else if (!stream_ok(&parser->stream))
        text_print(error, "%s: it is not an apitrace file: %s", path,
                   parser->stream.fault ? parser->stream.fault : "it ends in its header");
    else if (parser->version > NEWEST_VERSION)
        text_print(error,
                   "%s: it has apitrace's format version %" PRIu64 ", which is newer than %d", path,
                   parser->version, NEWEST_VERSION);
    else
        return true;
    parser_close(parser);
    return false;
}

static void free_signature(void *value)
{
    struct signature *signature = value;
    for (int i = 0; i < signature->arg_count; i++)
        free(signature->arg_names[i]);
    free(signature->name);
    free(signature);
}

void parser_close(struct parser *parser)
{
    free_call(parser, parser->current);
    for (size_t i = 0; i < parser->entered.count; i++)
        if (!parser->entered.items[i]->signature)
            free_call(parser, parser->entered.items[i]);
    while (parser->first)
        free_call(parser, dequeue(parser));
    free(parser->entered.items);
    id_map_clear(&parser->functions, free_signature);
    struct id_map *const maps[] = {&parser->enums, &parser->masks, &parser->structures};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        id_map_clear(maps[i], value_signature_free);
    backtraces_free(&parser->backtraces);
    free(parser->program);
    stream_close(&parser->stream);
}

void parser_free_late_returns(struct id_map *late_returns)
{
    id_map_clear(late_returns, free_call_memory);
}
