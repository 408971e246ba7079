// Respells what the GL accepts and glslang refuses, or cannot turn into SPIR-V.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/constant_calls.h"
#include "reference/shader/front/float_swaps.h"
#include "reference/shader/front/fragment_extensions.h"
#include "reference/shader/front/globals.h"

// glslang's desktop GLSL lacks gl_BoundingBox. It is only a hint, so a plain variable will do.
#define BOUNDING_BOX RENAMED_PREFIX "BoundingBox"

typedef ARRAY(const struct token *) name_list;

struct rewriter {
    struct compiled_shader *shader;
    struct token *tokens;
    name_list declared; // the shader's own names that look like GLSL's
    bool demoted;       // see rewrite_constants
};

// Words that a shader may use as names until a version, and that glslang's 4.50 does not let it.
static const struct {
    int version;
    const char *words;
} later_words[] = {
    {120, "centroid invariant "},
    {130, "flat smooth noperspective uint uvec2 uvec3 uvec4 lowp mediump highp precision common "
          "partition active filter superp case texture textureProj textureLod textureProjLod "
          "textureGrad textureProjGrad textureOffset textureSize texelFetch trunc "},
    {140, "layout "},
    {400, "sample patch precise subroutine "},
    {420, "coherent restrict readonly writeonly resource "},
    {430, "buffer shared "},
};

// Words that are only set aside for the future, and that some drivers let a shader use as names.
static const char reserved_words[] =
    "input output half fixed long short double class union enum template this packed goto inline "
    "noinline volatile public static extern external interface sizeof cast namespace using asm "
    "typedef filter active common partition superp sample patch buffer shared resource ";

static bool is_later_word(const struct rewriter *rewriter, const struct token *token)
{
    if (rewriter->shader->lenient && token_among(token, reserved_words))
        return true;
    for (size_t i = 0; i < COUNT_OF(later_words); i++)
        if (rewriter->shader->dialect.version < later_words[i].version &&
            token_among(token, later_words[i].words))
            return true;
    return false;
}

static void find_declared(struct rewriter *rewriter)
{
    for (const struct token *token = rewriter->tokens + 1; token->length; token++)
        if (token_is_word(token) && is_being_declared(token) &&
            (token_starts(token, "noise") || token_starts(token, "tex") ||
             token_starts(token, "shadow") || token_among(token, "ftransform truncate ") ||
             is_later_word(rewriter, token) ||
             (rewriter->shader->lenient && lenient_name_of(token))))
            ARRAY_PUSH(rewriter->declared, token);
}

static bool is_listed(const name_list *names, const struct token *token)
{
    for (size_t i = 0; i < names->count; i++)
        if (tokens_equal(names->items[i], token))
            return true;
    return false;
}

static bool is_declared(const struct rewriter *rewriter, const struct token *token)
{
    return is_listed(&rewriter->declared, token);
}

static bool is_own_function(const struct rewriter *rewriter, const struct token *token)
{
    for (size_t i = 0; i < rewriter->declared.count; i++) {
        const struct token *declared = rewriter->declared.items[i];
        if (tokens_equal(declared, token) && token_is(declared + 1, "("))
            return true;
    }
    return false;
}

static bool declares_counter(const struct token *token)
{
    while (token->length && !token_among(token, "; { atomic_uint "))
        token++;
    return token_is(token, "atomic_uint");
}

// glslang turns the bools of a std140 block into uints. We lay out blocks as std140 anyway, so we
// have it say "packed" for std140, and "shared" for packed.
static void rewrite_layouts(struct token *tokens)
{
    for (int pass = 0; pass < 2; pass++)
        for (struct token *token = tokens; token->length; token++) {
            struct token *end = token_is(token, "layout") ? token_closing(token + 1) : token;
            for (; token < end - 1; token++) {
                struct token *word = token + 1;
                if (!pass && token_among(word, "offset align ") && token_is(word + 1, "=") &&
                    !declares_counter(end))
                    return; // these need std140 itself
                if (pass && token_among(word, "std140 packed "))
                    token_replace(word, token_is(word, "packed") ? "shared" : "packed");
            }
        }
}

// Drivers accept `layout(binding = 1, offset = 4) uniform;`. Without `atomic_uint` it sets nothing.
static void drop_typeless_default(struct token *layout)
{
    struct token *end = token_closing(layout + 1);
    if (!token_is(end + 1, "uniform") || !token_is(end + 2, ";"))
        return;
    bool has_offset = false;
    for (const struct token *token = layout; token < end; token++)
        has_offset |= token_is(token, "offset");
    for (struct token *token = layout; has_offset && token <= end + 2; token++)
        token_replace(token, "");
}

