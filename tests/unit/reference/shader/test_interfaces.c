// Reflection, and how stages meet uniforms, textures and each other.
#include <string.h>

#include "formats/base/alloc.h"
#include "tests/unit/reference/shader/rig.h"

static const struct uniform_info *uniform_named(const struct executable *executable,
                                                const char *name)
{
    int element, index = executable_find_uniform(executable, name, &element);
    REQUIRE(index >= 0);
    return &executable->uniforms[index];
}

TEST(uniforms_are_flattened_with_their_initial_values)
{
    const struct executable *executable = rig_link(
        "v:#version 120\nstruct S { bool on; vec2 at[2]; }; uniform float unused, set = 2;"
        "uniform S s[2] = S[](S(false, vec2[](vec2(1), vec2(2))), S(true, vec2[](vec2(3), vec2(4, "
        "5))));"
        "attribute float i; void main() { gl_Position = vec4(s[int(i)].at[1], s[int(i)].on,"
        "gl_LightSource[2].position.x); }");
    REQUIRE(executable);
    int element;
    CHECK_EQUAL(executable->uniform_count, 6);
    CHECK_EQUAL(uniform_named(executable, "set")->stages, 0);
    CHECK(uniform_named(executable, "gl_LightSource[2].position")->builtin);
    CHECK_EQUAL(executable->initial_words[uniform_named(executable, "s[1].on")->word], 1);
    const struct uniform_info *at = uniform_named(executable, "s[1].at[1]");
    CHECK(at->type->name == GL_FLOAT_VEC2 && at->size == 2 && at->is_array);
    CHECK_EQUAL(executable_uniform_at(executable, at->location + 1, &element),
                at - executable->uniforms);
    CHECK_EQUAL(element, 1);
    static const char *const absent[] = {"unused", "s", "s[1].at[2]", "s[1].at[01]", "s[0].on[0]"};
    for (size_t i = 0; i < COUNT_OF(absent); i++)
        CHECK_EQUAL(executable_find_uniform(executable, absent[i], &element), -1);

    struct shader_machine *machine = rig_bind(executable, STAGE_VERTEX, NULL);
    *rig_input(INPUT_ATTRIBUTE, 0, 0) = (union lanes){.f = {0, 1, 1e9F}};
    shader_machine_run(machine, 7);
    for (int lane = 0; lane < 3; lane++) {
        CHECK_EQUAL(rig_output(SLOT_POSITION + 1)->f[lane], lane ? 5 : 2);
        CHECK_EQUAL(rig_output(SLOT_POSITION + 2)->f[lane], lane ? 1 : 0);
    }
}

// The example in the ARB_uniform_buffer_object specification, with one matrix made row-major, which
// moves all after it by 16 bytes.
TEST(blocks_have_the_std140_layout)
{
    const struct executable *executable = rig_link(
        "v:#version 150\nstruct F { int d; bvec2 e; };"
        "struct O { uvec3 j; vec2 k; float l[2]; vec2 m; mat3 n[2]; };"
        "layout(std140) uniform Example { float a; vec2 b; vec3 c; F f; float g; float h[2];"
        "layout(row_major) mat2x3 i; O o[2]; } x[2];"
        "void main() { gl_Position = vec4(x[1].i[gl_VertexID], x[1].o[gl_VertexID].n[1][2].y); }");
    REQUIRE(executable && executable->block_count == 2);
    static const struct {
        const char *name;
        int offset;
    } members[] = {{"Example.b", 8},        {"Example.c", 16},      {"Example.f.e", 40},
                   {"Example.g", 48},       {"Example.h", 64},      {"Example.i", 96},
                   {"Example.o[0].j", 144}, {"Example.o[1].n", 400}};
    for (size_t i = 0; i < COUNT_OF(members); i++)
        CHECK_EQUAL(uniform_named(executable, members[i].name)->offset, members[i].offset);
    CHECK_EQUAL(uniform_named(executable, "Example.f.e")->type->name, GL_BOOL_VEC2);
    CHECK(!strcmp(executable->blocks[1].name, "Example[1]") && executable->blocks[1].std140);
    CHECK_EQUAL(executable->blocks[1].size, 496);

    float offsets[110];
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        offsets[i] = (float)(4 * i);
    struct block_memory blocks[] = {{0}, {offsets, sizeof offsets}};
    struct shader_machine *machine =
        rig_bind(executable, STAGE_VERTEX, &(struct shader_bindings){.blocks = blocks});
    *rig_input(INPUT_VERTEX_ID, 0, 0) = (union lanes){.i = {0, 1}};
    shader_machine_run(machine, 3);
    CHECK_EQUAL(rig_output(SLOT_POSITION + 2)->f[1], 96 + 2 * 16 + 4);
    CHECK_EQUAL(rig_output(SLOT_POSITION + 3)->f[0], 224 + 48 + 2 * 16 + 4);
    CHECK_EQUAL(rig_output(SLOT_POSITION + 3)->f[1], 0); // beyond the buffer
}

