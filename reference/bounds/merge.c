// The per-fragment operations over intervals: stencil, depth, blending and writing.
#include "formats/base/integers.h"
#include "reference/bounds/band.h"
#include "reference/bounds/logic.h"
#include "reference/raster/advanced_blend.h"
#include "reference/state/unknown.h"

static void write_cell(struct pixel pixel, int target, const struct fragment *fragment,
                       struct intervals value)
{
    if (fragment->exists == NEVER)
        return;
    struct intervals *cell = &pixel.cells[target];
    *cell = fragment->exists == ALWAYS
                ? value
                : intervals_tainted(intervals_hull(value, *cell), (vint){0} | fragment->certainty);
    *pixel.marks |= (uint16_t)(1U << target);
}

// A float of 16 bits or fewer may flush a denormal to zero, and either saturate or overflow. One of
// fewer has no sign.
static struct intervals as_small_floats(const struct codec *codec, struct intervals value)
{
    vint bits = {codec->sources[0].bits, codec->sources[1].bits, codec->sources[2].bits,
                 codec->sources[3].bits};
    vfloat relative =
        vector_from_int(((bits == 11) & 16) | ((bits == 10) & 32) | ((bits == 16) & 1)) *
        (float)HALF_FLOAT_STEP;
    vfloat normal = vector_of((float)SMALLEST_NORMAL_HALF), largest = 0x1p16F - 0x1p15F * relative;
    vfloat zero = vector_of(0), endless = vector_of(INFINITY);
    vfloat magnitude = intervals_magnitude(value);
    vfloat step = vector_pick(magnitude > 0, vector_max(magnitude, normal) * relative, zero);
    vfloat low = vector_min(value.low - step, largest),
           high = vector_max(value.high + step, -largest);
    low = vector_pick((low > 0) & (low < normal), zero, vector_pick(low < -largest, -endless, low));
    high = vector_pick((high < 0) & ((high > -normal) | (bits < 16)), zero,
                       vector_pick(high > largest, endless, high));
    return intervals_tainted(intervals_between(low, high), value.certainty);
}

// Rounded outwards to what the target's channels can hold.
VECTOR_INLINE struct intervals at_precision(const struct judged_target *target,
                                            struct intervals value)
{
    const struct codec *codec = &target->steps.codec;
    if (codec->encoding.channels[0].kind == PIXEL_FLOAT && codec->encoding.channels[0].bits < 32)
        return as_small_floats(codec, value);
    vfloat step = steps_near(&target->steps, intervals_magnitude(value));
    struct intervals result = {value.low - step, value.high + step};
    vint coarse = step >= 1.0F / 1024;
    if (!codec->srgb && codec->encoding.channels[0].kind == PIXEL_UNORM &&
        bits_from_lanes(coarse)) {
        const float tolerated = 1e-3F; // of a step: the error of the division
        struct intervals rounded = {vector_floor(value.low / step + tolerated) * step,
                                    -vector_floor(tolerated - value.high / step) * step};
        result = intervals_where(coarse, rounded, result);
    }
    return intervals_tainted(intervals_between(result.low, result.high), value.certainty);
}

// Stencil values are ranges of integers, and so are ordered as floats are.
static struct interval within_mask(struct interval value, uint32_t mask)
{
    if (value.certainty || interval_is_exact(value))
        return value.certainty ? value : interval_of_bits(value.low.u & mask);
    struct integer_range range = interval_integers(value);
    bool unchanged = range.low >= 0 && range.high <= mask && !(mask & (mask + 1));
    return unchanged ? value : interval_of_integers((struct integer_range){0, mask});
}

static struct interval stencil_after(GLenum operation, const struct stencil_face *face,
                                     struct interval reference, struct interval stored,
                                     uint32_t maximum)
{
    uint32_t value = stored.low.u, mask = face->write_mask & maximum;
    if (operation == GL_KEEP || !mask)
        return stored;
    if ((operation == GL_ZERO || operation == GL_REPLACE) && mask == maximum)
        return operation == GL_ZERO ? interval_of_bits(0) : reference;
    int certainty = stored.certainty | (operation == GL_REPLACE ? reference.certainty : 0);
    if (!interval_is_exact(stored) || (operation == GL_REPLACE && !interval_is_exact(reference)))
        return interval_tainted(interval_of_integers((struct integer_range){0, maximum}),
                                certainty);
    uint32_t result = operation == GL_ZERO        ? 0
                      : operation == GL_REPLACE   ? reference.low.u
                      : operation == GL_INVERT    ? ~value
                      : operation == GL_INCR      ? value + (value < maximum)
                      : operation == GL_DECR      ? value - (value > 0)
                      : operation == GL_INCR_WRAP ? value + 1
                                                  : value - 1;
    return interval_of_bits(((result & mask) | (value & ~mask)) & maximum);
}

