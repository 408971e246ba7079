// Facts about a shader that its SPIR-V does not record, read from its tokens.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "reference/shader/front/globals.h"

enum {
    PATCH_LAYOUT_TOKENS = 7 // as in `layout ( vertices = 3 ) out`
};

static const char *const colors[] = {
    "gl_Color",          "gl_FrontColor",          "gl_BackColor",
    "gl_SecondaryColor", "gl_FrontSecondaryColor", "gl_BackSecondaryColor",
};

static void note_smooth_colors(struct compiled_shader *shader, const struct token *token)
{
    for (; token_is_word(token) || token_is(token, ","); token++)
        for (size_t i = 0; i < COUNT_OF(colors); i++)
            shader->smooth_colors |= (unsigned)token_is(token, colors[i]) << i;
}

bool declares_smooth(const struct compiled_shader *shader, const char *color)
{
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        if (!strcmp(color, colors[i]))
            return shader->smooth_colors >> i & 1;
    return false;
}

// `end` is the semicolon of a declaration at the outermost level.
static void note_stage_layout(struct compiled_shader *shader, const struct token *first,
                              const struct token *end)
{
    bool found = end - first > 2 && token_is(end - 1, "gl_FragCoord") && token_is(end - 2, "vec4");
    for (const struct token *token = first; token < end && token_is(end - 1, "in"); token++)
        found |= token_among(token, "points lines triangles lines_adjacency triangles_adjacency ");
    found |= end - first == PATCH_LAYOUT_TOKENS && token_is(first + 2, "vertices") &&
             !token_is_word(first + 4);
    if (found && !shader->stage_layout)
        shader->stage_layout = strndup(first->start, (size_t)(end->start + 1 - first->start));
}

static uint64_t member_key(const char *structure, size_t structure_length, const char *member,
                           size_t member_length)
{
    return 3 * hash_64(structure, structure_length) + hash_64(member, member_length);
}

// `name` is that of a structure or block, before its brace.
static void note_bool_members(struct compiled_shader *shader, const struct token *name)
{
    bool is_bool = false;
    for (const struct token *token = name + 2; token->length && !token_among(token, "{ } ");
         token++) {
        is_bool =
            token_among(token, "bool bvec2 bvec3 bvec4 ") || (is_bool && *token->start != ';');
        if (is_bool && token_is_word(token) && token_among(token + 1, "; , [ "))
            id_map_put(
                &shader->bool_members,
                member_key(name->start, (size_t)name->length, token->start, (size_t)token->length),
                shader);
    }
}

bool declares_bool(const struct compiled_shader *shader, const char *structure, const char *member)
{
    return id_map_get(&shader->bool_members,
                      member_key(structure, strlen(structure), member, strlen(member)));
}

// glslang crashes on this mistake.
static bool block_has_function_name(const token_list *tokens, const struct token *name)
{
    for (const struct token *token = tokens->items + 1; token < name; token++)
        if (tokens_equal(token, name) && token_is(token + 1, "(") && is_being_declared(token))
            return true;
    return false;
}

bool survey_tokens(struct compiled_shader *shader, const token_list *tokens, struct text *log)
{
    const struct token *statement = tokens->items;
    int depth = 0;
    block_qualifiers_survey(shader, tokens->items);
    for (const struct token *token = tokens->items + 1; token->length; token++) {
        if (token_is(token, "smooth"))
            note_smooth_colors(shader, token);
        if (shader->dialect.es && token_is(token, "invariant") &&
            token_is(token + 1, "gl_FrontFacing")) {
            text_print(log, "ERROR: 'gl_FrontFacing' : cannot be invariant\n");
            return false;
        }
        shader->redeclares_inputs |= token_is(token, "gl_PerVertex") && token_is(token - 1, "in");
        shader->redeclares_outputs |= token_is(token, "gl_PerVertex") && token_is(token - 1, "out");
        shader->all_invariant |= token_is(token, INVARIANT_MARKER);
        if (!depth && token_is(token + 1, "{") && token_is_word(token) &&
            block_has_function_name(tokens, token)) {
            text_print(log, "ERROR: '%.*s' : redefinition\n", token->length, token->start);
            return false;
        }
        if (!depth && token_is(token + 1, "{") && token_is_word(token))
            note_bool_members(shader, token);
        depth += token_is(token, "{") - token_is(token, "}");
        if (!depth && token_is(token, ";"))
            note_stage_layout(shader, statement + 1, token);
        if (!depth && (token_among(token, "; } ") || *token->start == '#' ||
                       token_starts(token, MARKER_PREFIX)))
            statement = token;
    }
    return true;
}
