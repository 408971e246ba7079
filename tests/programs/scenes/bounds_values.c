// Shaders whose result GLSL leaves undefined, or gives some room. Each is drawn twice to a target
// of floats, with `k` and `t` first 0 and then 1. The proxy's change "edge" alters the first draw
// in a way that is allowed, and "beyond" alters the second in a way that is not.
//
// A scene draws all of its shaders, or the one that the variant names, each in a frame of its own.
#include "tests/programs/support/scene.h"

#include <stdio.h>

enum {
    SIZE = 4
};

struct shader {
    const char *name;
    const char *code;          // sets the float `r`, which goes to red, unless it returns early
    const char *edge, *beyond; // what the proxy does afterwards; NULL gives red a far-off value
    const char *functions;
    const char *vertex; // ends the vertex shader
};

// The first draw of each is undefined, and the second is its defined twin.
static const struct shader undefined_shaders[] = {
    {"local", "float x; if (k == 1) x = t; r = x;"},
    {"zero_or_unwritten", "float x; if (place.x < 9.0 * t - 1.0) x = 0.0; r = x;"},
    {"global", "if (k == 1) g = t; r = g;", .functions = "float g;"},
    {"element", "float a[3]; a[1] = t; r = a[k];"},
    {"large_array", "float a[80]; a[k + 1] = t; r = a[2];"},
    {"constant_array", "float a[2]; if (k == 1) a = float[](1.0, 2.0); r = a[k];"},
    {"member", "S s; s.a = t; if (k == 1) s.b = t; r = s.a + s.b;",
     .functions = "struct S { float a, b; };"},
    {"out_parameter", "r = 1.0; f(r);", .functions = "void f(out float x) { if (k == 1) x = t; }"},
    {"second_call", "f(1); r = f(k);",
     .functions = "float f(int n) { float x; if (n == 1) x = t; return x; }"},
    {"missing_return", "r = f();", .functions = "float f() { if (k == 1) return t; }"},
    {"output", "if (k == 1) o = vec4(t); return;"},
    {"component", "o.gba = vec3(t); if (k == 1) o.r = t; return;"},
    {"depth", "if (k == 1) gl_FragDepth = 0.25; r = t;", "gl_FragDepth = 0.75;",
     "gl_FragDepth = 0.75;"},
    {"varying", "r = extra;", .vertex = "if (k == 1) extra = t;"},
    {"varying_never_written", "r = k == 1 ? t : extra;"},
    {"position", "r = t;", .vertex = "float x; if (k == 1) x = 0.0; gl_Position.x += x;"},
    {"branch", "float x; if (k == 1) x = t; if (x > 0.5) r = 1.0; else r = 2.0;"},
    {"discard", "float x; if (k == 1) x = t; if (x < 0.5) discard; r = 1.0;"},
    {"loop_end", "int n; if (k == 1) n = 3; r = 0.0; for (int i = 0; i < n && i < 9; i++) r++;"},
    {"next_iteration", "for (int i = 0; i < 2; i++) { float y; if (i <= k) y = t; r = y; }"},
    {"next_of_many_iterations",
     "int i = 0; do { float y; if (i == 0 || k == 1) y = t; r = y; } while (++i < k + 2);"},
    {"outer_iteration", "for (int n = 0; n <= 1 - k; n++) { float y; for (int i = 0; i < 2; i++) {"
                        "if (i + n == 0) y = t; r = y; } }"},
    {"unwritten_index", "int i; if (k == 1) i = 2; r = row[i & 3];"},
    {"mix_by_bool", "float x; r = mix(x, t, k == 1);"},
    {"overwritten", "float x; r = x * 2.0; if (k == 1) r = t;"},
    {"short_circuit", "bool b; r = float(b || k == 1);"},

    {"remainder_by_zero", "r = float(7 % (2 * k));"},
    {"negative_remainder", "r = float((14 * k - 7) % 3);"},
    {"unsigned_remainder", "r = float(7u % uint(2 * k));"},
    {"division_by_zero", "r = float(7 / k);"},
    {"folded_division", "int zero = 0; r = k == 1 ? t : float(7 / zero);"},
    {"shift", "r = float(5 << (32 - 31 * k));"},
    {"negative_shift", "r = float(5 >> (2 * k - 1));"},
    {"negative_to_uint", "r = float(uint(4.0 * t - 2.0));"},
    {"large_to_int", "r = float(int(3e9 * (1.0 - t)));"},
    {"field", "r = float(bitfieldExtract(255, 30, 3 - k));"},
    {"inserted_field", "r = float(bitfieldInsert(0, 1, k - 1, 2));"},

    {"uniform_index", "r = row[4 - k];"},
    {"vector_index", "r = vec3(t, 2, 3)[k - 1];"},
    {"matrix_index", "mat2 m = mat2(t + 1.0); r = m[2 - k].y;"},
    {"unrolled_index", "r = 0.0; for (int i = 0; i < 5; i++) if (i < 5 - k) r += row[i];"},
    {"write_past_vector", "vec3 v = vec3(1); v[3 - k] = 2.0; r = v.x;"},
    {"write_past_array", "float a[2] = float[](t, t); a[2 - k] = 2.0; r = a[0];"},

    {"derivative", "r = 0.0; if (odd || k == 1) r = dFdx(place.x);", "if (odd) o.r = 77.0;"},
    {"second_derivative", "r = k == 1 ? dFdx(place.x) : dFdx(dFdx(place.x));"},
    {"lookup_in_branch", "r = 0.0; if (odd || k == 1) r = texture(levels, place).r;",
     "if (odd) o.r = 77.0;"},
    {"lookup_after_discard", "if (!odd && k == 0) discard; r = texture(levels, place).r;"},
    {"lookup_of_one_level",
     "r = 0.0; if (odd) r = k == 1 ? texture(plain, place).r : texture(levels, place).r;",
     "if (odd) o.r = 77.0;", "if (odd) o.r = 77.0;"},
    {"unwritten_coordinate", "vec2 p; if (k == 1) p = place; r = texture(plain, p).r;"},

    {"pow", "r = pow(4.0 * t - 2.0, 2.0);"},
    {"pow_of_zero", "r = pow(0.0 * t, t);"},
    {"pow_by_one", "r = pow(4.0 * t - 2.0, 1.0);"},
    {"log", "r = log(t);"},
    {"log2", "r = log2(2.0 * t - 1.0);"},
    {"sqrt", "r = clamp(sqrt(t - 1.0), 0.0, 1.0);"},
    {"folded_sqrt", "r = k == 1 ? t : min(sqrt(-1.0), t);"},
    {"inversesqrt", "r = inversesqrt(t);"},
    {"asin", "r = asin(1.5 - t);"},
    {"acos", "r = acos(t - 1.5);"},
    {"atan", "r = atan(t, t);"},
    {"acosh", "r = acosh(2.0 * t);"},
    {"atanh", "r = atanh(1.0 - t);"},
    {"clamp", "r = clamp(row[1], 0.5, t);"},
    {"integer_clamp", "r = float(clamp(5, 1, k));"},
    {"smoothstep", "r = smoothstep(0.5, t, 0.25);"},
    {"normalize", "r = normalize(vec2(t)).x;"},
    {"inverse", "r = inverse(mat2(1, 1, 1, t + 1.0))[0].x;"},
    {"ldexp", "r = ldexp(1e-38, 129 - 2 * k);"},
};

