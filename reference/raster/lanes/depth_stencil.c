// The stencil and depth tests. Quads that overlap take turns, so that they keep their order.
#include "reference/base/precision.h"
#include "reference/raster/lanes/quad.h"

// As the buffer holds them; a float's bits are ordered as it is, once it is not negative.
INLINE ints depth_bits(struct field field, floats depths)
{
    if (field.kind == FIELD_FLOAT)
        return (ints)depths;
    doubles scaled = __builtin_convertvector(depths, doubles) * (double)field_max(field);
    if (field.bits < 32)
        return __builtin_convertvector(scaled + 0.5, ints);
    return (ints) __builtin_convertvector(scaled + 0.5, words);
}

static ints stencil_result(GLenum operation, ints stored, ints reference, int maximum)
{
    switch (operation) {
    case GL_ZERO:
        return all_ints(0);
    case GL_REPLACE:
        return reference;
    case GL_INCR:
        return stored - (stored < maximum);
    case GL_DECR:
        return stored + (stored > 0);
    case GL_INVERT:
        return ~stored;
    case GL_INCR_WRAP:
        return stored + 1;
    case GL_DECR_WRAP:
        return stored - 1;
    default:
        return stored;
    }
}

INLINE ints field_of(struct field field, ints word)
{
    return (ints)((words)word >> field.shift & field_max(field));
}

INLINE ints with_bits(ints word, struct field field, uint32_t mask, ints value)
{
    return (ints)(((words)word & ~(mask << field.shift)) | ((words)value & mask) << field.shift);
}

// NaN becomes the least.
INLINE floats clamp_depths(const struct plan *plan, const struct quad *quads, floats depths)
{
    if (plan->viewport_count == 1)
        return clamp_floats(depths, plan->viewport.least_depth, plan->viewport.greatest_depth);
    float least[QUADS_PER_VECTOR], greatest[QUADS_PER_VECTOR];
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        least[q] = plan->viewports[quads[q].primitive->viewport].least_depth;
        greatest[q] = plan->viewports[quads[q].primitive->viewport].greatest_depth;
    }
    return min_floats(max_floats(depths, per_quad(least)), per_quad(greatest));
}

INLINE floats sample_depths(const struct plan *plan, const struct quad *quads, int sample)
{
    struct place place = {all_floats((float)plan->samples.x[sample] / SUBPIXELS),
                          all_floats((float)plan->samples.y[sample] / SUBPIXELS)};
    struct group group = group_of(quads);
    struct way way = way_to(group, place);
    return EVALUATE(group, depth, way);
}

INLINE unsigned compare_depths(GLenum function, struct field field, ints depths, ints stored)
{
    if (field.kind == FIELD_FLOAT)
        return lane_bits(COMPARE(function, (floats)depths, (floats)stored));
    unsigned less = lanes_above((words)stored, (words)depths);
    unsigned greater = lanes_above((words)depths, (words)stored);
    return (less & -(function & 1)) | (~(less | greater) & -(function >> 1 & 1)) |
           (greater & -(function >> 2 & 1));
}

// One sample of a vector of quads.
struct tested {
    const struct quad *quads;
    int sample;
    floats depths;
    const int32_t *references; // the shader's, or NULL
};

// A driver's depth has taken the place of the reference's for the same surface, so a second pass
// over that surface is a tie for both. The two must be as near as a driver's may be.
static __attribute__((noinline)) ints join_ties(const struct worker *worker,
                                                const struct tested *tested, unsigned lanes,
                                                ints depths, ints stored)
{
    const struct plan *plan = worker->plan;
    struct field field = plan->tests.depth.codec.fields[0];
    struct view view = worker->depth;
    view.texels = plan->tests.depth.planes[worker->layer]->replaced;
    if (!view.texels || !(lanes_differing(depths, stored) & lanes))
        return depths;
    struct quad_texels texels =
        locate_quads(&view, plan->tests.depth.codec.size, tested->quads, tested->sample);
    ints replaced[4];
    load_quads(&texels, lanes, replaced);
    ints same = field_of(field, replaced[field.word]) == depths;
    if (!(lane_bits(same) & lanes))
        return depths;
    struct group group = group_of(tested->quads);
    floats slope = abs_floats(OF_GROUP(group, depth.dx)) + abs_floats(OF_GROUP(group, depth.dy));
    floats room = slope * SNAP_ROOM + tested->depths * (0.9F * (float)FLOAT_PRECISION) - ROUNDING;
    floats other = field.kind == FIELD_FLOAT
                       ? (floats)stored
                       : to_floats((ints)((words)stored >> 1)) * (2 / (float)field_max(field));
    ints unclamped = (other > plan->viewport.least_depth) & (other < plan->viewport.greatest_depth);
    return select_ints(same & (abs_floats(tested->depths - other) < room) & unclamped, stored,
                       depths);
}

