#include "wrapper/external_texture.h"

#include "formats/api/memory.h"
#include "formats/base/alloc.h"
#include "wrapper/window_system.h"

#include <pthread.h>
#include <signal.h>

#define GL(function, ...) API_ASK(&driver, function, __VA_ARGS__)

static const char vertex_source[] =
    "#version 300 es\n"
    "void main() {\n"
    "    gl_Position = vec4(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 0, 1);\n"
    "}\n";

// Given no size, it measures the image, and each pair of bytes holds one side.
static const char fragment_source[] =
    "#version 300 es\n"
    "#extension GL_OES_EGL_image_external_essl3 : require\n"
    "precision highp float;\n"
    "uniform highp samplerExternalOES image;\n"
    "uniform highp ivec2 size;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    highp ivec2 measured = textureSize(image, 0);\n"
    "    color = size.x == 0 ? vec4(measured % 256, measured / 256) / 255.0\n"
    "                        : texture(image, gl_FragCoord.xy / vec2(size));\n"
    "}\n";

struct reader {
    EGLDisplay display; // NULL once it is terminated
    EGLContext context;
    GLuint program;
};

struct job {
    struct reader *reader;
    GLuint *texture;
    void *image; // to adopt and measure, or NULL
    GLenum filter;
    int width, height;
    void *pixels; // NULL to delete the texture
    bool done;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static ARRAY(struct reader) readers; // numbered from 1

static void call_driver(void *unused, struct api_call *call)
{
    (void)unused;
    api_invoke(lookup_onward(call->function, true), call);
}

static const struct api_state driver = {.query = call_driver};

static void add_shader(GLuint program, GLenum stage, const char *source)
{
    union api_value shader = GL(glCreateShader, {stage});
    GL(glShaderSource, shader, {1}, {.p = &source}, {0});
    GL(glCompileShader, shader);
    GL(glAttachShader, {program}, shader);
}

static bool enter(struct reader *reader)
{
    static const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    DRIVER(eglBindAPI)(EGL_OPENGL_ES_API);
    if (!reader->context)
        reader->context = DRIVER(eglCreateContext)(reader->display, EGL_NO_CONFIG_KHR,
                                                   EGL_NO_CONTEXT, attributes);
    if (!reader->context ||
        !DRIVER(eglMakeCurrent)(reader->display, EGL_NO_SURFACE, EGL_NO_SURFACE, reader->context))
        return false;
    if (!reader->program) {
        reader->program = (GLuint)GL(glCreateProgram, {0}).u;
        add_shader(reader->program, GL_VERTEX_SHADER, vertex_source);
        add_shader(reader->program, GL_FRAGMENT_SHADER, fragment_source);
        GL(glLinkProgram, {reader->program});
        GL(glUseProgram, {reader->program});
        GL(glDisable, {GL_DITHER});
    }
    return true;
}

static void draw_and_read(const struct job *job)
{
    const union api_value external = {GL_TEXTURE_EXTERNAL_OES};
    const union api_value width = {.i = job->width}, height = {.i = job->height};
    if (!*job->texture)
        GL(glGenTextures, {1}, {.p = job->texture});
    GL(glBindTexture, external, {*job->texture});
    if (job->image)
        GL(glEGLImageTargetTexture2DOES, external, {.p = job->image});
    GL(glTexParameteri, external, {GL_TEXTURE_MIN_FILTER}, {job->filter});
    GL(glTexParameteri, external, {GL_TEXTURE_MAG_FILTER}, {job->filter});
    GL(glUniform2i, GL(glGetUniformLocation, {job->reader->program}, {.p = "size"}),
       {.i = job->image ? 0 : job->width}, height);

    GLuint framebuffer = 0, renderbuffer = 0;
    GL(glGenRenderbuffers, {1}, {.p = &renderbuffer});
    GL(glBindRenderbuffer, {GL_RENDERBUFFER}, {renderbuffer});
    GL(glRenderbufferStorage, {GL_RENDERBUFFER}, {GL_RGBA8}, width, height);
    GL(glGenFramebuffers, {1}, {.p = &framebuffer});
    GL(glBindFramebuffer, {GL_FRAMEBUFFER}, {framebuffer});
    GL(glFramebufferRenderbuffer, {GL_FRAMEBUFFER}, {GL_COLOR_ATTACHMENT0}, {GL_RENDERBUFFER},
       {renderbuffer});
    GL(glViewport, {0}, {0}, width, height);
    GL(glDrawArrays, {GL_TRIANGLES}, {0}, {3});
    GL(glReadPixels, {0}, {0}, width, height, {GL_RGBA}, {GL_UNSIGNED_BYTE}, {.p = job->pixels});
    GL(glDeleteFramebuffers, {1}, {.p = &framebuffer});
    GL(glDeleteRenderbuffers, {1}, {.p = &renderbuffer});
}

// textureSize gives no height on llvmpipe, so this is preferred where the image allows it.
static void measure_as_flat(const struct job *job)
{
    static const GLenum names[] = {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT};
    uint8_t *sides = job->pixels;
    GLuint texture = 0;
    GL(glGenTextures, {1}, {.p = &texture});
    GL(glBindTexture, {GL_TEXTURE_2D}, {texture});
    GL(glEGLImageTargetTexture2DOES, {GL_TEXTURE_2D}, {.p = job->image});
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        GLint side = 0;
        GL(glGetTexLevelParameteriv, {GL_TEXTURE_2D}, {0}, {names[i]}, {.p = &side});
        sides[i] = side ? (uint8_t)side : sides[i];
        sides[i + 2] = side ? (uint8_t)(side >> 8) : sides[i + 2];
    }
    GL(glDeleteTextures, {1}, {.p = &texture});
    for (int i = 0; i < 8 && GL(glGetError, {0}).u; i++)
        continue;
}

