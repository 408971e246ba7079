#include "wrapper/files.h"

#include "formats/trace/container.h"
#include "formats/trace/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_ATTEMPTS = 10000
};

static uint64_t session_id;
static char *output_path, *own_name; // the second is for when the first is no ordinary file

uint64_t files_session(void)
{
    return session_id;
}

void files_complain(struct text *message, const char *consequence)
{
    dprintf(STDERR_FILENO, "glwitness: %s; %s\n", text_string(message), consequence);
    text_free(message);
}

void files_close(struct trace_writer *writer)
{
    struct text error = {0};
    if (!trace_writer_close(writer, &error))
        files_complain(&error, "the trace ends here");
}

static char *from_here(const char *name, const char *suffix)
{
    struct text text = {0};
    char folder[PATH_MAX];
    if (*name != '/' && getcwd(folder, sizeof folder))
        text_print(&text, "%s/", folder);
    text_print(&text, "%s%s", name, suffix);
    return text_take(&text);
}

// Descendants must agree on the file wherever they chdir, and know it from an earlier run's.
void files_settle(void)
{
    const char *given = getenv("GLWITNESS_OUTPUT"), *inherited = getenv("GLWITNESS_SESSION");
    own_name = from_here(program_invocation_short_name, ".glw");
    output_path = given && *given ? from_here(given, "") : own_name;
    if (output_path != own_name)
        setenv("GLWITNESS_OUTPUT", output_path, 1);

    session_id = inherited ? strtoull(inherited, NULL, 16) : 0;
    if (session_id)
        return;
    session_id = trace_new_session();
    struct text text = {0};
    text_print(&text, "%" PRIx64, session_id);
    setenv("GLWITNESS_SESSION", text.chars, 1);
    text_free(&text);
}

// "game.glw" gives "game.1234.glw", and then "game.1234-2.glw".
static void name_file(struct text *path, const char *base, int attempt)
{
    size_t stem = strlen(base);
    if (attempt && stem > 4 && strcmp(base + stem - 4, ".glw") == 0)
        stem -= 4;
    text_clear(path);
    text_append(path, base, stem);
    if (attempt > 0)
        text_print(path, ".%d", (int)getpid());
    if (attempt > 1)
        text_print(path, "-%d", attempt);
    if (attempt > 0)
        text_print(path, ".glw");
}

struct trace_writer *files_claim(struct text *path)
{
    struct stat status;
    bool is_stream = stat(output_path, &status) == 0 && !S_ISREG(status.st_mode);
    struct trace_writer *writer = NULL;
    struct text error = {0};
    bool taken = true;
    int attempt = 0;
    for (; taken && attempt < MOST_ATTEMPTS; attempt++) {
        name_file(path, is_stream && attempt ? own_name : output_path, attempt);
        text_clear(&error);
        writer = trace_writer_claim(path->chars, session_id, &taken, &error);
    }
    if (!writer) {
        files_complain(&error, "the program runs unrecorded");
    } else if (attempt > 1 && (is_stream || trace_session_of(output_path) != session_id)) {
        // Nobody would look for it there.
        text_clear(&error);
        text_print(&error, "%s %s, so this one goes to %s", output_path,
                   is_stream ? "has had a trace already" : "is being written by another run",
                   path->chars);
        files_complain(&error, "nothing is lost");
    }
    text_free(&error);
    return writer;
}
