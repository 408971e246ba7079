// Reaches GL through libepoxy, which looks each function up as it is first called, and calls
// glLineWidth(3) twice.
#include <epoxy/egl.h>
#include <epoxy/gl.h>

int main(void)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    if (!eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, NULL, NULL, NULL)))
        return 1;
    glLineWidth(3);
    glLineWidth(3);
    return epoxy_gl_version() < 30;
}
