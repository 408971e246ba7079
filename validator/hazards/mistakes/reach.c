#include "validator/hazards/mistakes/reach.h"

#include "reference/shader/ir/ir.h"
#include "reference/state/feedback.h"

#include <math.h>
#include <string.h>

enum {
    // In instructions.
    CREDIT_OF_A_DRAW = 50,
    FIRST_CREDIT = 40000,
    // And a program may always be followed this often.
    FIRST_RUNS = 2,
    ANY_VERTEX = -1,
};

// One pass through a stage.
struct walk {
    const struct drawing *drawing;
    const struct linkage *linkage;
    const struct stage_code *code;
    const struct ir_instruction *instructions;
    size_t count;
    struct fact *facts;
    int64_t vertex; // in the arrays, or ANY_VERTEX
};

static struct fact known(uint32_t bits)
{
    return (struct fact){bits, true};
}

static bool is_zero(struct fact fact)
{
    return fact.known && fact_float(fact) == 0;
}

static bool is_nan(struct fact fact)
{
    return fact.known && isnan(fact_float(fact));
}

static bool has_bits(struct fact fact, uint32_t bits)
{
    return fact.known && fact.bits == bits;
}

static struct fact fold(enum ir_op op, struct fact a, struct fact b, struct fact c)
{
    if (a.known && b.known && c.known)
        return known(ir_evaluate(op, a.bits, b.bits, c.bits));
    bool multiplies = op == IR_MULTIPLY || op == IR_MULTIPLY_ADD;
    if ((multiplies || op == IR_ADD || op == IR_SUBTRACT) && (is_nan(a) || is_nan(b) || is_nan(c)))
        return is_nan(a) ? a : is_nan(b) ? b : c;
    if (multiplies && (is_zero(a) || is_zero(b)))
        return c;
    if (op == IR_SELECT && a.known)
        return a.bits ? b : c;
    if ((op == IR_AND && (has_bits(a, 0) || has_bits(b, 0))) ||
        (op == IR_AND_NOT && (has_bits(a, 0) || has_bits(b, ~0U))))
        return known(0);
    if (op == IR_OR && (has_bits(a, ~0U) || has_bits(b, ~0U)))
        return known(~0U);
    return (struct fact){.varies = a.varies || b.varies || c.varies};
}

const void *block_bytes(const struct drawing *drawing, size_t block, size_t offset, size_t size)
{
    const struct linkage *linkage = drawing->programs[STAGE_VERTEX]->linkage;
    const struct buffer_range *range =
        &drawing->context->buffers->uniform[linkage->block_bindings[block]];
    if (!linkage->executable->blocks[block].std140 || offset + size > buffer_range_size(range))
        return NULL;
    const struct store *store = &range->buffer->store;
    offset += (size_t)range->offset;
    return store_certainty(store, offset, size) == CERTAINTY_EXACT ? store->bytes + offset : NULL;
}

// The words of gl_ModelViewMatrix and its like are filled in only when a draw is run.
static bool is_builtin_word(const struct executable *executable, uint32_t word)
{
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *uniform = &executable->uniforms[i];
        if (uniform->builtin && word - (uint32_t)uniform->word <
                                    (uint32_t)(uniform->size * glsl_type_words(uniform->type)))
            return true;
    }
    return false;
}

static uint32_t within(struct fact index, uint32_t range)
{
    return index.bits < range ? index.bits : range;
}

static struct fact load(const struct walk *walk, const struct ir_instruction *instruction)
{
    struct fact a = walk->facts[instruction->operands[0]],
                b = walk->facts[instruction->operands[1]];
    struct fact unknown = {.varies = a.varies || b.varies};
    if (!a.known || !b.known)
        return unknown;
    uint32_t word = instruction->immediate + within(a, instruction->range);
    if (instruction->op == IR_LOAD_TABLE)
        return known(walk->code->ir->table.items[word]);
    if (instruction->op == IR_LOAD_UNIFORM)
        return context_is_compatibility(walk->drawing->context) &&
                       is_builtin_word(walk->linkage->executable, word)
                   ? unknown
                   : known(walk->linkage->words[word]);
    const void *bytes = block_bytes(walk->drawing, within(b, instruction->range),
                                    (size_t)instruction->immediate + a.bits, sizeof word);
    if (!bytes)
        return unknown;
    memcpy(&word, bytes, sizeof word);
    return known(word);
}

