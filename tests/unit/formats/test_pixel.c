#include "formats/base/alloc.h"
#include "formats/pixel/compressed.h"
#include "formats/pixel/layout.h"
#include "formats/pixel/srgb.h"
#include "tests/support/unit.h"

#include <math.h>

TEST(every_code_survives_decoding_and_encoding)
{
    uint64_t seed = 1;
    for (const struct pixel_format *format = pixel_formats;
         format < pixel_formats + pixel_format_count; format++) {
        CHECK(pixel_format_find(format->internal_format) == format);
        for (int round = 0; !format->compression && round < 200; round++) {
            uint64_t texel[2] = {unit_random(&seed), unit_random(&seed)};
            double values[4], again[4];
            pixel_decode(&format->encoding, (uint8_t *)texel, values);
            uint8_t encoded[16] = {0};
            pixel_encode(&format->encoding, encoded, values, ~0U, (enum pixel_rounding)(round % 3));
            pixel_decode(&format->encoding, encoded, again);
            for (int c = 0; c < 4; c++)
                CHECK(again[c] == values[c] || (isnan(again[c]) && isnan(values[c])));
        }
    }
}

TEST(rounding_down_and_up_gives_the_two_neighbours)
{
    static const struct pixel_channel channels[] = {{PIXEL_UNORM, 5},  {PIXEL_UNORM, 24},
                                                    {PIXEL_SNORM, 8},  {PIXEL_FLOAT, 16},
                                                    {PIXEL_FLOAT, 11}, {PIXEL_FLOAT, 32}};
    uint64_t seed = 2;
    for (int round = 0; round < 6000; round++) {
        struct pixel_channel channel = channels[round % 6];
        double value = (double)(unit_random(&seed) >> 11) * 0x1p-53;
        uint32_t down = pixel_channel_encode(channel, value, PIXEL_DOWN);
        uint32_t up = pixel_channel_encode(channel, value, PIXEL_UP);
        double below = value - pixel_channel_decode(channel, down);
        double above = pixel_channel_decode(channel, up) - value;
        CHECK(up == down + 1 && below > 0 && above > 0);
        CHECK_EQUAL(pixel_channel_encode(channel, value, PIXEL_NEAREST), below < above ? down : up);
    }
}

TEST(small_floats_have_the_specified_bits)
{
    const struct pixel_channel half = {PIXEL_FLOAT, 16};
    CHECK_EQUAL(pixel_channel_encode(half, -2, PIXEL_NEAREST), 0xC000);
    CHECK_EQUAL(pixel_channel_encode(half, 65504, PIXEL_NEAREST), 0x7BFF);
    CHECK_EQUAL(pixel_channel_encode(half, 65520, PIXEL_NEAREST), 0x7C00);
    CHECK_EQUAL(pixel_channel_encode(half, 0x1p-24, PIXEL_NEAREST), 1);
    const struct pixel_channel eleven = {PIXEL_FLOAT, 11};
    CHECK(pixel_channel_decode(eleven, pixel_channel_encode(eleven, 1e9, PIXEL_NEAREST)) == 65024);
    CHECK_EQUAL(pixel_channel_encode(eleven, -1, PIXEL_NEAREST), 0);
}

TEST(the_srgb_curves_agree_with_the_c_library)
{
    for (int i = 0; i <= 1000; i++) {
        double x = i / 1000.0;
        CHECK(fabs(srgb_to_linear(x) - (x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4))) <
              1e-12);
        CHECK(fabs(srgb_from_linear(x) -
                   (x < 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055)) < 1e-12);
    }
    for (int code = 0; code < 256; code++)
        CHECK_EQUAL(srgb_encode_byte(srgb_decode_table()[code]), code);
}

TEST(a_layout_ends_at_the_last_byte_needed)
{
    struct pixel_store store = {.alignment = 8,
                                .row_length = 7,
                                .image_height = 5,
                                .skip_pixels = 1,
                                .skip_rows = 2,
                                .skip_images = 3};
    struct pixel_layout layout;
    REQUIRE(pixel_layout_plain(&store, GL_RGB, GL_UNSIGNED_BYTE, 3, 3, 2, 2, &layout));
    CHECK_EQUAL(layout.first, 3 * 120 + 2 * 24 + 3);
    CHECK_EQUAL(layout.end, layout.first + 120 + 24 + 9);
    REQUIRE(pixel_layout_plain(&store, GL_COLOR_INDEX, GL_BITMAP, 2, 8, 1, 1, &layout));
    CHECK_EQUAL(layout.end, 2 * 8 + 2);
    CHECK(!pixel_layout_plain(&store, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, 2, 1, 1, 1, &layout));
    CHECK(!pixel_layout_plain(&(struct pixel_store){4}, GL_RGBA, GL_FLOAT, 3, INT32_MAX, INT32_MAX,
                              INT32_MAX, &layout));
}

