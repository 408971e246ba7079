// Makes the calls whose arguments have another size in a 32-bit program. With an argument, it also
// calls a function that no registry has.
#define EGL_EGL_PROTOTYPES 0
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <stddef.h>

enum {
    SIDE = 8
};

static PFNEGLGETPROCADDRESSPROC find;

#define EGL(type, name) ((type)find(#name))
#define GL(name) ((__typeof__(&(name)))find(#name))

static int open_context(void)
{
    void *library = dlopen("libEGL.so.1", RTLD_NOW);
    if (!library)
        return 0;
    find = (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");
    EGLDisplay display = EGL(PFNEGLGETPLATFORMDISPLAYPROC,
                             eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGL(PFNEGLINITIALIZEPROC, eglInitialize)(display, NULL, NULL);
    EGL(PFNEGLBINDAPIPROC, eglBindAPI)(EGL_OPENGL_API);
    EGLContext context = EGL(PFNEGLCREATECONTEXTPROC, eglCreateContext)(display, NULL, NULL, NULL);
    return (int)EGL(PFNEGLMAKECURRENTPROC, eglMakeCurrent)(display, NULL, NULL, context);
}

static void make_target(void)
{
    GLuint renderbuffer = 1, framebuffer = 1;
    GL(glGenRenderbuffers)(1, &renderbuffer);
    GL(glBindRenderbuffer)(GL_RENDERBUFFER, renderbuffer);
    GL(glRenderbufferStorage)(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    GL(glGenFramebuffers)(1, &framebuffer);
    GL(glBindFramebuffer)(GL_FRAMEBUFFER, framebuffer);
    GL(glFramebufferRenderbuffer)
    (GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    GL(glViewport)(0, 0, SIDE, SIDE);
    GL(glClear)(GL_COLOR_BUFFER_BIT);
}

static GLuint make_buffer(GLenum target, const void *bytes, GLsizeiptr size)
{
    GLuint buffer = 1;
    GL(glGenBuffers)(1, &buffer);
    GL(glBindBuffer)(target, buffer);
    GL(glBufferData)(target, size, bytes, GL_STATIC_DRAW);
    return buffer;
}

// Two points, which are where they should be only if every offset arrives.
static void draw_through_offsets(void)
{
    static const GLfloat places[256] = {[4] = -0.625F, -0.625F, 0.375F, 0.375F};
    static const GLubyte indices[] = {9, 0, 9, 1};
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, places, sizeof places),
           buffers[] = {buffer, buffer};
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, indices, sizeof indices);
    GL(glBindBuffersRange)
    (GL_UNIFORM_BUFFER, 0, 2, buffers, (GLintptr[]){256, 512}, (GLsizeiptr[]){48, 64});
    GL(glBindVertexBuffers)(0, 2, buffers, (GLintptr[]){32, 16}, (GLsizei[]){8, 8});
    GL(glVertexAttribFormat)(0, 2, GL_FLOAT, GL_FALSE, 0);
    GL(glVertexAttribBinding)(0, 1);
    GL(glEnableVertexAttribArray)(0);
    GL(glMultiDrawElements)
    (GL_POINTS, (GLsizei[]){1, 1}, GL_UNSIGNED_BYTE, (const void *[]){(void *)1, (void *)3}, 2);
}

int main(int argc, char **argv)
{
    if (!open_context())
        return 1;
    GLuint array = 1;
    GL(glGenVertexArrays)(1, &array);
    GL(glBindVertexArray)(array);
    make_target();
    draw_through_offsets();

    GLsync fence = GL(glFenceSync)(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    GL(glWaitSync)(fence, 0, GL_TIMEOUT_IGNORED);
    GL(glDeleteSync)(fence);
    void *pointer;
    GL(glVertexAttribPointer)(3, 4, GL_FLOAT, GL_FALSE, 0, (void *)48);
    GL(glGetVertexAttribPointerv)(3, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
    static GLubyte pixels[SIDE][SIDE][4];
    GL(glReadPixels)(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    if (argc > 1) {
        find(argv[1])();
        GL(glFlush)();
    }
    return 0;
}
