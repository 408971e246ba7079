#include "reference/shader/ir/ir.h"

#include <stdlib.h>

#include "reference/shader/exact_math.h"
#include "reference/shader/ir/vector_math.h"

const struct ir_op_info ir_ops[IR_OP_COUNT] = {
#define OPERATION(name, count, operand, result, cost, value) \
    {#name, count, IR_TYPE_##operand, IR_TYPE_##result, cost},
#include "reference/shader/ir/operations.def"
#undef OPERATION
    [IR_CONSTANT] = {"CONSTANT", 0, IR_TYPE_BITS, IR_TYPE_BITS, 0},
    [IR_WIDE] = {"WIDE", 4, IR_TYPE_BITS, IR_TYPE_BITS, 8},
    [IR_INPUT] = {"INPUT", 0, IR_TYPE_BITS, IR_TYPE_BITS, 0},
    [IR_LOAD_UNIFORM] = {"LOAD_UNIFORM", 1, IR_TYPE_UINT, IR_TYPE_BITS, 8},
    [IR_LOAD_TABLE] = {"LOAD_TABLE", 1, IR_TYPE_UINT, IR_TYPE_BITS, 8},
    [IR_LOAD_BLOCK] = {"LOAD_BLOCK", 2, IR_TYPE_UINT, IR_TYPE_BITS, 16},
    [IR_LOAD_LOCAL] = {"LOAD_LOCAL", 1, IR_TYPE_UINT, IR_TYPE_BITS, 8},
    [IR_STORE_LOCAL] = {"STORE_LOCAL", 3, IR_TYPE_BITS, IR_TYPE_BITS, 8, true},
    [IR_DDX] = {"DDX", 1, IR_TYPE_FLOAT, IR_TYPE_FLOAT, 4},
    [IR_DDY] = {"DDY", 1, IR_TYPE_FLOAT, IR_TYPE_FLOAT, 4},
    [IR_TEXTURE] = {"TEXTURE", 0, IR_TYPE_BITS, IR_TYPE_BITS, 4}, // it tests its own mask
    [IR_READ] = {"READ", 0, IR_TYPE_BITS, IR_TYPE_BITS, 4},       // so do these three
    [IR_WRITE] = {"WRITE", 0, IR_TYPE_BITS, IR_TYPE_BITS, 4, true},
    [IR_BARRIER] = {"BARRIER", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
    [IR_RESULT] = {"RESULT", 1, IR_TYPE_BITS, IR_TYPE_BITS, 0},
    [IR_PHI] = {"PHI", 2, IR_TYPE_BITS, IR_TYPE_BITS, 1},
    [IR_LOOP] = {"LOOP", 0, IR_TYPE_BITS, IR_TYPE_BITS, 0, true},
    [IR_REPEAT] = {"REPEAT", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
    [IR_OUTPUT] = {"OUTPUT", 1, IR_TYPE_BITS, IR_TYPE_BITS, 1, true},
    [IR_EMIT_VERTEX] = {"EMIT_VERTEX", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
    [IR_END_PRIMITIVE] = {"END_PRIMITIVE", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
    [IR_SURVIVE] = {"SURVIVE", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
    [IR_UNWRITTEN] = {"UNWRITTEN", 0, IR_TYPE_BITS, IR_TYPE_BITS, 0},
    [IR_FILL_LOCAL] = {"FILL_LOCAL", 1, IR_TYPE_BITS, IR_TYPE_BITS, 8, true},
    [IR_PARTED] = {"PARTED", 1, IR_TYPE_BOOL, IR_TYPE_BOOL, 1},
    [IR_SPOIL] = {"SPOIL", 1, IR_TYPE_BOOL, IR_TYPE_BITS, 1, true},
};

#define OPERATION(name, count, operand, result, cost, value)                         \
    static uint32_t evaluate_##name(vuint first, vuint second, vuint third)          \
    {                                                                                \
        __attribute__((unused)) VECTOR_OF_##operand a = (VECTOR_OF_##operand)first,  \
                                                    b = (VECTOR_OF_##operand)second, \
                                                    c = (VECTOR_OF_##operand)third;  \
        return ((vuint)(value))[0];                                                  \
    }
#include "reference/shader/ir/operations.def"
#undef OPERATION

uint32_t ir_evaluate(enum ir_op op, uint32_t a, uint32_t b, uint32_t c)
{
    static uint32_t (*const evaluators[])(vuint, vuint, vuint) = {
#define OPERATION(name, ...) evaluate_##name,
#include "reference/shader/ir/operations.def"
#undef OPERATION
    };
    return evaluators[op]((vuint){a}, (vuint){b}, (vuint){c});
}

float exact_sin(float x)
{
    return vector_sin(vector_of(x), 0)[0];
}

float exact_cos(float x)
{
    return vector_sin(vector_of(x), 1)[0];
}

float exact_exp2(float x)
{
    return vector_exp2(vector_of(x))[0];
}

float exact_log2(float x)
{
    return vector_log2(vector_of(x))[0];
}

float exact_pow(float x, float y)
{
    return vector_pow(vector_of(x), vector_of(y))[0];
}

ir_value *ir_operands(const struct ir_program *program, ir_value value, int *count)
{
    struct ir_instruction *instruction = &program->code.items[value];
    if (instruction->op == IR_TEXTURE) {
        *count = IR_TEXTURE_OPERAND_COUNT;
        return program->textures.items[instruction->immediate].operands;
    }
    if (ir_access_of(program, value)) {
        *count = IR_ACCESS_OPERAND_COUNT;
        return program->accesses.items[instruction->immediate].operands;
    }
    *count = ir_ops[instruction->op].operand_count;
    return instruction->operands;
}

static int index_of(uint32_t word, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (words[i] == word)
            return (int)i;
    return -1;
}

int ir_sampler_at(const struct ir_program *program, uint32_t word)
{
    return index_of(word, program->sampler_words.items, program->sampler_words.count);
}

int ir_resource_at(const struct ir_program *program, enum memory_space space, uint32_t operand)
{
    return space == SPACE_IMAGE
               ? index_of(operand, program->image_words.items, program->image_words.count)
               : (int)operand;
}

const struct ir_access *ir_access_of(const struct ir_program *program, ir_value value)
{
    const struct ir_instruction *instruction = &program->code.items[value];
    return instruction->op == IR_READ || instruction->op == IR_WRITE
               ? &program->accesses.items[instruction->immediate]
               : NULL;
}

bool ir_reads_neighbours(const struct ir_program *program)
{
    for (size_t i = 0; i < program->code.count; i++) {
        const struct ir_instruction *instruction = &program->code.items[i];
        if (instruction->op == IR_DDX || instruction->op == IR_DDY)
            return true;
        if (instruction->op != IR_TEXTURE)
            continue;
        enum texture_operation operation =
            program->textures.items[instruction->immediate].operation;
        if (operation <= TEXTURE_BIAS || operation == TEXTURE_QUERY_LOD)
            return true;
    }
    return false;
}

struct ir_program *ir_program_copy(const struct ir_program *program)
{
    struct ir_program *copy = NEW(struct ir_program);
    for (size_t i = 0; i < program->code.count; i++)
        ARRAY_PUSH(copy->code, program->code.items[i]);
    for (size_t i = 0; i < program->textures.count; i++)
        ARRAY_PUSH(copy->textures, program->textures.items[i]);
    for (size_t i = 0; i < program->table.count; i++)
        ARRAY_PUSH(copy->table, program->table.items[i]);
    for (size_t i = 0; i < program->sampler_words.count; i++)
        ARRAY_PUSH(copy->sampler_words, program->sampler_words.items[i]);
    for (size_t i = 0; i < program->accesses.count; i++)
        ARRAY_PUSH(copy->accesses, program->accesses.items[i]);
    for (size_t i = 0; i < program->image_words.count; i++)
        ARRAY_PUSH(copy->image_words, program->image_words.items[i]);
    copy->local_words = program->local_words;
    return copy;
}

// What is freed here must also be archived in lower/recall.c.
void ir_program_destroy(struct ir_program *program)
{
    if (!program)
        return;
    free(program->code.items);
    free(program->textures.items);
    free(program->accesses.items);
    free(program->image_words.items);
    free(program->table.items);
    free(program->sampler_words.items);
    ir_program_destroy(program->annotated);
    for (size_t i = 0; i < program->unwritten_names.count; i++)
        free(program->unwritten_names.items[i]);
    free(program->unwritten_names.items);
    for (size_t i = 0; i < program->input_names.count; i++)
        free(program->input_names.items[i]);
    free(program->input_names.items);
    free(program);
}
