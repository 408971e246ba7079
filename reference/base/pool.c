#include "reference/base/pool.h"

#include "formats/base/integers.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    // Draws come in bursts, so a thread looks out for about a tenth of a millisecond before it
    // sleeps. Now and then it lets other threads have its processor.
    SPINS_BEFORE_SLEEP = 4096,
    SPINS_PER_YIELD = 64,
};

struct task {
    void (*work)(void *user, int job, int thread);
    void *user;
    int jobs, threads;
    atomic_int joined, next_job;
};

// Threads that are awake meet through the atomics alone, since waiting for a lock takes as long as
// a small draw. The lock is for sleeping, and for starting threads.
static struct pool {
    pthread_mutex_t lock;
    pthread_cond_t task_posted, helpers_left;
    _Atomic(struct task *) task; // that helpers may still join
    atomic_bool taken, closing, poster_sleeps;
    atomic_uint postings;
    atomic_int helping, sleeping, started;
    pthread_t threads[MAX_THREADS];
} pool = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER};

int pool_thread_count(void)
{
    const char *setting = getenv("GLWITNESS_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    cpu_set_t allowed;
    if (count <= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
    return clamp_int(count, 1, MAX_THREADS);
}

static void take_jobs(struct task *task, int thread)
{
    for (int job; (job = atomic_fetch_add(&task->next_job, 1)) < task->jobs;)
        task->work(task->user, job, thread);
}

static void idle(int spin)
{
    if (spin % SPINS_PER_YIELD == SPINS_PER_YIELD - 1)
        sched_yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static void wake(pthread_cond_t *condition)
{
    pthread_mutex_lock(&pool.lock);
    pthread_mutex_unlock(&pool.lock);
    pthread_cond_broadcast(condition);
}

static void await_posting(unsigned seen)
{
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) {
        if (pool.postings != seen)
            return;
        idle(spin);
    }
    pthread_mutex_lock(&pool.lock);
    pool.sleeping++;
    while (pool.postings == seen && !pool.closing)
        pthread_cond_wait(&pool.task_posted, &pool.lock);
    pool.sleeping--;
    pthread_mutex_unlock(&pool.lock);
}

static void *help(void *unused)
{
    for (unsigned seen = 0; !pool.closing;) {
        await_posting(seen);
        seen = pool.postings;
        // The task stays while this count is up.
        pool.helping++;
        struct task *task = pool.task;
        int thread = task ? ++task->joined : 0;
        if (task && thread < task->threads)
            take_jobs(task, thread);
        if (--pool.helping == 0 && pool.poster_sleeps)
            wake(&pool.helpers_left);
    }
    return unused;
}

// A child of fork has none of the threads, and starts its own.
static void forget_threads(void)
{
    pool = (struct pool){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                         PTHREAD_COND_INITIALIZER};
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, forget_threads);
}

// The threads must not outlive their code, which may be in a library that is unloaded.
__attribute__((destructor)) static void end_threads(void)
{
    pthread_mutex_lock(&pool.lock);
    pool.closing = true;
    pthread_cond_broadcast(&pool.task_posted);
    pthread_mutex_unlock(&pool.lock);
    for (int i = 0; i < pool.started; i++)
        pthread_join(pool.threads[i], NULL);
}

// The program's signals are not for these threads.
static void start_threads(int count)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_mutex_lock(&pool.lock);
    while (pool.started < count && !pool.closing &&
           !pthread_create(&pool.threads[pool.started], NULL, help, NULL))
        pool.started++;
    pthread_mutex_unlock(&pool.lock);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

// False if another context has the pool.
static bool post(struct task *task)
{
    if (pool.closing || atomic_exchange(&pool.taken, true))
        return false;
    if (pool.started < task->threads - 1)
        start_threads(task->threads - 1);
    pool.task = task;
    pool.postings++;
    if (pool.sleeping)
        wake(&pool.task_posted);
    return true;
}

static void withdraw(void)
{
    pool.task = NULL;
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP && pool.helping; spin++)
        idle(spin);
    if (pool.helping) {
        pthread_mutex_lock(&pool.lock);
        pool.poster_sleeps = true;
        while (pool.helping)
            pthread_cond_wait(&pool.helpers_left, &pool.lock);
        pool.poster_sleeps = false;
        pthread_mutex_unlock(&pool.lock);
    }
    pool.taken = false;
}

void pool_run(int threads, int jobs, void (*work)(void *user, int job, int thread), void *user)
{
    struct task task = {work, user, jobs, min_int(threads, jobs)};
    bool shared = task.threads > 1 && post(&task);
    take_jobs(&task, 0);
    if (shared)
        withdraw();
}
