// Puts memory behind a call's pointers. Sizes come from the live driver's state, and a recorded
// blob is used only if it is that large, so nothing in a trace can make the driver stray.
#include "replayer/engine/engine.h"

#include <stdlib.h>
#include <string.h>

// Covers the values of an enum that we do not know, and what a driver might touch before it finds
// that a count is negative.
#define SLACK 512
#define UNRECORDED_NAMES_SIZE (1 << 20)

struct argument {
    struct replay *replay;
    const struct api_pointer *rule;
    const struct trace_pointer *recorded;
    union api_value *value;
    bool failed; // the recorded driver refused the call, or died in it
};

static const char *name_of(const struct argument *argument)
{
    return api_functions[argument->replay->step.call.function].params[argument->rule->param].name;
}

static bool give_zeroes(const struct argument *argument, int64_t size)
{
    argument->value->p = replay_scratch(argument->replay, (size_t)size + SLACK);
    if (argument->value->p ||
        (argument->failed && argument->rule->pixels && argument->rule->nullable))
        return true;
    if (argument->failed)
        return replay_skip(argument->replay);
    return replay_unsupported(argument->replay,
                              "`%s` needs more memory than the limit of 4 GiB, or than there is",
                              name_of(argument));
}

static bool lacks_memory(const struct argument *argument)
{
    return replay_unsupported(argument->replay, "the trace lacks the memory behind `%s`",
                              name_of(argument));
}

static bool bind_input(const struct argument *argument, int64_t size)
{
    const struct trace_pointer *recorded = argument->recorded;
    if (recorded->kind == TRACE_POINTER_NULL) {
        if (argument->rule->nullable || (!size && argument->rule->class != API_POINTER_STRING))
            return true;
        if (!argument->failed)
            return replay_skip(argument->replay);
    }
    if (recorded->kind != TRACE_POINTER_INPUT || recorded->size < (uint64_t)size)
        return argument->failed || !size ? give_zeroes(argument, size) : lacks_memory(argument);
    if (argument->rule->by_name) {
        const void *bytes = argument->value->p;
        if (!give_zeroes(argument, (int64_t)recorded->size))
            return false;
        memcpy(argument->value->p, bytes, recorded->size);
    }
    return true;
}

// The names that a call made are read from the trace, and each takes memory.
static bool lacks_made_names(const struct argument *argument, int64_t size)
{
    const struct api_names *names = &api_names[argument->replay->step.call.function];
    const struct trace_pointer *recorded = argument->recorded;
    bool makes = false;
    for (int i = 0; i < names->count; i++)
        makes |= names->names[i].created && names->names[i].param == (int8_t)argument->rule->param;
    if (!makes || !size)
        return false;
    if (recorded->kind == TRACE_POINTER_NULL || recorded->kind == TRACE_POINTER_MISSING)
        return size > UNRECORDED_NAMES_SIZE;
    return recorded->kind != TRACE_POINTER_OUTPUT || recorded->size < (uint64_t)size;
}

static bool bind_output(const struct argument *argument, int64_t size)
{
    if (argument->recorded->kind == TRACE_POINTER_NULL && argument->rule->nullable)
        return true;
    if (lacks_made_names(argument, size))
        return lacks_memory(argument);
    argument->replay->step.sizes[argument->rule->param] = (size_t)size;
    return give_zeroes(argument, size);
}

// The driver may hold on to any of these, so each lasts as long as the context.
static bool bind_kept_output(const struct argument *argument, int64_t size)
{
    struct replay_context *context = argument->replay->context;
    size_t count = context->kept_outputs.count;
    if (argument->recorded->kind == TRACE_POINTER_NULL && !size)
        return true;
    if (!count || context->kept_outputs.items[count - 1].size < (uint64_t)size) {
        struct memory_block block = {0};
        if (size > LARGEST_ARGUMENT || !memory_block_resize(&block, 2 * (size_t)size))
            return replay_unsupported(argument->replay, "there is no memory for `%s`",
                                      name_of(argument));
        ARRAY_PUSH(context->kept_outputs, block);
    }
    argument->value->p = context->kept_outputs.items[context->kept_outputs.count - 1].bytes;
    return true;
}

static bool bind_list(const struct argument *argument, int64_t size, bool offsets)
{
    const struct api_call *call = &argument->replay->step.call;
    const struct trace_pointer *list = argument->recorded;
    size_t count = (size_t)size / sizeof(void *);
    if (!count)
        return give_zeroes(argument, 0);
    bool whole = list->kind == TRACE_POINTER_LIST && list->size >= count;
    for (size_t i = 0; whole && !offsets && i < count; i++) {
        bool strings = argument->rule->class == API_POINTER_STRING_ARRAY;
        int64_t needed = strings ? api_string_length(argument->rule, call, i)
                                 : api_indices_size(argument->rule, call, i);
        if (strings || needed > 0)
            whole = list->items[i].kind == TRACE_POINTER_INPUT &&
                    (int64_t)list->items[i].size >= needed;
    }
    if (whole)
        return true;
    return argument->failed ? replay_skip(argument->replay) : lacks_memory(argument);
}

