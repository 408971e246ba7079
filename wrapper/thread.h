// What the shim knows of each thread, and whether the thread is already inside it.
#pragma once

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

struct thread {
    uint32_t id; // 0 until its first call
    struct context *context;
    uintptr_t outermost_frame; // of the call in progress, or 0
    uintptr_t stack_end;
    uintptr_t stack_start;
    int *errno_location;
    _Atomic bool *holds; // its part of the lock on the trace, or NULL
};

extern _Thread_local struct thread this_thread __attribute__((tls_model("initial-exec")));

void thread_introduce(void);

// A call made by a driver, an overlay or a callback from inside another is forwarded unrecorded.
// Depth is told by the stack and not counted, since a longjmp or an exception may leave a call.
static inline bool thread_is_nested(const void *frame)
{
    return (uintptr_t)frame < this_thread.outermost_frame;
}

struct scope {
    bool nested;
    int saved_errno;
};

static inline struct scope scope_enter(const void *frame)
{
    if (thread_is_nested(frame))
        return (struct scope){true};
    if (!this_thread.id)
        thread_introduce();
    this_thread.outermost_frame = (uintptr_t)frame;
    return (struct scope){false, *this_thread.errno_location};
}

static inline void scope_leave(const struct scope *scope)
{
    if (scope->nested)
        return;
    this_thread.outermost_frame = 0;
    *this_thread.errno_location = scope->saved_errno;
}

// Declares `scope`, which marks the rest of the block as inside the shim.
#define SCOPE                                                  \
    __attribute__((cleanup(scope_leave))) struct scope scope = \
        scope_enter(__builtin_frame_address(0))
