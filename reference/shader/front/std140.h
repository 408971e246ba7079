// The std140 layout of SPIR-V types, in bytes.
#pragma once

#include "reference/shader/front/spirv.h"

int std140_size(const struct spirv_module *module, uint32_t type, bool row_major);
// From one element of an array to the next, or from one column of a matrix (or row) to the next.
int std140_stride(const struct spirv_module *module, uint32_t type, bool row_major);
int std140_offset(const struct spirv_module *module, uint32_t structure, int member);
