// Loads, stores and atomic operations on storage blocks, shared variables, counters and images.
#include <string.h>

#include "reference/shader/front/float_swaps.h"
#include "reference/shader/lower/lowering.h"

static const struct atomic {
    SpvOp instruction;
    enum access_operation operation;
    int implied; // the operand of one that is not given any
    bool negates;
} atomics[] = {
    {SpvOpAtomicLoad, ACCESS_LOAD},
    {SpvOpAtomicExchange, ACCESS_EXCHANGE},
    {SpvOpAtomicCompareExchange, ACCESS_COMPARE_SWAP},
    {SpvOpAtomicIIncrement, ACCESS_ADD, 1},
    {SpvOpAtomicIDecrement, ACCESS_ADD, -1},
    {SpvOpAtomicIAdd, ACCESS_ADD},
    {SpvOpAtomicISub, ACCESS_ADD, .negates = true},
    {SpvOpAtomicSMin, ACCESS_INT_MIN},
    {SpvOpAtomicSMax, ACCESS_INT_MAX},
    {SpvOpAtomicUMin, ACCESS_UINT_MIN},
    {SpvOpAtomicUMax, ACCESS_UINT_MAX},
    {SpvOpAtomicAnd, ACCESS_AND},
    {SpvOpAtomicOr, ACCESS_OR},
    {SpvOpAtomicXor, ACCESS_XOR},
    {SpvOpAtomicFAddEXT, ACCESS_FLOAT_ADD},
    {SpvOpAtomicFMinEXT, ACCESS_FLOAT_MIN},
    {SpvOpAtomicFMaxEXT, ACCESS_FLOAT_MAX},
};

static const struct atomic *atomic_of(SpvOp op)
{
    for (size_t i = 0; i < COUNT_OF(atomics); i++)
        if (atomics[i].instruction == op)
            return &atomics[i];
    return NULL;
}

bool instruction_has_side_effect(const uint32_t *words)
{
    SpvOp op = spirv_op(words);
    return atomic_of(op) || op == SpvOpImageWrite || op == SpvOpControlBarrier;
}

static GLenum scalar_name(const struct lowering *lowering, uint32_t type)
{
    const struct spirv_id *scalar = scalar_of(lowering, type);
    if (scalar->op == SpvOpTypeBool || scalar->words[2] != 32)
        return GL_UNSIGNED_INT;
    return scalar->op == SpvOpTypeFloat ? GL_FLOAT : scalar->words[3] ? GL_INT : GL_UNSIGNED_INT;
}

// `results` is NULL for a store.
static void add_access(struct lowering *lowering, struct ir_access access, ir_value *results)
{
    struct ir_builder *builder = &lowering->builder;
    access.operands[IR_ACCESS_MASK] = ir_mask(builder);
    for (int i = 0; access.form.scalar == GL_FLOAT && i < 4; i++)
        access.operands[IR_ACCESS_VALUE + i] =
            ir_settle_nan(builder, access.operands[IR_ACCESS_VALUE + i]);
    struct ir_instruction instruction = {access_writes(access.form.operation) ? IR_WRITE : IR_READ,
                                         .immediate = (uint32_t)builder->program->accesses.count};
    ARRAY_PUSH(builder->program->accesses, access);
    ir_value made = ir_append(builder, instruction);
    bool flushes = builder->annotates && access.form.scalar == GL_FLOAT;
    for (int i = 0; results && i < access.form.words; i++)
        results[i] = ir_append(
            builder, (struct ir_instruction){
                         IR_RESULT, {made}, .immediate = (uint32_t)i, .flushes = flushes});
    lowering_spend(lowering, 64);
}

// Of what a pointer points to, which is a scalar or a vector without gaps.
static struct ir_access buffer_access(struct lowering *lowering, const struct pointer *pointer,
                                      enum access_operation operation)
{
    bool shared = pointer->kind == MEMORY_SHARED;
    struct ir_access access = {{shared                            ? SPACE_SHARED
                                : pointer->kind == MEMORY_COUNTER ? SPACE_COUNTERS
                                                                  : SPACE_STORAGE,
                                operation, scalar_name(lowering, pointer->type),
                                lowering->ids[pointer->type].size, (uint32_t)pointer->offset}};
    access.form.coherent = pointer->coherent || pointer->kind != MEMORY_STORAGE;
    access.step = (uint32_t)pointer->step;
    access.operands[IR_ACCESS_RESOURCE] = pointer->block;
    access.operands[IR_ACCESS_ADDRESS] = BINARY(UNDEFINED_IF, pointer->dynamic, pointer->outside);
    return access;
}

