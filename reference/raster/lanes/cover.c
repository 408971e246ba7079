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
    for (int x = any.left & ~1; x < any.right;) {
        if (x >= every.left && x + 2 <= every.right) {
            int run = min_int((every.right - x) / 2, CANDIDATE_COUNT - count);
            for (int end = count + run; count < end; x += 2)
                worker->candidates[count++] = (struct quad){primitive, all, x, y};
        } else {
            coverage_mask coverage = 0;
            for (int i = 0; i < 2 * samples; i++)
                coverage |= (coverage_mask)span_bits(spans[i], x) << 2 * i;
            worker->candidates[count] = (struct quad){primitive, coverage, x, y};
            count += coverage != 0;
            x += 2;
        }
        if (count == CANDIDATE_COUNT) {
            worker->candidate_count = count;
            queue_candidates(worker);
            count = 0;
        }
    }
    worker->candidate_count = count;
}

// Tries every quad of the box, a vector of them at a time, with no branch that depends on the
// shape.
INLINE void cover_small(struct worker *worker, const struct primitive *primitive, int y0, int y1)
{
    const ints numbers = {LANE_NUMBERS};
    const ints right = (numbers >> 2 << 1) + (numbers & 1), up = numbers >> 1 & 1;
    const int x0 = primitive->x0 & ~1, x1 = primitive->x1;
    if (worker->candidate_count + (x1 - x0 + 1) / 2 * ((y1 - y0 + 1) / 2) >= CANDIDATE_COUNT)
        queue_candidates(worker);

    ints row[3];
    int32_t across[3], upwards[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const struct edge *edge = &primitive->edges[i];
        int64_t corner =
            edge_at_row(edge, y0, SUBPIXELS / 2, SUBPIXELS / 2) + (int64_t)edge->a * x0;
        row[i] = (int32_t)corner + right * edge->a + (-up & edge->b);
        across[i] = edge->a;
        upwards[i] = 2 * edge->b;
    }
    const ints from_left = right - primitive->x0, from_right = x1 - 1 - right;
    const ints from_bottom = up - primitive->y0, from_top = y1 - 1 - up;
    struct quad *next = &worker->candidates[worker->candidate_count];
    for (int y = y0; y < y1; y += 2) {
        for (int x = x0; x < x1; x += 2 * QUADS_PER_VECTOR) {
            ints outside = (from_left + x) | (from_right - x) | (from_bottom + y) | (from_top - y);
            UNROLLED
            for (int i = 0; i < 3; i++)
                outside |= row[i] + across[i] * (x - x0);
            unsigned covered = ~lane_bits(outside);
            UNROLLED
            for (int q = 0; q < QUADS_PER_VECTOR; q++) {
                unsigned coverage = covered >> 4 * q & 15;
                *next = (struct quad){primitive, coverage, x + 2 * q, y};
                next += coverage != 0;
            }
        }
        UNROLLED
        for (int i = 0; i < 3; i++)
            row[i] += upwards[i];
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
