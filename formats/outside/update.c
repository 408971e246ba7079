#include "formats/outside/update.h"

#include "formats/api/roles.h"
#include "formats/base/integers.h"
#include "formats/pixel/layout.h"

#include <stdlib.h>
#include <string.h>

#define LARGEST_PIECE (1U << 30)

bool outside_update_read(const struct trace_event *event, struct outside_update *update)
{
    const size_t skipped = sizeof update->header;
    if (!outside_is_update(event) || event->mapped.bytes.size < skipped)
        return false;
    memcpy(&update->header, event->mapped.bytes.data, skipped);
    update->bytes = (struct trace_bytes){(const uint8_t *)event->mapped.bytes.data + skipped,
                                         event->mapped.bytes.size - skipped};
    return true;
}

void *outside_update_write(const struct outside_update *update, struct trace_event *event)
{
    size_t size = sizeof update->header + update->bytes.size;
    uint8_t *bytes = malloc(size);
    if (!bytes)
        return NULL;
    memcpy(bytes, &update->header, sizeof update->header);
    if (update->bytes.size)
        memcpy(bytes + sizeof update->header, update->bytes.data, update->bytes.size);
    *event = (struct trace_event){TRACE_MAPPED_WRITE, "", .mapped.bytes = {bytes, size}};
    return bytes;
}

static int minified(uint32_t size, int level)
{
    return max_int(1, (int)(size >> level));
}

bool outside_piece_of(const struct outside_storage *storage, uint32_t number,
                      struct outside_piece *piece)
{
    GLenum target = storage->target, face = number % 6;
    uint32_t level = number / 6;
    if (level >= OUTSIDE_MOST_LEVELS || (level && level >= storage->levels) ||
        (face && target != GL_TEXTURE_CUBE_MAP) || !storage->width ||
        storage->width > LARGEST_PIECE || storage->height > LARGEST_PIECE ||
        storage->depth > LARGEST_PIECE)
        return false;
    bool layered = target == GL_TEXTURE_2D_ARRAY || target == GL_TEXTURE_CUBE_MAP_ARRAY ||
                   target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
    int dimensions = layered || target == GL_TEXTURE_3D ? 3 : target == GL_TEXTURE_1D ? 1 : 2;
    *piece = (struct outside_piece){
        target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : target,
        (int)level,
        dimensions,
        minified(storage->width, (int)level),
        dimensions > 1 ? minified(storage->height, target == GL_TEXTURE_1D_ARRAY ? 0 : (int)level)
                       : 1,
        dimensions > 2 ? minified(storage->depth, layered ? 0 : (int)level) : 1,
        storage->width,
        1};
    if (target == GL_BUFFER)
        return true;
    struct pixel_layout layout;
    if (storage->type == GL_BITMAP ||
        !pixel_layout_plain(&(struct pixel_store){1}, storage->format, storage->type, 3,
                            piece->width, piece->height, piece->depth, &layout) ||
        !layout.end || layout.end > LARGEST_PIECE)
        return false;
    piece->size = layout.end;
    piece->step = dimensions == 2 && !outside_takes_only_images(target)
                      ? piece->size / (size_t)piece->height
                      : piece->size;
    return true;
}

bool outside_is_bindless(enum api_function function)
{
    const struct api_requirement *requirement = &api_functions[function].requirement;
    for (int i = 0; i < requirement->extension_count; i++)
        if (requirement->extensions[i] == API_GL_ARB_bindless_texture ||
            requirement->extensions[i] == API_GL_NV_bindless_texture ||
            requirement->extensions[i] == API_GL_IMG_bindless_texture)
            return api_kind_of(function) == API_KIND_FOREIGN;
    return false;
}
