#include "reference/transfer/compressed.h"

#include "formats/base/integers.h"
#include "formats/pixel/compressed.h"
#include "reference/state/context.h"
#include "reference/transfer/client.h"
#include "reference/transfer/range.h"

#include <math.h>

enum {
    BLOCK_SIDE = 4
};

static const struct pixel_format *float_twin(const struct pixel_format *format)
{
    static const int bits[PIXEL_SIZE_QUERY_COUNT] = {32, 32, 32, 32, 32, 32};
    return pixel_format_match(format->base_format, GL_FLOAT, false, bits);
}

static void widen(const struct pixel_format *format, struct range *range)
{
    double least = format->component_type == GL_SIGNED_NORMALIZED ? -1 : 0;
    for (int c = 0; format->component_type != GL_FLOAT && c < 4; c++) {
        double tolerance =
            pixel_decode_tolerance(format, c) + FLOAT_PRECISION * fabs(range->value[c]);
        range->low[c] = fmax(range->value[c] - tolerance, least);
        range->high[c] = fmin(range->value[c] + tolerance, 1);
    }
}

static void decompress_block(const struct image *to, const struct image *from, int column, int row,
                             int layer)
{
    const struct plane *blocks = from->planes[layer];
    struct plane *plane = to->planes[layer];
    struct codec codec = codec_of_format(to->format);
    union pixel_value texels[PIXEL_BLOCK_TEXELS];
    pixel_decode_block(from->format, plane_texel(blocks, column, row, 0), texels);
    enum certainty certainty = certainty_least(
        plane_certainty(blocks, plane_index(blocks, column, row, 0)), COMPONENT_ALL);
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int x = column * BLOCK_SIDE + i % BLOCK_SIDE;
        int y = row * BLOCK_SIDE + i / BLOCK_SIDE;
        if (x >= plane->width || y >= plane->height)
            continue;
        struct range range;
        range_set(&range,
                  (double[]){texels[i].f[0], texels[i].f[1], texels[i].f[2], texels[i].f[3]});
        widen(from->format, &range);
        for (int c = 0; c < 4; c++)
            range.certainty[c] = certainty == CERTAINTY_BOUNDED ? CERTAINTY_UNKNOWN : certainty;
        range_write(&codec, plane, plane_index(plane, x, y, 0), &range, COMPONENT_ALL);
    }
}

// Blocks that a driver compressed are its own choice, and a decoder would tell nothing of them.
static bool has_known_block(const struct image *image)
{
    for (int layer = 0; layer < image->layers; layer++) {
        const struct plane *plane = image->planes[layer];
        for (size_t i = 0; i < (size_t)plane->width * (size_t)plane->height; i++)
            if (certainty_least(plane_certainty(plane, i), COMPONENT_ALL) == CERTAINTY_EXACT)
                return true;
    }
    return false;
}

struct image image_decompress(struct context *context, const struct image *image)
{
    struct image plain = *image;
    plain.format = float_twin(image->format);
    plain.planes = NULL;
    if (!image_allocate(context, &plain) || !plain.planes)
        return plain;
    if (!pixel_can_decode(image->format)) {
        if (has_known_block(image))
            context_note_unsupported(context, "decoding %s",
                                     api_enum_name(image->format->internal_format));
        image_mark(context, &plain, image_box(&plain), COMPONENT_ALL, CERTAINTY_UNKNOWN);
        return plain;
    }
    for (int layer = 0; layer < image->layers; layer++)
        for (int row = 0; row < image->planes[layer]->height; row++)
            for (int column = 0; column < image->planes[layer]->width; column++)
                decompress_block(&plain, image, column, row, layer);
    return plain;
}

static void compress_block(const struct image *to, const struct image *from, int column, int row,
                           int z)
{
    struct image_row blocks = image_row(to, row, z);
    const struct plane *plain = image_row(from, row, z).plane;
    union pixel_value texels[PIXEL_BLOCK_TEXELS];
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int x = min_int(column * BLOCK_SIDE + i % BLOCK_SIDE, plain->width - 1);
        int y = min_int(blocks.y * BLOCK_SIDE + i / BLOCK_SIDE, plain->height - 1);
        pixel_unpack(from->format, plane_texel(plain, x, y, 0), 1, &texels[i]);
    }
    pixel_encode_block(to->format, texels, plane_texel(blocks.plane, column, blocks.y, 0));
}

void image_compress(struct context *context, const struct image *to, const struct image *from,
                    struct box box)
{
    image_mark(context, to, box, COMPONENT_ALL, CERTAINTY_UNKNOWN);
    if (!pixel_can_encode(to->format)) {
        if (context->pixel_mode == PIXELS_RENDER)
            context_note_unsupported(context, "encoding %s",
                                     api_enum_name(to->format->internal_format));
        return;
    }
    int block_height = to->rows_are_layers ? 1 : BLOCK_SIDE;
    for (int z = box.z; z < box.z + box.depth; z++)
        for (int row = box.y / block_height; row * block_height < box.y + box.height; row++)
            for (int column = box.x / BLOCK_SIDE; column * BLOCK_SIDE < box.x + box.width; column++)
                compress_block(to, from, column, row, z);
    image_touch(to, box_in_blocks(to, image_box(to)));
}