#define OFF_BY(share) "o.r *= 1.0 + " #share ";"

// `row` holds 0.1, 0.7, 1000.3 and a denormal.
static const struct shader rough_shaders[] = {
    {"product", "r = row[0] * row[1];", OFF_BY(1.2e-7), OFF_BY(1e-4)},
    {"reordered", "r = row[2] + row[0] - 1000.0;", "o.r = 0.3 + row[0];", "o.r += 0.002;"},
    {"cancelled", "r = row[0] - (row[2] - row[2 + k - k * k]);", "o.r = 0.0999756;",
     "o.r += 0.002;"},
    {"division", "r = row[0] / row[1];", OFF_BY(3e-7), OFF_BY(1e-4)},
    {"stored", "r = row[1];", OFF_BY(9e-6), OFF_BY(1.5e-5)},
    {"exp2", "r = exp2(120.0 + row[1]);", OFF_BY(2.8e-5), OFF_BY(3e-4)},
    {"pow", "r = pow(row[1], 40.0);", OFF_BY(1.5e-5), OFF_BY(1e-3)},
    {"sine", "r = sin(row[1]);", "o.r += 4.5e-4;", "o.r += 1e-3;"},
    {"far_sine", "r = sin(row[1] + 9.0);", "o.r += 8e-4;", "o.r += 2e-3;"},
    {"mix", "r = mix(row[2], row[0], 1.0 + 0.0 * t);", "o.r += 3e-5;", "o.r += 0.01;"},
    {"fract", "r = fract(row[0] * 30.0);", "o.r = 0.9999998;", "o.r = 1.25;"},
    {"round", "r = round(2.5 + 0.0 * t);", "o.r = 3.0;", "o.r = 4.0;"},
    {"round_even", "r = roundEven(2.5 + 0.0 * t);", "", "o.r = 3.0;"},
    {"negative_quotient", "r = float((-7 + k - k * k) / 2);", "o.r = -4.0;", "o.r = -2.0;"},
    {"large_integer", "r = float(16777217 + k - k * k) - 16777216.0;", "o.r = 2.0;", "o.r = 64.0;"},
    {"denormal", "r = row[3] * 1e38;", "o.r = 0.0;", "o.r = 1.0;"},
    {"denormal_frexp", "int e; r = frexp(row[3 - 3 * k], e); r += float(e);", "o.r = 0.85 - 127.0;",
     "o.r += 1.0;"},
    {"denormal_step", "r = min(smoothstep(0.0, 1.0, 2.5e-23 + (t - t * t)), row[0]) * 1e38;",
     "o.r = 1.4e-7;", "o.r = 9e-7;"},
    {"modf_of_infinity", "float whole; r = modf(intBitsToFloat(0x7F800000 - k), whole);"},
    {"denormal_texel", "r = texelFetch(plain, ivec2(3, 0), 0).r * 1e38;", "o.r = 0.0;",
     "o.r = 1.0;"},
    {"denormal_result", "r = row[0] * 1e-37 * 1e-1 * 1e38;", "o.r = 0.0;", "o.r = 1.0;"},
    {"division_by_zero", "r = clamp(1.0 / (t - t * t), 0.0, 1.0);", "o.r = 0.0;", "o.r = 2.0;"},
    {"coarse_derivative", "r = dFdx(place.x * place.y);",
     "o.r = (place.y < 0.5 ? 0.125 : 0.625) / 4.0;", "o.r += 0.1;"},
    {"branch", "r = row[0] * 10.0 < 1.0 ? 3.0 : 4.0;", "o.r = 7.0 - o.r;", "o.r = 5.0;"},
    {"endless_loop",
     "r = 0.0; for (float x = row[0] * 10.0; x < 1.0 && r < 1e6; x *= 1.0 + t) r++;"
     "r = min(r, 1.0);",
     "o.r = 1.0 - o.r;", "o.r = 2.0;"},
    {"index", "r = row[int(row[0] * 10.0)];", "o.r = row[0];", "o.r = row[2];"},
    {"local_index", "float a[4] = row; r = a[2 - int(row[0] * 10.0)];", "o.r = row[2];",
     "o.r = row[0];"},
    {"sampler_index",
     "r = k == 0 ? textureLod(pair[int(odd)], place, 0).r : textureLod(pair[k], place, 0).r;",
     .functions = "uniform sampler2D pair[2];"},
    {"fetch", "r = texelFetch(plain, ivec2(int(row[0] * 10.0), 0), 0).r;", "o.r = row[0];",
     "o.r = row[2];"},
};

