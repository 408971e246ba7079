// Triangles and quadrilaterals are made of strips, each between two parallel rows of points. A
// strip depends on those two rows alone, which keeps the invariance rules of GL 4.6, appendix A.4.
#include "reference/raster/tessellator.h"

#include "formats/base/integers.h"
#include "reference/base/precision.h"

#include <stdlib.h>

struct generator {
    const struct tessellation_plan *plan;
    const struct division *divisions;
    struct mesh_choice choice;
    struct patch_mesh *mesh;
};

struct row {
    int segments;
    uint16_t points[MAX_TESS_LEVEL + 1];
};

static const struct mark START = {0}, END = {DOMAIN_SIZE};

static uint16_t add_point(const struct generator *generator, const struct mark coordinates[3])
{
    struct domain_point point;
    for (int i = 0; i < 3; i++) {
        point.at[i] = (float)coordinates[i].at / DOMAIN_SIZE;
        point.room[i] = coordinates[i].room;
    }
    ARRAY_PUSH(generator->mesh->points, point);
    return (uint16_t)(generator->mesh->points.count - 1);
}

// The corners of a triangle go anticlockwise.
static void add_primitive(const struct generator *generator, const uint16_t *corners, int count)
{
    const struct tessellation_layout *layout = &generator->plan->layout;
    if (layout->point_mode)
        return;
    struct assembled primitive = {.edges = 7, .reset = true};
    int step = count == 3 && layout->order == GL_CW ? 2 : 1;
    for (int i = 0; i < count; i++)
        primitive.vertices[i] = corners[(generator->choice.turn + i * step) % count];
    ARRAY_PUSH(generator->mesh->primitives, primitive);
}

// The inner row is on the left of the outer one. Their segments are taken in the order of their
// middles.
static void join_rows(const struct generator *generator, const struct row *outer,
                      const struct row *inner, int skew)
{
    int m = outer->segments, n = inner->segments, most = max_int(m, n);
    for (int i = 0, j = 0; i < m || j < n;) {
        bool along_outer = j == n || (i < m && (2 * i + 1) * n * most <=
                                                   (2 * j + 1) * m * most + 2 * skew * m * n);
        uint16_t corners[] = {inner->points[j], outer->points[i], 0};
        corners[2] = along_outer ? outer->points[++i] : inner->points[++j];
        add_primitive(generator, corners, 3);
    }
}

static void add_cell(const struct generator *generator, const uint16_t lower[2],
                     const uint16_t upper[2])
{
    join_rows(generator, &(struct row){1, {lower[0], lower[1]}},
              &(struct row){1, {upper[0], upper[1]}}, generator->choice.skew % 2 ? -1 : 0);
}

// Ends each side of a ring where the next begins.
static void close_ring(struct row *sides, int count)
{
    for (int side = 0; side < count; side++)
        sides[side].points[sides[side].segments] = sides[(side + 1) % count].points[0];
}

// The sides go anticlockwise from the one at which v is 0.
static const struct division *outer_division(const struct generator *generator, int side, int sides)
{
    return &generator->divisions[(side + 1) % sides];
}

// The foot of the point on the side is at `along`. Its ring is the one whose corner has its foot at
// `inset`.
static uint16_t add_triangle_point(const struct generator *generator, int side, struct mark along,
                                   struct mark inset)
{
    // A third is rounded even where the mark is exact.
    struct mark third = {inset.at / 3, inset.room / 3 + (inset.at ? TESS_COORD_STEP : 0)};
    struct mark coordinates[3];
    // Counting from the ring's corner puts that exactly on both of its sides.
    int32_t onwards = along.at - inset.at + 2 * third.at;
    coordinates[side] = (struct mark){onwards, along.room + third.room};
    coordinates[(side + 1) % 3] = (struct mark){2 * third.at, 2 * third.room};
    coordinates[(side + 2) % 3] =
        (struct mark){DOMAIN_SIZE - onwards - 2 * third.at, along.room + third.room};
    return add_point(generator, coordinates);
}

