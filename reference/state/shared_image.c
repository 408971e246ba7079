#include "reference/state/shared_image.h"

#include "formats/base/alloc.h"
#include "reference/state/texture_storage.h"

#include <stdlib.h>

static struct texture_image layer_of(struct texture_image image, int layer)
{
    image.image = image_view(&image.image, image.image.format, layer, 1);
    return image;
}

struct texture_image *shared_image_create(const struct context *context, GLenum target, GLuint name,
                                          int level, int layer)
{
    const struct renderbuffer *renderbuffer = renderbuffer_find(context, name);
    const struct texture *texture = texture_find(context, name);
    struct texture_image source = {0};
    if (target == GL_RENDERBUFFER && renderbuffer)
        source = (struct texture_image){renderbuffer->image, renderbuffer->internal_format,
                                        renderbuffer->image.format};
    else if (target != GL_RENDERBUFFER && texture && !texture->from_egl_image)
        source = *texture_level(texture, level, max_int(cube_face_of(target), 0));
    if (!source.image.planes || source.image.samples || source.border)
        return NULL;
    source = layer_of(source, target == GL_TEXTURE_3D ? layer : 0);
    return source.image.planes ? alloc_copy(&source, sizeof source) : NULL;
}

void shared_image_destroy(struct texture_image *image)
{
    image_release(&image->image);
    free(image);
}

void shared_image_give_to_texture(const struct texture_image *image, struct texture *texture,
                                  bool immutable)
{
    for (int level = 1; level < MAX_TEXTURE_LEVELS; level++)
        texture_install(texture, level, 0, (struct texture_image){0});
    texture_install(texture, 0, 0, layer_of(*image, 0));
    texture->immutable = immutable;
    texture->immutable_levels = texture->view_levels = texture->view_layers = immutable;
    texture_changed(texture);
}

void shared_image_give_to_renderbuffer(const struct texture_image *image,
                                       struct renderbuffer *renderbuffer)
{
    image_release(&renderbuffer->image);
    renderbuffer->image = layer_of(*image, 0).image;
    renderbuffer->internal_format = image->internal_format;
    renderbuffer->from_egl_image = false;
}
