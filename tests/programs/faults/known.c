// fault_known NAME: the least that shows one of the divergences of docs/divergences.md.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <string.h>

enum {
    SIZE = 32
};

static void attach(GLenum attachment, GLenum format, int samples)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, SIZE, SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static void bind_new_framebuffer(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

static void array_as_textarget(void)
{
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 4, 4, 2);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D_ARRAY, texture, 0);
}

static void compressed_size_query(void)
{
    GLint size;
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, (GLubyte[8]){0});
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE, &size);
}

static void cull_distance_query(void)
{
    GLint most;
    glGetIntegerv(GL_MAX_CULL_DISTANCES, &most);
}

static void s3tc_teximage(void)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 4, 4, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, (GLubyte[64]){0});
}

// Every texel has the block's first colour, whose blue of 3 must become 24.
static void fxt1_expansion(void)
{
    GLfloat texels[8 * 4][4];
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_FXT1_3DFX, 8, 4, 0, 16,
                           (GLubyte[16]){[12] = 3});
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, texels);
}

static void draw_point(float x, float y, float z)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_POINTS);
    glVertex3f(x, y, z);
    glEnd();
}

// It is 13 from the eye and 5 from its plane, so its size must be 65 / 13.
static void point_attenuation(void)
{
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, 24, -12, 12, 0, 10);
    glPointSize(65);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, (GLfloat[]){0, 0, 1});
    draw_point(12, 0, -5);
    draw_point(11, 0, -5); // the same fault at other pixels
}

// It is within pixel (15, 15), so it must cover the pixels from 13 to 17.
static void wide_point(void)
{
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, SIZE, 0, SIZE, -1, 1);
    glPointSize(5);
    draw_point(15.9F, 15.5F, 0);
}

// Depth rises by 100.9 steps from each pixel to the next, and the 0.9 must add up.
static void depth_steps(void)
{
    bind_new_framebuffer();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 0);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glBegin(GL_TRIANGLES);
    glVertex3f(-1, -1, 0);
    glVertex3f(1, -1, 2 * SIZE * 100.9F / 65535);
    glVertex3f(-1, 1, 0);
    glEnd();
}

// GL_PROGRAM_POINT_SIZE is off, so it must cover one pixel.
static void program_point_size(void)
{
    const char *vertex = "void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(1);"
                         "gl_PointSize = 7.0; }";
    glUseProgram(glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
    draw_point(0.03F, 0.03F, 0);
}

// Only depth is copied, between images of one format and size, so no value may change.
static void depth_blit(void)
{
    GLuint depths[SIZE], renderbuffer, texture, framebuffers[2];
    for (unsigned i = 0; i < SIZE; i++)
        depths[i] = (0xFFD000 + 97 * i) << 8;
    glGenFramebuffers(2, framebuffers);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH24_STENCIL8, SIZE, 1, 0, GL_DEPTH_STENCIL,
                 GL_UNSIGNED_INT_24_8, depths);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[0]);
    glFramebufferTexture(GL_READ_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, texture, 0);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, SIZE, 1);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[1]);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER,
                              renderbuffer);
    glBlitFramebuffer(0, 0, SIZE, 1, 0, 0, SIZE, 1, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
}

static void draw_texel(GLenum format, GLfloat red)
{
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, 1, 1, 0, GL_RED, GL_FLOAT, &red);
    glEnable(GL_TEXTURE_2D);
    glRectf(-1, -1, 1, 1);
}

// The texel must be clamped to 1 before it meets the colour, so red must be a quarter.
static void environment_clamp(void)
{
    glColor3f(0.25F, 0, 0);
    draw_texel(GL_R32F, 3);
}

// The coordinate is 0, which must be raised to the texel's centre, away from the border.
static void mirror_clamp_border(void)
{
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_MIRROR_CLAMP_TO_BORDER_EXT);
    draw_texel(GL_R8, 1);
}

static void draw_line(const GLfloat from[4], const GLfloat to[4])
{
    glClear(GL_COLOR_BUFFER_BIT);
    glBegin(GL_LINES);
    glColor3f(1, 0, 0);
    glVertex4fv(from);
    glColor3f(0, 1, 0);
    glVertex4fv(to);
    glEnd();
}

// Each column must have three fragments.
static void line_width(void)
{
    glLineWidth(3.4F);
    draw_line((GLfloat[]){-0.7F, -0.3F, 0, 1}, (GLfloat[]){0.7F, 0.3F, 0, 1});
}

// Halfway across the window it must still be three quarters red.
static void stipple_perspective(void)
{
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(1, 0x0F0F);
    draw_line((GLfloat[]){-0.7F, -0.3F, 0, 1}, (GLfloat[]){2.1F, 0.9F, 0, 3});
}

