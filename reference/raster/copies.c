#include "reference/raster/copies.h"

#include "formats/base/integers.h"
#include "formats/pixel/compressed.h"

#include <stdlib.h>
#include <string.h>

// Nothing tells us when a plane is freed, so the copies are all dropped when they pass this size.
static const size_t MOST_KEPT = (size_t)512 << 20;

struct copy {
    uint64_t serial;
    const struct pixel_format *format;
    struct plane *plane;
    bool undecodable;
};

const struct pixel_format *copied_format(const struct pixel_format *format)
{
    if (!format->compression)
        return format;
    if (format->srgb)
        return pixel_format_find(GL_SRGB8_ALPHA8);
    bool bytes = format->component_type == GL_UNSIGNED_NORMALIZED &&
                 format->compression != PIXEL_RGTC && format->compression != PIXEL_3DC &&
                 format->encoding.channels[0].bits <= 8;
    return pixel_format_find(bytes ? GL_RGBA8 : GL_RGBA32F);
}

static size_t size_of(const struct plane *plane)
{
    return plane ? plane_index(plane, 0, 0, plane->samples) * (size_t)plane->texel_size : 0;
}

// False if some block was not decodable.
static bool decode(const struct pixel_format *format, const struct plane *from, struct plane *to)
{
    const struct pixel_format *decoded = copied_format(format);
    int width = format->block_width, height = format->block_height;
    bool decodable = true;
    for (int y = 0; y < to->height; y += height)
        for (int x = 0; x < to->width; x += width) {
            union pixel_value texels[PIXEL_MOST_BLOCK_TEXELS];
            const uint8_t *block = plane_texel(from, x / width, y / height, 0);
            pixel_decode_block(format, block, texels);
            decodable = decodable && pixel_block_is_decodable(format, block);
            for (int row = 0; row < min_int(height, to->height - y); row++)
                pixel_pack(decoded, texels + width * row, (size_t)min_int(width, to->width - x),
                           plane_texel(to, x, y + row, 0));
        }
    return decodable;
}

static const struct copy *copy_of(struct plane_copies *copies, const struct image *image,
                                  const struct plane *plane)
{
    struct copy *copy = id_map_get(&copies->by_plane, (uintptr_t)plane);
    if (!copy)
        id_map_put(&copies->by_plane, (uintptr_t)plane, copy = NEW(struct copy));
    if (copy->plane && copy->serial == plane->serial && copy->format == image->format)
        return copy;
    copies->size -= size_of(copy->plane);
    plane_release(copy->plane);
    *copy = (struct copy){plane->serial, image->format,
                          plane_create(image->width, image->height, plane->samples,
                                       copied_format(image->format)->size, false)};
    copies->size += size_of(copy->plane);
    if (copy->plane && image->format->compression)
        copy->undecodable = !decode(image->format, plane, copy->plane);
    else if (copy->plane)
        memcpy(copy->plane->texels, plane->texels, size_of(copy->plane));
    return copy;
}

struct plane *const *copies_of(struct plane_copies *copies, const struct image *image)
{
    // It ends with NULL, and holds references, since a view in another format may replace a copy.
    struct plane **list = alloc_zeroed((size_t)image->layers + 1, sizeof *list);
    ARRAY_PUSH(copies->lists, list);
    for (int layer = 0; layer < image->layers; layer++) {
        const struct copy *copy = copy_of(copies, image, image->planes[layer]);
        copies->met_undecodable |= copy->undecodable;
        list[layer] = plane_retain(copy->plane);
        if (!list[layer])
            return NULL;
    }
    return list;
}

static void free_copy(void *value)
{
    struct copy *copy = value;
    plane_release(copy->plane);
    free(copy);
}

void copies_end_draw(struct plane_copies *copies)
{
    copies->met_undecodable = false;
    while (copies->lists.count) {
        struct plane **list = copies->lists.items[--copies->lists.count];
        for (struct plane **plane = list; *plane; plane++)
            plane_release(*plane);
        free(list);
    }
    if (copies->size > MOST_KEPT) {
        id_map_clear(&copies->by_plane, free_copy);
        copies->size = 0;
    }
}

void copies_free(struct plane_copies *copies)
{
    id_map_clear(&copies->by_plane, free_copy);
    free(copies->lists.items);
}
