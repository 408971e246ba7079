// In the GLSL, r holds the registers. Instructions read s, which is what r was before their pair.
#include "reference/legacy/combiner_shader.h"

#include <stdlib.h>

static void destroy_shader(struct object *object)
{
    text_free(&((struct combiner_shader *)object)->glsl);
}

static struct combiner_shader *create_shader(struct context *context, GLuint name)
{
    return object_create(context, OBJECT_COMBINER_SHADER, name, sizeof(struct combiner_shader),
                         destroy_shader);
}

struct combiner_state *combiner_state_create(struct context *context)
{
    struct combiner_state *state = NEW(struct combiner_state);
    state->initial = create_shader(context, 0);
    state->bound = object_retain(state->initial);
    return state;
}

void combiner_state_free(struct combiner_state *state)
{
    object_release(state->bound);
    object_release(state->initial);
    free(state);
}

struct combiner_shader *combiner_shader_obtain(struct context *context, GLuint name)
{
    struct combiner_shader *shader = name ? object_find(context, OBJECT_COMBINER_SHADER, name)
                                          : context->legacy->combiners->initial;
    return shader ? shader : create_shader(context, name);
}

const struct combiner_shader *combiner_shader_in_use(const struct context *context)
{
    const struct legacy_state *legacy = context->legacy;
    return legacy->now.switches.global[SWITCH_COMBINER_SHADER] ? legacy->combiners->bound : NULL;
}

const float *combiner_constant(const struct context *context, int index)
{
    const struct combiner_state *state = context->legacy->combiners;
    return (state->bound->own_constants >> index & 1 ? state->bound->constants
                                                     : state->constants)[index];
}

bool combiner_query(GLenum name, struct answer *answer)
{
    static const GLenum values[][2] = {
        {GL_NUM_FRAGMENT_REGISTERS_ATI, COMBINER_REGISTERS},
        {GL_NUM_FRAGMENT_CONSTANTS_ATI, COMBINER_CONSTANTS},
        {GL_NUM_PASSES_ATI, COMBINER_PASSES},
        {GL_NUM_INSTRUCTIONS_PER_PASS_ATI, COMBINER_PAIRS},
        {GL_NUM_INSTRUCTIONS_TOTAL_ATI, COMBINER_PASSES * COMBINER_PAIRS},
        {GL_NUM_INPUT_INTERPOLATOR_COMPONENTS_ATI, 3},
        {GL_NUM_LOOPBACK_COMPONENTS_ATI, 3},
        {GL_COLOR_ALPHA_PAIRING_ATI, GL_TRUE},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i][0] == name)
            return answer_integer(answer, values[i][1]);
    return false;
}

static const struct operation {
    GLenum name;
    int arguments;
    const char *glsl;
} operations[] = {
    {GL_MOV_ATI, 1, "a0"},
    {GL_ADD_ATI, 2, "a0 + a1"},
    {GL_SUB_ATI, 2, "a0 - a1"},
    {GL_MUL_ATI, 2, "a0 * a1"},
    {GL_DOT3_ATI, 2, "dot(a0.rgb, a1.rgb)"},
    {GL_DOT4_ATI, 2, "dot(a0, a1)"},
    {GL_MAD_ATI, 3, "a0 * a1 + a2"},
    {GL_LERP_ATI, 3, "mix(a2, a1, a0)"},
    {GL_DOT2_ADD_ATI, 3, "dot(a0.rg, a1.rg) + a2.b"},
    {GL_CND_ATI, 3,
     "a2.r > 0.5 ? a0.r : a1.r, a2.g > 0.5 ? a0.g : a1.g, a2.b > 0.5 ? a0.b : a1.b, "
     "a2.a > 0.5 ? a0.a : a1.a"},
    {GL_CND0_ATI, 3,
     "a2.r < 0.0 ? a1.r : a0.r, a2.g < 0.0 ? a1.g : a0.g, a2.b < 0.0 ? a1.b : a0.b, "
     "a2.a < 0.0 ? a1.a : a0.a"},
    {GL_NONE},
};

static const struct operation *operation_named(GLenum name)
{
    const struct operation *operation = operations;
    while (operation->name != GL_NONE && operation->name != name)
        operation++;
    return operation;
}

int combiner_argument_count(GLenum operation)
{
    return operation_named(operation)->arguments;
}

float combiner_scale(GLuint modifier)
{
    static const struct {
        GLuint bit;
        float scale;
    } scales[] = {{GL_NONE, 1},
                  {GL_2X_BIT_ATI, 2},
                  {GL_4X_BIT_ATI, 4},
                  {GL_8X_BIT_ATI, 8},
                  {GL_HALF_BIT_ATI, 0.5F},
                  {GL_QUARTER_BIT_ATI, 0.25F},
                  {GL_EIGHTH_BIT_ATI, 0.125F}};
    for (size_t i = 0; i < COUNT_OF(scales); i++)
        if (scales[i].bit == (modifier & ~GL_SATURATE_BIT_ATI))
            return scales[i].scale;
    return 0;
}

void combiner_shader_begin(struct combiner_shader *shader)
{
    shader->begun = true;
    shader->valid = false;
    shader->progress = (struct combiner_progress){0};
    shader->own_constants = 0;
    text_clear(&shader->glsl);
}

static void write_snapshot(struct text *glsl)
{
    for (int i = 0; i < COMBINER_REGISTERS; i++)
        text_print(glsl, "s%d = r%d;\n", i, i);
}

