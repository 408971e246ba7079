#include "replayer/view/worker.h"

#include "replayer/view/aims.h"
#include "replayer/view/answers.h"
#include "replayer/view/judging.h"
#include "replayer/view/thumbnails.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

// How long a job replays before it leaves a station.
enum {
    MILLISECONDS_IN_OPEN_FRAME = 120,
    MILLISECONDS_ELSEWHERE = 1500,
};

struct job {
    const struct workshop *workshop;
    struct look *look; // NULL until a job needs it
    struct question question;
    int station; // the socket that questions come on
    int reply;
};

static int64_t milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void *await_closing(void *socket)
{
    channel_is_closed(*(int *)socket, -1);
    _exit(0);
}

// This is how the server stops a job that hangs or is no longer wanted.
static void end_when_closed(int socket)
{
    static int watched;
    watched = socket;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    pthread_create(&thread, NULL, await_closing, &watched);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static bool receive_question(struct job *job)
{
    if (!channel_receive(job->station, &job->question, sizeof job->question, &job->reply))
        return false;
    trace_readers_report_to(&job->workshop->watches[job->question.watch]);
    return true;
}

// Returns in the new station, with true, and in the job.
static bool leave_station(struct job *job, uint64_t call)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    pid_t child = fork();
    if (child == 0) {
        close(job->reply);
        close(ends[0]);
        job->station = ends[1];
        return true;
    }
    if (child > 0)
        channel_send(job->reply, &(struct message){MESSAGE_STATION, .call = call},
                     sizeof(struct message), ends[0]);
    close(ends[0]);
    close(ends[1]);
    return false;
}

enum walk_ending {
    WALK_ARRIVED,
    WALK_FAILED,
    WALK_BECAME_STATION,
};

// Runs the look up to a call, or through it.
static enum walk_ending walk(struct job *job, uint64_t goal, bool through, struct text *error)
{
    struct look *look = job->look;
    uint64_t start = look->calls, open_from = job->question.open_from;
    int64_t since = milliseconds_now();
    for (uint64_t call = start; call <= goal; call++) {
        if (!look_advance_before(look, call, error))
            return WALK_FAILED;
        int spacing = call > open_from ? MILLISECONDS_IN_OPEN_FRAME : MILLISECONDS_ELSEWHERE;
        if (call > start && (call == open_from || milliseconds_now() - since > spacing)) {
            if (leave_station(job, call))
                return WALK_BECAME_STATION;
            since = milliseconds_now();
        }
        if (look_peek(look)->kind == TRACE_PRESENT)
            thumbnail_make(job->workshop->thumbnails, look, look_peek(look)->frame, true);
        if ((call < goal || through) && !look_advance(look, call, error))
            return WALK_FAILED;
    }
    // The last frame need not end with a swap.
    if (through && !look_peek(look))
        thumbnail_make(job->workshop->thumbnails, look, look->frame, false);
    return WALK_ARRIVED;
}

static void send_outcome(const struct job *job, struct text *answer, struct text *error)
{
    channel_send_message(job->reply, error->length ? MESSAGE_REFUSAL : MESSAGE_ANSWER,
                         error->length ? error : answer);
    text_free(answer);
    text_free(error);
}

// Returns false in a station that it has left.
static bool answer_from_reference(struct job *job)
{
    const struct question *question = &job->question;
    struct text answer = {0}, error = {0};
    if (!job->look)
        job->look = look_open(
            &(struct look_options){job->workshop->trace, NULL, PIXELS_RENDER, .setters = true},
            &error);
    uint64_t goal = question->kind == ASK_HISTORY ? question->open_from : question->call;
    aims_follow(job->look);
    enum walk_ending ending =
        job->look ? walk(job, goal, question->kind == ASK_WALK, &error) : WALK_FAILED;
    aims_follow(NULL);
    if (ending == WALK_ARRIVED)
        answer_question(job->look, question, &answer, &error);
    if (ending != WALK_BECAME_STATION)
        send_outcome(job, &answer, &error);
    return ending != WALK_BECAME_STATION;
}

// It gives up as soon as the answer is not wanted, since the next question may be of an earlier
// call.
static bool walk_with_driver(struct job *job, struct text *error)
{
    enum {
        CALLS_AT_ONCE = 64
    };
    for (uint64_t call = job->look->calls; call < job->question.call; call += CALLS_AT_ONCE)
        if (channel_is_closed(job->reply, 0) || !look_advance(job->look, call, error))
            return false;
    return true;
}

// A driver does not survive a fork, so this job becomes a station that answers by itself, and
// moves forwards.
static void serve_driver(struct job *job)
{
    const struct workshop *workshop = job->workshop;
    enum pixel_mode mode =
        strcmp(workshop->driver, "reference") == 0 ? PIXELS_RENDER : PIXELS_JUDGE_TRANSFERS;
    struct text answer = {0}, error = {0};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return;
    channel_send(job->reply, &(struct message){MESSAGE_STATION}, sizeof(struct message), ends[0]);
    close(ends[0]);
    job->station = ends[1];
    end_when_closed(job->station);
    do {
        if (!job->look)
            job->look =
                look_open(&(struct look_options){workshop->trace, workshop->driver, mode}, &error);
        if (job->look && walk_with_driver(job, &error))
            answer_question(job->look, &job->question, &answer, &error);
        send_outcome(job, &answer, &error);
        close(job->reply);
    } while (receive_question(job));
}

// Returns only in a station that the job has left.
static void run_job(struct job *job)
{
    close(job->station);
    signal(SIGCHLD, SIG_DFL);
    enum question_kind kind = job->question.kind;
    if (kind == ASK_DRIVER_PICTURE) {
        serve_driver(job);
        _exit(0);
    }
    end_when_closed(job->reply);
    if (kind == ASK_VALIDATE || kind == ASK_DIFF)
        judging_run(job->workshop, &job->question, job->reply);
    else if (!answer_from_reference(job))
        return;
    _exit(0);
}

static _Noreturn void serve(struct job *job)
{
    for (;;) {
        signal(SIGCHLD, SIG_IGN);
        if (!receive_question(job))
            _exit(0);
        if (fork() == 0)
            run_job(job);
        else
            close(job->reply);
    }
}

int worker_start_first_station(const struct workshop *workshop)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        dup2(STDERR_FILENO, STDOUT_FILENO); // standard output has only the URL
        serve(&(struct job){workshop, .station = ends[1]});
    }
    close(ends[1]);
    if (child < 0)
        close(ends[0]);
    return child < 0 ? -1 : ends[0];
}
