#include "reference/base/disk_cache.h"
#include "tests/support/unit.h"

#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[64];

static void use_cache(const char *setting)
{
    setenv("GLWITNESS_CACHE", setting, true);
    disk_cache_configure();
}

static void open_cache(void)
{
    snprintf(folder, sizeof folder, "/tmp/glwitness-cache-XXXXXX");
    REQUIRE(mkdtemp(folder));
    setenv("GLWITNESS_CACHE_MIB", "1", true);
    use_cache(folder);
}

static glob_t files_like(const char *pattern)
{
    char path[128];
    glob_t found = {0};
    snprintf(path, sizeof path, "%s%s", folder, pattern);
    glob(path, 0, NULL, &found);
    return found;
}

static void close_cache(void)
{
    static const char *const levels[] = {"/*/*", "/*", ""};
    for (int level = 0; level < 3; level++) {
        glob_t found = files_like(levels[level]);
        for (size_t i = 0; i < found.gl_pathc; i++)
            CHECK(remove(found.gl_pathv[i]) == 0);
        globfree(&found);
    }
    unsetenv("GLWITNESS_CACHE_MIB");
    use_cache("off");
}

static bool holds(uint64_t key, const char *expected)
{
    struct text value = {0};
    bool found = disk_cache_get((struct hash128){key}, &value);
    CHECK(!found || strcmp(value.chars, expected) == 0);
    text_free(&value);
    return found;
}

static void put(uint64_t key, const char *value)
{
    disk_cache_put((struct hash128){key}, value, strlen(value));
}

TEST(the_disk_cache_gives_back_what_it_was_given)
{
    open_cache();
    put(1, "one");
    put(2, "");
    CHECK(holds(1, "one") && holds(2, "") && !holds(3, ""));
    use_cache("off");
    CHECK(!disk_cache_is_on() && !holds(1, "one"));
    close_cache();
}

TEST(a_damaged_entry_of_the_disk_cache_is_a_miss)
{
    open_cache();
    put(1, "a value");
    glob_t found = files_like("/*/*");
    struct stat status;
    REQUIRE(found.gl_pathc == 1 && stat(found.gl_pathv[0], &status) == 0);
    for (off_t at = 0; at < status.st_size; at++) {
        put(1, "a value");
        int file = open(found.gl_pathv[0], O_RDWR);
        uint8_t byte = 0;
        CHECK(pread(file, &byte, 1, at) == 1);
        byte ^= 1;
        CHECK(pwrite(file, &byte, 1, at) == 1 && !holds(1, "a value"));
        CHECK(ftruncate(file, at) == 0 && !holds(1, "a value"));
        close(file);
    }
    globfree(&found);
    close_cache();
}

TEST(the_disk_cache_is_off_where_others_may_write_or_no_folder_can_be)
{
    open_cache();
    chmod(folder, S_IRWXU | S_IRWXG);
    use_cache(folder);
    CHECK(!disk_cache_is_on());
    use_cache("/dev/null/cache");
    put(1, "one");
    CHECK(!holds(1, "one"));
    close_cache();
}

TEST(the_disk_cache_stays_within_its_size)
{
    static char value[8 << 10];
    memset(value, 'x', sizeof value - 1);
    open_cache();
    for (uint64_t key = 0; key < 400; key++)
        put(key, value);
    glob_t found = files_like("/*/*");
    CHECK(found.gl_pathc * sizeof value <= 1 << 20 && found.gl_pathc * sizeof value >= 1 << 18);
    globfree(&found);
    close_cache();
}