TEST(locations_follow_layouts_then_bindings_then_the_source)
{
    static const struct name_binding attributes[] = {{"c", 9}, {"c", 1}, {"d", 7}};
    static const struct name_binding outputs[] = {{"second", 0, 1}};
    rig_request = (struct link_request){
        .attributes = attributes, .attribute_count = 3, .outputs = outputs, .output_count = 1};
    const struct executable *executable =
        rig_link("v:#version 330\nin float a, b, c; layout(location = 2) in float d;"
                 "void main() { gl_Position = vec4(d, c, b, a); }",
                 "f:#version 330\nout ivec2 first; out vec4 second; void main() { first.x = 3; "
                 "second = vec4(1); }");
    REQUIRE(executable && executable->attribute_count == 4);
    static const int expected[] = {0, 3, 1, 2};
    for (int i = 0; i < 4; i++)
        CHECK_EQUAL(executable->attributes[i].location, expected[i]);
    const struct stage_code *code = executable->code[STAGE_FRAGMENT];
    CHECK(code->color_scalar[0] == GL_INT && code->color_components[0] == 2);
    shader_machine_run(rig_bind(executable, STAGE_FRAGMENT, NULL), 1);
    CHECK_EQUAL(rig_output(SLOT_FRAG_COLOR)->i[0], 3);
    CHECK_EQUAL(rig_output(SLOT_FRAG_COLOR + 3)->i[0], 1);
    CHECK_EQUAL(rig_output(SLOT_FRAG_SECOND_COLOR)->f[0], 1);
}

TEST(varyings_meet_in_slots_and_feedback_names_them)
{
    static const char *const captured[] = {"list[1]", "gl_Position"};
    rig_request = (struct link_request){.feedback_varyings = captured, .feedback_count = 2};
    const struct executable *executable = rig_link(
        "v:#version 130\nout float list[2], dropped; noperspective centroid out float kept;"
        "void fill(); void main() { gl_Position = vec4(0); dropped = 1.0; kept = 2.0; fill(); }",
        "v:#version 130\nout float list[2]; void fill() { list[1] = 3.0; }",
        "f:#version 130\nnoperspective centroid in float kept;"
        "void main() { gl_FragColor = vec4(kept, gl_Color.g, 0, 0); }");
    REQUIRE(executable && executable->code[STAGE_FRAGMENT]->input_count == 2);
    const struct stage_input *inputs = executable->code[STAGE_FRAGMENT]->inputs;
    CHECK(inputs[0].slot == SLOT_FRONT_COLOR + 1 &&
          inputs[0].interpolation == INTERPOLATE_SHADE_MODEL);
    CHECK(inputs[1].centroid && inputs[1].interpolation == INTERPOLATE_NOPERSPECTIVE);
    CHECK(executable->code[STAGE_FRAGMENT]->broadcast_color);
    CHECK_EQUAL(executable->feedback.strides[0], 5);
    CHECK_EQUAL(executable->code[STAGE_VERTEX]->output_count, 7);
    shader_machine_run(rig_bind(executable, STAGE_VERTEX, NULL), 1);
    CHECK_EQUAL(rig_output(inputs[1].slot)->f[0], 2);
    CHECK_EQUAL(rig_output(executable->feedback.words[0].slot)->f[0], 3);
}

static void record_vertex(void *user, lane_mask mask, const union lanes *outputs)
{
    for (int lane = 0; lane < 2; lane++)
        if (mask >> lane & 1)
            ((int *)user)[lane] = ((int *)user)[lane] * 10 + (int)outputs[0].f[lane];
}

static void record_end(void *user, lane_mask mask)
{
    record_vertex(user, mask, &(union lanes){.f = {9, 9}});
}

