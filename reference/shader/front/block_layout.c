#include "reference/shader/front/block_layout.h"

#include "formats/base/integers.h"

enum {
    VEC4_BYTES = 16
};

static int round_up(int64_t value, int multiple)
{
    return clamp_int((value + multiple - 1) / multiple * multiple, 0, BLOCK_SIZE_LIMIT);
}

static int scalar_size(const struct glsl_type *type)
{
    return 4 * glsl_type_words(type) / (type->columns * type->rows);
}

static int vector_alignment(const struct glsl_type *type, int components)
{
    return scalar_size(type) * (components == 3 ? 4 : components);
}

static int alignment(const struct spirv_module *module, enum block_rules rules, uint32_t type,
                     bool row_major)
{
    const struct spirv_id *id = &module->ids[type];
    int largest = rules == BLOCK_STD140 ? VEC4_BYTES : 1;
    if (spirv_is_array(id))
        return max_int(largest, alignment(module, rules, id->element, row_major));
    for (int i = 0; id->op == SpvOpTypeStruct && i < id->length; i++) {
        const struct spirv_member *member = &id->members.items[i];
        largest =
            max_int(largest, alignment(module, rules, member->type, member->qualifiers.row_major));
    }
    const struct glsl_type *basic = spirv_glsl_type(module, type);
    if (!basic)
        return largest;
    if (basic->columns == 1)
        return vector_alignment(basic, basic->rows);
    return max_int(largest, vector_alignment(basic, row_major ? basic->columns : basic->rows));
}

// With `member` one past the last, gives where that one ends.
int block_offset(const struct spirv_module *module, enum block_rules rules, uint32_t structure,
                 int member)
{
    const struct spirv_id *id = &module->ids[structure];
    if (member < id->length && id->members.items[member].qualifiers.offset >= 0)
        return id->members.items[member].qualifiers.offset;
    int offset = 0;
    for (int i = 0; i < id->length; i++) {
        const struct spirv_member *next = &id->members.items[i];
        offset = next->qualifiers.offset >= 0
                     ? next->qualifiers.offset
                     : round_up(offset,
                                alignment(module, rules, next->type, next->qualifiers.row_major));
        if (i == member)
            break;
        offset =
            round_up((int64_t)offset + block_size(module, rules, next->type, &next->qualifiers), 1);
    }
    return offset;
}

// glslang may reuse an array type with a stride in a block that has no layout of its own.
int block_stride(const struct spirv_module *module, enum block_rules rules, uint32_t type,
                 const struct qualifiers *member)
{
    const struct spirv_id *id = &module->ids[type];
    int given = spirv_is_array(id) ? id->qualifiers.array_stride : member->matrix_stride;
    if (member->offset >= 0 && given > 0)
        return given;
    int size = spirv_is_array(id) ? block_size(module, rules, id->element, member) : 1;
    return round_up(size, alignment(module, rules, type, member->row_major));
}

int block_size(const struct spirv_module *module, enum block_rules rules, uint32_t type,
               const struct qualifiers *member)
{
    const struct spirv_id *id = &module->ids[type];
    if (id->op == SpvOpTypeStruct) {
        bool given = id->length && id->members.items[0].qualifiers.offset >= 0;
        return round_up(block_offset(module, rules, type, id->length),
                        given ? 1 : alignment(module, rules, type, false));
    }
    if (spirv_is_array(id))
        return round_up((int64_t)id->length * block_stride(module, rules, type, member), 1);
    const struct glsl_type *basic = spirv_glsl_type(module, type);
    if (!basic)
        return 0;
    if (basic->columns == 1)
        return scalar_size(basic) * basic->rows;
    return (member->row_major ? basic->rows : basic->columns) *
           block_stride(module, rules, type, member);
}