bool access_is_whole(const struct lowering *lowering, const struct pointer *pointer)
{
    const struct spirv_id *type = &lowering->ids[pointer->type];
    if (type->op != SpvOpTypeVector)
        return !type->length;
    bool packed = pointer->kind == MEMORY_SHARED ||
                  pointer->component_stride == 4 * lowering->ids[type->element].size;
    return packed && type->size <= 4;
}

void access_load(struct lowering *lowering, const struct pointer *pointer, ir_value *words)
{
    struct ir_access access = buffer_access(lowering, pointer, ACCESS_LOAD);
    add_access(lowering, access, words);
    for (int i = 0;
         scalar_of(lowering, pointer->type)->op == SpvOpTypeBool && i < access.form.words; i++)
        words[i] = BINARY(INT_NOT_EQUAL, words[i], IR_ZERO);
}

void access_store(struct lowering *lowering, const struct pointer *pointer, const ir_value *words)
{
    struct ir_access access = buffer_access(lowering, pointer, ACCESS_STORE);
    bool is_bool = scalar_of(lowering, pointer->type)->op == SpvOpTypeBool;
    for (int i = 0; i < access.form.words; i++)
        access.operands[IR_ACCESS_VALUE + i] =
            is_bool ? TERNARY(SELECT, words[i], WORD(1), IR_ZERO) : words[i];
    add_access(lowering, access, NULL);
}

static void lower_array_length(struct lowering *lowering, const uint32_t *words)
{
    struct pointer array =
        pointer_index(lowering, lowering->bindings[words[3]].pointer, WORD(words[4]));
    struct ir_access access = {{SPACE_STORAGE, ACCESS_SIZE, GL_UNSIGNED_INT, 1}};
    access.operands[IR_ACCESS_RESOURCE] = BINARY(UNDEFINED_IF, array.block, array.outside);
    ir_value size, start = WORD(array.offset);
    add_access(lowering, access, &size);
    *value_of(lowering, words[2]) =
        BINARY(UINT_DIVIDE, BINARY(INT_SUBTRACT, BINARY(UINT_MAX, size, start), start),
               WORD(pointer_stride(lowering, &array)));
}

// `image` is an image or a pointer to one, and `type` is that of its texel. The ids of the
// coordinates and the sample may be 0.
static struct ir_access image_access(struct lowering *lowering, enum access_operation operation,
                                     uint32_t image, uint32_t type, uint32_t coordinates,
                                     uint32_t sample)
{
    struct ir_access access = {
        {SPACE_IMAGE, operation, scalar_name(lowering, type), lowering->ids[type].size}};
    const struct spirv_id *id = &lowering->ids[image];
    const struct pointer *pointer =
        &lowering->bindings[id->op == SpvOpLoad ? id->words[3] : image].pointer;
    access.form.coherent = pointer->coherent;
    if (size_of(lowering, image))
        access.operands[IR_ACCESS_RESOURCE] = *value_of(lowering, image);
    else
        pointer_load(lowering, pointer, &access.operands[IR_ACCESS_RESOURCE]);
    for (int i = 0; coordinates && i < size_of(lowering, coordinates) && i < 3; i++)
        access.operands[IR_ACCESS_ADDRESS + i] = value_of(lowering, coordinates)[i];
    if (sample)
        access.operands[IR_ACCESS_SAMPLE] = *value_of(lowering, sample);
    if (access.form.words > 4) {
        lowering_fail(lowering, "images of 64-bit integers");
        access.form.words = 4;
    }
    return access;
}

// `options` is where an instruction's optional operands would start.
static uint32_t sample_among(struct lowering *lowering, const uint32_t *words, int options)
{
    if (options >= spirv_length(words))
        return 0;
    if (words[options] & SpvImageOperandsLodMask)
        lowering_fail(lowering, "image accesses with a level of detail");
    return words[options] & SpvImageOperandsSampleMask ? words[options + 1] : 0;
}

static void lower_image_write(struct lowering *lowering, const uint32_t *words)
{
    struct ir_access access =
        image_access(lowering, ACCESS_STORE, words[1], lowering->ids[words[3]].type, words[2],
                     sample_among(lowering, words, 4));
    for (int i = 0; i < access.form.words; i++)
        access.operands[IR_ACCESS_VALUE + i] = value_of(lowering, words[3])[i];
    add_access(lowering, access, NULL);
}

