// Turns the IR into steps, giving each value a register for as long as it lives.
#include <stdlib.h>

#include "reference/shader/native/native.h"

enum {
    REGISTER_BYTES = sizeof(union lanes)
};

struct home {
    uint32_t place;
    bool placed;
    int broadcast_lanes;
    ir_value last_use;
    ir_value phi;  // whose register it is computed into, or 0
    ir_value loop; // the innermost IR_LOOP around it, or 0; for an IR_PHI or IR_REPEAT, its own
    ir_value end;  // of an IR_LOOP: its IR_REPEAT
    uint32_t head; // of an IR_LOOP: its first step
    // A list of the values whose registers are free after this instruction.
    ir_value first_dying, next_dying;
};

struct scheduler {
    const struct stage_code *stage;
    const struct ir_program *program;
    const struct ir_instruction *code;
    ir_value count;
    struct home *homes;
    struct machine_code *out;
    ARRAY(uint32_t) free_places;
    ir_value guard; // of the steps being added
    size_t skip;    // the step that tests it
};

static void find_loops(struct scheduler *s)
{
    ir_value loop = 0;
    for (ir_value value = 0; value < s->count; value++) {
        s->homes[value].loop = loop;
        if (s->code[value].op == IR_LOOP)
            loop = value;
        if (s->code[value].op == IR_REPEAT) {
            s->homes[loop].end = value;
            loop = s->homes[loop].loop;
        }
    }
    for (ir_value value = s->count; value--;) {
        if (s->code[value].op == IR_LOOP)
            loop = value;
        if (s->code[value].op == IR_PHI)
            s->homes[value].loop = loop;
    }
}

// A value from before a loop must outlive the loop.
static void note_use(struct scheduler *s, ir_value value, ir_value user, ir_value loop, int lanes)
{
    struct home *home = &s->homes[value];
    ir_value born = s->code[value].op == IR_PHI ? home->loop : value;
    for (; loop > born; loop = s->homes[loop].loop)
        user = s->homes[loop].end;
    if (user > home->last_use)
        home->last_use = user;
    if (s->code[value].uniform && lanes > home->broadcast_lanes)
        home->broadcast_lanes = lanes;
}

// Whether an instruction hands whole registers to the bindings, which fill in its results.
static bool calls_out(const struct ir_instruction *instruction)
{
    return instruction->op == IR_TEXTURE || instruction->op == IR_READ ||
           instruction->op == IR_WRITE;
}

static void find_lifetimes(struct scheduler *s)
{
    for (ir_value value = 0; value < s->count; value++) {
        const struct ir_instruction *instruction = &s->code[value];
        ir_value loop = s->homes[value].loop;
        if (instruction->uniform)
            continue;
        if (instruction->op == IR_PHI) {
            note_use(s, instruction->operands[0], value, s->homes[loop].loop, CHUNK_LANES);
            note_use(s, instruction->operands[1], s->homes[loop].end, loop, CHUNK_LANES);
            continue;
        }
        int count;
        const ir_value *operands = ir_operands(s->program, value, &count);
        int lanes = calls_out(instruction) ? LANE_COUNT : CHUNK_LANES;
        for (int i = 0; i < count; i++)
            note_use(s, operands[i], value, loop, lanes);
        if (instruction->guard != IR_TRUE)
            note_use(s, instruction->guard, value, loop, CHUNK_LANES);
    }
}

static uint32_t output_place(const struct scheduler *s, uint32_t slot)
{
    return (uint32_t)(s->stage->input_count + s->stage->output_of[slot]) * REGISTER_BYTES;
}

static bool is_free_to_place(const struct scheduler *s, ir_value value)
{
    return !s->code[value].uniform && s->code[value].op != IR_PHI && !s->homes[value].placed &&
           !s->homes[value].phi;
}

// Computes a value straight into the output or the PHI that it would be copied to.
static void avoid_copy(struct scheduler *s, ir_value value)
{
    const struct ir_instruction *instruction = &s->code[value];
    struct home *home = &s->homes[value];
    if (instruction->op == IR_OUTPUT && !stage_has(s->stage->stage, TRAIT_EMITS) &&
        is_free_to_place(s, instruction->operands[0])) {
        s->homes[instruction->operands[0]].place = output_place(s, instruction->immediate);
        s->homes[instruction->operands[0]].placed = true;
    }
    if (instruction->op != IR_PHI)
        return;
    ir_value next = instruction->operands[1];
    bool share = next > home->loop && home->last_use <= next && is_free_to_place(s, next) &&
                 s->code[next].op != IR_RESULT;
    home->last_use = share ? s->homes[next].last_use : home->last_use;
    if (home->last_use < s->homes[home->loop].end)
        home->last_use = s->homes[home->loop].end;
    if (share)
        s->homes[next].phi = value;
}

