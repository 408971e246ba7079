#include "reference/bounds/evaluator.h"

#include <stdlib.h>
#include <string.h>

enum {
    // A loop whose end stays in doubt for longer makes the outputs unknown.
    MOST_DOUBTFUL_REPEATS = 64,
    MOST_NESTED_LOOPS = 64,
};

static uint32_t offset_of(const struct ir_instruction *instruction, struct interval index)
{
    return instruction->immediate +
           (index.low.u < instruction->range ? index.low.u : instruction->range);
}

static struct interval load_block(const struct evaluator *evaluator,
                                  const struct ir_instruction *instruction, struct interval offset,
                                  struct interval index)
{
    if (!interval_is_exact(index) || index.low.u > instruction->range)
        return interval_endless(index.certainty);
    const struct block_memory *block = &evaluator->stage->blocks[index.low.u];
    size_t at = (size_t)instruction->immediate + offset.low.u;
    if (at + 4 > block->size)
        return interval_endless(CERTAINTY_UNDEFINED);
    if (block->store) {
        size_t start = (size_t)((const uint8_t *)block->bytes - block->store->bytes);
        enum certainty certainty = store_certainty(block->store, start + at, 4);
        if (certainty)
            return interval_endless(certainty);
    }
    uint32_t word;
    memcpy(&word, (const uint8_t *)block->bytes + at, sizeof word);
    return interval_of_bits(word);
}

static struct interval load(const struct evaluator *evaluator,
                            const struct ir_instruction *instruction, unsigned lane)
{
    struct interval index = intervals_lane(&evaluator->values[instruction->operands[0]], lane);
    if (!interval_is_exact(index))
        return interval_endless(index.certainty);
    if (instruction->op == IR_LOAD_BLOCK)
        return load_block(evaluator, instruction, index,
                          intervals_lane(&evaluator->values[instruction->operands[1]], lane));
    if (index.low.u > instruction->range)
        return interval_endless(CERTAINTY_UNDEFINED);
    uint32_t offset = offset_of(instruction, index);
    if (instruction->op == IR_LOAD_LOCAL)
        return intervals_lane(&evaluator->locals[offset], lane);
    return interval_of_bits(instruction->op == IR_LOAD_TABLE
                                ? evaluator->stage->code->ir->table.items[offset]
                                : evaluator->stage->words[offset]);
}

static void store(struct evaluator *evaluator, const struct ir_instruction *instruction,
                  const struct intervals *const operands[3], unsigned lane)
{
    struct interval index = intervals_lane(operands[0], lane),
                    value = intervals_lane(operands[1], lane);
    bool placed = interval_is_exact(index);
    enum truth stores =
        truth_both(truth_of(intervals_lane(operands[2], lane)), placed ? ALWAYS : MAYBE);
    uint32_t first = placed ? offset_of(instruction, index) : instruction->immediate;
    uint32_t last = placed ? first : first + instruction->range;
    for (uint32_t word = first; word <= last; word++) {
        struct intervals *local = &evaluator->locals[word];
        intervals_set(local, lane, interval_pick(stores, value, intervals_lane(local, lane)));
    }
}

// The lanes in which a condition may hold.
static unsigned lanes_possible(const struct intervals *condition)
{
    return bits_from_lanes(((vint)condition->low | (vint)condition->high) != 0);
}

// Its results wait in `looked_up`.
static void look_up(struct evaluator *evaluator, uint32_t index, unsigned lanes)
{
    const struct ir_program *program = evaluator->stage->code->ir;
    const struct ir_texture *lookup = &program->textures.items[index];
    const struct intervals *operands[IR_TEXTURE_OPERAND_COUNT];
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        operands[i] = &evaluator->values[lookup->operands[i]];
    const struct intervals *words = operands[IR_TEXTURE_SAMPLER];
    struct intervals *result = &evaluator->looked_up[4 * index];
    lanes &= lanes_possible(operands[IR_TEXTURE_MASK]);
    while (lanes) {
        struct interval word = intervals_lane(words, (unsigned)__builtin_ctz(lanes));
        unsigned alike = lanes & bits_from_lanes(((vint)words->low == word.low.i) &
                                                 ((vint)words->high == word.high.i));
        int sampler = interval_is_exact(word) ? ir_sampler_at(program, word.low.u) : -1;
        if (sampler >= 0)
            bound_lookup(evaluator->plan, &evaluator->textures[sampler], lookup, operands, alike,
                         result);
        for (int c = 0; sampler < 0 && c < 4; c++)
            result[c] = intervals_where(lanes_from_bits(alike),
                                        intervals_endless(CERTAINTY_UNKNOWN), result[c]);
        lanes &= ~alike;
    }
}

