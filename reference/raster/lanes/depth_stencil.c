// The stencil and depth tests, a quad at a time so that overlapping quads keep their order.
#include "reference/raster/lanes/quad.h"

typedef double quad_doubles VECTOR_OF(8);

// `x` and `y` are a sample's place within the pixel.
INLINE quad_floats quad_depths(const struct quad *quad, float x, float y)
{
    const struct primitive *primitive = quad->primitive;
    quad_floats dx = ((float)quad->x + x - primitive->origin_x) + (quad_floats){0, 1, 0, 1};
    quad_floats dy = ((float)quad->y + y - primitive->origin_y) + (quad_floats){0, 0, 1, 1};
    return primitive->depth.at_origin + (primitive->depth.dx * dx + primitive->depth.dy * dy);
}

// NaN becomes the least.
INLINE quad_floats clamp_depths(quad_floats depths, float least, float greatest)
{
    return (quad_floats)quad_of(
        (ints)clamp_floats((floats)join_quads((quad_ints)depths, (quad_ints)depths), least,
                           greatest),
        0);
}

// As the buffer holds them; a float's bits are ordered as it is, once it is not negative.
INLINE quad_ints depth_bits(struct field field, quad_floats depths)
{
    if (field.kind == FIELD_FLOAT)
        return (quad_ints)depths;
    quad_doubles scaled = __builtin_convertvector(depths, quad_doubles) * (double)field_max(field);
    if (field.bits < 32)
        return __builtin_convertvector(scaled + 0.5, quad_ints);
    return (quad_ints) __builtin_convertvector(scaled + 0.5, quad_words);
}

