// ASTC: the layout of a block, and its texels from partitions, endpoints and a grid of weights.
#include "formats/pixel/astc.h"

#include "formats/base/integers.h"

enum {
    MOST_WEIGHTS = 64,
    MOST_VALUES = 18,
    VOID_EXTENT = 0x1FC,
};

struct layout {
    int grid_width, grid_height, planes;
    struct astc_range weight_range, endpoint_range;
    int partitions, seed, modes[4];
    int values_at, value_count;
    int second_plane; // the component that has its own weights, or -1
};

static const union pixel_value error_color = {{1, 0, 1, 1}};

static int field(const uint8_t *block, int position, int count)
{
    return (int)bits_take(&(struct bit_cursor){(uint8_t *)block, position}, count);
}

static bool read_grid(int mode, struct layout *layout)
{
    static const struct astc_range ranges[2][6] = {
        {{1, 1}, {3, 0}, {1, 2}, {5, 0}, {3, 1}, {1, 3}},
        {{5, 1}, {3, 2}, {1, 4}, {5, 2}, {3, 3}, {1, 5}},
    };
    int a = mode >> 5 & 3, b = mode >> 7 & 3, flags = mode >> 9;
    const int sizes[][2] = {
        {b + 4, a + 2},     {b + 8, a + 2},
        {a + 2, b + 8},     {b < 2 ? a + 2 : b, b < 2 ? b + 6 : a + 2},
        {12, a + 2},        {a + 2, 12},
        {a + 6, flags + 6}, {a ? 10 : 6, a ? 6 : 10},
    };
    int shape = mode & 3 ? mode >> 2 & 3 : 4 + b;
    int range = (mode & 3 ? mode & 3 : mode >> 2 & 3) << 1 | (mode >> 4 & 1);
    if (range < 2 || (shape == 7 && a > 1))
        return false;
    flags = shape == 6 ? 0 : flags;
    layout->grid_width = sizes[shape][0];
    layout->grid_height = sizes[shape][1];
    layout->planes = 1 + flags / 2;
    layout->weight_range = ranges[flags & 1][range - 2];
    return true;
}

// What does not fit in the header goes below `top`. Returns where that begins.
static int read_modes(const uint8_t *block, int top, struct layout *layout)
{
    int count = layout->partitions;
    int selector = count == 1 ? 0 : field(block, 23, 2);
    int extra = selector ? 3 * count - 4 : 0;
    int code = field(block, count == 1 ? 13 : 25, 4) | field(block, top - extra, extra) << 4;
    for (int i = 0; i < count; i++) {
        layout->modes[i] =
            selector ? (selector - 1 + (code >> i & 1)) << 2 | (code >> (count + 2 * i) & 3) : code;
        layout->value_count += astc_mode_values(layout->modes[i]);
    }
    return top - extra;
}

// False for an illegal block.
static bool read_layout(const struct pixel_format *format, const uint8_t *block,
                        struct layout *layout)
{
    *layout = (struct layout){.partitions = field(block, 11, 2) + 1, .seed = field(block, 13, 10)};
    if (!read_grid(field(block, 0, 11), layout))
        return false;
    int weights = layout->grid_width * layout->grid_height * layout->planes;
    int weight_bits = astc_sequence_bits(layout->weight_range, weights);
    if (weights > MOST_WEIGHTS || weight_bits < 24 || weight_bits > 96 ||
        layout->grid_width > format->block_width || layout->grid_height > format->block_height ||
        (layout->planes == 2 && layout->partitions == 4))
        return false;
    int top = read_modes(block, 128 - weight_bits, layout) - 2 * (layout->planes - 1);
    layout->second_plane = layout->planes == 2 ? field(block, top, 2) : -1;
    layout->values_at = layout->partitions == 1 ? 17 : 29;
    layout->endpoint_range = astc_endpoint_range(layout->value_count, top - layout->values_at);
    return layout->value_count <= MOST_VALUES && layout->endpoint_range.base;
}

static bool is_one_ldr_color(const uint8_t *block)
{
    const int unset = 0x1FFF;
    if (field(block, 0, 12) != (0xC00 | VOID_EXTENT))
        return false;
    int s[] = {field(block, 12, 13), field(block, 25, 13)};
    int t[] = {field(block, 38, 13), field(block, 51, 13)};
    return (s[0] < s[1] && t[0] < t[1]) || (s[0] & s[1] & t[0] & t[1]) == unset;
}

