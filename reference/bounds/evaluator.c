#include "reference/bounds/evaluator.h"

#include <stdlib.h>
#include <string.h>

#include "reference/bounds/evaluator_access.h"
#include "reference/bounds/wide_intervals.h"
#include "reference/state/unknown.h"

enum {
    // If a loop's end stays in doubt for longer, whatever it goes on changing may be anything.
    MOST_DOUBTFUL_REPEATS = 256,
    MOST_NESTED_LOOPS = 64,
};

static void fill(struct intervals *registers, size_t count, struct intervals value)
{
    for (size_t i = 0; i < count; i++)
        registers[i] = value;
}

static struct intervals unless_spoilt(const struct evaluator *evaluator, struct intervals value)
{
    return lanes_possible(&evaluator->spoilt)
               ? intervals_operate(IR_UNDEFINED_IF, value, evaluator->spoilt, intervals_of(0))
               : value;
}

// Outside the evaluator, a range does not start with a NaN, unless it is of a double's low word.
static struct intervals as_output(const struct evaluator *evaluator, struct intervals value)
{
    vint negative_integers = vector_is_nan(value.low) & ((vint)value.low < (vint)value.high);
    if (bits_from_lanes(negative_integers))
        value = intervals_where(negative_integers, intervals_endless(CERTAINTY_EXACT), value);
    return unless_spoilt(evaluator, value);
}

static struct intervals derivative(const struct ir_instruction *instruction, struct intervals value)
{
    if (instruction->uniform)
        return intervals_tainted(intervals_of(0), value.certainty);
    struct interval derivatives[2];
    quad_derivatives(value, derivatives);
    return intervals_all(derivatives[instruction->op == IR_DDY]);
}

// What is dear is done only in `lanes`.
static void execute_impure(struct evaluator *evaluator, const struct prepared *prepared,
                           unsigned lanes)
{
    const struct ir_instruction *code = evaluator->program->code.items;
    const struct ir_instruction *instruction = &code[prepared->value];
    const struct intervals *a = prepared->operands[0];
    struct intervals *result = prepared->result;
    uint32_t n = instruction->immediate;
    switch (instruction->op) {
    case IR_CONSTANT:
        *result = intervals_all(interval_of_bits(n));
        break;
    case IR_WIDE:
        wide_intervals_operate(n, instruction->range, prepared->operands,
                               instruction->uniform ? 1 : lanes, result);
        if (instruction->uniform)
            *result = INTERVALS_SHUFFLE(*result, 0, 0, 0, 0);
        break;
    case IR_UNWRITTEN:
        *result = intervals_endless(CERTAINTY_UNDEFINED);
        break;
    case IR_INPUT:
        *result =
            instruction->flushes ? intervals_flush(evaluator->inputs[n]) : evaluator->inputs[n];
        break;
    case IR_LOAD_UNIFORM:
    case IR_LOAD_TABLE:
    case IR_LOAD_BLOCK:
    case IR_LOAD_LOCAL:
        evaluate_load(evaluator, prepared, lanes);
        break;
    case IR_STORE_LOCAL:
        evaluate_store(evaluator, prepared, lanes);
        break;
    case IR_FILL_LOCAL:
        fill(&evaluator->locals[n], (size_t)instruction->range + 1, *a);
        break;
    case IR_DDX:
    case IR_DDY:
        *result = derivative(instruction, *a);
        break;
    case IR_PARTED:
        *result = intervals_all(quad_parted(a));
        break;
    case IR_TEXTURE:
        evaluate_lookup(evaluator, n, lanes);
        break;
    case IR_READ:
    case IR_WRITE:
    case IR_BARRIER:
        break;
    case IR_RESULT:
        *result = code[instruction->operands[0]].op == IR_TEXTURE
                      ? evaluator->looked_up[4 * code[instruction->operands[0]].immediate + n]
                      : intervals_endless(unknown_because("what shaders read from memory"));
        break;
    case IR_PHI:
        *result = *a;
        break;
    case IR_OUTPUT:
        evaluator->outputs[evaluator->stage->code->output_of[n]] = as_output(evaluator, *a);
        break;
    case IR_EMIT_VERTEX:
    case IR_END_PRIMITIVE:
        evaluator->emit(evaluator->emit_user, instruction->op, a);
        break;
    case IR_SURVIVE:
        evaluator->survives = as_output(evaluator, *a);
        break;
    case IR_SPOIL:
        evaluator->spoilt = intervals_operate(IR_OR, evaluator->spoilt, *a, intervals_of(0));
        break;
        // The caller does these.
#define OPERATION(name, ...) case IR_##name:
#include "reference/shader/ir/operations.def"
#undef OPERATION
    case IR_LOOP:
    case IR_REPEAT:
        break;
    }
}

// A lane that repeats on an undefined or unknown condition is not followed further.
static enum truth repeats_in_any(const struct intervals *staying, unsigned lanes)
{
    lanes &= lanes_possible(staying) & bits_from_lanes(staying->certainty == 0);
    return lanes & bits_from_lanes(intervals_exact(*staying)) ? ALWAYS : lanes ? MAYBE : NEVER;
}

