// A shader's texture operations: levels of detail, mipmaps, fetches and queries.
#include "formats/base/integers.h"
#include "reference/raster/lanes/sampling.h"
#include "reference/raster/lookup_exceptions.h"

// Exact at powers of two, and otherwise within a thousandth.
INLINE floats approximate_log2(floats value)
{
    ints bits = (ints)clamp_floats(value, 0x1p-100F, 0x1p100F);
    floats x = (floats)((bits & 0x7FFFFF) | 0x3F800000) - 1;
    floats curve = 0.43807F + x * (-0.23669F + x * 0.08031F);
    return to_floats((bits >> 23) - 127) + (x + x * (1 - x) * curve);
}

// The square of how many texels a step of one pixel crosses.
INLINE floats step_squared(const struct sampled_texture *texture, const struct lookup *lookup,
                           const struct texture_request *request, int lane, bool vertical)
{
    const struct sampled_level *base = &texture->levels[0];
    const int sizes[3] = {base->width, base->height, base->layers};
    const union lanes *const *given = vertical ? request->dy : request->dx;
    floats at[3] = {0}, change[3] = {0}, sum = {0};
    UNROLLED
    for (int i = 0; i < 3; i++) {
        if (i >= texture->dimensions + texture->cube)
            break;
        at[i] = FLOATS_AT(request->coordinates[i], lane);
        if (request->operation == TEXTURE_GRAD)
            change[i] = FLOATS_AT(given[i], lane);
        else if (vertical)
            change[i] = WITHIN_QUADS(at[i], 2, 2, 2, 2) - WITHIN_QUADS(at[i], 0, 0, 0, 0);
        else
            change[i] = WITHIN_QUADS(at[i], 1, 1, 1, 1) - WITHIN_QUADS(at[i], 0, 0, 0, 0);
    }
    if (texture->cube) {
        floats direction[3] = {at[0], at[1], at[2]}, step[3] = {change[0], change[1], change[2]};
        cube_derivative(direction, lookup->face, step, step);
        change[0] = step[0];
        change[1] = step[1];
    }
    UNROLLED
    for (int i = 0; i < 3; i++) {
        floats texels = texture->unnormalized ? change[i] : change[i] * (float)sizes[i];
        if (i < texture->dimensions)
            sum += texels * texels;
    }
    return sum;
}

// With its bias, and before it is clamped.
INLINE floats level_of_detail(const struct sampled_texture *texture, const struct lookup *lookup,
                              const struct texture_request *request, int lane)
{
    floats lod, bias = all_floats(texture->lod_bias);
    if (request->operation == TEXTURE_LOD)
        lod = FLOATS_AT(request->lod, lane);
    else
        lod =
            0.5F * approximate_log2(max_floats(step_squared(texture, lookup, request, lane, false),
                                               step_squared(texture, lookup, request, lane, true)));
    if (request->operation == TEXTURE_BIAS)
        bias += FLOATS_AT(request->lod, lane);
    return lod + clamp_floats(bias, -texture->max_lod_bias, texture->max_lod_bias);
}

// In 256ths of a level, like a coordinate and for the same reason.
INLINE ints clamp_lod(const struct sampled_texture *texture, floats lod)
{
    lod = clamp_floats(clamp_floats(lod, texture->min_lod, texture->max_lod), -1, 64);
    return round_to_ints(lod * (float)SUBTEXELS);
}

// The level to filter, and the weight of the next, in 256ths.
INLINE ints choose_level(const struct sampled_texture *texture, ints lod)
{
    if (texture->mipmap == GL_NEAREST)
        lod = (lod + SUBTEXELS / 2 - 1) & -SUBTEXELS;
    return clamp_ints(lod, 0, texture->mipmap ? (texture->level_count - 1) * SUBTEXELS : 0);
}

// The chosen vectors of a request.
struct lookups {
    unsigned vectors, channels;
    lane_mask mask;
    struct lookup items[VECTOR_COUNT];
    ints lods[VECTOR_COUNT];
};

static const ints base_levels[VECTOR_COUNT];

INLINE unsigned active_lanes(const struct lookups *lookups, unsigned v)
{
    return lookups->mask >> v * WIDTH & ALL_LANES;
}

