// The encodings are those of Intel's manual, volume 2, sections 2.3 (VEX) and 2.7 (EVEX).
#include "reference/shader/native/x86.h"

enum opcode_map {
    MAP_0F = 1,
    MAP_0F38,
    MAP_0F3A,
};

enum implied_prefix {
    PREFIX_NONE,
    PREFIX_66,
    PREFIX_F3,
};

struct encoding {
    uint8_t prefix, map, opcode;
    bool unary, has_immediate;
    bool compares; // with AVX-512, into a mask register
};

static const struct encoding encodings[] = {
    [X86_LOAD] = {PREFIX_NONE, MAP_0F, 0x10, .unary = true},
    [X86_STORE] = {PREFIX_NONE, MAP_0F, 0x11, .unary = true},
    [X86_ADD] = {PREFIX_NONE, MAP_0F, 0x58},
    [X86_SUBTRACT] = {PREFIX_NONE, MAP_0F, 0x5C},
    [X86_MULTIPLY] = {PREFIX_NONE, MAP_0F, 0x59},
    [X86_DIVIDE] = {PREFIX_NONE, MAP_0F, 0x5E},
    [X86_MIN] = {PREFIX_NONE, MAP_0F, 0x5D},
    [X86_MAX] = {PREFIX_NONE, MAP_0F, 0x5F},
    [X86_SQRT] = {PREFIX_NONE, MAP_0F, 0x51, .unary = true},
    [X86_ROUND] = {PREFIX_66, MAP_0F3A, 0x08, .unary = true, .has_immediate = true},
    [X86_COMPARE] = {PREFIX_NONE, MAP_0F, 0xC2, .has_immediate = true, .compares = true},
    [X86_SHUFFLE] = {PREFIX_66, MAP_0F3A, 0x04, .unary = true, .has_immediate = true},
    [X86_TO_INT] = {PREFIX_F3, MAP_0F, 0x5B, .unary = true},
    [X86_FROM_INT] = {PREFIX_NONE, MAP_0F, 0x5B, .unary = true},
    [X86_AND] = {PREFIX_NONE, MAP_0F, 0x54},
    [X86_NOT_AND] = {PREFIX_NONE, MAP_0F, 0x55},
    [X86_OR] = {PREFIX_NONE, MAP_0F, 0x56},
    [X86_XOR] = {PREFIX_NONE, MAP_0F, 0x57},
    [X86_INT_ADD] = {PREFIX_66, MAP_0F, 0xFE},
    [X86_INT_SUBTRACT] = {PREFIX_66, MAP_0F, 0xFA},
    [X86_INT_MULTIPLY] = {PREFIX_66, MAP_0F38, 0x40},
    [X86_INT_MIN] = {PREFIX_66, MAP_0F38, 0x39},
    [X86_INT_MAX] = {PREFIX_66, MAP_0F38, 0x3D},
    [X86_UINT_MIN] = {PREFIX_66, MAP_0F38, 0x3B},
    [X86_UINT_MAX] = {PREFIX_66, MAP_0F38, 0x3F},
    [X86_INT_EQUAL] = {PREFIX_66, MAP_0F, 0x76, .compares = true},
    [X86_INT_GREATER] = {PREFIX_66, MAP_0F, 0x66, .compares = true},
    [X86_SHIFT_LEFT] = {PREFIX_66, MAP_0F38, 0x47},
    [X86_INT_SHIFT_RIGHT] = {PREFIX_66, MAP_0F38, 0x46},
    [X86_UINT_SHIFT_RIGHT] = {PREFIX_66, MAP_0F38, 0x45},
    [X86_SELECT] = {PREFIX_66, MAP_0F3A, 0x25, .has_immediate = true}, // vpternlogd
};

static const struct encoding mask_to_vector = {PREFIX_F3, MAP_0F38, 0x38, .unary = true};

enum {
    MASK_REGISTER = 1,
    SELECTING_TRUTH_TABLE = 0xCA,
    RAX = 0,
    RDX = 2,
    RDI = 7,
};

static bool is_wide(const struct x86_assembler *assembler)
{
    return assembler->level == SIMD_AVX512;
}

