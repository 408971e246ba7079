// The variables that lie in buffers, in the tree: uniform blocks, storage blocks and counters.
#include "replayer/look/state/tree.h"

#include <string.h>
#include <xxhash.h>

enum {
    MOST_ELEMENTS = 16, // that are listed of one array
    LARGEST_VALUE = 16 * sizeof(double),
};

// The bytes that a binding lets a shader see.
struct window {
    const struct tree *tree;
    const struct buffer *buffer;
    size_t start, size;
};

static struct window window_of(const struct tree *tree, const struct buffer_range *range)
{
    return (struct window){tree, range->buffer, (size_t)range->offset,
                           range->buffer ? buffer_range_size(range) : 0};
}

static cJSON *add_bytes(const struct window *window, cJSON *parent, const char *key, cJSON *value,
                        size_t offset, size_t size)
{
    const struct look_setters *setters = window->tree->setters;
    size_t start = window->start + offset;
    if (store_certainty(&window->buffer->store, start, size) == CERTAINTY_UNKNOWN) {
        cJSON_Delete(value);
        value = cJSON_CreateString("not known");
    }
    struct stamp stamp;
    return setters && origins_of_bytes(&setters->origins, window->buffer, start, size, &stamp)
               ? tree_leaf(parent, key, value, stamp, SHOW_ALWAYS)
               : tree_fact(parent, key, value);
}

static void add_value(const struct window *window, cJSON *parent, const char *key,
                      const struct uniform_info *variable, size_t offset)
{
    const struct glsl_type *type = variable->type;
    GLenum scalar = type->kind == GLSL_NUMBER ? type->scalar : GL_UNSIGNED_INT;
    int columns = max_int(type->columns, 1), rows = max_int(type->rows, 1);
    size_t size = 4 * (size_t)glsl_scalar_words(scalar), end = offset;
    size_t apart = columns > 1 ? (size_t)variable->matrix_stride : 0;
    bool by_rows = columns > 1 && variable->row_major;
    uint8_t packed[LARGEST_VALUE];
    for (int i = 0; i < columns * rows; i++) {
        size_t column = (size_t)(i / rows), row = (size_t)(i % rows);
        size_t at = offset + (by_rows ? row * apart + column * size : column * apart + row * size);
        end = at + size;
        if (end > window->size) {
            tree_fact(parent, key, cJSON_CreateString("past the end of what is bound"));
            return;
        }
        memcpy(packed + (size_t)i * size, window->buffer->store.bytes + window->start + at, size);
    }
    cJSON *leaf = add_bytes(window, parent, key, value_of_scalars(scalar, packed, columns * rows),
                            offset, end - offset);
    cJSON_AddStringToObject(leaf, "type", type->spelling);
    if (columns > 1)
        cJSON_AddNumberToObject(leaf, "columns", columns);
}

// An array of size 0 has as many elements as begin in the window.
static size_t count_elements(const struct window *window, size_t offset, int size, int stride)
{
    if (size > 0 || stride <= 0)
        return (size_t)max_int(size, 1);
    return offset < window->size ? (window->size - offset - 1) / (size_t)stride + 1 : 0;
}

// A hash stands for them, so that --against tells when they differ.
static void add_the_rest(const struct window *window, cJSON *parent, const char *key, size_t offset,
                         size_t count, int stride)
{
    size_t start = offset + MOST_ELEMENTS * (size_t)stride;
    if (count <= MOST_ELEMENTS || start >= window->size || cJSON_HasObjectItem(parent, key))
        return;
    size_t size = (count - MOST_ELEMENTS) * (size_t)stride;
    size = size < window->size - start ? size : window->size - start;
    uint32_t hash =
        (uint32_t)XXH3_64bits(window->buffer->store.bytes + window->start + start, size);
    add_bytes(window, parent, key,
              value_of_text("%zu more, with the hash %08x", count - MOST_ELEMENTS, hash), start,
              size);
}

static void add_variable(const struct window *window, cJSON *parent, const char *name,
                         const struct uniform_info *variable, size_t offset)
{
    if (!variable->is_array) {
        add_value(window, parent, tree_key("%s", name), variable, offset);
        return;
    }
    size_t count = count_elements(window, offset, variable->size, variable->array_stride);
    for (size_t i = 0; i < count && i < MOST_ELEMENTS; i++)
        add_value(window, parent, tree_key("%s[%zu]", name, i), variable,
                  offset + i * (size_t)variable->array_stride);
    add_the_rest(window, parent, tree_key("%s[...]", name), offset, count, variable->array_stride);
}

