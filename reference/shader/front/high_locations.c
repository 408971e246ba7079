// glslang holds a location in 12 bits, and drivers offer many more for uniforms. Those that it
// cannot hold are taken out of the source, and kept by the uniform's name.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "reference/shader/front/globals.h"

enum {
    GLSLANG_LOCATIONS = 4095,
    LOCATION_LIMIT = 1 << 30, // no driver has as many, and sums with it stay within an int
};

// Erases `location = N` from a layout qualifier, or the whole qualifier if it has no more.
static void erase_location(struct token *word)
{
    struct token *first = word, *last = word + 2;
    if (token_is(first - 1, ","))
        first--;
    else if (token_is(++last, ")"))
        first -= 2;
    for (; first <= last; first++)
        token_replace(first, "");
}

// The word `location` of a declaration, if a plain number that is too high for glslang follows.
static struct token *find_high_location(struct token *token, const struct token *end, int *location)
{
    for (; end - token > 3; token++) {
        if (!token_is(token, "location") || !token_among(token - 1, "( , ") ||
            !token_is(token + 1, "=") || !token_among(token + 3, ", ) "))
            continue;
        long value = strtol(token[2].start, NULL, 0);
        *location = value < LOCATION_LIMIT ? (int)value : LOCATION_LIMIT;
        if (value >= GLSLANG_LOCATIONS)
            return token;
    }
    return NULL;
}

static void keep(struct compiled_shader *shader, const struct token *name, int location)
{
    uint64_t key = hash_64(name->start, (size_t)name->length);
    int *kept = NEW(int);
    *kept = location;
    free(id_map_remove(&shader->high_locations, key));
    id_map_put(&shader->high_locations, key, kept);
}

// `first` is the token before it.
static bool take_from_declaration(struct compiled_shader *shader, struct token *first,
                                  const struct token *end)
{
    struct token *token = first;
    while (token < end && !token_is(token, "uniform"))
        token++;
    int location;
    struct token *word = token < end ? find_high_location(first + 1, end, &location) : NULL;
    if (!word)
        return false;
    erase_location(word);
    bool in_initializer = false;
    for (const struct token *name = token; token < end; token++) {
        if (token_among(token, "( [ { "))
            token = token_closing(token);
        else if (token_among(token, "= , "))
            in_initializer = token_is(token, "=");
        else if (token_is_word(token) && !in_initializer)
            name = token;
        if (token + 1 == end || (token < end && token_is(token + 1, ",")))
            keep(shader, name, location);
    }
    return true;
}

bool high_locations_take(struct compiled_shader *shader, const char *directives, char **text,
                         token_list *tokens)
{
    if (shader->dialect.version < (shader->dialect.es ? 310 : 430) &&
        !find_word(directives, "GL_ARB_explicit_uniform_location"))
        return false;
    bool taken = false;
    for (struct token *first = tokens->items, *token = first; token->length; token++) {
        // A declaration may hold a structure or an initialiser list. Other braces end a statement.
        bool is_inside = token_is(token, "{") && token - first > 1 &&
                         (token_is(token - 1, "struct") || token_is(token - 2, "struct") ||
                          token_is(token - 1, "="));
        if (token_is(token, ";"))
            taken |= take_from_declaration(shader, first, token);
        if (token_is(token, "{") && !(token = token_closing(token))->length)
            break;
        if (!is_inside && token_among(token, "; } "))
            first = token;
    }
    if (taken)
        tokens_apply(text, tokens);
    return taken;
}

int high_location_of(const struct compiled_shader *shader, const char *uniform)
{
    const int *location = id_map_get(&shader->high_locations, hash_64(uniform, strlen(uniform)));
    return location ? *location : -1;
}
