#include "reference/state/texture_storage.h"

#include "reference/state/unknown.h"

// What a proxy says will fit.
static const double LARGEST_PROXY_BYTES = 1 << 30;

int texture_face_count(const struct texture *texture)
{
    return texture->target == TEXTURE_CUBE && !texture->proxy ? CUBE_FACES : 1;
}

struct extent image_definition_interior(enum texture_target target,
                                        const struct image_definition *definition)
{
    struct extent extent = definition->extent;
    int *sizes[] = {&extent.width, &extent.height, &extent.depth};
    for (int i = 0; definition->border == 1 && i < 3; i++)
        if (i < texture_targets[target].mipmap_dimensions)
            *sizes[i] = max_int(*sizes[i], 0) - 2;
    return extent;
}

bool texture_size_fits(const struct context *context, enum texture_target target, int level,
                       struct extent interior)
{
    int largest = texture_max_size(context, target) >> clamp_int(level, 0, 31);
    int sizes[] = {interior.width, interior.height, interior.depth};
    for (int i = 0; i < min_int(texture_targets[target].dimensions, 3); i++) {
        bool counts_layers = i >= texture_targets[target].mipmap_dimensions;
        if (sizes[i] < 0 ||
            sizes[i] >
                (counts_layers ? context_limit(context, GL_MAX_ARRAY_TEXTURE_LAYERS) : largest))
            return false;
    }
    return true;
}

// With no planes yet.
static struct texture_image describe_image(const struct context *context,
                                           enum texture_target target,
                                           const struct image_definition *definition)
{
    struct extent extent = image_definition_interior(target, definition);
    bool rows_are_layers = target == TEXTURE_1D_ARRAY;
    return (struct texture_image){
        .image = {.format = definition->stored,
                  .width = extent.width,
                  .height = rows_are_layers ? 1 : extent.height,
                  .layers = rows_are_layers ? extent.height : extent.depth,
                  .samples = definition->samples,
                  .rows_are_layers = rows_are_layers,
                  .defined_at = context->call},
        .internal_format = definition->internal_format,
        .effective = pixel_format_default(definition->internal_format,
                                          context->features.es ? definition->upload_type : GL_NONE),
        .upload_type = definition->upload_type,
        .border = definition->border,
        .fixed_sample_locations = !definition->variable_sample_locations};
}

static bool proxy_fits(const struct context *context, enum texture_target target, int level,
                       const struct texture_image *proxy)
{
    const struct image *image = &proxy->image;
    double bytes = (double)image->width * image->height * image->layers * image->format->size *
                   max_int(image->samples, 1) * (target == TEXTURE_CUBE ? CUBE_FACES : 1) /
                   (image->format->block_width * image->format->block_height);
    return texture_size_fits(context, target, level, texture_image_extent(proxy)) &&
           bytes <= LARGEST_PROXY_BYTES;
}

struct texture_image texture_image_create(struct context *context, const struct texture *texture,
                                          int level, const struct image_definition *definition)
{
    struct texture_image created = describe_image(context, texture->target, definition);
    if (!definition->stored ||
        (texture->proxy ? !proxy_fits(context, texture->target, level, &created)
                        : !image_allocate(context, &created.image)))
        return (struct texture_image){0};
    if (context->features.webgl && created.image.planes)
        image_initialize_for_webgl(context, &created.image);
    return created;
}

static bool images_alike(const struct texture_image *a, const struct texture_image *b)
{
    return a->image.format == b->image.format && a->effective == b->effective &&
           a->border == b->border && a->image.samples == b->image.samples &&
           extents_equal(texture_image_extent(a), texture_image_extent(b));
}

static struct texture_image *slot_of(struct texture *texture, int level, int face)
{
    return &texture
                ->images[(texture_face_count(texture) > 1 ? face : 0) * MAX_TEXTURE_LEVELS + level];
}

static void gather_faces(struct texture *texture, int level)
{
    const struct texture_image *first = slot_of(texture, level, 0);
    struct texture_image *whole = slot_of(texture, level, ALL_FACES);
    *whole = (struct texture_image){0};
    for (int face = 0; face < CUBE_FACES; face++) {
        const struct texture_image *image = slot_of(texture, level, face);
        if (!image->image.planes || !images_alike(image, first))
            return;
        texture->cube_planes[level][face] = image->image.planes[0];
    }
    *whole = *first;
    whole->image.layers = CUBE_FACES;
    whole->image.planes = texture->cube_planes[level];
}

// The caller follows with texture_changed.
static void replace_image(struct texture *texture, int level, int face, struct texture_image image)
{
    struct texture_image *slot = slot_of(texture, level, face);
    image_release(&slot->image);
    *slot = image;
    if (texture_face_count(texture) > 1)
        gather_faces(texture, level);
}

static void release_images(struct texture *texture)
{
    for (int level = 0; level < MAX_TEXTURE_LEVELS; level++)
        for (int face = 0; face < texture_face_count(texture); face++)
            replace_image(texture, level, face, (struct texture_image){0});
    texture->from_egl_image = false;
}

void texture_install(struct texture *texture, int level, int face, struct texture_image image)
{
    if (texture->from_egl_image)
        release_images(texture);
    replace_image(texture, level, face, image);
    texture_changed(texture);
}

void texture_define_for_writing(struct context *context, struct texture *texture, int level,
                                int face, const struct image_definition *definition)
{
    struct texture_image *slot = slot_of(texture, level, face);
    struct texture_image image = describe_image(context, texture->target, definition);
    // An EGL image keeps the old texels.
    if (slot->image.planes && slot->image.planes[0]->references == 1 &&
        images_alike(slot, &image)) {
        image.image.planes = slot->image.planes;
        slot->image.planes = NULL;
    } else {
        image = texture_image_create(context, texture, level, definition);
    }
    texture_install(texture, level, face, image);
}

