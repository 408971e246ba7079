#include "replayer/judge/home.h"

#include "formats/base/alloc.h"
#include "reference/state/renderbuffer.h"
#include "reference/state/texture.h"
#include "validator/layer/layer.h"

enum {
    MOST_HOMES = 1 << 16
};

static bool is_in_image(const struct image *image, const struct plane *plane, struct home *home)
{
    for (int layer = 0; image->planes && layer < image->layers; layer++) {
        if (image->planes[layer] != plane)
            continue;
        home->image.layer = layer;
        home->image.layers = image->layers;
        home->image.rows_are_layers = image->rows_are_layers;
        home->image.format = image->format;
        return true;
    }
    return false;
}

static bool is_in_texture(const struct texture *texture, const struct plane *plane,
                          struct home *home)
{
    if (!texture || texture->target == TEXTURE_BUFFER || texture->target == TEXTURE_EXTERNAL ||
        texture->from_egl_image)
        return false;
    int faces = texture->target == TEXTURE_CUBE ? CUBE_FACES : 1;
    for (int i = 0; i < MAX_TEXTURE_LEVELS * faces; i++) {
        const struct texture_image *level = texture_level(texture, i / faces, i % faces);
        *home =
            (struct home){{texture_gl_target(texture), texture->object.name, i / faces}, texture};
        if (!level->border && is_in_image(&level->image, plane, home)) {
            home->image.layer += i % faces;
            return true;
        }
    }
    return false;
}

static bool is_in_renderbuffer(const struct renderbuffer *renderbuffer, const struct plane *plane,
                               struct home *home)
{
    *home = (struct home){{GL_RENDERBUFFER, object_name(renderbuffer), -1}, renderbuffer};
    return renderbuffer && is_in_image(&renderbuffer->image, plane, home);
}

static bool is_in_window(const struct surface *surface, const struct plane *plane,
                         struct home *home)
{
    static const GLenum targets[] = {GL_BACK, GL_FRONT, GL_DEPTH, GL_DEPTH};
    const struct image *images[] = {&surface->back, &surface->front, &surface->depth,
                                    &surface->stencil};
    for (size_t i = 0; i < COUNT_OF(images); i++) {
        *home = (struct home){{targets[i], 0, -1}};
        if (is_in_image(images[i], plane, home))
            return true;
    }
    return false;
}

static bool search(const struct context *context, const struct plane *plane, struct home *home)
{
    size_t cursor = 0;
    for (const void *object; (object = object_next(context, OBJECT_RENDERBUFFER, &cursor));)
        if (is_in_renderbuffer(object, plane, home))
            return true;
    cursor = 0;
    for (const void *object; (object = object_next(context, OBJECT_TEXTURE, &cursor));)
        if (is_in_texture(object, plane, home))
            return true;
    for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
        if (is_in_texture(context->textures->defaults[target], plane, home))
            return true;
    return false;
}

// The name that a plane last had is tried first, as a texture's and as a renderbuffer's.
bool home_find(struct id_map *hints, const struct plane *plane, struct home *home)
{
    const struct context *context = layer_context();
    GLuint hint = (GLuint)(uintptr_t)id_map_get(hints, (uintptr_t)plane);
    if ((context->read_surface && is_in_window(context->read_surface, plane, home)) ||
        is_in_renderbuffer(object_find(context, OBJECT_RENDERBUFFER, hint), plane, home) ||
        is_in_texture(texture_find(context, hint), plane, home))
        return true;
    if (context->draw_surface && is_in_window(context->draw_surface, plane, home)) {
        home->only_drawn = true;
        return true;
    }
    if (!search(context, plane, home))
        return false;
    if (hints->count > MOST_HOMES)
        id_map_clear(hints, NULL);
    if (home->image.name)
        id_map_put(hints, (uintptr_t)plane, (void *)(uintptr_t)home->image.name);
    return true;
}

const char *home_describe(const struct home *home)
{
    if (home->object)
        return object_describe(home->object);
    return home->image.target == GL_BACK    ? "the back buffer"
           : home->image.target == GL_FRONT ? "the front buffer"
                                            : "the window's depth and stencil buffer";
}
