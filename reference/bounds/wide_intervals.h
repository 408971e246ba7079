// The operations of wide.def over intervals.
#pragma once

#include "reference/bounds/intervals.h"

// One word of the result, in `lanes`. The operands are the words of a and then those of b.
void wide_intervals_operate(enum wide_op op, enum wide_word word,
                            const struct intervals *const operands[4], unsigned lanes,
                            struct intervals *result);