bool astc_is_ldr(const struct pixel_format *format, const uint8_t *block)
{
    struct layout layout;
    if (!read_layout(format, block, &layout))
        return is_one_ldr_color(block);
    for (int i = 0; i < layout.partitions; i++)
        if (astc_mode_is_hdr(layout.modes[i]))
            return false;
    return true;
}

static uint32_t scramble(uint32_t seed)
{
    seed = (seed ^ seed >> 15) * 0xEEDE0891;
    seed = (seed ^ seed >> 5) * 0x10001;
    seed ^= seed >> 7;
    seed ^= seed >> 3;
    seed ^= seed << 6;
    return seed ^ seed >> 17;
}

// Each partition has a sawtooth over the block, and a texel goes to the highest.
static int partition_of(const struct layout *layout, int x, int y)
{
    uint32_t random = scramble((uint32_t)(layout->seed + (layout->partitions - 1) * 1024));
    const int shifts[2] = {layout->partitions == 3 ? 6 : 5, layout->seed & 2 ? 4 : 5};
    int winner = 0, highest = -1;
    for (int i = 0; i < layout->partitions; i++) {
        int height = (int)(random >> (14 - 4 * i) & 63);
        for (int axis = 0; axis < 2; axis++) {
            int slope = (int)(random >> (8 * i + 4 * axis) & 15);
            height += (slope * slope >> shifts[axis ^ (layout->seed & 1)]) * (axis ? y : x);
        }
        if (height % 64 > highest) {
            highest = height % 64;
            winner = i;
        }
    }
    return winner;
}

// In sixteenths of the grid's spacing.
static int grid_position(int texel, int block_size, int grid_size)
{
    return ((1024 + block_size / 2) / (block_size - 1) * texel * (grid_size - 1) + 32) >> 6;
}

static int weight_at(const struct layout *layout, const int *weights, int s, int t)
{
    int across = s & 15, down = t & 15, both = (across * down + 8) >> 4, sum = 8;
    const int shares[4] = {16 - across - down + both, across - both, down - both, both};
    for (int i = 0; i < 4; i++) {
        int x = min_int(s / 16 + i % 2, layout->grid_width - 1);
        int y = min_int(t / 16 + i / 2, layout->grid_height - 1);
        sum += shares[i] * weights[(y * layout->grid_width + x) * layout->planes];
    }
    return sum >> 4;
}

static float interpolate(int from, int to, int weight, bool srgb)
{
    int sum = from * (64 - weight) + to * weight;
    return (float)(((srgb ? sum * 256 + 0x80 * 64 : sum * 257) + 32) >> 14) / 255;
}

static void decode_texels(const struct pixel_format *format, const uint8_t *block,
                          const struct layout *layout, union pixel_value *texels)
{
    int weights[MOST_WEIGHTS], values[MOST_VALUES], ends[4][2][4];
    astc_read_weights(block, layout->weight_range,
                      layout->grid_width * layout->grid_height * layout->planes, weights);
    astc_read_endpoints(block, layout->values_at, layout->endpoint_range, layout->value_count,
                        values);
    for (int i = 0, used = 0; i < layout->partitions; used += astc_mode_values(layout->modes[i++]))
        if (!astc_mode_is_hdr(layout->modes[i]))
            astc_make_endpoints(layout->modes[i], values + used, ends[i]);
    int count = pixel_block_texels(format), stretch = count < 31 ? 2 : 1;
    for (int i = 0; i < count; i++) {
        int x = i % format->block_width, y = i / format->block_width;
        int part = partition_of(layout, x * stretch, y * stretch);
        if (astc_mode_is_hdr(layout->modes[part]))
            continue;
        int s = grid_position(x, format->block_width, layout->grid_width);
        int t = grid_position(y, format->block_height, layout->grid_height);
        int weight = weight_at(layout, weights, s, t);
        for (int c = 0; c < 4; c++)
            texels[i].f[c] = interpolate(
                ends[part][0][c], ends[part][1][c],
                c == layout->second_plane ? weight_at(layout, weights + 1, s, t) : weight,
                format->srgb && c < 3);
    }
}

void astc_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    union pixel_value color = error_color;
    for (int c = 0; c < 4 && is_one_ldr_color(block); c++)
        color.f[c] = (float)block[9 + 2 * c] / 255;
    for (int i = 0; i < pixel_block_texels(format); i++)
        texels[i] = color;
    struct layout layout;
    if (read_layout(format, block, &layout))
        decode_texels(format, block, &layout, texels);
}
