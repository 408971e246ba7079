// Reaching an object's contents on a driver, whatever state the program has left it in.
#pragma once

#include "formats/api/memory.h"
#include "formats/api/names.h"

// In these, GL_BUFFER is a target too. It stands for this binding.
#define ACCESS_BUFFER_TARGET GL_ARRAY_BUFFER

enum api_name_kind access_kind_of(GLenum target);
// The query for what is bound to a texture target, or GL_NONE.
GLenum access_texture_binding(GLenum target);
// 0 for a target that the context lacks.
GLuint access_bound(const struct api_state *state, GLenum target);
// Returns what was bound before.
GLuint access_bind(const struct api_state *state, GLenum target, GLuint name);

struct plain_pixels {
    bool pack;
    GLuint buffer;
    GLfloat saved[32];
};

// Until the second is called, pixels are packed or unpacked as they are: in client memory, with no
// padding and no transfer operations.
void access_make_plain(const struct api_state *state, bool pack, struct plain_pixels *before);
void access_restore(const struct api_state *state, const struct plain_pixels *before);