// Returns those of the lanes that pass.
static unsigned test_depth(const struct worker *worker, const struct tested *tested, unsigned lanes,
                           bool writes)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    struct field field = tests->depth.codec.fields[0];
    struct quad_texels texels =
        locate_quads(&worker->depth, tests->depth.codec.size, tested->quads, tested->sample);
    ints depths = depth_bits(field, clamp_depths(worker->plan, tested->quads, tested->depths));
    ints texel[4] = {0}, *word = &texel[field.word];
    load_quads(&texels, lanes, texel);
    if (tests->joins_ties)
        depths = join_ties(worker, tested, lanes, depths, field_of(field, *word));
    lanes &= compare_depths(tests->depth_function, field, depths, field_of(field, *word));
    *word = with_bits(*word, field, field_max(field), depths);
    if (writes && lanes)
        store_quads(&texels, lanes, texel);
    return lanes;
}

// The lanes are all of one face.
static unsigned test_face(const struct worker *worker, const struct tested *tested,
                          const struct stencil_face *face, unsigned lanes)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    struct field field = tests->stencil.codec.fields[1];
    int maximum = (int)field_max(field);
    struct quad_texels texels =
        locate_quads(&worker->stencil, tests->stencil.codec.size, tested->quads, tested->sample);
    ints texel[4] = {0}, *word = &texel[field.word];
    load_quads(&texels, lanes, texel);
    ints stored = field_of(field, *word);
    ints references = tested->references ? *(const ints *)tested->references & maximum
                                         : all_ints(face->reference);
    ints passes =
        COMPARE(face->function, references & (int)face->value_mask, stored & (int)face->value_mask);
    unsigned passed = lanes & lane_bits(passes);
    if (tests->depth.planes && passed)
        passed = test_depth(worker, tested, passed, tests->depth_write);
    if (!stencil_face_writes(face) || !tests->stencil_write)
        return passed;

    ints result =
        select_ints(lanes_of(passed), stencil_result(face->pass, stored, references, maximum),
                    stencil_result(face->depth_fail, stored, references, maximum));
    result = select_ints(passes, result, stencil_result(face->fail, stored, references, maximum));
    // The depth may have changed in the same texel.
    load_quads(&texels, lanes, texel);
    *word = with_bits(*word, field, face->write_mask & field_max(field), result);
    store_quads(&texels, lanes, texel);
    return passed;
}

static unsigned test_stencil(const struct worker *worker, const struct tested *tested,
                             unsigned lanes)
{
    const struct stencil_face *faces = worker->plan->tests.faces;
    unsigned back = 0;
    for (int q = 0; q < QUADS_PER_VECTOR; q++)
        back |= (tested->quads[q].primitive->back ? 15U : 0) << 4 * q;
    return (lanes & ~back ? test_face(worker, tested, &faces[0], lanes & ~back) : 0) |
           (lanes & back ? test_face(worker, tested, &faces[1], lanes & back) : 0);
}

// The shader's depths and references, or NULL for those that it does not give.
struct shaded {
    const float *depths;
    const int32_t *references;
};

// Adds the samples that pass to `passed`. The quads do not overlap, unless nothing is written.
static void test_samples(const struct worker *worker, const struct quad *quads,
                         struct shaded shaded, bool writes, coverage_mask *passed)
{
    const struct plan *plan = worker->plan;
    for (int sample = 0; sample < plan->samples.count; sample++) {
        unsigned lanes = lanes_with_sample(quads, sample);
        if (!lanes)
            continue;
        struct tested tested = {quads, sample,
                                shaded.depths ? *(const floats *)shaded.depths
                                              : sample_depths(plan, quads, sample),
                                shaded.references};
        lanes = plan->tests.stencil.planes
                    ? test_stencil(worker, &tested, lanes)
                    : test_depth(worker, &tested, lanes, writes && plan->tests.depth_write);
        for (int q = 0; q < QUADS_PER_VECTOR; q++)
            passed[q] |= (coverage_mask)(lanes >> 4 * q & 15) << 4 * sample;
    }
}

