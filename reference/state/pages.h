// Large zeroed blocks, whose pages cost nothing until they are touched. Many images never are under
// `validate`, and calloc must fill a block that the heap has used before.
#pragma once

#include <stddef.h>

enum {
    HUGE_PAGE = 2 << 20
};

// NULL if there is no memory.
void *pages_take(size_t size);
void pages_give_back(void *block, size_t size);
