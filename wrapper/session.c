#include "wrapper/session.h"

#include "formats/base/alloc.h"
#include "formats/trace/notices.h"
#include "wrapper/files.h"
#include "wrapper/live.h"
#include "wrapper/partial.h"
#include "wrapper/writer_lock.h"

#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define RECORDER "glwitness " GLWITNESS_VERSION RECORDER_NOTES_WAITS

struct session session;

static bool attempted;
static pid_t owner;
static bool has_settings, validates, traps;
static struct trace_writer *whole; // of a run that is recorded from its start to its end

static void end_trace(void)
{
    session.active = false;
    live_end();
    if (whole)
        files_close(whole);
    else
        partial_end();
    whole = NULL;
}

static inline bool after_writing(const struct trace_call *call)
{
    if (live_is_on && !trace_writer_failure(whole))
        live_after_event(call);
    return !trace_writer_failure(whole);
}

bool session_is_writing(void)
{
    writer_lock_take();
    bool writing = whole || (session.active && partial_is_writing());
    writer_lock_give();
    return writing;
}

void session_write(struct trace_event *event)
{
    event->thread = this_thread.id;
    writer_lock_take();
    if (whole)
        trace_write(whole, event);
    if (whole ? !after_writing(NULL) : session.active && !partial_event(event))
        end_trace();
    writer_lock_give();
}

void session_write_entry(const struct trace_call *call, uint32_t stack)
{
    writer_lock_take();
    if (whole)
        trace_write_entry(whole, this_thread.id, stack, call);
    else if (session.active)
        partial_entry(call, stack);
    writer_lock_give();
}

void session_write_return(const struct trace_call *call)
{
    writer_lock_take();
    if (whole)
        trace_write_return(whole, this_thread.id, call);
    if (whole ? !after_writing(call) : session.active && !partial_return(call))
        end_trace();
    writer_lock_give();
}

void session_notice(bool incomplete, const char *format, ...)
{
    struct text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&text, format, arguments);
    va_end(arguments);
    session_write(&(struct trace_event){TRACE_NOTICE, .notice = {text_string(&text), incomplete}});
    text_free(&text);
}

static bool start_recording(void)
{
    struct text text = {0};
    if (session.is_partial && validates) {
        text_print(&text, "only a whole run can be validated as it goes");
        files_complain(&text, "calls are recorded but not validated");
    }
    if (session.is_partial)
        return partial_start();
    whole = files_claim(&text);
    if (whole && validates)
        live_start(whole, text.chars, traps);
    text_free(&text);
    return whole != NULL;
}

// A signal handler that exits may have interrupted a write; the journal has all before it. The
// child of a vfork has this process's memory.
static bool may_end_trace(void)
{
    return session.active && !this_thread.holds && owner == getpid();
}

static void end_at_exit(int status, void *unused)
{
    (void)status, (void)unused;
    if (!may_end_trace())
        return;
    writer_lock_take();
    if (session.active)
        end_trace();
    writer_lock_give();
}

// Browsers and others skip the handlers of exit when all is well. This may be inside a signal
// handler, so the trace is only marked, and no later call is recorded.
EXPORT void _exit(int status)
{
    if ((status == 0 || live_is_on) && may_end_trace()) {
        writer_lock_take();
        if (status == 0 && whole)
            trace_writer_mark_end(whole);
        else if (status == 0 && session.active)
            partial_mark_end();
        live_await_end();
    }
    for (;;)
        syscall(SYS_exit_group, status);
}

EXPORT void _Exit(int status)
{
    _exit(status);
}

static void leave_trace_to_parent(void)
{
    if (whole)
        trace_writer_disown(whole);
    partial_disown();
    whole = NULL;
    session.active = false;
    live_disown();
    attempted = false;
    writer_lock_reset();
}

static bool is_on(const char *name)
{
    const char *value = getenv(name);
    return value && *value && strcmp(value, "0") != 0;
}

// Another library's constructor may make a context current before ours has run.
__attribute__((constructor)) static void read_settings(void)
{
    if (has_settings)
        return;
    has_settings = true;
    int saved_errno = errno;
    files_settle();
    session.is_partial = partial_read_settings();
    session.snapshots = is_on("GLWITNESS_SNAPSHOTS");
    session.backtraces = is_on("GLWITNESS_BACKTRACES");
    traps = is_on("GLWITNESS_TRAP");
    validates = traps || is_on("GLWITNESS_VALIDATE");
    pthread_atfork(NULL, NULL, leave_trace_to_parent);
    // Unlike a destructor, this runs after every library's, and they may still call GL.
    on_exit(end_at_exit, NULL);
    errno = saved_errno;
}

bool session_begin(void)
{
    writer_lock_take();
    read_settings();
    bool begins = !attempted;
    if (begins) {
        attempted = true;
        writer_lock_favour();
        owner = getpid();
        session.generation++;
        session.active = begins = start_recording();
    }
    bool fragile = whole && !trace_writer_is_crash_safe(whole);
    writer_lock_give();
    if (!begins)
        return false;
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) < 0)
        program[0] = '\0';
    session_write(&(struct trace_event){
        TRACE_PROCESS, .process = {program, session.is_partial ? RECORDER TRIMMED_MARK : RECORDER,
                                   (uint32_t)owner}});
    if (fragile)
        session_notice(
            false,
            "there was no room for a journal beside the file, so a crash loses the last calls");
    return true;
}
