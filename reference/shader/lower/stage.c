// A whole stage: its inputs and outputs, and the facts that the rasteriser asks about it.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/lower/numbers.h"
#include "reference/shader/lower/recall.h"
#include "reference/shader/run/machine_code.h"

// One connected word of an input or output variable.
struct port_place {
    const struct port *port;
    uint32_t variable;
    int word, cell;
};

// Calls `visit` for each connected word of the variables of a storage class.
static void visit_ports(struct lowering *lowering, SpvStorageClass storage,
                        void (*visit)(struct lowering *, struct port_place))
{
    for (size_t i = 0; i < lowering->module->globals.count; i++) {
        uint32_t variable = lowering->module->globals.items[i];
        const struct port *ports = lowering->request->variables[variable].ports;
        const struct pointer *pointer = &lowering->bindings[variable].pointer;
        if (!ports || spirv_storage(lowering->module, variable) != storage)
            continue;
        for (int word = 0; word < lowering->ids[pointer->type].size; word++)
            if (ports[word].connected)
                visit(lowering,
                      (struct port_place){&ports[word], variable, word, pointer->offset + word});
    }
}

ir_value declare_input(struct lowering *lowering, struct declared_input input)
{
    struct ir_builder *builder = &lowering->builder;
    const struct stage_input *link = &input.link;
    ir_value value = ir_append(
        builder,
        (struct ir_instruction){IR_INPUT, .immediate = (uint32_t)lowering->inputs.count,
                                .flushes = builder->annotates && link->scalar == GL_FLOAT});
    builder->origins.items[value].any_nan =
        lowering->request->stage != STAGE_VERTEX && link->interpolation != INTERPOLATE_FLAT;
    annotate_input(lowering, link, value);
    ARRAY_PUSH(lowering->inputs, input);
    return value;
}

static void read_input(struct lowering *lowering, struct port_place place)
{
    lowering->cells[place.cell] = declare_input(
        lowering, (struct declared_input){place.port->link, place.variable, place.word});
}

static void fetch_output(struct lowering *lowering, struct port_place place)
{
    int slot = place.port->link.slot;
    struct stage_input last = {INPUT_LAST_COLOR, slot / 4, slot % 4,
                               .scalar = place.port->link.scalar};
    if (place.port->fetched)
        lowering->cells[place.cell] =
            declare_input(lowering, (struct declared_input){last, place.variable, place.word});
}

// Until the end we do not know which words are written, so `range` remembers the cell.
static void add_output(struct lowering *lowering, int slot, ir_value value, int cell)
{
    ir_append(&lowering->builder,
              (struct ir_instruction){
                  IR_OUTPUT, {value}, .immediate = (uint32_t)slot, .range = (uint32_t)cell});
}

static void write_output(struct lowering *lowering, struct port_place place)
{
    const struct port *port = place.port;
    int cell = place.cell;
    if (port->link.vertex != lowering->output_vertex)
        return;
    ir_value value = annotate_output(lowering, place.variable, place.word, lowering->cells[cell]);
    lowering->written[cell] |= port->required;
    add_output(lowering, port->link.slot,
               port->exact_bits ? ir_settle_nan(&lowering->builder, value) : value, cell);
}

void lower_outputs(struct lowering *lowering)
{
    visit_ports(lowering, SpvStorageClassOutput, write_output);
}

static void note_written_slot(struct lowering *lowering, struct port_place place)
{
    lowering->written_slots[place.port->link.slot] |= lowering->written[place.cell];
}

static void share_written_slot(struct lowering *lowering, struct port_place place)
{
    lowering->written[place.cell] = lowering->written_slots[place.port->link.slot];
}

void lower_patch_outputs(struct lowering *lowering, int vertices)
{
    // A vertex that skipped a slot would keep the value of the one before.
    visit_ports(lowering, SpvStorageClassOutput, note_written_slot);
    visit_ports(lowering, SpvStorageClassOutput, share_written_slot);
    for (; lowering->output_vertex < vertices; lowering->output_vertex++) {
        lower_outputs(lowering);
        ir_append(&lowering->builder, (struct ir_instruction){IR_EMIT_VERTEX, {IR_TRUE}});
    }
}

