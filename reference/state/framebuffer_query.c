#include "reference/state/framebuffer_query.h"

#include "formats/base/alloc.h"
#include "reference/state/surface.h"

void preferred_read_pair(const struct pixel_format *format, GLenum pair[2])
{
    static const GLenum formats[][2] = {{GL_RGBA, GL_RGBA_INTEGER},
                                        {GL_RGB, GL_RGB_INTEGER},
                                        {GL_RG, GL_RG_INTEGER},
                                        {GL_RED, GL_RED_INTEGER}};
    static const GLenum types[] = {GL_UNSIGNED_BYTE,
                                   GL_BYTE,
                                   GL_UNSIGNED_SHORT,
                                   GL_SHORT,
                                   GL_UNSIGNED_INT,
                                   GL_INT,
                                   GL_HALF_FLOAT,
                                   GL_FLOAT,
                                   GL_UNSIGNED_SHORT_5_6_5,
                                   GL_UNSIGNED_SHORT_4_4_4_4,
                                   GL_UNSIGNED_SHORT_5_5_5_1,
                                   GL_UNSIGNED_INT_2_10_10_10_REV,
                                   GL_UNSIGNED_INT_10F_11F_11F_REV};
    for (size_t i = 0; format && i < COUNT_OF(formats) * COUNT_OF(types); i++) {
        struct pixel_client client;
        pair[0] = formats[i / COUNT_OF(types)][pixel_format_is_integer(format)];
        pair[1] = types[i % COUNT_OF(types)];
        if (pixel_client_describe(pair[0], pair[1], &client) &&
            pixel_encodings_equal(&client.encoding, &format->encoding))
            return;
    }
    pair[0] = GL_RGBA;
    pair[1] = format && format->component_type == GL_FLOAT ? GL_FLOAT : GL_UNSIGNED_BYTE;
}

int *framebuffer_default(const struct framebuffer *framebuffer, GLenum name)
{
    struct framebuffer_defaults *defaults = (struct framebuffer_defaults *)&framebuffer->defaults;
    int *const values[] = {&defaults->width, &defaults->height, &defaults->layers,
                           &defaults->samples};
    return name - GL_FRAMEBUFFER_DEFAULT_WIDTH < COUNT_OF(values)
               ? values[name - GL_FRAMEBUFFER_DEFAULT_WIDTH]
               : NULL;
}

bool framebuffer_parameter(const struct context *context, const struct framebuffer *framebuffer,
                           GLenum name, struct answer *answer)
{
    struct draw_targets targets;
    GLenum pair[2];
    switch (name) {
    case GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS:
        return answer_integer(answer, framebuffer->defaults.fixed_sample_locations);
    case GL_DOUBLEBUFFER:
        return answer_chosen(answer, framebuffer_is_window(framebuffer) && context->draw_surface &&
                                         context->draw_surface->config.double_buffered);
    case GL_STEREO:
        return answer_chosen(answer, GL_FALSE);
    case GL_SAMPLES:
    case GL_SAMPLE_BUFFERS:
        framebuffer_draw_targets(context, framebuffer, &targets);
        return answer_chosen(answer, name == GL_SAMPLES ? targets.samples : targets.samples > 0);
    case GL_IMPLEMENTATION_COLOR_READ_FORMAT:
    case GL_IMPLEMENTATION_COLOR_READ_TYPE:
        preferred_read_pair(framebuffer_read_source(context, framebuffer, NULL).color.format, pair);
        return answer_chosen(answer, pair[name == GL_IMPLEMENTATION_COLOR_READ_TYPE]);
    default:
        return framebuffer_default(framebuffer, name) &&
               answer_integer(answer, *framebuffer_default(framebuffer, name));
    }
}

static bool answer_signed_components(const struct pixel_format *format, struct answer *answer)
{
    GLint is_signed[4] = {0};
    for (int i = 0; format && i < format->encoding.count; i++) {
        struct pixel_channel channel = format->encoding.channels[i];
        is_signed[channel.component] = channel.kind == PIXEL_SNORM || channel.kind == PIXEL_SINT ||
                                       (channel.kind == PIXEL_FLOAT && channel.bits >= 16);
    }
    for (int c = 1; format && c <= pixel_replicated_components(format->base_format); c++)
        is_signed[c] = is_signed[0];
    answer_integers(answer, is_signed, 4);
    answer->implementation_dependent = true;
    return true;
}

static bool query_draw_targets(const struct context *context, GLenum name, struct answer *answer)
{
    bool bits = name >= GL_RED_BITS && name <= GL_ACCUM_ALPHA_BITS;
    if (!bits && name != GL_FRAMEBUFFER_SRGB_CAPABLE_EXT && name != GL_RGBA_SIGNED_COMPONENTS_EXT &&
        name != GL_RGBA_FLOAT_MODE_ARB && name != GL_RGBA_INTEGER_MODE_EXT)
        return false;
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    const struct pixel_format *color = targets.colors[0].format;
    if (name == GL_RGBA_SIGNED_COMPONENTS_EXT)
        return answer_signed_components(color, answer);
    if (!bits)
        return answer_chosen(
            answer, color && (name == GL_RGBA_FLOAT_MODE_ARB     ? color->component_type == GL_FLOAT
                              : name == GL_RGBA_INTEGER_MODE_EXT ? pixel_format_is_integer(color)
                                                                 : color->srgb));
    if (name >= GL_ACCUM_RED_BITS)
        return answer_chosen(answer, targets.window && context->draw_surface
                                         ? context->draw_surface->config.accum_bits
                                         : 0);
    const struct image *image = name == GL_DEPTH_BITS     ? &targets.depth
                                : name == GL_STENCIL_BITS ? &targets.stencil
                                                          : targets.colors;
    return answer_chosen(answer, image_component_bits(image, (int)(name - GL_RED_BITS)));
}