static bool is_relaxed(const struct evaluator *evaluator, const struct ir_instruction *instruction)
{
    return instruction->relaxed && evaluator->plan->context->features.es;
}

// What is dear is done only in `lanes`.
static void execute_impure(struct evaluator *evaluator, const struct prepared *prepared,
                           unsigned lanes)
{
    const struct stage_code *code = evaluator->stage->code;
    const struct ir_instruction *instruction = &code->ir->code.items[prepared->value];
    const struct intervals *const *operands = prepared->operands;
    struct intervals *result = prepared->result;
    bool relaxed = is_relaxed(evaluator, instruction);
    struct interval derivatives[2];
    switch (instruction->op) {
    case IR_CONSTANT:
        *result = intervals_all(interval_of_bits(instruction->immediate));
        break;
    case IR_INPUT:
        *result = evaluator->inputs[instruction->immediate];
        if (relaxed && code->inputs[instruction->immediate].scalar == GL_FLOAT)
            *result = intervals_relax(*result);
        break;
    case IR_STORE_LOCAL:
        EACH_LANE(lane, lanes)
            store(evaluator, instruction, operands, lane);
        break;
    case IR_DDX:
    case IR_DDY:
        quad_derivatives(relaxed ? intervals_relax(*operands[0]) : *operands[0], derivatives);
        *result = intervals_all(derivatives[instruction->op == IR_DDY]);
        break;
    case IR_TEXTURE:
        look_up(evaluator, instruction->immediate, lanes);
        break;
    case IR_RESULT:
        *result =
            evaluator->looked_up[4 * code->ir->code.items[instruction->operands[0]].immediate +
                                 instruction->immediate];
        break;
    case IR_PHI:
        *result = *operands[0];
        break;
    case IR_OUTPUT:
        evaluator->outputs[code->output_of[instruction->immediate]] = *operands[0];
        break;
    case IR_SURVIVE:
        interval_operations[IR_AND][false](
            (const struct intervals *[]){operands[0], &evaluator->survives, operands[2]},
            &evaluator->survives);
        break;
    default:
        EACH_LANE(lane, lanes)
            intervals_set(result, lane, load(evaluator, instruction, lane));
    }
}

static enum truth in_any_lane(const struct intervals *condition, unsigned lanes)
{
    lanes &= lanes_possible(condition);
    return lanes & bits_from_lanes(intervals_exact(*condition)) ? ALWAYS : lanes ? MAYBE : NEVER;
}

// All of a loop's variables take their next values at once.
static void carry_variables(struct evaluator *evaluator, ir_value loop)
{
    const struct ir_instruction *code = evaluator->stage->code->ir->code.items;
    ir_value first = loop;
    while (first && code[first - 1].op != IR_LOOP && code[first - 1].op != IR_REPEAT)
        first--;
    for (ir_value value = first; value < loop; value++)
        if (code[value].op == IR_PHI)
            evaluator->carried[value] = evaluator->values[code[value].operands[1]];
    for (ir_value value = first; value < loop; value++)
        if (code[value].op == IR_PHI)
            evaluator->values[value] = evaluator->carried[value];
}

static bool run_to_end(struct evaluator *evaluator, unsigned lanes)
{
    const struct ir_program *program = evaluator->stage->code->ir;
    size_t loops[MOST_NESTED_LOOPS];
    int depth = 0, repeats = 0, doubtful = 0;
    for (size_t i = 0; i < evaluator->varying.count; i++) {
        const struct prepared *prepared = &evaluator->varying.items[i];
        ir_value value = prepared->value;
        if (prepared->operation) {
            prepared->operation(prepared->operands, prepared->result);
            continue;
        }
        const struct ir_instruction *instruction = &program->code.items[value];
        if (instruction->op == IR_LOOP) {
            if (depth == MOST_NESTED_LOOPS)
                return false;
            loops[depth++] = i;
        } else if (instruction->op != IR_REPEAT) {
            execute_impure(evaluator, prepared,
                           evaluator->differentiated[value] ? WHOLE_QUAD : lanes);
        } else {
            enum truth again = in_any_lane(&evaluator->values[instruction->operands[0]],
                                           evaluator->differentiated[value] ? WHOLE_QUAD : lanes);
            doubtful += again == MAYBE;
            if (!depth || doubtful > MOST_DOUBTFUL_REPEATS || ++repeats > SHADER_LOOP_LIMIT)
                return false;
            if (again == NEVER) {
                depth--;
                continue;
            }
            i = loops[depth - 1];
            carry_variables(evaluator, evaluator->varying.items[i].value);
        }
    }
    return true;
}

static void fill(struct intervals *registers, size_t count, struct interval value)
{
    for (size_t i = 0; i < count; i++)
        registers[i] = intervals_all(value);
}