INLINE void filter_between_levels(const struct sampled_texture *texture,
                                  const struct lookups *lookups, unsigned vectors,
                                  union lanes *const colors[4])
{
    ints levels[VECTOR_COUNT], next_levels[VECTOR_COUNT];
    floats weights[VECTOR_COUNT];
    unsigned between = 0;
    EACH_CHOSEN(v, vectors) {
        ints chosen = choose_level(texture, lookups->lods[v]), fraction = chosen & (SUBTEXELS - 1);
        levels[v] = chosen >> SUBTEXEL_BITS;
        next_levels[v] = min_ints(levels[v] + 1, all_ints(texture->level_count - 1));
        weights[v] = to_floats(fraction) * (1.0F / SUBTEXELS);
        between |=
            (unsigned)((lanes_differing(fraction, all_ints(0)) & active_lanes(lookups, v)) != 0)
            << v;
    }
    filter_levels(texture, levels, lookups->items, vectors, texture->minify_linear, colors);
    if (!between)
        return;
    union lanes next[4];
    filter_levels(texture, next_levels, lookups->items, between, texture->minify_linear,
                  (union lanes *[]){next, next + 1, next + 2, next + 3});
    EACH_CHANNEL(c, lookups->channels)
        EACH_CHOSEN(v, between) {
            floats near = FLOATS_AT(colors[c], v * WIDTH), far = FLOATS_AT(&next[c], v * WIDTH);
            FLOATS_AT(colors[c], v * WIDTH) =
                lookups->items[v].strays
                    ? mix_astray(texture, c, near, far, weights[v], lookups->items[v].signs[c])
                    : mix_texels(texture, near, far, weights[v]);
        }
}

INLINE void filter_mipmaps(const struct sampled_texture *texture, const struct lookups *lookups,
                           union lanes *const colors[4])
{
    // With one filter for both, a magnified lane is like any other of level 0.
    unsigned minified = lookups->vectors, magnified = 0;
    if (texture->minify_linear != texture->magnify_linear)
        EACH_CHOSEN(v, lookups->vectors) {
            unsigned above = lane_bits(lookups->lods[v] > 0), active = active_lanes(lookups, v);
            minified &= ~((unsigned)!(above & active) << v);
            magnified |= (unsigned)((~above & active) != 0) << v;
        }
    if (minified)
        filter_between_levels(texture, lookups, minified, colors);
    if (!magnified)
        return;
    union lanes base[4];
    filter_levels(texture, base_levels, lookups->items, magnified, texture->magnify_linear,
                  minified ? (union lanes *[]){base, base + 1, base + 2, base + 3} : colors);
    EACH_CHANNEL(c, minified ? lookups->channels : 0)
        EACH_CHOSEN(v, magnified)
            FLOATS_AT(colors[c], v * WIDTH) =
                select_floats(lookups->lods[v] > 0, FLOATS_AT(colors[c], v * WIDTH),
                              FLOATS_AT(&base[c], v * WIDTH));
}

INLINE void read_lookup(const struct sampled_texture *texture,
                        const struct texture_request *request, int lane, struct lookup *lookup)
{
    int count = texture->dimensions + texture->cube;
    UNROLLED
    for (int i = 0; i < 3; i++)
        if (i < count)
            lookup->coordinates[i] = FLOATS_AT(request->coordinates[i], lane);
    lookup->strays = false;
    lookup->has_offsets = request->offset[0] != NULL;
    for (int i = 0; lookup->has_offsets && i < texture->dimensions; i++)
        lookup->offsets[i] = INTS_AT(request->offset[i], lane);
    lookup->layer = lookup->face = all_ints(0);
    if (texture->array && request->coordinates[count]) {
        int faces = texture->cube ? 6 : 1, last = texture->levels[0].layers / faces - 1;
        floats layer = clamp_floats(FLOATS_AT(request->coordinates[count], lane), 0, (float)last);
        lookup->layer = truncate_to_ints(layer + 0.5F) * faces;
    }
    if (texture->cube)
        project_onto_cube(lookup->coordinates, lookup);
    if (texture->compare) {
        floats reference = request->reference ? FLOATS_AT(request->reference, lane) : all_floats(0);
        bool fixed_point = texture->codec.fields[0].kind == FIELD_UNORM;
        lookup->reference = fixed_point ? clamp_floats(reference, 0, 1) : reference;
    }
}

