// Transcendental functions from Taylor series on reduced ranges, in exactly rounded operations.
#pragma once

#include "reference/shader/ir/vector.h"

// Adding this leaves the nearest integer in a float's low bits.
#define ROUNDING_BIAS 0x1.8p23F

// Results below the smallest normal number are 0.
VECTOR_INLINE vfloat vector_exp2(vfloat x)
{
    vfloat clamped = vector_min(vector_max(x, vector_of(-126)), vector_of(128));
    vfloat biased = clamped + ROUNDING_BIAS;
    vfloat f = clamped - (biased - ROUNDING_BIAS);
    vfloat sum = f * 1.52527338e-5F + 1.54035304e-4F; // ln(2)^k / k!
    sum = sum * f + 1.33335581e-3F;
    sum = sum * f + 9.61812911e-3F;
    sum = sum * f + 5.55041087e-2F;
    sum = sum * f + 2.40226507e-1F;
    sum = sum * f + 6.93147181e-1F;
    sum = sum * f + 1.0F;
    vuint scaled = ((vuint)sum + ((vuint)biased << 23)) & (vuint)(x >= -126.0F);
    return vector_pick(vector_is_nan(x), x, (vfloat)scaled);
}

// A denormal counts as 0.
VECTOR_INLINE vfloat vector_log2(vfloat x)
{
    const uint32_t root_half = 0x3F3504F3;
    vuint shifted = (vuint)x - root_half;
    vfloat exponent = vector_from_int((vint)shifted >> 23);
    vfloat mantissa = (vfloat)((shifted & 0x7FFFFF) + root_half);
    vfloat s = (mantissa - 1.0F) / (mantissa + 1.0F);
    vfloat square = s * s;
    vfloat sum = square * 0.320598898F + 0.412198583F; // 2 / (k ln 2) for odd k
    sum = sum * square + 0.577078016F;
    sum = sum * square + 0.961796694F;
    sum = sum * square + 2.88539008F;
    vfloat result = vector_pick(x < INFINITY, sum * s + exponent, x);
    result = vector_pick(x < 0x1p-126F, vector_of(-INFINITY), result);
    return vector_pick(x <= -0x1p-126F, vector_nan(), result);
}

VECTOR_INLINE vfloat vector_pow(vfloat x, vfloat y)
{
    return vector_pick(y == 0.0F, vector_of(1), vector_exp2(y * vector_log2(x)));
}

// The sine of x plus a number of quarter turns.
VECTOR_INLINE vfloat vector_sin(vfloat x, uint32_t quarters)
{
    vfloat biased = x * 0.636619772F + ROUNDING_BIAS;
    vfloat turns = biased - ROUNDING_BIAS;
    vuint quadrant = (vuint)biased + quarters;
    // Pi / 2 in parts, of which the first two multiply exactly.
    vfloat r = x - turns * 0x1.92p0F - turns * 0x1.fb4p-12F - turns * 0x1.4442d2p-24F;
    r = vector_min(vector_of(1), vector_max(vector_of(-1), r)); // huge arguments reduce badly
    vfloat square = r * r;
    vfloat sine = square * (1.0F / 362880) - 1.0F / 5040;
    sine = sine * square + 1.0F / 120;
    sine = sine * square - 1.0F / 6;
    sine = sine * square * r + r;
    vfloat cosine = square * (1.0F / 40320) - 1.0F / 720;
    cosine = cosine * square + 1.0F / 24;
    cosine = cosine * square - 0.5F;
    cosine = cosine * square + 1.0F;
    vuint result = (vuint)vector_pick((quadrant & 1) != 0, cosine, sine);
    return (vfloat)(result ^ (quadrant & 2) << 30);
}

VECTOR_INLINE vfloat vector_atan2(vfloat y, vfloat x)
{
    vfloat across = vector_abs(x), up = vector_abs(y);
    vint steep = up > across;
    vfloat t = vector_pick(steep, across, up) / vector_pick(steep, up, across);
    t = vector_pick(up == across, vector_pick(up == 0.0F, up, vector_of(1)), t);
    vint upper = t > 0.414213562F; // tan(pi / 8)
    t = vector_pick(upper, (t - 1.0F) / (t + 1.0F), t);
    vfloat square = t * t;
    vfloat sum = square * (-1.0F / 15) + 1.0F / 13;
    sum = sum * square - 1.0F / 11;
    sum = sum * square + 1.0F / 9;
    sum = sum * square - 1.0F / 7;
    sum = sum * square + 1.0F / 5;
    sum = sum * square - 1.0F / 3;
    vfloat angle = sum * square * t + t;
    angle = vector_pick(upper, angle + 0.785398163F, angle);
    angle = vector_pick(steep, 1.57079633F - angle, angle);
    angle = vector_pick(x < 0.0F, 3.14159265F - angle, angle);
    return vector_with_sign(angle, y);
}
