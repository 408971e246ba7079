#include "reference/state/texture_parameter.h"

#include "reference/state/format_support.h"

#include <math.h>

int texture_parameter_count(GLenum name)
{
    return name == GL_TEXTURE_BORDER_COLOR || name == GL_TEXTURE_SWIZZLE_RGBA ||
                   name == GL_TEXTURE_CROP_RECT_OES
               ? 4
               : 1;
}

static bool is_one_swizzle(GLenum name)
{
    return name >= GL_TEXTURE_SWIZZLE_R && name <= GL_TEXTURE_SWIZZLE_A;
}

void texture_parameter_set(const struct context *context, struct texture *texture, GLenum name,
                           const struct parameter_value *value)
{
    struct texture_parameters *parameters = &texture->parameters;
    if (sampler_state_set(context, &parameters->sampler, name, value))
        return;
    GLint integer = parameter_integer(value, 0);
    switch (name) {
    case GL_TEXTURE_BASE_LEVEL:
        parameters->base_level = integer;
        texture_changed(texture);
        break;
    case GL_TEXTURE_MAX_LEVEL:
        parameters->max_level = integer;
        texture_changed(texture);
        break;
    case GL_TEXTURE_SWIZZLE_RGBA:
        for (int i = 0; i < 4; i++)
            parameters->swizzle[i] = (GLenum)parameter_integer(value, i);
        break;
    case GL_TEXTURE_CROP_RECT_OES:
        for (int i = 0; i < 4; i++)
            parameters->crop[i] = parameter_integer(value, i);
        break;
    case GL_DEPTH_TEXTURE_MODE:
        parameters->depth_mode = (GLenum)integer;
        break;
    case GL_DEPTH_STENCIL_TEXTURE_MODE:
        parameters->depth_stencil_mode = (GLenum)integer;
        break;
    case GL_GENERATE_MIPMAP:
        parameters->generate_mipmap = parameter_float(value, 0) != 0;
        break;
    case GL_TEXTURE_PRIORITY:
        parameters->priority = fminf(fmaxf(parameter_float(value, 0), 0), 1);
        break;
    default:
        if (is_one_swizzle(name))
            parameters->swizzle[name - GL_TEXTURE_SWIZZLE_R] = (GLenum)integer;
    }
}

// Some drivers give back an immutable texture's level as they clamped it.
static bool answer_level(struct answer *answer, int given, int clamped)
{
    return given == clamped ? answer_integer(answer, given) : answer_chosen(answer, clamped);
}

static bool get_storage_parameter(const struct texture *texture, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_TEXTURE_TARGET:
        return answer_integer(answer, texture_gl_target(texture));
    case GL_TEXTURE_IMMUTABLE_FORMAT:
        return answer_integer(answer, texture->immutable);
    case GL_TEXTURE_IMMUTABLE_LEVELS:
        return answer_integer(answer, texture->immutable_levels);
    case GL_TEXTURE_VIEW_MIN_LEVEL:
        return answer_integer(answer, texture->view_min_level);
    case GL_TEXTURE_VIEW_NUM_LEVELS:
        return answer_integer(answer, texture->view_levels);
    case GL_TEXTURE_VIEW_MIN_LAYER:
        return answer_integer(answer, texture->view_min_layer);
    case GL_TEXTURE_VIEW_NUM_LAYERS:
        return answer_integer(answer, texture->view_layers);
    case GL_TEXTURE_RESIDENT:
    case GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES:
        return answer_chosen(answer, 1);
    case GL_IMAGE_FORMAT_COMPATIBILITY_TYPE:
        return answer_chosen(answer, GL_IMAGE_FORMAT_COMPATIBILITY_BY_SIZE);
    default:
        return false;
    }
}

bool texture_parameter_get(const struct texture *texture, GLenum name, bool pure,
                           struct answer *answer)
{
    const struct texture_parameters *parameters = &texture->parameters;
    if (sampler_state_get(&parameters->sampler, name, pure, answer)) {
        answer->implementation_dependent |= texture_targets[texture->target].multisample;
        return true;
    }
    if (is_one_swizzle(name))
        return answer_integer(answer, parameters->swizzle[name - GL_TEXTURE_SWIZZLE_R]);
    switch (name) {
    case GL_TEXTURE_BASE_LEVEL:
        return answer_level(answer, parameters->base_level, texture_base_level(texture));
    case GL_TEXTURE_MAX_LEVEL:
        return answer_level(answer, parameters->max_level, texture_max_level(texture));
    case GL_TEXTURE_SWIZZLE_RGBA:
        return answer_integers(answer, (const GLint *)parameters->swizzle, 4);
    case GL_TEXTURE_CROP_RECT_OES:
        return answer_integers(answer, parameters->crop, 4);
    case GL_DEPTH_TEXTURE_MODE:
        return answer_integer(answer, parameters->depth_mode);
    case GL_DEPTH_STENCIL_TEXTURE_MODE:
        return answer_integer(answer, parameters->depth_stencil_mode);
    case GL_GENERATE_MIPMAP:
        return answer_integer(answer, parameters->generate_mipmap);
    case GL_TEXTURE_PRIORITY:
        return answer_normalized(answer, &parameters->priority, 1);
    default:
        return get_storage_parameter(texture, name, answer);
    }
}

uint64_t compressed_image_size(const struct pixel_format *format, struct extent extent)
{
    uint64_t across = ((uint64_t)extent.width + format->block_width - 1) / format->block_width;
    uint64_t up = ((uint64_t)extent.height + format->block_height - 1) / format->block_height;
    uint64_t size;
    return __builtin_mul_overflow(across * format->size, up, &size) ||
                   __builtin_mul_overflow(size, (uint64_t)extent.depth, &size)
               ? UINT64_MAX
               : size;
}

