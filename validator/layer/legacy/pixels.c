// The legacy pixel commands.
#include "reference/commands/raster_position.h"
#include "reference/legacy/accum.h"
#include "reference/transfer/client.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/transfer.h"
#include "validator/layer/family.h"
#include "validator/rules/assembly.h"
#include "validator/rules/framebuffer_complete.h"
#include "validator/rules/legacy.h"
#include "validator/rules/pixel_transfer.h"

#include <math.h>
#include <string.h>

enum {
    STIPPLE_SIZE = 32
};

static void check_rectangle(const struct context *context, GLsizei width, GLsizei height)
{
    check_legacy_size(context, "width", width);
    check_legacy_size(context, "height", height);
    check_assembly_loaded(context, 1U << STAGE_FRAGMENT);
}

ENTRY(void, glDrawPixels, GLsizei width, GLsizei height, GLenum format, GLenum type,
      const void *pointer)
{
    struct context *context = layer_context();
    struct client_pixels pixels =
        client_pixels_of(context, PIXELS_UNPACK, 2, format, type, pointer);
    struct pixel_client client = {0};
    check_rectangle(context, width, height);
    // An integer format is refused whatever its type.
    bool integer = client_format_exists(context, format) &&
                   pixel_client_describe(format, GL_INT, &client) && client.integer;
    if (integer)
        check_pixel_target(context, client.encoding.base, true);
    bool paired = check_format_and_type(context, format, type) &&
                  pixel_client_describe(format, type, &client);
    if (!integer)
        check_pixel_target(context, paired ? client.encoding.base : GL_NONE, false);
    check_pixel_access(context, PIXELS_UNPACK, &pixels, width, height, 1, UNLIMITED_SIZE);
    if (layer_accepts())
        legacy_draw_pixels(context, width, height, &pixels);
}

ENTRY(void, glCopyPixels, GLint x, GLint y, GLsizei width, GLsizei height, GLenum type)
{
    struct context *context = layer_context();
    bool to_colors = copies_depth_to_color(type) && HAS(context, NV_copy_depth_to_color);
    GLenum base = to_colors            ? GL_DEPTH_STENCIL
                  : type == GL_DEPTH   ? GL_DEPTH_COMPONENT
                  : type == GL_STENCIL ? GL_STENCIL_INDEX
                  : type == GL_COLOR   ? GL_RGBA
                                       : type;
    check_rectangle(context, width, height);
    check_legacy_choice(context, "type", to_colors ? base : type,
                        (GLenum[]){GL_COLOR, GL_DEPTH, GL_STENCIL, GL_DEPTH_STENCIL, GL_NONE});
    check_pixel_target(context, to_colors ? GL_RGBA : base, false);
    check_read_buffer(context, base, NULL);
    if (!layer_accepts())
        return;
    struct read_source source = framebuffer_read_source(context, context->framebuffers->read, NULL);
    legacy_copy_pixels(context, &source, (struct rect){x, y, width, height},
                       to_colors ? type : base);
}

static struct client_pixels checked_bitmap(enum pixel_direction direction, int width, int height,
                                           int64_t buffer_size, const void *pointer)
{
    struct client_pixels pixels =
        client_pixels_of(layer_context(), direction, 2, GL_COLOR_INDEX, GL_BITMAP, pointer);
    check_pixel_access(layer_context(), direction, &pixels, width, height, 1, buffer_size);
    return pixels;
}

ENTRY(void, glBitmap, GLsizei width, GLsizei height, GLfloat x_origin, GLfloat y_origin,
      GLfloat x_move, GLfloat y_move, const GLubyte *bits)
{
    struct context *context = layer_context();
    check_rectangle(context, width, height);
    check_framebuffer_drawable(context, context->framebuffers->draw);
    struct client_pixels pixels =
        checked_bitmap(PIXELS_UNPACK, width, height, UNLIMITED_SIZE, bits);
    if (layer_accepts())
        legacy_bitmap(context, width, height, (float[]){x_origin, y_origin},
                      (float[]){x_move, y_move}, &pixels);
}

ENTRY(void, glPolygonStipple, const GLubyte *bits)
{
    struct client_pixels pixels =
        checked_bitmap(PIXELS_UNPACK, STIPPLE_SIZE, STIPPLE_SIZE, UNLIMITED_SIZE, bits);
    uint8_t bytes[STIPPLE_SIZE * STIPPLE_SIZE];
    if (!layer_accepts() || !legacy_unpack_bitmap(&pixels, STIPPLE_SIZE, STIPPLE_SIZE, bytes))
        return;
    uint32_t *rows = layer_context()->legacy->now.polygon_stipple;
    memset(rows, 0, STIPPLE_SIZE * sizeof *rows);
    for (size_t i = 0; i < sizeof bytes; i++)
        rows[i / STIPPLE_SIZE] |= (uint32_t)bytes[i] << i % STIPPLE_SIZE;
}