static void lay_out_memory(struct scheduler *s)
{
    struct machine_code *out = s->out;
    out->size = (uint32_t)(s->stage->input_count + s->stage->output_count) * REGISTER_BYTES;
    for (ir_value value = 0; value < s->count; value++) {
        struct home *home = &s->homes[value];
        if (s->code[value].op == IR_INPUT) {
            home->place = s->code[value].immediate * REGISTER_BYTES;
            home->placed = true;
        }
        if (s->code[value].uniform)
            ARRAY_PUSH(out->prologue, value);
        if (home->broadcast_lanes) {
            home->place = out->size;
            out->size += (uint32_t)home->broadcast_lanes * 4;
            ARRAY_PUSH(out->broadcasts,
                       (struct broadcast){value, home->place, home->broadcast_lanes});
        }
    }
    out->locals = out->size;
    out->size += (uint32_t)s->program->local_words * REGISTER_BYTES;
    out->temporaries = out->size;
}

static uint32_t take_register(struct scheduler *s)
{
    if (s->free_places.count)
        return s->free_places.items[--s->free_places.count];
    s->out->size += REGISTER_BYTES;
    return s->out->size - REGISTER_BYTES;
}

static uint32_t place_value(struct scheduler *s, ir_value value)
{
    struct home *home = &s->homes[value];
    if (home->phi) {
        home->place = s->homes[home->phi].place;
    } else if (!home->placed) {
        home->place = take_register(s);
        home->next_dying = s->homes[home->last_use].first_dying;
        s->homes[home->last_use].first_dying = value;
    }
    return home->place;
}

static void free_dying(struct scheduler *s, ir_value user)
{
    for (ir_value value = s->homes[user].first_dying; value; value = s->homes[value].next_dying)
        ARRAY_PUSH(s->free_places, s->homes[value].place);
}

static void add_step(struct scheduler *s, struct step step, const ir_value *operands, int count)
{
    for (int i = 0; i < count; i++) {
        step.operands[i] = s->homes[operands[i]].place;
        step.strides[i] = s->code[operands[i]].uniform ? 0 : CHUNK_BYTES;
    }
    if (step.op != IR_COPY || step.result != step.operands[0])
        ARRAY_PUSH(s->out->steps, step);
}

static void add_copy(struct scheduler *s, uint32_t place, ir_value value)
{
    add_step(s, (struct step){IR_COPY, .result = place}, &value, 1);
}

static size_t begin_skip(struct scheduler *s, ir_value mask)
{
    add_step(s, (struct step){STEP_SKIP}, &mask, 1);
    return s->out->steps.count - 1;
}

static void end_skip(struct scheduler *s, size_t skip)
{
    s->out->steps.items[skip].immediate = (uint32_t)s->out->steps.count;
}

static void set_guard(struct scheduler *s, ir_value guard)
{
    if (guard == s->guard)
        return;
    if (s->guard != IR_TRUE)
        end_skip(s, s->skip);
    s->guard = guard;
    if (guard != IR_TRUE)
        s->skip = begin_skip(s, guard);
}

// Gives a register to each of four results, and returns 1 << i for each that is used.
static unsigned place_results(struct scheduler *s, ir_value value, uint32_t places[4])
{
    unsigned wanted = 0;
    for (ir_value result = value + 1; result < s->count && s->code[result].op == IR_RESULT;
         result++) {
        places[s->code[result].immediate] = place_value(s, result);
        wanted |= 1U << s->code[result].immediate;
    }
    for (int i = 0; i < 4; i++)
        if (!(wanted >> i & 1))
            places[i] = take_register(s);
    for (int i = 0; i < 4; i++)
        if (!(wanted >> i & 1))
            ARRAY_PUSH(s->free_places, places[i]);
    return wanted;
}

static void add_access(struct scheduler *s, ir_value value)
{
    const struct ir_access *access = ir_access_of(s->program, value);
    struct access_step step = {*access, (int)s->code[value].immediate,
                               s->code[access->operands[IR_ACCESS_RESOURCE]].uniform};
    for (int i = 0; i < IR_ACCESS_OPERAND_COUNT; i++)
        step.access.operands[i] = s->homes[access->operands[i]].place;
    step.wanted = place_results(s, value, step.results);
    add_step(s, (struct step){s->code[value].op, .immediate = (uint32_t)s->out->accesses.count},
             &access->operands[IR_ACCESS_MASK], 1);
    ARRAY_PUSH(s->out->accesses, step);
}

