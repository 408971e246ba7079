// Defining a texture's images, and writing to them.
#include "reference/commands/mipmaps.h"
#include "reference/state/format_support.h"
#include "reference/state/framebuffer.h"
#include "reference/state/native.h"
#include "reference/transfer/transfer.h"
#include "validator/layer/legacy/paletted.h"
#include "validator/layer/names.h"
#include "validator/layer/texture/call.h"
#include "validator/rules/pixel_transfer.h"

#include <string.h>

// The targets of a command that works on one image: a cube map is named by its faces, but by name
// it is three-dimensional.
static unsigned image_targets(const struct texture_call *call)
{
    unsigned targets = targets_of_dimensions(call->dimensions, false) & ~(1U << TEXTURE_CUBE);
    if (call->naming == BY_NAME)
        return targets | (call->dimensions == 3 ? 1U << TEXTURE_CUBE : 0);
    return targets | (call->dimensions == 2 ? TARGET_FACES : 0);
}

static struct client_pixels unpacked(const struct context *context, const struct texture_call *call)
{
    return client_pixels_of(context, PIXELS_UNPACK, call->dimensions, call->format, call->type,
                            call->pointer);
}

static struct image_definition definition_of(const struct texture_call *call)
{
    return (struct image_definition){
        call->internal_format,
        call->type,
        layer_choose_format(call->internal_format, call->format, call->type),
        {call->box.width, call->box.height, call->box.depth},
        call->border};
}

// A border is not kept, so the texels that fall on it are passed over.
static struct box without_border(const struct image *image, struct box box,
                                 struct pixel_store *store)
{
    struct box all = image_box(image);
    struct box kept = {max_int(box.x, 0), max_int(box.y, 0), max_int(box.z, 0)};
    kept.width = min_int(box.x + box.width, all.width) - kept.x;
    kept.height = min_int(box.y + box.height, all.height) - kept.y;
    kept.depth = min_int(box.z + box.depth, all.depth) - kept.z;
    if (memcmp(&kept, &box, sizeof box) == 0)
        return box;
    store->row_length = store->row_length ? store->row_length : box.width;
    store->image_height = store->image_height ? store->image_height : box.height;
    store->skip_pixels = clamp_int((int64_t)store->skip_pixels + kept.x - box.x, 0, INT32_MAX);
    store->skip_rows = clamp_int((int64_t)store->skip_rows + kept.y - box.y, 0, INT32_MAX);
    store->skip_images = clamp_int((int64_t)store->skip_images + kept.z - box.z, 0, INT32_MAX);
    return kept;
}

// The whole of a new image, with its border.
static struct box whole_box(const struct texture *texture, const struct texture_call *call)
{
    int axes = texture_targets[texture->target].mipmap_dimensions;
    return (struct box){-call->border,
                        axes > 1 ? -call->border : 0,
                        axes > 2 ? -call->border : 0,
                        call->box.width,
                        call->box.height,
                        call->box.depth};
}

static void upload(struct context *context, struct texture_place place,
                   const struct texture_call *call, struct box box, bool compressed)
{
    const struct image *image = texture_image(place.texture, call->level, place.face);
    if (!image->planes || verdict_current()->unjudged) {
        image_mark(context, image, image_box(image), COMPONENT_ALL, CERTAINTY_UNKNOWN);
        return;
    }
    struct client_pixels pixels = unpacked(context, call);
    struct pixel_store store = *pixels.layout;
    pixels.layout = &store;
    (compressed ? transfer_upload_compressed
                : transfer_upload)(context, image, without_border(image, box, &store), &pixels);
    texture_written(context, place.texture, call->level, place.face);
}

static void define_and_upload(struct context *context, struct texture_place place,
                              const struct texture_call *call, bool compressed)
{
    struct image_definition definition = definition_of(call);
    struct client_pixels pixels = unpacked(context, call);
    if (place.texture->proxy || (!pixels.buffer && !pixels.pointer))
        texture_install(place.texture, call->level, place.face,
                        texture_image_create(context, place.texture, call->level, &definition));
    else
        texture_define_for_writing(context, place.texture, call->level, place.face, &definition);
    if (!place.texture->proxy)
        upload(context, place, call, whole_box(place.texture, call), compressed);
}

static void define_image(struct context *context, struct texture_call *call)
{
    struct texture_place place =
        resolve_texture(context, call, image_targets(call) | TARGET_PROXIES);
    struct client_pixels pixels = unpacked(context, call);
    check_texture_image(context, place, call, &pixels);
    if (layer_accepts())
        define_and_upload(context, place, call, false);
}
FAMILY(run_texture_command, WITH(texture_command, define_image, .dimensions = 1),
       glMultiTexImage1DEXT, glTexImage1D, glTextureImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, define_image, .dimensions = 2),
       glMultiTexImage2DEXT, glTexImage2D, glTextureImage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, define_image, .dimensions = 3),
       glMultiTexImage3DEXT, glTexImage3D, glTexImage3DOES, glTextureImage3DEXT)