static struct fact fetch(const struct walk *walk, const struct stage_input *input, int slot)
{
    const struct context *context = walk->drawing->context;
    const struct vertex_attribute *attribute = &context->vertices->bound->attributes[slot];
    const struct vertex_binding *binding = vertex_array_binding(context->vertices->bound, slot);
    size_t size = (size_t)vertex_format_size(&attribute->format);
    size_t start = (size_t)binding->offset + attribute->relative_offset +
                   (size_t)walk->vertex * (size_t)binding->stride;
    const struct store *store = binding->buffer ? &binding->buffer->store : NULL;
    if (binding->divisor || attribute->format.doubles || !store || start > store->size ||
        size > store->size - start || store_certainty(store, start, size) != CERTAINTY_EXACT)
        return (struct fact){0};
    return known(
        vertex_decode(context, &attribute->format, store->bytes + start).u[input->component]);
}

static struct fact input_fact(const struct walk *walk, const struct stage_input *input)
{
    const struct context *context = walk->drawing->context;
    if (input->source == INPUT_VERTEX_ID && walk->vertex != ANY_VERTEX)
        return known((uint32_t)walk->vertex);
    if (input->source != INPUT_ATTRIBUTE || walk->drawing->draw->sources)
        return (struct fact){.varies = true};
    const struct vertex_array *array = context->vertices->bound;
    int slot = attribute_array_slot(context, input->slot);
    if (!(array->enabled >> slot & 1))
        return (struct fact){0};
    if (glsl_scalar_words(input->scalar) == 2)
        return (struct fact){.varies = true};
    if (walk->vertex != ANY_VERTEX)
        return fetch(walk, input, slot);
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    if (input->component >= array->attributes[slot].format.components && input->component < 3)
        return known(0);
    return (struct fact){.varies = !binding->divisor && binding->stride};
}

static struct fact fact_of(const struct walk *walk, const struct ir_instruction *instruction)
{
    enum ir_op op = instruction->op;
    const ir_value *operands = instruction->operands;
    if (op < (enum ir_op)IR_PURE_COUNT) {
        struct fact given[3] = {known(0), known(0), known(0)};
        for (int i = 0; i < ir_ops[op].operand_count; i++)
            given[i] = walk->facts[operands[i]];
        return fold(op, given[0], given[1], given[2]);
    }
    if (op == IR_CONSTANT)
        return known(instruction->immediate);
    if (op == IR_INPUT)
        return input_fact(walk, &walk->code->inputs[instruction->immediate]);
    if (op == IR_LOAD_UNIFORM || op == IR_LOAD_TABLE || op == IR_LOAD_BLOCK)
        return load(walk, instruction);
    return (struct fact){.varies = true};
}

static struct walk begin_walk(const struct drawing *drawing, const struct stage_code *code)
{
    struct context_history *history = drawing->history;
    size_t count = code->ir->code.count;
    history->facts.items = alloc_reserve(history->facts.items, &history->facts.capacity, count,
                                         sizeof *history->facts.items);
    return (struct walk){drawing,   drawing->programs[STAGE_VERTEX]->linkage,
                         code,      code->ir->code.items,
                         count,     history->facts.items,
                         ANY_VERTEX};
}

// Fills in the facts, and gives those of the position and the point size.
static void walk_forward(const struct walk *walk, struct reach *reach)
{
    for (size_t i = 0; i < walk->count; i++) {
        const struct ir_instruction *instruction = &walk->instructions[i];
        walk->facts[i] = fact_of(walk, instruction);
        if (instruction->op != IR_OUTPUT || walk->code->stage != STAGE_VERTEX)
            continue;
        if (instruction->immediate < SLOT_POSITION + 4)
            reach->position[instruction->immediate] = walk->facts[instruction->operands[0]];
        if (instruction->immediate == SLOT_POINT_SIZE)
            reach->point_size = walk->facts[instruction->operands[0]];
    }
}

static void pass_back(const struct walk *walk, ir_value value)
{
    const struct fact *fact = &walk->facts[value];
    enum ir_op op = walk->instructions[value].op;
    int count;
    const ir_value *operands = ir_operands(walk->code->ir, value, &count);
    for (int i = 0; i < count; i++) {
        struct fact first = walk->facts[operands[0]];
        bool is_arm = op == IR_SELECT && i > 0;
        if (is_arm && first.known && (i == 1) != (first.bits != 0))
            continue;
        bool times_zero = op == IR_MULTIPLY_ADD && i < 2 && is_zero(walk->facts[operands[1 - i]]);
        struct fact *operand = &walk->facts[operands[i]];
        bool passes = !fact->known && !times_zero;
        operand->positional |= fact->positional;
        operand->matters |= fact->matters && passes;
        operand->surely |= fact->surely && passes && (!is_arm || first.known);
    }
}

