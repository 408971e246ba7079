#include "wrapper/unknown_functions.h"

#include "formats/base/alloc.h"
#include "wrapper/session.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

volatile bool unknown_function_called;

enum {
    WATCH_LIMIT = 1024,
    STUB_SIZE = 64
};

// Their signatures are unknown, so the stubs leave alone every register that may hold an argument.
// Each marks its function as called, and jumps to it.
// clang-format off
#if defined(__x86_64__)
#define STUB                                             \
    "endbr64\n"                                          \
    "movb $1, watched_function_called + stub(%rip)\n"    \
    "movb $1, unknown_function_called(%rip)\n"           \
    "jmp *watched_functions + 8 * stub(%rip)\n"
#elif defined(__i386__)
#define STUB                                             \
    "endbr32\n call 1f\n 1: pop %eax\n"                  \
    "movb $1, watched_function_called + stub - 1b(%eax)\n" \
    "movb $1, unknown_function_called - 1b(%eax)\n"      \
    "jmp *watched_functions + 4 * stub - 1b(%eax)\n"
#elif defined(__aarch64__)
#define STUB                                             \
    "bti c\n mov w17, 1\n"                               \
    ADDRESS("watched_function_called + stub") "strb w17, [x16]\n" \
    ADDRESS("unknown_function_called") "stlrb w17, [x16]\n" \
    ADDRESS("watched_functions + 8 * stub") "ldr x16, [x16]\n br x16\n"
#define ADDRESS(of) "adrp x16, " of "\n add x16, x16, :lo12:" of "\n"
#endif
// clang-format on

__attribute__((used)) api_proc watched_functions[WATCH_LIMIT];
__attribute__((used)) volatile bool watched_function_called[WATCH_LIMIT];
extern const char watch_stubs[] __attribute__((visibility("hidden")));
__asm__(".pushsection .text\n"
        ".balign 64\n"
        "watch_stubs:\n"
        ".set stub, 0\n"
        ".rept 1024\n" STUB ".balign 64\n"
        ".set stub, stub + 1\n"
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
    atomic_thread_fence(memory_order_seq_cst);
    for (size_t i = 0; i < WATCH_LIMIT && names[i]; i++)
        if (watched_function_called[i] && !atomic_exchange(&reported[i], true))
            session_notice(true, "%s was called, but is unknown and so not recorded", names[i]);
}
