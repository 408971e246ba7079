// Lets formulas be written once for numbers of 32 and of 64 bits.
//
// A pair stands for the two words of a 64-bit number. It is an ir_value that names no instruction,
// and only ir_unary, ir_binary, ir_ternary and the functions here take one. An operation with a
// pair among its operands is done in 64 bits, and its other operands are widened: a float to a
// double, and an integer with its sign.
#pragma once

#include "reference/shader/ir/builder.h"

#define IR_PAIR_BIT 0x80000000U

static inline bool ir_is_pair(ir_value value)
{
    return value & IR_PAIR_BIT;
}

ir_value ir_pair(struct ir_builder *builder, bool is_double, ir_value low, ir_value high);
// A value that is no pair is its own low word, and has zero for its high one.
ir_value ir_word(const struct ir_builder *builder, ir_value value, enum wide_word word);
// A pair stays as it is.
ir_value ir_widen(struct ir_builder *builder, bool to_double, ir_value value);
// Gives a pair if the result has 64 bits. `b` is IR_ZERO if there is one operand.
ir_value ir_wide(struct ir_builder *builder, enum wide_op op, ir_value a, ir_value b);

// For ir_ternary.
ir_value ir_operate_on_pairs(struct ir_builder *builder, enum ir_op op, const ir_value operands[3]);
// pair_integers.c: an operation on two pairs of integers, or a shift of one by a single word.
ir_value ir_operate_on_int64(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b);
