// A child that has called exec sends SIGCHLD when it ends, and wait() sees it. So we clone a
// go-between that sends no signal, which starts the validator and leaves it an orphan.
#include "wrapper/live_process.h"

#include "formats/base/alloc.h"
#include "formats/trace/live.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STACK_SIZE = 128 << 10
};

struct launch {
    char *words[3];
    char **environment;
    const char *journal_path;
    pid_t program;
    posix_spawnattr_t attributes;
};

static bool give_file(int file, int number)
{
    return file >= 0 && dup2(file, number) == number && fcntl(number, F_SETFD, 0) == 0;
}

// It shares the program's memory, but has descriptors of its own. The validator keeps only standard
// error, so that it holds no other pipe of the program's open.
static int go_between(void *argument)
{
    const struct launch *launch = argument;
    pid_t validator;
    closefrom(TRACE_LIVE_PROCESS_FILE);
    bool ready =
        give_file(open(launch->journal_path, O_RDWR | O_CLOEXEC), TRACE_LIVE_JOURNAL_FILE) &&
        flock(TRACE_LIVE_JOURNAL_FILE, LOCK_EX | LOCK_NB) == 0 &&
        give_file(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO) &&
        give_file((int)syscall(SYS_pidfd_open, launch->program, 0), TRACE_LIVE_PROCESS_FILE);
    return !ready || posix_spawn(&validator, launch->words[0], NULL, &launch->attributes,
                                 launch->words, launch->environment) != 0;
}

// The caller frees the array.
static char **environment_without_shim(void)
{
    ARRAY(char *) kept = {0};
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, "LD_PRELOAD=", strlen("LD_PRELOAD=")) != 0)
            ARRAY_PUSH(kept, *entry);
    ARRAY_PUSH(kept, NULL);
    return kept.items;
}

static bool adopts_orphans(void)
{
    int is_subreaper = 0;
    prctl(PR_GET_CHILD_SUBREAPER, &is_subreaper);
    return is_subreaper || getpid() == 1;
}

bool live_process_start(const char *program, const char *trace_path, const char *journal_path,
                        bool may_signal)
{
    if (adopts_orphans())
        return false;
    struct launch launch = {
        {(char *)program, (char *)trace_path}, environment_without_shim(), journal_path, getpid()};
    sigset_t all, before, only_terminal_output;
    sigfillset(&all);
    sigemptyset(&only_terminal_output);
    sigaddset(&only_terminal_output, SIGTTOU);
    // In a process group of its own, it outlives a signal that ends the program's group.
    posix_spawnattr_init(&launch.attributes);
    posix_spawnattr_setflags(&launch.attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    posix_spawnattr_setsigmask(&launch.attributes, &only_terminal_output);

    char *stack = alloc_bytes(STACK_SIZE);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pid_t child = clone(go_between, stack + STACK_SIZE, CLONE_VM | CLONE_VFORK, &launch);
    if (child < 0 && may_signal) // QEMU makes no child that ends without a signal
        child = clone(go_between, stack + STACK_SIZE, CLONE_VM | CLONE_VFORK | SIGCHLD, &launch);
    int status = -1;
    while (child > 0 && waitpid(child, &status, __WALL) < 0 && errno == EINTR)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free(stack);
    free(launch.environment);
    posix_spawnattr_destroy(&launch.attributes);
    return status == 0;
}
