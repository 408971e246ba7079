// The compiled back end. Each stretch of a stage's arithmetic becomes a loop of x86-64 vector
// instructions that keeps its values in registers. The executor calls that in place of the
// stretch's steps, and still does the rest: control flow, lookups, memory and long functions.
//
// A stretch leaves in the machine's memory what its steps would have left.
#pragma once

#include "reference/shader/run/machine_code.h"

struct native_code {
    enum simd_level level; // that it needs
    struct step *steps;    // the machine code's, with a STEP_NATIVE for the first of each stretch
    uint8_t *bytes;        // executable, and no longer writable
    size_t size;
};

// NULL if the system gives no executable memory. The level is SIMD_AVX2 or more.
struct native_code *native_code_create(const struct machine_code *code, enum simd_level level);
// Accepts NULL.
void native_code_destroy(struct native_code *native);

static inline void native_call(const struct native_code *native, uint32_t offset, uint8_t *memory,
                               int chunks)
{
    typedef void stretch(uint8_t * memory, const uint8_t *end, const uint8_t *constants);
    ((stretch *)(native->bytes + offset))(memory, memory + chunks * CHUNK_BYTES, native->bytes);
}
