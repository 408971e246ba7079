// The faults that show in a shader's tokens and directives, and the order of a review.
#include "reference/shader/webgl/reader.h"

#include <stdlib.h>
#include <string.h>

enum {
    SHOWN_OF_A_NAME = 40
};

static void check_length(const struct reader *reader, const struct lexeme *lexeme)
{
    int longest = reader->longest_token;
    if (lexeme->length > longest && !lexeme_starts(lexeme, MARKER_PREFIX))
        reader_refuse(reader, WEBGL_TOKEN_TOO_LONG, lexeme,
                      "\"%.*s...\" has %d characters, of at most %d", SHOWN_OF_A_NAME,
                      lexeme->start, lexeme->length, longest);
}

// The names of macros are tokens too, and are gone after preprocessing.
static void check_directive_tokens(const struct reader *reader)
{
    struct text prepared = {0}, log = {0};
    source_prepare(reader->source, false, NULL, &prepared, &(struct dialect){0}, &log);
    const char *counted = text_string(&prepared);
    token_list tokens = tokens_split(counted, false);
    int line = 1;
    for (const struct token *token = tokens.items; token->length; token++) {
        for (; counted < token->start; counted++)
            line += *counted == '\n';
        check_length(reader, &(struct lexeme){token->start, token->length, line});
    }
    free(tokens.items);
    text_free(&prepared);
    text_free(&log);
}

static void check_tokens(const struct reader *reader)
{
    check_directive_tokens(reader);
    for (const struct lexeme *lexeme = reader->at; lexeme->length; lexeme++) {
        check_length(reader, lexeme);
        if (lexeme_starts(lexeme, "webgl_") || lexeme_starts(lexeme, "_webgl_"))
            reader_refuse(reader, WEBGL_NAME_RESERVED, lexeme, "the name \"%.*s\" is reserved",
                          lexeme->length, lexeme->start);
    }
}

// The first directive of a name, as a lexeme; it has no line if there is none.
static struct lexeme find_directive(const char *source, const char *name)
{
    struct lexeme directive = {name, (int)strlen(name)};
    for (const char *found = source; (found = find_word(found, name)); found += directive.length) {
        const char *before = found;
        while (before > source && (before[-1] == ' ' || before[-1] == '\t'))
            before--;
        if (before == source || before[-1] != '#')
            continue;
        for (directive.line = 1; before > source; before--)
            directive.line += before[-1] == '\n';
        break;
    }
    return directive;
}

static void check_directives(const struct reader *reader)
{
    if (reader_is_limited(reader))
        return;
    struct lexeme version = find_directive(reader->source, "version");
    if (version.line > 1)
        reader_refuse(reader, WEBGL_DIRECTIVE_MISPLACED, &version,
                      "#version is not on the first line");
    struct lexeme pragma = find_directive(reader->source, "pragma");
    if (reader->shader->all_invariant && reader->shader->stage == STAGE_FRAGMENT)
        reader_refuse(reader, WEBGL_NOT_GLSL_ES, &pragma,
                      "only a vertex shader may make all its outputs invariant");
}

static void check_extension_places(const struct reader *reader)
{
    const char *counted = reader->at->start;
    struct lexeme directive = {"extension", strlen("extension"), reader->at->line};
    for (const char *at = counted; (at = strstr(at, EXTENSION_MARKER));) {
        for (; counted < at; counted++)
            directive.line += *counted == '\n';
        at += strlen(EXTENSION_MARKER);
        if (!reader_is_limited(reader) || *at == 'd')
            reader_refuse(reader, WEBGL_DIRECTIVE_MISPLACED, &directive,
                          "#extension comes after code");
    }
}

struct webgl_review webgl_review_shader(const struct compiled_shader *shader, const char *source,
                                        int version)
{
    struct webgl_review review = {.unfinished = shader->status == SHADER_UNSUPPORTED};
    struct reader reader;
    reader_open(&reader, shader);
    reader.review = &review;
    reader.source = source;
    reader.longest_token = version == 1 ? 256 : 1024;
    check_directives(&reader);
    check_extension_places(&reader);
    check_tokens(&reader);
    read_shader(&reader);
    review.unfinished |= reader.lost;
    reader_close(&reader);
    return review;
}
