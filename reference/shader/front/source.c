// The first pass over a shader's source, a line at a time.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/includes.h"
#include "reference/shader/front/shader.h"

enum {
    DEEPEST_INCLUDE = 64,
    LARGEST_WITH_INCLUDES = 16 << 20,
};

struct reader {
    const char *at;
    int newlines; // passed since the line began
    bool lenient;
    bool began;       // there was something other than comments and space
    int conditionals; // that are open
    int number;       // of the line

    const struct include_tree *includes; // or NULL
    bool may_include, has_included;
    // These are NULL unless the text is a named string.
    const struct reader *includer;
    const char *path;
};

static const char *prepare_text(struct reader *reader, struct text *out, struct dialect *dialect);

static size_t newline_length(const char *at)
{
    if (*at != '\n' && *at != '\r')
        return 0;
    return (at[1] == '\n' || at[1] == '\r') && at[1] != at[0] ? 2 : 1;
}

static char peek(struct reader *reader)
{
    for (; *reader->at == '\\' && newline_length(reader->at + 1); reader->newlines++)
        reader->at += 1 + newline_length(reader->at + 1);
    return *reader->at == '\r' ? '\n' : *reader->at;
}

static char take(struct reader *reader)
{
    char next = peek(reader);
    reader->newlines += next == '\n';
    reader->at += next == '\n' ? newline_length(reader->at) : next != 0;
    return next;
}

// Reads up to a newline outside comments; false if a comment has no end.
static bool read_line(struct reader *reader, struct text *line)
{
    text_clear(line);
    size_t plain = strcspn(reader->at, "\\/\r\n");
    text_append(line, reader->at, plain);
    reader->at += plain;
    for (char next; (next = take(reader)) && next != '\n'; text_append(line, &next, 1)) {
        if (next == '/' && peek(reader) == '/') {
            while (peek(reader) && peek(reader) != '\n')
                take(reader);
            next = ' ';
        } else if (next == '/' && peek(reader) == '*') {
            take(reader);
            while ((next = take(reader)) != '*' || peek(reader) != '/')
                if (!next)
                    return false;
            take(reader);
            next = ' ';
        }
    }
    return true;
}

static const char *read_version(const struct token *words, size_t count, bool lenient,
                                struct dialect *dialect)
{
    bool es_only = token_among(&words[0], "300 310 320 ");
    if (!es_only &&
        !token_among(&words[0], "100 110 120 130 140 150 330 400 410 420 430 440 450 460 "))
        return "this version of GLSL does not exist";
    dialect->version = atoi(words[0].start);
    dialect->es = es_only || dialect->version == 100;
    dialect->compatibility = token_is(&words[1], "compatibility");
    bool has_profile = dialect->version >= 150 && token_among(&words[1], "core compatibility ");
    if (lenient || (es_only ? count == 2 && token_is(&words[1], "es") : count == 1U + has_profile))
        return NULL;
    return "the profile does not suit the version";
}

static void mark_extension(const struct token *words, size_t count, struct text *out)
{
    if (count == 3 && token_is_word(&words[0]) && token_is(&words[1], ":") &&
        token_among(&words[2], "require enable warn disable "))
        text_print(out, EXTENSION_MARKER "%c%.*s", *words[2].start, words[0].length,
                   words[0].start);
    else // it counts only if the preprocessor gets here
        text_print(out, "#error an extension directive needs a name, a colon and a behaviour");
}

// We cannot tell here whether one within #if counts.
static const char *place_version(const struct reader *reader, const struct token *words,
                                 size_t count, struct dialect *dialect)
{
    if (reader->began && (!reader->lenient || reader->conditionals))
        return "#version must come before anything else";
    return dialect->version ? NULL : read_version(words, count, reader->lenient, dialect);
}

// A named string's lines are those of source string 1.
static void number_next_line(const struct reader *reader, int number, struct dialect dialect,
                             struct text *out)
{
    text_print(out, "\n#line %d %d", number - (dialect.version < 330), reader->path != NULL);
}

// Guards leave a string empty when it includes itself, so once is enough to tell.
static bool is_endless(const struct reader *reader, const char *path)
{
    int depth = 0, repeats = 0;
    for (; reader->path; reader = reader->includer, depth++)
        repeats += !strcmp(reader->path, path);
    return depth >= DEEPEST_INCLUDE || repeats > 1;
}

