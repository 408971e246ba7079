// A growable string. All zeroes is the empty one.
#pragma once

#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct text {
    char *chars;
    size_t length, capacity;
};

void text_append(struct text *text, const char *chars, size_t length);
void text_print(struct text *text, const char *format, ...) PRINTF_LIKE(2);
void text_vprint(struct text *text, const char *format, va_list arguments);
// Appends a user's text with control characters and bytes that are not UTF-8 written as \xNN, so
// that it is inert on a terminal and valid in JSON and XML.
void text_append_printable(struct text *text, const char *chars, size_t length);
// Never NULL.
const char *text_string(const struct text *text);
// Hands the string to the caller, who frees it, and leaves the text empty.
char *text_take(struct text *text);
void text_clear(struct text *text);
void text_free(struct text *text);
