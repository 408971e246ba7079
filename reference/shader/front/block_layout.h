// Where things lie in a uniform or storage block, in bytes. The SPIR-V gives the layout of a std430
// block and of one with explicit offsets. All others are laid out by the rules that are asked for.
#pragma once

#include "reference/shader/front/spirv.h"

// Offsets and sizes stop here.
enum {
    BLOCK_SIZE_LIMIT = 1 << 30
};

enum block_rules {
    BLOCK_STD140,
    BLOCK_STD430,
};

int block_offset(const struct spirv_module *module, enum block_rules rules, uint32_t structure,
                 int member);
// In these, `member` has the qualifiers of the innermost member that the type is or lies in.
// The distance between an array's elements, or a matrix's columns or, if it is row major, rows.
int block_stride(const struct spirv_module *module, enum block_rules rules, uint32_t type,
                 const struct qualifiers *member);
// A runtime array counts as one element.
int block_size(const struct spirv_module *module, enum block_rules rules, uint32_t type,
               const struct qualifiers *member);
