#include "wrapper/outside_contents.h"

#include "formats/base/integers.h"
#include "formats/checkpoint/pixels.h"
#include "formats/outside/access.h"
#include "formats/pixel/format.h"
#include "wrapper/buffer_bytes.h"
#include "wrapper/session.h"

#include <stdlib.h>
#include <string.h>

// Of the object that is bound. 0 for what the context cannot be asked.
static GLuint ask(struct context *context, GLenum target, GLenum of_texture, GLenum of_renderbuffer)
{
    GLenum name = target == GL_RENDERBUFFER ? of_renderbuffer : of_texture;
    GLint value = 0;
    if (!name || !context_has(context, name))
        return 0;
    if (target == GL_RENDERBUFFER)
        ASK(context, glGetRenderbufferParameteriv, {target}, {name}, {.p = &value});
    else
        ASK(context, glGetTexLevelParameteriv,
            {target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target}, {0}, {name},
            {.p = &value});
    return (GLuint)value;
}
#define ASK_BOTH(name) ask(context, storage->target, GL_TEXTURE_##name, GL_RENDERBUFFER_##name)

// What a driver calls the format of an image from outside says little, so its sizes decide.
static const struct pixel_format *format_by_sizes(struct context *context,
                                                  const struct outside_storage *storage,
                                                  const struct pixel_format *named)
{
    const int bits[PIXEL_SIZE_QUERY_COUNT] = {(int)ASK_BOTH(RED_SIZE), (int)ASK_BOTH(GREEN_SIZE),
                                              (int)ASK_BOTH(BLUE_SIZE), (int)ASK_BOTH(ALPHA_SIZE)};
    GLenum base = bits[3] ? GL_RGBA : bits[2] ? GL_RGB : bits[1] ? GL_RG : GL_RED;
    GLenum type = ask(context, storage->target, GL_TEXTURE_RED_TYPE, 0);
    if (!type)
        type = named ? named->component_type : bits[0] >= 16 ? GL_FLOAT : GL_UNSIGNED_NORMALIZED;
    const struct pixel_format *format = pixel_format_match(base, type, named && named->srgb, bits);
    if (context->features.es && bits[0] == 10)
        return pixel_format_find(GL_RGB10_A2);
    return format ? format : named ? named : pixel_format_find(base == GL_RGB ? GL_RGB8 : GL_RGBA8);
}

static struct pixel_form form_read(const struct pixel_format *format)
{
    return pixel_form_of(&(struct image_traits){format->component_type,
                                                max_int(pixel_format_bits(format, PIXEL_RED_BITS),
                                                        pixel_format_bits(format, PIXEL_BLUE_BITS)),
                                                pixel_format_bits(format, PIXEL_DEPTH_BITS),
                                                pixel_format_bits(format, PIXEL_STENCIL_BITS)});
}

// ES reads four components, and uploads only those that the format has, at their own width.
static void choose_form(const struct context *context, const struct pixel_format *format,
                        struct outside_storage *storage)
{
    static const GLenum formats[][2] = {
        {GL_RED, GL_RED_INTEGER}, {GL_RG, GL_RG_INTEGER}, {GL_RGB, GL_RGB_INTEGER}};
    const struct pixel_form form = form_read(format);
    bool integer = pixel_format_is_integer(format), is_signed = format->component_type == GL_INT;
    int bits = pixel_format_bits(format, PIXEL_RED_BITS);
    storage->internal_format = format->internal_format;
    storage->format = form.format;
    storage->type = form.type;
    for (size_t i = 0; context->features.es && i < COUNT_OF(formats); i++)
        if (format->base_format == formats[i][0])
            storage->format = formats[i][integer];
    if (context->features.es && integer && bits == 8)
        storage->type = is_signed ? GL_BYTE : GL_UNSIGNED_BYTE;
    if (context->features.es && integer && bits == 16)
        storage->type = is_signed ? GL_SHORT : GL_UNSIGNED_SHORT;
}