// Returns whether it passes, and sets what may be stored afterwards.
static enum truth test_stencil(const struct depth_stencil_plan *tests,
                               const struct fragment *fragment, bool back, enum truth depth_passes,
                               struct interval *stored)
{
    const struct stencil_face *face = &tests->faces[back];
    uint32_t maximum = field_max(tests->stencil.codec.fields[1]), mask = face->value_mask & maximum;
    struct interval reference = fragment->stencil_reference
                                    ? within_mask(*fragment->stencil_reference, maximum)
                                    : interval_of_bits((uint32_t)face->reference);
    enum truth passes =
        interval_compare(face->function, within_mask(reference, mask), within_mask(*stored, mask));
    *stored = interval_pick(
        passes,
        interval_pick(depth_passes, stencil_after(face->pass, face, reference, *stored, maximum),
                      stencil_after(face->depth_fail, face, reference, *stored, maximum)),
        stencil_after(face->fail, face, reference, *stored, maximum));
    return passes;
}

void bound_tests(const struct dispute *dispute, struct fragment *fragment, struct pixel pixel)
{
    const struct depth_stencil_plan *tests = &dispute->plan->tests;
    enum truth passes = ALWAYS;
    int certainty = CERTAINTY_EXACT;
    if (tests->depth.planes) {
        struct intervals depth =
            at_precision(&dispute->targets[TARGET_DEPTH], intervals_all(fragment->depth));
        struct interval stored = intervals_lane(&pixel.cells[TARGET_DEPTH], 0);
        passes = interval_compare(tests->depth_function, intervals_lane(&depth, 0), stored);
        // An unknown depth is some value, so the fragment merely may or may not pass.
        if (passes == MAYBE && stored.certainty == CERTAINTY_UNDEFINED)
            certainty = CERTAINTY_UNDEFINED;
    }
    if (tests->stencil.planes) {
        struct interval front = intervals_lane(&pixel.cells[TARGET_STENCIL], 1), back = front;
        int compared = front.certainty |
                       (fragment->stencil_reference ? fragment->stencil_reference->certainty : 0);
        if (compared == CERTAINTY_UNDEFINED && tests->faces[0].function != GL_ALWAYS)
            certainty = CERTAINTY_UNDEFINED;
        enum truth of_front =
            test_stencil(tests, fragment, fragment->back == ALWAYS, passes, &front);
        enum truth of_back = test_stencil(tests, fragment, fragment->back != NEVER, passes, &back);
        if (tests->stencil_write)
            write_cell(pixel, TARGET_STENCIL, fragment, intervals_all(interval_hull(front, back)));
        passes = truth_both(passes, of_front == of_back ? of_front : MAYBE);
    }
    fragment->exists = truth_both(fragment->exists, passes);
    fragment->certainty = max_int(fragment->certainty, certainty);
    if (tests->depth_write)
        write_cell(pixel, TARGET_DEPTH, fragment, intervals_all(fragment->depth));
}

// GL 4.6, section 17.3.6: blending need be no more precise than the target. `pool` holds the
// operands of enum blend_operand, four to an element.
static struct intervals weighted(const struct judged_target *target, const struct color_plan *color,
                                 const struct intervals *pool, bool of_source,
                                 struct intervals value)
{
    struct intervals weight;
    vint inverted, trivial;
    for (unsigned c = 0; c < 4; c++) {
        struct blend_factor factor =
            of_source ? color->channels[c].source : color->channels[c].target;
        intervals_set(&weight, c, intervals_lane(&pool[factor.operand / 4], factor.operand % 4));
        inverted[c] = -factor.inverted;
        trivial[c] = -(factor.operand >= BLEND_ONE);
    }
    struct intervals kept = intervals_where(weight.low == 0, intervals_of(0), value);
    if (bits_from_lanes(trivial) == WHOLE_QUAD)
        return kept;
    if (bits_from_lanes(inverted))
        weight = intervals_where(inverted, intervals_subtract(intervals_of(1), weight), weight);
    // For a signed target, one minus a value may pass 1. Section 17.3.6 clamps such a factor,
    // where the reference takes it as the table of factors gives it.
    if (color->least < 0)
        weight.low = vector_min(weight.low, vector_of(1));
    return intervals_where(
        trivial, kept,
        at_precision(target, intervals_multiply(value, at_precision(target, weight))));
}