static int layer_count(const struct texture *texture)
{
    return texture->target == TEXTURE_3D ? 1 : texture_image(texture, 0, ALL_FACES)->layers;
}

void texture_define_storage(struct context *context, struct texture *texture, int levels,
                            const struct image_definition *definition)
{
    release_images(texture);
    struct image_definition smaller = *definition;
    bool defined = true;
    for (int level = 0; defined && level < min_int(levels, MAX_TEXTURE_LEVELS); level++) {
        smaller.extent = texture_minify(texture->target, definition->extent, level);
        for (int face = 0; defined && face < texture_face_count(texture); face++) {
            replace_image(texture, level, face,
                          texture_image_create(context, texture, level, &smaller));
            defined = texture_image(texture, level, face)->format;
        }
    }
    if (!defined) {
        release_images(texture);
    } else if (!texture->proxy) {
        texture->immutable = true;
        texture->immutable_levels = texture->view_levels = levels;
        texture->view_layers = layer_count(texture);
    }
    texture_changed(texture);
}

static GLuint within(GLuint count, GLuint first, int total)
{
    GLuint left = first < (GLuint)total ? (GLuint)total - first : 0;
    return count < left ? count : left;
}

struct view_range texture_clamp_view(const struct texture *original, struct view_range range)
{
    range.levels = within(range.levels, range.min_level, original->view_levels);
    range.layers = within(range.layers, range.min_layer, original->view_layers);
    return range;
}

void texture_define_view(struct texture *view, const struct texture *original,
                         GLenum internal_format, struct view_range range)
{
    range = texture_clamp_view(original, range);
    for (int level = 0; level < (int)range.levels; level++) {
        const struct texture_image *source =
            texture_level(original, (int)range.min_level + level, ALL_FACES);
        struct texture_image image = *source;
        const struct pixel_format *stored = source->image.format;
        if (internal_format != source->internal_format)
            stored = image.effective = pixel_format_find(internal_format);
        image.internal_format = internal_format;
        int layers = view->target == TEXTURE_3D ? source->image.layers
                                                : (int)range.layers / texture_face_count(view);
        for (int face = 0; face < texture_face_count(view); face++) {
            image.image = image_view(&source->image, stored, (int)range.min_layer + face, layers);
            image.image.rows_are_layers = view->target == TEXTURE_1D_ARRAY;
            replace_image(view, level, face, image);
        }
    }
    view->immutable = true;
    view->immutable_levels = original->immutable_levels;
    view->view_levels = (int)range.levels;
    view->view_min_level = original->view_min_level + (int)range.min_level;
    view->view_min_layer = original->view_min_layer + (int)range.min_layer;
    view->view_layers = (int)range.layers;
    view->from_egl_image = original->from_egl_image;
    texture_changed(view);
}

void texture_define_buffer(struct texture *texture, GLenum internal_format,
                           struct buffer_range range)
{
    OBJECT_BIND(texture->buffer.buffer, range.buffer);
    texture->buffer = range.buffer ? range : (struct buffer_range){0};
    texture->buffer_format = pixel_format_find(internal_format);
    texture_changed(texture);
}

void texture_define_from_egl_image(struct context *context, struct texture *texture, bool immutable)
{
    // One unknown texel stands for it, so that what is drawn with it is unknown too.
    struct image_definition stand_in = {GL_RGBA8, GL_NONE, pixel_format_find(GL_RGBA8), {1, 1, 1}};
    texture_define_storage(context, texture, 1, &stand_in);
    const struct image *image = texture_image(texture, 0, ALL_FACES);
    image_mark(context, image, image_box(image), COMPONENT_ALL,
               unknown_because("an EGL image, whose pixels are not in the trace"));
    texture->from_egl_image = true;
    texture->immutable = immutable;
    texture->immutable_levels = texture->view_levels = immutable;
    texture_changed(texture);
    context_note_unsupported(context, "the contents of an EGL image");
}

int texture_begin_mipmaps(struct context *context, struct texture *texture, int face,
                          const struct image *chain[MAX_TEXTURE_LEVELS])
{
    int first = texture_base_level(texture);
    const struct texture_image *base = texture_level(texture, first, face);
    if (!base->image.planes || texture->from_egl_image)
        return 0;
    struct extent extent = texture_image_extent(base);
    int last = min_int(min_int(texture_max_level(texture), MAX_TEXTURE_LEVELS - 1),
                       first + texture_full_levels(texture->target, extent) - 1);
    struct image_definition definition = {base->internal_format, base->upload_type,
                                          base->image.format};
    chain[0] = &base->image;
    for (int level = first + 1; level <= last; level++) {
        definition.extent = texture_minify(texture->target, extent, level - first);
        if (!texture->immutable) {
            texture_define_for_writing(context, texture, level, face, &definition);
            slot_of(texture, level, face)->border = base->border;
        }
        chain[level - first] = texture_image(texture, level, face);
    }
    return last - first + 1;
}

void texture_end_mipmaps(struct texture *texture, int face, int count)
{
    int first = texture_base_level(texture), last = first + count - 1;
    const struct texture_image *base = texture_level(texture, first, face);
    for (int level = first + 1; base->border && texture_face_count(texture) > 1 && level <= last;
         level++)
        gather_faces(texture, level);
    texture_changed(texture);
}
