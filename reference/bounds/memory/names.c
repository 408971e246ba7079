#include "reference/bounds/memory/names.h"

#include "reference/state/program.h"
#include "reference/state/texture.h"

#include <string.h>

static void name_element(const struct uniform_info *uniform, int element, struct text *text)
{
    if (uniform->is_array)
        text_print(text, "\"%s[%d]\"", uniform->name, element);
    else
        text_print(text, "\"%s\"", uniform->name);
}

void path_describe(const struct context *context, struct memory_path path, struct text *text)
{
    const struct program *program = program_for_stage(context, path.stage);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    if (!executable) {
        text_print(text, "fixed-function texturing");
    } else if (path.sampler) {
        const struct sampler_info *sampler = &executable->samplers[path.resource];
        text_print(text, "sampler ");
        name_element(&executable->uniforms[sampler->uniform], sampler->element, text);
    } else if (path.space == SPACE_IMAGE) {
        const struct image_info *image = &executable->images[path.resource];
        text_print(text, "image ");
        name_element(&executable->uniforms[image->uniform], image->element, text);
    } else if (path.space == SPACE_STORAGE) {
        text_print(text, "storage block \"%s\"", executable->storage_blocks[path.resource].name);
    } else if (path.space == SPACE_COUNTERS) {
        text_print(text, "an atomic counter of binding %d",
                   executable->counter_buffers[path.resource].binding);
    } else {
        text_print(text, "a shared variable");
    }
}

const struct image_unit *path_image_unit(const struct context *context, struct memory_path path)
{
    const struct linkage *linkage = program_for_stage(context, path.stage)->linkage;
    uint32_t unit = linkage->words[linkage->executable->images[path.resource].word];
    return &context->textures->image_units[unit % MAX_TEXTURE_UNITS];
}

// Splits an offset into an element and the rest. False if it lies past the last of `count`, which
// is 0 for an array without a size.
static bool take_element(size_t *offset, int stride, int count, size_t *element)
{
    *element = stride > 0 ? *offset / (size_t)stride : 0;
    *offset -= *element * (size_t)stride;
    return !count || *element < (size_t)count;
}

static bool describe_member(const struct uniform_info *member, size_t offset, struct text *text)
{
    const struct glsl_type *type = member->type;
    const char *top_index = member->top_level_stride ? strstr(member->name, "[0]") : NULL;
    size_t top = 0, element = 0, vector = 0, at = offset - (size_t)member->offset;
    int vectors = member->row_major ? type->rows : type->columns;
    int components = type->columns > 1 && member->row_major ? type->columns : type->rows;
    size_t scalar_size = 4 * (size_t)(glsl_type_words(type) / (type->columns * type->rows));
    if (offset < (size_t)member->offset ||
        (top_index && !take_element(&at, member->top_level_stride, member->top_level_size, &top)) ||
        (member->is_array && !take_element(&at, member->array_stride, member->size, &element)) ||
        (type->columns > 1 && !take_element(&at, member->matrix_stride, vectors, &vector)) ||
        at >= scalar_size * (size_t)components)
        return false;
    if (type->columns > 1)
        text_print(text, "column %zu, row %zu of ", member->row_major ? at / scalar_size : vector,
                   member->row_major ? vector : at / scalar_size);
    else if (type->rows > 1)
        text_print(text, "component %zu of ", at / scalar_size);
    if (top_index)
        text_print(text, "\"%.*s[%zu]%s", (int)(top_index - member->name), member->name, top,
                   top_index + strlen("[0]"));
    else
        text_print(text, "\"%s", member->name);
    if (member->is_array)
        text_print(text, "[%zu]", element);
    text_print(text, "\"");
    return true;
}

// False unless the range holds that byte of the buffer.
static bool offset_within(const struct buffer_range *range, const struct buffer *buffer,
                          size_t offset, size_t *within)
{
    *within = offset - (size_t)range->offset;
    return range->buffer == buffer && offset >= (size_t)range->offset &&
           *within < buffer_range_size(range);
}

static GLenum describe_in_blocks(const struct context *context, const struct linkage *linkage,
                                 const struct buffer *buffer, size_t offset, struct text *text)
{
    const struct executable *executable = linkage->executable;
    for (int i = 0; i < executable->storage_block_count; i++) {
        const struct uniform_block_info *block = &executable->storage_blocks[i];
        unsigned binding = (unsigned)linkage->storage_bindings[i] % MAX_BUFFER_BINDINGS;
        size_t within;
        if (!offset_within(&context->buffers->storage[binding], buffer, offset, &within))
            continue;
        for (int n = 0; n < block->uniform_count; n++) {
            const struct uniform_info *member =
                &executable->buffer_variables[block->first_uniform + n];
            if (describe_member(member, within, text)) {
                text_print(text, " in storage block \"%s\"", block->name);
                return member->type->scalar;
            }
        }
    }
    return GL_NONE;
}

static GLenum describe_counter(const struct context *context, const struct executable *executable,
                               const struct buffer *buffer, size_t offset, struct text *text)
{
    for (int i = 0; executable->counter_buffer_count && i < executable->uniform_count; i++) {
        const struct uniform_info *counter = &executable->uniforms[i];
        if (counter->type->kind != GLSL_ATOMIC_COUNTER)
            continue;
        unsigned binding = (unsigned)executable->counter_buffers[counter->counter_buffer].binding;
        size_t within;
        if (offset_within(&context->buffers->atomic[binding % MAX_BUFFER_BINDINGS], buffer, offset,
                          &within) &&
            (within - (size_t)counter->offset) / 4 < (size_t)counter->size) {
            text_print(text, "atomic counter ");
            name_element(counter, (int)(within - (size_t)counter->offset) / 4, text);
            return GL_UNSIGNED_INT;
        }
    }
    return GL_NONE;
}

static GLenum describe_texel(const struct context *context, struct memory_path path,
                             const struct buffer *buffer, size_t offset, struct text *text)
{
    const struct executable *executable =
        program_for_stage(context, path.stage)->linkage->executable;
    for (; path.resource < executable->image_count; path.resource++) {
        const struct image_unit *unit = path_image_unit(context, path);
        size_t within;
        if (!unit->texture || unit->texture->target != TEXTURE_BUFFER ||
            !offset_within(&unit->texture->buffer, buffer, offset, &within))
            continue;
        const struct pixel_format *format = unit->texture->buffer_format;
        text_print(text, "the word at texel %zu of ", within / format->size);
        path_describe(context, path, text);
        return format->encoding.channels[0].bits == 32
                   ? executable->images[path.resource].type->scalar
                   : GL_UNSIGNED_INT;
    }
    return GL_NONE;
}

GLenum buffer_word_describe(const struct context *context, stage_set stages,
                            const struct buffer *buffer, size_t offset, struct text *text)
{
    GLenum type = GL_NONE;
    EACH_STAGE(stage, stages) {
        const struct program *program = program_for_stage(context, stage);
        if (type || !program || !program->linkage->executable)
            continue;
        type = describe_in_blocks(context, program->linkage, buffer, offset, text);
        if (!type)
            type = describe_counter(context, program->linkage->executable, buffer, offset, text);
        if (!type)
            type = describe_texel(context, (struct memory_path){stage, SPACE_IMAGE}, buffer, offset,
                                  text);
    }
    return type;
}
