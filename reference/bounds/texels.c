#include "reference/bounds/texels.h"

#include "formats/base/integers.h"
#include "formats/pixel/compressed.h"
#include "formats/pixel/srgb.h"
#include "reference/raster/copies.h"
#include "reference/state/unknown.h"
#include "reference/transfer/compressed.h"

#include <pthread.h>
#include <stdatomic.h>

// The least and the greatest that a driver may decode each sRGB code to.
static float srgb_least[256], srgb_greatest[256];

static void fill_srgb_tables(void)
{
    for (int code = 0; code < 256; code++) {
        srgb_least[code] = (float)srgb_to_linear(code / 255.0 - SRGB_SLACK);
        srgb_greatest[code] = (float)srgb_to_linear(code / 255.0 + SRGB_SLACK);
    }
}

void prepare_srgb_decoding(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_srgb_tables);
}

static struct interval range_of(const struct sampled_texture *sampled)
{
    GLenum type = sampled->format->component_type;
    if (sampled->codec.integer || (type != GL_UNSIGNED_NORMALIZED && type != GL_SIGNED_NORMALIZED))
        return interval_endless(CERTAINTY_EXACT);
    return interval_between(type == GL_SIGNED_NORMALIZED ? -1 : 0, 1);
}

static float fraction_slack(struct field field)
{
    return field.kind == FIELD_UNORM && field.bits < 8 ? BYTE_STEP : (float)FLOAT_PRECISION;
}

static struct texel_reader reader_of(const struct sampled_texture *sampled, bool srgb)
{
    static atomic_uint_fast64_t last_serial;
    const struct pixel_format *format = sampled->format;
    struct codec codec = codec_of_format(copied_format(format));
    codec.srgb = srgb;
    struct texel_reader reader = {sampled, steps_of(codec), .range = range_of(sampled),
                                  .serial = ++last_serial, .bytes = true};
    if (!format->compression && !sampled->codec.integer)
        reader.channels = channel_layout_of(&codec);
    for (int c = 0; format->compression && c < 4; c++) {
        float slack = (float)decoding_slack(format, c);
        reader.slack[c] = slack > 0 ? slack + BYTE_STEP / 2 : 0;
    }
    for (int c = 0; c < 4; c++) {
        struct field field = sampled->codec.fields[c];
        reader.widening[c] = fraction_slack(field);
        reader.bytes &= !field.kind || field.kind == FIELD_SRGB ||
                        (field.kind == FIELD_UNORM && field.bits == 8);
        reader.byte_masks[c] = field.kind ? (int32_t)(255U << field.shift) : 0;
        // The top byte is halved, so that it is not taken for a sign.
        reader.byte_ones[c] = (float)(255U << field.shift >> (field.shift == 24));
    }
    return reader;
}

struct bounded_texture bounded_texture_of(const struct sampled_texture *sampled)
{
    struct bounded_texture texture = {sampled};
    if (!sampled->level_count)
        return texture;
    bool srgb = sampled->codec.fields[0].kind == FIELD_SRGB;
    texture.reader = reader_of(sampled, srgb);
    if (sampled->format->srgb)
        prepare_srgb_decoding();
    if (srgb)
        texture.encoded = reader_of(sampled, false);
    return texture;
}

struct intervals bound_any_texel(const struct texel_reader *reader)
{
    return intervals_all(reader->sampled->compare ? interval_between(0, 1) : reader->range);
}

struct intervals bound_srgb_decoding(struct intervals encoded)
{
    struct intervals held = intervals_clamp((struct intervals){encoded.low, encoded.high}, 0, 1);
    // A value that stands for a code must not be taken for its neighbour.
    vfloat below = vector_floor(held.low * (255 + 255 * ROUNDING));
    vfloat above = -vector_floor(held.high * -(255 - 255 * ROUNDING));
    vint first = __builtin_convertvector(below, vint), last = __builtin_convertvector(above, vint);
    struct intervals decoded = {
        {srgb_least[first[0]], srgb_least[first[1]], srgb_least[first[2]], held.low[3]},
        {srgb_greatest[last[0]], srgb_greatest[last[1]], srgb_greatest[last[2]], held.high[3]}};
    return intervals_tainted(decoded, encoded.certainty);
}

