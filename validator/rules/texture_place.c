// Which texture, level and part of it a call means.
#include "reference/state/format_support.h"
#include "validator/rules/names.h"
#include "validator/rules/texture.h"

#define IMAGE_PAGES                                                               \
    "glTexImage2D glTexImage3D glTexSubImage2D glTexSubImage3D glCopyTexImage2D " \
    "glCopyTexSubImage2D glCompressedTexImage2D glCompressedTexSubImage2D glGetTexImage"
#define SUB_PAGES                                                          \
    "glTexSubImage1D glTexSubImage2D glTexSubImage3D glCopyTexSubImage2D " \
    "glCompressedTexSubImage2D glGetTextureSubImage glClearTexSubImage"

RULE(bad_target, "texture/unknown-target", IN_ALL, INVALID_ENUM,
     IMAGE_PAGES " glBindTexture glCreateTextures glTexStorage2D glTexParameter glGetTexParameter "
                 "glGetTexLevelParameter glGenerateMipmap glTexBuffer",
     "target is no texture target that this command takes in this context",
     "pass a target of the command's dimensions; an image of a cube map is named by its face");
RULE(no_texture, "texture/no-such-texture", IN_ALL, INVALID_OPERATION,
     SUB_PAGES " glTexParameter glTexStorage2D glBindTextureUnit glBindTextures glGenerateMipmap",
     "the name is no existing texture: it is 0, was deleted, or was generated and never bound",
     "make it with glCreateTextures, or bind it once first");
RULE(wrong_target, "texture/wrong-target", IN_GL, INVALID_OPERATION | INVALID_ENUM,
     SUB_PAGES " glTexParameter glTexStorage2D glGenerateMipmap glTexBuffer",
     "a direct-state command is given a texture of a target that it does not take",
     "use the command for the texture's dimensions",
     .note = "GL 4.5's first revisions give GL_INVALID_ENUM", .preferred = INVALID_OPERATION);
RULE(nothing_bound, "texture/nothing-bound", IN_WEBGL, INVALID_OPERATION,
     IMAGE_PAGES " glTexParameter",
     "no texture is bound to the target, and WebGL has no default textures",
     "bind a texture first");
RULE(bad_level, "texture/level-out-of-range", IN_ALL, INVALID_VALUE,
     IMAGE_PAGES " glGetTexLevelParameter glInvalidateTexImage",
     "level is negative, or above log2 of the target's largest size; a rectangle, multisample or "
     "buffer texture has only level 0",
     "pass a level that the texture can have");
RULE(undefined_level, "texture/level-undefined", IN_ALL, INVALID_OPERATION, SUB_PAGES,
     "the level has not been defined, or a cube map's six faces there are not all alike",
     "define it with glTexImage or glTexStorage first");
RULE(outside, "texture/region-out-of-bounds", IN_ALL, INVALID_VALUE,
     SUB_PAGES " glInvalidateTexSubImage",
     "a size is negative, or the region reaches outside the image",
     "check the offset and size against this level's size, which halves with each level");
RULE(misaligned, "texture/region-splits-blocks", IN_ALL, INVALID_OPERATION, SUB_PAGES,
     "the region of a compressed image does not start and end at whole blocks or the image's edge",
     "round the offset and size to the block size");
RULE(other_kind, "texture/format-kind-mismatch", IN_ALL, INVALID_OPERATION,
     IMAGE_PAGES " glClearTexImage",
     "the pixels and the image are not of one kind: colour, integer colour, depth or stencil",
     "use a *_INTEGER format exactly for integer textures, and a depth or stencil format exactly "
     "for those");

unsigned targets_of_dimensions(int dimensions, bool multisample)
{
    unsigned targets = 0;
    for (int i = 0; i < TEXTURE_TARGET_COUNT; i++)
        targets |= (unsigned)(texture_targets[i].dimensions == dimensions &&
                              texture_targets[i].multisample == multisample)
                   << i;
    return targets;
}

enum texture_target target_named(const struct context *context, GLenum target, bool *proxy)
{
    *proxy = false;
    enum texture_target plain = texture_target_of(context, target);
    if (plain != TEXTURE_TARGET_COUNT)
        return plain;
    for (int i = 0; target != GL_NONE && !context->features.es && i < TEXTURE_TARGET_COUNT; i++) {
        if (texture_targets[i].proxy == target) {
            *proxy = true;
            target = texture_targets[i].target;
        }
    }
    return texture_target_of(context, cube_face_of(target) >= 0 ? GL_TEXTURE_CUBE_MAP : target);
}

struct texture *check_texture_name(const struct context *context, GLuint name)
{
    return check_object_exists(context, OBJECT_TEXTURE, name, &no_texture);
}

void check_texture_target(const struct context *context, GLenum target)
{
    VIOLATE_IF(texture_target_of(context, target) == TEXTURE_TARGET_COUNT, bad_target,
               "target is %s", api_enum_name(target));
}

static struct texture *check_suitable(const struct context *context, struct texture *texture,
                                      unsigned targets)
{
    if (!texture ||
        !VIOLATED_IF(!(targets >> texture->target & 1), wrong_target, "%s is a %s",
                     object_describe(texture), api_enum_name(texture_gl_target(texture))))
        return texture;
    violation_concerns(texture);
    return NULL;
}

