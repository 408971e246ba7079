#include "reference/raster/lanes/explain.h"

#include "reference/base/precision.h"
#include "reference/raster/lanes/blend.h"

#include <float.h>
#include <math.h>

// These only choose what is worth trying. A fragment that is further than this from the driver's
// colour, or from its depth, is most likely one that a later fragment covers.
#define WORTHWHILE_COLOR (1.0F / 16)
#define WORTHWHILE_DEPTH 1e-4F

// How far the error of our own arithmetic may take a value past a code, in steps.
#define CODE_FUZZ 2e-3F

static bool has_sign(struct field field)
{
    return field.kind == FIELD_FLOAT && field.bits % 16 == 0;
}

// The codes of a field as integers that are in the order of their values.
INLINE ints rank_of(struct field field, const ints *texel)
{
    ints code = field_bits(field, texel);
    if (!has_sign(field))
        return code;
    ints negative = (ints)((words)code << (32 - field.bits)) >> 31;
    return ((code & (int32_t)(field_max(field) >> 1)) ^ negative) - negative;
}

// The greatest that is finite.
static int32_t greatest_rank(struct field field)
{
    int32_t all = (int32_t)(field_max(field) >> has_sign(field));
    return field.kind == FIELD_FLOAT ? (all & ~(all >> (field.bits == 32 ? 8 : 5))) - 1 : all;
}

INLINE floats value_of_rank(struct field field, ints rank)
{
    ints negative = rank >> 31, magnitude = (rank ^ negative) - negative;
    field.word = field.shift = 0;
    return (floats)((ints)decode_field(field, &magnitude) | (negative & INT32_MIN));
}

// Blending rounds such fractions as the target does, which blend_towards follows.
static bool is_coarse(struct field field)
{
    return field.kind == FIELD_UNORM && field.bits <= 10;
}

// How many codes beyond its neighbours a result may be. A 32-bit float is only as precise as
// floating point, and blending may move each of its operands by a step.
static int further_codes(const struct color_plan *color, struct field field)
{
    if (field.kind == FIELD_FLOAT && field.bits == 32)
        return (int)(FLOAT_PRECISION * 0x1p23) - 1;
    return color->blend && !is_coarse(field);
}

// The value of the code that lies next to the driver's on the reference's side.
INLINE floats threshold_of(const struct color_plan *color, struct field field, ints given, ints up)
{
    int32_t reach = 1 + further_codes(color, field), greatest = greatest_rank(field);
    ints rank = given + select_ints(up, all_ints(-reach), all_ints(reach));
    floats value =
        value_of_rank(field, clamp_ints(rank, has_sign(field) ? -greatest : 0, greatest));
    if (field.kind != FIELD_FLOAT)
        return value;
    // A denormal may become zero.
    float normal = field.bits == 32 ? FLT_MIN : (float)SMALLEST_NORMAL_HALF;
    return select_floats(given == 0, select_floats(up, all_floats(-normal), all_floats(normal)),
                         value);
}

INLINE floats round_towards(floats value, floats scale)
{
    return -floor_floats(CODE_FUZZ - value * scale) / scale;
}

// GL 4.6, section 17.3.6: the operands, the factors and the products may each be rounded. The sign
// of `scale` says which way, and its size is the greatest code.
INLINE floats weighted_towards(const floats *operands, struct blend_factor factor, floats value,
                               floats scale)
{
    if (factor.operand >= BLEND_ONE)
        return weighted(operands, factor, value);
    return round_towards(value * round_towards(weighted(operands, factor, all_floats(1)), scale),
                         scale);
}

INLINE floats blend_towards(const struct color_plan *color, const floats *operands, int c, ints up)
{
    const struct blend_channel *channel = &color->channels[c];
    struct field field = color->target.codec.fields[c];
    if (!is_coarse(field))
        return blend_channel(channel, operands, c);
    floats scale = (floats)((ints)all_floats((float)field_max(field)) | (~up & INT32_MIN));
    // An operand, a factor or a product that is within the fuzz of a code counts as that code.
    if (channel->equation != BLEND_ADD)
        return blend_channel(channel, operands, c) - 4 * CODE_FUZZ / scale;
    floats source = round_towards(operands[BLEND_SOURCE + c], scale);
    return weighted_towards(operands, channel->source, source, scale) +
           weighted_towards(operands, channel->target, operands[BLEND_TARGET + c], scale) -
           CODE_FUZZ / scale;
}

