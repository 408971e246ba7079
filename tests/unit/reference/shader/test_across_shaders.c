// Rules of the preprocessor and of declarations that glslang lacks, or has otherwise than the GL.
#include <stdlib.h>
#include <string.h>

#include "formats/base/alloc.h"
#include "tests/unit/reference/shader/rig.h"

#define MAIN "\nvoid main() {}"
#define ES3 "#version 300 es\n"
#define VERTEX "v:#version 430\n"
#define FRAGMENT "f:#version 430\n"

static bool give_limit(const void *user, GLenum name, int axis, int *value)
{
    (void)user;
    (void)axis;
    *value = name == GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS ? 64 : 2;
    return name == GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS || name == GL_MAX_COMPUTE_UNIFORM_BLOCKS ||
           name == GL_MAX_COMPUTE_SHADER_STORAGE_BLOCKS;
}

static bool builds(enum shader_rules rules, enum shader_stage stage, const char *first,
                   const char *second)
{
    const struct shader_environment environment = {&rig_features, give_limit, .rules = rules};
    struct compiled_shader *shaders[] = {shader_compile(&environment, stage, first),
                                         second ? shader_compile(&environment, stage, second)
                                                : NULL};
    char *log;
    struct executable *executable = shader_link(
        &environment, &(struct link_request){shaders, second ? 2 : 1, .separable = true}, &log);
    bool built = executable && executable->code[stage];
    executable_release(executable);
    compiled_shader_release(shaders[0]);
    compiled_shader_release(shaders[1]);
    free(log);
    return built;
}

TEST(the_es_preprocessor_is_as_strict_as_drivers_are)
{
    static const struct {
        enum shader_status expected;
        const char *source;
    } cases[] = {
        {SHADER_OK, "#define HAS defined(X)\n#if HAS\n#error\n#endif" MAIN},
        {SHADER_OK, ES3 "#define X\n#define HAS defined X\n#if !HAS\n#error\n#endif" MAIN},
        {SHADER_OK, "#define a__b 1\nint i = a__b;" MAIN},
        {SHADER_INVALID, "#line 1 2 3\nint i = __LINE__;" MAIN},
        {SHADER_INVALID, "#line word\nint i = __LINE__;" MAIN},
        {SHADER_INVALID, "#undef __LINE__" MAIN},
        {SHADER_INVALID, "int i;\n#extension all : warn" MAIN},
        {SHADER_INVALID, ES3 "int i;\n#extension all : warn" MAIN},
        {SHADER_OK, ES3 "#if 0\nint i;\n#endif\n#extension all : warn" MAIN},
    };
    rig_features = (struct api_features){.es = true, .version = 30};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!CHECK_EQUAL(rig_compile(STAGE_VERTEX, cases[i].source), cases[i].expected))
            fprintf(stderr, "%s\n%s", cases[i].source, rig_log);
    CHECK(
        builds(SHADER_RULES_LENIENT, STAGE_VERTEX, ES3 "int i;\n#extension all : warn" MAIN, NULL));
}

TEST(only_webgl_needs_a_constant_index_into_the_fragment_data)
{
    const char *source = "uniform int i; void main() { gl_FragData[i] = vec4(1); }";
    rig_features = (struct api_features){.es = true, .version = 20};
    CHECK_EQUAL(rig_compile(STAGE_FRAGMENT, source), SHADER_OK);
    rig_features.webgl = 1;
    CHECK_EQUAL(rig_compile(STAGE_FRAGMENT, source), SHADER_INVALID);
}

TEST(a_built_in_output_cannot_become_inout)
{
    rig_features.extensions[API_GL_EXT_shader_framebuffer_fetch] = true;
    CHECK_EQUAL(rig_compile(STAGE_FRAGMENT, "#version 330\n"
                                            "#extension GL_EXT_shader_framebuffer_fetch : require\n"
                                            "inout float gl_FragDepth;" MAIN),
                SHADER_INVALID);
}

