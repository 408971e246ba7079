// What a shader's texture operation may give: cube faces, layers, mipmaps, fetches and queries.
#include "formats/base/integers.h"
#include "reference/bounds/detail.h"
#include "reference/bounds/evaluator.h"
#include "reference/raster/cube_faces.h"
#include "reference/raster/lookup_exceptions.h"
#include "reference/raster/worker.h"

enum {
    // A lookup that may fall on more layers than this can give all that the format holds.
    MOST_LAYERS = 64
};

struct request {
    const struct bounded_texture *bounded;
    const struct sampled_texture *texture;
    enum texture_operation operation;
    unsigned component; // that a gather takes
    const struct intervals *const *operands;
    unsigned lane;
    struct gradients gradients;
    struct detail detail;
    bool detail_shared; // it holds for the whole quad
};

static struct interval operand(const struct request *request, int which)
{
    return intervals_lane(request->operands[which], request->lane);
}

bool lookup_depends_on_lod(const struct sampled_texture *texture)
{
    return texture->minify_linear != texture->magnify_linear || texture->anisotropy > 1 ||
           (texture->mipmap && texture->level_count > 1);
}

// Derivatives may be anything where the lanes of a quad have parted.
static void find_gradients(struct request *request)
{
    const struct intervals *mask = request->operands[IR_TEXTURE_MASK];
    bool together = bits_from_lanes(intervals_exact(*mask) & ((vint)mask->low != 0)) == WHOLE_QUAD;
    for (int i = 0; i < request->texture->dimensions + request->texture->cube; i++) {
        struct interval *steps = request->gradients.steps[i];
        if (request->operation == TEXTURE_GRAD) {
            steps[0] = operand(request, IR_TEXTURE_DX + i);
            steps[1] = operand(request, IR_TEXTURE_DY + i);
        } else if (together) {
            quad_derivatives(*request->operands[IR_TEXTURE_COORDINATE + i], steps);
        } else {
            steps[0] = steps[1] = interval_endless(CERTAINTY_EXACT);
        }
    }
}

static struct detail find_detail(const struct request *request, const struct gradients *gradients)
{
    if (request->detail_shared)
        return request->detail;
    struct interval given = operand(request, IR_TEXTURE_LOD);
    if (request->operation == TEXTURE_LOD)
        return detail_from_lod(request->texture, given);
    return detail_from_gradients(request->texture, gradients,
                                 request->operation == TEXTURE_BIAS ? given : interval_at(0));
}

// The levels that may be read, with the fractions that mix them.
static struct interval levels_of(const struct sampled_texture *texture, struct interval lod)
{
    lod = interval_clamp(lod, 0, texture->mipmap ? (float)texture->level_count - 1 : 0);
    if (texture->mipmap == GL_LINEAR)
        return lod;
    struct interval nearest =
        interval_between(fabsf(ceilf(lod.low.f - 0.5F)), floorf(lod.high.f + 0.5F));
    // An anisotropic filter may mix levels whatever the texture's filter is.
    return texture->anisotropy > 1 ? interval_hull(nearest, lod) : nearest;
}

static struct intervals minify_level(const struct footprint *footprint, const struct detail *detail,
                                     int level)
{
    const struct sampled_texture *texture = footprint->reader->sampled;
    return texture->anisotropy > 1 ? bound_anisotropic_level(footprint, level, &detail->spread)
                                   : bound_level(footprint, level, texture->minify_linear);
}

static struct intervals minify(const struct footprint *footprint, const struct detail *detail)
{
    const struct texel_reader *reader = footprint->reader;
    struct interval levels = levels_of(reader->sampled, detail->lod);
    bool mixes = reader->sampled->mipmap == GL_LINEAR || reader->sampled->anisotropy > 1;
    int first = (int)levels.low.f, last = (int)ceilf(levels.high.f);
    struct intervals finer = minify_level(footprint, detail, first), all = finer;
    for (int level = first + 1; level <= last; level++) {
        struct intervals coarser = minify_level(footprint, detail, level);
        float base = (float)level - 1;
        if (mixes && level == first + 1)
            all = color_mix(reader, finer, coarser, levels.low.f - base);
        all = intervals_either(
            all,
            mixes ? color_mix(reader, finer, coarser, lesser(levels.high.f - base, 1)) : coarser);
        finer = coarser;
    }
    return all;
}

