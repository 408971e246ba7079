// Binding textures, samplers and image units, and making views and buffer textures.
#include "reference/state/format_support.h"
#include "validator/rules/names.h"
#include "validator/rules/texture.h"

RULE(bad_unit_enum, "texture-unit/unknown-unit", IN_ALL, INVALID_ENUM, "glActiveTexture",
     "the value is not GL_TEXTUREi for a unit that the context has", "pass GL_TEXTURE0 + i, not i");
RULE(bad_unit, "texture-unit/index-out-of-range", IN_ALL, INVALID_VALUE,
     "glBindSampler glBindTextureUnit glBindImageTexture",
     "the unit is not below the number that the context has", "pass i, not GL_TEXTURE0 + i",
     .errors_in = {[DIALECT_GL] = INVALID_VALUE | INVALID_OPERATION},
     .note = "for glBindTextureUnit, GL 4.5 gives GL_INVALID_OPERATION");
RULE(bad_run, "texture-unit/run-out-of-range", IN_GL, INVALID_OPERATION,
     "glBindTextures glBindSamplers glBindImageTextures",
     "first + count is more than the number of units", "bind fewer");
RULE(other_target, "bind-texture/target-differs", IN_ALL, INVALID_OPERATION, "glBindTexture",
     "the texture was first bound to another target", "keep each texture to one target");
RULE(not_generated, "bind-texture/name-not-generated", IN_GL | IN_WEBGL, INVALID_OPERATION,
     "glBindTexture",
     "in a core context or WebGL, the name was never generated or has been deleted",
     "get a name from glGenTextures", .note = "the man page gives GL_INVALID_VALUE");
RULE(not_resident, "texture/residence-of-nothing", IN_GL, INVALID_VALUE, "glAreTexturesResident",
     "a name is no existing texture", "ask only about textures that have been bound");
RULE(no_sampler, "sampler/no-such-sampler", IN_ALL, INVALID_OPERATION,
     "glBindSampler glBindSamplers glSamplerParameter glGetSamplerParameter",
     "the name is no existing sampler", "get a name from glGenSamplers",
     .note = "GL 3.3 and the man pages give GL_INVALID_VALUE for the parameter commands");
RULE(
    bad_image, "bind-image/bad-argument", IN_ALL, INVALID_VALUE, "glBindImageTexture",
    "the texture does not exist, level or layer is negative, or access or format is none that "
    "image units take",
    "check the arguments against the man page's table",
    .errors_in =
        {[DIALECT_GL] = INVALID_VALUE | INVALID_ENUM, [DIALECT_ES3] = INVALID_VALUE | INVALID_ENUM},
    .note = "the man page gives GL_INVALID_ENUM for access and format", .preferred = INVALID_VALUE);
RULE(image_unusable, "bind-image/texture-unusable", IN_ALL, INVALID_OPERATION,
     "glBindImageTexture glBindImageTextures",
     "in ES the texture is mutable, or a multi-bind's texture has no level 0 in a format that "
     "image units take",
     "give the texture its storage with glTexStorage");
RULE(view_value, "texture-view/bad-value", IN_ALL, INVALID_VALUE, "glTextureView",
     "the view's name is 0, the original does not exist, the first level or layer is not in it, or "
     "the number of layers does not suit the target",
     "pass 1 layer, or 6 for each cube");
RULE(view_state, "texture-view/bad-texture", IN_ALL, INVALID_OPERATION, "glTextureView",
     "the view's name is not fresh from glGenTextures, or the original is mutable",
     "never bind the name first, and give the original its storage with glTexStorage");
RULE(view_mismatch, "texture-view/incompatible", IN_ALL, INVALID_OPERATION, "glTextureView",
     "the target, format or size cannot view the original's",
     "keep to the man page's tables of targets and classes");
RULE(buffer_format, "texture-buffer/unknown-format", IN_ALL, INVALID_ENUM,
     "glTexBuffer glTexBufferRange", "buffer textures cannot have this format",
     "pass a format from the man page's table");
