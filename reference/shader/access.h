// What a running shader asks of the memory that it shares with other invocations. The machine holds
// none of that memory: each access is one request to its bindings, in the order of the code.
#pragma once

#include "reference/shader/machine.h"

enum memory_space {
    SPACE_STORAGE,  // `resource` is an index into executable.storage_blocks
    SPACE_COUNTERS, // into executable.counter_buffers
    SPACE_IMAGE,    // into executable.images
    SPACE_SHARED,   // the work group's variables; `resource` is 0
};

enum access_operation {
    ACCESS_LOAD,
    ACCESS_SIZE,    // of a buffer in bytes; of an image as imageSize gives it
    ACCESS_SAMPLES, // of an image
    ACCESS_STORE,
    // The rest are atomic. Each works on one word, and its result is what that word held.
    ACCESS_ADD,
    ACCESS_INT_MIN,
    ACCESS_INT_MAX,
    ACCESS_UINT_MIN,
    ACCESS_UINT_MAX,
    ACCESS_AND,
    ACCESS_OR,
    ACCESS_XOR,
    ACCESS_EXCHANGE,
    ACCESS_COMPARE_SWAP, // stores values[0] where the word equals values[1]
    ACCESS_FLOAT_ADD,
    ACCESS_FLOAT_MIN,
    ACCESS_FLOAT_MAX,
};

static inline bool access_writes(enum access_operation operation)
{
    return operation >= ACCESS_STORE;
}

// Whether its result depends on what the memory holds.
static inline bool access_reads(enum access_operation operation)
{
    return operation == ACCESS_LOAD || operation > ACCESS_STORE;
}

static inline bool access_is_atomic(enum access_operation operation)
{
    return operation > ACCESS_STORE;
}

// The part of an access that is fixed in the code.
struct access_form {
    enum memory_space space;
    enum access_operation operation;
    GLenum scalar;   // of the words: GL_FLOAT for 32-bit floats, GL_INT or GL_UNSIGNED_INT
    int words;       // from 1 to 4; consecutive in a buffer, and the components of a texel
    uint32_t offset; // in bytes, added to a buffer's address
    bool coherent;   // the variable is coherent or volatile, as counters and shared ones are
};

// The lanes of `mask` are served from the lowest up. Those that a request writes for are never
// helpers, and have not been discarded.
struct memory_request {
    struct access_form form;
    int site;     // index into ir_program.accesses
    int resource; // -1 if the shader chose an image that there is not
    lane_mask mask;
    // A buffer's address is address[0], in bytes. A texel's is its coordinates as the shader gave
    // them, with zeroes for those that it lacks. None of the pointers is NULL.
    const union lanes *address[3], *sample;
    const union lanes *values[4];
    unsigned wanted;        // 1 << i for each result that the shader uses
    union lanes *result[4]; // never an operand; only the lanes of `mask` may be written
};

// What an atomic operation leaves in a word that held `old`.
uint32_t access_combine(enum access_operation operation, uint32_t old, uint32_t value,
                        uint32_t comparand);
