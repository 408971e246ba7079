// Programs whose state and images are known at each call, for `state` and `image`.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>

#define EXTENSION(name) ((__typeof__(&(name)))eglGetProcAddress(#name))

enum {
    SIDE = 16,
};

// The tests find their moments by these.
static void mark(const char *name)
{
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 0,
                         GL_DEBUG_SEVERITY_NOTIFICATION, -1, name);
}

static GLuint new_texture(GLenum target, const char *label)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glObjectLabel(GL_TEXTURE, texture, -1, label);
    return texture;
}

static GLuint new_buffer(GLenum target, const char *label, GLsizeiptr size, const void *data)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    glObjectLabel(GL_BUFFER, buffer, -1, label);
    return buffer;
}

static GLuint new_framebuffer(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    return framebuffer;
}

static void attach_renderbuffer(GLenum point, GLenum format, int samples, const char *label)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, SIDE, SIDE);
    glObjectLabel(GL_RENDERBUFFER, renderbuffer, -1, label);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, renderbuffer);
}

static void open_with_array(void)
{
    open_headless_core(SIDE);
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
}

static void images(void)
{
    open_with_array();
    static const GLubyte corners[] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 9, 8, 7, 128};
    new_texture(GL_TEXTURE_2D, "corners");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, corners);
    new_texture(GL_TEXTURE_2D_ARRAY, "floats");
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RG32F, 1, 2, 2, 0, GL_RG, GL_FLOAT,
                 (GLfloat[]){0, 0, 0, 0, -1.5F, 1e10F, 0.25F, 3});
    new_texture(GL_TEXTURE_2D, "unsigned");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R32UI, 1, 1, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                 &(GLuint){4000000001});
    new_texture(GL_TEXTURE_2D, "signed");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R16I, 1, 1, 0, GL_RED_INTEGER, GL_INT, &(GLint){-300});
    // Every texel of this block is its first colour, which is red.
    new_texture(GL_TEXTURE_2D, "compressed");
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 3, 2, 0, 8,
                           (GLubyte[8]){0, 0xF8});
    new_texture(GL_TEXTURE_2D, "twin");
    new_texture(GL_TEXTURE_2D, "twin");
    new_texture(GL_TEXTURE_2D, "bell\a");
    new_buffer(GL_ARRAY_BUFFER, "bytes", 5, "hello");

    GLuint cube = new_texture(GL_TEXTURE_CUBE_MAP, "cube");
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA8, SIDE, SIDE);
    new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y,
                           cube, 0);
    attach_renderbuffer(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH32F_STENCIL8, 0, "both");
    glClearBufferfv(GL_COLOR, 0, (GLfloat[]){0, 1, 1, 1});
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.375F, 42);
    mark("cleared");

    new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA16F, 4, "samples");
    use_stages("#version 400\n" COVERING_VERTICES, NULL,
               "#version 400\nout vec4 color; void main() { color = vec4(gl_SampleID); }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    mark("sampled");
}

// The scene is drawn to a texture, and then to the window. That texture has no mipmaps, and its
// filter is left as it began, so the window is black.
static void black_screen(void)
{
    open_with_array();
    GLuint scene = new_texture(GL_TEXTURE_2D, "scene");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    if (is_variant("mended"))
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    new_framebuffer();
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, scene, 0);
    use_stages("#version 330\n" COVERING_VERTICES, NULL,
               "#version 330\nin vec2 place; out vec4 color;\n"
               "void main() { color = vec4(place, 1, 1); }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    use_stages("#version 330\n" COVERING_VERTICES, NULL,
               "#version 330\nin vec2 place; out vec4 color; uniform sampler2D picture;\n"
               "void main() { color = texture(picture, place); }");
    if (is_variant("culled")) {
        glEnable(GL_CULL_FACE);
        glFrontFace(GL_CW);
    }
    glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
}

static void off_screen(void)
{
    open_headless_core(SIDE);
    GLuint framebuffer = new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0, "target");
    for (int frame = 0; frame < 2; frame++) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glClearBufferfv(GL_COLOR, 0, (GLfloat[]){1, (GLfloat)frame, 0, 1});
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        if (is_variant("clears_window"))
            glClear(GL_COLOR_BUFFER_BIT);
        if (!is_variant("never_presents"))
            present();
    }
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &(GLuint){1});
}

