#include "reference/state/format_query.h"

#include "formats/base/alloc.h"
#include "reference/state/format_support.h"
#include "reference/state/framebuffer_query.h"

struct resource {
    const struct context *context;
    const struct pixel_format *format;
    enum texture_target target; // TEXTURE_2D for a renderbuffer
    bool renderbuffer, renderable;
    int samples;
    GLenum internal_format; // as it was asked about
};

static bool is_supported(const struct context *context, GLenum target, GLenum internal_format,
                         struct resource *resource)
{
    bool renderbuffer = target == GL_RENDERBUFFER;
    *resource = (struct resource){context, pixel_format_default(internal_format, GL_NONE),
                                  renderbuffer ? TEXTURE_2D : texture_target_of(context, target),
                                  renderbuffer, .internal_format = internal_format};
    const struct pixel_format *format = resource->format;
    if (!format || resource->target == TEXTURE_TARGET_COUNT)
        return false;
    resource->format = format = format_widened(format);
    resource->renderable =
        resource->target != TEXTURE_BUFFER && !pixel_is_generic_compressed(internal_format) &&
        format_renderable(context, internal_format, GL_NONE, renderbuffer) != SUPPORT_NEVER;
    if (renderbuffer || texture_targets[resource->target].multisample) {
        resource->samples =
            resource->renderable ? format_max_samples(context, internal_format, renderbuffer) : 0;
        return resource->renderable;
    }
    if (resource->target == TEXTURE_BUFFER)
        return format_is_for_buffers(context, internal_format);
    bool flat = texture_targets[resource->target].mipmap_dimensions == 2 &&
                resource->target != TEXTURE_RECTANGLE;
    return format_is_for_textures(context, internal_format) &&
           (!format->compression || flat ||
            (resource->target == TEXTURE_3D &&
             (format->compression == PIXEL_BPTC ||
              (format->compression == PIXEL_ASTC &&
               HAS(context, KHR_texture_compression_astc_sliced_3d))))) &&
           (pixel_format_is_color(format) || resource->target != TEXTURE_3D);
}

static int64_t largest(const struct resource *resource, int axis)
{
    const struct texture_target_info *info = &texture_targets[resource->target];
    if (axis >= max_int(info->dimensions, 1))
        return 0;
    return context_limit(resource->context, resource->renderbuffer ? GL_MAX_RENDERBUFFER_SIZE
                                            : axis >= info->mipmap_dimensions
                                                ? GL_MAX_ARRAY_TEXTURE_LAYERS
                                                : info->size_limit);
}

static int64_t size_or_type(const struct pixel_format *format, GLenum name)
{
    static const enum pixel_size_query parts[] = {PIXEL_RED_BITS,   PIXEL_GREEN_BITS,
                                                  PIXEL_BLUE_BITS,  PIXEL_ALPHA_BITS,
                                                  PIXEL_DEPTH_BITS, PIXEL_STENCIL_BITS};
    if (name == GL_INTERNALFORMAT_SHARED_SIZE)
        return format->internal_format == GL_RGB9_E5 ? 5 : 0;
    if (name < GL_INTERNALFORMAT_SHARED_SIZE)
        return pixel_format_bits(format, parts[name - GL_INTERNALFORMAT_RED_SIZE]);
    enum pixel_size_query part = parts[name - GL_INTERNALFORMAT_RED_TYPE];
    return !pixel_format_bits(format, part) ? GL_NONE
           : part == PIXEL_STENCIL_BITS     ? GL_UNSIGNED_INT
                                            : format->component_type;
}

static GLenum image_class(const struct pixel_format *format)
{
    static const GLenum by_shape[][3] = {
        {GL_IMAGE_CLASS_1_X_8, GL_IMAGE_CLASS_1_X_16, GL_IMAGE_CLASS_1_X_32},
        {GL_IMAGE_CLASS_2_X_8, GL_IMAGE_CLASS_2_X_16, GL_IMAGE_CLASS_2_X_32},
        {GL_IMAGE_CLASS_4_X_8, GL_IMAGE_CLASS_4_X_16, GL_IMAGE_CLASS_4_X_32}};
    int bits = format->encoding.channels[0].bits;
    return bits == 11   ? GL_IMAGE_CLASS_11_11_10
           : bits == 10 ? GL_IMAGE_CLASS_10_10_10_2
                        : by_shape[format->encoding.count / 2][bits / 16];
}

