// atomicCompSwap on floats.
#pragma once

#include "reference/shader/front/shader.h"

// A call to this function with the expected and the new value makes an exchange a swap.
#define FLOAT_SWAP_MARKER "glwitness_swap_if"

// If `directives` enable them, respells each such call and declares what it then needs.
void float_swaps_respell(struct token *tokens, const char *directives, struct text *declarations);