TEST(a_block_of_two_colours_survives_compression)
{
    uint64_t seed = 3;
    for (const struct pixel_format *format = pixel_formats;
         format < pixel_formats + pixel_format_count; format++) {
        int count = pixel_block_texels(format);
        for (int round = 0; pixel_can_encode(format) && round < 50; round++) {
            union pixel_value colors[2], texels[PIXEL_MOST_BLOCK_TEXELS],
                decoded[PIXEL_MOST_BLOCK_TEXELS];
            for (int i = 0; i < 8; i++)
                colors[i / 4].f[i % 4] = i % 4 == 3 ? 1 : (float)(unit_random(&seed) % 256) / 255;
            for (int i = 0; i < count; i++)
                texels[i] = colors[unit_random(&seed) & 1];
            uint8_t block[16];
            pixel_encode_block(format, texels, block);
            pixel_decode_block(format, block, decoded);
            for (int i = 0; i < count * format->encoding.count; i++) {
                int c = format->encoding.channels[i / count].component;
                CHECK(fabsf(decoded[i % count].f[c] - texels[i % count].f[c]) < 1.0F / 31);
            }
        }
    }
}

// The values are worked out from the appendix of 3DFX_texture_compression_FXT1.
TEST(fxt1_has_four_kinds_of_palette)
{
    // Texel 1 has index 1, or 4 where indices have three bits. The first colour is blue 3, the
    // second blue 30, and their alphas 31 and 1.
    static const struct {
        uint64_t block[2];
        int blue, alpha;
    } cases[] = {
        {{4 << 3, (3 | 30 << 15) * (1ULL << 32)}, (2 * 24 + 4 * 247 + 3) / 6, 255},
        {{1 << 2, 3 | 30 << 15 | 4ULL << 60}, 247, 255},
        {{1 << 2, 3 | 30 << 15 | 8ULL << 60}, (2 * 24 + 247 + 1) / 3, 255},
        {{1 << 2, 3 | 30 << 15 | 9ULL << 60}, (24 + 247) / 2, 255},
        {{3 << 2, 3 | 30 << 15 | 9ULL << 60}, 0, 0},
        {{1 << 2, 3 | 30 << 15 | 63ULL << 45 | 6ULL << 60}, 247, 8},
        {{1 << 2, 3 | 30 << 15 | 63ULL << 45 | 7ULL << 60},
         (2 * 24 + 247 + 1) / 3,
         (2 * 255 + 8 + 1) / 3},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        union pixel_value texels[PIXEL_MOST_BLOCK_TEXELS];
        pixel_decode_block(pixel_format_find(GL_COMPRESSED_RGBA_FXT1_3DFX),
                           (const uint8_t *)cases[i].block, texels);
        CHECK_EQUAL(lroundf(texels[1].f[2] * 255), cases[i].blue);
        CHECK_EQUAL(lroundf(texels[1].f[3] * 255), cases[i].alpha);
    }
}

TEST(any_astc_block_decodes_and_a_bad_one_shows_magenta)
{
    uint64_t seed = 5;
    int decodable = 0;
    for (const struct pixel_format *format = pixel_formats;
         format < pixel_formats + pixel_format_count; format++) {
        for (int round = 0; format->compression == PIXEL_ASTC && round < 300; round++) {
            uint64_t block[] = {unit_random(&seed), unit_random(&seed)};
            union pixel_value texels[PIXEL_MOST_BLOCK_TEXELS];
            pixel_decode_block(format, (const uint8_t *)block, texels);
            for (int i = 0; i < 4 * pixel_block_texels(format); i++)
                CHECK(texels[i / 4].f[i % 4] >= 0 && texels[i / 4].f[i % 4] <= 1);
            decodable += pixel_block_is_decodable(format, (const uint8_t *)block);
            block[0] &= ~15ULL; // a reserved mode
            pixel_decode_block(format, (const uint8_t *)block, texels);
            CHECK(!pixel_block_is_decodable(format, (const uint8_t *)block));
            CHECK(texels[0].f[0] == 1 && texels[0].f[1] == 0 && texels[0].f[2] == 1);
        }
    }
    CHECK(decodable > 100);
}
