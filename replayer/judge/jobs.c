#include "replayer/judge/jobs.h"

#include "reference/shader/compile.h"
#include "replayer/children.h"
#include "replayer/import/import.h"
#include "replayer/judge/diff.h"
#include "replayer/judge/parts.h"
#include "replayer/progress.h"
#include "validator/compare/judge.h"
#include "validator/report/baseline.h"
#include "validator/report/output.h"
#include "validator/report/result.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

DIVERGENCE(crash, "driver/crash", "glIntro", "the driver ended the process");
DIVERGENCE(hang, "driver/hang", "glIntro", "the driver did not return from a call in time");

enum {
    SECONDS_TO_HEED_INTERRUPT = 2
};

struct shared {
    struct diff_progress progress;
    _Atomic size_t findings_sent;
    _Atomic bool finished;
};

struct job {
    pid_t child; // 0 if the slot is free
    struct report *report;
    FILE *results;
    struct shared *shared;
    uint64_t steps_seen;
    time_t seen_at;
    size_t findings_printed;
    time_t interrupted_at;
    bool hung;
};

static time_t seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

// Bounding a large draw takes the reference far longer than drawing it takes a driver.
static time_t patience(const struct job *job, int timeout)
{
    const struct diff_progress *progress = &job->shared->progress;
    return (time_t)timeout * (progress->in_driver || !progress->steps ? 1 : 10);
}

// Each time replaces the last, so that a crash loses no finding.
static void send_report(const struct report *report, void *user)
{
    struct job *job = user;
    rewind(job->results);
    json_write(reports_to_json(&(struct report_set){(struct report *)report, 1}, true),
               job->results);
    fflush(job->results);
    job->shared->findings_sent = report->findings.count;
}

// NULL if there is none, or the child is in the middle of it. The file's position is the child's.
static cJSON *receive_report(const struct job *job)
{
    struct stat file;
    char *bytes =
        fstat(fileno(job->results), &file) == 0 ? calloc(1, (size_t)file.st_size + 1) : NULL;
    bool read = bytes && pread(fileno(job->results), bytes, (size_t)file.st_size, 0) > 0;
    cJSON *json = read ? cJSON_Parse(bytes) : NULL;
    free(bytes);
    return json;
}

static void take_report(const struct job *job, struct report *report, const cJSON *json)
{
    report_from_json(report, json);
    for (size_t i = 0; i < job->findings_printed && i < report->findings.count; i++)
        report->findings.items[i].printed = true;
}

// False if it has no finding that was not passed on before.
static bool take_grown_report(struct job *job, struct report *report)
{
    cJSON *json = job->shared->findings_sent > job->findings_printed ? receive_report(job) : NULL;
    if (!json)
        return false;
    *report = (struct report){alloc_string(job->report->trace), alloc_string(job->report->driver)};
    take_report(job, report, json);
    job->findings_printed = report->findings.count;
    cJSON_Delete(json);
    return true;
}

static void print_early(struct job *job, bool titled)
{
    struct report report;
    if (!take_grown_report(job, &report))
        return;
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    report_print_new(&report, NULL, titled, stdout);
    report_free(&report);
}

static void tell_follower(struct job *job, const struct job_options *options)
{
    struct report report;
    bool grown = take_grown_report(job, &report);
    options->follow(&job->shared->progress.reading, grown ? &report : NULL);
    if (grown)
        report_free(&report);
}

// Narrows the run to its shard's frames. False if there are none.
static bool take_part(struct job *job, const struct shard *shard)
{
    if (!shard || !shard->by_frames)
        return true;
    bool has_work = parts_choose(job->report, shard);
    send_report(job->report, job);
    return has_work;
}

static _Noreturn void run_child(struct job *job, const struct job_options *options)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGINT, SIG_IGN);            // the parent passes it on
    dup2(STDERR_FILENO, STDOUT_FILENO); // what a driver prints must not get into the JSON
    struct text failure = {0};
    trace_readers_report_to(&job->shared->progress.reading);
    if (import_recognizes(job->report->trace) && !import_stand_in(job->report->trace, &failure))
        job->report->failure = text_take(&failure);
    else if (take_part(job, options->shard))
        diff_trace(job->report,
                   &(struct diff_options){options->exact, options->pictures, options->fail_fast,
                                          &job->shared->progress, send_report, job});
    send_report(job->report, job);
    job->shared->finished = true;
    shader_compiler_stop();
    _exit(0);
}

static void release(struct job *job)
{
    if (job->results)
        fclose(job->results);
    if (job->shared != MAP_FAILED)
        munmap(job->shared, sizeof *job->shared);
    *job = (struct job){0};
}