// Its alpha may be no more than a half anywhere.
static void smooth_point(void)
{
    glEnable(GL_POINT_SMOOTH);
    glPointSize(5);
    glColor4f(1, 1, 1, 0.5F);
    draw_point(0.038F, -0.003F, 0);
}

// The rectangle is anticlockwise, so its corners must be white.
static void smooth_facing(void)
{
    const char *fragment = "void main() { gl_FragColor = vec4(gl_FrontFacing, 1, 1, 1); }";
    glUseProgram(glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment));
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    glEnable(GL_POINT_SMOOTH);
    glPointSize(5);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(-0.72F, -0.72F, 0.72F, 0.72F);
}

// No sample outside the scissor box may change.
static void multisample_scissor(void)
{
    bind_new_framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(10, 10, 10, 10);
    glRectf(-0.9F, -0.9F, 0.9F, 0.9F);
}

// The left half of the texture is black, and the right half white.
static void draw_anisotropically(int width, const char *fragment)
{
    GLubyte texels[SIZE] = {0};
    memset(texels + width / 2, 255, SIZE / 2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, width, 1, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, 2);
    glUseProgram(glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment));
    glRectf(-1, -1, 1, 1);
}

// Each pixel is in the middle of a black half, and has no derivatives, so it must be black.
static void anisotropic_footprint(void)
{
    draw_anisotropically(16, "#version 130\nuniform sampler2D image; void main() {"
                             "gl_FragColor = textureLod(image, gl_FragCoord.xy - 0.25, 0.0); }");
}

// The lookup is in the middle of a black half of level 1, so it must be black.
static void anisotropic_odd_size(void)
{
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, 1);
    draw_anisotropically(31, "#version 130\nuniform sampler2D image; void main() {"
                             "gl_FragColor = texture(image, 15.25 + gl_FragCoord.xy / 9e3); }");
}

static void interface_query_error(void)
{
    GLint count;
    glGetProgramInterfaceiv(glCreateProgram(), GL_TEXTURE_2D, GL_ACTIVE_RESOURCES, &count);
}

// The most negative code stands for -1, as the next one does.
static void snorm_below_range(void)
{
    GLfloat texel[4];
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16_SNORM, 1, 1, 0, GL_RGBA, GL_SHORT,
                 (GLshort[]){-32768, -32768, -32768, -32768});
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, texel);
}

// Each code of 8 bits must become one of the two nearest of 16.
static void snorm_widening(void)
{
    GLbyte codes[128];
    for (int i = 0; i < 128; i++)
        codes[i] = (GLbyte)-i;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R16_SNORM, 128, 1, 0, GL_RED, GL_BYTE, codes);
}

static void cover(const char *fragment)
{
    use_stages("#version 300 es\n" COVERING_VERTICES, NULL, fragment);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

// The depth test is off, and red must be a quarter all the same.
static void depth_fetch(void)
{
    bind_new_framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.25F, 0);
    cover("#version 300 es\n"
          "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require\n"
          "out highp vec4 color;"
          "void main() { color = vec4(gl_LastFragDepthARM, 0, 0, 1); }");
}

// The image is 8 by 4, so red must be a half and green a quarter.
static void external_size(void)
{
    enum {
        TEXTURE_EXTERNAL = 0x8D65
    };
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 4);
    EGLImage image = eglCreateImage(eglGetCurrentDisplay(), eglGetCurrentContext(),
                                    EGL_GL_TEXTURE_2D, (EGLClientBuffer)(uintptr_t)texture, NULL);
    ((void (*)(GLenum, EGLImage))eglGetProcAddress("glEGLImageTargetTexture2DOES"))(
        TEXTURE_EXTERNAL, image);
    cover("#version 300 es\n#extension GL_OES_EGL_image_external_essl3 : require\n"
          "uniform samplerExternalOES image; out highp vec4 color;"
          "void main() { color = vec4(vec2(textureSize(image, 0)) / 16.0, 0, 1); }");
}

// The point must be green.
static void evaluated_colour(void)
{
    glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, 2, (GLfloat[]){0.03F, 0.03F, 0, 0.53F, 0.03F, 0});
    glEnable(GL_MAP1_VERTEX_3);
    glClear(GL_COLOR_BUFFER_BIT);
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    glColor3f(0, 1, 0);
    glEvalCoord1f(0);
    glEnd();
    glEndList();
    glCallList(1);
}

// The corners of its square must stay black.
static void multisample_point(void)
{
    bind_new_framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
    glPointSize(16);
    draw_point(0, 0, 0);
}

// The read takes in the scissor box and a pixel all round it, and the box must be white.
static void scissored_clear(void)
{
    GLubyte pixels[12 * 12][4];
    bind_new_framebuffer();
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 300,
                          300); // too large for `diff` to read whole
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    glEnable(GL_SCISSOR_TEST);
    glScissor(10, 10, 10, 10);
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(9, 9, 12, 12, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

// The one white texel is far from the four that the lookup mixes, so the result must be black.
static void stray_texel(void)
{
    static const GLubyte texels[256][256] = {[31][64] = 255};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 256, 256, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_TEXTURE_2D);
    glTexCoord2f(96 / 256.0F, 0);
    glRectf(-1, -1, 1, 1);
}

