// glslang compares the initialisers of constants between the shaders of a stage, and not those of
// variables. So a trial link is given a constant for each.
#include <stdlib.h>

#include "reference/shader/front/globals.h"

// As in `float a, name[2] = ...`, where the type is what precedes the first name.
struct initializer {
    const struct token *type, *type_end, *name, *end;
};

typedef ARRAY(struct initializer) initializer_list;

// The next of some marks that is outside all brackets, or the end of the tokens.
static struct token *next_mark(struct token *token, const char *marks)
{
    while (token->length && !token_among(token, marks)) {
        token = token_among(token, "( [ { ") ? token_closing(token) : token;
        token += token->length != 0;
    }
    return token;
}

// The last word outside brackets, or NULL.
static const struct token *declared_name(struct token *first, const struct token *end)
{
    const struct token *name = NULL;
    for (; first < end; first = token_closing(first) + 1)
        name = token_is_word(first) ? first : name;
    return name;
}

// Returns the statement's last token.
static struct token *read_statement(struct token *first, initializer_list *found)
{
    struct token *mark = next_mark(first, "; , = { ");
    if (token_is(mark, "{"))
        return token_is(mark - 1, ")") ? token_closing(mark) : next_mark(mark, "; ");
    for (const struct token *token = first; token < mark; token++)
        if (token_among(token, "const uniform "))
            return next_mark(mark, "; ");
    const struct token *type_end = declared_name(first, mark);
    for (struct token *start = first;; start = mark + 1) {
        mark = next_mark(start, "; , = ");
        const struct token *name = token_is(mark, "=") ? declared_name(start, mark) : NULL;
        mark = next_mark(mark, "; , ");
        if (name && type_end)
            ARRAY_PUSH(*found, (struct initializer){first, type_end, name, mark});
        if (!token_is(mark, ","))
            return mark;
    }
}

static initializer_list find_initializers(struct token *token)
{
    initializer_list found = {0};
    while (token->length) {
        token = *token->start == '#' ? token : read_statement(token, &found);
        token += token->length != 0;
    }
    return found;
}

static bool print_if_shared(struct text *out, const struct initializer *own,
                            const initializer_list *others)
{
    for (size_t i = 0; i < others->count; i++)
        if (tokens_equal(others->items[i].name, own->name)) {
            text_print(out, "\nconst %.*s glwitness_initial_%.*s;",
                       (int)(own->type_end->start - own->type->start), own->type->start,
                       (int)(own->end->start - own->name->start), own->name->start);
            return true;
        }
    return false;
}

bool initializers_print_shared(struct text *out, struct compiled_shader *const *shaders, int count,
                               int index)
{
    struct text rest = {0};
    for (int i = 0; i < count; i++)
        text_print(&rest, "%s\n", i == index ? "" : shaders[i]->text);
    token_list own_tokens = tokens_split(shaders[index]->text, true);
    token_list other_tokens = tokens_split(text_string(&rest), true);
    initializer_list own = find_initializers(own_tokens.items);
    initializer_list others = find_initializers(other_tokens.items);
    bool any = false;
    for (size_t i = 0; i < own.count; i++)
        any |= print_if_shared(out, &own.items[i], &others);
    free(own.items);
    free(others.items);
    free(own_tokens.items);
    free(other_tokens.items);
    text_free(&rest);
    return any;
}
