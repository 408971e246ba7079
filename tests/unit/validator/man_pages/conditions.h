// One wrong call for each error condition of the man pages in docs/rule-coverage.md. BREAKS names
// the rules that the call breaks, and fails on any other. REFUSED asks only that the call is
// refused, with the specification's error allowed.
#pragma once

#include "tests/unit/validator/objects.h"
#include "validator/layer/entry.h"

#define BREAKS(id, error, ...) EXPECT_ERROR(id, GL_INVALID_##error, __VA_ARGS__)
#define REFUSED(error, ...) \
    ((void)(__VA_ARGS__), fixture_expect_refusal(GL_INVALID_##error, __FILE__, __LINE__))

enum {
    BAD_ENUM = 0x1234,
    BAD_NAME = 999,
    HUGE_SIZE = 1 << 20,
    HUGE_LEVEL = 31,
};

// Room for the pixels of any valid call of these tests.
extern uint8_t scratch[4096];
// And for the answer to any query.
extern GLint scratch_integers[16];

// A limit of the current context.
GLuint limit(GLenum name);
GLuint separable_program(GLenum stage, const char *source);

// Each is left bound. The texture has no images, and the renderbuffer is 4x4.
GLuint new_texture(GLenum target);
GLuint new_renderbuffer(GLenum internal_format, GLsizei samples);
// Has a new renderbuffer at one point, or nothing if the format is GL_NONE.
GLuint new_framebuffer(GLenum target, GLenum point, GLenum internal_format, GLsizei samples);
