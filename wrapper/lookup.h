// Finds the functions that the shim stands in for. A hook is a GL or a window-system function.
#pragma once

#include "formats/api/api.h"

enum hook {
    HOOK_LAST_GL = API_FUNCTION_COUNT - 1,
#define HOOK(name) HOOK_##name,
#include "wrapper/window_hooks.def"
#undef HOOK
    HOOK_COUNT
};

extern const api_proc gl_entry_points[API_FUNCTION_COUNT];
// For each hook, once known: an overlay's function or else the driver's; and the driver's.
extern _Atomic api_proc next_functions[HOOK_COUNT], driver_functions[HOOK_COUNT];

// HOOK_COUNT if the shim has none of that name.
unsigned hook_find(const char *name);
api_proc hook_entry_point(unsigned hook);

api_proc lookup_resolve(unsigned hook, bool driver);

// A nested call may come from an overlay, so it must go to the driver or it would loop.
static inline api_proc lookup_onward(unsigned hook, bool nested)
{
    api_proc known = (nested ? driver_functions : next_functions)[hook];
    return known ? known : lookup_resolve(hook, nested);
}

// By name, in the GL libraries that are loaded; NULL if none has it.
void *lookup_in_driver(const char *name);
// What a GetProcAddress function should return, given what the real one did.
api_proc lookup_substitute(const char *name, api_proc real, bool nested);
// Whether the address is in one of the system's GL libraries. One that a program brings along,
// such as ANGLE, is not: it is a client of the system's.
bool lookup_is_system_gl(const void *address);

// The C library's own.
void *system_dlsym(void *handle, const char *name);
void *system_dlopen(const char *path, int flags);
