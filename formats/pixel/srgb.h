// The sRGB curves of GL 4.6, sections 8.24 and 17.3.7, with the same bits on every machine.
#pragma once

#include <stdint.h>

// Both clamp to [0, 1].
double srgb_to_linear(double encoded);
double srgb_from_linear(double linear);

// The same for 8-bit codes, from tables.
const float *srgb_decode_table(void);
uint8_t srgb_encode_byte(float linear);
// And in doubles, with the very results of the curves.
const double *srgb_linear_table(void);
uint8_t srgb_nearest_code(double linear);
