// Filling with one value.
#include "reference/state/context.h"
#include "reference/state/unknown.h"
#include "reference/transfer/client.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/notes.h"

#include <string.h>

enum {
    LARGEST_TEXEL = 16,
    PERIOD = 48, // a multiple of every texel's size
};

// One converted texel, with its bounds.
struct pattern {
    struct plane plane;
    uint8_t texel[LARGEST_TEXEL], low[LARGEST_TEXEL], high[LARGEST_TEXEL];
    uint8_t certainty;
    uint8_t mask[LARGEST_TEXEL]; // the bits to write
};

static void pattern_init(struct pattern *pattern, const struct pixel_format *format)
{
    *pattern = (struct pattern){
        .plane = {
            .width = 1, .height = 1, .samples = 1, .texel_size = format->size, .tracked = true}};
    pattern->plane.texels = pattern->texel;
    pattern->plane.low = pattern->low;
    pattern->plane.high = pattern->high;
    pattern->plane.certainty = &pattern->certainty;
    memset(pattern->mask, 0xFF, sizeof pattern->mask);
}

// `bits` has the new bits of some texels, and `kept` marks the others.
static void mix_row(uint8_t *row, size_t size, const uint8_t *bits, const uint8_t *kept)
{
    typedef uint8_t vector __attribute__((vector_size(16), aligned(1), may_alias));
    size_t at = 0;
    for (; at + PERIOD <= size; at += PERIOD)
        for (size_t i = 0; i < PERIOD; i += sizeof(vector))
            *(vector *)(row + at + i) = (*(vector *)(row + at + i) & *(const vector *)(kept + i)) |
                                        *(const vector *)(bits + i);
    for (size_t i = 0; at + i < size; i++)
        row[at + i] = (row[at + i] & kept[i]) | bits[i];
}

static void fill_bytes(const struct plane *plane, uint8_t *bytes, struct rect rect,
                       const uint8_t *texel, const uint8_t *mask)
{
    size_t size = (size_t)plane->texel_size;
    size_t row_size = (size_t)rect.width * size;
    bool masked = false;
    for (size_t i = 0; i < size; i++)
        masked |= mask[i] != 0xFF;
    uint8_t bits[PERIOD], kept[PERIOD];
    for (size_t i = 0; masked && i < PERIOD; i++) {
        bits[i] = texel[i % size] & mask[i % size];
        kept[i] = (uint8_t)~mask[i % size];
    }
    const uint8_t *first = NULL;
    for (int line = 0; line < rect.height * plane->samples; line++) {
        uint8_t *row = bytes + size * plane_index(plane, rect.x, rect.y + line % rect.height,
                                                  line / rect.height);
        if (masked) {
            mix_row(row, row_size, bits, kept);
        } else if (first) {
            memcpy(row, first, row_size);
        } else {
            first = memcpy(row, texel, size);
            for (size_t done = size; done < row_size; done *= 2)
                memcpy(row + done, row, done < row_size - done ? done : row_size - done);
        }
    }
}

static void fill_plane(struct plane *plane, struct rect rect, const struct pattern *pattern,
                       unsigned components)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if (!rect.width)
        return;
    fill_bytes(plane, plane->texels, rect, pattern->texel, pattern->mask);
    plane_touch_rect(plane, rect);
    if (!plane->tracked)
        return;
    unsigned by_certainty[CERTAINTY_UNKNOWN + 1] = {0};
    for (int c = 0; c < 4; c++)
        by_certainty[certainty_of(pattern->certainty, c)] |= components & 1U << c;
    plane_mark(plane, rect, components, CERTAINTY_EXACT);
    if (by_certainty[CERTAINTY_BOUNDED]) {
        plane_expand(plane, true);
        fill_bytes(plane, plane->low, rect, pattern->low, pattern->mask);
        fill_bytes(plane, plane->high, rect, pattern->high, pattern->mask);
    }
    for (enum certainty certainty = CERTAINTY_BOUNDED; certainty <= CERTAINTY_UNKNOWN; certainty++)
        if (by_certainty[certainty])
            plane_mark(plane, rect, by_certainty[certainty], certainty);
}

// Old and new stencil bits mix, so an interval of old values says nothing of the result. Nor may an
// inquiry take it for undefined, since a test may read just the new bits.
static void forget_mixed_stencil(const struct context *context, struct plane *plane,
                                 struct rect rect)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if (context->inquiry && plane_doubted_components(plane, rect).undefined & COMPONENT_STENCIL)
        plane_mark(plane, rect, COMPONENT_STENCIL, CERTAINTY_UNKNOWN);
    for (int line = 0; plane->low && line < rect.height * plane->samples; line++) {
        uint8_t *row = plane->certainty +
                       plane_index(plane, rect.x, rect.y + line % rect.height, line / rect.height);
        for (int x = 0; x < rect.width; x++)
            if (certainty_of(row[x], 1) == CERTAINTY_BOUNDED)
                row[x] = certainty_with(
                    row[x], COMPONENT_STENCIL,
                    unknown_because("a masked clear of stencil values that are in doubt"));
    }
}

