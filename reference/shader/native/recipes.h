// The instructions that each of the IR's short operations becomes.
#pragma once

#include "reference/shader/ir/ir.h"
#include "reference/shader/native/x86.h"

// What an instruction of a recipe works on. The result is in none of the operands' registers.
enum ingredient {
    IN_A,
    IN_B,
    IN_C,
    IN_RESULT,
    IN_SCRATCH,
    // These are in memory, and so can only be second operands.
    IN_ONE,
    IN_NAN,
    IN_INT_LIMIT,
    IN_SIGN,
    IN_NOT_SIGN,
    IN_ALL_BITS,
    IN_SHIFT_BITS,
    INGREDIENT_COUNT,
    FIRST_CONSTANT = IN_ONE,
};

enum {
    LONGEST_RECIPE = 5
};

struct recipe_line {
    uint8_t operation; // X86_NONE after the last
    uint8_t target, first, second, immediate;
};

// The bits of each constant ingredient.
extern const uint32_t ingredient_bits[INGREDIENT_COUNT];
// Empty for an operation that is left to the executor.
extern const struct recipe_line recipes[IR_OP_COUNT][LONGEST_RECIPE];
