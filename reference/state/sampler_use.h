// Only active samplers must keep to one type on a unit. An element of an array that no code reads
// is not "actually being used", so a driver need not count it.
#pragma once

#include "reference/state/linkage.h"

// Whether two samplers of different types, which these programs read, are set to one unit. Any of
// the linkages may be NULL.
bool read_samplers_clash(const struct linkage *const *linkages, int count);
