// The client formats and types.
#include "formats/base/alloc.h"
#include "formats/pixel/layout.h"

static const struct client_format {
    GLenum format, integer_format, base;
    int count;
    uint8_t components[4];
} formats[] = {
    {GL_RGBA, GL_RGBA_INTEGER, GL_RGBA, 4, {0, 1, 2, 3}},
    {GL_BGRA, GL_BGRA_INTEGER, GL_RGBA, 4, {2, 1, 0, 3}},
    {GL_RGB, GL_RGB_INTEGER, GL_RGB, 3, {0, 1, 2}},
    {GL_BGR, GL_BGR_INTEGER, GL_RGB, 3, {2, 1, 0}},
    {GL_RG, GL_RG_INTEGER, GL_RG, 2, {0, 1}},
    {GL_RED, GL_RED_INTEGER, GL_RED, 1, {0}},
    {GL_GREEN, GL_GREEN_INTEGER, GL_GREEN, 1, {1}},
    {GL_BLUE, GL_BLUE_INTEGER, GL_BLUE, 1, {2}},
    {GL_ALPHA, GL_ALPHA_INTEGER, GL_ALPHA, 1, {3}},
    {GL_LUMINANCE, GL_LUMINANCE_INTEGER_EXT, GL_LUMINANCE, 1, {0}},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA_INTEGER_EXT, GL_LUMINANCE_ALPHA, 2, {0, 3}},
    {GL_ABGR_EXT, GL_NONE, GL_RGBA, 4, {3, 2, 1, 0}},
    {GL_SRGB_EXT, GL_NONE, GL_RGB, 3, {0, 1, 2}},
    {GL_SRGB_ALPHA_EXT, GL_NONE, GL_RGBA, 4, {0, 1, 2, 3}},
    {GL_DEPTH_COMPONENT, GL_NONE, GL_DEPTH_COMPONENT, 1, {0}},
    {GL_STENCIL_INDEX, GL_NONE, GL_STENCIL_INDEX, 1, {1}},
    {GL_DEPTH_STENCIL, GL_NONE, GL_DEPTH_STENCIL, 2, {0, 1}},
    {GL_COLOR_INDEX, GL_NONE, GL_COLOR_INDEX, 1, {0}},
};

static const struct client_type {
    GLenum type;
    int size;
    enum pixel_kind kind;
    int count; // of a packed type's fields
    uint8_t bits[4], offsets[4];
} types[] = {
    {GL_UNSIGNED_BYTE, 1, PIXEL_UNORM},
    {GL_BYTE, 1, PIXEL_SNORM},
    {GL_UNSIGNED_SHORT, 2, PIXEL_UNORM},
    {GL_SHORT, 2, PIXEL_SNORM},
    {GL_UNSIGNED_INT, 4, PIXEL_UNORM},
    {GL_INT, 4, PIXEL_SNORM},
    {GL_FLOAT, 4, PIXEL_FLOAT},
    {GL_HALF_FLOAT, 2, PIXEL_FLOAT},
    {GL_HALF_FLOAT_OES, 2, PIXEL_FLOAT},
    {GL_BITMAP, 1, PIXEL_UNORM},
    {GL_UNSIGNED_BYTE_3_3_2, 1, PIXEL_UNORM, 3, {3, 3, 2}, {5, 2, 0}},
    {GL_UNSIGNED_BYTE_2_3_3_REV, 1, PIXEL_UNORM, 3, {3, 3, 2}, {0, 3, 6}},
    {GL_UNSIGNED_SHORT_5_6_5, 2, PIXEL_UNORM, 3, {5, 6, 5}, {11, 5, 0}},
    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, PIXEL_UNORM, 3, {5, 6, 5}, {0, 5, 11}},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, PIXEL_UNORM, 4, {4, 4, 4, 4}, {12, 8, 4, 0}},
    {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, PIXEL_UNORM, 4, {4, 4, 4, 4}, {0, 4, 8, 12}},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, PIXEL_UNORM, 4, {5, 5, 5, 1}, {11, 6, 1, 0}},
    {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, PIXEL_UNORM, 4, {5, 5, 5, 1}, {0, 5, 10, 15}},
    {GL_UNSIGNED_INT_8_8_8_8, 4, PIXEL_UNORM, 4, {8, 8, 8, 8}, {24, 16, 8, 0}},
    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, PIXEL_UNORM, 4, {8, 8, 8, 8}, {0, 8, 16, 24}},
    {GL_UNSIGNED_INT_10_10_10_2, 4, PIXEL_UNORM, 4, {10, 10, 10, 2}, {22, 12, 2, 0}},
    {GL_UNSIGNED_INT_2_10_10_10_REV, 4, PIXEL_UNORM, 4, {10, 10, 10, 2}, {0, 10, 20, 30}},
    {GL_UNSIGNED_INT_10F_11F_11F_REV, 4, PIXEL_FLOAT, 3, {11, 11, 10}, {0, 11, 22}},
    {GL_UNSIGNED_INT_5_9_9_9_REV, 4, PIXEL_SHARED, 3, {9, 9, 9}, {0, 9, 18}},
    {GL_UNSIGNED_INT_24_8, 4, PIXEL_UNORM, 2, {24, 8}, {8, 0}},
    {GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, PIXEL_FLOAT, 2, {32, 8}, {0, 32}},
};

