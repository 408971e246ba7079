// The per-fragment operations over intervals: stencil, depth, blending and writing.
#include "formats/base/integers.h"
#include "reference/bounds/pixels.h"

static void write_channel(struct cell *cell, int channel, const struct fragment *fragment,
                          struct interval value)
{
    if (fragment->exists == NEVER)
        return;
    struct interval *stored = &cell->channels[channel];
    *stored = interval_tainted(interval_pick(fragment->exists, value, *stored),
                               fragment->exists == MAYBE ? fragment->certainty : 0);
    cell->touched = true;
}

// Rounded outwards to what the target can hold.
static struct interval at_precision(const struct judged_target *target, int channel,
                                    struct interval value)
{
    if (value.certainty)
        return value;
    float step = (float)codec_step(&target->codec, channel, interval_magnitude(value));
    if (target->codec.srgb || target->codec.encoding.channels[0].kind != PIXEL_UNORM ||
        step < 1.0F / 1024)
        return interval_widen(value, step);
    const float tolerated = 1e-3F; // of a step: the error of the division
    return interval_between(floorf(value.low.f / step + tolerated) * step,
                            ceilf(value.high.f / step - tolerated) * step);
}

static struct interval stencil_after(GLenum operation, const struct stencil_face *face,
                                     struct interval stored, uint32_t maximum)
{
    uint32_t value = stored.low.u, mask = face->write_mask & maximum;
    bool overwrites = (operation == GL_ZERO || operation == GL_REPLACE) && mask == maximum;
    if (operation == GL_KEEP || (!interval_is_exact(stored) && !overwrites))
        return stored;
    uint32_t result = operation == GL_ZERO        ? 0
                      : operation == GL_REPLACE   ? (uint32_t)face->reference
                      : operation == GL_INVERT    ? ~value
                      : operation == GL_INCR      ? value + (value < maximum)
                      : operation == GL_DECR      ? value - (value > 0)
                      : operation == GL_INCR_WRAP ? value + 1
                                                  : value - 1;
    return interval_of_bits(((result & mask) | (value & ~mask)) & maximum);
}

// Returns whether it passes, and sets what may be stored afterwards.
static enum truth test_stencil(const struct depth_stencil_plan *tests, bool back,
                               enum truth depth_passes, struct interval *stored)
{
    const struct stencil_face *face = &tests->faces[back];
    uint32_t maximum = field_max(tests->stencil.codec.fields[1]);
    enum truth passes = interval_compare(
        face->function, interval_at((float)((uint32_t)face->reference & face->value_mask)),
        interval_is_exact(*stored) ? interval_at((float)(stored->low.u & face->value_mask))
                                   : interval_endless(CERTAINTY_EXACT));
    *stored =
        interval_pick(passes,
                      interval_pick(depth_passes, stencil_after(face->pass, face, *stored, maximum),
                                    stencil_after(face->depth_fail, face, *stored, maximum)),
                      stencil_after(face->fail, face, *stored, maximum));
    return passes;
}

static enum truth test_depth(const struct dispute *dispute, struct interval depth,
                             const struct cell *cells)
{
    const struct judged_target *target = &dispute->targets[TARGET_DEPTH];
    if (!target->plane)
        return ALWAYS;
    return interval_compare(dispute->plan->tests.depth_function, at_precision(target, 0, depth),
                            cells[TARGET_DEPTH].channels[0]);
}