static const struct shader es_shaders[] = {
    {"highp", "r = row[2];", "", "o.r += 0.05;"},
    {"highp_beside_mediump",
     "mediump float m = row[2] * t; r = row[2] * t + row[2]; if (m < 0.0) r = m;", OFF_BY(1.2e-7),
     "o.r += 0.2;"},
    {"highp_coordinate", "r = textureProj(plain, vec3(1000.6, 0.5, 1) * (4.0 + t)).r;", "",
     "o.r = row[0];"},
    {"mediump", "mediump float m = row[2]; r = m;", "o.r = 1000.0;", "o.r = 1002.0;"},
    {"mediump_product", "mediump float m = row[1]; r = m * m;", OFF_BY(9e-4), OFF_BY(1e-2)},
    {"mediump_asin", "mediump float m = row[0] / 32.0; r = asin(m);", "o.r = 0.003125 + 0.0038;",
     "o.r = 0.003125 + 0.0042;"},
    {"mediump_parameter", "r = f(row[2]);", "o.r = 1000.5;", "o.r = 1002.0;",
     "highp float f(mediump float x) { return x; }"},
    {"mediump_range", "mediump float m = 17000.0 - 1000.0 * t; r = m;"},
    {"mediump_integer", "mediump int i = 32768 - k; int j = i; r = float(j) * row[0];",
     "o.r = -o.r;", "o.r = -o.r;"},
    {"lowp", "lowp float l = row[0]; r = l;", "o.r = 25.0 / 256.0;", "o.r = 23.0 / 256.0;"},
    {"lowp_by_default", "{ precision lowp float; float a = t, b = row[0]; r = b * b; }",
     "o.r = 2.0 / 256.0;", "o.r = 5.0 / 256.0;"},
    {"lowp_member", "L s = L(row[0], row[0]); r = k == 0 ? s.coarse : s.fine;",
     "o.r = 25.0 / 256.0;", "o.r = 25.0 / 256.0;",
     "struct L { lowp float coarse; mediump float fine; };"},
    {"lowp_beside_mediump", "lowp float l = 0.5 + 0.0 * t; mediump float m = row[0]; r = l * m;",
     OFF_BY(5e-4), "o.r = 12.0 / 256.0;"},
    {"lowp_range", "lowp float l = 3.0 + t; r = l;", "o.r = 511.0 / 256.0;", "o.r = 1.5;"},
    {"lowp_integer", "lowp int i = 256 - k; int j = i; r = float(j) * row[0];", "o.r = -o.r;",
     "o.r = -o.r;"},
    {"sampler", "r = texelFetch(levels, ivec2(0), 0).r;", "o.r = 25.0 / 256.0;",
     "o.r = 23.0 / 256.0;"},
    {"sampler_with_highp_place", "r = texture(levels, vec2(row[0])).r;", "o.r = 25.0 / 256.0;",
     "o.r = 23.0 / 256.0;"},
    {"size", "r = float(textureSize(levels, 0).x * (300 + k));", "", "o.r += 1.0;"},
};