static const struct client_format *find_format(GLenum format)
{
    for (size_t i = 0; format != GL_NONE && i < COUNT_OF(formats); i++)
        if (formats[i].format == format || formats[i].integer_format == format)
            return &formats[i];
    return NULL;
}

static const struct client_type *find_type(GLenum type)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i].type == type)
            return &types[i];
    return NULL;
}

int pixel_client_components(GLenum format)
{
    const struct client_format *row = find_format(format);
    return row ? row->count : 0;
}

int pixel_type_size(GLenum type)
{
    const struct client_type *row = find_type(type);
    return row ? row->size : 0;
}

static bool go_together(const struct client_format *format, const struct client_type *type)
{
    if ((format->base == GL_DEPTH_STENCIL) != (type->count == 2))
        return false;
    if (type->type == GL_BITMAP)
        return format->base == GL_STENCIL_INDEX || format->base == GL_COLOR_INDEX;
    // EXT_texture_type_2_10_10_10_REV lets the alpha field go unused.
    bool drops_alpha = type->type == GL_UNSIGNED_INT_2_10_10_10_REV && format->format == GL_RGB;
    return !type->count || type->count == format->count || drops_alpha;
}

bool pixel_client_describe(GLenum format, GLenum type, struct pixel_client *client)
{
    const struct client_format *order = find_format(format);
    const struct client_type *element = find_type(type);
    if (!order || !element || !go_together(order, element))
        return false;
    bool packed = element->count;
    *client = (struct pixel_client){
        .encoding = {order->base, (uint8_t)(element->size * (packed ? 1 : order->count)),
                     (uint8_t)order->count},
        .element_size = element->size == 8 ? 4 : element->size,
        .integer = format == order->integer_format,
        .packed = packed,
        .bitmap = type == GL_BITMAP};

    enum pixel_kind kind = element->kind;
    if (client->integer && kind != PIXEL_UNORM && kind != PIXEL_SNORM)
        return false;
    bool is_index = order->base == GL_STENCIL_INDEX || order->base == GL_COLOR_INDEX;
    if ((client->integer || is_index) && kind != PIXEL_FLOAT)
        kind = kind == PIXEL_UNORM ? PIXEL_UINT : PIXEL_SINT;
    for (int i = 0; i < order->count; i++)
        client->encoding.channels[i] = (struct pixel_channel){
            order->base == GL_DEPTH_STENCIL && i == 1 ? PIXEL_UINT : kind,
            packed ? element->bits[i] : 8 * element->size,
            packed ? element->offsets[i] : 8 * element->size * i, order->components[i]};
    return true;
}
