#include "replayer/progress.h"

#include <inttypes.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    TICKS_IN_A_SECOND = 5,
    SECONDS_TO_HEED_INTERRUPT = 2,
};

static struct trace_watch watch;
static _Atomic bool is_long;
static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static bool line_shown;
static uint64_t hidden_at = UINT64_MAX; // the count of events when the line was taken away
static struct {
    int seconds;
    void (*call)(void *user);
    void *user;
} stall;

void progress_describe(struct text *text, const struct trace_watch *watched)
{
    text_print(text, "call %" PRIu64 ", frame %" PRIu64 ", %d%%", (uint64_t)watched->call,
               (uint64_t)watched->frame, (int)watched->percent);
}

static void show_line(const char *command)
{
    struct text line = {0};
    progress_describe(&line, &watch);
    fprintf(stderr, "\r\033[K%s: %s", command, line.chars);
    text_free(&line);
    line_shown = true;
}

// A thread that is still starting may hold a sanitizer's lock, which a fork would leave locked.
static sem_t started;

static void *tick(void *command)
{
    sem_post(&started);
    bool on_terminal = isatty(STDERR_FILENO);
    uint64_t events = 0;
    for (int64_t ticks = 1, idle = 0;; ticks++) {
        nanosleep(&(struct timespec){.tv_nsec = 1000000000 / TICKS_IN_A_SECOND}, NULL);
        idle = watch.events == events ? idle + 1 : 0;
        events = watch.events;
        is_long = ticks >= (int64_t)PROGRESS_DELAY_SECONDS * TICKS_IN_A_SECOND;
        pthread_mutex_lock(&lock);
        if (on_terminal && is_long && events && events != hidden_at)
            show_line(command);
        int64_t patience = watch.stop ? SECONDS_TO_HEED_INTERRUPT : stall.seconds;
        if (stall.call && idle >= patience * TICKS_IN_A_SECOND && idle % TICKS_IN_A_SECOND == 0)
            stall.call(stall.user);
        pthread_mutex_unlock(&lock);
    }
    return NULL;
}

void progress_start(const char *command)
{
    trace_readers_report_to(&watch);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    sem_init(&started, false, 0);
    if (pthread_create(&thread, NULL, tick, (void *)command) == 0) {
        pthread_detach(thread);
        sem_wait(&started);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void progress_hide(void)
{
    pthread_mutex_lock(&lock);
    if (line_shown)
        fputs("\r\033[K", stderr);
    line_shown = false;
    hidden_at = watch.events;
    pthread_mutex_unlock(&lock);
}

bool progress_is_long(void)
{
    return is_long;
}

static void interrupt(int number)
{
    (void)number;
    watch.stop = true;
}

void progress_catch_interrupt(void)
{
    trace_readers_report_to(&watch);
    struct sigaction before;
    // A shell has its background jobs ignore the signal.
    if (sigaction(SIGINT, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        sigaction(
            SIGINT,
            &(struct sigaction){.sa_handler = interrupt, .sa_flags = SA_RESETHAND | SA_RESTART},
            NULL);
}

bool progress_interrupted(void)
{
    return watch.stop;
}

void progress_on_stall(int seconds, void (*stalled)(void *user), void *user)
{
    pthread_mutex_lock(&lock);
    stall.seconds = seconds;
    stall.call = stalled;
    stall.user = user;
    pthread_mutex_unlock(&lock);
}