struct level_choice prepare_lookup(const struct sampled_texture *texture,
                                   const struct texture_request *request, int lane,
                                   struct lookup *lookup)
{
    read_lookup(texture, request, lane, lookup);
    ints lod = clamp_lod(texture, level_of_detail(texture, lookup, request, lane));
    return (struct level_choice){lod, choose_level(texture, lod)};
}

// Loads the texels of one vector, and returns the lanes in which there is one.
INLINE ints load_fetched(const struct sampled_texture *texture,
                         const struct texture_request *request, int lane, ints texel[4])
{
    ints place[3] = {0}, lod = INTS_AT(request->lod, lane), samples = {0};
    UNROLLED
    for (int i = 0; i < 3; i++) {
        if (i >= texture->dimensions)
            break;
        words offset = request->offset[i] ? (words)INTS_AT(request->offset[i], lane) : (words){0};
        place[i] = (ints)((words)INTS_AT(request->coordinates[i], lane) + offset);
    }
    if (texture->array)
        place[2] = INTS_AT(request->coordinates[texture->dimensions], lane);
    if (texture->multisample) {
        samples = lod;
        lod = all_ints(0);
    }
    const struct sampled_level *base = &texture->levels[0];
    ints width = all_ints(base->width), height = all_ints(base->height);
    ints layers = all_ints(base->layers), inside = (words)samples < (uint32_t)texture->samples;
    if (lanes_differing(lod, all_ints(0))) {
        inside = (words)lod < (uint32_t)texture->level_count;
        lod &= inside;
        width = level_size(texture, 0, lod);
        height = level_size(texture, 1, lod);
        layers = texture->dimensions == 3 ? level_size(texture, 2, lod) : layers;
    }
    inside &= ((words)place[0] < (words)width) & ((words)place[1] < (words)height) &
              ((words)place[2] < (words)layers);
    if (!base->width) {
        memset(texel, 0, 4 * sizeof *texel);
        return inside;
    }
    // A plane's samples follow each other as further rows.
    words row = (words)place[1] + (words)samples * (words)height;
    struct lane_planes planes;
    find_planes(texture, lod, place[2] & inside, &planes);
    load_texels(texture, &planes, (ints)(row * (words)width + (words)place[0]) & inside, texel);
    return inside;
}

// A texel that does not exist reads as zeroes.
static void fetch(const struct sampled_texture *texture, const struct texture_request *request,
                  unsigned vectors, unsigned channels, union lanes *const colors[4])
{
    ints texels[VECTOR_COUNT][4], inside[VECTOR_COUNT];
    EACH_CHOSEN(v, vectors)
        inside[v] = load_fetched(texture, request, (int)v * WIDTH, texels[v]);
    bool decodes = skips_srgb_decoding(texture);
    EACH_CHANNEL(c, channels) {
        const struct field field = texture->codec.fields[c];
        EACH_CHOSEN(v, vectors) {
            floats value = (floats)((ints)decode_field(field, texels[v]) & inside[v]);
            FLOATS_AT(colors[c], v * WIDTH) =
                decodes && c < 3 ? look_up(raster_srgb.linear, encode_unorm(value, 255)) : value;
        }
    }
}

// Of SWIZZLE_ZERO or SWIZZLE_ONE.
INLINE floats swizzle_constant(const struct sampled_texture *texture, int source)
{
    return texture->integer ? (floats)all_ints(source == SWIZZLE_ONE)
                            : all_floats(source == SWIZZLE_ONE);
}

static void gather(const struct sampled_texture *texture, const struct texture_request *request,
                   int lane)
{
    int component = request->component & 3,
        channel = texture->compare ? 0 : texture->swizzle[component];
    floats texels[4] = {0};
    bool constant = channel >= 4 || !texture->level_count;
    if (!constant) {
        struct lookup lookup;
        read_lookup(texture, request, lane, &lookup);
        gather_level(texture, &lookup, channel, texels);
    }
    for (int i = 0; i < 4; i++)
        FLOATS_AT(request->result[i], lane) =
            constant ? swizzle_constant(texture, texture->swizzle[component]) : texels[i];
}

static void query_lod(const struct sampled_texture *texture, const struct texture_request *request,
                      int lane)
{
    floats lod = {0}, level = {0};
    if (texture->level_count) {
        struct lookup lookup;
        read_lookup(texture, request, lane, &lookup);
        lod = level_of_detail(texture, &lookup, request, lane);
        level = to_floats(choose_level(texture, clamp_lod(texture, lod))) / (float)SUBTEXELS;
    }
    FLOATS_AT(request->result[0], lane) = level;
    FLOATS_AT(request->result[1], lane) = lod;
}

