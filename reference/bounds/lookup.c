// What a shader's texture operation may give: cube faces, layers, levels of detail and fetches.
#include "formats/base/integers.h"
#include "reference/bounds/evaluator.h"
#include "reference/bounds/filter.h"
#include "reference/raster/cube_faces.h"
#include "reference/raster/worker.h"
#include "reference/shader/exact_math.h"

// The level of detail may be cut to 4 bits of a level.
static const float LOD_SLACK = 1.0F / 16;

enum {
    // A lookup that may read more can give anything.
    MOST_LEVELS = 4
};

struct request {
    const struct sampled_texture *texture;
    enum texture_operation operation;
    const struct quad_intervals *const *operands;
    int lane;
    struct interval steps[2][3]; // how the coordinates change along x and along y
};

static struct interval operand(const struct request *request, int which)
{
    return request->operands[which]->lanes[request->lane];
}

static struct interval scaled(struct interval a, float factor)
{
    return INTERVAL_OF_TWO(MULTIPLY, a, interval_at(factor));
}

static struct interval absolute(struct interval a)
{
    return INTERVAL_OF_TWO(ABS, a, interval_of_bits(0));
}

static bool depends_on_lod(const struct sampled_texture *texture)
{
    return texture->minify_linear != texture->magnify_linear || texture->anisotropy > 1 ||
           (texture->mipmap && texture->level_count > 1);
}

// Derivatives are undefined where the lanes of a quad have parted.
static void find_steps(struct request *request)
{
    bool together = true;
    for (int lane = 0; lane < QUAD_LANES; lane++)
        together &= truth_of(request->operands[IR_TEXTURE_MASK]->lanes[lane]) == ALWAYS;
    for (int i = 0; i < 2 * (request->texture->dimensions + request->texture->cube); i++)
        request->steps[i % 2][i / 2] =
            request->operation == TEXTURE_GRAD
                ? operand(request, (i % 2 ? IR_TEXTURE_DY : IR_TEXTURE_DX) + i / 2)
            : together ? quad_derivative(request->operands[IR_TEXTURE_COORDINATE + i / 2], i % 2)
                       : interval_endless(CERTAINTY_EXACT);
}

// GL 4.6, section 8.14.1: the scale factor is between the greatest of the axes' and their sum.
// Anisotropic filtering takes finer levels, along the longer side of the pixel.
static struct interval implicit_lod(const struct request *request, struct footprint *footprint)
{
    const struct sampled_texture *texture = request->texture;
    const int sizes[] = {texture->levels[0].width, texture->levels[0].height,
                         texture->levels[0].layers};
    float least = 0x1p-100F, sum = 0x1p-100F;
    for (int i = 0; i < texture->dimensions; i++) {
        struct interval step =
            INTERVAL_OF_TWO(MAX, absolute(request->steps[0][i]), absolute(request->steps[1][i]));
        float size = texture->unnormalized ? 1 : (float)sizes[i];
        least = greater(least, step.low.f * size);
        sum += step.high.f * size;
        if (texture->anisotropy > 1)
            footprint->coordinates[i] = interval_widen(footprint->coordinates[i], step.high.f);
    }
    return interval_between(exact_log2(least / greater(texture->anisotropy, 1)),
                            exact_log2(lesser(sum, 0x1p100F)));
}

static struct interval level_of_detail(const struct request *request, struct footprint *footprint)
{
    const struct sampled_texture *texture = request->texture;
    struct interval bias = interval_at(texture->lod_bias), lod = operand(request, IR_TEXTURE_LOD);
    if (request->operation == TEXTURE_BIAS)
        bias = INTERVAL_OF_TWO(ADD, bias, lod);
    if (request->operation != TEXTURE_LOD)
        lod = implicit_lod(request, footprint);
    lod = INTERVAL_OF_TWO(ADD, lod,
                          interval_clamp(bias, -texture->max_lod_bias, texture->max_lod_bias));
    lod = interval_between(lod.low.f, lod.high.f);
    if (!interval_is_exact(lod) || lod.low.f != floorf(lod.low.f))
        lod = interval_widen(lod, LOD_SLACK);
    lod = interval_clamp(lod, lesser(texture->min_lod, texture->max_lod), texture->max_lod);
    return interval_clamp(lod, -1, MAX_TEXTURE_LEVELS);
}

