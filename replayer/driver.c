#include "replayer/driver.h"

#include "reference/state/budget.h"

#include <string.h>

#pragma weak driver_open_reference

struct driver *driver_open(const char *name, struct text *why)
{
    budget_own_heap();
    if (strcmp(name, "reference") != 0)
        return driver_open_egl(name, why);
    return driver_open_reference ? driver_open_reference(why) : NULL;
}
