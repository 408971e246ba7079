// Expected values are worked out from the pseudocode of ARB_vertex_program and
// ARB_fragment_program.
#include "formats/base/alloc.h"
#include "reference/legacy/assembly/translate.h"
#include "tests/unit/validator/fixture.h"
#include "validator/layer/layer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void load(GLenum target, const char *text)
{
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
}

static void use_float_target(void)
{
    use_context(TEST_GL_COMPAT);
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, 2, 2);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
    glViewport(0, 0, 2, 2);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE);
}

struct computation {
    const char *statements; // which leave their result in r
    float expected[4];
};

static void check_computations(GLenum target, const struct computation *cases, size_t count)
{
    glEnable(target);
    for (const struct computation *each = cases; each < cases + count; each++) {
        struct text text = {0};
        text_print(&text, "%s TEMP r; MOV r, 9; %s MOV result.color, r; END",
                   target == GL_VERTEX_PROGRAM_ARB ? "!!ARBvp1.0 OPTION ARB_position_invariant;"
                                                   : "!!ARBfp1.0",
                   each->statements);
        EXPECT_QUIET(load(target, text.chars));
        text_free(&text);
        float color[4];
        glClear(GL_COLOR_BUFFER_BIT);
        glRecti(-1, -1, 1, 1);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, color);
        for (int c = 0; c < 4; c++)
            CU_assertImplementation(fabsf(color[c] - each->expected[c]) < 1e-4F, 0,
                                    each->statements, __FILE__, "", CU_FALSE);
    }
}

TEST(vertex_instructions_follow_their_pseudocode)
{
    static const struct computation cases[] = {
        {"MAD r.xz, {1, 2, 3}, -2, {.5, 0, 1e1};", {-1.5F, 9, 4, 9}},
        {"SWZ r, {1, 2, 3, 4}, -w, 0, 1, y;", {-4, 0, 1, 2}},
        {"DPH r.x, {1, 2, 3, 4}, {5, 6, 7, 8}; DST r.yzw, {0, 2, 3}, {0, 5, 0, 7};",
         {46, 10, 3, 7}},
        {"EXP r, {2.5}.x;", {4, 0.5F, 5.656854F, 1}},
        {"LOG r, -{12}.x;", {3, 1.5F, 3.584963F, 1}},
        {"LIT r, {0.5, 0.5, 0, 2};", {1, 0.5F, 0.25F, 1}},
        {"LIT r, {1, 0, 0, 0};", {1, 1, 1, 1}},
        {"XPD r.xyz, {1, 0, 0}, {0, 1, 0}; RSQ r.w, {-4}.x;", {0, 0, 1, 0.5F}},
        {"ADDRESS A; PARAM p[] = {1, 2, {3, 4}}; ARL A.x, {-0.5}.x; MOV r, p[A.x + 3];",
         {3, 4, 0, 1}},
    };
    use_float_target();
    check_computations(GL_VERTEX_PROGRAM_ARB, cases, COUNT_OF(cases));
}

TEST(fragment_instructions_follow_their_pseudocode)
{
    static const struct computation cases[] = {
        {"CMP r, {-1, 0, 1, -2}, 3, 4;", {3, 4, 4, 3}},
        {"LRP r.rg, 0.25, 8, 4; ADD_SAT r.ba, {0, 0, 3, -3}, 0;", {5, 5, 1, 0}},
        {"MOV r, fragment.position;", {0.5F, 0.5F, 0.5F, 1}},
        {"KIL {1, 0, -1};", {0, 0, 0, 0}},
        {"TEX r, r, texture[9], 3D;", {0, 0, 0, 1}},
    };
    use_float_target();
    check_computations(GL_FRAGMENT_PROGRAM_ARB, cases, COUNT_OF(cases));
}

TEST(programs_read_the_state_that_they_bind)
{
    static const struct computation cases[] = {
        {"ADD r, program.env[95], program.local[3];", {11, 22, 33, 44}},
        {"MOV r, state.matrix.program[1].row[0];", {1, 0, 0, 5}},
        {"PARAM m[4] = {state.matrix.program[1].invtrans}; MOV r, m[3];", {-5, -6, -7, 1}},
        {"MOV r, state.light[2].attenuation;", {1, 0, 0, 17}},
        {"MOV r, state.lightprod[0].back.diffuse;", {0.8F, 0.8F, 0.8F, 1}},
        {"MOV r, state.fog.params;", {1, 0, 4, 0.25F}},
        {"ADD r, vertex.attrib[6], vertex.normal;", {1, 2, 4, 2}},
    };
    use_float_target();
    glProgramEnvParameter4dARB(GL_VERTEX_PROGRAM_ARB, 95, 1, 2, 3, 4);
    glProgramLocalParameters4fvEXT(GL_VERTEX_PROGRAM_ARB, 3, 1, (float[]){10, 20, 30, 40});
    glMatrixTranslatefEXT(GL_MATRIX1_ARB, 5, 6, 7);
    glLightf(GL_LIGHT2, GL_SPOT_EXPONENT, 17);
    glFogf(GL_FOG_END, 4);
    glVertexAttrib3f(6, 1, 2, 3);
    check_computations(GL_VERTEX_PROGRAM_ARB, cases, COUNT_OF(cases));
}

