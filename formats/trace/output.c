#include "formats/trace/output.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

// Far from the numbers that the program's own files get, so that they neither shift nor collide.
enum {
    HIGH_DESCRIPTOR = 900
};

int trace_raise_descriptor(int file)
{
    int high = file < 0 ? -1 : fcntl(file, F_DUPFD_CLOEXEC, HIGH_DESCRIPTOR);
    if (high < 0)
        return file;
    close(file);
    return high;
}

// A pipe that we could read too would never tell that its reader is gone. Opening one that has no
// reader yet waits for that, as it does for any program.
static int open_high(const char *path, int flags)
{
    return trace_raise_descriptor(open(path, flags | O_WRONLY | O_CLOEXEC | O_NOCTTY, 0666));
}

static bool is_open(const struct trace_output *output)
{
    struct stat status;
    return fstat(output->file, &status) == 0 && status.st_dev == output->device &&
           status.st_ino == output->inode;
}

// Passing the limit would raise SIGXFSZ in the program.
static bool fits_limit(uint64_t end)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || end <= limit.rlim_cur;
}

int trace_output_open(struct trace_output *output, const char *path)
{
    int file = open_high(path, O_CREAT);
    if (file < 0)
        return errno;
    struct stat status = {0};
    bool regular = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    if (regular && flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        close(file);
        return EWOULDBLOCK;
    }
    char *absolute = realpath(path, NULL);
    *output =
        (struct trace_output){file,          absolute ? absolute : alloc_string(path),
                              status.st_dev, status.st_ino,
                              regular,       S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)};
    return 0;
}

void trace_output_close(struct trace_output *output)
{
    if (is_open(output))
        close(output->file);
    free(output->path);
}

int trace_output_file(struct trace_output *output)
{
    if (is_open(output))
        return output->file;
    output->file = open_high(output->path, output->is_pipe ? O_NONBLOCK : 0);
    if (output->file >= 0 && output->is_pipe)
        fcntl(output->file, F_SETFL, 0);
    if (output->file >= 0 && !is_open(output)) {
        close(output->file);
        output->file = -1;
        errno = ESTALE;
    }
    return output->file;
}

// The SIGPIPE of a pipe with no reader would end the program.
static ssize_t write_quietly(int file, const void *bytes, size_t size)
{
    sigset_t pipe, before, pending;
    sigemptyset(&pipe);
    sigaddset(&pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe, &before);
    sigpending(&pending);
    ssize_t count = write(file, bytes, size);
    int failure = errno;
    // A write that is cut short by the reader's going raises it too.
    if (count != (ssize_t)size && !sigismember(&pending, SIGPIPE))
        sigtimedwait(&pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = failure;
    return count;
}

static bool has_shrunk(struct trace_output *output, uint64_t size)
{
    struct stat status;
    return fstat(trace_output_file(output), &status) == 0 && (uint64_t)status.st_size < size;
}

int trace_output_write(struct trace_output *output, const void *bytes, size_t size, uint64_t offset)
{
    if (output->regular && !fits_limit(offset + size))
        return EFBIG;
    if (output->regular && has_shrunk(output, offset))
        return TRACE_OUTPUT_EMPTIED;
    for (size_t done = 0; done < size;) {
        int file = trace_output_file(output);
        if (file < 0)
            return errno;
        const char *rest = (const char *)bytes + done;
        ssize_t count = output->regular ? pwrite(file, rest, size - done, (off_t)(offset + done))
                                        : write_quietly(file, rest, size - done);
        if (count > 0)
            done += (size_t)count;
        else if (count == 0)
            return ENOSPC;
        else if (errno != EINTR && errno != EBADF)
            return errno;
    }
    return 0;
}

// Writing 2 MiB at a time lets the kernel use huge pages, which take a fiftieth of the time to map.
static void write_zeroes(int file, size_t size)
{
    static char zeroes[32 << 10];
    struct iovec pieces[64];
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        pieces[i] = (struct iovec){zeroes, sizeof zeroes};
    const size_t run = COUNT_OF(pieces) * sizeof zeroes;
    for (size_t done = 0; done + run <= size; done += run)
        if (pwritev(file, pieces, COUNT_OF(pieces), (off_t)done) < 0)
            return;
}

void *trace_map_new_file(const char *path, size_t size)
{
    int file = fits_limit(size) ? open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666) : -1;
    if (file < 0)
        return NULL;
    void *memory = MAP_FAILED;
    if (posix_fallocate(file, 0, (off_t)size) == 0) {
        write_zeroes(file, size);
        memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    }
    close(file);
    if (memory == MAP_FAILED) {
        unlink(path);
        return NULL;
    }
    madvise(memory, size, MADV_DONTFORK);
    return memory;
}

int trace_output_truncate(struct trace_output *output, uint64_t size)
{
    return !output->regular || ftruncate(trace_output_file(output), (off_t)size) == 0 ? 0 : errno;
}
