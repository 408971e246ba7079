// The levels of a texture that has no recipe: their shapes and texels are asked of the driver.
#include "formats/base/integers.h"
#include "formats/checkpoint/calls.h"
#include "formats/checkpoint/pixels.h"
#include "formats/pixel/format.h"

#include <stdlib.h>

enum {
    MOST_LEVELS = 16,
    CUBE_FACES = 6,
};

struct level {
    struct attachable image;
    int depth, border;
    int compressed_size; // or 0
    bool fixed_samples;
};

static int dimensions_of(GLenum target)
{
    bool three = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY ||
                 target == GL_TEXTURE_CUBE_MAP_ARRAY || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
    return three ? 3 : target == GL_TEXTURE_1D ? 1 : 2;
}

static int level_parameter(struct ledger *ledger, const struct attachable *image, GLenum name)
{
    return api_features_have_enum(ledger_features(ledger), name)
               ? ASK_INTEGER(ledger, glGetTexLevelParameteriv, {image->target}, {.i = image->level},
                             {name})
               : 0;
}

static struct image_traits ask_traits(struct ledger *ledger, const struct attachable *image)
{
    static const GLenum colors[][2] = {{GL_TEXTURE_RED_SIZE, GL_TEXTURE_RED_TYPE},
                                       {GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_ALPHA_TYPE},
                                       {GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_LUMINANCE_TYPE},
                                       {GL_TEXTURE_INTENSITY_SIZE, GL_TEXTURE_INTENSITY_TYPE}};
    struct image_traits traits = {
        .depth_bits = level_parameter(ledger, image, GL_TEXTURE_DEPTH_SIZE),
        .stencil_bits = level_parameter(ledger, image, GL_TEXTURE_STENCIL_SIZE)};
    GLenum type_query = GL_TEXTURE_DEPTH_TYPE;
    for (size_t i = 0; i < COUNT_OF(colors) && !traits.color_bits; i++) {
        traits.color_bits = level_parameter(ledger, image, colors[i][0]);
        type_query = traits.color_bits ? colors[i][1] : type_query;
    }
    GLint type = level_parameter(ledger, image, type_query);
    traits.component_type = type ? (GLenum)type : GL_UNSIGNED_NORMALIZED;
    const struct pixel_format *format = pixel_format_find(image->internal_format);
    traits.srgb = format && format->srgb;
    return traits;
}

static void ask_level(struct ledger *ledger, struct level *level)
{
    struct attachable *image = &level->image;
    image->width = level_parameter(ledger, image, GL_TEXTURE_WIDTH);
    if (!image->width)
        return;
    image->height = level_parameter(ledger, image, GL_TEXTURE_HEIGHT);
    image->samples = level_parameter(ledger, image, GL_TEXTURE_SAMPLES);
    image->internal_format = (GLenum)level_parameter(ledger, image, GL_TEXTURE_INTERNAL_FORMAT);
    image->traits = ask_traits(ledger, image);
    level->depth = max_int(1, level_parameter(ledger, image, GL_TEXTURE_DEPTH));
    level->border = level_parameter(ledger, image, GL_TEXTURE_BORDER);
    level->fixed_samples = level_parameter(ledger, image, GL_TEXTURE_FIXED_SAMPLE_LOCATIONS);
    if (level_parameter(ledger, image, GL_TEXTURE_COMPRESSED))
        level->compressed_size = level_parameter(ledger, image, GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
}

static int defined(const struct ledger_texture *texture, enum parameter_name parameter)
{
    return texture->definition ? (int)argument_of(&texture->definition->event.call.api, parameter)
                               : 0;
}

// ES before 3.1 cannot be asked, so the levels are taken to follow from the definition of the
// first.
static void infer_level(const struct ledger_object *object, struct level *level)
{
    const struct ledger_texture *texture = &object->texture;
    struct attachable *image = &level->image;
    int width = defined(texture, PARAMETER_WIDTH), height = defined(texture, PARAMETER_HEIGHT);
    int depth = max_int(1, defined(texture, PARAMETER_DEPTH)),
        levels = defined(texture, PARAMETER_LEVELS);
    bool deep = object->target == GL_TEXTURE_3D;
    if (width <= 0 || !(max_int(max_int(width, height), deep ? depth : 1) >> image->level) ||
        image->level >= (levels                 ? levels
                         : texture->has_mipmaps ? MOST_LEVELS
                                                : 1))
        return;
    image->width = max_int(1, width >> image->level);
    image->height = max_int(1, height >> image->level);
    level->depth = deep ? max_int(1, depth >> image->level) : depth;
    image->internal_format = (GLenum)defined(texture, PARAMETER_INTERNAL_FORMAT);
    const struct pixel_format *format = pixel_format_find(image->internal_format);
    format = format ? format
                    : pixel_format_default(image->internal_format,
                                           (GLenum)defined(texture, PARAMETER_TYPE));
    if (format)
        image->traits =
            (struct image_traits){format->component_type, pixel_format_bits(format, PIXEL_RED_BITS),
                                  pixel_format_bits(format, PIXEL_DEPTH_BITS),
                                  pixel_format_bits(format, PIXEL_STENCIL_BITS), format->srgb};
}

static struct level level_of(struct ledger *ledger, const struct ledger_object *object, int face,
                             int number)
{
    GLenum target = object->target == GL_TEXTURE_CUBE_MAP
                        ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)face
                        : object->target;
    struct level level = {{target, (GLuint)object->name, number}};
    if (ledger_has_function(ledger, API_glGetTexLevelParameteriv))
        ask_level(ledger, &level);
    else
        infer_level(object, &level);
    return level;
}

