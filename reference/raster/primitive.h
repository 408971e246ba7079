// The data that passes between the stages: shaded vertices, and primitives set up for drawing.
#pragma once

#include "reference/raster/plan.h"

// The bits of vertex.outside.
enum {
    OUTSIDE_SIDES = 15, // left, right, bottom, top
    OUTSIDE_NEAR = 1 << 4,
    OUTSIDE_FAR = 1 << 5,
    OUTSIDE_BEHIND = 1 << 6, // w is less than LEAST_W
    OUTSIDE_GUARD_SHIFT = 7, // the sides again, GUARD_BAND times as far out
    OUTSIDE_GUARD = OUTSIDE_SIDES << OUTSIDE_GUARD_SHIFT,
    OUTSIDE_CLIP_SHIFT = 11,
    OUTSIDE_CULL_SHIFT = OUTSIDE_CLIP_SHIFT + MAX_CLIP_DISTANCES,
    OUTSIDE_CULL = 255 << OUTSIDE_CULL_SHIFT,
    OUTSIDE_NOT_FINITE = 1 << (OUTSIDE_CULL_SHIFT + 8),
};

#define GUARD_BAND 4.0F
#define LEAST_W 0x1p-100F
#define WINDOW_LIMIT 0x1p20F // of x and y, so that edge functions cannot overflow

struct vertex {
    float clip[4];
    int32_t x, y; // in subpixels; these four are meaningful within the guard band
    float z, inverse_w;
    uint32_t outside;
    uint32_t edge; // not 0 if the edge that starts here is on the polygon's boundary
    float point_size;
    int32_t layer;
    union word values[]; // see struct vertex_layout
};

// Room for a vertex of any layout.
union any_vertex {
    struct vertex vertex;
    uint8_t bytes[sizeof(struct vertex) + MAX_VERTEX_VALUES * sizeof(union word)];
};

// A sample at subpixel (x, y) is inside where a * x + b * y + c >= 0.
struct edge {
    int32_t a, b;
    int64_t c;
};

// A function of the window position that is linear about the primitive's origin.
struct gradient {
    float at_origin, dx, dy;
};

enum primitive_kind {
    PRIMITIVE_POLYGON,
    PRIMITIVE_LINE,
    PRIMITIVE_POINT,
    PRIMITIVE_PIXELS,
};

// Any primitive is the samples of a box of pixels that lie inside up to four edges.
struct primitive {
    int x0, y0, x1, y1; // x1 and y1 are just past it
    uint8_t kind, edge_count, viewport;
    bool small;   // a triangle whose edge functions fit in 32 bits
    bool back;    // its facing
    bool refined; // a stipple, a mask or a round outline takes away more
    bool smooth;  // its alpha is scaled by its coverage of the pixel
    int layer;
    uint32_t id;
    struct edge edges[4];

    float origin_x, origin_y;
    struct gradient depth;
    // A varying is base + (first / weight) * first_step + (second / weight) * second_step. For a
    // point, `first` and `second` are the sprite's coordinates.
    struct gradient first, second, weight;
    float first_w, second_w; // in place of 1 / weight, for no perspective
    float inverse_w;         // times weight, it is gl_FragCoord.w

    // A line's distance from its start and from its axis; the first counts for the stipple.
    struct gradient along, across;
    float radius;        // of a round point, or half the width of a smooth line
    union word values[]; // varying_plan.padded_count each of base, first_step and second_step
};

static inline size_t primitive_size(const struct plan *plan)
{
    size_t size = sizeof(struct primitive) + 3 * sizeof(union word) * plan->varyings.padded_count;
    return (size + 7) & ~(size_t)7;
}

static inline struct vertex *vertex_at(const struct vertex_layout *layout, void *vertices,
                                       size_t index)
{
    return (struct vertex *)((uint8_t *)vertices + index * layout->stride);
}

static inline float gradient_at(const struct primitive *primitive, struct gradient gradient,
                                float x, float y)
{
    return gradient.at_origin + gradient.dx * (x - primitive->origin_x) +
           gradient.dy * (y - primitive->origin_y);
}