void bound_tests(const struct dispute *dispute, struct fragment *fragment, struct cell *cells)
{
    const struct depth_stencil_plan *tests = &dispute->plan->tests;
    enum truth passes = test_depth(dispute, fragment->depth, cells);
    // An unknown depth is some value, so the fragment merely may or may not pass.
    int certainty =
        passes == MAYBE && cells[TARGET_DEPTH].channels[0].certainty == CERTAINTY_UNDEFINED
            ? CERTAINTY_UNDEFINED
            : 0;
    if (tests->stencil.planes) {
        struct interval front = cells[TARGET_STENCIL].channels[1], back = front;
        if (front.certainty == CERTAINTY_UNDEFINED && tests->faces[0].function != GL_ALWAYS)
            certainty = CERTAINTY_UNDEFINED;
        enum truth of_front = test_stencil(tests, fragment->back == ALWAYS, passes, &front);
        enum truth of_back = test_stencil(tests, fragment->back != NEVER, passes, &back);
        if (tests->stencil_write)
            write_channel(&cells[TARGET_STENCIL], 1, fragment, interval_hull(front, back));
        passes = truth_both(passes, of_front == of_back ? of_front : MAYBE);
    }
    fragment->exists = truth_both(fragment->exists, passes);
    fragment->certainty = max_int(fragment->certainty, certainty);
    if (tests->depth_write)
        write_channel(&cells[TARGET_DEPTH], 0, fragment, fragment->depth);
}

// GL 4.6, section 17.3.6: blending need be no more precise than the target.
static struct interval weighted(const struct judged_target *target, int channel,
                                const struct interval *operands, struct blend_factor factor,
                                struct interval value)
{
    if (factor.operand >= BLEND_ONE)
        return factor.operand == BLEND_ONE ? value : interval_at(0);
    struct interval weight = operands[factor.operand];
    if (factor.inverted)
        weight = INTERVAL_OF_TWO(SUBTRACT, interval_at(1), weight);
    weight = at_precision(target, channel, weight);
    return at_precision(target, channel, INTERVAL_OF_TWO(MULTIPLY, value, weight));
}

static struct interval blend(const struct judged_target *target, const struct color_plan *color,
                             const struct interval *operands, int c)
{
    const struct blend_channel *channel = &color->channels[c];
    struct interval source = at_precision(target, c, operands[BLEND_SOURCE + c]);
    struct interval old = operands[BLEND_TARGET + c];
    if (channel->equation == GL_MIN)
        return INTERVAL_OF_TWO(MIN, source, old);
    if (channel->equation == GL_MAX)
        return INTERVAL_OF_TWO(MAX, source, old);
    source = weighted(target, c, operands, channel->source, source);
    old = weighted(target, c, operands, channel->target, old);
    if (channel->equation == GL_FUNC_ADD)
        return INTERVAL_OF_TWO(ADD, source, old);
    return channel->equation == GL_FUNC_SUBTRACT ? INTERVAL_OF_TWO(SUBTRACT, source, old)
                                                 : INTERVAL_OF_TWO(SUBTRACT, old, source);
}

static struct interval in_range(const struct color_plan *color, struct interval value)
{
    return color->fixed_point ? interval_clamp(value, color->least, 1) : value;
}

void bound_color(const struct dispute *dispute, int index, const struct fragment *fragment,
                 const struct interval source[4], const struct interval second[4],
                 struct cell *cell)
{
    const struct color_plan *color = &dispute->plan->colors[index];
    const struct judged_target *target = &dispute->targets[TARGET_COLOR + index];
    struct interval operands[BLEND_OPERAND_COUNT];
    for (int c = 0; c < 4; c++) {
        int stored = c == 3 ? color->alpha_field : c;
        operands[BLEND_SOURCE + c] = in_range(color, source[c]);
        if (!color->blend)
            continue;
        operands[BLEND_TARGET + c] = color->target.codec.fields[stored].kind
                                         ? at_precision(target, stored, cell->channels[stored])
                                         : interval_at(c == 3);
        operands[BLEND_CONSTANT + c] = interval_at(color->constant[c]);
        operands[BLEND_SECOND_SOURCE + c] = in_range(color, second[c]);
    }
    if (color->blend)
        operands[BLEND_SATURATE] =
            INTERVAL_OF_TWO(MIN, operands[BLEND_SOURCE + 3],
                            INTERVAL_OF_TWO(SUBTRACT, interval_at(1), operands[BLEND_TARGET + 3]));
    for (int c = 0; c < 4; c++)
        if (target->written >> c & 1)
            write_channel(cell, c, fragment,
                          color->blend ? in_range(color, blend(target, color, operands, c))
                                       : operands[BLEND_SOURCE + c]);
}