static struct intervals operate(enum ir_op op, struct intervals a, struct intervals b)
{
    struct intervals none = {0}, result;
    interval_operations[op][false]((const struct intervals *[]){&a, &b, &none}, &result);
    return result;
}

static struct intervals blend(const struct judged_target *target, const struct color_plan *color,
                              const struct intervals *pool, enum blend_equation equation)
{
    struct intervals source = at_precision(target, pool[BLEND_SOURCE / 4]),
                     old = pool[BLEND_TARGET / 4];
    struct intervals from_source = weighted(target, color, pool, true, source);
    struct intervals from_old = weighted(target, color, pool, false, old);
    switch (equation) {
    case BLEND_ADD:
        break;
    case BLEND_SUBTRACT:
        return intervals_subtract(from_source, from_old);
    case BLEND_REVERSE_SUBTRACT:
        return intervals_subtract(from_old, from_source);
    case BLEND_MIN:
        return operate(IR_MIN, source, old);
    case BLEND_MAX:
        return operate(IR_MAX, source, old);
    }
    return intervals_add(from_source, from_old);
}

// A premultiplied colour with its alpha divided out. `given` is from before rounding: that may make
// a faint colour's alpha zero, but cannot make the colour ill-formed.
static struct intervals base_color(const struct judged_target *target, struct intervals given,
                                   struct intervals rounded)
{
    struct intervals alpha = INTERVALS_SHUFFLE(rounded, 3, 3, 3, 3);
    if (alpha.low[0] > 0)
        return at_precision(target, operate(IR_DIVIDE, rounded, alpha));
    if (given.high[3] == 0 && given.low[3] == 0)
        return intervals_tainted(intervals_of(0),
                                 ((given.low > 0) | (given.high < 0)) & CERTAINTY_UNDEFINED);
    if (given.low[3] < 0 && given.high[3] < -given.low[3] / 2)
        return intervals_endless(CERTAINTY_EXACT);
    return intervals_between(vector_of(0), vector_max(given.high / given.high[3], vector_of(1)));
}

// The functions are monotonic or bilinear between their few bends, so their extremes are near the
// corners of the box that the two colours span.
static struct intervals bound_overlap(GLenum equation, struct intervals source,
                                      struct intervals old)
{
    bool separable = equation < GL_HSL_HUE;
    struct intervals all = {0};
    for (unsigned corner = 0; corner < (separable ? 4U : 64U); corner++) {
        vfloat s = vector_pick(lanes_from_bits(separable ? -(corner & 1) : corner), source.high,
                               source.low);
        vfloat d = vector_pick(lanes_from_bits(separable ? -(corner >> 1) : corner >> 3), old.high,
                               old.low);
        float found[3];
        advanced_overlap(equation, (float[]){s[0], s[1], s[2]}, (float[]){d[0], d[1], d[2]}, found);
        vfloat value = {found[0], found[1], found[2], 1};
        struct intervals one = intervals_between(value, value);
        all = corner ? intervals_hull(all, one) : one;
    }
    if (equation == GL_DIFFERENCE)
        all.low =
            vector_pick((source.low <= old.high) & (old.low <= source.high), vector_of(0), all.low);
    vfloat widths = vector_max(source.high - source.low, old.high - old.low);
    float bends = separable ? 0 : greater(widths[0], greater(widths[1], widths[2])) / 2;
    all = intervals_widen(all, bends + intervals_magnitude(all) * (float)FLOAT_PRECISION);
    vint lost = source.certainty | old.certainty;
    return intervals_tainted(all, separable ? lost : (vint){0} | lost[0] | lost[1] | lost[2]);
}

