// Results that are dear to compute, kept from one run to the next. Any thread and any number of
// processes may use it at once. It never fails: what cannot be read or written is a miss.
#pragma once

#include "formats/base/hash.h"
#include "formats/base/text.h"

#include <stdbool.h>

// A key stands for all that its value depends on, apart from this build of glwitness.
bool disk_cache_get(struct hash128 key, struct text *value);
void disk_cache_put(struct hash128 key, const void *bytes, size_t size);
bool disk_cache_is_on(void);

// Reads the environment again, which is otherwise done once. No other thread may use the cache.
void disk_cache_configure(void);
