// glslang lacks the atomicCompSwap of floats that INTEL_shader_atomic_float_minmax adds. It becomes
// an exchange with the result of a marking function, which the lowering turns back into a swap.
#include "reference/shader/front/float_swaps.h"

// Whether a name is first declared as a float, or as a vector, matrix or array of them.
static bool names_floats(const struct token *tokens, const struct token *name)
{
    const struct token *token = tokens + 1;
    while (token < name && !tokens_equal(token, name))
        token++;
    while (token - 2 > tokens && token_is(token - 1, ","))
        token -= 2;
    return token_among(token - 1, "float vec2 vec3 vec4 mat2 mat3 mat4 ");
}

static bool respell_call(const struct token *tokens, struct token *call)
{
    struct token *token = call + 2, *comma = NULL;
    bool floats = false;
    for (int depth = 1; token->length; token++) {
        depth += token_among(token, "( [ ") - token_among(token, ") ] ");
        if (!depth)
            break;
        if (depth == 1 && !comma && token_is(token, ","))
            comma = token;
        if (depth == 1 && !comma && token_is_word(token))
            floats |= names_floats(tokens, token);
    }
    if (!floats || !comma || !token->length)
        return false;
    token_replace(call, "atomicExchange");
    comma->suffix = " " FLOAT_SWAP_MARKER "(";
    token->suffix = ")";
    return true;
}

void float_swaps_respell(struct token *tokens, const char *directives, struct text *declarations)
{
    if (!find_word(directives, "GL_EXT_shader_atomic_float2"))
        return;
    // glslang has the exchange of floats in another extension than their minimum and maximum.
    text_print(declarations, "#extension GL_EXT_shader_atomic_float : enable\n");
    bool any = false;
    for (struct token *token = tokens; token->length; token++)
        if (token_is(token, "atomicCompSwap") && token_is(token + 1, "("))
            any |= respell_call(tokens, token);
    if (any)
        text_print(declarations, "float " FLOAT_SWAP_MARKER
                                 "(const float expected, const float value) { return value; }\n");
}
