// Texture environments, colour sum and fog as GLSL (GL 3.3 compatibility, sections 3.9.16 to 3.11).
#include "reference/base/precision.h"
#include "reference/legacy/combiner_shader.h"
#include "reference/legacy/fixed_key.h"

struct snippet {
    GLenum name;
    const char *text, *other;
};

// The sampler's type, and the lookup without and with a comparison.
static const struct lookup {
    GLenum target;
    const char *type, *plain, *shadow;
} lookups[] = {
    {GL_TEXTURE_1D, "1D", "texture1DProj", "shadow1DProj"},
    {GL_TEXTURE_2D, "2D", "texture2DProj", "shadow2DProj"},
    {GL_TEXTURE_RECTANGLE, "2DRect", "texture2DRectProj", "shadow2DRectProj"},
    {GL_TEXTURE_3D, "3D", "texture3DProj"},
    {GL_TEXTURE_CUBE_MAP, "Cube", "textureCube"},
};

// The colour and the alpha of each mode, from the previous colour p, the texel t and the constant
// c.
static const struct snippet modes[] = {
    {GL_MODULATE, "p.rgb * t.rgb", "p.a * t.a"},
    {GL_REPLACE, "t.rgb", "t.a"},
    {GL_DECAL, "mix(p.rgb, t.rgb, t.a)", "p.a"},
    {GL_BLEND, "mix(p.rgb, c.rgb, t.rgb)", "p.a * t.a"},
    {GL_ADD, "p.rgb + t.rgb", "p.a * t.a"},
};

// The second formula is that of the mode GL_COMBINE4_NV.
static const struct snippet functions[] = {
    {GL_REPLACE, "a0"},
    {GL_MODULATE, "a0 * a1"},
    {GL_ADD, "a0 + a1", "a0 * a1 + a2 * a3"},
    {GL_ADD_SIGNED, "a0 + a1 - 0.5", "a0 * a1 + a2 * a3 - 0.5"},
    {GL_INTERPOLATE, "a0 * a2 + a1 * (1.0 - a2)"},
    {GL_SUBTRACT, "a0 - a1"},
    {GL_DOT3_RGB, "vec4(4.0 * dot(a0.rgb - 0.5, a1.rgb - 0.5))"},
    {GL_DOT3_RGBA, "vec4(4.0 * dot(a0.rgb - 0.5, a1.rgb - 0.5))"},
    {GL_MODULATE_ADD_ATI, "a0 * a2 + a1"},
    {GL_MODULATE_SIGNED_ADD_ATI, "a0 * a2 + a1 - 0.5"},
    {GL_MODULATE_SUBTRACT_ATI, "a0 * a2 - a1"},
};

static const struct snippet sources[] = {
    {GL_TEXTURE, "t"},  {GL_CONSTANT, "c"},     {GL_PRIMARY_COLOR, "gl_Color"},
    {GL_PREVIOUS, "p"}, {GL_ZERO, "vec4(0.0)"}, {GL_ONE, "vec4(1.0)"}};

static const struct snippet operands[] = {
    {GL_SRC_COLOR, "", ""},
    {GL_ONE_MINUS_SRC_COLOR, "1.0 - ", ""},
    {GL_SRC_ALPHA, "", ".aaaa"},
    {GL_ONE_MINUS_SRC_ALPHA, "1.0 - ", ".aaaa"},
};

static const struct snippet *find_snippet(const struct snippet *table, size_t count, GLenum name)
{
    while (--count > 0 && table->name != name)
        table++;
    return table;
}
#define SNIPPET(table, name) find_snippet(table, COUNT_OF(table), name)

static const struct lookup *lookup_of(GLenum target)
{
    const struct lookup *lookup = lookups;
    while (lookup->target != target)
        lookup++;
    return lookup;
}

static void write_combiner(struct text *glsl, GLenum mode, const struct combiner *combiner,
                           const char *components)
{
    for (int i = 0; i < COMBINER_ARGUMENTS; i++) {
        const struct snippet *operand = SNIPPET(operands, combiner->operands[i]);
        GLenum unit = combiner->sources[i] - GL_TEXTURE0;
        text_print(glsl, "a%d = %s", i, operand->text);
        if (unit < MAX_LEGACY_TEXTURE_UNITS)
            text_print(glsl, "texel%u", unit);
        else
            text_print(glsl, "%s", SNIPPET(sources, combiner->sources[i])->text);
        text_print(glsl, "%s;\n", operand->other);
    }
    const struct snippet *function = SNIPPET(functions, combiner->function);
    text_print(glsl, "next.%s = %d.0 * (%s).%s;\n", components, (int)combiner->scale,
               mode == GL_COMBINE4_NV && function->other ? function->other : function->text,
               components);
}

