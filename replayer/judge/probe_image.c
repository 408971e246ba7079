// Reading a driver's image in the program's own context, whose state is put back afterwards.
#include "formats/base/alloc.h"
#include "reference/state/texture.h"
#include "replayer/judge/probe_copy.h"

#include <stdlib.h>

enum setter {
    BY_PIXEL_STORE,
    BY_PIXEL_TRANSFER,
    BY_CLAMP_COLOR,
    BY_ENABLE,
};

// The state that would change what a read gives, and the value at which it does not.
static const struct {
    enum setter setter;
    GLenum name;
    GLfloat neutral;
} settings[] = {
    {BY_PIXEL_STORE, GL_PACK_ALIGNMENT, 1},
    {BY_PIXEL_STORE, GL_PACK_ROW_LENGTH},
    {BY_PIXEL_STORE, GL_PACK_IMAGE_HEIGHT},
    {BY_PIXEL_STORE, GL_PACK_SKIP_PIXELS},
    {BY_PIXEL_STORE, GL_PACK_SKIP_ROWS},
    {BY_PIXEL_STORE, GL_PACK_SKIP_IMAGES},
    {BY_PIXEL_STORE, GL_PACK_SWAP_BYTES},
    {BY_PIXEL_STORE, GL_PACK_INVERT_MESA},
    {BY_PIXEL_STORE, GL_PACK_COMPRESSED_BLOCK_SIZE},
    {BY_PIXEL_STORE, GL_PACK_REVERSE_ROW_ORDER_ANGLE},
    {BY_PIXEL_TRANSFER, GL_RED_SCALE, 1},
    {BY_PIXEL_TRANSFER, GL_RED_BIAS},
    {BY_PIXEL_TRANSFER, GL_GREEN_SCALE, 1},
    {BY_PIXEL_TRANSFER, GL_GREEN_BIAS},
    {BY_PIXEL_TRANSFER, GL_BLUE_SCALE, 1},
    {BY_PIXEL_TRANSFER, GL_BLUE_BIAS},
    {BY_PIXEL_TRANSFER, GL_ALPHA_SCALE, 1},
    {BY_PIXEL_TRANSFER, GL_ALPHA_BIAS},
    {BY_PIXEL_TRANSFER, GL_DEPTH_SCALE, 1},
    {BY_PIXEL_TRANSFER, GL_DEPTH_BIAS},
    {BY_PIXEL_TRANSFER, GL_INDEX_SHIFT},
    {BY_PIXEL_TRANSFER, GL_INDEX_OFFSET},
    {BY_PIXEL_TRANSFER, GL_MAP_COLOR},
    {BY_PIXEL_TRANSFER, GL_MAP_STENCIL},
    {BY_CLAMP_COLOR, GL_CLAMP_READ_COLOR},
    {BY_ENABLE, GL_FRAMEBUFFER_SRGB},
};

struct saved_settings {
    GLfloat values[COUNT_OF(settings)];
    GLuint pack_buffer;
};

static void apply_setting(const struct api_state *state, size_t index, GLfloat value)
{
    GLenum name = settings[index].name;
    switch (settings[index].setter) {
    case BY_PIXEL_STORE:
        API_ASK(state, glPixelStorei, {name}, {.i = (int64_t)value});
        break;
    case BY_PIXEL_TRANSFER:
        API_ASK(state, glPixelTransferf, {name}, {.f = value});
        break;
    case BY_CLAMP_COLOR:
        API_ASK(state, glClampColor, {name}, {(GLenum)value});
        break;
    case BY_ENABLE:
        api_ask(state, value != 0 ? API_glEnable : API_glDisable, &(union api_value){name});
    }
}

