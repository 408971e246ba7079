// Whatever the sampler gives for operands within some intervals lies within the lookup's bounds.
#include "formats/base/integers.h"
#include "reference/bounds/evaluator.h"
#include "reference/raster/state.h"
#include "tests/unit/validator/raster/random_textures.h"

#include <stdio.h>

// A draw leaves the plan that textures are then resolved for.
static struct context *begin_lookups(void)
{
    struct context *context = use_context(TEST_GL_COMPAT);
    glRectf(0, 0, 1, 1);
    return context;
}

static struct sampled_texture resolve(struct context *context, GLenum target,
                                      const struct format_row *format)
{
    GLint mode;
    glGetTexParameteriv(target, GL_TEXTURE_COMPARE_MODE, &mode);
    struct glsl_type type = {.kind = GLSL_SAMPLER,
                             .scalar = format->scalar,
                             .target = target,
                             .shadow = format->layout == GL_DEPTH_COMPONENT && mode != GL_NONE};
    struct sampled_texture sampled = {0};
    context->raster->plan.seamless_cubes = glIsEnabled(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    REQUIRE(plan_texture(context, &context->raster->plan, &type, 0, &sampled));
    REQUIRE(sampled.level_count && !sampled.mismatched);
    return sampled;
}

// One quad of lookups.
struct operands {
    union lanes values[IR_TEXTURE_OPERAND_COUNT];
    struct intervals bounds[IR_TEXTURE_OPERAND_COUNT];
};

static void set_floats(struct operands *operands, int which, vfloat values, float doubt)
{
    memcpy(&operands->values[which], &values, sizeof values);
    operands->bounds[which] = (struct intervals){values - doubt, values + doubt / 2};
}

static void set_integers(struct operands *operands, int which, int value)
{
    set_floats(operands, which, (vfloat)((vint){0} + value), 0);
    operands->bounds[which] = intervals_all(interval_of_bits((uint32_t)value));
}

static void choose_operands(const struct sampled_texture *texture, enum texture_operation operation,
                            float doubt, uint64_t *seed, struct operands *operands)
{
    memset(operands, 0, sizeof *operands);
    set_integers(operands, IR_TEXTURE_MASK, -1);
    float scale = texture->unnormalized ? 8 : 1, step = exp2f(scene_random(seed, -8, -1));
    for (int i = 0; i < 4; i++) {
        float at = scale * scene_random(seed, -1.5F, 2);
        float dx = scale * scene_random(seed, -step, step),
              dy = scale * scene_random(seed, -step, step);
        set_floats(operands, IR_TEXTURE_COORDINATE + i, at + (vfloat){0, dx, dy, dx + dy}, doubt);
        if (operation == TEXTURE_FETCH)
            set_integers(operands, IR_TEXTURE_COORDINATE + i, (int)(unit_random(seed) % 2));
        if (i < 3 && operation == TEXTURE_GRAD) {
            set_floats(operands, IR_TEXTURE_DX + i, vector_of(dx), doubt);
            set_floats(operands, IR_TEXTURE_DY + i, vector_of(dy), doubt);
        }
        if (i < texture->dimensions && !texture->cube && operation != TEXTURE_FETCH)
            set_integers(operands, IR_TEXTURE_OFFSET + i, (int)(unit_random(seed) % 5) - 2);
    }
    if (operation == TEXTURE_BIAS || operation == TEXTURE_LOD)
        set_floats(operands, IR_TEXTURE_LOD, vector_of(scene_random(seed, -1, 3)), doubt);
    set_floats(operands, IR_TEXTURE_REFERENCE, vector_of(scene_random(seed, -0.2F, 1.2F)), doubt);
}

static void run_sampler(const struct kernels *kernels, lane_mask mask,
                        const struct sampled_texture *texture, const struct ir_texture *lookup,
                        const struct operands *operands, union lanes results[4])
{
    const union lanes *values = operands->values;
    struct texture_request request = {lookup->operation,
                                      .mask = mask,
                                      .reference = &values[IR_TEXTURE_REFERENCE],
                                      .lod = &values[IR_TEXTURE_LOD],
                                      .component = lookup->component,
                                      .wanted = COMPONENT_ALL};
    for (int i = 0; i < 4; i++) {
        request.coordinates[i] = &values[IR_TEXTURE_COORDINATE + i];
        request.result[i] = &results[i];
    }
    for (int i = 0; i < 3; i++) {
        request.dx[i] = &values[IR_TEXTURE_DX + i];
        request.dy[i] = &values[IR_TEXTURE_DY + i];
        request.offset[i] = &values[IR_TEXTURE_OFFSET + i];
    }
    kernels->sample(texture, &request);
}

static void run_bounds(const struct plan *plan, const struct sampled_texture *texture,
                       const struct ir_texture *lookup, const struct operands *operands,
                       struct intervals bounds[4])
{
    const struct intervals *pointers[IR_TEXTURE_OPERAND_COUNT];
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        pointers[i] = &operands->bounds[i];
    struct bounded_texture bounded = bounded_texture_of(texture);
    memset(bounds, 0, 4 * sizeof *bounds);
    bound_lookup(plan, &bounded, lookup, pointers, WHOLE_QUAD, bounds);
}

struct tally {
    int values, outside, tight;
};

static void compare(const union lanes *results, const struct intervals *bounds, int count,
                    bool integer, struct tally *tally)
{
    for (int i = 0; i < QUAD_LANES * count; i++) {
        struct interval bound = intervals_lane(&bounds[i / QUAD_LANES], i % QUAD_LANES);
        union word value = {.u = results[i / QUAD_LANES].u[i % QUAD_LANES]};
        tally->values++;
        tally->tight += interval_is_exact(bound) || (!integer && bound.high.f - bound.low.f < 0.1F);
        tally->outside +=
            integer ? interval_is_exact(bound) && bound.low.u != value.u
                    : !(value.f >= bound.low.f - ROUNDING && value.f <= bound.high.f + ROUNDING);
    }
}

// A quad of a full request gives what it does alone, on the narrowest kernels.
static void compare_with_lone_quads(const struct plan *plan, const struct sampled_texture *texture,
                                    const struct ir_texture *lookup, uint64_t *seed)
{
    static struct operands quad, all;
    union lanes alone[4], expected[4], actual[4];
    for (int lane = 0; lane < LANE_COUNT; lane += QUAD_LANES) {
        choose_operands(texture, lookup->operation, 0, seed, &quad);
        run_sampler(&kernels_baseline, WHOLE_QUAD, texture, lookup, &quad, alone);
        for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
            memcpy(&all.values[i].u[lane], quad.values[i].u, sizeof(vuint));
        for (int c = 0; c < 4; c++)
            memcpy(&expected[c].u[lane], alone[c].u, sizeof(vuint));
    }
    lane_mask mask = unit_random(seed) % 2 ? ~(lane_mask)0 : unit_random(seed) << 20;
    run_sampler(plan->kernels, mask, texture, lookup, &all, actual);
    bool same = true;
    for (int c = 0; c < (lookup->operation == TEXTURE_QUERY_LOD ? 2 : 4); c++)
        EACH_MACHINE_LANE(lane, mask)
            same &= expected[c].u[lane] == actual[c].u[lane];
    CHECK(same);
}

static void try_lookups(struct context *context, const struct shape_row *shape,
                        const struct format_row *format, uint64_t *seed, struct tally *tallies)
{
    static const float doubts[] = {0, 0, 1e-5F, 1e-3F, 0.05F, 0.7F};
    static struct operands operands;
    const struct plan *plan = &context->raster->plan;
    struct sampled_texture texture = resolve(context, shape->target, format);
    for (enum texture_operation operation = 0; operation <= TEXTURE_QUERY_LOD; operation++) {
        if ((operation == TEXTURE_GATHER && texture.dimensions != 2) ||
            (operation == TEXTURE_FETCH && (texture.cube || texture.compare)))
            continue;
        struct ir_texture lookup = {operation, .component = (int)(unit_random(seed) % 4)};
        union lanes results[4];
        struct intervals bounds[4];
        choose_operands(&texture, operation, ANY_OF(doubts, seed), seed, &operands);
        run_sampler(plan->kernels, WHOLE_QUAD, &texture, &lookup, &operands, results);
        run_bounds(plan, &texture, &lookup, &operands, bounds);
        if (unit_random(seed) % 4 == 0)
            compare_with_lone_quads(plan, &texture, &lookup, seed);
        int before = tallies[operation].outside;
        bool query = operation == TEXTURE_QUERY_LOD;
        compare(results, bounds, query ? 2 : 4, texture.integer && !query, &tallies[operation]);
        if (tallies[operation].outside > before && before < 40)
            printf("outside: operation %d on %s of %s, wraps %d %d\n", operation,
                   api_enum_name(shape->target), api_enum_name(format->name), texture.wrap[0],
                   texture.wrap[1]);
    }
    copies_end_draw(&context->raster->copies);
}

TEST(the_sampler_stays_within_the_bounds_of_every_lookup)
{
    struct context *context = begin_lookups();
    struct modes modes = accepted_modes();
    struct tally tallies[TEXTURE_QUERY_LOD + 1] = {0};
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(shapes) * COUNT_OF(formats); i++) {
        const struct shape_row *shape = &shapes[i % COUNT_OF(shapes)];
        const struct format_row *format = &formats[i / COUNT_OF(shapes)];
        GLuint texture = make_texture(shape, format, &seed);
        text_free(&context->unsupported);
        for (int trial = 0; texture && trial < 40; trial++) {
            choose_sampling(shape->target, &modes, format->scalar != GL_FLOAT, &seed);
            try_lookups(context, shape, format, &seed, tallies);
            CHECK(!context->unsupported.length);
        }
    }
    for (size_t i = 0; i < COUNT_OF(tallies); i++) {
        CHECK_EQUAL(tallies[i].outside, 0);
        CHECK(tallies[i].tight > tallies[i].values / (i == TEXTURE_QUERY_LOD ? 8 : 2));
    }
}

