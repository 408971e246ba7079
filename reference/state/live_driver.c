#include "reference/state/live_driver.h"

#include <stdlib.h>
#include <string.h>

bool shortcuts_are_on(void)
{
    const char *setting = getenv("GLWITNESS_SHORTCUTS");
    return !setting || strcmp(setting, "off") != 0;
}
