#include "wrapper/buffer_bytes.h"

#include <string.h>

// ES reads only by mapping, which imported and immutable storage need not allow, so a copy is
// mapped.
bool buffer_bytes_read(struct context *context, GLenum target, size_t offset, size_t size,
                       void *bytes)
{
    if (!context->features.es) {
        ASK(context, glGetBufferSubData, {target}, {offset}, {size}, {.p = bytes});
        return true;
    }
    const union api_value spare = {GL_COPY_WRITE_BUFFER};
    GLuint copy = 0, before = api_bound_buffer(&context->state, GL_COPY_WRITE_BUFFER);
    ASK(context, glGenBuffers, {1}, {.p = &copy});
    ASK(context, glBindBuffer, spare, {copy});
    ASK(context, glBufferData, spare, {size}, {0}, {GL_STREAM_READ});
    ASK(context, glCopyBufferSubData, {target}, spare, {offset}, {0}, {size});
    const void *mapped = ASK(context, glMapBufferRange, spare, {0}, {size}, {GL_MAP_READ_BIT}).p;
    if (mapped)
        memcpy(bytes, mapped, size);
    ASK(context, glBindBuffer, spare, {before});
    ASK(context, glDeleteBuffers, {1}, {.p = &copy});
    return mapped != NULL;
}
