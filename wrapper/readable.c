#include "wrapper/readable.h"

#include "formats/base/alloc.h"
#include "wrapper/thread.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifndef MADV_POPULATE_READ
#define MADV_POPULATE_READ 22
#endif

#ifdef __aarch64__
#define PAGE ((uintptr_t)getpagesize()) // Its kernels differ.
#else
#define PAGE ((uintptr_t)4096)
#endif

// The kernel fetches the signal set before it rejects the operation, and no sandbox forbids this.
static bool page_is_readable(uintptr_t page)
{
    enum {
        NO_OPERATION = -1,
        KERNEL_SIGSET_SIZE = 8
    };
    return page &&
           (syscall(SYS_rt_sigprocmask, NO_OPERATION, page, NULL, KERNEL_SIGSET_SIZE) == 0 ||
            errno != EFAULT);
}

static bool is_on_stack(uintptr_t start, uintptr_t end)
{
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    return here >= this_thread.stack_start && start >= here && end <= this_thread.stack_end;
}

static bool is_resident(uintptr_t page, uintptr_t end)
{
    unsigned char flags[1024], all = 1;
    for (size_t count; all && page < end; page += count * PAGE) {
        count = (end - page + PAGE - 1) / PAGE;
        count = count < sizeof flags ? count : sizeof flags;
        if (mincore((void *)page, count * PAGE, flags) != 0)
            return false;
        for (size_t i = 0; i < count; i++)
            all &= flags[i];
    }
    return all;
}

// An emulator such as QEMU takes any advice, even for the page at address 0.
static bool advice_is_heeded(void)
{
    static _Atomic enum {
        UNASKED,
        HEEDED,
        IGNORED
    } advice;
    if (advice == UNASKED)
        advice = madvise(NULL, PAGE, MADV_POPULATE_READ) != 0 ? HEEDED : IGNORED;
    return advice == HEEDED;
}

// One request answers for many pages, but also fails for a GPU's memory and on old kernels. It
// takes as long as hashing them, so a range that passed lately is only checked for having gone.
static bool is_wholly_readable(uintptr_t page, uintptr_t end)
{
    static _Thread_local struct {
        uintptr_t page, end;
    } passed[16];
    static _Thread_local size_t next;
    for (size_t i = 0; i < COUNT_OF(passed); i++)
        if (passed[i].page == page && passed[i].end == end && is_resident(page, end) &&
            page_is_readable(page) && page_is_readable((end - 1) & -PAGE))
            return true;
    if (!advice_is_heeded() || madvise((void *)page, end - page, MADV_POPULATE_READ) != 0)
        return false;
    if (end - page >= 64 * PAGE) {
        next = (next + 1) % COUNT_OF(passed);
        passed[next].page = page;
        passed[next].end = end;
    }
    return true;
}

bool memory_is_readable(const void *start, size_t size)
{
    uintptr_t page = (uintptr_t)start & -PAGE, end = (uintptr_t)start + size;
    if (end < (uintptr_t)start)
        return false;
    if (!size || is_on_stack((uintptr_t)start, end))
        return true;
    if (size > 4 * PAGE && is_wholly_readable(page, end))
        return true;
    for (; page < end; page += PAGE)
        if (!page_is_readable(page))
            return false;
    return true;
}

static size_t rest_of_page(const void *address, size_t limit)
{
    size_t rest = PAGE - (uintptr_t)address % PAGE;
    return rest < limit ? rest : limit;
}

void memory_copy_readable(void *to, const void *from, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        const char *source = (const char *)((uintptr_t)from + done);
        part = rest_of_page(source, size - done);
        if (memory_is_readable(source, part))
            memcpy((char *)to + done, source, part);
    }
}

int64_t memory_string_size(const char *string, size_t limit)
{
    for (size_t done = 0, part; done < limit; done += part) {
        part = rest_of_page(string + done, limit - done);
        if (!memory_is_readable(string + done, part))
            return -1;
        size_t length = strnlen(string + done, part);
        if (length < part)
            return (int64_t)(done + length + 1);
    }
    return (int64_t)limit;
}
