// Asks a driver for the state that sizes depend on, without raising an error in any API.
#include "formats/api/memory.h"
#include "formats/base/alloc.h"

union api_value api_ask(const struct api_state *state, enum api_function function,
                        union api_value *args)
{
    struct api_call call = {function, args};
    state->query(state->user, &call);
    return call.result;
}

GLint api_get_integer(const struct api_state *state, GLenum name)
{
    GLint values[4] = {0};
    API_ASK(state, glGetIntegerv, {name}, {.p = values});
    return values[0];
}

// 0 if the context has no such state.
static GLint get_if_present(const struct api_state *state, GLenum name)
{
    return api_features_have_enum(state->features, name) ? api_get_integer(state, name) : 0;
}

GLuint api_bound_buffer(const struct api_state *state, GLenum target)
{
    static const GLenum bindings[][2] = {
        {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
        {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
        {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
        {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
        {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
        {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING},
        {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER},
        {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER},
        {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER},
        {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING},
        {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
        {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING},
        {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
        {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING},
        {GL_PARAMETER_BUFFER, GL_PARAMETER_BUFFER_BINDING},
    };
    if (state->bound_buffer)
        return state->bound_buffer(state->user, target);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (bindings[i][0] == target)
            return (GLuint)get_if_present(state, bindings[i][1]);
    }
    return 0;
}

void api_pixel_store(const struct api_state *state, bool pack, struct pixel_store *store)
{
    if (state->pixel_store) {
        state->pixel_store(state->user, pack, store);
        return;
    }
#define GET(name) get_if_present(state, pack ? GL_PACK_##name : GL_UNPACK_##name)
    *store = (struct pixel_store){.alignment = GET(ALIGNMENT),
                                  .row_length = GET(ROW_LENGTH),
                                  .image_height = GET(IMAGE_HEIGHT),
                                  .skip_pixels = GET(SKIP_PIXELS),
                                  .skip_rows = GET(SKIP_ROWS),
                                  .skip_images = GET(SKIP_IMAGES),
                                  .block_size = GET(COMPRESSED_BLOCK_SIZE),
                                  .swap_bytes = GET(SWAP_BYTES),
                                  .lsb_first = GET(LSB_FIRST),
                                  .invert = pack && get_if_present(state, GL_PACK_INVERT_MESA)};
    if (store->block_size) {
        store->block_width = GET(COMPRESSED_BLOCK_WIDTH);
        store->block_height = GET(COMPRESSED_BLOCK_HEIGHT);
        store->block_depth = GET(COMPRESSED_BLOCK_DEPTH);
    }
#undef GET
}
