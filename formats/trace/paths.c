#include "formats/trace/paths.h"

#include "formats/trace/container.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

uint64_t trace_session_of(const char *path)
{
    struct trace_header header;
    struct text ignored = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool read = file >= 0 && trace_header_read(file, &header, &ignored);
    text_free(&ignored);
    if (file >= 0)
        close(file);
    return read ? header.session : 0;
}

void trace_successor_path(struct text *successor, const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    text_print(successor, "%.*s.%s.next", (int)(name - path), path, name);
}

bool trace_is_being_written(const char *path)
{
    struct stat status;
    int file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    bool locked = file >= 0 && flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (file >= 0)
        close(file);
    return locked;
}

void trace_pipe_marker(struct text *path, uint64_t session)
{
    text_print(path, P_tmpdir "/.glwitness-%016" PRIx64 ".piped", session);
}

bool trace_claim_pipe(const char *path, uint64_t session)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISFIFO(status.st_mode))
        return true;
    struct text marker = {0};
    trace_pipe_marker(&marker, session);
    int file = open(marker.chars, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    bool is_first = file >= 0 || errno != EEXIST;
    if (file >= 0)
        close(file);
    text_free(&marker);
    return is_first;
}
