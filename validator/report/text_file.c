#include "validator/report/text_file.h"

#include "formats/base/alloc.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum {
    LARGEST_FILE = 64 << 20
};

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

static bool read_bytes(const char *path, struct text *raw, struct text *error)
{
    FILE *file = fopen(path, "rbe");
    char chunk[4096];
    for (size_t got;
         file && raw->length <= LARGEST_FILE && (got = fread(chunk, 1, sizeof chunk, file));)
        text_append(raw, chunk, got);
    bool failed = !file || ferror(file);
    if (failed || raw->length > LARGEST_FILE)
        text_print(error, "%s: %s", path, failed ? strerror(errno) : "the file is over 64 MiB");
    if (file)
        fclose(file);
    return !failed && raw->length <= LARGEST_FILE;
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

bool text_file_read(const char *path, struct text *contents, struct text *error)
{
    struct text raw = {0};
    bool succeeded = read_bytes(path, &raw, error);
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
