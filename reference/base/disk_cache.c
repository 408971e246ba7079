// An entry is a file, named by its key, on one of several shelves. Each shelf is a folder that has
// an equal part of the allowed size, so that making room never lists the whole cache.
#include "reference/base/disk_cache.h"

#include "formats/base/alloc.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define ENTRY_SUFFIX ".glwcache"

enum {
    SHELVES = 16,
    USUAL_MIB = 256,
    MOST_MIB = 16 << 10,
    // A shelf is listed about this often while it fills once.
    INSPECTIONS = 16,
    // What a file takes beyond its bytes.
    FILE_OVERHEAD = 4096,
    SECONDS_BETWEEN_STAMPS = 60 * 60,
    LONGEST_NAME = 96,
};

struct entry_header {
    struct hash128 key;
    uint64_t checksum;
};

static struct {
    char folder[PATH_MAX - LONGEST_NAME]; // empty if the cache is off
    struct hash128 build;
    size_t shelf_size, largest_entry;
} cache;

// The linker's name for the header of the program or library that we are part of.
extern const ElfW(Ehdr) own_header __asm__("__ehdr_start") __attribute__((visibility("hidden")));

static bool identify_build(struct hash128 *build)
{
    static const struct {
        ElfW(Word) type;
        char owner[4];
    } build_id = {NT_GNU_BUILD_ID, "GNU"};
    uintptr_t start = (uintptr_t)&own_header, bias = 0;
    const ElfW(Phdr) *segments = (const void *)(start + own_header.e_phoff);
    for (int i = 0; i < own_header.e_phnum; i++)
        if (segments[i].p_type == PT_LOAD && !segments[i].p_offset)
            bias = start - segments[i].p_vaddr;
    for (int i = 0; i < own_header.e_phnum; i++) {
        const void *notes = (const void *)(bias + segments[i].p_vaddr);
        if (segments[i].p_type == PT_NOTE &&
            memmem(notes, segments[i].p_memsz, &build_id, sizeof build_id)) {
            *build = hash_128(notes, segments[i].p_memsz);
            return true;
        }
    }
    return false;
}

static const char *absolute_path_in(const char *variable)
{
    const char *path = secure_getenv(variable);
    return path && *path == '/' ? path : NULL;
}

// Under sudo, HOME may still be the user's, who could not use or remove what we made there.
static bool belongs_to_another(const char *folder)
{
    struct stat status;
    return stat(folder, &status) == 0 && status.st_uid != geteuid();
}

static void choose_folder(struct text *path)
{
    const char *asked = secure_getenv("GLWITNESS_CACHE");
    const char *caches = absolute_path_in("XDG_CACHE_HOME"), *home = absolute_path_in("HOME");
    if (asked && *asked) {
        if (strcmp(asked, "off") != 0 && strcmp(asked, "0") != 0)
            text_print(path, "%s", asked);
    } else if ((caches || home) && !belongs_to_another(caches ? caches : home)) {
        text_print(path, "%s%s", caches ? caches : home, caches ? "" : "/.cache");
        mkdir(path->chars, S_IRWXU);
        text_print(path, "/glwitness");
    }
}

// Entries are trusted as our own results, so nobody else may be able to write them.
static bool is_private(const struct stat *status)
{
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static void set_sizes(void)
{
    const char *setting = secure_getenv("GLWITNESS_CACHE_MIB");
    long mib = setting ? strtol(setting, NULL, 10) : 0;
    mib = mib <= 0 ? USUAL_MIB : mib < MOST_MIB ? mib : MOST_MIB;
    cache.shelf_size = (size_t)mib * ((1 << 20) / SHELVES);
    cache.largest_entry = cache.shelf_size / 2;
    // A write past this limit would raise a signal.
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < cache.largest_entry)
        cache.largest_entry = (size_t)limit.rlim_cur;
}

static void configure(void)
{
    struct text path = {0};
    struct stat status;
    *cache.folder = '\0';
    choose_folder(&path);
    if (path.length)
        mkdir(path.chars, S_IRWXU);
    char *real = path.length ? realpath(path.chars, NULL) : NULL;
    if (real && strlen(real) < sizeof cache.folder && stat(real, &status) == 0 &&
        S_ISDIR(status.st_mode) && is_private(&status) && identify_build(&cache.build))
        memcpy(cache.folder, real, strlen(real) + 1);
    set_sizes();
    free(real);
    text_free(&path);
}

bool disk_cache_is_on(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, configure);
    return *cache.folder;
}

void disk_cache_configure(void)
{
    disk_cache_is_on();
    configure();
}

static struct hash128 in_this_build(struct hash128 key)
{
    const struct hash128 both[] = {key, cache.build};
    return hash_128(both, sizeof both);
}