RULE(no_buffer, "texture-buffer/no-such-buffer", IN_ALL, INVALID_OPERATION,
     "glTexBuffer glTexBufferRange", "the name is neither 0 nor an existing buffer",
     "bind the buffer once after generating it");
RULE(buffer_range, "texture-buffer/bad-range", IN_ALL, INVALID_VALUE, "glTexBufferRange",
     "the range is empty, is not within the buffer, or is not aligned to "
     "GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT",
     "align the offset and keep within the buffer");

void check_active_texture(const struct context *context, GLenum unit)
{
    VIOLATE_IF(unit - GL_TEXTURE0 >= (GLenum)context->textures->unit_count, bad_unit_enum,
               "the unit is %s, and there are %d", api_enum_name(unit),
               context->textures->unit_count);
}

void check_unit(const struct context *context, GLuint unit, int available)
{
    VIOLATE_IF(unit >= (GLuint)available, bad_unit, "unit is %u, and there are %d", unit,
               available);
}

void check_unit_run(const struct context *context, GLuint first, GLsizei count, int available)
{
    VIOLATE_IF(check_count(context, count) && (int64_t)first + count > available, bad_run,
               "%d units from %u on are named, and there are %d", count, first, available);
}

void check_bind_texture(const struct context *context, GLenum target, GLuint name)
{
    const struct texture *texture = texture_find(context, name);
    if (texture && texture_gl_target(texture) == target)
        return;
    check_texture_target(context, target);
    if (VIOLATED_IF(texture, other_target, "%s has been a %s since call %llu",
                    object_describe(texture), api_enum_name(texture_gl_target(texture)),
                    (unsigned long long)texture->object.created_at))
        violation_concerns(texture);
    if (name && !context_is_compatibility(context))
        check_name_generated(context, OBJECT_TEXTURE, name, &not_generated);
}

struct sampler *check_sampler_name(const struct context *context, GLuint name)
{
    return check_object_exists(context, OBJECT_SAMPLER, name, &no_sampler);
}

void check_resident_names(const struct context *context, GLsizei count, const GLuint *names)
{
    for (GLsizei i = check_count(context, count) && names ? count : 0; i-- > 0;)
        check_object_exists(context, OBJECT_TEXTURE, names[i], &not_resident);
}

void check_bind_image(const struct context *context, GLuint name, const struct image_unit *binding)
{
    const struct texture *texture =
        name ? check_object_exists(context, OBJECT_TEXTURE, name, &bad_image) : NULL;
    VIOLATE_IF(binding->level < 0 || binding->layer < 0, bad_image, "level is %d, and layer %d",
               binding->level, binding->layer);
    VIOLATE_IF(binding->access < GL_READ_ONLY || binding->access > GL_READ_WRITE, bad_image,
               "access is %s", api_enum_name(binding->access));
    VIOLATE_IF(!format_is_for_image_units(context, binding->format), bad_image, "format is %s",
               api_enum_name(binding->format));
    VIOLATE_IF(context->features.es && texture && !texture->immutable &&
                   texture->target < TEXTURE_BUFFER,
               image_unusable, "%s is mutable", object_describe(texture));
}

GLenum check_whole_image(const struct context *context, const struct texture *texture)
{
    const struct texture_image *level = texture_level(texture, 0, 0);
    GLenum format = texture->target == TEXTURE_BUFFER ? texture->buffer_format->internal_format
                    : level->image.planes             ? level->internal_format
                                                      : GL_NONE;
    return VIOLATED_IF(!format_is_for_image_units(context, format), image_unusable,
                       "level 0 of %s is %s", object_describe(texture), api_enum_name(format))
               ? GL_NONE
               : format;
}

