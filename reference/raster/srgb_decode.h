// EXT_texture_sRGB_decode: GL_SKIP_DECODE_EXT is for filters, and texelFetch decodes all the same.
#pragma once

#include "reference/raster/sampler.h"

static inline bool skips_srgb_decoding(const struct sampled_texture *texture)
{
    return texture->level_count && texture->format->srgb &&
           texture->codec.fields[0].kind != FIELD_SRGB;
}
