// Defining a texture's images, and uploading to them.
#include "reference/state/es_formats.h"
#include "reference/state/format_support.h"
#include "reference/state/texture_parameter.h"
#include "reference/transfer/transfer.h"
#include "validator/rules/pixel_transfer.h"
#include "validator/rules/texture.h"

#define PLAIN "glTexImage1D glTexImage2D glTexImage3D"
#define COMPRESSED "glCompressedTexImage1D glCompressedTexImage2D glCompressedTexImage3D"
#define COMPRESSED_SUB \
    "glCompressedTexSubImage1D glCompressedTexSubImage2D glCompressedTexSubImage3D"
#define STORAGE "glTexStorage1D glTexStorage2D glTexStorage3D"
#define MULTISAMPLE                                                              \
    "glTexImage2DMultisample glTexImage3DMultisample glTexStorage2DMultisample " \
    "glTexStorage3DMultisample"
#define DEFINING PLAIN " " COMPRESSED " " STORAGE " glCopyTexImage1D glCopyTexImage2D"

RULE(bad_size, "texture-image/size-out-of-range", IN_ALL, INVALID_VALUE, DEFINING " " MULTISAMPLE,
     "a size is negative, or larger than the target allows at this level",
     "keep it within GL_MAX_TEXTURE_SIZE and its like, halved for each level");
RULE(not_cube, "texture-image/not-a-cube", IN_ALL, INVALID_VALUE, DEFINING,
     "a cube map's face is not square, or a cube map array's depth is no multiple of 6",
     "make the width and height equal, and count six layers for each cube");
RULE(not_power, "texture-image/mipmap-not-power-of-two", IN_ES2 | IN_WEBGL1, INVALID_VALUE,
     "glTexImage2D glCopyTexImage2D", "a level other than 0 has a size that is no power of two",
     "resize the texture, or do without mipmaps");
RULE(es1_not_power, "texture-image/size-not-power-of-two", IN_ES1, INVALID_VALUE,
     "glTexImage2D glCopyTexImage2D", "the width or the height is no power of two",
     "pad the image, or check for OES_texture_npot");
RULE(paletted_in_part, "texture-image/paletted-not-whole", IN_ALL, INVALID_OPERATION,
     "OES_compressed_paletted_texture",
     "a paletted format is given to another command than "
     "glCompressedTexImage2D",
     "define all of the texture with glCompressedTexImage2D");
RULE(bad_border, "texture-image/border", IN_ALL, INVALID_VALUE, DEFINING,
     "border is not 0, nor 1 where the compatibility profile allows that", "pass 0");
RULE(immutable, "texture-image/immutable", IN_ALL, INVALID_OPERATION, DEFINING " " MULTISAMPLE,
     "the texture's storage is immutable", "upload with glTexSubImage, or make a new texture");
RULE(bad_format, "texture-image/unknown-internal-format", IN_ALL, INVALID_VALUE, PLAIN,
     "internalformat is no texture format of this context",
     "pass a format such as GL_RGBA8, or in ES 2.0 the same value as format");
RULE(es_combination, "texture-image/format-combination", IN_ES, INVALID_OPERATION,
     "glTexImage2D glTexImage3D glTexSubImage2D glTexSubImage3D",
     "ES does not list this combination of internal format, format and type",
     "use a row of the man page's tables; ES converts very little");
RULE(other_type, "texture-image/type-differs", IN_WEBGL1, INVALID_OPERATION, "glTexSubImage2D",
     "type is not the one that the level was defined with", "use the same type");
RULE(depth_target, "texture-image/depth-target", IN_ALL, INVALID_OPERATION, DEFINING,
     "the target cannot hold depth or stencil", "use a 2D array in place of a 3D texture");
