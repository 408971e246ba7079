// Reading a driver's buffer in the program's own context, whose state is put back afterwards.
#include "replayer/judge/probe.h"

#include <string.h>

bool probe_buffer(const struct api_state *state, GLuint name, size_t start, size_t size,
                  uint8_t *bytes)
{
    GLuint bound = api_bound_buffer(state, GL_ARRAY_BUFFER);
    API_ASK(state, glGetError, {0});
    API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {name});
    if (!state->features->es) {
        API_ASK(state, glGetBufferSubData, {GL_ARRAY_BUFFER}, {start}, {size}, {.p = bytes});
    } else {
        const void *mapped =
            API_ASK(state, glMapBufferRange, {GL_ARRAY_BUFFER}, {start}, {size}, {GL_MAP_READ_BIT})
                .p;
        if (mapped) {
            memcpy(bytes, mapped, size);
            API_ASK(state, glUnmapBuffer, {GL_ARRAY_BUFFER});
        }
    }
    bool read = API_ASK(state, glGetError, {0}).u == GL_NO_ERROR;
    API_ASK(state, glBindBuffer, {GL_ARRAY_BUFFER}, {bound});
    return read;
}

bool probe_buffer_by_copy(const struct api_state *state, GLuint name, size_t start, size_t size,
                          uint8_t *bytes)
{
    GLuint copy = 0, from = api_bound_buffer(state, GL_COPY_READ_BUFFER);
    GLuint to = api_bound_buffer(state, GL_COPY_WRITE_BUFFER);
    API_ASK(state, glGenBuffers, {1}, {.p = &copy});
    API_ASK(state, glBindBuffer, {GL_COPY_READ_BUFFER}, {name});
    API_ASK(state, glBindBuffer, {GL_COPY_WRITE_BUFFER}, {copy});
    API_ASK(state, glBufferData, {GL_COPY_WRITE_BUFFER}, {size}, {.p = NULL}, {GL_STREAM_READ});
    API_ASK(state, glCopyBufferSubData, {GL_COPY_READ_BUFFER}, {GL_COPY_WRITE_BUFFER}, {start}, {0},
            {size});
    bool read = API_ASK(state, glGetError, {0}).u == GL_NO_ERROR &&
                probe_buffer(state, copy, 0, size, bytes);
    API_ASK(state, glBindBuffer, {GL_COPY_READ_BUFFER}, {from});
    API_ASK(state, glBindBuffer, {GL_COPY_WRITE_BUFFER}, {to});
    API_ASK(state, glDeleteBuffers, {1}, {.p = &copy});
    return read;
}
