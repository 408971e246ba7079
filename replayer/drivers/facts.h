// Asks drivers what they are. Each is opened in a process of its own, which may crash or hang.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// A string that is not known is empty.
struct driver_facts {
    char *name;
    char failure[1024]; // why it cannot be opened
    char renderer[256], vendor[256], device_file[256];
    char gl_version[256], es_version[256]; // of the highest context of each API
    int device_count;
};

// Both fill in facts that have only their names, side by side, and wait this long for all.
void drivers_examine(struct driver_facts *drivers, size_t count, int seconds);
// This one opens no display, and gives only `device_count` or `failure`.
void drivers_count_devices(struct driver_facts *sources, size_t count, int seconds);