// In such a lane, all that the loop computes or stores is as uncertain as the condition.
static void leave_loop(struct evaluator *evaluator, ir_value loop, ir_value repeat, vint certainty)
{
    const struct ir_program *program = evaluator->program;
    if (!bits_from_lanes(certainty != 0))
        return;
    bool stores = false;
    for (ir_value value = loop; value < repeat; value++) {
        stores |= program->code.items[value].op == IR_STORE_LOCAL;
        if (!program->code.items[value].uniform)
            evaluator->values[value] = intervals_tainted(evaluator->values[value], certainty);
    }
    for (int word = 0; stores && word < program->local_words; word++)
        evaluator->locals[word] = intervals_tainted(evaluator->locals[word], certainty);
}

// In the lanes of `widened`, what differs from `old` loses its bounds. Returns the lanes in which
// that is news.
static unsigned widen(struct intervals *value, struct intervals old, vint widened)
{
    struct intervals endless = intervals_endless(CERTAINTY_EXACT);
    endless.certainty = old.certainty | value->certainty;
    vint changes =
        widened & (((vint)value->low != (vint)old.low) | ((vint)value->high != (vint)old.high) |
                   (value->certainty != old.certainty));
    *value = intervals_where(changes, endless, *value);
    return bits_from_lanes(changes & ((old.low != -INFINITY) | (old.high != INFINITY) |
                                      (old.certainty != endless.certainty)));
}

// All of a loop's variables take their next values at once. Returns the lanes of `widened` that
// have not come to rest.
static unsigned carry_variables(struct evaluator *evaluator, ir_value loop, vint widened)
{
    unsigned moving = 0;
    const struct ir_instruction *code = evaluator->program->code.items;
    ir_value first = loop;
    while (code[first - 1].op == IR_PHI)
        first--;
    for (ir_value value = first; value < loop; value++)
        evaluator->carried[value] = evaluator->values[code[value].operands[1]];
    for (ir_value value = first; value < loop; value++) {
        if (bits_from_lanes(widened))
            moving |= widen(&evaluator->carried[value], evaluator->values[value], widened);
        evaluator->values[value] = evaluator->carried[value];
    }
    return moving;
}

// The same for the local memory that a loop may write. No earlier values of it are kept, so all of
// it loses its bounds.
static unsigned widen_stores(struct evaluator *evaluator, ir_value loop, ir_value repeat,
                             vint widened)
{
    unsigned moving = 0;
    for (ir_value value = loop; value < repeat; value++) {
        const struct ir_instruction *store = &evaluator->program->code.items[value];
        for (uint32_t at = 0; store->op == IR_STORE_LOCAL && at <= store->range; at++) {
            struct intervals *word = &evaluator->locals[store->immediate + at], old = *word;
            *word = intervals_where(widened, intervals_endless(CERTAINTY_EXACT), old);
            moving |= widen(word, old, widened);
        }
    }
    return moving;
}

static bool emits_between(const struct ir_program *program, ir_value first, ir_value end)
{
    for (ir_value value = first; value < end; value++)
        if (program->code.items[value].op == IR_EMIT_VERTEX ||
            program->code.items[value].op == IR_END_PRIMITIVE)
            return true;
    return false;
}

static bool run_to_end(struct evaluator *evaluator, unsigned lanes)
{
    const struct prepared *list = evaluator->varying.items;
    size_t loops[MOST_NESTED_LOOPS];
    int depth = 0, repeats = 0, doubtful = 0;
    for (size_t i = 0; i < evaluator->varying.count; i++) {
        const struct prepared *prepared = &list[i];
        if (prepared->operation) {
            prepared->operation(prepared->operands, prepared->result);
            continue;
        }
        const struct intervals *a = prepared->operands[0];
        if (prepared->guarded) {
            if (!(lanes_possible(a) & (evaluator->needs_quads ? WHOLE_QUAD : lanes)))
                i += prepared->guarded;
            continue;
        }
        enum ir_op op = evaluator->program->code.items[prepared->value].op;
        unsigned wanted = evaluator->differentiated[prepared->value] ? WHOLE_QUAD : lanes;
        if (op == IR_LOOP) {
            if (depth == MOST_NESTED_LOOPS)
                return false;
            loops[depth++] = i;
        } else if (op != IR_REPEAT) {
            execute_impure(evaluator, prepared, wanted);
        } else {
            enum truth again = repeats_in_any(a, wanted);
            doubtful += again == MAYBE;
            if (!depth || ++repeats > SHADER_LOOP_LIMIT)
                return false;
            ir_value loop = list[loops[depth - 1]].value;
            vint certainty = a->certainty;
            if (again == MAYBE && doubtful > MOST_DOUBTFUL_REPEATS) {
                if (emits_between(evaluator->program, loop, prepared->value))
                    return false;
                // Once an iteration changes nothing, it stands for all that may follow.
                vint widened = lanes_from_bits(lanes_possible(a)) & (certainty == 0);
                unsigned moving = widen_stores(evaluator, loop, prepared->value, widened);
                moving |= carry_variables(evaluator, loop, widened);
                again = moving & wanted ? MAYBE : NEVER;
            } else if (again != NEVER) {
                carry_variables(evaluator, loop, (vint){0});
            }
            if (again != NEVER) {
                i = loops[depth - 1];
                continue;
            }
            leave_loop(evaluator, loop, prepared->value, certainty);
            depth--;
        }
    }
    return true;
}

