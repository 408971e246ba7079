// Which array or current value each of the vertex stage's attributes comes from.
#include "formats/base/integers.h"
#include "reference/raster/plan.h"
#include "reference/shader/glsl_type.h"
#include "reference/state/vertex_array.h"

#include <string.h>

enum {
    ALL_WORDS = 15
};

static struct vertex_source source_of(const struct context *context, const struct draw *draw,
                                      int slot)
{
    if (draw->sources)
        return draw->sources[slot];
    const struct vertex_array *array = context->vertices->bound;
    if (!(array->enabled >> slot & 1))
        return (struct vertex_source){0};
    const struct vertex_attribute *attribute = &array->attributes[slot];
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    const struct vertex_format *format = &attribute->format;
    struct vertex_source source = {
        .type = format->type,
        .components = format->components,
        .bgra = format->bgra,
        .normalized = format->normalized,
        .integer = format->integer,
        .stride = (size_t)binding->stride,
        .divisor = binding->divisor,
    };
    uint64_t offset = (uint64_t)binding->offset + attribute->relative_offset;
    if (binding->buffer && offset < binding->buffer->store.size) {
        source.store = &binding->buffer->store;
        source.bytes = binding->buffer->store.bytes + offset;
        source.size = binding->buffer->store.size - offset;
    } else if (!binding->buffer && binding->client && binding->offset) {
        source.bytes = (const uint8_t *)(uintptr_t)offset;
        source.size = SIZE_MAX;
    }
    return source;
}

// An index that is negative as an int is out of bounds even in the program's memory.
static uint32_t elements_in(const struct vertex_source *source)
{
    struct vertex_format format = {source->type, source->components};
    size_t size = (size_t)vertex_format_size(&format);
    if (source->size < size)
        return 0;
    size_t last = source->stride ? (source->size - size) / source->stride : INT32_MAX;
    return (uint32_t)(last < INT32_MAX ? last : INT32_MAX) + 1;
}

static void load_current(const struct context *context, int slot, union word current[4])
{
    if (slot >= MAX_VERTEX_ATTRIBS) {
        size_t count = slot == SOURCE_EDGE_FLAG || slot == ATTRIBUTE_FOG_COORD ? 1
                       : slot == ATTRIBUTE_NORMAL                              ? 3
                                                                               : 4;
        memcpy(current, legacy_current_attribute(context, slot), count * sizeof *current);
        return;
    }
    const struct current_attribute *value = &context->vertices->current[slot];
    for (int i = 0; i < 4; i++)
        current[i] = value->type == GL_DOUBLE ? (union word){.f = (float)value->d[i]}
                                              : (union word){.u = value->u[i]};
}

static void plan_attribute(const struct context *context, const struct draw *draw, int slot,
                           struct attribute_plan *attribute)
{
    bool position = slot == 0 || slot == ATTRIBUTE_VERTEX;
    struct vertex_source source = source_of(context, draw, position ? 0 : slot);
    if (position && !source.type)
        source = source_of(context, draw, ATTRIBUTE_VERTEX);
    *attribute = (struct attribute_plan){.source = source, .registers = {-1, -1, -1, -1}};
    attribute->current[3] = source.integer ? (union word){.i = 1} : (union word){.f = 1};
    if (source.type)
        attribute->elements = elements_in(&source);
    else
        load_current(context, slot, attribute->current);
}

// Whether one of the glVertexAttribL commands gave it.
static bool is_given_as_doubles(const struct context *context, const struct draw *draw, int slot)
{
    const struct vertex_array *array = context->vertices->bound;
    if (slot >= MAX_VERTEX_ATTRIBS)
        return false;
    if (draw->sources ? !draw->sources[slot].type : !(array->enabled >> slot & 1))
        return context->vertices->current[slot].type == GL_DOUBLE;
    return !draw->sources && array->attributes[slot].format.doubles;
}

// Turns the plan of an attribute of doubles into that of its words from `first` on, which are
// copied as they are. GL 4.6, section 10.2.1: the components that were not given are undefined.
static void take_words(const struct current_attribute *current, int first,
                       struct attribute_plan *attribute)
{
    static const double defaults[] = {0, 0, 0, 1};
    struct vertex_source *source = &attribute->source;
    memcpy(attribute->current, (source->type ? defaults : current->d) + first / 2,
           sizeof attribute->current);
    if (!source->type)
        return;
    int words = min_int(max_int(2 * source->components - first, 0), 4);
    source->type = words ? GL_UNSIGNED_INT : GL_NONE;
    source->components = words;
    source->integer = true;
    if (words && attribute->elements)
        source->bytes += (size_t)first * sizeof(uint32_t);
    attribute->undefined = ALL_WORDS << words;
}

static void plan_input(const struct context *context, const struct draw *draw,
                       const struct stage_input *input, struct attribute_plan *attribute)
{
    bool wide = glsl_scalar_words(input->scalar) == 2;
    plan_attribute(context, draw, input->slot, attribute);
    if (wide != is_given_as_doubles(context, draw, input->slot))
        attribute->undefined = ALL_WORDS;
    else if (wide)
        take_words(&context->vertices->current[input->slot], input->component / 4 * 4, attribute);
}

void plan_attributes(const struct context *context, struct plan *plan)
{
    const struct draw *draw = plan->draw;
    const struct stage_code *code = plan->vertex.code;
    plan->attribute_count = 0;
    for (int i = 0; i < code->input_count && code->inputs[i].source == INPUT_ATTRIBUTE; i++) {
        const struct stage_input *input = &code->inputs[i];
        if (i == 0 || input->slot != input[-1].slot ||
            input->component / 4 != input[-1].component / 4)
            plan_input(context, draw, input, &plan->attributes[plan->attribute_count++]);
        plan->attributes[plan->attribute_count - 1].registers[input->component % 4] = i;
    }
    bool restarts = draw->mode != GL_PATCHES ||
                    context_limit(context, GL_PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED);
    plan->restart = restarts && draw->index_type && !draw->sources &&
                    vertex_restart_index(context, draw->index_type, &plan->restart_index);
    plan->edge_flags =
        context_is_compatibility(context) && !plan->polygon.filled && !plan_is_reshaped(plan) &&
        (draw->mode == GL_TRIANGLES || draw->mode == GL_QUADS || draw->mode == GL_POLYGON);
    if (plan->edge_flags) {
        plan_attribute(context, draw, SOURCE_EDGE_FLAG, &plan->edge_flag);
        plan->edge_flag.source.integer = false;
    }
}