static void add_texture(struct scheduler *s, ir_value value)
{
    const struct ir_texture *texture = &s->program->textures.items[s->code[value].immediate];
    const struct ir_instruction *sampler = &s->code[texture->operands[IR_TEXTURE_SAMPLER]];
    struct texture_step step = {*texture, .sampler = -1};
    if (sampler->op == IR_CONSTANT)
        step.sampler = ir_sampler_at(s->program, sampler->immediate);
    for (int i = 0; i < IR_TEXTURE_OPERAND_COUNT; i++)
        step.texture.operands[i] = s->homes[texture->operands[i]].place;
    step.wanted = place_results(s, value, step.results);
    add_step(s, (struct step){IR_TEXTURE, .immediate = (uint32_t)s->out->textures.count},
             &texture->operands[IR_TEXTURE_MASK], 1);
    ARRAY_PUSH(s->out->textures, step);
}

static void add_repeat(struct scheduler *s, ir_value value)
{
    ir_value loop = s->homes[value].loop;
    size_t leave = begin_skip(s, s->code[value].operands[0]);
    for (ir_value phi = loop - 1; s->code[phi].op == IR_PHI; phi--)
        add_copy(s, s->homes[phi].place, s->code[phi].operands[1]);
    add_step(s, (struct step){STEP_JUMP_BACK, .immediate = s->homes[loop].head}, NULL, 0);
    end_skip(s, leave);
}

static void add_instruction(struct scheduler *s, ir_value value)
{
    const struct ir_instruction *instruction = &s->code[value];
    struct step step = {instruction->op, .immediate = instruction->immediate,
                        .range = instruction->range};
    set_guard(s, instruction->guard);
    // A result may take an operand's register, unless the bindings write it.
    if (!calls_out(instruction))
        free_dying(s, value);
    switch (instruction->op) {
    case IR_TEXTURE:
        add_texture(s, value);
        free_dying(s, value);
        break;
    case IR_READ:
    case IR_WRITE:
        add_access(s, value);
        free_dying(s, value);
        break;
    // The first three have their registers already, and the rest mean nothing to the machine.
    case IR_RESULT:
    case IR_CONSTANT:
    case IR_INPUT:
    case IR_UNWRITTEN:
    case IR_PARTED:
    case IR_SPOIL:
        break;
    case IR_PHI:
        add_copy(s, place_value(s, value), instruction->operands[0]);
        break;
    case IR_LOOP:
        s->homes[value].head = (uint32_t)s->out->steps.count;
        break;
    case IR_REPEAT:
        add_repeat(s, value);
        break;
    case IR_OUTPUT:
        add_copy(s, output_place(s, instruction->immediate), instruction->operands[0]);
        break;
#define OPERATION(name, ...) case IR_##name:
#include "reference/shader/ir/operations.def"
#undef OPERATION
    case IR_WIDE:
    case IR_LOAD_UNIFORM:
    case IR_LOAD_TABLE:
    case IR_LOAD_BLOCK:
    case IR_LOAD_LOCAL:
    case IR_STORE_LOCAL:
    case IR_FILL_LOCAL:
    case IR_DDX:
    case IR_DDY:
    case IR_EMIT_VERTEX:
    case IR_END_PRIMITIVE:
    case IR_BARRIER:
    case IR_SURVIVE:
        if (!ir_ops[instruction->op].has_effect)
            step.result = place_value(s, value);
        add_step(s, step, instruction->operands, ir_ops[instruction->op].operand_count);
    }
}

struct machine_code *machine_code_create(const struct stage_code *stage)
{
    const struct ir_program *program = stage->ir;
    struct scheduler s = {stage, program, program->code.items, (ir_value)program->code.count,
                          .guard = IR_TRUE};
    s.homes = alloc_zeroed(s.count, sizeof *s.homes);
    s.out = NEW(struct machine_code);
    find_loops(&s);
    find_lifetimes(&s);
    lay_out_memory(&s);
    for (ir_value value = 0; value < s.count; value++)
        avoid_copy(&s, value);
    for (ir_value value = 0; value < s.count; value++)
        if (!s.code[value].uniform && s.code[value].op != IR_INPUT)
            add_instruction(&s, value);
    set_guard(&s, IR_TRUE);
    add_step(&s, (struct step){STEP_END}, NULL, 0);
    free(s.homes);
    free(s.free_places.items);
    return s.out;
}

void machine_code_destroy(struct machine_code *code)
{
    if (!code)
        return;
    native_code_destroy(code->native);
    free(code->prologue.items);
    free(code->broadcasts.items);
    free(code->steps.items);
    free(code->textures.items);
    free(code->accesses.items);
    free(code);
}
