// Stands in for dlsym and dlopen. Both depend on who calls them (RTLD_NEXT, RUNPATH, $ORIGIN), so
// whatever does not concern GL is passed on by a jump, which leaves the caller's address in place.
#include "wrapper/deep_binding.h"
#include "wrapper/lookup.h"
#include "wrapper/module.h"
#include "wrapper/thread.h"

#include <dlfcn.h>

// The function to jump to, or else the result. It is returned in two registers, or on i386 through
// a hidden first argument, which the callee pops.
struct decision {
    void *jump_to;
    void *result;
};

struct decision decide_dlsym(void *handle, const char *name, const void *caller);
struct decision decide_dlopen(const char *path, int flags, const void *caller);

// clang-format off
#if defined(__x86_64__)
#define FIRST_GLIBC "GLIBC_2.2.5"
#define TRAMPOLINE_BODY(decide)                                                       \
    "endbr64\n mov (%rsp), %rdx\n"                                                    \
    "push %rdi\n push %rsi\n push %rsi\n .cfi_adjust_cfa_offset 24\n call " decide "\n" \
    "pop %rsi\n pop %rsi\n pop %rdi\n .cfi_adjust_cfa_offset -24\n"                   \
    "test %rax, %rax\n jz 1f\n jmp *%rax\n"                                           \
    "1: mov %rdx, %rax\n ret\n"
#elif defined(__i386__)
#define FIRST_GLIBC "GLIBC_2.0"
#define DLOPEN_GLIBC "GLIBC_2.1" // The one before does not check its flags.
#define TRAMPOLINE_BODY(decide)                                                       \
    "endbr32\n mov %esp, %ecx\n sub $12, %esp\n .cfi_adjust_cfa_offset 12\n"          \
    "mov %esp, %eax\n"                                                                \
    PUSH("(%ecx)") PUSH("8(%ecx)") PUSH("4(%ecx)") PUSH("%eax")                       \
    "call " decide "\n .cfi_adjust_cfa_offset -4\n"                                   \
    "mov 12(%esp), %ecx\n mov 16(%esp), %eax\n"                                       \
    "add $24, %esp\n .cfi_adjust_cfa_offset -24\n"                                    \
    "test %ecx, %ecx\n jz 1f\n jmp *%ecx\n"                                           \
    "1: ret\n"
#define PUSH(operand) "pushl " operand "\n .cfi_adjust_cfa_offset 4\n"
#elif defined(__aarch64__)
#define FIRST_GLIBC "GLIBC_2.17"
#define TRAMPOLINE_BODY(decide)                                                       \
    "bti c\n mov x2, x30\n stp x29, x30, [sp, -32]!\n .cfi_adjust_cfa_offset 32\n"    \
    ".cfi_rel_offset x30, 8\n stp x0, x1, [sp, 16]\n bl " decide "\n"                 \
    "mov x16, x0\n mov x17, x1\n ldp x0, x1, [sp, 16]\n ldp x29, x30, [sp], 32\n"     \
    ".cfi_adjust_cfa_offset -32\n .cfi_restore x30\n cbz x16, 1f\n br x16\n"          \
    "1: mov x0, x17\n ret\n"
#else
#error "the shim needs a trampoline for this processor"
#endif
#ifndef DLOPEN_GLIBC
#define DLOPEN_GLIBC FIRST_GLIBC
#endif

#define TRAMPOLINE(name)                                                              \
    __asm__(".pushsection .text\n .balign 16\n .globl " name "\n .type " name ", %function\n" \
            name ":\n .cfi_startproc\n" TRAMPOLINE_BODY("decide_" name)               \
            ".cfi_endproc\n .size " name ", . - " name "\n .popsection")
// clang-format on

TRAMPOLINE("dlsym");
TRAMPOLINE("dlopen");

// The asm statement keeps the call from becoming a jump, which would change its caller.
#define RETURN_FROM_HERE(call)         \
    void *result = (call);             \
    __asm__ volatile("" ::: "memory"); \
    return result

static void *(*find_system_dlsym(void))(void *, const char *)
{
    static void *_Atomic found;
    if (!found)
        found = dlvsym(RTLD_NEXT, "dlsym", FIRST_GLIBC);
    return found;
}

void *system_dlsym(void *handle, const char *name)
{
    RETURN_FROM_HERE(find_system_dlsym()(handle, name));
}

void *system_dlopen(const char *path, int flags)
{
    static void *(*_Atomic found)(const char *, int);
    if (!found)
        found = dlvsym(RTLD_NEXT, "dlopen", DLOPEN_GLIBC);
    RETURN_FROM_HERE(found(path, flags));
}

// An overlay after the shim may stand in for these as well.
static void *next_dlsym(void)
{
    static void *_Atomic found;
    if (!found)
        found = system_dlsym(RTLD_NEXT, "dlsym");
    return found;
}

static void *next_dlopen(void)
{
    static void *_Atomic found;
    if (!found)
        found = system_dlsym(RTLD_NEXT, "dlopen");
    return found;
}

// Among the libraries that the caller's own module brought with it.
static void *find_near(const void *caller, const char *name)
{
    struct link_map *module = module_at(caller);
    void *handle =
        module && module->l_name[0] ? system_dlopen(module->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!handle)
        return NULL;
    void *found = system_dlsym(handle, name);
    dlclose(handle);
    return found;
}

// In the global scope the shim's own symbol is found, which is right only if there is a real one.
static struct decision search_global_scope(void *handle, const char *name, void *ours,
                                           const void *caller)
{
    struct decision pass_on = {find_system_dlsym()};
    if (system_dlsym(RTLD_NEXT, name) ||
        (handle != RTLD_NEXT && system_dlsym(RTLD_DEFAULT, name) != ours))
        return pass_on;
    void *near = handle == RTLD_DEFAULT || handle == RTLD_NEXT ? find_near(caller, name) : NULL;
    if (near && handle == RTLD_NEXT && !lookup_is_system_gl(near))
        return pass_on;
    if (near)
        return (struct decision){.result = lookup_is_system_gl(near) ? ours : near};
    return (struct decision){.result = system_dlsym(RTLD_NEXT, name)}; // and dlerror says so
}

struct decision decide_dlsym(void *handle, const char *name, const void *caller)
{
    bool relative = handle == RTLD_DEFAULT || handle == RTLD_NEXT;
    unsigned hook = hook_find(name);
    if (hook == HOOK_COUNT)
        return (struct decision){relative ? (void *)find_system_dlsym() : next_dlsym()};
    void *ours = (void *)hook_entry_point(hook);
    void *real = relative ? ours : system_dlsym(handle, name);
    if (real == ours)
        return search_global_scope(handle, name, ours, caller);
    if (!lookup_is_system_gl(real) || thread_is_nested(__builtin_frame_address(0)))
        return (struct decision){next_dlsym()};
    module_hold(module_at(real));
    return (struct decision){.result = ours};
}

struct decision decide_dlopen(const char *path, int flags, const void *caller)
{
    if (!path || !(flags & RTLD_DEEPBIND) || thread_is_nested(__builtin_frame_address(0)))
        return (struct decision){next_dlopen()};
    return (struct decision){.result = deep_binding_open(path, flags, caller)};
}
