// Vectors of quads: their coverage, their primitives, and reading and writing their texels.
#pragma once

#include "reference/raster/lanes/kernels.h"

#define load_quads VARIANT(load_quads)
#define store_quads VARIANT(store_quads)

// The pixels of which any sample is covered.
INLINE unsigned covered_pixels(coverage_mask coverage)
{
    coverage |= coverage >> 32;
    coverage |= coverage >> 16;
    coverage |= coverage >> 8;
    return (unsigned)(coverage | coverage >> 4) & 15;
}

INLINE int first_sample(coverage_mask coverage)
{
    return coverage ? __builtin_ctzll(coverage) / 4 : 0;
}

// A bit for each lane in which the sample is covered.
INLINE unsigned lanes_with_sample(const struct quad *quads, int sample)
{
    unsigned lanes = 0;
    UNROLLED
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        lanes |= (unsigned)(quads[q].coverage >> 4 * sample & 15) << 4 * q;
    return lanes;
}

INLINE unsigned lanes_with_any_sample(const struct quad *quads)
{
    unsigned lanes = 0;
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        lanes |= covered_pixels(quads[q].coverage) << 4 * q;
    return lanes;
}

INLINE bool quads_overlap(const struct quad *a, const struct quad *b)
{
    return a->x == b->x && a->y == b->y && a->coverage & b->coverage;
}

// Whether two quads of a vector have a sample in common, and so must take turns.
INLINE bool vector_overlaps(const struct quad *quads)
{
    UNROLLED
    for (int q = 1; q < QUADS_PER_VECTOR; q++) {
        UNROLLED
        for (int before = 0; before < q; before++)
            if (quads_overlap(&quads[before], &quads[q]))
                return true;
    }
    return false;
}

// A vector in which only one quad has kept its coverage.
INLINE void isolate_quad(const struct quad *quads, int kept, struct quad *vector)
{
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        vector[q] = quads[kept];
        vector[q].coverage = q == kept ? vector[q].coverage : 0;
    }
}

// Fills the last vector with quads that cover nothing.
INLINE void pad_quads(struct quad *quads, int count)
{
    for (; count % QUADS_PER_VECTOR; count++) {
        quads[count] = quads[count - 1];
        quads[count].coverage = 0;
    }
}

// The quads of one vector.
struct group {
    const struct quad *quads;
    const struct primitive *primitives[QUADS_PER_VECTOR];
    bool alike; // they are known to be of one primitive
};

INLINE struct group group_of(const struct quad *quads)
{
    struct group group = {quads, .alike = true};
    UNROLLED
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        group.primitives[q] = quads[q].primitive;
        group.alike &= quads[q].primitive == quads->primitive;
    }
    return group;
}

#define PRIMITIVE_MEMBER(quad, group, member) (group).primitives[quad]->member
#define QUAD_MEMBER(quad, group, member) (group).quads[quad].member

// A member of the primitives, in the lanes of each.
#define OF_GROUP(group, member)                                \
    ((group).alike ? all_floats((group).primitives[0]->member) \
                   : per_quad((float[]){FOR_QUADS(PRIMITIVE_MEMBER, group, member)}))
#define INTS_OF_GROUP(group, member) \
    per_quad_ints((int32_t[]){FOR_QUADS(PRIMITIVE_MEMBER, group, member)})

INLINE floats corner_x(struct group group)
{
    return to_floats(per_quad_ints((int32_t[]){FOR_QUADS(QUAD_MEMBER, group, x)}));
}

INLINE floats corner_y(struct group group)
{
    return to_floats(per_quad_ints((int32_t[]){FOR_QUADS(QUAD_MEMBER, group, y)}));
}

// Where in each pixel, from 0 to 1, a value is taken.
struct place {
    floats x, y;
};

// The way there from the primitive's origin.
struct way {
    floats dx, dy;
};

INLINE struct way way_to(struct group group, struct place place)
{
    return (struct way){
        corner_x(group) + place.x - OF_GROUP(group, origin_x) + (floats){EACH_QUAD(0, 1, 0, 1)},
        corner_y(group) + place.y - OF_GROUP(group, origin_y) + (floats){EACH_QUAD(0, 0, 1, 1)}};
}