// `detail` is NULL if it does not matter.
static struct intervals filter(const struct footprint *footprint, const struct detail *detail)
{
    const struct sampled_texture *texture = footprint->reader->sampled;
    if (!detail)
        return bound_level(footprint, 0, texture->magnify_linear);
    // GL 2.1, section 3.8.9, and ES 2.0 magnify up to half a level with these filters.
    float threshold =
        texture->magnify_linear && !texture->minify_linear && texture->mipmap ? 0.5F : 0;
    if (detail->lod.low.f > threshold || texture->anisotropy > 1)
        return minify(footprint, detail);
    struct intervals magnified = bound_level(footprint, 0, texture->magnify_linear);
    return detail->lod.high.f > 0 ? intervals_hull(magnified, minify(footprint, detail))
                                  : magnified;
}

// Section 8.24: sRGB may be decoded before filtering, after it, or between its steps. The curve is
// convex, so the first gives the most and the second the least.
static struct intervals filter_and_decode(const struct request *request, struct footprint footprint,
                                          const struct gradients *gradients)
{
    struct detail found, *detail = NULL;
    if (lookup_depends_on_lod(request->texture)) {
        found = find_detail(request, gradients);
        detail = &found;
    }
    struct intervals color = filter(&footprint, detail);
    if (!footprint.reader->steps.codec.srgb || (!detail && !request->texture->magnify_linear))
        return color;
    footprint.reader = &request->bounded->encoded;
    struct intervals after = bound_srgb_decoding(filter(&footprint, detail));
    color.low = vector_min(color.low, after.low);
    return color;
}

static struct interval swizzled(const struct sampled_texture *texture,
                                const struct intervals *color, unsigned source)
{
    return source < 4         ? intervals_lane(color, source)
           : texture->integer ? interval_of_bits(source == SWIZZLE_ONE)
                              : interval_at(source == SWIZZLE_ONE);
}

// The lanes of the result are the four texels, in the order of figure 8.4.
static struct intervals gather(const struct request *request, const struct footprint *footprint)
{
    static const unsigned corners[] = {2, 3, 1, 0};
    const struct sampled_texture *texture = request->texture;
    struct intervals result;
    for (unsigned i = 0; i < 4; i++) {
        struct intervals texel = bound_corner(footprint, corners[i]);
        intervals_set(
            &result, i,
            swizzled(texture, &texel, texture->compare ? 0 : texture->swizzle[request->component]));
    }
    return result;
}

// The first lane is the level that is read, and the second the level of detail.
static struct intervals query_lod(const struct request *request, const struct gradients *gradients)
{
    struct detail detail = find_detail(request, gradients);
    struct interval lod = detail.unclamped;
    lod = interval_between(
        lod.low.f < -QUERIED_LOD_RANGE ? -INFINITY : lesser(lod.low.f, QUERIED_LOD_RANGE),
        lod.high.f > QUERIED_LOD_RANGE ? INFINITY : greater(lod.high.f, -QUERIED_LOD_RANGE));
    return intervals_join(levels_of(request->texture, detail.lod), lod, lod, lod);
}

static struct intervals sample_face(const struct request *request,
                                    const struct footprint *footprint,
                                    const struct gradients *gradients)
{
    return request->operation == TEXTURE_GATHER ? gather(request, footprint)
           : request->operation == TEXTURE_QUERY_LOD
               ? query_lod(request, gradients)
               : filter_and_decode(request, *footprint, gradients);
}

static struct interval with_sign(struct interval a, int sign)
{
    return sign > 0 ? a : interval_between(-a.high.f, -a.low.f);
}

static struct interval halved(struct interval a)
{
    return interval_between(a.low.f / 2, a.high.f / 2);
}

// False if the direction cannot point at the footprint's face. Section 8.13 lets a driver break a
// tie between faces as it likes.
static bool turn_to_face(const struct request *request, struct footprint *footprint,
                         struct gradients *gradients)
{
    const struct cube_face *face = &cube_faces[footprint->face];
    const int axes[] = {face->s_axis, face->t_axis, footprint->face / 2};
    const int signs[] = {face->s_sign, face->t_sign, footprint->face % 2 ? -1 : 1};
    struct interval at[3];
    for (int i = 0; i < 3; i++)
        at[i] = with_sign(operand(request, IR_TEXTURE_COORDINATE + axes[i]), signs[i]);
    float others = greater(interval_absolute(at[0]).low.f, interval_absolute(at[1]).low.f);
    if (at[2].high.f < others * (1 - (float)FLOAT_PRECISION))
        return false;
    at[2] = interval_clamp(at[2], lesser(others, at[2].high.f), INFINITY);
    for (int i = 0; i < 2; i++) {
        struct interval ratio = interval_clamp(INTERVAL_OF_TWO(DIVIDE, at[i], at[2]), -1, 1);
        footprint->coordinates[i] = INTERVAL_OF_TWO(ADD, halved(ratio), interval_at(0.5F));
        for (int along = 0; along < 2; along++) {
            const struct interval(*steps)[2] = request->gradients.steps;
            struct interval slide =
                INTERVAL_OF_TWO(MULTIPLY, ratio, with_sign(steps[axes[2]][along], signs[2]));
            slide = INTERVAL_OF_TWO(SUBTRACT, with_sign(steps[axes[i]][along], signs[i]), slide);
            gradients->steps[i][along] = halved(INTERVAL_OF_TWO(DIVIDE, slide, at[2]));
        }
    }
    return true;
}

