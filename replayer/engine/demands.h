// What the arguments of calls demand of a driver's limits.
#pragma once

#include "formats/api/api.h"

enum measure {
    SIZE,       // at most the limit
    LEVEL_SIZE, // likewise, at the level in argument 1
    CLAMPED,    // a size that a driver cuts down to the limit, with no error
    INDEX,      // below the limit
    UNIT,       // likewise, from GL_TEXTURE0
    ATTACHMENT, // likewise, from GL_COLOR_ATTACHMENT0
    OFFSET,     // a multiple of the limit
};

#define ARGUMENT(index) (1U << (index))

struct demand {
    enum api_function function;
    unsigned arguments;
    enum measure measure;
    GLenum limit;
    GLenum selector; // the row holds only if an enum argument is this; or GL_NONE
};

extern const struct demand demands[];
extern const size_t demand_count;

// For a call of the demand's function.
bool demand_applies(const struct demand *demand, const struct api_call *call);
// What an argument of the call needs the limit to be, or for an offset the offset.
double demand_need(enum measure measure, const struct api_call *call, int index);