struct intervals decode_bytes(const struct texel_reader *reader, vfloat low, vfloat high)
{
    struct intervals color = {vector_max(low - reader->slack, vector_of(0)),
                              vector_min(high + reader->slack, vector_of(1))};
    return reader->steps.codec.srgb ? bound_srgb_decoding(color) : color;
}

// What bound_channels does, for any format and for bounded texels.
static struct interval channel_between(struct field field, float low, float high)
{
    if (field.kind != FIELD_FLOAT) {
        bool at_end = low == high && (low == 0 || low == 1);
        return interval_widen(interval_between(low, high), at_end ? 0 : fraction_slack(field));
    }
    if (!isfinite(low) || !isfinite(high))
        return interval_endless(CERTAINTY_EXACT);
    float normal = field.bits < 32 ? (float)SMALLEST_NORMAL_HALF : FLT_MIN;
    return interval_between(low > 0 && low < normal ? 0 : low,
                            high < 0 && high > -normal ? 0 : high);
}

static struct intervals read_any(const struct texel_reader *reader, const struct plane *plane,
                                 size_t index)
{
    const struct sampled_texture *texture = reader->sampled;
    struct codec codec = reader->steps.codec;
    codec.srgb = false;
    struct intervals color;
    struct range range;
    range_read(&codec, plane, index, &range);
    for (unsigned c = 0; c < 4; c++) {
        unsigned from = texture->codec.integer && !pixel_format_is_color(texture->format) ? 1 : c;
        struct interval value = !texture->codec.integer
                                    ? channel_between(texture->codec.fields[c], (float)range.low[c],
                                                      (float)range.high[c])
                                : range.low[from] < range.high[from]
                                    ? interval_endless(CERTAINTY_EXACT)
                                    : interval_of_bits((uint32_t)(int64_t)range.value[from]);
        intervals_set(&color, c, interval_tainted(value, range.certainty[from]));
    }
    if (isfinite(reader->range.low.f))
        color = intervals_clamp(intervals_widen(color, reader->slack), reader->range.low.f, 1);
    return reader->steps.codec.srgb ? bound_srgb_decoding(color) : color;
}

static int certainty_of_block(const struct pixel_format *format, const struct plane *blocks, int x,
                              int y)
{
    size_t block = plane_index(blocks, x / format->block_width, y / format->block_height, 0);
    enum certainty certainty = certainty_least(plane_certainty(blocks, block), COMPONENT_ALL);
    if (certainty == CERTAINTY_BOUNDED)
        return (int)unknown_because("rounded values that are read in another format");
    if (!certainty && !pixel_block_is_decodable(format, blocks->texels + block * format->size))
        return (int)unknown_by_drivers_choice("ASTC blocks that are HDR or illegal");
    return (int)certainty;
}

struct intervals bound_texel(const struct texel_reader *reader, const struct sampled_level *level,
                             int x, int y, int layer, int sample)
{
    const struct pixel_format *format = reader->sampled->format;
    const struct plane *plane = level->planes[layer];
    if (plane != level->sources[layer] && !format->compression)
        return intervals_endless(CERTAINTY_UNDEFINED); // the draw also writes it
    size_t index = plane_index(plane, x, y, sample);
    bool plain = reader->bytes ? !plane_certainty(plane, index)
                               : channels_are_exact(&reader->channels, plane, index);
    struct intervals color = plain ? bound_plain_texel(reader, plane_texel(plane, x, y, sample))
                                   : read_any(reader, plane, index);
    if (!format->compression || layer_is_exact(reader->sampled, level, layer))
        return color;
    return intervals_tainted(color,
                             (vint){0} | certainty_of_block(format, level->sources[layer], x, y));
}

// The extremes of each byte of some runs of texels.
struct byte_extremes {
    uint8_t low[16], high[16];
};

// A plane is readable for 16 bytes past its end.
VECTOR_INLINE void include_bytes(struct byte_extremes *restrict extremes, const uint8_t *low,
                                 const uint8_t *high)
{
    for (int i = 0; i < 16; i++) {
        extremes->low[i] = low[i] < extremes->low[i] ? low[i] : extremes->low[i];
        extremes->high[i] = high[i] > extremes->high[i] ? high[i] : extremes->high[i];
    }
}

