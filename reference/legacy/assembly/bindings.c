// What an assembly program can bind: attributes, results, GL's state, its parameters and constants.
#include "reference/legacy/assembly/parser.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

// In a pattern, '#' is an index in brackets, '?' is one that may be left out, and '@' is ".front"
// or
// ".back", which may be left out too. A pattern comes before any that is a prefix of it.
struct path {
    const char *pattern;
    enum assembly_language languages;
    GLenum limit; // of the index; without one it must be 0
};

struct match {
    int index;
    bool back;
};

static bool accept_member(struct parser *parser, const char *name)
{
    struct token before = parser->token;
    if (parser_accept(parser, ".") && parser_accept(parser, name))
        return true;
    parser->token = before;
    return false;
}

static bool follow_pattern(struct parser *parser, const char *pattern, struct match *match)
{
    while (*pattern) {
        char step = *pattern++, word[16] = {0};
        size_t length = strcspn(pattern, ".#?@");
        memcpy(word, pattern, length);
        pattern += length;
        if (step == '@') {
            match->back = !accept_member(parser, "front") && accept_member(parser, "back");
        } else if (step != '.' && parser_accept(parser, "[")) {
            match->index = parser_integer(parser);
            parser_expect(parser, "]");
        } else if (step == '#' || (step == '.' && !accept_member(parser, word))) {
            return false;
        }
    }
    return true;
}

static bool accept_path(struct parser *parser, const struct path *path, struct match *match)
{
    struct token start = parser->token;
    *match = (struct match){0};
    if (!(path->languages & parser->language) || parser->result->fault)
        return false;
    if (!follow_pattern(parser, path->pattern, match)) {
        parser->token = parser->result->fault ? parser->token : start;
        return false;
    }
    int count = path->limit ? context_limit(parser->context, path->limit) : 1;
    if (match->index && match->index >= count) {
        parser_fail(parser, start, path->limit ? ASSEMBLY_INVALID : ASSEMBLY_FOREIGN,
                    "the index %d is past the last one, %d", match->index, count - 1);
        match->index = 0;
    }
    return true;
}

// ARB_vertex_blend and ARB_matrix_palette add these.
static void miss_binding(struct parser *parser, const char *what)
{
    struct token start = parser->token;
    if (accept_member(parser, "weight") || accept_member(parser, "matrixindex") ||
        accept_member(parser, "palette"))
        parser_fail(parser, start, ASSEMBLY_FOREIGN, "there is no vertex blending");
    parser_accept(parser, ".");
    parser_miss(parser, what);
}

enum {
    GENERIC = -1
};

static const struct attribute_row {
    struct path path;
    const char *glsl, *after_index;
    int alias; // the generic attribute that table X.2.1 pairs it with
} attributes[] = {
    {{".position", IN_VERTEX_PROGRAMS}, "gl_Vertex", NULL, 0},
    {{".normal", IN_VERTEX_PROGRAMS}, "vec4(gl_Normal, 1.0)", NULL, 2},
    {{".color.secondary", IN_BOTH_PROGRAMS}, "gl_SecondaryColor", NULL, 4},
    {{".color.primary", IN_BOTH_PROGRAMS}, "gl_Color", NULL, 3},
    {{".color", IN_BOTH_PROGRAMS}, "gl_Color", NULL, 3},
    {{".fogcoord", IN_VERTEX_PROGRAMS}, "vec4(gl_FogCoord, 0.0, 0.0, 1.0)", NULL, 5},
    {{".texcoord?", IN_VERTEX_PROGRAMS, GL_MAX_TEXTURE_COORDS}, "gl_MultiTexCoord", "", 8},
    {{".attrib#", IN_VERTEX_PROGRAMS, GL_MAX_VERTEX_ATTRIBS}, ASSEMBLY_ATTRIBUTE, "", GENERIC},
    {{".position", IN_FRAGMENT_PROGRAMS}, "gl_FragCoord", NULL, 0},
    {{".fogcoord", IN_FRAGMENT_PROGRAMS}, "vec4(gl_FogFragCoord, 0.0, 0.0, 1.0)", NULL, 5},
    {{".texcoord?", IN_FRAGMENT_PROGRAMS, GL_MAX_TEXTURE_COORDS}, "gl_TexCoord[", "]", 8},
};