// texture2DArrayLod, shadow1DProjOffset, texelFetch2D... become the overloaded functions.
static void rewrite_lookup(const struct rewriter *rewriter, struct token *token)
{
    struct lookup_name lookup;
    if (!lookup_name_read(token, &lookup) || is_own_function(rewriter, token))
        return;
    bool shadow = token_is(&lookup.base, "shadow");
    // Those of EXT_shadow_samplers give a float.
    bool widened = shadow && !(rewriter->shader->dialect.es && lookup.of_extension);
    if (shadow)
        lookup.base = (struct token){"texture", strlen("texture")};
    if (widened)
        token_closing(token + 1)->suffix = ")";
    struct text name = {0};
    text_print(&name, "%s%.*s%.*s", widened ? "vec4(" : "", lookup.base.length, lookup.base.start,
               lookup.variant.length, lookup.variant.start);
    token_replace(token, text_string(&name));
    text_free(&name);
}

// Where the overloaded functions exist, a variable of the shader's may hide one that we call.
static bool may_hide_lookup(const struct rewriter *rewriter, const struct token *token)
{
    return token_among(token, "texture textureProj textureLod textureProjLod textureGrad ") &&
           !token_is(token + 1, "(") && is_declared(rewriter, token);
}

static void rewrite_raised(const struct rewriter *rewriter, struct token *token)
{
    static const char *const renames[][2] = {
        {"truncate", "trunc"},
        {"gl_InstanceIDARB", "gl_InstanceID"},
        {"gl_InstanceIDEXT", "gl_InstanceID"},
        {"gl_FragDepthEXT", "gl_FragDepth"},
        {"anyInvocationEXT", "anyInvocationARB"},
        {"allInvocationsEXT", "allInvocationsARB"},
        {"allInvocationsEqualEXT", "allInvocationsEqualARB"},
        {"gl_FragStencilRefAMD", "gl_FragStencilRefARB"},
        {"textureQueryLOD", "textureQueryLod"},
    };
    if (is_declared(rewriter, token)) {
        if (is_later_word(rewriter, token))
            token_rename(token);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(renames); i++)
        if (token_is(token, renames[i][0]))
            token_replace(token, renames[i][1]);
    if (token_starts(token, "gl_BoundingBox"))
        token_replace(token, BOUNDING_BOX);
    if (token_is(token, "unsigned") && token_is(token + 1, "int")) {
        token_replace(token, "");
        token_replace(token + 1, "uint");
    }
    if (token_is(token, "varying") && token_among(token + 1, "in out "))
        token_replace(token, "");
    if (rewriter->shader->lenient && lenient_name_of(token))
        token_replace(token, lenient_name_of(token));
}

static void rewrite_call(const struct rewriter *rewriter, struct token *token)
{
    // GLSL 4.40 defines the noise functions to return 0.
    static const char *const zeroes[] = {", 0.0)", ", vec2(0.0))", ", vec3(0.0))", ", vec4(0.0))"};
    if (rewriter->shader->dialect.es && !token_starts(token, "shadow"))
        return;
    if (token_among(token, "noise1 noise2 noise3 noise4 ") && !is_declared(rewriter, token)) {
        token_replace(token, "(");
        token_closing(token + 1)->suffix = zeroes[token->start[5] - '1'];
    }
    if (token_is(token, "ftransform") && token_is(token + 2, ")") &&
        !is_declared(rewriter, token)) {
        token_replace(token, "");
        token_replace(token + 1, "(gl_ModelViewProjectionMatrix * gl_Vertex");
    }
    if (token_starts(token, "shadow") && !is_declared(rewriter, token))
        rewriter->shader->legacy_shadows = true;
}

// The body of a do-while loop is a scope even without braces, which glslang forgets.
static void enclose_declaration(struct token *token)
{
    if (!token_is_word(token + 1) || !token_is_word(token + 2) ||
        token_among(token + 1, "do struct "))
        return;
    token_replace(token, "do {");
    while (token[1].length && !token_is(token, ";"))
        token++;
    token->suffix = "}";
}

static name_list find_uniforms(const struct token *tokens)
{
    name_list uniforms = {0};
    bool in_declaration = false;
    for (const struct token *token = tokens + 1; token->length; token++) {
        in_declaration = token_is(token, "uniform") || (in_declaration && !token_is(token, ";"));
        if (in_declaration && token_is_word(token) && is_being_declared(token))
            ARRAY_PUSH(uniforms, token);
    }
    return uniforms;
}

