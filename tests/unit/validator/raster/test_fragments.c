// Interpolation and the per-fragment operations.
#include "tests/unit/validator/raster/scene.h"

static void use_color(float red, float green, float blue, float alpha)
{
    GLuint program =
        scene_program(scene_vertex_shader, NULL,
                      GLSL(uniform vec4 given; out vec4 color; void main() { color = given; }));
    glUniform4f(glGetUniformLocation(program, "given"), red, green, blue, alpha);
}

TEST(varyings_follow_their_qualifiers)
{
    scene_begin(GL_RGBA32F, 16, 16, 0);
    scene_program(GLSL(layout(location = 0) in vec4 p; out float a; noperspective out float b;
                       flat out int c; void main() {
                           gl_Position = p;
                           a = b = float(gl_VertexID == 1);
                           c = gl_VertexID + 5;
                       }),
                  NULL,
                  GLSL(in float a; noperspective in float b; flat in int c; out vec4 color;
                       void main() { color = vec4(a, b, c, gl_FragCoord.w); }));
    // The second vertex has w = 4, and is so far out that the triangle is clipped.
    scene_array(0, (float[][4]){{-1, -1, 0, 1}, {60, -4, 0, 4}, {-1, 3, 0, 1}}, 3);
    for (int first = 0; first < 2; first++) {
        glProvokingVertex(first ? GL_FIRST_VERTEX_CONVENTION : GL_LAST_VERTEX_CONVENTION);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        for (int x = 0; x < 16; x += 5) {
            double share = (x + 0.5) / 128, inverse_w = 1 - share + share / 4;
            const float *color = scene_pixel(x, 3);
            CHECK_NEAR(color[0], share / 4 / inverse_w, 1e-4);
            CHECK_NEAR(color[1], share, 1e-4);
            CHECK_EQUAL(color[2], first ? 5 : 7);
            CHECK_NEAR(color[3], inverse_w, 1e-4);
        }
    }
}

TEST(blending_follows_its_equations)
{
    // The source is (0.5, 0.25, 1, 0.25), the target (0.25, 1, 0.5, 0.5) and the constant 0.125.
    static const struct {
        GLenum equation, source, target;
        float red, alpha;
    } rows[] = {
        {GL_FUNC_ADD, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, 0.3125F, 0.4375F},
        {GL_FUNC_ADD, GL_DST_COLOR, GL_ZERO, 0.125F, 0.125F},
        {GL_FUNC_ADD, GL_SRC_ALPHA_SATURATE, GL_ONE_MINUS_DST_ALPHA, 0.25F, 0.5F},
        {GL_FUNC_SUBTRACT, GL_ONE, GL_CONSTANT_COLOR, 0.46875F, 0.1875F},
        {GL_FUNC_REVERSE_SUBTRACT, GL_CONSTANT_ALPHA, GL_ONE_MINUS_SRC_COLOR, 0.0625F, 0.34375F},
        {GL_MIN, GL_ZERO, GL_ZERO, 0.25F, 0.25F},
        {GL_MAX, GL_ZERO, GL_ZERO, 0.5F, 0.5F},
    };
    static const GLenum formats[] = {GL_RGBA8, GL_RGBA16, GL_RGBA16F, GL_RGBA32F};
    for (size_t f = 0; f < COUNT_OF(formats); f++) {
        scene_begin(formats[f], 5, 3, 0);
        use_color(0.5F, 0.25F, 1, 0.25F);
        glClearColor(0.25F, 1, 0.5F, 0.5F);
        glBlendColor(0.125F, 0.125F, 0.125F, 0.125F);
        glEnable(GL_BLEND);
        for (size_t i = 0; i < COUNT_OF(rows); i++) {
            glClear(GL_COLOR_BUFFER_BIT);
            glBlendEquation(rows[i].equation);
            glBlendFunc(rows[i].source, rows[i].target);
            scene_fill(0);
            for (int corner = 0; corner < 2; corner++) {
                const float *color = scene_pixel(4 * corner, 2 * corner);
                CHECK_NEAR(color[0], rows[i].red, f ? 1e-4 : 1 / 255.0);
                CHECK_NEAR(color[3], rows[i].alpha, f ? 1e-4 : 1 / 255.0);
            }
        }
    }
}

TEST(logic_operations_and_masks_work_on_bits)
{
    scene_begin(GL_RGB8, 4, 4, 0);
    use_color(0x0F / 255.0F, 1, 1, 1);
    glClearColor(0x3C / 255.0F, 0.2F, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_AND_REVERSE);
    glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    scene_fill(0);
    uint8_t bytes[4];
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    CHECK_EQUAL(bytes[0], 0x03);
    CHECK_EQUAL(bytes[1], 51);
    CHECK_EQUAL(bytes[2], 255);
}

TEST(stencil_and_depth_choose_the_operation)
{
    static const struct {
        GLenum stencil_function;
        float depth;
        int stencil;
        bool drawn;
    } rows[] = {
        {GL_GREATER, 0.25F, 0x0A, false}, // 3 > 5 fails: inverted under the mask
        {GL_LESS, 0.75F, 4, false},
        {GL_LESS, 0.25F, 3, true},
    };
    scene_begin(GL_RGBA8, 4, 4, 0);
    use_color(1, 1, 1, 1);
    glEnable(GL_STENCIL_TEST);
    glEnable(GL_DEPTH_TEST);
    glStencilOp(GL_INVERT, GL_DECR, GL_REPLACE);
    glStencilMask(0x0F);
    glClearStencil(5);
    glClearDepth(0.5);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        glStencilFunc(rows[i].stencil_function, 3, 0xFF);
        scene_fill(rows[i].depth);
        uint32_t packed;
        glReadPixels(2, 1, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
        CHECK_EQUAL(packed & 0xFF, rows[i].stencil);
        CHECK_EQUAL(packed >> 8, rows[i].drawn ? 0x400000 : 0x800000);
        CHECK_EQUAL(scene_pixel(2, 1)[0], rows[i].drawn);
    }
}

TEST(a_discarded_fragment_writes_no_depth)
{
    scene_begin(GL_RGBA8, 4, 4, 0);
    scene_program(scene_vertex_shader, NULL, GLSL(in vec4 value; out vec4 color; void main() {
                      if (value.x < 0.5)
                          discard;
                      color = vec4(1);
                  }));
    glEnable(GL_DEPTH_TEST);
    scene_fill(0);
    float depths[4];
    glReadPixels(0, 0, 4, 1, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    CHECK(depths[1] == 1 && depths[2] == 0);
}

TEST(alpha_and_masks_choose_samples)
{
    GLuint query, passed;
    scene_begin(GL_RGBA8, 4, 4, 4);
    use_color(1, 1, 1, 0.75F);
    glGenQueries(1, &query);
    glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glEnable(GL_SAMPLE_MASK);
    for (int masked = 0; masked < 2; masked++) {
        glSampleMaski(0, masked ? 2 : 15);
        glBeginQuery(GL_SAMPLES_PASSED, query);
        scene_fill(0);
        glEndQuery(GL_SAMPLES_PASSED);
        glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
        CHECK_EQUAL(passed, masked ? 16 : 48);
    }
}