static void start(struct job *job, struct report *report, const struct job_options *options)
{
    *job = (struct job){.report = report,
                        .results = fdopen(memfd_create("report", MFD_CLOEXEC), "w+"),
                        .seen_at = seconds_now()};
    job->shared =
        mmap(NULL, sizeof *job->shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    fflush(NULL);
    job->child = job->results && job->shared != MAP_FAILED ? fork_mortal() : -1;
    if (job->child == 0)
        run_child(job, options);
    if (job->child > 0)
        return;
    struct text failure = {0};
    text_print(&failure, "cannot start a process: %s", strerror(errno));
    report->failure = text_take(&failure);
    release(job);
}

static void blame_death(const struct job *job, const char *how)
{
    const struct diff_progress *progress = &job->shared->progress;
    struct report *report = job->report;
    struct deed deed = {progress->call, progress->frame, job->hung ? &hang : &crash, ""};
    struct finding_key key = {deed.rule, progress->function, how,
                              .baseline = baseline_weigh_message(report, &deed, how)};
    if (key.baseline != BASELINE_SAME)
        report_finding(report, &key, deed.call, deed.frame);
    else if (deed.call >= report->part.first_call)
        report->shared++;
}

static void note_death(struct job *job, int status, int timeout)
{
    struct diff_progress *progress = &job->shared->progress;
    struct report *report = job->report;
    // How it ended matters, even before the span.
    report->span = (struct trace_span){0};
    progress->function[sizeof progress->function - 1] = '\0';
    if (job->interrupted_at) {
        report_gap(report, progress->function, "the rest of the trace: interrupted", progress->call,
                   progress->frame);
        return;
    }
    // These come from outside: from a limit, a lack of memory, or a person.
    int signal = WIFSIGNALED(status) && !job->hung ? WTERMSIG(status) : 0;
    bool from_outside = signal == SIGKILL || signal == SIGTERM || signal == SIGXCPU;
    struct text how = {0};
    text_print(&how, "the %s ",
               from_outside                              ? "system"
               : progress->in_driver || !progress->steps ? "driver"
                                                         : "reference");
    if (job->hung)
        text_print(&how, "did not return within %lld seconds", (long long)patience(job, timeout));
    else if (WIFSIGNALED(status))
        text_print(&how, "ended the process with SIG%s",
                   sigabbrev_np(WTERMSIG(status)) ? sigabbrev_np(WTERMSIG(status)) : "RT");
    else
        text_print(&how, "ended the process with status %d", WEXITSTATUS(status));
    if (!progress->steps) {
        text_print(&how, " while it was being opened");
        report->failure = text_take(&how);
        return;
    }
    report->calls = progress->tally.calls;
    report->frames = progress->tally.frames;
    report->suppressed = progress->tally.suppressed;
    report->shared = progress->tally.shared;
    report->coverage = progress->tally.coverage;
    if (progress->in_driver && !progress->excused && !from_outside)
        blame_death(job, how.chars);
    baseline_note_sight(report, progress->call, true);
    text_print(&how, ", so the rest of the trace was not run");
    report_gap(report, progress->function, how.chars, progress->call, progress->frame);
    text_free(&how);
}

static void finish(struct job *job, int status, int timeout)
{
    cJSON *json = receive_report(job);
    if (json)
        take_report(job, job->report, json);
    if (!job->shared->finished)
        note_death(job, status, timeout);
    else if (!json)
        job->report->failure = alloc_string("the process that ran it could not send its report");
    report_sort(job->report);
    cJSON_Delete(json);
    release(job);
}

// Converting a file of apitrace's counts too.
static uint64_t steps_of(const struct job *job)
{
    return job->shared->progress.steps + job->shared->progress.reading.events;
}

static void watch(struct job *job, int timeout)
{
    int status;
    if (waitpid(job->child, &status, WNOHANG) == job->child) {
        finish(job, status, timeout);
    } else if (progress_interrupted()) {
        job->shared->progress.reading.stop = true;
        job->interrupted_at = job->interrupted_at ? job->interrupted_at : seconds_now();
        if (seconds_now() - job->interrupted_at > SECONDS_TO_HEED_INTERRUPT)
            kill(job->child, SIGKILL);
    } else if (steps_of(job) != job->steps_seen) {
        job->steps_seen = steps_of(job);
        job->seen_at = seconds_now();
    } else if (seconds_now() - job->seen_at > patience(job, timeout) && !job->hung) {
        job->hung = true;
        kill(job->child, SIGKILL);
    }
}

static void show_progress(const struct job *job, size_t done, size_t count)
{
    enum {
        LONGEST_NAME = 40
    };
    struct text name = {0};
    const char *trace = basename(job->report->trace);
    text_append_printable(&name, trace, strnlen(trace, LONGEST_NAME));
    text_print(&name, ", ");
    progress_describe(&name, &job->shared->progress.reading);
    fprintf(stderr, "\r\033[K[%zu/%zu] %s", done, count, name.chars);
    text_free(&name);
}

void diff_in_children(struct report *reports, size_t count, const struct job_options *options)
{
    size_t slots = (size_t)options->jobs < count ? (size_t)options->jobs : count;
    struct job *jobs = alloc_zeroed(slots, sizeof *jobs);
    sigset_t child_ended;
    sigset_t before;
    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &child_ended, &before);
    bool on_terminal = isatty(STDERR_FILENO) && !options->follow;
    time_t started = seconds_now();

    size_t next = 0;
    for (;;) {
        size_t running = 0;
        const struct job *shown = NULL;
        for (struct job *job = jobs; job < jobs + slots; job++) {
            if (job->child)
                watch(job, options->timeout);
            if (job->child && options->prints_early &&
                seconds_now() - started > PROGRESS_DELAY_SECONDS)
                print_early(job, count > 1);
            if (job->child && options->follow)
                tell_follower(job, options);
            for (; !job->child && next < count && !progress_interrupted(); next++)
                if (!reports[next].failure)
                    start(job, &reports[next], options);
            running += job->child != 0;
            shown = job->child ? job : shown;
        }
        if (!shown)
            break;
        if (on_terminal)
            show_progress(shown, next - running, count);
        sigtimedwait(&child_ended, NULL, &(struct timespec){.tv_nsec = 200000000});
    }
    for (; next < count; next++) {
        reports[next].span = (struct trace_span){0};
        report_gap(&reports[next], "", "the whole trace: interrupted before its turn", 0, 0);
    }
    if (on_terminal)
        fputs("\r\033[K", stderr);
    sigprocmask(SIG_SETMASK, &before, NULL);
    free(jobs);
}
