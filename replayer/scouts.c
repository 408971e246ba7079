// Scouts only guess: they follow no errors, contexts or share groups. The memo's keys stand for all
// that a compile depends on, so a wrong guess costs time and nothing else.
#include "replayer/scouts.h"

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/base/integers.h"
#include "formats/trace/reader.h"
#include "reference/base/pool.h"
#include "reference/shader/glslang/job.h"
#include "reference/shader/memo.h"
#include "reference/state/compiler.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    // Shaders whose source is known and that are yet to be compiled.
    MOST_DRAFTS = 1024,
    MOST_CONTEXTS = 16,
};

struct draft {
    enum shader_stage stage;
    char *source;
};

static struct {
    char *trace;
    struct trace_span span;
    pid_t process; // 0 until they have been sent out
    pthread_t threads[MOST_COMPILE_SERVERS];
    int count;
    atomic_bool dismissed;

    // The contexts that have needed the compiler. They take the latest for that of every shader.
    struct context *contexts[MOST_CONTEXTS];
    int context_count;
    struct context *_Atomic latest;
    _Atomic enum shader_rules rules;

    pthread_mutex_t reading; // guards the rest
    struct trace_reader *reader;
    struct id_map drafts;
} scouts = {.reading = PTHREAD_MUTEX_INITIALIZER};

static void free_draft(void *value)
{
    struct draft *draft = value;
    if (draft)
        free(draft->source);
    free(draft);
}

static void begin_draft(uint64_t name, GLenum type)
{
    free_draft(id_map_remove(&scouts.drafts, name));
    struct draft draft = {shader_stage_of(type)};
    if (draft.stage != STAGE_COUNT && scouts.drafts.count < MOST_DRAFTS)
        id_map_put(&scouts.drafts, name, alloc_copy(&draft, sizeof draft));
}

static void take_source(struct draft *draft, const struct trace_call *call)
{
    const struct trace_pointer *list = &call->pointers[2];
    if (!draft || list->kind != TRACE_POINTER_LIST)
        return;
    const char *const *strings = call->api.args[2].p;
    struct text source = {0};
    for (size_t i = 0; i < list->size; i++)
        if (list->items[i].kind == TRACE_POINTER_INPUT)
            text_append(&source, strings[i], strnlen(strings[i], list->items[i].size));
    free(draft->source);
    draft->source = text_take(&source);
}

// Returns the shader that the call compiles, or NULL.
static struct draft *follow(const struct trace_call *call)
{
    const union api_value *args = call->api.args;
    enum api_function function = api_functions[call->api.function].canonical;
    if (function == API_glCreateShader)
        begin_draft(call->api.result.u, (GLenum)args[0].u);
    else if (function == API_glShaderSource)
        take_source(id_map_get(&scouts.drafts, args[0].u), call);
    return function == API_glCompileShader ? id_map_remove(&scouts.drafts, args[0].u) : NULL;
}

static struct draft *next_shader(void)
{
    struct draft *draft = NULL;
    pthread_mutex_lock(&scouts.reading);
    for (const struct trace_event *event;
         !draft && !scouts.dismissed && (event = trace_reader_next(scouts.reader));)
        if (event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT)
            draft = follow(&event->call);
    pthread_mutex_unlock(&scouts.reading);
    return draft;
}

static void *scout(void *unused)
{
    for (struct draft *draft; (draft = next_shader()); free_draft(draft))
        if (draft->source)
            compiled_shader_release(compiler_compile(scouts.latest, scouts.rules, draft->stage,
                                                     draft->source, NULL, 0));
    return unused;
}

static void send_out(void)
{
    struct text ignored = {0};
    scouts.process = getpid();
    scouts.reader = trace_reader_open(scouts.trace, &ignored);
    text_free(&ignored);
    if (!scouts.reader)
        return;
    trace_reader_end_with(scouts.reader, &scouts.span);
    trace_reader_keep_quiet(scouts.reader);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (scouts.count < min_int(pool_thread_count(), MOST_COMPILE_SERVERS) &&
           pthread_create(&scouts.threads[scouts.count], NULL, scout, NULL) == 0)
        scouts.count++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void on_compile(const struct context *context, enum shader_rules rules)
{
    int known = 0;
    while (known < scouts.context_count &&
           !compiler_contexts_agree(scouts.contexts[known], context))
        known++;
    if (known == MOST_CONTEXTS)
        return;
    if (known == scouts.context_count)
        scouts.contexts[scouts.context_count++] = compiler_context_copy(context);
    scouts.latest = scouts.contexts[known];
    scouts.rules = rules;
    if (!scouts.process)
        send_out();
}

void scouts_stand_by(const char *trace, const struct trace_span *span)
{
    memo_open();
    scouts.trace = alloc_string(trace);
    scouts.span = *span;
    scouts.dismissed = false;
    compiler_announce_to(pool_thread_count() > 1 ? on_compile : NULL);
}

void scouts_dismiss(void)
{
    compiler_announce_to(NULL);
    // A child has neither the threads nor a sound copy of what they were reading.
    if (scouts.process && scouts.process != getpid())
        return;
    scouts.dismissed = true;
    while (scouts.count)
        pthread_join(scouts.threads[--scouts.count], NULL);
    while (scouts.context_count)
        compiler_context_free(scouts.contexts[--scouts.context_count]);
    id_map_clear(&scouts.drafts, free_draft);
    trace_reader_close(scouts.reader);
    free(scouts.trace);
    scouts.reader = NULL;
    scouts.process = 0;
    memo_close();
}
