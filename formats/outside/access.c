#include "formats/outside/access.h"

#include "formats/base/alloc.h"

enum api_name_kind access_kind_of(GLenum target)
{
    return target == GL_BUFFER         ? API_NAME_BUFFER
           : target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER
                                       : API_NAME_TEXTURE;
}

GLenum access_texture_binding(GLenum target)
{
#define TEXTURE(suffix) GL_TEXTURE_##suffix, GL_TEXTURE_BINDING_##suffix
    static const GLenum queries[][2] = {{TEXTURE(1D)},
                                        {TEXTURE(2D)},
                                        {TEXTURE(3D)},
                                        {TEXTURE(1D_ARRAY)},
                                        {TEXTURE(2D_ARRAY)},
                                        {TEXTURE(RECTANGLE)},
                                        {TEXTURE(CUBE_MAP)},
                                        {TEXTURE(CUBE_MAP_ARRAY)},
                                        {TEXTURE(BUFFER)},
                                        {TEXTURE(2D_MULTISAMPLE)},
                                        {TEXTURE(2D_MULTISAMPLE_ARRAY)},
                                        {TEXTURE(EXTERNAL_OES)}};
#undef TEXTURE
    for (size_t i = 0; i < COUNT_OF(queries); i++)
        if (queries[i][0] == target)
            return queries[i][1];
    return GL_NONE;
}

GLuint access_bound(const struct api_state *state, GLenum target)
{
    GLenum query = target == GL_BUFFER         ? GL_ARRAY_BUFFER_BINDING
                   : target == GL_RENDERBUFFER ? GL_RENDERBUFFER_BINDING
                                               : access_texture_binding(target);
    return query && api_features_have_enum(state->features, query)
               ? (GLuint)api_get_integer(state, query)
               : 0;
}

GLuint access_bind(const struct api_state *state, GLenum target, GLuint name)
{
    GLuint before = access_bound(state, target);
    if (before == name)
        return before;
    if (target == GL_BUFFER)
        API_ASK(state, glBindBuffer, {ACCESS_BUFFER_TARGET}, {name});
    else if (target == GL_RENDERBUFFER)
        API_ASK(state, glBindRenderbuffer, {target}, {name});
    else
        API_ASK(state, glBindTexture, {target}, {name});
    return before;
}

static const struct setting {
    enum api_function setter;
    GLenum pack, unpack;
    GLfloat plain;
} settings[] = {
#define STORE(name) API_glPixelStorei, GL_PACK_##name, GL_UNPACK_##name
#define TRANSFER(name) API_glPixelTransferf, GL_##name, GL_##name
    {STORE(ALIGNMENT), 1},
    {STORE(ROW_LENGTH)},
    {STORE(IMAGE_HEIGHT)},
    {STORE(SKIP_PIXELS)},
    {STORE(SKIP_ROWS)},
    {STORE(SKIP_IMAGES)},
    {STORE(SWAP_BYTES)},
    {API_glPixelStorei, GL_PACK_INVERT_MESA},
    {API_glPixelStorei, GL_PACK_REVERSE_ROW_ORDER_ANGLE},
    {TRANSFER(MAP_COLOR)},
    {TRANSFER(RED_SCALE), 1},
    {TRANSFER(GREEN_SCALE), 1},
    {TRANSFER(BLUE_SCALE), 1},
    {TRANSFER(ALPHA_SCALE), 1},
    {TRANSFER(DEPTH_SCALE), 1},
    {TRANSFER(RED_BIAS)},
    {TRANSFER(GREEN_BIAS)},
    {TRANSFER(BLUE_BIAS)},
    {TRANSFER(ALPHA_BIAS)},
    {TRANSFER(DEPTH_BIAS)},
#undef STORE
#undef TRANSFER
};
_Static_assert(COUNT_OF(settings) <= COUNT_OF((struct plain_pixels){0}.saved), "no room");

static void change(const struct api_state *state, const struct plain_pixels *before, bool back)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        const struct setting *setting = &settings[i];
        GLfloat value = back ? before->saved[i] : setting->plain;
        union api_value args[] = {{before->pack ? setting->pack : setting->unpack}, {.f = value}};
        if (setting->setter == API_glPixelStorei)
            args[1].i = (int64_t)value;
        if (before->saved[i] != setting->plain)
            api_ask(state, setting->setter, args);
    }
    if (before->buffer)
        API_ASK(state, glBindBuffer, {before->pack ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER},
                {back ? before->buffer : 0});
}

void access_make_plain(const struct api_state *state, bool pack, struct plain_pixels *before)
{
    before->pack = pack;
    before->buffer = api_bound_buffer(state, pack ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        GLenum name = pack ? settings[i].pack : settings[i].unpack;
        before->saved[i] = settings[i].plain;
        if (name && api_features_have_enum(state->features, name))
            API_ASK(state, glGetFloatv, {name}, {.p = &before->saved[i]});
    }
    change(state, before, false);
}

void access_restore(const struct api_state *state, const struct plain_pixels *before)
{
    change(state, before, true);
}
