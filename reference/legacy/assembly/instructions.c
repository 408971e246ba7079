// The instructions of ARB_vertex_program and ARB_fragment_program. Each loads its operands into the
// GLSL variables a, b and c, computes r from them, and stores some components of that.
#include "reference/base/precision.h"
#include "reference/legacy/assembly/parser.h"

#include <string.h>

enum operand_form {
    VECTORS,
    SCALARS,
    ADDRESS_LOAD,
    EXTENDED_SWIZZLE,
    LOOKUP,
    PROJECTIVE_LOOKUP,
    BIASED_LOOKUP,
    KILL,
};

static const struct opcode {
    const char *name;
    enum assembly_language languages;
    enum operand_form form;
    int operands;
    const char *glsl;
} opcodes[] = {
    {"ABS", IN_BOTH_PROGRAMS, VECTORS, 1, "abs(a)"},
    {"ADD", IN_BOTH_PROGRAMS, VECTORS, 2, "a + b"},
    {"ARL", IN_VERTEX_PROGRAMS, ADDRESS_LOAD, 1},
    {"CMP", IN_FRAGMENT_PROGRAMS, VECTORS, 3,
     "a.x < 0.0 ? b.x : c.x, a.y < 0.0 ? b.y : c.y, a.z < 0.0 ? b.z : c.z, a.w < 0.0 ? b.w : c.w"},
    {"COS", IN_FRAGMENT_PROGRAMS, SCALARS, 1, "cos(a.x)"},
    {"DP3", IN_BOTH_PROGRAMS, VECTORS, 2, "dot(a.xyz, b.xyz)"},
    {"DP4", IN_BOTH_PROGRAMS, VECTORS, 2, "dot(a, b)"},
    {"DPH", IN_BOTH_PROGRAMS, VECTORS, 2, "dot(a.xyz, b.xyz) + b.w"},
    {"DST", IN_BOTH_PROGRAMS, VECTORS, 2, "1.0, a.y * b.y, a.z, b.w"},
    {"EX2", IN_BOTH_PROGRAMS, SCALARS, 1, "exp2(a.x)"},
    {"EXP", IN_VERTEX_PROGRAMS, SCALARS, 1,
     "exp2(floor(a.x)), fract(a.x), exp2(a.x) * (1.0 + ROUGH), 1.0"},
    {"FLR", IN_BOTH_PROGRAMS, VECTORS, 1, "floor(a)"},
    {"FRC", IN_BOTH_PROGRAMS, VECTORS, 1, "fract(a)"},
    {"KIL", IN_FRAGMENT_PROGRAMS, KILL, 1},
    {"LG2", IN_BOTH_PROGRAMS, SCALARS, 1, "log2(a.x)"},
    {"LIT", IN_BOTH_PROGRAMS, VECTORS, 1,
     "1.0, max(a.x, 0.0), a.x > 0.0 ? rough_power(a.y, clamp(a.w, -128.0, 128.0)) : 0.0, 1.0"},
    {"LOG", IN_VERTEX_PROGRAMS, SCALARS, 1,
     "floor(log2(abs(a.x))), abs(a.x) / exp2(floor(log2(abs(a.x)))), log2(abs(a.x)) + ROUGH, 1.0"},
    {"LRP", IN_FRAGMENT_PROGRAMS, VECTORS, 3, "mix(c, b, a)"},
    {"MAD", IN_BOTH_PROGRAMS, VECTORS, 3, "a * b + c"},
    {"MAX", IN_BOTH_PROGRAMS, VECTORS, 2, "max(a, b)"},
    {"MIN", IN_BOTH_PROGRAMS, VECTORS, 2, "min(a, b)"},
    {"MOV", IN_BOTH_PROGRAMS, VECTORS, 1, "a"},
    {"MUL", IN_BOTH_PROGRAMS, VECTORS, 2, "a * b"},
    {"POW", IN_BOTH_PROGRAMS, SCALARS, 2, "pow(a.x, b.x)"},
    {"RCP", IN_BOTH_PROGRAMS, SCALARS, 1, "1.0 / a.x"},
    {"RSQ", IN_BOTH_PROGRAMS, SCALARS, 1, "inversesqrt(abs(a.x))"},
    {"SCS", IN_FRAGMENT_PROGRAMS, SCALARS, 1, "cos(a.x), sin(a.x), zw_of_SCS"},
    {"SGE", IN_BOTH_PROGRAMS, VECTORS, 2, "greaterThanEqual(a, b)"},
    {"SIN", IN_FRAGMENT_PROGRAMS, SCALARS, 1, "sin(a.x)"},
    {"SLT", IN_BOTH_PROGRAMS, VECTORS, 2, "lessThan(a, b)"},
    {"SUB", IN_BOTH_PROGRAMS, VECTORS, 2, "a - b"},
    {"SWZ", IN_BOTH_PROGRAMS, EXTENDED_SWIZZLE},
    {"TEX", IN_FRAGMENT_PROGRAMS, LOOKUP, 1},
    {"TXB", IN_FRAGMENT_PROGRAMS, BIASED_LOOKUP, 1},
    {"TXP", IN_FRAGMENT_PROGRAMS, PROJECTIVE_LOOKUP, 1},
    {"XPD", IN_BOTH_PROGRAMS, VECTORS, 2, "cross(a.xyz, b.xyz), w_of_XPD"},
};

