// The same bits for any number of threads and any instruction set.
#include "reference/raster/state.h"
#include "tests/unit/validator/raster/scene.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    WIDTH = 99,
    HEIGHT = 163,
    VERTICES = 2400,
};

static const char textured[] =
    GLSL(uniform sampler2D image; in vec4 value; out vec4 color;
         void main() { color = texture(image, value.xy * 3) * 0.7 + value * 0.4; });

static void draw_random_primitives(void)
{
    static float positions[VERTICES][4], values[VERTICES][4];
    uint64_t seed = 5;
    float centre[2] = {0};
    for (int i = 0; i < VERTICES; i++) {
        float w = scene_random(&seed, 0.5F, 2), reach = i % 300 < 3 ? 5 : 0.08F;
        for (int c = 0; c < 2; c++) {
            centre[c] = i % 3 ? centre[c] : scene_random(&seed, -1, 1);
            positions[i][c] = (centre[c] + scene_random(&seed, -reach, reach)) * w;
        }
        positions[i][2] = scene_random(&seed, -1.1F, 1.1F) * w;
        positions[i][3] = w;
        for (int c = 0; c < 4; c++)
            values[i][c] = scene_random(&seed, 0, 1);
    }
    scene_array(0, positions, VERTICES);
    scene_array(1, values, VERTICES);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDrawArrays(GL_TRIANGLES, 0, VERTICES);
    glEnable(GL_DEPTH_TEST);
    glDrawArrays(GL_TRIANGLES, 0, VERTICES);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_GREATER, 2, 255);
    glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_INCR, GL_INCR);
    glStencilOpSeparate(GL_BACK, GL_DECR, GL_KEEP, GL_INVERT);
    glDepthFunc(GL_LEQUAL);
    glDrawArrays(GL_TRIANGLES, 0, VERTICES / 2);
    glDisable(GL_STENCIL_TEST);
    glDrawArrays(GL_LINES, 0, 200);
    glDrawArrays(GL_POINTS, 0, VERTICES);
    glDisable(GL_DEPTH_TEST);
}

// Draws with a mipmapped texture, resolves that into the texture, and then draws in a feedback
// loop.
static void render(int threads, const char *simd, GLenum format, int samples, float (*frame)[4])
{
    setenv("GLWITNESS_SIMD", simd, true);
    struct context *context = scene_begin(format, WIDTH, HEIGHT, samples);
    context->raster->threads = threads;
    uint64_t seed = 6;
    for (int i = 0; i < 4 * WIDTH * HEIGHT; i++)
        frame[i / 4][i % 4] = scene_random(&seed, 0, 1);
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format, WIDTH, HEIGHT, 0, GL_RGBA, GL_FLOAT, frame);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    scene_program(scene_vertex_shader, NULL, textured);
    draw_random_primitives();

    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    EXPECT_OK(glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT,
                                GL_NEAREST));
    scene_fill(0);
    EXPECT_OK(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, frame));
    unsetenv("GLWITNESS_SIMD");
}

static float expected[WIDTH * HEIGHT][4], actual[WIDTH * HEIGHT][4];

static bool frames_agree(void)
{
    return !memcmp((const void *)expected, (const void *)actual, sizeof actual);
}

TEST(frames_agree_across_threads_and_instruction_sets)
{
    static const struct {
        GLenum format;
        int samples;
    } targets[] = {{GL_RGBA8, 0},  {GL_RGBA32F, 0},        {GL_RGBA16F, 4},
                   {GL_RGB565, 0}, {GL_R11F_G11F_B10F, 0}, {GL_SRGB8_ALPHA8, 0}};
    static const struct {
        int threads;
        const char *simd;
    } ways[] = {{1, "on"}, {2, "avx2"}, {5, "on"}};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        render(1, "sse2", targets[i].format, targets[i].samples, expected);
        CHECK(expected[0][0] != expected[WIDTH * HEIGHT / 2][0]);
        for (size_t n = 0; n < COUNT_OF(ways); n++) {
            render(ways[n].threads, ways[n].simd, targets[i].format, targets[i].samples, actual);
            CHECK(frames_agree());
        }
    }
}

// A query that counts invocations has every quad shaded, hidden or not.
static void render_with_discard(GLenum function, bool counted, float (*frame)[4])
{
    scene_begin(GL_RGBA8, WIDTH, HEIGHT, 0);
    scene_program(scene_vertex_shader, NULL, GLSL(in vec4 value; out vec4 color; void main() {
                      if (value.x < 0.3)
                          discard;
                      color = value;
                  }));
    glClearDepth(0.5);
    glClear(GL_DEPTH_BUFFER_BIT);
    glDepthFunc(function);
    GLuint query;
    glGenQueries(1, &query);
    if (counted)
        EXPECT_OK(glBeginQuery(GL_FRAGMENT_SHADER_INVOCATIONS, query));
    draw_random_primitives();
    if (counted)
        glEndQuery(GL_FRAGMENT_SHADER_INVOCATIONS);
    EXPECT_OK(glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, frame));
}

TEST(hidden_quads_are_dropped_with_no_effect_on_the_frame)
{
    for (GLenum function = GL_NEVER; function <= GL_ALWAYS; function++) {
        render_with_discard(function, true, expected);
        render_with_discard(function, false, actual);
        CHECK(expected[0][0] != expected[WIDTH * HEIGHT / 2][0]);
        CHECK(frames_agree());
    }
}

TEST(a_forked_child_draws_the_same)
{
    render(3, "on", GL_RGBA8, 0, expected);
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (!child) {
        alarm(60);
        render(3, "on", GL_RGBA8, 0, actual);
        _exit(!frames_agree());
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK_EQUAL(status, 0);
}