// Of a format that image units take.
static int64_t image_property(const struct pixel_format *format, GLenum name)
{
    GLenum pair[2];
    preferred_read_pair(format, pair);
    bool atomic = format->internal_format == GL_R32I || format->internal_format == GL_R32UI;
    const int64_t values[][2] = {
        {GL_SHADER_IMAGE_LOAD, GL_FULL_SUPPORT},
        {GL_SHADER_IMAGE_STORE, GL_FULL_SUPPORT},
        {GL_SHADER_IMAGE_ATOMIC, atomic ? GL_FULL_SUPPORT : GL_NONE},
        {GL_IMAGE_TEXEL_SIZE, (int64_t)8 * format->size},
        {GL_IMAGE_COMPATIBILITY_CLASS, image_class(format)},
        {GL_IMAGE_PIXEL_FORMAT, pair[0]},
        {GL_IMAGE_PIXEL_TYPE, pair[1]},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i][0] == name)
            return values[i][1];
    return 0;
}

// What it does not list is 0, GL_FALSE or GL_NONE.
static int64_t property(const struct resource *resource, GLenum name)
{
    const struct pixel_format *format = resource->format;
    const struct texture_target_info *info = &texture_targets[resource->target];
    bool color = pixel_format_is_color(format);
    bool sampled = !resource->renderbuffer;
    bool filtered = sampled && !info->multisample && resource->target != TEXTURE_BUFFER &&
                    format_is_filterable(resource->context, format);
    bool arrayed = info->dimensions > info->mipmap_dimensions;
    bool viewed = sampled && resource->target != TEXTURE_BUFFER;
    bool gathered = sampled && !info->multisample && info->mipmap_dimensions == 2;
    if (name >= GL_SHADER_IMAGE_LOAD && name <= GL_IMAGE_PIXEL_TYPE)
        return sampled && format_is_for_image_units(resource->context, resource->internal_format)
                   ? image_property(format, name)
                   : 0;
    GLenum pair[2] = {format->base_format, format->base_format == GL_DEPTH_STENCIL
                                               ? GL_UNSIGNED_INT_24_8
                                               : GL_UNSIGNED_INT};
    if (color)
        preferred_read_pair(format, pair);
#define FULL(condition) ((condition) ? GL_FULL_SUPPORT : GL_NONE)
    const int64_t values[][2] = {
        {GL_NUM_SAMPLE_COUNTS, resource->samples > 0},
        {GL_SAMPLES, resource->samples},
        {GL_INTERNALFORMAT_SUPPORTED, GL_TRUE},
        {GL_INTERNALFORMAT_PREFERRED, format->internal_format},
        {GL_MAX_WIDTH, largest(resource, 0)},
        {GL_MAX_HEIGHT, largest(resource, 1)},
        {GL_MAX_DEPTH, largest(resource, 2)},
        {GL_MAX_LAYERS, arrayed ? largest(resource, info->mipmap_dimensions) : 0},
        {GL_MAX_COMBINED_DIMENSIONS, largest(resource, 0) *
                                         (largest(resource, 1) ? largest(resource, 1) : 1) *
                                         (largest(resource, 2) ? largest(resource, 2) : 1) *
                                         (resource->target == TEXTURE_CUBE ? CUBE_FACES : 1) *
                                         (info->multisample ? resource->samples : 1)},
        {GL_COLOR_COMPONENTS, color},
        {GL_DEPTH_COMPONENTS, pixel_format_has_depth(format)},
        {GL_STENCIL_COMPONENTS, pixel_format_has_stencil(format)},
        {GL_COLOR_RENDERABLE, resource->renderable && color},
        {GL_DEPTH_RENDERABLE, resource->renderable && pixel_format_has_depth(format)},
        {GL_STENCIL_RENDERABLE, resource->renderable && pixel_format_has_stencil(format)},
        {GL_FRAMEBUFFER_RENDERABLE, FULL(resource->renderable)},
        {GL_FRAMEBUFFER_RENDERABLE_LAYERED,
         FULL(resource->renderable &&
              (arrayed || info->dimensions == 3 || resource->target == TEXTURE_CUBE))},
        {GL_FRAMEBUFFER_BLEND,
         FULL(resource->renderable && color && !pixel_format_is_integer(format))},
        {GL_READ_PIXELS, FULL(resource->renderable)},
        {GL_READ_PIXELS_FORMAT, resource->renderable ? pair[0] : GL_NONE},
        {GL_READ_PIXELS_TYPE, resource->renderable ? pair[1] : GL_NONE},
        {GL_TEXTURE_IMAGE_FORMAT, pair[0]},
        {GL_TEXTURE_IMAGE_TYPE, pair[1]},
        {GL_GET_TEXTURE_IMAGE_FORMAT, pair[0]},
        {GL_GET_TEXTURE_IMAGE_TYPE, pair[1]},
        {GL_MIPMAP, sampled && info->mipmapped},
        {GL_MANUAL_GENERATE_MIPMAP, FULL(filtered && info->mipmapped)},
        {GL_AUTO_GENERATE_MIPMAP,
         FULL(filtered && info->mipmapped && context_is_compatibility(resource->context))},
        {GL_COLOR_ENCODING, !color         ? GL_NONE
                            : format->srgb ? GL_SRGB
                                           : GL_LINEAR},
        {GL_SRGB_READ, FULL(format->srgb)},
        {GL_SRGB_WRITE, FULL(format->srgb && resource->renderable)},
        {GL_SRGB_DECODE_ARB, FULL(format->srgb && sampled)},
        {GL_FILTER, FULL(filtered)},
        {GL_TEXTURE_REDUCTION_MODE_ARB, filtered},
        {GL_VERTEX_TEXTURE, FULL(sampled)},
        {GL_GEOMETRY_TEXTURE, FULL(sampled)},
        {GL_TESS_CONTROL_TEXTURE, FULL(sampled)},
        {GL_TESS_EVALUATION_TEXTURE, FULL(sampled)},
        {GL_FRAGMENT_TEXTURE, FULL(sampled)},
        {GL_COMPUTE_TEXTURE, FULL(sampled)},
        {GL_TEXTURE_GATHER, FULL(gathered)},
        {GL_TEXTURE_GATHER_SHADOW, FULL(gathered && pixel_format_has_depth(format))},
        {GL_IMAGE_FORMAT_COMPATIBILITY_TYPE,
         viewed ? GL_IMAGE_FORMAT_COMPATIBILITY_BY_SIZE : GL_NONE},
        {GL_TEXTURE_SHADOW, FULL(filtered && pixel_format_has_depth(format))},
        {GL_TEXTURE_COMPRESSED, format->compression != PIXEL_UNCOMPRESSED},
        {GL_TEXTURE_COMPRESSED_BLOCK_WIDTH, format->compression ? format->block_width : 0},
        {GL_TEXTURE_COMPRESSED_BLOCK_HEIGHT, format->compression ? format->block_height : 0},
        {GL_TEXTURE_COMPRESSED_BLOCK_SIZE, format->compression ? format->size : 0},
        {GL_CLEAR_BUFFER, FULL(resource->target == TEXTURE_BUFFER)},
        {GL_CLEAR_TEXTURE, FULL(viewed && !format->compression)},
        {GL_TEXTURE_VIEW, FULL(viewed)},
        {GL_VIEW_COMPATIBILITY_CLASS, viewed ? format->view_class : GL_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i][0] == name)
            return values[i][1];
    return name >= GL_INTERNALFORMAT_RED_SIZE && name <= GL_INTERNALFORMAT_STENCIL_TYPE
               ? size_or_type(format, name)
               : 0;
}

