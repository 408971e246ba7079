// The words, numbers and marks of an assembly program.
#include "formats/base/integers.h"
#include "reference/legacy/assembly/parser.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_QUOTED_TOKEN = 40
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_of_word(char c)
{
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '$';
}

static bool is_newline(char c)
{
    return c == '\n' || c == '\r';
}

static char at(const struct parser *parser, const char *place)
{
    return place < parser->end ? *place : (char)0;
}

static const char *skip_all(const struct parser *parser, const char *place, bool (*belongs)(char))
{
    while (belongs(at(parser, place)))
        place++;
    return place;
}

static const char *skip_blanks(const struct parser *parser, const char *place)
{
    for (bool comment = false; place < parser->end; place++) {
        comment = *place == '#' || (comment && !is_newline(*place));
        if (!comment && *place != ' ' && *place != '\t' && !is_newline(*place))
            break;
    }
    return place;
}

static struct token scan_number(const struct parser *parser, const char *start)
{
    const char *digits_end = skip_all(parser, start, is_digit), *end = digits_end;
    // The names of texture targets begin with a digit.
    if (at(parser, end) == 'D')
        return (struct token){TOKEN_WORD, start, (int)(skip_all(parser, end, is_of_word) - start)};
    if (at(parser, end) == '.' && at(parser, end + 1) != '.')
        end = skip_all(parser, end + 1, is_digit);
    if (at(parser, end) == 'e' || at(parser, end) == 'E') {
        const char *exponent = end + 1 + (at(parser, end + 1) == '+' || at(parser, end + 1) == '-');
        end = is_digit(at(parser, exponent)) ? skip_all(parser, exponent, is_digit) : end;
    }
    return (struct token){end == digits_end ? TOKEN_INTEGER : TOKEN_REAL, start,
                          (int)(end - start)};
}

void parser_advance(struct parser *parser)
{
    const char *start = skip_blanks(parser, parser->token.start + parser->token.length);
    if (parser->result->fault || start == parser->end)
        parser->token = (struct token){TOKEN_END, parser->end};
    else if (is_digit(*start) || (*start == '.' && is_digit(at(parser, start + 1))))
        parser->token = scan_number(parser, start);
    else if (is_of_word(*start))
        parser->token =
            (struct token){TOKEN_WORD, start, (int)(skip_all(parser, start, is_of_word) - start)};
    else
        parser->token = (struct token){TOKEN_MARK, start,
                                       *start == '.' && at(parser, start + 1) == '.' ? 2 : 1};
}

void parser_fail(struct parser *parser, struct token at, enum assembly_fault fault,
                 const char *format, ...)
{
    struct translation *result = parser->result;
    parser->token = (struct token){TOKEN_END, parser->end};
    if (result->fault)
        return;
    result->fault = fault;
    result->fault_at = (size_t)(at.start - parser->text);
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&result->why, format, arguments);
    va_end(arguments);
}

void parser_miss(struct parser *parser, const char *what)
{
    struct token found = parser->token;
    if (found.kind == TOKEN_END)
        parser_fail(parser, found, ASSEMBLY_INVALID, "expected %s, but the text ends", what);
    else if (*found.start < '!' || *found.start > '~')
        parser_fail(parser, found, ASSEMBLY_INVALID, "expected %s, but found the byte 0x%02X", what,
                    (uint8_t)*found.start);
    else
        parser_fail(parser, found, ASSEMBLY_INVALID, "expected %s, but found '%.*s'", what,
                    (int)min_int(found.length, LONGEST_QUOTED_TOKEN), found.start);
}

bool token_spells(struct token token, const char *text)
{
    return strlen(text) == (size_t)token.length && !memcmp(token.start, text, strlen(text));
}

bool parser_accept(struct parser *parser, const char *text)
{
    bool found = token_spells(parser->token, text);
    if (found)
        parser_advance(parser);
    return found;
}

void parser_expect(struct parser *parser, const char *text)
{
    if (parser_accept(parser, text))
        return;
    struct text quoted = {0};
    text_print(&quoted, "'%s'", text);
    parser_miss(parser, quoted.chars);
    text_free(&quoted);
}

bool parser_sign(struct parser *parser)
{
    return !parser_accept(parser, "+") && parser_accept(parser, "-");
}

static int digits_value(const char *digits, const char *end)
{
    int64_t value = 0;
    for (; digits < end; digits++)
        value = min_int(10 * value + (*digits - '0'), INT32_MAX);
    return (int)value;
}

int parser_integer(struct parser *parser)
{
    if (parser->token.kind != TOKEN_INTEGER)
        parser_miss(parser, "an integer");
    int value = digits_value(parser->token.start, parser->token.start + parser->token.length);
    parser_advance(parser);
    return value;
}

// strtof takes the program's locale's decimal point, so it is given the number without one.
float parser_number(struct parser *parser)
{
    if (parser->token.kind != TOKEN_INTEGER && parser->token.kind != TOKEN_REAL)
        parser_miss(parser, "a number");
    const char *start = parser->token.start, *end = start + parser->token.length;
    const char *point = skip_all(parser, start, is_digit);
    const char *fraction = point + (point < end && *point == '.');
    const char *rest = skip_all(parser, fraction, is_digit);
    int64_t exponent = 0;
    if (rest < end)
        exponent =
            (int64_t)digits_value(rest + 1 + !is_digit(rest[1]), end) * (rest[1] == '-' ? -1 : 1);
    struct text plain = {0};
    text_print(&plain, "0%.*s%.*se%lld", (int)(point - start), start, (int)(rest - fraction),
               fraction, (long long)(exponent - (rest - fraction)));
    float value = strtof(plain.chars, NULL);
    text_free(&plain);
    parser_advance(parser);
    return value;
}

void parser_need(struct parser *parser, struct token at, enum assembly_resource resource,
                 int64_t count)
{
    const struct assembly_limit *limit = &assembly_limits[resource];
    int *used = &parser->result->used[resource];
    if (count > limit->native)
        parser_fail(parser, at, ASSEMBLY_TOO_LARGE, "the program needs more than %s, %d",
                    api_enum_name(limit->name), limit->native);
    else if (count > *used)
        *used = (int)count;
    parser->result->above_minimum |= count > limit->least[parser->stage == STAGE_FRAGMENT];
}