static const struct texture_kind {
    const char *target, *sampler, *function, *coordinates;
    bool shadow, has_levels;
} texture_kinds[] = {
    {"1D", "sampler1D", "texture1D", "x", false, true},
    {"2D", "sampler2D", "texture2D", "xy", false, true},
    {"3D", "sampler3D", "texture3D", "xyz", false, true},
    {"CUBE", "samplerCube", "textureCube", "xyz", false, true},
    {"RECT", "sampler2DRect", "texture2DRect", "xy", false, false},
    {"SHADOW1D", "sampler1DShadow", "shadow1D", "xxz", true, true},
    {"SHADOW2D", "sampler2DShadow", "shadow2D", "xyz", true, true},
    {"SHADOWRECT", "sampler2DRectShadow", "shadow2DRect", "xyz", true, false},
};

// ROUGH is 0 when the stage is run, and the error of a rough approximation when it is bounded. The
// last two variables are never written, which makes them undefined.
void write_instruction_helpers(struct text *glsl)
{
    text_print(glsl,
               "#define ROUGH EITHER(0.0, EITHER(1.0, -1.0) / %d.0)\n"
               "float rough_power(float x, float y) {\n"
               "    float slack = EITHER(1.0, exp2(y * ROUGH) * (1.0 + ROUGH));\n"
               "    return slack * (y == 0.0 ? 1.0 : x > 0.0 ? pow(max(x, 0.0), y) : 0.0);\n"
               "}\n"
               "vec2 zw_of_SCS;\nfloat w_of_XPD;\n",
               (int)(1 / ROUGH_APPROXIMATION_ERROR));
}

static const struct opcode *find_opcode(const struct parser *parser, struct token word,
                                        bool *saturates)
{
    *saturates = parser->stage == STAGE_FRAGMENT && word.length == 7 &&
                 !memcmp(word.start + 3, "_SAT", strlen("_SAT"));
    word.length = *saturates ? 3 : word.length;
    for (const struct opcode *opcode = opcodes; opcode < opcodes + COUNT_OF(opcodes); opcode++)
        if (opcode->languages & parser->language && token_spells(word, opcode->name))
            return *saturates && opcode->form == KILL ? NULL : opcode;
    return NULL;
}

bool is_opcode(const struct parser *parser, struct token word)
{
    bool saturates;
    return find_opcode(parser, word, &saturates);
}

enum component_names {
    NAMES_XYZW = 1 << 0,
    NAMES_RGBA = 1 << 1,
    NAMES_MIXED = NAMES_XYZW | NAMES_RGBA,
};

// Gives 0 to 3, or -1 if the letter is no component or is of the other set of names.
static int component_of(const struct parser *parser, char letter, unsigned *names)
{
    const char *letters = parser->stage == STAGE_FRAGMENT ? "xyzwrgba" : "xyzw";
    const char *found = strchr(letters, letter);
    if (!found)
        return -1;
    *names |= found - letters < 4 ? NAMES_XYZW : NAMES_RGBA;
    return *names == NAMES_MIXED ? -1 : (int)(found - letters) % 4;
}

