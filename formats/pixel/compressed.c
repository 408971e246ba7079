#include "formats/pixel/compressed.h"

#include <stddef.h>

static const struct {
    void (*decode)(const struct pixel_format *, const uint8_t *, union pixel_value *);
    void (*encode)(const struct pixel_format *, const union pixel_value *, uint8_t *);
} codecs[PIXEL_3DC + 1];

bool pixel_can_decode(const struct pixel_format *format)
{
    return codecs[format->compression].decode;
}

void pixel_decode_block(const struct pixel_format *format, const uint8_t *block,
                        union pixel_value texels[PIXEL_BLOCK_TEXELS])
{
    codecs[format->compression].decode(format, block, texels);
}

double pixel_decode_tolerance(const struct pixel_format *format, int component)
{
    return format->compression == PIXEL_S3TC && component < 3;
}

bool pixel_can_encode(const struct pixel_format *format)
{
    return codecs[format->compression].encode;
}

void pixel_encode_block(const struct pixel_format *format,
                        const union pixel_value texels[PIXEL_BLOCK_TEXELS], uint8_t *block)
{
    codecs[format->compression].encode(format, texels, block);
}
