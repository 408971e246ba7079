#include "wrapper/lookup.h"

#include "formats/base/alloc.h"
#include "wrapper/module.h"
#include "wrapper/unknown_functions.h"
#include "wrapper/window_system.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Atomic api_proc next_functions[HOOK_COUNT], driver_functions[HOOK_COUNT];

static const struct window_hook {
    const char *name;
    api_proc entry_point;
} window_hooks[] = {
#define HOOK(name) {#name, (api_proc)(name)},
#include "wrapper/window_hooks.def"
#undef HOOK
};

static const char *const system_libraries[] = {
    "libGL.so.1",  "libOpenGL.so.0", "libGLESv2.so.2",
    "libGLX.so.0", "libEGL.so.1",    "libGLESv1_CM.so.1",
};

static int compare_with_hook(const void *name, const void *hook)
{
    return strcmp(name, ((const struct window_hook *)hook)->name);
}

unsigned hook_find(const char *name)
{
    if (strncmp(name, "glX", 3) == 0 || strncmp(name, "egl", 3) == 0) {
        const struct window_hook *hook = bsearch(name, window_hooks, COUNT_OF(window_hooks),
                                                 sizeof *window_hooks, compare_with_hook);
        return hook ? API_FUNCTION_COUNT + (unsigned)(hook - window_hooks) : HOOK_COUNT;
    }
    unsigned function = strncmp(name, "gl", 2) == 0 ? api_find_function(name) : API_FUNCTION_COUNT;
    return function < API_FUNCTION_COUNT ? function : HOOK_COUNT;
}

api_proc hook_entry_point(unsigned hook)
{
    return hook < API_FUNCTION_COUNT ? gl_entry_points[hook]
                                     : window_hooks[hook - API_FUNCTION_COUNT].entry_point;
}

bool lookup_is_system_gl(const void *address)
{
    const char *soname = module_soname(module_at(address));
    for (size_t i = 0; i < COUNT_OF(system_libraries); i++)
        if (strcmp(soname, system_libraries[i]) == 0)
            return true;
    return false;
}

// Any GL library that the program is linked with, as opposed to an overlay.
static void *find_linked(const char *name)
{
    void *next = system_dlsym(RTLD_NEXT, name);
    const char *soname = module_soname(module_at(next));
    return strncmp(soname, "libGL", 5) == 0 || strncmp(soname, "libEGL", 6) == 0 ? next : NULL;
}

// A library stays open once found, so that its functions outlive the plug-in that loaded it.
static void *find_exported(const char *name)
{
    static void *_Atomic handles[COUNT_OF(system_libraries)];
    void *found = find_linked(name);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < COUNT_OF(system_libraries) && !found; i++) {
            if (pass == 1 && !handles[i] && module_is_loaded(system_libraries[i]))
                handles[i] = system_dlopen(system_libraries[i], RTLD_LAZY | RTLD_NOLOAD);
            found = handles[i] ? system_dlsym(handles[i], name) : NULL;
        }
    }
    return found;
}

void *lookup_in_driver(const char *name)
{
    void *found = find_exported(name);
    void *(*get_address)(const char *name) = NULL;
    if (!found && name[0] == 'g')
        get_address = find_exported("glXGetProcAddressARB");
    if (!found && !get_address)
        get_address = find_exported("eglGetProcAddress");
    found = get_address ? get_address(name) : found;
    dlerror(); // the program must not find an error of ours there
    return found;
}

api_proc lookup_resolve(unsigned hook, bool driver)
{
    const char *name = hook < API_FUNCTION_COUNT ? api_functions[hook].name
                                                 : window_hooks[hook - API_FUNCTION_COUNT].name;
    void *next = system_dlsym(RTLD_NEXT, name), *own = lookup_in_driver(name);
    if (!next && !own) {
        // As the loader would have ended it.
        dprintf(STDERR_FILENO, "%s: symbol lookup error: undefined symbol: %s\n",
                program_invocation_name, name);
        _exit(127);
    }
    // The library may be unloaded and come back elsewhere, unless it is held.
    module_hold(module_at(next));
    driver_functions[hook] = (api_proc)(own ? own : next);
    if (!next_functions[hook])
        next_functions[hook] = (api_proc)(next ? next : own);
    return (driver ? driver_functions : next_functions)[hook];
}

api_proc lookup_substitute(const char *name, api_proc real, bool nested)
{
    if (!real || nested)
        return real;
    unsigned hook = hook_find(name);
    if (hook == HOOK_COUNT)
        return unknown_function_watch(name, real);
    api_proc ours = hook_entry_point(hook);
    if (real == ours || next_functions[hook])
        return ours;
    // An overlay may hand out a function that it does not export.
    void *exported = system_dlsym(RTLD_NEXT, name);
    if (!exported || lookup_is_system_gl(exported)) {
        module_hold(module_at((void *)real));
        next_functions[hook] = real;
    }
    dlerror();
    return ours;
}