static void neutralize(const struct api_state *state, struct saved_settings *saved)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        saved->values[i] = settings[i].neutral;
        if (api_features_have_enum(state->features, settings[i].name))
            API_ASK(state, glGetFloatv, {settings[i].name}, {.p = &saved->values[i]});
        if (saved->values[i] != settings[i].neutral)
            apply_setting(state, i, settings[i].neutral);
    }
    saved->pack_buffer = api_bound_buffer(state, GL_PIXEL_PACK_BUFFER);
    if (saved->pack_buffer)
        API_ASK(state, glBindBuffer, {GL_PIXEL_PACK_BUFFER}, {0});
}

static void restore(const struct api_state *state, const struct saved_settings *saved)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (saved->values[i] != settings[i].neutral)
            apply_setting(state, i, saved->values[i]);
    if (saved->pack_buffer)
        API_ASK(state, glBindBuffer, {GL_PIXEL_PACK_BUFFER}, {saved->pack_buffer});
}

struct client_pair {
    GLenum format, type;
};

// One that loses none of the format's bits, and that ES allows too.
static struct client_pair pair_for(const struct pixel_format *format, bool es)
{
    struct pixel_channel first = format->encoding.channels[0];
    bool is_float = first.kind == PIXEL_FLOAT || first.kind == PIXEL_SHARED;
    switch (format->base_format) {
    case GL_DEPTH_STENCIL:
        return (struct client_pair){GL_DEPTH_STENCIL, is_float ? GL_FLOAT_32_UNSIGNED_INT_24_8_REV
                                                               : GL_UNSIGNED_INT_24_8};
    case GL_DEPTH_COMPONENT:
        return (struct client_pair){GL_DEPTH_COMPONENT, is_float           ? GL_FLOAT
                                                        : first.bits == 16 ? GL_UNSIGNED_SHORT
                                                                           : GL_UNSIGNED_INT};
    case GL_STENCIL_INDEX:
        return (struct client_pair){GL_STENCIL_INDEX, GL_UNSIGNED_BYTE};
    default:
        break;
    }
    if (pixel_kind_is_integer(first.kind))
        return (struct client_pair){GL_RGBA_INTEGER,
                                    first.kind == PIXEL_SINT ? GL_INT : GL_UNSIGNED_INT};
    if (first.kind == PIXEL_SNORM)
        return (struct client_pair){GL_RGBA, first.bits > 8 ? GL_SHORT : GL_BYTE};
    if (es && first.kind == PIXEL_UNORM && first.bits == 10)
        return (struct client_pair){GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV};
    return (struct client_pair){GL_RGBA, is_float         ? GL_FLOAT
                                         : first.bits > 8 ? GL_UNSIGNED_SHORT
                                                          : GL_UNSIGNED_BYTE};
}

// Whether a pair lays pixels out as the format does, so that a driver need only copy them.
static bool is_own_pair(const struct pixel_format *format, struct client_pair pair)
{
    struct pixel_client client;
    return !format->compression && pixel_client_describe(pair.format, pair.type, &client) &&
           pixel_encodings_equal(&client.encoding, &format->encoding);
}

