#include "formats/api/block_writes.h"

#include "formats/base/alloc.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

// A word, one character of punctuation, or the line break that ends a directive.
struct token {
    const char *text;
    size_t length;
};

// Empty tokens lie before and after the shader's, so that neighbours can be looked at freely.
enum {
    MARGIN = 3
};

struct shader {
    ARRAY(struct token) tokens;
    const struct token *first, *end;
};

static bool is(const struct token *token, const char *text)
{
    return token->length == strlen(text) && memcmp(token->text, text, token->length) == 0;
}

static bool is_same(const struct token *a, const struct token *b)
{
    return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

static bool is_word(const struct token *token)
{
    return token->length && strchr(WORD_CHARACTERS, *token->text);
}

static bool is_any_of(const struct token *token, const char *punctuation)
{
    return token->length == 1 && strchr(punctuation, *token->text);
}

// The length of the comment, space or continued line that the text begins with.
static size_t blank_length(const char *text)
{
    if (text[0] == '/' && text[1] == '*') {
        const char *end = strstr(text + 2, "*/");
        return end ? (size_t)(end + 2 - text) : strlen(text);
    }
    if (text[0] == '/' && text[1] == '/')
        return strcspn(text, "\r\n");
    if (text[0] == '\\' && strspn(text + 1, "\r\n"))
        return text[1] == '\r' && text[2] == '\n' ? 3 : 2;
    return strspn(text, " \t\v\f");
}

static void split(struct shader *shader, const char *text)
{
    bool in_directive = false;
    for (int i = 0; i < MARGIN; i++)
        ARRAY_PUSH(shader->tokens, (struct token){""});
    for (size_t length; *text; text += length) {
        if ((length = blank_length(text)))
            continue;
        bool ends_line = *text == '\n' || *text == '\r';
        length = strspn(text, WORD_CHARACTERS);
        length += !length;
        if (!ends_line || in_directive)
            ARRAY_PUSH(shader->tokens, (struct token){ends_line ? "\n" : text, length});
        in_directive = *text == '#' || (in_directive && !ends_line);
    }
    for (int i = 0; i < MARGIN; i++)
        ARRAY_PUSH(shader->tokens, (struct token){""});
    shader->first = shader->tokens.items + MARGIN;
    shader->end = shader->tokens.items + shader->tokens.count - MARGIN;
}

static bool is_macro(const struct shader *shader, const struct token *word)
{
    for (const struct token *token = shader->first; token < shader->end; token++)
        if (is(token, "#") && is(token + 1, "define") && is_same(token + 2, word))
            return true;
    return false;
}

// Pasted and included text may hold any name.
static bool has_hidden_text(const struct shader *shader)
{
    for (const struct token *token = shader->first; token < shader->end; token++)
        if (is(token, "#") && (is(token + 1, "#") || is(token + 1, "include")))
            return true;
    return false;
}

// Constructors and common built-in functions, which have no output parameter.
static bool only_takes_values(const struct token *callee)
{
    static const char *const types[] = {"vec", "ivec", "uvec", "bvec", "dvec", "mat", "dmat"};
    static const char *const others[] = {"float",
                                         "int",
                                         "uint",
                                         "bool",
                                         "if",
                                         "while",
                                         "switch",
                                         "return",
                                         "abs",
                                         "clamp",
                                         "cross",
                                         "distance",
                                         "dot",
                                         "inverse",
                                         "length",
                                         "max",
                                         "min",
                                         "mix",
                                         "normalize",
                                         "pow",
                                         "transpose",
                                         "texture",
                                         "texelFetch",
                                         "imageStore",
                                         "bitfieldExtract",
                                         "intBitsToFloat",
                                         "uintBitsToFloat",
                                         "floatBitsToUint",
                                         "unpackHalf2x16",
                                         "unpackUnorm4x8",
                                         "unpackSnorm4x8",
                                         "sampler2D"};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        size_t stem = strlen(types[i]);
        if (callee->length > stem && memcmp(callee->text, types[i], stem) == 0 &&
            stem + strspn(callee->text + stem, "234x") == callee->length)
            return true;
    }
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (is(callee, others[i]))
            return true;
    return false;
}

