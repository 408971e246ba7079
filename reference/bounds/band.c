#include "reference/bounds/band.h"

#include "reference/bounds/admission.h"
#include "reference/bounds/self_check.h"
#include "reference/bounds/texels.h"

#include <stdlib.h>

enum {
    STARTED = 1 << MOST_TARGETS
};

void band_begin(struct band *band, const struct dispute *dispute, int index)
{
    size_t pixels = (size_t)dispute->rect.width * BAND_ROWS;
    if (!band->marks) {
        band->marks = alloc_zeroed(pixels, sizeof *band->marks);
        band->cells = alloc_bytes(pixels * (size_t)dispute->target_count * sizeof *band->cells);
    }
    band->dispute = dispute;
    band->rect = dispute_band(dispute, index);
    memset(band->passed, 0, sizeof band->passed);
}

void band_forget(const struct band *band)
{
    memset(band->marks, 0, (size_t)band->rect.width * BAND_ROWS * sizeof *band->marks);
}

void band_free(struct band *band)
{
    free(band->marks);
    free(band->cells);
}

static bool holds_integers(const struct dispute *dispute, int t)
{
    return dispute->targets[t].integer || t == TARGET_STENCIL;
}

// Whether a target's values are fractions that its codes give without more ado.
static bool is_plain(const struct dispute *dispute, int t)
{
    const struct judged_target *target = &dispute->targets[t];
    const struct codec *codec = &target->steps.codec;
    return target->codes.size && !holds_integers(dispute, t) && !codec->srgb &&
           !codec->replicated && codec->encoding.channels[0].kind == PIXEL_UNORM;
}

static struct intervals read_codes(const struct judged_target *target, const struct plane *plane,
                                   size_t index)
{
    const struct code_layout *codes = &target->codes;
    uint8_t certainty = plane_certainty(plane, index);
    uint32_t own = code_load(codes, plane->texels, index);
    struct intervals cell = intervals_at((vfloat){0, 0, 0, 1});
    for (int c = 0; c < 4; c++) {
        uint32_t mask = codes->masks[c];
        if (!mask)
            continue;
        bool bounded = certainty_of(certainty, c) == CERTAINTY_BOUNDED;
        double unit = 1.0 / mask;
        cell.low[c] =
            (float)(((bounded ? code_load(codes, plane->low, index) : own) & mask) * unit);
        cell.high[c] =
            bounded ? (float)((code_load(codes, plane->high, index) & mask) * unit) : cell.low[c];
        cell.certainty[c] = bounded ? CERTAINTY_EXACT : (int)certainty_of(certainty, c);
    }
    return intervals_tainted(cell, cell.certainty);
}

static struct intervals read_cell(const struct dispute *dispute, int t, const struct plane *plane,
                                  size_t index)
{
    const struct judged_target *target = &dispute->targets[t];
    if (!holds_integers(dispute, t) && channels_are_exact(&target->channels, plane, index)) {
        vfloat values = channels_decode(
            &target->channels,
            channels_load(&target->channels, plane->texels + index * (size_t)plane->texel_size));
        struct intervals cell = intervals_between(values, values);
        return target->steps.codec.srgb ? bound_srgb_decoding(cell) : cell;
    }
    if (is_plain(dispute, t))
        return read_codes(target, plane, index);
    struct range range;
    struct intervals cell;
    range_read(&target->steps.codec, plane, index, &range);
    for (unsigned c = 0; c < 4; c++) {
        struct interval value = holds_integers(dispute, t)
                                    ? interval_of_integers((struct integer_range){
                                          (int64_t)range.low[c], (int64_t)range.high[c]})
                                    : interval_between((float)range.low[c], (float)range.high[c]);
        intervals_set(&cell, c, interval_tainted(value, range.certainty[c]));
    }
    return cell;
}

static inline struct pixel pixel_at(const struct band *band, int x, int y)
{
    const struct dispute *dispute = band->dispute;
    size_t n = (size_t)(y - band->rect.y) * (size_t)band->rect.width + (size_t)(x - band->rect.x);
    return (struct pixel){&band->cells[n * (size_t)dispute->target_count], &band->marks[n],
                          dispute->differing[dispute_index(dispute, x, y)]};
}

struct pixel band_pixel(const struct band *band, int x, int y)
{
    const struct dispute *dispute = band->dispute;
    struct pixel pixel = pixel_at(band, x, y);
    for (int t = 0; !*pixel.marks && t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (!target->plane ||
            (t >= TARGET_COLOR && !(pixel.differing >> t & 1) && !dispute->plan->fetches))
            continue;
        // One cell stands for all the samples in hand.
        EACH_SAMPLE(sample, dispute) {
            struct intervals cell =
                read_cell(dispute, t, &target->before, target_before(target, x, y, sample));
            pixel.cells[t] =
                sample > dispute->first_sample ? intervals_hull(pixel.cells[t], cell) : cell;
        }
    }
    *pixel.marks |= STARTED;
    return pixel;
}