// Every other column must stay black.
static void polygon_stipple(void)
{
    GLubyte pattern[32][4];
    memset(pattern, 0xAA, sizeof pattern);
    glPolygonStipple(*pattern);
    glEnable(GL_POLYGON_STIPPLE);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(-1, -1, 1, 1);
}

static void compressed_missing_level(void)
{
    GLubyte block[16];
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, block);
}

// The rectangle is clockwise, so it must be filled.
static void back_polygon_mode(void)
{
    glPolygonMode(GL_FRONT, GL_POINT);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0.72F, -0.72F, -0.72F, 0.72F);
}

static void material_vector(void)
{
    glMaterialf(GL_FRONT, GL_AMBIENT, 1);
}

static void indexed_depth_range(void)
{
    GLint range[2];
    glDepthRange(0.25, 0.75);
    glGetIntegeri_v(GL_DEPTH_RANGE, 0, range);
}

// The point must be grey.
static void flat_point(void)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    use_stages(
        "#version 330\n flat out float grey;"
        "void main() { grey = 0.5 + float(gl_VertexID); gl_Position = vec4(0.03, 0.03, 0, 1); }",
        NULL,
        "#version 330\n flat in float grey; out vec4 color;"
        "void main() { color = vec4(grey); }");
    glDrawArrays(GL_POINTS, 0, 1);
}

// Green must stay.
static void last_frag_data(void)
{
    glClearBufferfv(GL_COLOR, 0, (GLfloat[]){0, 1, 0, 1});
    use_stages("attribute vec2 at; void main() { gl_Position = vec4(at, 0, 1); }", NULL,
               "#extension GL_EXT_shader_framebuffer_fetch : require\n"
               "void main() { gl_FragColor = vec4(1, gl_LastFragData[0].g, 0, 1); }");
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, (GLfloat[]){-1, -1, 3, -1, -1, 3});
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

// The framebuffer is incomplete, so the clear must fail.
static void level_outside(void)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    for (int level = 0; level < 2; level++)
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, 2 >> level, 2 >> level, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
    bind_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*open)(int size);
        void (*run)(void);
    } cases[] = {
        {"array-as-textarget", open_headless_es3, array_as_textarget},
        {"compressed-size-query", open_headless_es3, compressed_size_query},
        {"cull-distance-query", open_headless_es3, cull_distance_query},
        {"s3tc-teximage", open_headless_es3, s3tc_teximage},
        {"anisotropic-footprint", open_headless, anisotropic_footprint},
        {"anisotropic-odd-size", open_headless, anisotropic_odd_size},
        {"depth-blit", open_headless, depth_blit},
        {"depth-steps", open_headless, depth_steps},
        {"program-point-size", open_headless, program_point_size},
        {"environment-clamp", open_headless, environment_clamp},
        {"mirror-clamp-border", open_headless, mirror_clamp_border},
        {"fxt1-expansion", open_headless, fxt1_expansion},
        {"point-attenuation", open_headless, point_attenuation},
        {"line-width", open_headless, line_width},
        {"stipple-perspective", open_headless, stipple_perspective},
        {"smooth-facing", open_headless, smooth_facing},
        {"smooth-point", open_headless, smooth_point},
        {"multisample-scissor", open_headless, multisample_scissor},
        {"depth-fetch", open_headless_es3, depth_fetch},
        {"last-frag-data", open_headless_es3, last_frag_data},
        {"level-outside", open_headless_es3, level_outside},
        {"flat-point", open_headless, flat_point},
        {"external-size", open_headless_es3, external_size},
        {"interface-query-error", open_headless, interface_query_error},
        {"snorm-below-range", open_headless, snorm_below_range},
        {"snorm-widening", open_headless, snorm_widening},
        {"evaluated-colour", open_headless, evaluated_colour},
        {"multisample-point", open_headless, multisample_point},
        {"material-vector", open_headless, material_vector},
        {"indexed-depth-range", open_headless, indexed_depth_range},
        {"scissored-clear", open_headless, scissored_clear},
        {"stray-texel", open_headless, stray_texel},
        {"polygon-stipple", open_headless, polygon_stipple},
        {"compressed-missing-level", open_headless, compressed_missing_level},
        {"back-polygon-mode", open_headless, back_polygon_mode},
        {"wide-point", open_headless, wide_point},
    };
    for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(cases[i].name, argv[1]) != 0)
            continue;
        cases[i].open(SIZE);
        cases[i].run();
        return 0;
    }
    return 2;
}
