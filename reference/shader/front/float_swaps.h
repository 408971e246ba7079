// atomicCompSwap on floats.
#pragma once

#include "reference/shader/front/shader.h"

// A call to this function with the expected and the new value makes an exchange a swap.
#define FLOAT_SWAP_MARKER "glwitness_swap_if"

// Respells each such call, and declares the marking function if there is one.
void float_swaps_respell(struct token *tokens, struct text *declarations);