static void compressed_image(struct context *context, struct texture_call *call)
{
    if (define_paletted(context, call))
        return;
    struct texture_place place =
        resolve_texture(context, call, image_targets(call) | TARGET_PROXIES);
    struct client_pixels pixels = unpacked(context, call);
    check_compressed_image(context, place, call, &pixels);
    if (layer_accepts() && pixel_format_find(call->internal_format))
        define_and_upload(context, place, call, true);
    else if (layer_accepts())
        context->shared->out_of_step = true;
}
FAMILY(run_texture_command, WITH(texture_command, compressed_image, .dimensions = 1),
       glCompressedMultiTexImage1DEXT, glCompressedTexImage1D, glCompressedTextureImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, compressed_image, .dimensions = 2),
       glCompressedMultiTexImage2DEXT, glCompressedTexImage2D, glCompressedTextureImage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, compressed_image, .dimensions = 3),
       glCompressedMultiTexImage3DEXT, glCompressedTexImage3D, glCompressedTexImage3DOES,
       glCompressedTextureImage3DEXT)

static void sub_image(struct context *context, struct texture_call *call)
{
    struct texture_place place = resolve_texture(context, call, image_targets(call));
    struct client_pixels pixels = unpacked(context, call);
    check_texture_sub_image(context, place, call, &pixels);
    if (layer_accepts())
        upload(context, place, call, call->box, false);
}
FAMILY(run_texture_command, WITH(texture_command, sub_image, .dimensions = 1),
       glMultiTexSubImage1DEXT, glTexSubImage1D, glTextureSubImage1D, glTextureSubImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, sub_image, .dimensions = 2),
       glMultiTexSubImage2DEXT, glTexSubImage2D, glTextureSubImage2D, glTextureSubImage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, sub_image, .dimensions = 3),
       glMultiTexSubImage3DEXT, glTexSubImage3D, glTexSubImage3DOES, glTextureSubImage3D,
       glTextureSubImage3DEXT)

static void compressed_sub_image(struct context *context, struct texture_call *call)
{
    struct texture_place place = resolve_texture(context, call, image_targets(call));
    struct client_pixels pixels = unpacked(context, call);
    check_compressed_sub_image(context, place, call, &pixels);
    if (layer_accepts())
        upload(context, place, call, call->box, true);
}
FAMILY(run_texture_command, WITH(texture_command, compressed_sub_image, .dimensions = 1),
       glCompressedMultiTexSubImage1DEXT, glCompressedTexSubImage1D, glCompressedTextureSubImage1D,
       glCompressedTextureSubImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, compressed_sub_image, .dimensions = 2),
       glCompressedMultiTexSubImage2DEXT, glCompressedTexSubImage2D, glCompressedTextureSubImage2D,
       glCompressedTextureSubImage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, compressed_sub_image, .dimensions = 3),
       glCompressedMultiTexSubImage3DEXT, glCompressedTexSubImage3D, glCompressedTexSubImage3DOES,
       glCompressedTextureSubImage3D, glCompressedTextureSubImage3DEXT)

static void copy_into(struct context *context, const struct image *image, struct box box,
                      const struct texture_call *call)
{
    struct read_source source = framebuffer_read_source(context, context->framebuffers->read, NULL);
    struct pixel_store skipped = {0};
    if (!image->planes || verdict_current()->unjudged) {
        image_mark(context, image, image_box(image), COMPONENT_ALL, CERTAINTY_UNKNOWN);
        return;
    }
    box = without_border(image, box, &skipped);
    transfer_copy_pixels(context, image, box, &source,
                         clamp_int((int64_t)call->x + skipped.skip_pixels, INT32_MIN, INT32_MAX),
                         clamp_int((int64_t)call->y + skipped.skip_rows, INT32_MIN, INT32_MAX));
}

static void copy_image(struct context *context, struct texture_call *call)
{
    struct texture_place place = resolve_texture(context, call, image_targets(call));
    check_copy_texture_image(context, place, call);
    if (!layer_accepts())
        return;
    // The old image may be the one that is read, so it goes last.
    struct image_definition definition = definition_of(call);
    struct texture_image fresh =
        texture_image_create(context, place.texture, call->level, &definition);
    copy_into(context, &fresh.image, whole_box(place.texture, call), call);
    texture_install(place.texture, call->level, place.face, fresh);
    texture_written(context, place.texture, call->level, place.face);
}
FAMILY(run_texture_command, WITH(texture_command, copy_image, .dimensions = 1),
       glCopyMultiTexImage1DEXT, glCopyTexImage1D, glCopyTextureImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, copy_image, .dimensions = 2),
       glCopyMultiTexImage2DEXT, glCopyTexImage2D, glCopyTextureImage2DEXT)

