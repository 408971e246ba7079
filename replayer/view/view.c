#include "replayer/view/view.h"

#include "replayer/drivers/facts.h"
#include "replayer/drivers/notices.h"
#include "replayer/input.h"
#include "replayer/view/viewer.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SECONDS_TO_OPEN_DRIVER = 120
};

struct listing_work {
    struct call_index *index;
    struct trace_reader *reader;
};

static void *list_calls(void *user)
{
    const struct listing_work *work = user;
    call_index_fill(work->index, work->reader);
    return NULL;
}

static void keep_report(void *user, struct text *report)
{
    struct verdicts *verdicts = user;
    pthread_mutex_lock(&verdicts->lock);
    text_clear(&verdicts->report);
    text_append(&verdicts->report, report->chars, report->length);
    verdicts->edition++;
    pthread_mutex_unlock(&verdicts->lock);
}

static void *judge(void *user)
{
    struct verdicts *verdicts = user;
    struct text body = {0};
    enum job_ending outcome = stations_ask(verdicts->stations, (struct question){verdicts->kind},
                                           &(struct asker){-1, keep_report, verdicts}, &body);
    if (outcome == JOB_ANSWERED)
        keep_report(verdicts, &body);
    pthread_mutex_lock(&verdicts->lock);
    if (outcome != JOB_ANSWERED)
        text_print(&verdicts->failure, "%s", text_string(&body));
    verdicts->running = false;
    verdicts->edition++;
    pthread_mutex_unlock(&verdicts->lock);
    text_free(&body);
    return NULL;
}

static bool start_thread(void *(*run)(void *user), void *user, struct text *error)
{
    pthread_t thread;
    int failure = pthread_create(&thread, NULL, run, user);
    if (failure)
        text_print(error, "cannot start a thread: %s", strerror(failure));
    else
        pthread_detach(thread);
    return !failure;
}

static struct verdicts new_verdicts(struct viewer *viewer, enum question_kind kind)
{
    return (struct verdicts){&viewer->stations, kind, PTHREAD_MUTEX_INITIALIZER, .running = true};
}

// It is tried in a process of its own, since the workers must be forked from one that has none.
static bool can_open_driver(const char *name, struct text *error)
{
    struct driver_facts facts = {.name = (char *)name};
    drivers_examine(&facts, 1, SECONDS_TO_OPEN_DRIVER);
    if (*facts.failure)
        text_print(error, "cannot open the driver %s: %s", name, facts.failure);
    else
        driver_give_notices(name, facts.renderer);
    return !*facts.failure;
}

static void open_browser(char *url)
{
    if (!getenv("DISPLAY") && !getenv("WAYLAND_DISPLAY"))
        return;
    // The browser gets none of our signals, and cannot hold our standard output open.
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t files;
    sigset_t none, child_ended;
    sigemptyset(&none);
    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &child_ended);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSID);
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
    pid_t child;
    if (posix_spawnp(&child, "xdg-open", &files, &attributes, (char *[]){"xdg-open", url, NULL},
                     environ) != 0)
        input_notice("xdg-open cannot be run, so open the address in a browser yourself");
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
}

static void announce(const struct http_server *server, bool opens_browser)
{
    struct text url = {0};
    text_print(&url, "http://127.0.0.1:%d/?token=%s", server->port, server->token);
    puts(url.chars);
    fflush(stdout);
    if (isatty(STDERR_FILENO))
        input_notice("press Ctrl-C to stop");
    if (opens_browser)
        open_browser(url.chars);
    text_free(&url);
}

void view_serve(const struct view_options *options, struct text *error)
{
    // Threads use these until the process ends.
    static struct viewer viewer;
    static struct http_server server;
    static struct listing_work listing;
    listing = (struct listing_work){&viewer.index, trace_reader_open(options->trace, error)};
    server = (struct http_server){viewer_respond, &viewer, options->port};
    viewer.validate = new_verdicts(&viewer, ASK_VALIDATE);
    viewer.diff = new_verdicts(&viewer, ASK_DIFF);
    const struct workshop workshop = {options->trace, options->driver, options->judged,
                                      options->timeout};
    if (!listing.reader || (options->driver && !can_open_driver(options->driver, error)) ||
        !stations_start(&viewer.stations, &workshop, error))
        return;

    // Stations outlive the jobs that left them, and are then ours to be rid of.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_IGN);
    sigset_t endings;
    sigemptyset(&endings);
    sigaddset(&endings, SIGINT);
    sigaddset(&endings, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &endings, NULL);
    if (!call_index_open(&viewer.index, error) || !http_start(&server, error) ||
        !start_thread(list_calls, &listing, error) ||
        !start_thread(judge, &viewer.validate, error) ||
        (options->driver && !start_thread(judge, &viewer.diff, error)))
        return;
    announce(&server, options->opens_browser);
    int ending;
    sigwait(&endings, &ending);
    _exit(0); // the workers end as their sockets close
}
