// A texture's chain of levels, and whether it can be sampled: GL 4.6, section 8.17.
#include "reference/state/format_support.h"
#include "reference/state/texture.h"

const struct texture_image *texture_level(const struct texture *texture, int level, int face)
{
    static const struct texture_image absent = {.fixed_sample_locations = true};
    if (texture->target != TEXTURE_CUBE || texture->proxy)
        face = 0;
    if (level < 0 || level >= MAX_TEXTURE_LEVELS || face < 0 || face > ALL_FACES)
        return &absent;
    const struct texture_image *image = &texture->images[face * MAX_TEXTURE_LEVELS + level];
    return image->image.format ? image : &absent;
}

struct extent texture_image_extent(const struct texture_image *image)
{
    struct box box = image_box(&image->image);
    return (struct extent){box.width, box.height, box.depth};
}

struct extent texture_minify(enum texture_target target, struct extent extent, int steps)
{
    int *sizes[] = {&extent.width, &extent.height, &extent.depth};
    for (int i = 0; i < min_int(texture_targets[target].mipmap_dimensions, 3); i++)
        *sizes[i] = max_int(*sizes[i] >> min_int(steps, 31), 1);
    return extent;
}

int texture_full_levels(enum texture_target target, struct extent extent)
{
    int dimensions = texture_targets[target].mipmap_dimensions;
    if (!texture_targets[target].mipmapped)
        return 1;
    return 1 + log2_int(max_int(extent.width, max_int(dimensions > 1 ? extent.height : 1,
                                                      dimensions > 2 ? extent.depth : 1)));
}

int texture_base_level(const struct texture *texture)
{
    int level = texture->parameters.base_level;
    return texture->immutable ? clamp_int(level, 0, max_int(texture->view_levels - 1, 0)) : level;
}

int texture_max_level(const struct texture *texture)
{
    int level = texture->parameters.max_level;
    return texture->immutable
               ? max_int(min_int(level, texture->view_levels - 1), texture_base_level(texture))
               : level;
}

int texture_buffer_texels(const struct context *context, const struct texture *texture)
{
    if (!texture->buffer.buffer)
        return 0;
    return clamp_int((int64_t)(buffer_range_size(&texture->buffer) / texture->buffer_format->size),
                     0, texture_max_size(context, TEXTURE_BUFFER));
}

static unsigned compare_image(const struct texture_image *image, const struct texture_image *base,
                              struct extent expected)
{
    if (!image->image.planes)
        return FLAW_LEVEL_MISSING;
    bool alike = image->effective == base->effective && image->border == base->border;
    return (extents_equal(texture_image_extent(image), expected) ? 0 : FLAW_LEVEL_SIZE) |
           (alike ? 0 : FLAW_LEVEL_FORMAT);
}

static struct texture_completeness examine_images(const struct texture *texture)
{
    int first = texture_base_level(texture);
    struct texture_completeness result = {0, first, first, first};
    const struct texture_image *base = texture_level(texture, first, 0);
    if (texture->target == TEXTURE_BUFFER || !base->image.planes) {
        result.flaws = texture->buffer.buffer ? 0 : FLAW_NO_BASE_IMAGE;
        return result;
    }
    struct extent extent = texture_image_extent(base);
    int last = min_int(first + texture_full_levels(texture->target, extent) - 1,
                       texture_max_level(texture));
    result.last_level = max_int(last, first);
    for (int level = first; level <= result.last_level; level++) {
        struct extent expected = texture_minify(texture->target, extent, level - first);
        for (int face = 0; face < (texture->target == TEXTURE_CUBE ? CUBE_FACES : 1); face++) {
            unsigned flaws = compare_image(texture_level(texture, level, face), base, expected);
            if (flaws && !result.flaws) {
                result.flawed_level = level;
                result.flawed_face = face;
            }
            result.flaws |= flaws && level == first ? FLAW_CUBE_FACES : flaws;
        }
    }
    if (last < first)
        result.flaws |= FLAW_BASE_ABOVE_MAX;
    return result;
}

void texture_changed(struct texture *texture)
{
    texture->consistency = examine_images(texture);
    texture->serial++;
}

static unsigned filter_flaws(const struct context *context, const struct texture *texture,
                             const struct pixel_format *format,
                             const struct sampler_state *sampling)
{
    if (sampling->mag_filter == GL_NEAREST &&
        (sampling->min_filter == GL_NEAREST || sampling->min_filter == GL_NEAREST_MIPMAP_NEAREST))
        return 0;
    if (sampling->reduction != GL_WEIGHTED_AVERAGE_EXT && HAS(context, EXT_texture_filter_minmax))
        return 0;
    if (pixel_format_is_integer(format) || format->base_format == GL_STENCIL_INDEX ||
        (pixel_format_has_stencil(format) &&
         texture->parameters.depth_stencil_mode == GL_STENCIL_INDEX))
        return FLAW_FILTERED_INTEGER;
    if (!context->features.es)
        return 0;
    if (!pixel_format_has_depth(format))
        return format_is_filterable(context, format) ? 0 : FLAW_FILTERED_FLOAT;
    // The unsized depth textures of OES_depth_texture may be filtered.
    GLenum internal_format =
        texture_level(texture, texture->consistency.base_level, 0)->internal_format;
    return context_has_version(context, NO_GL, SINCE_ES(3, 0)) &&
                   sampling->compare_mode == GL_NONE && format_is_sized(internal_format)
               ? FLAW_FILTERED_DEPTH
               : 0;
}

static bool repeats(GLenum wrap)
{
    return wrap == GL_REPEAT || wrap == GL_MIRRORED_REPEAT;
}

struct texture_completeness texture_completeness(const struct context *context,
                                                 const struct texture *texture,
                                                 const struct sampler_state *sampling)
{
    struct texture_completeness result = texture->consistency;
    if (result.flaws & FLAW_NO_BASE_IMAGE || texture->target == TEXTURE_BUFFER ||
        texture_targets[texture->target].multisample)
        return result;
    bool mipmapped = filter_needs_mipmaps(sampling->min_filter);
    bool repeated = repeats(sampling->wrap[0]) || repeats(sampling->wrap[1]);
    if (!mipmapped) {
        result.flaws &= ~(unsigned)FLAWS_OF_MIPMAPS;
        result.last_level = result.base_level;
    }
    const struct texture_image *base = texture_level(texture, result.base_level, 0);
    result.flaws |= filter_flaws(context, texture, base->effective, sampling);
    if (!texture_targets[texture->target].mipmapped)
        result.flaws |= mipmapped || repeated ? FLAW_TARGET_SAMPLING : 0;
    else if (!context_has_full_npot(context) && !extent_is_power_of_two(texture_image_extent(base)))
        result.flaws |= (mipmapped ? FLAW_NPOT_MIPMAPS : 0) | (repeated ? FLAW_NPOT_WRAP : 0);
    return result;
}
