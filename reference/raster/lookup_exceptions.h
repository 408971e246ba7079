// Where a lookup does not do as its texture's state says.
#pragma once

#include "reference/raster/sampler.h"
#include "reference/shader/scalar_comparison.h"

// EXT_texture_sRGB_decode: GL_SKIP_DECODE_EXT is for filters, and texelFetch decodes all the same.
static inline bool skips_srgb_decoding(const struct sampled_texture *texture)
{
    return texture->level_count && texture->format->srgb &&
           texture->codec.fields[0].kind != FIELD_SRGB;
}

// Whether a lookup gives one float, and the texture has its comparison in alpha alone.
static inline bool compares_in_alpha(const struct sampled_texture *texture, int component)
{
    return texture->compare && component == SCALAR_COMPARISON &&
           texture->swizzle[0] == SWIZZLE_ZERO && texture->swizzle[3] == 0;
}