void lower_emission(struct lowering *lowering, ir_value stream)
{
    struct ir_builder *builder = &lowering->builder;
    uint32_t index;
    if (!ir_is_constant(builder, stream, &index) || index >= FEEDBACK_BUFFER_LIMIT)
        lowering_fail(lowering, "vertex streams other than the constants 0 to 3");
    lowering->written_slots[SLOT_STREAM] |= stream != IR_ZERO;
    lower_outputs(lowering);
    add_output(lowering, SLOT_STREAM, stream, lowering->cell_count);
    ir_append(builder, (struct ir_instruction){IR_EMIT_VERTEX, {ir_mask(builder)}});
    annotate_unwritten_globals(lowering, SpvStorageClassOutput);
}

static void note_output(struct lowering *lowering, struct port_place place)
{
    struct stage_code *code = lowering->code;
    int slot = place.port->link.slot;
    if (!lowering->written[place.cell])
        return;
    code->output_of[slot] = 0;
    if (code->stage == STAGE_FRAGMENT && slot < SLOT_FRAG_SECOND_COLOR)
        code->color_scalar[slot / 4] = place.port->link.scalar;
}

static void note_declared_color(struct lowering *lowering, struct port_place place)
{
    int slot = place.port->link.slot, *components = lowering->code->color_components;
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
    if (lowering->written_slots[SLOT_STREAM])
        code->output_of[SLOT_STREAM] = 0;
    if (code->stage == STAGE_FRAGMENT)
        complete_colors(lowering);
    else if (stage_has(code->stage, TRAIT_IN_DRAWS))
        complete_vector(lowering, SLOT_POSITION, IR_ZERO);
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        if (!code->output_of[slot])
            code->output_of[slot] = (int16_t)code->output_count++;
    struct ir_program *program = lowering->builder.program;
    for (size_t i = 0; i < program->code.count; i++)
        if (program->code.items[i].op == IR_OUTPUT &&
            (!lowering->written[program->code.items[i].range] ||
             code->output_of[program->code.items[i].immediate] < 0))
            program->code.items[i].op = IR_COPY; // and so dead
}

// Annotated code has the outputs of the plain code, and leaves unwritten what that completes.
static void match_outputs(struct lowering *lowering)
{
    struct ir_program *program = lowering->builder.program;
    bool written[SLOT_COUNT] = {0};
    for (size_t i = 0; i < program->code.count; i++)
        if (program->code.items[i].op == IR_OUTPUT)
            written[program->code.items[i].immediate] |=
                lowering->written[program->code.items[i].range];
    for (size_t i = 0; i < program->code.count; i++) {
        struct ir_instruction *output = &program->code.items[i];
        if (output->op == IR_OUTPUT &&
            (lowering->code->output_of[output->immediate] < 0 ||
             written[output->immediate] != lowering->written[output->range]))
            output->op = IR_COPY; // and so dead
    }
    if (lowering->code->stage != STAGE_VERTEX || written[SLOT_POSITION])
        return;
    ir_value position = unwritten_value(lowering, alloc_string("gl_Position"), IR_TYPE_FLOAT);
    for (int i = 0; i < 4; i++)
        add_output(lowering, SLOT_POSITION + i, position, 0);
}

static int compare_inputs(const void *left, const void *right)
{
    const struct declared_input *const *first = left, *const *second = right;
    const struct stage_input *a = &(*first)->link, *b = &(*second)->link;
    int differences[] = {(int)a->source - (int)b->source, a->vertex - b->vertex, a->slot - b->slot,
                         a->component - b->component};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            return differences[i];
    return (int)(*first - *second);
}

