#include "wrapper/unknown_functions.h"

#include "formats/base/alloc.h"
#include "wrapper/session.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

volatile bool unknown_function_called;

#ifdef __x86_64__

enum {
    WATCH_LIMIT = 1024,
    STUB_SIZE = 32
};

// Their signatures are unknown, so the stubs leave every register alone.
__attribute__((used)) api_proc watched_functions[WATCH_LIMIT];
__attribute__((used)) volatile bool watched_function_called[WATCH_LIMIT];
extern const char watch_stubs[];
__asm__(".pushsection .text\n"
        ".balign 32\n"
        "watch_stubs:\n"
        ".set stub, 0\n"
        ".rept 1024\n"
        "  endbr64\n"
        "  movb $1, watched_function_called + stub(%rip)\n"
        "  movb $1, unknown_function_called(%rip)\n"
        "  jmp *watched_functions + 8 * stub(%rip)\n"
        "  .balign 32\n"
        "  .set stub, stub + 1\n"
        ".endr\n"
        ".popsection");

static const char *_Atomic names[WATCH_LIMIT];
static atomic_bool reported[WATCH_LIMIT];

api_proc unknown_function_watch(const char *name, api_proc real)
{
    if (strncmp(name, "gl", 2) != 0 || name[2] == 'X')
        return real;
    char *copy = alloc_string(name);
    for (size_t i = 0; i < WATCH_LIMIT; i++) {
        const char *held = NULL;
        bool claimed = atomic_compare_exchange_strong(&names[i], &held, copy);
        if (!claimed && strcmp(held, name) != 0)
            continue;
        if (!claimed)
            free(copy);
        watched_functions[i] = real;
        return (api_proc)(watch_stubs + i * STUB_SIZE);
    }
    free(copy);
    return real;
}

void unknown_functions_report(void)
{
    unknown_function_called = false;
    for (size_t i = 0; i < WATCH_LIMIT && names[i]; i++)
        if (watched_function_called[i] && !atomic_exchange(&reported[i], true))
            session_notice(true, "%s was called, but is unknown and so not recorded", names[i]);
}

#else

api_proc unknown_function_watch(const char *name, api_proc real)
{
    (void)name;
    return real;
}

void unknown_functions_report(void)
{
}

#endif