static void note_use(const struct walk *walk, ir_value value, struct reach *reach)
{
    const struct ir_instruction *instruction = &walk->instructions[value];

    const struct ir_program *program = walk->code->ir;
    if (instruction->op == IR_TEXTURE) {
        const ir_value *operands = program->textures.items[instruction->immediate].operands;
        struct fact word = walk->facts[operands[IR_TEXTURE_SAMPLER]];
        int sampler = word.known ? ir_sampler_at(program, word.bits) : -1;
        uint64_t bit =
            sampler >= 0 && sampler < MOST_FOLLOWED_SAMPLERS ? UINT64_C(1) << sampler : 0;
        reach->possible.samplers |= bit;
        reach->sure.samplers |= walk->facts[value].surely ? bit : 0;
    }
    if (instruction->op == IR_LOAD_BLOCK && walk->facts[instruction->operands[1]].known) {
        uint32_t block = within(walk->facts[instruction->operands[1]], instruction->range);
        struct fact offset = walk->facts[instruction->operands[0]];
        size_t end =
            (size_t)instruction->immediate + (offset.known ? offset.bits : 0) + sizeof(uint32_t);
        if (block < MOST_FOLLOWED_BLOCKS && end > reach->block_needs[block])
            reach->block_needs[block] = end;
    }
}

// How much the words that a stage writes matter.
enum weight {
    WEIGHT_NONE,
    WEIGHT_POSSIBLE,
    WEIGHT_SURE,
};

static void note_input(const struct walk *walk, ir_value value, uint8_t varyings[SLOT_COUNT],
                       struct reach *reach)
{
    const struct stage_input *input = &walk->code->inputs[walk->instructions[value].immediate];
    struct fact fact = walk->facts[value];
    enum weight weight = fact.known     ? WEIGHT_NONE
                         : fact.surely  ? WEIGHT_SURE
                         : fact.matters ? WEIGHT_POSSIBLE
                                        : WEIGHT_NONE;
    if (input->source == INPUT_VARYING)
        varyings[input->slot] = (uint8_t)weight;
    if (input->source != INPUT_ATTRIBUTE)
        return;
    uint64_t bit = UINT64_C(1) << attribute_array_slot(walk->drawing->context, input->slot);
    reach->possible.attributes |= weight != WEIGHT_NONE ? bit : 0;
    reach->sure.attributes |= weight == WEIGHT_SURE ? bit : 0;
    reach->position_attributes |= fact.positional ? bit : 0;
}

// `slots` has the enum weight of each output, and is given that of each varying that comes in.
static void walk_back(const struct walk *walk, uint8_t slots[SLOT_COUNT], struct reach *reach)
{
    uint8_t varyings[SLOT_COUNT] = {WEIGHT_NONE};
    for (ir_value value = (ir_value)walk->count; value-- > 0;) {
        const struct ir_instruction *instruction = &walk->instructions[value];
        struct fact *fact = &walk->facts[value];
        bool is_output = instruction->op == IR_OUTPUT;
        bool stores =
            instruction->op == IR_WRITE &&
            !has_bits(walk->facts[ir_access_of(walk->code->ir, value)->operands[IR_ACCESS_MASK]],
                      0);
        enum weight weight = is_output ? slots[instruction->immediate]
                             : instruction->op == IR_SURVIVE || stores ? WEIGHT_SURE
                                                                       : WEIGHT_NONE;
        fact->matters |= weight != WEIGHT_NONE;
        fact->surely |= weight == WEIGHT_SURE;
        fact->positional |= is_output && instruction->immediate < SLOT_POSITION + 4;
        if (fact->matters || fact->positional)
            pass_back(walk, value);
        if (fact->matters && !fact->known)
            note_use(walk, value, reach);
        if (instruction->op == IR_LOAD_BLOCK && !has_bits(walk->facts[instruction->guard], 0))
            reach->blocks |=
                1U << within(walk->facts[instruction->operands[1]], MOST_FOLLOWED_BLOCKS - 1);
        if (instruction->op == IR_INPUT)
            note_input(walk, value, varyings, reach);
    }
    memcpy(slots, varyings, sizeof varyings);
}

static size_t length_of(const struct drawing *drawing)
{
    return drawing->vertex->ir->code.count +
           (drawing->fragment ? drawing->fragment->ir->code.count : 0);
}

void reach_count_draw(const struct drawing *drawing)
{
    struct program_history *history = program_history(drawing->programs[STAGE_VERTEX]);
    history->credit +=
        history->draws++ ? CREDIT_OF_A_DRAW : FIRST_CREDIT + FIRST_RUNS * length_of(drawing);
}

static bool spend(const struct drawing *drawing, size_t instructions)
{
    struct program_history *history = program_history(drawing->programs[STAGE_VERTEX]);
    if (history->credit < instructions)
        return false;
    history->credit -= instructions;
    return true;
}

