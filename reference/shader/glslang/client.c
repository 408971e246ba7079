// Hands jobs to the compile server, and replaces one that a job has ended.
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>

#include "formats/base/integers.h"
#include "reference/base/pool.h"
#include "reference/shader/compile.h"
#include "reference/shader/glslang/server.h"

enum {
    DEFAULT_MILLISECONDS = 10000
};

// A server, and the lock of the thread that is using it.
struct desk {
    pthread_mutex_t mutex;
    struct compile_server server;
};

static struct desk desks[MOST_COMPILE_SERVERS];
static atomic_bool in_process;
static int milliseconds = DEFAULT_MILLISECONDS;
static _Thread_local unsigned jobs_lost;

// After a fork, the servers stay the parent's.
static void clear_desks(void)
{
    for (int i = 0; i < MOST_COMPILE_SERVERS; i++)
        desks[i] = (struct desk){PTHREAD_MUTEX_INITIALIZER};
}

static void configure(void)
{
    const char *inside = getenv("GLWITNESS_COMPILE_IN_PROCESS");
    const char *seconds = getenv("GLWITNESS_COMPILE_SECONDS"), *preloaded = getenv("LD_PRELOAD");
    // Valgrind ends a process that clones as we do.
    in_process = (inside && *inside && strcmp(inside, "0") != 0) ||
                 (preloaded && strstr(preloaded, "vgpreload"));
    double asked = seconds ? strtod(seconds, NULL) * 1000 : 0;
    if (asked >= 1)
        milliseconds = asked < INT32_MAX ? (int)asked : INT32_MAX;
    clear_desks();
    pthread_atfork(NULL, NULL, clear_desks);
}

static bool have_server(struct compile_server *server)
{
    const char *failure = in_process || server->mailbox ? NULL : compile_server_start(server);
    if (failure && !atomic_exchange(&in_process, true))
        fprintf(stderr, "glwitness: %s, so a shader that crashes glslang would end this process\n",
                failure);
    return server->mailbox;
}

// The first that is free, so that one thread needs only one server.
static struct desk *take_desk(void)
{
    static atomic_uint turn;
    int count = in_process ? 1 : min_int(pool_thread_count(), MOST_COMPILE_SERVERS);
    for (int i = 0; i < count; i++)
        if (pthread_mutex_trylock(&desks[i].mutex) == 0)
            return &desks[i];
    struct desk *desk = &desks[turn++ % (unsigned)count];
    pthread_mutex_lock(&desk->mutex);
    return desk;
}

static enum job_outcome ask_server(struct compile_server *server, const struct glslang_job *job,
                                   const struct text *texts, struct text *output)
{
    struct mailbox *mailbox = server->mailbox;
    mailbox->job = *job;
    mailbox->milliseconds = milliseconds;
    if (mailbox_send(mailbox, SIDE_CLIENT, texts) && mailbox_receive(mailbox, SIDE_CLIENT, output))
        return mailbox->outcome;
    compile_server_stop(server);
    text_clear(output);
    int signal_number = WIFSIGNALED(server->status) ? WTERMSIG(server->status) : SIGABRT;
    if (signal_number == SIGPROF)
        text_print(output, "a shader that takes glslang more than %g s (GLWITNESS_COMPILE_SECONDS)",
                   milliseconds / 1000.0);
    else if (signal_number == SIGABRT)
        text_print(output, "a shader on which glslang aborts or runs out of memory");
    else
        text_print(output, "a shader that crashes glslang (%s)", strsignal(signal_number));
    return JOB_LOST;
}

enum job_outcome glslang_job_submit(const struct glslang_job *job, const struct text *texts,
                                    struct text *output)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, configure);
    int cancel_state;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    struct desk *desk = take_desk();
    struct compile_server *server = &desk->server;
    // A server that has done other jobs may have been harmed by those, or killed between them.
    enum job_outcome outcome = JOB_LOST;
    if (server->mailbox)
        outcome = ask_server(server, job, texts, output);
    bool timed_out = !server->mailbox && output->length && WTERMSIG(server->status) == SIGPROF;
    if (outcome == JOB_LOST && !timed_out) {
        bool first_try = !output->length;
        if (have_server(server))
            outcome = ask_server(server, job, texts, output);
        else if (first_try)
            outcome = glslang_job_run(job, texts, output);
    }
    pthread_mutex_unlock(&desk->mutex);
    jobs_lost += outcome == JOB_LOST;
    pthread_setcancelstate(cancel_state, NULL);
    return outcome;
}

unsigned glslang_jobs_lost(void)
{
    return jobs_lost;
}

__attribute__((destructor)) void shader_compiler_stop(void)
{
    for (struct desk *desk = desks; desk < desks + MOST_COMPILE_SERVERS; desk++) {
        if (pthread_mutex_trylock(&desk->mutex) != 0)
            continue;
        compile_server_stop(&desk->server);
        pthread_mutex_unlock(&desk->mutex);
    }
}
