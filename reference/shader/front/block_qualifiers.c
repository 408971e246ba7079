// The layout qualifiers of a shader's blocks, which must be the same in every stage.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "reference/shader/front/globals.h"

struct layout {
    const struct token *packing; // NULL for the default, which is `shared`
    bool row_major;
};

static uint64_t key_of(bool is_storage, const char *name, size_t length)
{
    return hash_64(name, length) + is_storage;
}

// Takes in one `layout(...)`, and returns its closing parenthesis.
static struct token *read_layout(struct token *token, struct layout *layout)
{
    for (struct token *end = token_closing(token + 1); token < end; token++) {
        if (token_among(token, "shared packed std140 std430 "))
            layout->packing = token_is(token, "shared") ? NULL : token;
        if (token_among(token, "row_major column_major "))
            layout->row_major = token_is(token, "row_major");
    }
    return token;
}

static void note_block(struct compiled_shader *shader, bool is_storage, struct token *name,
                       struct layout block)
{
    struct block_qualifiers *qualifiers = NEW(struct block_qualifiers);
    if (block.packing)
        *qualifiers =
            (struct block_qualifiers){hash_64(block.packing->start, (size_t)block.packing->length),
                                      token_is(block.packing, "packed")};
    struct layout member = block;
    for (struct token *token = name + 1, *end = token_closing(token); token < end; token++) {
        if (token_is(token, "layout"))
            token = read_layout(token, &member);
        else if (token_is(token, "["))
            token = token_closing(token);
        else if (token_among(token, ", ; "))
            qualifiers->signature = 3 * qualifiers->signature + member.row_major;
        if (token_is(token, ";"))
            member = block;
    }
    uint64_t key = key_of(is_storage, name->start, (size_t)name->length);
    free(id_map_remove(&shader->block_qualifiers, key));
    id_map_put(&shader->block_qualifiers, key, qualifiers);
}

// `end` is the statement's first brace, or its semicolon.
static void read_statement(struct compiled_shader *shader, struct token *first, struct token *end,
                           struct layout defaults[2])
{
    const struct token *storage = first;
    while (storage < end && !token_among(storage, "uniform buffer "))
        storage++;
    if (storage == end)
        return;
    bool is_storage = token_is(storage, "buffer");
    struct layout layout = defaults[is_storage];
    for (struct token *token = first; token < end; token++)
        if (token_is(token, "layout"))
            token = read_layout(token, &layout);
    if (token_is(end, "{"))
        note_block(shader, is_storage, end - 1, layout);
    else if (storage + 1 == end)
        defaults[is_storage] = layout;
}

void block_qualifiers_survey(struct compiled_shader *shader, struct token *tokens)
{
    struct layout defaults[2] = {0};
    for (struct token *first = tokens, *token = tokens; token->length; token++) {
        if (!token_among(token, "; { "))
            continue;
        read_statement(shader, first, token, defaults);
        if (!(token = token_closing(token))->length)
            return;
        first = token + 1;
    }
}

const struct block_qualifiers *block_qualifiers_find(const struct compiled_shader *shader,
                                                     bool is_storage, const char *name)
{
    return id_map_get(&shader->block_qualifiers, key_of(is_storage, name, strlen(name)));
}
