// Which pixels a primitive covers, against the specification's rules worked out by brute force.
#include "tests/unit/validator/raster/scene.h"

enum {
    SIZE = 64
};

static float counts[SIZE][SIZE];

// Each fragment adds 1 to red.
static void begin_counting(int samples)
{
    scene_begin(GL_R32F, SIZE, SIZE, samples);
    scene_program(scene_vertex_shader, NULL, scene_value_shader);
    glVertexAttrib4f(1, 1, 1, 1, 1);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
}

static void draw_in_window(GLenum mode, double (*points)[2], int count)
{
    float positions[3][4] = {0};
    for (int i = 0; i < count; i++) {
        positions[i][0] = (float)(points[i][0] * 2 / SIZE - 1);
        positions[i][1] = (float)(points[i][1] * 2 / SIZE - 1);
        positions[i][3] = 1;
    }
    scene_array(0, positions, count);
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(mode, 0, count);
    glReadPixels(0, 0, SIZE, SIZE, GL_RED, GL_FLOAT, counts);
}

// On a coarse grid, so that ties are common.
static void random_points(uint64_t *seed, double (*points)[2], int count, int low, int high)
{
    for (int i = 0; i < 2 * count; i++)
        points[i / 2][i % 2] = low + (double)(unit_random(seed) % (4 * (unsigned)(high - low))) / 4;
}

static bool in_triangle(double (*corners)[2], double x, double y)
{
    int left_of = 0, right_of = 0;
    for (int i = 0; i < 3; i++) {
        const double *a = corners[i], *b = corners[(i + 1) % 3];
        double side = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
        left_of += side > 0;
        right_of += side < 0;
    }
    return left_of == 3 || right_of == 3;
}

TEST(triangles_cover_the_centres_inside_them)
{
    uint64_t seed = 1;
    int wrong = 0, covered = 0;
    begin_counting(0);
    for (int round = 0; round < 120; round++) {
        double corners[3][2];
        random_points(&seed, corners, 3, round % 2 ? -30 : 50, round % 2 ? 90 : 68);
        draw_in_window(GL_TRIANGLES, corners, 3);
        for (int y = 0; y < SIZE; y++)
            for (int x = 0; x < SIZE; x++) {
                bool inside = in_triangle(corners, x + 0.5 + 0x1p-14, y + 0.5 + 0x1p-28);
                wrong += counts[y][x] != (float)inside;
                covered += inside;
            }
    }
    CHECK_EQUAL(wrong, 0);
    CHECK(covered > 10000);
}

// Within a diamond, both x + y and x - y are within a half of the centre's.
static bool exits_diamond(double (*ends)[2], double x, double y)
{
    double enter = 0, leave = 1;
    bool ends_inside = true;
    for (int sign = -1; sign <= 1; sign += 2) {
        double shift = x + 0x1p-14 + sign * (y + 0x1p-28);
        double from = ends[0][0] + sign * ends[0][1] - shift,
               to = ends[1][0] + sign * ends[1][1] - shift;
        ends_inside &= fabs(to) < 0.5;
        if (from == to && fabs(from) >= 0.5)
            return false;
        if (from == to)
            continue;
        double first = (-0.5 - from) / (to - from), second = (0.5 - from) / (to - from);
        enter = fmax(enter, fmin(first, second));
        leave = fmin(leave, fmax(first, second));
    }
    return enter < leave && !ends_inside;
}

TEST(lines_follow_the_diamond_exit_rule)
{
    uint64_t seed = 2;
    int wrong = 0, covered = 0;
    begin_counting(0);
    for (int round = 0; round < 400; round++) {
        double ends[2][2];
        random_points(&seed, ends, 2, 2, round % 2 ? 6 : 14);
        draw_in_window(GL_LINES, ends, 2);
        for (int y = 0; y < 16; y++)
            for (int x = 0; x < 16; x++) {
                bool exits = exits_diamond(ends, x + 0.5, y + 0.5);
                wrong += counts[y][x] != (float)exits;
                covered += exits;
            }
    }
    CHECK_EQUAL(wrong, 0);
    CHECK(covered > 1000);
}

