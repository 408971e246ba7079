// What a shader does that some drivers accept and others refuse, as far as its tokens show.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"
#include "reference/shader/log.h"

enum {
    MOST_NOTED = 8
};

// What GLSL 1.30 deprecated, and GLSL ES 3.00 never had.
static const struct old_words {
    const char *words, *successor;
    int last_core_version; // after it, only the compatibility profile has them
    bool are_prefixes;
} old_words[] = {
    {"attribute ", "in", 410},
    {"varying ", "in or out", 410},
    {"gl_FragColor gl_FragData ", "an out variable", 410},
    {"ftransform ", "a matrix of your own", 130},
    {"gl_ClipVertex ", "gl_ClipDistance", 130},
    {"gl_Vertex gl_Normal gl_Color gl_SecondaryColor gl_FogCoord gl_FrontColor gl_BackColor "
     "gl_FrontSecondaryColor gl_BackSecondaryColor gl_TexCoord gl_FogFragCoord ",
     "an in or out variable", 130},
    {"gl_MultiTexCoord ", "an in variable", 130, true},
    {"gl_ModelView gl_Projection gl_TextureMatrix gl_NormalMatrix gl_NormalScale gl_Light "
     "gl_FrontLight gl_BackLight gl_FrontMaterial gl_BackMaterial gl_ClipPlane gl_Fog ",
     "a uniform", 130, true},
};

static const struct old_words *find_old(const struct token *token)
{
    static const struct old_words lookups = {"", "texture and its kin", 410};
    struct lookup_name lookup;
    if (token_is(token + 1, "(") && lookup_name_read(token, &lookup) && !lookup.of_extension)
        return &lookups;
    if (!token_starts(token, "gl_") && !token_among(token, "attribute varying ftransform "))
        return NULL;
    for (const struct old_words *old = old_words; old < old_words + COUNT_OF(old_words); old++) {
        const char *at = token->start;
        if (old->are_prefixes ? take_any(&at, old->words).length : token_among(token, old->words))
            return old;
    }
    return NULL;
}

static bool lacks_old_words(const struct api_features *features, struct dialect dialect)
{
    if (dialect.es)
        return dialect.version >= 300;
    return dialect.version == 140 ? features->core
                                  : dialect.version > 140 && !dialect.compatibility;
}

static void note_old(struct text *notes, struct dialect dialect, const struct token *token,
                     const struct old_words *old)
{
    bool removed = dialect.es || dialect.version > old->last_core_version;
    text_print(notes, ": '%.*s' is %s %sGLSL %s%d.%02d%s; use %s\n", token->length, token->start,
               removed ? "not in" : "deprecated in", dialect.es ? "" : "core ",
               dialect.es ? "ES " : "", dialect.version / 100, dialect.version % 100,
               removed ? "" : ", and some drivers lack it", old->successor);
}

const struct token *late_extension(const token_list *tokens)
{
    bool code_began = false;
    for (const struct token *token = tokens->items + 1; token->length; token++) {
        if (code_began && token_starts(token, EXTENSION_MARKER))
            return token;
        code_began |= *token->start != '#' && !token_starts(token, MARKER_PREFIX);
    }
    return NULL;
}

void liberties_find(const struct api_features *features, struct dialect dialect,
                    const char *preprocessed, const token_list *tokens, struct text *notes)
{
    bool modern = lacks_old_words(features, dialect);
    const struct token *seen[MOST_NOTED], *late = late_extension(tokens);
    int count = 0;
    for (const struct token *token = tokens->items + 1; token->length; token++) {
        if (token == late) {
            shader_log_place(notes, preprocessed, token->start);
            text_print(notes, ": #extension must come before all that is not a directive\n");
        }
        const struct old_words *old = modern && count < MOST_NOTED ? find_old(token) : NULL;
        for (int i = 0; old && i < count; i++)
            old = tokens_equal(seen[i], token) ? NULL : old;
        if (!old)
            continue;
        seen[count++] = token;
        if (is_being_declared(token) && !token_starts(token, "gl_"))
            continue; // a function of the shader's own
        shader_log_place(notes, preprocessed, token->start);
        note_old(notes, dialect, token, old);
    }
}

void liberties_add_refusal(struct text *notes, const char *strict_log)
{
    static const char lead[] = "ERROR: ";
    struct text line = {0};
    shader_log_summarize(&line, strict_log);
    const char *complaint = text_string(&line);
    complaint += strncmp(complaint, lead, strlen(lead)) ? 0 : strlen(lead);
    char *place = strndup(complaint, strcspn(complaint, " "));
    if (!*place || !strstr(text_string(notes), place))
        text_print(notes, "%s\n", complaint);
    free(place);
    text_free(&line);
}