static void ask_image_storage(struct context *context, const struct outside_source *source,
                              struct outside_storage *storage)
{
    GLenum reported = ASK_BOTH(INTERNAL_FORMAT);
    const struct pixel_format *named = pixel_format_find(reported);
    storage->width = ASK_BOTH(WIDTH);
    storage->height = ASK_BOTH(HEIGHT);
    storage->depth = ask(context, storage->target, GL_TEXTURE_DEPTH, 0);
    storage->samples = ASK_BOTH(SAMPLES);
    choose_form(context,
                named && source->kind == OUTSIDE_MEMORY ? named
                                                        : format_by_sizes(context, storage, named),
                storage);
    // A replay then gives the same answer to a program that asks.
    if (!context->features.es && ((reported == GL_RGB && storage->internal_format == GL_RGB8) ||
                                  (reported == GL_RGBA && storage->internal_format == GL_RGBA8)))
        storage->internal_format = reported;
    GLint immutable = 0, levels = 1;
    if (storage->target != GL_RENDERBUFFER && context_has(context, GL_TEXTURE_IMMUTABLE_FORMAT))
        ASK(context, glGetTexParameteriv, {storage->target}, {GL_TEXTURE_IMMUTABLE_FORMAT},
            {.p = &immutable});
    if (immutable && context_has(context, GL_TEXTURE_IMMUTABLE_LEVELS))
        ASK(context, glGetTexParameteriv, {storage->target}, {GL_TEXTURE_IMMUTABLE_LEVELS},
            {.p = &levels});
    storage->levels = immutable ? (uint32_t)max_int(levels, 1) : 0;
}

static void ask_storage(struct context *context, struct outside_object *object,
                        struct outside_storage *storage)
{
    const struct outside_source *source = &object->source;
    GLuint before = access_bind(&context->state, storage->target, storage->name);
    if (storage->target == GL_BUFFER)
        ASK(context, glGetBufferParameteriv, {ACCESS_BUFFER_TARGET}, {GL_BUFFER_SIZE},
            {.p = &storage->width});
    else if (storage->target == GL_TEXTURE_EXTERNAL_OES)
        choose_form(context, pixel_format_find(GL_RGBA8), storage);
    else
        ask_image_storage(context, source, storage);
    access_bind(&context->state, storage->target, before);
    if (storage->width)
        return;
    // No context can be asked the size of an external texture, and ES before 3.1 that of any.
    int size[2] = {source->width, source->height};
    if (source->kind == OUTSIDE_IMAGE)
        external_texture_adopt(&object->external, source->display, source->image, size);
    storage->width = size[1] ? (uint32_t)size[0] : 0;
    storage->height = (uint32_t)size[1];
}

static bool write_update(const struct outside_update *update)
{
    struct trace_event event;
    void *memory = outside_update_write(update, &event);
    if (memory)
        session_write(&event);
    free(memory);
    return memory != NULL;
}

static void drop_last_reads(struct outside_object *object)
{
    for (size_t i = 0; i < COUNT_OF(object->last_read); i++) {
        free(object->last_read[i]);
        object->last_read[i] = NULL;
    }
}

static void name_loss(const struct outside_storage *storage)
{
    session_notice(true, "%s %u comes from outside GL, and the driver does not let it be read",
                   storage->target == GL_BUFFER         ? "buffer"
                   : storage->target == GL_RENDERBUFFER ? "renderbuffer"
                                                        : "texture",
                   storage->name);
}

bool contents_define(struct context *context, struct outside_object *object,
                     struct outside_storage subject)
{
    struct outside_update update = {{subject}};
    struct outside_storage *storage = &update.header.storage;
    if (!context->list_mode)
        ask_storage(context, object, storage);
    context_settle(context);
    struct outside_piece first;
    if (!outside_piece_of(storage, 0, &first)) {
        name_loss(storage);
        return false;
    }
    update.header.defines = memcmp(storage, &object->storage, sizeof *storage) != 0;
    if (update.header.defines)
        drop_last_reads(object);
    object->storage = *storage;
    object->is_unreadable = false;
    return write_update(&update);
}

static void attach(struct context *context, GLenum target, GLenum attachment, GLuint name,
                   const struct outside_piece *piece, int layer)
{
    if (piece->target == GL_RENDERBUFFER)
        ASK(context, glFramebufferRenderbuffer, {target}, {attachment}, {GL_RENDERBUFFER}, {name});
    else if (piece->dimensions == 3)
        ASK(context, glFramebufferTextureLayer, {target}, {attachment}, {name}, {.i = piece->level},
            {.i = layer});
    else
        ASK(context, glFramebufferTexture2D, {target}, {attachment}, {piece->target}, {name},
            {.i = piece->level});
}

// Keeps the first components of each texel, and the low bytes of each of those.
static void narrow(uint8_t *to, size_t to_size, size_t components, const uint8_t *from,
                   size_t from_size, size_t texels)
{
    if (to_size == from_size) {
        memcpy(to, from, texels * to_size);
        return;
    }
    for (size_t texel = 0; texel < texels; texel++)
        for (size_t i = 0; i < components; i++)
            memcpy(to + texel * to_size + i * (to_size / components),
                   from + texel * from_size + i * (from_size / 4), to_size / components);
}