TEST(a_text_that_fails_to_load_is_quoted_and_changes_nothing)
{
    static const char good[] = "!!ARBfp1.0 MOV result.color, 1; END";
    static const char bad[] = "!!ARBfp1.0\nTEMP r;\nMOV r, colour;\nEND";
    use_context(TEST_GL_COMPAT);
    load(GL_FRAGMENT_PROGRAM_ARB, good);
    EXPECT_ERROR("assembly-program/load-failed", GL_INVALID_OPERATION,
                 load(GL_FRAGMENT_PROGRAM_ARB, bad));
    CHECK(strstr(layer_outcome()->verdict->violations[0].message.chars, "3 | MOV r, colour;"));
    GLint value;
    glGetIntegerv(GL_PROGRAM_ERROR_POSITION_ARB, &value);
    CHECK_EQUAL(value, strstr(bad, "colour") - bad);
    CHECK(strstr((const char *)glGetString(GL_PROGRAM_ERROR_STRING_ARB), "not declared"));
    glGetProgramivARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_LENGTH_ARB, &value);
    CHECK_EQUAL(value, strlen(good));
    EXPECT_ERROR("assembly-program/parameter-index", GL_INVALID_VALUE,
                 glProgramEnvParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 1 << 20, 0, 0, 0, 0));
}

TEST(what_the_grammar_forbids_does_not_load)
{
    static const char *const texts[] = {
        "TEMP r, r;",
        "TEMP MOV;",
        "MOV vertex.color, 1;",
        "TEMP r; MOV r.yx, 1;",
        "TEMP r; MOV r, r.xy;",
        "TEMP r; MOV r, r.rgba;",
        "TEMP r; RCP r, r;",
        "OUTPUT o = result.color; MOV o, o;",
        "PARAM p[3] = {1, 2};",
        "PARAM p[] = {program.env[3..1]};",
        "PARAM p = state.matrix.mvp;",
        "PARAM p = state.light[8].ambient;",
        "PARAM p[] = {1}; MOV result.color, p[1];",
        "ADD result.color, vertex.normal, vertex.attrib[2];",
        "OPTION ARB_position_invariant; MOV result.position, 1;",
        "MOV_SAT result.color, 1;",
    };
    use_context(TEST_GL_COMPAT);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct text text = {0};
        text_print(&text, "!!ARBvp1.0 %s END", texts[i]);
        EXPECT_ERROR("assembly-program/load-failed", GL_INVALID_OPERATION,
                     load(GL_VERTEX_PROGRAM_ARB, text.chars));
        text_free(&text);
    }
}

// Each copy is as long as its text, so that the sanitizers see a read past its end.
TEST(a_damaged_text_loads_or_has_its_fault_within_it)
{
    static const char whole[] =
        "!!ARBfp1.0 OPTION ARB_fog_exp; # c\nPARAM p[] = {state.matrix.texture[1].row[0..2], "
        "1.5e+1};"
        "ATTRIB t = fragment.texcoord[2]; TEMP r; TXP_SAT r.rg, -t.wzyx, texture[3], 2D;"
        "SWZ result.color, p[3], -a, 0, 1, r; END";
    const struct context *context = use_context(TEST_GL_COMPAT);
    uint64_t seed = 13;
    for (int round = 0; round < 3000; round++) {
        size_t length = round % 2 ? strlen(whole) : 1 + unit_random(&seed) % strlen(whole);
        char *text = alloc_copy(whole, length);
        if (round > 1)
            text[unit_random(&seed) % length] = whole[unit_random(&seed) % sizeof whole];
        struct translation translation = assembly_translate(context, STAGE_FRAGMENT, text, length);
        CHECK(round != 1 || !translation.fault);
        CHECK(translation.fault ? translation.fault_at <= length && translation.why.length
                                : translation.glsl.length > 0);
        translation_free(&translation);
        free(text);
    }
}
