// A comparison's two images as PNGs, for the HTML page. They are opaque, so that a canvas keeps
// their values: the colours are above, and below them alpha as red and the verdict as green.
#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "validator/compare/texels.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

enum {
    LARGEST_SIDE = 1024
};

static void append_base64(struct text *text, const uint8_t *bytes, size_t size)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (at + i < size ? bytes[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            text_append(text, &digits[at + i <= size ? group >> (18 - 6 * i) & 63 : 64], 1);
    }
}

static void add_png(cJSON *json, const char *key, const uint8_t *pixels, int width, int height)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (unsigned)width,
                       .height = (unsigned)height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *png = alloc_zeroed(size, 1);
    struct text text = {0};
    if (png_image_write_to_memory(&image, png, &size, 0, pixels, 0, NULL))
        append_base64(&text, png, size);
    cJSON_AddStringToObject(json, key, text_string(&text));
    text_free(&text);
    free(png);
}

static void to_bytes(const struct pixel_encoding *encoding, const uint8_t *texel, uint8_t bytes[4])
{
    double values[4];
    pixel_decode(encoding, texel, values);
    double scales[4] = {255, 255, 255, 255};
    for (int i = 0; i < encoding->count; i++)
        if (pixel_kind_is_integer(encoding->channels[i].kind))
            scales[encoding->channels[i].component] = 1;
    for (int c = 0; c < 4; c++)
        bytes[c] = (uint8_t)fmin(fmax(round(values[c] * scales[c]), 0), 255);
}

static void add_picture(cJSON *json, const char *key, const struct texel_comparison *comparison,
                        const struct plane *plane, struct rect rect, bool exact)
{
    size_t half = 3 * (size_t)rect.width * (size_t)rect.height;
    uint8_t *pixels = alloc_zeroed(2, half);
    uint8_t *at = pixels;
    for (int y = rect.y + rect.height; y-- > rect.y;) {
        for (int x = rect.x, component; x < rect.x + rect.width; x++, at += 3) {
            uint8_t bytes[4];
            to_bytes(comparison->encoding, plane_texel(plane, x, y, 0), bytes);
            for (int c = 0; c < 3; c++)
                at[c] = bytes[c];
            at[half] = bytes[3];
            at[half + 1] =
                (uint8_t)texel_verdict(comparison, plane_index(plane, x, y, 0), exact, &component);
        }
    }
    add_png(json, key, pixels, rect.width, 2 * rect.height);
    free(pixels);
}

cJSON *comparison_pictures(const struct texel_comparison *comparison, bool exact, int x, int y)
{
    struct rect whole = comparison->rect;
    int rows = comparison->rows_in_layer;
    if (rows)
        whole = (struct rect){whole.x, y - y % rows, whole.width, rows};
    struct rect rect = {.width = min_int(whole.width, LARGEST_SIDE),
                        .height = min_int(whole.height, LARGEST_SIDE)};
    rect.x = clamp_int(x - rect.width / 2, whole.x, whole.x + whole.width - rect.width);
    rect.y = clamp_int(y - rect.height / 2, whole.y, whole.y + whole.height - rect.height);

    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "x", comparison->x + rect.x);
    cJSON_AddNumberToObject(json, "y", comparison->y + rect.y - (rows ? whole.y : 0));
    add_picture(json, "reference", comparison, comparison->expected, rect, exact);
    add_picture(json, "driver", comparison, comparison->actual, rect, exact);
    return json;
}