// Ring 0 is the outermost.
static void add_triangle_ring(const struct generator *generator, int ring, struct row sides[3])
{
    for (int side = 0; side < 3; side++) {
        const struct division *division =
            ring ? &generator->divisions[OUTER_TESS_LEVELS] : outer_division(generator, side, 3);
        const struct mark *marks = division->marks + ring;
        sides[side].segments = division->segments - 2 * ring;
        for (int i = 0; i < sides[side].segments; i++)
            sides[side].points[i] = add_triangle_point(generator, side, marks[i], marks[0]);
        if (!sides[side].segments)
            sides[side].points[0] =
                side ? sides[0].points[0] : add_triangle_point(generator, 0, marks[0], marks[0]);
    }
    close_ring(sides, 3);
}

static void tessellate_triangle(const struct generator *generator)
{
    struct row rings[2][3];
    int segments = generator->divisions[OUTER_TESS_LEVELS].segments;
    add_triangle_ring(generator, 0, rings[0]);
    for (int ring = 1; 2 * ring <= segments; ring++) {
        add_triangle_ring(generator, ring, rings[ring % 2]);
        for (int side = 0; side < 3; side++)
            join_rows(generator, &rings[(ring + 1) % 2][side], &rings[ring % 2][side],
                      generator->choice.skew);
    }
    const struct row *last = rings[segments / 2 % 2];
    if (segments % 2)
        add_primitive(generator,
                      (uint16_t[]){last[0].points[0], last[1].points[0], last[2].points[0]}, 3);
}

static void add_quad_boundary(const struct generator *generator, struct row sides[4])
{
    for (int side = 0; side < 4; side++) {
        const struct division *division = outer_division(generator, side, 4);
        sides[side].segments = division->segments;
        for (int i = 0; i < division->segments; i++) {
            struct mark coordinates[3] = {0};
            coordinates[side % 2] = division->marks[side < 2 ? i : division->segments - i];
            coordinates[1 - side % 2] = side == 1 || side == 2 ? END : START;
            sides[side].points[i] = add_point(generator, coordinates);
        }
    }
    close_ring(sides, 4);
}

static void tessellate_quad(const struct generator *generator)
{
    const struct division *across = &generator->divisions[OUTER_TESS_LEVELS], *up = across + 1;
    struct row sides[4];
    add_quad_boundary(generator, sides);
    if (across->segments == 1) {
        add_cell(generator, sides[0].points, (uint16_t[]){sides[2].points[1], sides[2].points[0]});
        return;
    }
    int first = (int)generator->mesh->points.count;
    int columns = across->segments - 1, rows = up->segments - 1;
    for (int y = 0; y < rows; y++) {
        for (int x = 0; x < columns; x++) {
            uint16_t at = add_point(generator,
                                    (struct mark[]){across->marks[x + 1], up->marks[y + 1], START});
            if (x && y)
                add_cell(generator, (uint16_t[]){at - columns - 1, at - columns},
                         (uint16_t[]){at - 1, at});
        }
    }
    const int steps[] = {1, columns, -1, -columns};
    for (int side = 0, at = first; side < 4; side++) {
        struct row inner = {(side % 2 ? rows : columns) - 1, {(uint16_t)at}};
        for (int i = 1; i <= inner.segments; i++)
            inner.points[i] = (uint16_t)(at += steps[side]);
        join_rows(generator, &sides[side], &inner, generator->choice.skew);
    }
}

static void tessellate_isolines(const struct generator *generator)
{
    const struct division *lines = &generator->divisions[0], *along = &generator->divisions[1];
    for (int line = 0; line < lines->segments; line++) {
        for (int i = 0; i <= along->segments; i++) {
            uint16_t at =
                add_point(generator, (struct mark[]){along->marks[i], lines->marks[line], START});
            if (i)
                add_primitive(generator, (uint16_t[]){at - 1, at}, 2);
        }
    }
}

void tessellate(const struct tessellation_plan *plan, const struct division divisions[TESS_LEVELS],
                struct mesh_choice choice, struct patch_mesh *mesh)
{
    const struct generator generator = {plan, divisions, choice, mesh};
    mesh->points.count = mesh->primitives.count = 0;
    if (plan->layout.domain == GL_TRIANGLES)
        tessellate_triangle(&generator);
    else if (plan->layout.domain == GL_QUADS)
        tessellate_quad(&generator);
    else
        tessellate_isolines(&generator);
    for (size_t i = 0; plan->layout.point_mode && i < mesh->points.count; i++)
        ARRAY_PUSH(mesh->primitives, (struct assembled){{(uint16_t)i}, .reset = true});
}

void patch_mesh_free(struct patch_mesh *mesh)
{
    free(mesh->points.items);
    free(mesh->primitives.items);
}
