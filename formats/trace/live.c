#include "formats/trace/live.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

// In pauses of a millisecond.
enum {
    LONGEST_CATCHING_UP = 2000,
    PAUSES_BEFORE_NOTICE = 5000
};

struct followed_journal {
    int file;
    struct trace_journal_header *header;
};

static bool open_journal(struct followed_journal *journal, const char *path)
{
    struct stat status;
    journal->file = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    journal->header = MAP_FAILED;
    if (journal->file < 0)
        return false;
    if (fstat(journal->file, &status) == 0 && status.st_size >= TRACE_JOURNAL_RING_OFFSET)
        journal->header = mmap(NULL, sizeof *journal->header, PROT_READ | PROT_WRITE, MAP_SHARED,
                               journal->file, 0);
    if (journal->header == MAP_FAILED)
        close(journal->file);
    return journal->header != MAP_FAILED;
}

static void close_journal(const struct followed_journal *journal)
{
    munmap(journal->header, sizeof *journal->header);
    close(journal->file);
}

static bool is_followed(const struct followed_journal *journal)
{
    return flock(journal->file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

static void pause_briefly(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

void trace_live_catch_up(const char *journal_path)
{
    struct followed_journal journal;
    if (!open_journal(&journal, journal_path))
        return;
    for (int pauses = 0; pauses < LONGEST_CATCHING_UP && is_followed(&journal) &&
                         journal.header->judged < journal.header->settled;
         pauses++)
        pause_briefly();
    close_journal(&journal);
}

bool trace_live_finish(const char *journal_path, bool (*gives_up)(void))
{
    static const char notice[] = "glwitness: waiting for the last calls to be validated\n";
    struct followed_journal journal;
    if (!open_journal(&journal, journal_path))
        return true;
    trace_journal_end(journal.header);
    for (uint64_t pauses = 0; is_followed(&journal); pauses++) {
        if (pauses == PAUSES_BEFORE_NOTICE)
            (void)!write(STDERR_FILENO, notice, sizeof notice - 1);
        if (gives_up && gives_up())
            journal.header->stage = TRACE_JOURNAL_ABANDONED;
        pause_briefly();
    }
    bool failed = journal.header->settled && journal.header->stage != TRACE_JOURNAL_JUDGED;
    close_journal(&journal);
    return !failed;
}
