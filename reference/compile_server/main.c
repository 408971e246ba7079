// glwitness-compile: runs glslang for the process that started it, within limits of time and
// memory.
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#include "reference/compile_server/decompile.h"
#include "reference/shader/glslang/mailbox.h"

enum {
    MEMORY_LIMIT = 1 << 30,
    STACK_LIMIT = 64 << 20,
};

static void set_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    setrlimit(resource, &limit);
}

static void confine(void)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_DUMPABLE, false); // a crash here is expected, and needs no core file or dialogue
    set_limit(RLIMIT_STACK, STACK_LIMIT);
#ifndef GLWITNESS_SANITIZE // a sanitizer reserves terabytes
    set_limit(RLIMIT_AS, MEMORY_LIMIT);
#endif
    sigset_t timer;
    sigemptyset(&timer);
    sigaddset(&timer, SIGPROF);
    signal(SIGPROF, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &timer, NULL);
}

// It counts processor time, so that a busy machine does not change what compiles.
static void set_timer(int milliseconds)
{
    struct timeval time = {milliseconds / 1000, milliseconds % 1000 * 1000L};
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = time}, NULL);
}

static struct mailbox *open_mailbox(void)
{
    struct mailbox *mailbox = MAP_FAILED;
    struct stat file;
    if (fstat(STDIN_FILENO, &file) == 0 && file.st_size == sizeof *mailbox)
        mailbox = mmap(NULL, sizeof *mailbox, PROT_READ | PROT_WRITE, MAP_SHARED, STDIN_FILENO, 0);
    return mailbox != MAP_FAILED && mailbox->supervisor == getppid() ? mailbox : NULL;
}

int main(void)
{
    confine();
    struct mailbox *mailbox = open_mailbox();
    if (!mailbox) {
        fputs("glwitness-compile is started by glwitness, and not by hand\n", stderr);
        return 2;
    }
    struct text texts = {0}, output = {0};
    while (mailbox_send(mailbox, SIDE_SERVER, &output) &&
           mailbox_receive(mailbox, SIDE_SERVER, &texts) && texts.length) {
        text_clear(&output);
        set_timer(mailbox->milliseconds);
        mailbox->outcome = (mailbox->job.task == TASK_DECOMPILE ? decompile : glslang_job_run)(
            &mailbox->job, &texts, &output);
        set_timer(0);
    }
    _exit(0);
}