// Puts the sizes after `count` arguments, and returns how many there are then.
static int add_sizes(union api_value *args, int count, const struct level *level, int dimensions)
{
    const int sizes[] = {level->image.width, level->image.height, level->depth};
    for (int i = 0; i < dimensions && i < (int)COUNT_OF(sizes); i++)
        args[count++].i = sizes[i];
    return count;
}

// What the recorded driver chose for level 0 holds for the others too.
static void write_format(struct ledger *ledger, const struct ledger_texture *texture,
                         const struct attachable *image)
{
    if (!texture->definition || !texture->definition->side)
        return;
    struct trace_event event = texture->definition->side->event;
    event.image_format.target = image->target;
    event.image_format.name = 0;
    event.image_format.level = image->level;
    write_event(ledger, &event);
}

static void write_storage(struct ledger *ledger, const struct ledger_object *object,
                          struct level first, int levels)
{
    static const enum api_function plain[] = {API_glTexStorage1D, API_glTexStorage2D,
                                              API_glTexStorage3D};
    static const enum api_function multisampled[2][2] = {
        {API_glTexImage2DMultisample, API_glTexImage3DMultisample},
        {API_glTexStorage2DMultisample, API_glTexStorage3DMultisample}};
    int dimensions = dimensions_of(object->target), samples = first.image.samples;
    union api_value args[API_MAX_PARAMS] = {
        {object->target}, {.i = samples ? samples : levels}, {first.image.internal_format}};
    args[add_sizes(args, 3, &first, dimensions)].u = first.fixed_samples;
    call_with(ledger, IN_TRACE,
              samples ? multisampled[levels > 0][dimensions == 3] : plain[dimensions - 1], args, 0,
              NULL);
    first.image.target = object->target;
    write_format(ledger, &object->texture, &first.image);
}

// The format and type of its definition may have decided what the driver chose, and ES takes no
// others.
static void write_definition(struct ledger *ledger, const struct ledger_object *object,
                             const struct level *level)
{
    static const enum api_function functions[] = {API_glTexImage1D, API_glTexImage2D,
                                                  API_glTexImage3D};
    const struct ledger_texture *texture = &object->texture;
    const struct attachable *image = &level->image;
    const struct pixel_form form = pixel_form_of(&image->traits);
    GLenum asked = (GLenum)defined(texture, PARAMETER_INTERNAL_FORMAT);
    bool as_defined = defined(texture, PARAMETER_TYPE) &&
                      (asked == image->internal_format || ledger_features(ledger)->es);
    bool unsized = ledger_features(ledger)->es && pixel_client_components(asked);
    int dimensions = dimensions_of(object->target);
    union api_value args[API_MAX_PARAMS] = {
        {image->target},
        {.i = image->level},
        {as_defined || unsized ? asked : image->internal_format}};
    int count = add_sizes(args, 3, level, dimensions);
    args[count++].i = level->border;
    args[count++].u = as_defined ? (GLenum)defined(texture, PARAMETER_FORMAT)
                      : unsized  ? asked
                                 : form.format;
    args[count].u = as_defined ? (GLenum)defined(texture, PARAMETER_TYPE) : form.type;
    call_with(ledger, IN_TRACE, functions[dimensions - 1], args, 0, NULL);
    if (as_defined)
        write_format(ledger, texture, image);
}

