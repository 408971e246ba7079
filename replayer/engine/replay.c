// Hands each event to the part of the engine that deals with its kind.
#include "formats/outside/update.h"
#include "replayer/engine/engine.h"

#include <stdlib.h>
#include <string.h>

static void make_own_call(void *user, struct api_call *call)
{
    struct replay *replay = user;
    struct replay_context *context = replay->context;
    if (context->described && context->spellings[call->function] < API_FUNCTION_COUNT)
        call->function = context->spellings[call->function];
    context->asked = true;
    replay->driver->own_call(replay->driver, call);
}

struct replay *replay_create(struct driver *driver, struct replay_options options)
{
    struct replay *replay = NEW(struct replay);
    replay->driver = driver;
    replay->options = options;
    replay->state = (struct api_state){.user = replay, .query = make_own_call};
    replay->step.call.args = replay->args;
    calls_find_traits(replay);
    return replay;
}

static void empty_scratch(struct scratch *scratch)
{
    scratch->used = 0;
    while (scratch->large.count)
        free(scratch->large.items[--scratch->large.count]);
}

void replay_destroy(struct replay *replay)
{
    contexts_clear(replay);
    surfaces_clear(replay);
    empty_scratch(&replay->scratch);
    free(replay->scratch.large.items);
    free(replay->frame.bytes);
    text_free(&replay->reason);
    free(replay);
}

void *replay_scratch(struct replay *replay, size_t size)
{
    struct scratch *scratch = &replay->scratch;
    if (size < sizeof scratch->small - scratch->used) {
        uint8_t *bytes = memset(scratch->small + scratch->used, 0, size);
        scratch->used += (size + 15) & ~(size_t)15;
        return bytes;
    }
    void *bytes = size <= LARGEST_ARGUMENT ? calloc(1, size + 1) : NULL;
    if (bytes)
        ARRAY_PUSH(scratch->large, bytes);
    return bytes;
}

bool memory_block_resize(struct memory_block *block, size_t size)
{
    if (size >= block->capacity) {
        free(block->bytes);
        block->bytes = malloc(size + 1);
        block->capacity = block->bytes ? size + 1 : 0;
    }
    block->size = block->bytes ? size : 0;
    return block->bytes;
}

bool replay_unsupported(struct replay *replay, const char *format, ...)
{
    if (format) {
        va_list arguments;
        va_start(arguments, format);
        text_clear(&replay->reason);
        text_vprint(&replay->reason, format, arguments);
        va_end(arguments);
    }
    replay->step.outcome = REPLAY_UNSUPPORTED;
    replay->step.reason = text_string(&replay->reason);
    return false;
}

bool replay_misfit(struct replay *replay, enum replay_misfit misfit, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct text detail = {0};
    text_vprint(&detail, format, arguments);
    va_end(arguments);
    replay->step.misfit = misfit;
    replay_unsupported(replay, "the trace does not fit this driver: %s", text_string(&detail));
    text_free(&detail);
    return false;
}

bool replay_skip(struct replay *replay)
{
    replay->step.outcome = REPLAY_SKIPPED;
    return false;
}

static void heed_notice(struct replay *replay, const struct trace_event *event)
{
    if (event->notice.incomplete)
        replay_unsupported(replay, "%s", event->notice.text);
}

static const struct {
    void (*handle)(struct replay *replay, const struct trace_event *event);
    bool needs_context;
} handlers[TRACE_KIND_END] = {
    [TRACE_CREATE_CONTEXT] = {contexts_create},
    [TRACE_DESTROY_CONTEXT] = {contexts_destroy},
    [TRACE_MAKE_CURRENT] = {contexts_make_current},
    [TRACE_SURFACE] = {surfaces_define},
    [TRACE_DESTROY_SURFACE] = {surfaces_destroy},
    [TRACE_PRESENT] = {surfaces_present},
    [TRACE_CREATE_IMAGE] = {images_create},
    [TRACE_DESTROY_IMAGE] = {images_destroy},
    [TRACE_BIND_SURFACE_TEXTURE] = {surfaces_bind_texture, true},
    [TRACE_CONTEXT_INFO] = {NULL, true},
    [TRACE_MAPPED_WRITE] = {mappings_write, true},
    [TRACE_MAPPED_READ] = {mappings_read, true},
    [TRACE_CLIENT_ARRAYS] = {client_arrays_receive, true},
    [TRACE_SHADER_INFO] = {fit_check_shader, true},
    [TRACE_PROGRAM_INFO] = {programs_adopt, true},
    [TRACE_IMAGE_FORMAT] = {NULL, true},
    [TRACE_NOTICE] = {heed_notice},
};

static bool enter(struct replay *replay, const struct trace_event *event)
{
    return (replay->bound && replay->thread == event->thread) || contexts_enter(replay, event);
}

static void feed_other(struct replay *replay, const struct trace_event *event)
{
    struct driver *driver = replay->driver;
    if (event->kind >= TRACE_KIND_END ||
        (handlers[event->kind].needs_context && !enter(replay, event)))
        return;
    if (outside_is_update(event)) {
        outside_apply(replay, event);
        return;
    }
    if (event->kind >= TRACE_CONTEXT_INFO && driver->side_event &&
        driver->side_event(driver, event))
        return;
    if (handlers[event->kind].handle)
        handlers[event->kind].handle(replay, event);
}

const struct replay_step *replay_feed(struct replay *replay, const struct trace_event *event)
{
    struct replay_step *step = &replay->step;
    step->outcome = REPLAY_DONE;
    step->called = step->error_known = step->lacks_context = false;
    step->bytes = NULL;
    step->misfit = MISFIT_NONE;
    if (replay->reason.length)
        text_clear(&replay->reason);
    empty_scratch(&replay->scratch);
    if (event->kind != TRACE_CALL)
        feed_other(replay, event);
    else if (enter(replay, event))
        calls_replay(replay, event);
    return step;
}

const struct api_state *replay_state(struct replay *replay)
{
    struct replay_step step = replay->step;
    bool entered = enter(replay, &(struct trace_event){.thread = replay->thread});
    replay->step = step;
    return entered ? &replay->state : NULL;
}

bool replay_inside_begin(const struct replay *replay)
{
    return replay->context && replay->context->inside_begin;
}

void replay_finish_work(struct replay *replay)
{
    const struct api_state *state = replay_inside_begin(replay) ? NULL : replay_state(replay);
    if (state)
        API_ASK(state, glFinish, {0});
}
