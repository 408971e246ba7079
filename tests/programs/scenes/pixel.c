// Scenes whose pixels' histories can be worked out by hand.
#include "tests/programs/support/scene.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SIDE = 8
};

static GLuint make_texture(GLenum format, int levels)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, levels, format, SIDE, SIDE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    return texture;
}

// Binds a new framebuffer with that texture, if any, and with depth and stencil.
static GLuint draw_to(GLuint texture, int samples)
{
    GLuint framebuffer, buffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (int i = 0; i < (texture ? 1 : 2); i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples,
                                         i ? GL_RGBA8 : GL_DEPTH24_STENCIL8, SIDE, SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                  i ? GL_COLOR_ATTACHMENT0 : GL_DEPTH_STENCIL_ATTACHMENT,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    if (texture)
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    return framebuffer;
}

// An anticlockwise triangle that covers the viewport, at a depth from 0 to 1.
static void emit_cover(float depth)
{
    glVertex3f(-1, -1, 2 * depth - 1);
    glVertex3f(3, -1, 2 * depth - 1);
    glVertex3f(-1, 3, 2 * depth - 1);
}

static void cover(float depth)
{
    glBegin(GL_TRIANGLES);
    emit_cover(depth);
    glEnd();
}

static void cover_with(GLenum capability)
{
    glEnable(capability);
    cover(0.25F);
    glDisable(capability);
}

// Fixed function, with a call for each outcome.
static void outcomes(void)
{
    open_headless(SIDE);
    draw_to(0, 0);
    glClearColor(0, 0, 1, 1);
    glClearDepth(0.5);
    glClearStencil(3);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glColor4f(1, 0, 0, 0.2F);
    glScissor(0, 0, 2, 2);
    cover_with(GL_SCISSOR_TEST);
    glCullFace(GL_FRONT);
    cover_with(GL_CULL_FACE);
    glAlphaFunc(GL_GREATER, 0.5F);
    cover_with(GL_ALPHA_TEST);
    glStencilFunc(GL_EQUAL, 1, 0xFF);
    glStencilOp(GL_INCR, GL_KEEP, GL_KEEP);
    cover_with(GL_STENCIL_TEST);
    glDepthFunc(GL_GREATER);
    cover_with(GL_DEPTH_TEST);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    cover(0.25F);
    glClear(GL_COLOR_BUFFER_BIT);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_SCISSOR_TEST);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    glRectf(-1, -1, -0.5F, -0.5F);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    cover_with(GL_BLEND);

    // Its second triangle is hidden by its first.
    glNewList(1, GL_COMPILE);
    glColor3f(0, 1, 0);
    glBegin(GL_TRIANGLES);
    emit_cover(0.25F);
    emit_cover(0.375F);
    glEnd();
    glEndList();
    glDepthFunc(GL_LESS);
    glEnable(GL_DEPTH_TEST);
    glCallList(1);
    glDisable(GL_DEPTH_TEST);
    glWindowPos2i(4, 5);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){51, 102, 153, 255});
    glFinish();
}

// Draws that each lose everything at another stage, and one that shows.
static void losses(void)
{
    open_headless(SIDE);
    draw_to(0, 0);
    glClearDepth(0.5);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glBegin(GL_TRIANGLES);
    glEnd();
    glBegin(GL_TRIANGLES);
    glVertex2f(0, 0);
    glVertex2f(1, 0);
    glEnd();
    cover_with(GL_RASTERIZER_DISCARD);
    cover(2);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++)
        glVertex2f(0.25F * (float)i, 0.25F * (float)i);
    glEnd();
    glCullFace(GL_FRONT);
    cover_with(GL_CULL_FACE);
    glScissor(0, 0, 0, 0);
    cover_with(GL_SCISSOR_TEST);
    glAlphaFunc(GL_NEVER, 0);
    cover_with(GL_ALPHA_TEST);
    glStencilFunc(GL_EQUAL, 1, 0xFF);
    cover_with(GL_STENCIL_TEST);
    glDepthFunc(GL_GREATER);
    cover_with(GL_DEPTH_TEST);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    cover(0.25F);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glBlendFunc(GL_ZERO, GL_ONE);
    cover_with(GL_BLEND);
    glScissor(0, 0, 2, 3);
    cover_with(GL_SCISSOR_TEST);
}