static void *work(void *pointer)
{
    struct job *job = pointer;
    this_thread.outermost_frame = UINTPTR_MAX; // so that nothing of this thread is recorded
    if (enter(job->reader)) {
        if (job->pixels)
            draw_and_read(job);
        else
            GL(glDeleteTextures, {1}, {.p = job->texture});
        job->done = GL(glGetError, {0}).u == GL_NO_ERROR;
        if (job->image && job->pixels)
            measure_as_flat(job);
    }
    DRIVER(eglReleaseThread)();
    return NULL;
}

// The program's signals must not go to the new thread.
static bool run(unsigned reader, struct job job)
{
    pthread_mutex_lock(&mutex);
    job.reader = reader ? &readers.items[reader - 1] : NULL;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    bool started = job.reader && job.reader->display && !pthread_create(&thread, NULL, work, &job);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started)
        pthread_join(thread, NULL);
    pthread_mutex_unlock(&mutex);
    return job.done;
}

static unsigned reader_for(void *display)
{
    pthread_mutex_lock(&mutex);
    size_t i = 0;
    while (i < readers.count && readers.items[i].display != display)
        i++;
    if (i == readers.count)
        ARRAY_PUSH(readers, (struct reader){display});
    pthread_mutex_unlock(&mutex);
    return (unsigned)i + 1;
}

void external_texture_adopt(struct external_texture *texture, void *display, void *image,
                            int size[2])
{
    unsigned reader = reader_for(display);
    if (texture->reader != reader)
        external_texture_free(texture);
    texture->reader = reader;
    uint8_t sides[4] = {0};
    if (!run(reader, (struct job){NULL, &texture->name, image, GL_NEAREST, 1, 1, sides}) || size[0])
        return;
    size[0] = sides[0] | sides[2] << 8;
    size[1] = sides[1] | sides[3] << 8;
}

bool external_texture_read(const struct external_texture *texture, GLenum filter, int width,
                           int height, void *pixels)
{
    GLuint name = texture->name;
    return name &&
           run(texture->reader, (struct job){NULL, &name, NULL, filter, width, height, pixels});
}

void external_texture_free(struct external_texture *texture)
{
    if (texture->name)
        run(texture->reader, (struct job){.texture = &texture->name});
    *texture = (struct external_texture){0};
}

void external_textures_terminate(const void *display)
{
    pthread_mutex_lock(&mutex);
    for (size_t i = 0; i < readers.count; i++)
        if (readers.items[i].display == display)
            readers.items[i].display = NULL;
    pthread_mutex_unlock(&mutex);
}