static struct intervals anything(const struct request *request)
{
    return request->operation == TEXTURE_QUERY_LOD ? intervals_endless(CERTAINTY_EXACT)
                                                   : bound_any_texel(&request->bounded->reader);
}

static struct intervals sample_layers(const struct request *request, struct footprint footprint)
{
    const struct sampled_texture *texture = request->texture;
    int faces = texture->cube ? 6 : 1,
        layers = texture->array ? texture->levels[0].layers / faces : 1;
    struct interval layer =
        operand(request, IR_TEXTURE_COORDINATE + texture->dimensions + texture->cube);
    if (texture->array && layer.certainty)
        return intervals_all(layer);
    layer = interval_clamp(interval_between(layer.low.f, layer.high.f), 0, (float)layers - 1);
    int first = (int)ceilf(layer.low.f - 0.5F), last = (int)(layer.high.f + 0.5F);
    struct intervals all = anything(request);
    bool found = false;
    for (int i = first * faces; last - first < MOST_LAYERS && i < (last + 1) * faces; i++) {
        struct gradients turned;
        footprint.face = i % faces;
        footprint.layer = i - footprint.face;
        if (texture->cube && !turn_to_face(request, &footprint, &turned))
            continue;
        struct intervals color =
            sample_face(request, &footprint, texture->cube ? &turned : &request->gradients);
        all = found ? intervals_either(all, color) : color;
        found = true;
    }
    return all;
}

static struct intervals sample(struct request *request)
{
    const struct sampled_texture *texture = request->texture;
    struct footprint footprint = {&request->bounded->reader,
                                  .reference = operand(request, IR_TEXTURE_REFERENCE)};
    // A coordinate without bounds may be a NaN, and a direction of no length points nowhere.
    bool placed = true, may_be_zero = texture->cube;
    for (int i = 0; i < texture->dimensions + texture->cube; i++) {
        struct interval coordinate = operand(request, IR_TEXTURE_COORDINATE + i);
        struct interval offset = operand(request, IR_TEXTURE_OFFSET + i);
        if (coordinate.certainty)
            return intervals_all(coordinate);
        placed &=
            isfinite(coordinate.low.f) && isfinite(coordinate.high.f) && interval_is_exact(offset);
        may_be_zero &= interval_absolute(coordinate).low.f < FLT_MIN;
        footprint.coordinates[i] = coordinate;
        footprint.offsets[i] = offset.low.i;
    }
    if (!placed || may_be_zero)
        return anything(request);
    if (request->operation == TEXTURE_GRAD)
        find_gradients(request);
    return texture->cube || texture->array ? sample_layers(request, footprint)
                                           : sample_face(request, &footprint, &request->gradients);
}

static struct intervals fetch(const struct request *request)
{
    const struct sampled_texture *texture = request->texture;
    struct interval lod = operand(request, IR_TEXTURE_LOD);
    uint32_t place[3] = {0};
    bool exact = interval_is_exact(lod);
    for (int i = 0; i < texture->dimensions + texture->array; i++) {
        struct interval coordinate = operand(request, IR_TEXTURE_COORDINATE + i);
        exact &= interval_is_exact(coordinate);
        if (i < texture->dimensions)
            place[i] = coordinate.low.u + operand(request, IR_TEXTURE_OFFSET + i).low.u;
        else
            place[2] = coordinate.low.u;
    }
    // It may then be outside the texture too.
    if (!exact)
        return anything(request);
    uint32_t index = texture->multisample ? 0 : lod.low.u, sample = lod.low.u - index;
    const struct sampled_level *level = &texture->levels[index % MAX_TEXTURE_LEVELS];
    if (index >= (uint32_t)texture->level_count || sample >= (uint32_t)texture->samples ||
        place[0] >= (uint32_t)level->width || place[1] >= (uint32_t)level->height ||
        place[2] >= (uint32_t)level->layers)
        return intervals_endless(CERTAINTY_UNDEFINED);
    struct intervals texel = bound_texel(&request->bounded->reader, level, (int)place[0],
                                         (int)place[1], (int)place[2], (int)sample);
    return skips_srgb_decoding(texture) ? bound_srgb_decoding(texel) : texel;
}

