// A driver cannot be used after a fork, and remembers much from one context to the next. So a
// process that never loads one is kept aside, and forks for each replay.
#include "replayer/judge/rerun.h"

#include "formats/trace/reader.h"
#include "replayer/children.h"
#include "replayer/judge/output_log.h"

#include <errno.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

struct exchange {
    struct rerun request;
    struct rerun_result result;
    size_t output_size;
    // The log is complete for so many events. It grows until `ended`, and `grown` tells of each
    // step.
    _Atomic uint64_t logged;
    _Atomic bool ended;
    sem_t grown;
};

struct rerunner {
    const struct report *report;
    struct diff_progress *progress;
    FILE *log;
    int output;
    struct exchange *exchange; // shared by the processes
    int socket;                // a byte asks for a run, and a byte tells of its end
    pid_t server;
    bool running;
};

static bool is_awaited(const struct rerun *rerun, const struct trace_event *event)
{
    for (int i = 0; event->kind == TRACE_CALL && i < rerun->awaited_count; i++)
        if (event->call.api.function == rerun->awaited[i])
            return true;
    return false;
}

static bool output_matches(const struct rerunner *rerunner, const struct log_reader *log,
                           const struct trace_event *event, const struct replay_step *step)
{
    struct exchange *exchange = rerunner->exchange;
    uint8_t *bytes = log_reader_judged_bytes(log, event, step);
    bool matches = log_entry_matches(&log->entry, bytes);
    if (bytes && (!matches || log->entry.event == exchange->request.last) &&
        pwrite(rerunner->output, bytes, log->entry.size, 0) == (ssize_t)log->entry.size)
        exchange->output_size = log->entry.size;
    free(bytes);
    return matches;
}

// Returns whether the event is one that the log tells of.
static bool await_log(struct exchange *exchange, struct log_reader *log, uint64_t index)
{
    while (!exchange->ended && index >= exchange->logged)
        sem_wait(&exchange->grown);
    if (index < exchange->logged && index >= log->complete_to) {
        log->complete_to = exchange->logged;
        if (!log->has_entry)
            log_reader_next(log);
    }
    return index < exchange->logged;
}

// An event's mark comes before its output in the log.
static bool replay_matches(const struct rerunner *rerunner, struct trace_reader *reader,
                           struct replay *replay)
{
    const struct rerun *rerun = &rerunner->exchange->request;
    struct log_reader log = {fileno(rerunner->log)};
    uint32_t thread = 0;
    bool follows_mark = false;
    const struct trace_event *event;
    for (uint64_t index = 0;
         await_log(rerunner->exchange, &log, index) && (event = trace_reader_next(reader));
         index++) {
        rerunner->progress->steps++;
        rerunner->exchange->result.event = index;
        bool marked = log.has_entry && log.entry.event == index && log.entry.kind != LOG_OUTPUT;
        bool switches = event->kind == TRACE_MAKE_CURRENT || event->thread != thread;
        if (index >= rerun->waits_from || is_awaited(rerun, event) ||
            (rerun->excuses && (marked || follows_mark || switches)))
            replay_finish_work(replay);
        follows_mark = marked && log.entry.kind != LOG_BATCHED;
        thread = event->thread;
        if (marked)
            log_reader_next(&log);
        const struct replay_step *step = replay_feed(replay, event);
        if (!log.has_entry || log.entry.event != index)
            continue;
        if (index >= rerun->first && !output_matches(rerunner, &log, event, step))
            return false;
        log_reader_next(&log);
    }
    return true;
}

static _Noreturn void run(const struct rerunner *rerunner)
{
    struct text why = {0};
    struct trace_reader *reader = trace_reader_open(rerunner->report->trace, &why);
    struct driver *driver = reader ? driver_open(rerunner->report->driver, &why) : NULL;
    if (driver) {
        // The progress that is shown is the lockstep's, while this follows it.
        if (rerunner->exchange->request.last == NO_EVENT)
            trace_reader_keep_quiet(reader);
        struct replay *replay = replay_create(driver, (struct replay_options){.frames = true});
        rerunner->exchange->result.ending =
            replay_matches(rerunner, reader, replay) ? RERUN_SAME : RERUN_DIFFERS;
    }
    _exit(0);
}