static void write_upload(struct ledger *ledger, const struct level *level, int dimensions)
{
    static const enum api_function functions[2][3] = {
        {API_glTexSubImage1D, API_glTexSubImage2D, API_glTexSubImage3D},
        {API_glCompressedTexSubImage1D, API_glCompressedTexSubImage2D,
         API_glCompressedTexSubImage3D}};
    const struct attachable *image = &level->image;
    const struct pixel_form form = pixel_form_of(&image->traits);
    bool compressed = level->compressed_size > 0;
    size_t size = compressed ? (size_t)level->compressed_size
                             : pixel_form_size(&form, image->width, image->height, level->depth);
    uint8_t *texels = size ? calloc(1, size) : NULL;
    union api_value target = {image->target}, number = {.i = image->level};
    if (texels && (compressed ? CALL_WITH(ledger, ON_DRIVER, glGetCompressedTexImage, size, target,
                                          number, {.p = texels})
                              : CALL_WITH(ledger, ON_DRIVER, glGetTexImage, size, target, number,
                                          {form.format}, {form.type}, {.p = texels}))) {
        union api_value args[API_MAX_PARAMS] = {target, number};
        for (int i = 0; i < dimensions; i++)
            args[2 + i].i = -level->border;
        int count = add_sizes(args, 2 + dimensions, level, dimensions);
        args[count++].u = compressed ? image->internal_format : form.format;
        args[count++].u = compressed ? size : form.type;
        args[count].p = texels;
        call_with(ledger, IN_TRACE, functions[compressed][dimensions - 1], args, size, NULL);
        ledger->lanes[ledger->lane].wrote_drawn_images = true;
    } else {
        write_loss(ledger, LOSS_CERTAIN, "the texels of a texture that could not be read");
    }
    free(texels);
}

static void write_texels(struct ledger *ledger, const struct ledger_object *object,
                         struct level level)
{
    if (!ledger_features(ledger)->es && !level.image.samples) {
        write_upload(ledger, &level, dimensions_of(object->target));
        return;
    }
    for (; level.image.layer < level.depth; level.image.layer++)
        write_pixels_by_blit(ledger, &level.image);
}

// 0 unless it is immutable.
static int immutable_levels(struct ledger *ledger, const struct ledger_object *object)
{
    int levels = defined(&object->texture, PARAMETER_LEVELS);
    if (levels > 0 ||
        !api_features_have_enum(ledger_features(ledger), GL_TEXTURE_IMMUTABLE_FORMAT) ||
        !ASK_INTEGER(ledger, glGetTexParameteriv, {object->target}, {GL_TEXTURE_IMMUTABLE_FORMAT}))
        return levels;
    return max_int(1, ASK_INTEGER(ledger, glGetTexParameteriv, {object->target},
                                  {GL_TEXTURE_IMMUTABLE_LEVELS}));
}

// A level is attached to a framebuffer only when all are defined, as ES asks.
void write_texture_levels(struct ledger *ledger, struct ledger_object *object)
{
    if (object->target == GL_TEXTURE_EXTERNAL_OES) {
        write_loss(ledger, LOSS_CERTAIN, "the texels of an external texture");
        return;
    }
    struct level levels[CUBE_FACES * MOST_LEVELS];
    int count = 0, faces = object->target == GL_TEXTURE_CUBE_MAP ? CUBE_FACES : 1;
    int immutable = immutable_levels(ledger, object);
    for (int i = 0; i < faces * MOST_LEVELS; i++) {
        levels[count] = level_of(ledger, object, i % faces, i / faces);
        count += levels[count].image.width > 0;
    }
    bool one_call = count && (immutable || levels[0].image.samples);
    if (one_call)
        write_storage(ledger, object, levels[0], immutable);
    for (int i = 0; !one_call && i < count; i++)
        write_definition(ledger, object, &levels[i]);
    for (int i = 0; i < count; i++)
        write_texels(ledger, object, levels[i]);
}