static void lower_image_read(struct lowering *lowering, const uint32_t *words,
                             enum access_operation operation)
{
    bool loads = operation == ACCESS_LOAD;
    add_access(lowering,
               image_access(lowering, operation, words[3], words[1], loads ? words[4] : 0,
                            loads ? sample_among(lowering, words, 5) : 0),
               value_of(lowering, words[2]));
}

static struct ir_access atomic_access(struct lowering *lowering, uint32_t target, uint32_t type,
                                      enum access_operation operation)
{
    if (lowering->ids[target].op != SpvOpImageTexelPointer)
        return buffer_access(lowering, &lowering->bindings[target].pointer, operation);
    const uint32_t *texel = lowering->ids[target].words;
    return image_access(lowering, operation, texel[3], type, texel[4], texel[5]);
}

// Turns an exchange back into the swap of floats that it was written as, if it was.
static void restore_float_swap(struct lowering *lowering, uint32_t value, struct ir_access *access)
{
    const struct spirv_id *call = &lowering->ids[value];
    if (call->op != SpvOpFunctionCall || spirv_length(call->words) != 6 ||
        strncmp(lowering->ids[call->words[3]].name, FLOAT_SWAP_MARKER, strlen(FLOAT_SWAP_MARKER)) !=
            0)
        return;
    ir_value expected = *value_of(lowering, call->words[4]);
    // The bounds compare bits, which says nothing of a zero or a NaN.
    if (lowering->builder.annotates)
        expected = BINARY(ANYTHING_IF, expected,
                          BINARY(XOR, BINARY(LESS, IR_ZERO, UNARY(ABS, expected)), IR_TRUE));
    access->form.operation = ACCESS_COMPARE_SWAP;
    access->operands[IR_ACCESS_VALUE + 1] = expected;
}

static void lower_atomic(struct lowering *lowering, const uint32_t *words,
                         const struct atomic *atomic)
{
    if (size_of(lowering, words[2]) != 1) {
        lowering_fail(lowering, "atomic operations on 64-bit numbers");
        return;
    }
    if (lowering->ids[words[3]].op != SpvOpImageTexelPointer &&
        !pointer_is_shared(&lowering->bindings[words[3]].pointer)) {
        lowering_fail(lowering, "atomic operations on a shader's own variables");
        return;
    }
    struct ir_access access = atomic_access(lowering, words[3], words[1], atomic->operation);
    ir_value *values = access.operands + IR_ACCESS_VALUE;
    if (atomic->operation == ACCESS_COMPARE_SWAP) {
        values[0] = *value_of(lowering, words[7]);
        values[1] = *value_of(lowering, words[8]);
    } else {
        values[0] = spirv_length(words) > 6 ? *value_of(lowering, words[6]) : WORD(atomic->implied);
    }
    if (atomic->operation == ACCESS_EXCHANGE)
        restore_float_swap(lowering, words[6], &access);
    if (atomic->negates)
        values[0] = BINARY(INT_SUBTRACT, IR_ZERO, values[0]);
    add_access(lowering, access, value_of(lowering, words[2]));
}

static bool is_image(const struct lowering *lowering, uint32_t id)
{
    const struct glsl_type *type = spirv_glsl_type(lowering->module, lowering->ids[id].type);
    return type && type->kind == GLSL_IMAGE;
}

bool lower_access(struct lowering *lowering, const uint32_t *words)
{
    SpvOp op = spirv_op(words);
    const struct atomic *atomic = atomic_of(op);
    bool queries = op == SpvOpImageQuerySize || op == SpvOpImageQuerySamples;
    if (atomic)
        lower_atomic(lowering, words, atomic);
    else if (op == SpvOpImageRead)
        lower_image_read(lowering, words, ACCESS_LOAD);
    else if (queries && is_image(lowering, words[3]))
        lower_image_read(lowering, words, op == SpvOpImageQuerySize ? ACCESS_SIZE : ACCESS_SAMPLES);
    else if (op == SpvOpImageWrite)
        lower_image_write(lowering, words);
    else if (op == SpvOpArrayLength)
        lower_array_length(lowering, words);
    else if (op == SpvOpControlBarrier)
        ir_append(&lowering->builder,
                  (struct ir_instruction){IR_BARRIER, {ir_mask(&lowering->builder)}});
    else
        return op == SpvOpImageTexelPointer; // its atomic operation reads it
    if (op == SpvOpImageRead && !lowering->missing)
        annotate_precision(lowering, words[2]);
    return true;
}