// Gives a register to each input that the plain or the annotated code reads.
static void number_inputs(const struct lowering *lowering)
{
    struct stage_code *code = lowering->code;
    const struct declared_input *declared = lowering->inputs.items;
    uint32_t *registers = alloc_zeroed(lowering->inputs.count + 1, sizeof *registers);
    ARRAY(const struct declared_input *) read = {0};
    for (const struct ir_program *ir = code->ir; ir; ir = ir->annotated)
        for (size_t i = 0; i < ir->code.count; i++)
            if (ir->code.items[i].op == IR_INPUT && !registers[ir->code.items[i].immediate]++)
                ARRAY_PUSH(read, &declared[ir->code.items[i].immediate]);
    if (read.count)
        qsort(read.items, read.count, sizeof(const struct declared_input *), compare_inputs);
    code->inputs = alloc_zeroed(read.count + 1, sizeof *code->inputs);
    for (size_t i = 0; i < read.count; i++) {
        const struct stage_input *input = &read.items[i]->link;
        const struct stage_input *last = &read.items[i ? i - 1 : 0]->link;
        bool aliased = i && input->source == INPUT_ATTRIBUTE && input->slot == last->slot &&
                       input->component == last->component;
        if (!aliased)
            code->inputs[code->input_count++] = *input;
        if (!aliased && code->ir->annotated)
            ARRAY_PUSH(code->ir->annotated->input_names,
                       name_of_word(lowering, read.items[i]->variable, read.items[i]->word));
        registers[read.items[i] - declared] = (uint32_t)code->input_count - 1;
        if (input->source == INPUT_ATTRIBUTE)
            code->attributes |= (uint64_t)1 << input->slot;
    }
    for (const struct ir_program *ir = code->ir; ir; ir = ir->annotated)
        for (size_t i = 0; i < ir->code.count; i++)
            if (ir->code.items[i].op == IR_INPUT)
                ir->code.items[i].immediate = registers[ir->code.items[i].immediate];
    free(registers);
    free(read.items);
}

static void note_derivatives(struct stage_code *code)
{
    struct ir_program *program = code->ir;
    bool parted = false;
    for (size_t i = 0; i < program->code.count; i++) {
        const struct ir_instruction *instruction = &program->code.items[i];
        parted |= instruction->guard != IR_TRUE ||
                  (instruction->op == IR_TEXTURE &&
                   program->textures.items[instruction->immediate].operands[0] != IR_TRUE);
    }
    code->needs_quads = ir_reads_neighbours(program);
    program->divergent_derivatives = code->needs_quads && parted;
}

static void note_accesses(struct stage_code *code)
{
    for (size_t i = 0; i < code->ir->accesses.count; i++) {
        const struct access_form *form = &code->ir->accesses.items[i].form;
        if (form->space != SPACE_SHARED) {
            code->reads_memory |= form->operation != ACCESS_STORE;
            code->writes_memory |= access_writes(form->operation);
        }
    }
}

static void lower_main(struct lowering *lowering)
{
    struct ir_builder *builder = &lowering->builder;
    lowering->cells = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *lowering->cells);
    lowering->written = alloc_zeroed((size_t)lowering->cell_count + 1, sizeof *lowering->written);
    annotate_unwritten_globals(lowering, SpvStorageClassPrivate);
    annotate_unwritten_globals(lowering, SpvStorageClassOutput);
    annotate_unwritten_globals(lowering, SpvStorageClassInput);
    visit_ports(lowering, SpvStorageClassInput, read_input);
    lower_group_inputs(lowering);
    declare_interpolants(lowering);
    visit_ports(lowering, SpvStorageClassOutput, fetch_output);
    bool returned = true;
    if (lowering->request->stage == STAGE_TESS_CONTROL)
        lower_control_stage(lowering);
    else
        returned = lower_function(lowering, lowering->module->entry);
    ir_value survivors = returned ? ir_mask(builder) : IR_ZERO;
    if (!stage_has(lowering->request->stage, TRAIT_EMITS) && (returned || !builder->annotates))
        lower_outputs(lowering);
    builder->path = IR_ROOT_PATH;
    if (lowering->discards)
        ir_append(builder, (struct ir_instruction){IR_SURVIVE, {survivors}});
    if (builder->annotates) {
        match_outputs(lowering);
        return;
    }
    lowering->code->discards = lowering->discards > 0;
    number_outputs(lowering);
}

