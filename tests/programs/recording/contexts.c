// Errors, contexts and threads.
#include "tests/programs/recording/habits.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <pthread.h>
#include <stdbool.h>

static void GLAPIENTRY count_message(GLenum source, GLenum type, GLuint id, GLenum severity,
                                     GLsizei length, const GLchar *message, const void *count)
{
    (void)source, (void)id, (void)severity, (void)length, (void)message;
    *(int *)count += type == GL_DEBUG_TYPE_ERROR;
}

HABIT(leaves_an_error_pending)
{
    static int messages;
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(count_message, &messages);
    glDepthFunc(GL_RED);
    define_texel(1, "rgba");
    glBegin(GL_POINTS);
    glMaterialfv(GL_FRONT, GL_AMBIENT, (GLfloat[4]){0});
    glVertex2f(0, 0);
    glEnd();
    EXPECT(glGetError() == GL_INVALID_ENUM);
    EXPECT(glGetError() == GL_NO_ERROR);
    EXPECT(messages == 1);
}

// Each of these calls has the shim ask the driver something.
static void expect_no_message(void)
{
    static int messages;
    GLuint buffer;
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(count_message, &messages);
    define_texel(0, "rgba");
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 4, "data", GL_STATIC_DRAW);
    glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glLinkProgram(glCreateProgram());
    paint(3);
    eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
    EXPECT(glGetError() == GL_NO_ERROR && messages == 0);
}

HABIT(listens_in_core_and_es)
{
    open_headless_core(4);
    expect_no_message();
    open_headless_es3(4);
    expect_no_message();
}

HABIT(swaps_with_damage)
{
    static const char *const names[] = {"eglSwapBuffersWithDamageKHR",
                                        "eglSwapBuffersWithDamageEXT"};
    for (int i = 0; i < 2; i++) {
        paint((GLubyte)(10 + i));
        ((PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC)eglGetProcAddress(names[i]))(
            eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW), (EGLint[]){0, 0, 2, 2}, 1);
    }
}

HABIT(makes_ten_million_calls_in_a_frame)
{
    for (int i = 0; i < 10000000; i++)
        glStencilMask((GLuint)i & 255);
}

HABIT(passes_a_bad_pointer_in_a_bad_call)
{
    glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)16);
    EXPECT(glGetError() == GL_INVALID_VALUE);
    glBufferData(GL_ARRAY_BUFFER, 1 << 20, (void *)16, GL_STATIC_DRAW);
    EXPECT(glGetError() == GL_INVALID_OPERATION);
}

static EGLDisplay display;
static EGLSurface surface;
static EGLContext first;

static EGLContext add_context(bool shared)
{
    display = eglGetCurrentDisplay();
    surface = eglGetCurrentSurface(EGL_DRAW);
    first = eglGetCurrentContext();
    return eglCreateContext(display, NULL, shared ? first : NULL, NULL);
}

static void use(EGLContext context)
{
    EXPECT(eglMakeCurrent(display, context == first ? surface : NULL,
                          context == first ? surface : NULL, context));
}

HABIT(uses_one_name_in_three_contexts)
{
    EGLContext shared = add_context(true), apart = add_context(false);
    GLuint names[2];
    glGenTextures(1, &names[0]);
    define_texel(names[0], "Aaaa");
    glFinish();
    use(apart);
    glGenTextures(1, &names[1]);
    define_texel(names[1], "Bbbb");
    use(shared);
    glBindTexture(GL_TEXTURE_2D, names[0]);
    EXPECT(names[0] == names[1] && first_texel() == 'A');
    use(apart);
    EXPECT(first_texel() == 'B');
    use(first);
}

static void *upload_and_fence(void *context)
{
    eglBindAPI(EGL_OPENGL_API);
    use(context);
    define_texel(5, "Tttt");
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    use(NULL);
    return fence;
}

HABIT(uploads_on_another_thread)
{
    EGLContext moved = add_context(true);
    pthread_t thread;
    void *fence;
    pthread_create(&thread, NULL, upload_and_fence, moved);
    pthread_join(thread, &fence);
    EXPECT(glClientWaitSync(fence, 0, UINT32_MAX) != GL_WAIT_FAILED);
    glBindTexture(GL_TEXTURE_2D, 5);
    EXPECT(first_texel() == 'T');
    use(moved);
    EXPECT(first_texel() == 'T');
    use(first);
}

static void *set_scissors(void *context)
{
    eglBindAPI(EGL_OPENGL_API);
    if (context)
        use(context);
    for (int i = 0; i < 200000; i++)
        glScissor(i, context != NULL, 4, 4);
    return NULL;
}

HABIT(calls_from_three_threads_at_once)
{
    pthread_t threads[2];
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, set_scissors, add_context(false));
    set_scissors(NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
}

HABIT(shares_an_image)
{
    EGLContext apart = add_context(false);
    define_texel(3, "Iiii");
    EGLImage image = eglCreateImage(display, first, EGL_GL_TEXTURE_2D, (EGLClientBuffer)3, NULL);
    use(apart);
    glBindTexture(GL_TEXTURE_2D, 9);
    ((void (*)(GLenum, void *))eglGetProcAddress("glEGLImageTargetTexture2DOES"))(GL_TEXTURE_2D,
                                                                                  image);
    EXPECT(first_texel() == 'I');
    use(first);
    eglDestroyImage(display, image);
}
