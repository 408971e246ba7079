// What a fragment shader says about reading the framebuffer. An `inout` variable becomes an output
// whose name we remember, and a built-in variable becomes an input that the linker knows by name.
#include <stdlib.h>

#include "reference/shader/advanced_equations.h"
#include "reference/shader/front/fragment_extensions.h"

static const struct {
    const char *qualifier;
    GLenum equation;
} supports[] = {
    {"blend_support_multiply", GL_MULTIPLY},
    {"blend_support_screen", GL_SCREEN},
    {"blend_support_overlay", GL_OVERLAY},
    {"blend_support_darken", GL_DARKEN},
    {"blend_support_lighten", GL_LIGHTEN},
    {"blend_support_colordodge", GL_COLORDODGE},
    {"blend_support_colorburn", GL_COLORBURN},
    {"blend_support_hardlight", GL_HARDLIGHT},
    {"blend_support_softlight", GL_SOFTLIGHT},
    {"blend_support_difference", GL_DIFFERENCE},
    {"blend_support_exclusion", GL_EXCLUSION},
    {"blend_support_hsl_hue", GL_HSL_HUE},
    {"blend_support_hsl_saturation", GL_HSL_SATURATION},
    {"blend_support_hsl_color", GL_HSL_COLOR},
    {"blend_support_hsl_luminosity", GL_HSL_LUMINOSITY},
};

enum fetched {
    FETCHED_COLORS,
    FETCHED_DEPTH,
    FETCHED_STENCIL,
    FETCHED_COUNT,
};

static const struct {
    const char *name, *type, *size, *precision;
    const char *conversion; // GLSL ES 1.00 has no inputs that are integers
} builtins[FETCHED_COUNT] = {
    [FETCHED_COLORS] = {"gl_LastFragData", "vec4", "[gl_MaxDrawBuffers]", "mediump"},
    [FETCHED_DEPTH] = {"gl_LastFragDepthARM", "float", "", "highp"},
    [FETCHED_STENCIL] = {"gl_LastFragStencilARM", "float", "", "highp", "int"},
};

struct reader {
    struct compiled_shader *shader;
    bool coherent, noncoherent; // whether each extension is enabled
    bool offered[FETCHED_COUNT];
    const struct token *precisions[FETCHED_COUNT]; // of a redeclaration, or NULL
    struct text outputs;
};

static uint32_t supported_equations(const struct token *token)
{
    for (size_t i = 0; i < COUNT_OF(supports); i++)
        if (token_is(token, supports[i].qualifier))
            return advanced_equation_bit(supports[i].equation);
    return token_is(token, "blend_support_all_equations") ? ALL_ADVANCED_EQUATIONS : 0;
}

static void erase(struct token *first, const struct token *last)
{
    for (; first <= last; first++)
        token_replace(first, "");
}

static void erase_layout_word(struct token *word)
{
    if (token_is(word + 1, ","))
        erase(word, word + 1);
    else if (token_is(word - 1, ","))
        erase(word - 1, word);
    else
        erase(word - 2, word + 1);
}

static void read_inout(struct reader *reader, struct token *inout, const struct token *end)
{
    token_replace(inout, "out");
    for (const struct token *token = inout + 1; token < end; token++)
        if (token_is_word(token) && token_among(token + 1, ", ; [ "))
            text_print(&reader->outputs, "%.*s ", token->length, token->start);
}

// A declaration at the outermost level, with its semicolon at `end`. What the enabled extensions do
// not allow is left for glslang to refuse.
static void read_declaration(struct reader *reader, struct token *first, struct token *end)
{
    struct token *inout = NULL, *noncoherent = NULL;
    enum fetched redeclared = FETCHED_COUNT;
    int depth = 0;
    for (struct token *token = first; token < end; token++) {
        depth += token_is(token, "(") - token_is(token, ")");
        if (depth)
            reader->shader->blend_support |= supported_equations(token);
        if (depth && token >= first + 2 && token_is(token, "noncoherent") &&
            token_among(token - 1, "( , ") && token_among(token + 1, ") , "))
            noncoherent = token;
        if (!depth && token_is(token, "inout"))
            inout = token;
        if (inout && !depth && token_starts(token, "gl_") && token_among(token + 1, ", ; [ "))
            return;
        for (enum fetched i = 0; i < FETCHED_COUNT; i++)
            if (token_is(token, builtins[i].name) && token_among(token - 1, "vec4 float int ")) {
                redeclared = i;
                if (token > first + 1 && token_among(token - 2, "lowp mediump highp "))
                    reader->precisions[i] = token - 2;
            }
    }
    bool of_colors = inout || redeclared == FETCHED_COLORS;
    if (of_colors && !(noncoherent ? reader->noncoherent : reader->coherent))
        return;
    reader->shader->noncoherent |= of_colors && noncoherent;
    if (inout) {
        read_inout(reader, inout, end);
        if (noncoherent)
            erase_layout_word(noncoherent);
    } else if (redeclared < FETCHED_COUNT && (of_colors || reader->offered[redeclared])) {
        reader->offered[redeclared] = true;
        erase(first, end);
    }
}

