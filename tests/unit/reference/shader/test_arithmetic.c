// Operators and built-in functions: accurate, defined for all operands, and the same in all builds.
#include <math.h>
#include <string.h>

#include "formats/base/alloc.h"
#include "formats/base/text.h"
#include "reference/shader/exact_math.h"
#include "tests/unit/reference/shader/rig.h"

// The expression may use the floats x and y, and their bits as ints i, j and uints u, v.
static const struct executable *link_expression(const char *type, const char *expression)
{
    struct text text = {0};
    text_print(&text,
               "f:#version 420\nlayout(location = 0) flat in uvec2 bits; out %s result;\n"
               "void main() { uint u = bits.x, v = bits.y; int i = int(u), j = int(v), k;\n"
               "float x = uintBitsToFloat(u), y = uintBitsToFloat(v); result = %s(%s); }",
               type, type, expression);
    const struct executable *executable = rig_link(text.chars);
    text_free(&text);
    return executable;
}

static union lanes evaluate(const struct executable *executable, const union lanes operands[2])
{
    struct shader_machine *machine = rig_bind(executable, STAGE_FRAGMENT, NULL);
    for (int i = 0; i < 2; i++)
        *rig_input(INPUT_VARYING, SLOT_USER + i, 0) = operands[i];
    shader_machine_run(machine, ~(lane_mask)0);
    return *rig_output(SLOT_FRAG_COLOR);
}

static double power(double x)
{
    return pow(x, 3.5);
}

static double angle(double x)
{
    return atan2(x, -0.75);
}

TEST(functions_are_close_to_the_c_library)
{
    static const struct {
        const char *expression;
        double (*expected)(double);
        float low, high;
        double error; // relative to the result, or to 1 if that is more
    } cases[] = {
        {"sin(x)", sin, -100, 100, 2e-7},
        {"cos(x)", cos, -100, 100, 2e-7},
        {"tan(x)", tan, -1.5F, 1.5F, 1e-6},
        {"asin(x)", asin, -1, 1, 3e-7},
        {"acos(x)", acos, -1, 1, 3e-7},
        {"atan(x)", atan, -9, 9, 3e-7},
        {"atan(x, -0.75)", angle, -9, 9, 3e-7},
        {"exp2(x)", exp2, -2, 127, 2e-7},
        {"exp(x)", exp, -4, 4, 5e-7},
        {"log2(x)", log2, 0.01F, 4, 2e-7},
        {"log(x)", log, 1, 1e30F, 2e-7},
        {"pow(x, 3.5)", power, 0.01F, 9, 1e-6},
        {"sinh(x)", sinh, -4, 4, 1e-6},
        {"cosh(x)", cosh, -4, 4, 1e-6},
        {"tanh(x)", tanh, -200, 200, 1e-6},
        {"asinh(x)", asinh, -99, 99, 1e-6},
        {"acosh(x)", acosh, 1.1F, 99, 1e-6},
        {"atanh(x)", atanh, -0.9F, 0.9F, 1e-6},
        {"floor(x)", floor, -9, 9},
        {"ceil(x)", ceil, -9, 9},
        {"trunc(x)", trunc, -2e7F, 2e7F},
        {"roundEven(x)", nearbyint, -9e6F, 9e6F},
    };
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct executable *executable = link_expression("float", cases[i].expression);
        for (int round = 0; round < 12; round++) {
            union lanes operands[2] = {0};
            for (int lane = 0; lane < LANE_COUNT; lane++)
                operands[0].f[lane] = cases[i].low + (cases[i].high - cases[i].low) *
                                                         (float)(unit_random(&seed) >> 40) *
                                                         0x1p-24F;
            rig_build = rig_builds[(size_t)round % COUNT_OF(rig_builds)];
            union lanes result = evaluate(executable, operands);
            for (int lane = 0; lane < LANE_COUNT; lane++) {
                double expected = cases[i].expected(operands[0].f[lane]);
                if (!CHECK(fabs(result.f[lane] - expected) <=
                           cases[i].error * fmax(1, fabs(expected))))
                    fprintf(stderr, "%s of %.9g\n", cases[i].expression, operands[0].f[lane]);
            }
        }
    }
    CHECK(exact_pow(2, 10) == 1024 && exact_log2(8) == 3 && exact_exp2(-1) == 0.5F);
    CHECK(exact_sin(0) == 0 && exact_cos(0) == 1);
}

enum {
    ONE = 0x3F800000,
    INFINITE = 0x7F800000,
    NOT_A_NUMBER = 0x7FC00000
};

