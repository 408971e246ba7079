#include "wrapper/thread.h"

#include <pthread.h>
#include <stdatomic.h>

_Thread_local struct thread this_thread;

void thread_introduce(void)
{
    static _Atomic uint32_t last_id;
    int saved_errno = errno;
    this_thread.id = ++last_id;
    this_thread.errno_location = &errno;
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        void *start = NULL;
        size_t size = 0;
        pthread_attr_getstack(&attributes, &start, &size);
        pthread_attr_destroy(&attributes);
        this_thread.stack_start = (uintptr_t)start;
        this_thread.stack_end = (uintptr_t)start + size;
    }
    errno = saved_errno;
}