static void read_declarations(struct reader *reader, struct token *tokens)
{
    struct token *first = tokens + 1;
    int depth = 0;
    for (struct token *token = first; token->length; token++) {
        depth += token_is(token, "{") - token_is(token, "}");
        if (!depth && token_is(token, ";"))
            read_declaration(reader, first, token);
        if (!depth && (token_among(token, "; } ") || *token->start == '#' ||
                       token_starts(token, MARKER_PREFIX)))
            first = token + 1;
    }
}

static void declare_builtin(const struct reader *reader, enum fetched which, struct token *tokens,
                            struct dialect told, struct text *header)
{
    struct text spelling = {0};
    const char *conversion = builtins[which].conversion;
    text_print(&spelling, "%s(" RENAMED_PREFIX "%s)", conversion ? conversion : "",
               builtins[which].name);
    bool used = false;
    for (struct token *token = tokens; token->length; token++)
        if (token_is(token, builtins[which].name) && !token->replacement) {
            token_replace(token, text_string(&spelling));
            used = true;
        }
    text_free(&spelling);
    if (!used)
        return;
    const struct token *precision = reader->precisions[which];
    text_print(header, told.version < 130 ? "varying " : "in ");
    if (precision && !conversion)
        text_print(header, "%.*s", precision->length, precision->start);
    else if (reader->shader->dialect.es)
        text_print(header, "%s", builtins[which].precision);
    text_print(header, " %s " RENAMED_PREFIX "%s%s;\n", builtins[which].type, builtins[which].name,
               builtins[which].size);
}

static bool is_declared_constant(const struct token *tokens, const struct token *name)
{
    for (const struct token *token = tokens; token < name; token++)
        if (token_is(token, "const") &&
            (tokens_equal(token + 2, name) || tokens_equal(token + 3, name)))
            return true;
    return false;
}

// glslang gives these arrays no size, and lets only constants index them. One word holds all the
// samples that a driver has, so a variable index can only be 0.
static void size_sample_masks(struct token *tokens)
{
    for (struct token *token = tokens; token->length; token++) {
        if (!token_among(token, "gl_SampleMask gl_SampleMaskIn "))
            continue;
        bool indexed =
            token_is(token + 1, "[") && token_is(token + 3, "]") && !token_is(token + 2, "0");
        if (indexed && token_is_word(token + 2) && !is_declared_constant(tokens, token + 2)) {
            token_replace(token + 2, "0");
        } else if (indexed && !token_is(token - 1, "int")) {
            // This is 0 for the constant 0, and does not compile for any other.
            token_replace(token + 1, "[ivec2(0)[2 * int(");
            token_replace(token + 3, ")]]");
        }
        if (token_is(token + 1, ".") && token_is(token + 2, "length") && token_is(token + 4, ")")) {
            erase(token + 1, token + 4);
            token_replace(token, "1");
        }
    }
}

void framebuffer_reads_rewrite(struct compiled_shader *shader, struct token *tokens,
                               const char *directives, struct dialect told, struct text *header)
{
    if (shader->stage != STAGE_FRAGMENT)
        return;
    struct reader reader = {
        shader,
        find_word(directives, "GL_EXT_shader_framebuffer_fetch"),
        find_word(directives, "GL_EXT_shader_framebuffer_fetch_non_coherent"),
    };
    reader.offered[FETCHED_COLORS] = reader.coherent;
    reader.offered[FETCHED_DEPTH] = reader.offered[FETCHED_STENCIL] =
        find_word(directives, "GL_ARM_shader_framebuffer_fetch_depth_stencil") &&
        !find_word(tokens->start, "early_fragment_tests");
    read_declarations(&reader, tokens);
    size_sample_masks(tokens);
    reader.offered[FETCHED_COLORS] &= shader->dialect.version < 130;
    for (enum fetched i = 0; i < FETCHED_COUNT; i++)
        if (reader.offered[i])
            declare_builtin(&reader, i, tokens, told, header);
    free(shader->fetched_outputs);
    shader->fetched_outputs = reader.outputs.length ? text_take(&reader.outputs) : NULL;
}