// Desktop GL takes any pair that it knows.
static struct client_pair desktop_pair_for(const struct api_state *state,
                                           const struct pixel_format *format)
{
    static const struct client_pair pairs[] = {
        {GL_RGBA, GL_HALF_FLOAT},
        {GL_RGB, GL_HALF_FLOAT},
        {GL_RG, GL_HALF_FLOAT},
        {GL_RED, GL_HALF_FLOAT},
        {GL_RGB, GL_FLOAT},
        {GL_RG, GL_FLOAT},
        {GL_RED, GL_FLOAT},
        {GL_RG, GL_UNSIGNED_BYTE},
        {GL_RED, GL_UNSIGNED_BYTE},
        {GL_RG, GL_UNSIGNED_SHORT},
        {GL_RED, GL_UNSIGNED_SHORT},
        {GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV},
        {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (pairs[i].format == format->base_format && is_own_pair(format, pairs[i]) &&
            api_features_have_enum(state->features, pairs[i].type))
            return pairs[i];
    return pair_for(format, false);
}

struct image_read {
    const struct api_state *state;
    const struct live_image *image;
    struct client_pair pair;
    int texel_size;
    struct rect rect; // in texels or blocks; what was read may be more than was asked
    size_t skipped;   // texels before it
    struct plane *plane;
    uint8_t *bytes;
    bool in_place; // `bytes` are the plane's own
};

static void use_pair(struct image_read *read, struct client_pair pair)
{
    const struct pixel_format *format = read->image->format;
    struct pixel_client client;
    pixel_client_describe(pair.format, pair.type, &client);
    read->pair = pair;
    read->texel_size = format->compression ? format->size : client.encoding.size;
}

// Returns the size of the room, or 0 if there is none.
static size_t make_room(struct image_read *read, size_t layers)
{
    const struct plane *plane = read->plane;
    struct rect rect = read->rect;
    size_t size = (size_t)read->texel_size;
    bool strided = rect.width != plane->width;
    read->in_place =
        layers == 1 && is_own_pair(read->image->format, read->pair) &&
        (!strided || api_features_have_enum(read->state->features, GL_PACK_ROW_LENGTH));
    if (!read->in_place) {
        size_t room = (size_t)rect.width * (size_t)rect.height * layers * size;
        read->bytes = malloc(room + 4 * size);
        return read->bytes ? room : 0;
    }
    if (strided)
        API_ASK(read->state, glPixelStorei, {GL_PACK_ROW_LENGTH}, {.i = plane->width});
    read->bytes = plane_texel(plane, rect.x, rect.y, 0);
    return plane_index(plane, rect.width, rect.height - 1, 0) * size;
}

// ES takes one more pair, which the driver names. It spares small floats the way through large
// ones.
static void prefer_drivers_pair(struct image_read *read)
{
    const struct api_state *state = read->state;
    const struct pixel_format *format = read->image->format;
    if (!state->features->es || !pixel_format_is_color(format) ||
        format->component_type != GL_FLOAT)
        return;
    struct client_pair pair = {(GLenum)api_get_integer(state, GL_IMPLEMENTATION_COLOR_READ_FORMAT),
                               (GLenum)api_get_integer(state, GL_IMPLEMENTATION_COLOR_READ_TYPE)};
    if (is_own_pair(format, pair))
        use_pair(read, pair);
}

static void read_framebuffer(struct image_read *read)
{
    const struct api_state *state = read->state;
    const struct live_image *image = read->image;
    bool two_targets = state->features->version >= 30;
    GLenum target = two_targets ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
    GLint bound =
        api_get_integer(state, two_targets ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING);
    GLuint own = probe_bind_image(state, target, image);
    bool chooses_buffer = !own && pixel_format_is_color(image->format) &&
                          state->features->functions[API_glReadBuffer];
    GLint buffer = chooses_buffer ? api_get_integer(state, GL_READ_BUFFER) : 0;
    if (chooses_buffer)
        API_ASK(state, glReadBuffer, {state->features->es ? GL_BACK : image->target});
    prefer_drivers_pair(read);
    if (make_room(read, 1))
        API_ASK(state, glReadPixels, {.i = read->rect.x}, {.i = read->rect.y},
                {.i = read->rect.width}, {.i = read->rect.height}, {read->pair.format},
                {read->pair.type}, {.p = read->bytes});
    if (chooses_buffer)
        API_ASK(state, glReadBuffer, {.i = buffer});
    API_ASK(state, glBindFramebuffer, {target}, {.i = bound});
    if (own)
        API_ASK(state, glDeleteFramebuffers, {1}, {.p = &own});
}

static void read_texture_part(struct image_read *read)
{
    const struct live_image *image = read->image;
    bool fits = (int64_t)read->plane->width * read->rect.height * read->texel_size <= INT32_MAX;
    size_t size = fits ? make_room(read, 1) : 0;
    if (size)
        API_ASK(read->state, glGetTextureSubImage, {image->name}, {.i = image->level},
                {.i = read->rect.x}, {.i = image->rows_are_layers ? image->layer : read->rect.y},
                {.i = image->rows_are_layers ? 0 : image->layer}, {.i = read->rect.width},
                {.i = read->rect.height}, {1}, {read->pair.format}, {read->pair.type}, {size},
                {.p = read->bytes});
}

// A driver's image may not be the size that the reference's is, and glGetTexImage takes no bound.
static bool has_expected_size(const struct image_read *read, GLenum target, size_t layers)
{
    static const GLenum names[] = {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH};
    const struct pixel_format *format = read->image->format;
    uint64_t size = (uint64_t)read->texel_size;
    for (size_t i = 0; i < (format->compression ? 1 : COUNT_OF(names)); i++) {
        GLint value = 0;
        API_ASK(read->state, glGetTexLevelParameteriv, {target}, {.i = read->image->level},
                {format->compression ? GL_TEXTURE_COMPRESSED_IMAGE_SIZE : names[i]}, {.p = &value});
        size = (format->compression ? 1 : size) * (uint64_t)value;
    }
    return size == (uint64_t)read->rect.width * (uint64_t)read->rect.height * layers *
                       (uint64_t)read->texel_size;
}

static void read_texture_level(struct image_read *read)
{
    const struct plane *plane = read->plane;
    const struct api_state *state = read->state;
    const struct live_image *image = read->image;
    const struct texture_target_info *info = texture_targets;
    while (info->target != image->target)
        info++;
    bool cube = image->target == GL_TEXTURE_CUBE_MAP;
    GLenum target = cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)image->layer : image->target;
    size_t layers = cube ? 1 : (size_t)image->layers;
    GLint bound = api_get_integer(state, info->binding);
    read->rect = plane_rect(plane);
    read->skipped = cube ? 0 : plane_index(plane, 0, 0, image->layer);
    API_ASK(state, glBindTexture, {image->target}, {image->name});
    if (has_expected_size(read, target, layers) && make_room(read, layers)) {
        if (image->format->compression)
            API_ASK(state, glGetCompressedTexImage, {target}, {.i = image->level},
                    {.p = read->bytes});
        else
            API_ASK(state, glGetTexImage, {target}, {.i = image->level}, {read->pair.format},
                    {read->pair.type}, {.p = read->bytes});
    }
    API_ASK(state, glBindTexture, {image->target}, {.i = bound});
}

bool probe_image(const struct api_state *state, const struct live_image *image, struct rect rect,
                 struct plane *plane)
{
    const struct pixel_format *format = image->format;
    bool es = state->features->es;
    bool texture = image->target != GL_RENDERBUFFER && !live_image_is_window(image);
    if (es && (format->compression || (texture && !image->name)))
        return false;
    // Mesa's ES loses the negative values as it reads these, and the upload would get the blame.
    if (es && format->component_type == GL_SIGNED_NORMALIZED)
        return false;
    struct image_read read = {state, image, .rect = rect, .plane = plane};
    use_pair(&read, es ? pair_for(format, true) : desktop_pair_for(state, format));

    struct saved_settings saved;
    neutralize(state, &saved);
    API_ASK(state, glGetError, {0});
    if (es || !texture)
        read_framebuffer(&read);
    else if (image->name && !format->compression && image->target != GL_TEXTURE_CUBE_MAP &&
             state->features->functions[API_glGetTextureSubImage])
        read_texture_part(&read);
    else
        read_texture_level(&read);
    bool succeeded = API_ASK(state, glGetError, {0}).u == GL_NO_ERROR && read.bytes;
    if (read.in_place && read.rect.width != plane->width)
        API_ASK(state, glPixelStorei, {GL_PACK_ROW_LENGTH}, {0});
    restore(state, &saved);
    if (read.in_place)
        return succeeded;
    if (succeeded)
        probe_store(format, read.pair.format, read.pair.type,
                    read.bytes + read.skipped * (size_t)read.texel_size, read.rect, 0, plane);
    free(read.bytes);
    return succeeded;
}
