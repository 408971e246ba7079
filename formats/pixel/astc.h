// The parts of the ASTC decoder. It has the LDR profile, and gives 8 bits a component.
#pragma once

#include "formats/pixel/codecs.h"

// The integers from 0 to base << bits, where the base is 1, 3 or 5.
struct astc_range {
    int base, bits;
};

// astc_integers.c
int astc_sequence_bits(struct astc_range range, int count);
// The largest range for endpoints in which they fit; its base is 0 if there is none.
struct astc_range astc_endpoint_range(int count, int room);
// From 0 to 255.
void astc_read_endpoints(const uint8_t *block, int position, struct astc_range range, int count,
                         int *values);
// From 0 to 64.
void astc_read_weights(const uint8_t *block, struct astc_range range, int count, int *weights);

// astc_endpoints.c
bool astc_mode_is_hdr(int mode);
int astc_mode_values(int mode);
void astc_make_endpoints(int mode, const int *values, int ends[2][4]);
