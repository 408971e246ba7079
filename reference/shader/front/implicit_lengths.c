// glslang refuses `length()` of an array whose size follows from its indices. So the stage is
// translated once with placeholders, to learn the sizes, and then again with those.
#include <string.h>

#include "reference/shader/front/globals.h"

// The array's name and the end of the comment follow.
#define PLACEHOLDER "1/*glwitness_length "

static bool is_block_member(const struct token *tokens, const struct token *token)
{
    for (int depth = 0; token > tokens; token--)
        if ((depth += token_is(token, "}") - token_is(token, "{")) < 0)
            return token_is_word(token - 1) && !token_among(token - 1, "else do ");
    return false;
}

static bool is_input_or_output(const struct token *tokens, const struct token *token)
{
    while (token > tokens && !token_among(token, "; { } in out "))
        token--;
    return token_among(token, "in out ");
}

// The latest declaration counts. Inputs, outputs and members of blocks have rules of their own.
static bool is_declared_unsized(const struct token *tokens, const struct token *name)
{
    for (const struct token *token = name - 1; token > tokens; token--)
        if (tokens_equal(token, name) && is_being_declared(token))
            return token_is(token + 1, "[") && token_is(token + 2, "]") &&
                   token_among(token + 3, "; , ") && !is_input_or_output(tokens, token) &&
                   !is_block_member(tokens, token);
    return false;
}

void implicit_lengths_mark(struct token *tokens)
{
    for (struct token *token = tokens + 1; token->length; token++) {
        if (!token_is(token + 1, ".") || !token_is(token + 2, "length") ||
            !token_is(token + 4, ")") || !token_is_word(token) || token_is(token - 1, ".") ||
            !is_declared_unsized(tokens, token))
            continue;
        struct text placeholder = {0};
        text_print(&placeholder, PLACEHOLDER "%.*s*/", token->length, token->start);
        token_replace(token, text_string(&placeholder));
        text_free(&placeholder);
        for (int i = 1; i <= 4; i++)
            token_replace(token + i, "");
    }
}

static const char *next_placeholder(const char *at, const char *end)
{
    return memmem(at, (size_t)(end - at), PLACEHOLDER, strlen(PLACEHOLDER));
}

bool implicit_lengths_are_marked(const struct text *texts)
{
    return next_placeholder(texts->chars, texts->chars + texts->length);
}

// An array that nothing indexes has one element. Returns 0 if the name has several lengths.
static int length_of(const struct spirv_module *module, const struct token *name)
{
    int length = 0;
    for (uint32_t id = 0; id < module->id_count; id++) {
        if (module->ids[id].op != SpvOpVariable || !token_is(name, module->ids[id].name))
            continue;
        const struct spirv_id *type = &module->ids[spirv_held_type(module, id)];
        if (type->op != SpvOpTypeArray)
            continue;
        if (length && length != type->length)
            return 0;
        length = type->length;
    }
    return length ? length : 1;
}

bool implicit_lengths_fill(const struct text *texts, const struct spirv_module *module,
                           struct text *filled)
{
    const char *copied = texts->chars, *end = texts->chars + texts->length;
    for (const char *at; (at = next_placeholder(copied, end));) {
        const char *name = at + strlen(PLACEHOLDER);
        int length = length_of(module, &(struct token){name, (int)strcspn(name, "*")});
        if (!length)
            return false;
        text_append(filled, copied, (size_t)(at - copied));
        text_print(filled, "%d/*", length);
        copied = name;
    }
    text_append(filled, copied, (size_t)(end - copied));
    return true;
}
