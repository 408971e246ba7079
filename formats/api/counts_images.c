// The bytes of images in client memory.
#include "formats/api/counts.h"

#include "formats/pixel/format.h"

struct shape {
    int dimensions, width, height, depth;
};

static struct pixel_store store_for(const struct api_sizing *sizing)
{
    struct pixel_store store;
    api_pixel_store(sizing->state, sizing->pointer->class == API_POINTER_OUTPUT, &store);
    return store;
}

// A driver refuses an image that passes the limit, and touches nothing.
static int64_t end_within(const struct api_sizing *sizing, int64_t limit)
{
    int64_t end = (int64_t)sizing->layout->end;
    if (api_limit_count(sizing, end, limit) < end)
        *sizing->layout = (struct pixel_layout){0};
    return (int64_t)sizing->layout->end;
}

static int64_t plain_size(const struct api_sizing *sizing, struct shape shape, GLenum format,
                          GLenum type, int64_t limit)
{
    struct pixel_store store = store_for(sizing);
    if (!pixel_layout_plain(&store, format, type, shape.dimensions, shape.width, shape.height,
                            shape.depth, sizing->layout))
        return API_SIZE_INVALID;
    return end_within(sizing, limit);
}

static int64_t run_of_bytes(const struct api_sizing *sizing, int64_t size, int64_t limit)
{
    if (size < 0)
        return API_SIZE_INVALID;
    size_t bytes = (size_t)size;
    *sizing->layout = (struct pixel_layout){.row_size = bytes,
                                            .row_stride = bytes,
                                            .image_stride = bytes,
                                            .rows = 1,
                                            .images = 1,
                                            .end = bytes};
    return end_within(sizing, limit);
}

// `stated` is the size of the blocks when packed tightly, or negative if only the format tells.
static int64_t compressed_size(const struct api_sizing *sizing, struct shape shape,
                               GLenum internal_format, int64_t stated, int64_t limit)
{
    struct pixel_store store = store_for(sizing);
    if (!store.block_size && stated >= 0)
        return run_of_bytes(sizing, stated, limit);
    const struct pixel_format *format = pixel_format_find(internal_format);
    bool known = format && format->block_width > 1;
    if (!pixel_layout_compressed(&store, known ? format->block_width : store.block_width,
                                 known ? format->block_height : store.block_height,
                                 known ? format->size : store.block_size, shape.dimensions,
                                 shape.width, shape.height, shape.depth, sizing->layout))
        return API_SIZE_INVALID;
    return end_within(sizing, limit);
}

static struct shape shape_from(const struct api_sizing *sizing, int width_operand)
{
    return (struct shape){(int)api_operand(sizing, 0), (int)api_operand(sizing, width_operand),
                          (int)api_operand(sizing, width_operand + 1),
                          (int)api_operand(sizing, width_operand + 2)};
}

int64_t api_count_pixel(const struct api_sizing *sizing)
{
    struct pixel_client client;
    bool known = pixel_client_describe((GLenum)api_operand(sizing, 0),
                                       (GLenum)api_operand(sizing, 1), &client);
    return known ? client.encoding.size : API_SIZE_INVALID;
}

int64_t api_count_image(const struct api_sizing *sizing)
{
    return plain_size(sizing, shape_from(sizing, 3), (GLenum)api_operand(sizing, 1),
                      (GLenum)api_operand(sizing, 2), api_operand(sizing, 6));
}

int64_t api_count_compressed_image(const struct api_sizing *sizing)
{
    if (api_operand(sizing, 5) < 0)
        return API_SIZE_INVALID;
    return compressed_size(sizing, shape_from(sizing, 2), (GLenum)api_operand(sizing, 1),
                           api_operand(sizing, 5), NO_LIMIT);
}

// Whether the call names its texture alone, as ARB_direct_state_access does.
static bool is_direct(const struct api_sizing *sizing)
{
    return sizing->pointer->count == api_count_level_part || sizing->pointer->operands[1] >= 0;
}

// Asks in the way that the call itself names the texture.
static GLint level_parameter(const struct api_sizing *sizing, GLenum name)
{
    GLint value = 0;
    union api_value object = {.i = api_operand(sizing, 0)}, target = {.i = api_operand(sizing, 1)};
    union api_value args[] = {object, target, {.i = api_operand(sizing, 2)}, {name}, {.p = &value}};
    if (is_direct(sizing)) {
        args[1] = object;
        api_ask(sizing->state, API_glGetTextureLevelParameteriv, args + 1);
    } else if (sizing->pointer->operands[0] >= 0) {
        api_ask(sizing->state, API_glGetTexLevelParameteriv, args + 1);
    } else if (api_functions[sizing->call->function].params[0].type == API_TYPE_ENUM) {
        api_ask(sizing->state, API_glGetMultiTexLevelParameterivEXT, args);
    } else {
        api_ask(sizing->state, API_glGetTextureLevelParameterivEXT, args);
    }
    return value;
}

static GLenum level_target(const struct api_sizing *sizing)
{
    if (!is_direct(sizing))
        return (GLenum)api_operand(sizing, 1);
    GLint target = GL_TEXTURE_3D;
    if (api_features_have_enum(sizing->state->features, GL_TEXTURE_TARGET))
        API_ASK(sizing->state, glGetTextureParameteriv, {.i = api_operand(sizing, 0)},
                {GL_TEXTURE_TARGET}, {.p = &target});
    return (GLenum)target;
}

static int dimensions_of(GLenum target)
{
    bool layered = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY ||
                   target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_CUBE_MAP_ARRAY;
    return layered ? 3 : target == GL_TEXTURE_1D ? 1 : 2;
}

// `copies` of the whole level make up the shape; 0 if it is only a part.
static int64_t readback_size(const struct api_sizing *sizing, struct shape shape, int copies)
{
    int64_t limit = api_operand(sizing, 5), stated = -1;
    if (sizing->pointer->operands[3] < 0)
        return plain_size(sizing, shape, (GLenum)api_operand(sizing, 3),
                          (GLenum)api_operand(sizing, 4), limit);
    if (!level_parameter(sizing, GL_TEXTURE_COMPRESSED))
        return 0;
    GLenum format = (GLenum)level_parameter(sizing, GL_TEXTURE_INTERNAL_FORMAT);
    if (!pixel_format_find(format))
        stated = copies
                     ? (int64_t)copies * level_parameter(sizing, GL_TEXTURE_COMPRESSED_IMAGE_SIZE)
                     : limit;
    return compressed_size(sizing, shape, format, stated, limit);
}

int64_t api_count_level(const struct api_sizing *sizing)
{
    GLenum target = level_target(sizing);
    struct shape shape = {dimensions_of(target), level_parameter(sizing, GL_TEXTURE_WIDTH),
                          level_parameter(sizing, GL_TEXTURE_HEIGHT), 1};
    int faces = target == GL_TEXTURE_CUBE_MAP ? 6 : 1;
    if (shape.dimensions == 3)
        shape.depth = faces > 1 ? faces : level_parameter(sizing, GL_TEXTURE_DEPTH);
    return readback_size(sizing, shape, faces);
}

int64_t api_count_level_part(const struct api_sizing *sizing)
{
    struct shape shape = {dimensions_of(level_target(sizing)), (int)api_operand(sizing, 1),
                          (int)api_operand(sizing, 6), (int)api_operand(sizing, 7)};
    return readback_size(sizing, shape, 0);
}
