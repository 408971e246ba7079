// Generating mipmaps under an inquiry, which seldom needs their values.
//
// A level's texels matter only if the program reads or copies them, or if a draw or a dispatch that
// is run may. So levels whose base is wholly defined are just marked as defined, and computed when
// that happens.
#pragma once

#include "reference/state/image.h"

// As transfer_downsample.
void deferral_downsample(struct context *context, const struct image *const *levels, int count);
// A transfer, a draw or a dispatch is about to read or write these layers.
void deferral_settle(const struct image *image, int first_layer, int layers, bool writes);
