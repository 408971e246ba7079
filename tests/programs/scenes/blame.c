// Programs for which a driver could be blamed wrongly, or let off wrongly.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <string.h>

enum {
    SIDE = 16
};

static void read_back(void)
{
    static GLubyte pixels[SIDE * SIDE * 4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static GLuint new_texture(GLsizei side, const void *texels)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    return texture;
}

// The test has Mesa offer the extensions of these settings.
static void switch_depth_bounds(bool on)
{
    (on ? glEnable : glDisable)(GL_DEPTH_BOUNDS_TEST_EXT);
}

static void switch_stacked(bool on)
{
    if (!on) {
        glPopAttrib();
        return;
    }
    glPushAttrib(GL_POLYGON_BIT);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL_RECTANGLE_NV);
}

static void switch_listed(bool on)
{
    glNewList(1, GL_COMPILE);
    (on ? glEnable : glDisable)(GL_CONSERVATIVE_RASTERIZATION_NV);
    glEndList();
    glCallList(1);
}

// The only glRectf is drawn with a setting that the reference lacks, between two plain glRecti.
static void foreign_setting(void)
{
    static const struct {
        const char *name;
        void (*set)(bool on);
    } switches[] = {{"depth_bounds", switch_depth_bounds},
                    {"stacked", switch_stacked},
                    {"listed", switch_listed}};
    static const GLubyte texels[] = {255, 0, 0,   255, 0,  255, 0,  255,
                                     0,   0, 255, 255, 90, 90,  90, 255};
    open_headless(SIDE);
    new_texture(2, texels);
    glEnable(GL_TEXTURE_2D);
    glColor3f(0.6F, 0.4F, 0.8F);
    glTexCoord2f(0.5F, 0.5F);
    glRecti(-2, -2, 2, 2);
    for (size_t i = 0; i < sizeof switches / sizeof *switches; i++) {
        if (!is_variant(switches[i].name))
            continue;
        switches[i].set(true);
        glRectf(-2, -2, 2, 2);
        switches[i].set(false);
    }
    glRecti(-2, -2, 2, 2);
    present();
}

static void weighted_strip(void)
{
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_TRIANGLE_STRIP);
    for (int x = -1; x <= 1; x += 2) {
        glVertex2i(x, -1);
        glVertex2i(x, 1);
        glVertex2f(0.75F * (float)x, 0);
        ((PFNGLVERTEXWEIGHTHNVPROC)eglGetProcAddress("glVertexWeighthNV"))(0);
    }
    glEnd();
    present();
}

static void harmless_calls(void)
{
    open_headless(SIDE);
    glDisable(GL_RASTER_POSITION_UNCLIPPED_IBM);
    glMapGrid1f(4, 0, 1);
    glRecti(-2, -2, 2, 2);
    present();
}

static void no_error(void)
{
    open_headless(SIDE);
    EGLDisplay display = eglGetCurrentDisplay();
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    static const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION,
                                        3,
                                        EGL_CONTEXT_MINOR_VERSION,
                                        3,
                                        EGL_CONTEXT_OPENGL_NO_ERROR_KHR,
                                        EGL_TRUE,
                                        EGL_NONE};
    eglMakeCurrent(display, surface, surface,
                   eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, attributes));
    if (is_variant("mistakes")) {
        glPointSize(-2);
        glBindTexture(GL_TEXTURE_2D, 41);
        glViewport(0, 0, SIDE, SIDE);
        glLineWidth(0);
    }
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    read_back();
    present();
}

static void draw_from_block(void)
{
    GLint alignment;
    GLuint buffer;
    glGetIntegerv(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, &alignment);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_UNIFORM_BUFFER, buffer);
    glBufferData(GL_UNIFORM_BUFFER, 1024, (GLfloat[256]){0}, GL_STATIC_DRAW);
    glBufferSubData(GL_UNIFORM_BUFFER, alignment, 16, (GLfloat[]){0, 1, 1, 1});
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, alignment, 16);
    use_stages("#version 140\n" COVERING_VERTICES, NULL,
               "#version 140\nuniform Tint { vec4 tint; }; out vec4 colour;"
               "void main() { colour = tint; }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void demanding(void)
{
    GLuint renderbuffer;
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4);
    new_texture(128, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_MIRROR_CLAMP_TO_BORDER_EXT);
    glActiveTexture(GL_TEXTURE0 + 20);
    glViewport(0, 0, 200, 200);
    draw_from_block();
    read_back();
    present();
}

// Draws to a texture, and then uses it in the way that the variant names.
static void render_then_use(void)
{
    GLuint framebuffer;
    open_headless(SIDE);
    GLuint texture = new_texture(SIDE, (GLubyte[SIDE * SIDE * 4]){0});
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glColor3f(1, 0.4F, 0);
    glRectf(-2, -2, 2, 2);
    if (is_variant("flushed"))
        glFlush();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glDisable(GL_DITHER);
    // Half of the window stays undefined.
    glBlitFramebuffer(0, 0, SIDE / 2, SIDE, 0, 0, SIDE / 2, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    if (is_variant("read"))
        read_back();
    else
        present();
}

// The program changes a draw's colours without waiting for the draw.
static void racing_map(void)
{
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    GLuint buffer;
    open_headless(SIDE);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 12, (GLubyte[12]){0}, GL_STREAM_DRAW);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, 12, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT),
           255, 12);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    present();
}

static void two_rectangles(void)
{
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(0, 0, 100.4F / 255);
    glRectf(-1, -1, 0, 1);
    if (is_variant("cleared"))
        glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0, -1, 1, 1);
    present();
}

static void listed_extensions(void)
{
    GLint count;
    open_headless(SIDE);
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    glGetStringi(GL_EXTENSIONS, (GLuint)count - 1);
}

// Each adds less than half a step, which is lost if the result is rounded in between.
static void faint_layers(void)
{
    static const GLfloat corners[] = {-1, -1, 3, -1, -1, 3};
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor3f(0.4F / 255, 0, 0);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    for (int i = 0; i < 40; i++)
        glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
}

// It asks for attributes until there is an error, and binds a block that it does not use.
static void introspection(void)
{
    open_headless(SIDE);
    GLuint program =
        use_stages("#version 140\nin vec4 a, b; void main() { gl_Position = a + b; }", NULL,
                   "#version 140\nlayout(std140) uniform Spare { vec4 spare; };"
                   "out vec4 colour; void main() { colour = vec4(1); }");
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Spare"), 1);
    for (GLuint i = 0; !glGetError(); i++)
        glGetActiveAttrib(program, i, 16, NULL, &(GLint){0}, &(GLenum){0}, (GLchar[16]){0});
}

// The image is too large for `diff` to read whole.
static void scissored_clear(void)
{
    GLuint framebuffer, renderbuffer;
    open_headless(SIDE);
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, is_variant("samples") ? 4 : 0, GL_RGBA8, 300,
                                     300);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(10, 10, 10, 10);
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

SCENES(SCENE(scissored_clear), SCENE(introspection), SCENE(foreign_setting), SCENE(weighted_strip),
       SCENE(harmless_calls), SCENE(no_error), SCENE(demanding), SCENE(render_then_use),
       SCENE(racing_map), SCENE(two_rectangles), SCENE(faint_layers), SCENE(listed_extensions));
