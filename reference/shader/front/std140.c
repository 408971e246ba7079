#include "reference/shader/front/std140.h"

#include "formats/base/integers.h"

enum {
    VEC4_BYTES = 16
};

static int round_up(int value, int multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

static int scalar_size(const struct glsl_type *type)
{
    return 4 * glsl_type_words(type) / (type->columns * type->rows);
}

static int vector_alignment(const struct glsl_type *type, int components)
{
    return scalar_size(type) * (components == 3 ? 4 : components);
}

static int alignment(const struct spirv_module *module, uint32_t type, bool row_major)
{
    const struct spirv_id *id = &module->ids[type];
    int largest = VEC4_BYTES;
    if (id->op == SpvOpTypeArray)
        return max_int(largest, alignment(module, id->element, row_major));
    for (int i = 0; id->op == SpvOpTypeStruct && i < id->length; i++) {
        const struct spirv_member *member = &id->members.items[i];
        largest = max_int(largest, alignment(module, member->type, member->qualifiers.row_major));
    }
    const struct glsl_type *basic = spirv_glsl_type(module, type);
    if (!basic)
        return largest;
    if (basic->columns == 1)
        return vector_alignment(basic, basic->rows);
    return max_int(largest, vector_alignment(basic, row_major ? basic->columns : basic->rows));
}

// With `member` one past the last, gives where that one ends.
int std140_offset(const struct spirv_module *module, uint32_t structure, int member)
{
    const struct spirv_id *id = &module->ids[structure];
    int offset = 0;
    for (int i = 0; i < id->length; i++) {
        const struct spirv_member *next = &id->members.items[i];
        bool row_major = next->qualifiers.row_major;
        offset = next->qualifiers.offset >= 0
                     ? next->qualifiers.offset
                     : round_up(offset, alignment(module, next->type, row_major));
        if (i == member)
            break;
        offset += std140_size(module, next->type, row_major);
    }
    return offset;
}

int std140_stride(const struct spirv_module *module, uint32_t type, bool row_major)
{
    const struct spirv_id *id = &module->ids[type];
    int size = id->op == SpvOpTypeArray ? std140_size(module, id->element, row_major) : 1;
    return round_up(size, alignment(module, type, row_major));
}

int std140_size(const struct spirv_module *module, uint32_t type, bool row_major)
{
    const struct spirv_id *id = &module->ids[type];
    if (id->op == SpvOpTypeStruct)
        return round_up(std140_offset(module, type, id->length), alignment(module, type, false));
    if (id->op == SpvOpTypeArray)
        return id->length * std140_stride(module, type, row_major);
    const struct glsl_type *basic = spirv_glsl_type(module, type);
    if (!basic)
        return 0;
    if (basic->columns == 1)
        return scalar_size(basic) * basic->rows;
    return (row_major ? basic->rows : basic->columns) * std140_stride(module, type, row_major);
}
