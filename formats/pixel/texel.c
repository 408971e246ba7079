#include "formats/pixel/texel.h"

#include <string.h>

static enum pixel_kind kind_of(const struct pixel_format *format, int component)
{
    if (pixel_format_is_color(format))
        return format->encoding.channels[0].kind;
    return component == 1 && pixel_format_has_stencil(format) ? PIXEL_UINT : PIXEL_FLOAT;
}

int pixel_replicated_components(GLenum base_format)
{
    if (base_format == GL_LUMINANCE || base_format == GL_LUMINANCE_ALPHA)
        return 2;
    return base_format == GL_INTENSITY ? 3 : 0;
}

void pixel_value_to_doubles(const struct pixel_format *format, const union pixel_value *value,
                            double numbers[4])
{
    for (int c = 0; c < 4; c++) {
        enum pixel_kind kind = kind_of(format, c);
        numbers[c] = kind == PIXEL_UINT   ? (double)value->u[c]
                     : kind == PIXEL_SINT ? (double)value->i[c]
                                          : (double)value->f[c];
    }
}

void pixel_unpack(const struct pixel_format *format, const void *texels, size_t count,
                  union pixel_value *values)
{
    int replicated = pixel_replicated_components(format->base_format);
    for (size_t n = 0; n < count; n++) {
        double numbers[4];
        pixel_decode(&format->encoding, (const uint8_t *)texels + n * format->size, numbers);
        for (int c = 0; c < 4; c++) {
            double number = numbers[c <= replicated ? 0 : c];
            if (pixel_kind_is_integer(kind_of(format, c)))
                values[n].u[c] = (uint32_t)(int64_t)number;
            else
                values[n].f[c] = (float)number;
        }
    }
}

void pixel_pack(const struct pixel_format *format, const union pixel_value *values, size_t count,
                void *texels)
{
    memset(texels, 0, count * format->size);
    for (size_t n = 0; n < count; n++) {
        double numbers[4];
        pixel_value_to_doubles(format, &values[n], numbers);
        pixel_encode(&format->encoding, (uint8_t *)texels + n * format->size, numbers, ~0U,
                     PIXEL_NEAREST);
    }
}
