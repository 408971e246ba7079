// Each scene draws in a mapped window, and prints the pixels that the X server then holds.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <GL/glx.h>
#include <stdio.h>

enum {
    SIDE = 16,
};

static Display *display;
static Window window;

// No manager moves it, and the server keeps its pixels if another window covers it.
static void open_window(const XVisualInfo *visual)
{
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {
        .colormap = XCreateColormap(display, root, visual->visual, AllocNone),
        .override_redirect = True,
        .backing_store = Always};
    window = XCreateWindow(
        display, root, DisplayWidth(display, 0) - 2 * SIDE, DisplayHeight(display, 0) - 2 * SIDE,
        SIDE, SIDE, 0, visual->depth, InputOutput, visual->visual,
        CWColormap | CWBorderPixel | CWOverrideRedirect | CWBackingStore, &attributes);
    XMapRaised(display, window);
    XSync(display, False);
}

static void open_glx(int buffering)
{
    display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, DefaultScreen(display),
                                          (int[]){GLX_RGBA, GLX_RED_SIZE, 8, buffering, None});
    open_window(visual);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    XFree(visual);
}

// Orange, with a blue corner at the lower left.
static void paint(void)
{
    glClearColor(1, 0.4F, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 3, 2);
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
}

static void print_window(unsigned side)
{
    XImage *image = XGetImage(display, window, 0, 0, side, side, AllPlanes, ZPixmap);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            printf("%06lx%c", XGetPixel(image, x, y) & 0xFFFFFF, x + 1 < image->width ? ' ' : '\n');
    XDestroyImage(image);
}

static void swapped(void)
{
    open_glx(GLX_DOUBLEBUFFER);
    paint();
    glXSwapBuffers(display, window);
    print_window(SIDE);
}

static void single_buffered(void)
{
    open_glx(None);
    paint();
    glFinish();
    print_window(SIDE);
}

static void grown(void)
{
    open_glx(GLX_DOUBLEBUFFER);
    glXSwapBuffers(display, window);
    XResizeWindow(display, window, 2 * SIDE, 2 * SIDE);
    XSync(display, False);
    glViewport(0, 0, 2 * SIDE, 2 * SIDE);
    paint();
    glXSwapBuffers(display, window);
    print_window(2 * SIDE);
}

static void lettered(void)
{
    open_glx(GLX_DOUBLEBUFFER);
    glXUseXFont(XLoadFont(display, "fixed"), 'a', 26, 'a');
    paint();
    glWindowPos2i(3, 5);
    glCallLists(2, GL_UNSIGNED_BYTE, "gl");
    glXSwapBuffers(display, window);
    print_window(SIDE);
}

static void through_egl(void)
{
    display = XOpenDisplay(NULL);
    EGLDisplay egl = eglGetDisplay(is_variant("default") ? EGL_DEFAULT_DISPLAY : display);
    EGLConfig config;
    EGLint count, visual_id;
    eglInitialize(egl, NULL, NULL);
    eglChooseConfig(egl, (EGLint[]){EGL_BUFFER_SIZE, 24, EGL_NONE}, &config, 1, &count);
    eglGetConfigAttrib(egl, config, EGL_NATIVE_VISUAL_ID, &visual_id);
    XVisualInfo *visual = XGetVisualInfo(display, VisualIDMask,
                                         &(XVisualInfo){.visualid = (VisualID)visual_id}, &count);
    open_window(visual);
    XFree(visual);
    EGLSurface surface = eglCreateWindowSurface(egl, config, window, NULL);
    EGLContext context =
        eglCreateContext(egl, config, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE});
    eglMakeCurrent(egl, surface, surface, context);
    paint();
    eglSwapBuffers(egl, surface);
    print_window(SIDE);
}

// Xlib's handler would end the program at any X error.
static void gone(void)
{
    open_glx(GLX_DOUBLEBUFFER);
    glXSwapBuffers(display, window);
    XDestroyWindow(display, window);
    paint();
    glXSwapBuffers(display, window);
    XSync(display, False);
    XCloseDisplay(display);
    puts("alive");
}

// GLX 1.4, section 3.3.7, lets a context go on after its window is destroyed.
static void outlives_its_window(void)
{
    GLuint framebuffer, renderbuffer;
    open_glx(GLX_DOUBLEBUFFER);
    glXSwapBuffers(display, window);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    XDestroyWindow(display, window);
    XSync(display, False);
    paint();
    XSync(display, False);
}

SCENES(SCENE(outlives_its_window), SCENE(swapped), SCENE(single_buffered), SCENE(grown),
       SCENE(lettered), SCENE(through_egl), SCENE(gone));
