// Scan conversion: which samples of which quads a primitive covers.
#include "formats/base/integers.h"
#include "reference/raster/lanes/kernels.h"

struct span {
    int left, right;
};

// An edge's function at a sample of pixel (0, y), in steps of a pixel. Its sign is exact.
INLINE int64_t edge_at_row(const struct edge *edge, int y, int sample_x, int sample_y)
{
    int64_t within = edge->c + (int64_t)edge->a * sample_x + (int64_t)edge->b * sample_y;
    return (within >> SUBPIXEL_BITS) + (int64_t)edge->b * y;
}

// An empty span has its left beyond every right, and the other way round.
INLINE struct span span_of(const struct primitive *primitive, int y, int sample_x, int sample_y)
{
    const struct span empty = {INT32_MAX, 0};
    if (y < primitive->y0 || y >= primitive->y1)
        return empty;
    int64_t left = primitive->x0, right = primitive->x1;
    for (int i = 0; i < primitive->edge_count; i++) {
        int64_t a = primitive->edges[i].a;
        int64_t start = edge_at_row(&primitive->edges[i], y, sample_x, sample_y);
        if (a > 0 && start + a * left < 0)
            left = (a - 1 - start) / a;
        else if (a < 0 && start + a * (right - 1) < 0)
            right = start < 0 ? 0 : start / -a + 1;
        else if (a == 0 && start < 0)
            return empty;
        if (left >= right)
            return empty;
    }
    return (struct span){(int)left, (int)right};
}

INLINE unsigned span_bits(struct span span, int x)
{
    return (unsigned)((x >= span.left) & (x < span.right)) |
           (unsigned)((x + 1 >= span.left) & (x + 1 < span.right)) << 1;
}

INLINE void cover_rows(struct worker *worker, const struct primitive *primitive, int y, int samples)
{
    const struct multisample_plan *pattern = &worker->plan->samples;
    struct span spans[2 * MAX_DRAWN_SAMPLES], any = {INT32_MAX, 0}, every = {0, INT32_MAX};
    for (int i = 0; i < 2 * samples; i++) {
        struct span span = span_of(primitive, y + i % 2, pattern->x[i / 2], pattern->y[i / 2]);
        any = (struct span){min_int(any.left, span.left), max_int(any.right, span.right)};
        every = (struct span){max_int(every.left, span.left), min_int(every.right, span.right)};
        spans[i] = span;
    }
    coverage_mask all = pattern->all;
    int count = worker->candidate_count;
    for (int x = any.left & ~1; x < any.right; x += 2) {
        coverage_mask coverage = all;
        if (x < every.left || x + 2 > every.right) {
            coverage = 0;
            for (int i = 0; i < 2 * samples; i++)
                coverage |= (coverage_mask)span_bits(spans[i], x) << 2 * i;
        }
        worker->candidates[count] = (struct quad){primitive, coverage, x, y};
        count += coverage != 0;
        if (count == CANDIDATE_COUNT) {
            worker->candidate_count = count;
            queue_candidates(worker);
            count = 0;
        }
    }
    worker->candidate_count = count;
}

// Tries every quad of the box, with no branch that depends on the shape.
INLINE void cover_small(struct worker *worker, const struct primitive *primitive, int y0, int y1)
{
    const quad_ints right = {0, ~0, 0, ~0}, up = {0, 0, ~0, ~0};
    int x0 = primitive->x0 & ~1, columns = (primitive->x1 - x0 + 1) / 2;
    int quads = columns * ((y1 - y0 + 1) / 2);
    if (worker->candidate_count + quads >= CANDIDATE_COUNT)
        queue_candidates(worker);

    quad_ints values[3], across[3], next_row[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const struct edge *edge = &primitive->edges[i];
        int64_t corner =
            edge_at_row(edge, y0, SUBPIXELS / 2, SUBPIXELS / 2) + (int64_t)edge->a * x0;
        values[i] = (int32_t)corner + (right & edge->a) + (up & edge->b);
        across[i] = (quad_ints){0} + 2 * edge->a;
        next_row[i] = (quad_ints){0} + 2 * (edge->b - columns * edge->a);
    }
    struct quad *next = &worker->candidates[worker->candidate_count];
    for (int x = x0, y = y0; quads--;) {
        quad_ints xs = x - right, ys = y - up;
        quad_ints outside = values[0] | values[1] | values[2] | (xs - primitive->x0) |
                            (primitive->x1 - 1 - xs) | (ys - primitive->y0) | (y1 - 1 - ys);
        unsigned coverage = quad_bits(outside) ^ 15;
        *next = (struct quad){primitive, coverage, x, y};
        next += coverage != 0;
        int wraps = -(x + 2 >= primitive->x1);
        x += 2 - (2 * columns & wraps);
        y += 2 & wraps;
        UNROLLED
        for (int i = 0; i < 3; i++)
            values[i] += across[i] + (next_row[i] & wraps);
    }
    worker->candidate_count = (int)(next - worker->candidates);
}

static struct view view_of(const struct target *target, int layer)
{
    if (!target->planes)
        return (struct view){0};
    const struct plane *plane = target->planes[layer];
    size_t row_size = (size_t)plane->width * (size_t)plane->texel_size;
    return (struct view){plane->texels, row_size, row_size * (size_t)plane->height, plane->width,
                         plane->height};
}

static void change_layer(struct worker *worker, int layer)
{
    const struct plan *plan = worker->plan;
    drain_quads(worker);
    worker->layer = layer;
    for (int i = 0; i < plan->color_count; i++)
        worker->colors[i] = view_of(&plan->colors[i].target, layer);
    worker->depth = view_of(&plan->tests.depth, layer);
    worker->stencil = view_of(&plan->tests.stencil, layer);
}

void cover_primitive(struct worker *worker, const struct primitive *primitive, int y0, int y1)
{
    if (primitive->layer != worker->layer)
        change_layer(worker, primitive->layer);
    y0 = max_int(y0, primitive->y0 & ~1);
    y1 = min_int(y1, primitive->y1);
    worker->refining |= primitive->refined;
    int samples = worker->plan->samples.count;
    if (samples > 1) {
        for (int y = y0; y < y1; y += 2)
            cover_rows(worker, primitive, y, samples);
    } else if (primitive->small) {
        cover_small(worker, primitive, y0, y1);
    } else {
        for (int y = y0; y < y1; y += 2)
            cover_rows(worker, primitive, y, 1);
    }
}