// The filter that GL 4.6, section 8.14, recommends, from lookups at one level of detail.
static void average_probes(const struct plan *plan, struct sampled_texture texture,
                           const struct operands *given, union lanes results[4])
{
    static struct operands probe;
    const float sizes[] = {(float)texture.levels[0].width, (float)texture.levels[0].height};
    const union lanes *dx = &given->values[IR_TEXTURE_DX], *dy = &given->values[IR_TEXTURE_DY];
    float x = hypotf(dx[0].f[0] * sizes[0], dx[1].f[0] * sizes[1]);
    float y = hypotf(dy[0].f[0] * sizes[0], dy[1].f[0] * sizes[1]);
    int count = (int)fminf(ceilf(fmaxf(x, y) / fminf(x, y)), texture.anisotropy);
    probe = *given;
    set_floats(&probe, IR_TEXTURE_LOD, vector_of(log2f(fmaxf(x, y) / (float)count)), 0);
    memset(results, 0, 4 * sizeof *results);
    for (int i = 1; i <= count; i++) {
        union lanes colors[4];
        float along = (float)i / (float)(count + 1) - 0.5F;
        for (int n = 0; n < 2 * QUAD_LANES; n++)
            probe.values[IR_TEXTURE_COORDINATE + n % 2].f[n / 2] =
                given->values[IR_TEXTURE_COORDINATE + n % 2].f[n / 2] +
                along * (x > y ? dx : dy)[n % 2].f[0];
        run_sampler(plan->kernels, WHOLE_QUAD, &texture, &(struct ir_texture){TEXTURE_LOD}, &probe,
                    colors);
        for (int n = 0; n < 4 * QUAD_LANES; n++)
            results[n % 4].f[n / 4] += colors[n % 4].f[n / 4] / (float)count;
    }
}

