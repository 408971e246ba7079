// A picture as 8 bits a channel, to be looked at.
#include "formats/base/integers.h"
#include "replayer/look/picture.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

void picture_default_range(const struct picture *picture, double *low, double *high)
{
    *low = 0;
    *high = 1;
    if (picture->aspect == LOOK_COLOR && picture->type == GL_FLOAT)
        return;
    struct picture_statistics held = picture_measure(picture);
    double least = INFINITY, greatest = -INFINITY;
    for (const char *letter = picture->channels; *letter; letter++) {
        least = fmin(least, held.least[picture_component(*letter)]);
        greatest = fmax(greatest, held.greatest[picture_component(*letter)]);
    }
    if (picture->aspect != LOOK_DEPTH) {
        *low = fmin(least, 0);
        *high = fmax(greatest, picture->aspect == LOOK_COLOR && least >= 0 ? UINT8_MAX : 1);
    } else if (least < greatest) {
        *low = least;
        *high = greatest;
    }
}

// Which component each of the file's channels shows, or -1 for black.
struct layout {
    int count;
    int components[4];
};

static struct layout layout_of(const struct picture *picture, const char *channels)
{
    if (picture->aspect != LOOK_COLOR)
        return (struct layout){1, {0}};
    if (!channels || !*channels)
        channels = strcmp(picture->channels, "A") == 0 ? "a" : "rgb";
    if (!channels[1])
        return (struct layout){1, {picture_component(*channels)}};
    struct layout layout = {strchr(channels, 'a') ? 4 : 3, {-1, -1, -1, 3}};
    for (; *channels; channels++)
        layout.components[picture_component(*channels)] = picture_component(*channels);
    return layout;
}

// The mean of a square of texels, which may reach past the picture's edges.
static double mean_of(const struct picture *picture, int left, int bottom, int side, int component)
{
    int right = min_int(left + side, picture->width), top = min_int(bottom + side, picture->height);
    double sum = 0;
    for (int y = bottom; y < top; y++)
        for (int x = left; x < right; x++)
            sum += picture_value(picture, x, y, component);
    return sum / (right - left) / (top - bottom);
}

static bool append_png(png_image *image, const uint8_t *pixels, struct text *bytes)
{
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(*image);
    char *file = malloc(size);
    png_int_32 upright = -(png_int_32)PNG_IMAGE_ROW_STRIDE(*image);
    bool written =
        file && png_image_write_to_memory(image, file, &size, false, pixels, upright, NULL);
    if (written)
        text_append(bytes, file, size);
    free(file);
    return written;
}

bool picture_to_png(const struct picture *picture, const struct picture_style *style,
                    struct text *bytes)
{
    double low = style->low, high = style->high;
    if (low == high)
        picture_default_range(picture, &low, &high);
    struct layout layout = layout_of(picture, style->channels);
    int longest = max_int(picture->width, picture->height);
    int step = style->largest_side > 0 ? (longest - 1) / style->largest_side + 1 : 1;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)((picture->width - 1) / step + 1),
                       .height = (png_uint_32)((picture->height - 1) / step + 1),
                       .format = layout.count == 1   ? PNG_FORMAT_GRAY
                                 : layout.count == 3 ? PNG_FORMAT_RGB
                                                     : PNG_FORMAT_RGBA,
                       .flags = PNG_IMAGE_FLAG_FAST};
    uint8_t *pixels = calloc((size_t)image.width * image.height, (size_t)layout.count);
    uint8_t *next = pixels;
    for (int y = 0; pixels && y < picture->height; y += step) {
        for (int x = 0; x < picture->width; x += step) {
            for (int i = 0; i < layout.count; i++, next++) {
                if (layout.components[i] < 0)
                    continue;
                double value = mean_of(picture, x, y, step, layout.components[i]);
                // A range is for seeing colours, and would only make the picture transparent.
                bool opacity = i == 3 && picture->type == GL_FLOAT;
                double shade = opacity ? value : (value - low) / (high - low);
                *next = shade >= 1 ? UINT8_MAX : shade > 0 ? (uint8_t)lrint(shade * UINT8_MAX) : 0;
            }
        }
    }
    bool written = pixels && append_png(&image, pixels, bytes);
    free(pixels);
    return written;
}
