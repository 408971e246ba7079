#include "replayer/judge/trace_list.h"

#include "replayer/import/import.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <fts.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

static int compare_names(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

// apitrace's files have names such as game.trace and game.trace.br.
static bool is_trace(const FTSENT *entry)
{
    return fnmatch("*.glw", entry->fts_name, 0) == 0 ||
           (fnmatch("*.*trace*", entry->fts_name, 0) == 0 && import_recognizes(entry->fts_path));
}

bool trace_list_add(name_list *list, const char *path, struct text *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
        ARRAY_PUSH(*list, alloc_string(path));
        return true;
    }
    size_t before = list->count;
    FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, compare_names);
    for (const FTSENT *entry; walk && !error->length && (entry = fts_read(walk));) {
        if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR)
            text_print(error, "%s: %s", entry->fts_path, strerror(entry->fts_errno));
        else if (entry->fts_info != FTS_D && entry->fts_info != FTS_DP && is_trace(entry))
            ARRAY_PUSH(*list, alloc_string(entry->fts_path));
    }
    if (walk)
        fts_close(walk);
    if (!error->length && list->count == before)
        text_print(error, "%s: the folder holds no .glw file, and none of apitrace's", path);
    return !error->length;
}

static uint64_t hash_file(const char *path, uint64_t hash)
{
    enum {
        END_SIZE = 16384
    };
    struct stat file;
    int descriptor =
        stat(path, &file) == 0 && S_ISREG(file.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return hash + 1;
    const off_t ends[] = {0, file.st_size > END_SIZE ? file.st_size - END_SIZE : 0};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        char bytes[END_SIZE];
        ssize_t got = pread(descriptor, bytes, sizeof bytes, ends[i]);
        hash =
            XXH3_64bits_withSeed(bytes, got > 0 ? (size_t)got : 0, hash + (uint64_t)file.st_size);
    }
    close(descriptor);
    return hash;
}

uint64_t trace_list_hash(const name_list *list)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < list->count; i++)
        hash = hash_file(list->items[i], hash);
    return hash;
}
