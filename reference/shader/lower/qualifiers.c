#include "reference/shader/lower/qualifiers.h"

#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "reference/shader/front/shader.h"

// What a precision statement has set, for as long as its scope lasts.
struct default_precision {
    struct token type;
    enum ir_precision precision;
    int depth;
};

struct reader {
    struct qualified_names names;
    ARRAY(struct default_precision) defaults;
    int depth;
    bool skips_functions;
};

// GLSL ES 3.20, sections 4.7.4 and 7, and GLSL ES 1.00, section 7. The SPIR-V says which of these
// variables are highp in a later version.
static const char predeclared[] =
    "; precision lowp sampler2D; precision lowp samplerCube; precision lowp samplerExternalOES;"
    "mediump vec4 gl_FragColor, gl_FragData, gl_FragCoord, gl_PointCoord, gl_PointSize;";
static const char predeclared_for_fragments[] = "; precision mediump int;";

static bool read_qualifier(const struct token *token, enum ir_precision *precision)
{
    static const char *const spellings[] = {
        [IR_HIGHP] = "highp", [IR_MEDIUMP] = "mediump", [IR_LOWP] = "lowp"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (token_is(token, spellings[i])) {
            *precision = (enum ir_precision)i;
            return true;
        }
    return false;
}

// The type whose default precision this one takes; an empty token if it can have none.
static struct token governing_type(const struct token *token)
{
    if (token_among(token, "float vec2 vec3 vec4 mat2 mat3 mat4 mat2x2 mat2x3 mat2x4 mat3x2 mat3x3 "
                           "mat3x4 mat4x2 mat4x3 mat4x4 "))
        return (struct token){"float", 5};
    if (token_among(token, "int ivec2 ivec3 ivec4 uint uvec2 uvec3 uvec4 "))
        return (struct token){"int", 3};
    bool is_sampler = token_starts(token, "sampler") || token_starts(token, "isampler") ||
                      token_starts(token, "usampler");
    return is_sampler ? *token : (struct token){""};
}

static enum ir_precision default_for(const struct reader *reader, struct token type)
{
    for (size_t i = reader->defaults.count; i--;)
        if (tokens_equal(&reader->defaults.items[i].type, &type))
            return reader->defaults.items[i].precision;
    return IR_HIGHP;
}

static void note_name(struct reader *reader, const struct token *name, enum ir_precision precision)
{
    size_t prefix = token_starts(name, RENAMED_PREFIX) ? strlen(RENAMED_PREFIX) : 0;
    uint64_t hash = hash_64(name->start + prefix, (size_t)name->length - prefix);
    if (precision > (uintptr_t)id_map_get(&reader->names.precisions, hash))
        id_map_put(&reader->names.precisions, hash, (void *)(uintptr_t)precision);
}

// `token` follows the type. A word that another word follows starts the next parameter.
static void read_declarators(struct reader *reader, const struct token *token,
                             enum ir_precision precision)
{
    bool expects_name = true;
    for (int depth = 0; token->length && depth >= 0 && !token_among(token, "; { "); token++) {
        if (!depth && expects_name && !token_is(token, "[")) {
            if (!token_is_word(token) || token_is_word(token + 1))
                return;
            note_name(reader, token, precision);
            expects_name = false;
        }
        expects_name |= !depth && token_is(token, ",");
        depth += token_among(token, "( [ ") - token_among(token, ") ] ");
    }
}

static void read_text(struct reader *reader, const char *text)
{
    token_list tokens = tokens_split(text, true);
    for (const struct token *token = tokens.items + 1; token < tokens.items + tokens.count;
         token++) {
        if (reader->skips_functions && token_is(token, "(") && !token_is(token - 1, "layout")) {
            struct token *end = token_closing((struct token *)token);
            token = token_is(end + 1, "{") ? token_closing(end + 1) : end;
            continue;
        }
        reader->depth += token_is(token, "{") - token_is(token, "}");
        while (reader->defaults.count &&
               reader->defaults.items[reader->defaults.count - 1].depth > reader->depth)
            reader->defaults.count--;
        struct token type = governing_type(token);
        if (!type.length)
            continue;
        enum ir_precision precision;
        if (!read_qualifier(token - 1, &precision))
            precision = default_for(reader, type);
        if (token > tokens.items + 1 && token_is(token - 2, "precision"))
            ARRAY_PUSH(reader->defaults,
                       (struct default_precision){type, precision, reader->depth});
        else
            read_declarators(reader, token + 1, precision);
    }
    free(tokens.items);
}

static struct qualified_names read_names(struct reader reader, const char *source,
                                         enum shader_stage stage)
{
    read_text(&reader, predeclared);
    if (stage == STAGE_FRAGMENT)
        read_text(&reader, predeclared_for_fragments);
    read_text(&reader, source);
    free(reader.defaults.items);
    token_list version = tokens_split_part(source, strcspn(source, "\n"));
    reader.names.lost = token_is(&version.items[version.count - 1], "compatibility");
    free(version.items);
    return reader.names;
}

struct qualified_names qualified_names_read(const char *source, enum shader_stage stage)
{
    return read_names((struct reader){0}, source, stage);
}

struct qualified_names qualified_globals_read(const char *source, enum shader_stage stage)
{
    return read_names((struct reader){.skips_functions = true}, source, stage);
}

enum ir_precision qualified_name(const struct qualified_names *names, const char *name)
{
    uint64_t hash = hash_64(name, strcspn(name, "("));
    return (enum ir_precision)(uintptr_t)id_map_get(&names->precisions, hash);
}
