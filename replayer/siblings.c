#include "replayer/siblings.h"

#include "formats/trace/paths.h"
#include "formats/trace/reader.h"
#include "replayer/input.h"

#include <ctype.h>
#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    MOST_CALLS_COUNTED = 20000000,
    MOST_NAMED = 8,
};

// Of "game.glw", "game.1234.glw" and "game.1234-2.glw", that of "game".
static size_t stem_length(const char *name)
{
    size_t length = strlen(name);
    length -= length > 4 && strcmp(name + length - 4, ".glw") == 0 ? 4 : 0;
    size_t before = length;
    while (before && (isdigit((unsigned char)name[before - 1]) || name[before - 1] == '-'))
        before--;
    return before > 1 && before < length && name[before - 1] == '.' ? before - 1 : length;
}

static int compare_paths(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

path_list siblings_of(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    size_t stem = stem_length(name);
    uint64_t session = trace_session_of(path);
    path_list found = {0};
    struct text other = {0};
    text_print(&other, "%.*s.", (int)(name - path), path);
    DIR *folder = session ? opendir(other.chars) : NULL;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, name, stem) != 0 || strcmp(entry->d_name, name) == 0 ||
            (entry->d_name[stem] != '.' && entry->d_name[stem]))
            continue;
        text_clear(&other);
        text_print(&other, "%.*s%s", (int)(name - path), path, entry->d_name);
        if (trace_session_of(other.chars) == session)
            ARRAY_PUSH(found, alloc_string(other.chars));
    }
    if (folder)
        closedir(folder);
    text_free(&other);
    if (found.count)
        qsort(found.items, found.count, sizeof *found.items, compare_paths);
    return found;
}

void path_list_free(path_list *paths)
{
    for (size_t i = 0; i < paths->count; i++)
        free(paths->items[i]);
    free(paths->items);
}

void trace_describe_briefly(struct text *text, const char *path)
{
    struct trace_reader *reader = trace_reader_open(path, text);
    if (!reader)
        return;
    uint64_t calls = 0, frames = 0;
    const struct trace_event *event;
    while (calls < MOST_CALLS_COUNTED && (event = trace_reader_next(reader))) {
        if (event->kind == TRACE_PROCESS && !calls)
            text_print(text, "%s, ", basename(event->process.program));
        calls += trace_event_is_call(event);
        frames += event->kind == TRACE_PRESENT;
    }
    enum trace_ending ending = trace_reader_ending(reader);
    text_print(text, "%s%" PRIu64 " call%s, %" PRIu64 " frame%s%s",
               ending == TRACE_READING ? "over " : "", calls, calls == 1 ? "" : "s", frames,
               frames == 1 ? "" : "s",
               ending == TRACE_CUT       ? ", cut short"
               : ending == TRACE_DAMAGED ? ", damaged"
                                         : "");
    trace_reader_close(reader);
}

static bool is_among(const char *path, char *const *given, int count)
{
    struct stat file, other;
    for (int i = 0; i < count && stat(path, &file) == 0; i++)
        if (stat(given[i], &other) == 0 && other.st_dev == file.st_dev &&
            other.st_ino == file.st_ino)
            return true;
    return false;
}

void siblings_name(char *const *given, int count)
{
    for (int i = 0; i < count; i++) {
        path_list others = siblings_of(given[i]);
        struct text names = {0};
        size_t named = 0;
        for (size_t j = 0; j < others.count; j++) {
            struct stat file;
            if (is_among(others.items[j], given, count) || stat(others.items[j], &file) != 0 ||
                named++ >= MOST_NAMED)
                continue;
            text_print(&names, "%s%s (%lld KiB)", names.length ? ", " : "", others.items[j],
                       (long long)(file.st_size + 1023) / 1024);
        }
        if (named)
            input_notice("the run that wrote %s also wrote %s%s", given[i], names.chars,
                         named > MOST_NAMED ? ", and more" : "");
        text_free(&names);
        path_list_free(&others);
    }
}
