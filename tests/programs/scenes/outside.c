// Pictures that come from outside the context that shows them. Each scene checks its own frames:
// the picture stays for frames 0 and 1, has one row changed in frame 2, and stays for frame 3.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define FOUND(name) ((__typeof__(&(name)))eglGetProcAddress(#name))
#define TEXTURE_EXTERNAL 0x8D65

enum {
    SIDE = 8,
    FRAMES = 4,
    CHANGED_ROW = 5,
};

static GLubyte (*picture)[SIDE][4];
static int picture_fd;

static void paint(int frame)
{
    if (!picture) {
        picture_fd = fileno(tmpfile());
        if (ftruncate(picture_fd, SIDE * sizeof *picture) != 0)
            exit(1);
        picture =
            mmap(NULL, SIDE * sizeof *picture, PROT_READ | PROT_WRITE, MAP_SHARED, picture_fd, 0);
    }
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            memcpy(picture[y][x],
                   (GLubyte[]){(GLubyte)(30 * x), (GLubyte)(30 * y),
                               frame >= 2 && y == CHANGED_ROW ? 255 : 7, 255},
                   4);
}

static void expect_picture(void)
{
    GLubyte shown[SIDE][SIDE][4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, shown);
    if (memcmp(shown, picture, sizeof shown) != 0 || glGetError()) {
        fputs("the frame is not the picture\n", stderr);
        exit(1);
    }
}

static void use_sampler(GLenum target)
{
    bool es = strstr((const char *)glGetString(GL_VERSION), "OpenGL ES");
    const char *version = es ? "300 es" : "330";
    bool external = target == TEXTURE_EXTERNAL;
    char vertex[512], fragment[512];
    snprintf(vertex, sizeof vertex, "#version %s\n%s", version, COVERING_VERTICES);
    snprintf(fragment, sizeof fragment,
             "#version %s\n%s\nprecision highp float;\nuniform highp sampler%s image;\n"
             "in vec2 place;\nout vec4 color;\nvoid main() { color = texture(image, place%s); }\n",
             version, external ? "#extension GL_OES_EGL_image_external_essl3 : require" : "",
             external                         ? "ExternalOES"
             : target == GL_TEXTURE_RECTANGLE ? "2DRect"
                                              : "2D",
             target == GL_TEXTURE_RECTANGLE ? " * 8.0" : "");
    use_stages(vertex, NULL, fragment);
}

static GLuint new_texture(GLenum target)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

static void upload_picture(void)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, picture);
}

static void show(void)
{
    if (is_variant("renderbuffer"))
        glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    else
        glDrawArrays(GL_TRIANGLES, 0, 3);
    GLint framebuffer;
    glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    expect_picture();
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)framebuffer);
}

static void open_as_variant(void)
{
    if (is_variant("desktop"))
        open_headless(SIDE);
    else
        open_headless_es3(SIDE);
    paint(0);
}

// The texture is left on a unit that is not the active one, under a pixel store that is not plain.
static void adopt(EGLImage image)
{
    GLenum target = is_variant("external") ? TEXTURE_EXTERNAL : GL_TEXTURE_2D;
    if (is_variant("renderbuffer")) {
        GLuint framebuffer, renderbuffer;
        glGenRenderbuffers(1, &renderbuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        FOUND(glEGLImageTargetRenderbufferStorageOES)(GL_RENDERBUFFER, image);
        glGenFramebuffers(1, &framebuffer);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
        glFramebufferRenderbuffer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                  renderbuffer);
    } else if (is_variant("image_unit")) {
        GLuint texture = new_texture(TEXTURE_EXTERNAL);
        FOUND(glEGLImageTargetTexture2DOES)(TEXTURE_EXTERNAL, image);
        glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8);
        glBindTexture(TEXTURE_EXTERNAL, 0);
        use_stages("#version 310 es\n" COVERING_VERTICES, NULL,
                   "#version 310 es\nlayout(rgba8) readonly uniform highp image2D image;\n"
                   "out highp vec4 color;\n"
                   "void main() { color = imageLoad(image, ivec2(gl_FragCoord.xy)); }\n");
    } else {
        new_texture(target);
        FOUND(glEGLImageTargetTexture2DOES)(target, image);
        use_sampler(target);
    }
    eglDestroyImage(eglGetCurrentDisplay(), image);
    glActiveTexture(GL_TEXTURE3);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3 * SIDE);
}

