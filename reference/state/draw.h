// What a draw is given: vertices to assemble, or ready-made fragments.
#pragma once

#include "reference/shader/stage.h"
#include "reference/state/context.h"
#include "reference/state/store.h"

// What a vertex is made of: the slots of enum attribute_slot, and the edge flag. Generic attribute
// 0, if it has an array, also stands for ATTRIBUTE_VERTEX, and the other way round.
enum {
    SOURCE_EDGE_FLAG = ATTRIBUTE_SLOT_COUNT,
    SOURCE_COUNT
};

// An array of one attribute. All zeroes is no array: every vertex has the current value.
struct vertex_source {
    GLenum type;
    int components; // 1 to 4
    bool bgra, normalized, integer;
    const uint8_t *bytes; // of element 0
    size_t size;          // what may be read from there; an element past it is (0, 0, 0, 1)
    size_t stride;        // 0 repeats element 0
    GLuint divisor;
    const struct store *store; // that `bytes` is in; NULL for client memory
    // How far a driver's values may be from these, laid out like them; NULL if they are exact.
    const float *slacks;
};

struct draw {
    GLenum mode;
    GLint first; // without indices
    GLsizei count;
    GLsizei instances; // 1 for a plain draw
    GLuint base_instance;
    GLint base_vertex;
    GLint draw_id;    // which of a multi-draw this is
    bool one_of_many; // the call makes other draws too

    GLenum index_type;                // 0 without indices
    const struct store *index_buffer; // or NULL for client memory
    const void *indices;              // an offset if there is a buffer

    // SOURCE_COUNT arrays to use in place of the bound vertex array's, or NULL. Primitive restart
    // applies only to the vertex array's.
    const struct vertex_source *sources;
};

// gl_BaseInstance, gl_DrawID or gl_BaseVertex.
static inline uint32_t draw_system_value(const struct draw *draw, enum input_source source)
{
    return source == INPUT_BASE_INSTANCE ? draw->base_instance
           : source == INPUT_DRAW_ID     ? (uint32_t)draw->draw_id
           : draw->index_type            ? (uint32_t)draw->base_vertex
                                         : 0;
}

// A vertex after the viewport transformation, with the values that legacy commands keep of it.
struct window_vertex {
    float position[4]; // window x, y and z, and clip w
    float color[4], secondary_color[4];
    float tex_coords[MAX_LEGACY_TEXTURE_UNITS][4];
    float fog_coord;
};

// Takes what survives clipping and culling in place of rasterisation: a point, a line or a polygon.
// `reset` says that the line stipple restarts at this line.
typedef void primitive_sink(struct context *context, const struct window_vertex *vertices,
                            int count, bool reset);

// Ready-made fragments: glDrawPixels, glCopyPixels and glBitmap. Each array is NULL or has width *
// height elements, from the bottom row up; what is NULL comes from `origin`. With `stencils`, the
// stencil (and depth) values are written directly, under the scissor and the write masks.
struct pixel_rectangle {
    // Its x and y are the corner of pixel (0, 0); pixel (i, j) covers the centres that lie in
    // [x + i * zoom_x, x + (i + 1) * zoom_x), and likewise in y.
    struct window_vertex origin;
    int width, height;
    float zoom_x, zoom_y;
    const float (*colors)[4];
    const float *depths;
    const uint32_t *stencils;
    const uint8_t *mask; // a fragment is made only where this is not 0

    // For the bounds: what the arrays were made from, with its certainty; and for a bitmap, the
    // step along x and y to another place that a driver may round it to.
    const struct image *image;
    int leeway[2];
};
