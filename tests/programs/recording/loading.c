// Usage: loading WAY. Reaches GL without linking it, and calls glLineWidth(3) twice.
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

// The plug-in is found by the program's RUNPATH.
static int use_plugin(int flags)
{
    for (int round = 0; round < 2; round++) {
        void *plugin = dlopen("libgl_plugin.so", RTLD_NOW | flags);
        if (!plugin)
            return 1;
        ((void (*)(void))dlsym(plugin, "plugin_run"))();
        dlclose(plugin);
    }
    return 0;
}

static int use_lookups(void)
{
    PFNEGLGETPROCADDRESSPROC find =
        (PFNEGLGETPROCADDRESSPROC)dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
    EGLDisplay display = ((PFNEGLGETPLATFORMDISPLAYPROC)find("eglGetPlatformDisplay"))(
        EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    ((PFNEGLINITIALIZEPROC)find("eglInitialize"))(display, NULL, NULL);
    ((PFNEGLBINDAPIPROC)find("eglBindAPI"))(EGL_OPENGL_API);
    EGLContext context =
        ((PFNEGLCREATECONTEXTPROC)find("eglCreateContext"))(display, NULL, NULL, NULL);
    if (!((PFNEGLMAKECURRENTPROC)find("eglMakeCurrent"))(display, NULL, NULL, context))
        return 1;
    ((void (*)(float))find("glLineWidth"))(3);
    ((void (*)(float))dlsym(dlopen("libOpenGL.so.0", RTLD_NOW), "glLineWidth"))(3);
    return 0;
}

static int print_lookups(void)
{
    static const char *const names[] = {"glClear", "glXSwapBuffers", "eglSwapBuffers",
                                        "ZSTD_compress", "puts"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        printf("%s %d %d %d\n", names[i], !!dlsym(RTLD_DEFAULT, names[i]),
               !!dlsym(RTLD_NEXT, names[i]), !!dlsym(dlopen("libEGL.so.1", RTLD_NOW), names[i]));
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    if (strcmp(argv[1], "lookups") == 0)
        return use_lookups();
    if (strcmp(argv[1], "no-gl") == 0)
        return print_lookups();
    return use_plugin(strcmp(argv[1], "deep-plugin") == 0 ? RTLD_DEEPBIND : RTLD_LOCAL);
}