static unsigned part_of(lane_mask lanes, int lane)
{
    return (unsigned)(lanes >> lane) & ALL_LANES;
}

static lane_mask open_lanes(const struct shortfall *shortfall)
{
    return shortfall->open[0] | shortfall->open[1] | shortfall->open[2] | shortfall->open[3];
}

// Closes the components that these results bring to the driver's, in some lanes of a vector.
static void try_vector(struct worker *worker, int index, const union lanes *source,
                       const union lanes *second, int lane, unsigned lanes)
{
    const struct color_plan *color = &worker->plan->colors[index];
    struct shortfall *shortfall = &worker->explanation.colors[index];
    floats channels[4], operands[BLEND_OPERAND_COUNT];
    lanes &= part_of(open_lanes(shortfall), lane);
    if (!lanes)
        return;
    load_source(worker->plan, color, source, lane, channels);
    if (color->blend) {
        ints old[4];
        for (int word = 0; word < 4; word++)
            old[word] = INTS_AT(&shortfall->old[word], lane);
        load_operands(color, channels, second, lane, old, color->target.codec.bytes, operands);
    }
    for (int c = 0; c < 4; c++) {
        if (!(part_of(shortfall->open[c], lane) & lanes))
            continue;
        struct field field = color->target.codec.fields[c];
        ints up = lanes_of(part_of(shortfall->up[c], lane));
        floats value = color->blend ? blend_towards(color, operands, c, up) : channels[c];
        floats threshold = FLOATS_AT(&shortfall->thresholds[c], lane), size = abs_floats(value);
        ints reaches = select_ints(up, value > threshold, value < threshold) & (size < INFINITY);
        // 0 and 1 need no rounding, and so get no further room.
        if (further_codes(color, field))
            reaches &= (size > 2 * FLT_MIN) & ((size != 1) | -(field.bits < 32));
        shortfall->open[c] &= ~((lane_mask)(lane_bits(reaches) & lanes) << lane);
    }
    shortfall->explained |= (lane_mask)(lanes & ~part_of(open_lanes(shortfall), lane)) << lane;
}

static void load_from(struct view view, const uint8_t *texels, int size,
                      const struct merged *merged, ints found[4])
{
    view.texels = (uint8_t *)texels;
    struct quad_texels place = locate_quads(&view, size, merged->quads, merged->sample);
    load_quads(&place, merged->lanes, found);
}

// The lanes whose depth is about that of the driver's whole draw.
static unsigned likely_visible(const struct worker *worker, const struct merged *merged)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    const struct texel_codec *codec = &tests->depth.codec;
    if (!tests->drivers_depths || worker->layer)
        return ALL_LANES;
    ints own[4], given[4];
    load_from(worker->depth, worker->depth.texels, codec->size, merged, own);
    load_from(worker->depth, tests->drivers_depths, codec->size, merged, given);
    return lane_bits(abs_floats(decode_field(codec->fields[0], own) -
                                decode_field(codec->fields[0], given)) <= WORTHWHILE_DEPTH);
}

static void mark_explained(const struct worker *worker, int index, const struct quad *quads,
                           int sample, unsigned lanes, unsigned explained)
{
    struct view view = worker->colors[index];
    view.texels = worker->plan->colors[index].drivers[worker->layer].explained;
    view.row_size = (size_t)view.width;
    view.sample_size = view.row_size * (size_t)view.height;
    struct quad_texels place = locate_quads(&view, 1, quads, sample);
    store_quads(&place, lanes, (ints[4]){lanes_of(explained)});
}

static void close_lanes(struct shortfall *shortfall, lane_mask lanes)
{
    for (int c = 0; c < 4; c++)
        shortfall->open[c] &= ~lanes;
}

