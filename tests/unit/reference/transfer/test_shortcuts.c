// Each quick way with texels gives what the general one does, for every format that it takes.
#include "formats/pixel/texel.h"
#include "reference/state/context.h"
#include "reference/transfer/codes.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/transfer.h"
#include "tests/support/unit.h"

enum {
    WIDTH = 37
};

static void randomize(uint8_t *bytes, size_t size, uint64_t *seed)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)unit_random(seed);
}

// Written with values that are exact, bounded or undefined at random.
static struct plane *random_plane(const struct pixel_format *format, uint64_t seed, bool quickly)
{
    struct plane *plane = plane_create(WIDTH, 1, 1, format->size, true);
    struct codec codec = codec_of_format(format);
    codec.bytes &= quickly;
    for (size_t i = 0; i < WIDTH; i++) {
        struct range range;
        range_set(&range, (double[4]){0});
        for (int c = 0; c < 4; c++) {
            range.value[c] = (double)(unit_random(&seed) % 600) / 510 - 0.1;
            range.low[c] = range.value[c] - (double)(unit_random(&seed) % 2) / 5;
            range.high[c] = range.value[c] + (double)(unit_random(&seed) % 2) / 5;
            range.certainty[c] = unit_random(&seed) % 3 ? CERTAINTY_EXACT : CERTAINTY_UNDEFINED;
        }
        range_write(&codec, plane, i, &range, COMPONENT_ALL);
    }
    return plane;
}

static bool same_ranges(const struct range *a, const struct range *b)
{
    bool same = true;
    for (int c = 0; c < 4; c++)
        same &= a->value[c] == b->value[c] && a->low[c] == b->low[c] && a->high[c] == b->high[c] &&
                a->certainty[c] == b->certainty[c] && a->origin[c].bits == b->origin[c].bits;
    return same;
}

TEST(bytes_are_read_and_written_as_any_texels)
{
    int tried = 0;
    for (size_t f = 0; f < pixel_format_count; f++) {
        struct codec quick = codec_of_format(&pixel_formats[f]), general = quick;
        if (!quick.bytes || pixel_formats[f].compression)
            continue;
        general.bytes = false;
        struct plane *one = random_plane(&pixel_formats[f], f, true),
                     *other = random_plane(&pixel_formats[f], f, false);
        for (size_t i = 0; i < WIDTH; i++, tried++) {
            struct range a, b;
            range_read(&quick, one, i, &a);
            range_read(&general, other, i, &b);
            CHECK(same_ranges(&a, &b));
        }
        plane_release(one);
        plane_release(other);
    }
    CHECK(tried > 8 * WIDTH);
}

// Of every certainty, with bounds around each byte.
static struct plane *random_level(const struct pixel_format *format, uint64_t seed)
{
    struct plane *plane = plane_create(2 * WIDTH, 2, 1, format->size, true);
    plane_expand(plane, true);
    randomize(plane->texels, (size_t)4 * WIDTH * format->size, &seed);
    for (size_t i = 0; i < (size_t)4 * WIDTH * format->size; i++) {
        plane->low[i] = plane->texels[i] & (uint8_t)unit_random(&seed);
        plane->high[i] = plane->texels[i] | (uint8_t)(unit_random(&seed) % 8);
    }
    for (size_t i = 0; i < (size_t)4 * WIDTH; i++)
        plane->certainty[i] = (uint8_t)unit_random(&seed) & (i % 7 ? 0x55 : 0xFF);
    return plane;
}

// A second layer that is like the first changes no bound, and keeps the quick way from being taken.
static struct plane *halved(const struct pixel_format *format, struct plane *larger, int layers)
{
    static struct transfer_state transfer;
    static const struct context judging = {.pixel_mode = PIXELS_JUDGE_ALL, .transfer = &transfer};
    struct plane *planes[] = {larger, larger};
    struct plane *smaller = plane_create(WIDTH, 1, 1, format->size, true);
    const struct image from = {format, 2 * WIDTH, 2, layers, .planes = planes};
    const struct image to = {format, WIDTH, 1, 1, .planes = &smaller};
    transfer_downsample((struct context *)&judging, (const struct image *[]){&from, &to}, 2);
    return smaller;
}

TEST(bytes_are_halved_as_any_texels)
{
    int tried = 0;
    for (size_t f = 0; f < pixel_format_count; f++) {
        const struct pixel_format *format = &pixel_formats[f];
        struct codec codec = codec_of_format(format);
        if (!codec.bytes || format->compression)
            continue;
        struct plane *larger = random_level(format, f + 1);
        struct plane *quick = halved(format, larger, 1), *general = halved(format, larger, 2);
        for (size_t i = 0; i < WIDTH; i++, tried++) {
            struct range a, b;
            range_read(&codec, quick, i, &a);
            range_read(&codec, general, i, &b);
            for (int c = 0; c < 4; c++) {
                CHECK_EQUAL(a.certainty[c], b.certainty[c]);
                CHECK(a.certainty[c] || (a.low[c] == b.low[c] && a.high[c] == b.high[c]));
            }
        }
        plane_release(larger);
        plane_release(quick);
        plane_release(general);
    }
    CHECK(tried > 8 * WIDTH);
}