static void bound(void)
{
    open_with_array();
    GLuint program = use_stages(
        "#version 430\nlayout(location = 2) in vec2 corner; in float weight; uniform mat2 turn;\n"
        "void main() { gl_Position = vec4(turn * corner, weight, 1); }",
        "#version 430\nlayout(triangles) in; layout(points, max_vertices = 1) out;\n"
        "uniform int value;\n"
        "void main() { gl_Position = gl_in[value].gl_Position; EmitVertex(); }",
        "#version 430\nuniform sampler2D paint; uniform float gains[3]; out vec4 color;\n"
        "layout(std140, binding = 1) uniform Look { vec4 tint; float glow; };\n"
        "struct Item { uint id; float mass; };\n"
        "layout(std430, binding = 2) buffer Store { uint total; Item items[]; };\n"
        "layout(r32ui, binding = 3) uniform uimage2D marks;\n"
        "void main() { total = 7u; imageStore(marks, ivec2(0), uvec4(items[1].id));\n"
        "    color = texture(paint, vec2(0)) * tint * glow * gains[items[0].id] * items[0].mass; "
        "}");
    new_buffer(GL_ARRAY_BUFFER, "corners", 64, (GLfloat[16]){0});
    glVertexAttribPointer(2, 2, GL_FLOAT, GL_FALSE, 16, (void *)8);
    glEnableVertexAttribArray(2);
    glVertexAttrib1f((GLuint)glGetAttribLocation(program, "weight"), 0.5F);
    glUniformMatrix2fv(glGetUniformLocation(program, "turn"), 1, GL_FALSE, (GLfloat[]){1, 2, 3, 4});
    glUniform1fv(glGetUniformLocation(program, "gains[1]"), 2, (GLfloat[]){0.1F, 0.2F});
    glProgramUniform1i(program, glGetUniformLocation(program, "paint"), 5);

    GLuint paint = new_texture(GL_TEXTURE_2D, "paint");
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 2);
    glBindTextureUnit(5, paint);
    glTextureParameteri(paint, GL_TEXTURE_WRAP_S, GL_REPEAT);
    GLuint marks = new_texture(GL_TEXTURE_2D, "marks");
    glTextureStorage2D(marks, 1, GL_R32UI, 1, 1);
    glBindImageTexture(3, marks, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32UI);

    GLuint look = new_buffer(GL_UNIFORM_BUFFER, "look", 32, (GLfloat[8]){1, 0.5F, 0.25F, 1, 2});
    glBufferSubData(GL_UNIFORM_BUFFER, 16, 4, &(GLfloat){3});
    glBindBufferBase(GL_UNIFORM_BUFFER, 1, look);
    GLuint store = new_buffer(GL_SHADER_STORAGE_BUFFER, "store", 20, (GLuint[5]){0, 1, 0, 9, 0});
    glBindBuffersBase(GL_SHADER_STORAGE_BUFFER, 2, 1, &store);

    glEnable(GL_BLEND);
    glDisablei(GL_BLEND, 1);
    glDepthFunc(GL_LESS);
    glStencilFuncSeparate(GL_BACK, GL_EQUAL, 3, 0xF);
    glLineWidth(-1);
    mark("before");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDepthFunc(GL_GREATER);
    glUniform1f(glGetUniformLocation(program, "gains[2]"), 0.75F);
    glDeleteTextures(1, &paint);
    mark("after");
}

static void fixed_function(void)
{
    open_headless(SIDE);
    glNewList(1, GL_COMPILE);
    glShadeModel(GL_FLAT);
    glFrontFace(GL_CCW);
    glEndList();
    mark("compiled");
    glCallList(1);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT1);
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (GLfloat[]){1, 0, 0, 1});
    glTranslatef(1, 2, 3);
    glActiveTexture(GL_TEXTURE1);
    glEnable(GL_TEXTURE_2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_MODULATE);
    glDepthMask(GL_FALSE);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glDepthFunc(GL_EQUAL);
    glPopAttrib();
    mark("popped");

    static const char text[] = "!!ARBfp1.0 TEMP t; TEX t, fragment.texcoord[0], texture[2], 2D;"
                               "MUL result.color, t, program.local[1]; END";
    EXTENSION(glBindProgramARB)(GL_FRAGMENT_PROGRAM_ARB, 1);
    EXTENSION(glProgramStringARB)
    (GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, sizeof text - 1, text);
    EXTENSION(glProgramLocalParameter4fARB)(GL_FRAGMENT_PROGRAM_ARB, 1, 1, 2, 3, 4);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    mark("assembled");
}

SCENES(SCENE(images), SCENE(black_screen), SCENE(off_screen), SCENE(bound), SCENE(fixed_function));