static void open_with_dma_buf(void)
{
    open_as_variant();
    adopt(eglCreateImage(eglGetCurrentDisplay(), NULL, EGL_LINUX_DMA_BUF_EXT, NULL,
                         (EGLAttrib[]){EGL_DMA_BUF_PLANE0_FD_EXT, picture_fd, EGL_NONE}));
}

static void dma_buf(void)
{
    open_with_dma_buf();
    for (int frame = 0; frame < FRAMES; frame++) {
        paint(frame);
        eglWaitNative(EGL_CORE_NATIVE_ENGINE);
        show();
        present();
    }
}

// The program draws over the picture, which then comes back as it was.
static void drawn_dma_buf(void)
{
    open_with_dma_buf();
    GLint framebuffer;
    glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &framebuffer);
    for (int frame = 0; frame < FRAMES; frame++) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)framebuffer);
        glClear(GL_COLOR_BUFFER_BIT);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
        glFinish();
        paint(frame);
        eglWaitNative(EGL_CORE_NATIVE_ENGINE);
        show();
        present();
    }
}

static void other_context(void)
{
    open_as_variant();
    EGLDisplay display = eglGetCurrentDisplay();
    EGLContext shower = eglGetCurrentContext();
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    EGLContext painter =
        eglCreateContext(display, NULL, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
    eglMakeCurrent(display, NULL, NULL, painter);
    GLuint source = new_texture(GL_TEXTURE_2D);
    upload_picture();
    EGLImage image = eglCreateImage(display, painter, EGL_GL_TEXTURE_2D,
                                    (EGLClientBuffer)(uintptr_t)source, NULL);
    eglMakeCurrent(display, surface, surface, shower);
    adopt(image);
    for (int frame = 0; frame < FRAMES; frame++) {
        paint(frame);
        eglMakeCurrent(display, NULL, NULL, painter);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, CHANGED_ROW, SIDE, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                        picture[CHANGED_ROW]);
        glFinish();
        eglMakeCurrent(display, surface, surface, shower);
        show();
        present();
    }
}

// Mesa's software drivers give the texture none of what is drawn in a pbuffer, so it stays blank.
static void pbuffer(void)
{
    open_as_variant();
    EGLDisplay display = eglGetCurrentDisplay();
    EGLSurface window = eglGetCurrentSurface(EGL_DRAW);
    EGLConfig config;
    EGLint id, count;
    eglQuerySurface(display, window, EGL_CONFIG_ID, &id);
    eglChooseConfig(display, (EGLint[]){EGL_CONFIG_ID, id, EGL_NONE}, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(
        display, config,
        (EGLint[]){EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D,
                   EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_NONE});
    new_texture(GL_TEXTURE_2D);
    use_sampler(GL_TEXTURE_2D);
    for (int frame = 0; frame < FRAMES; frame++) {
        eglBindTexImage(display, surface, EGL_BACK_BUFFER);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        eglReleaseTexImage(display, surface, EGL_BACK_BUFFER);
        present();
    }
}

static void pixmap(void)
{
    Display *display = XOpenDisplay(NULL);
    Window root = DefaultRootWindow(display);
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(
        display, 0,
        (int[]){GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | GLX_PIXMAP_BIT, GLX_BIND_TO_TEXTURE_RGB_EXT,
                True, GLX_DOUBLEBUFFER, True, GLX_RED_SIZE, 8, None},
        &count);
    XVisualInfo *visual = glXGetVisualFromFBConfig(display, configs[0]);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, SIDE, SIDE, 0, visual->depth, InputOutput,
                                  visual->visual, CWColormap | CWBorderPixel, &attributes);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    GLenum target = is_variant("rectangle") ? GL_TEXTURE_RECTANGLE : GL_TEXTURE_2D;
    Pixmap native = XCreatePixmap(display, root, SIDE, SIDE, (unsigned)visual->depth);
    GC pen = XCreateGC(display, native, 0, NULL);
    GLXPixmap drawable = glXCreatePixmap(
        display, configs[0], native,
        (int[]){GLX_TEXTURE_TARGET_EXT,
                target == GL_TEXTURE_2D ? GLX_TEXTURE_2D_EXT : GLX_TEXTURE_RECTANGLE_EXT,
                GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, None});
    PFNGLXBINDTEXIMAGEEXTPROC bind =
        (PFNGLXBINDTEXIMAGEEXTPROC)glXGetProcAddress((const GLubyte *)"glXBindTexImageEXT");
    PFNGLXRELEASETEXIMAGEEXTPROC release =
        (PFNGLXRELEASETEXIMAGEEXTPROC)glXGetProcAddress((const GLubyte *)"glXReleaseTexImageEXT");
    new_texture(target);
    use_sampler(target);
    for (int frame = 0; frame < FRAMES; frame++) {
        paint(frame);
        for (int i = 0; i < SIDE * SIDE; i++) {
            const GLubyte *texel = picture[i / SIDE][i % SIDE];
            XSetForeground(display, pen,
                           (unsigned long)(texel[0] << 16 | texel[1] << 8 | texel[2]));
            XDrawPoint(display, native, pen, i % SIDE, i / SIDE);
        }
        glXWaitX();
        bind(display, drawable, GLX_FRONT_LEFT_EXT, NULL);
        show();
        release(display, drawable, GLX_FRONT_LEFT_EXT);
        glXSwapBuffers(display, window);
    }
}