RULE(webgl_depth, "texture-image/webgl-depth-upload", IN_WEBGL1, INVALID_OPERATION,
     "glTexImage2D glTexSubImage2D",
     "a depth texture is given pixels, a level other than 0, or a target other than GL_TEXTURE_2D",
     "define level 0 without pixels, and render to it");
RULE(no_pixels, "texture-image/no-pixels", IN_WEBGL, INVALID_VALUE,
     "glTexSubImage2D glTexSubImage3D", "pixels is NULL, and no unpack buffer is bound",
     "pass the pixels; WebGL starts a new image as zeroes");
RULE(no_array_type, "texture-image/type-needs-buffer", IN_WEBGL2, INVALID_OPERATION | INVALID_ENUM,
     "glTexImage2D glTexImage3D glTexSubImage2D glTexSubImage3D",
     "pixels of type GL_FLOAT_32_UNSIGNED_INT_24_8_REV come from the program's memory",
     "upload them from a pixel unpack buffer, or pass NULL and render to the texture",
     .note = "glTexImage gives GL_INVALID_OPERATION, and glTexSubImage GL_INVALID_ENUM");
RULE(compressed_target, "texture-image/compressed-target", IN_ALL, INVALID_OPERATION | INVALID_ENUM,
     DEFINING " " COMPRESSED_SUB, "the target cannot hold this compressed format",
     "use a 2D texture, a cube map or an array of either; only BPTC and ASTC can be 3D",
     .errors_in = {[DIALECT_ES3] = INVALID_OPERATION},
     .note = "the specifications give one error for 1D and rectangle targets and the other for 3D "
             "ones, and the extensions differ");
RULE(no_encoder, "texture-image/format-not-encodable", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     PLAIN " glTexSubImage2D glCopyTexImage2D glCopyTexSubImage2D",
     "plain pixels are given for an ETC or ASTC format, which this driver does not encode",
     "compress them beforehand, and use glCompressedTexImage", .insisted = true);
RULE(not_compressed, "compressed/unknown-format", IN_ALL, INVALID_ENUM,
     COMPRESSED " " COMPRESSED_SUB, "the format is no specific compressed format of this context",
     "check for the format's extension; generic formats such as GL_COMPRESSED_RGBA have no known "
     "layout");
RULE(wrong_bytes, "compressed/wrong-size", IN_ALL, INVALID_VALUE, COMPRESSED " " COMPRESSED_SUB,
     "imageSize is not the size of the blocks", "round the width and height up to whole blocks");
RULE(other_format, "compressed/format-differs", IN_ALL, INVALID_OPERATION, COMPRESSED_SUB,
     "format is not the image's own, or is ETC1, which has no sub-images",
     "pass the format that the level was defined with");
RULE(compressed_border, "compressed/border", IN_GL, INVALID_OPERATION, COMPRESSED " " PLAIN,
     "a compressed image is given a border", "pass 0");
RULE(store_blocks, "compressed/skip-splits-blocks", IN_GL, INVALID_OPERATION,
     COMPRESSED " " COMPRESSED_SUB " glGetCompressedTexImage",
     "a pixel store skip is no multiple of the compressed block size that was set",
     "skip whole blocks");
RULE(storage_format, "texture-storage/format-not-sized", IN_ALL, INVALID_ENUM,
     STORAGE " " MULTISAMPLE, "internalformat is no sized format of this context",
     "pass a sized format such as GL_RGBA8");
RULE(storage_size, "texture-storage/empty", IN_ALL, INVALID_VALUE, STORAGE " " MULTISAMPLE,
     "a size, the number of levels or the number of samples is below 1", "pass 1 or more");
RULE(storage_levels, "texture-storage/too-many-levels", IN_ALL, INVALID_OPERATION, STORAGE,
     "levels is more than the size or the target allows",
     "pass at most 1 + floor(log2(the largest size))");
RULE(storage_default, "texture-storage/default-texture", IN_ALL, INVALID_OPERATION,
     STORAGE " " MULTISAMPLE, "texture 0 is bound to the target", "bind a texture first");
