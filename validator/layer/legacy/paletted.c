#include "validator/layer/legacy/paletted.h"

#include "formats/base/integers.h"
#include "validator/rules/legacy.h"

#include <stdlib.h>
#include <string.h>

// From GL_PALETTE4_RGB8_OES on. The formats with 8 bits to an index follow, in the same order.
static const struct entry_layout {
    GLenum format, type;
    size_t size;
} layouts[] = {
    {GL_RGB, GL_UNSIGNED_BYTE, 3},           {GL_RGBA, GL_UNSIGNED_BYTE, 4},
    {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 2},    {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 2},
    {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 2},
};

struct palette {
    const struct entry_layout *layout;
    unsigned index_bits;
};

static int size_at(int size, int level)
{
    return size > 0 ? (int)max_int(size >> level, 1) : 0;
}

static uint64_t texels_at(const struct texture_call *call, int level)
{
    return (uint64_t)size_at(call->box.width, level) * (uint64_t)size_at(call->box.height, level);
}

// Where a level's indices start. Each level starts on a byte.
static uint64_t offset_of(struct palette palette, const struct texture_call *call, int level)
{
    uint64_t offset = palette.layout->size << palette.index_bits;
    for (int i = 0; i < level; i++)
        offset += palette.index_bits == 8 ? texels_at(call, i) : (texels_at(call, i) + 1) / 2;
    return offset;
}

static void expand(struct palette palette, const struct texture_call *call, int level,
                   uint8_t *texels)
{
    const uint8_t *entries = call->pointer, *indices = entries + offset_of(palette, call, level);
    size_t size = palette.layout->size;
    for (size_t i = 0; i < texels_at(call, level); i++) {
        size_t index =
            palette.index_bits == 8 ? indices[i] : indices[i / 2] >> (i % 2 ? 0 : 4) & 0xF;
        memcpy(texels + i * size, entries + index * size, size);
    }
}

static void define_level(struct context *context, struct palette palette,
                         const struct texture_call *call, int level)
{
    bool has_data = call->pointer && call->box.width > 0 && call->box.height > 0;
    uint8_t *texels = has_data ? malloc(texels_at(call, level) * palette.layout->size) : NULL;
    context->out_of_memory |= has_data && !texels;
    if (texels)
        expand(palette, call, level, texels);
    layer_call_nested(&(struct api_call){
        API_glTexImage2D,
        (union api_value[]){{call->target},
                            {.i = level},
                            {palette.layout->format},
                            {.i = level ? size_at(call->box.width, level) : call->box.width},
                            {.i = level ? size_at(call->box.height, level) : call->box.height},
                            {.i = call->border},
                            {palette.layout->format},
                            {palette.layout->type},
                            {.p = texels}}});
    free(texels);
}

bool define_paletted(struct context *context, const struct texture_call *call)
{
    GLenum kind = call->internal_format - GL_PALETTE4_RGB8_OES;
    if (kind >= 2 * COUNT_OF(layouts) || !HAS(context, OES_compressed_paletted_texture) ||
        call->naming != BY_TARGET || call->dimensions != 2 ||
        context->buffers->bound[BUFFER_PIXEL_UNPACK])
        return false;
    struct palette palette = {&layouts[kind % COUNT_OF(layouts)], kind < COUNT_OF(layouts) ? 4 : 8};
    int levels = (int)clamp_int(1 - (int64_t)call->level, 0, MAX_TEXTURE_LEVELS);
    check_palette(context, call->level, call->box.width, call->box.height,
                  offset_of(palette, call, levels), call->image_size);
    struct pixel_store unpack = context->unpack;
    context->unpack = (struct pixel_store){.alignment = 1};
    for (int level = 0; level < levels && layer_accepts(); level++)
        define_level(context, palette, call, level);
    context->unpack = unpack;
    return true;
}