static struct variable variable_of(enum register_kind kind, const char *glsl, int index,
                                   const char *after_index)
{
    struct variable variable = {kind};
    if (after_index)
        snprintf(variable.glsl, sizeof variable.glsl, "%s%d%s", glsl, index, after_index);
    else
        snprintf(variable.glsl, sizeof variable.glsl, "%s", glsl);
    return variable;
}

static const char *attribute_word(const struct parser *parser)
{
    return parser->stage == STAGE_VERTEX ? "vertex" : "fragment";
}

bool starts_attribute(const struct parser *parser)
{
    return token_spells(parser->token, attribute_word(parser));
}

struct variable parse_attribute(struct parser *parser)
{
    struct token start = parser->token;
    struct match match;
    parser_expect(parser, attribute_word(parser));
    for (const struct attribute_row *row = attributes; row < attributes + COUNT_OF(attributes);
         row++) {
        if (!accept_path(parser, &row->path, &match))
            continue;
        struct variable variable =
            variable_of(REGISTER_ATTRIBUTE, row->glsl, match.index, row->after_index);
        if (row->alias != GENERIC)
            parser->conventional |= 1U << (row->alias + match.index);
        else if (!(parser->generic >> match.index & 1))
            text_print(&parser->globals, "attribute vec4 %s;\n", variable.glsl);
        parser->generic |= (uint32_t)(row->alias == GENERIC) << match.index;
        if (parser->generic & parser->conventional)
            parser_fail(parser, start, ASSEMBLY_INVALID,
                        "vertex.attrib[%d] and the conventional attribute that it may stand for "
                        "are both bound",
                        __builtin_ctz(parser->generic & parser->conventional));
        parser_need(parser, start, ASSEMBLY_ATTRIBUTES,
                    __builtin_popcount(parser->generic | parser->conventional));
        return variable;
    }
    miss_binding(parser, "an attribute");
    return (struct variable){0};
}

static const struct result_row {
    struct path path;
    const char *glsl[2], *after_index; // for the front and the back
    char single;
    unsigned needs, unless; // options
} results[] = {
    {{".position", IN_VERTEX_PROGRAMS}, {"gl_Position"}, .unless = OPTION_POSITION_INVARIANT},
    {{".color@.secondary", IN_VERTEX_PROGRAMS},
     {"gl_FrontSecondaryColor", "gl_BackSecondaryColor"}},
    {{".color@.primary", IN_VERTEX_PROGRAMS}, {"gl_FrontColor", "gl_BackColor"}},
    {{".color@", IN_VERTEX_PROGRAMS}, {"gl_FrontColor", "gl_BackColor"}},
    {{".fogcoord", IN_VERTEX_PROGRAMS}, {"gl_FogFragCoord"}, .single = 'x'},
    {{".pointsize", IN_VERTEX_PROGRAMS}, {"gl_PointSize"}, .single = 'x'},
    {{".texcoord?", IN_VERTEX_PROGRAMS, GL_MAX_TEXTURE_COORDS}, {"gl_TexCoord["}, "]"},
    {{".color?", IN_FRAGMENT_PROGRAMS, GL_MAX_DRAW_BUFFERS},
     {"result_color"},
     "",
     .needs = OPTION_DRAW_BUFFERS},
    {{".color", IN_FRAGMENT_PROGRAMS}, {"result_color"}, ""},
    {{".depth", IN_FRAGMENT_PROGRAMS}, {"gl_FragDepth"}, .single = 'z'},
};