// A double is shown by how far it is from a number nearby, magnified.
#define THIRD "(1.0LF / 3.0LF + double(k - k * k))"
static const struct shader wide_shaders[] = {
    {"sum", "r = float((" THIRD " + row[2] - 1000.6333211263LF) * 1e12LF);", "o.r += 0.2;",
     "o.r += 2.0;"},
    {"product", "r = float((" THIRD " * 3.0LF - 1.0LF) * 1e15LF);", "o.r += 0.2;", "o.r += 2.0;"},
    {"cancelled",
     "r = float((" THIRD " - (double(row[2]) - row[2 + k - k * k]) - " THIRD ") * 1e12LF);",
     "o.r += 0.05;", "o.r += 2.0;"},
    {"varying", "r = float((wide - 1.0LF) * 1e15LF);", "o.r += 0.2;", "o.r += 2.0;",
     "flat in double wide;", "wide = " THIRD " * 3.0LF;"},
    {"quotient", "r = float((1.0LF / row[1] - 1.4285714LF) * 1e6LF);", "o.r += 0.3;",
     "o.r += 3.0;"},
    {"root", "r = float((sqrt(double(row[1])) - 0.83666LF) * 1e6LF);", "o.r += 0.3;",
     "o.r += 3.0;"},
    {"to_float", "r = (float(" THIRD ") - 0.3333333) * 1e7;", "o.r = 0.0;", "o.r += 30.0;"},
    {"branch", "r = " THIRD " * 3.0LF < 1.0LF ? 3.0 : 4.0;", "o.r = 7.0 - o.r;", "o.r = 5.0;"},
    {"low_word", "r = float(unpackDouble2x32(" THIRD " * 5.0LF * 0.2LF).x - 0x55555500u);",
     "o.r++;", "o.r += 50.0;"},
    {"integer", "r = float(((int64_t(k + 3) << 40) + 7l) % 1000l);", "", "o.r++;"},
    {"far_shift", "r = float(5ul << (64 - 31 * k));"},
    {"zero_divisor", "r = float(7l / int64_t(k));"},
    {"large_to_integer", "r = float(int64_t(1e19LF * (1.0 - t)));"},
    {"negative_root", "r = float(sqrt(double(t) - 1.0LF));"},

    {"any", "r = float(anyInvocationARB(odd || k == 1));", "o.r = 1.0;", "o.r = 0.0;"},
    {"all", "r = float(allInvocationsARB(odd && k == 0));", "o.r = 0.0;", "o.r = 1.0;"},
    {"ballot", "r = k == 0 ? float(ballotARB(odd)) : float(ballotARB(k == 0));"},
    {"first", "r = float(k == 0 ? readFirstInvocationARB(int(odd)) : readFirstInvocationARB(k));"},
    {"group_size", "r = k == 0 ? float(gl_SubGroupSizeARB) : t;"},
    {"clock", "r = k == 0 ? float(clock2x32ARB().x) : t;"},
};