// Of a storage block's array of structures, the executable lists only element 0.
static void add_member(const struct window *window, cJSON *parent,
                       const struct uniform_info *member, bool storage)
{
    const char *subscript = storage ? strstr(member->name, "[0]") : NULL;
    size_t offset = (size_t)member->offset;
    if (!subscript || member->top_level_stride <= 0) {
        add_variable(window, parent, member->name, member, offset);
        return;
    }
    int stem = (int)(subscript - member->name);
    size_t count = count_elements(window, offset, member->top_level_size, member->top_level_stride);
    struct text name = {0};
    for (size_t i = 0; i < count && i < MOST_ELEMENTS; i++) {
        text_clear(&name);
        text_print(&name, "%.*s[%zu]%s", stem, member->name, i, subscript + strlen("[0]"));
        add_variable(window, parent, name.chars, member,
                     offset + i * (size_t)member->top_level_stride);
    }
    text_free(&name);
    add_the_rest(window, parent, tree_key("%.*s[...]", stem, member->name), offset, count,
                 member->top_level_stride);
}

static void add_block(const struct tree *tree, const struct program *program, const char *prefix,
                      int index, bool storage)
{
    const struct linkage *linkage = program->linkage;
    const struct executable *executable = linkage->executable;
    const struct uniform_block_info *block =
        &(storage ? executable->storage_blocks : executable->blocks)[index];
    const int *binding = &(storage ? linkage->storage_bindings : linkage->block_bindings)[index];
    cJSON *branch =
        tree_branch(tree_branch(tree->root, storage ? "storage blocks" : "uniform blocks"),
                    tree_key("%s%s", prefix, block->name));
    tree_leaf(branch, "binding", cJSON_CreateNumber(*binding),
              tree_stamp_linked(tree, linkage, binding, sizeof *binding), SHOW_ALWAYS);
    if (*binding < 0 || *binding >= MAX_BUFFER_BINDINGS)
        return;
    const struct buffer_state *buffers = tree->context->buffers;
    const struct buffer_range *range = &(storage ? buffers->storage : buffers->uniform)[*binding];
    tree_range(tree, branch, "buffer", range, NULL, SHOW_ALWAYS);
    const struct window window = window_of(tree, range);
    if (window.size < (size_t)block->size)
        tree_fact(branch, "bytes needed", cJSON_CreateNumber(block->size));
    const struct uniform_info *members =
        (storage ? executable->buffer_variables : executable->uniforms) + block->first_uniform;
    for (int i = 0; range->buffer && i < block->uniform_count; i++)
        add_member(&window, tree_branch(branch, "members"), &members[i], storage);
}

static void add_counter(const struct tree *tree, const struct executable *executable,
                        const char *prefix, const struct uniform_info *counter)
{
    int binding = executable->counter_buffers[counter->counter_buffer].binding;
    if (binding < 0 || binding >= MAX_BUFFER_BINDINGS)
        return;
    const struct buffer_range *range = &tree->context->buffers->atomic[binding];
    cJSON *branch = tree_branch(tree_branch(tree->root, "atomic counters"),
                                tree_key("%sbinding %d", prefix, binding));
    if (!branch->child)
        tree_range(tree, branch, "buffer", range, NULL, SHOW_ALWAYS);
    const struct window window = window_of(tree, range);
    if (range->buffer)
        add_variable(&window, tree_branch(branch, "members"), counter->name, counter,
                     (size_t)counter->offset);
}

void tree_add_blocks(const struct tree *tree, const struct program *program, const char *prefix)
{
    const struct executable *executable = program->linkage->executable;
    for (int i = 0; i < executable->block_count; i++)
        add_block(tree, program, prefix, i, false);
    for (int i = 0; i < executable->storage_block_count; i++)
        add_block(tree, program, prefix, i, true);
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *uniform = &executable->uniforms[i];
        if (uniform->type->kind == GLSL_ATOMIC_COUNTER && uniform->counter_buffer >= 0 &&
            uniform->counter_buffer < executable->counter_buffer_count)
            add_counter(tree, executable, prefix, uniform);
    }
}