// This takes four texels at a time, of which the last four of a row may overlap those before.
static struct intervals bound_each_byte(const struct texel_reader *reader,
                                        const struct plane *plane, struct rect rect)
{
    size_t size = (size_t)plane->texel_size, stride = (size_t)plane->width * size;
    int run = min_int(rect.width, 4);
    size_t last = (size_t)(rect.width - run) * size;
    const uint8_t *row = plane_texel(plane, rect.x, rect.y, 0);
    struct byte_extremes extremes;
    memcpy(extremes.low, row, sizeof extremes.low);
    memcpy(extremes.high, row, sizeof extremes.high);
    for (int y = 0; y < rect.height; y++, row += stride) {
        for (size_t at = 0; at < last; at += 4 * size)
            include_bytes(&extremes, row + at, row + at);
        include_bytes(&extremes, row + last, row + last);
    }
    vfloat low = stored_bytes(reader, extremes.low), high = stored_bytes(reader, extremes.high);
    for (size_t i = 1; i < (size_t)run; i++) {
        low = vector_min(low, stored_bytes(reader, extremes.low + i * size));
        high = vector_max(high, stored_bytes(reader, extremes.high + i * size));
    }
    return decode_bytes(reader, low, high);
}

static struct intervals bound_each_channel(const struct texel_reader *reader,
                                           const struct plane *plane, struct rect rect)
{
    struct intervals all = bound_channels(reader, plane_texel(plane, rect.x, rect.y, 0));
    for (int y = 0; y < rect.height; y++)
        for (int x = !y; x < rect.width; x++)
            all = intervals_either(
                all, bound_channels(reader, plane_texel(plane, rect.x + x, rect.y + y, 0)));
    return all;
}

struct intervals bound_each_texel(const struct texel_reader *reader,
                                  const struct sampled_level *level, struct rect rect, int layer)
{
    if (reader->bytes && layer_is_exact(reader->sampled, level, layer))
        return bound_each_byte(reader, level->planes[layer], rect);
    if (layer_is_plain(reader, level, layer))
        return bound_each_channel(reader, level->planes[layer], rect);
    struct intervals all = bound_texel(reader, level, rect.x, rect.y, layer, 0);
    for (int y = 0; y < rect.height; y++)
        for (int x = !y; x < rect.width; x++)
            all =
                intervals_either(all, bound_texel(reader, level, rect.x + x, rect.y + y, layer, 0));
    return all;
}

struct intervals bound_border(const struct texel_reader *reader)
{
    const struct sampled_texture *texture = reader->sampled;
    // A driver that keeps an image's border has texels here, which may be anything.
    if (texture->has_border_texels)
        return intervals_all(reader->range);
    struct intervals color = {0};
    for (unsigned c = 0; c < 4; c++)
        intervals_set(&color, c, interval_of_bits(texture->border[c].u));
    if (!texture->codec.integer)
        color = intervals_clamp(
            intervals_widen(color, steps_near(&reader->steps, intervals_magnitude(color))),
            reader->range.low.f, reader->range.high.f);
    return intervals_tainted(color,
                             lanes_from_bits(texture->undefined_border) & CERTAINTY_UNDEFINED);
}

// Section 8.23.1: the reference is clamped if the depth is fixed-point. It may also be rounded to
// the texture's format.
struct intervals bound_comparison(const struct texel_reader *reader, struct interval reference,
                                  struct intervals texel)
{
    const struct sampled_texture *texture = reader->sampled;
    if (!texture->compare)
        return texel;
    struct interval depth = intervals_lane(&texel, 0);
    reference = interval_widen(reference, steps_near(&reader->steps, vector_of(1))[0]);
    if (texture->codec.fields[0].kind == FIELD_UNORM)
        reference = interval_clamp(reference, 0, 1);
    enum truth passes = interval_compare(texture->compare, reference, depth);
    return intervals_all(interval_tainted(interval_pick(passes, interval_at(1), interval_at(0)),
                                          max_int(depth.certainty, reference.certainty)));
}