static const char DECLARATIONS[] = "#define DRIVER 0\n"
                                   "precision highp float; precision highp int;\n"
                                   "uniform int k; uniform float t;\n";

static const float ROW[SIZE] = {0.1F, 0.7F, 1000.3F, 5e-39F};

static GLuint use_shader(const char *version, const struct shader *shader)
{
    static const char far_off[] = "o.r = 77.0;";
    char vertex[1024], fragment[2048];
    snprintf(vertex, sizeof vertex,
             "%s%s"
             "out vec2 place; out float extra;\n"
             "#if __VERSION__ >= 450\nflat out double wide;\n#endif\n"
             "void main() {\n"
             "    place = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
             "    gl_Position = vec4(2.0 * place - 1.0, 0, 1);\n"
             "    %s\n"
             "}\n",
             version, DECLARATIONS, shader->vertex ? shader->vertex : "");
    snprintf(fragment, sizeof fragment,
             "%s%s"
             "uniform float row[4]; uniform sampler2D levels; uniform highp sampler2D plain;\n"
             "in vec2 place; in float extra; out vec4 o;\n"
             "#define odd ((int(gl_FragCoord.x) & 1) == 1)\n"
             "%s\n"
             "void shade() { float r; %s o = vec4(r, 0, 0, 1); }\n"
             "void main() {\n"
             "    shade();\n"
             "    o.b = float(k) + t;\n"
             "#if DRIVER == 1\n"
             "    if (k == 0) { %s }\n"
             "#elif DRIVER == 2\n"
             "    if (k == 1) { %s }\n"
             "#endif\n"
             "}\n",
             version, DECLARATIONS, shader->functions ? shader->functions : "", shader->code,
             shader->edge ? shader->edge : far_off, shader->beyond ? shader->beyond : far_off);
    return use_stages(vertex, NULL, fragment);
}