RULE(not_renderable, "texture-multisample/format-not-renderable", IN_ALL, INVALID_ENUM, MULTISAMPLE,
     "internalformat cannot be rendered to", "pass a renderable format such as GL_RGBA8");
RULE(many_samples, "texture-multisample/too-many-samples", IN_ALL,
     INVALID_OPERATION | INVALID_VALUE, MULTISAMPLE, "the format cannot have this many samples",
     "ask glGetInternalformativ for the format's GL_SAMPLES",
     .note = "above GL_MAX_SAMPLES, GL 3 gives GL_INVALID_VALUE", .preferred = INVALID_OPERATION);

static bool is_power_of_two(int size)
{
    return size < 0 || !(size & (size - 1));
}

static void check_format_on_target(const struct context *context, const struct texture *texture,
                                   GLenum internal_format)
{
    const struct pixel_format *format = pixel_format_default(internal_format, GL_NONE);
    if (!texture || !format)
        return;
    enum texture_target target = texture->target;
    const char *names[] = {api_enum_name(texture_gl_target(texture)),
                           api_enum_name(internal_format)};
    bool no_cubes = context->features.es ? !context_has_version(context, NO_GL, SINCE_ES(3, 0)) &&
                                               !HAS(context, OES_depth_texture)
                                         : !context_has_version(context, SINCE_GL(3, 0), NO_ES) &&
                                               !HAS(context, EXT_gpu_shader4);
    VIOLATE_IF(!pixel_format_is_color(format) &&
                   (target == TEXTURE_3D || (target == TEXTURE_CUBE && no_cubes)),
               depth_target, "a %s cannot be %s", names[0], names[1]);
    bool volumes = format->compression == PIXEL_BPTC ||
                   (format->compression == PIXEL_ASTC &&
                    (HAS(context, KHR_texture_compression_astc_hdr) ||
                     HAS(context, KHR_texture_compression_astc_sliced_3d))) ||
                   (format->compression == PIXEL_S3TC && HAS(context, NV_texture_compression_vtc));
    bool layers = (target == TEXTURE_2D_ARRAY || target == TEXTURE_CUBE_ARRAY) &&
                  internal_format != GL_ETC1_RGB8_OES;
    VIOLATE_IF(format->compression && target != TEXTURE_2D && target != TEXTURE_CUBE && !layers &&
                   !(target == TEXTURE_3D && volumes),
               compressed_target, "a %s cannot be %s", names[0], names[1]);
}

void check_image_shape(const struct context *context, struct texture_place place,
                       const struct texture_call *call)
{
    const struct texture *texture = place.texture;
    struct image_definition definition = {
        .extent = {call->box.width, call->box.height, call->box.depth}, .border = call->border};
    struct extent size = definition.extent;
    bool has_level = check_texture_level(context, texture, call->level);
    bool borders =
        context_is_compatibility(context) && !(texture && texture->target == TEXTURE_RECTANGLE);
    VIOLATE_IF(call->border != 0 && (call->border != 1 || !borders), bad_border, "border is %d",
               call->border);
    VIOLATE_IF(size.width < 0 || size.height < 0 || size.depth < 0, bad_size,
               "the size is %d x %d x %d", size.width, size.height, size.depth);
    if (!texture)
        return;
    enum texture_target target = texture->target;
    VIOLATE_IF(has_level && !texture->proxy &&
                   !texture_size_fits(context, target, call->level,
                                      image_definition_interior(target, &definition)),
               bad_size, "the size is %d x %d x %d at level %d, and the largest width is %d",
               size.width, size.height, size.depth, call->level,
               texture_max_size(context, target) >> call->level);
    bool cubes = target == TEXTURE_CUBE || target == TEXTURE_CUBE_ARRAY;
    VIOLATE_IF(cubes && (size.width != size.height ||
                         (target == TEXTURE_CUBE_ARRAY && size.depth % CUBE_FACES)),
               not_cube, "the size is %d x %d x %d", size.width, size.height, size.depth);
    VIOLATE_IF(call->level > 0 && !HAS(context, OES_texture_npot) &&
                   !(is_power_of_two(size.width) && is_power_of_two(size.height)),
               not_power, "level %d is %d x %d", call->level, size.width, size.height);
    VIOLATE_IF(!HAS(context, OES_texture_npot) && !HAS(context, APPLE_texture_2D_limited_npot) &&
                   !(is_power_of_two(size.width) && is_power_of_two(size.height)),
               es1_not_power, "the image is %d x %d", size.width, size.height);
    const struct pixel_format *format = pixel_format_find(call->internal_format);
    VIOLATE_IF(call->border && format && format->compression, compressed_border, "border is %d",
               call->border);
    check_format_on_target(context, texture, call->internal_format);
    if (VIOLATED_IF(texture->immutable, immutable, "%s is immutable", object_describe(texture)))
        violation_concerns(texture);
}

