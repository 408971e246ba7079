// Doubles and 64-bit integers give what C gives, in all builds.
#include <math.h>
#include <stdio.h>

#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "tests/unit/reference/shader/rig.h"

union number {
    uint64_t bits;
    int64_t whole;
    double real;
};

static uint64_t bits_of(double value)
{
    return (union number){.real = value}.bits;
}

// Each row has an expression of GLSL and one of C. They may use the doubles x and y, the int64_t i
// and j, the uint64_t u and v, and the shift count n.
// clang-format off
#define CASES(REAL, WHOLE)                                                                         \
    REAL("x * y - x / y", x * y - x / y)                                                           \
    REAL("sqrt(abs(x)) + inversesqrt(y * y)", sqrt(fabs(x)) + 1 / sqrt(y * y))                     \
    REAL("floor(x) + ceil(y) * 0.5LF + trunc(x) * 0.25LF", floor(x) + ceil(y) * 0.5 + trunc(x) * 0.25) \
    REAL("fract(x) + roundEven(y)", x - floor(x) + rint(y))                                        \
    REAL("mod(x, y)", x - y * floor(x / y))                                                        \
    REAL("clamp(x, -1.5LF, abs(y)) * sign(y) + step(x, y)", fmin(fmax(x, -1.5), fabs(y)) * (y < 0 ? -1 : 1) + (y >= x)) \
    REAL("mix(x, y, 0.1LF)", x * (1 - 0.1) + y * 0.1)                                              \
    REAL("length(dvec2(x, y).yx)", sqrt(y * y + x * x))                                            \
    REAL("determinant(transpose(dmat2(x, y, 3, 5)))", x * 5 - 3 * y)                               \
    REAL("(dmat2(x, y, 3, 5) * dvec2(y, x))[n & 1]", n & 1 ? y * y + 5 * x : x * y + 3 * x)        \
    REAL("ldexp(frexp(x, k), n) + k", ldexp(frexp(x, &(int){0}), n) + (ilogb(x) + 1))              \
    REAL("modf(x, z) - z", x - trunc(x) - trunc(x))                                                \
    REAL("double(float(x)) + int(y) + uint(abs(y))", (double)(float)x + (int)y + (unsigned)fabs(y)) \
    REAL("double(i) - double(u) + float(j)", (double)i - (double)u + (float)j)                     \
    REAL("packDouble2x32(unpackDouble2x32(x) ^ uvec2(0, 0x80000000u))", -x)                        \
    WHOLE("u + v", u + v)                                                                          \
    WHOLE("u - v", u - v)                                                                          \
    WHOLE("u * v", u * v)                                                                          \
    WHOLE("u / (v >> n | 1ul) ^ u % (v >> n | 1ul)", u / (v >> n | 1) ^ u % (v >> n | 1))          \
    WHOLE("i / (j >> 20 | 1l)", (uint64_t)(i / (j >> 20 | 1)))                                     \
    WHOLE("u << n", u << n)                                                                        \
    WHOLE("u >> n", u >> n)                                                                        \
    WHOLE("i >> int64_t(n)", (uint64_t)(i >> n))                                                   \
    WHOLE("~u & v | -u", (~u & v) | -u)                                                            \
    WHOLE("abs(i) * sign(j)", (i < 0) != (j < 0) ? -u : u)                                         \
    WHOLE("min(u, v) ^ uint64_t(max(i, j))", (u < v ? u : v) ^ (i > j ? u : v))                    \
    WHOLE("int(i < j) + 2 * int(u <= v) + 4 * int(u != u + (1ul << n))", (i < j) + 2U * (u <= v) + 4) \
    WHOLE("int64_t(int(i)) + int64_t(uint(u))", (uint64_t)((int32_t)i + (int64_t)(uint32_t)u))     \
    WHOLE("int64_t(x * 1e12LF)", (uint64_t)(int64_t)(x * 1e12))
// clang-format on

static const struct executable *link_expression(const char *to_bits, const char *expression)
{
    struct text text = {0};
    rig_features.extensions[API_GL_ARB_gpu_shader_int64] = true;
    text_print(&text,
               "f:#version 450\n#extension GL_ARB_gpu_shader_int64 : require\n"
               "layout(location = 0) flat in dvec2 reals; layout(location = 1) flat in u64vec2 w;\n"
               "out uvec2 result;\n"
               "void main() { double x = reals.x, y = reals.y, z; uint64_t u = w.x, v = w.y;\n"
               "int64_t i = int64_t(u), j = int64_t(v); int n = int(v >> 8) & 63, k;\n"
               "result = unpackUint2x32(%s(%s)); }",
               to_bits, expression);
    const struct executable *executable = rig_link(text.chars);
    text_free(&text);
    return executable;
}

static uint64_t expected_of(size_t row, const union number operands[4])
{
    double x = operands[0].real, y = operands[1].real;
    uint64_t u = operands[2].bits, v = operands[3].bits;
    int64_t i = operands[2].whole, j = operands[3].whole;
    int n = (int)(v >> 8 & 63);
#define REAL_VALUE(glsl, c) bits_of(c),
#define WHOLE_VALUE(glsl, c) c,
    return (uint64_t[]){CASES(REAL_VALUE, WHOLE_VALUE)}[row];
}

TEST(wide_numbers_give_what_c_gives)
{
#define REAL_ROW(glsl, c) {"doubleBitsToUint64", glsl},
#define WHOLE_ROW(glsl, c) {"uint64_t", glsl},
    static const char *const rows[][2] = {CASES(REAL_ROW, WHOLE_ROW)};
    uint64_t seed = 3;
    for (size_t row = 0; row < COUNT_OF(rows); row++) {
        const struct executable *executable = link_expression(rows[row][0], rows[row][1]);
        for (size_t build = 0; CHECK(executable) && build < COUNT_OF(rig_builds); build++) {
            rig_build = rig_builds[build];
            struct shader_machine *machine = rig_bind(executable, STAGE_FRAGMENT, NULL);
            union number operands[LANE_COUNT][4];
            for (int n = 0; n < 4 * LANE_COUNT; n++) {
                union number *number = &operands[n / 4][n % 4];
                number->bits = unit_random(&seed);
                if (n % 4 < 2)
                    number->real = (double)number->whole / 0x1p57;
                for (int word = 0; word < 2; word++)
                    rig_input(INPUT_VARYING, SLOT_USER + n % 4 * 2 + word, 0)->u[n / 4] =
                        (uint32_t)(number->bits >> 32 * word);
            }
            shader_machine_run(machine, ~(lane_mask)0);
            int wrong = 0;
            for (int lane = 0; lane < LANE_COUNT; lane++)
                wrong += expected_of(row, operands[lane]) !=
                         (rig_output(SLOT_FRAG_COLOR)->u[lane] |
                          (uint64_t)rig_output(SLOT_FRAG_COLOR + 1)->u[lane] << 32);
            if (!CHECK(!wrong))
                fprintf(stderr, "%s\n", rows[row][1]);
        }
    }
}
