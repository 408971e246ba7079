#include "formats/trace/output.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <fcntl.h>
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

static int open_high(const char *path, int flags)
{
    int low = open(path, flags | O_RDWR | O_CLOEXEC | O_NOCTTY, 0666);
    int high = low < 0 ? -1 : fcntl(low, F_DUPFD_CLOEXEC, HIGH_DESCRIPTOR);
    if (high < 0)
        return low;
    close(low);
    return high;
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
    *output = (struct trace_output){file, absolute ? absolute : alloc_string(path), status.st_dev,
                                    status.st_ino, regular};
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
    output->file = open_high(output->path, 0);
    if (output->file >= 0 && !is_open(output)) {
        close(output->file);
        output->file = -1;
        errno = ESTALE;
    }
    return output->file;
}

int trace_output_write(struct trace_output *output, const void *bytes, size_t size, uint64_t offset)
{
    if (output->regular && !fits_limit(offset + size))
        return EFBIG;
    for (size_t done = 0; done < size;) {
        int file = trace_output_file(output);
        if (file < 0)
            return errno;
        const char *rest = (const char *)bytes + done;
        ssize_t count = output->regular ? pwrite(file, rest, size - done, (off_t)(offset + done))
                                        : write(file, rest, size - done);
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
static void write_zeroes(int file, uint64_t offset, size_t size)
{
    static char zeroes[32 << 10];
    struct iovec pieces[64];
    for (size_t i = 0; i < COUNT_OF(pieces); i++)
        pieces[i] = (struct iovec){zeroes, sizeof zeroes};
    const size_t run = COUNT_OF(pieces) * sizeof zeroes;
    for (size_t done = 0; done + run <= size; done += run)
        if (pwritev(file, pieces, COUNT_OF(pieces), (off_t)(offset + done)) < 0)
            return;
}

void *trace_output_map(struct trace_output *output, uint64_t offset, size_t size)
{
    if (!output->regular || !fits_limit(offset + size))
        return NULL;
    int file = trace_output_file(output);
    if (file < 0 || posix_fallocate(file, (off_t)offset, (off_t)size) != 0)
        return NULL;
    write_zeroes(file, offset, size);
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, (off_t)offset);
    if (memory == MAP_FAILED)
        return NULL;
    madvise(memory, size, MADV_DONTFORK);
    return memory;
}

int trace_output_truncate(struct trace_output *output, uint64_t size)
{
    return !output->regular || ftruncate(trace_output_file(output), (off_t)size) == 0 ? 0 : errno;
}