void check_encodable(const struct context *context, const struct pixel_format *format)
{
    VIOLATE_IF(format->compression == PIXEL_ETC || format->compression == PIXEL_ASTC, no_encoder,
               "the image is %s", api_enum_name(format->internal_format));
}

static void report_combination(const struct context *context, GLenum internal_format,
                               const struct texture_call *call)
{
    violate(context, &es_combination, "%s cannot be given as %s, %s",
            api_enum_name(internal_format), api_enum_name(call->format), api_enum_name(call->type));
}

// JavaScript has no typed array for this type.
static void check_array_type(const struct context *context, const struct client_pixels *pixels)
{
    VIOLATE_IF(pixels->type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV && !pixels->buffer &&
                   pixels->pointer,
               no_array_type, "type is %s", api_enum_name(pixels->type));
}

static void check_not_paletted(const struct context *context, GLenum format)
{
    VIOLATE_IF(format >= GL_PALETTE4_RGB8_OES && format <= GL_PALETTE8_RGB5_A1_OES &&
                   HAS(context, OES_compressed_paletted_texture),
               paletted_in_part, "the format is %s", api_enum_name(format));
}

void check_texture_image(const struct context *context, struct texture_place place,
                         const struct texture_call *call, const struct client_pixels *pixels)
{
    check_not_paletted(context, call->internal_format);
    bool paired = check_format_and_type(context, call->format, call->type);
    const struct pixel_format *format = pixel_format_default(call->internal_format, GL_NONE);
    bool known = !VIOLATED_IF(!format_is_for_textures(context, call->internal_format), bad_format,
                              "internalformat is %s", api_enum_name(call->internal_format));
    check_image_shape(context, place, call);
    VIOLATE_IF(known && pixel_format_has_depth(format) &&
                   (call->pointer || call->level || call->target != GL_TEXTURE_2D),
               webgl_depth, "level %d of %s is defined %s pixels", call->level,
               api_enum_name(call->target), call->pointer ? "with" : "without");
    check_array_type(context, pixels);
    bool encodes = known && format->compression && format->compression < PIXEL_ETC;
    if (known && (!context->features.es || encodes)) {
        check_format_suits(context, call->format, format, false);
        check_encodable(context, format);
    }
    if (paired && encodes && context->features.es && format->compression == PIXEL_S3TC &&
        call->format != GL_RGB && call->format != GL_RGBA)
        report_combination(context, call->internal_format, call);
    if (paired && !encodes && (known || call->internal_format != call->format) &&
        !es_combination_exists(context, call->internal_format, call->format, call->type))
        report_combination(context, call->internal_format, call);
    if (!place.texture || !place.texture->proxy)
        check_pixel_access(context, PIXELS_UNPACK, pixels, call->box.width, call->box.height,
                           call->box.depth, UNLIMITED_SIZE);
}

