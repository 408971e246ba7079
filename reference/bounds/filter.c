#include "reference/bounds/filter.h"

#include "formats/base/integers.h"
#include "formats/pixel/compressed.h"
#include "reference/raster/copies.h"
#include "reference/raster/cube_faces.h"
#include "reference/transfer/range.h"

// A coordinate and a weight may each be cut to 8 bits of a texel.
static const float SUBTEXEL_SLACK = 2.0F / 256;

enum {
    // Along one axis; a lookup that may fall on more can give anything.
    MOST_TEXELS = 4,
    BORDER = -2,
};

static struct bounded_color all_channels(struct interval value)
{
    return (struct bounded_color){{value, value, value, value}};
}

struct bounded_color bound_any_texel(const struct sampled_texture *texture)
{
    GLenum type = texture->format->component_type;
    if (texture->compare || (type == GL_UNSIGNED_NORMALIZED && !texture->codec.integer))
        return all_channels(interval_between(0, 1));
    return all_channels(type == GL_SIGNED_NORMALIZED ? interval_between(-1, 1)
                                                     : interval_endless(CERTAINTY_EXACT));
}

static struct codec codec_of_texture(const struct sampled_texture *texture)
{
    struct codec codec = codec_of_format(copied_format(texture->format));
    codec.srgb = texture->codec.fields[0].kind == FIELD_SRGB;
    return codec;
}

static float step_of(const struct sampled_texture *texture, int channel, float magnitude)
{
    if (texture->codec.bytes)
        return 1.0F / 255;
    struct codec codec = codec_of_texture(texture);
    return (float)codec_step(&codec, channel, magnitude);
}

struct bounded_color color_mix(const struct sampled_texture *texture, struct bounded_color from,
                               struct bounded_color to, float weight)
{
    for (int c = 0; weight > 0 && c < 4; c++) {
        struct interval a = from.channels[c], b = to.channels[c], both = interval_hull(a, b);
        if (both.certainty || interval_is_exact(both) || !(interval_magnitude(both) < INFINITY)) {
            from.channels[c] = both;
            continue;
        }
        struct interval mixed = interval_between(a.low.f + (b.low.f - a.low.f) * weight,
                                                 a.high.f + (b.high.f - a.high.f) * weight);
        from.channels[c] = interval_widen(mixed, step_of(texture, c, interval_magnitude(both)));
    }
    return from;
}

static struct bounded_color read_texel(const struct sampled_texture *texture,
                                       const struct plane *plane, size_t index)
{
    struct bounded_color color;
    if (texture->codec.bytes && !plane_certainty(plane, index)) {
        const uint8_t *bytes = plane->texels + index * (size_t)texture->codec.size;
        for (int c = 0; c < 4; c++) {
            struct field field = texture->codec.fields[c];
            uint8_t code = field.kind ? bytes[field.shift / 8] : 0;
            color.channels[c] = interval_at((float)code / 255);
        }
        return color;
    }
    struct codec codec = codec_of_texture(texture);
    struct range range;
    range_read(&codec, plane, index, &range);
    for (int c = 0; c < 4; c++) {
        int from = texture->codec.integer && !pixel_format_is_color(texture->format) ? 1 : c;
        struct field field = texture->codec.fields[c];
        // A driver may widen a narrow fraction to 8 bits, and convert a wide one less exactly.
        float slack = field.kind == FIELD_UNORM && field.bits < 8 ? 1.0F / 255
                      : field.kind == FIELD_FLOAT                 ? 0
                                                                  : (float)FLOAT_PRECISION;
        struct interval value =
            texture->codec.integer
                ? interval_of_bits((uint32_t)(int64_t)range.value[from])
                : interval_widen(interval_between((float)range.low[from], (float)range.high[from]),
                                 slack);
        color.channels[c] = interval_tainted(value, range.certainty[from]);
    }
    return color;
}

struct bounded_color bound_texel(const struct sampled_texture *texture,
                                 const struct sampled_level *level, int x, int y, int layer,
                                 int sample)
{
    const struct pixel_format *format = texture->format;
    const struct plane *plane = level->planes[layer], *source = level->sources[layer];
    if (plane != source && !format->compression)
        return all_channels(interval_endless(CERTAINTY_UNDEFINED)); // the draw also writes it
    struct bounded_color color = read_texel(texture, plane, plane_index(plane, x, y, sample));
    if (!format->compression)
        return color;
    size_t block = plane_index(source, x / format->block_width, y / format->block_height, 0);
    int certainty = certainty_least(plane_certainty(source, block), COMPONENT_ALL);
    for (int c = 0; c < 4; c++) {
        float slack = (float)pixel_decode_tolerance(format, c);
        if (slack > 0)
            slack = slack * (texture->codec.fields[c].kind == FIELD_SRGB ? 2.5F : 1) + 0.5F / 255;
        color.channels[c] = interval_tainted(interval_widen(color.channels[c], slack), certainty);
    }
    return color;
}

static int wrap_index(GLenum wrap, int index, int size, bool linear)
{
    if (wrap == GL_REPEAT)
        return (index % size + size) % size;
    if (wrap == GL_MIRRORED_REPEAT) {
        index = (index % (2 * size) + 2 * size) % (2 * size);
        return index < size ? index : 2 * size - 1 - index;
    }
    if (wrap == GL_MIRROR_CLAMP_TO_EDGE || wrap == GL_MIRROR_CLAMP_EXT ||
        wrap == GL_MIRROR_CLAMP_TO_BORDER_EXT)
        index = index < 0 ? -1 - index : index;
    bool has_border = wrap == GL_CLAMP_TO_BORDER || wrap == GL_MIRROR_CLAMP_TO_BORDER_EXT ||
                      (linear && (wrap == GL_CLAMP || wrap == GL_MIRROR_CLAMP_EXT));
    return has_border && (index < 0 || index >= size) ? BORDER : clamp_int(index, 0, size - 1);
}