// An integer that the format cannot hold may become any that it can.
static struct integer_range integers_held(const struct judged_target *target, unsigned component,
                                          struct interval value)
{
    const struct pixel_encoding *encoding = &target->steps.codec.encoding;
    struct integer_range range = interval_integers(value), all = {0};
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (channel.component != component)
            continue;
        all.low = channel.kind == PIXEL_SINT ? -((int64_t)1 << (channel.bits - 1)) : 0;
        all.high = all.low + ((int64_t)1 << channel.bits) - 1;
    }
    if (!all.low && range.high < 0)
        range = (struct integer_range){(uint32_t)range.low, (uint32_t)range.high};
    return range.low >= all.low && range.high <= all.high ? range : all;
}

static bool cell_admits(const struct dispute *dispute, int t, struct intervals cell,
                        struct intervals given)
{
    const struct judged_target *target = &dispute->targets[t];
    vint admitted = cell.certainty != 0;
    if (holds_integers(dispute, t)) {
        for (unsigned c = 0; c < 4; c++) {
            struct integer_range allowed = integers_held(target, c, intervals_lane(&cell, c));
            int64_t value = integers_held(target, c, intervals_lane(&given, c)).low;
            admitted[c] |= -(value >= allowed.low && value <= allowed.high);
        }
    } else {
        // As when it is written: either neighbour, and twice that for the slack of sRGB.
        vfloat size = vector_abs(given.low);
        vfloat room = steps_near(&target->steps, size) * (target->steps.codec.srgb ? 2.0F : 1.0F) +
                      size * (float)FLOAT_PRECISION;
        admitted |= ~((given.low < cell.low - room) | (given.low > cell.high + room));
    }
    return !(target->written & ~bits_from_lanes(admitted));
}

unsigned band_admits(const struct band *band, int x, int y)
{
    const struct dispute *dispute = band->dispute;
    struct pixel pixel = band_pixel(band, x, y);
    unsigned samples = (1U << dispute->plan->samples.count) - 1;
    for (unsigned rest = pixel.differing; rest; rest &= rest - 1) {
        int t = __builtin_ctz(rest);
        const struct plane *actual = dispute->targets[t].actual;
        for (int sample = 0; sample < actual->samples; sample++)
            if (!cell_admits(dispute, t, pixel.cells[t],
                             read_cell(dispute, t, actual, plane_index(actual, x, y, sample))))
                samples &= ~(1U << sample);
    }
    return samples;
}

static void write_range(const struct judged_target *target, bool integer, size_t index,
                        const struct intervals *cell, bool adding)
{
    const struct codec *codec = &target->steps.codec;
    const struct codec stored = {codec->encoding};
    struct range range, earlier;
    if (adding)
        range_read(&stored, target->plane, index, &earlier);
    range_read(codec, target->plane, index, &range);
    for (unsigned c = 0; c < 4; c++) {
        struct interval value = intervals_lane(cell, c);
        double low = value.low.f, high = value.high.f;
        if (integer) {
            struct integer_range held = integers_held(target, c, value);
            low = (double)held.low;
            high = (double)held.high;
        }
        range.certainty[c] =
            (uint8_t)(adding && range.certainty[c] ? range.certainty[c] : value.certainty);
        range.low[c] = fmin(low, range.value[c]);
        range.high[c] = fmax(high, range.value[c]);
        if (range.certainty[c])
            range.low[c] = range.high[c] = range.value[c];
        range.origin[c].bits = 0;
    }
    range_write(codec, target->plane, index, &range, target->written);
    if (!adding)
        return;
    // The earlier bounds already have the room of a conversion, and must not get it again.
    range_read(&stored, target->plane, index, &range);
    range_include(&range, &earlier);
    range_write(&stored, target->plane, index, &range, target->written);
}

// The codes on either side of a cell's channels.
struct code_range {
    uint32_t low, high;
};

static struct code_range codes_around(const struct judged_target *target,
                                      const struct intervals *cell)
{
    struct intervals held = intervals_clamp((struct intervals){cell->low, cell->high}, 0, 1);
    struct code_range around = {0};
    for (int c = 0; c < 4; c++) {
        uint32_t mask = target->codes.masks[c];
        if (!mask)
            continue;
        int shift = __builtin_ctz(mask);
        double greatest = mask >> shift, error = greatest > UINT16_MAX ? FLOAT_PRECISION : 0;
        double high = held.high[c] * (1 + error) * greatest;
        uint32_t above = high < greatest ? (uint32_t)high + ((uint32_t)high < high) : mask >> shift;
        around.low |= (uint32_t)(held.low[c] * (1 - error) * greatest) << shift;
        around.high |= above << shift;
    }
    return around;
}