TEST(the_recommended_anisotropic_filter_stays_within_the_bounds)
{
    static struct operands operands;
    static const struct shape_row shape = {GL_TEXTURE_2D, 100, 72, 1};
    struct context *context = begin_lookups();
    struct accepted wraps = accepted_by(set_wrap);
    struct tally tally = {0};
    uint64_t seed = 2;
    make_texture(&shape, &formats[0], &seed);
    set_minifier(GL_LINEAR_MIPMAP_LINEAR);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, 16);
    for (int trial = 0; trial < 4000; trial++) {
        set_wrap(any_accepted(&wraps, &seed));
        struct sampled_texture texture = resolve(context, GL_TEXTURE_2D, &formats[0]);
        choose_operands(&texture, TEXTURE_GRAD, 0, &seed, &operands);
        float flattening = exp2f(scene_random(&seed, -6, 0));
        for (int i = IR_TEXTURE_DX; i < IR_TEXTURE_DX + 2; i++)
            set_floats(&operands, i, operands.bounds[i].low * flattening, 0);
        union lanes results[4];
        struct intervals bounds[4];
        average_probes(&context->raster->plan, texture, &operands, results);
        run_bounds(&context->raster->plan, &texture, &(struct ir_texture){TEXTURE_GRAD}, &operands,
                   bounds);
        compare(results, bounds, 4, false, &tally);
    }
    CHECK_EQUAL(tally.outside, 0);
    CHECK(tally.tight > tally.values / 20);
}
