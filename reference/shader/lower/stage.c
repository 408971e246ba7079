// A whole stage: its inputs and outputs, and the facts that the rasteriser asks about it.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/lowering.h"
#include "reference/shader/run/machine_code.h"

// Calls `visit` for each connected word of the variables of a storage class.
static void visit_ports(struct lowering *lowering, SpvStorageClass storage,
                        void (*visit)(struct lowering *, const struct port *, int cell))
{
    for (size_t i = 0; i < lowering->module->globals.count; i++) {
        uint32_t variable = lowering->module->globals.items[i];
        const struct port *ports = lowering->request->variables[variable].ports;
        const struct pointer *pointer = &lowering->bindings[variable].pointer;
        if (!ports || spirv_storage(lowering->module, variable) != storage)
            continue;
        for (int word = 0; word < lowering->ids[pointer->type].size; word++)
            if (ports[word].connected)
                visit(lowering, &ports[word], pointer->offset + word);
    }
}

static void read_input(struct lowering *lowering, const struct port *port, int cell)
{
    struct ir_builder *builder = &lowering->builder;
    ir_value value = lowering->cells[cell] = ir_append(
        builder, (struct ir_instruction){IR_INPUT, .immediate = (uint32_t)lowering->inputs.count});
    builder->origins.items[value].any_nan =
        lowering->request->stage != STAGE_VERTEX && port->link.interpolation != INTERPOLATE_FLAT;
    ARRAY_PUSH(lowering->inputs, port->link);
}

// Until the end we do not know which words are written, so `range` remembers the cell.
static void add_output(struct lowering *lowering, int slot, ir_value value, int cell)
{
    ir_append(&lowering->builder,
              (struct ir_instruction){
                  IR_OUTPUT, {value}, .immediate = (uint32_t)slot, .range = (uint32_t)cell});
}

static void write_output(struct lowering *lowering, const struct port *port, int cell)
{
    ir_value value = lowering->cells[cell];
    lowering->written[cell] |= port->required;
    add_output(lowering, port->link.slot,
               port->exact_bits ? ir_settle_nan(&lowering->builder, value) : value, cell);
}

void lower_outputs(struct lowering *lowering)
{
    visit_ports(lowering, SpvStorageClassOutput, write_output);
}

static void note_output(struct lowering *lowering, const struct port *port, int cell)
{
    struct stage_code *code = lowering->code;
    int slot = port->link.slot;
    if (!lowering->written[cell])
        return;
    code->output_of[slot] = 0;
    if (code->stage == STAGE_FRAGMENT && slot < SLOT_FRAG_SECOND_COLOR)
        code->color_scalar[slot / 4] = port->link.scalar;
}

static void note_declared_color(struct lowering *lowering, const struct port *port, int cell)
{
    int slot = port->link.slot, *components = lowering->code->color_components;
    (void)cell;
    if (slot < SLOT_FRAG_SECOND_COLOR && lowering->code->color_scalar[slot / 4] &&
        components[slot / 4] <= slot % 4)
        components[slot / 4] = slot % 4 + 1;
}

// Gives a vector the words that the shader does not write.
static void complete_vector(struct lowering *lowering, int first, ir_value last_word)
{
    int16_t *output_of = lowering->code->output_of + first;
    for (int i = 0; i < 4; i++)
        if (output_of[i] < 0) {
            output_of[i] = 0;
            add_output(lowering, first + i, i == 3 ? last_word : IR_ZERO, lowering->cell_count);
        }
}

static void complete_colors(struct lowering *lowering)
{
    struct stage_code *code = lowering->code;
    visit_ports(lowering, SpvStorageClassOutput, note_declared_color);
    for (int slot = SLOT_FRAG_COLOR; slot < SLOT_FRAG_DEPTH; slot += 4) {
        const int16_t *words = code->output_of + slot;
        bool is_float = slot >= SLOT_FRAG_SECOND_COLOR || code->color_scalar[slot / 4] == GL_FLOAT;
        if (!words[0] || !words[1] || !words[2] || !words[3])
            complete_vector(lowering, slot, is_float ? FLOAT(1) : WORD(1));
    }
}

static void number_outputs(struct lowering *lowering)
{
    struct stage_code *code = lowering->code;
    memset(code->output_of, -1, sizeof code->output_of);
    visit_ports(lowering, SpvStorageClassOutput, note_output);
    lowering->written[lowering->cell_count] = true;
    if (code->stage == STAGE_FRAGMENT)
        complete_colors(lowering);
    else
        complete_vector(lowering, SLOT_POSITION, IR_ZERO);
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        if (!code->output_of[slot])
            code->output_of[slot] = (int16_t)code->output_count++;
    struct ir_program *program = lowering->builder.program;
    for (size_t i = 0; i < program->code.count; i++)
        if (program->code.items[i].op == IR_OUTPUT &&
            !lowering->written[program->code.items[i].range])
            program->code.items[i].op = IR_COPY; // and so dead
}

struct numbered_input {
    struct stage_input input;
    ir_value value;
};