static bool get_component(const struct texture_image *image, GLenum name, struct answer *answer)
{
    static const GLenum names[PIXEL_SIZE_QUERY_COUNT][2] = {
        {GL_TEXTURE_RED_SIZE, GL_TEXTURE_RED_TYPE},
        {GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_GREEN_TYPE},
        {GL_TEXTURE_BLUE_SIZE, GL_TEXTURE_BLUE_TYPE},
        {GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_ALPHA_TYPE},
        {GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_LUMINANCE_TYPE},
        {GL_TEXTURE_INTENSITY_SIZE, GL_TEXTURE_INTENSITY_TYPE},
        {GL_TEXTURE_DEPTH_SIZE, GL_TEXTURE_DEPTH_TYPE},
        {GL_TEXTURE_STENCIL_SIZE, GL_TEXTURE_STENCIL_SIZE},
    };
    const struct pixel_format *format = image->image.format;
    for (int i = 0; i < PIXEL_SIZE_QUERY_COUNT; i++) {
        if (name != names[i][0] && name != names[i][1])
            continue;
        int bits = format ? pixel_format_bits(format, i) : 0;
        if (!bits)
            return answer_integer(answer, 0);
        if (i == PIXEL_ALPHA_BITS && format->view_class == GL_VIEW_CLASS_S3TC_DXT3_RGBA)
            bits = 4; // stored as they are, not interpolated
        if (name == names[i][0])
            return answer_chosen(answer, bits);
        answer_integer(answer, format->component_type);
        answer->implementation_dependent = !format_is_sized(image->internal_format);
        return true;
    }
    return name == GL_TEXTURE_SHARED_SIZE &&
           answer_chosen(answer, format && format->internal_format == GL_RGB9_E5 ? 5 : 0);
}

static bool get_internal_format(const struct context *context, const struct texture_image *image,
                                struct answer *answer)
{
    const struct pixel_format *format = image->image.format;
    if (!format)
        return answer_chosen(
            answer, context_has_version(context, SINCE_GL(3, 0), SINCE_ES(3, 0)) ? GL_RGBA : 1);
    if (pixel_is_generic_compressed(image->internal_format))
        return answer_chosen(answer,
                             format->compression ? format->internal_format : format->base_format);
    answer_integer(answer, image->internal_format);
    answer->implementation_dependent = !format_is_sized(image->internal_format);
    return true;
}

static bool get_image_parameter(const struct context *context, const struct texture_image *image,
                                GLenum name, struct answer *answer)
{
    const struct pixel_format *format = image->image.format;
    struct extent extent = texture_image_extent(image);
    switch (name) {
    case GL_TEXTURE_WIDTH:
        return answer_integer(answer, extent.width);
    case GL_TEXTURE_HEIGHT:
        return answer_integer(answer, extent.height);
    case GL_TEXTURE_DEPTH:
        return answer_integer(answer, extent.depth);
    case GL_TEXTURE_BORDER: // it is dropped when the image is defined
        return answer_integer(answer, 0);
    case GL_TEXTURE_INTERNAL_FORMAT:
        return get_internal_format(context, image, answer);
    case GL_TEXTURE_SAMPLES:
        return image->image.samples ? answer_chosen(answer, image->image.samples)
                                    : answer_integer(answer, 0);
    case GL_TEXTURE_FIXED_SAMPLE_LOCATIONS:
        return answer_integer(answer, image->fixed_sample_locations);
    case GL_TEXTURE_COMPRESSED:
        return answer_integer(answer, format && format->compression);
    case GL_TEXTURE_COMPRESSED_IMAGE_SIZE:
        return answer_integer(answer, format ? (int64_t)compressed_image_size(format, extent) : 0);
    default:
        return get_component(image, name, answer);
    }
}

bool texture_level_parameter(const struct context *context, const struct texture *texture,
                             int level, int face, GLenum name, struct answer *answer)
{
    const struct buffer_range *range = &texture->buffer;
    if (name == GL_TEXTURE_BUFFER_DATA_STORE_BINDING)
        return answer_integer(answer, object_name(range->buffer));
    if (name == GL_TEXTURE_BUFFER_OFFSET)
        return answer_integer(answer, range->offset);
    if (name == GL_TEXTURE_BUFFER_SIZE)
        return answer_integer(answer, range->size || !range->buffer
                                          ? range->size
                                          : (int64_t)range->buffer->store.size);
    struct texture_image image = *texture_level(texture, level, face);
    if (texture->target == TEXTURE_BUFFER) {
        image.internal_format = texture->buffer_format->internal_format;
        if (range->buffer)
            image.image = (struct image){texture->buffer_format,
                                         texture_buffer_texels(context, texture), 1, 1};
        if (name == GL_TEXTURE_INTERNAL_FORMAT)
            return answer_integer(answer, image.internal_format);
    }
    if (!get_image_parameter(context, &image, name, answer))
        return false;
    // Drivers differ in what a proxy can hold, whether they keep a border, what they compress, and
    // what they call the format of an EGL image.
    bool is_shared =
        !texture->immutable && image.image.planes && image.image.planes[0]->references > 1;
    answer->implementation_dependent |= (is_shared && name == GL_TEXTURE_INTERNAL_FORMAT) ||
                                        texture->proxy || texture->from_egl_image || image.border ||
                                        pixel_is_generic_compressed(image.internal_format) ||
                                        (image.image.format && !image.image.planes);
    return true;
}
