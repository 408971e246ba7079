#include "wrapper/writer_lock.h"

#include <pthread.h>
#include <sched.h>
#include <time.h>

struct writer_lock writer_lock;

void writer_lock_favour(void)
{
    writer_lock.favoured = &this_thread;
}

static void pause_for(long nanoseconds)
{
    int cancellation;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    for (struct timespec left = {.tv_nsec = nanoseconds};
         nanosleep(&left, &left) != 0 && errno == EINTR;)
        continue;
    pthread_setcancelstate(cancellation, NULL);
}

static void give_way(int tries)
{
    if (tries < 64)
        sched_yield();
    else
        pause_for(50000);
}

void writer_lock_take_shared(void)
{
    for (int tries = 0; atomic_exchange_explicit(&writer_lock.taken, true, memory_order_acquire);
         tries++)
        give_way(tries);
    this_thread.holds = &writer_lock.taken;
    if (!atomic_load_explicit(&writer_lock.favoured, memory_order_relaxed))
        return;
    writer_lock.favoured = NULL;
    // The favoured thread has no fence, but a processor shows its stores to the others within
    // microseconds. membarrier(2) would be surer, but a sandbox may end the process for it.
    pause_for(2000000);
    for (int tries = 0; writer_lock.favoured_inside; tries++)
        give_way(tries);
}

void writer_lock_reset(void)
{
    writer_lock.favoured = NULL;
    writer_lock.favoured_inside = writer_lock.taken = false;
}
