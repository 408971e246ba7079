// The usual filters are tried, each with every way of reading past an edge. All are centred and
// keep a flat colour as it is, so a level that is shifted, darkened or stale still fails.
#include "reference/transfer/wide_filters.h"

#include "formats/base/alloc.h"
#include "formats/pixel/srgb.h"
#include "formats/pixel/texel.h"
#include "reference/state/live_driver.h"
#include "reference/transfer/codes.h"
#include "reference/transfer/resample.h"

#include <math.h>
#include <string.h>

enum {
    WIDEST_RADIUS = 3,
    // A level is at most three times smaller than the one before.
    MOST_TAPS = 2 * 3 * WIDEST_RADIUS + 2,
};

// Distances and radii are in texels of the smaller level.
struct kernel {
    double (*weight)(double distance, double radius);
    double radius;
};

static double tent(double distance, double radius)
{
    return 1 - distance / radius;
}

static double gaussian(double distance, double radius)
{
    return exp(-4.5 * distance * distance / (radius * radius));
}

static double sinc(double x)
{
    return x > 0 ? sin(M_PI * x) / (M_PI * x) : 1;
}

static double lanczos(double distance, double radius)
{
    return sinc(distance) * sinc(distance / radius);
}

// Cubic filters and windowed sincs lie between these.
static const struct kernel kernels[] = {
    {tent, 1}, {lanczos, 2}, {gaussian, 2}, {lanczos, WIDEST_RADIUS}};

enum edge {
    EDGE_CLAMPED,
    EDGE_REPEATED,
    EDGE_MIRRORED,
    EDGE_LEFT_OUT,
    EDGE_COUNT
};

struct wide_taps {
    int count;
    int places[MOST_TAPS];
    double weights[MOST_TAPS];
    bool passes_edge;
};

// -1 if it is left out.
static int place_within(int place, int size, enum edge edge)
{
    int wrapped = (place % (2 * size) + 2 * size) % (2 * size);
    switch (edge) {
    case EDGE_CLAMPED:
        return clamp_int(place, 0, size - 1);
    case EDGE_REPEATED:
        return wrapped % size;
    case EDGE_MIRRORED:
        return min_int(wrapped, 2 * size - 1 - wrapped);
    default:
        return place >= 0 && place < size ? place : -1;
    }
}

static struct wide_taps taps_of(const struct kernel *kernel, enum edge edge, int from_size,
                                int to_size, int index)
{
    if (from_size == to_size)
        return (struct wide_taps){1, {index}, {1}};
    struct wide_taps taps = {0};
    double scale = (double)from_size / to_size, centre = (index + 0.5) * scale - 0.5, total = 0;
    double reach = kernel->radius * scale;
    for (int place = (int)floor(centre - reach) + 1;
         place < centre + reach && taps.count < MOST_TAPS; place++) {
        taps.passes_edge |= place < 0 || place >= from_size;
        taps.places[taps.count] = place_within(place, from_size, edge);
        if (taps.places[taps.count] < 0)
            continue;
        total += taps.weights[taps.count++] =
            kernel->weight(fabs(place - centre) / scale, kernel->radius);
    }
    for (int i = 0; i < taps.count; i++)
        taps.weights[i] /= total;
    return taps;
}

// As with the box, the filter may be a little off, by a share of the contrast beneath it.
static struct range filtered(const struct codec *codec, const struct image *from,
                             const struct wide_taps taps[3])
{
    struct range sum = {0}, extremes = {0};
    for (int n = 0; n < taps[0].count * taps[1].count * taps[2].count; n++) {
        int i = n % taps[0].count, j = n / taps[0].count % taps[1].count;
        int k = n / taps[0].count / taps[1].count;
        const struct plane *plane = from->planes[taps[2].places[k]];
        double weight = taps[0].weights[i] * taps[1].weights[j] * taps[2].weights[k];
        struct range texel;
        range_read(codec, plane, plane_index(plane, taps[0].places[i], taps[1].places[j], 0),
                   &texel);
        if (!n)
            extremes = texel;
        range_include(&extremes, &texel);
        for (int c = 0; weight < 0 && c < 4; c++) {
            double low = texel.low[c];
            texel.low[c] = texel.high[c];
            texel.high[c] = low;
        }
        range_add_weighted(&sum, &texel, weight);
    }
    for (int c = 0; c < 4; c++) {
        double slack = RESAMPLING_SLACK * (extremes.high[c] - extremes.low[c]);
        sum.low[c] -= slack;
        sum.high[c] += slack;
    }
    resample_allow_rounding(codec, &sum);
    return sum;
}