enum suffix {
    SUFFIX_SWIZZLE,
    SUFFIX_SCALAR,
    SUFFIX_MASK,
};

// Leaves the suffix in `letters`, spelt with x, y, z and w. A swizzle always has four.
static void parse_suffix(struct parser *parser, enum suffix suffix, char letters[5])
{
    static const char *const wanted[] = {
        [SUFFIX_SWIZZLE] = "a swizzle of one or four components",
        [SUFFIX_SCALAR] = "one component, since the operand is a scalar",
        [SUFFIX_MASK] = "a write mask, with its components in order"};
    memcpy(letters, "xyzw", 5);
    bool given = parser_accept(parser, ".");
    if (!given && suffix != SUFFIX_SCALAR)
        return;
    struct token word = parser->token;
    bool valid = given && word.kind == TOKEN_WORD && word.length <= 4 &&
                 (suffix == SUFFIX_MASK || word.length == 1 ||
                  (suffix == SUFFIX_SWIZZLE && word.length == 4));
    unsigned names = 0;
    for (int i = 0, previous = -1; valid && i < word.length; i++) {
        int component = component_of(parser, word.start[i], &names);
        valid = component > (suffix == SUFFIX_MASK ? previous : -1);
        letters[i] = "xyzw"[valid ? component : 0];
        previous = component;
    }
    if (!valid)
        parser_miss(parser, wanted[suffix]);
    else if (suffix == SUFFIX_MASK)
        letters[word.length] = 0;
    else if (word.length == 1)
        memset(letters + 1, letters[0], 3);
    parser_advance(parser);
}

static void parse_operand(struct parser *parser, int index, bool scalar)
{
    char swizzle[5];
    text_print(&parser->body, "%c = %s", "abc"[index], parser_sign(parser) ? "-" : "");
    parse_source(parser, &parser->body);
    parse_suffix(parser, scalar ? SUFFIX_SCALAR : SUFFIX_SWIZZLE, swizzle);
    text_print(&parser->body, ".%s;\n", swizzle);
}

static void parse_extended_swizzle(struct parser *parser)
{
    text_print(&parser->body, "a = ");
    parse_source(parser, &parser->body);
    text_print(&parser->body, ";\nr = vec4(");
    unsigned names = 0;
    for (int i = 0; i < 4; i++) {
        parser_expect(parser, ",");
        text_print(&parser->body, "%s%s", i ? ", " : "", parser_sign(parser) ? "-" : "");
        struct token token = parser->token;
        int component = token.kind == TOKEN_WORD && token.length == 1
                            ? component_of(parser, *token.start, &names)
                            : -1;
        if (component >= 0)
            text_print(&parser->body, "a[%d]", component);
        else if (token_spells(token, "0") || token_spells(token, "1"))
            text_print(&parser->body, "%c.0", *token.start);
        else
            parser_miss(parser, "0, 1 or a component");
        parser_advance(parser);
    }
    text_print(&parser->body, ");\n");
}

static int parse_unit(struct parser *parser)
{
    parser_expect(parser, "texture");
    if (!parser_accept(parser, "["))
        return 0;
    struct token start = parser->token;
    int unit = parser_integer(parser);
    int count = context_limit(parser->context, GL_MAX_TEXTURE_IMAGE_UNITS);
    parser_expect(parser, "]");
    if (!unit || unit < count)
        return unit;
    parser_fail(parser, start, ASSEMBLY_INVALID, "texture unit %d is past the last one, %d", unit,
                count - 1);
    return 0;
}

