#include "reference/bounds/evaluator.h"

#include "formats/base/integers.h"

#include <stdlib.h>
#include <string.h>

enum {
    // A loop whose end stays in doubt for longer makes the outputs unknown.
    MOST_DOUBTFUL_REPEATS = 64,
    MOST_NESTED_LOOPS = 64,
};

#define EACH_LANE(lane, lanes)                      \
    for (int lane = 0; (lanes) >> (lane); (lane)++) \
        if ((lanes) >> (lane)&1)

struct interval quad_derivative(const struct quad_intervals *value, bool vertical)
{
    const struct interval *lanes = value->lanes;
    int along = vertical ? 2 : 1, across = vertical ? 1 : 2;
    return interval_hull(INTERVAL_OF_TWO(SUBTRACT, lanes[along], lanes[0]),
                         INTERVAL_OF_TWO(SUBTRACT, lanes[3], lanes[across]));
}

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
                            const struct ir_instruction *instruction, int lane)
{
    struct interval index = evaluator->values[instruction->operands[0]].lanes[lane];
    if (!interval_is_exact(index))
        return interval_endless(index.certainty);
    if (instruction->op == IR_LOAD_BLOCK)
        return load_block(evaluator, instruction, index,
                          evaluator->values[instruction->operands[1]].lanes[lane]);
    if (index.low.u > instruction->range)
        return interval_endless(CERTAINTY_UNDEFINED);
    uint32_t offset = offset_of(instruction, index);
    if (instruction->op == IR_LOAD_LOCAL)
        return evaluator->locals[offset].lanes[lane];
    return interval_of_bits(instruction->op == IR_LOAD_TABLE
                                ? evaluator->stage->code->ir->table.items[offset]
                                : evaluator->stage->words[offset]);
}

static void store(struct evaluator *evaluator, const struct ir_instruction *instruction,
                  struct interval index, struct interval value, struct interval condition, int lane)
{
    bool placed = interval_is_exact(index);
    enum truth stores = truth_both(truth_of(condition), placed ? ALWAYS : MAYBE);
    uint32_t first = placed ? offset_of(instruction, index) : instruction->immediate;
    uint32_t last = placed ? first : first + instruction->range;
    for (uint32_t word = first; word <= last; word++) {
        struct interval *local = &evaluator->locals[word].lanes[lane];
        *local = interval_pick(stores, value, *local);
    }
}

// Its results wait in `looked_up`.
static void look_up(struct evaluator *evaluator, ir_value value, int lane)
{
    const struct ir_program *program = evaluator->stage->code->ir;
    uint32_t index = program->code.items[value].immediate;
    const struct ir_texture *lookup = &program->textures.items[index];
    const struct quad_intervals *operands[IR_TEXTURE_OPERAND_COUNT];
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        operands[i] = &evaluator->values[lookup->operands[i]];
    if (truth_of(operands[IR_TEXTURE_MASK]->lanes[lane]) == NEVER)
        return;
    struct interval word = operands[IR_TEXTURE_SAMPLER]->lanes[lane], result[4];
    int sampler = interval_is_exact(word) ? ir_sampler_at(program, word.low.u) : -1;
    for (int c = 0; c < 4; c++)
        result[c] = interval_endless(CERTAINTY_UNKNOWN);
    if (sampler >= 0)
        bound_lookup(evaluator->plan, &evaluator->stage->textures[sampler], lookup, operands, lane,
                     result);
    for (int c = 0; c < 4; c++)
        evaluator->looked_up[4 * index + (uint32_t)c].lanes[lane] = result[c];
}

