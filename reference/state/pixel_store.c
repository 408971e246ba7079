#include "reference/state/pixel_store.h"

#include "formats/base/alloc.h"

// clang-format off
#define BOTH(name, member, kind) \
    {GL_UNPACK_##name, offsetof(struct context, unpack.member), kind}, \
    {GL_PACK_##name, offsetof(struct context, pack.member), kind}
// clang-format on

static const struct pixel_setting {
    GLenum name;
    size_t offset; // in the context, of a bool for a flag and else an int
    enum pixel_setting_kind kind;
} settings[] = {
    BOTH(ALIGNMENT, alignment, SETTING_ALIGNMENT),
    BOTH(ROW_LENGTH, row_length, SETTING_COUNT),
    BOTH(SKIP_PIXELS, skip_pixels, SETTING_COUNT),
    BOTH(SKIP_ROWS, skip_rows, SETTING_COUNT),
    BOTH(IMAGE_HEIGHT, image_height, SETTING_COUNT),
    BOTH(SKIP_IMAGES, skip_images, SETTING_COUNT),
    BOTH(SWAP_BYTES, swap_bytes, SETTING_FLAG),
    BOTH(LSB_FIRST, lsb_first, SETTING_FLAG),
    BOTH(COMPRESSED_BLOCK_WIDTH, block_width, SETTING_COUNT),
    BOTH(COMPRESSED_BLOCK_HEIGHT, block_height, SETTING_COUNT),
    BOTH(COMPRESSED_BLOCK_DEPTH, block_depth, SETTING_COUNT),
    BOTH(COMPRESSED_BLOCK_SIZE, block_size, SETTING_COUNT),
    {GL_PACK_INVERT_MESA, offsetof(struct context, pack.invert), SETTING_FLAG},
    {GL_PACK_REVERSE_ROW_ORDER_ANGLE, offsetof(struct context, pack.invert), SETTING_FLAG},
};

static const struct pixel_setting *find_setting(GLenum name)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (settings[i].name == name)
            return &settings[i];
    return NULL;
}

enum pixel_setting_kind pixel_store_kind(const struct context *context, GLenum name)
{
    const struct pixel_setting *setting = find_setting(name);
    return setting && context_has_enum(context, name) ? setting->kind : SETTING_NONE;
}

void pixel_store_set(struct context *context, GLenum name, GLint value)
{
    const struct pixel_setting *setting = find_setting(name);
    void *member = (char *)context + setting->offset;
    if (setting->kind == SETTING_FLAG)
        *(bool *)member = value;
    else
        *(int *)member = value;
}

bool pixel_store_query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct pixel_setting *setting = find_setting(name);
    if (!setting)
        return false;
    const void *member = (const char *)context + setting->offset;
    return answer_integer(answer, setting->kind == SETTING_FLAG ? *(const bool *)member
                                                                : *(const int *)member);
}