bool format_query(const struct context *context, GLenum target, GLenum internal_format, GLenum name,
                  struct answer *answer)
{
    static const GLenum others[] = {GL_SAMPLES,
                                    GL_NUM_SAMPLE_COUNTS,
                                    GL_TEXTURE_COMPRESSED,
                                    GL_IMAGE_FORMAT_COMPATIBILITY_TYPE,
                                    GL_CLEAR_TEXTURE,
                                    GL_NUM_TILING_TYPES_EXT,
                                    GL_TILING_TYPES_EXT,
                                    GL_NUM_VIRTUAL_PAGE_SIZES_ARB,
                                    GL_VIRTUAL_PAGE_SIZE_X_ARB,
                                    GL_VIRTUAL_PAGE_SIZE_Y_ARB,
                                    GL_VIRTUAL_PAGE_SIZE_Z_ARB,
                                    GL_TEXTURE_REDUCTION_MODE_ARB};
    bool known = name >= GL_INTERNALFORMAT_SUPPORTED && name <= GL_VIEW_COMPATIBILITY_CLASS;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        known |= name == others[i] && context_has_enum(context, name);
    struct resource resource;
    answer_integer(answer, is_supported(context, target, internal_format, &resource)
                               ? property(&resource, name)
                               : 0);
    if (name == GL_SAMPLES && !answer->integers[0])
        answer->count = 0;
    return known;
}