static bool receive(int socket)
{
    char byte;
    return TEMP_FAILURE_RETRY(recv(socket, &byte, 1, 0)) == 1;
}

static _Noreturn void serve(const struct rerunner *rerunner, int socket)
{
    while (receive(socket)) {
        pid_t child = fork_mortal();
        if (child == 0)
            run(rerunner);
        await_child(child);
        send(socket, "", 1, MSG_NOSIGNAL);
    }
    _exit(0);
}

struct rerunner *rerunner_start(const struct report *report, struct diff_progress *progress)
{
    struct rerunner *rerunner = NEW(struct rerunner);
    *rerunner = (struct rerunner){report, progress, fdopen(memfd_create("log", MFD_CLOEXEC), "w"),
                                  memfd_create("output", MFD_CLOEXEC), .socket = -1};
    rerunner->exchange = mmap(NULL, sizeof *rerunner->exchange, PROT_READ | PROT_WRITE,
                              MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int ends[2];
    if (rerunner->log && rerunner->output >= 0 && rerunner->exchange != MAP_FAILED &&
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        rerunner->server = fork_mortal();
        if (rerunner->server == 0) {
            close(ends[0]);
            serve(rerunner, ends[1]);
        }
        close(ends[1]);
        rerunner->socket = ends[0];
    }
    if (rerunner->server > 0)
        return rerunner;
    rerunner_stop(rerunner);
    return NULL;
}

void rerunner_stop(struct rerunner *rerunner)
{
    // Another child may have inherited the socket, so closing it would not be enough.
    if (rerunner->socket >= 0) {
        shutdown(rerunner->socket, SHUT_RDWR);
        close(rerunner->socket);
    }
    // A replay that is still following dies with its parent.
    if (rerunner->running)
        kill(rerunner->server, SIGKILL);
    await_child(rerunner->server);
    if (rerunner->log)
        fclose(rerunner->log);
    if (rerunner->output >= 0)
        close(rerunner->output);
    if (rerunner->exchange != MAP_FAILED)
        munmap(rerunner->exchange, sizeof *rerunner->exchange);
    free(rerunner);
}

FILE *rerunner_log(const struct rerunner *rerunner)
{
    return rerunner->log;
}

static void begin_run(struct rerunner *rerunner, const struct rerun *rerun)
{
    if (rerunner->running)
        return;
    *rerunner->exchange = (struct exchange){*rerun, {RERUN_DIED}};
    sem_init(&rerunner->exchange->grown, true, 0);
    rerunner->running = send(rerunner->socket, "", 1, MSG_NOSIGNAL) == 1;
}

static void hand_over_log(struct rerunner *rerunner, uint64_t event)
{
    fflush(rerunner->log);
    rerunner->exchange->logged = event + 1;
    sem_post(&rerunner->exchange->grown);
}

void rerunner_follow(struct rerunner *rerunner, uint64_t event)
{
    begin_run(rerunner, &(struct rerun){0, NO_EVENT, NO_EVENT});
    hand_over_log(rerunner, event);
}

struct rerun_result rerunner_run(struct rerunner *rerunner, const struct rerun *rerun)
{
    begin_run(rerunner, rerun);
    hand_over_log(rerunner, rerun->last);
    rerunner->exchange->ended = true;
    sem_post(&rerunner->exchange->grown);
    if (rerunner->running)
        receive(rerunner->socket);
    rerunner->running = false;
    return rerunner->exchange->result;
}

uint8_t *rerunner_last_output(const struct rerunner *rerunner, size_t *size)
{
    *size = rerunner->exchange->output_size;
    uint8_t *bytes = alloc_zeroed(*size + 1, 1);
    if (pread(rerunner->output, bytes, *size, 0) < 0)
        *size = 0;
    return bytes;
}
