// An assembly program as a whole: its header, its options, and the GLSL around its instructions.
#include "reference/legacy/assembly/parser.h"
#include "reference/legacy/fixed_key.h"

#include <stdlib.h>
#include <string.h>

enum {
    QUOTED_BEFORE = 80, // how much of a long line is quoted, on each side of a fault
    QUOTED_AFTER = 40,
};

static const struct option {
    const char *name;
    enum assembly_language languages;
    enum api_extension extension;
    enum assembly_option option;
    unsigned rivals; // of which a program may have only one
} options[] = {
    {"ARB_position_invariant", IN_VERTEX_PROGRAMS, API_GL_ARB_vertex_program,
     OPTION_POSITION_INVARIANT},
    {"ARB_fog_linear", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program, OPTION_FOG_LINEAR,
     OPTIONS_OF_FOG},
    {"ARB_fog_exp", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program, OPTION_FOG_EXP,
     OPTIONS_OF_FOG},
    {"ARB_fog_exp2", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program, OPTION_FOG_EXP2,
     OPTIONS_OF_FOG},
    {"ARB_precision_hint_fastest", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program,
     OPTION_FASTEST, OPTIONS_OF_PRECISION},
    {"ARB_precision_hint_nicest", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program, OPTION_NICEST,
     OPTIONS_OF_PRECISION},
    {"ARB_fragment_program_shadow", IN_FRAGMENT_PROGRAMS, API_GL_ARB_fragment_program_shadow,
     OPTION_SHADOW},
    {"ARB_draw_buffers", IN_FRAGMENT_PROGRAMS, API_GL_ARB_draw_buffers, OPTION_DRAW_BUFFERS},
    {"ATI_draw_buffers", IN_FRAGMENT_PROGRAMS, API_GL_ATI_draw_buffers, OPTION_DRAW_BUFFERS},
    {"ARB_fragment_coord_origin_upper_left", IN_FRAGMENT_PROGRAMS,
     API_GL_ARB_fragment_coord_conventions, OPTION_UPPER_LEFT},
    {"ARB_fragment_coord_pixel_center_integer", IN_FRAGMENT_PROGRAMS,
     API_GL_ARB_fragment_coord_conventions, OPTION_INTEGER_CENTER},
};

static void parse_header(struct parser *parser)
{
    const char *header = parser->stage == STAGE_VERTEX ? "!!ARBvp1.0" : "!!ARBfp1.0";
    size_t length = (size_t)(parser->end - parser->text);
    parser->token = (struct token){TOKEN_MARK, parser->text, (int)strlen(header)};
    if (length < strlen(header) || !token_spells(parser->token, header)) {
        bool foreign = length >= strlen("!!NV") && !memcmp(parser->text, "!!NV", strlen("!!NV"));
        parser_fail(parser, parser->token, foreign ? ASSEMBLY_FOREIGN : ASSEMBLY_INVALID,
                    "the text does not begin with %s", header);
    }
    parser_advance(parser);
}

static void parse_option(struct parser *parser)
{
    struct token name = parser->token;
    for (const struct option *option = options; option < options + COUNT_OF(options); option++) {
        if (!(option->languages & parser->language) ||
            !parser->context->features.extensions[option->extension] ||
            !parser_accept(parser, option->name))
            continue;
        if (parser->options & option->rivals & ~option->option)
            parser_fail(parser, name, ASSEMBLY_INVALID, "%s conflicts with an earlier option",
                        option->name);
        parser->options |= option->option;
        return;
    }
    parser_fail(parser, name, name.kind == TOKEN_WORD ? ASSEMBLY_FOREIGN : ASSEMBLY_INVALID,
                "there is no such option for this kind of program");
}

