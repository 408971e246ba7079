// Reading, clearing, invalidating and mipmapping a texture's images.
#include "reference/state/format_support.h"
#include "reference/transfer/transfer.h"
#include "validator/rules/names.h"
#include "validator/rules/pixel_transfer.h"
#include "validator/rules/texture.h"

RULE(not_compressed, "get-texture/not-compressed", IN_GL, INVALID_OPERATION,
     "glGetCompressedTexImage glGetCompressedTextureSubImage glGetTexLevelParameter",
     "the image is not compressed, or is a proxy",
     "use glGetTexImage, and ask GL_TEXTURE_COMPRESSED first");
RULE(read_indices, "get-texture/index-format", IN_GL, INVALID_ENUM | INVALID_OPERATION,
     "glGetTexImage", "format is GL_COLOR_INDEX, or type is GL_BITMAP", "read colours");
RULE(split_blocks, "get-texture/region-splits-blocks", IN_GL, INVALID_VALUE | INVALID_OPERATION,
     "glGetCompressedTextureSubImage",
     "the region does not start and end at whole blocks or the image's edge",
     "round the offset and size to the block size");
RULE(maybe_unreadable, "get-texture/nothing-to-read", IN_GL,
     INVALID_VALUE | INVALID_OPERATION | OR_NO_ERROR, "glGetTexImage glGetTextureSubImage",
     "the level is not defined, or the region splits compressed blocks, and this driver refuses "
     "that",
     "read defined levels, in whole blocks");
RULE(nothing_there, "get-texture/region-of-undefined-level", IN_GL,
     INVALID_VALUE | INVALID_OPERATION, "glGetTextureSubImage",
     "a region is asked of a level that is not defined",
     "ask glGetTextureLevelParameter for the level's size first");
RULE(not_clearable, "clear-texture/not-clearable", IN_ALL, INVALID_OPERATION,
     "glClearTexImage glClearTexSubImage",
     "the texture is a buffer texture or compressed, or the level or the region is not in it",
     "use glClearBufferData, or upload blocks");
RULE(not_invalidable, "invalidate-texture/no-such-texture", IN_GL, INVALID_VALUE,
     "glInvalidateTexImage glInvalidateTexSubImage", "the name is no existing texture",
     "bind it once after generating it");
RULE(mipmap_faces, "generate-mipmap/cube-incomplete", IN_ALL, INVALID_OPERATION, "glGenerateMipmap",
     "the cube map's faces are not all there and alike", "define all six faces first");
RULE(mipmap_format, "generate-mipmap/format", IN_ALL, INVALID_OPERATION, "glGenerateMipmap",
     "the base level is integer or stencil, or in ES is compressed, depth, or sized and not both "
     "renderable and filterable",
     "upload the levels, or render them");
RULE(mipmap_size, "generate-mipmap/not-power-of-two", IN_ES2 | IN_WEBGL1, INVALID_OPERATION,
     "glGenerateMipmap", "the size is no power of two",
     "resize the texture, or do without mipmaps");
RULE(mipmap_empty, "generate-mipmap/base-level-empty", IN_WEBGL, INVALID_OPERATION,
     "glGenerateMipmap", "the base level is undefined, or has a size of 0",
     "define the base level first");
RULE(maybe_mipmap, "generate-mipmap/not-offered", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     "glGenerateMipmap",
     "the base level is undefined, or of a format that desktop GL leaves to the driver, and this "
     "one refuses",
     "define the base level in a renderable format first");

static bool splits_blocks(const struct image *image, struct box box)
{
    int width = image->format->block_width;
    int height = image->format->block_height;
    return box.x % width || box.y % height ||
           (box.width % width && (int64_t)box.x + box.width != image->width) ||
           (box.height % height && (int64_t)box.y + box.height != image->height);
}

void check_get_texture_image(const struct context *context, struct texture_place place,
                             const struct texture_call *call, const struct client_pixels *pixels,
                             bool compressed)
{
    if (!compressed && check_format_and_type(context, call->format, call->type))
        VIOLATE_IF(call->format == GL_COLOR_INDEX || call->type == GL_BITMAP, read_indices,
                   "the pixels are %s, %s", api_enum_name(call->format), api_enum_name(call->type));
    if (!check_texture_level(context, place.texture, call->level) || !place.texture)
        return;
    bool whole_cube = place.texture->target == TEXTURE_CUBE && place.face == ALL_FACES;
    if (!texture_image(place.texture, call->level, place.face)->format && !whole_cube) {
        bool wanted = call->has_box && (call->box.width || call->box.height || call->box.depth);
        violate(context,
                compressed ? &not_compressed
                : wanted   ? &nothing_there
                           : &maybe_unreadable,
                "%s has no level %d", object_describe(place.texture), call->level);
        return;
    }
    const struct texture_image *image = check_sub_image(context, place, call);
    if (!image)
        return;
    const struct pixel_format *stored = image->image.format;
    if (splits_blocks(&image->image, call->box))
        violate(context, compressed ? &split_blocks : &maybe_unreadable,
                "the region is %d x %d at (%d, %d)", call->box.width, call->box.height, call->box.x,
                call->box.y);
    if (compressed) {
        if (!VIOLATED_IF(!stored->compression, not_compressed, "the image is %s",
                         api_enum_name(image->internal_format)))
            check_compressed_access(context, stored, call, pixels);
        return;
    }
    bool one_part = stored->base_format == GL_DEPTH_STENCIL &&
                    (call->format == GL_DEPTH_COMPONENT || call->format == GL_STENCIL_INDEX);
    if (!one_part)
        check_format_suits(context, call->format, stored, true);
    check_pixel_access(context, PIXELS_PACK, pixels, call->box.width, call->box.height,
                       call->box.depth, call->buffer_size);
}

