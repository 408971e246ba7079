// What annotated code says about variables and results: which are unwritten, and how few bits they
// may be held in.
#include <stdlib.h>
#include <string.h>

#include "formats/base/text.h"
#include "reference/base/precision.h"
#include "reference/shader/lower/lowering.h"

ir_value unwritten_value(struct lowering *lowering, char *name, enum ir_type type)
{
    struct ir_program *program = lowering->builder.program;
    ARRAY_PUSH(program->unwritten_names, name);
    return ir_append(&lowering->builder,
                     (struct ir_instruction){
                         IR_UNWRITTEN, .immediate = (uint32_t)program->unwritten_names.count - 1,
                         .range = type, .uniform = true});
}

// The member of a structure, or of an array of them, that holds a word; NULL for other types.
// `*word` becomes the word of that member.
static const struct spirv_member *member_at(const struct lowering *lowering, uint32_t type,
                                            int *word)
{
    int count;
    const struct spirv_id *structure =
        &lowering->ids[spirv_innermost(lowering->module, type, &count)];
    if (structure->op != SpvOpTypeStruct || !structure->size)
        return NULL;
    *word %= structure->size;
    const struct spirv_member *member = &structure->members.items[structure->length - 1];
    while (member->word > *word)
        member--;
    *word -= member->word;
    return member;
}

char *name_of_word(const struct lowering *lowering, uint32_t variable, int word)
{
    struct text name = {0};
    text_print(&name, "%s", lowering->ids[variable].name);
    uint32_t type = spirv_held_type(lowering->module, variable);
    for (const struct spirv_member *member; (member = member_at(lowering, type, &word));
         type = member->type)
        text_print(&name, "%s%s", name.length ? "." : "", member->name);
    return text_take(&name);
}

// A structure counts as floats.
static enum ir_type ir_type_of(const struct lowering *lowering, uint32_t type)
{
    SpvOp scalar = scalar_of(lowering, type)->op;
    return scalar == SpvOpTypeBool  ? IR_TYPE_BOOL
           : scalar == SpvOpTypeInt ? IR_TYPE_INT
                                    : IR_TYPE_FLOAT;
}

// The words of one member share a value, and those of a variable in local memory all do.
static const ir_value *unwritten_words(struct lowering *lowering, uint32_t named, int count)
{
    struct binding *binding = &lowering->bindings[named];
    if (binding->unwritten)
        return binding->unwritten;
    binding->unwritten = alloc_zeroed((size_t)count + 1, sizeof(ir_value));
    for (int i = 0; i < count; i++) {
        int word = i;
        uint32_t type = spirv_held_type(lowering->module, named);
        for (const struct spirv_member *member; (member = member_at(lowering, type, &word));)
            type = member->type;
        binding->unwritten[i] = word ? binding->unwritten[i - 1]
                                     : unwritten_value(lowering, name_of_word(lowering, named, i),
                                                       ir_type_of(lowering, type));
    }
    return binding->unwritten;
}

void annotate_unwritten(struct lowering *lowering, uint32_t variable, uint32_t named)
{
    const struct pointer *pointer = &lowering->bindings[variable].pointer;
    int size = lowering->ids[pointer->type].size;
    if (!lowering->builder.annotates || !size)
        return;
    lowering_spend(lowering, size);
    if (pointer->kind == MEMORY_CELLS)
        memcpy(lowering->cells + pointer->offset, unwritten_words(lowering, named, size),
               (size_t)size * sizeof(ir_value));
    if (pointer->kind == MEMORY_LOCAL)
        ir_append(&lowering->builder,
                  (struct ir_instruction){IR_FILL_LOCAL,
                                          {*unwritten_words(lowering, named, 1)},
                                          .immediate = (uint32_t)pointer->offset,
                                          .range = (uint32_t)size - 1});
}

void annotate_iteration(struct lowering *lowering)
{
    const struct spirv_block *entry =
        &lowering->module->blocks.items[lowering->ids[lowering->function].block];
    for (const uint32_t *words = entry->first;
         lowering->builder.annotates && spirv_op(words) == SpvOpVariable;
         words = spirv_next(words)) {
        lowering_spend(lowering, 1);
        if (loop_depth_of(&lowering->loop_depths, lowering->ids[words[2]].name) >=
            lowering->loop_depth)
            annotate_unwritten(lowering, words[2], words[2]);
    }
}

void annotate_unwritten_globals(struct lowering *lowering, SpvStorageClass storage)
{
    const struct spirv_module *module = lowering->module;
    for (size_t i = 0; i < module->globals.count; i++)
        if (spirv_storage(module, module->globals.items[i]) == storage)
            annotate_unwritten(lowering, module->globals.items[i], module->globals.items[i]);
}

// glslang passes each argument in a variable of its own. That of an `out` parameter is one that
// only the call writes.
void annotate_out_parameters(struct lowering *lowering, const uint32_t *words)
{
    const uint32_t *parameter = spirv_next(lowering->ids[words[3]].words);
    for (int i = 4; i < spirv_length(words); i++, parameter = spirv_next(parameter)) {
        const struct spirv_id *argument = &lowering->ids[words[i]];
        if (argument->op == SpvOpVariable && argument->stores == 1 &&
            spirv_storage(lowering->module, words[i]) == SpvStorageClassFunction)
            annotate_unwritten(lowering, words[i], parameter[2]);
    }
}

