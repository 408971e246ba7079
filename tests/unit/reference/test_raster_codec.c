// The pipeline's vector conversions agree with the pixel library's, for every colour format.
#include "formats/pixel/srgb.h"
#include "formats/pixel/texel.h"
#include "reference/raster/cube_faces.h"
#include "reference/raster/lanes/sampling.h"
#include "tests/support/unit.h"

#include <math.h>

static void check_channel(struct pixel_channel channel, struct field field, uint64_t *seed)
{
    uint32_t stored[4];
    ints texel[4];
    for (int word = 0; word < 4; word++)
        texel[word] = all_ints((int32_t)(stored[word] = (uint32_t)unit_random(seed)));
    uint32_t code = pixel_channel_read(channel, (const uint8_t *)stored);
    float expected = (float)pixel_channel_decode(channel, code);
    floats decoded = decode_field(field, texel);
    if (pixel_kind_is_integer(channel.kind) || isnan(expected)) {
        CHECK(!isnan(expected) || isnan(decoded[0]));
        CHECK(isnan(expected) || (uint32_t)encode_field(field, decoded)[0] >> field.shift == code);
        return;
    }
    CHECK(decoded[0] == expected);

    float value = expected * (float)((int)(unit_random(seed) % 4001) - 1000) / 1000;
    uint32_t encoded = (uint32_t)encode_field(field, all_floats(value))[0] >> field.shift;
    if (channel.kind != PIXEL_FLOAT)
        CHECK(encoded == pixel_channel_encode(channel, value, PIXEL_DOWN) ||
              encoded == pixel_channel_encode(channel, value, PIXEL_UP));
    else if (!isnan(value))
        CHECK_EQUAL(encoded, pixel_channel_encode(channel, value, PIXEL_NEAREST));
}

TEST(vector_conversions_match_the_pixel_library)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < pixel_format_count; i++) {
        const struct pixel_format *format = &pixel_formats[i];
        if (format->compression || !pixel_format_is_color(format))
            continue;
        struct texel_codec codec = texel_codec_of(format, false);
        for (int n = 0; n < 200 * format->encoding.count; n++) {
            struct pixel_channel channel = format->encoding.channels[n % format->encoding.count];
            if (channel.kind != PIXEL_SHARED)
                check_channel(channel, codec.fields[channel.component], &seed);
        }
    }
}

TEST(vector_srgb_encoding_matches_the_pixel_library)
{
    struct field field = texel_codec_of(pixel_format_find(GL_SRGB8), true).fields[0];
    int wrong = 0;
    for (int i = -10; i <= 50010; i++)
        wrong += encode_field(field, all_floats((float)i / 50000))[0] !=
                 srgb_encode_byte((float)i / 50000);
    CHECK_EQUAL(wrong, 0);
}

TEST(vectors_cross_the_edges_of_a_cube_as_single_texels_do)
{
    for (int size = 1; size <= 5; size++)
        for (int n = 0; n < 6 * 4 * size; n++) {
            int face = n % 6, side = n / 6 % 4, along = n / 24, beyond = side % 2 ? size : -1;
            int x = side < 2 ? beyond : along, y = side < 2 ? along : beyond;
            ints faces = all_ints(face), xs = all_ints(x), ys = all_ints(y);
            CHECK(!cross_cube_edges(all_ints(size), &faces, &xs, &ys)[0]);
            cube_cross_edge(size, &face, &x, &y);
            CHECK(faces[0] == face && xs[0] == x && ys[0] == y);
        }
}