// Sets the samples that pass in each quad of a vector.
static void test_vector(const struct worker *worker, const struct quad *quads, struct shaded shaded,
                        bool writes, coverage_mask passed[QUADS_PER_VECTOR])
{
    memset(passed, 0, QUADS_PER_VECTOR * sizeof *passed);
    if (!writes || !vector_overlaps(quads)) {
        test_samples(worker, quads, shaded, writes, passed);
        return;
    }
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        struct quad alone[QUADS_PER_VECTOR];
        isolate_quad(quads, q, alone);
        test_samples(worker, alone, shaded, true, passed);
    }
}

// The usual case: no stencil test, and one sample of one word. The depths come first, so that no
// load from the buffer waits for them.
static void test_words(const struct worker *worker, const struct quad *quads, int count,
                       bool writes, coverage_mask *passed)
{
    const struct plan *plan = worker->plan;
    const struct view view = worker->depth;
    const struct field field = plan->tests.depth.codec.fields[0];
    const GLenum function = plan->tests.depth_function;
    ints depths[CANDIDATE_COUNT / QUADS_PER_VECTOR];
    for (int first = 0; first < count; first += QUADS_PER_VECTOR)
        depths[first / QUADS_PER_VECTOR] = depth_bits(
            field, clamp_depths(plan, &quads[first], sample_depths(plan, &quads[first], 0)));
    for (int first = 0; first < count; first += QUADS_PER_VECTOR) {
        const struct quad *vector = &quads[first];
        struct quad_texels texels = locate_quads(&view, 4, vector, 0);
        if (!texels.inside || (writes && vector_overlaps(vector))) {
            test_vector(worker, vector, (struct shaded){0}, writes, &passed[first]);
            continue;
        }
        ints word = load_words(&texels, 4), own = depths[first / QUADS_PER_VECTOR];
        unsigned lanes = lanes_with_sample(vector, 0);
        if (plan->tests.joins_ties)
            own = join_ties(worker, &(struct tested){vector, 0, sample_depths(plan, vector, 0)},
                            lanes, own, field_of(field, word));
        lanes &= compare_depths(function, field, own, field_of(field, word));
        if (writes && lanes)
            store_words(&texels, 4, lanes, with_bits(word, field, field_max(field), own));
        UNROLLED
        for (int q = 0; q < QUADS_PER_VECTOR; q++)
            passed[first + q] = lanes >> 4 * q & 15;
    }
}

// The quads are padded. A trial leaves the buffers as they are.
static void test_quads(const struct worker *worker, const struct quad *quads, int count,
                       struct shaded shaded, bool trial, coverage_mask *passed)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    bool writes = !trial && (tests->depth_write || tests->stencil_write);
    if (!tests->stencil.planes && tests->depth.codec.size == 4 &&
        worker->plan->samples.count == 1 && !shaded.depths) {
        test_words(worker, quads, count, writes, passed);
        return;
    }
    for (int first = 0; first < count; first += QUADS_PER_VECTOR)
        test_vector(worker, &quads[first],
                    (struct shaded){shaded.depths ? shaded.depths + 4 * first : NULL,
                                    shaded.references ? shaded.references + 4 * first : NULL},
                    writes, &passed[first]);
}

// After a trial, the quads that are kept have the coverage that they came with.
INLINE int keep_passing(const struct worker *worker, struct quad *quads, int count, bool trial)
{
    coverage_mask passed[CANDIDATE_COUNT];
    pad_quads(quads, count);
    test_quads(worker, quads, count, (struct shaded){0}, trial, passed);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        const struct quad *quad = &quads[i];
        quads[kept] =
            (struct quad){quad->primitive, trial ? quad->coverage : passed[i], quad->x, quad->y};
        kept += passed[i] != 0;
    }
    return kept;
}

int test_quads_early(struct worker *worker, struct quad *quads, int count)
{
    return keep_passing(worker, quads, count, false);
}

int drop_hidden_quads(const struct worker *worker, struct quad *quads, int count)
{
    return keep_passing(worker, quads, count, true);
}

void test_quads_late(struct worker *worker, const union lanes *depths,
                     const union lanes *references)
{
    coverage_mask passed[QUAD_COUNT];
    test_quads(worker, worker->pending, worker->pending_count,
               (struct shaded){depths ? depths->f : NULL, references ? references->i : NULL}, false,
               passed);
    for (int i = 0; i < worker->pending_count; i++)
        worker->pending[i].coverage = passed[i];
}