static void name_shelf(char path[PATH_MAX], struct hash128 key)
{
    snprintf(path, PATH_MAX, "%s/%x", cache.folder, (unsigned)(key.high % SHELVES));
}

static void name_entry(char path[PATH_MAX], struct hash128 key)
{
    name_shelf(path, key);
    snprintf(path + strlen(path), LONGEST_NAME / 2, "/%016" PRIx64 ENTRY_SUFFIX, key.low);
}

static bool read_entry(int file, struct hash128 key, struct text *value)
{
    struct stat status;
    struct entry_header header;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) || !is_private(&status) ||
        status.st_size < (off_t)sizeof header || status.st_size > (off_t)cache.shelf_size)
        return false;
    size_t size = (size_t)status.st_size - sizeof header;
    char *bytes = malloc(size + 1);
    const struct iovec parts[] = {{&header, sizeof header}, {bytes, size}};
    if (!bytes || readv(file, parts, COUNT_OF(parts)) != status.st_size ||
        header.key.low != key.low || header.key.high != key.high ||
        header.checksum != hash_64(bytes, size)) {
        free(bytes);
        return false;
    }
    if (time(NULL) - status.st_mtime > SECONDS_BETWEEN_STAMPS)
        futimens(file, NULL);
    bytes[size] = '\0';
    text_free(value);
    *value = (struct text){bytes, size, size + 1};
    return true;
}

bool disk_cache_get(struct hash128 key, struct text *value)
{
    if (!disk_cache_is_on())
        return false;
    char path[PATH_MAX];
    key = in_this_build(key);
    name_entry(path, key);
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return false;
    bool found = read_entry(file, key, value);
    close(file);
    return found;
}

struct shelved {
    struct timespec used;
    size_t size;
    char name[LONGEST_NAME];
};

static int latest_first(const void *left, const void *right)
{
    const struct timespec *a = left, *b = right;
    return a->tv_sec != b->tv_sec ? (a->tv_sec < b->tv_sec) - (a->tv_sec > b->tv_sec)
                                  : (a->tv_nsec < b->tv_nsec) - (a->tv_nsec > b->tv_nsec);
}

// Drops the entries that were used longest ago, and leaves room until the next inspections. Files
// that are not ours stay.
static void make_room(const char *shelf)
{
    DIR *folder = opendir(shelf);
    if (!folder)
        return;
    ARRAY(struct shelved) entries = {0};
    struct stat status;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream.
    for (const struct dirent *next; (next = readdir(folder));) {
        if (!strstr(next->d_name, ENTRY_SUFFIX) || strlen(next->d_name) >= LONGEST_NAME ||
            fstatat(dirfd(folder), next->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        ARRAY_PUSH(entries,
                   (struct shelved){status.st_mtim, (size_t)status.st_size + FILE_OVERHEAD});
        memcpy(entries.items[entries.count - 1].name, next->d_name, strlen(next->d_name));
    }
    if (entries.count)
        qsort(entries.items, entries.count, sizeof *entries.items, latest_first);
    uint64_t kept = 0;
    for (size_t i = 0; i < entries.count; i++)
        if ((kept += entries.items[i].size) > cache.shelf_size / 4 * 3)
            unlinkat(dirfd(folder), entries.items[i].name, 0);
    free(entries.items);
    closedir(folder);
}

// No process counts what the others write, so each entry takes a chance that follows its size.
static bool calls_for_inspection(struct hash128 key, size_t size)
{
    return key.low % (cache.shelf_size / INSPECTIONS) < size + FILE_OVERHEAD;
}

void disk_cache_put(struct hash128 key, const void *bytes, size_t size)
{
    if (!disk_cache_is_on() || size + sizeof(struct entry_header) > cache.largest_entry)
        return;
    static atomic_uint drafts;
    char shelf[PATH_MAX], path[PATH_MAX], draft[PATH_MAX];
    key = in_this_build(key);
    name_shelf(shelf, key);
    name_entry(path, key);
    name_entry(draft, key);
    snprintf(draft + strlen(draft), LONGEST_NAME / 2, ".%d.%u", (int)getpid(), drafts++);
    const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
    int file = open(draft, flags, S_IRUSR | S_IWUSR);
    if (file < 0 && mkdir(shelf, S_IRWXU) == 0)
        file = open(draft, flags, S_IRUSR | S_IWUSR);
    if (file < 0)
        return;
    struct entry_header header = {key, hash_64(bytes, size)};
    const struct iovec parts[] = {{&header, sizeof header}, {(void *)bytes, size}};
    bool written = writev(file, parts, COUNT_OF(parts)) == (ssize_t)(sizeof header + size);
    if (close(file) != 0 || !written || rename(draft, path) != 0)
        unlink(draft);
    if (calls_for_inspection(key, size))
        make_room(shelf);
}