static struct bounded_color minify(const struct sampled_texture *texture,
                                   const struct footprint *footprint, struct interval lod)
{
    lod = interval_clamp(lod, 0, texture->mipmap ? (float)texture->level_count - 1 : 0);
    bool nearest = texture->mipmap != GL_LINEAR;
    int first = nearest ? (int)ceilf(lod.low.f - 0.5F) : (int)lod.low.f;
    int last = nearest ? (int)(lod.high.f + 0.5F) : (int)ceilf(lod.high.f);
    if (last - first >= MOST_LEVELS)
        return bound_any_texel(texture);
    struct bounded_color finer = bound_level(texture, first, footprint, texture->minify_linear);
    struct bounded_color all = finer;
    for (int level = first + 1; level <= last; level++) {
        struct bounded_color coarser =
            bound_level(texture, level, footprint, texture->minify_linear);
        float base = (float)level - 1;
        if (!nearest && level == first + 1)
            all = color_mix(texture, finer, coarser, lod.low.f - base);
        all = color_hull(
            all,
            nearest ? coarser : color_mix(texture, finer, coarser, lesser(lod.high.f - base, 1)));
        finer = coarser;
    }
    return all;
}

static struct bounded_color filter(const struct request *request, struct footprint footprint)
{
    const struct sampled_texture *texture = request->texture;
    if (request->operation == TEXTURE_GATHER)
        return bound_level(texture, 0, &footprint, true);
    if (!depends_on_lod(texture))
        return bound_level(texture, 0, &footprint, texture->magnify_linear);
    struct interval lod = level_of_detail(request, &footprint);
    // Earlier versions magnify up to half a level with these filters.
    float threshold =
        texture->magnify_linear && !texture->minify_linear && texture->mipmap ? 0.5F : 0;
    if (lod.low.f > threshold)
        return minify(texture, &footprint, lod);
    struct bounded_color magnified = bound_level(texture, 0, &footprint, texture->magnify_linear);
    return lod.high.f > 0 ? color_hull(magnified, minify(texture, &footprint, lod)) : magnified;
}

// False if the direction cannot point at the footprint's face.
static bool turn_to_face(struct request *request, struct footprint *footprint)
{
    const struct cube_face *face = &cube_faces[footprint->face];
    const int axes[] = {face->s_axis, face->t_axis, footprint->face / 2};
    const float signs[] = {(float)face->s_sign, (float)face->t_sign, footprint->face % 2 ? -1 : 1};
    struct interval at[3], steps[2][3];
    for (int i = 0; i < 3; i++) {
        at[i] = scaled(operand(request, IR_TEXTURE_COORDINATE + axes[i]), signs[i]);
        for (int along = 0; along < 2; along++)
            steps[along][i] = scaled(request->steps[along][axes[i]], signs[i]);
    }
    if (at[2].high.f < greater(absolute(at[0]).low.f, absolute(at[1]).low.f))
        return false;
    for (int i = 0; i < 2; i++) {
        struct interval ratio = interval_clamp(INTERVAL_OF_TWO(DIVIDE, at[i], at[2]), -1, 1);
        footprint->coordinates[i] = INTERVAL_OF_TWO(ADD, scaled(ratio, 0.5F), interval_at(0.5F));
        for (int along = 0; along < 2; along++) {
            struct interval slide = INTERVAL_OF_TWO(MULTIPLY, ratio, steps[along][2]);
            slide = INTERVAL_OF_TWO(SUBTRACT, steps[along][i], slide);
            request->steps[along][i] = scaled(INTERVAL_OF_TWO(DIVIDE, slide, at[2]), 0.5F);
        }
    }
    return true;
}

