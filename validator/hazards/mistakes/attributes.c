// Attributes that are given nothing, or the wrong kind of thing.
#include "validator/hazards/mistakes/reach.h"
#include "validator/layer/entry.h"

NATIVE_HAZARD(no_storage, "attribute/no-buffer", "glVertexAttribPointer glEnableVertexAttribArray",
              "a draw reads an enabled array that has no buffer and no pointer",
              "bind the buffer to GL_ARRAY_BUFFER before glVertexAttribPointer, with the vertex "
              "array bound");
HAZARD(not_enabled, "attribute/never-given", "glEnableVertexAttribArray glEnableClientState",
       "what a draw shows depends on an attribute that has no enabled array, and was never given a "
       "value",
       "enable its array, with the vertex array bound; or give it a value with glVertexAttrib");
NATIVE_HAZARD(wrong_type, "attribute/type-mismatch", "glVertexAttribPointer",
              "an attribute is supplied as another kind of number than it is declared as",
              "use glVertexAttribIPointer exactly for attributes declared as int, uint or their "
              "vectors, and glVertexAttribLPointer exactly for doubles");
HAZARD(not_bytes, "attribute/stride-not-in-bytes", "glVertexAttribPointer",
       "an array's stride is shorter than an element, and splits its components",
       "give the stride and the offset in bytes, not in numbers");
HAZARD(stale_divisor, "attribute/divisor-left-over", "glVertexAttribDivisor",
       "a draw that is not instanced reads an array whose divisor was set for an instanced one",
       "set the divisor back to 0, or keep a vertex array object for each layout");
RULE(zero_disabled, "attribute/zero-disabled", IN_GL, 0, "glBindAttribLocation",
     "a draw in a compatibility context has arrays, but none at attribute 0",
     "bind the position to location 0: without it, some drivers draw nothing",
     .kind = FINDING_PORTABILITY);

static struct setter array_setter(const struct drawing *drawing, GLenum name, int index)
{
    const struct context *context = drawing->context;
    return setter_of(context, context->vertices->bound, name, (GLuint)index);
}

static bool surely_matters(struct drawing *drawing, int slot)
{
    const struct reach *reach = reach_of(drawing);
    return reach && reach->sure.attributes >> slot & 1;
}

static bool may_matter(struct drawing *drawing, int slot)
{
    const struct reach *reach = reach_of(drawing);
    return reach ? reach->possible.attributes >> slot & 1 : !reach_can_follow(drawing);
}

// How the commands that give an attribute must agree with its declaration.
enum attribute_kind {
    KIND_FLOAT,
    KIND_INTEGER,
    KIND_WIDE,
};

static enum attribute_kind kind_of(GLenum scalar)
{
    return glsl_scalar_words(scalar) == 2 ? KIND_WIDE
           : scalar == GL_FLOAT           ? KIND_FLOAT
                                          : KIND_INTEGER;
}

static void examine_type(struct drawing *drawing, int slot, enum attribute_kind wanted)
{
    static const struct {
        const char *declared, *given;
    } words[] = {
        [KIND_FLOAT] = {"floating-point", "floating-point numbers"},
        [KIND_INTEGER] = {"an integer", "integers"},
        [KIND_WIDE] = {"64 bits wide", "64-bit numbers"},
    };
    const struct context *context = drawing->context;
    const struct vertex_array *array = context->vertices->bound;
    const struct vertex_format *format = &array->attributes[slot].format;
    bool enabled = array->enabled >> slot & 1;
    enum attribute_kind given = !enabled          ? kind_of(context->vertices->current[slot].type)
                                : format->doubles ? KIND_WIDE
                                : format->integer ? KIND_INTEGER
                                                  : KIND_FLOAT;
    if (given == wanted)
        return;
    struct setter setter = enabled
                               ? array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_TYPE, slot)
                               : setter_of(context, NULL, GL_CURRENT_VERTEX_ATTRIB, (GLuint)slot);
    if ((enabled || setter.function) && may_matter(drawing, slot))
        report_mistake(context, &wrong_type, drawing->programs[STAGE_VERTEX],
                       "%s is declared as %s, but its %s gives %s, so its value is undefined\nthat "
                       "was set by %s",
                       attribute_describe(drawing, slot), words[wanted].declared,
                       enabled ? "array" : "current value",
                       wanted == KIND_WIDE && given == KIND_FLOAT ? "32-bit floats"
                                                                  : words[given].given,
                       setter_describe(setter));
}

static void examine_disabled(struct drawing *drawing, int slot)
{
    const struct context *context = drawing->context;
    const struct vertex_array *array = context->vertices->bound;
    if (setter_of(context, NULL, GL_CURRENT_VERTEX_ATTRIB, (GLuint)slot).function ||
        !surely_matters(drawing, slot))
        return;
    // A program that turns the array off, or has it for other meshes, may be counting on the first
    // value, but not for all of its positions.
    struct setter disabled = array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_ENABLED, slot);
    bool collapses = drawing->reach->position_attributes >> slot & 1 && positions_collapse(drawing);
    struct setter pointer = array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_TYPE, slot);
    bool is_optional =
        !pointer.function && program_history(drawing->programs[STAGE_VERTEX])->fed >> slot & 1;
    if ((disabled.function || is_optional) && !collapses)
        return;
    struct text why = {0};
    if (disabled.function)
        text_print(&why, "its array was disabled by %s", setter_describe(disabled));
    else
        text_print(&why, "its array was never enabled in %s", object_describe(array));
    if (pointer.function)
        text_print(&why, ", though %s described it", setter_describe(pointer));
    report_mistake(context, &not_enabled, drawing->programs[STAGE_VERTEX],
                   "%s is (0, 0, 0, 1) for every vertex%s\n%s", attribute_describe(drawing, slot),
                   collapses ? ", so they all land on one point" : "", why.chars);
    text_free(&why);
}

