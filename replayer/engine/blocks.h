// Asking a live driver about a program's uniform and storage blocks.
#pragma once

#include "replayer/replay.h"

struct live_block {
    GLint index; // -1 if the driver has no such block
    GLint size;  // in bytes, or 0
};

// `interface` is GL_UNIFORM_BLOCK or GL_SHADER_STORAGE_BLOCK, and `program` is a live name.
struct live_block live_block_find(const struct api_state *state, GLuint program, GLenum interface,
                                  const char *name);
