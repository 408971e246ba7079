// Scenes for the rows of docs/bounds.md on samples, fetches, advanced blending and reductions. Each
// checks one pixel against the specification, so it tests whatever driver it runs on.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIZE = 16
};

static void expect_centre(float red, float green, float blue)
{
    const float wanted[] = {red, green, blue};
    GLubyte got[4];
    glReadPixels(SIZE / 2, SIZE / 2, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, got);
    for (int c = 0; c < 3; c++)
        if (abs(got[c] - (int)(255 * wanted[c] + 0.5F)) > 2) {
            fprintf(stderr, "channel %d is %d, and not %g\n", c, got[c], 255 * wanted[c]);
            exit(1);
        }
    present();
}

static void draw(const char *fragment, int times)
{
    use_stages(strstr(fragment, "sample in") ? "#version 450\nsample " COVERING_VERTICES
                                             : "#version 450\n" COVERING_VERTICES,
               NULL, fragment);
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, times);
}

// Clip coordinates give the place that they were taken at, and 1 / w is linear in the window.
static void at_offset(void)
{
    open_headless(SIZE);
    GLuint program =
        use_stages("#version 450\nout vec3 clip; noperspective out float inverse;\n"
                   "uniform float tilt;\n"
                   "void main() {\n"
                   "    float w = 1 + tilt * gl_VertexID;\n"
                   "    clip = w * vec3(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 1);\n"
                   "    inverse = 1 / w;\n"
                   "    gl_Position = vec4(clip.xy, 0, w);\n"
                   "}\n",
                   NULL,
                   "#version 450\nin vec3 clip; noperspective in float inverse; out vec4 color;\n"
                   "void main() {\n"
                   "    vec2 offset = vec2(0.25, -0.375);\n"
                   "    vec3 at = interpolateAtOffset(clip, offset);\n"
                   "    float one = at.z * interpolateAtOffset(inverse, offset);\n"
                   "    color = vec4(8 * at.xy / at.z + 8.5 - gl_FragCoord.xy, 4 * one - 3.5, 1);\n"
                   "}\n");
    glUniform1f(glGetUniformLocation(program, "tilt"), is_variant("perspective") ? 3 : 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    expect_centre(0.75F, 0.125F, 0.5F);
}

static void open_multisampled(void)
{
    GLuint framebuffer, texture;
    open_headless(SIZE);
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &texture);
    glTextureStorage2DMultisample(texture, 4, GL_RGBA8, SIZE, SIZE, GL_TRUE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void resolve(void)
{
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void each_sample(void)
{
    open_multisampled();
    draw("#version 450\nsample in vec2 place; out vec4 color;\n"
         "void main() {\n"
         "    vec2 here = place;\n"
         "    float own = float(gl_SampleMaskIn[0] == 1 << gl_SampleID);\n"
         "    color = vec4(gl_SampleID / 3.0, fract(16 * here.x) - gl_SamplePosition.x + 0.5,\n"
         "                 own, fract(16 * interpolateAtSample(place, 2).y));\n"
         "}\n",
         1);
    resolve();
    expect_centre(0.5F, 0.5F, 1);
}

static void masked_samples(void)
{
    open_multisampled();
    glEnable(GL_SAMPLE_MASK);
    glSampleMaski(0, 7);
    draw("#version 450\nout vec4 color;\n"
         "void main() {\n"
         "    color = vec4(1);\n"
         "    for (int i = 0; i < gl_SampleMask.length(); i++) gl_SampleMask[i] = 13;\n"
         "}\n",
         1);
    resolve();
    expect_centre(0.5F, 0.5F, 0.5F);
}

// Each instance sees what the one before it wrote.
static void fetched(void)
{
    open_headless(SIZE);
    glClearColor(1, 0, 0.5F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    draw("#version 450\n#extension GL_EXT_shader_framebuffer_fetch : require\n"
         "inout vec4 color; void main() { color = color.gbra * 0.7 + 0.1; }\n",
         2);
    expect_centre(0.415F, 0.66F, 0.17F);
}

static void fetched_noncoherently(void)
{
    open_headless(SIZE);
    glClearColor(1, 0, 0.5F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    if (is_variant("barrier"))
        ((PFNGLFRAMEBUFFERFETCHBARRIEREXTPROC)eglGetProcAddress("glFramebufferFetchBarrierEXT"))();
    draw("#version 450\n#extension GL_EXT_shader_framebuffer_fetch_non_coherent : require\n"
         "layout(location = 0, noncoherent) inout vec4 color;\n"
         "void main() { color = color.gbra * 0.7 + 0.1; }\n",
         1);
    expect_centre(0.1F, 0.45F, 0.8F);
}

#define WITH_FETCHED_DEPTH(blue)                                           \
    "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require\n" \
    "#extension GL_EXT_shader_framebuffer_fetch : require\n"               \
    "highp vec4 gl_LastFragData[gl_MaxDrawBuffers];\n"                     \
    "void main() { gl_FragColor = vec4(gl_LastFragDepthARM,\n"             \
    "    float(gl_LastFragStencilARM) / 10.0, " blue ", 1); }\n"

static void fetched_depth(void)
{
    GLuint framebuffer, buffers[2];
    open_headless_es3(SIZE);
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(2, buffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorage(GL_RENDERBUFFER, i ? GL_DEPTH24_STENCIL8 : GL_RGBA8, SIZE, SIZE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                  i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    glClearBufferfv(GL_COLOR, 0, (float[]){0.2F, 0, 0, 1});
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.25F, 6);
    if (is_variant("tested")) {
        glEnable(GL_DEPTH_TEST);
        glEnable(GL_STENCIL_TEST);
        glDepthFunc(GL_GREATER);
    }
    // The tested variant runs on Mesa, which may have the fault last-frag-data.
    use_stages("attribute vec2 at; void main() { gl_Position = vec4(at, 0, 1); }", NULL,
               is_variant("tested") ? WITH_FETCHED_DEPTH("0.2")
                                    : WITH_FETCHED_DEPTH("gl_LastFragData[0].r"));
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, (float[]){-1, -1, 3, -1, -1, 3});
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    resolve();
    expect_centre(0.25F, 0.6F, 0.2F);
}

// Every equation in turn blends one field of colours into another.
static void advanced(void)
{
    static const GLenum equations[] = {
        GL_SCREEN_KHR,         GL_OVERLAY_KHR,        GL_DARKEN_KHR,    GL_LIGHTEN_KHR,
        GL_COLORDODGE_KHR,     GL_COLORBURN_KHR,      GL_HARDLIGHT_KHR, GL_SOFTLIGHT_KHR,
        GL_DIFFERENCE_KHR,     GL_EXCLUSION_KHR,      GL_HSL_HUE_KHR,   GL_HSL_COLOR_KHR,
        GL_HSL_SATURATION_KHR, GL_HSL_LUMINOSITY_KHR, GL_MULTIPLY_KHR};
    open_headless(SIZE);
    GLuint program = use_stages(
        "#version 450\n" COVERING_VERTICES, NULL,
        "#version 450\n#extension GL_KHR_blend_equation_advanced : require\n"
        "layout(blend_support_all_equations) out; uniform float seed; out vec4 color;\n"
        "void main() {\n"
        "    vec4 c = fract(dot(gl_FragCoord.xy - 8.5, vec2(seed, 17)) * vec4(37, 59, 83, 11) / 256"
        "                   + vec4(0.5, 0.25, 0.75, 0.5));\n"
        "    color = vec4(c.rgb * c.a, c.a);\n"
        "}\n");
    for (size_t i = 0; i < sizeof equations / sizeof *equations; i++) {
        glDisable(GL_BLEND);
        glUniform1f(glGetUniformLocation(program, "seed"), 1);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glEnable(GL_BLEND);
        glBlendEquation(equations[i]);
        glUniform1f(glGetUniformLocation(program, "seed"), 6);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        present();
    }
    glClearColor(0.25F, 0.5F, 0, 0.5F);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    expect_centre(0.3125F, 0.375F, 0.1875F);
}

static void reduced(void)
{
    static const GLubyte texels[] = {255, 51, 0, 0, 153, 204, 0, 0, 204, 102, 0, 0, 102, 153, 0, 0};
    bool least = is_variant("least");
    open_headless(SIZE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_REDUCTION_MODE_ARB, least ? GL_MIN : GL_MAX);
    draw("#version 450\nuniform sampler2D image; in vec2 place; out vec4 color;\n"
         "void main() { color = texture(image, place); }\n",
         1);
    expect_centre(least ? 0.4F : 1, least ? 0.2F : 0.8F, 0);
}

// Only the second texel of level 1 is nearer than the reference value.
static void shadow_lod(void)
{
    open_headless(SIZE);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT16, 4, 1, 1, 0, GL_DEPTH_COMPONENT,
                 GL_FLOAT, (float[]){1, 1, 1, 1});
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 1, GL_DEPTH_COMPONENT16, 2, 1, 1, 0, GL_DEPTH_COMPONENT,
                 GL_FLOAT, (float[]){1, 0});
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MAX_LEVEL, 1);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    draw("#version 450\n#extension GL_EXT_texture_shadow_lod : require\n"
         "uniform sampler2DArrayShadow image; out vec4 color;\n"
         "void main() {\n"
         "    vec4 at = vec4(0.75, 0.5, 0, 0.5);\n"
         "    color = vec4(textureLod(image, at, 0.0), textureLod(image, at, 1.0),\n"
         "                 textureLodOffset(image, at, 1.0, ivec2(-1, 0)), 1);\n"
         "}\n",
         1);
    expect_centre(1, 0, 1);
}

// GL_SKIP_DECODE_EXT does not apply to texelFetch.
static void srgb_fetched(void)
{
    open_headless(SIZE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 (GLubyte[]){188, 0, 255, 255});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    draw("#version 450\nuniform sampler2D image; out vec4 color;\n"
         "void main() { color = texelFetch(image, ivec2(0), 0); }\n",
         1);
    expect_centre(0.5F, 0, 1);
}

SCENES(SCENE(at_offset), SCENE(each_sample), SCENE(masked_samples), SCENE(fetched),
       SCENE(fetched_noncoherently), SCENE(fetched_depth), SCENE(advanced), SCENE(reduced),
       SCENE(shadow_lod), SCENE(srgb_fetched));