void check_texture_sub_image(const struct context *context, struct texture_place place,
                             const struct texture_call *call, const struct client_pixels *pixels)
{
    bool paired = check_format_and_type(context, call->format, call->type);
    const struct texture_image *image = check_sub_image(context, place, call);
    check_pixel_access(context, PIXELS_UNPACK, pixels, call->box.width, call->box.height,
                       call->box.depth, UNLIMITED_SIZE);
    check_array_type(context, pixels);
    if (!image)
        return;
    VIOLATE_IF(paired && !pixels->buffer && !pixels->pointer && call->box.width > 0 &&
                   call->box.height > 0 && call->box.depth > 0,
               no_pixels, "pixels is NULL");
    check_format_suits(context, call->format, image->effective, false);
    check_block_alignment(context, image, call->box);
    check_encodable(context, image->effective);
    VIOLATE_IF(pixel_format_has_depth(image->effective), webgl_depth, "the image is %s",
               api_enum_name(image->internal_format));
    VIOLATE_IF(image->upload_type && call->type != image->upload_type, other_type,
               "type is %s, and the level was defined with %s", api_enum_name(call->type),
               api_enum_name(image->upload_type));
    // EXT_texture_storage's sized formats take what their unsized forms do.
    bool as_unsized = place.texture->immutable && HAS(context, EXT_texture_storage) &&
                      !es_combination_exists(context, image->internal_format, ANY_ENUM, ANY_ENUM);
    if (context->features.es && paired &&
        (!image->effective->compression || image->effective->compression >= PIXEL_ETC) &&
        !es_combination_exists(context, image->internal_format, call->format, call->type) &&
        !es_combination_exists(
            context, as_unsized ? image->effective->base_format : image->effective->internal_format,
            call->format, call->type))
        report_combination(context, image->internal_format, call);
}

void check_compressed_access(const struct context *context, const struct pixel_format *format,
                             const struct texture_call *call, const struct client_pixels *pixels)
{
    const struct pixel_store *store = pixels->layout;
    const int skips[] = {store->skip_pixels, store->skip_rows, store->skip_images};
    const int blocks[] = {store->block_width, store->block_height, store->block_depth};
    for (int i = 0; store->block_size && i < pixels->dimensions; i++)
        VIOLATE_IF(blocks[i] && skips[i] % blocks[i], store_blocks,
                   "%d are skipped, and a block has %d", skips[i], blocks[i]);
    struct pixel_layout layout;
    struct box box = call->box;
    if (box.width < 0 || box.height < 0 || box.depth < 0)
        return;
    bool countable =
        pixel_layout_compressed(store, format->block_width, format->block_height, format->size,
                                pixels->dimensions, box.width, box.height, box.depth, &layout);
    check_byte_access(context, store == &context->pack ? PIXELS_PACK : PIXELS_UNPACK,
                      pixels->pointer, countable ? layout.end : UINT64_MAX, 1, call->buffer_size);
}

// Returns the format, or NULL.
static const struct pixel_format *check_blocks(const struct context *context, GLenum name,
                                               const struct texture_call *call,
                                               const struct client_pixels *pixels)
{
    const struct pixel_format *format = pixel_format_find(name);
    VIOLATE_IF(call->image_size < 0, wrong_bytes, "imageSize is %d", call->image_size);
    if (!pixel_format_default(name, GL_NONE) && context_has_enum(context, name) &&
        name > GL_PALETTE4_RGB8_OES - 1 && name <= GL_PALETTE8_RGB5_A1_OES) {
        cannot_judge("the format %s", api_enum_name(name));
        return NULL;
    }
    if (VIOLATED_IF(!format || !format->compression || !format_is_for_textures(context, name),
                    not_compressed, "the format is %s", api_enum_name(name)))
        return NULL;
    struct extent extent = {call->box.width, call->box.height, call->box.depth};
    uint64_t size = extent.width < 0 || extent.height < 0 || extent.depth < 0
                        ? 0
                        : compressed_image_size(format, extent);
    VIOLATE_IF((uint64_t)call->image_size != size, wrong_bytes,
               "imageSize is %d, and %d x %d x %d of %s has %llu bytes", call->image_size,
               extent.width, extent.height, extent.depth, api_enum_name(name),
               (unsigned long long)size);
    check_compressed_access(context, format, call, pixels);
    return format;
}