void free_bindings(const struct lowering *lowering, struct binding *bindings)
{
    for (uint32_t id = 0; id < lowering->module->id_count; id++) {
        free(bindings[id].words);
        free(bindings[id].unwritten);
    }
    free(bindings);
}

static void free_lowering(struct lowering *lowering)
{
    for (size_t block = 0; block < lowering->module->blocks.count; block++) {
        for (size_t i = 0; i < lowering->incoming[block].count; i++)
            free(lowering->incoming[block].items[i].cells);
        free(lowering->incoming[block].items);
    }
    free_bindings(lowering, lowering->bindings);
    free(lowering->incoming);
    free(lowering->cells);
    free(lowering->written);
    free(lowering->inputs.items);
    free(lowering->interpolants);
    id_map_clear(&lowering->qualified.precisions, NULL);
    id_map_clear(&lowering->loop_depths, NULL);
}

static struct lowering start_lowering(const struct lowering_request *request,
                                      struct stage_code *code)
{
    const struct spirv_module *module = request->module;
    struct lowering lowering = {
        request,
        module,
        module->ids,
        code,
        .bindings = alloc_zeroed(module->id_count, sizeof *lowering.bindings),
        .incoming = alloc_zeroed(module->blocks.count, sizeof *lowering.incoming),
    };
    ir_builder_start(&lowering.builder);
    return lowering;
}

// Returns NULL if something is missing.
static struct ir_program *lower_program(struct lowering *lowering)
{
    place_variables(lowering);
    if (!lowering->missing)
        lower_main(lowering);
    struct ir_program *program = ir_builder_finish(&lowering->builder);
    if (lowering->missing) {
        ir_program_destroy(program);
        return NULL;
    }
    const struct executable *executable = lowering->request->executable;
    for (int i = 0; i < executable->sampler_count; i++)
        ARRAY_PUSH(program->sampler_words, (uint32_t)executable->samplers[i].word);
    for (int i = 0; i < executable->image_count; i++)
        ARRAY_PUSH(program->image_words, (uint32_t)executable->images[i].word);
    ir_optimize(program);
    return program;
}

static struct ir_program *lower_annotated(const struct lowering_request *request,
                                          struct stage_code *code)
{
    struct lowering lowering = start_lowering(request, code);
    lowering.builder.annotates = true;
    if (request->es_source)
        lowering.qualified = qualified_names_read(request->es_source, request->stage);
    if (request->sole_source)
        lowering.loop_depths = loop_depths_read(request->sole_source);
    struct ir_program *program = lower_program(&lowering);
    if (program) {
        ir_trace_unwritten(program);
        program->position_may_stray = ir_position_may_stray(program);
    }
    free_lowering(&lowering);
    return program;
}

struct stage_code *lower_afresh(const struct lowering_request *request, const char **missing)
{
    struct stage_code *code = NEW(struct stage_code);
    code->stage = request->stage;
    struct lowering lowering = start_lowering(request, code);
    code->ir = lower_program(&lowering);
    if (code->ir) {
        code->ir->annotated = request->watched ? NULL : lower_annotated(request, code);
        number_inputs(&lowering);
        note_derivatives(code);
        note_accesses(code);
        code->shared_bytes = lowering.shared_bytes;
    } else {
        *missing = lowering.missing;
        stage_code_destroy(code);
        code = NULL;
    }
    free_lowering(&lowering);
    return code;
}

struct stage_code *lower_stage(const struct lowering_request *request, const char **missing)
{
    struct stage_code *code = lower_or_recall(request, missing);
    if (code && code->stage == STAGE_FRAGMENT && !request->watched)
        code->ir->recipe = stage_recipe_create(request);
    if (code)
        code->machine_code = machine_code_create(code);
    return code;
}

void stage_code_destroy(struct stage_code *code)
{
    if (!code)
        return;
    free(code->inputs);
    stage_recipe_destroy(code->ir ? code->ir->recipe : NULL);
    ir_program_destroy(code->ir);
    machine_code_destroy(code->machine_code);
    free(code);
}
