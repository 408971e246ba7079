// Why a texture is incomplete, in words.
#pragma once

#include "reference/state/texture.h"

// Appends a clause about one of the flaws that `state` has.
void texture_flaw_describe(struct text *why, enum texture_flaw flaw,
                           const struct texture_completeness *state,
                           const struct sampler_state *sampling);
