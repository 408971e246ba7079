// Which shaders compile and link, by the GLSL specifications.
#include <string.h>

#include "formats/base/alloc.h"
#include "tests/unit/reference/shader/rig.h"

#define MAIN "\nvoid main() {}"
#define POSITION(more) " void main() { gl_Position = vec4(0); " more " }"

TEST(shaders_compile_as_the_specifications_say)
{
    static const struct {
        enum shader_status expected;
        enum shader_stage stage;
        const char *source;
    } cases[] = {
        {SHADER_OK, STAGE_VERTEX, "void main() { gl_Position = ftransform() + noise4(1.0); }"},
        {SHADER_OK, STAGE_VERTEX, "/* a\r\nb */ # version 120 // c\rfloat x = 1;" MAIN},
        {SHADER_OK, STAGE_VERTEX, "#define A 1 \\\n + 1\n#if A != 2\n#error\n#endif" MAIN},
        {SHADER_OK, STAGE_VERTEX,
         "uniform sampler2D s; vec4 f() { return texture2DLod(s, vec2(0), 1.0); }"},
        {SHADER_OK, STAGE_VERTEX, "#version 140\nmat2 f(mat2 m) { return inverse(m); }"},
        {SHADER_OK, STAGE_VERTEX,
         "#version 120\nconst mat2 a = transpose(mat2(1)); const mat2 b = a;"},
        {SHADER_OK, STAGE_VERTEX, "#version 150\nout gl_PerVertex { vec4 gl_Position; };"},
        {SHADER_OK, STAGE_VERTEX, "#if !defined __VERSION__ || __VERSION__ != 110\n#error\n#endif"},
        {SHADER_OK, STAGE_FRAGMENT,
         "uniform sampler2DRect s; vec4 f() { return texture2DRect(s, vec2(0)); }"},
        {SHADER_OK, STAGE_FRAGMENT,
         "#if defined GL_ARB_gpu_shader5 || !GL_EXT_gpu_shader4\n#error\n#endif"},
        {SHADER_OK, STAGE_FRAGMENT, "#extension GL_ARB_gpu_shader5 : enable" MAIN},
        {SHADER_OK, STAGE_FRAGMENT,
         "#version 120\n#extension GL_EXT_gpu_shader4 : require\nuniform sampler2DArray texture;"
         "flat varying unsigned int sample; varying out vec4 color;"
         "void main() { color = texture2DArray(texture, vec3(sample & 1u)); }"},
        {SHADER_INVALID, STAGE_FRAGMENT, "#extension GL_ARB_gpu_shader5 : require" MAIN},
        {SHADER_INVALID, STAGE_FRAGMENT, "#extension all : enable" MAIN},
        {SHADER_INVALID, STAGE_FRAGMENT, "#version 100\nfloat x;" MAIN},
        {SHADER_INVALID, STAGE_VERTEX, "float x = 1;"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 100\n#undef __VERSION__" MAIN},
        {SHADER_INVALID, STAGE_VERTEX, "void main() { do int i = 1; while (i < 0); }"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 400\nfloat a[bitCount(6) - 2];" MAIN},
        {SHADER_INVALID, STAGE_VERTEX, "float x;\n#version 120"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 125"},
        {SHADER_INVALID, STAGE_VERTEX, "#version"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 300"},
        {SHADER_INVALID, STAGE_VERTEX, "/* no end"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 150\nvoid b() {} out b { vec4 a; } c;"},
        {SHADER_OK, STAGE_VERTEX, "#version 400\nsubroutine void f();"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 400\nsubroutine void f(); void g() { f(); }"},
        {SHADER_INVALID, STAGE_VERTEX,
         "#version 400\nsubroutine void f(); subroutine(f) void g(int i) {}"},
        {SHADER_INVALID, STAGE_VERTEX, "#version 400\nsubroutine uniform missing u;"},
        {SHADER_UNSUPPORTED, STAGE_VERTEX,
         "#version 440\nsubroutine void f(); layout(index = 1 + 1) subroutine(f) void g() {}"},
    };
    rig_features.extensions[API_GL_EXT_gpu_shader4] = true;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!CHECK_EQUAL(rig_compile(cases[i].stage, cases[i].source), cases[i].expected))
            fprintf(stderr, "%s\n%s", cases[i].source, rig_log);
        CHECK_EQUAL(*rig_log != 0, cases[i].expected != SHADER_OK);
    }
}

TEST(the_log_gives_the_line_of_the_source)
{
    static const char *const sources[] = {
        "\n/*\n*/\nwrong wrong;",
        "#version 120\n#extension GL_ARB_draw_buffers : enable\n#define A\nwrong wrong;",
        "\n#version 330\n#define A\nwrong wrong;",
        "#version 100\n#define A\n\nwrong wrong;",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        CHECK_EQUAL(rig_compile(STAGE_VERTEX, sources[i]), SHADER_INVALID);
        CHECK(strstr(rig_log, "0:4:"));
    }
}

TEST(a_shader_cannot_include_files)
{
    CHECK_EQUAL(rig_compile(STAGE_VERTEX, "#/**/incl\\\nude \"LICENSE\"\n"), SHADER_INVALID);
    CHECK(strstr(rig_log, "not part of GLSL"));
}

TEST(versions_follow_the_context)
{
    rig_features = (struct api_features){.es = true, .version = 20};
    CHECK_EQUAL(rig_compile(STAGE_VERTEX, "#ifndef GL_ES\n#error\n#endif\nlowp float x;"),
                SHADER_OK);
    CHECK_EQUAL(rig_compile(STAGE_VERTEX, "#version 300 es" MAIN), SHADER_INVALID);
    CHECK_EQUAL(rig_compile(STAGE_VERTEX, "#version 110" MAIN), SHADER_INVALID);
    CHECK(!rig_link("v:" POSITION("")));
    rig_features = (struct api_features){.core = true, .version = 33};
    CHECK_EQUAL(rig_compile(STAGE_VERTEX, "#version 330 compatibility" MAIN), SHADER_INVALID);
}

TEST(es_outputs_may_be_bound_by_name_with_dual_sources)
{
    rig_features = (struct api_features){.es = true, .version = 30};
    rig_features.extensions[API_GL_EXT_blend_func_extended] = true;
    CHECK(rig_link("v:#version 300 es" MAIN,
                   "f:#version 300 es\n#extension GL_EXT_blend_func_extended : require\n"
                   "out lowp vec4 a, b; void main() { a = b = vec4(1); }"));
}

TEST(links_fail_and_say_why)
{
    static const struct {
        const char *complaint, *sources[4];
    } cases[] = {
        {"gl_Position", {"v:" MAIN}},
        {"entry point", {"v:float x;"}},
        {"no output", {"v:" POSITION(""), "f:varying vec4 a; void main() { gl_FragColor = a; }"}},
        {"never written",
         {"v:varying vec4 a;" POSITION(""), "f:varying vec4 a; void main() { gl_FragColor = a; }"}},
        {"types", {"v:varying vec3 a;" POSITION(""), "f:varying vec4 a;" MAIN}},
        {"types", {"v:uniform int a;" POSITION(""), "f:uniform float a;" MAIN}},
        {"initial values",
         {"v:#version 120\nuniform int a = 1;" POSITION(""),
          "f:#version 120\nuniform int a = 2;" MAIN}},
        {"interpolated",
         {"v:#version 130\nflat out float a;" POSITION(""), "f:#version 130\nin float a;" MAIN}},
        {"interpolated",
         {"v:#version 130\n" POSITION("gl_FrontColor = vec4(0);"),
          "f:#version 130\nsmooth in vec4 gl_Color; void main() { gl_FragColor = gl_Color; }"}},
        {"precisions",
         {"v:#version 300 es\nuniform highp int a;" MAIN,
          "f:#version 300 es\nuniform lowp int a;" MAIN}},
        {"mixed", {"v:#version 100" MAIN, "f:" MAIN}},
        {"no room", {"v:#version 150\nin mat4 a[5];" POSITION("gl_Position = a[4][0];")}},
        {"gl_FragCoord",
         {"f:#version 150\nlayout(origin_upper_left) in vec4 gl_FragCoord;" MAIN,
          "f:#version 150\nvec4 f() { return gl_FragCoord; }"}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!CHECK(!rig_link_all(cases[i].sources) && strstr(rig_log, cases[i].complaint)))
            fprintf(stderr, "%s: %s\n", cases[i].complaint, rig_log);
}

TEST(what_the_reference_lacks_is_named)
{
    static const struct {
        const char *missing, *source;
        bool side_effects;
    } cases[] = {
        {"level of detail",
         "f:#version 450\n#extension GL_AMD_shader_image_load_store_lod : require\n"
         "writeonly uniform image1D n; void main() { imageStoreLodAMD(n, 0, 1, vec4(0)); }",
         true},
        {"atomic operations on 64-bit",
         "f:#version 450\n#extension GL_ARB_gpu_shader_int64 : require\n"
         "#extension GL_NV_shader_atomic_int64 : require\n"
         "uniform int64_t n; buffer B { int64_t sum; }; void main() { atomicAdd(sum, n); }",
         true},
    };
    rig_features.extensions[API_GL_AMD_shader_image_load_store_lod] = true;
    rig_features.extensions[API_GL_ARB_gpu_shader_int64] = true;
    rig_features.extensions[API_GL_NV_shader_atomic_int64] = true;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct executable *executable = rig_link(cases[i].source);
        REQUIRE(executable && executable->unsupported);
        int element;
        CHECK(strstr(executable->unsupported, cases[i].missing));
        CHECK(executable_find_uniform(executable, "n", &element) >= 0);
        CHECK_EQUAL(executable->side_effects, cases[i].side_effects);
        CHECK(!executable->code[STAGE_FRAGMENT]);
    }
}
