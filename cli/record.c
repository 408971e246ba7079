#include "cli/command.h"
#include "formats/trace/writer.h"
#include "replayer/input.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *output;
static bool snapshots, backtraces, validate, trap;

static const struct option options[] = {
    {"output", "FILE", "the trace to write (default: the program's name and .glw)", 'o',
     .string = &output},
    {"snapshots", .flag = &snapshots, .help = "also store each presented frame"},
    {"backtraces", .flag = &backtraces, .help = "also store where each call came from"},
    {"validate", .flag = &validate, .help = "report mistakes while the program runs"},
    {"trap", .flag = &trap, .help = "as --validate, and raise SIGTRAP at the first error"},
    {0},
};

static pid_t child;

// The terminal signals the whole process group, so the program has had those already.
static void pass_signal_on(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (info->si_code <= 0 && info->si_pid != child)
        kill(child, number);
}

static char *choose_path(const char *program)
{
    const char *given = output ? output : getenv("GLWITNESS_OUTPUT");
    const char *slash = strrchr(program, '/');
    struct text path = {0};
    char folder[PATH_MAX];
    if (!(given && *given == '/') && getcwd(folder, sizeof folder))
        text_print(&path, "%s/", folder);
    if (given && *given)
        text_print(&path, "%s", given);
    else
        text_print(&path, "%s.glw", slash ? slash + 1 : program);
    return text_take(&path);
}

static void extend_list(const char *variable, const char *item)
{
    const char *earlier = getenv(variable);
    struct text list = {0};
    text_print(&list, "%s%s%s", earlier ? earlier : "", earlier && *earlier ? ":" : "", item);
    setenv(variable, list.chars, 1);
    text_free(&list);
}

// LD_PRELOAD has no way to quote a space, so such a folder goes on the search path instead.
static void preload(char *shim)
{
    char *slash = strrchr(shim, '/');
    if (!strchr(shim, ' ')) {
        extend_list("LD_PRELOAD", shim);
        return;
    }
    *slash = '\0';
    extend_list("LD_LIBRARY_PATH", shim);
    extend_list("LD_PRELOAD", slash + 1);
}

static void set_options(const char *path)
{
    setenv("GLWITNESS_OUTPUT", path, 1);
    unsetenv("GLWITNESS_SESSION");
    if (snapshots)
        setenv("GLWITNESS_SNAPSHOTS", "1", 1);
    if (backtraces)
        setenv("GLWITNESS_BACKTRACES", "1", 1);
    if (validate)
        setenv("GLWITNESS_VALIDATE", "1", 1);
    if (trap)
        setenv("GLWITNESS_TRAP", "1", 1);
}

// Returns the status that a shell would give; *started is false if the program never ran.
static int run_program(char **words, bool *started)
{
    static const int passed_on[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    sigset_t blocked, before;
    sigemptyset(&blocked);
    for (size_t i = 0; i < COUNT_OF(passed_on); i++)
        sigaddset(&blocked, passed_on[i]);
    sigprocmask(SIG_BLOCK, &blocked, &before);
    signal(SIGCHLD, SIG_DFL);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &before);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int error = posix_spawnp(&child, words[0], NULL, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    *started = !error;
    if (error)
        return command_cannot_run(words[0], error);

    struct sigaction action = {.sa_sigaction = pass_signal_on, .sa_flags = SA_SIGINFO | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(passed_on); i++)
        sigaction(passed_on[i], &action, NULL);
    sigprocmask(SIG_SETMASK, &before, NULL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    sigprocmask(SIG_BLOCK, &blocked, NULL);
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

static bool is_unchanged(const struct stat *before, const struct stat *after)
{
    return before->st_ino == after->st_ino && before->st_size == after->st_size &&
           before->st_ctim.tv_sec == after->st_ctim.tv_sec &&
           before->st_ctim.tv_nsec == after->st_ctim.tv_nsec;
}

// The process that matters need not be the first to use GL, so the others' traces are named.
static void finish_siblings(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    size_t stem = strlen(name);
    stem -= stem > 4 && strcmp(name + stem - 4, ".glw") == 0 ? 4 : 0;
    uint64_t session = trace_session_of(path);
    struct text other = {0};
    text_print(&other, "%.*s.", (int)(name - path), path);
    DIR *folder = session ? opendir(other.chars) : NULL;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, name, stem) != 0 || entry->d_name[stem] != '.' ||
            !isdigit((unsigned char)entry->d_name[stem + 1]))
            continue;
        text_clear(&other);
        text_print(&other, "%.*s%s", (int)(name - path), path, entry->d_name);
        if (trace_session_of(other.chars) != session)
            continue;
        trace_compact(other.chars);
        input_notice("another process was recorded in %s", entry->d_name);
    }
    if (folder)
        closedir(folder);
    text_free(&other);
}

static void report(const char *path, const struct stat *before)
{
    struct stat after = {0};
    bool exists = stat(path, &after) == 0;
    if (exists && !S_ISREG(after.st_mode))
        return;
    if (exists && !is_unchanged(before, &after)) {
        trace_compact(path);
        finish_siblings(path);
        return;
    }
    command_fail("no trace was written%s. A process is recorded once it makes a GL context "
                 "current; a 32-bit, static or set-user-ID one cannot be",
                 exists ? ", so the file is still an earlier one" : "");
}

static int run(int count, char **operands)
{
    (void)count;
    char *shim = command_installed_file("lib/libglwitness.so");
    if (!shim)
        return EXIT_USAGE;
    if (strpbrk(shim, ":;"))
        return command_fail("the loader cannot use %s, as its path has a colon or semicolon", shim);
    char *path = choose_path(operands[0]);
    preload(shim);
    set_options(path);
    struct stat before = {0};
    stat(path, &before);
    bool started;
    int status = run_program(operands, &started);
    if (started)
        report(path, &before);
    free(path);
    free(shim);
    return status;
}

COMMAND(.name = "record", .order = 1, .summary = "run a program and write its GL calls to a trace",
        .operands = "-- PROGRAM ARG...",
        .description =
            "The first process that makes a GL context current writes FILE; later ones write\n"
            "beside it, with their process id in the name. The command ends as the program does.\n",
        .examples = "glwitness record -o gears.glw -- glxgears\n"
                    "glwitness record --snapshots --backtraces -- ./game --level 3\n",
        .least = 1, .most = ANY_NUMBER, .runs_program = true, .options = options, .run = run)