// GL 4.6, table 8.21.
static bool can_view(enum texture_target original, enum texture_target view)
{
    static const unsigned families[] = {1 << TEXTURE_1D | 1 << TEXTURE_1D_ARRAY,
                                        MULTISAMPLE_TARGETS,
                                        1 << TEXTURE_3D,
                                        1 << TEXTURE_RECTANGLE,
                                        1 << TEXTURE_2D | 1 << TEXTURE_2D_ARRAY |
                                            1 << TEXTURE_CUBE | 1 << TEXTURE_CUBE_ARRAY,
                                        0};
    const unsigned *family = families;
    while (*family && !(*family >> original & 1))
        family++;
    return *family >> view & 1 &&
           !(original == TEXTURE_2D && (view == TEXTURE_CUBE || view == TEXTURE_CUBE_ARRAY));
}

static void check_view_shape(const struct context *context, enum texture_target target,
                             const struct texture *original, struct view_range range)
{
    GLuint layers = texture_clamp_view(original, range).layers;
    bool cubes = target == TEXTURE_CUBE || target == TEXTURE_CUBE_ARRAY;
    bool arrayed = texture_targets[target].dimensions > texture_targets[target].mipmap_dimensions;
    VIOLATE_IF(cubes ? (arrayed ? layers % CUBE_FACES : layers != CUBE_FACES)
                     : !arrayed && range.layers != 1,
               view_value, "a %s cannot have %u layers",
               api_enum_name(texture_targets[target].target), cubes ? layers : range.layers);
    const struct image *image = texture_image(original, 0, 0);
    VIOLATE_IF(cubes && (image->width != image->height ||
                         image->width > texture_max_size(context, target)),
               view_mismatch, "a cube cannot be %d x %d", image->width, image->height);
}

void check_texture_view(const struct context *context, GLuint name, GLenum target,
                        GLuint original_name, GLenum internal_format, struct view_range range)
{
    const struct texture *original =
        check_object_exists(context, OBJECT_TEXTURE, original_name, &view_value);
    if (!VIOLATED_IF(name == 0, view_value, "texture is 0") &&
        check_name_generated(context, OBJECT_TEXTURE, name, &view_state))
        VIOLATE_IF(texture_find(context, name), view_state, "texture %u already has a target",
                   name);
    if (!original ||
        VIOLATED_IF(!original->immutable, view_state, "%s is mutable", object_describe(original)))
        return;
    enum texture_target view = texture_target_of(context, target);
    bool viewable =
        !VIOLATED_IF(!can_view(original->target, view), view_mismatch, "a %s cannot view a %s",
                     api_enum_name(target), api_enum_name(texture_gl_target(original)));
    VIOLATE_IF(range.min_level >= (GLuint)original->view_levels ||
                   range.min_layer >= (GLuint)original->view_layers,
               view_value, "the view starts at level %u and layer %u, and %s has %d and %d",
               range.min_level, range.min_layer, object_describe(original), original->view_levels,
               original->view_layers);
    const struct texture_image *level = texture_level(original, 0, 0);
    const struct pixel_format *format = format_is_for_textures(context, internal_format)
                                            ? pixel_format_find(internal_format)
                                            : NULL;
    VIOLATE_IF(
        internal_format != level->internal_format &&
            !(format && format->view_class && format->view_class == level->effective->view_class),
        view_mismatch, "%s cannot view %s", api_enum_name(internal_format),
        api_enum_name(level->internal_format));
    if (viewable)
        check_view_shape(context, view, original, range);
}

void check_texture_buffer(const struct context *context, const struct texture_call *call,
                          const struct buffer_range *range, bool ranged)
{
    VIOLATE_IF(!format_is_for_buffers(context, call->internal_format), buffer_format,
               "internalformat is %s", api_enum_name(call->internal_format));
    if (!call->buffer || !check_object_exists(context, OBJECT_BUFFER, call->buffer, &no_buffer) ||
        !ranged)
        return;
    int alignment = max_int(context_limit(context, GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT), 1);
    GLsizeiptr available = (GLsizeiptr)range->buffer->store.size;
    VIOLATE_IF(
        range->offset < 0 || range->size <= 0 || range->size > available - range->offset ||
            range->offset % alignment,
        buffer_range,
        "%lld bytes from offset %lld are named; the buffer has %lld, and the alignment is %d",
        (long long)range->size, (long long)range->offset, (long long)available, alignment);
}
