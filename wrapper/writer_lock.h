// The lock on the trace. Most programs call GL from one thread, so the first to do so takes it with
// no atomic operation, until some other thread wants it.
#pragma once

#include "wrapper/thread.h"

#include <stdatomic.h>
#include <stddef.h>

struct writer_lock {
    struct thread *_Atomic favoured;
    atomic_bool favoured_inside, taken;
};

extern struct writer_lock writer_lock;

// Favours this thread, which holds the lock.
void writer_lock_favour(void);
void writer_lock_take_shared(void);
// In the child of a fork.
void writer_lock_reset(void);

static inline void writer_lock_take(void)
{
    if (atomic_load_explicit(&writer_lock.favoured, memory_order_relaxed) == &this_thread) {
        atomic_store_explicit(&writer_lock.favoured_inside, true, memory_order_relaxed);

        atomic_signal_fence(memory_order_seq_cst);
        if (atomic_load_explicit(&writer_lock.favoured, memory_order_acquire)) {
            this_thread.holds = &writer_lock.favoured_inside;
            return;
        }
        atomic_store_explicit(&writer_lock.favoured_inside, false, memory_order_release);
    }
    writer_lock_take_shared();
}

static inline void writer_lock_give(void)
{
    atomic_bool *held = this_thread.holds;
    this_thread.holds = NULL;
    atomic_store_explicit(held, false, memory_order_release);
}
