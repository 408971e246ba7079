// Vectors convert and filter as ranges do, and take from a driver only what the bounds allow.
#include "formats/base/alloc.h"
#include "reference/state/live_driver.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/transfer.h"
#include "tests/support/unit.h"

#include <math.h>

enum {
    SIDE = 13
};

static const GLenum filtered_formats[] = {
    GL_RGBA8, GL_RGB8,    GL_SRGB8_ALPHA8,   GL_SR8_EXT, GL_RGB565,  GL_RGB10_A2,         GL_RGBA16,
    GL_R16F,  GL_RGBA16F, GL_R11F_G11F_B10F, GL_RG32F,   GL_RGBA32F, GL_LUMINANCE8_ALPHA8};

static int below(uint64_t *seed, int limit)
{
    return (int)(unit_random(seed) % (uint64_t)limit);
}

static const struct pixel_format *any_format(uint64_t *seed)
{
    return pixel_format_find(filtered_formats[below(seed, COUNT_OF(filtered_formats))]);
}

// Flat in places, and now and then negative, tiny, huge or no number.
static double any_value(uint64_t *seed, double last)
{
    static const double odd[] = {0, -0.0, 1, -1, 3e-5, -3e-6, 1e-40, 40000, 65504, INFINITY, NAN};
    int choice = below(seed, 400);
    return choice < (int)COUNT_OF(odd)      ? odd[choice]
           : choice < 200 && fabs(last) < 2 ? last
                                            : below(seed, 1 << 20) * 0x1.4p-20 - 0.125;
}

// With `doubts`, some rectangles are undefined or unknown.
static struct plane *any_plane(const struct pixel_format *format, int width, int height,
                               int samples, bool tracked, bool doubts, uint64_t seed)
{
    struct plane *plane = plane_create(width, height, samples, format->size, tracked);
    double values[4] = {0};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            for (int sample = 0; sample < samples; sample++) {
                for (int c = 0; c < 4 && (!sample || x % 3 == 0); c++)
                    values[c] = any_value(&seed, values[c]);
                pixel_encode(&format->encoding, plane_texel(plane, x, y, sample), values,
                             COMPONENT_ALL, PIXEL_NEAREST);
            }
    plane_mark(plane, plane_rect(plane), COMPONENT_ALL, CERTAINTY_EXACT);
    for (int i = 0; doubts && i < 3; i++)
        plane_mark(plane, (struct rect){below(&seed, width), below(&seed, height), 5, 5},
                   i ? COMPONENT_ALL : COMPONENT_GREEN,
                   i == 1 ? CERTAINTY_UNKNOWN : CERTAINTY_UNDEFINED);
    return plane;
}

static size_t count_of(const struct plane *plane)
{
    return plane_index(plane, 0, plane->height, 0);
}

static bool have_same_texels(const struct plane *a, const struct plane *b)
{
    return !memcmp(a->texels, b->texels, count_of(a) * (size_t)a->texel_size);
}

static bool have_same_bounds(const struct codec *codec, const struct plane *a,
                             const struct plane *b)
{
    bool same = true;
    for (size_t i = 0; i < count_of(a); i++) {
        struct range one, other;
        range_read(codec, a, i, &one);
        range_read(codec, b, i, &other);
        for (int c = 0; c < 4; c++)
            same &= one.certainty[c] == other.certainty[c] &&
                    (one.certainty[c] || isnan(one.value[c]) ||
                     (one.low[c] == other.low[c] && one.high[c] == other.high[c]));
    }
    return same;
}

static bool compare_conversion(const struct pixel_format *from, const struct pixel_format *to,
                               uint64_t seed)
{
    struct conversion conversion = {codec_of_format(from), codec_of_format(to), COMPONENT_ALL,
                                    .clamp = !below(&seed, 4)};
    conversion.from.srgb = from->srgb && below(&seed, 2);
    conversion.to.srgb = to->srgb && below(&seed, 2);
    conversion_prepare(&conversion, NULL);
    if (!conversion.rows.to.kind || from->compression || to->compression || from == to)
        return false;
    bool tracked = below(&seed, 2);
    struct plane *source = any_plane(from, 40, 1, below(&seed, 4) ? 1 : 4, tracked, true, seed);
    struct plane *results[2];
    conversion.method = BY_RANGES;
    for (int way = 0; way < 2; way++, conversion.rows.to.kind = ROW_NONE) {
        results[way] = plane_create(source->width + 1, 1, 1, to->size, tracked);
        convert_row(&conversion, results[way], 0, source, 0, 0, source->width);
    }
    CHECK(have_same_texels(results[0], results[1]));
    CHECK(have_same_bounds(&conversion.to, results[0], results[1]));
    plane_release(source);
    plane_release(results[0]);
    plane_release(results[1]);
    return true;
}

TEST(vectors_convert_as_ranges_do)
{
    int pairs = 0;
    for (size_t from = 0; from < pixel_format_count; from++)
        for (size_t to = 0; to < pixel_format_count; to++)
            pairs += compare_conversion(&pixel_formats[from], &pixel_formats[to], from << 16 | to);
    CHECK(pairs > 2000);
}

TEST(every_fraction_is_decoded_as_its_quotient)
{
    for (uint8_t bits = 1; bits <= 16; bits++) {
        const struct pixel_encoding encoding = {GL_RED, 2, 1, {{PIXEL_UNORM, bits}}};
        const struct row_codec codec = row_codec_of(&(struct codec){encoding}, COMPONENT_ALL);
        int wrong = 0;
        for (int code = 0; code < 1 << bits; code++) {
            texel_values values;
            row_decode(&codec, &(texel_codes){code}, &values);
            wrong += values[0] != (double)code / ((1 << bits) - 1);
        }
        CHECK_EQUAL(wrong, 0);
    }
}