struct variable parse_result(struct parser *parser)
{
    struct token start = parser->token;
    struct match match;
    parser_expect(parser, "result");
    for (const struct result_row *row = results; row < results + COUNT_OF(results); row++) {
        if (row->needs & ~parser->options || !accept_path(parser, &row->path, &match))
            continue;
        if (row->unless & parser->options)
            parser_fail(parser, start, ASSEMBLY_INVALID,
                        "a position-invariant program cannot bind result.position");
        struct variable variable =
            variable_of(REGISTER_RESULT, row->glsl[match.back], match.index, row->after_index);
        variable.single = row->single;
        if (parser->stage == STAGE_FRAGMENT && !row->single)
            parser->colors |= 1U << match.index;
        return variable;
    }
    miss_binding(parser, "a result");
    return (struct variable){0};
}

// Each piece of state is made of GLSL's built-in uniforms.
#define FACES(name)                     \
    {                                   \
        "gl_Front" name, "gl_Back" name \
    }
#define MATERIAL(name)                          \
    {                                           \
        {".material@." name, IN_BOTH_PROGRAMS}, \
        {                                       \
            FACES("Material"),                  \
            {                                   \
                name                            \
            }                                   \
        }                                       \
    }
#define LIGHT(name, ...)                                    \
    {                                                       \
        {".light#." name, IN_BOTH_PROGRAMS, GL_MAX_LIGHTS}, \
        {                                                   \
            {"gl_LightSource"},                             \
            {                                               \
                __VA_ARGS__                                 \
            }                                               \
        }                                                   \
    }
#define PRODUCT(name)                                            \
    {                                                            \
        {".lightprod#@." name, IN_BOTH_PROGRAMS, GL_MAX_LIGHTS}, \
        {                                                        \
            FACES("LightProduct"),                               \
            {                                                    \
                name                                             \
            }                                                    \
        }                                                        \
    }
#define PLANE(name, uniform)                                           \
    {                                                                  \
        {".texgen?." name, IN_VERTEX_PROGRAMS, GL_MAX_TEXTURE_COORDS}, \
        {                                                              \
            {uniform},                                                 \
            {                                                          \
                ""                                                     \
            }                                                          \
        }                                                              \
    }
static const struct state_row {
    struct path path;
    struct assembly_state_source source;
} states[] = {
    MATERIAL("ambient"),
    MATERIAL("diffuse"),
    MATERIAL("specular"),
    MATERIAL("emission"),
    MATERIAL("shininess"),
    LIGHT("ambient", "ambient"),
    LIGHT("diffuse", "diffuse"),
    LIGHT("specular", "specular"),
    LIGHT("position", "position"),
    LIGHT("attenuation", "constantAttenuation", "linearAttenuation", "quadraticAttenuation",
          "spotExponent"),
    LIGHT("spot.direction", "spotDirection", [3] = "spotCosCutoff"),
    LIGHT("half", "halfVector"),
    {{".lightmodel.ambient", IN_BOTH_PROGRAMS}, {{"gl_LightModel"}, {"ambient"}}},
    {{".lightmodel@.scenecolor", IN_BOTH_PROGRAMS}, {FACES("LightModelProduct"), {"sceneColor"}}},
    PRODUCT("ambient"),
    PRODUCT("diffuse"),
    PRODUCT("specular"),
    PLANE("eye.s", "gl_EyePlaneS"),
    PLANE("eye.t", "gl_EyePlaneT"),
    PLANE("eye.r", "gl_EyePlaneR"),
    PLANE("eye.q", "gl_EyePlaneQ"),
    PLANE("object.s", "gl_ObjectPlaneS"),
    PLANE("object.t", "gl_ObjectPlaneT"),
    PLANE("object.r", "gl_ObjectPlaneR"),
    PLANE("object.q", "gl_ObjectPlaneQ"),
    {{".texenv?.color", IN_FRAGMENT_PROGRAMS, GL_MAX_TEXTURE_UNITS},
     {{"gl_TextureEnvColor"}, {""}, .clamped = true}},
    {{".fog.color", IN_BOTH_PROGRAMS}, {{"gl_Fog"}, {"color"}, .clamped = true}},
    {{".fog.params", IN_BOTH_PROGRAMS}, {{"gl_Fog"}, {"density", "start", "end", "scale"}}},
    {{".clip#.plane", IN_VERTEX_PROGRAMS, GL_MAX_CLIP_PLANES}, {{"gl_ClipPlane"}, {""}}},
    {{".point.size", IN_VERTEX_PROGRAMS},
     {{"gl_Point"}, {"size", "sizeMin", "sizeMax", "fadeThresholdSize"}}},
    {{".point.attenuation", IN_VERTEX_PROGRAMS},
     {{"gl_Point"},
      {"distanceConstantAttenuation", "distanceLinearAttenuation",
       "distanceQuadraticAttenuation"}}},
    {{".depth.range", IN_FRAGMENT_PROGRAMS}, {{"gl_DepthRange"}, {"near", "far", "diff"}}},
};

