// Uniform blocks, and the buffers behind them.
#include "validator/hazards/mistakes/reach.h"

#include <string.h>

NATIVE_HAZARD(unbacked, "uniform-block/unbacked", "glBindBufferBase glUniformBlockBinding",
              "a shader reads a uniform block that has no buffer, or past the end of its range",
              "bind at least GL_UNIFORM_BLOCK_DATA_SIZE bytes to the block's binding point; under "
              "std140, a vec3 and each element of an array take 16");
HAZARD(shared_binding, "uniform-block/binding-never-set", "glUniformBlockBinding",
       "two uniform blocks of a program read binding point 0, where all of them start",
       "give each its own with glUniformBlockBinding, after every link");

enum {
    SURELY_READ = 64 // bytes
};

static struct setter binding_setter(const struct context *context, const struct program *program,
                                    int block)
{
    const struct linkage *linkage = program->linkage;
    for (size_t i = 0; i < linkage->blocks.count; i++) {
        struct setter setter = setter_of(context, program, GL_UNIFORM_BLOCK_BINDING, (GLuint)i);
        if (linkage->blocks.items[i] == block && setter.call > linkage->linked_at)
            return setter;
    }
    return (struct setter){0};
}

static void report_unbacked(const struct drawing *drawing, const struct program *program, int block)
{
    const struct context *context = drawing->context;
    const struct uniform_block_info *info = &program->linkage->executable->blocks[block];
    int binding = program->linkage->block_bindings[block];
    const struct buffer_range *range = &context->buffers->uniform[binding];
    struct setter bound = setter_of(context, NULL, GL_UNIFORM_BUFFER, (GLuint)binding);
    struct setter chosen = binding_setter(context, program, block);
    struct text message = {0};
    text_print(&message, "block \"%s\" of %s has %d bytes, but binding point %d has ", info->name,
               object_describe(program), info->size, binding);
    if (range->buffer)
        text_print(&message, "only %zu of %s\nthat got its size at call %" PRIu64 ", and ",
                   buffer_range_size(range), object_describe(range->buffer),
                   range->buffer->defined_at);
    else
        text_print(&message, "no buffer\n");
    text_print(&message, "the block has read that binding point since %s",
               chosen.function ? setter_describe(chosen) : "the link");
    if (!range->buffer && bound.function)
        text_print(&message, "; %s bound a buffer to GL_UNIFORM_BUFFER", setter_describe(bound));
    report_mistake(context, &unbacked, program, "%s", message.chars);
    text_free(&message);
}

static bool reads_binding(const struct linkage *linkage, int binding)
{
    bool found = false;
    for (int i = 0; i < linkage->executable->block_count; i++)
        found |= linkage->block_bindings[i] == binding;
    return found;
}

// Two views of one buffer may be meant, so this also asks for a buffer that no block reads.
static void examine_shared_binding(struct drawing *drawing, const struct program *program,
                                   int first, int second)
{
    const struct context *context = drawing->context;
    const struct linkage *linkage = program->linkage;
    int unread = 1;
    while (unread < MAX_BUFFER_BINDINGS &&
           (!context->buffers->uniform[unread].buffer || reads_binding(linkage, unread)))
        unread++;
    if (unread == MAX_BUFFER_BINDINGS || (binding_setter(context, program, first).function &&
                                          binding_setter(context, program, second).function))
        return;
    const struct reach *reach = reach_of(drawing);
    if (reach && second < MOST_FOLLOWED_BLOCKS &&
        reach->blocks >> first & reach->blocks >> second & 1)
        report_mistake(
            context, &shared_binding, program,
            "blocks \"%s\" and \"%s\" of %s both read binding point 0\nneither reads %s, "
            "which is at binding point %d",
            linkage->executable->blocks[first].name, linkage->executable->blocks[second].name,
            object_describe(program), object_describe(context->buffers->uniform[unread].buffer),
            unread);
}

// Programs often declare a longer array than they bind, and read only its start.
static bool lacks_needed_bytes(struct drawing *drawing, const struct uniform_block_info *info,
                               int block, size_t size)
{
    if (!reach_can_follow(drawing))
        return !size && info->stages && drawing->vertex;
    const struct reach *reach = reach_of(drawing);
    return reach && block < MOST_FOLLOWED_BLOCKS && reach->block_needs[block] > size;
}

// A block may end in an array that is longer than the part in use, with other data after that part.
size_t block_size_read(const struct executable *executable, const struct uniform_block_info *block,
                       size_t bound)
{
    const struct uniform_info *last =
        block->uniform_count
            ? &executable->uniforms[block->first_uniform + block->uniform_count - 1]
            : NULL;
    size_t size = (size_t)block->size;
    if (!last || !block->std140 || last->is_array || strchr(last->name, '['))
        size = size < SURELY_READ ? size : SURELY_READ;
    return size < bound ? size : bound;
}

static void examine_program(struct drawing *drawing, const struct program *program)
{
    const struct context *context = drawing->context;
    const struct linkage *linkage = program->linkage;
    int first_at_zero = -1;
    for (int i = 0; i < linkage->executable->block_count; i++) {
        const struct uniform_block_info *info = &linkage->executable->blocks[i];
        const struct buffer_range *range = &context->buffers->uniform[linkage->block_bindings[i]];
        size_t size = buffer_range_size(range);
        if (size < (size_t)info->size && (info->std140 || !size) &&
            lacks_needed_bytes(drawing, info, i, size))
            report_unbacked(drawing, program, i);
        if (size && info->stages)
            examine_block_read(context, range->buffer, (size_t)range->offset,
                               block_size_read(linkage->executable, info, size));
        if (linkage->block_bindings[i] == 0 && first_at_zero >= 0)
            examine_shared_binding(drawing, program, first_at_zero, i);
        else if (linkage->block_bindings[i] == 0)
            first_at_zero = i;
    }
}

void examine_blocks(struct drawing *drawing)
{
    EACH_DRAW_STAGE(stage)
        if (drawing_executable(drawing, stage))
            examine_program(drawing, drawing->programs[stage]);
}