static void follow_fragments(const struct drawing *drawing, uint8_t slots[SLOT_COUNT])
{
    unsigned buffers = writable_colors(drawing->context, &drawing->targets);
    for (int i = 0; i < 4 * MAX_COLOR_ATTACHMENTS; i++)
        slots[SLOT_FRAG_COLOR + i] = buffers >> i / 4 & 1 ? WEIGHT_SURE : WEIGHT_NONE;
    slots[SLOT_FRAG_DEPTH] = WEIGHT_SURE;
    struct walk walk = begin_walk(drawing, drawing->fragment);
    walk_forward(&walk, drawing->reach);
    walk_back(&walk, slots, drawing->reach);
}

bool reach_can_follow(const struct drawing *drawing)
{
    const struct program *fragment = drawing->programs[STAGE_FRAGMENT];
    return drawing->vertex && !drawing->reshaped &&
           (!fragment || fragment == drawing->programs[STAGE_VERTEX]);
}

const struct reach *reach_of(struct drawing *drawing)
{
    if (drawing->reach_tried)
        return drawing->reach;
    drawing->reach_tried = true;
    if (!reach_can_follow(drawing) || !spend(drawing, length_of(drawing)))
        return drawing->reach = NULL;
    *drawing->reach = (struct reach){0};
    uint8_t slots[SLOT_COUNT] = {WEIGHT_NONE};
    bool rasterizes = !render_enabled(drawing->context, CAP_RASTERIZER_DISCARD);
    if (drawing->fragment && rasterizes)
        follow_fragments(drawing, slots);
    for (int i = 0; i < 4; i++)
        slots[SLOT_POSITION + i] = rasterizes ? WEIGHT_SURE : WEIGHT_NONE;
    const struct feedback_layout *captured =
        &drawing->programs[STAGE_VERTEX]->linkage->executable->feedback;
    for (int i = 0; feedback_capturing(drawing->context) && i < captured->word_count; i++)
        slots[captured->words[i].slot] = WEIGHT_SURE;
    struct walk walk = begin_walk(drawing, drawing->vertex);
    walk_forward(&walk, drawing->reach);
    walk_back(&walk, slots, drawing->reach);
    return drawing->reach;
}

bool reach_position_reads(const struct drawing *drawing, const struct uniform_info *uniform)
{
    struct walk walk = begin_walk(drawing, drawing->vertex);
    bool in_block = uniform->block >= 0;
    uint32_t start = (uint32_t)(in_block ? uniform->offset : uniform->word);
    uint32_t size = (uint32_t)(in_block ? uniform->matrix_stride * uniform->type->columns
                                        : glsl_type_words(uniform->type));
    for (size_t i = 0; i < walk.count; i++) {
        const struct ir_instruction *instruction = &walk.instructions[i];
        if (walk.facts[i].positional &&
            instruction->op == (in_block ? IR_LOAD_BLOCK : IR_LOAD_UNIFORM) &&
            instruction->immediate - start < size &&
            (!in_block || has_bits(walk.facts[instruction->operands[1]], (uint32_t)uniform->block)))
            return true;
    }
    return false;
}

// Negative if it is not known.
static int64_t vertex_at(const struct drawing *drawing, int place)
{
    const struct draw *draw = drawing->draw;
    if (!draw->index_type)
        return (int64_t)draw->first + place;
    const struct store *store = draw->index_buffer;
    size_t size = (size_t)vertex_type_size(draw->index_type);
    size_t start = (uintptr_t)draw->indices + (size_t)place * size;
    if (store ? start > store->size || size > store->size - start ||
                    store_certainty(store, start, size) != CERTAINTY_EXACT
              : !draw->indices)
        return -1;
    GLuint index = 0, restart;
    memcpy(&index, store ? store->bytes + start : (const uint8_t *)start, size);
    return vertex_restart_index(drawing->context, draw->index_type, &restart) && index == restart
               ? -1
               : (int64_t)index + draw->base_vertex;
}

bool reach_positions(struct drawing *drawing, int count, float (*positions)[4])
{
    if (!drawing->vertex || drawing->reshaped ||
        !spend(drawing, (size_t)count * drawing->vertex->ir->code.count))
        return false;
    struct walk walk = begin_walk(drawing, drawing->vertex);
    for (int i = 0; i < count; i++) {
        struct reach reach = {0};
        walk.vertex = vertex_at(drawing, i);
        if (walk.vertex < 0)
            return false;
        walk_forward(&walk, &reach);
        for (int c = 0; c < 4; c++) {
            if (!reach.position[c].known)
                return false;
            positions[i][c] = fact_float(reach.position[c]);
        }
    }
    return true;
}