TEST(geometry_shaders_emit_lane_by_lane)
{
    const struct executable *executable =
        rig_link("v:#version 150\nvoid main() {}",
                 "g:#version 150\nlayout(lines) in; layout(points, max_vertices = 4) out;"
                 "void main() { for (int i = 1; i <= gl_PrimitiveIDIn; i++) { gl_Position.x = i;"
                 "EmitVertex(); if (i == 2) EndPrimitive(); } }");
    int digits[2] = {0};
    struct shader_bindings bindings = {
        .emit_vertex = record_vertex, .end_primitive = record_end, .user = digits};
    struct shader_machine *machine = rig_bind(executable, STAGE_GEOMETRY, &bindings);
    *rig_input(INPUT_PRIMITIVE_ID, 0, 0) = (union lanes){.i = {1, 3, 4}};
    shader_machine_run(machine, 3);
    CHECK_EQUAL(digits[0], 1);
    CHECK_EQUAL(digits[1], 1293);
    CHECK(executable->geometry.input == GL_LINES && executable->geometry.max_vertices == 4);
}

// Answers with the sampler, the operation, the first coordinate and the reference.
static void echo_request(void *user, const struct texture_request *request)
{
    (void)user;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        request->result[0]->f[lane] = (float)request->sampler;
        request->result[1]->f[lane] = (float)request->operation;
        request->result[2]->f[lane] = request->coordinates[0]->f[lane];
        request->result[3]->f[lane] = request->reference ? request->reference->f[lane] : -1;
    }
}

TEST(texture_requests_describe_the_lookup)
{
    static const struct {
        const char *source;
        float expected[4]; // in lane 1, where gl_FragCoord is (6, 8, 1, 2)
        bool needs_quads;
    } cases[] = {
        {"f:uniform sampler2DShadow s; void main() { gl_FragColor = shadow2DProj(s, gl_FragCoord); "
         "}",
         {0, TEXTURE_SAMPLE, 3, 0.5F},
         true},
        {"f:#version 420 compatibility\nuniform sampler2D s[2];"
         "void main() { gl_FragColor = textureLod(s[int(gl_FragCoord.z)], gl_FragCoord.yx, 0); }",
         {1, TEXTURE_LOD, 8, -1}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct executable *executable = rig_link(cases[i].source);
        struct shader_machine *machine = rig_bind(
            executable, STAGE_FRAGMENT, &(struct shader_bindings){.texture = echo_request});
        for (int component = 0; component < 4; component++)
            rig_input(INPUT_FRAG_COORD, 0, component)->f[1] = (float[]){6, 8, 1, 2}[component];
        shader_machine_run(machine, 15);
        for (int component = 0; component < 4; component++)
            CHECK(rig_output(SLOT_FRAG_COLOR + component)->f[1] == cases[i].expected[component]);
        CHECK_EQUAL(executable->code[STAGE_FRAGMENT]->needs_quads, cases[i].needs_quads);
    }
}

TEST(uniforms_may_have_locations_that_glslang_cannot_hold)
{
    rig_features.version = 45;
    const struct executable *executable =
        rig_link("v:#version 430\nlayout(location = 4094) uniform float low;"
                 "layout(location = 4095) uniform float row[2] = float[](1, 2);"
                 "layout(location = 0x8000) uniform struct S { float a, b; } pair;"
                 "void main() { gl_Position = vec4(low, row[1], pair.a, pair.b); }",
                 "f:#version 430\nout vec4 color; float one() { return 1; }"
                 "layout(binding = 1, location = 6000) uniform sampler2D first;"
                 "uniform layout(location = 7000, binding = 2) sampler2D second;"
                 "void main() { color = texture(first, vec2(one())) + texture(second, vec2(0)); }");
    REQUIRE(executable);
    static const struct name_binding expected[] = {
        {"low", 4094}, {"row", 4095}, {"pair.b", 0x8001}, {"first", 6000}, {"second", 7000}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        int element, index = executable_find_uniform(executable, expected[i].name, &element);
        REQUIRE(index >= 0);
        CHECK_EQUAL(executable->uniforms[index].location, expected[i].location);
    }
    CHECK(!rig_link("v:#version 430\nlayout(location = 5000) uniform float a, b;"
                    "void main() { gl_Position = vec4(a + b); }"));
    CHECK(strstr(rig_log, "is taken or too high"));
}
