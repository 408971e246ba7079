#include "replayer/drivers/facts.h"

#include "replayer/children.h"
#include "replayer/driver.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define SET_FACT(fact, ...) snprintf(fact, sizeof(fact), __VA_ARGS__)

enum {
    CHECKS_PER_SECOND = 100
};

typedef void inquiry(struct driver_facts *facts, struct text *why);

// It is shared with the child.
struct examination {
    struct driver_facts facts;
    bool answered;
    pid_t child; // 0 once it has ended
    int output;  // a file of what the driver printed
};

static const char *ask_string(struct driver *driver, GLenum name)
{
    struct api_call call = {API_glGetString, &(union api_value){name}};
    driver->own_call(driver, &call);
    return call.result.p ? call.result.p : "";
}

// A driver gives the highest version that is compatible with the one that is asked for.
static void ask_context(struct driver *driver, void *surface, struct trace_api api,
                        struct driver_facts *facts, struct text *why)
{
    text_clear(why);
    void *context =
        driver->create_context(driver, &(struct trace_context){.requested = api}, NULL, NULL, why);
    if (!context || !driver->make_current(driver, context, surface, surface, why))
        return;
    SET_FACT(facts->renderer, "%s", ask_string(driver, GL_RENDERER));
    SET_FACT(facts->vendor, "%s", ask_string(driver, GL_VENDOR));
    if (api.es)
        SET_FACT(facts->es_version, "%s", ask_string(driver, GL_VERSION));
    else
        SET_FACT(facts->gl_version, "%s", ask_string(driver, GL_VERSION));
    driver->make_current(driver, NULL, NULL, NULL, why);
}

static void ask_what_it_is(struct driver_facts *facts, struct text *why)
{
    static const struct trace_surface small = {
        .type = TRACE_PBUFFER, .width = 1, .height = 1, .config = {8, 8, 8, 8}};
    struct driver *driver = driver_open(facts->name, why);
    void *surface = driver ? driver->create_surface(driver, &small, why) : NULL;
    if (!surface)
        return;
    SET_FACT(facts->device_file, "%s", driver->device_file ? driver->device_file : "");
    ask_context(driver, surface, (struct trace_api){.version = 32, .core = true}, facts, why);
    if (!*facts->gl_version)
        ask_context(driver, surface, (struct trace_api){.version = 10}, facts, why);
    ask_context(driver, surface, (struct trace_api){.es = true, .version = 20}, facts, why);
    if (*facts->gl_version || *facts->es_version)
        text_clear(why);
    else if (!why->length)
        text_print(why, "the driver does not tell its version");
}

static void ask_for_devices(struct driver_facts *facts, struct text *why)
{
    facts->device_count = driver_count_devices(facts->name, why);
}

static void start(struct examination *examination, inquiry *ask)
{
    fflush(NULL);
    examination->output = memfd_create("driver", MFD_CLOEXEC);
    pid_t child = examination->output < 0 ? -1 : fork_mortal();
    if (child < 0)
        SET_FACT(examination->facts.failure, "cannot start a process: %s", strerror(errno));
    if (child != 0) {
        examination->child = child < 0 ? 0 : child;
        return;
    }
    dup2(examination->output, STDOUT_FILENO);
    dup2(examination->output, STDERR_FILENO);
    struct text why = {0};
    ask(&examination->facts, &why);
    SET_FACT(examination->facts.failure, "%s", text_string(&why));
    examination->answered = true;
    _exit(0);
}

static bool has_ended(struct examination *examination)
{
    int status = 0;
    if (!examination->child || waitpid(examination->child, &status, WNOHANG) == 0)
        return !examination->child;
    examination->child = 0;
    struct driver_facts *facts = &examination->facts;
    if (examination->answered)
        return true;
    if (WIFSIGNALED(status))
        SET_FACT(facts->failure, "the driver crashed while it was being opened (%s)",
                 strsignal(WTERMSIG(status)));
    else
        SET_FACT(facts->failure,
                 "the driver ended the process with status %d while it was being opened",
                 WEXITSTATUS(status));
    return true;
}

static void wait_for_all(struct examination *all, size_t count, int seconds)
{
    size_t ended = 0;
    for (int64_t checks = 0; checks < (int64_t)seconds * CHECKS_PER_SECOND; checks++) {
        while (ended < count && has_ended(&all[ended]))
            ended++;
        if (ended == count)
            return;
        nanosleep(&(struct timespec){.tv_nsec = 1000000000 / CHECKS_PER_SECOND}, NULL);
    }
    // One that is stuck in the kernel may never end, so none is waited for.
    for (size_t i = ended; i < count; i++) {
        if (has_ended(&all[i]))
            continue;
        kill(all[i].child, SIGKILL);
        SET_FACT(all[i].facts.failure, "the driver hung: it did not open within %d second%s",
                 seconds, seconds == 1 ? "" : "s");
    }
}

// The first line that a driver prints often says more than its error code.
static void quote_output(const struct examination *examination, struct driver_facts *facts)
{
    char line[256] = "";
    size_t used = strlen(facts->failure);
    if (used && pread(examination->output, line, sizeof line - 1, 0) > 0)
        snprintf(facts->failure + used, sizeof facts->failure - used, "; it printed \"%.*s\"",
                 (int)strcspn(line, "\n"), line);
}

static void ask_in_children(struct driver_facts *drivers, size_t count, int seconds, inquiry *ask)
{
    struct examination *all =
        mmap(NULL, count * sizeof *all, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (all == MAP_FAILED) {
        for (size_t i = 0; i < count; i++)
            SET_FACT(drivers[i].failure, "cannot start a process: %s", strerror(errno));
        return;
    }
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < count; i++) {
        all[i].facts = drivers[i];
        start(&all[i], ask);
    }
    wait_for_all(all, count, seconds);
    for (size_t i = 0; i < count; i++) {
        drivers[i] = all[i].facts;
        quote_output(&all[i], &drivers[i]);
        close(all[i].output);
    }
    munmap(all, count * sizeof *all);
}

void drivers_examine(struct driver_facts *drivers, size_t count, int seconds)
{
    ask_in_children(drivers, count, seconds, ask_what_it_is);
}

void drivers_count_devices(struct driver_facts *sources, size_t count, int seconds)
{
    ask_in_children(sources, count, seconds, ask_for_devices);
}