#define EVALUATE(group, gradient, way)     \
    (OF_GROUP(group, gradient.at_origin) + \
     (OF_GROUP(group, gradient.dx) * (way).dx + OF_GROUP(group, gradient.dy) * (way).dy))

// Where one sample of a vector's quads is stored.
struct quad_texels {
    uint8_t *first[QUADS_PER_VECTOR];
    size_t row_size;
    int size;
    bool inside; // at an odd width or height, the last quads hang over the edge
};

INLINE struct quad_texels locate_quads(const struct view *view, int size, const struct quad *quads,
                                       int sample)
{
    struct quad_texels texels = {.row_size = view->row_size, .size = size, .inside = true};
    UNROLLED
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        texels.first[q] = view->texels + (size_t)sample * view->sample_size +
                          (size_t)quads[q].y * view->row_size + (size_t)quads[q].x * (size_t)size;
    for (int q = 0; (view->width | view->height) & 1 && q < QUADS_PER_VECTOR; q++)
        texels.inside &= quads[q].x + 1 < view->width && quads[q].y + 1 < view->height;
    return texels;
}

typedef uint64_t quad_rows __attribute__((vector_size(16)));

// Two texels, each moved to a word of its own. Bits past a texel's size mean nothing.
INLINE uint64_t load_pair(const uint8_t *address, int size)
{
    uint64_t pair = 0;
    uint32_t first = 0;
    uint16_t rest = 0;
    if (size == 4) {
        memcpy(&pair, address, 8);
        return pair;
    }
    // No byte of another quad is touched, since it may be another thread's.
    if (size > 1)
        memcpy(&first, address, 4);
    if (size != 2)
        memcpy(&rest, address + 2 * size - 2, 2);
    pair = size == 1 ? rest : first | (uint64_t)rest << 32;
    return (uint32_t)pair | pair >> 8 * size << 32;
}

INLINE void store_pair(uint8_t *address, int size, uint64_t pair)
{
    if (size == 4) {
        memcpy(address, &pair, 8);
        return;
    }
    pair = (pair & ((1U << 8 * size) - 1)) | pair >> 32 << 8 * size;
    uint32_t first = (uint32_t)pair;
    uint16_t rest = (uint16_t)(size == 1 ? pair : pair >> 32);
    if (size > 1)
        memcpy(address, &first, 4);
    if (size != 2)
        memcpy(address + 2 * size - 2, &rest, 2);
}

INLINE quad_ints select_quad(quad_ints condition, quad_ints yes, quad_ints no)
{
    return (condition & yes) | (~condition & no);
}

INLINE quad_ints load_word_quad(const uint8_t *address, size_t row_size, int size)
{
    return (quad_ints)(quad_rows){load_pair(address, size), load_pair(address + row_size, size)};
}

// These two are for texels of at most one word, in quads that are inside. `size` is a constant.
INLINE ints load_words(const struct quad_texels *texels, int size)
{
    quad_ints parts[QUADS_PER_VECTOR];
    UNROLLED
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        parts[q] = load_word_quad(texels->first[q], texels->row_size, size);
    return join_quads(parts);
}

INLINE void store_words(const struct quad_texels *texels, int size, unsigned lanes, ints values)
{
    union spilled parts, masks;
    spill(&parts, values);
    if (lanes != ALL_LANES)
        spill(&masks, lanes_of(lanes));
    UNROLLED
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        uint8_t *address = texels->first[q];
        quad_ints part = parts.quads[q];
        if (lanes != ALL_LANES)
            part =
                select_quad(masks.quads[q], part, load_word_quad(address, texels->row_size, size));
        store_pair(address, size, ((quad_rows)part)[0]);
        store_pair(address + texels->row_size, size, ((quad_rows)part)[1]);
    }
}

// Each word of the texels of some lanes; what the others hold means nothing.
void load_quads(const struct quad_texels *texels, unsigned lanes, ints texel[4]);
void store_quads(const struct quad_texels *texels, unsigned lanes, const ints texel[4]);

// The low bits of GL_NEVER to GL_ALWAYS say whether less, equal and greater pass.
#define COMPARE(function, a, b)                                                            \
    ((((a) < (b)) & -(int)((function)&1)) | (((a) == (b)) & -(int)((function) >> 1 & 1)) | \
     (((a) > (b)) & -(int)((function) >> 2 & 1)))
