#include "replayer/engine/blocks.h"

struct live_block live_block_find(const struct api_state *state, GLuint program, GLenum interface,
                                  const char *name)
{
    union api_value text = {.p = (void *)name};
    bool uniform = interface == GL_UNIFORM_BLOCK;
    union api_value index =
        uniform ? API_ASK(state, glGetUniformBlockIndex, {program}, text)
                : API_ASK(state, glGetProgramResourceIndex, {program}, {interface}, text);
    struct live_block block = {(GLint)index.u};
    if ((GLuint)index.u == GL_INVALID_INDEX)
        return block;
    if (uniform)
        API_ASK(state, glGetActiveUniformBlockiv, {program}, index, {GL_UNIFORM_BLOCK_DATA_SIZE},
                {.p = &block.size});
    else
        API_ASK(state, glGetProgramResourceiv, {program}, {interface}, index, {1},
                {.p = &(GLenum){GL_BUFFER_DATA_SIZE}}, {1}, {.p = NULL}, {.p = &block.size});
    return block;
}