// What comes before the parenthesis that is open at this token.
static const struct token *callee_of(const struct token *token)
{
    for (int depth = 0; token->length && depth >= 0; token--)
        depth += is(token, ")") - is(token, "(");
    return token;
}

// The token after the subscripts and fields that follow a variable.
static const struct token *skip_selectors(const struct token *token)
{
    for (int depth = 0; token->length; token++) {
        if (!depth && is(token, ".") && is_word(token + 1))
            token++;
        else if (!depth && !is(token, "["))
            break;
        else
            depth += is(token, "[") - is(token, "]");
    }
    return token;
}

static bool is_step(const struct token *token)
{
    return is_any_of(token, "+-") && is_same(token, token + 1);
}

static bool is_assignment(const struct token *token)
{
    return (is(token, "=") && !is(token + 1, "=")) ||
           (is_any_of(token, "+-*/%&|^") && is(token + 1, "=")) ||
           (is_any_of(token, "<>") && is_same(token, token + 1) && is(token + 2, "="));
}

// A word or a directive beside the variable may be a macro for anything.
static bool may_write(const struct shader *shader, const struct token *variable)
{
    const struct token *before = variable - 1, *after = skip_selectors(variable + 1);
    if ((is_word(before) && !is(before, "return")) || is(before, "\n") || is_step(before - 1) ||
        is_step(after) || is_assignment(after) || !is_any_of(after, ";,()]+-*/%<>=!&|^?:}"))
        return true;
    if (!is_any_of(before, "(,") || !is_any_of(after, ",)"))
        return false;
    const struct token *callee = callee_of(before);
    return !only_takes_values(callee) || is_macro(shader, callee);
}

// The declaration runs from `open` to `end`.
static bool is_written(const struct shader *shader, const struct token *name,
                       const struct token *open, const struct token *end)
{
    if (is_macro(shader, name))
        return true;
    for (const struct token *token = shader->first; token < shader->end; token++)
        if ((token < open || token > end) && is_same(token, name) && may_write(shader, token))
            return true;
    return false;
}

static bool is_qualified_read_only(const struct shader *shader, const struct token *name)
{
    for (const struct token *token = name - 1; token->length && !is_any_of(token, ";}\n"); token--)
        if (is(token, "readonly"))
            return !is_macro(shader, token);
    return false;
}

// A block is reached by its instance's name if it has one, and else by its members'.
static bool is_block_written(const struct shader *shader, const struct token *open)
{
    const struct token *close = open;
    while (close->length && !is(close, "}"))
        close++;
    if (!close->length || has_hidden_text(shader))
        return true;
    if (!is(close + 1, ";"))
        return !is_word(close + 1) || is_written(shader, close + 1, open, close + 1);
    int depth = 0;
    for (const struct token *token = open; token < close; token++) {
        depth += is(token, "[") - is(token, "]");
        if (depth || !is_word(token))
            continue;
        if (is_any_of(token + 1, ";,[") ? is_written(shader, token, open, close)
                                        : is_macro(shader, token))
            return true;
    }
    return false;
}

enum block_use block_use_in_source(const char *source, const char *name)
{
    const struct token wanted = {name, strcspn(name, "[")};
    struct shader shader = {0};
    split(&shader, source);
    bool is_named = false, is_declared = false, written = false;
    for (const struct token *token = shader.first; token < shader.end; token++) {
        if (!is_same(token, &wanted))
            continue;
        is_named = true;
        if (!is(token + 1, "{"))
            continue;
        is_declared = true;
        written |= !is_qualified_read_only(&shader, token) && is_block_written(&shader, token + 1);
    }
    free(shader.tokens.items);
    return !is_named                 ? BLOCK_ABSENT
           : is_declared && !written ? BLOCK_ONLY_READ
                                     : BLOCK_MAY_BE_WRITTEN;
}