TEST(edge_cases_have_defined_results)
{
    static const struct {
        const char *expression;
        uint32_t u, v, expected;
    } cases[] = {
        {"u / v", 7, 0, UINT32_MAX},
        {"i / j", 0x80000000, UINT32_MAX, 0x80000000},
        {"i % j", (uint32_t)-7, 3, UINT32_MAX},
        {"u << v", 1, 33, 2},
        {"i >> j", 0x80000000, 31, UINT32_MAX},
        {"int(x)", INFINITE, 0, INT32_MAX},
        {"int(x)", NOT_A_NUMBER, 0, 0},
        {"uint(x)", 0x4F7FFFFF, 0, 0xFFFFFF00},
        {"floatBitsToUint(float(u))", UINT32_MAX, 0, 0x4F800000},
        {"floatBitsToUint(x - y)", INFINITE, INFINITE, NOT_A_NUMBER},
        {"floatBitsToUint(x)", 0xFFC12345, 0, 0xFFC12345},
        {"floatBitsToUint(clamp(x, 0.0, 1.0))", NOT_A_NUMBER, 0, 0},
        {"floatBitsToUint(max(x, y))", ONE, NOT_A_NUMBER, ONE},
        {"floatBitsToUint(min(x, y))", NOT_A_NUMBER, ONE, ONE},
        {"floatBitsToUint(pow(x, y))", 0, 0, ONE},
        {"floatBitsToUint(pow(x, y))", 0, ONE, 0},
        {"floatBitsToUint(log2(x))", 0, 0, 0xFF800000},
        {"floatBitsToUint(exp2(x))", 0x43000000, 0, INFINITE},
        {"packHalf2x16(vec2(x, y))", 0x477FF000, 0xB3800000, 0x80017C00},
        {"floatBitsToUint(unpackHalf2x16(u).y)", 0xC0000000, 0, 0xC0000000},
        {"packSnorm2x16(vec2(x, y))", 0xC0000000, ONE, 0x7FFF8001},
        {"floatBitsToUint(unpackUnorm4x8(u).z)", 0xFF0000, 0, ONE},
        {"bitfieldExtract(i, 4, j)", 0xF0, 4, UINT32_MAX},
        {"bitfieldInsert(u, 0u, 8, j)", UINT32_MAX, 8, 0xFFFF00FF},
        {"bitfieldReverse(u)", 0x12345678, 0, 0x1E6A2C48},
        {"findMSB(i) * 100 + findLSB(j)", (uint32_t)-9, 0x50, 304},
        {"floatBitsToUint(ldexp(frexp(x, k), k + 1))", ONE, 0, 0x40000000},
        {"uint[](10u, 20u, 30u)[i]", (uint32_t)-5, 0, 30},
        {"determinant(inverse(mat3(x, 0, 0, 5, 0.25, 0, 7, 9, 0.5)))", ONE, 0, 8},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct executable *executable = link_expression("uint", cases[i].expression);
        union lanes operands[2] = {{.u = {cases[i].u}}, {.u = {cases[i].v}}};
        for (size_t build = 0; build < COUNT_OF(rig_builds); build++) {
            rig_build = rig_builds[build];
            if (!CHECK_EQUAL(evaluate(executable, operands).u[0], cases[i].expected))
                fprintf(stderr, "%s\n", cases[i].expression);
        }
    }
}

TEST(all_builds_give_the_same_bits)
{
    static const char *const expressions[] = {
        "x * y + x", "x / y",    "min(x, y)", "max(x, y)", "floor(x)",  "ceil(x)",
        "round(x)",  "fract(x)", "trunc(x)",  "sin(x)",    "cos(x)",    "atan(x, y)",
        "exp2(x)",   "log2(x)",  "pow(x, y)", "int(x)",    "uint(x)",   "inversesqrt(x)",
        "i >> j",    "i / j",    "u * v",     "dFdx(x)",   "fwidth(y)", "packHalf2x16(vec2(x, y))",
    };
    static const uint32_t specials[] = {
        0,          0x80000000, INFINITE,   0xFF800000, NOT_A_NUMBER,
        0xFF800001, 1,          0xBF000000, 0x4F000000, 0x4AFFFFFF};
    uint64_t seed = 2;
    for (size_t i = 0; i < COUNT_OF(expressions); i++) {
        const struct executable *executable = link_expression("float", expressions[i]);
        for (int round = 0; round < 10; round++) {
            union lanes operands[2], results[COUNT_OF(rig_builds)];
            for (int n = 0; n < 2 * LANE_COUNT; n++) {
                uint64_t bits = unit_random(&seed);
                uint32_t moderate = ((uint32_t)bits & 0x83FFFFFF) + 0x3E000000;
                operands[n % 2].u[n / 2] = bits >> 62 == 0   ? specials[bits % COUNT_OF(specials)]
                                           : bits >> 62 == 1 ? (uint32_t)bits
                                                             : moderate;
            }
            for (size_t build = 0; build < COUNT_OF(rig_builds); build++) {
                rig_build = rig_builds[build];
                results[build] = evaluate(executable, operands);
                if (!CHECK(!memcmp(results[0].u, results[build].u, sizeof results[0].u)))
                    fprintf(stderr, "%s\n", expressions[i]);
            }
        }
    }
}

TEST(constants_may_call_what_glslang_cannot_evaluate)
{
    const struct executable *executable =
        rig_link("f:#version 420\nconst int mask = 0xF0, unused = 1; const ivec2 bits = "
                 "ivec2(findMSB(mask), -3);\n"
                 "uniform mat2 turned = transpose(mat2(1, 2, 3, bits.x)); out vec4 result;\n"
                 "void main() { { const int mask = 1; } float a[bitCount(mask | 1)];\n"
                 "result = vec4(turned[0], turned[1].y, a.length()); }");
    shader_machine_run(rig_bind(executable, STAGE_FRAGMENT, NULL), 1);
    for (int i = 0; i < 4; i++)
        CHECK(rig_output(SLOT_FRAG_COLOR + i)->f[0] == ((float[]){1, 3, 7, 5})[i]);
}