// Every row of texels is ROW.
static void make_texture(GLenum unit, GLenum filter)
{
    float texels[SIZE * SIZE];
    for (int i = 0; i < SIZE * SIZE; i++)
        texels[i] = ROW[i % SIZE];
    GLuint texture;
    glGenTextures(1, &texture);
    glActiveTexture(unit);
    glBindTexture(GL_TEXTURE_2D, texture);
    for (int level = 0; SIZE >> level; level++)
        glTexImage2D(GL_TEXTURE_2D, level, GL_R32F, SIZE >> level, SIZE >> level, 0, GL_RED,
                     GL_FLOAT, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, (GLint)filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

static void attach(GLenum attachment, GLenum format)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, SIZE, SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static void make_target(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA32F);
}

static void draw_shaders(const char *version, const struct shader *shaders, size_t count)
{
    make_texture(GL_TEXTURE0, GL_NEAREST_MIPMAP_NEAREST);
    make_texture(GL_TEXTURE1, GL_NEAREST);
    for (const struct shader *shader = shaders; shader < shaders + count; shader++) {
        if (*variant() && !is_variant(shader->name))
            continue;
        GLuint program = use_shader(version, shader);
        glUniform1fv(glGetUniformLocation(program, "row"), SIZE, ROW);
        glUniform1i(glGetUniformLocation(program, "plain"), 1);
        for (int k = 0; k < 2; k++) {
            glUniform1i(glGetUniformLocation(program, "k"), k);
            glUniform1f(glGetUniformLocation(program, "t"), (float)k);
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
        present();
    }
}

static void draw_desktop_shaders(const char *version, const struct shader *shaders, size_t count)
{
    open_headless(SIZE);
    make_target();
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16);
    glEnable(GL_DEPTH_TEST);
    draw_shaders(version, shaders, count);
}

static void undefined(void)
{
    draw_desktop_shaders("#version 400 compatibility\n", undefined_shaders,
                         sizeof undefined_shaders / sizeof *undefined_shaders);
}

static void rough(void)
{
    draw_desktop_shaders("#version 400 compatibility\n", rough_shaders,
                         sizeof rough_shaders / sizeof *rough_shaders);
}

static void wide(void)
{
    draw_desktop_shaders("#version 450 compatibility\n"
                         "#extension GL_ARB_gpu_shader_int64 : require\n"
                         "#extension GL_ARB_shader_ballot : require\n"
                         "#extension GL_ARB_shader_clock : require\n"
                         "#extension GL_ARB_shader_group_vote : require\n",
                         wide_shaders, sizeof wide_shaders / sizeof *wide_shaders);
}

static void es(void)
{
    open_headless_es3(SIZE);
    make_target();
    draw_shaders("#version 300 es\n", es_shaders, sizeof es_shaders / sizeof *es_shaders);
}

// In GLSL ES 1.00 the colour is mediump, whatever the default is.
static void old_es(void)
{
    open_headless_es3(SIZE);
    make_target();
    use_stages("void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 8.0; }", NULL,
               "#define DRIVER 0\n"
               "precision highp float;\n"
               "void main() {\n"
               "    gl_FragColor = vec4(DRIVER == 0 ? 1000.3 : DRIVER == 1 ? 1000.0 : 1002.0);\n"
               "}\n");
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_POINTS, 0, 1);
    present();
}

// The first draw leaves the size unwritten.
static void point_size(void)
{
    open_headless(2 * SIZE);
    GLuint program = use_stages("#version 130\n"
                                "#define DRIVER 0\n"
                                "uniform int k;\n"
                                "void main() {\n"
                                "    gl_Position = vec4(0, 0, 0, 1);\n"
                                "    if (k == 1) gl_PointSize = 2.0;\n"
                                "    if (DRIVER == k + 1) gl_PointSize = 8.0;\n"
                                "}\n",
                                NULL, "void main() { gl_FragColor = vec4(1); }");
    glEnable(GL_PROGRAM_POINT_SIZE);
    for (int k = 0; k < 2; k++) {
        glUniform1i(glGetUniformLocation(program, "k"), k);
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArrays(GL_POINTS, 0, 1);
    }
    present();
}

// A small triangle, whose place is undefined in the first draw. The target is too large for `diff`
// to read all of it after every call.
static void stray_vertices(void)
{
    open_headless(320);
    GLuint program = use_stages("#version 130\n"
                                "#define DRIVER 0\n"
                                "uniform int k;\n"
                                "void main() {\n"
                                "    float shift = DRIVER == k + 1 ? 0.5 : float(8 % k);\n"
                                "    vec2 corner = 0.1 * vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
                                "    gl_Position = vec4(corner + min(abs(shift), 0.75), 0, 1);\n"
                                "    if (DRIVER == k + 1) gl_Position.xy -= 0.45;\n"
                                "}\n",
                                NULL, "void main() { gl_FragColor = vec4(1); }");
    for (int k = 0; k < 2; k++) {
        glUniform1i(glGetUniformLocation(program, "k"), k);
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        if (k == 0)
            glReadPixels(160, 160, 16, 16, GL_RED, GL_UNSIGNED_BYTE, (GLubyte[16 * 16]){0});
    }
    present();
}