// What write_range does, for a plain target.
static void write_codes(const struct judged_target *target, size_t index, struct code_range around,
                        vint certainties, bool adding)
{
    const struct code_layout *codes = &target->codes;
    struct plane *plane = target->plane;
    uint8_t certainty = plane->certainty[index];
    uint32_t own = code_load(codes, plane->texels, index), bits = 0;
    struct code_range old = {code_load(codes, plane->low, index),
                             code_load(codes, plane->high, index)};
    struct code_range all = {0};
    for (int c = 0; c < 4; c++) {
        uint32_t mask = codes->masks[c];
        int before = adding ? (int)certainty_of(certainty, c) : CERTAINTY_EXACT;
        if (!(target->written >> c & 1) || before > CERTAINTY_BOUNDED)
            continue;
        uint32_t low = (before ? old.low : own) & mask, high = (before ? old.high : own) & mask;
        low = low < (around.low & mask) ? low : around.low & mask;
        high = high > (around.high & mask) ? high : around.high & mask;
        int after = certainties[c] ? certainties[c] : low != high;
        certainty = (uint8_t)((certainty & ~(3 << 2 * c)) | after << 2 * c);
        all = (struct code_range){all.low | low, all.high | high};
        bits |= mask;
    }
    plane->certainty[index] = certainty;
    code_store(codes, plane->low, index, bits, all.low);
    code_store(codes, plane->high, index, bits, all.high);
}

static void write_cell(const struct dispute *dispute, int t, int x, int y,
                       const struct intervals *cell, bool adding)
{
    const struct judged_target *target = &dispute->targets[t];
    bool plain = is_plain(dispute, t);
    struct code_range around = plain ? codes_around(target, cell) : (struct code_range){0};
    EACH_SAMPLE(sample, dispute) {
        size_t index = plane_index(target->plane, x, y, sample);
        if (plain)
            write_codes(target, index, around, cell->certainty, adding);
        else
            write_range(target, holds_integers(dispute, t), index, cell, adding);
    }
}

static bool allows(const struct judged_target *target, size_t index)
{
    const struct plane *actual = target->actual;
    if (certainty_least(plane_certainty(target->plane, index), target->written) > CERTAINTY_BOUNDED)
        return true;
    if (target->codes.size)
        return codes_allow(&target->codes, target->plane, index, target->written,
                           code_load(&target->codes, actual->texels, index));
    struct codec codec = {target->steps.codec.encoding};
    struct range range;
    double values[4];
    range_read(&codec, target->plane, index, &range);
    pixel_decode(&codec.encoding, actual->texels + index * (size_t)actual->texel_size, values);
    for (int c = 0; c < 4; c++)
        if (target->written >> c & 1 && !(values[c] >= range.low[c] && values[c] <= range.high[c]))
            return false;
    return true;
}

static bool allows_samples(const struct dispute *dispute, const struct judged_target *target, int x,
                           int y)
{
    EACH_SAMPLE(sample, dispute)
        if (!allows(target, plane_index(target->plane, x, y, sample)))
            return false;
    return true;
}

// Returns whether it stays disputed.
static bool settle_pixel(const struct band *band, int x, int y, bool adding, uint64_t *taken)
{
    const struct dispute *dispute = band->dispute;
    struct pixel pixel = pixel_at(band, x, y);
    unsigned differing = pixel.differing;
    // No shape has come here, so it is as the attempt before left it.
    if (adding && !*pixel.marks && !dispute->self_check)
        return true;
    for (unsigned rest = differing; rest; rest &= rest - 1) {
        int t = __builtin_ctz(rest);
        const struct judged_target *target = &dispute->targets[t];
        const struct intervals *cell = *pixel.marks >> t & 1 ? &pixel.cells[t] : NULL;
        if (cell && dispute->taken && !holds_integers(dispute, t) &&
            take_if_admitted(target, plane_index(target->plane, x, y, 0), cell,
                             t == TARGET_DEPTH ? LOOSE_DEPTH : LOOSE_COLOR)) {
            differing &= ~(1U << t);
            ++*taken;
            continue;
        }
        if (cell)
            write_cell(dispute, t, x, y, cell, adding);
        if (dispute->self_check ? self_check_holds(dispute, t, x, y, cell)
                                : target->actual && allows_samples(dispute, target, x, y))
            differing &= ~(1U << t);
    }
    *pixel.marks = 0;
    dispute->differing[dispute_index(dispute, x, y)] = (uint16_t)differing;
    return differing;
}

void band_settle(const struct band *band, bool adding)
{
    uint64_t taken = 0;
    for (int y = band->rect.y; y < band->rect.y + band->rect.height; y++) {
        uint64_t *row = dispute_row(band->dispute, y);
        for (size_t word = 0; word < band->dispute->row_words; word++)
            for (uint64_t rest = row[word]; rest; rest &= rest - 1)
                if (!settle_pixel(band, 64 * (int)word + __builtin_ctzll(rest), y, adding, &taken))
                    row[word] &= ~(rest & -rest);
    }
    if (taken)
        *band->dispute->taken += taken;
}
