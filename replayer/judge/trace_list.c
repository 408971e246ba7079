#include "replayer/judge/trace_list.h"

#include "replayer/import/import.h"

#include <fnmatch.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

bool trace_list_add(trace_list *list, const char *path, struct text *error)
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

void trace_list_free(trace_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
}