// A value that an integer channel cannot hold gives an undefined result (GL 4.6, 17.4.3.1).
static void check_integers(const struct pixel_encoding *encoding, struct range *range)
{
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        double value = range->value[channel.component];
        if (pixel_kind_is_integer(channel.kind) &&
            pixel_channel_decode(channel, pixel_channel_encode(channel, value, PIXEL_NEAREST)) !=
                value)
            range->certainty[channel.component] =
                unknown_by_drivers_choice("a clear to an integer that the format cannot hold");
    }
}

void transfer_clear(struct context *context, const struct image *image, struct rect rect,
                    const struct clear *clear)
{
    if (!image->planes || image->format->compression)
        return;
    note_attachment_use(context, image, rect, image->layers, TRANSFER_WRITES_FRAMEBUFFER);
    const struct pixel_format *format = image->format;
    struct codec codec = codec_of_format(format);
    codec.srgb = clear->encode_srgb && format->srgb;
    bool has_stencil = pixel_format_has_stencil(format);
    union pixel_value value = clear->value;
    if (has_stencil)
        value.u[1] &= UINT8_MAX;
    double numbers[4];
    pixel_value_to_doubles(format, &value, numbers);
    struct range range;
    range_set(&range, numbers);
    check_integers(&format->encoding, &range);
    struct pattern pattern;
    pattern_init(&pattern, format);
    range_write(&codec, &pattern.plane, 0, &range, COMPONENT_ALL);

    unsigned stored = codec_components(&codec);
    unsigned components = clear->components & stored;
    for (int i = 0; i < format->encoding.count; i++) {
        struct pixel_channel channel = format->encoding.channels[i];
        uint32_t bits = has_stencil && channel.component == 1 ? clear->stencil_mask : UINT32_MAX;
        pixel_channel_write(channel, pattern.mask, components >> channel.component & 1 ? bits : 0);
    }
    bool mixes_stencil =
        has_stencil && components & COMPONENT_STENCIL && (uint8_t)clear->stencil_mask != UINT8_MAX;
    unsigned replaced = mixes_stencil ? components & ~(unsigned)COMPONENT_STENCIL : components;
    for (int layer = 0; components && layer < image->layers; layer++) {
        if (mixes_stencil && (uint8_t)clear->stencil_mask)
            forget_mixed_stencil(context, image->planes[layer], rect);
        fill_plane(image->planes[layer], rect, &pattern,
                   replaced == stored ? COMPONENT_ALL : replaced);
    }
}

static void convert_one(struct pattern *pattern, const struct pixel_format *to, GLenum format,
                        GLenum type, const void *pixel)
{
    pattern_init(pattern, to);
    struct pixel_client client;
    if (!pixel || !pixel_client_describe(format, type, &client))
        return;
    struct conversion conversion = {codec_of(&client.encoding), codec_of_format(to), COMPONENT_ALL,
                                    .clamp = pixel_format_has_depth(to)};
    conversion_prepare(&conversion, NULL);
    struct plane from = {.width = 1,
                         .height = 1,
                         .samples = 1,
                         .texel_size = client.encoding.size,
                         .texels = (uint8_t *)pixel};
    convert_row(&conversion, &pattern->plane, 0, &from, 0, 0, 1);
}

void transfer_fill(struct context *context, const struct image *image, struct box box,
                   GLenum format, GLenum type, const void *pixel)
{
    if (!image_holds(image, box) || image->format->compression)
        return;
    note_use(context, image, box, TRANSFER_UPLOADS);
    struct pattern pattern;
    convert_one(&pattern, image->format, format, type, pixel);
    bool by_rows = image->rows_are_layers;
    for (int i = 0; i < (by_rows ? box.height : box.depth); i++) {
        struct image_row row =
            image_row(image, box.y + (by_rows ? i : 0), box.z + (by_rows ? 0 : i));
        fill_plane(row.plane, (struct rect){box.x, row.y, box.width, box.height}, &pattern,
                   COMPONENT_ALL);
    }
}

enum certainty transfer_convert_pixel(const struct pixel_format *to, void *texel, GLenum format,
                                      GLenum type, const void *pixel)
{
    struct pattern pattern;
    convert_one(&pattern, to, format, type, pixel);
    memcpy(texel, pattern.texel, to->size);
    return pattern.certainty ? CERTAINTY_UNKNOWN : CERTAINTY_EXACT;
}
