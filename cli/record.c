#include "cli/command.h"
#include "formats/trace/live.h"
#include "formats/trace/paths.h"
#include "formats/trace/writer.h"
#include "replayer/input.h"
#include "replayer/siblings.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define SHIM_NAME "libglwitness.so"

static const char *output;
static bool snapshots, backtraces, validate, trap, on_demand;
static struct trace_range frames;
static int64_t last = -1;

static const struct option options[] = {
    {"output", "FILE", "the trace to write (default: the program's name and .glw)", 'o',
     .string = &output},
    {"snapshots", .flag = &snapshots, .help = "also store each presented frame"},
    {"backtraces", .flag = &backtraces, .help = "also store where each call came from"},
    {"validate", .flag = &validate, .help = "report mistakes while the program runs"},
    {"trap", .flag = &trap, .help = "as --validate, and raise SIGTRAP at the first error"},
    {"frames", "A-B", "record only these frames, with the state that they need", .range = &frames},
    {"last", "N", "keep only the last N to 2N frames, however the program ends", .number = &last},
    {"on-demand", .flag = &on_demand, .help = "record nothing until `glwitness capture` asks"},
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

// The loader puts the folder for each program's kind in place of $LIB, and the installation has
// links for Debian's names of those. Elsewhere, and because LD_PRELOAD has no way to quote a space,
// the folders go on the search path, where the loader passes over a shim of the wrong kind.
static void preload(const char *shim)
{
    int prefix_length = (int)(strlen(shim) - strlen("lib/" SHIM_NAME));
    struct text path = {0};
    text_print(&path, "%.*slib32/" SHIM_NAME, prefix_length, shim);
    bool has_both = access(path.chars, R_OK) == 0;
    text_clear(&path);
    if (strchr(shim, ' ') || (has_both && !GLWITNESS_MULTIARCH)) {
        text_print(&path, "%.*slib", prefix_length, shim);
        if (has_both)
            text_print(&path, ":%.*slib32", prefix_length, shim);
        extend_list("LD_LIBRARY_PATH", path.chars);
        extend_list("LD_PRELOAD", SHIM_NAME);
    } else {
        text_print(&path, "%.*s%s/" SHIM_NAME, prefix_length, shim, has_both ? "$LIB" : "lib");
        extend_list("LD_PRELOAD", path.chars);
    }
    text_free(&path);
}

static void set_variable(const char *name, const char *format, ...) PRINTF_LIKE(2);
static void set_variable(const char *name, const char *format, ...)
{
    struct text value = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&value, format, arguments);
    va_end(arguments);
    setenv(name, text_string(&value), 1);
    text_free(&value);
}

static void set_options(const char *path, uint64_t session)
{
    setenv("GLWITNESS_OUTPUT", path, 1);
    set_variable("GLWITNESS_SESSION", "%" PRIx64, session);
    if (frames.given || last > 0 || on_demand) {
        unsetenv("GLWITNESS_FRAMES");
        unsetenv("GLWITNESS_LAST");
        set_variable("GLWITNESS_ON_DEMAND", "%d", on_demand);
    }
    if (frames.given)
        set_variable("GLWITNESS_FRAMES", "%" PRIu64 "-%" PRIu64, frames.first, frames.last);
    if (last > 0)
        set_variable("GLWITNESS_LAST", "%" PRId64, last);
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

// A flight recorder that was killed leaves the trace that was to replace its file.
static void remove_successor(const char *path)
{
    struct text next = {0};
    trace_successor_path(&next, path);
    if (trace_session_of(next.chars) && !trace_is_being_written(next.chars)) {
        trace_compact(next.chars);
        unlink(next.chars);
    }
    text_free(&next);
}

// These signals have been blocked since the program ended.
static bool is_interrupted(void)
{
    sigset_t pending;
    sigpending(&pending);
    return sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM);
}

// The validator of a program that has crashed may have calls left to judge.
static void await_validator(const char *path)
{
    struct text journal = {0};
    if (!trace_is_being_written(path) && trace_journal_find(&journal, path) &&
        !trace_live_finish(journal.chars, is_interrupted))
        input_notice("%s: the last calls were not validated", path);
    text_free(&journal);
}

static void finish_trace(const char *path)
{
    struct text contents = {0};
    await_validator(path);
    trace_compact(path);
    remove_successor(path);
    if (trace_is_being_written(path))
        text_print(&contents, "still being written, by a process that has outlived the program");
    else
        trace_describe_briefly(&contents, path);
    input_notice("%s: %s", path, text_string(&contents));
    text_free(&contents);
}

// The process that matters need not be the first to use GL, so each trace is described.
static void report(const char *path, uint64_t session)
{
    struct stat file;
    struct text marker = {0};
    trace_pipe_marker(&marker, session);
    unlink(marker.chars);
    text_free(&marker);
    bool exists = stat(path, &file) == 0;
    if (exists && !S_ISREG(file.st_mode))
        return;
    if (trace_session_of(path) == session) {
        path_list others = siblings_of(path);
        finish_trace(path);
        for (size_t i = 0; i < others.count; i++)
            finish_trace(others.items[i]);
        path_list_free(&others);
        return;
    }
    command_fail("no trace was written%s. %s",
                 exists && file.st_size ? ", so the file is still an earlier one" : "",
                 on_demand ? "With --on-demand, `glwitness capture` asks for one"
                 : frames.given && frames.first
                     ? "No process that can be recorded reached those frames"
                     : "A process is recorded once it makes a GL context current; a static or "
                       "set-user-ID one cannot be, and a 32-bit one needs lib32/" SHIM_NAME);
}

static bool options_agree(void)
{
    int parts = frames.given + (last >= 0) + on_demand;
    if (parts > 1)
        return !command_misused("give only one of --frames, --last and --on-demand");
    if (parts && (validate || trap))
        return !command_misused(
            "only a whole run can be validated as it goes; validate its trace afterwards");
    return (last != 0 && last <= UINT32_MAX) ||
           !command_misused("--last takes a number of frames, from 1");
}

static int run(int count, char **operands)
{
    (void)count;
    if (!options_agree())
        return EXIT_USAGE;
    char *shim = command_installed_file("lib/" SHIM_NAME);
    if (!shim)
        return EXIT_USAGE;
    if (strpbrk(shim, ":;"))
        return command_fail("the loader cannot use %s, as its path has a colon or semicolon", shim);
    char *path = choose_path(operands[0]);
    uint64_t session = trace_new_session();
    bool started = false;
    int status = EXIT_USAGE;
    if (trace_is_being_written(path)) {
        command_fail("another run is being recorded to %s; choose another file with -o", path);
    } else {
        preload(shim);
        set_options(path, session);
        status = run_program(operands, &started);
    }
    if (started)
        report(path, session);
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
                    "glwitness record --snapshots --backtraces -- ./game --level 3\n"
                    "glwitness record --last 10 -o crash.glw -- ./game\n",
        .least = 1, .most = ANY_NUMBER, .runs_program = true, .options = options, .run = run)