// Frame 0 uploads texture 1, whose texel (x, y) is (32 x, 32 y, 0, 255). Frame 1 draws it to
// texture 2, half a texel to the right, and blits that to the window, mirrored.
static void passes(void)
{
    open_headless(SIDE);
    uint8_t texels[SIDE][SIDE][4] = {0};
    for (int i = 0; i < SIDE * SIDE; i++) {
        texels[i / SIDE][i % SIDE][0] = (uint8_t)(i % SIDE * 32);
        texels[i / SIDE][i % SIDE][1] = (uint8_t)(i / SIDE * 32);
        texels[i / SIDE][i % SIDE][3] = 255;
    }
    GLuint picture = make_texture(GL_RGBA8, 2);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glClear(GL_COLOR_BUFFER_BIT);
    present();

    draw_to(make_texture(GL_RGBA8, 1), 0);
    glBindTexture(GL_TEXTURE_2D, picture);
    use_stages("#version 330\n" COVERING_VERTICES, NULL,
               "#version 330\n"
               "in vec2 place; out vec4 color; uniform sampler2D picture; uniform int steps = 3;\n"
               "struct Tint { float gain; bool on; };\n"
               "float twice(float x) { float doubled = 2.0 * x; return doubled; }\n"
               "void main() {\n"
               "    if (place.x > 0.75) discard;\n"
               "    vec4 albedo = texture(picture, place + vec2(0.0625, 0));\n"
               "    Tint tint = Tint(twice(0.25), true);\n"
               "    int sums[3];\n"
               "    for (int i = 0; i < steps; i++) sums[i] = 10 * i;\n"
               "    if (place.y > 2.0) { float never = 1.0; albedo.r = never; }\n"
               "    color = vec4(albedo.rg, tint.gain * 0.4, 1);\n"
               "}");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIDE, SIDE, SIDE, 0, 0, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    present();
}

// Only sample 1 is drawn to. Then the resolved image is copied to a texture.
static void samples(void)
{
    open_headless(SIDE);
    GLuint texture = make_texture(GL_RGBA8, 1), resolved = draw_to(0, 0);
    draw_to(0, 4);
    glClear(GL_COLOR_BUFFER_BIT);
    glSampleMaski(0, 2);
    cover_with(GL_SAMPLE_MASK);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    glBindTexture(GL_TEXTURE_2D, texture);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 3, 4, 4);
}

// Instance n draws the integer n + 10 to layer n. A compute shader then adds 5 to one texel.
static void layers(void)
{
    open_headless(SIDE);
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_R32UI, SIDE, SIDE, 3);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    use_stages(
        "#version 430\n#extension GL_ARB_shader_viewport_layer_array : require\n"
        "flat out uint number;\n"
        "void main() {\n"
        "    gl_Position = vec4(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 0, 1);\n"
        "    gl_Layer = gl_InstanceID; number = gl_InstanceID + 10;\n"
        "}",
        NULL, "#version 430\nflat in uint number; out uint value; void main() { value = number; }");
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 3);
    const char *source = "#version 430\nlayout(local_size_x = 1) in;\n"
                         "layout(r32ui) uniform uimage2DArray image;\n"
                         "void main() { imageAtomicAdd(image, ivec3(1, 1, 2), 5u); }";
    glUseProgram(glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source));
    glBindImageTexture(0, texture, 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32UI);
    glDispatchCompute(1, 1, 1);
}

static unsigned random_state;

static unsigned random_below(unsigned limit)
{
    random_state = random_state * 1103515245 + 12345;
    return (random_state >> 16) % limit;
}

static float random_between(float low, float high)
{
    return low + (high - low) * (float)random_below(256) / 255;
}

static void draw_at_random(void)
{
    (random_below(2) ? glEnable : glDisable)(GL_BLEND);
    (random_below(2) ? glEnable : glDisable)(GL_DEPTH_TEST);
    bool covers = !random_below(3);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < (covers ? 3 : 9); i++) {
        glColor4f(random_between(0.5F, 1), random_between(0.5F, 1), random_between(0, 1),
                  random_between(0, 1));
        glTexCoord2f(random_between(0, 1), random_between(0, 1));
        float x = random_between(-2, 2), y = random_between(-2, 2), z = random_between(-1, 1);
        glVertex3f(!covers ? x : i == 1 ? 3 : -1, !covers ? y : i == 2 ? 3 : -1, z);
    }
    glEnd();
}

// Frames of random passes among three textures, from the seed that is the variant. It prints what
// the first texture ends as.
static void tangle(void)
{
    enum {
        IMAGES = 3
    };
    open_headless(SIDE);
    random_state = (unsigned)atoi(variant());
    GLuint textures[IMAGES], framebuffers[IMAGES];
    for (int i = 0; i < IMAGES; i++) {
        framebuffers[i] = draw_to(textures[i] = make_texture(GL_RGBA8, 1), 0);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    }
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for (int step = 1; step < 60; step++) {
        unsigned to = random_below(IMAGES), from = (to + 1 + random_below(IMAGES - 1)) % IMAGES;
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[to]);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffers[from]);
        glBindTexture(GL_TEXTURE_2D, textures[from]);
        (random_below(3) ? glDisable : glEnable)(GL_TEXTURE_2D);
        unsigned choice = random_below(12);
        int shift = (int)random_below(2);
        if (choice == 0)
            glClear(shift ? GL_COLOR_BUFFER_BIT : GL_DEPTH_BUFFER_BIT);
        else if (choice == 1)
            glBlitFramebuffer(shift, 0, SIDE, SIDE, 0, 0, SIDE - shift, SIDE, GL_COLOR_BUFFER_BIT,
                              GL_NEAREST);
        else
            draw_at_random();
        if (step % 20 == 0)
            present();
    }
    uint8_t bytes[SIDE * SIDE * 4];
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        printf("%d ", bytes[i]);
    present();
}

SCENES(SCENE(outcomes), SCENE(losses), SCENE(passes), SCENE(samples), SCENE(layers), SCENE(tangle));
