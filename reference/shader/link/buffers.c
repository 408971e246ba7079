// What lives in buffers: uniform blocks, storage blocks and atomic counters.
#include "formats/base/integers.h"
#include "reference/shader/front/block_layout.h"
#include "reference/shader/link/linker.h"

enum {
    MOST_BLOCKS = 1 << 12, // of one kind, which is far more than any driver has
    BLOCK_ALIGNMENT = 16,
    COUNTER_BYTES = 4,
};

static char *block_name(const struct uniform *uniform, int element)
{
    const struct spirv_module *module = uniform->module;
    struct text name = {0};
    text_print(&name, "%s", uniform->largest->name);
    for (uint32_t type = spirv_held_type(module, uniform->largest->id);
         module->ids[type].op == SpvOpTypeArray; type = module->ids[type].element) {
        int inner;
        spirv_innermost(module, module->ids[type].element, &inner);
        text_print(&name, "[%d]", element / inner % module->ids[type].length);
    }
    return text_take(&name);
}

static int checked_size(struct linker *linker, const struct uniform *uniform, bool is_storage)
{
    const struct declaration *declaration = uniform->largest;
    int size = block_size(uniform->module, declaration->rules, declaration->type,
                          &declaration->qualifiers);
    if (size > link_limit(linker,
                          is_storage ? GL_MAX_SHADER_STORAGE_BLOCK_SIZE : GL_MAX_UNIFORM_BLOCK_SIZE,
                          INT32_MAX))
        link_error(linker, "block \"%s\" is too large", declaration->name);
    else if (size == BLOCK_SIZE_LIMIT)
        link_unsupported(linker, "blocks of %d MiB or more", BLOCK_SIZE_LIMIT >> 20);
    return is_storage ? size : (size + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
}

bool has_fixed_layout(const struct spirv_module *module, const struct declaration *block)
{
    const struct spirv_id *type = &module->ids[block->type];
    return type->qualifiers.std140 ||
           (type->length && type->members.items[0].qualifiers.offset >= 0);
}

void add_block(struct linker *linker, const struct uniform *uniform, block_list *blocks,
               uniform_list *members)
{
    const struct declaration *declaration = uniform->largest;
    bool is_storage = declaration->storage == SpvStorageClassStorageBuffer;
    if (declaration->copies > MOST_BLOCKS - (int)blocks->count) {
        link_error(linker, "there are too many blocks");
        return;
    }
    struct uniform_block_info block = {
        .size = checked_size(linker, uniform, is_storage),
        .stages = uniform->used,
        .first_uniform = (int)members->count,
        .uniform_count = (int)declaration->leaves.count,
        .std140 = has_fixed_layout(uniform->module, declaration),
        .readonly = true,
        .writeonly = true,
    };
    place_uniform(linker, uniform, (int)blocks->count, 0);
    EACH_LEAF(leaf, declaration) {
        struct uniform_info info = describe_uniform(uniform, leaf);
        info.block = (int)blocks->count;
        info.offset = leaf->offset;
        info.array_stride = leaf->array_stride;
        info.matrix_stride = leaf->matrix_stride;
        info.row_major = leaf->qualifiers.row_major && leaf->type->columns > 1;
        info.top_level_size = leaf->top_level_size;
        info.top_level_stride = leaf->top_level_stride;
        ARRAY_PUSH(*members, info);
        block.readonly &= leaf->qualifiers.readonly || !is_storage;
        block.writeonly &= leaf->qualifiers.writeonly;
    }
    for (int i = 0; i < declaration->copies; i++) {
        block.name = block_name(uniform, i);
        block.binding = uniform->binding < 0 ? 0 : uniform->binding + i;
        ARRAY_PUSH(*blocks, block);
    }
}

static int counters_end(const struct uniform_info *counters)
{
    return counters->offset + counters->size * COUNTER_BYTES;
}

static void check_overlap(struct linker *linker, const uniform_list *uniforms, size_t count,
                          const struct uniform_info *added)
{
    for (const struct uniform_info *other = uniforms->items; count--; other++)
        if (other->type == added->type && other->counter_buffer == added->counter_buffer &&
            other->offset < counters_end(added) && added->offset < counters_end(other))
            link_error(linker, "atomic counters \"%s\" and \"%s\" overlap", other->name,
                       added->name);
}

void add_counters(struct linker *linker, const struct uniform *uniform,
                  counter_buffer_list *buffers, uniform_list *uniforms)
{
    int binding = max_int(uniform->binding, 0);
    int offset = max_int(uniform->largest->qualifiers.offset, 0);
    size_t index = 0, earlier = uniforms->count;
    while (index < buffers->count && buffers->items[index].binding != binding)
        index++;
    if (index == buffers->count)
        ARRAY_PUSH(*buffers, (struct counter_buffer_info){binding});
    struct counter_buffer_info *buffer = &buffers->items[index];
    buffer->stages |= uniform->used;
    place_uniform(linker, uniform, (int)index, offset);
    EACH_LEAF(leaf, uniform->largest) {
        struct uniform_info info = describe_uniform(uniform, leaf);
        info.counter_buffer = (int)index;
        info.offset = offset + leaf->word * COUNTER_BYTES;
        info.array_stride = leaf->is_array ? COUNTER_BYTES : 0;
        info.matrix_stride = 0;
        buffer->size = max_int(buffer->size, counters_end(&info));
        check_overlap(linker, uniforms, earlier, &info);
        ARRAY_PUSH(*uniforms, info);
    }
}
