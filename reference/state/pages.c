#include "reference/state/pages.h"

#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

enum {
    MOST_SPARES = 256,
    MOST_SPARE_BYTES = 512 << 20,
    SMALLEST_PAGE = 4096,
};

struct spare {
    uint8_t *block;
    size_t size;
};

// Blocks that were given back, oldest first. Filling their pages is cheaper than getting new ones.
static struct spare spares[MOST_SPARES];
static size_t spare_count, spare_bytes;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

// Blocks come in few sizes, so that spares often fit.
static size_t rounded_up(size_t size)
{
    return (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

static struct spare remove_spare(size_t index)
{
    struct spare spare = spares[index];
    memmove(spares + index, spares + index + 1, (--spare_count - index) * sizeof spare);
    spare_bytes -= spare.size;
    return spare;
}

static size_t unmap_oldest_spare(void)
{
    struct spare oldest = remove_spare(0);
    munmap(oldest.block, oldest.size);
    return oldest.size;
}

// If none fits, as much is unmapped as will be mapped, so that spares never add to the peak.
static uint8_t *take_spare(size_t size)
{
    uint8_t *block = NULL;
    pthread_mutex_lock(&mutex);
    for (size_t i = spare_count; !block && i--;)
        if (spares[i].size == size)
            block = remove_spare(i).block;
    for (size_t unmapped = 0; !block && spare_count && unmapped < size;)
        unmapped += unmap_oldest_spare();
    pthread_mutex_unlock(&mutex);
    return block;
}

// It faults in no stretch that was never touched. One that is not resident may be in swap.
static void zero(uint8_t *block, size_t size)
{
    unsigned char resident[HUGE_PAGE / SMALLEST_PAGE];
    for (size_t at = 0; at < size; at += HUGE_PAGE) {
        size_t stretch = size - at < HUGE_PAGE ? size - at : HUGE_PAGE;
        if (mincore(block + at, stretch, resident) != 0 || resident[0] & 1 ||
            madvise(block + at, stretch, MADV_DONTNEED) != 0)
            memset(block + at, 0, stretch);
    }
}

static uint8_t *map_aligned(size_t size)
{
    uint8_t *room =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)room % HUGE_PAGE;
    if (before)
        munmap(room, before);
    munmap(room + before + size, HUGE_PAGE - before);
    return room + before;
}

void *pages_take(size_t size)
{
    uint8_t *block = take_spare(rounded_up(size));
    if (block)
        zero(block, size);
    else if ((block = map_aligned(rounded_up(size))))
        madvise(block, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return block;
}

void pages_give_back(void *block, size_t size)
{
    size = rounded_up(size);
    pthread_mutex_lock(&mutex);
    if (spare_count == MOST_SPARES)
        unmap_oldest_spare();
    spares[spare_count++] = (struct spare){block, size};
    for (spare_bytes += size; spare_bytes > MOST_SPARE_BYTES;)
        unmap_oldest_spare();
    pthread_mutex_unlock(&mutex);
}
