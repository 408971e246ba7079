// The names that an assembly program declares, and the registers that its instructions name.
#include "formats/base/integers.h"
#include "reference/legacy/assembly/parser.h"

#include <stdio.h>
#include <xxhash.h>

enum {
    LONGEST_NAME = 64, // that is kept in the GLSL and in messages
    // Every driver takes relative offsets from -64 to 63.
    SURE_OFFSET = 64,
    GREATEST_OFFSET = 4096,
};

#define NAME(token) (int)min_int((token).length, LONGEST_NAME), (token).start

static const struct {
    const char *word;
    enum assembly_language languages;
} keywords[] = {
    {"ADDRESS", IN_VERTEX_PROGRAMS},    {"ALIAS", IN_BOTH_PROGRAMS},
    {"ATTRIB", IN_BOTH_PROGRAMS},       {"END", IN_BOTH_PROGRAMS},
    {"OPTION", IN_BOTH_PROGRAMS},       {"OUTPUT", IN_BOTH_PROGRAMS},
    {"PARAM", IN_BOTH_PROGRAMS},        {"TEMP", IN_BOTH_PROGRAMS},
    {"program", IN_BOTH_PROGRAMS},      {"result", IN_BOTH_PROGRAMS},
    {"state", IN_BOTH_PROGRAMS},        {"vertex", IN_VERTEX_PROGRAMS},
    {"fragment", IN_FRAGMENT_PROGRAMS}, {"texture", IN_FRAGMENT_PROGRAMS},
};

static bool is_name(const struct parser *parser, struct token token)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (keywords[i].languages & parser->language && token_spells(token, keywords[i].word))
            return false;
    return token.kind == TOKEN_WORD && (*token.start < '0' || *token.start > '9') &&
           !is_opcode(parser, token);
}

static uint64_t hash_of(struct token name)
{
    return XXH3_64bits(name.start, (size_t)name.length);
}

static struct token parse_new_name(struct parser *parser)
{
    struct token name = parser->token;
    if (!is_name(parser, name))
        parser_miss(parser, "a name that is not reserved");
    else if (id_map_get(&parser->variables, hash_of(name)))
        parser_fail(parser, name, ASSEMBLY_INVALID, "'%.*s' is declared twice", NAME(name));
    parser_advance(parser);
    return name;
}

static struct variable parse_known_name(struct parser *parser)
{
    struct token name = parser->token;
    const struct variable *variable = id_map_get(&parser->variables, hash_of(name));
    if (!is_name(parser, name))
        parser_miss(parser, "a variable");
    else if (!variable)
        parser_fail(parser, name, ASSEMBLY_INVALID, "'%.*s' is not declared", NAME(name));
    parser_advance(parser);
    return variable ? *variable : (struct variable){0};
}

static void declare(struct parser *parser, struct token name, struct variable variable)
{
    if (!parser->result->fault)
        id_map_put(&parser->variables, hash_of(name), alloc_copy(&variable, sizeof variable));
}

// GLSL has no dollar signs, and reserves two underscores in a row.
static bool suits_glsl(struct token name)
{
    for (int i = 0; i < name.length; i++)
        if (name.start[i] == '$' || (name.start[i] == '_' && (!i || name.start[i - 1] == '_')))
            return false;
    return name.length <= LONGEST_NAME;
}

// Findings about a register that was never written give its name in the GLSL.
static void declare_registers(struct parser *parser, enum register_kind kind)
{
    bool address = kind == REGISTER_ADDRESS;
    enum assembly_resource resource = address ? ASSEMBLY_ADDRESSES : ASSEMBLY_TEMPORARIES;
    const char *prefix = address ? "ADDRESS" : "TEMP";
    do {
        struct token name = parse_new_name(parser);
        struct variable variable = {kind};
        int number = parser->result->used[resource];
        if (suits_glsl(name))
            snprintf(variable.glsl, sizeof variable.glsl, "%s_%.*s", prefix, NAME(name));
        else
            snprintf(variable.glsl, sizeof variable.glsl, "%s%d", prefix, number);
        parser_need(parser, name, resource, number + 1);
        text_print(&parser->locals, "%s %s;\n", address ? "int" : "vec4", variable.glsl);
        declare(parser, name, variable);
    } while (parser_accept(parser, ","));
}

