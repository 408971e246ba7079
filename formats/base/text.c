#include "formats/base/text.h"

#include "formats/base/alloc.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *extend(struct text *text, size_t length)
{
    text->chars = alloc_reserve(text->chars, &text->capacity, text->length + length + 1, 1);
    text->length += length;
    text->chars[text->length] = '\0';
    return text->chars + text->length - length;
}

void text_append(struct text *text, const char *chars, size_t length)
{
    if (length)
        memcpy(extend(text, length), chars, length);
}

void text_vprint(struct text *text, const char *format, va_list arguments)
{
    va_list first;
    va_copy(first, arguments);
    char brief[256];
    int length = vsnprintf(brief, sizeof brief, format, first);
    va_end(first);
    if (length >= (int)sizeof brief)
        vsnprintf(extend(text, (size_t)length), (size_t)length + 1, format, arguments);
    else if (length > 0)
        text_append(text, brief, (size_t)length);
}

void text_print(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vprint(text, format, arguments);
    va_end(arguments);
}

// The length of the printable UTF-8 character at `bytes`, or 0.
static size_t printable_length(const uint8_t *bytes, size_t available)
{
    static const uint32_t smallest[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};
    if (bytes[0] < 0x80)
        return bytes[0] >= 0x20 && bytes[0] != 0x7F;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > available)
        return 0;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    int no_character = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
    return code < smallest[length] || code > 0x10FFFF || no_character ? 0 : length;
}

void text_append_printable(struct text *text, const char *chars, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t run = printable_length((const uint8_t *)chars + at, length - at);
        if (run)
            text_append(text, chars + at, run);
        else
            text_print(text, "\\x%02x", (uint8_t)chars[at]);
        at += run ? run : 1;
    }
}

const char *text_string(const struct text *text)
{
    return text->chars ? text->chars : "";
}

char *text_take(struct text *text)
{
    char *chars = text->chars ? text->chars : alloc_string("");
    *text = (struct text){0};
    return chars;
}

void text_clear(struct text *text)
{
    text->length = 0;
    if (text->chars)
        text->chars[0] = '\0';
}

void text_free(struct text *text)
{
    free(text->chars);
    *text = (struct text){0};
}
