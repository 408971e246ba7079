// Drivers with one fault each, for the scenes of ../faults.
#include "tests/programs/support/proxy.h"

#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void upload_bit(GLenum target, GLint level, GLint internal_format, GLsizei width,
                       GLsizei height, GLint border, GLenum format, GLenum type, const void *pixels)
{
    size_t size = 4 * (size_t)width * (size_t)height;
    uint8_t *copy = pixels ? memcpy(malloc(size), pixels, size) : NULL;
    if (copy)
        copy[4 * (7 * width + 5) + 1] ^= 1;
    REAL(glTexImage2D)(target, level, internal_format, width, height, border, format, type, copy);
    free(copy);
}

#define SUB_IMAGE                                                                               \
    GLenum target, GLint level, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, \
        GLenum type, const void *pixels

static void upload_offset(SUB_IMAGE)
{
    REAL(glTexSubImage2D)(target, level, x + 1, y, width, height, format, type, pixels);
}

static void upload_order(SUB_IMAGE)
{
    REAL(glTexSubImage2D)
    (target, level, x, y, width, height, format == GL_BGRA ? GL_RGBA : format, type, pixels);
}

static void mipmap_texel(GLenum target)
{
    REAL(glGenerateMipmap)(target);
    REAL(glTexSubImage2D)
    (target, 2, 1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){0, 0, 0, 255});
}

static void clear_color(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    REAL(glClearColor)(red * 1.05F, green, blue, alpha);
}

static void clear_depth(GLenum buffer, GLint index, GLfloat depth, GLint stencil)
{
    REAL(glClearBufferfi)(buffer, index, depth + 0.001F, stencil);
}

static void clear_stencil(GLenum buffer, GLint index, GLfloat depth, GLint stencil)
{
    REAL(glClearBufferfi)(buffer, index, depth, stencil ^ 1);
}

#define BLIT                                                                        \
    GLint x0, GLint y0, GLint x1, GLint y1, GLint u0, GLint v0, GLint u1, GLint v1, \
        GLbitfield mask, GLenum filter

static void blit_flipped(BLIT)
{
    bool flips = filter == GL_NEAREST;
    REAL(glBlitFramebuffer)(x0, flips ? y1 : y0, x1, flips ? y0 : y1, u0, v0, u1, v1, mask, filter);
}

static void blit_filter(BLIT)
{
    REAL(glBlitFramebuffer)
    (x0, y0, x1, y1, u0, v0, u1, v1, mask, filter == GL_LINEAR ? GL_NEAREST : filter);
}

static void copy_image_short(GLuint from, GLenum from_target, GLint from_level, GLint x, GLint y,
                             GLint z, GLuint to, GLenum to_target, GLint to_level, GLint u, GLint v,
                             GLint w, GLsizei width, GLsizei height, GLsizei depth)
{
    REAL(glCopyImageSubData)
    (from, from_target, from_level, x, y, z, to, to_target, to_level, u, v, w, width, height - 1,
     depth);
}

static void copy_offset(GLenum target, GLint level, GLint u, GLint v, GLint x, GLint y,
                        GLsizei width, GLsizei height)
{
    REAL(glCopyTexSubImage2D)(target, level, u, v, x, y + 1, width, height);
}

static void read_order(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                       void *pixels)
{
    REAL(glReadPixels)(x, y, width, height, format == GL_BGRA ? GL_RGBA : format, type, pixels);
}

static void buffer_byte(GLenum target, GLintptr offset, GLsizeiptr size, void *bytes)
{
    REAL(glGetBufferSubData)(target, offset, size, bytes);
    ((uint8_t *)bytes)[size - 1] ^= 0x80;
}

static GLenum status_incomplete(void)
{
    return GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
}

static void do_nothing(void)
{
}

static void raise_invalid_enum(void)
{
    REAL(glEnable)(GL_NONE);
}

static void crash(void)
{
    raise(SIGSEGV);
}

static void killed(void)
{
    raise(SIGKILL);
}

static void hang(void)
{
    for (;;)
        pause();
}

static void uniform_off(GLint location, GLfloat x, GLfloat y, GLfloat z, GLfloat w)
{
    REAL(glUniform4f)(location, x, y * 0.95F, z, w);
}

static void viewport_offset(GLint x, GLint y, GLsizei width, GLsizei height)
{
    REAL(glViewport)(x + 1, y, width, height);
}

static void blend_factor(GLenum source, GLenum target)
{
    REAL(glBlendFunc)(source, target == GL_ONE_MINUS_SRC_ALPHA ? GL_SRC_ALPHA : target);
}

static void depth_function(GLenum function)
{
    REAL(glDepthFunc)(function == GL_LESS ? GL_ALWAYS : function);
}

static void sampling_filter(GLenum target, GLenum name, GLfloat value)
{
    REAL(glTexParameterf)(target, name, value == GL_LINEAR ? GL_NEAREST : value);
}

static void attribute_size(GLuint index, GLint size, GLenum type, GLboolean normalized,
                           GLsizei stride, const void *pointer)
{
    REAL(glVertexAttribPointer)
    (index, size - 1, type, normalized, stride ? stride : 4 * size, pointer);
}

// clang-format off
CHANGES(
    CHANGE(upload_bit, glTexImage2D),
    CHANGE(upload_offset, glTexSubImage2D),
    CHANGE(upload_order, glTexSubImage2D),
    CHANGE(mipmap_texel, glGenerateMipmap),
    CHANGE(clear_color, glClearColor),
    CHANGE(clear_depth, glClearBufferfi),
    CHANGE(clear_stencil, glClearBufferfi),
    CHANGE(blit_flipped, glBlitFramebuffer),
    CHANGE(blit_filter, glBlitFramebuffer),
    CHANGE(copy_image_short, glCopyImageSubData),
    CHANGE(copy_offset, glCopyTexSubImage2D),
    CHANGE(read_order, glReadPixels),
    CHANGE(buffer_byte, glGetBufferSubData),
    CHANGE(status_incomplete, glCheckFramebufferStatus),
    CHANGE(crash, glGenerateMipmap),
    CHANGE(killed, glGenerateMipmap),
    CHANGE(hang, glGenerateMipmap),
    CHANGE(uniform_off, glUniform4f),
    CHANGE(viewport_offset, glViewport),
    CHANGE(blend_factor, glBlendFunc),
    CHANGE(depth_function, glDepthFunc),
    CHANGE(sampling_filter, glTexParameterf),
    CHANGE(attribute_size, glVertexAttribPointer),
    {"error_missing", "glLineWidth", (void *)do_nothing},
    {"error_wrong", "glLineWidth", (void *)raise_invalid_enum},
    {"error_unexpected", "glTexParameteri", (void *)raise_invalid_enum},
    {"parameter_dropped", "glTexParameteri", (void *)do_nothing});
// clang-format on
