// How tessellation levels divide the edges of a domain (GL 4.6, section 11.2.2).
#include "reference/raster/tessellator.h"

#include <math.h>

// An inner level of 1 becomes this where the patch is divided at all. With odd spacing that leaves
// the inner vertices on the edges, so that no inner triangle depends on the outer levels.
static const float JUST_ABOVE_ONE = 1 + 0x1p-23F;

bool level_matters(const struct tessellation_plan *plan, int index)
{
    GLenum domain = plan->layout.domain;
    if (domain == GL_ISOLINES)
        return index < 2;
    return domain == GL_QUADS || (index != OUTER_TESS_LEVELS - 1 && index != TESS_LEVELS - 1);
}

bool patch_is_discarded(const struct tessellation_plan *plan, const float levels[TESS_LEVELS])
{
    for (int i = 0; i < OUTER_TESS_LEVELS; i++)
        if (level_matters(plan, i) && !(levels[i] > 0))
            return true;
    return false;
}

static GLenum spacing_of(const struct tessellation_plan *plan, int index)
{
    return plan->layout.domain == GL_ISOLINES && index == 0 ? GL_EQUAL : plan->layout.spacing;
}

static float clamp_level(const struct tessellation_plan *plan, int index, float level)
{
    GLenum spacing = spacing_of(plan, index);
    return clamp_float(level, spacing == GL_FRACTIONAL_EVEN ? 2 : 1,
                       (float)(plan->greatest_level - (spacing == GL_FRACTIONAL_ODD)));
}

struct level_step level_step_of(const struct tessellation_plan *plan, int index, float level)
{
    GLenum spacing = spacing_of(plan, index);
    int segments = (int)ceilf(clamp_level(plan, index, level));
    if (spacing != GL_EQUAL && segments % 2 != (spacing == GL_FRACTIONAL_ODD))
        segments++;
    float below = (float)(segments - (spacing == GL_EQUAL ? 1 : 2));
    return (struct level_step){segments, nextafterf(below, INFINITY), (float)segments};
}

// The index of the first short segment.
static int place_of_short(int segments, enum short_segments choice)
{
    unsigned long_pairs = (unsigned)(segments - 2) / 2;
    if (!long_pairs || choice == SHORT_AT_ENDS || choice == SHORT_EMPTY_AT_ENDS)
        return 0;
    if (choice != SHORT_SCATTERED)
        return (int)long_pairs;
    return 2 * (int)(long_pairs ^ 1U << (31 - __builtin_clz(long_pairs))) + 1;
}

// As a level grows, the marks move from those of two segments fewer to evenly spaced ones.
static void divide_edge(const struct tessellation_plan *plan, int index, float level,
                        enum short_segments choice, struct division *division)
{
    int count = division->segments = level_step_of(plan, index, level).segments;
    double growth = 1 - (count - (double)clamp_level(plan, index, level)) / 2;
    division->uneven = spacing_of(plan, index) != GL_EQUAL && growth < 1;
    if (choice == SHORT_EMPTY_AT_ENDS || choice == SHORT_EMPTY_IN_MIDDLE)
        growth = 0;
    for (int i = 0; 2 * i <= count; i++) {
        double at = (double)i / count;
        if (division->uneven && choice != SHORT_AS_LONG && 2 * i < count) {
            double start = (double)(i - (i > place_of_short(count, choice))) / (count - 2);
            at = start + (at - start) * growth;
        }
        division->marks[i] = (struct mark){(int32_t)(at * DOMAIN_SIZE + 0.5)};
        division->marks[count - i] = (struct mark){DOMAIN_SIZE - division->marks[i].at};
    }
}

void divide_patch(const struct tessellation_plan *plan, const float levels[TESS_LEVELS],
                  struct mesh_choice choice, struct division divisions[TESS_LEVELS])
{
    bool divided = false;
    for (int i = 0; i < TESS_LEVELS; i++)
        divided |= level_matters(plan, i) && level_step_of(plan, i, levels[i]).segments > 1;
    for (int i = 0; i < TESS_LEVELS; i++) {
        bool raised = divided && i >= OUTER_TESS_LEVELS && !(levels[i] > 1);
        divisions[i].segments = 0;
        divisions[i].uneven = false;
        if (level_matters(plan, i))
            divide_edge(plan, i, raised ? JUST_ABOVE_ONE : levels[i], choice.short_segments,
                        &divisions[i]);
    }
}
