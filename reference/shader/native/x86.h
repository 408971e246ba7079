// Encodes the few x86-64 instructions that compiled shaders are made of, for AVX2 or AVX-512.
#pragma once

#include "formats/base/alloc.h"
#include "reference/base/simd_level.h"

#include <stdbool.h>
#include <stdint.h>

enum x86_operation {
    X86_NONE,
    X86_LOAD,  // also from a register
    X86_STORE, // writes the target to the second operand
    X86_ADD,
    X86_SUBTRACT,
    X86_MULTIPLY,
    X86_DIVIDE,
    X86_MIN, // these two give the second operand if either is NaN
    X86_MAX,
    X86_SQRT,
    X86_ROUND,   // by an enum x86_rounding
    X86_COMPARE, // by an enum x86_comparison
    X86_SHUFFLE, // within quads, by two bits for each lane
    X86_TO_INT,  // gives INT32_MIN for NaN and beyond the range
    X86_FROM_INT,
    X86_AND,
    X86_NOT_AND, // inverts the first operand
    X86_OR,
    X86_XOR,
    X86_INT_ADD,
    X86_INT_SUBTRACT,
    X86_INT_MULTIPLY,
    X86_INT_MIN,
    X86_INT_MAX,
    X86_UINT_MIN,
    X86_UINT_MAX,
    X86_INT_EQUAL,
    X86_INT_GREATER,
    X86_SHIFT_LEFT,
    X86_INT_SHIFT_RIGHT,
    X86_UINT_SHIFT_RIGHT,
    // The target's bits choose those of the first operand, or else of the second, which must be a
    // register. It may change X86_SPARE_REGISTER.
    X86_SELECT,
};

enum x86_rounding {
    X86_NEAREST = 8,
    X86_DOWN,
    X86_UP,
    X86_TOWARDS_ZERO,
};

enum x86_comparison {
    X86_EQUAL,
    X86_LESS,
    X86_LESS_EQUAL,
    X86_UNORDERED,
    X86_NOT_EQUAL,
    X86_ORDERED = 7,
    X86_GREATER_EQUAL = 13,
};

enum {
    X86_SPARE_REGISTER = 0
};

// What an operand's number counts from. The memory's bases are a stretch's arguments.
enum x86_base {
    X86_REGISTERS,
    X86_MEMORY,    // the machine's
    X86_LANES,     // the same, moved to the lanes that the loop is at
    X86_CONSTANTS, // the start of the code
};

struct x86_operand {
    enum x86_base base;
    uint32_t number; // of a register, or of bytes
};

struct x86_assembler {
    enum simd_level level;
    ARRAY(uint8_t) bytes;
    size_t loop; // where the current one starts
};

int x86_register_count(const struct x86_assembler *assembler);
// `target` and `first` are registers. An operation of one operand takes the second. A comparison
// gives 0 or ~0.
void x86_emit(struct x86_assembler *assembler, enum x86_operation operation, int target, int first,
              struct x86_operand second, uint8_t immediate);
// Returns the offset of a function that native_call can call.
uint32_t x86_begin_function(struct x86_assembler *assembler);
void x86_end_function(struct x86_assembler *assembler);
// What comes between these is done for each vector of the machine's lanes.
void x86_begin_loop(struct x86_assembler *assembler);
void x86_end_loop(struct x86_assembler *assembler);
void x86_put_word(struct x86_assembler *assembler, uint32_t word);
