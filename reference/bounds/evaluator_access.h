// The evaluator's instructions that read or write memory and textures. Each is done only in
// `lanes`.
#pragma once

#include "reference/bounds/evaluator.h"

// The lanes in which a condition may hold.
VECTOR_INLINE unsigned lanes_possible(const struct intervals *condition)
{
    return bits_from_lanes(((vint)condition->low | (vint)condition->high) != 0);
}

// The certainty of whatever depends on all four lanes.
VECTOR_INLINE int quad_certainty(const struct intervals *a)
{
    return a->certainty[0] | a->certainty[1] | a->certainty[2] | a->certainty[3];
}

// Whether a mask holds in some lanes of the quad and not in others.
static inline struct interval quad_parted(const struct intervals *mask)
{
    unsigned possible = lanes_possible(mask);
    unsigned certain = possible & bits_from_lanes(intervals_exact(*mask));
    if (certain == WHOLE_QUAD || !possible)
        return interval_of_bits(0);
    return certain && possible != WHOLE_QUAD ? interval_of_bits(~0U)
                                             : interval_endless(quad_certainty(mask));
}

static inline struct intervals unless_spoilt(const struct evaluator *evaluator,
                                             struct intervals value)
{
    return lanes_possible(&evaluator->spoilt)
               ? intervals_operate(IR_UNDEFINED_IF, value, evaluator->spoilt, intervals_of(0))
               : value;
}

void evaluate_load(const struct evaluator *evaluator, const struct prepared *prepared,
                   unsigned lanes);
void evaluate_store(struct evaluator *evaluator, const struct prepared *prepared, unsigned lanes);
// Leaves the results of the program's textures[index] in `looked_up`.
void evaluate_lookup(struct evaluator *evaluator, uint32_t index, unsigned lanes);

// evaluator_journal.c: the last leaves the results of the program's accesses[index] in `accessed`.
void evaluator_prepare_accesses(struct evaluator *evaluator);
void evaluator_begin_invocations(struct evaluator *evaluator);
void evaluate_access(struct evaluator *evaluator, uint32_t index, unsigned lanes);