// Sizes are exact, so the rasteriser's answer stands.
static struct intervals query_size(const struct plan *plan, const struct request *request)
{
    struct interval level = operand(request, IR_TEXTURE_LOD);
    union lanes lod = {.u = {level.low.u}}, sizes[4] = {0};
    plan->kernels->sample(
        request->texture,
        &(struct texture_request){request->operation, .mask = 1, .lod = &lod,
                                  .result = {sizes, sizes + 1, sizes + 2, sizes + 3}});
    bool defined =
        interval_is_exact(level) && level.low.u < (uint32_t)request->texture->level_count;
    return defined
               ? intervals_at((vfloat){sizes[0].f[0], sizes[1].f[0], sizes[2].f[0], sizes[3].f[0]})
               : intervals_endless(CERTAINTY_UNDEFINED);
}

static struct intervals swizzle(const struct sampled_texture *texture, struct intervals color)
{
    const uint8_t *sources = texture->swizzle;
    return intervals_join(
        swizzled(texture, &color, sources[0]), swizzled(texture, &color, sources[1]),
        swizzled(texture, &color, sources[2]), swizzled(texture, &color, sources[3]));
}

// The lanes of the result are those of the shader's.
static struct intervals look_up_lane(const struct plan *plan, struct request *request)
{
    const struct sampled_texture *texture = request->texture;
    bool readable = texture->level_count && !texture->mismatched;
    struct intervals undefined = intervals_endless(CERTAINTY_UNDEFINED), none = intervals_of(0);
    switch (request->operation) {
    case TEXTURE_SAMPLE:
    case TEXTURE_BIAS:
    case TEXTURE_LOD:
    case TEXTURE_GRAD:
        return texture->mismatched ? undefined
                                   : swizzle(texture, readable ? sample(request) : none);
    case TEXTURE_FETCH:
        return readable ? swizzle(texture, fetch(request)) : undefined;
    case TEXTURE_GATHER:
        return texture->mismatched ? undefined
               : readable
                   ? sample(request)
                   : intervals_all(swizzled(texture, &none, texture->swizzle[request->component]));
    case TEXTURE_QUERY_LOD:
        return readable ? sample(request) : undefined;
    case TEXTURE_SIZE:
    case TEXTURE_LEVELS:
    case TEXTURE_SAMPLES:
        break;
    }
    return query_size(plan, request);
}

void bound_lookup(const struct plan *plan, const struct bounded_texture *bounded,
                  const struct ir_texture *lookup, const struct intervals *const *operands,
                  unsigned lanes, struct intervals result[4])
{
    const struct sampled_texture *texture = bounded->sampled;
    enum texture_operation operation = lookup->operation;
    struct request request = {bounded, texture, operation, (unsigned)lookup->component & 3,
                              operands};
    bool from_quad = operation == TEXTURE_SAMPLE || operation == TEXTURE_BIAS;
    if (texture->level_count &&
        (operation == TEXTURE_QUERY_LOD || (from_quad && lookup_depends_on_lod(texture)))) {
        find_gradients(&request);
        if (operation != TEXTURE_BIAS && !texture->cube) {
            request.detail = find_detail(&request, &request.gradients);
            request.detail_shared = true;
        }
    }
    struct intervals colors[QUAD_LANES] = {0};
    EACH_LANE(lane, lanes) {
        request.lane = lane;
        colors[lane] = look_up_lane(plan, &request);
        if (operation != TEXTURE_GATHER && compares_in_alpha(texture, lookup->component))
            colors[lane] =
                intervals_hull(colors[lane], INTERVALS_SHUFFLE(colors[lane], 3, 3, 3, 3));
    }
    for (unsigned c = 0; c < 4; c++) {
        struct intervals channel =
            intervals_join(intervals_lane(&colors[0], c), intervals_lane(&colors[1], c),
                           intervals_lane(&colors[2], c), intervals_lane(&colors[3], c));
        result[c] = intervals_where(lanes_from_bits(lanes), channel, result[c]);
    }
}
