#pragma once

#include "reference/state/image.h"

// An image of a window as a screen shows it, in RGBA8, whatever the context's pixel state.
void transfer_read_frame(struct context *context, const struct image *image, uint8_t *pixels);
