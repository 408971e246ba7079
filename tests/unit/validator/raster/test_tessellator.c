// The primitive generator, held against the counts and invariance rules of GL 4.6.
#include "reference/raster/tessellator.h"
#include "tests/unit/validator/raster/scene.h"

#include <string.h>

static const GLenum spacings[] = {GL_EQUAL, GL_FRACTIONAL_EVEN, GL_FRACTIONAL_ODD};

static void generate(const struct tessellation_plan *plan, const float *levels,
                     struct mesh_choice choice, struct patch_mesh *mesh)
{
    struct division divisions[TESS_LEVELS];
    divide_patch(plan, levels, choice, divisions);
    tessellate(plan, divisions, choice, mesh);
}

static double area_of(const struct patch_mesh *mesh, const struct assembled *triangle)
{
    const float *a = mesh->points.items[triangle->vertices[0]].at;
    const float *b = mesh->points.items[triangle->vertices[1]].at;
    const float *c = mesh->points.items[triangle->vertices[2]].at;
    return ((double)(b[0] - a[0]) * (c[1] - a[1]) - (double)(c[0] - a[0]) * (b[1] - a[1])) / 2;
}

TEST(any_mesh_covers_its_domain_once)
{
    uint64_t seed = 5;
    struct patch_mesh mesh = {0};
    for (int round = 0; round < 600; round++) {
        bool quads = round % 2, clockwise = round / 2 % 2;
        struct tessellation_plan plan = {{.domain = quads ? GL_QUADS : GL_TRIANGLES,
                                          .spacing = spacings[round / 4 % 3],
                                          .order = clockwise ? GL_CW : GL_CCW},
                                         .greatest_level = MAX_TESS_LEVEL};
        float levels[TESS_LEVELS];
        for (int i = 0; i < TESS_LEVELS; i++)
            levels[i] = scene_random(&seed, 0.1F, round % 5 ? 3 * (float)(round % 5) : 80);
        generate(&plan, levels,
                 (struct mesh_choice){round % SHORT_SEGMENT_CHOICES, round % 7 - 3, round % 3},
                 &mesh);
        double total = 0, least = 0;
        for (size_t i = 0; i < mesh.primitives.count; i++) {
            double area = area_of(&mesh, &mesh.primitives.items[i]) * (clockwise ? -1 : 1);
            total += area;
            least = fmin(least, area);
        }
        CHECK_NEAR(total, quads ? 1 : 0.5, 1e-9);
        CHECK_NEAR(least, 0, 1e-7);
        bool exact = true;
        for (size_t i = 0; i < mesh.points.count; i++) {
            const float *at = mesh.points.items[i].at;
            for (int c = 0; c < 3; c++)
                exact &= at[c] >= 0 && at[c] <= 1 && 1 - at[c] == 1 - (double)at[c];
            exact &= quads || (double)at[0] + at[1] + at[2] == 1;
        }
        CHECK(exact);
    }
    patch_mesh_free(&mesh);
}

TEST(meshes_have_the_specified_counts)
{
    static const struct {
        GLenum domain, spacing;
        float levels[TESS_LEVELS];
        size_t points, primitives;
    } cases[] = {
        {GL_TRIANGLES, GL_EQUAL, {1, 1, 1, 9, -1, 9}, 3, 1},
        {GL_TRIANGLES, GL_EQUAL, {2, 1, 1, 0, 1}, 5, 4},
        {GL_TRIANGLES, GL_EQUAL, {5, 5, 5, 0, 4.1F}, 27, 37},
        {GL_TRIANGLES, GL_FRACTIONAL_ODD, {1.5F, 1, 1, 0, 1}, 8, 9},
        {GL_TRIANGLES, GL_FRACTIONAL_EVEN, {1, 1, 1, 0, 1}, 7, 6},
        {GL_QUADS, GL_EQUAL, {1, 1, 1, 1, 1, 1}, 4, 2},
        {GL_QUADS, GL_EQUAL, {1, 1, 1, 1, 4, 1}, 7, 8},
        {GL_QUADS, GL_FRACTIONAL_ODD, {99, 99, 99, 99, 99, 99}, 64 * 64, 2 * 63 * 63},
        {GL_ISOLINES, GL_FRACTIONAL_EVEN, {2.5F, 2.5F}, 15, 12},
    };
    struct patch_mesh mesh = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct tessellation_plan plan = {{.domain = cases[i].domain, .spacing = cases[i].spacing},
                                         .greatest_level = MAX_TESS_LEVEL};
        generate(&plan, cases[i].levels, (struct mesh_choice){0}, &mesh);
        CHECK_EQUAL(mesh.points.count, cases[i].points);
        CHECK_EQUAL(mesh.primitives.count, cases[i].primitives);
    }
    patch_mesh_free(&mesh);
}

