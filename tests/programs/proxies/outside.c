// What a software driver lacks: dma-bufs, imported memory and bindless handles. It is preloaded
// while recording, and is the driver for replays of bindless handles.
#include "tests/programs/support/proxy.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#define EXPORTED __attribute__((visibility("default")))

enum {
    SIDE = 8,
    BYTES = SIDE * SIDE * 4,
    FIRST_ROW = SIDE * 4,
};

static const void *memory;
static EGLContext hidden;

static void map(int fd)
{
    memory = mmap(NULL, BYTES, PROT_READ, MAP_SHARED, fd, 0);
}

static void upload(void)
{
    REAL(glTexSubImage2D)(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, memory);
}

// A dma-buf is a texture of a context that the program does not know.
static void copy_to_hidden(bool defines)
{
    EGLDisplay display = REAL(eglGetCurrentDisplay)();
    EGLContext context = REAL(eglGetCurrentContext)();
    EGLSurface surface = REAL(eglGetCurrentSurface)(EGL_DRAW);
    REAL(eglMakeCurrent)(display, NULL, NULL, hidden);
    REAL(glBindTexture)(GL_TEXTURE_2D, 1);
    if (defines)
        REAL(glTexStorage2D)(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
    upload();
    REAL(glFinish)();
    REAL(eglMakeCurrent)(display, surface, surface, context);
}

// The headers' parameter names vary from version to version.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

EXPORTED EGLImage eglCreateImage(EGLDisplay display, EGLContext context, EGLenum target,
                                 EGLClientBuffer buffer, const EGLAttrib *attributes)
{
    if (target != EGL_LINUX_DMA_BUF_EXT)
        return REAL(eglCreateImage)(display, context, target, buffer, attributes);
    map((int)attributes[1]);
    hidden = REAL(eglCreateContext)(display, NULL, NULL,
                                    (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
    copy_to_hidden(true);
    return REAL(eglCreateImage)(display, hidden, EGL_GL_TEXTURE_2D, (EGLClientBuffer)1, NULL);
}

// The dma-buf changes here, where the shim sees nothing.
EXPORTED EGLBoolean eglWaitNative(EGLint engine)
{
    (void)engine;
    if (hidden)
        copy_to_hidden(false);
    return EGL_TRUE;
}

EXPORTED void glImportMemoryFdEXT(GLuint object, GLuint64 size, GLenum type, GLint fd)
{
    (void)object, (void)size, (void)type;
    map(fd);
}

EXPORTED void glTexStorageMem2DEXT(GLenum target, GLsizei levels, GLenum format, GLsizei width,
                                   GLsizei height, GLuint object, GLuint64 offset)
{
    (void)object, (void)offset;
    REAL(glTexStorage2D)(target, levels, format, width, height);
}

EXPORTED void glBufferStorageMemEXT(GLenum target, GLsizeiptr size, GLuint object, GLuint64 offset)
{
    (void)object, (void)offset;
    REAL(glBufferData)(target, size, NULL, GL_DYNAMIC_DRAW);
}

EXPORTED void glGenSemaphoresEXT(GLsizei count, GLuint *names)
{
    (void)count;
    names[0] = 1;
}

EXPORTED void glWaitSemaphoreEXT(GLuint semaphore, GLuint buffer_count, const GLuint *buffers,
                                 GLuint texture_count, const GLuint *textures,
                                 const GLenum *layouts)
{
    (void)semaphore, (void)buffers, (void)textures, (void)layouts;
    if (texture_count)
        upload();
    if (buffer_count)
        REAL(glBufferSubData)(GL_ARRAY_BUFFER, 0, FIRST_ROW, memory);
}

static GLuint64 first_handle(void)
{
    return strtoull(getenv("FIRST_HANDLE"), NULL, 0);
}

// A wrong handle gives no texture.
static void bind_handle(GLuint64 handle)
{
    GLuint64 texture = handle - first_handle();
    REAL(glBindTexture)(GL_TEXTURE_2D, texture < 100 ? (GLuint)texture : 0);
}

EXPORTED GLuint64 glGetTextureHandleARB(GLuint texture)
{
    return first_handle() + texture;
}

EXPORTED void glMakeTextureHandleResidentARB(GLuint64 handle)
{
    (void)handle;
}

EXPORTED void glUniformHandleui64ARB(GLint location, GLuint64 handle)
{
    (void)location;
    bind_handle(handle);
}

// It takes the texture from the start of the uniform buffer.
EXPORTED void glTextureBarrier(void)
{
    GLuint64 handle = 0;
    REAL(glGetBufferSubData)(GL_UNIFORM_BUFFER, 0, sizeof handle, &handle);
    bind_handle(handle);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

CHANGES({"bindless", "glGetTextureHandleARB", glGetTextureHandleARB},
        {"bindless", "glMakeTextureHandleResidentARB", glMakeTextureHandleResidentARB},
        {"bindless", "glUniformHandleui64ARB", glUniformHandleui64ARB},
        {"bindless", "glTextureBarrier", glTextureBarrier});
