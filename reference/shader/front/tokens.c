#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"

enum {
    USUAL_TOKEN_LENGTH = 4 // with the space around it
};

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static bool is_word_character(char c)
{
    return is_letter(c) || (c >= '0' && c <= '9');
}

static const char *past_space(const char *text)
{
    while (*text == ' ' || (*text >= '\t' && *text <= '\f'))
        text++;
    return text;
}

static token_list split(const char *text, const char *end, bool whole_directives)
{
    token_list tokens = {0};
    tokens.items =
        alloc_reserve(NULL, &tokens.capacity, (size_t)(end - text) / USUAL_TOKEN_LENGTH + 8,
                      sizeof *tokens.items);
    while ((text = past_space(text)) < end) {
        size_t length = 1;
        if (*text == '#' && whole_directives)
            length = strcspn(text, "\n");
        else if (is_word_character(*text))
            while (is_word_character(text[length]))
                length++;
        ARRAY_PUSH(tokens, (struct token){text, (int)length});
        text += length;
    }
    // So that looking ahead needs no bounds.
    for (int i = 0; i < 4; i++)
        ARRAY_PUSH(tokens, (struct token){end});
    tokens.count -= 4;
    return tokens;
}

token_list tokens_split(const char *text, bool whole_directives)
{
    return split(text, text + strlen(text), whole_directives);
}

token_list tokens_split_part(const char *text, size_t length)
{
    return split(text, text + length, false);
}

bool token_starts(const struct token *token, const char *prefix)
{
    size_t length = strlen(prefix);
    return (size_t)token->length >= length && !memcmp(token->start, prefix, length);
}

bool token_is(const struct token *token, const char *word)
{
    return *token->start == *word && (size_t)token->length == strlen(word) &&
           token_starts(token, word);
}

bool token_among(const struct token *token, const char *words)
{
    for (const char *at = words; token->length && (at = strchr(at, *token->start)); at++)
        if ((at == words || at[-1] == ' ') && strcspn(at, " ") == (size_t)token->length &&
            at[token->length] && !memcmp(at, token->start, (size_t)token->length))
            return true;
    return false;
}

bool token_is_word(const struct token *token)
{
    return is_letter(*token->start);
}

bool tokens_equal(const struct token *a, const struct token *b)
{
    return a->length == b->length && !memcmp(a->start, b->start, (size_t)a->length);
}

// A name being declared follows a type.
bool is_being_declared(const struct token *token)
{
    return token_is_word(&token[-1]) && token_among(&token[1], "; , = ) [ ( ") &&
           !token_starts(&token[-1], MARKER_PREFIX) &&
           !token_among(&token[-1], "return else do case uniform const in out inout varying "
                                    "attribute flat lowp mediump highp ") &&
           !(token_is(token, "layout") && token_is(&token[1], "("));
}

const char *find_word(const char *text, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = text; length && (at = strstr(at, name)); at++)
        if ((at == text || !is_word_character(at[-1])) && !is_word_character(at[length]))
            return at;
    return NULL;
}

void token_replace(struct token *token, const char *replacement)
{
    free(token->replacement);
    token->replacement = alloc_string(replacement);
}

void token_rename(struct token *token)
{
    struct text name = {0};
    text_print(&name, RENAMED_PREFIX "%.*s", token->length, token->start);
    free(token->replacement);
    token->replacement = text_take(&name);
}

struct token take_any(const char **at, const char *words)
{
    for (const char *end; (end = strchr(words, ' ')); words = end + 1)
        if (!strncmp(*at, words, (size_t)(end - words))) {
            *at += end - words;
            return (struct token){words, (int)(end - words)};
        }
    return (struct token){""};
}

bool lookup_name_read(const struct token *token, struct lookup_name *name)
{
    const char *at = token->start;
    name->base = take_any(&at, "textureSize texelFetch texture shadow ");
    if (!name->base.length || !take_any(&at, "1DArray 2DArray 2DRect 1D 2D 3D Cube Buffer ").length)
        return false;
    const char *variant = at;
    take_any(&at, "Proj ");
    take_any(&at, "Lod Grad ");
    take_any(&at, "Offset ");
    name->variant = (struct token){variant, (int)(at - variant)};
    name->of_extension = take_any(&at, "ARB EXT ").length;
    return at == token->start + token->length;
}

struct token *token_closing(struct token *opening)
{
    struct token *token = opening;
    for (int depth = 0; token->length; token++)
        if (!(depth += token_among(token, "( [ { ") - token_among(token, ") ] } ")))
            break;
    return token;
}

void tokens_print(struct text *out, struct token *tokens)
{
    const char *copied = tokens->start;
    for (struct token *token = tokens; token->length; token++) {
        if (!token->replacement && !token->suffix)
            continue;
        const char *end = token->start + token->length;
        text_append(out, copied, (size_t)((token->replacement ? token->start : end) - copied));
        text_print(out, "%s%s", token->replacement ? token->replacement : "",
                   token->suffix ? token->suffix : "");
        copied = end;
        free(token->replacement);
        *token = (struct token){token->start, token->length};
    }
    text_print(out, "%s", copied);
}

void tokens_apply(char **text, token_list *tokens)
{
    struct text out = {0};
    tokens_print(&out, tokens->items);
    free(tokens->items);
    free(*text);
    *text = text_take(&out);
    *tokens = tokens_split(*text, true);
}