static void write_mode(struct text *glsl, const struct fragment_unit_key *unit)
{
    GLenum base = unit->base_format;
    bool has_alpha =
        base == GL_ALPHA || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY || base == GL_RGBA;
    const struct snippet *mode = SNIPPET(modes, unit->mode);
    const char *alpha = has_alpha ? mode->other : "p.a";
    if (base == GL_INTENSITY && unit->mode == GL_BLEND)
        alpha = "mix(p.a, c.a, t.a)";
    else if (base == GL_INTENSITY && unit->mode == GL_ADD)
        alpha = "p.a + t.a";
    text_print(glsl, "next = vec4(%s, %s);\n", base == GL_ALPHA ? "p.rgb" : mode->text, alpha);
}

static void write_unit(struct text *glsl, const struct fragment_key *key, int index)
{
    const struct fragment_unit_key *unit = &key->units[index];
    text_print(glsl, "t = texel%d;\nc = SATURATE(gl_TextureEnvColor[%d]);\n", index, index);
    if (!combines(unit->mode)) {
        write_mode(glsl, unit);
    } else if (unit->rgb.function == GL_DOT3_RGBA) {
        write_combiner(glsl, unit->mode, &unit->rgb, "rgba");
    } else {
        write_combiner(glsl, unit->mode, &unit->rgb, "rgb");
        write_combiner(glsl, unit->mode, &unit->alpha, "a");
    }
    text_print(glsl, "p = SATURATE(next);\n");
}

// Defines SAMPLE0(v) and so on. A unit that is off gives what the environments or a shader expect.
static void write_lookup(struct text *glsl, const struct fragment_key *key, int index)
{
    const struct fragment_unit_key *unit = &key->units[index];
    if (unit->target == GL_NONE) {
        text_print(glsl, "#define SAMPLE%d(v) vec4(vec3(%d.0), 1.0)\n", index, !key->shader);
        return;
    }
    const struct lookup *lookup = lookup_of(unit->target);
    bool shadow = unit->shadow && lookup->shadow;
    text_print(glsl, "uniform sampler%s%s unit%d;\n#define SAMPLE%d(v) %s(unit%d, v%s)\n",
               lookup->type, shadow ? "Shadow" : "", index, index,
               shadow ? lookup->shadow : lookup->plain, index,
               lookup->target == GL_TEXTURE_CUBE_MAP ? ".stp" : "");
}

static void write_environments(struct text *glsl, const struct fragment_key *key)
{
    for (int i = 0; i < MAX_LEGACY_TEXTURE_UNITS; i++)
        text_print(glsl, "vec4 texel%d = SATURATE(SAMPLE%d(gl_TexCoord[%d]));\n", i, i, i);
    for (int i = 0, written = 0; i < MAX_LEGACY_TEXTURE_UNITS; i++) {
        if (key->units[i].target == GL_NONE)
            continue;
        // The colour from the unit before may have been held in fixed point.
        if (written++ && key->clamp)
            text_print(glsl, "p = EITHER(p, SATURATE(p + EITHER(1.0, -1.0) / %d.0));\n",
                       (int)(1 / FIXED_COLOR_SLACK));
        write_unit(glsl, key, i);
    }
    if (key->color_sum)
        text_print(glsl, "p.rgb = SATURATE(p.rgb + gl_SecondaryColor.rgb);\n");
}

void write_fragment_stage(struct text *glsl, const struct fragment_key *key)
{
    text_print(
        glsl,
        "#version 120\n#extension GL_ARB_texture_rectangle : enable\n#define SATURATE(x) %s\n",
        key->clamp ? "clamp(x, 0.0, 1.0)" : "(x)");
    write_either(glsl, key->bounded);
    write_fog_declarations(glsl, &key->fog);
    for (int i = 0; i < MAX_LEGACY_TEXTURE_UNITS; i++)
        write_lookup(glsl, key, i);
    if (key->shader)
        text_print(glsl, "uniform vec4 " COMBINER_UNIFORM "[%d];\n", COMBINER_CONSTANTS);
    text_print(glsl, "void main() {\nvec4 p = gl_Color, t, c, a0, a1, a2, a3, next;\n");
    if (key->shader)
        write_combiner_shader(glsl, key->shader);
    else
        write_environments(glsl, key);
    if (key->fog.mode != GL_NONE)
        write_fragment_fog(glsl, &key->fog);
    text_print(glsl, "gl_FragColor = p;\n}\n");
}
