#include "reference/bounds/evaluator.h"

#include <stdlib.h>
#include <string.h>

#include "reference/bounds/aftermath.h"
#include "reference/bounds/evaluator_access.h"
#include "reference/bounds/memory/journal.h"
#include "reference/bounds/wide_intervals.h"
#include "reference/state/unknown.h"

enum {
    // If a loop's end stays in doubt for longer, whatever it goes on changing may be anything.
    MOST_DOUBTFUL_REPEATS = 256,
    MOST_DOUBTFUL_TRIES = 4, // the same, where it loops on an atomic operation
};

static void fill(struct intervals *registers, size_t count, struct intervals value)
{
    for (size_t i = 0; i < count; i++)
        registers[i] = value;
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
        evaluate_access(evaluator, n, lanes);
        break;
    case IR_RESULT: {
        const struct ir_instruction *source = &code[instruction->operands[0]];
        *result = (source->op == IR_TEXTURE ? evaluator->looked_up
                                            : evaluator->accessed)[4 * source->immediate + n];
        if (instruction->flushes)
            *result = intervals_flush(*result);
        break;
    }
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
    case IR_BARRIER:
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

static bool occurs_between(const struct ir_program *program, enum ir_op op, ir_value first,
                           ir_value end)
{
    for (ir_value value = first; value < end; value++)
        if (program->code.items[value].op == op)
            return true;
    return false;
}

bool evaluator_records(const struct evaluator *evaluator)
{
    return evaluator->journal && evaluator->journal->recording == evaluator->stage->code->stage;
}

// The iterations that a lane is not followed through would have written to memory.
static void abandon_writes(struct evaluator *evaluator, ir_value loop, ir_value repeat,
                           vint certainties)
{
    int certainty = CERTAINTY_EXACT;
    EACH_LANE(lane, evaluator->lanes)
        certainty |= certainties[lane];
    if (certainty && evaluator_records(evaluator) &&
        occurs_between(evaluator->program, IR_WRITE, loop, repeat))
        journal_lose(evaluator->journal, certainty == CERTAINTY_UNKNOWN
                                             ? "the stores of a loop whose end is unknown"
                                             : NULL);
}

// Once an iteration changes nothing, it stands for all that may follow.
static enum truth widen_loop(struct evaluator *evaluator, ir_value loop,
                             const struct prepared *repeat, unsigned wanted)
{
    struct progress *progress = &evaluator->progress;
    const struct intervals *staying = repeat->operands[0];
    vint widened = lanes_from_bits(lanes_possible(staying)) & (staying->certainty == 0);
    unsigned moving = widen_stores(evaluator, loop, repeat->value, widened);
    moving |= carry_variables(evaluator, loop, widened);
    if (progress->widened_depth || !evaluator->program->accesses.count)
        return moving & wanted ? MAYBE : NEVER;
    progress->widened_depth = progress->depth;
    return MAYBE;
}

// Returns false if the loop cannot be followed.
static bool end_iteration(struct evaluator *evaluator, const struct prepared *repeat,
                          unsigned wanted)
{
    const struct ir_program *program = evaluator->program;
    struct progress *progress = &evaluator->progress;
    vint certainty = repeat->operands[0]->certainty;
    enum truth again = repeats_in_any(repeat->operands[0], wanted);
    progress->doubtful += again == MAYBE;
    if (!progress->depth || ++progress->repeats > SHADER_LOOP_LIMIT)
        return false;
    size_t start = progress->loops[progress->depth - 1];
    ir_value loop = evaluator->varying.items[start].value;
    if (again == MAYBE &&
        progress->doubtful > (evaluator->may_lock ? MOST_DOUBTFUL_TRIES : MOST_DOUBTFUL_REPEATS)) {
        if (occurs_between(program, IR_EMIT_VERTEX, loop, repeat->value) ||
            occurs_between(program, IR_END_PRIMITIVE, loop, repeat->value))
            return false;
        again = widen_loop(evaluator, loop, repeat, wanted);
    } else if (again != NEVER) {
        carry_variables(evaluator, loop, (vint){0});
    }
    if (again != NEVER) {
        if (evaluator_records(evaluator))
            evaluator->journal->budget -= (int64_t)(progress->next - start);
        progress->next = start + 1;
        return !evaluator_records(evaluator) || journal_goes_on(evaluator->journal);
    }
    abandon_writes(evaluator, loop, repeat->value, certainty);
    leave_loop(evaluator, loop, repeat->value, certainty);
    if (progress->widened_depth == progress->depth--)
        progress->widened_depth = 0;
    return true;
}

static bool waits_at_barrier(const struct evaluator *evaluator, const struct intervals *mask)
{
    unsigned possible = lanes_possible(mask) & evaluator->lanes;
    if (!evaluator->pauses || !possible)
        return false;
    if ((possible & bits_from_lanes(intervals_exact(*mask))) != evaluator->lanes)
        journal_lose(evaluator->journal, NULL);
    return true;
}

// Returns false if it gives up.
static bool run_on(struct evaluator *evaluator)
{
    const struct prepared *list = evaluator->varying.items;
    struct progress *progress = &evaluator->progress;
    const unsigned lanes = evaluator->lanes;
    for (size_t i = progress->next; i < evaluator->varying.count;) {
        const struct prepared *prepared = &list[i++];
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
        progress->next = i;
        if (op == IR_LOOP) {
            if (progress->depth == MOST_NESTED_LOOPS)
                return false;
            progress->loops[progress->depth++] = i - 1;
        } else if (op == IR_REPEAT) {
            if (!end_iteration(evaluator, prepared, wanted))
                return false;
            i = progress->next;
        } else if (op != IR_BARRIER) {
            execute_impure(evaluator, prepared, wanted);
        } else if (waits_at_barrier(evaluator, a)) {
            evaluator->paused = true;
            break;
        }
    }
    return true;
}

void evaluator_resume(struct evaluator *evaluator)
{
    evaluator->paused = false;
    if (evaluator->program && run_on(evaluator))
        return;
    const char *cause = evaluator->program ? "a shader's loop that the bounds cannot follow"
                                           : "a shader that is too large for the bounds";
    if (evaluator_records(evaluator) && journal_goes_on(evaluator->journal))
        journal_lose(evaluator->journal, cause);
    evaluator->survives = intervals_endless(unknown_because(cause));
    fill(evaluator->outputs, (size_t)evaluator->stage->code->output_count, evaluator->survives);
}

void evaluator_run(struct evaluator *evaluator, unsigned lanes)
{
    struct progress *progress = &evaluator->progress;
    evaluator->survives = intervals_all(interval_of_bits(~0U));
    evaluator->spoilt = intervals_of(0);
    evaluator->lanes = lanes;
    evaluator->own_writes.count = progress->next = 0;
    progress->depth = progress->repeats = progress->doubtful = progress->widened_depth = 0;
    if (evaluator_records(evaluator))
        evaluator_begin_invocations(evaluator);
    evaluator_resume(evaluator);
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
    const struct aftermath *aftermath =
        plan && plan->context ? plan->context->raster->aftermath : NULL;
    *evaluator = (struct evaluator){
        .plan = plan,
        .stage = stage,
        .exists = intervals_all(interval_of_bits(~0U)),
        .program = program,
        .journal = aftermath ? aftermath->journal : NULL,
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
    evaluator_prepare_accesses(evaluator);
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
    free(evaluator->accessed);
    free(evaluator->observed);
    free(evaluator->own_writes.items);
}
