#include "wrapper/live.h"

#include "formats/trace/live.h"
#include "wrapper/files.h"
#include "wrapper/live_process.h"
#include "wrapper/lookup.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNVALIDATED "calls are recorded but not validated"

bool live_is_on;

static struct live {
    struct trace_writer *writer;
    struct trace_journal_header *journal;
    const char *journal_path;
    bool has_failed[API_FUNCTION_COUNT];
    // These are set if the validator is in this process.
    struct trace_live *handle;
    void (*poll)(struct trace_live *live);
    void (*close)(struct trace_live *live);
} live;

static struct text folder;

// This runs at once, because the shim's path may be relative to a folder that the program leaves.
__attribute__((constructor)) static void find_folder(void)
{
    Dl_info shim;
    int saved_errno = errno;
    char *path = !folder.length && dladdr(&live, &shim) ? realpath(shim.dli_fname, NULL) : NULL;
    if (path)
        text_append(&folder, path, (size_t)(strrchr(path, '/') + 1 - path));
    free(path);
    errno = saved_errno;
}

// The shim for 32-bit programs lies in lib32, beside lib. The caller frees the path.
static char *installed_path(const char *name)
{
    struct text path = {0};
    find_folder();
    text_print(&path, "%sglwitness/%s", text_string(&folder), name);
    if (access(path.chars, F_OK) != 0) {
        text_clear(&path);
        text_print(&path, "%s../lib/glwitness/%s", text_string(&folder), name);
    }
    return text_take(&path);
}

static bool start_process(const char *path, bool may_signal)
{
    char *program = installed_path(TRACE_LIVE_PROGRAM);
    bool started = live_process_start(program, path, live.journal_path, may_signal);
    free(program);
    return started;
}

// False, with the cause appended to `error`, if the library cannot be loaded.
static bool load_library(const char *path, bool trap, struct text *error)
{
    char *name = installed_path(TRACE_LIVE_LIBRARY);
    void *library = system_dlopen(name, RTLD_NOW | RTLD_LOCAL);
    free(name);
    if (!library) {
        text_print(error, "%s", dlerror());
        return false;
    }
    __typeof__(&glwitness_live_open) open_live = system_dlsym(library, "glwitness_live_open");
    live.poll = system_dlsym(library, "glwitness_live_poll");
    live.close = system_dlsym(library, "glwitness_live_close");
    if (open_live && live.poll && live.close)
        live.handle = open_live(path, live.journal, trap);
    return true;
}

void live_start(struct trace_writer *writer, const char *path, bool trap)
{
    struct text error = {0};
    live = (struct live){writer};
    live.journal = trace_writer_journal(writer, &live.journal_path);
    if (!live.journal) {
        text_print(&error, "the trace is no ordinary file with room for a journal beside it");
        files_complain(&error, UNVALIDATED);
    } else if (!trap && start_process(path, false)) {
        live_is_on = true;
    } else if (load_library(path, trap, &error)) {
        live_is_on = live.handle;
    } else {
        live_is_on = start_process(path, true);
        if (trap || !live_is_on)
            files_complain(&error,
                           live_is_on ? "mistakes are reported, but not trapped" : UNVALIDATED);
    }
    text_free(&error);
}

// A program is apt to react to an error, or to die of it, and the finding should come first.
static void explain_first_error(enum api_function function)
{
    int cancellation;
    live.has_failed[function] = true;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    trace_live_catch_up(live.journal_path);
    pthread_setcancelstate(cancellation, NULL);
}

void live_after_event(const struct trace_call *call)
{
    atomic_store_explicit(&live.journal->settled, trace_writer_position(live.writer),
                          memory_order_release);
    if (live.handle)
        live.poll(live.handle);
    else if (call && call->error && !live.has_failed[call->api.function])
        explain_first_error(call->api.function);
}

void live_await_end(void)
{
    static const char failure[] = "glwitness: the validator ended early; validate the trace\n";
    if (live_is_on && !live.handle && !trace_live_finish(live.journal_path, NULL))
        (void)!write(STDERR_FILENO, failure, sizeof failure - 1);
}

void live_end(void)
{
    if (!live_is_on)
        return;
    if (live.handle)
        live.close(live.handle);
    else
        trace_writer_mark_end(live.writer);
    live_await_end();
    live_is_on = false;
}

void live_disown(void)
{
    live_is_on = false;
}
