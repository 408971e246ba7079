// How EGL and GLX hold a config's attribute against the value that a program asks for.
#pragma once

#include <stdbool.h>

enum matching {
    AT_LEAST,
    EXACTLY,
    HAS_BITS,
    IGNORED,
};

struct config_attribute {
    int name;
    enum matching matching;
    int value;
};

// Both say "do not care" with all bits set.
static inline bool config_attribute_satisfies(const struct config_attribute *has, int wanted)
{
    const bool holds[] = {[AT_LEAST] = has->value >= wanted,
                          [EXACTLY] = has->value == wanted,
                          [HAS_BITS] = (has->value & wanted) == wanted,
                          [IGNORED] = true};
    return wanted == -1 || holds[has->matching];
}