static void execute(struct evaluator *evaluator, ir_value value, unsigned lanes)
{
    const struct stage_code *code = evaluator->stage->code;
    const struct ir_instruction *instruction = &code->ir->code.items[value];
    struct quad_intervals *values = evaluator->values, *result = &values[value];
    const struct quad_intervals *operands[3];
    for (int i = 0; i < 3; i++)
        operands[i] =
            &values[i < ir_ops[instruction->op].operand_count ? instruction->operands[i] : IR_ZERO];
    const struct interval *a = operands[0]->lanes, *b = operands[1]->lanes, *c = operands[2]->lanes;
    bool relaxed = instruction->relaxed && evaluator->plan->context->features.es;
    EACH_LANE(lane, lanes)
    {
        struct interval *out = &result->lanes[lane];
        switch (instruction->op) {
        case IR_CONSTANT:
            *out = interval_of_bits(instruction->immediate);
            break;
        case IR_INPUT:
            *out = evaluator->inputs[instruction->immediate].lanes[lane];
            if (relaxed && code->inputs[instruction->immediate].scalar == GL_FLOAT)
                *out = interval_relax(*out);
            break;
        case IR_LOAD_UNIFORM:
        case IR_LOAD_TABLE:
        case IR_LOAD_BLOCK:
        case IR_LOAD_LOCAL:
            *out = load(evaluator, instruction, lane);
            break;
        case IR_STORE_LOCAL:
            store(evaluator, instruction, a[lane], b[lane], c[lane], lane);
            break;
        case IR_DDX:
        case IR_DDY: {
            struct quad_intervals held = *operands[0];
            for (int i = 0; relaxed && i < QUAD_LANES; i++)
                held.lanes[i] = interval_relax(held.lanes[i]);
            *out = quad_derivative(&held, instruction->op == IR_DDY);
            break;
        }
        case IR_TEXTURE:
            look_up(evaluator, value, lane);
            break;
        case IR_RESULT:
            *out = evaluator
                       ->looked_up[4 * code->ir->code.items[instruction->operands[0]].immediate +
                                   instruction->immediate]
                       .lanes[lane];
            break;
        case IR_PHI:
            *out = a[lane];
            break;
        case IR_OUTPUT:
            evaluator->outputs[code->output_of[instruction->immediate]].lanes[lane] = a[lane];
            break;
        case IR_SURVIVE:
            evaluator->survives.lanes[lane] =
                INTERVAL_OF_TWO(AND, evaluator->survives.lanes[lane], a[lane]);
            break;
        default:
            *out = interval_operate(instruction->op, relaxed, a[lane], b[lane], c[lane]);
        }
    }
}

static enum truth in_any_lane(const struct quad_intervals *condition, unsigned lanes)
{
    enum truth any = NEVER;
    EACH_LANE(lane, lanes)
    any = (enum truth)max_int(any, truth_of(condition->lanes[lane]));
    return any;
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
        ir_value value = evaluator->varying.items[i];
        const struct ir_instruction *instruction = &program->code.items[value];
        if (instruction->op == IR_LOOP) {
            if (depth == MOST_NESTED_LOOPS)
                return false;
            loops[depth++] = i;
        } else if (instruction->op != IR_REPEAT) {
            execute(evaluator, value, evaluator->differentiated[value] ? WHOLE_QUAD : lanes);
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
            carry_variables(evaluator, evaluator->varying.items[i]);
        }
    }
    return true;
}

static void fill(struct quad_intervals *registers, size_t count, struct interval value)
{
    for (size_t i = 0; i < count; i++)
        registers[i] = (struct quad_intervals){{value, value, value, value}};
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

static struct quad_intervals *registers(size_t count)
{
    return alloc_zeroed(count + 1, sizeof(struct quad_intervals));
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
        .carried = registers(program->code.count),
        .looked_up = registers(4 * program->textures.count),
        .locals = registers((size_t)program->local_words),
    };
    for (ir_value value = 0; value < program->code.count; value++) {
        const struct ir_instruction *instruction = &program->code.items[value];
        if (instruction->uniform && !ir_ops[instruction->op].has_effect)
            execute(evaluator, value, WHOLE_QUAD);
        else
            ARRAY_PUSH(evaluator->varying, value);
    }
}

void evaluator_close(struct evaluator *evaluator)
{
    free(evaluator->inputs);
    free(evaluator->outputs);
    free(evaluator->values);
    free(evaluator->carried);
    free(evaluator->looked_up);
    free(evaluator->locals);
    free(evaluator->differentiated);
    free(evaluator->varying.items);
}
