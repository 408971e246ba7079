// Tells whether the program's memory can be read, without touching it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool memory_is_readable(const void *start, size_t size);
// Leaves alone the part of `to` whose source cannot be read.
void memory_copy_readable(void *to, const void *from, size_t size);
// The bytes of a string and its terminator, or `limit` if that is less; -1 if it is unreadable.
int64_t memory_string_size(const char *string, size_t limit);