static void write_fragment_results(struct parser *parser, const struct fog_key *fog)
{
    struct text *body = &parser->body;
    if (fog->mode) {
        struct variable range =
            parameter_of(parser, (struct assembly_binding){.kind = BINDING_COLOR_RANGE});
        text_print(body, "#define SATURATE(c) clamp(c, %s.x, %s.y)\n", range.glsl, range.glsl);
    }
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        if (!(parser->colors >> i & 1))
            continue;
        text_print(&parser->locals, "vec4 result_color%d;\n", i);
        if (fog->mode) {
            text_print(body, "{\nvec4 p = SATURATE(result_color%d);\n", i);
            write_fragment_fog(body, fog);
            text_print(body, "result_color%d = p;\n}\n", i);
        }
        if (parser->options & OPTION_DRAW_BUFFERS)
            text_print(body, "gl_FragData[%d] = result_color%d;\n", i, i);
        else
            text_print(body, "gl_FragColor = result_color0;\n");
    }
    text_print(body, "if (killed) discard;\n");
}

static void write_glsl(struct parser *parser)
{
    struct fog_key fog = {parser->options & OPTION_FOG_LINEAR ? GL_LINEAR
                          : parser->options & OPTION_FOG_EXP  ? GL_EXP
                          : parser->options & OPTION_FOG_EXP2 ? GL_EXP2
                                                              : GL_NONE};
    if (parser->stage == STAGE_FRAGMENT)
        write_fragment_results(parser, &fog);
    if (parser->options & OPTION_POSITION_INVARIANT)
        text_print(&parser->body, "gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;\n"
                                  "gl_ClipVertex = gl_ModelViewMatrix * gl_Vertex;\n");
    struct text *glsl = &parser->result->glsl;
    text_print(glsl, "#version 120\n#extension GL_ARB_texture_rectangle : enable\n");
    write_either(glsl, parser->context->pixel_mode == PIXELS_JUDGE_ALL);
    if (fog.mode)
        write_fog_declarations(glsl, &fog);
    write_instruction_helpers(glsl);
    text_print(glsl, "%svoid main() {\nvec4 a, b, c, r;\nbool killed = false;\n%s%s}\n",
               text_string(&parser->globals), text_string(&parser->locals),
               text_string(&parser->body));
}

struct translation assembly_translate(const struct context *context, enum shader_stage stage,
                                      const char *text, size_t length)
{
    struct translation result = {0};
    struct parser parser = {
        context, stage,         stage == STAGE_VERTEX ? IN_VERTEX_PROGRAMS : IN_FRAGMENT_PROGRAMS,
        text,    text + length, .result = &result};
    parse_header(&parser);
    while (parser_accept(&parser, "OPTION")) {
        parse_option(&parser);
        parser_expect(&parser, ";");
    }
    while (!result.fault && !token_spells(parser.token, "END")) {
        if (!parse_declaration(&parser))
            parse_instruction(&parser);
        parser_expect(&parser, ";");
    }
    if (!result.fault)
        write_glsl(&parser);
    result.origin_upper_left = parser.options & OPTION_UPPER_LEFT;
    result.pixel_center_integer = parser.options & OPTION_INTEGER_CENTER;
    id_map_clear(&parser.variables, free);
    id_map_clear(&parser.parameters, free);
    text_free(&parser.globals);
    text_free(&parser.locals);
    text_free(&parser.body);
    return result;
}

void translation_free(struct translation *translation)
{
    text_free(&translation->why);
    text_free(&translation->glsl);
    free(translation->bindings.items);
}

void translation_describe_fault(const struct translation *translation, const char *text,
                                size_t length, struct text *description)
{
    size_t at = translation->fault_at, start = 0, line = 1;
    // A text that ends too soon has its fault after the last line that holds anything.
    while (translation->fault_at == length && at > 0 && (uint8_t)text[at - 1] <= ' ')
        at--;
    for (size_t i = 0; i < at; i++) {
        line += text[i] == '\n';
        start = text[i] == '\n' ? i + 1 : start;
    }
    text_print(description, "line %zu, column %zu: %s\n%4zu | ", line, at - start + 1,
               text_string(&translation->why), line);
    size_t first = at - start > QUOTED_BEFORE ? at - QUOTED_BEFORE : start;
    for (size_t i = first; i < length && i < at + QUOTED_AFTER && text[i] != '\n'; i++)
        text_print(description, "%c", text[i] >= ' ' && text[i] <= '~' ? text[i] : ' ');
    text_print(description, "\n     | %*s^", (int)(at - first), "");
}