static bool bind_offset(const struct argument *argument)
{
    enum trace_pointer_kind kind = argument->recorded->kind;
    if (kind == TRACE_POINTER_OFFSET || kind == TRACE_POINTER_NULL || argument->failed)
        return true;
    return replay_unsupported(argument->replay,
                              "a buffer is bound that was not when `%s` was recorded",
                              name_of(argument));
}

static bool bind_invalid_size(const struct argument *argument)
{
    if (!argument->rule->pixels)
        return give_zeroes(argument, 0);
    argument->value->p = NULL;
    if (argument->failed || argument->recorded->kind == TRACE_POINTER_NULL)
        return true;
    return replay_unsupported(argument->replay, "the size of the image is not known");
}

// The size may come from asking the driver about an object, whose name is not translated yet.
static int64_t output_size(const struct argument *argument)
{
    struct replay *replay = argument->replay;
    const struct api_names *names = &api_names[replay->step.call.function];
    union api_value args[API_MAX_PARAMS];
    memcpy(args, replay->args, sizeof args);
    for (int i = 0; i < names->count; i++) {
        const struct api_name *name = &names->names[i];
        if (name->param >= 0 && !name->created && !name->array &&
            name->kind < API_NAME_OBJECT_KINDS)
            args[name->param].u = names_live(replay->context, name->kind, args[name->param].u);
    }
    return api_pointer_size(argument->rule, &(struct api_call){replay->step.call.function, args},
                            &replay->state);
}

static int64_t size_needed(const struct argument *argument)
{
    const struct api_call *call = &argument->replay->step.call;
    if (argument->rule->class == API_POINTER_OUTPUT && !argument->replay->driver->follows_trace)
        return output_size(argument);
    if (argument->rule->class != API_POINTER_STRING)
        return api_pointer_size(argument->rule, call, &argument->replay->state);
    // The reader has put a terminator after every blob.
    int64_t length = api_string_length(argument->rule, call, 0);
    return length < 0 ? 0 : length;
}

static bool is_list(const struct api_pointer *rule)
{
    return rule->class == API_POINTER_STRING_ARRAY || rule->class == API_POINTER_INDEX_ARRAYS;
}

static bool bind(const struct argument *argument)
{
    const struct api_pointer *rule = argument->rule;
    argument->replay->step.sizes[rule->param] = 0;
    // A client array keeps the program's address, and no draw is let through while it does.
    if (rule->class == API_POINTER_CLIENT_ARRAY)
        return true;
    if (rule->class == API_POINTER_OPAQUE) {
        const struct api_names *names = &api_names[argument->replay->step.call.function];
        if (!names->count || names->names[0].param != (int8_t)rule->param)
            argument->value->p = NULL;
        return true;
    }
    bool offset = api_pointer_is_offset(rule, &argument->replay->state);
    if (offset && !is_list(rule))
        return bind_offset(argument);
    int64_t size = size_needed(argument);
    if (size == API_SIZE_INVALID)
        return bind_invalid_size(argument);
    if (is_list(rule))
        return bind_list(argument, size, offset);
    if (rule->class == API_POINTER_KEPT_OUTPUT)
        return bind_kept_output(argument, size);
    bool is_input = rule->class == API_POINTER_INPUT || rule->class == API_POINTER_STRING;
    return is_input ? bind_input(argument, size) : bind_output(argument, size);
}

// These may be null if the array of buffers is.
static bool is_ignored(const struct api_call *call, int param)
{
    const struct api_pointer *first = &api_memory[call->function].pointers[0];
    return first->nullable && first->class == API_POINTER_INPUT && !first->pixels &&
           first->param < param && !call->args[first->param].p;
}

bool pointers_bind(struct replay *replay, const struct trace_call *recorded)
{
    const struct api_memory *memory = &api_memory[recorded->api.function];
    struct argument argument = {replay, .failed = recorded->error ||
                                                  (recorded->flags & TRACE_CALL_UNFINISHED)};
    // Lists go last, since other arrays give the lengths of their members.
    for (int lists = 0; lists < 2; lists++) {
        for (int i = 0; i < memory->pointer_count; i++) {
            argument.rule = &memory->pointers[i];
            argument.recorded = &recorded->pointers[argument.rule->param];
            argument.value = &replay->args[argument.rule->param];
            if (is_list(argument.rule) != lists)
                continue;
            if (argument.recorded->kind == TRACE_POINTER_NULL ||
                is_ignored(&replay->step.call, argument.rule->param))
                argument.value->p = NULL;
            if (!is_ignored(&replay->step.call, argument.rule->param) && !bind(&argument))
                return false;
        }
    }
    return true;
}
