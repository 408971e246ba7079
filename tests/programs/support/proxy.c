#include "tests/programs/support/proxy.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

void *real_function(const char *name)
{
    static void *(*lookup)(const char *);
    if (!lookup)
        lookup =
            (void *(*)(const char *))dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
    return lookup(name);
}

static const char *chosen_changes(void)
{
    Dl_info library;
    const char *named =
        dladdr((void *)chosen_changes, &library) ? strrchr(library.dli_fname, '=') : NULL;
    return named && !strchr(named, '/') ? named + 1 : getenv("CHANGE");
}

bool is_changed(const char *name)
{
    static const char *chosen;
    if (!chosen)
        chosen = chosen_changes();
    const char *rest = chosen;
    while (rest && *rest) {
        size_t length = strcspn(rest, ",");
        if (length == strlen(name) && strncmp(rest, name, length) == 0)
            return true;
        rest += length + (rest[length] == ',');
    }
    return false;
}

__attribute__((visibility("default"))) void *eglGetProcAddress(const char *name);
void *eglGetProcAddress(const char *name)
{
    for (size_t i = 0; i < change_count; i++)
        if (strcmp(changes[i].function, name) == 0 && is_changed(changes[i].name))
            return changes[i].replacement;
    return real_function(name);
}
