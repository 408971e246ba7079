// The memory that images and buffers may take together. Untouched pages cost nothing, so without a
// cap a few calls could reserve terabytes, and a few more fill them.
#pragma once

#include <stddef.h>

#define BUDGET_MESSAGE "the reference has no memory for this (GLWITNESS_MEMORY_MIB sets its cap)"

// Tunes the heap for images, in a process that is ours alone.
void budget_own_heap(void);
// Zeroed; NULL if that would pass the cap, or if there is no memory.
void *budget_allocate(size_t size);
// Accepts NULL.
void budget_free(void *memory, size_t size);