// A driver that has given texels in one plane.
struct fake_driver {
    struct live_driver driver;
    const struct plane *texels;
};

static const struct plane *read_fake(struct live_driver *driver, const struct plane *plane,
                                     struct rect rect)
{
    (void)plane;
    (void)rect;
    return ((struct fake_driver *)driver)->texels;
}

// The same blit or mipmap for the same seed. `format` is set to that of the result.
static struct plane *filtered(uint64_t seed, enum pixel_mode mode, struct live_driver *driver,
                              const struct pixel_format **format)
{
    struct transfer_state transfer = {0};
    struct context context = {.pixel_mode = mode, .transfer = &transfer, .live_driver = driver};
    bool tracked = mode != PIXELS_RENDER, blits = seed % 2, wide = seed % 16 < 2;
    int width = wide ? 300 : 2 + below(&seed, SIDE), height = 1 + below(&seed, SIDE);
    struct image from = {any_format(&seed), width, height, 1};
    struct image to = {from.format, width / 2, max_int(height / 2, 1), 1};
    if (blits)
        to = (struct image){below(&seed, 2) ? from.format : any_format(&seed), width, SIDE, 1};
    bool doubts = !below(&seed, 4);
    struct plane *source = any_plane(from.format, width, height, 1, tracked, doubts, seed);
    struct plane *target = any_plane(to.format, to.width, to.height, 1, tracked, false, seed + 1);
    from.planes = &source;
    to.planes = &target;
    struct blit blit = {.clip = plane_rect(target),
                        .readable = plane_rect(source),
                        .components = COMPONENT_ALL,
                        .linear = below(&seed, 4),
                        .convert_srgb = below(&seed, 2)};
    bool scaled = below(&seed, 4);
    for (int i = 0; i < 4; i++) {
        blit.source[i] = below(&seed, (i % 2 ? height : width) + 3) - 1;
        blit.target[i] = scaled ? below(&seed, i % 2 ? SIDE : width) : blit.source[i];
    }
    if (blits)
        transfer_blit(&context, &to, &from, &blit);
    else
        transfer_downsample(&context, (const struct image *[]){&from, &to}, 2);
    plane_release(source);
    *format = to.format;
    return target;
}

TEST(rows_filter_as_ranges_do)
{
    for (uint64_t seed = 0; seed < 600; seed++) {
        const struct pixel_format *format;
        struct plane *quick = filtered(seed, PIXELS_RENDER, NULL, &format);
        struct plane *general = filtered(seed, PIXELS_JUDGE_ALL, NULL, &format);
        CHECK(have_same_texels(quick, general));
        plane_release(quick);
        plane_release(general);
    }
}

// The reference's texels, with channels that are up to `most` codes off.
static struct plane *nudged(const struct pixel_format *format, const struct plane *own, int most,
                            uint64_t seed)
{
    struct plane *plane = plane_create(own->width, own->height, 1, own->texel_size, false);
    memcpy(plane->texels, own->texels, count_of(own) * format->size);
    for (size_t i = 0; i < count_of(own); i++) {
        struct pixel_channel channel =
            format->encoding.channels[below(&seed, format->encoding.count)];
        uint8_t *texel = plane->texels + i * format->size;
        int reach = channel.bits == 32 ? 80 * most : most;
        pixel_channel_write(channel, texel,
                            pixel_channel_read(channel, texel) +
                                (uint32_t)(below(&seed, 2 * reach + 1) - reach));
    }
    return plane;
}

enum verdict {
    ALLOWED,
    WRONG,
    UNDEFINED,
};

static enum verdict verdict_on(const struct pixel_format *format, const struct plane *expected,
                               const struct plane *given, size_t index)
{
    struct range range;
    double values[4];
    range_read(&(struct codec){format->encoding}, expected, index, &range);
    pixel_decode(&format->encoding, given->texels + index * format->size, values);
    enum verdict verdict = ALLOWED;
    for (int c = 0; c < 4; c++) {
        if (range.certainty[c] == CERTAINTY_UNDEFINED)
            verdict = UNDEFINED;
        if (!range.certainty[c] && values[c] != range.value[c] &&
            !(isnan(values[c]) && isnan(range.value[c])) &&
            !(values[c] >= range.low[c] && values[c] <= range.high[c]))
            return WRONG;
    }
    return verdict;
}

TEST(taking_a_drivers_texels_changes_no_verdict)
{
    uint64_t taken = 0, wrong = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        const struct pixel_format *format;
        struct plane *own = filtered(seed, PIXELS_RENDER, NULL, &format);
        struct plane *given = nudged(format, own, 1 + (int)(seed / 2 % 3), seed);
        struct fake_driver fake = {{read_fake}, given};
        struct plane *general = filtered(seed, PIXELS_JUDGE_ALL, &fake.driver, &format);
        fake.driver.takes_over = true;
        struct plane *quick = filtered(seed, PIXELS_JUDGE_ALL, &fake.driver, &format);
        int changed = 0;
        for (size_t i = 0; i < count_of(own); i++) {
            enum verdict full = verdict_on(format, general, given, i);
            enum verdict spared = verdict_on(format, quick, given, i);
            // An undefined texel that may be infinite is unknown to the full bounds.
            changed +=
                (full == WRONG) != (spared == WRONG) || (full == UNDEFINED && spared != full);
            wrong += full == WRONG;
        }
        CHECK_EQUAL(changed, 0);
        taken += fake.driver.taken;
        plane_release(own);
        plane_release(given);
        plane_release(general);
        plane_release(quick);
    }
    CHECK(taken > 2000 && wrong > 2000);
}