// The buffer holds the picture's first row, which is marked with the frame's number.
static void memory_object(void)
{
    open_as_variant();
    GLuint memory, semaphore, buffer, copy, texture = new_texture(GL_TEXTURE_2D);
    FOUND(glCreateMemoryObjectsEXT)(1, &memory);
    FOUND(glImportMemoryFdEXT)
    (memory, SIDE * sizeof *picture, GL_HANDLE_TYPE_OPAQUE_FD_EXT, picture_fd);
    FOUND(glGenSemaphoresEXT)(1, &semaphore);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_TILING_EXT, GL_LINEAR_TILING_EXT);
    FOUND(glTexStorageMem2DEXT)(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE, memory, 0);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    FOUND(glBufferStorageMemEXT)(GL_ARRAY_BUFFER, sizeof *picture, memory, 0);
    glGenBuffers(1, &copy);
    glBindBuffer(GL_COPY_WRITE_BUFFER, copy);
    glBufferData(GL_COPY_WRITE_BUFFER, sizeof *picture, NULL, GL_STREAM_READ);
    use_sampler(GL_TEXTURE_2D);
    for (int frame = 0; frame < FRAMES; frame++) {
        paint(frame);
        FOUND(glWaitSemaphoreEXT)
        (semaphore, 0, NULL, 1, &texture, &(GLenum){GL_LAYOUT_GENERAL_EXT});
        show();
        picture[0][2][1] = (GLubyte)frame;
        FOUND(glWaitSemaphoreEXT)(semaphore, 1, &buffer, 0, NULL, NULL);
        glCopyBufferSubData(GL_ARRAY_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, sizeof *picture);
        const void *row =
            glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, sizeof *picture, GL_MAP_READ_BIT);
        if (memcmp(row, picture, sizeof *picture) != 0)
            exit(1);
        glUnmapBuffer(GL_COPY_WRITE_BUFFER);
        present();
    }
}

// Each frame shows another texture, by a handle in a uniform, an upload or a mapping.
static void bindless(void)
{
    open_headless(SIDE);
    use_sampler(GL_TEXTURE_2D);
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_UNIFORM_BUFFER, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof(GLuint64), NULL, GL_DYNAMIC_DRAW);
    for (int frame = 0; frame < (is_variant("uniform") ? 1 : 3); frame++) {
        paint(frame);
        GLuint texture = new_texture(GL_TEXTURE_2D);
        upload_picture();
        glBindTexture(GL_TEXTURE_2D, 0);
        GLuint64 handle = FOUND(glGetTextureHandleARB)(texture);
        FOUND(glMakeTextureHandleResidentARB)(handle);
        if (frame == 0) {
            FOUND(glUniformHandleui64ARB)(0, handle);
        } else if (frame == 1) {
            glBufferSubData(GL_UNIFORM_BUFFER, 0, sizeof handle, &handle);
        } else {
            memcpy(glMapBuffer(GL_UNIFORM_BUFFER, GL_WRITE_ONLY), &handle, sizeof handle);
            glUnmapBuffer(GL_UNIFORM_BUFFER);
        }
        if (frame)
            glTextureBarrier();
        show();
        present();
    }
}

SCENES(SCENE(dma_buf), SCENE(drawn_dma_buf), SCENE(other_context), SCENE(pbuffer), SCENE(pixmap),
       SCENE(memory_object), SCENE(bindless));
