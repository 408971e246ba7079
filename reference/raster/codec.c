#include "reference/raster/codec.h"

#include "formats/pixel/format.h"
#include "formats/pixel/srgb.h"

#include <pthread.h>
#include <string.h>

struct srgb_tables raster_srgb;

static void fill_srgb_tables(void)
{
    memcpy(raster_srgb.linear, srgb_decode_table(), sizeof raster_srgb.linear);
    for (int code = 0; code < 256; code++)
        raster_srgb.next_threshold[code] =
            code < 255 ? (float)srgb_to_linear((code + 0.5) / 255) : 2;
    for (int bucket = 0; bucket <= SRGB_BUCKETS; bucket++)
        raster_srgb.code[bucket] = srgb_encode_byte((float)bucket / SRGB_BUCKETS);
}

struct texel_codec texel_codec_of(const struct pixel_format *format, bool srgb)
{
    static const uint8_t kinds[] = {
        [PIXEL_UNORM] = FIELD_UNORM,   [PIXEL_SNORM] = FIELD_SNORM,
        [PIXEL_UINT] = FIELD_UNSIGNED, [PIXEL_SINT] = FIELD_SIGNED,
        [PIXEL_FLOAT] = FIELD_FLOAT,   [PIXEL_SHARED] = FIELD_SHARED_EXPONENT,
    };
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (format->srgb)
        pthread_once(&once, fill_srgb_tables);
    struct texel_codec codec = {format->size, .bytes = true,
                                .integer = pixel_format_is_integer(format)};
    for (int i = 0; i < format->encoding.count; i++) {
        struct pixel_channel channel = format->encoding.channels[i];
        struct field field = {kinds[channel.kind], channel.offset / 32, channel.offset % 32,
                              channel.bits};
        if (srgb && format->srgb && channel.component < 3)
            field.kind = FIELD_SRGB;
        codec.fields[channel.component] = field;
        codec.bytes &= field.kind == FIELD_UNORM && field.bits == 8;
    }
    return codec;
}
