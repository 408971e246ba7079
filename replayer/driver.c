#include "replayer/driver.h"

#include <malloc.h>
#include <string.h>

#pragma weak driver_open_reference

// Images come and go with each call. Handing their pages back to the kernel, to fault them in
// again, would take longer than the work on them.
static void keep_freed_memory(void)
{
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
}

struct driver *driver_open(const char *name, struct text *why)
{
    keep_freed_memory();
    if (strcmp(name, "reference") != 0)
        return driver_open_egl(name, why);
    return driver_open_reference ? driver_open_reference(why) : NULL;
}