static const struct matrix_row {
    struct path path;
    GLenum mode;
} matrices[] = {
    {{".modelview?", IN_BOTH_PROGRAMS}, GL_MODELVIEW},
    {{".projection", IN_BOTH_PROGRAMS}, GL_PROJECTION},
    {{".mvp", IN_BOTH_PROGRAMS}, GL_MODELVIEW_PROJECTION_NV},
    {{".texture?", IN_BOTH_PROGRAMS, GL_MAX_TEXTURE_COORDS}, GL_TEXTURE0},
    {{".program#", IN_BOTH_PROGRAMS, GL_MAX_PROGRAM_MATRICES_ARB}, GL_MATRIX0_ARB},
};

// Bindings that differ only in their index, which counts up.
struct run {
    struct assembly_binding first;
    int count;
};

// Reads "[a]", or where there may be several, "[a..b]".
static struct run parse_range(struct parser *parser, struct assembly_binding binding, bool several)
{
    struct token start = parser->token;
    parser_expect(parser, "[");
    binding.index = parser_integer(parser);
    int last = several && parser_accept(parser, "..") ? parser_integer(parser) : binding.index;
    parser_expect(parser, "]");
    if (last < binding.index)
        parser_fail(parser, start, ASSEMBLY_INVALID, "the range runs backwards");
    else if (binding.kind != BINDING_MATRIX_ROW)
        parser_need(parser, start,
                    binding.kind == BINDING_LOCAL ? ASSEMBLY_LOCALS : ASSEMBLY_ENVIRONMENT,
                    (int64_t)last + 1);
    else if (last > 3)
        parser_fail(parser, start, ASSEMBLY_INVALID, "a matrix has no row %d", last);
    return (struct run){binding, parser->result->fault ? 0 : last - binding.index + 1};
}

static struct run parse_matrix(struct parser *parser, bool several)
{
    struct assembly_binding binding = {.kind = BINDING_MATRIX_ROW};
    struct match match;
    for (size_t i = 0; !binding.matrix && i < COUNT_OF(matrices); i++)
        if (accept_path(parser, &matrices[i].path, &match))
            binding.matrix = matrices[i].mode + (GLenum)match.index;
    if (!binding.matrix)
        miss_binding(parser, "a matrix");
    binding.modifiers = accept_member(parser, "inverse")     ? BINDING_INVERSE
                        : accept_member(parser, "transpose") ? BINDING_TRANSPOSE
                        : accept_member(parser, "invtrans")  ? BINDING_INVERSE | BINDING_TRANSPOSE
                                                             : 0;
    if (accept_member(parser, "row"))
        return parse_range(parser, binding, several);
    if (!several)
        parser_miss(parser, "'.row', since only an array can hold a whole matrix");
    return (struct run){binding, 4};
}

