#include "reference/bounds/channels.h"

static enum channel_kind kind_of(struct pixel_channel channel)
{
    if (channel.kind == PIXEL_FLOAT)
        return channel.bits < 32 ? CHANNELS_SMALL_FLOATS : CHANNELS_FLOATS;
    return channel.kind == PIXEL_UNORM && channel.bits <= 24 ? CHANNELS_FRACTIONS : CHANNELS_OTHER;
}

struct channel_layout channel_layout_of(const struct codec *codec)
{
    struct channel_layout layout = {.four_bytes = true, .four_halves = true};
    for (int c = 0; c < 4; c++) {
        struct pixel_channel channel = codec->sources[c];
        if (codec->encoding.base == GL_DEPTH_STENCIL && c)
            channel.bits = 0;
        layout.four_bytes &= channel.bits == 8 && channel.offset == 8 * c;
        layout.four_halves &= channel.bits == 16 && channel.offset == 16 * c;
        layout.greatest[c] = 1;
        layout.absent[c] = (float)(!channel.bits && c == 3);
        if (!channel.bits)
            continue;
        layout.kind = kind_of(channel);
        layout.bytes[c] = channel.offset / 8;
        layout.shifts[c] = channel.offset % 8;
        layout.certainty_bits |= certainty_with(0, 1U << channel.component, CERTAINTY_UNKNOWN);
        layout.masks[c] = (int32_t)(uint32_t)((1ULL << channel.bits) - 1);
        layout.to_half[c] = channel.bits < 16 ? 1 << (15 - channel.bits) : 1;
        layout.greatest[c] = (float)(uint32_t)layout.masks[c];
    }
    return layout;
}

struct channel_layout float_layout_of(const struct pixel_encoding *encoding,
                                      const struct plane *plane)
{
    struct codec codec = codec_of(encoding);
    bool fits = encoding->channels[0].kind == PIXEL_FLOAT && codec_is_filterable(&codec) &&
                !codec.replicated && !plane->reinterpreted;
    return fits ? channel_layout_of(&codec) : (struct channel_layout){CHANNELS_OTHER};
}
