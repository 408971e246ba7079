#include "reference/shader/memo.h"

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "reference/base/disk_cache.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static const size_t MOST_BYTES = (size_t)96 << 20;

struct entry {
    struct hash128 key;
    bool is_being_made;
    struct text value;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t settled = PTHREAD_COND_INITIALIZER;
static atomic_int openings;
static struct id_map entries;
static size_t bytes_kept;

static void free_entry(void *value)
{
    struct entry *entry = value;
    text_free(&entry->value);
    free(entry);
}

static void lock(void)
{
    pthread_mutex_lock(&mutex);
}

static void unlock(void)
{
    pthread_mutex_unlock(&mutex);
}

static void forget(void)
{
    id_map_clear(&entries, free_entry);
    bytes_kept = 0;
}

// The threads that were making values are not in the child.
static void restart_in_child(void)
{
    forget();
    settled = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    unlock();
}

static void prepare_for_forks(void)
{
    pthread_atfork(lock, unlock, restart_in_child);
}

void memo_open(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare_for_forks);
    openings++;
}

void memo_close(void)
{
    lock();
    if (--openings == 0)
        forget();
    unlock();
}

bool memo_is_on(void)
{
    return openings || disk_cache_is_on();
}

// Returns whether the value is in memory. If not, the key is now this thread's to settle.
static bool find_or_claim(struct hash128 key, struct text *value)
{
    lock();
    const struct entry *entry;
    while ((entry = id_map_get(&entries, key.low)) && entry->is_being_made)
        pthread_cond_wait(&settled, &mutex);
    bool found = entry && entry->key.high == key.high;
    if (found)
        text_append(value, text_string(&entry->value), entry->value.length);
    else if (!entry)
        id_map_put(&entries, key.low, alloc_copy(&(struct entry){key, true}, sizeof *entry));
    unlock();
    return found;
}

// `value` is NULL to keep nothing.
static void give_up_claim(struct hash128 key, const struct text *value)
{
    lock();
    struct entry *entry = id_map_get(&entries, key.low);
    bool is_claimed = entry && entry->key.high == key.high && entry->is_being_made;
    if (is_claimed && value && bytes_kept + value->length <= MOST_BYTES) {
        *entry = (struct entry){key};
        entry->value =
            (struct text){alloc_copy(text_string(value), value->length + 1), value->length};
        bytes_kept += value->length;
    } else if (is_claimed) {
        free_entry(id_map_remove(&entries, key.low));
    }
    pthread_cond_broadcast(&settled);
    unlock();
}

bool memo_recall(struct hash128 key, struct text *value)
{
    if (openings && find_or_claim(key, value))
        return true;
    bool found = disk_cache_get(key, value);
    if (found && openings)
        give_up_claim(key, NULL);
    return found;
}

void memo_settle(struct hash128 key, struct text *value, enum memo_life life)
{
    if (openings)
        give_up_claim(key, life == MEMO_NOT_KEPT ? NULL : value);
    if (life == MEMO_FOR_GOOD)
        disk_cache_put(key, text_string(value), value->length);
    text_free(value);
}

void memo_key_add(struct hash128 *key, const void *bytes, size_t size)
{
    const struct hash128 both[] = {*key, hash_128(bytes, size)};
    *key = hash_128(both, sizeof both);
}

void memo_key_add_string(struct hash128 *key, const char *string)
{
    memo_key_add(key, string ? string : "", string ? strlen(string) + 1 : 0);
}
