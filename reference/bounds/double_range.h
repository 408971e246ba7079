// The values that a driver may have in place of a double, and how its two words hold them.
//
// The high word has the range of the two ends' high words, which are ordered as floats are. That
// alone is good to 20 bits. The low word adds the rest, as a run: so many words from a first one
// on, which may wrap round. A run is kept as an interval that starts with a NaN and ends below it,
// which to all other code means any word. So whatever moves or merges single words stays sound, and
// at worst loses the run.
#pragma once

#include "formats/base/text.h"
#include "reference/bounds/interval.h"

// An end that is a NaN means any double.
struct double_range {
    double low, high;
};

// Neither looks at certainty.
struct double_range double_range_of(struct interval low_word, struct interval high_word);
struct interval double_range_word(struct double_range range, enum wide_word word);
// Whether a driver may have this value, which may be a flushed denormal or the other zero.
bool double_range_allows(struct double_range range, double value);
// Prints "1.5, where 1 to 1.25".
void double_range_describe(struct double_range range, double given, struct text *text);
// False only if `bounds` is a run, and the word is not in it.
bool double_low_word_allows(struct interval bounds, uint32_t word);
// The low word without its tie to the high one.
struct interval double_low_word_alone(struct interval low_word);