// A constant that glslang cannot evaluate becomes a variable, and so do those made from it. Some
// drivers also let one be made from uniforms.
static void rewrite_constants(struct rewriter *rewriter)
{
    name_list demoted =
        rewriter->shader->lenient ? find_uniforms(rewriter->tokens) : (name_list){0};
    for (struct token *token = rewriter->tokens + 1; token->length; token++) {
        if (!token_is(token, "const") || token_among(token - 1, "( , "))
            continue;
        struct token *qualifier = token;
        size_t known = demoted.count;
        bool depends = false;
        for (; token[1].length && !token_among(token, "; { "); token++) {
            depends |= is_unfoldable(token) || (known && is_listed(&demoted, token));
            if (token_is(token + 1, "=") && token_is_word(token) && !token_is(token + 2, "="))
                ARRAY_PUSH(demoted, token);
        }
        if (depends)
            token_replace(qualifier, "");
        else
            demoted.count = known;
        rewriter->demoted |= depends;
    }
    free(demoted.items);
}

static void print_header(struct text *header, const struct rewriter *rewriter, struct dialect told,
                         const char *directives)
{
    const struct compiled_shader *shader = rewriter->shader;
    dialect_print(header, told);
    if (rewriter->demoted)
        text_print(header, "#extension GL_EXT_shader_non_constant_global_initializers : enable\n");
    if (!shader->dialect.es &&
        shader->stage != STAGE_FRAGMENT) // they have texture2DLod and its kin
        text_print(header, "#extension GL_ARB_shader_texture_lod : enable\n");
    if (shader->lenient && told.es && told.version >= 310)
        text_print(header, "#extension GL_EXT_shader_implicit_conversions : enable\n");
    text_print(header, "%s", directives);
    if (shader->stage == STAGE_TESS_CONTROL && strstr(rewriter->tokens->start, "gl_BoundingBox"))
        text_print(header, "%svec4 " BOUNDING_BOX "[2];\n", told.es ? "highp " : "");
}

void rewrite_source(struct compiled_shader *shader, token_list *tokens, const char *directives,
                    enum raising raising)
{
    const struct dialect dialects[] = {
        [RAISED_NOT] = shader->dialect,
        [RAISED_TO_ES] = {320, .es = true},
        [RAISED_TO_DESKTOP] = {450, .compatibility = true},
    };
    struct dialect told = dialects[raising];
    bool modernized = shader->lenient && told.es && told.version >= 300;
    // In the core profile glslang declares the old lookups, and crashes on a call to one.
    bool new_lookups = raising != RAISED_NOT || modernized ||
                       (!told.es && told.version >= 150 && !told.compatibility);
    struct rewriter rewriter = {shader, tokens->items};
    find_declared(&rewriter);
    rewrite_layouts(tokens->items);
    rewrite_constants(&rewriter);
    for (struct token *token = tokens->items; token->length; token++) {
        if (!token_is_word(token))
            continue;
        if (token_starts(token, MARKER_PREFIX))
            token_replace(token, "");
        if (shader->stage == STAGE_GEOMETRY && token_is(token, "varying"))
            token_replace(token, token_among(token + 1, "in out ") ? "" : "out");
        if (token_is(token, "layout") && !shader->dialect.es)
            drop_typeless_default(token);
        if (token_is(token, "do"))
            enclose_declaration(token);
        shader->unfoldable |= is_unfoldable(token);
        if (token_is(token + 1, "("))
            rewrite_call(&rewriter, token);
        if (raising != RAISED_NOT)
            rewrite_raised(&rewriter, token);
        if (new_lookups && token_is(token + 1, "("))
            rewrite_lookup(&rewriter, token);
        if (new_lookups && may_hide_lookup(&rewriter, token))
            token_rename(token);
    }
    if (!shader->dialect.es && (shader->dialect.version >= 430 ||
                                find_word(directives, "GL_ARB_shader_storage_buffer_object")))
        implicit_lengths_mark(tokens->items);
    comparisons_rewrite(tokens->items);
    // The first token is the #version line.
    struct text header = {0}, out = {0};
    print_header(&header, &rewriter, told, directives);
    float_swaps_respell(tokens->items, directives, &header);
    framebuffer_reads_rewrite(shader, tokens->items, directives, told, &header);
    shadow_lod_rewrite(tokens->items, directives, &header);
    if (shader->lenient)
        lenient_drop_statements(tokens->items);
    if (modernized)
        lenient_modernize_es(shader->stage, tokens->items, &header);
    text_print(&header, "#line %d", told.es || told.version >= 330);
    token_replace(tokens->items, text_string(&header));
    tokens_print(&out, tokens->items);
    free(shader->text);
    shader->text = text_take(&out);
    shader->header_length = header.length + (shader->text[header.length] == '\n');
    text_free(&header);
    free(rewriter.declared.items);
}
