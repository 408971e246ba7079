#include "reference/undefined/palette.h"

#include "reference/base/precision.h"

#include <math.h>

void palette_init(struct palette *palette, const struct pixel_format *format,
                  enum palette_role role, unsigned stencil)
{
    static const double colors[][4] = {
        [PALETTE_OF_TEXTURE] = {0.9, 0.7, 0.8, 1}, [PALETTE_OF_TARGET] = {0.65, 0.95, 0.55, 0.85}};
    const struct pixel_encoding *encoding = &format->encoding;
    *palette = (struct palette){format};
    double values[4];
    memcpy(values, colors[role], sizeof values);
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (pixel_kind_is_integer(channel.kind))
            values[channel.component] = ceil(10 * values[channel.component]);
        for (unsigned set = 0; set <= COMPONENT_ALL; set++)
            if (set >> channel.component & 1)
                pixel_channel_write(channel, (uint8_t *)&palette->masks[set],
                                    (uint32_t)((1ULL << channel.bits) - 1));
    }
    if (!pixel_format_is_color(format))
        values[0] = 1, values[1] = stencil;
    pixel_encode(encoding, (uint8_t *)&palette->other, values, COMPONENT_ALL, PIXEL_NEAREST);
}

unsigned palette_compare(const struct palette *palette, const uint8_t *a, const uint8_t *b,
                         unsigned components)
{
    const struct pixel_format *format = palette->format;
    components &= palette_components_of(palette, texel_bits_at(a) ^ texel_bits_at(b));
    if (!components || !pixel_format_is_color(format) || pixel_format_is_integer(format))
        return components;
    double first[4], second[4];
    pixel_decode(&format->encoding, a, first);
    pixel_decode(&format->encoding, b, second);
    for (int c = 0; c < 4; c++) {
        double scale =
            format->component_type == GL_FLOAT ? fmax(fabs(first[c]), fabs(second[c])) : 1;
        if (fabs(first[c] - second[c]) < UNNOTICED_DIFFERENCE * scale)
            components &= ~(1U << c);
    }
    return components;
}

static void fill(uint8_t *bytes, size_t total, const texel_bits *texel, size_t size)
{
    enum {
        LONGEST_COPY = 4096 // so that its source stays in the nearest cache
    };
    memcpy(bytes, texel, size);
    for (size_t done = size, step = size; done < total; done += step) {
        step = done <= LONGEST_COPY ? done : step;
        memcpy(bytes + done, bytes, step < total - done ? step : total - done);
    }
}

bool palette_covers_texel(const struct palette *palette, unsigned components)
{
    texel_bits mask = palette->masks[components];
    return __builtin_popcountll(mask[0]) + __builtin_popcountll(mask[1]) ==
           8 * palette->format->size;
}

void palette_replace(const struct palette *palette, uint8_t *texels, size_t count,
                     unsigned components, texel_bits value)
{
    size_t size = palette->format->size, per_vector = sizeof(texel_bits) / size;
    texel_bits mask = palette->masks[components];
    value &= mask;
    if (count && palette_covers_texel(palette, components)) {
        fill(texels, count * size, &value, size);
        return;
    }
    if (count >= per_vector && per_vector * size == sizeof(texel_bits)) {
        texel_bits masks = {0}, values = {0};
        for (size_t at = 0; at < sizeof masks; at += size) {
            memcpy((uint8_t *)&masks + at, &mask, size);
            memcpy((uint8_t *)&values + at, &value, size);
        }
        for (; count >= per_vector; count -= per_vector, texels += sizeof(texel_bits)) {
            texel_bits bits = (texel_bits_at(texels) & ~masks) | values;
            memcpy(texels, &bits, sizeof bits);
        }
    }
    for (; count; count--, texels += size) {
        texel_bits bits = (texel_bits_at(texels) & ~mask) | value;
        memcpy(texels, &bits, size);
    }
}