void evaluator_run(struct evaluator *evaluator, unsigned lanes)
{
    evaluator->survives = intervals_all(interval_of_bits(~0U));
    evaluator->spoilt = intervals_of(0);
    if (evaluator->program && run_to_end(evaluator, lanes))
        return;
    evaluator->survives = intervals_endless(
        unknown_because(evaluator->program ? "a shader's loop that the bounds cannot follow"
                                           : "a shader that is too large for the bounds"));
    fill(evaluator->outputs, (size_t)evaluator->stage->code->output_count, evaluator->survives);
}

static struct intervals *registers(size_t count)
{
    return alloc_zeroed(count + 1, sizeof(struct intervals));
}

// Values also flow backwards through loops and local memory, so with those it is all of them.
static void find_differentiated(struct evaluator *evaluator)
{
    const struct ir_program *program = evaluator->program;
    bool *found = evaluator->differentiated = alloc_zeroed(program->code.count, sizeof *found);
    bool all = program->local_words;
    evaluator->needs_quads = ir_reads_neighbours(program);
    for (ir_value value = (ir_value)program->code.count; evaluator->needs_quads && value--;) {
        enum ir_op op = program->code.items[value].op;
        all |= op == IR_LOOP;
        int count;
        const ir_value *operands = ir_operands(program, value, &count);
        for (int i = 0; i < count; i++)
            found[operands[i]] |=
                found[value] || op == IR_DDX || op == IR_DDY || op == IR_PARTED || op == IR_TEXTURE;
    }
    if (all && evaluator->needs_quads)
        memset(found, true, program->code.count);
}

static struct prepared prepare(struct evaluator *evaluator, ir_value value)
{
    const struct ir_instruction *instruction = &evaluator->program->code.items[value];
    struct prepared prepared = {.result = &evaluator->values[value], .value = value};
    if ((int)instruction->op < IR_PURE_COUNT)
        prepared.operation = interval_operations[instruction->op][instruction->relaxed];
    for (int i = 0; i < 4; i++)
        prepared.operands[i] =
            &evaluator->values[i < ir_ops[instruction->op].operand_count ? instruction->operands[i]
                                                                         : IR_ZERO];
    return prepared;
}

// Does the work that depends on uniforms alone, and lists the rest, except what they rule out.
static void prepare_all(struct evaluator *evaluator)
{
    const struct ir_instruction *code = evaluator->program->code.items;
    ir_value guard = IR_TRUE;
    size_t test = 0;
    for (ir_value value = 0; value < evaluator->program->code.count; value++) {
        struct prepared prepared = prepare(evaluator, value);
        if (code[value].uniform) {
            if (prepared.operation)
                prepared.operation(prepared.operands, prepared.result);
            else
                execute_impure(evaluator, &prepared, WHOLE_QUAD);
            continue;
        }
        const struct intervals *mask = &evaluator->values[code[value].guard];
        bool varies = !code[code[value].guard].uniform;
        if (!varies && !lanes_possible(mask))
            continue;
        if (varies && code[value].guard != guard) {
            test = evaluator->varying.count;
            ARRAY_PUSH(evaluator->varying, (struct prepared){.operands = {mask}});
        }
        guard = code[value].guard;
        ARRAY_PUSH(evaluator->varying, prepared);
        evaluator->varying.items[test].guarded += varies;
    }
}

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage)
{
    const struct ir_program *program = stage->code->ir->annotated;
    *evaluator = (struct evaluator){
        .plan = plan,
        .stage = stage,
        .program = program,
        .inputs = registers((size_t)stage->code->input_count),
        .outputs = registers((size_t)stage->code->output_count),
    };
    // The reference completes a colour or a position, but GLSL does not.
    fill(evaluator->outputs, (size_t)stage->code->output_count,
         intervals_endless(CERTAINTY_UNDEFINED));
    if (!program)
        return;
    evaluator->values = registers(program->code.count);
    evaluator->carried = registers(program->code.count);
    evaluator->looked_up = registers(4 * program->textures.count);
    evaluator->locals = registers((size_t)program->local_words);
    evaluator->textures =
        alloc_zeroed(program->sampler_words.count + 1, sizeof *evaluator->textures);
    for (size_t i = 0; i < program->sampler_words.count; i++)
        if (stage->executable->samplers[i].stages >> stage->code->stage & 1)
            evaluator->textures[i] = bounded_texture_of(&stage->textures[i]);
    find_differentiated(evaluator);
    prepare_all(evaluator);
}

void evaluator_close(struct evaluator *evaluator)
{
    free(evaluator->inputs);
    free(evaluator->outputs);
    free(evaluator->values);
    free(evaluator->carried);
    free(evaluator->looked_up);
    free(evaluator->locals);
    free(evaluator->textures);
    free(evaluator->differentiated);
    free(evaluator->varying.items);
}