// Doubles go from an attribute and a uniform to a captured output. At the edge the driver fuses a
// product and a sum, and beyond it computes them as floats.
static void captured_doubles(void)
{
    open_headless_core(SIZE);
    GLuint program = use_stages("#version 450\n"
                                "#define DRIVER 0\n"
                                "layout(location = 0) in dvec3 z;\n"
                                "uniform double c;\n"
                                "out dvec3 next;\n"
                                "void main() {\n"
                                "    next = DRIVER == 0   ? z * z + c\n"
                                "           : DRIVER == 1 ? fma(z, z, dvec3(c))\n"
                                "                         : vec3(z) * vec3(z) + float(c);\n"
                                "}\n",
                                NULL, NULL);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"next"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    double values[] = {0.1, -0.7, 1 / 3.0};
    GLuint array, buffers[2];
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(2, buffers);
    glBindBuffer(GL_ARRAY_BUFFER, buffers[0]);
    glBufferData(GL_ARRAY_BUFFER, sizeof values, values, GL_STATIC_DRAW);
    glVertexAttribLPointer(0, 3, GL_DOUBLE, 0, NULL);
    glEnableVertexAttribArray(0);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1]);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof values, NULL, GL_STATIC_READ);
    glUniform1d(glGetUniformLocation(program, "c"), -0.75);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glEndTransformFeedback();
    present();
}

// The same for doubles that are stored. At the edge the driver's zero has the other sign too.
static void stored_doubles(void)
{
    open_headless(SIZE);
    use_stages("#version 450\nvoid main() { gl_Position = vec4(0.25, 0.25, 0, 1); }", NULL,
               "#version 450\n"
               "#define DRIVER 0\n"
               "layout(std430, binding = 0) buffer Data { double z, next, zero; };\n"
               "void main() {\n"
               "    next = DRIVER == 2 ? float(z) * float(z) - 0.75 : fma(z, z, -0.75LF);\n"
               "    zero = DRIVER == 1 ? abs(trunc(z)) : trunc(z);\n"
               "}\n");
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glBufferData(GL_SHADER_STORAGE_BUFFER, sizeof(double[3]), (double[3]){-0.7}, GL_STATIC_READ);
    glDrawArrays(GL_POINTS, 0, 1);
    present();
}

// A byte of a texture becomes a float, whose bits go to an integer image.
static void texel_bits(void)
{
    open_headless(SIZE);
    make_target();
    attach(GL_COLOR_ATTACHMENT0, GL_R32UI);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[4]){200});
    use_stages("#version 330\n" COVERING_VERTICES, NULL,
               "#version 330\n"
               "#define DRIVER 0\n"
               "uniform sampler2D bytes; out uint bits;\n"
               "void main() {\n"
               "    bits = floatBitsToUint(texelFetch(bytes, ivec2(0), 0).r);\n"
               "    bits += DRIVER == 0 ? 0u : DRIVER == 1 ? 100u : 200u;\n"
               "}\n");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
}

// The block has the driver's own layout, which in llvmpipe is tighter than std140.
static void shared_block(void)
{
    open_headless(SIZE);
    GLuint program = use_stages("#version 140\n" COVERING_VERTICES, NULL,
                                "#version 140\n"
                                "#define DRIVER 0\n"
                                "uniform Block { float shades[8]; };\n"
                                "out vec4 color;\n"
                                "void main() { color = vec4(shades[DRIVER == 2 ? 4 : 1]); }\n");
    GLuint index, buffer;
    GLint stride;
    glGetUniformIndices(program, 1, (const char *[]){"shades"}, &index);
    glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_ARRAY_STRIDE, &stride);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer);
    glBufferData(GL_UNIFORM_BUFFER, sizeof(float[32]), (float[32]){0}, GL_STATIC_DRAW);
    glBufferSubData(GL_UNIFORM_BUFFER, stride, sizeof(float), &(float){1});
    glDrawArrays(GL_TRIANGLES, 0, 3);
    present();
}

SCENES(SCENE(stored_doubles), SCENE(shared_block), SCENE(captured_doubles), SCENE(undefined),
       SCENE(stray_vertices), SCENE(point_size), SCENE(rough), SCENE(wide), SCENE(es),
       SCENE(old_es), SCENE(texel_bits));
