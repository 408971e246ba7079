// Doubles and 64-bit integers. Each is two words, the low one first, so that registers, slots and
// memory know only words. An operand of 32 bits has zero for its high word.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum wide_type {
    WIDE_TYPE_DOUBLE,
    WIDE_TYPE_INT64,
    WIDE_TYPE_UINT64,
    WIDE_TYPE_FLOAT,
    WIDE_TYPE_INT,
    WIDE_TYPE_UINT,
    WIDE_TYPE_BOOL,
};

enum wide_op {
#define WIDE(name, ...) WIDE_##name,
#include "reference/shader/ir/wide.def"
#undef WIDE
    WIDE_OP_COUNT
};

enum wide_word {
    WIDE_LOW,
    WIDE_HIGH,
};

struct wide_op_info {
    const char *name;
    int operand_count;
    enum wide_type operand_types[2], result_type;
};

extern const struct wide_op_info wide_ops[WIDE_OP_COUNT];

static inline bool wide_type_has_two_words(enum wide_type type)
{
    return type <= WIDE_TYPE_UINT64;
}

// One word of the result in each of `count` lanes. `result` may be one of the operands.
void wide_evaluate_lanes(enum wide_op op, enum wide_word word, const uint32_t *const operands[4],
                         uint32_t *result, size_t count);
uint32_t wide_evaluate_word(enum wide_op op, enum wide_word word, const uint32_t operands[4]);
uint64_t wide_evaluate(enum wide_op op, uint64_t a, uint64_t b);
