// glslang lacks the lookups of EXT_texture_shadow_lod. Each becomes a call to a function of ours,
// whose plain lookup gets the other operands when it is lowered.
#include <stdio.h>

#include "reference/shader/front/fragment_extensions.h"

#define BIAS ", const highp float " STAND_IN_BIAS
#define LOD ", const highp float " STAND_IN_LOD
#define OFFSET ", const highp ivec2 " STAND_IN_OFFSET

static const struct stand_in {
    const char *function, *sampler;
    int arguments;
    const char *parameters; // that the plain lookup lacks
} stand_ins[] = {
    {"texture", "sampler2DArrayShadow", 3, BIAS},
    {"texture", "samplerCubeArrayShadow", 4, BIAS},
    {"textureOffset", "sampler2DArrayShadow", 3, OFFSET},
    {"textureOffset", "sampler2DArrayShadow", 4, OFFSET BIAS},
    {"textureLod", "sampler2DArrayShadow", 3, LOD},
    {"textureLod", "samplerCubeShadow", 3, LOD},
    {"textureLod", "samplerCubeArrayShadow", 4, LOD},
    {"textureLodOffset", "sampler2DArrayShadow", 4, LOD OFFSET},
};

// Counts the arguments of a call, and finds the variable or member that the first one names.
static int read_arguments(const struct token *call, const struct token **sampler)
{
    int count = 1, depth = 1;
    for (const struct token *token = call + 2; token->length && depth; token++) {
        depth += token_among(token, "( [ ") - token_among(token, ") ] ");
        count += depth == 1 && token_is(token, ",");
        if (count == 1 && depth == 1 && token_is_word(token))
            *sampler = token;
    }
    return count;
}

// The type of the nearest declaration of a sampler before this use of its name, or NULL.
static const struct token *type_of(const struct token *tokens, const struct token *name)
{
    for (const struct token *token = name - 1; token > tokens; token--) {
        const struct token *type = token - 1;
        if (!tokens_equal(token, name))
            continue;
        while (type > tokens + 1 && token_is(type, ","))
            type -= 2;
        if (token_starts(type, "sampler") || token_starts(type, "isampler") ||
            token_starts(type, "usampler"))
            return type;
    }
    return NULL;
}

static void print_stand_in(struct text *header, const struct stand_in *row, const char *name)
{
    bool apart = find_word(row->sampler, "samplerCubeArrayShadow"); // is its reference value
    text_print(header, "highp float %s(highp %s s, highp vec4 p%s%s) { return texture(s, p%s); }\n",
               name, row->sampler, apart ? ", highp float r" : "", row->parameters,
               apart ? ", r" : "");
}

void shadow_lod_rewrite(struct token *tokens, const char *directives, struct text *header)
{
    if (!find_word(directives, "GL_EXT_texture_shadow_lod"))
        return;
    bool printed[COUNT_OF(stand_ins)] = {0};
    for (struct token *token = tokens; token->length; token++) {
        if (!token_starts(token, "texture") || !token_is(token + 1, "("))
            continue;
        const struct token *sampler = NULL;
        int arguments = read_arguments(token, &sampler);
        const struct token *type = sampler ? type_of(tokens, sampler) : NULL;
        for (size_t i = 0; type && i < COUNT_OF(stand_ins); i++) {
            const struct stand_in *row = &stand_ins[i];
            if (row->arguments != arguments || !token_is(token, row->function) ||
                !token_is(type, row->sampler))
                continue;
            char name[64];
            snprintf(name, sizeof name, RENAMED_PREFIX "%s", row->function);
            token_replace(token, name);
            if (!printed[i])
                print_stand_in(header, row, name);
            printed[i] = true;
        }
    }
}
