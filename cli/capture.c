#include "cli/command.h"
#include "formats/trace/request.h"
#include "validator/report/output.h"

#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
    LOOKS_IN_A_SECOND = 50,
    // A program that was only just started may not have its context yet.
    SECONDS_TO_APPEAR = 5,
};

static int64_t wanted = 1, timeout = DEFAULT_TIMEOUT;
static bool json;

static const struct option options[] = {
    {"count", "N", "how many frames (default 1)", .number = &wanted},
    {"timeout", "SECONDS", "give up if no frame comes for this long (default 120)",
     .number = &timeout},
    {"json", .flag = &json, .help = "print one JSON object"},
    {0},
};

struct listener {
    int pid, file;
    struct trace_request *request;
};

typedef ARRAY(struct listener) listener_list;

// The process's state letter and its parent; false if it is gone.
static bool read_status(int pid, char *state, int *parent)
{
    char path[64], line[512] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", pid);
    FILE *file = fopen(path, "re");
    bool read = file && fgets(line, sizeof line, file);
    if (file)
        fclose(file);
    const char *after_name = read ? strrchr(line, ')') : NULL;
    if (!after_name || strlen(after_name) < 4)
        return false;
    *state = after_name[2];
    *parent = (int)strtol(after_name + 3, NULL, 10);
    return true;
}

static bool descends_from(int pid, int ancestor)
{
    char state;
    while (pid > 1 && pid != ancestor && read_status(pid, &state, &pid))
        continue;
    return pid == ancestor;
}

static bool is_alive(int pid)
{
    char state;
    int parent;
    return read_status(pid, &state, &parent) && state != 'Z';
}

static void let_go(const struct listener *listener)
{
    if (listener->request != MAP_FAILED)
        munmap(listener->request, sizeof *listener->request);
    if (listener->file >= 0)
        close(listener->file);
}

static void add_if_listening(listener_list *found, int pid, int folder, const char *descriptor)
{
    static const char expected[] = "/memfd:" TRACE_REQUEST_FILE " (deleted)";
    char target[sizeof expected + 1] = "";
    if (readlinkat(folder, descriptor, target, sizeof target - 1) < 0 ||
        strcmp(target, expected) != 0)
        return;
    struct listener listener = {pid, openat(folder, descriptor, O_RDWR | O_CLOEXEC), MAP_FAILED};
    struct stat status;
    if (listener.file >= 0 && fstat(listener.file, &status) == 0 &&
        status.st_size == sizeof *listener.request)
        listener.request = mmap(NULL, sizeof *listener.request, PROT_READ | PROT_WRITE, MAP_SHARED,
                                listener.file, 0);
    if (listener.request != MAP_FAILED && listener.request->pid == (uint32_t)pid)
        ARRAY_PUSH(*found, listener);
    else
        let_go(&listener);
}

// Under `ancestor`, unless that is 0.
static listener_list find_listeners(int ancestor)
{
    listener_list found = {0};
    DIR *processes = opendir("/proc");
    for (const struct dirent *process; processes && (process = readdir(processes));) {
        int pid = (int)strtol(process->d_name, NULL, 10);
        char path[64];
        snprintf(path, sizeof path, "/proc/%d/fd", pid);
        DIR *files = pid && (!ancestor || descends_from(pid, ancestor)) ? opendir(path) : NULL;
        for (const struct dirent *file; files && (file = readdir(files));)
            add_if_listening(&found, pid, dirfd(files), file->d_name);
        if (files)
            closedir(files);
    }
    if (processes)
        closedir(processes);
    return found;
}

// A launcher or a probe may have a context too, but presents nothing.
static void keep_presenters(listener_list *found)
{
    size_t stay = 0;
    for (size_t i = 0; i < found->count; i++) {
        if (found->items[i].request->frames_presented)
            found->items[stay++] = found->items[i];
        else
            let_go(&found->items[i]);
    }
    found->count = stay;
}

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 1000000000 / LOOKS_IN_A_SECOND}, NULL);
}

