#include "reference/history/spot.h"

#include "formats/base/alloc.h"
#include "formats/pixel/compressed.h"
#include "reference/state/surface.h"

#include <string.h>

static union pixel_value read_sample(const struct spot *spot, int sample)
{
    const struct pixel_format *format = spot->format;
    int width = format->block_width, height = format->block_height;
    const uint8_t *bytes = plane_texel(spot->plane, spot->x / width, spot->y / height, sample);
    union pixel_value texels[PIXEL_MOST_BLOCK_TEXELS];
    if (format->compression)
        pixel_decode_block(format, bytes, texels);
    else
        pixel_unpack(format, bytes, 1, texels);
    return texels[spot->y % height * width + spot->x % width];
}

struct spot_value spot_read(const struct spot *spot)
{
    union pixel_value value = read_sample(spot, spot->sample < 0 ? 0 : spot->sample);
    if (spot->components != COMPONENT_ALL)
        return (struct spot_value){
            1, {spot->components == COMPONENT_DEPTH ? (double)value.f[0] : (double)value.u[1]}};
    GLenum type = spot->format->component_type;
    struct spot_value read = {4};
    for (int c = 0; c < 4; c++)
        read.numbers[c] = type == GL_INT            ? (double)value.i[c]
                          : type == GL_UNSIGNED_INT ? (double)value.u[c]
                                                    : (double)value.f[c];
    if (spot->sample >= 0 || pixel_format_is_integer(spot->format))
        return read;
    for (int sample = 1; sample < spot->plane->samples; sample++) {
        value = read_sample(spot, sample);
        for (int c = 0; c < 4; c++)
            read.numbers[c] += value.f[c];
    }
    for (int c = 0; c < 4; c++)
        read.numbers[c] = (float)(read.numbers[c] / spot->plane->samples);
    return read;
}

bool spot_values_equal(const struct spot_value *a, const struct spot_value *b)
{
    bool equal = a->count == b->count;
    for (int c = 0; equal && c < a->count; c++)
        equal = a->numbers[c] == b->numbers[c] ||
                (__builtin_isnan(a->numbers[c]) && __builtin_isnan(b->numbers[c]));
    return equal;
}

bool spot_is_within(const struct spot *spot, struct rect rect)
{
    return rect_holds(rect, spot->x / spot->format->block_width,
                      spot->y / spot->format->block_height);
}

// -1 if the image does not have the plane.
static int layer_of(const struct image *image, const struct plane *plane)
{
    for (int layer = 0; image->planes && layer < image->layers; layer++)
        if (image->planes[layer] == plane)
            return layer;
    return -1;
}

struct spot_name spot_name_in_texture(const struct texture *texture, int level, int layer, int x,
                                      int y)
{
    bool by_rows = texture->target == TEXTURE_1D_ARRAY;
    return (struct spot_name){true,
                              GL_TEXTURE,
                              texture->object.name,
                              level,
                              by_rows ? 0 : layer,
                              -1,
                              x,
                              by_rows ? layer : y,
                              .nameless = !texture->object.name && texture->target != TEXTURE_2D};
}

static struct spot_name find_in_texture(const struct texture *texture, const struct plane *plane,
                                        int x, int y)
{
    int faces = texture->target == TEXTURE_CUBE ? CUBE_FACES : 1;
    for (int i = 0; i < MAX_TEXTURE_LEVELS * faces; i++) {
        const struct image *image = texture_image(texture, i / faces, i % faces);
        int layer = layer_of(image, plane);
        if (layer >= 0)
            return spot_name_in_texture(texture, i / faces, layer + i % faces,
                                        x * image->format->block_width,
                                        y * image->format->block_height);
    }
    return (struct spot_name){0};
}

struct spot_name spot_name_find(const struct context *context, const struct plane *plane, int x,
                                int y)
{
    static const GLenum buffers[] = {GL_BACK, GL_FRONT, GL_DEPTH, GL_STENCIL};
    const struct surface *surface = context->draw_surface;
    for (size_t i = 0; surface && i < COUNT_OF(buffers); i++) {
        const struct image *images[] = {&surface->back, &surface->front, &surface->depth,
                                        &surface->stencil};
        if (layer_of(images[i], plane) >= 0)
            return (struct spot_name){true, buffers[i], .sample = -1, x, y};
    }
    size_t cursor = 0;
    for (const struct renderbuffer *renderbuffer;
         (renderbuffer = object_next(context, OBJECT_RENDERBUFFER, &cursor));)
        if (layer_of(&renderbuffer->image, plane) >= 0)
            return (struct spot_name){
                true, GL_RENDERBUFFER, renderbuffer->object.name, .sample = -1, x, y};
    struct spot_name name = find_in_texture(context->textures->defaults[TEXTURE_2D], plane, x, y);
    cursor = 0;
    for (const struct texture *texture;
         !name.found && (texture = object_next(context, OBJECT_TEXTURE, &cursor));)
        name = find_in_texture(texture, plane, x, y);
    return name;
}
