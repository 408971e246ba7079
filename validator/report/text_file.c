#include "validator/report/text_file.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// In a pattern, '?' stands for an ASCII character, which is how JSON begins.
static const struct encoding {
    const char *name;
    const char *pattern;
    size_t pattern_length, mark_length;
} encodings[] = {
    {"UTF-32LE", "\xFF\xFE\0\0", 4, 4}, {"UTF-32BE", "\0\0\xFE\xFF", 4, 4},
    {"UTF-16LE", "\xFF\xFE", 2, 2},     {"UTF-16BE", "\xFE\xFF", 2, 2},
    {"UTF-32LE", "?\0\0\0", 4, 0},      {"UTF-32BE", "\0\0\0?", 4, 0},
    {"UTF-16LE", "?\0", 2, 0},          {"UTF-16BE", "\0?", 2, 0},
    {"UTF-8", "\xEF\xBB\xBF", 3, 3},    {"UTF-8", "", 0, 0},
};

static bool begins_with(const struct text *raw, const struct encoding *encoding)
{
    if (raw->length < encoding->pattern_length)
        return false;
    for (size_t i = 0; i < encoding->pattern_length; i++) {
        bool ascii = raw->chars[i] && !(raw->chars[i] & 0x80);
        if (encoding->pattern[i] == '?' ? !ascii : raw->chars[i] != encoding->pattern[i])
            return false;
    }
    return true;
}

static bool read_bytes(const char *path, size_t largest_mib, struct text *raw, struct text *error)
{
    size_t largest = largest_mib << 20;
    FILE *file = fopen(path, "rbe");
    char chunk[4096];
    for (size_t got; file && raw->length <= largest && (got = fread(chunk, 1, sizeof chunk, file));)
        text_append(raw, chunk, got);
    bool failed = !file || ferror(file);
    if (failed)
        text_print(error, "%s: %s", path, strerror(errno));
    else if (raw->length > largest)
        text_print(error, "%s: the file is over %zu MiB", path, largest_mib);
    if (file)
        fclose(file);
    return !failed && raw->length <= largest;
}

static bool decode(const struct text *raw, const struct encoding *encoding, struct text *contents)
{
    iconv_t converter = iconv_open("UTF-8", encoding->name);
    if ((intptr_t)converter == -1)
        return false;
    char *input = (char *)text_string(raw) + encoding->mark_length;
    size_t left = raw->length - encoding->mark_length;
    for (bool stuck = false; left && !stuck;) {
        char chunk[4096];
        char *output = chunk;
        size_t room = sizeof chunk;
        stuck = iconv(converter, &input, &left, &output, &room) == (size_t)-1 && errno != E2BIG;
        text_append(contents, chunk, sizeof chunk - room);
    }
    iconv_close(converter);
    return !left && strlen(text_string(contents)) == contents->length;
}

static bool read_text(const char *path, size_t largest_mib, struct text *contents,
                      struct text *error)
{
    struct text raw = {0};
    bool succeeded = read_bytes(path, largest_mib, &raw, error);
    const struct encoding *encoding = encodings;
    while (!begins_with(&raw, encoding))
        encoding++;
    if (succeeded && !decode(&raw, encoding, contents)) {
        const char *good = text_string(contents);
        text_file_locate(error, path, good, good + strlen(good));
        text_print(error, "this is not %s text; save the file as UTF-8", encoding->name);
        succeeded = false;
    }
    text_free(&raw);
    return succeeded;
}

// cJSON does not say why it stopped, and in a string that has no end it stops at the start.
static bool is_cut_short(const char *json)
{
    int depth = 0;
    bool in_string = false;
    for (const char *at = json; *at; at++) {
        if (in_string && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            in_string = !in_string;
        else if (!in_string)
            depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
    }
    return depth > 0;
}

cJSON *text_file_read_json(const char *path, size_t largest_mib, struct text *contents,
                           struct text *error)
{
    if (!read_text(path, largest_mib, contents, error))
        return NULL;
    const char *start = text_string(contents);
    const char *end = start;
    cJSON *root = cJSON_ParseWithOpts(start, &end, true);
    if (root)
        return root;
    text_file_locate(error, path, start, end);
    text_print(error, "%s",
               !start[strspn(start, " \t\r\n")] ? "the file is empty"
               : !*end || is_cut_short(start)
                   ? "the JSON ends too early"
                   : "this is not valid JSON, which has no comments, single "
                     "quotes or trailing commas");
    return NULL;
}

void text_file_locate(struct text *message, const char *path, const char *contents,
                      const char *place)
{
    size_t line = 1;
    size_t column = 1;
    for (const char *at = contents; at < place; at++) {
        bool ends_line = *at == '\n' || (*at == '\r' && at[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((*at & 0xC0) != 0x80);
    }
    text_print(message, "%s:%zu:%zu: ", path, line, column);
}