static struct variable parse_array_declaration(struct parser *parser)
{
    struct token size_token = parser->token;
    int size = size_token.kind == TOKEN_INTEGER ? parser_integer(parser) : -1;
    parser_expect(parser, "]");
    parser_expect(parser, "=");
    struct variable array = parse_parameter_array(parser);
    if (size >= 0 && size != array.count)
        parser_fail(parser, size_token, ASSEMBLY_INVALID,
                    "the array's size is %d, but it is given %d vectors", size, array.count);
    return array;
}

bool parse_declaration(struct parser *parser)
{
    static const struct {
        const char *keyword;
        struct variable (*parse)(struct parser *parser);
    } statements[] = {{"ATTRIB", parse_attribute},
                      {"PARAM", parse_parameter},
                      {"OUTPUT", parse_result},
                      {"ALIAS", parse_known_name}};
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        if (!parser_accept(parser, statements[i].keyword))
            continue;
        struct token name = parse_new_name(parser);
        bool is_array = statements[i].parse == parse_parameter && parser_accept(parser, "[");
        if (!is_array)
            parser_expect(parser, "=");
        declare(parser, name,
                is_array ? parse_array_declaration(parser) : statements[i].parse(parser));
        return true;
    }
    if (parser_accept(parser, "TEMP"))
        declare_registers(parser, REGISTER_TEMPORARY);
    else if (parser->stage == STAGE_VERTEX && parser_accept(parser, "ADDRESS"))
        declare_registers(parser, REGISTER_ADDRESS);
    else
        return false;
    return true;
}

struct variable parse_destination(struct parser *parser)
{
    return token_spells(parser->token, "result") ? parse_result(parser) : parse_known_name(parser);
}

static void parse_relative_index(struct parser *parser, struct text *glsl)
{
    struct token start = parser->token;
    struct variable address = parse_known_name(parser);
    if (address.kind != REGISTER_ADDRESS)
        parser_fail(parser, start, ASSEMBLY_INVALID, "'%.*s' is no address register", NAME(start));
    parser_expect(parser, ".");
    parser_expect(parser, "x");
    start = parser->token;
    int offset = parser_accept(parser, "+")   ? parser_integer(parser)
                 : parser_accept(parser, "-") ? -parser_integer(parser)
                                              : 0;
    if (offset < -GREATEST_OFFSET || offset >= GREATEST_OFFSET)
        parser_fail(parser, start, ASSEMBLY_INVALID, "the offset %d is too great", offset);
    parser->result->above_minimum |= offset < -SURE_OFFSET || offset >= SURE_OFFSET;
    text_print(glsl, "[%s + (%d)]", address.glsl, offset);
}

static void parse_index(struct parser *parser, const struct variable *array, struct text *glsl)
{
    parser_expect(parser, "[");
    struct token start = parser->token;
    if (start.kind == TOKEN_WORD && parser->stage == STAGE_VERTEX) {
        parse_relative_index(parser, glsl);
    } else {
        int index = parser_integer(parser);
        if (index >= array->count)
            parser_fail(parser, start, ASSEMBLY_INVALID,
                        "the index %d is past the array's last one, %d", index, array->count - 1);
        text_print(glsl, "[%d]", index);
    }
    parser_expect(parser, "]");
}

void parse_source(struct parser *parser, struct text *glsl)
{
    struct token start = parser->token;
    struct variable variable = starts_attribute(parser)   ? parse_attribute(parser)
                               : starts_parameter(parser) ? parse_parameter(parser)
                                                          : parse_known_name(parser);
    if (variable.kind == REGISTER_RESULT || variable.kind == REGISTER_ADDRESS)
        parser_fail(parser, start, ASSEMBLY_INVALID, "'%.*s' cannot be read", NAME(start));
    text_print(glsl, "%s", variable.glsl);
    if (variable.kind == REGISTER_ARRAY)
        parse_index(parser, &variable, glsl);
}