static void copy_sub_image(struct context *context, struct texture_call *call)
{
    struct texture_place place = resolve_texture(context, call, image_targets(call));
    if (place.texture && place.texture->target == TEXTURE_CUBE && call->naming == BY_NAME &&
        call->box.z >= 0 && call->box.z < CUBE_FACES) {
        place.face = call->box.z;
        call->box.z = 0;
    }
    check_copy_texture_sub_image(context, place, call);
    if (!layer_accepts())
        return;
    copy_into(context, texture_image(place.texture, call->level, place.face), call->box, call);
    texture_written(context, place.texture, call->level, place.face);
}
FAMILY(run_texture_command, WITH(texture_command, copy_sub_image, .dimensions = 1),
       glCopyMultiTexSubImage1DEXT, glCopyTexSubImage1D, glCopyTextureSubImage1D,
       glCopyTextureSubImage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, copy_sub_image, .dimensions = 2),
       glCopyMultiTexSubImage2DEXT, glCopyTexSubImage2D, glCopyTextureSubImage2D,
       glCopyTextureSubImage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, copy_sub_image, .dimensions = 3),
       glCopyMultiTexSubImage3DEXT, glCopyTexSubImage3D, glCopyTexSubImage3DOES,
       glCopyTextureSubImage3D, glCopyTextureSubImage3DEXT)

static void define_storage(struct context *context, struct texture_call *call)
{
    struct texture_place place = resolve_texture(
        context, call, targets_of_dimensions(call->dimensions, false) | TARGET_PROXIES);
    check_texture_storage(context, place, call);
    struct image_definition definition = definition_of(call);
    if (layer_accepts())
        texture_define_storage(context, place.texture, call->levels, &definition);
}
FAMILY(run_texture_command, WITH(texture_command, define_storage, .dimensions = 1), glTexStorage1D,
       glTextureStorage1D, glTextureStorage1DEXT)
FAMILY(run_texture_command, WITH(texture_command, define_storage, .dimensions = 2), glTexStorage2D,
       glTextureStorage2D, glTextureStorage2DEXT)
FAMILY(run_texture_command, WITH(texture_command, define_storage, .dimensions = 3), glTexStorage3D,
       glTextureStorage3D, glTextureStorage3DEXT)

static void define_multisample(struct context *context, struct texture_call *call)
{
    bool immutable = call->variant == VARIANT_IMMUTABLE;
    struct texture_place place = resolve_texture(
        context, call, targets_of_dimensions(call->dimensions, true) | TARGET_PROXIES);
    check_multisample_image(context, place, call, immutable);
    if (!layer_accepts())
        return;
    const struct driver_storage *chosen = layer_driver_storage();
    struct image_definition definition = definition_of(call);
    definition.samples = chosen && chosen->samples >= call->samples
                             ? chosen->samples
                             : max_int(call->samples, NATIVE_SAMPLES);
    definition.variable_sample_locations = !call->fixed_locations;
    if (call->samples > format_max_samples(context, call->internal_format, false))
        definition.stored = NULL; // a proxy's way to say no
    if (immutable)
        texture_define_storage(context, place.texture, 1, &definition);
    else
        texture_install(place.texture, 0, ALL_FACES,
                        texture_image_create(context, place.texture, 0, &definition));
}
FAMILY(run_texture_command, WITH(texture_command, define_multisample, .dimensions = 2),
       glTexImage2DMultisample)
FAMILY(run_texture_command, WITH(texture_command, define_multisample, .dimensions = 3),
       glTexImage3DMultisample)
FAMILY(run_texture_command,
       WITH(texture_command, define_multisample, .dimensions = 2, .variant = VARIANT_IMMUTABLE),
       glTexStorage2DMultisample, glTextureStorage2DMultisample, glTextureStorage2DMultisampleEXT)
FAMILY(run_texture_command,
       WITH(texture_command, define_multisample, .dimensions = 3, .variant = VARIANT_IMMUTABLE),
       glTexStorage3DMultisample, glTextureStorage3DMultisample, glTextureStorage3DMultisampleEXT)

