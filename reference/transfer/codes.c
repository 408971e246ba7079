#include "reference/transfer/codes.h"

struct code_layout code_layout_of(const struct pixel_encoding *encoding)
{
    struct code_layout layout = {encoding->size};
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        // The bits of floats from 0 to 1 are in their order too.
        if (layout.size > 4 || (channel.kind != PIXEL_UNORM && channel.kind != PIXEL_UINT &&
                                encoding->base != GL_DEPTH_COMPONENT))
            return (struct code_layout){0};
        layout.masks[channel.component] = (uint32_t)((1ULL << channel.bits) - 1) << channel.offset;
    }
    return layout;
}

bool codes_allow_row(const struct code_layout *layout, const struct plane *plane,
                     const uint8_t *actual, size_t first, size_t count)
{
    const struct code_layout codes = *layout;
    size_t index = first, end = first + count;
    code_vector wrong = {0};
    for (; plane->low && index + CODES_AT_ONCE <= end; index += CODES_AT_ONCE) {
        code_vector own = codes_load(&codes, plane->texels, index),
                    other = codes_load(&codes, actual, index);
        if (!codes_any(own ^ other))
            continue;
        code_vector low = codes_load(&codes, plane->low, index),
                    high = codes_load(&codes, plane->high, index);
        code_vector certainties = certainties_load(plane, index);
        UNROLLED
        for (int c = 0; c < 4; c++) {
            uint32_t mask = codes.masks[c];
            if (!mask)
                continue;
            code_vector code = other & mask, kind = certainties >> 2 * c & 3;
            wrong |= (code_vector)((code != (own & mask)) &
                                   ((kind == CERTAINTY_EXACT) |
                                    ((kind == CERTAINTY_BOUNDED) &
                                     ((code < (low & mask)) | (code > (high & mask))))));
        }
    }
    bool allowed = !codes_any(wrong);
    for (; allowed && index < end; index++)
        allowed =
            codes_allow(&codes, plane, index, COMPONENT_ALL, code_load(&codes, actual, index));
    return allowed;
}