// Returns the lanes that are too far from the driver's to be worth another run.
static unsigned open_shortfall(struct worker *worker, const struct merged *merged,
                               const ints given[4], unsigned differing)
{
    const struct color_plan *color = &worker->plan->colors[merged->index];
    struct shortfall *shortfall = &worker->explanation.colors[merged->index];
    const int lane = merged->lane;
    unsigned far = 0, infinite = 0;
    for (int c = 0; c < 4; c++) {
        struct field field = color->target.codec.fields[c];
        if (!field.kind || !(color->components >> c & 1))
            continue;
        ints own = rank_of(field, merged->texel), theirs = rank_of(field, given), up = theirs > own;
        unsigned open = lanes_differing(own, theirs) & differing;
        if (!open)
            continue;
        floats threshold = threshold_of(color, field, theirs, up);
        FLOATS_AT(&shortfall->thresholds[c], lane) = threshold;
        shortfall->open[c] |= (lane_mask)open << lane;
        shortfall->up[c] = (shortfall->up[c] & ~((lane_mask)open << lane)) |
                           (lane_mask)(lane_bits(up) & open) << lane;
        infinite |= open & lane_bits(max_ints(theirs, -theirs) > greatest_rank(field));
        far |=
            open & ~lane_bits(abs_floats(threshold - decode_field(field, merged->texel)) <=
                              WORTHWHILE_COLOR * max_floats(abs_floats(threshold), all_floats(1)));
    }
    // Zeroes of different signs are equal.
    shortfall->explained |= (lane_mask)(differing & ~part_of(open_lanes(shortfall), lane)) << lane;
    close_lanes(shortfall, (lane_mask)infinite << lane);
    for (int word = 0; color->blend && 4 * word < color->target.codec.size; word++)
        INTS_AT(&shortfall->old[word], lane) = merged->old[word];
    return far;
}

void explain_vector(struct worker *worker, const struct merged *merged)
{
    const struct color_plan *color = &worker->plan->colors[merged->index];
    struct shortfall *shortfall = &worker->explanation.colors[merged->index];
    const int lane = merged->lane, size = color->target.codec.size;
    ints given[4], different = {0};
    if (!merged->lanes || worker->layer >= EXPLAINED_LAYERS ||
        !color->drivers[worker->layer].texels)
        return;
    load_from(worker->colors[merged->index], color->drivers[worker->layer].texels, size, merged,
              given);
    for (int word = 0; 4 * word < size; word++)
        different |= (given[word] ^ merged->texel[word]) & (int32_t)color->written[word];
    unsigned differing = lanes_differing(different, all_ints(0)) & merged->lanes;
    if (!differing)
        return;
    unsigned hopeless = open_shortfall(worker, merged, given, differing);
    try_vector(worker, merged->index, merged->source, merged->second, lane, differing);
    if (!merged->once || !worker->plan->strays)
        hopeless = ALL_LANES;
    else if (part_of(open_lanes(shortfall), lane) & ~hopeless)
        hopeless |= ~likely_visible(worker, merged) & ALL_LANES;
    close_lanes(shortfall, (lane_mask)hopeless << lane);
    if (worker->plan->samples.count == 1) {
        shortfall->differing |= (lane_mask)differing << lane;
        return;
    }
    mark_explained(worker, merged->index, merged->quads, merged->sample, differing,
                   part_of(shortfall->explained, lane));
    shortfall->explained = 0;
}

lane_mask choose_stray(struct worker *worker, int way)
{
    struct explanation *explanation = &worker->explanation;
    lane_mask open[4] = {0}, up[4] = {0}, any = 0, any_up = 0;
    for (int i = 0; i < worker->plan->color_count; i++) {
        for (int c = 0; c < 4; c++) {
            const struct shortfall *shortfall = &explanation->colors[i];
            up[c] |= shortfall->up[c] & shortfall->open[c] & ~open[c];
            any_up |= shortfall->up[c] & shortfall->open[c] & ~any;
            open[c] |= shortfall->open[c];
            any |= shortfall->open[c];
        }
    }
    // One channel of a texture may serve all components, so those that are closed follow another.
    explanation->stray.way = way;
    for (int c = 0; c < 4; c++)
        explanation->stray.up[c] = up[c] | (any_up & ~open[c]);
    return any;
}

void retry_color(struct worker *worker, int index, const union lanes *source,
                 const union lanes *second)
{
    for (int lane = 0; lane < 4 * worker->pending_count; lane += WIDTH)
        try_vector(worker, index, source, second, lane, part_of(worker->explanation.alive, lane));
}

// The quads go in order, so a pixel keeps the mark of its last fragment that differs.
void finish_explaining(struct worker *worker)
{
    for (int i = 0; i < worker->plan->color_count; i++) {
        struct shortfall *shortfall = &worker->explanation.colors[i];
        for (int lane = 0; lane < LANE_COUNT && shortfall->differing >> lane; lane += WIDTH)
            if (part_of(shortfall->differing, lane))
                mark_explained(worker, i, &worker->pending[lane / 4], 0,
                               part_of(shortfall->differing, lane),
                               part_of(shortfall->explained, lane));
        shortfall->differing = shortfall->explained = 0;
        close_lanes(shortfall, ~(lane_mask)0);
    }
}