void check_compressed_image(const struct context *context, struct texture_place place,
                            const struct texture_call *call, const struct client_pixels *pixels)
{
    check_not_paletted(context, call->format);
    check_format_on_target(context, place.texture, call->internal_format);
    check_blocks(context, call->internal_format, call, pixels);
    check_image_shape(context, place, call);
}

void check_compressed_sub_image(const struct context *context, struct texture_place place,
                                const struct texture_call *call, const struct client_pixels *pixels)
{
    check_format_on_target(context, place.texture,
                           pixel_format_find(call->format) ? call->format : GL_NONE);
    const struct texture_image *image = check_sub_image(context, place, call);
    if (image && !pixel_is_generic_compressed(call->format))
        VIOLATE_IF((call->format != image->image.format->internal_format ||
                    (call->format == GL_ETC1_RGB8_OES &&
                     !HAS(context, EXT_compressed_ETC1_RGB8_sub_texture))),
                   other_format, "format is %s, and the image is %s", api_enum_name(call->format),
                   api_enum_name(image->internal_format));
    if (image)
        check_block_alignment(context, image, call->box);
    check_blocks(context, call->format, call, pixels);
}

static void check_immutable_image(const struct context *context, const struct texture *texture,
                                  const struct texture_call *call)
{
    struct box box = call->box;
    VIOLATE_IF(!format_is_for_storage(context, call->internal_format), storage_format,
               "internalformat is %s", api_enum_name(call->internal_format));
    VIOLATE_IF(box.width < 1 || box.height < 1 || box.depth < 1, storage_size,
               "the size is %d x %d x %d", box.width, box.height, box.depth);
    VIOLATE_IF(texture && !texture->proxy && !texture->object.name, storage_default,
               "texture 0 is bound");
}

void check_texture_storage(const struct context *context, struct texture_place place,
                           const struct texture_call *call)
{
    const struct texture *texture = place.texture;
    struct extent extent = {max_int(call->box.width, 1), max_int(call->box.height, 1),
                            max_int(call->box.depth, 1)};
    check_immutable_image(context, texture, call);
    VIOLATE_IF(call->levels < 1, storage_size, "levels is %d", call->levels);
    int most = texture ? min_int(texture_full_levels(texture->target, extent),
                                 texture_max_levels(context, texture->target))
                       : INT32_MAX;
    VIOLATE_IF(call->levels > most, storage_levels,
               "levels is %d, and this size and target allow %d", call->levels, most);
    check_image_shape(context, place, call);
}

void check_multisample_image(const struct context *context, struct texture_place place,
                             const struct texture_call *call, bool immutable_storage)
{
    const char *name = api_enum_name(call->internal_format);
    if (immutable_storage)
        check_immutable_image(context, place.texture, call);
    VIOLATE_IF(call->samples < 1, storage_size, "samples is %d", call->samples);
    bool renderable = !VIOLATED_IF(
        pixel_is_generic_compressed(call->internal_format) ||
            format_renderable(context, call->internal_format, GL_NONE, false) == SUPPORT_NEVER,
        not_renderable, "internalformat is %s", name);
    int most = renderable ? format_max_samples(context, call->internal_format, false) : INT32_MAX;
    VIOLATE_IF(call->samples > most && !(place.texture && place.texture->proxy), many_samples,
               "samples is %d, and %s can have %d", call->samples, name, most);
    check_image_shape(context, place, call);
}
