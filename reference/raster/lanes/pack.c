// From a stage's output registers to vertices: clip codes, projection and the viewport.
#include "reference/raster/lanes/kernels.h"

#include <math.h>

INLINE floats output_at(const struct runner *runner, int slot, int lane)
{
    int output = runner->stage->code->output_of[slot];
    return output < 0 ? all_floats(slot_default(slot)) : FLOATS_AT(&runner->outputs[output], lane);
}

// Writes four words of each lane's vertex.
INLINE void store_transposed(uint8_t *to, size_t stride, floats a, floats b, floats c, floats d)
{
    ints rows[4] = {(ints)a, (ints)b, (ints)c, (ints)d};
    transpose_quads(rows);
    UNROLLED
    for (int row = 0; row < 4; row++) {
        union spilled parts = {rows[row]};
        UNROLLED
        for (int quad = 0; quad < QUADS_PER_VECTOR; quad++)
            *(quad_ints *)(to + (size_t)(4 * quad + row) * stride) = parts.quads[quad];
    }
}

INLINE floats plane_distance(const struct varying_plan *varyings, const struct runner *runner,
                             int plane, int lane)
{
    floats sum = all_floats(0);
    for (int i = 0; i < 4; i++)
        sum += output_at(runner, varyings->plane_slot + i, lane) * varyings->planes[plane][i];
    return sum;
}

// `varyings` is NULL before the last stage.
INLINE floats value_at(const struct varying_plan *varyings, const struct runner *runner,
                       const struct vertex_layout *layout, int index, int lane)
{
    int slot = layout->slots[index];
    if (varyings && varyings->planes &&
        (unsigned)(index - varyings->clip_distances) < (unsigned)varyings->clip_distance_count)
        return plane_distance(varyings, runner, slot - SLOT_CLIP_DISTANCE, lane);
    floats value = output_at(runner, slot, lane);
    return varyings && varyings->clamp_colors && slot_is_color(slot) ? clamp_floats(value, 0, 1)
                                                                     : value;
}

INLINE ints side_codes(const floats clip[4], floats w)
{
    return ((clip[0] < -w) & 1) | ((clip[0] > w) & 2) | ((clip[1] < -w) & 4) | ((clip[1] > w) & 8);
}

INLINE ints clip_codes(const struct plan *plan, const struct runner *runner, const floats clip[4],
                       int lane)
{
    const struct varying_plan *varyings = &plan->varyings;
    floats w = clip[3];
    ints codes = side_codes(clip, w) | side_codes(clip, w * GUARD_BAND) << OUTSIDE_GUARD_SHIFT |
                 ((w < LEAST_W) & OUTSIDE_BEHIND);
    if (!plan->viewport.depth_clamp)
        codes |= ((clip[2] < (plan->viewport.zero_to_one ? all_floats(0) : -w)) & OUTSIDE_NEAR) |
                 ((clip[2] > w) & OUTSIDE_FAR);
    UNROLLED
    for (int i = 0; i < 4; i++)
        codes |= ~(abs_floats(clip[i]) < INFINITY) & OUTSIDE_NOT_FINITE;
    // The cull distances follow the clip distances.
    for (int i = 0; i < varyings->clip_distance_count + varyings->cull_distance_count; i++) {
        int bit = i < varyings->clip_distance_count
                      ? OUTSIDE_CLIP_SHIFT + i
                      : OUTSIDE_CULL_SHIFT + i - varyings->clip_distance_count;
        floats distance =
            value_at(varyings, runner, &varyings->layout, varyings->clip_distances + i, lane);
        codes |= ~(distance >= 0) & 1 << bit;
    }
    return codes;
}

INLINE floats snap(floats coordinate)
{
    return (floats)round_to_ints(clamp_floats(coordinate, -WINDOW_LIMIT, WINDOW_LIMIT) *
                                 (float)SUBPIXELS);
}

INLINE void pack_header(const struct plan *plan, const struct runner *runner, int lane, uint8_t *to)
{
    size_t stride = plan->varyings.layout.stride;
    floats clip[4], window[3];
    UNROLLED
    for (int i = 0; i < 4; i++)
        clip[i] = output_at(runner, SLOT_POSITION + i, lane);
    UNROLLED
    for (int i = 0; i < 3; i++)
        window[i] = clip[i] / clip[3] * plan->viewport.scale[i] + plan->viewport.offset[i];
    store_transposed(to, stride, clip[0], clip[1], clip[2], clip[3]);
    store_transposed(to + offsetof(struct vertex, x), stride, snap(window[0]), snap(window[1]),
                     window[2], 1 / clip[3]);
    store_transposed(to + offsetof(struct vertex, outside), stride,
                     (floats)clip_codes(plan, runner, clip, lane), (floats)all_ints(1),
                     output_at(runner, SLOT_POINT_SIZE, lane), output_at(runner, SLOT_LAYER, lane));
}

void pack_vertices_in_lanes(const struct plan *plan, const struct runner *runner, int count,
                            void *vertices)
{
    bool last = runner->stage->code == plan_last_code(plan);
    const struct varying_plan *varyings = last ? &plan->varyings : NULL;
    const struct vertex_layout *layout = plan_outputs(plan, runner->stage->code->stage);
    for (int lane = 0; lane < count; lane += WIDTH) {
        struct vertex *first = vertex_at(layout, vertices, (size_t)lane);
        if (last)
            pack_header(plan, runner, lane, (uint8_t *)first);
        for (int i = 0; i < layout->count; i += 4)
            store_transposed((uint8_t *)&first->values[i], layout->stride,
                             value_at(varyings, runner, layout, i, lane),
                             value_at(varyings, runner, layout, i + 1, lane),
                             value_at(varyings, runner, layout, i + 2, lane),
                             value_at(varyings, runner, layout, i + 3, lane));
    }
}