static bool read_attached(struct context *context, const struct outside_storage *storage,
                          const struct outside_piece *piece, uint8_t *bytes)
{
    const struct pixel_form form =
        form_read(pixel_format_default(storage->internal_format, GL_NONE));
    size_t texels = (size_t)piece->width * (size_t)piece->height;
    size_t layer_size = piece->size / (size_t)piece->depth;
    uint8_t *read = calloc(texels, (size_t)form.size);
    if (!read)
        return false;
    bool is_split = context_has(context, GL_READ_FRAMEBUFFER);
    GLenum target = is_split ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
    GLint before =
        context_integer(context, is_split ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING);
    GLuint framebuffer = 0;
    ASK(context, glGenFramebuffers, {1}, {.p = &framebuffer});
    ASK(context, glBindFramebuffer, {target}, {framebuffer});
    for (int layer = 0; layer < piece->depth; layer++) {
        attach(context, target, form.attachment, storage->name, piece, layer);
        ASK(context, glReadPixels, {0}, {0}, {.i = piece->width}, {.i = piece->height},
            {form.format}, {form.type}, {.p = read});
        narrow(bytes + (size_t)layer * layer_size, layer_size / texels,
               (size_t)pixel_client_components(storage->format), read, (size_t)form.size, texels);
    }
    ASK(context, glBindFramebuffer, {target}, {.i = before});
    ASK(context, glDeleteFramebuffers, {1}, {.p = &framebuffer});
    free(read);
    return framebuffer != 0;
}

static bool read_external(struct context *context, const struct outside_object *object,
                          const struct outside_piece *piece, uint8_t *bytes)
{
    GLint filter = GL_LINEAR;
    ASK(context, glGetTexParameteriv, {piece->target}, {GL_TEXTURE_MAG_FILTER}, {.p = &filter});
    // This context may have been told to wait for the image, and the one that reads it was not.
    ASK(context, glFinish, {0});
    return external_texture_read(&object->external, (GLenum)filter, piece->width, piece->height,
                                 bytes);
}

static bool read_piece(struct context *context, const struct outside_object *object,
                       const struct outside_piece *piece, uint8_t *bytes)
{
    const struct outside_storage *storage = &object->storage;
    const struct pixel_format *format = pixel_format_find(storage->internal_format);
    if (storage->samples || (format && format->compression))
        return false;
    struct plain_pixels pixels;
    GLuint before = access_bind(&context->state, storage->target, storage->name);
    access_make_plain(&context->state, true, &pixels);
    context_query_failed(context);
    bool read = true;
    if (storage->target == GL_BUFFER)
        read = buffer_bytes_read(context, ACCESS_BUFFER_TARGET, 0, piece->size, bytes);
    else if (storage->target == GL_TEXTURE_EXTERNAL_OES)
        read = read_external(context, object, piece, bytes);
    else if (storage->target == GL_RENDERBUFFER || context->features.es)
        read = read_attached(context, storage, piece, bytes);
    else
        ASK(context, glGetTexImage, {piece->target}, {.i = piece->level}, {storage->format},
            {storage->type}, {.p = bytes});
    read &= !context_query_failed(context);
    access_restore(&context->state, &pixels);
    access_bind(&context->state, storage->target, before);
    context_settle(context);
    return read;
}

// From the first step that differs to the last.
static bool write_change(struct outside_update update, const struct outside_piece *piece,
                         const uint8_t *before, const uint8_t *now)
{
    size_t start = 0, end = piece->size, step = piece->step;
    if (before && memcmp(before, now, end) == 0)
        return true;
    while (before && memcmp(before + start, now + start, step) == 0)
        start += step;
    while (before && memcmp(before + end - step, now + end - step, step) == 0)
        end -= step;
    update.header.offset = (uint32_t)start;
    update.bytes = (struct trace_bytes){now + start, end - start};
    return write_update(&update);
}

void contents_refresh(struct context *context, struct outside_object *object)
{
    if (object->has_diverged)
        drop_last_reads(object);
    object->has_diverged = false;
    for (uint32_t i = 0; i < OUTSIDE_MOST_PIECES && !object->is_unreadable; i++) {
        struct outside_piece piece;
        if (!outside_piece_of(&object->storage, i, &piece))
            continue;
        uint8_t *bytes = calloc(1, piece.size);
        object->is_unreadable =
            !bytes || !read_piece(context, object, &piece, bytes) ||
            !write_change((struct outside_update){{object->storage, .piece = i}}, &piece,
                          object->last_read[i], bytes);
        free(object->last_read[i]);
        object->last_read[i] = bytes;
        if (object->is_unreadable) {
            name_loss(&object->storage);
            drop_last_reads(object);
        }
    }
}

void contents_free(struct outside_object *object)
{
    drop_last_reads(object);
    external_texture_free(&object->external);
}