TEST(halved_bytes_round_as_any_texels)
{
    const struct pixel_format *format = pixel_format_find(GL_RGBA8);
    for (uint64_t seed = 1; seed < 50; seed++) {
        struct plane *larger = random_level(format, seed);
        struct plane *quick = halved(format, larger, 1);
        larger->reinterpreted = true;
        struct plane *general = halved(format, larger, 1);
        CHECK(!memcmp(quick->texels, general->texels, (size_t)WIDTH * format->size));
        plane_release(larger);
        plane_release(quick);
        plane_release(general);
    }
}

// Its lower rows are unknown, its middle ones undefined but for one texel, and the rest exact.
static struct plane *blitted(enum pixel_mode mode, const struct blit *blit)
{
    const struct pixel_format *format = pixel_format_find(GL_RGBA16F);
    struct transfer_state transfer = {0};
    struct context context = {.pixel_mode = mode, .transfer = &transfer};
    struct plane *from = plane_create(WIDTH, WIDTH, 1, format->size, true);
    struct plane *to = plane_create(WIDTH, WIDTH, 1, format->size, true);
    plane_mark(to, plane_rect(to), COMPONENT_ALL, CERTAINTY_EXACT);
    plane_mark(from, (struct rect){0, 0, WIDTH, 10}, COMPONENT_ALL, CERTAINTY_UNKNOWN);
    plane_mark(from, (struct rect){20, 17, 1, 1}, COMPONENT_RED, CERTAINTY_UNKNOWN);
    plane_mark(from, (struct rect){0, 25, WIDTH, WIDTH}, COMPONENT_ALL, CERTAINTY_EXACT);
    transfer_blit(&context, &(struct image){format, WIDTH, WIDTH, 1, .planes = &to},
                  &(struct image){format, WIDTH, WIDTH, 1, .planes = &from}, blit);
    plane_release(from);
    return to;
}

TEST(a_blit_that_spares_doubted_texels_leaves_the_same_certainties)
{
    uint64_t seed = 1;
    for (int round = 0; round < 40; round++) {
        const struct rect all = {0, 0, WIDTH, WIDTH};
        struct blit blit = {
            .clip = all, .readable = all, .components = COMPONENT_ALL, .linear = round % 2};
        for (int i = 0; i < 4; i++) {
            blit.source[i] = (int)(unit_random(&seed) % (WIDTH + 4)) - 2;
            blit.target[i] = (int)(unit_random(&seed) % WIDTH);
        }
        struct plane *quick = blitted(PIXELS_JUDGE_TRANSFERS, &blit);
        struct plane *general = blitted(PIXELS_JUDGE_ALL, &blit);
        bool same = true;
        for (size_t i = 0; i < (size_t)WIDTH * WIDTH; i++)
            same &= plane_certainty(quick, i) == plane_certainty(general, i);
        CHECK(same);
        plane_release(quick);
        plane_release(general);
    }
}

TEST(codes_are_allowed_where_their_values_are)
{
    int verdicts[2] = {0};
    uint64_t seed = 1;
    for (size_t f = 0; f < pixel_format_count; f++) {
        const struct pixel_format *format = &pixel_formats[f];
        struct code_layout codes = code_layout_of(&format->encoding);
        if (!codes.size || format->compression || format->encoding.channels[0].kind == PIXEL_FLOAT)
            continue;
        struct plane *plane = random_plane(format, f, true);
        uint8_t actual[4 * WIDTH + 16];
        for (size_t i = 0; i < WIDTH; i++) {
            memcpy(actual, plane->texels, WIDTH * codes.size);
            randomize(actual + i * codes.size + unit_random(&seed) % codes.size, 1, &seed);
            struct range range;
            double values[4];
            range_read(&(struct codec){format->encoding}, plane, i, &range);
            pixel_decode(&format->encoding, actual + i * codes.size, values);
            bool allowed = true;
            for (int c = 0; c < 4; c++)
                allowed &=
                    range.certainty[c] || (values[c] >= range.low[c] && values[c] <= range.high[c]);
            CHECK_EQUAL(codes_allow_row(&codes, plane, actual, 0, WIDTH), allowed);
            verdicts[allowed]++;
        }
        plane_release(plane);
    }
    CHECK(verdicts[0] > 200 && verdicts[1] > 200);
}

static int compare_repacking(const struct pixel_format *from, const struct pixel_format *to,
                             uint64_t *seed)
{
    struct conversion conversion = {codec_of_format(from), codec_of_format(to), COMPONENT_ALL};
    conversion_prepare(&conversion, NULL);
    if (conversion.method != BY_REPACKING || from->compression || to->compression)
        return 0;
    struct plane *source = plane_create(WIDTH, 1, 1, from->size, false), *results[2];
    randomize(source->texels, (size_t)WIDTH * from->size, seed);
    for (int way = 0; way < 2; way++, conversion.method = BY_RANGES) {
        results[way] = plane_create(WIDTH + 1, 1, 1, to->size, false);
        convert_row(&conversion, results[way], 0, source, 0, 0, WIDTH);
    }
    CHECK(!memcmp(results[0]->texels, results[1]->texels, (size_t)(WIDTH + 1) * to->size));
    plane_release(source);
    plane_release(results[0]);
    plane_release(results[1]);
    return 1;
}

TEST(repacking_converts_as_ranges_do)
{
    int pairs = 0;
    uint64_t seed = 1;
    for (size_t from = 0; from < pixel_format_count; from++)
        for (size_t to = 0; to < pixel_format_count; to++)
            pairs += compare_repacking(&pixel_formats[from], &pixel_formats[to], &seed);
    CHECK(pairs > 400);
}