static void parse_lookup(struct parser *parser, enum operand_form form)
{
    parser_expect(parser, ",");
    int unit = parse_unit(parser);
    parser_expect(parser, ",");
    struct token target = parser->token;
    const struct texture_kind *kind = NULL;
    for (size_t i = 0; !kind && i < COUNT_OF(texture_kinds); i++)
        kind = parser_accept(parser, texture_kinds[i].target) ? &texture_kinds[i] : NULL;
    if (!kind) {
        parser_miss(parser, "a texture target");
        return;
    }
    if (kind->shadow && !(parser->options & OPTION_SHADOW))
        parser_fail(parser, target, ASSEMBLY_INVALID, "%s needs OPTION ARB_fragment_program_shadow",
                    kind->target);
    if (!parser->units[unit])
        text_print(&parser->globals, "uniform %s " ASSEMBLY_SAMPLER "%d;\n", kind->sampler, unit);
    else if (parser->units[unit] != kind)
        parser_fail(parser, target, ASSEMBLY_INVALID, "texture unit %d is read as both %s and %s",
                    unit, parser->units[unit]->target, kind->target);
    parser->units[unit] = kind;
    text_print(&parser->body, "r = %s(" ASSEMBLY_SAMPLER "%d, a.%s%s);\n", kind->function, unit,
               kind->coordinates,
               form == PROJECTIVE_LOOKUP                   ? " / a.w"
               : form == BIASED_LOOKUP && kind->has_levels ? ", a.w"
                                                           : "");
}

static void parse_computation(struct parser *parser, const struct opcode *opcode)
{
    for (int i = 0; i < opcode->operands; i++) {
        if (i)
            parser_expect(parser, ",");
        parse_operand(parser, i, opcode->form == SCALARS || opcode->form == ADDRESS_LOAD);
    }
    switch (opcode->form) {
    case VECTORS:
    case SCALARS:
        text_print(&parser->body, "r = vec4(%s);\n", opcode->glsl);
        break;
    case EXTENDED_SWIZZLE:
        parse_extended_swizzle(parser);
        break;
    case LOOKUP:
    case PROJECTIVE_LOOKUP:
    case BIASED_LOOKUP:
        parse_lookup(parser, opcode->form);
        break;
    case KILL:
        // The fragment is discarded at the end, since its neighbours' lookups still need it.
        text_print(&parser->body, "killed = any(bvec2(killed, any(lessThan(a, vec4(0.0)))));\n");
        break;
    case ADDRESS_LOAD:
        break;
    }
}

static void count_instruction(struct parser *parser, struct token at, enum operand_form form)
{
    const int *used = parser->result->used;
    bool of_textures =
        form == LOOKUP || form == PROJECTIVE_LOOKUP || form == BIASED_LOOKUP || form == KILL;
    enum assembly_resource part = of_textures ? ASSEMBLY_LOOKUPS : ASSEMBLY_ARITHMETIC;
    parser_need(parser, at, ASSEMBLY_INSTRUCTIONS, used[ASSEMBLY_INSTRUCTIONS] + 1);
    if (parser->stage != STAGE_FRAGMENT)
        return;
    parser_need(parser, at, part, used[part] + 1);
    // How lookups are grouped is the driver's affair. At the worst, each starts an indirection.
    parser_need(parser, at, ASSEMBLY_INDIRECTIONS, used[ASSEMBLY_LOOKUPS] + 1);
}

void parse_instruction(struct parser *parser)
{
    bool saturates;
    const struct opcode *opcode = find_opcode(parser, parser->token, &saturates);
    if (!opcode) {
        parser_miss(parser, "an instruction, a declaration or END");
        return;
    }
    count_instruction(parser, parser->token, opcode->form);
    parser_advance(parser);
    if (opcode->form == KILL) {
        parse_computation(parser, opcode);
        return;
    }
    struct token start = parser->token;
    struct variable to = parse_destination(parser);
    char mask[5];
    parse_suffix(parser, SUFFIX_MASK, mask);
    bool loads_address = opcode->form == ADDRESS_LOAD;
    if (loads_address ? to.kind != REGISTER_ADDRESS || strcmp(mask, "x") != 0
                      : to.kind != REGISTER_TEMPORARY && to.kind != REGISTER_RESULT)
        parser_fail(parser, start, ASSEMBLY_INVALID, "%s can write only %s", opcode->name,
                    loads_address ? "the x of an address register" : "a temporary or a result");
    parser_expect(parser, ",");
    parse_computation(parser, opcode);
    if (saturates)
        text_print(&parser->body, "r = clamp(r, 0.0, 1.0);\n");
    if (loads_address)
        text_print(&parser->body, "%s = int(floor(a.x));\n", to.glsl);
    else if (!to.single)
        text_print(&parser->body, "%s.%s = r.%s;\n", to.glsl, mask, mask);
    else if (strchr(mask, to.single))
        text_print(&parser->body, "%s = r.%c;\n", to.glsl, to.single);
}