static bool is_plain_draw(enum api_function function)
{
    function = api_functions[function].canonical;
    return function == API_glDrawArrays || function == API_glDrawElements ||
           function == API_glDrawElementsBaseVertex || function == API_glDrawRangeElements ||
           function == API_glDrawRangeElementsBaseVertex;
}

// Engines that keep track of divisors draw a single instance in this way too. They do not point the
// array elsewhere, for another program, and then leave its divisor alone.
static void examine_divisor(struct drawing *drawing, int slot)
{
    const struct context *context = drawing->context;
    const struct context_history *history = drawing->history;
    const struct vertex_attribute *attribute = &context->vertices->bound->attributes[slot];
    struct setter setter = array_setter(drawing, GL_VERTEX_BINDING_DIVISOR, attribute->binding);
    if (!is_plain_draw(layer_function()) || !drawing->vertex)
        return;
    bool is_stale = setter.call < history->last_instanced_at &&
                    array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_TYPE, slot).call >
                        history->last_instanced_at &&
                    history->last_instanced_program != object_name(drawing->programs[STAGE_VERTEX]);
    const struct reach *reach =
        is_stale || program_history(drawing->programs[STAGE_VERTEX])->draws == 1 ? reach_of(drawing)
                                                                                 : NULL;
    if (reach && reach->sure.attributes >> slot & 1 &&
        (is_stale || (reach->position_attributes >> slot & 1 && positions_collapse(drawing))))
        report_mistake(context, &stale_divisor, context->vertices->bound,
                       "%s has the divisor %u, so every vertex gets its first element\nthe divisor "
                       "was set by %s",
                       attribute_describe(drawing, slot),
                       vertex_array_binding(context->vertices->bound, slot)->divisor,
                       setter_describe(setter));
}

static void examine_enabled(struct drawing *drawing, int slot)
{
    const struct context *context = drawing->context;
    const struct vertex_array *array = context->vertices->bound;
    const struct vertex_attribute *attribute = &array->attributes[slot];
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    if (!binding->buffer && !binding->client) {
        struct setter pointer = array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_TYPE, slot);
        report_mistake(context, &no_storage, array, "%s is enabled in %s, and has no buffer\n%s %s",
                       attribute_describe(drawing, slot), object_describe(array),
                       pointer.function ? "none was bound, or it has been deleted, since"
                                        : "it has had none since",
                       setter_describe(pointer));
        return;
    }
    if (binding->divisor)
        examine_divisor(drawing, slot);
    int size = vertex_format_size(&attribute->format);
    if (slot < MAX_VERTEX_ATTRIBS && binding->stride < size &&
        binding->stride % vertex_type_size(attribute->format.type) && drawing->draw->count > 1)
        report_mistake(
            context, &not_bytes, array,
            "%s has elements of %d bytes, but a stride of %d\nthe array was described by %s",
            attribute_describe(drawing, slot), size, binding->stride,
            setter_describe(array_setter(drawing, GL_VERTEX_ATTRIB_ARRAY_TYPE, slot)));
}

static void examine_position_array(const struct drawing *drawing, uint64_t slots)
{
    const struct context *context = drawing->context;
    const struct vertex_array *array = context->vertices->bound;
    if (!context_has_fixed_function(context) ||
        array->enabled >> attribute_array_slot(context, 0) & 1)
        return;
    if (drawing->fixed_vertices)
        report_mistake(context, &not_enabled, NULL,
                       "nothing is drawn: no vertex shader is in use, and GL_VERTEX_ARRAY is "
                       "off\nthe array has been off since %s, and the program since %s",
                       setter_describe(setter_of(context, array, GL_VERTEX_ARRAY, EVERY_INDEX)),
                       setter_describe(setter_of(context, NULL, GL_CURRENT_PROGRAM, EVERY_INDEX)));
    else if (slots & array->enabled)
        report_mistake(context, &zero_disabled, drawing->programs[STAGE_VERTEX],
                       "%s has no enabled array, and in a compatibility context it is the one that "
                       "makes vertices",
                       attribute_describe(drawing, 0));
}

void examine_attributes(struct drawing *drawing)
{
    const struct vertex_array *array = drawing->context->vertices->bound;
    uint64_t slots = drawing_attributes(drawing);
    examine_position_array(drawing, slots);
    for (; slots; slots &= slots - 1) {
        int slot = __builtin_ctzll(slots);
        if (array->enabled >> slot & 1)
            examine_enabled(drawing, slot);
        else if (slot < MAX_VERTEX_ATTRIBS)
            examine_disabled(drawing, slot);
    }
    const struct stage_code *code = drawing->vertex;
    if (code)
        program_history(drawing->programs[STAGE_VERTEX])->fed |= array->enabled;
    for (int i = 0; code && i < code->input_count && code->inputs[i].source == INPUT_ATTRIBUTE;
         i++) {
        const struct stage_input *input = &code->inputs[i];
        if (input->slot < MAX_VERTEX_ATTRIBS && (!i || input->slot != input[-1].slot))
            examine_type(drawing, input->slot, kind_of(input->scalar));
    }
}
