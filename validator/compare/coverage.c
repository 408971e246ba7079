#include "validator/compare/coverage.h"

#include "formats/base/integers.h"
#include "reference/bounds/channels.h"
#include "reference/state/unknown.h"
#include "reference/transfer/codes.h"

#include <math.h>

// The share of a component's range that its interval may span without being loose.
static double widest_share(const struct pixel_encoding *encoding, int component)
{
    bool is_depth = encoding->base == GL_DEPTH_COMPONENT || encoding->base == GL_DEPTH_STENCIL;
    return is_depth && component == 0 ? LOOSE_DEPTH : LOOSE_COLOR;
}

static bool is_loose(const struct texel_comparison *comparison, size_t index)
{
    const struct codec codec = {*comparison->encoding};
    struct range range;
    range_read(&codec, comparison->expected, index, &range);
    for (int c = 0; c < 4; c++) {
        double size = fmax(1, fmin(fabs(range.low[c]), fabs(range.high[c])));
        // Either neighbour is as tight as a format of few bits can be.
        double widest =
            fmax(widest_share(comparison->encoding, c) * size, 2 * codec_step(&codec, c, size));
        if (!(range.high[c] - range.low[c] <= widest))
            return true;
    }
    return false;
}

// The codes' differences, by component, up to which a texel is surely not loose.
static code_vector narrow_codes(const struct pixel_encoding *encoding,
                                const struct code_layout *codes)
{
    code_vector narrow = {0};
    for (int i = 0; i < encoding->count; i++) {
        int c = encoding->channels[i].component;
        if (encoding->channels[i].kind == PIXEL_UNORM)
            narrow[c] = (uint32_t)(codes->masks[c] * widest_share(encoding, c));
    }
    return narrow;
}

static bool has_narrow_codes(const struct code_layout *codes, code_vector narrow,
                             const struct plane *plane, size_t index)
{
    code_vector masks = {codes->masks[0], codes->masks[1], codes->masks[2], codes->masks[3]};
    code_vector bounded = plane->certainty[index] & (code_vector){1, 4, 16, 64};
    code_vector widths = (code_load(codes, plane->high, index) & masks) -
                         (code_load(codes, plane->low, index) & masks);
    return !codes_any((code_vector)(widths > narrow) & bounded);
}

static bool has_narrow_floats(const struct channel_layout *floats, const struct plane *plane,
                              size_t index)
{
    struct intervals bounds = channels_bounds(floats, plane, index);
    vfloat size = vector_min(vector_abs(bounds.low), vector_abs(bounds.high));
    return bits_from_lanes(bounds.high - bounds.low <
                           vector_max(size, vector_of(1)) * (float)LOOSE_COLOR) == WHOLE_QUAD;
}

static uint64_t count_loose(const struct texel_comparison *comparison, unsigned components)
{
    const struct plane *plane = comparison->expected;
    if (!comparison->encoding || !plane->low || plane->reinterpreted)
        return 0;
    const struct code_layout codes = code_layout_of(comparison->encoding);
    const code_vector narrow = narrow_codes(comparison->encoding, &codes);
    const struct channel_layout floats = float_layout_of(comparison->encoding, plane);
    const uint8_t bounded = certainty_with(0, components, CERTAINTY_BOUNDED);
    const struct rect rect = comparison->rect;
    uint64_t count = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        size_t index = plane_index(plane, rect.x, y, 0), end = index + (size_t)rect.width;
        for (; index < end; index++) {
            uint64_t eight;
            memcpy(&eight, plane->certainty + index, sizeof eight);
            if (!(eight & bounded * EACH_BYTE)) {
                index += sizeof eight - 1;
                continue;
            }
            uint8_t certainty = plane->certainty[index];
            count += certainty & bounded && !(certainty >> 1 & bounded) &&
                     !(codes.size && has_narrow_codes(&codes, narrow, plane, index)) &&
                     !(floats.kind && has_narrow_floats(&floats, plane, index)) &&
                     is_loose(comparison, index);
        }
    }
    return count;
}

// Most programs never write the stencil that comes with their depth, which is judged all the same.
static unsigned counted_components(const struct texel_comparison *comparison)
{
    struct rect rect = comparison->rect;
    bool depth_alone = comparison->encoding && comparison->encoding->base == GL_DEPTH_STENCIL &&
                       plane_count_undefined(comparison->expected, rect, COMPONENT_STENCIL) ==
                           (uint64_t)rect.width * (uint64_t)rect.height;
    return depth_alone ? COMPONENT_DEPTH : comparison_components(comparison);
}

void coverage_count(struct coverage *coverage, const struct texel_comparison *comparison)
{
    unsigned components = counted_components(comparison);
    uint64_t counts[CERTAINTY_UNKNOWN + 1] = {0};
    plane_count_certainties(comparison->expected, comparison->rect, components, counts);
    uint64_t loose = counts[CERTAINTY_BOUNDED] ? count_loose(comparison, components) : 0;
    coverage->texels[JUDGED_EXACT] += counts[CERTAINTY_EXACT];
    coverage->texels[JUDGED_BOUNDED] += counts[CERTAINTY_BOUNDED] - loose;
    coverage->texels[JUDGED_LOOSE] += loose;
    coverage->texels[UNJUDGED_UNDEFINED] += counts[CERTAINTY_UNDEFINED];
    coverage->texels[UNJUDGED_UNKNOWN] += counts[CERTAINTY_UNKNOWN];
}

void coverage_count_taken(struct coverage *coverage, uint64_t count)
{
    if (count > coverage->texels[JUDGED_EXACT])
        count = coverage->texels[JUDGED_EXACT];
    coverage->texels[JUDGED_EXACT] -= count;
    coverage->texels[JUDGED_BOUNDED] += count;
}

void coverage_name_unknown(struct judge *judge, struct unknown_account *account)
{
    uint64_t *texels = judge->report->coverage.texels;
    uint64_t added = texels[UNJUDGED_UNKNOWN] - account->texels;
    struct unknown_causes causes = unknown_causes_take();
    if (added && judge->gaps == account->gaps) {
        if (causes.lacking) {
            judge_gap(judge, "texels that depend on %s", causes.lacking);
        } else if (causes.drivers_choice) {
            texels[UNJUDGED_UNKNOWN] -= added;
            texels[JUDGED_LOOSE] += added;
        } else if (account->cause) {
            judge_gap(judge, "texels that depend on %s, in an earlier call", account->cause);
        } else if (!judge->gaps) {
            judge_gap(judge, "texels that depend on an image or buffer which the reference could "
                             "neither compute nor read from the driver");
        }
    } else if (judge->gaps != account->gaps) {
        account->cause = NULL; // what follows is likelier to come of the gap just named
    }
    if (causes.lacking || causes.drivers_choice)
        account->cause = causes.lacking ? causes.lacking : causes.drivers_choice;
    account->texels = texels[UNJUDGED_UNKNOWN];
    account->gaps = judge->gaps;
}