void annotate_missing_return(struct lowering *lowering, uint32_t id)
{
    ir_value *words = value_of(lowering, id);
    if (!lowering->builder.annotates || *words != IR_ZERO)
        return;
    const char *function = lowering->ids[lowering->function].name;
    struct text name = {0};
    text_print(&name, "%.*s()", (int)strcspn(function, "("), function);
    ir_value value =
        unwritten_value(lowering, text_take(&name), ir_type_of(lowering, lowering->ids[id].type));
    for (int i = 0; i < size_of(lowering, id); i++)
        words[i] = value;
}

// A NaN is what glslang makes of a constant expression outside a function's domain.
void annotate_constant(struct lowering *lowering, uint32_t id)
{
    if (!lowering->builder.annotates ||
        scalar_of(lowering, lowering->ids[id].type)->op != SpvOpTypeFloat)
        return;
    ir_value *words = lowering->bindings[id].words;
    bool doubles = scalar_of(lowering, lowering->ids[id].type)->size == 2;
    for (int i = doubles; i < size_of(lowering, id); i += 1 + doubles) {
        uint32_t bits;
        ir_is_constant(&lowering->builder, words[i], &bits);
        // A double's high word tells a quiet NaN, and the bounds flush a double where they read it.
        if ((bits & INT32_MAX) > (doubles ? 0x7FF00000 : 0x7F800000))
            words[i] = BINARY(UNDEFINED_IF, words[i], IR_TRUE);
        else if (!doubles)
            words[i] = UNARY(FLUSH, words[i]);
    }
}

static ir_value hold(struct lowering *lowering, uint32_t type, ir_value value,
                     enum ir_precision precision)
{
    const struct spirv_id *scalar = scalar_of(lowering, type);
    if (scalar->op == SpvOpTypeFloat)
        return ir_hold(&lowering->builder, value, precision);
    if (scalar->op != SpvOpTypeInt || precision == IR_HIGHP)
        return value;
    int count = 1 << (precision == IR_LOWP ? LOW_INTEGER_BITS : MEDIUM_INTEGER_BITS);
    int least = scalar->words[3] ? -count / 2 : 0;
    return TERNARY(NARROW, value, WORD(least), WORD(least + count - 1));
}

void annotate_precision(struct lowering *lowering, uint32_t id)
{
    enum ir_precision precision = precision_of(lowering, id);
    ir_value *words = value_of(lowering, id);
    for (int i = 0; precision != IR_HIGHP && i < size_of(lowering, id); i++)
        words[i] = hold(lowering, lowering->ids[id].type, words[i], precision);
}

ir_value annotate_output(struct lowering *lowering, uint32_t variable, int word, ir_value value)
{
    if (!lowering->builder.annotates || !lowering->request->es_source)
        return value;
    uint32_t type = spirv_held_type(lowering->module, variable);
    const struct spirv_id *id = &lowering->ids[variable];
    enum ir_precision precision = precision_of_name(lowering, id->name, &id->qualifiers);
    for (const struct spirv_member *member; (member = member_at(lowering, type, &word));
         type = member->type)
        precision = precision_of_name(lowering, member->name, &member->qualifiers);
    return hold(lowering, type, value, precision);
}

// GLSL 4.60, section 5.11: such a write may land in any other variable.
void annotate_stray_write(struct lowering *lowering, ir_value outside)
{
    struct ir_builder *builder = &lowering->builder;
    if (outside != IR_ZERO)
        ir_append(builder,
                  (struct ir_instruction){IR_SPOIL, {BINARY(AND, ir_mask(builder), outside)}});
}

// A flat input is how a value of the whole draw reaches the fragment stage, so it gets the benefit
// of the doubt.
void annotate_input(struct lowering *lowering, const struct stage_input *input, ir_value value)
{
    static const enum input_source shared[] = {INPUT_BASE_VERTEX, INPUT_BASE_INSTANCE,
                                               INPUT_DRAW_ID,     INPUT_PATCH_VERTICES,
                                               INPUT_GROUP_ID,    INPUT_GROUP_COUNT};
    bool differs =
        lowering->request->stage != STAGE_FRAGMENT || input->interpolation != INTERPOLATE_FLAT;
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        differs &= input->source != shared[i];
    lowering->builder.origins.items[value].per_invocation = differs;
}

// GLSL 4.60, sections 4.1.7 and 4.3.9: it is undefined unless it is dynamically uniform. Whether it
// is depends on the whole draw, so one that may not be counts as loose.
ir_value annotate_shared_index(struct lowering *lowering, ir_value index)
{
    const struct ir_builder *builder = &lowering->builder;
    return builder->annotates && builder->origins.items[index].per_invocation
               ? BINARY(ANYTHING_IF, index, IR_TRUE)
               : index;
}