static int compare_inputs(const void *left, const void *right)
{
    const struct numbered_input *a = left, *b = right;
    int differences[] = {(int)a->input.source - (int)b->input.source,
                         a->input.vertex - b->input.vertex, a->input.slot - b->input.slot,
                         a->input.component - b->input.component};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            return differences[i];
    return (int)a->value - (int)b->value;
}

static void number_inputs(struct stage_code *code, const struct stage_input *declared)
{
    struct ir_instruction *instructions = code->ir->code.items;
    ARRAY(struct numbered_input) read = {0};
    for (ir_value value = 0; value < code->ir->code.count; value++)
        if (instructions[value].op == IR_INPUT)
            ARRAY_PUSH(read,
                       (struct numbered_input){declared[instructions[value].immediate], value});
    if (read.count)
        qsort(read.items, read.count, sizeof *read.items, compare_inputs);
    code->inputs = alloc_zeroed(read.count + 1, sizeof *code->inputs);
    for (size_t i = 0; i < read.count; i++) {
        const struct stage_input *input = &read.items[i].input;
        const struct stage_input *last = &read.items[i ? i - 1 : 0].input;
        bool aliased = i && input->source == INPUT_ATTRIBUTE && input->slot == last->slot &&
                       input->component == last->component;
        if (!aliased)
            code->inputs[code->input_count++] = *input;
        instructions[read.items[i].value].immediate = (uint32_t)code->input_count - 1;
        if (input->source == INPUT_ATTRIBUTE)
            code->attributes |= (uint64_t)1 << input->slot;
    }
    free(read.items);
}

static bool reads_neighbours(const struct ir_program *program,
                             const struct ir_instruction *instruction)
{
    if (instruction->op != IR_TEXTURE)
        return instruction->op == IR_DDX || instruction->op == IR_DDY;
    enum texture_operation operation = program->textures.items[instruction->immediate].operation;
    return operation <= TEXTURE_BIAS || operation == TEXTURE_QUERY_LOD;
}

static void note_derivatives(struct stage_code *code)
{
    struct ir_program *program = code->ir;
    bool parted = false;
    for (size_t i = 0; i < program->code.count; i++) {
        const struct ir_instruction *instruction = &program->code.items[i];
        code->needs_quads |= reads_neighbours(program, instruction);
        parted |= instruction->guard != IR_TRUE ||
                  (instruction->op == IR_TEXTURE &&
                   program->textures.items[instruction->immediate].operands[0] != IR_TRUE);
    }
    program->divergent_derivatives = code->needs_quads && parted;
}

static void lower_main(struct lowering *lowering)
{
    struct ir_builder *builder = &lowering->builder;
    lowering->cells = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *lowering->cells);
    lowering->written = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *lowering->written);
    visit_ports(lowering, SpvStorageClassInput, read_input);
    bool returned = lower_function(lowering, lowering->module->entry);
    ir_value survivors = returned ? ir_mask(builder) : IR_ZERO;
    if (lowering->request->stage != STAGE_GEOMETRY)
        lower_outputs(lowering);
    builder->path = IR_ROOT_PATH;
    lowering->code->discards = lowering->discards > 0;
    if (lowering->code->discards)
        ir_append(builder, (struct ir_instruction){IR_SURVIVE, {survivors}});
    number_outputs(lowering);
}

static void free_lowering(struct lowering *lowering)
{
    for (uint32_t id = 0; id < lowering->module->id_count; id++)
        free(lowering->bindings[id].words);
    for (size_t block = 0; block < lowering->module->blocks.count; block++) {
        for (size_t i = 0; i < lowering->incoming[block].count; i++)
            free(lowering->incoming[block].items[i].cells);
        free(lowering->incoming[block].items);
    }
    free(lowering->bindings);
    free(lowering->incoming);
    free(lowering->cells);
    free(lowering->written);
    free(lowering->inputs.items);
}

struct stage_code *lower_stage(const struct lowering_request *request, const char **missing)
{
    const struct spirv_module *module = request->module;
    struct stage_code *code = NEW(struct stage_code);
    struct lowering lowering = {
        request,
        module,
        module->ids,
        code,
        .bindings = alloc_zeroed(module->id_count, sizeof *lowering.bindings),
        .incoming = alloc_zeroed(module->blocks.count, sizeof *lowering.incoming),
    };
    code->stage = request->stage;
    ir_builder_start(&lowering.builder);
    place_variables(&lowering);
    if (!lowering.missing)
        lower_main(&lowering);
    code->ir = ir_builder_finish(&lowering.builder);
    if (lowering.missing) {
        *missing = lowering.missing;
        stage_code_destroy(code);
        code = NULL;
    } else {
        for (int i = 0; i < request->executable->sampler_count; i++)
            ARRAY_PUSH(code->ir->sampler_words, (uint32_t)request->executable->samplers[i].word);
        ir_optimize(code->ir);
        number_inputs(code, lowering.inputs.items);
        note_derivatives(code);
        code->machine_code = machine_code_create(code);
    }
    free_lowering(&lowering);
    return code;
}

void stage_code_destroy(struct stage_code *code)
{
    if (!code)
        return;
    free(code->inputs);
    ir_program_destroy(code->ir);
    machine_code_destroy(code->machine_code);
    free(code);
}
