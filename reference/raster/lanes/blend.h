// The parts of blending a vector of colours.
#pragma once

#include "reference/raster/lanes/kernels.h"
#include "reference/raster/lanes/texel.h"

INLINE floats weighted(const floats *operands, struct blend_factor factor, floats value)
{
    // Even an infinity is taken away by a factor of zero.
    if (factor.operand >= BLEND_ONE)
        return factor.operand == BLEND_ONE ? value : all_floats(0);
    return value * (factor.inverted ? 1 - operands[factor.operand] : operands[factor.operand]);
}

INLINE floats blend_channel(const struct blend_channel *channel, const floats *operands, int c)
{
    floats source = operands[BLEND_SOURCE + c], target = operands[BLEND_TARGET + c];
    floats from_source = weighted(operands, channel->source, source);
    floats from_target = weighted(operands, channel->target, target);
    switch (channel->equation) {
    case BLEND_ADD:
        break;
    case BLEND_SUBTRACT:
        return from_source - from_target;
    case BLEND_REVERSE_SUBTRACT:
        return from_target - from_source;
    case BLEND_MIN:
        return min_floats(source, target);
    case BLEND_MAX:
        return max_floats(source, target);
    }
    return from_source + from_target;
}

INLINE floats in_range(const struct color_plan *color, floats value)
{
    return color->fixed_point ? clamp_floats(value, color->least, 1) : value;
}

INLINE floats byte_channel(struct field field, ints texel)
{
    return to_floats(texel >> field.shift & 255) * (1 / 255.0F);
}

// `bytes` stands for the codec's, and may be a constant.
INLINE void load_operands(const struct color_plan *color, const floats channels[4],
                          const union lanes *second, int lane, const ints *old, bool bytes,
                          floats operands[BLEND_OPERAND_COUNT])
{
    const struct field *fields = color->target.codec.fields;
    UNROLLED
    for (int c = 0; c < 4; c++) {
        int stored = c == 3 ? color->alpha_field : c;
        operands[BLEND_SOURCE + c] = in_range(color, channels[c]);
        if (!fields[stored].kind)
            operands[BLEND_TARGET + c] = all_floats(c == 3);
        else
            operands[BLEND_TARGET + c] =
                bytes ? byte_channel(fields[stored], old[0]) : decode_field(fields[stored], old);
    }
    for (int c = 0; color->blend_constants && c < 4; c++) {
        operands[BLEND_CONSTANT + c] = all_floats(color->constant[c]);
        operands[BLEND_SECOND_SOURCE + c] =
            second ? in_range(color, FLOATS_AT(&second[c], lane)) : all_floats(0);
    }
    operands[BLEND_SATURATE] =
        min_floats(operands[BLEND_SOURCE + 3], 1 - operands[BLEND_TARGET + 3]);
}

INLINE void load_source(const struct plan *plan, const struct color_plan *color,
                        const union lanes *source, int lane, floats channels[4])
{
    UNROLLED
    for (int c = 0; c < 4; c++)
        channels[c] = FLOATS_AT(&source[c], lane);
    if (plan->samples.alpha_to_one && !color->target.codec.integer)
        channels[3] = all_floats(1);
}
