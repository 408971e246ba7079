// glwitness-live: validates a trace while the shim that started it records it.
#include "formats/trace/live.h"

#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    // Calls are left to gather between two looks, which also leaves the journal's counters in the
    // program's cache. The pause grows while the program makes none.
    SHORTEST_PAUSE_MS = 2,
    LONGEST_PAUSE_MS = 32,
    WATCH_PAUSE_MS = 100
};

// Returns early, and ends the journal, if the program has died.
static void pause_beside_program(struct trace_journal_header *journal, int milliseconds)
{
    if (poll(&(struct pollfd){TRACE_LIVE_PROCESS_FILE, POLLIN}, 1, milliseconds) > 0)
        trace_journal_end(journal);
}

// The main thread may be far behind the program, and not look up for long.
static void *leave_when_abandoned(void *argument)
{
    const struct trace_journal_header *journal = argument;
    while (journal->stage != TRACE_JOURNAL_ABANDONED)
        poll(NULL, 0, WATCH_PAUSE_MS);
    _exit(EXIT_FAILURE);
}

static struct trace_journal_header *map_journal(void)
{
    struct stat status;
    if (fstat(TRACE_LIVE_JOURNAL_FILE, &status) != 0 || status.st_size <= TRACE_JOURNAL_RING_OFFSET)
        return NULL;
    struct trace_journal_header *journal =
        mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED,
             TRACE_LIVE_JOURNAL_FILE, 0);
    bool is_sound = journal != MAP_FAILED &&
                    journal->ring_size == (uint64_t)status.st_size - TRACE_JOURNAL_RING_OFFSET;
    return is_sound ? journal : NULL;
}

static void follow(struct trace_live *live, struct trace_journal_header *journal)
{
    int pause = SHORTEST_PAUSE_MS;
    while (journal->stage == TRACE_JOURNAL_GROWING) {
        uint64_t settled = journal->settled;
        glwitness_live_poll(live);
        pause = settled != journal->judged ? SHORTEST_PAUSE_MS
                : pause < LONGEST_PAUSE_MS ? 2 * pause
                                           : pause;
        journal->judged = settled;
        pause_beside_program(journal, pause);
    }
    glwitness_live_poll(live);
}

int main(int argc, char **argv)
{
    struct trace_journal_header *journal = argc == 2 ? map_journal() : NULL;
    if (!journal) {
        fputs(TRACE_LIVE_PROGRAM " is started by glwitness, and not by hand\n", stderr);
        return EXIT_FAILURE;
    }
    // Waking up then takes the processor from none of the program's threads.
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
    pthread_t watcher;
    pthread_create(&watcher, NULL, leave_when_abandoned, journal);
    struct trace_live *live = glwitness_live_open(argv[1], journal, false);
    if (live) {
        follow(live, journal);
        glwitness_live_close(live);
    }
    journal->stage = TRACE_JOURNAL_JUDGED;
    return EXIT_SUCCESS;
}
