// OES_compressed_paletted_texture. As drivers do, the reference keeps the texels and no palette.
#pragma once

#include "validator/layer/texture/call.h"

// Checks and carries out a glCompressedTexImage2D, unless its format is not a paletted one.
bool define_paletted(struct context *context, const struct texture_call *call);
