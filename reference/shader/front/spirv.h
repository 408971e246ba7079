// An index of the SPIR-V that glslang makes for one stage. It is trusted to be well formed.
#pragma once

#include <spirv/unified1/spirv.h>

#include "formats/base/alloc.h"
#include "reference/shader/glsl_type.h"
#include "reference/shader/stage.h"

// No value, and no stage's variables together, may have more words. A block may.
enum {
    SPIRV_WORD_LIMIT = 1 << 18
};

enum {
    SPIRV_HEADER_WORDS = 5
};

// Numbers are -1 if they are not given.
struct qualifiers {
    int location, component, index, binding, offset;
    int array_stride, matrix_stride, feedback_buffer, feedback_stride, stream;
    enum interpolation interpolation;
    bool centroid, per_sample, invariant, relaxed, row_major, patch;
    bool readonly, writeonly, coherent;
    bool block, storage_block, std140; // of a structure
};

struct spirv_member {
    const char *name;
    uint32_t type;
    int word; // where it starts when the structure is flattened
    struct qualifiers qualifiers;
    bool used, written; // of a block: whether some function mentions it, and may write it
};

struct spirv_id {
    const uint32_t *words; // the instruction that defines it
    SpvOp op;
    uint32_t type;
    const char *name; // never NULL
    struct qualifiers qualifiers;

    // Of a type. A value is flattened to `size` words, one for each scalar or sampler, and two
    // for a scalar of 64 bits.
    // The size of what only a block can hold stops just above SPIRV_WORD_LIMIT. A runtime array has
    // length 1.
    int size, length;
    uint32_t element; // of a vector, matrix, array or pointer
    ARRAY(struct spirv_member) members;

    uint32_t root;     // of a pointer: the variable or parameter that it points into
    int block_member;  // of a pointer into a block: 1 + the member's index, once that is chosen
    bool used;         // of a variable: some function mentions it
    int stores;        // of a variable: how many instructions may write it
    uint32_t constant; // of a variable: a constant that is stored to the whole of it, or 0

    // Of a label, its place in `blocks`; of a function, the range of its blocks.
    int block, block_end;
};

struct spirv_block {
    uint32_t label;
    const uint32_t *first, *last; // instructions; the last one ends the block
    uint32_t merge, continues;    // labels, if it heads a construct, and a loop
};

struct spirv_module {
    uint32_t *words;
    size_t word_count;
    struct spirv_id *ids;
    uint32_t id_count;
    // Each comes after all that lead to it, except by looping, and a loop's are consecutive.
    ARRAY(struct spirv_block) blocks;
    ARRAY(uint32_t) globals;
    ARRAY(const uint32_t *) modes; // OpExecutionMode
    uint32_t entry;
    bool too_large;
};

// Takes over `words`. Names lose `name_prefix` if they start with it.
struct spirv_module *spirv_module_create(uint32_t *words, size_t count, const char *name_prefix);
// Accepts NULL.
void spirv_module_destroy(struct spirv_module *module);
// The operands of an execution mode, or NULL if the module does not have it.
const uint32_t *spirv_mode(const struct spirv_module *module, SpvExecutionMode mode);
// Flattens a constant, with ~0 for true.
void spirv_constant_words(const struct spirv_module *module, uint32_t constant, uint32_t *words);
// NULL for arrays, structures and types that the GL has no name for.
const struct glsl_type *spirv_glsl_type(const struct spirv_module *module, uint32_t type);
// What is left of a type without its array dimensions; `*count` is their product.
uint32_t spirv_innermost(const struct spirv_module *module, uint32_t type, int *count);
// The internal format of an image type's layout qualifier, or GL_NONE.
GLenum spirv_image_format(const struct spirv_module *module, uint32_t type);
// Whether a variable is a storage block, or an array of them.
bool spirv_is_storage_block(const struct spirv_module *module, uint32_t variable);
// The pointers that an instruction may write through.
const uint32_t *spirv_written_pointers(const uint32_t *instruction, int *count);
// Appends the function's blocks, given as they lie in the binary, to `blocks`.
void spirv_order_blocks(struct spirv_module *module, const struct spirv_block *blocks, int count);

static inline SpvOp spirv_op(const uint32_t *instruction)
{
    return (SpvOp)(instruction[0] & SpvOpCodeMask);
}

static inline int spirv_length(const uint32_t *instruction)
{
    return (int)(instruction[0] >> SpvWordCountShift);
}

static inline const uint32_t *spirv_next(const uint32_t *instruction)
{
    return instruction + spirv_length(instruction);
}

static inline SpvStorageClass spirv_storage(const struct spirv_module *module, uint32_t variable)
{
    return (SpvStorageClass)module->ids[variable].words[3];
}

// The type that a variable holds.
static inline uint32_t spirv_held_type(const struct spirv_module *module, uint32_t variable)
{
    return module->ids[module->ids[variable].type].element;
}

static inline bool spirv_is_array(const struct spirv_id *type)
{
    return type->op == SpvOpTypeArray || type->op == SpvOpTypeRuntimeArray;
}
