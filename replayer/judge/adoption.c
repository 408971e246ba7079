#include "replayer/judge/adoption.h"

#include "reference/state/unknown.h"
#include "reference/transfer/range.h"

#include <string.h>

// Reading through floats or signed fractions may change bits that a view or a copy would show.
static bool reads_bit_for_bit(const struct pixel_format *format)
{
    return format->component_type != GL_FLOAT && format->component_type != GL_SIGNED_NORMALIZED;
}

static void adopt_texel(const struct texel_comparison *comparison, struct plane *plane,
                        size_t index)
{
    size_t offset = index * (size_t)plane->texel_size;
    uint8_t certainty = plane_certainty(plane, index);
    const struct pixel_encoding *encoding = comparison->encoding;
    int component;
    if (!certainty && texel_verdict(comparison, index, false, &component) != TEXEL_WRONG)
        return;
    // A driver may change undefined components at any time.
    if (!certainty_has_undefined(certainty, COMPONENT_ALL)) {
        memcpy(plane->texels + offset, comparison->actual->texels + offset,
               (size_t)plane->texel_size);
        range_set_certainty(plane, index, 0);
        return;
    }
    for (int i = 0; encoding && !plane->reinterpreted && i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (certainty_of(certainty, channel.component) == CERTAINTY_UNDEFINED)
            continue;
        pixel_channel_write(channel, plane->texels + offset,
                            pixel_channel_read(channel, comparison->actual->texels + offset));
        certainty = certainty_with(certainty, 1U << channel.component, CERTAINTY_EXACT);
    }
    range_set_certainty(plane, index, certainty);
}

// Returns whether it may have changed a texel.
static bool adopt_row(const struct texel_comparison *comparison, struct plane *plane, size_t first,
                      unsigned components, bool agreed, bool bit_for_bit)
{
    const size_t width = (size_t)comparison->rect.width, size = (size_t)plane->texel_size;
    const uint8_t *certainties = plane->certainty ? plane->certainty + first : NULL;
    uint8_t some = plane_certainty(plane, first), undefined = some >> 1 & ~some;
    bool alike = !certainties || !memcmp(certainties, certainties + 1, width - 1);
    // What is exact has agreed, and what is undefined stays so.
    if (agreed && alike && !(some & certainty_with(0, COMPONENT_ALL, CERTAINTY_BOUNDED)) &&
        (!some || certainty_has_undefined(some, components)))
        return false;
    for (size_t i = 1; !alike && i < width; i++)
        undefined |= certainties[i] >> 1 & ~certainties[i];
    if (!(undefined & certainty_with(0, components, CERTAINTY_BOUNDED)) &&
        (bit_for_bit || (alike && some))) {
        memcpy(plane->texels + first * size, comparison->actual->texels + first * size,
               width * size);
        if (!alike || some)
            plane_expand(plane, false);
        if (plane->certainty)
            memset(plane->certainty + first, 0, width);
        return true;
    }
    for (size_t index = first; index < first + width; index++)
        if (!agreed ||
            plane_certainty(plane, index) & certainty_with(0, COMPONENT_ALL, CERTAINTY_BOUNDED))
            adopt_texel(comparison, plane, index);
    return true;
}

void adopt_texels(const struct texel_comparison *comparison, struct plane *plane,
                  const struct pixel_format *format, bool agreed)
{
    struct rect rect = comparison->rect;
    if (agreed && !plane->certainty && !plane->uniform_certainty)
        return;
    if (plane->reinterpreted && !reads_bit_for_bit(format)) {
        if (!agreed)
            plane_mark(plane, rect, COMPONENT_ALL,
                       unknown_because("wrong texels of an image that is seen in several formats"));
        return;
    }
    unsigned components = plane->reinterpreted || format->compression
                              ? COMPONENT_ALL
                              : codec_components(&(struct codec){format->encoding});
    bool adopted = false;
    for (int line = 0; line < rect.height * plane->samples; line++) {
        size_t row = plane_index(plane, rect.x, rect.y + line % rect.height, line / rect.height);
        adopted |= adopt_row(comparison, plane, row, components, agreed, reads_bit_for_bit(format));
    }
    if (rect.width == plane->width && rect.height == plane->height)
        plane_simplify(plane);
    if (adopted)
        plane_renew_serial(plane);
}
