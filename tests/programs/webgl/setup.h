// The objects that cases of several kinds start from.
#pragma once

#include "tests/programs/webgl/cases.h"

#define SAMPLES ES1 "uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }"

enum {
    BUFFER_SIZE = 64
};

static const GLfloat zeroes[BUFFER_SIZE];
static const GLenum both_buffers[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};

static inline GLuint buffer(GLenum target)
{
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, BUFFER_SIZE, zeroes, GL_STATIC_DRAW);
    return name;
}

// A complete texture of 4 x 4 texels, which are never written.
static inline GLuint texture(void)
{
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

static inline void framebuffer(void)
{
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    glViewport(0, 0, 4, 4);
}

static inline GLuint attach(GLenum point, GLenum format, int size)
{
    GLuint name;
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorage(GL_RENDERBUFFER, format, size, size);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
    return name;
}

static inline GLuint target_texture(void)
{
    GLuint name = texture();
    framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0);
    return name;
}

static inline void read_pixels(int corner)
{
    GLubyte pixels[BUFFER_SIZE];
    glReadPixels(corner, corner, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}
