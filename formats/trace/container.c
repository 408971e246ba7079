#include "formats/trace/container.h"

#include "formats/base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

_Static_assert(sizeof(struct trace_header) == 48 && sizeof(struct trace_chunk_header) == 40 &&
                   offsetof(struct trace_journal_header, stored) == 64,
               "a 32-bit shim must write the same headers");

#define HEADER_MAGIC 0x184D2A57U
#define CHUNK_MAGIC 0x184D2A58U

uint64_t trace_new_session(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return ((uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec) ^ (uint64_t)getpid() << 40;
}

struct trace_header trace_header_make(uint64_t session, uint64_t journal)
{
    struct trace_header header = {
        HEADER_MAGIC, sizeof header - 8, "glwitness", TRACE_VERSION, session, journal,
    };
    header.checksum = hash_64(&header, offsetof(struct trace_header, checksum));
    return header;
}

bool trace_header_read(int file, struct trace_header *header, struct text *error)
{
    *header = (struct trace_header){0};
    errno = 0;
    size_t size = trace_file_read(file, header, sizeof *header, 0);
    struct trace_header sound = trace_header_make(header->session, header->journal);
    size_t signature = offsetof(struct trace_header, version);
    if (size < sizeof *header && errno)
        text_print(error, "%s", strerror(errno));
    else if (size == 0)
        text_print(error, "the file is empty");
    else if (memcmp(header, &sound, size < signature ? size : signature) != 0)
        text_print(error, "not a glwitness trace");
    else if (header->version > TRACE_VERSION)
        text_print(error,
                   "the trace has format version %u, which is newer than this glwitness "
                   "reads (version %d)",
                   header->version, TRACE_VERSION);
    else if (size < sizeof *header)
        text_print(error, "the trace is cut short inside its header");
    else if (memcmp(header, &sound, size) != 0)
        text_print(error,
                   "the trace is damaged: the checksum of its header (bytes 0 to %zu) is "
                   "wrong",
                   size - 1);
    else
        return true;
    return false;
}

void trace_journal_path(struct text *journal, const char *path, uint64_t name)
{
    char *real = realpath(path, NULL);
    const char *whole = real ? real : path, *slash = strrchr(whole, '/');
    text_print(journal, "%.*s.glwitness-%016" PRIx64 ".journal",
               slash ? (int)(slash + 1 - whole) : 0, whole, name);
    free(real);
}

static uint64_t chunk_header_checksum(const struct trace_chunk_header *header)
{
    return hash_64(header, offsetof(struct trace_chunk_header, checksum));
}

struct trace_chunk_header trace_chunk_header_make(uint64_t position, size_t size,
                                                  const void *stored, size_t stored_size)
{
    struct trace_chunk_header header = {
        CHUNK_MAGIC,    sizeof header - 8,     position,
        (uint32_t)size, (uint32_t)stored_size, hash_64(stored, stored_size),
    };
    header.checksum = chunk_header_checksum(&header);
    return header;
}

bool trace_chunk_header_is_sound(const struct trace_chunk_header *header)
{
    return header->magic == CHUNK_MAGIC && header->checksum == chunk_header_checksum(header) &&
           header->size > 0 && header->size <= TRACE_CHUNK_LIMIT &&
           header->stored_size <= TRACE_STORED_CHUNK_LIMIT - sizeof *header;
}

size_t trace_file_read(int file, void *bytes, size_t size, uint64_t offset)
{
    size_t done = 0;
    while (done < size) {
        ssize_t count = pread(file, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            break;
    }
    return done;
}

void trace_journal_end(struct trace_journal_header *journal)
{
    uint32_t growing = TRACE_JOURNAL_GROWING;
    atomic_compare_exchange_strong(&journal->stage, &growing, TRACE_JOURNAL_ENDED);
}

bool trace_journal_find(struct text *journal, const char *path)
{
    struct trace_header header;
    struct text ignored = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool found = file >= 0 && trace_header_read(file, &header, &ignored) &&
                 header.journal & TRACE_JOURNAL_APART;
    if (found)
        trace_journal_path(journal, path, header.journal);
    if (file >= 0)
        close(file);
    text_free(&ignored);
    return found;
}