static struct run parse_state(struct parser *parser, bool several)
{
    if (accept_member(parser, "matrix"))
        return parse_matrix(parser, several);
    struct match match;
    for (size_t i = 0; i < COUNT_OF(states); i++)
        if (accept_path(parser, &states[i].path, &match))
            return (struct run){{&states[i].source, BINDING_STATE, match.index,
                                 .modifiers = match.back ? BINDING_BACK : 0},
                                1};
    miss_binding(parser, "state that this kind of program can bind");
    return (struct run){0};
}

static float parse_signed(struct parser *parser)
{
    return parser_sign(parser) ? -parser_number(parser) : parser_number(parser);
}

static struct run parse_item(struct parser *parser, bool several)
{
    struct assembly_binding binding = {.kind = BINDING_CONSTANT, .values = {0, 0, 0, 1}};
    if (parser_accept(parser, "state"))
        return parse_state(parser, several);
    if (parser_accept(parser, "program")) {
        parser_expect(parser, ".");
        binding.kind = parser_accept(parser, "env") ? BINDING_ENVIRONMENT : BINDING_LOCAL;
        if (binding.kind == BINDING_LOCAL && !parser_accept(parser, "local"))
            parser_miss(parser, "'env' or 'local'");
        return parse_range(parser, binding, several);
    }
    bool vector = parser_accept(parser, "{");
    binding.values[0] = parse_signed(parser);
    for (int c = 1; c < 4 && (!vector || parser_accept(parser, ",")); c++)
        binding.values[c] = vector ? parse_signed(parser) : binding.values[0];
    if (vector)
        parser_expect(parser, "}");
    return (struct run){binding, 1};
}

bool starts_parameter(const struct parser *parser)
{
    struct token token = parser->token;
    return token.kind == TOKEN_INTEGER || token.kind == TOKEN_REAL || token_spells(token, "{") ||
           token_spells(token, "state") || token_spells(token, "program");
}

static void add_run(struct parser *parser, struct token at, struct run run)
{
    assembly_bindings *bindings = &parser->result->bindings;
    parser_need(parser, at, ASSEMBLY_PARAMETERS, (int64_t)bindings->count + run.count);
    for (int i = 0; !parser->result->fault && i < run.count; i++, run.first.index++)
        ARRAY_PUSH(*bindings, run.first);
}

struct variable parameter_of(struct parser *parser, struct assembly_binding binding)
{
    uint64_t hash = XXH3_64bits(&binding, sizeof binding);
    const struct variable *known = id_map_get(&parser->parameters, hash);
    if (known)
        return *known;
    struct variable variable = variable_of(REGISTER_PARAMETER, ASSEMBLY_PARAMETER,
                                           (int)parser->result->bindings.count, "");
    add_run(parser, parser->token, (struct run){binding, 1});
    text_print(&parser->globals, "uniform vec4 %s;\n", variable.glsl);
    id_map_put(&parser->parameters, hash, alloc_copy(&variable, sizeof variable));
    return variable;
}

struct variable parse_parameter(struct parser *parser)
{
    return parameter_of(parser, parse_item(parser, false).first);
}

// An array has a uniform of its own, so that a read past its end is undefined as it should be.
struct variable parse_parameter_array(struct parser *parser)
{
    int first = (int)parser->result->bindings.count;
    struct variable array = variable_of(REGISTER_ARRAY, ASSEMBLY_PARAMETER, first, "");
    parser_expect(parser, "{");
    do {
        struct token start = parser->token;
        add_run(parser, start, parse_item(parser, true));
    } while (parser_accept(parser, ","));
    parser_expect(parser, "}");
    array.count = (int)parser->result->bindings.count - first;
    text_print(&parser->globals, "uniform vec4 %s[%d];\n", array.glsl, array.count);
    return array;
}
