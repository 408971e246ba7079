#include "reference/state/budget.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    USUAL_CAP_MIB = 8 << 10
};

static atomic_size_t in_use;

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

void *budget_allocate(size_t size)
{
    if (size > cap())
        return NULL;
    void *memory = atomic_fetch_add(&in_use, size) + size <= cap() ? calloc(size, 1) : NULL;
    if (!memory)
        in_use -= size;
    return memory;
}

void budget_free(void *memory, size_t size)
{
    if (memory)
        in_use -= size;
    free(memory);
}