struct filtering {
    const struct sampled_texture *texture;
    const struct sampled_level *level;
    const struct footprint *footprint;
    bool linear;
    int sizes[3];
    struct interval places[3]; // in texels, from the first one's centre if `linear`
};

static struct bounded_color wrapped_texel(const struct filtering *filtering, const int place[3])
{
    const struct sampled_texture *texture = filtering->texture;
    int at[3] = {place[0], place[1], place[2]}, face = filtering->footprint->face;
    int size = filtering->sizes[0];
    if (texture->seamless && filtering->linear) {
        bool off_x = at[0] < 0 || at[0] >= size, off_y = at[1] < 0 || at[1] >= size;
        if (off_x && off_y)
            return bound_any_texel(texture);
        for (int i = 0; i < 2; i++)
            at[i] = clamp_int(at[i], -1, size);
        if (off_x || off_y)
            cube_cross_edge(size, &face, &at[0], &at[1]);
    }
    bool border = false;
    for (int i = 0; i < texture->dimensions; i++) {
        at[i] = wrap_index(texture->wrap[i], at[i], filtering->sizes[i], filtering->linear);
        border |= at[i] == BORDER;
    }
    struct bounded_color color;
    for (int c = 0; border && c < 4; c++) {
        color.channels[c] = interval_of_bits(texture->border[c].u);
        if (!texture->codec.integer)
            color.channels[c] = interval_widen(
                color.channels[c], step_of(texture, c, interval_magnitude(color.channels[c])));
    }
    if (!border)
        color = bound_texel(texture, filtering->level, at[0], at[1],
                            at[2] + filtering->footprint->layer + face, 0);
    if (!texture->compare)
        return color;
    struct interval depth = color.channels[0];
    enum truth passes = interval_compare(texture->compare, filtering->footprint->reference,
                                         interval_widen(depth, step_of(texture, 0, 1)));
    return all_channels(
        interval_tainted(interval_pick(passes, interval_at(1), interval_at(0)), depth.certainty));
}

// Filters the axes up to `axis`, with the later ones at the texels of `place`. The result is linear
// between texel centres, so its extremes are at the ends of the range or at a centre within it.
static struct bounded_color filter_axis(const struct filtering *filtering, int axis, int place[3])
{
    if (axis < 0)
        return wrapped_texel(filtering, place);
    float low = filtering->places[axis].low.f, high = filtering->places[axis].high.f;
    int first = (int)floorf(low), last = (int)floorf(high) + filtering->linear;
    struct bounded_color texels[MOST_TEXELS + 2];
    place[axis] = first;
    struct bounded_color all = texels[0] = filter_axis(filtering, axis - 1, place);
    for (int i = 1; i <= last - first; i++) {
        place[axis] = first + i;
        texels[i] = filter_axis(filtering, axis - 1, place);
        all = color_hull(all, texels[i]);
    }
    if (!filtering->linear || filtering->footprint->unweighted || last == first)
        return all;
    const struct sampled_texture *texture = filtering->texture;
    int count = last - first;
    all =
        color_hull(color_mix(texture, texels[0], texels[1], low - (float)first),
                   color_mix(texture, texels[count - 1], texels[count], high - (float)(last - 1)));
    for (int i = 1; i < count; i++)
        all = color_hull(all, color_mix(texture, texels[i - 1], texels[i], 1));
    return all;
}

struct bounded_color bound_level(const struct sampled_texture *texture, int level,
                                 const struct footprint *footprint, bool linear)
{
    const struct sampled_level *image = &texture->levels[level];
    struct filtering filtering = {
        texture, image, footprint, linear, {image->width, image->height, image->layers}};
    for (int i = 0; i < texture->dimensions; i++) {
        struct interval s = footprint->coordinates[i];
        if (s.certainty)
            return all_channels(s);
        float size = (float)filtering.sizes[i], scale = texture->unnormalized ? 1 : size;
        float offset = (float)footprint->offsets[i];
        struct interval place =
            interval_between(s.low.f * scale + offset, s.high.f * scale + offset);
        GLenum wrap = texture->wrap[i];
        if (wrap == GL_CLAMP || wrap == GL_MIRROR_CLAMP_EXT)
            place = interval_clamp(place, wrap == GL_CLAMP ? 0 : -size, size);
        else if (wrap != GL_REPEAT && wrap != GL_MIRRORED_REPEAT)
            place = interval_clamp(place, wrap == GL_CLAMP_TO_EDGE ? 0 : -size - 1, size + 1);
        float magnitude = interval_magnitude(place);
        place = interval_widen(place, SUBTEXEL_SLACK + (float)FLOAT_PRECISION * (magnitude + size));
        if (!(place.high.f - place.low.f < MOST_TEXELS))
            return bound_any_texel(texture);
        float shift = linear ? 0.5F : 0;
        filtering.places[i] = interval_between(place.low.f - shift, place.high.f - shift);
    }
    return filter_axis(&filtering, texture->dimensions - 1, (int[3]){0});
}