void check_compressed_size_query(const struct context *context, struct texture_place place,
                                 GLint level)
{
    const struct pixel_format *format = texture_image(place.texture, level, place.face)->format;
    VIOLATE_IF(place.texture->proxy || !format || !format->compression, not_compressed,
               "level %d of %s has no compressed size", level, object_describe(place.texture));
}

// The clearing commands give GL_INVALID_OPERATION for a region outside the image.
static bool is_inside(const struct texture_image *image, struct box box)
{
    struct extent extent = texture_image_extent(image);
    int border = image->border;
    return box.x >= -border && box.y >= -border && box.z >= -border &&
           (int64_t)box.x + box.width <= extent.width + border &&
           (int64_t)box.y + box.height <= extent.height + border &&
           (int64_t)box.z + box.depth <= extent.depth + border;
}

void check_clear_texture(const struct context *context, const struct texture_call *call)
{
    struct texture *texture = check_texture_name(context, call->name);
    check_format_and_type(context, call->format, call->type);
    if (!texture || VIOLATED_IF(texture->target == TEXTURE_BUFFER, not_clearable,
                                "%s is a buffer texture", object_describe(texture)))
        return;
    const struct texture_image *image = texture_level(texture, call->level, ALL_FACES);
    VIOLATE_IF(!image->image.format, not_clearable, "%s has no level %d", object_describe(texture),
               call->level);
    if (image->image.format) {
        VIOLATE_IF(image->effective->compression ||
                       pixel_is_generic_compressed(image->internal_format),
                   not_clearable, "%s is compressed", object_describe(texture));
        VIOLATE_IF(call->has_box && !is_inside(image, call->box), not_clearable,
                   "the region reaches outside level %d", call->level);
        check_format_suits(context, call->format, image->effective, true);
    }
    struct texture_call sizes_only = *call;
    sizes_only.has_box = false;
    check_sub_image(context, (struct texture_place){texture, ALL_FACES}, &sizes_only);
}

void check_invalidate_texture(const struct context *context, const struct texture_call *call)
{
    struct texture *texture =
        check_object_exists(context, OBJECT_TEXTURE, call->name, &not_invalidable);
    if (check_texture_level(context, texture, call->level) && texture && call->has_box &&
        texture_image(texture, call->level, ALL_FACES)->format)
        check_sub_image(context, (struct texture_place){texture, ALL_FACES}, call);
}

static bool es_can_mipmap(const struct context *context, const struct texture_image *base)
{
    const struct pixel_format *format = base->effective;
    if (format->compression || !pixel_format_is_color(format))
        return false;
    if (!format_is_sized(base->internal_format))
        return !format->srgb;
    return !context_has_version(context, NO_GL, SINCE_ES(3, 0)) ||
           (format_is_filterable(context, format) &&
            format_renderable(context, base->internal_format, GL_NONE, false) != SUPPORT_NEVER);
}

void check_generate_mipmap(const struct context *context, const struct texture *texture)
{
    if (!texture)
        return;
    const char *name = object_describe(texture);
    const struct texture_image *base = texture_level(texture, texture_base_level(texture), 0);
    const struct pixel_format *format = base->effective;
    if (VIOLATED_IF((texture->target == TEXTURE_CUBE || texture->target == TEXTURE_CUBE_ARRAY) &&
                        texture->consistency.flaws & (FLAW_CUBE_FACES | FLAW_NO_BASE_IMAGE),
                    mipmap_faces, "%s is not cube complete", name) ||
        VIOLATED_IF(!base->image.width || !base->image.height || !base->image.layers, mipmap_empty,
                    "the base level of %s has no texels", name) ||
        VIOLATED_IF(!base->image.format, maybe_mipmap, "%s has no base level", name))
        return;
    bool refused = context->features.es
                       ? !es_can_mipmap(context, base)
                       : pixel_format_is_integer(format) || format->base_format == GL_STENCIL_INDEX;
    bool doubtful =
        context->features.es
            ? format->component_type == GL_FLOAT && !format_is_sized(base->internal_format)
            : !pixel_format_is_color(format) || format->compression == PIXEL_ASTC ||
                  format->compression == PIXEL_ETC;
    if (refused || doubtful)
        violate(context, refused ? &mipmap_format : &maybe_mipmap, "%s is %s", name,
                api_enum_name(base->internal_format));
    int width = base->image.width;
    int height = base->image.height;
    VIOLATE_IF((width & (width - 1) || height & (height - 1)) && !HAS(context, OES_texture_npot),
               mipmap_size, "%s is %d x %d", name, width, height);
    violation_concerns(texture);
}
