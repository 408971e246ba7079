// The advanced blend equations, and sets of them such as a fragment shader declares support for.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "generated/gl.h"

#define ALL_ADVANCED_EQUATIONS UINT32_MAX

static inline bool equation_is_advanced(GLenum equation)
{
    return equation >= GL_MULTIPLY && equation <= GL_HSL_LUMINOSITY;
}

static inline uint32_t advanced_equation_bit(GLenum equation)
{
    return 1U << (equation - GL_MULTIPLY);
}