TEST(wide_lines_and_points_have_their_width)
{
    begin_counting(0);
    glLineWidth(3);
    draw_in_window(GL_LINES, (double[][2]){{2, 10.5}, {12, 10.5}}, 2);
    for (int y = 8; y <= 12; y++)
        CHECK_EQUAL(counts[y][5], y >= 9 && y <= 11);
    glPointSize(4);
    draw_in_window(GL_POINTS, (double[][2]){{10, 20}}, 1);
    for (int x = 7; x <= 12; x++)
        CHECK_EQUAL(counts[18][x], x >= 8 && x <= 11);
}

// A fan that reaches far past the viewport, at many depths of w, has no gap and no overlap.
TEST(clipped_meshes_cover_each_sample_once)
{
    uint64_t seed = 3;
    for (int samples = 0; samples <= 4; samples += 4) {
        begin_counting(samples);
        GLuint query, passed;
        glGenQueries(1, &query);
        for (int round = 0; round < 10; round++) {
            float fan[26][4] = {{scene_random(&seed, -1, 1), scene_random(&seed, -1, 1), 0, 1}};
            for (int i = 0; i < 24; i++) {
                float w = scene_random(&seed, 0.1F, 9), reach = w * scene_random(&seed, 12, 300);
                fan[i + 1][0] = reach * cosf((float)i * 0.2618F);
                fan[i + 1][1] = reach * sinf((float)i * 0.2618F);
                fan[i + 1][3] = w;
            }
            for (int i = 0; i < 4; i++)
                fan[25][i] = fan[1][i];
            scene_array(0, fan, 26);
            glBeginQuery(GL_SAMPLES_PASSED, query);
            glDrawArrays(GL_TRIANGLE_FAN, 0, 26);
            glEndQuery(GL_SAMPLES_PASSED);
            glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
            CHECK_EQUAL(passed, SIZE * SIZE * (samples ? samples : 1));
        }
    }
}

TEST(depth_and_distances_clip)
{
    scene_begin(GL_RGBA32F, 8, 8, 0);
    scene_program(GLSL(layout(location = 0) in vec4 p; void main() {
                      gl_Position = vec4(p.xy, 2 * p.x, 1);
                      gl_ClipDistance[0] = p.y;
                  }),
                  NULL, GLSL(out vec4 color; void main() { color = vec4(1); }));
    glEnable(GL_CLIP_DISTANCE0);
    scene_fill(0);
    for (int i = 0; i < 8; i++) {
        CHECK_EQUAL(scene_pixel(i, 5)[0], i >= 2 && i < 6);
        CHECK_EQUAL(scene_pixel(3, i)[0], i >= 4);
    }
    glEnable(GL_DEPTH_CLAMP);
    scene_fill(0);
    CHECK_EQUAL(scene_pixel(0, 5)[0] + scene_pixel(7, 5)[0], 2);
}

TEST(positions_that_are_not_finite_or_are_huge_do_no_harm)
{
    static const float awkward[] = {NAN, INFINITY, -INFINITY, 3e38F, -3e38F,
                                    0,   1e-38F,   1,         -1,    0.5F};
    static const GLenum modes[] = {GL_POINTS, GL_LINES, GL_TRIANGLES};
    uint64_t seed = 4;
    float positions[900][4];
    begin_counting(0);
    for (int i = 0; i < 900 * 4; i++)
        positions[i / 4][i % 4] = awkward[unit_random(&seed) % COUNT_OF(awkward)];
    scene_array(0, positions, 900);
    glEnable(GL_SCISSOR_TEST);
    glScissor(1, 1, SIZE, SIZE);
    glEnable(GL_DEPTH_TEST);
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        EXPECT_OK(glDrawArrays(modes[i], 0, 900));
    CHECK_EQUAL(scene_pixel(0, 0)[0], 0);
}