int x86_register_count(const struct x86_assembler *assembler)
{
    return is_wide(assembler) ? 32 : 16;
}

static void put_bytes(struct x86_assembler *assembler, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(assembler->bytes, bytes[i]);
}

#define PUT(assembler, ...) \
    put_bytes(assembler, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

void x86_put_word(struct x86_assembler *assembler, uint32_t word)
{
    PUT(assembler, word, word >> 8, word >> 16, word >> 24);
}

// The prefixes hold the high bits of registers' numbers inverted.
static unsigned inverted_bit(unsigned number, int bit)
{
    return ~number >> bit & 1;
}

static void encode(struct x86_assembler *assembler, struct encoding encoding, unsigned target,
                   unsigned first, struct x86_operand second, uint8_t immediate)
{
    static const unsigned bases[] = {[X86_MEMORY] = RDI, [X86_LANES] = RAX, [X86_CONSTANTS] = RDX};
    bool direct = second.base == X86_REGISTERS;
    unsigned last = direct ? second.number : bases[second.base];
    first = encoding.unary ? 0 : first;
    unsigned extensions = inverted_bit(target, 3) << 7 | inverted_bit(last, 4) << 6 |
                          inverted_bit(last, 3) << 5 | encoding.map;
    unsigned source = (~first & 15) << 3 | 4 | encoding.prefix;
    if (is_wide(assembler))
        PUT(assembler, 0x62, extensions | inverted_bit(target, 4) << 4, source,
            0x40 | inverted_bit(first, 4) << 3);
    else
        PUT(assembler, 0xC4, extensions, source);
    PUT(assembler, encoding.opcode, (direct ? 0xC0 : 0x80) | (target & 7) << 3 | (last & 7));
    if (!direct)
        x86_put_word(assembler, second.number);
    if (encoding.has_immediate)
        PUT(assembler, immediate);
}

void x86_emit(struct x86_assembler *assembler, enum x86_operation operation, int target, int first,
              struct x86_operand second, uint8_t immediate)
{
    struct encoding encoding = encodings[operation];
    if (operation == X86_SELECT && !is_wide(assembler)) {
        x86_emit(assembler, X86_XOR, X86_SPARE_REGISTER, first, second, 0);
        x86_emit(assembler, X86_AND, target, target,
                 (struct x86_operand){X86_REGISTERS, X86_SPARE_REGISTER}, 0);
        x86_emit(assembler, X86_XOR, target, target, second, 0);
    } else if (encoding.compares && is_wide(assembler)) {
        encode(assembler, encoding, MASK_REGISTER, (unsigned)first, second, immediate);
        encode(assembler, mask_to_vector, (unsigned)target, 0,
               (struct x86_operand){X86_REGISTERS, MASK_REGISTER}, 0);
    } else {
        encode(assembler, encoding, (unsigned)target, (unsigned)first, second,
               operation == X86_SELECT ? SELECTING_TRUTH_TABLE : immediate);
    }
}

uint32_t x86_begin_function(struct x86_assembler *assembler)
{
    while (assembler->bytes.count % 16)
        PUT(assembler, 0xCC); // int3
    uint32_t offset = (uint32_t)assembler->bytes.count;
    PUT(assembler, 0xF3, 0x0F, 0x1E, 0xFA); // endbr64
    return offset;
}

void x86_end_function(struct x86_assembler *assembler)
{
    PUT(assembler, 0xC3); // ret
}

void x86_begin_loop(struct x86_assembler *assembler)
{
    PUT(assembler, 0x48, 0x89, 0xF8); // mov rax, rdi
    assembler->loop = assembler->bytes.count;
}

void x86_end_loop(struct x86_assembler *assembler)
{
    PUT(assembler, 0x48, 0x83, 0xC0, is_wide(assembler) ? 64 : 32); // add rax, a vector's size
    PUT(assembler, 0x48, 0x39, 0xF0);                               // cmp rax, rsi
    PUT(assembler, 0x0F, 0x82);                                     // jb
    x86_put_word(assembler, (uint32_t)(assembler->loop - assembler->bytes.count - 4));
}