// False, after a message, unless exactly one is meant.
static bool choose_listener(int ancestor, struct listener *chosen)
{
    listener_list found = {0};
    time_t started = time(NULL);
    for (;; pause_briefly()) {
        free(found.items);
        found = find_listeners(ancestor);
        bool is_late = time(NULL) - started > SECONDS_TO_APPEAR;
        if (!is_late || found.count > 1)
            keep_presenters(&found);
        if (found.count || is_late || (ancestor && !is_alive(ancestor)))
            break;
    }
    struct text pids = {0};
    for (size_t i = 0; found.count > 1 && i < found.count; i++) {
        text_print(&pids, "%s%d", i ? ", " : "", found.items[i].pid);
        let_go(&found.items[i]);
    }
    if (found.count == 1)
        *chosen = found.items[0];
    else if (found.count)
        command_fail("several processes can be captured; name one of %s", pids.chars);
    else
        command_fail("found no program%s that runs under `record --on-demand` and has a GL context",
                     ancestor ? " at or under that process" : "");
    text_free(&pids);
    free(found.items);
    return found.count == 1;
}

static void print_capture(const struct listener *listener)
{
    const struct trace_request *request = listener->request;
    struct text path = {0}, shown = {0};
    text_append(&path, request->path, strnlen(request->path, sizeof request->path));
    if (json) {
        cJSON *object = cJSON_CreateObject();
        json_add_text(object, "trace", text_string(&path));
        cJSON_AddNumberToObject(object, "pid", listener->pid);
        cJSON_AddNumberToObject(object, "first_frame", (double)request->first_frame);
        cJSON_AddNumberToObject(object, "frames", (double)request->frames);
        json_write(object, stdout);
    } else {
        text_append_printable(&shown, text_string(&path), path.length);
        printf("%s\n", text_string(&shown));
    }
    text_free(&path);
    text_free(&shown);
}

static bool is_open(const struct trace_request *request)
{
    uint32_t stage = request->stage;
    return stage == TRACE_REQUEST_ASKED || stage == TRACE_REQUEST_UNDER_WAY;
}

// Returns false if the program ends or stands still first.
static bool await_end(const struct listener *listener)
{
    const struct trace_request *request = listener->request;
    uint64_t frames = request->frames_presented;
    for (int64_t idle = 0; is_open(request); pause_briefly()) {
        idle = frames == request->frames_presented ? idle + 1 : 0;
        frames = request->frames_presented;
        if (!is_alive(listener->pid) || idle / LOOKS_IN_A_SECOND >= timeout)
            return !is_open(request);
    }
    return true;
}

static int capture(const struct listener *listener)
{
    struct trace_request *request = listener->request;
    // One command at a time asks, and an earlier one may have been interrupted.
    flock(listener->file, LOCK_EX);
    bool ended = await_end(listener);
    if (ended) {
        request->wanted = (uint64_t)wanted;
        request->stage = TRACE_REQUEST_ASKED;
        ended = await_end(listener);
    }
    uint32_t asked = TRACE_REQUEST_ASKED;
    if (!ended && atomic_compare_exchange_strong(&request->stage, &asked, TRACE_REQUEST_NONE))
        return command_fail("process %d presented no frame", listener->pid);
    if (!ended)
        return command_fail("process %d %s before the last frame; its trace has the calls so far",
                            listener->pid, is_alive(listener->pid) ? "stood still" : "died");
    if (request->stage != TRACE_REQUEST_DONE)
        return command_fail(
            "process %d could not write its trace; it said why on its standard error",
            listener->pid);
    print_capture(listener);
    if (request->frames == (uint64_t)wanted)
        return EXIT_CLEAN;
    command_fail("the program ended after %" PRIu64 " of those frames", request->frames);
    return EXIT_UNJUDGED;
}

static int run(int count, char **operands)
{
    char *end = NULL;
    long pid = count ? strtol(operands[0], &end, 10) : 0;
    if (count && (!isdigit((unsigned char)*operands[0]) || *end || pid < 1 || pid > INT32_MAX))
        return command_misused("\"%s\" is no process id", operands[0]);
    if (wanted < 1 || wanted > UINT32_MAX || !timeout)
        return command_misused("--%s must be 1 or more", timeout ? "count" : "timeout");
    struct listener listener;
    if (!choose_listener((int)pid, &listener))
        return EXIT_USAGE;
    int status = capture(&listener);
    let_go(&listener);
    return status;
}

COMMAND(.name = "capture", .order = 1,
        .summary = "ask a run of `record --on-demand` for its next frames", .operands = "[PID]",
        .least = 0, .most = 1,
        .description =
            "PID is the program's, or that of any process above it, and is needed only if there\n"
            "are several such runs. It waits for the frames, and prints the path of their trace.\n",
        .examples = "glwitness record --on-demand -o game.glw -- ./game &\n"
                    "glwitness capture --count 3\n",
        .options = options, .run = run)
