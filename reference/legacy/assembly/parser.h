// What the files that translate an assembly program share. After a fault every token is the end of
// the text, so a caller need only look for a fault where it would loop.
#pragma once

#include "reference/legacy/assembly/translate.h"

enum token_kind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_MARK,
};

struct token {
    enum token_kind kind;
    const char *start;
    int length;
};

enum register_kind {
    REGISTER_NONE,
    REGISTER_TEMPORARY,
    REGISTER_ADDRESS,
    REGISTER_ATTRIBUTE,
    REGISTER_PARAMETER,
    REGISTER_ARRAY,
    REGISTER_RESULT,
};

// What a name or a binding stands for.
struct variable {
    enum register_kind kind;
    char glsl[96];
    int count;   // of an array's elements
    char single; // the only component that a result keeps, if its GLSL variable is a float; or 0
};

enum assembly_option {
    OPTION_POSITION_INVARIANT = 1 << 0,
    OPTION_FOG_LINEAR = 1 << 1,
    OPTION_FOG_EXP = 1 << 2,
    OPTION_FOG_EXP2 = 1 << 3,
    OPTION_FASTEST = 1 << 4,
    OPTION_NICEST = 1 << 5,
    OPTION_SHADOW = 1 << 6,
    OPTION_DRAW_BUFFERS = 1 << 7,
    OPTION_UPPER_LEFT = 1 << 8,
    OPTION_INTEGER_CENTER = 1 << 9,
    OPTIONS_OF_FOG = OPTION_FOG_LINEAR | OPTION_FOG_EXP | OPTION_FOG_EXP2,
    OPTIONS_OF_PRECISION = OPTION_FASTEST | OPTION_NICEST,
};

enum assembly_language {
    IN_VERTEX_PROGRAMS = 1 << 0,
    IN_FRAGMENT_PROGRAMS = 1 << 1,
    IN_BOTH_PROGRAMS = IN_VERTEX_PROGRAMS | IN_FRAGMENT_PROGRAMS,
};

struct parser {
    const struct context *context;
    enum shader_stage stage;
    enum assembly_language language;
    const char *text, *end;
    struct token token; // the next one
    unsigned options;
    struct id_map variables;  // of struct variable, by the hash of the name
    struct id_map parameters; // likewise, by that of a binding that is in no array
    // A bit for each attribute that is bound. A conventional one has that of its generic alias.
    uint32_t conventional, generic;
    unsigned colors; // a bit for each draw buffer that is written
    const struct texture_kind *units[MAX_TEXTURE_UNITS];
    struct text globals, locals, body;
    struct translation *result;
};

// tokens.c
void parser_advance(struct parser *parser);
// Keeps only the first fault.
void parser_fail(struct parser *parser, struct token at, enum assembly_fault fault,
                 const char *format, ...) PRINTF_LIKE(4);
// Fails at the next token, which should have been `what`.
void parser_miss(struct parser *parser, const char *what);
bool token_spells(struct token token, const char *text);
bool parser_accept(struct parser *parser, const char *text);
void parser_expect(struct parser *parser, const char *text);
// Takes a sign if there is one, and says whether it was a minus.
bool parser_sign(struct parser *parser);
// It gives INT32_MAX for any greater number.
int parser_integer(struct parser *parser);
// Without a sign.
float parser_number(struct parser *parser);
// Fails if `count` is more of a resource than there is.
void parser_need(struct parser *parser, struct token at, enum assembly_resource resource,
                 int64_t count);

// bindings.c
bool starts_attribute(const struct parser *parser);
bool starts_parameter(const struct parser *parser);
struct variable parse_attribute(struct parser *parser);
struct variable parse_result(struct parser *parser);
struct variable parse_parameter(struct parser *parser);
// From the opening brace to the closing one.
struct variable parse_parameter_array(struct parser *parser);
struct variable parameter_of(struct parser *parser, struct assembly_binding binding);

// variables.c
// False if the next statement is no declaration.
bool parse_declaration(struct parser *parser);
struct variable parse_destination(struct parser *parser);
// Writes a GLSL expression for a register that is read, without its sign and swizzle.
void parse_source(struct parser *parser, struct text *glsl);

// instructions.c
bool is_opcode(const struct parser *parser, struct token word);
void parse_instruction(struct parser *parser);
// The functions that instructions call.
void write_instruction_helpers(struct text *glsl);