// Which buffer a window starts with depends on the window system.
static bool answer_buffer(const struct framebuffer *framebuffer, GLenum buffer,
                          struct answer *answer)
{
    return (framebuffer_is_window(framebuffer) ? answer_chosen : answer_integer)(answer, buffer);
}

bool framebuffer_query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct framebuffer_state *state = context->framebuffers;
    GLenum draw_buffer = name == GL_DRAW_BUFFER ? 0 : name - GL_DRAW_BUFFER0;
    if (draw_buffer < MAX_COLOR_ATTACHMENTS &&
        (int)draw_buffer < context_limit(context, GL_MAX_DRAW_BUFFERS))
        return answer_buffer(state->draw, state->draw->draw_buffers[draw_buffer], answer);
    switch (name) {
    case GL_DRAW_FRAMEBUFFER_BINDING:
        return answer_integer(answer, object_name(state->draw));
    case GL_READ_FRAMEBUFFER_BINDING:
        return answer_integer(answer, object_name(state->read));
    case GL_RENDERBUFFER_BINDING:
        return answer_integer(answer, object_name(state->renderbuffer));
    case GL_READ_BUFFER:
        return answer_buffer(state->read, state->read->read_buffer, answer);
    case GL_AUX_BUFFERS:
    case GL_INDEX_BITS:
        return answer_chosen(answer, 0);
    case GL_IMPLEMENTATION_COLOR_READ_FORMAT:
    case GL_IMPLEMENTATION_COLOR_READ_TYPE:
        return framebuffer_parameter(context, state->read, name, answer);
    case GL_DOUBLEBUFFER:
    case GL_STEREO:
    case GL_SAMPLES:
    case GL_SAMPLE_BUFFERS:
        return framebuffer_parameter(context, state->draw, name, answer);
    default:
        return query_draw_targets(context, name, answer);
    }
}

const struct attachment *framebuffer_attachment_at(const struct context *context,
                                                   const struct framebuffer *framebuffer,
                                                   GLenum point)
{
    bool stands_for_two = point == GL_DEPTH_STENCIL_ATTACHMENT && context->features.webgl != 1;
    return &framebuffer->attachments[stands_for_two ? POINT_DEPTH : attachment_point_of(point)];
}

GLenum attachment_type(const struct context *context, const struct framebuffer *framebuffer,
                       GLenum point)
{
    if (framebuffer_is_window(framebuffer))
        return window_image(context, context->draw_surface, point).format ? GL_FRAMEBUFFER_DEFAULT
                                                                          : GL_NONE;
    const struct attachment *attachment = framebuffer_attachment_at(context, framebuffer, point);
    return attachment->texture ? GL_TEXTURE : attachment->renderbuffer ? GL_RENDERBUFFER : GL_NONE;
}

static bool texture_attachment_parameter(const struct attachment *attachment, GLenum name,
                                         struct answer *answer)
{
    bool is_face = attachment->texture->target == TEXTURE_CUBE && !attachment->layered;
    switch (name) {
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL:
        return answer_integer(answer, attachment->level);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE:
        // For a whole cube, the specification gives both none and the first face.
        if (attachment->texture->target == TEXTURE_CUBE && !is_face)
            return answer_chosen(answer, GL_NONE);
        return answer_integer(answer, is_face ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + attachment->face
                                              : GL_NONE);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER:
        return answer_integer(answer, attachment->layer);
    case GL_FRAMEBUFFER_ATTACHMENT_LAYERED:
        return answer_integer(answer, attachment->layered);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_SAMPLES_EXT:
        return answer_chosen(answer, attachment->samples);
    default:
        return false;
    }
}

static bool format_parameter(const struct image *image, GLenum point, GLenum name,
                             struct answer *answer)
{
    const struct pixel_format *format = image->format;
    bool stencil = point == GL_STENCIL_ATTACHMENT || point == GL_STENCIL;
    if (name == GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
        return answer_chosen(answer, format && format->srgb ? GL_SRGB : GL_LINEAR);
    if (name == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
        return answer_chosen(answer, !format   ? GL_NONE
                                     : stencil ? GL_UNSIGNED_INT
                                               : format->component_type);
    return name >= GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE &&
           name <= GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE &&
           answer_chosen(answer, image_component_bits(
                                     image, (int)(name - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE)));
}

bool attachment_parameter(const struct context *context, const struct framebuffer *framebuffer,
                          GLenum point, GLenum name, struct answer *answer)
{
    GLenum type = attachment_type(context, framebuffer, point);
    bool window = framebuffer_is_window(framebuffer);
    const struct attachment *attachment =
        window ? NULL : framebuffer_attachment_at(context, framebuffer, point);
    if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
        return answer_buffer(framebuffer, type, answer);
    if (name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)
        return type != GL_FRAMEBUFFER_DEFAULT &&
               answer_integer(answer, window ? 0 : object_name(attachment_object(attachment)));
    struct image image =
        window ? window_image(context, context->draw_surface, point) : attachment_image(attachment);
    return (type == GL_TEXTURE && texture_attachment_parameter(attachment, name, answer)) ||
           format_parameter(&image, point, name, answer);
}