static void begin_second_pass(struct combiner_shader *shader)
{
    struct combiner_progress *progress = &shader->progress;
    progress->pass++;
    progress->pairs = 0;
    progress->routed = 0;
    progress->unpaired = GL_NONE;
    write_snapshot(&shader->glsl);
    for (int i = 0; i < COMBINER_REGISTERS; i++)
        text_print(&shader->glsl, "r%d = EITHER(r%d, undefined);\n", i, i);
}

void combiner_shader_route(struct combiner_shader *shader, GLenum destination, GLenum source,
                           GLenum swizzle, bool samples)
{
    struct combiner_progress *progress = &shader->progress;
    struct text *glsl = &shader->glsl;
    if (progress->pairs)
        begin_second_pass(shader);
    unsigned to = destination - GL_REG_0_ATI, set = source - GL_TEXTURE0;
    bool takes_q = swizzle == GL_SWIZZLE_STQ_ATI || swizzle == GL_SWIZZLE_STQ_DQ_ATI;
    progress->routed |= 1U << to;
    if (set < MAX_LEGACY_TEXTURE_UNITS) {
        *(takes_q ? &progress->with_q : &progress->with_r) |= 1U << set;
        text_print(glsl, "c.xyz = gl_TexCoord[%u].st%c;\n", set, takes_q ? 'q' : 'p');
    } else {
        text_print(glsl, "c = s%u;\n", source - GL_REG_0_ATI);
    }
    if (swizzle == GL_SWIZZLE_STR_DR_ATI || swizzle == GL_SWIZZLE_STQ_DQ_ATI)
        text_print(glsl, "c.xyz = vec3(c.xy, 1.0) / c.z;\n");
    if (samples)
        text_print(glsl, "r%u = SAMPLE%u(vec4(c.xyz, 1.0));\n", to, to);
    else
        text_print(glsl, "r%u = vec4(c.xyz, undefined.w);\n", to);
}

static void write_argument(struct text *glsl, int index, GLenum source, GLenum replication,
                           GLuint modifier)
{
    text_print(glsl, "a%d = ", index);
    if (source - GL_REG_0_ATI < COMBINER_REGISTERS)
        text_print(glsl, "s%u", source - GL_REG_0_ATI);
    else if (source - GL_CON_0_ATI < COMBINER_CONSTANTS)
        text_print(glsl, COMBINER_UNIFORM "[%u]", source - GL_CON_0_ATI);
    else if (source <= GL_ONE)
        text_print(glsl, "vec4(%u.0)", source);
    else
        text_print(glsl, source == GL_PRIMARY_COLOR ? "gl_Color" : "gl_SecondaryColor");
    static const char *const replications[] = {".rrrr", ".gggg", ".bbbb", ".aaaa"};
    text_print(glsl, "%s;\n",
               replication - GL_RED < COUNT_OF(replications) ? replications[replication - GL_RED]
                                                             : "");
    if (modifier & GL_COMP_BIT_ATI)
        text_print(glsl, "a%d = 1.0 - a%d;\n", index, index);
    if (modifier & GL_BIAS_BIT_ATI)
        text_print(glsl, "a%d -= 0.5;\n", index);
    text_print(glsl, "a%d *= %s%d.0;\n", index, modifier & GL_NEGATE_BIT_ATI ? "-" : "",
               modifier & GL_2X_BIT_ATI ? 2 : 1);
}

void combiner_shader_add(struct combiner_shader *shader,
                         const struct combiner_instruction *instruction)
{
    struct combiner_progress *progress = &shader->progress;
    struct text *glsl = &shader->glsl;
    if (!instruction->alpha || !progress->unpaired) {
        progress->pairs++;
        write_snapshot(glsl);
    }
    progress->unpaired = instruction->alpha ? GL_NONE : instruction->operation;
    // The alpha half of a dot product takes what the colour half left in t.
    if (!instruction->alpha || !combiner_is_dot(instruction->operation)) {
        for (int i = 0; i < instruction->count; i++) {
            GLenum source = instruction->arguments[i].source;
            progress->colors_in_first_pass |=
                !progress->pass &&
                (source == GL_PRIMARY_COLOR || source == GL_SECONDARY_INTERPOLATOR_ATI);
            write_argument(glsl, i, source, instruction->arguments[i].replication,
                           instruction->arguments[i].modifier);
        }
        text_print(glsl, "t = vec4(%s);\n", operation_named(instruction->operation)->glsl);
    }
    text_print(glsl, "next = t * (%d.0 / 8.0);\n",
               (int)(8 * combiner_scale(instruction->modifier)));
    if (instruction->modifier & GL_SATURATE_BIT_ATI)
        text_print(glsl, "next = clamp(next, 0.0, 1.0);\n");
    for (int c = 0; c < 4; c++)
        if (instruction->alpha ? c == 3
                               : c < 3 && (!instruction->mask || instruction->mask >> c & 1))
            text_print(glsl, "r%u[%d] = next[%d];\n", instruction->destination - GL_REG_0_ATI, c,
                       c);
}

void write_combiner_shader(struct text *glsl, const struct combiner_shader *shader)
{
    text_print(glsl,
               "vec4 undefined, r0, r1, r2, r3, r4, r5, s0, s1, s2, s3, s4, s5;\n"
               "%sp = SATURATE(r0);\n",
               shader->valid ? text_string(&shader->glsl) : "");
}