// We cannot tell here whether a directive within #if counts, so a fault becomes an #error. It has
// no second number sign, which glslang 14 refuses even in a line that it skips.
static const char *include(struct reader *reader, const char *operand, struct text *out,
                           struct dialect *dialect)
{
    char *path = NULL;
    const char *string =
        reader->may_include ? include_find(reader->includes, reader->path, operand, &path) : NULL;
    const char *error = out->length > LARGEST_WITH_INCLUDES ? "#include brings in too much" : NULL;
    if (!reader->may_include) {
        text_print(out, "#error an include is not part of GLSL without its extension");
    } else if (!string || is_endless(reader, path)) {
        text_print(out, "#error an include %s", string ? "never ends" : "names no string");
    } else if (!error) {
        struct reader inner = {string,
                               .lenient = reader->lenient,
                               .began = true,
                               .includes = reader->includes,
                               .may_include = true,
                               .includer = reader,
                               .path = path};
        number_next_line(&inner, 1, *dialect, out);
        text_print(out, "\n");
        error = prepare_text(&inner, out, dialect);
        reader->has_included = true;
    }
    free(path);
    return error;
}

static const char *prepare_directive(struct reader *reader, const struct text *line,
                                     struct text *out, struct dialect *dialect)
{
    token_list tokens = tokens_split(text_string(line), false);
    const struct token *name = &tokens.items[1];
    const char *error = NULL;
    reader->conditionals += token_among(name, "if ifdef ifndef ") - token_is(name, "endif");
    if (token_is(name, "extension") && token_is(name + 1, "GL_ARB_shading_language_include"))
        reader->may_include = reader->includes && !token_is(name + 3, "disable");
    const char *quote = token_is(name, "line") ? strchr(name->start, '"') : NULL;
    if (token_is(name, "version"))
        error = place_version(reader, name + 1, tokens.count - 2, dialect);
    else if (token_is(name, "extension"))
        mark_extension(name + 1, tokens.count - 2, out);
    else if (!reader->lenient && token_among(name, "define undef ") &&
             token_among(name + 1, "__VERSION__ __LINE__ __FILE__ "))
        text_print(out, "#error %.*s cannot be defined or undefined", name[1].length,
                   name[1].start);
    else if (token_is(name, "include")) // glslang would open the file
        error = include(reader, name[1].start, out, dialect);
    else if (quote && reader->may_include)
        text_append(out, line->chars, (size_t)(quote - line->chars));
    else if (token_is(name, "pragma") && token_is(name + 1, "STDGL") &&
             token_is(name + 2, "invariant"))
        text_print(out, INVARIANT_MARKER);
    else if (!token_is(name, "pragma")) // none changes what a shader may compute
        text_append(out, line->chars, line->length);
    if (reader->has_included && token_among(name, "include else elif endif "))
        number_next_line(reader, reader->number + 1, *dialect, out);
    free(tokens.items);
    return error;
}

static const char *prepare_text(struct reader *reader, struct text *out, struct dialect *dialect)
{
    struct text line = {0};
    const char *error = NULL;
    reader->number = 1;
    while (*reader->at && !error) {
        reader->number += reader->newlines;
        reader->newlines = 0;
        if (!read_line(reader, &line))
            error = "a comment has no end";
        const char *start = text_string(&line) + strspn(text_string(&line), " \t\v\f");
        if (*start == '#' && !error)
            error = prepare_directive(reader, &line, out, dialect);
        else
            text_append(out, text_string(&line), line.length);
        reader->began |= *start != 0;
        for (int i = 0; i < reader->newlines; i++)
            text_append(out, "\n", 1);
    }
    text_free(&line);
    return error;
}

bool source_prepare(const char *source, bool lenient, const struct include_tree *includes,
                    struct text *prepared, struct dialect *dialect, struct text *log)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    struct reader reader = {source, .lenient = lenient, .includes = includes};
    if (!strncmp(source, byte_order_mark, strlen(byte_order_mark))) {
        if (!lenient) {
            text_print(log, "ERROR: 0:1: the source begins with a byte order mark\n");
            return false;
        }
        reader.at += strlen(byte_order_mark);
    }
    const char *error = prepare_text(&reader, prepared, dialect);
    if (error)
        text_print(log, "ERROR: 0:%d: %s\n", reader.number, error);
    return !error;
}

void dialect_print(struct text *text, struct dialect dialect)
{
    const char *profile = dialect.es ? "es" : dialect.compatibility ? "compatibility" : "core";
    text_print(text, "#version %d %s\n", dialect.version, dialect.version >= 150 ? profile : "");
}