TEST(a_fractional_edge_has_two_short_segments_that_grow_with_the_level)
{
    for (size_t s = 1; s < COUNT_OF(spacings); s++) {
        struct tessellation_plan plan = {{.domain = GL_ISOLINES, .spacing = spacings[s]},
                                         .greatest_level = MAX_TESS_LEVEL};
        int count_before = 0;
        double share_before = 0;
        for (int eighths = 17; eighths < 8 * 63; eighths += 3) {
            struct division divisions[TESS_LEVELS];
            divide_patch(&plan, (float[TESS_LEVELS]){1, (float)eighths / 8},
                         (struct mesh_choice){0}, divisions);
            const struct mark *marks = divisions[1].marks;
            int count = divisions[1].segments, longest = 0, shortest = DOMAIN_SIZE, shorter = 0;
            for (int i = 0; i < count; i++) {
                longest = (int)fmax(longest, marks[i + 1].at - marks[i].at);
                shortest = (int)fmin(shortest, marks[i + 1].at - marks[i].at);
            }
            for (int i = 0; i < count; i++)
                shorter += marks[i + 1].at - marks[i].at < longest - 2;
            CHECK_EQUAL(shorter, eighths == 8 * count ? 0 : 2);
            CHECK(count != count_before || (double)shortest / longest > share_before);
            count_before = count;
            share_before = (double)shortest / longest;
        }
    }
}

// The bounds rely on this to try all that a driver may have.
TEST(each_allowed_triangle_of_a_strip_occurs_at_some_skew)
{
    enum {
        OUTER = 7,
        INNER = 5
    };
    struct tessellation_plan plan = {{.domain = GL_QUADS, .spacing = GL_EQUAL},
                                     .greatest_level = MAX_TESS_LEVEL};
    // By where the triangle leaves the bottom edge, and the inner row.
    bool seen[2 * OUTER + 1][2 * INNER + 1] = {0};
    int count = 0;
    struct patch_mesh mesh = {0};
    for (int skew = -OUTER; skew <= OUTER; skew++) {
        generate(&plan, (float[]){1, OUTER, 1, 1, INNER, 3}, (struct mesh_choice){.skew = skew},
                 &mesh);
        for (size_t i = 0; i < mesh.primitives.count; i++) {
            int corners[2] = {0}, sums[2] = {0};
            for (int v = 0; v < 3; v++) {
                const float *at = mesh.points.items[mesh.primitives.items[i].vertices[v]].at;
                int row = at[1] > 0;
                corners[row] += at[1] < 0.5F;
                sums[row] += (int)lroundf(at[0] * (row ? INNER : OUTER));
            }
            if (!corners[0] || corners[0] + corners[1] < 3)
                continue;
            bool *flag = &seen[2 * sums[0] / corners[0]][2 * sums[1] / corners[1]];
            count += !*flag;
            *flag = true;
        }
    }
    CHECK_EQUAL(count, OUTER * (INNER - 1) + (INNER - 2) * (OUTER + 1));
    patch_mesh_free(&mesh);
}
