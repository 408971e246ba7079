// What takes samples away before shading: stipples, bitmaps, round points and the sample mask.
#include "reference/raster/lanes/kernels.h"
#include "reference/raster/pixels.h"

static bool line_stipple_keeps(const struct plan *plan, const struct primitive *line, int x, int y)
{
    float along = gradient_at(line, line->along, (float)x + 0.5F, (float)y + 0.5F);
    int step = along > 0 && along < 0x1p30F ? (int)along : 0;
    int bit = step / max_int(plan->legacy.line_stipple_factor, 1) % 16;
    return plan->legacy.line_stipple_pattern >> bit & 1;
}

// Of sample 0 as bit 0, sample 1 as bit 4, and so on.
static coverage_mask disc_coverage(const struct plan *plan, const struct primitive *point, int x,
                                   int y)
{
    const struct multisample_plan *samples = &plan->samples;
    float radius = point->radius + (point->smooth ? 0.5F : 0);
    coverage_mask coverage = 0;
    for (int i = 0; i < samples->count; i++) {
        float dx = (float)x + (float)samples->x[i] / SUBPIXELS - point->origin_x;
        float dy = (float)y + (float)samples->y[i] / SUBPIXELS - point->origin_y;
        coverage |= (coverage_mask)(dx * dx + dy * dy < radius * radius) << 4 * i;
    }
    return coverage;
}

static coverage_mask pixel_coverage(const struct plan *plan, const struct primitive *primitive,
                                    int x, int y)
{
    switch (primitive->kind) {
    case PRIMITIVE_POLYGON:
        return plan->legacy.polygon_stipple_rows[y % 32] >> x % 32 & 1 ? EVERY_SAMPLE : 0;
    case PRIMITIVE_LINE:
        return line_stipple_keeps(plan, primitive, x, y) ? EVERY_SAMPLE : 0;
    case PRIMITIVE_POINT:
        return disc_coverage(plan, primitive, x, y);
    default:
        return plan->pixels->mask[pixels_index(plan->pixels, x, y)] ? EVERY_SAMPLE : 0;
    }
}

void refine_quads(const struct plan *plan, struct quad *quads, int count)
{
    for (struct quad *quad = quads; quad < quads + count; quad++) {
        quad->coverage &= plan->samples.kept;
        if (!quad->primitive->refined)
            continue;
        coverage_mask kept = 0;
        for (int pixel = 0; pixel < 4; pixel++)
            kept |= pixel_coverage(plan, quad->primitive, quad->x + pixel % 2, quad->y + pixel / 2)
                    << pixel;
        quad->coverage &= kept;
    }
}