struct level_trial {
    const struct image *from, *to;
    struct codec stored; // with no conversion of sRGB
    const struct plane *actual;
};

static bool is_allowed(const struct level_trial *trial, const struct plane *plane, size_t index)
{
    struct range range;
    double given[4];
    range_read(&trial->stored, plane, index, &range);
    pixel_decode(&trial->stored.encoding, trial->actual->texels + index * (size_t)plane->texel_size,
                 given);
    for (int c = 0; c < 4; c++)
        if (codec_components(&trial->stored) >> c & 1 && !range.certainty[c] &&
            (given[c] < range.low[c] || given[c] > range.high[c]))
            return false;
    return true;
}

// sRGB may be filtered with or without decoding.
static void include_filter(const struct level_trial *trial, const struct wide_taps taps[3],
                           struct plane *plane, size_t index)
{
    struct codec codec = trial->stored;
    struct range range;
    range_read(&codec, plane, index, &range);
    struct range other = filtered(&codec, trial->from, taps);
    range_include(&range, &other);
    if (trial->from->format->srgb) {
        codec.srgb = true;
        other = filtered(&codec, trial->from, taps);
        for (int c = 0; c < 3; c++) {
            other.low[c] = srgb_from_linear(other.low[c]) - SRGB_SLACK;
            other.high[c] = srgb_from_linear(other.high[c]) + SRGB_SLACK;
        }
        range_include(&range, &other);
    }
    range_write(&trial->stored, plane, index, &range, COMPONENT_ALL);
}

static bool explain_texel(const struct level_trial *trial, int x, int y, int z)
{
    const struct image *from = trial->from, *to = trial->to;
    struct plane *plane = to->planes[z];
    size_t index = plane_index(plane, x, y, 0);
    for (const struct kernel *kernel = kernels; kernel < kernels + COUNT_OF(kernels); kernel++) {
        bool passes_edge = true;
        for (enum edge edge = 0; passes_edge && edge < EDGE_COUNT; edge++) {
            if (is_allowed(trial, plane, index))
                return true;
            const struct wide_taps taps[] = {taps_of(kernel, edge, from->width, to->width, x),
                                             taps_of(kernel, edge, from->height, to->height, y),
                                             taps_of(kernel, edge, from->layers, to->layers, z)};
            include_filter(trial, taps, plane, index);
            passes_edge = taps[0].passes_edge || taps[1].passes_edge || taps[2].passes_edge;
        }
    }
    return is_allowed(trial, plane, index);
}

bool allow_wide_filters(struct context *context, const struct image *level,
                        const struct image *larger)
{
    struct level_trial trial = {larger, level, codec_of_format(level->format)};
    const size_t size = level->format->size;
    const struct code_layout codes = code_layout_of(&level->format->encoding);
    for (int z = 0; z < level->layers; z++) {
        const struct plane *plane = level->planes[z];
        trial.actual =
            context->live_driver->read_plane(context->live_driver, plane, plane_rect(plane));
        for (int y = 0; trial.actual && y < level->height; y++) {
            const uint8_t *own = plane_texel(plane, 0, y, 0),
                          *given = plane_texel(trial.actual, 0, y, 0);
            if (!memcmp(own, given, (size_t)level->width * size))
                continue;
            if (codes.size && !plane->reinterpreted &&
                codes_allow_row(&codes, plane, trial.actual->texels, plane_index(plane, 0, y, 0),
                                (size_t)level->width))
                continue;
            for (int x = 0; x < level->width; x++, own += size, given += size)
                if (memcmp(own, given, size) != 0 && !explain_texel(&trial, x, y, z))
                    return false;
        }
    }
    return true;
}