static void get_stipple(int64_t buffer_size, GLubyte *bits)
{
    struct context *context = layer_context();
    struct client_pixels pixels =
        checked_bitmap(PIXELS_PACK, STIPPLE_SIZE, STIPPLE_SIZE, buffer_size, bits);
    struct image image = {pixel_format_find(GL_R8UI), STIPPLE_SIZE, STIPPLE_SIZE, 1};
    if (!layer_accepts() || !image_allocate(NULL, &image))
        return;
    for (int i = 0; i < STIPPLE_SIZE * STIPPLE_SIZE; i++)
        image.planes[0]->texels[i] =
            context->legacy->now.polygon_stipple[i / STIPPLE_SIZE] >> i % STIPPLE_SIZE & 1;
    transfer_download(context, &image, image_box(&image), &pixels);
    image_release(&image);
}

ENTRY(void, glGetPolygonStipple, GLubyte *bits)
{
    get_stipple(UNLIMITED_SIZE, bits);
}

ENTRY(void, glGetnPolygonStipple, GLsizei size, GLubyte *bits)
{
    get_stipple(size, bits);
}
SYNONYM(glGetnPolygonStippleARB, glGetnPolygonStipple)

// How a map's entries lie in memory: maps to indices hold them as they are, the others as
// fractions.
static struct pixel_channel entry_channel(const struct api_call *call, GLenum map)
{
    const struct api_function_info *function = &api_functions[call->function];
    enum api_type type = function->params[function->param_count - 1].type;
    return (struct pixel_channel){type == API_TYPE_FLOAT       ? PIXEL_FLOAT
                                  : map <= GL_PIXEL_MAP_S_TO_S ? PIXEL_UINT
                                                               : PIXEL_UNORM,
                                  type == API_TYPE_U16 ? 16 : 32};
}

static void set_pixel_map(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    GLenum name = (GLenum)call->args[0].u;
    int size = (int)call->args[1].i;
    struct pixel_channel channel = entry_channel(call, name);
    check_pixel_map(context, name, size);
    check_byte_access(context, PIXELS_UNPACK, call->args[2].p,
                      (uint64_t)max_int(size, 0) * channel.bits / 8, channel.bits / 8,
                      UNLIMITED_SIZE);
    struct client_pixels pixels =
        client_pixels_of(context, PIXELS_UNPACK, 1, GL_NONE, GL_NONE, call->args[2].p);
    if (!layer_accepts() || !client_memory(&pixels))
        return;
    struct pixel_map *map = &context->transfer->maps[name - GL_PIXEL_MAP_I_TO_I];
    map->size = size;
    for (int i = 0; i < size; i++) {
        double value = pixel_channel_decode(
            channel, pixel_channel_read(channel, client_memory(&pixels) + i * channel.bits / 8));
        map->values[i] = (float)(name <= GL_PIXEL_MAP_S_TO_S ? value : fmin(fmax(value, 0), 1));
    }
}
FAMILY(set_pixel_map, NULL, glPixelMapfv, glPixelMapuiv, glPixelMapusv)

static void get_pixel_map(struct api_call *call, const void *data)
{
    (void)data;
    bool has_size = api_functions[call->function].param_count == 3;
    struct context *context = layer_context();
    GLenum name = (GLenum)call->args[0].u;
    void *pointer = call->args[has_size ? 2 : 1].p;
    struct pixel_channel channel = entry_channel(call, name);
    const struct pixel_map *map =
        &context->transfer->maps[(name - GL_PIXEL_MAP_I_TO_I) % PIXEL_MAP_COUNT];
    size_t bytes = (size_t)map->size * channel.bits / 8;
    check_pixel_map(context, name, 1);
    check_byte_access(context, PIXELS_PACK, pointer, bytes, channel.bits / 8,
                      has_size ? call->args[1].i : UNLIMITED_SIZE);
    struct client_pixels pixels =
        client_pixels_of(context, PIXELS_PACK, 1, GL_NONE, GL_NONE, pointer);
    if (!layer_accepts() || !client_memory(&pixels))
        return;
    for (int i = 0; i < map->size; i++)
        pixel_channel_write(channel, client_memory(&pixels) + i * channel.bits / 8,
                            pixel_channel_encode(channel, map->values[i], PIXEL_NEAREST));
    if (pixels.buffer)
        store_mark(pixels.buffer, (uintptr_t)pointer, bytes, CERTAINTY_UNKNOWN);
}
FAMILY(get_pixel_map, NULL, glGetPixelMapfv, glGetPixelMapuiv, glGetPixelMapusv, glGetnPixelMapfv,
       glGetnPixelMapfvARB, glGetnPixelMapuiv, glGetnPixelMapuivARB, glGetnPixelMapusv,
       glGetnPixelMapusvARB)

ENTRY(void, glAccum, GLenum operation, GLfloat value)
{
    check_accum(layer_context(), operation);
    if (layer_accepts())
        legacy_accumulate(layer_context(), operation, value);
}