static struct bounded_color sample(struct request *request)
{
    const struct sampled_texture *texture = request->texture;
    struct footprint footprint = {
        .reference = operand(request, IR_TEXTURE_REFERENCE),
        .unweighted = texture->compare || request->operation == TEXTURE_GATHER,
    };
    if (texture->codec.fields[0].kind == FIELD_UNORM)
        footprint.reference = interval_clamp(footprint.reference, 0, 1);
    for (int i = 0; i < 3; i++) {
        footprint.coordinates[i] = operand(request, IR_TEXTURE_COORDINATE + i);
        footprint.offsets[i] = operand(request, IR_TEXTURE_OFFSET + i).low.i;
    }
    if (depends_on_lod(texture) && request->operation != TEXTURE_LOD)
        find_steps(request);

    int faces = texture->cube ? 6 : 1,
        layers = texture->array ? texture->levels[0].layers / faces : 1;
    struct interval layer =
        operand(request, IR_TEXTURE_COORDINATE + texture->dimensions + texture->cube);
    layer = interval_clamp(interval_between(layer.low.f, layer.high.f), 0, (float)layers - 1);
    int first = (int)ceilf(layer.low.f - 0.5F), last = (int)(layer.high.f + 0.5F);
    struct bounded_color all = bound_any_texel(texture);
    bool found = false;
    for (int i = first * faces; last - first < 2 && i < (last + 1) * faces; i++) {
        struct request turned = *request;
        footprint.face = i % faces;
        footprint.layer = i - footprint.face;
        if (texture->cube && !turn_to_face(&turned, &footprint))
            continue;
        struct bounded_color color = filter(&turned, footprint);
        all = found ? color_hull(all, color) : color;
        found = true;
    }
    return all;
}

static struct bounded_color fetch(const struct request *request)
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
    if (!exact)
        return bound_any_texel(texture);
    uint32_t index = texture->multisample ? 0 : lod.low.u, sample = lod.low.u - index;
    const struct sampled_level *level = &texture->levels[index % MAX_TEXTURE_LEVELS];
    if (index < (uint32_t)texture->level_count && sample < (uint32_t)texture->samples &&
        place[0] < (uint32_t)level->width && place[1] < (uint32_t)level->height &&
        place[2] < (uint32_t)level->layers)
        return bound_texel(texture, level, (int)place[0], (int)place[1], (int)place[2],
                           (int)sample);
    struct interval undefined = interval_endless(CERTAINTY_UNDEFINED);
    return (struct bounded_color){{undefined, undefined, undefined, undefined}};
}

// Sizes are exact, so the rasteriser's answer stands.
static void query_size(const struct plan *plan, const struct request *request,
                       struct interval result[4])
{
    struct interval level = operand(request, IR_TEXTURE_LOD);
    union lanes lod = {.u = {level.low.u}}, sizes[4] = {0};
    plan->kernels->sample(
        request->texture,
        &(struct texture_request){request->operation, .mask = 1, .lod = &lod,
                                  .result = {sizes, sizes + 1, sizes + 2, sizes + 3}});
    bool defined =
        interval_is_exact(level) && level.low.u < (uint32_t)request->texture->level_count;
    for (int c = 0; c < 4; c++)
        result[c] =
            defined ? interval_of_bits(sizes[c].u[0]) : interval_endless(CERTAINTY_UNDEFINED);
}

void bound_lookup(const struct plan *plan, const struct sampled_texture *texture,
                  const struct ir_texture *lookup, const struct quad_intervals *const *operands,
                  int lane, struct interval result[4])
{
    struct request request = {texture, lookup->operation, operands, lane};
    if (lookup->operation >= TEXTURE_SIZE)
        query_size(plan, &request, result);
    if (lookup->operation >= TEXTURE_QUERY_LOD)
        return;
    struct bounded_color color = {0};
    if (texture->level_count)
        color = lookup->operation == TEXTURE_FETCH ? fetch(&request) : sample(&request);
    for (int c = 0; c < 4; c++) {
        int source = texture->swizzle[lookup->operation == TEXTURE_GATHER ? lookup->component : c];
        result[c] = source < 4         ? color.channels[source]
                    : texture->integer ? interval_of_bits(source == SWIZZLE_ONE)
                                       : interval_at(source == SWIZZLE_ONE);
        if (texture->mismatched || (lookup->operation == TEXTURE_FETCH && !texture->level_count))
            result[c] = interval_endless(CERTAINTY_UNDEFINED);
    }
}