// ES 3.2, section 15.1.5. The parts that one colour covers alone need no division.
static struct intervals bound_advanced(const struct judged_target *target, GLenum equation,
                                       struct intervals given, struct intervals old)
{
    struct intervals source = at_precision(target, given), one = intervals_of(1);
    struct intervals alpha = INTERVALS_SHUFFLE(source, 3, 3, 3, 3);
    struct intervals old_alpha = INTERVALS_SHUFFLE(old, 3, 3, 3, 3);
    struct intervals overlap = bound_overlap(
        equation, intervals_tainted(base_color(target, given, source), source.certainty),
        intervals_tainted(base_color(target, old, old), old.certainty));
    intervals_set(&overlap, 3, interval_at(1));
    const struct intervals terms[][2] = {
        {at_precision(target, overlap), at_precision(target, intervals_multiply(alpha, old_alpha))},
        {source, intervals_subtract(one, old_alpha)},
        {old, intervals_subtract(one, alpha)},
    };
    struct intervals sum = intervals_of(0);
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        sum =
            intervals_add(sum, at_precision(target, intervals_multiply(terms[i][0], terms[i][1])));
    return sum;
}

static struct intervals in_range(const struct color_plan *color, struct intervals value)
{
    return color->fixed_point ? intervals_clamp(value, color->least, 1) : value;
}

struct intervals bound_stored(const struct dispute *dispute, int t, struct pixel pixel)
{
    const struct judged_target *target = &dispute->targets[t];
    if (t < TARGET_COLOR)
        return intervals_clamp(at_precision(target, pixel.cells[t]), 0, 1);
    const struct color_plan *color = &dispute->plan->colors[t - TARGET_COLOR];
    if (dispute->plan->incoherent && (color->stale || *pixel.marks >> t & 1))
        return intervals_endless((int)unknown_by_drivers_choice(
            "a read of the framebuffer with no barrier since it was written"));
    const struct field *fields = color->target.codec.fields;
    vint stored = (vint){fields[0].kind, fields[1].kind, fields[2].kind, fields[3].kind} != 0;
    if (target->integer)
        return intervals_where(stored, pixel.cells[t], intervals_at((vfloat)(vint){0, 0, 0, 1}));
    struct intervals old = intervals_where(stored, at_precision(target, pixel.cells[t]),
                                           intervals_at((vfloat){0, 0, 0, 1}));
    intervals_set(&old, 3, intervals_lane(&old, (unsigned)color->alpha_field));
    return old;
}

void bound_color(const struct dispute *dispute, int index, const struct fragment *fragment,
                 const struct intervals *source, const struct intervals *second, struct pixel pixel)
{
    const struct color_plan *color = &dispute->plan->colors[index];
    const struct judged_target *target = &dispute->targets[TARGET_COLOR + index];
    struct intervals result = in_range(color, *source);
    if (color->logic_op)
        result = bound_logic(color->logic_op, &color->target.codec, result,
                             pixel.cells[TARGET_COLOR + index]);
    if (color->advanced) {
        result =
            in_range(color, bound_advanced(target, color->advanced, result,
                                           bound_stored(dispute, TARGET_COLOR + index, pixel)));
    } else if (color->blend) {
        struct intervals old = bound_stored(dispute, TARGET_COLOR + index, pixel);
        struct intervals pool[] = {result, old, intervals_of(0), in_range(color, *second),
                                   intervals_at((vfloat){0, 1, 0, 0})};
        memcpy(&pool[BLEND_CONSTANT / 4].low, color->constant, sizeof color->constant);
        pool[BLEND_CONSTANT / 4].high = pool[BLEND_CONSTANT / 4].low;
        const struct blend_channel *channels = color->channels;
        if (channels[0].source.operand == BLEND_SATURATE ||
            channels[0].target.operand == BLEND_SATURATE) {
            struct intervals room =
                operate(IR_MIN, result, intervals_subtract(intervals_of(1), old));
            intervals_set(&pool[BLEND_SATURATE / 4], BLEND_SATURATE % 4, intervals_lane(&room, 3));
        }
        result = blend(target, color, pool, channels[0].equation);
        if (channels[3].equation != channels[0].equation)
            result = intervals_where((vint){0, 0, 0, -1},
                                     blend(target, color, pool, channels[3].equation), result);
        result = in_range(color, result);
    }
    write_cell(pixel, TARGET_COLOR + index, fragment,
               intervals_where(lanes_from_bits(target->written), result,
                               pixel.cells[TARGET_COLOR + index]));
}