TEST(a_default_offset_of_counters_counts_only_with_their_type)
{
    const struct executable *executable =
        rig_link(FRAGMENT "layout(binding = 0, offset = 12) uniform atomic_uint;"
                          "layout(binding = 0, offset = 20) uniform;"
                          "layout(binding = 0) uniform atomic_uint c;"
                          "void main() { atomicCounterIncrement(c); }");
    REQUIRE(executable);
    CHECK_EQUAL(executable->uniforms[0].offset, 12);
}

TEST(blocks_are_qualified_alike_in_all_stages)
{
    static const struct {
        bool links;
        const char *sources[3];
    } cases[] = {
        {true,
         {VERTEX "layout(shared, column_major) uniform B { vec4 a, b; };" MAIN,
          FRAGMENT "uniform B { vec4 a; vec4 b; };" MAIN}},
        {true,
         {VERTEX "layout(packed, row_major) uniform; uniform B { mat2 m; };" MAIN,
          FRAGMENT "layout(packed) uniform B { layout(row_major) mat2 m; };" MAIN}},
        {true,
         {VERTEX "layout(std430) buffer; uniform B { vec4 a; };" MAIN,
          FRAGMENT "uniform B { vec4 a; };" MAIN}},
        {false,
         {VERTEX "layout(packed) uniform B { vec4 a; };" MAIN,
          FRAGMENT "uniform B { vec4 a; };" MAIN}},
        {false,
         {VERTEX "layout(row_major) uniform B { vec4 a; };" MAIN,
          FRAGMENT "uniform B { vec4 a; };" MAIN}},
        {false,
         {VERTEX "layout(std140) buffer B { vec4 a; };" MAIN,
          FRAGMENT "layout(std430) buffer B { vec4 a; };" MAIN}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (!CHECK_EQUAL(rig_link_all(cases[i].sources) != NULL, cases[i].links))
            fprintf(stderr, "%s\n%s", cases[i].sources[0], rig_log);
}

#define COMPUTE "#version 430\nlayout(local_size_x = 8, local_size_y = 8) in;"

TEST(unused_blocks_count_against_a_limit_unless_a_driver_is_followed)
{
    const char *uniform = COMPUTE "layout(std140) uniform B { vec4 a; } b[3];" MAIN;
    CHECK(!builds(SHADER_RULES_STRICT, STAGE_COMPUTE, uniform, NULL));
    CHECK(builds(SHADER_RULES_LENIENT, STAGE_COMPUTE, uniform, NULL));
    CHECK(!builds(SHADER_RULES_STRICT, STAGE_COMPUTE, COMPUTE "buffer B { int a; } b[3];" MAIN,
                  NULL));
    CHECK(
        builds(SHADER_RULES_STRICT, STAGE_COMPUTE, COMPUTE "buffer B { int a; } b[2];" MAIN, NULL));
    CHECK(builds(SHADER_RULES_STRICT, STAGE_COMPUTE,
                 COMPUTE "layout(packed) uniform B { vec4 a; } b[3];" MAIN, NULL));
}

TEST(too_many_invocations_fail_the_compile)
{
    struct compiled_shader *shader =
        shader_compile(&(struct shader_environment){&rig_features, give_limit}, STAGE_COMPUTE,
                       "#version 430\nlayout(local_size_x = 8, local_size_y = 9) in;" MAIN);
    CHECK_EQUAL(compiled_shader_status(shader), SHADER_INVALID);
    compiled_shader_release(shader);
}

TEST(two_initialisers_of_a_global_are_the_same_constant)
{
    static const struct {
        bool agree;
        const char *first, *second;
    } cases[] = {
        {true, "#version 140\nfloat a = 2.0;" MAIN, "#version 140\nfloat b, a = 1.0 + 1.0;"},
        {true, "#version 140\nfloat a;" MAIN, "#version 140\nfloat a = 1.0;"},
        {true, "#version 140\nfloat a = 2.0;" MAIN, "#version 140\nvoid f() { float a = 1.0; }"},
        {true, "#version 140\nint a[2] = int[](1, 2);" MAIN,
         "#version 140\nint[2] a = int[](1, 2);"},
        {false, "#version 140\nvec2 a = vec2(1, 2);" MAIN,
         "#version 140\nvoid f() {} vec2 b = vec2(0), a = vec2(1, 3);"},
        {false, "#version 140\nuniform float u; float a = u;" MAIN,
         "#version 140\nuniform float u; float a = u;"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *first = cases[i].first, *second = cases[i].second;
        if (!CHECK_EQUAL(builds(SHADER_RULES_STRICT, STAGE_VERTEX, first, second), cases[i].agree))
            fprintf(stderr, "%s\n", second);
        CHECK(builds(SHADER_RULES_LENIENT, STAGE_VERTEX, first, second));
    }
}

TEST(a_function_needs_a_body_unless_a_constant_rules_its_calls_out)
{
    CHECK(rig_link(VERTEX "void none(); float other(int);"
                          "void main() { if (sqrt(1.0) != 1.0) none(); else if (true) return;"
                          "else gl_Position = vec4(other(1)); }"));
    CHECK(!rig_link(VERTEX "void none(); uniform bool b; void f() { if (b) none(); }"
                           "void main() { if (false) none(); else f(); }"));
    CHECK(strstr(rig_log, "none"));
}

TEST(a_layout_is_needed_only_in_the_shaders_that_it_concerns)
{
    const char *depth = "#version 430\nlayout(depth_less) out float gl_FragDepth;"
                        "void main() { gl_FragDepth = 0.0; }";
    CHECK(builds(SHADER_RULES_STRICT, STAGE_FRAGMENT, depth, "#version 430\nvoid f() {}"));
    CHECK(!builds(SHADER_RULES_STRICT, STAGE_FRAGMENT,
                  "#version 430\nvoid f() { gl_FragDepth = 1.0; }", depth));
    const char *unsized =
        "#version 430\nvoid f() { gl_out[gl_InvocationID].gl_Position = vec4(0); }";
    CHECK(builds(SHADER_RULES_STRICT, STAGE_TESS_CONTROL, unsized,
                 "#version 430\nlayout(vertices = 3) out; void f(); void main() { f(); }"));
    CHECK(!builds(SHADER_RULES_STRICT, STAGE_TESS_CONTROL, unsized, "#version 430" MAIN));
}

TEST(an_implicit_length_follows_the_highest_index_in_the_stage)
{
    const struct executable *executable =
        rig_link(VERTEX "float global[]; void f();"
                        "void main() { f(); int local[]; int before = local.length(); local[2] = 0;"
                        "gl_Position = vec4(before, global.length(), 0, 1); }",
                 VERTEX "float global[]; void f() { global[6] = 1.0; }");
    shader_machine_run(rig_bind(executable, STAGE_VERTEX, NULL), 1);
    CHECK_EQUAL(rig_output(SLOT_POSITION)->f[0], 3);
    CHECK_EQUAL(rig_output(SLOT_POSITION + 1)->f[0], 7);
    CHECK_EQUAL(
        rig_compile(STAGE_VERTEX, "#version 330\nfloat a[]; int f() { return a.length(); }"),
        SHADER_INVALID);
}

TEST(the_length_of_a_last_buffer_variable_is_still_the_buffers)
{
    const struct executable *executable =
        rig_link(VERTEX "buffer B { int a[]; }; void main() { gl_Position = vec4(a.length()); }");
    REQUIRE(executable);
    CHECK(executable->storage_blocks[0].stages);
}

TEST(a_redeclared_vertex_block_is_redeclared_by_its_reader)
{
    CHECK(!rig_link(VERTEX "out gl_PerVertex { vec4 gl_Position; };"
                           "void main() { gl_Position = vec4(0); }",
                    "g:#version 430\nlayout(points) in; layout(points, max_vertices = 1) out;"
                    "void main() { gl_Position = gl_in[0].gl_Position; EmitVertex(); }"));
    CHECK(strstr(rig_log, "must redeclare gl_in"));
}