void evaluator_run(struct evaluator *evaluator, unsigned lanes)
{
    const struct stage_code *code = evaluator->stage->code;
    fill(evaluator->locals, (size_t)code->ir->local_words, interval_of_bits(0));
    fill(&evaluator->survives, 1, interval_of_bits(~0U));
    if (run_to_end(evaluator, lanes))
        return;
    fill(evaluator->outputs, (size_t)code->output_count, interval_endless(CERTAINTY_UNKNOWN));
    fill(&evaluator->survives, 1, interval_endless(CERTAINTY_UNKNOWN));
}

static struct intervals *registers(size_t count)
{
    return alloc_zeroed(count + 1, sizeof(struct intervals));
}

// Values also flow backwards through loops and local memory, so with those it is all of them.
static bool *find_differentiated(const struct stage_code *code)
{
    const struct ir_program *program = code->ir;
    bool *found = alloc_zeroed(program->code.count, sizeof *found), all = program->local_words;
    for (ir_value value = (ir_value)program->code.count; code->needs_quads && value--;) {
        enum ir_op op = program->code.items[value].op;
        all |= op == IR_LOOP;
        int count;
        const ir_value *operands = ir_operands(program, value, &count);
        for (int i = 0; i < count; i++)
            found[operands[i]] |= found[value] || op == IR_DDX || op == IR_DDY || op == IR_TEXTURE;
    }
    if (all && code->needs_quads)
        memset(found, true, program->code.count);
    return found;
}

static void schedule(struct evaluator *evaluator, struct prepared prepared, bool uniform)
{
    if (!uniform)
        ARRAY_PUSH(evaluator->varying, prepared);
    else if (prepared.operation)
        prepared.operation(prepared.operands, prepared.result);
    else
        execute_impure(evaluator, &prepared, WHOLE_QUAD);
}

static void hold(const struct intervals *const operands[3], struct intervals *result)
{
    *result = intervals_relax(*operands[0]);
}

static bool rounds_to_mediump(const struct evaluator *evaluator,
                              const struct ir_instruction *instruction)
{
    const struct ir_op_info *info = &ir_ops[instruction->op];
    return is_relaxed(evaluator, instruction) && instruction->op < IR_PURE_COUNT &&
           instruction->op != IR_ONE_NAN && info->operand_type == IR_TYPE_FLOAT;
}

static void prepare(struct evaluator *evaluator, ir_value value)
{
    const struct ir_instruction *code = evaluator->stage->code->ir->code.items,
                                *instruction = &code[value];
    const struct ir_op_info *info = &ir_ops[instruction->op];
    struct prepared prepared = {.result = &evaluator->values[value], .value = value};
    if (instruction->op < IR_PURE_COUNT)
        prepared.operation =
            interval_operations[instruction->op][is_relaxed(evaluator, instruction)];
    for (int i = 0; i < 3; i++) {
        ir_value operand = i < info->operand_count ? instruction->operands[i] : IR_ZERO;
        prepared.operands[i] = &evaluator->values[operand];
        if (!rounds_to_mediump(evaluator, instruction) ||
            rounds_to_mediump(evaluator, &code[operand]))
            continue;
        struct intervals *held = &evaluator->held[operand];
        schedule(evaluator, (struct prepared){hold, {prepared.operands[i]}, held},
                 code[operand].uniform || operand == IR_ZERO);
        prepared.operands[i] = held;
    }
    schedule(evaluator, prepared, instruction->uniform && !info->has_effect);
}

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage)
{
    const struct ir_program *program = stage->code->ir;
    *evaluator = (struct evaluator){
        .plan = plan,
        .stage = stage,
        .differentiated = find_differentiated(stage->code),
        .inputs = registers((size_t)stage->code->input_count),
        .outputs = registers((size_t)stage->code->output_count),
        .values = registers(program->code.count),
        .held = registers(program->code.count),
        .carried = registers(program->code.count),
        .looked_up = registers(4 * program->textures.count),
        .locals = registers((size_t)program->local_words),
        .textures = alloc_zeroed(program->sampler_words.count + 1, sizeof *evaluator->textures),
    };
    for (size_t i = 0; i < program->sampler_words.count; i++)
        if (stage->executable->samplers[i].stages >> stage->code->stage & 1)
            evaluator->textures[i] = bounded_texture_of(&stage->textures[i]);
    for (ir_value value = 0; value < program->code.count; value++)
        prepare(evaluator, value);
}

void evaluator_close(struct evaluator *evaluator)
{
    free(evaluator->inputs);
    free(evaluator->outputs);
    free(evaluator->values);
    free(evaluator->held);
    free(evaluator->carried);
    free(evaluator->looked_up);
    free(evaluator->locals);
    free(evaluator->textures);
    free(evaluator->differentiated);
    free(evaluator->varying.items);
}
