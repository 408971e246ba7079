#include "reference/state/budget.h"

#include "reference/state/pages.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    USUAL_CAP_MIB = 8 << 10
};

static atomic_size_t in_use;
static bool owns_heap;

static size_t cap(void)
{
    static atomic_size_t known;
    if (!known) {
        const char *setting = getenv("GLWITNESS_MEMORY_MIB");
        long mib = setting ? strtol(setting, NULL, 10) : 0;
        known = (size_t)(mib > 0 && mib < 1L << 30 ? mib : USUAL_CAP_MIB) << 20;
    }
    return known;
}

// Images come and go with each call. Handing their pages back to the kernel, to fault them in
// again, would take longer than the work on them.
void budget_own_heap(void)
{
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    owns_heap = true;
}

// A fault for each small page costs several times as much as filling it. This starts only once
// there are some images, since a small trace would pay more for zeroing the huge ones.
static void ask_for_huge_pages(void)
{
    static _Atomic uintptr_t first, last;
    uintptr_t end = (uintptr_t)sbrk(0) & ~(uintptr_t)(getpagesize() - 1);
    if (!first) {
        first = end;
        mallopt(M_TOP_PAD, 8 * HUGE_PAGE);
    }
    if (atomic_exchange(&last, end) != end && end > first)
        madvise((void *)first, end - first, MADV_HUGEPAGE);
}

static void *take_zeroed(size_t size)
{
    return size >= HUGE_PAGE ? pages_take(size) : calloc(size, 1);
}

void *budget_allocate(size_t size)
{
    if (size > cap())
        return NULL;
    void *memory = atomic_fetch_add(&in_use, size) + size <= cap() ? take_zeroed(size) : NULL;
    if (!memory)
        in_use -= size;
    else if (owns_heap && in_use > HUGE_PAGE)
        ask_for_huge_pages();
    return memory;
}

void budget_free(void *memory, size_t size)
{
    if (memory)
        in_use -= size;
    if (memory && size >= HUGE_PAGE)
        pages_give_back(memory, size);
    else
        free(memory);
}
