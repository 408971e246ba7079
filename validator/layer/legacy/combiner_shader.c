// ATI_fragment_shader.
#include "validator/rules/combiner_shader.h"
#include "validator/layer/family.h"
#include "validator/rules/legacy.h"

#include <string.h>

static struct combiner_state *state(void)
{
    return layer_context()->legacy->combiners;
}

// Any name may be bound, so the names need only stay clear of those that were given out or bound.
ENTRY(GLuint, glGenFragmentShadersATI, GLuint range)
{
    struct context *context = layer_context();
    check_combiner_range(context, range);
    check_combiner_open(context, false);
    if (!layer_accepts() || layer_witnessed())
        return layer_accepts() ? (GLuint)layer_witnessed()->result.u : 0;
    GLuint *last = &context->shared->names[OBJECT_COMBINER_SHADER].last_generated;
    const struct object *shader;
    for (size_t cursor = 0; (shader = object_next(context, OBJECT_COMBINER_SHADER, &cursor));)
        *last = shader->name > *last ? shader->name : *last;
    if (range > UINT32_MAX - *last)
        return 0;
    *last += range;
    return *last - range + 1;
}

ENTRY(void, glBindFragmentShaderATI, GLuint name)
{
    check_combiner_open(layer_context(), false);
    if (layer_accepts())
        OBJECT_BIND(state()->bound, combiner_shader_obtain(layer_context(), name));
}

ENTRY(void, glDeleteFragmentShaderATI, GLuint name)
{
    struct context *context = layer_context();
    check_combiner_open(context, false);
    if (!layer_accepts() || !name)
        return;
    if (state()->bound == object_find(context, OBJECT_COMBINER_SHADER, name))
        OBJECT_BIND(state()->bound, state()->initial);
    name_delete(context, OBJECT_COMBINER_SHADER, name);
}

ENTRY(void, glBeginFragmentShaderATI, void)
{
    check_combiner_open(layer_context(), false);
    if (!layer_accepts())
        return;
    state()->open = true;
    combiner_shader_begin(state()->bound);
}

// It ends the shader even if that is not valid.
ENTRY(void, glEndFragmentShaderATI, void)
{
    if (!check_combiner_open(layer_context(), true))
        return;
    check_combiner_end(layer_context());
    state()->open = false;
    state()->bound->valid = layer_accepts();
}

static void route(GLenum destination, GLenum source, GLenum swizzle, bool samples)
{
    check_combiner_route(layer_context(), destination, source, swizzle);
    if (layer_accepts())
        combiner_shader_route(state()->bound, destination, source, swizzle, samples);
}

ENTRY(void, glPassTexCoordATI, GLuint destination, GLuint source, GLenum swizzle)
{
    route(destination, source, swizzle, false);
}

ENTRY(void, glSampleMapATI, GLuint destination, GLuint source, GLenum swizzle)
{
    route(destination, source, swizzle, true);
}

// Only the colour instructions have a mask among their arguments.
static void add_instruction(struct api_call *call, const void *data)
{
    struct combiner_instruction instruction = *(const struct combiner_instruction *)data;
    const union api_value *next = call->args;
    instruction.operation = (GLenum)(next++)->u;
    instruction.destination = (GLenum)(next++)->u;
    instruction.mask = instruction.alpha ? 0 : (GLuint)(next++)->u;
    instruction.modifier = (GLuint)(next++)->u;
    for (int i = 0; i < instruction.count; i++) {
        instruction.arguments[i].source = (GLenum)(next++)->u;
        instruction.arguments[i].replication = (GLenum)(next++)->u;
        instruction.arguments[i].modifier = (GLuint)(next++)->u;
    }
    check_combiner_instruction(layer_context(), &instruction);
    if (layer_accepts())
        combiner_shader_add(state()->bound, &instruction);
}
FAMILY(add_instruction, WITH(combiner_instruction, .count = 1), glColorFragmentOp1ATI)
FAMILY(add_instruction, WITH(combiner_instruction, .count = 2), glColorFragmentOp2ATI)
FAMILY(add_instruction, WITH(combiner_instruction, .count = 3), glColorFragmentOp3ATI)
FAMILY(add_instruction, WITH(combiner_instruction, .alpha = true, .count = 1),
       glAlphaFragmentOp1ATI)
FAMILY(add_instruction, WITH(combiner_instruction, .alpha = true, .count = 2),
       glAlphaFragmentOp2ATI)
FAMILY(add_instruction, WITH(combiner_instruction, .alpha = true, .count = 3),
       glAlphaFragmentOp3ATI)

ENTRY(void, glSetFragmentShaderConstantATI, GLuint name, const GLfloat *values)
{
    check_legacy_range(layer_context(), "dst", name, GL_CON_0_ATI, COMBINER_CONSTANTS);
    if (!layer_accepts() || !values)
        return;
    GLuint index = name - GL_CON_0_ATI;
    struct combiner_shader *shader = state()->bound;
    memcpy((state()->open ? shader->constants : state()->constants)[index], values,
           4 * sizeof *values);
    shader->own_constants |= (unsigned)state()->open << index;
}