INLINE quad_ints stencil_result(GLenum operation, quad_ints stored, quad_ints reference,
                                int maximum)
{
    switch (operation) {
    case GL_ZERO:
        return (quad_ints){0};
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

// One sample of a quad's pixels.
struct tested {
    const struct quad *quad;
    int sample;
    quad_floats depths;
    quad_ints references;
};

INLINE quad_ints load_field(const struct view *view, const struct texel_codec *codec,
                            struct field field, const struct tested *tested, unsigned pixels,
                            quad_ints texel[4])
{
    load_quad(view, codec->size, tested->quad, tested->sample, pixels, texel);
    return (quad_ints)((quad_words)texel[field.word] >> field.shift & field_max(field));
}

INLINE void replace_bits(quad_ints texel[4], struct field field, uint32_t mask, quad_ints value)
{
    quad_words kept = (quad_words)texel[field.word] & ~(mask << field.shift);
    texel[field.word] = (quad_ints)(kept | ((quad_words)value & mask) << field.shift);
}

static unsigned test_depth(const struct worker *worker, const struct tested *tested,
                           unsigned pixels)
{
    const struct plan *plan = worker->plan;
    const struct texel_codec *codec = &plan->tests.depth.codec;
    struct field field = codec->fields[0];
    quad_ints texel[4];
    quad_ints stored = load_field(&worker->depth, codec, field, tested, pixels, texel);
    const struct viewport_plan *viewport = &plan->viewports[tested->quad->primitive->viewport];
    quad_ints depths = depth_bits(
        field, clamp_depths(tested->depths, viewport->least_depth, viewport->greatest_depth));
    GLenum function = plan->tests.depth_function;
    pixels &= field.kind == FIELD_FLOAT
                  ? quad_bits(COMPARE(function, (quad_floats)depths, (quad_floats)stored))
                  : quad_bits(COMPARE(function, (quad_words)depths, (quad_words)stored));
    if (plan->tests.depth_write && pixels) {
        replace_bits(texel, field, field_max(field), depths);
        store_quad(&worker->depth, codec->size, tested->quad, tested->sample, pixels, texel);
    }
    return pixels;
}

static unsigned test_stencil(const struct worker *worker, const struct tested *tested,
                             unsigned pixels)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    const struct stencil_face *face = &tests->faces[tested->quad->primitive->back];
    const struct texel_codec *codec = &tests->stencil.codec;
    struct field field = codec->fields[1];
    int maximum = (int)field_max(field);
    quad_ints texel[4], references = tested->references;
    quad_ints stored = load_field(&worker->stencil, codec, field, tested, pixels, texel);
    quad_ints passes =
        COMPARE(face->function, references & (int)face->value_mask, stored & (int)face->value_mask);
    unsigned passed = pixels & quad_bits(passes);
    if (tests->depth.planes && passed)
        passed = test_depth(worker, tested, passed);
    if (!tests->stencil_write)
        return passed;

    quad_ints result =
        select_quad(quad_lanes(passed), stencil_result(face->pass, stored, references, maximum),
                    stencil_result(face->depth_fail, stored, references, maximum));
    result = select_quad(passes, result, stencil_result(face->fail, stored, references, maximum));
    // The depth may have changed in the same texel.
    load_quad(&worker->stencil, codec->size, tested->quad, tested->sample, pixels, texel);
    replace_bits(texel, field, face->write_mask & field_max(field), result);
    store_quad(&worker->stencil, codec->size, tested->quad, tested->sample, pixels, texel);
    return passed;
}

static void test_quad(const struct worker *worker, struct quad *quad, const quad_floats *depths,
                      const quad_ints *references)
{
    const struct plan *plan = worker->plan;
    const struct depth_stencil_plan *tests = &plan->tests;
    struct tested tested = {.quad = quad};
    tested.references = references ? *references & (int)field_max(tests->stencil.codec.fields[1])
                                   : (quad_ints){0} + tests->faces[quad->primitive->back].reference;
    coverage_mask coverage = 0;
    for (int sample = 0; sample < plan->samples.count; sample++) {
        unsigned pixels = quad->coverage >> 4 * sample & 15;
        if (!pixels)
            continue;
        tested.sample = sample;
        tested.depths = depths ? *depths
                               : quad_depths(quad, (float)plan->samples.x[sample] / SUBPIXELS,
                                             (float)plan->samples.y[sample] / SUBPIXELS);
        pixels = tests->stencil.planes ? test_stencil(worker, &tested, pixels)
                                       : test_depth(worker, &tested, pixels);
        coverage |= (coverage_mask)pixels << 4 * sample;
    }
    quad->coverage = coverage;
}

// The usual case: no stencil test, and one sample of 16 or 24 bits.
INLINE int test_simple_quads(const struct worker *worker, struct quad *quads, int count, int size,
                             GLenum function)
{
    const struct plan *plan = worker->plan;
    const struct view view = worker->depth;
    const struct field field = {FIELD_UNORM, 0, size == 4 ? 8 : 0, size == 4 ? 24 : 16};
    const float least = plan->viewport.least_depth, greatest = plan->viewport.greatest_depth;
    const int32_t written =
        plan->tests.depth_write ? (int32_t)(field_max(field) << field.shift) : 0;
    int kept = 0;
    for (int i = 0; i < count; i++) {
        struct quad *quad = &quads[i];
        if (!quad_is_inside(&view, quad)) {
            test_quad(worker, quad, NULL, NULL);
            quads[kept] = *quad;
            kept += quad->coverage != 0;
            continue;
        }
        uint8_t *address = quad_address(&view, size, quad, 0);
        quad_ints texels = load_word_quad(address, view.row_size, size);
        quad_ints stored = texels >> field.shift & (int)field_max(field);
        quad_ints depths =
            depth_bits(field, clamp_depths(quad_depths(quad, 0.5F, 0.5F), least, greatest));
        quad_ints passes = COMPARE(function, depths, stored) & quad_lanes((unsigned)quad->coverage);
        if (written)
            store_word_quad(address, view.row_size, size,
                            select_quad(passes & written,
                                        (quad_ints)((quad_words)depths << field.shift), texels));
        unsigned coverage = quad_bits(passes);
        quads[kept] = (struct quad){quad->primitive, coverage, quad->x, quad->y};
        kept += coverage != 0;
    }
    return kept;
}

int test_quads_early(struct worker *worker, struct quad *quads, int count)
{
    const struct depth_stencil_plan *tests = &worker->plan->tests;
    struct field field = tests->depth.codec.fields[0];
    bool one_range = worker->plan->viewport_count == 1 || !worker->plan->viewport.depth_clamp;
    if (!tests->stencil.planes && worker->plan->samples.count == 1 && one_range) {
        if (field.bits == 24 && field.shift == 8 && tests->depth_function == GL_LEQUAL)
            return test_simple_quads(worker, quads, count, 4, GL_LEQUAL);
        if (field.bits == 24 && field.shift == 8)
            return test_simple_quads(worker, quads, count, 4, tests->depth_function);
        if (tests->depth.codec.size == 2)
            return test_simple_quads(worker, quads, count, 2, tests->depth_function);
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
        test_quad(worker, &quads[i], NULL, NULL);
        quads[kept] = quads[i];
        kept += quads[i].coverage != 0;
    }
    return kept;
}

void test_quads_late(struct worker *worker, const union lanes *depths,
                     const union lanes *references)
{
    for (int i = 0; i < worker->pending_count; i++)
        test_quad(worker, &worker->pending[i], depths ? (const void *)&depths->f[4 * i] : NULL,
                  references ? (const void *)&references->i[4 * i] : NULL);
}
