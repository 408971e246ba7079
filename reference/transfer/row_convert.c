#include "reference/transfer/row_convert.h"

#include "reference/transfer/conversion_room.h"

struct row_conversion row_conversion_of(const struct codec *from, const struct codec *to,
                                        bool clamp)
{
    struct row_conversion conversion = {row_codec_of(from, codec_components(to)),
                                        row_codec_of(to, COMPONENT_ALL), clamp};
    if (!conversion.from.kind)
        conversion.to.kind = ROW_NONE;
    for (int i = 0; i < to->encoding.count; i++) {
        struct pixel_channel channel = to->encoding.channels[i];
        int c = channel.component;
        struct conversion_room room = conversion_room(from->sources[c], channel);
        conversion.imprecision[c] = room.imprecise ? FLOAT_PRECISION : 0;
        conversion.smallest[c] = room.smallest;
    }
    return conversion;
}

ROW_INLINE bool read_texel(const struct row_conversion *conversion, const uint8_t *texel,
                           texel_values *values)
{
    texel_codes codes;
    row_load(&conversion->from, texel, &codes);
    row_decode(&conversion->from, &codes, values);
    if (conversion->clamp) {
        *values = VALUES_WHERE(*values < 0, VALUES_OF(0), *values);
        *values = VALUES_WHERE(*values > 1, VALUES_OF(1), *values);
    }
    return row_is_ordinary(&conversion->to, values);
}

ROW_INLINE void write_texel(const struct row_codec *codec, uint8_t *texel,
                            const texel_values *values)
{
    texel_codes codes;
    row_encode(codec, values, PIXEL_NEAREST, &codes);
    row_store(codec, texel, &codes);
}

ROW_LOOP static size_t convert(const struct row_conversion *restrict conversion, uint8_t *to,
                               const uint8_t *from, size_t count)
{
    size_t done = 0;
    for (texel_values values;
         done < count && read_texel(conversion, from + done * conversion->from.size, &values);
         done++)
        write_texel(&conversion->to, to + done * conversion->to.size, &values);
    return done;
}

size_t row_convert(const struct row_conversion *conversion, uint8_t *to, const uint8_t *from,
                   size_t count)
{
    return convert(conversion, to, from, count);
}

ROW_INLINE void bound_texel(const struct row_conversion *conversion, struct plane *to, size_t index,
                            const texel_values *values)
{
    const texel_values zero = {0}, size = VALUES_ABS(*values);
    texel_values room = VALUES_WHERE(size == 1, zero, conversion->imprecision * size);
    texel_values low = VALUES_WHERE(room > 0, *values - room, *values);
    texel_values high = VALUES_WHERE(room > 0, *values + room, *values);
    low = VALUES_WHERE((low > 0) & (low < conversion->smallest), zero, low);
    high = VALUES_WHERE((high < 0) & (high > -conversion->smallest), zero, high);
    texel_codes least, most;
    row_encode(&conversion->to, &low, PIXEL_DOWN, &least);
    row_encode(&conversion->to, &high, PIXEL_UP, &most);
    texel_codes bounded = (least != most) & (texel_codes){1, 4, 16, 64};
    uint8_t certainty = (uint8_t)codes_merged(&bounded);
    if (to->certainty)
        to->certainty[index] = certainty;
    else
        range_set_certainty(to, index, certainty);
    if (!certainty)
        return;
    if (!to->low)
        plane_expand(to, true);
    row_store(&conversion->to, to->low + index * conversion->to.size, &least);
    row_store(&conversion->to, to->high + index * conversion->to.size, &most);
}

ROW_LOOP static size_t convert_bounded(const struct row_conversion *restrict conversion,
                                       struct plane *to, size_t index, const uint8_t *from,
                                       size_t count)
{
    size_t done = 0;
    for (texel_values values;
         done < count && read_texel(conversion, from + done * conversion->from.size, &values);
         done++) {
        write_texel(&conversion->to, to->texels + (index + done) * conversion->to.size, &values);
        bound_texel(conversion, to, index + done, &values);
    }
    return done;
}

size_t row_convert_bounded(const struct row_conversion *conversion, struct plane *to, size_t index,
                           const uint8_t *from, size_t count)
{
    return convert_bounded(conversion, to, index, from, count);
}