struct texture_place check_texture_place(const struct context *context,
                                         const struct texture_call *call, unsigned targets)
{
    if (call->naming == BY_NAME)
        return (struct texture_place){
            check_suitable(context, check_texture_name(context, call->name), targets), ALL_FACES};
    bool proxy;
    enum texture_target target = target_named(context, call->target, &proxy);
    int face = cube_face_of(call->target);
    bool takes = face >= 0 || (proxy && target == TEXTURE_CUBE && targets & TARGET_FACES)
                     ? targets & TARGET_FACES
                     : targets >> target & 1;
    struct texture_place place = {NULL, face < 0 ? ALL_FACES : face};
    if (VIOLATED_IF(target == TEXTURE_TARGET_COUNT || !takes ||
                        (proxy && !(targets & TARGET_PROXIES)),
                    bad_target, "target is %s", api_enum_name(call->target)))
        return place;
    if (call->naming == BY_UNIT_AND_TARGET)
        check_active_texture(context, call->unit);
    int unit = call->naming == BY_UNIT_AND_TARGET
                   ? (int)((call->unit - GL_TEXTURE0) % MAX_TEXTURE_UNITS)
                   : context->textures->active_unit;
    if (VIOLATED_IF(proxy && call->naming == BY_NAME_AND_TARGET && call->name, wrong_target,
                    "%s is a proxy, and texture is %u, not 0", api_enum_name(call->target),
                    call->name))
        return place;
    if (proxy)
        place.texture = context->textures->proxies[target];
    else if (call->naming == BY_NAME_AND_TARGET)
        place.texture =
            call->name
                ? check_suitable(context, check_texture_name(context, call->name), 1U << target)
                : context->textures->defaults[target];
    else
        place.texture = texture_on_unit(context, unit, target);
    VIOLATE_IF(!object_name(place.texture), nothing_bound, "texture 0 is bound to %s",
               api_enum_name(call->target));
    return place;
}

bool check_texture_level(const struct context *context, const struct texture *texture, GLint level)
{
    int levels = texture_max_levels(context, texture ? texture->target : TEXTURE_2D);
    return !VIOLATED_IF(level < 0 || level >= levels, bad_level,
                        "level is %d, and the last possible one is %d", level, levels - 1);
}

const struct texture_image *check_sub_image(const struct context *context,
                                            struct texture_place place,
                                            const struct texture_call *call)
{
    struct box box = call->box;
    VIOLATE_IF(box.width < 0 || box.height < 0 || box.depth < 0, outside,
               "the size is %d x %d x %d", box.width, box.height, box.depth);
    if (!check_texture_level(context, place.texture, call->level) || !place.texture)
        return NULL;
    if (place.texture->from_egl_image) {
        cannot_judge("an image that came from outside GL");
        return NULL;
    }
    const struct texture_image *image = texture_level(place.texture, call->level, place.face);
    if (VIOLATED_IF(!image->image.format, undefined_level, "%s has no level %d",
                    object_describe(place.texture), call->level)) {
        violation_concerns(place.texture);
        return NULL;
    }
    struct extent extent = texture_image_extent(image);
    const int64_t starts[] = {box.x, box.y, box.z};
    const int64_t sizes[] = {box.width, box.height, box.depth};
    const int limits[] = {extent.width, extent.height, extent.depth};
    for (int i = 0; call->has_box && i < 3; i++) {
        int border =
            i < texture_targets[place.texture->target].mipmap_dimensions ? image->border : 0;
        if (VIOLATED_IF(
                starts[i] < -border || starts[i] + sizes[i] > limits[i] + border, outside,
                "the region is %d x %d x %d at (%d, %d, %d), and level %d of %s is %d x %d x %d",
                box.width, box.height, box.depth, box.x, box.y, box.z, call->level,
                object_describe(place.texture), extent.width, extent.height, extent.depth))
            violation_concerns(place.texture);
    }
    return image;
}

void check_block_alignment(const struct context *context, const struct texture_image *image,
                           struct box box)
{
    const struct pixel_format *format = image->effective;
    if (image->image.format->compression && !format->compression &&
        (box.x | box.y | box.width | box.height) % 4)
        cannot_judge("the blocks of the format that the driver chose");
    struct extent extent = texture_image_extent(image);
    int width = format->block_width;
    int height = format->block_height;
    VIOLATE_IF(box.x % width || box.y % height ||
                   (box.width % width && (int64_t)box.x + box.width != extent.width) ||
                   (box.height % height && (int64_t)box.y + box.height != extent.height),
               misaligned, "the region is %d x %d at (%d, %d), and blocks are %d x %d", box.width,
               box.height, box.x, box.y, width, height);
}

void check_format_suits(const struct context *context, GLenum format,
                        const struct pixel_format *image, bool exactly)
{
    struct pixel_client client;
    bool depth = format == GL_DEPTH_COMPONENT || format == GL_DEPTH_STENCIL;
    bool suits = pixel_format_is_color(image) &&
                 pixel_client_describe(format, GL_UNSIGNED_BYTE, &client) &&
                 client.integer == pixel_format_is_integer(image);
    if (depth || format == GL_STENCIL_INDEX)
        suits =
            format == image->base_format || (!exactly && depth && pixel_format_has_depth(image));
    VIOLATE_IF(pixel_client_components(format) && !suits, other_kind,
               "format is %s, and the image is %s", api_enum_name(format),
               api_enum_name(image->internal_format));
}
