// The value of a piece of queried state, before conversion to the type that the program asked for.
#pragma once

#include "formats/api/api.h"

#define ANSWER_MAX_VALUES 128

enum answer_type {
    ANSWER_INTEGER, // booleans and enums too
    ANSWER_FLOAT,
    ANSWER_NORMALIZED, // a colour or depth: as an integer, 1.0 is the largest one
};

struct answer {
    enum answer_type type;
    int count;
    // Set by the caller of the functions below if the specification lets a driver say otherwise.
    bool implementation_dependent;
    union {
        int64_t integers[ANSWER_MAX_VALUES];
        double floats[ANSWER_MAX_VALUES];
    };
};

// Each fills in the whole answer and returns true, so that a query can end `return answer_...`.
bool answer_integer(struct answer *answer, int64_t value);
bool answer_integers(struct answer *answer, const GLint *values, int count);
bool answer_float(struct answer *answer, double value);
bool answer_floats(struct answer *answer, const float *values, int count);
bool answer_normalized(struct answer *answer, const float *values, int count);
// An integer that the specification leaves to the driver.
bool answer_chosen(struct answer *answer, int64_t value);

// Writes the values as booleans, 32- or 64-bit integers, floats or doubles, by GL's rules.
void answer_convert(const struct answer *answer, enum api_type type, void *values);