static void query_size(const struct sampled_texture *texture, const struct texture_request *request)
{
    for (lane_mask lanes = request->mask; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctzll(lanes), sizes[3] = {0};
        uint32_t index = request->lod->u[lane];
        if (request->operation == TEXTURE_LEVELS) {
            sizes[0] = texture->level_count;
        } else if (request->operation == TEXTURE_SAMPLES) {
            sizes[0] = texture->level_count ? texture->samples : 0;
        } else if (index < (uint32_t)texture->level_count) {
            const struct sampled_level *level = &texture->levels[index];
            sizes[0] = level->width;
            sizes[1] = level->height;
            sizes[min_int(texture->dimensions, 2)] = level->layers / (texture->cube ? 6 : 1);
        }
        for (int i = 0; i < 3; i++)
            request->result[i]->i[lane] = sizes[i];
    }
}

INLINE void read_colors(const struct sampled_texture *texture,
                        const struct texture_request *request, const struct stray *stray,
                        unsigned channels, union lanes *const colors[4])
{
    struct lookups lookups;
    lookups.mask = request->mask;
    lookups.channels = channels;
    lookups.vectors = 0;
    UNROLLED
    for (unsigned v = 0; v < VECTOR_COUNT; v++)
        lookups.vectors |= (unsigned)(active_lanes(&lookups, v) != 0) << v;
    if (request->operation == TEXTURE_FETCH) {
        fetch(texture, request, lookups.vectors, channels, colors);
        return;
    }
    bool needs_lod = texture->minify_linear != texture->magnify_linear ||
                     (texture->mipmap && texture->level_count > 1);
    EACH_CHOSEN(v, lookups.vectors) {
        struct lookup *lookup = &lookups.items[v];
        int lane = (int)v * WIDTH;
        lookup->channels = channels;
        read_lookup(texture, request, lane, lookup);
        if (stray)
            lead_astray(texture, request, stray, lane, lookup);
        if (needs_lod)
            lookups.lods[v] = clamp_lod(texture, level_of_detail(texture, lookup, request, lane));
    }
    if (needs_lod)
        filter_mipmaps(texture, &lookups, colors);
    else
        filter_levels(texture, base_levels, lookups.items, lookups.vectors, texture->magnify_linear,
                      colors);
}

static void sample_colors(const struct sampled_texture *texture,
                          const struct texture_request *request, const struct stray *stray)
{
    uint8_t sources[4];
    memcpy(sources, texture->swizzle, sizeof sources);
    if (compares_in_alpha(texture, request->component))
        sources[0] = 0;
    // A channel is made in one of the results that take it.
    union lanes *colors[4] = {0};
    unsigned channels = 0;
    EACH_CHANNEL(i, request->wanted)
        if (sources[i] < SWIZZLE_ZERO) {
            colors[sources[i]] = request->result[i];
            channels |= 1U << sources[i];
        }
    if (channels && request->mask)
        read_colors(texture, request, stray, channels, colors);
    EACH_CHANNEL(i, request->wanted) {
        const union lanes *made = sources[i] < SWIZZLE_ZERO ? colors[sources[i]] : NULL;
        for (int lane = 0; made != request->result[i] && lane < LANE_COUNT; lane += WIDTH)
            FLOATS_AT(request->result[i], lane) =
                made ? FLOATS_AT(made, lane) : swizzle_constant(texture, sources[i]);
    }
}

void sample_lanes_astray(const struct sampled_texture *texture,
                         const struct texture_request *request, const struct stray *stray)
{
    if (request->operation <= TEXTURE_GRAD && can_stray(texture))
        sample_colors(texture, request, stray);
    else
        sample_lanes(texture, request);
}

void sample_lanes(const struct sampled_texture *texture, const struct texture_request *request)
{
    if (request->operation >= TEXTURE_SIZE) {
        query_size(texture, request);
        return;
    }
    if (request->operation < TEXTURE_GATHER) {
        sample_colors(texture, request, NULL);
        return;
    }
    for (int lane = 0; lane < LANE_COUNT; lane += WIDTH)
        if (request->mask >> lane & ALL_LANES)
            (request->operation == TEXTURE_GATHER ? gather : query_lod)(texture, request, lane);
}
