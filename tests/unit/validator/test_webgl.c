// WebGL's differences from ES: the cases of tests/programs/webgl, and what their findings say.
#include "formats/base/alloc.h"
#include "reference/state/surface.h"
#include "tests/unit/validator/objects.h"
#include "validator/layer/layer.h"

#include "tests/programs/webgl/cases.h"

static struct {
    const char *expected; // a rule, or NULL
    bool seen;
    struct text others;
} findings;

void observe(GLuint object)
{
    (void)object;
    const struct verdict *verdict = layer_outcome()->verdict;
    for (int i = 0; i < verdict->count; i++) {
        const struct violation *violation = &verdict->violations[i];
        if (findings.expected && !strcmp(violation->rule->id, findings.expected)) {
            findings.seen = true;
            fixture_note_triggered(violation->rule);
        } else {
            text_print(&findings.others, " [%s: %s]", violation->rule->id,
                       text_string(&violation->message));
        }
    }
    if (verdict->unjudged)
        text_print(&findings.others, " [not judged: %s]", text_string(&verdict->unjudged_reason));
    if (layer_context()->error && !findings.seen)
        text_print(&findings.others, " [%s]", api_enum_name(layer_context()->error));
}

void end_frame(void)
{
    surface_swap(layer_context(), layer_context()->draw_surface, false);
}

static void check_case(const struct webgl_case *webgl_case, int version, bool wrong)
{
    use_context_with(version == 1 ? TEST_WEBGL1 : TEST_WEBGL2, "", PIXELS_JUDGE_TRANSFERS);
    findings.expected = wrong ? webgl_case->rule : NULL;
    findings.seen = false;
    run_case(webgl_case, wrong);
    struct text message = {0};
    text_print(&message, "WebGL %d, %s: expected %s, which was %sseen; others:%s", version,
               webgl_case->name, wrong ? webgl_case->rule : "nothing", findings.seen ? "" : "not ",
               text_string(&findings.others));
    CU_assertImplementation(findings.seen == wrong && !findings.others.length, __LINE__,
                            message.chars, __FILE__, "", CU_FALSE);
    text_free(&message);
    text_free(&findings.others);
}

static void check_cases(struct case_list cases)
{
    for (const struct webgl_case *each = cases.items; each < cases.items + cases.count; each++)
        for (int version = 1; version <= 2; version++) {
            if (!(each->versions >> (version - 1) & 1))
                continue;
            check_case(each, version, false);
            if (each->rule)
                check_case(each, version, true);
        }
}

TEST(webgl_refuses_each_wrong_shader_and_accepts_its_twin)
{
    check_cases(shader_cases);
}

TEST(webgl_refuses_each_wrong_call_and_accepts_its_twin)
{
    check_cases(draw_cases);
    check_cases(framebuffer_cases);
    check_cases(object_cases);
}

static bool compile_says(const char *source, const char *wanted)
{
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    const struct verdict *verdict = layer_outcome()->verdict;
    return verdict->count == 1 && strstr(text_string(&verdict->violations[0].message), wanted);
}

TEST(a_refused_shader_shows_its_own_line)
{
    use_context(TEST_WEBGL1);
    CHECK(compile_says("void main() {\n  while (false);\n}", "\n    2 | while (false);"));
    CHECK(compile_says("#version 100\r\n#define SPIN \\\r\n while (false)\r\n/* a\r\nb */\r\n"
                       "void main() {\r\n#line 90\r\n\r\n  SPIN; // here\r\n}",
                       "\n    9 | SPIN; // here"));
    CHECK(compile_says("#define A 1\nvoid main() {\n\tint i = 1.0;\n}", "\n    3 | int i = 1.0;"));
    struct text minified = {0};
    text_print(&minified, "void main() {%*s while (false); %*s}", 500, "", 500, "");
    CHECK(compile_says(minified.chars, " while (false); "));
    CHECK(layer_outcome()->verdict->violations[0].message.length < 300);
    text_free(&minified);
}

TEST(es_is_under_none_of_webgls_shader_rules)
{
    use_context(TEST_ES2);
    EXPECT_QUIET(make_shader(GL_VERTEX_SHADER, "float webgl_x; void main() { while (false); }"));
}

TEST(webgl2_reads_a_buffer_without_mapping_it)
{
    use_context(TEST_WEBGL2);
    make_buffer(GL_ARRAY_BUFFER, 1, NULL);
    GLubyte byte = 1;
    EXPECT_QUIET(glGetBufferSubData(GL_ARRAY_BUFFER, 0, 1, &byte));
    CHECK_EQUAL(byte, 0);
}

// A shader with this many operators never reaches glslang, so WebGL's own reader meets it
// unchecked.
TEST(any_run_of_tokens_is_refused_or_left_unjudged)
{
    static const char *const words[] = {"(",
                                        ")",
                                        "{",
                                        "}",
                                        "[",
                                        "]",
                                        ";",
                                        ",",
                                        ".",
                                        "?",
                                        ":",
                                        "=",
                                        "<",
                                        "++",
                                        "1",
                                        "a",
                                        "f",
                                        "int",
                                        "void",
                                        "struct",
                                        "uniform",
                                        "layout",
                                        "for",
                                        "if",
                                        "else",
                                        "do",
                                        "while",
                                        "case",
                                        "out",
                                        "void f() {",
                                        "for (int a = 0;",
                                        "struct a { int f; }",
                                        "f(a,"};
    uint64_t seed = 1;
    use_context(TEST_WEBGL2);
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    for (int round = 0; round < 500; round++) {
        struct text source = {0};
        text_print(&source, "%s%s", round % 2 ? "#version 300 es\n" : "",
                   round % 3 ? "void main() {" : "");
        for (int i = 0; i < 12; i++)
            text_print(&source, " %s", words[unit_random(&seed) % COUNT_OF(words)]);
        for (int i = 0; i < 2001; i++)
            text_append(&source, "?(", 2);
        glShaderSource(shader, 1, (const char *[]){source.chars}, NULL);
        glCompileShader(shader);
        CHECK(layer_outcome()->verdict->count || layer_outcome()->verdict->unjudged);
        text_free(&source);
    }
}