static void generate_mipmap(struct context *context, struct texture_call *call)
{
    unsigned targets = 0;
    for (int i = 0; i < TEXTURE_TARGET_COUNT; i++)
        targets |= (unsigned)texture_targets[i].mipmapped << i;
    struct texture *texture = resolve_texture(context, call, targets).texture;
    check_generate_mipmap(context, texture);
    // Where a driver has the choice, the reference will not average stencil values.
    const struct pixel_format *base =
        texture ? texture_image(texture, texture_base_level(texture), 0)->format : NULL;
    verdict_current()->refusals += base && pixel_format_has_stencil(base) && !layer_witnessed();
    if (layer_accepts())
        texture_generate_mipmaps(context, texture);
}
FAMILY(run_texture_command, WITH(texture_command, generate_mipmap), glGenerateMipmap,
       glGenerateMultiTexMipmapEXT, glGenerateTextureMipmap, glGenerateTextureMipmapEXT)

static struct box box_in(const struct image *image, const struct texture_call *call)
{
    return call->has_box ? without_border(image, call->box, &(struct pixel_store){0})
                         : image_box(image);
}

static void clear_image(struct context *context, struct texture_call *call)
{
    check_clear_texture(context, call);
    if (!layer_accepts())
        return;
    const struct image *image =
        texture_image(texture_find(context, call->name), call->level, ALL_FACES);
    transfer_fill(context, image, box_in(image, call), call->format, call->type, call->pointer);
}
FAMILY(run_texture_command, WITH(texture_command, clear_image), glClearTexImage, glClearTexSubImage)

static void invalidate_image(struct context *context, struct texture_call *call)
{
    check_invalidate_texture(context, call);
    if (!layer_accepts())
        return;
    const struct image *image =
        texture_image(texture_find(context, call->name), call->level, ALL_FACES);
    if (image->planes)
        image_mark(context, image, box_in(image, call), COMPONENT_ALL, CERTAINTY_UNDEFINED);
}
FAMILY(run_texture_command, WITH(texture_command, invalidate_image), glInvalidateTexImage,
       glInvalidateTexSubImage)

static void get_image(struct context *context, struct texture_call *call)
{
    bool compressed = call->variant == VARIANT_COMPRESSED;
    unsigned targets = targets_of_dimensions(1, false) | targets_of_dimensions(2, false) |
                       targets_of_dimensions(3, false);
    struct texture_place place = resolve_texture(
        context, call,
        call->naming == BY_NAME ? targets : (targets & ~(1U << TEXTURE_CUBE)) | TARGET_FACES);
    const struct image *image =
        place.texture ? texture_image(place.texture, call->level, place.face) : &(struct image){0};
    if (!call->has_box)
        call->box = image_box(image);
    if (place.texture)
        call->dimensions = place.texture->target == TEXTURE_CUBE && place.face == ALL_FACES
                               ? 3
                               : texture_targets[place.texture->target].dimensions;
    struct client_pixels pixels = client_pixels_of(context, PIXELS_PACK, call->dimensions,
                                                   call->format, call->type, call->pointer);
    check_get_texture_image(context, place, call, &pixels, compressed);
    if (layer_accepts() && !verdict_current()->unjudged)
        (compressed ? transfer_download_compressed : transfer_download)(context, image, call->box,
                                                                        &pixels);
}
FAMILY(run_texture_command, WITH(texture_command, get_image), glGetMultiTexImageEXT, glGetTexImage,
       glGetTextureImage, glGetTextureImageEXT, glGetTextureSubImage, glGetnTexImage,
       glGetnTexImageARB)
FAMILY(run_texture_command, WITH(texture_command, get_image, .variant = VARIANT_COMPRESSED),
       glGetCompressedMultiTexImageEXT, glGetCompressedTexImage, glGetCompressedTextureImage,
       glGetCompressedTextureImageEXT, glGetCompressedTextureSubImage, glGetnCompressedTexImage,
       glGetnCompressedTexImageARB)

ENTRY(void, glCopyImageSubData, GLuint from, GLenum from_target, GLint from_level, GLint x, GLint y,
      GLint z, GLuint to, GLenum to_target, GLint to_level, GLint u, GLint v, GLint w,
      GLsizei width, GLsizei height, GLsizei depth)
{
    struct context *context = layer_context();
    const struct image *images[2];
    check_copy_image(context,
                     (struct copy_side[]){{from, from_target, from_level, x, y, z},
                                          {to, to_target, to_level, u, v, w}},
                     (struct extent){width, height, depth},
                     layer_function() == API_glCopyImageSubDataNV, images);
    if (!layer_accepts() || !images[1])
        return;
    if (images[0] && images[0]->format->size == images[1]->format->size)
        transfer_copy_image(context, images[1], u, v, w, images[0],
                            (struct box){x, y, z, width, height, depth});
    else
        image_mark(context, images[1], image_box(images[1]), COMPONENT_ALL, CERTAINTY_UNKNOWN);
}
SYNONYM(glCopyImageSubDataNV, glCopyImageSubData)
