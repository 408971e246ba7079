// What the compiler has made before: in an earlier run, by way of the disk cache, or in this one,
// while the memo is open. Any thread may use it.
#pragma once

#include "formats/base/hash.h"
#include "formats/base/text.h"

#include <stdbool.h>

// It is open while there have been more calls of the first than of the second.
void memo_open(void);
void memo_close(void);
// If not, nothing is ever found.
bool memo_is_on(void);

// Waits if another thread is making the value. After false, the caller must make it, and settle.
bool memo_recall(struct hash128 key, struct text *value);

enum memo_life {
    MEMO_NOT_KEPT,
    MEMO_FOR_THIS_RUN,
    MEMO_FOR_GOOD,
};
// It leaves `value` empty.
void memo_settle(struct hash128 key, struct text *value, enum memo_life life);

// Makes a key depend on more. `string` may be NULL.
void memo_key_add(struct hash128 *key, const void *bytes, size_t size);
void memo_key_add_string(struct hash128 *key, const char *string);
