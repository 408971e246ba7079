// The operands and results of arithmetic, as one value for each scalar. That of a double or of a
// 64-bit integer is a pair.
#pragma once

#include "reference/shader/ir/pairs.h"
#include "reference/shader/lower/lowering.h"

enum {
    MOST_NUMBERS = 16 // of a mat4
};

struct numbers {
    int count;
    ir_value at[MOST_NUMBERS];
};

// Of a scalar, a vector or a matrix.
int number_count(const struct lowering *lowering, uint32_t id);
struct numbers numbers_of(struct lowering *lowering, uint32_t id);
// Writes the words of a value of a type. A number of 32 bits is widened if the type needs it.
void numbers_to_words(struct lowering *lowering, const ir_value *numbers, uint32_t type,
                      ir_value *words);
// The same for an instruction's result.
void set_numbers(struct lowering *lowering, uint32_t id, const ir_value *numbers);

// A scalar goes with each component of a vector.
static inline ir_value number_at(const struct numbers *numbers, int index)
{
    return numbers->at[index < numbers->count ? index : 0];
}

// conversion.c
void lower_conversion(struct lowering *lowering, const uint32_t *words);
void lower_bit_cast(struct lowering *lowering, uint32_t result, uint32_t operand);

// groups.c: what involves other invocations or the time. False if the instruction is not its own.
bool lower_group_operation(struct lowering *lowering, const uint32_t *words);
// Gives gl_SubGroupSizeARB and its kin their values.
void lower_group_inputs(struct lowering *lowering);
