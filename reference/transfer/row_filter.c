#include "reference/transfer/row_filter.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "reference/base/pool.h"
#include "reference/state/live_driver.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/row_codec.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    MOST_TAPS = 3,
    // A job is a tile, so that the rows of its source stay in the cache.
    TILE_WIDTH = 128,
    TILE_HEIGHT = 32,
    LEAST_SHARED_TEXELS = 64 * 64,
};

struct filtering {
    const struct row_filter *filter;
    struct row_codec from, to;
    const struct plane *given; // the driver's, if bounds are wanted
    uint8_t watched;           // the bits of a source's certainty that matter
    bool passes_doubts;        // each component of the target comes from its like
    // Filtering may be off by the greater of the least step and a share of the value.
    texel_values least_step, relative_step;
    texel_codes neighbours_allowed;
    int tiles_across;
    _Atomic uint64_t taken;
};

enum outcome {
    TEXEL_OWN,
    TEXEL_TAKEN,
    TEXEL_UNSETTLED,
};

struct tile {
    struct filtering *filtering;
    struct rect rect;
    struct taps columns[TILE_WIDTH];
    // The columns of the source that are read, and where each of `columns` starts among them.
    int read[MOST_TAPS * TILE_WIDTH], read_count, starts[TILE_WIDTH];
    int reach_first, reach_last;
    // A source's row is kept in the place that its number modulo MOST_TAPS gives.
    int held[MOST_TAPS];
    texel_values rows[MOST_TAPS][MOST_TAPS * TILE_WIDTH];
    texel_values filtered[TILE_WIDTH];
    uint8_t outcomes[TILE_WIDTH];
};

static void find_columns(struct tile *tile)
{
    const struct row_filter *filter = tile->filtering->filter;
    int first = INT32_MAX, last = 0;
    tile->read_count = 0;
    for (int i = 0; i < tile->rect.width; i++) {
        struct taps taps = tile->columns[i] = filter->taps(filter->user, 0, tile->rect.x + i);
        int shared = i ? tile->read[tile->read_count - 1] - taps.first + 1 : 0;
        if (shared <= 0 || taps.first < tile->columns[i - 1].first)
            shared = 0;
        tile->starts[i] = tile->read_count - shared;
        for (int n = shared; n < taps.count; n++)
            tile->read[tile->read_count++] = taps.first + n;
        first = min_int(first, taps.first);
        last = max_int(last, taps.first + taps.count - 1);
    }
    tile->reach_first = first;
    tile->reach_last = last;
}

ROW_LOOP static void decode_row(const struct row_codec *restrict codec, const uint8_t *texels,
                                const int *columns, int count, texel_values *restrict values)
{
    for (int i = 0; i < count; i++) {
        texel_codes codes;
        row_load(codec, texels + (size_t)columns[i] * codec->size, &codes);
        row_decode(codec, &codes, &values[i]);
    }
}

// The sums are taken in the order of resample_accumulate.
ROW_LOOP static void filter_row(struct tile *restrict tile, const struct taps *restrict up)
{
    for (int x = 0; x < tile->rect.width; x++) {
        const struct taps *across = &tile->columns[x];
        texel_values sum = {0};
        for (int j = 0; j < up->count; j++) {
            const texel_values *row =
                tile->rows[(unsigned)(up->first + j) % MOST_TAPS] + tile->starts[x];
            if (across->count == 1) {
                sum = up->count == 1 ? row[0] : sum + up->weights[j] * row[0];
                continue;
            }
            sum += across->weights[0] * up->weights[j] * row[0];
            sum += across->weights[1] * up->weights[j] * row[1];
            if (across->count == 3)
                sum += across->weights[2] * up->weights[j] * row[2];
        }
        tile->filtered[x] = sum;
    }
}

// Bounds are rounded outwards, so a code is allowed if the next one towards the reference's own
// stands for a value that is within the room.
ROW_INLINE bool is_surely_allowed(const struct filtering *filtering, const texel_values *values,
                                  bool blended, const texel_codes *own, const texel_codes *given)
{
    const struct row_codec *codec = &filtering->to;
    texel_codes below = *given<*own, above = *given> * own, inner = *given - below + above;
    texel_values next, size = VALUES_ABS(*values), room = {0};
    row_decode(codec, &inner, &next);
    if (blended) {
        room = filtering->relative_step * size;
        room = VALUES_WHERE(room > filtering->least_step, room, filtering->least_step);
    }
    room -= 0x1p-30 * (size + room); // for the rounding errors of the doubles
    texel_codes negative = (*own & codec->signs) != 0;
    texel_values beyond = VALUES_WHERE(negative ^ below, *values - next, next - *values);
    texel_codes allowed = (beyond < room) & (((*given ^ *own) & codec->signs) == 0) &
                          ((*given & ~codec->signs) < codec->infinities);
    if (blended)
        allowed |= filtering->neighbours_allowed & (inner == *own);
    texel_codes wrong = (below | above) & ~allowed;
    return !codes_merged(&wrong);
}

ROW_LOOP static void encode_row(const struct filtering *restrict filtering,
                                struct tile *restrict tile, bool blends_rows, uint8_t *texels,
                                const uint8_t *given)
{
    const struct row_codec *codec = &filtering->to;
    for (int x = 0; x < tile->rect.width; x++) {
        const texel_values *values = &tile->filtered[x];
        texel_codes own, other;
        tile->outcomes[x] = row_is_ordinary(codec, values) ? TEXEL_OWN : TEXEL_UNSETTLED;
        if (tile->outcomes[x] == TEXEL_UNSETTLED)
            continue;
        row_encode(codec, values, PIXEL_NEAREST, &own);
        if (given) {
            row_load(codec, given + (size_t)x * codec->size, &other);
            other &= codec->stored;
            texel_codes different = own ^ other;
            bool blended = blends_rows || tile->columns[x].count > 1;
            if (codes_merged(&different))
                tile->outcomes[x] = is_surely_allowed(filtering, values, blended, &own, &other)
                                        ? TEXEL_TAKEN
                                        : TEXEL_UNSETTLED;
            own = other;
        }
        row_store(codec, texels + (size_t)x * codec->size, &own);
    }
}

static struct rect reach_of(const struct row_filter *filter, int first, int last,
                            const struct taps *up)
{
    int margin = filter->margin;
    return rect_intersect(plane_rect(filter->source),
                          (struct rect){first - margin, up->first - margin,
                                        last - first + 1 + 2 * margin, up->count + 2 * margin});
}

static bool has_watched_doubts(const struct filtering *filtering, struct rect rect)
{
    const struct plane *source = filtering->filter->source;
    uint64_t any = source->certainty ? 0 : source->uniform_certainty;
    for (int y = rect.y; source->certainty && y < rect.y + rect.height; y++) {
        const uint8_t *row = source->certainty + plane_index(source, rect.x, y, 0);
        int x = 0;
        for (; x + 8 <= rect.width; x += 8)
            any |= texel_word(row + x, 8);
        for (; x < rect.width; x++)
            any |= row[x];
    }
    return any & filtering->watched * EACH_BYTE;
}

// Whether all of a rectangle is undefined or unknown alike; the texel then gets that certainty.
static bool pass_on_doubts(const struct filtering *filtering, struct rect rect, uint8_t *certainty)
{
    const struct plane *source = filtering->filter->source;
    uint8_t first = plane_certainty(source, plane_index(source, rect.x, rect.y, 0));
    unsigned components = filtering->to.components;
    *certainty = certainty_with(first, COMPONENT_ALL & ~components, CERTAINTY_EXACT);
    return filtering->passes_doubts && all_are_doubted(first, components) &&
           certainty_is_uniform(source, rect);
}

// A texel whose sources are in doubt is not the driver's to settle.
static void settle_doubts(struct tile *tile, const struct taps *up, uint8_t *certainties)
{
    const struct filtering *filtering = tile->filtering;
    const struct row_filter *filter = filtering->filter;
    uint8_t certainty;
    if (pass_on_doubts(filtering, reach_of(filter, tile->reach_first, tile->reach_last, up),
                       &certainty)) {
        memset(certainties, certainty, (size_t)tile->rect.width);
        for (int x = 0; x < tile->rect.width; x++)
            tile->outcomes[x] = tile->outcomes[x] == TEXEL_TAKEN ? TEXEL_OWN : tile->outcomes[x];
        return;
    }
    for (int x = 0; x < tile->rect.width; x++) {
        const struct taps *across = &tile->columns[x];
        struct rect reach = reach_of(filter, across->first, across->first + across->count - 1, up);
        if (tile->outcomes[x] == TEXEL_UNSETTLED || !has_watched_doubts(filtering, reach))
            continue;
        bool passed = pass_on_doubts(filtering, reach, &certainty);
        certainties[x] = passed ? certainty : CERTAINTY_EXACT;
        tile->outcomes[x] = passed ? TEXEL_OWN : TEXEL_UNSETTLED;
    }
}

// Returns how many texels it has taken from the driver.
static int write_row(struct tile *tile, int y)
{
    const struct filtering *filtering = tile->filtering;
    const struct row_filter *filter = filtering->filter;
    struct plane *target = filter->target;
    const struct taps up = filter->taps(filter->user, 1, y);
    for (int row = up.first; row < up.first + up.count; row++) {
        if (tile->held[row % MOST_TAPS] != row)
            decode_row(&filtering->from, plane_texel(filter->source, 0, row, 0), tile->read,
                       tile->read_count, tile->rows[row % MOST_TAPS]);
        tile->held[row % MOST_TAPS] = row;
    }
    filter_row(tile, &up);
    int x = tile->rect.x;
    encode_row(filtering, tile, up.count > 1, plane_texel(target, x, y, 0),
               filtering->given ? plane_texel(filtering->given, x, y, 0) : NULL);
    if (target->tracked) {
        uint8_t *certainties = target->certainty + plane_index(target, x, y, 0);
        memset(certainties, CERTAINTY_EXACT, (size_t)tile->rect.width);
        if (has_watched_doubts(filtering,
                               reach_of(filter, tile->reach_first, tile->reach_last, &up)))
            settle_doubts(tile, &up, certainties);
    }
    int taken = 0;
    if (filtering->given || memchr(tile->outcomes, TEXEL_UNSETTLED, (size_t)tile->rect.width)) {
        for (int i = 0; i < tile->rect.width; i++) {
            taken += tile->outcomes[i] == TEXEL_TAKEN;
            if (tile->outcomes[i] == TEXEL_UNSETTLED)
                filter->write_texel(filter->user, x + i, y);
        }
    }
    return taken;
}

static void write_tile(void *user, int job, int thread)
{
    (void)thread;
    struct filtering *filtering = user;
    struct rect area = filtering->filter->area;
    struct tile tile;
    tile.filtering = filtering;
    tile.rect =
        rect_intersect(area, (struct rect){area.x + job % filtering->tiles_across * TILE_WIDTH,
                                           area.y + job / filtering->tiles_across * TILE_HEIGHT,
                                           TILE_WIDTH, TILE_HEIGHT});
    for (int i = 0; i < MOST_TAPS; i++)
        tile.held[i] = -1;
    find_columns(&tile);
    int taken = 0;
    for (int y = tile.rect.y; y < tile.rect.y + tile.rect.height; y++)
        taken += write_row(&tile, y);
    atomic_fetch_add(&filtering->taken, (uint64_t)taken);
}

// This is no more than what resample_allow_rounding gives. The steps of sRGB grow with the value.
static void find_steps(struct filtering *filtering)
{
    const double large = 0x1p30;
    struct codec encoded = *filtering->filter->from;
    encoded.srgb = false;
    for (int c = 0; c < 4; c++) {
        filtering->least_step[c] = codec_step(filtering->filter->from, c, 0);
        filtering->relative_step[c] = codec_step(&encoded, c, large) / large;
        if (filtering->from.kind == ROW_SRGB && filtering->to.kind == ROW_SRGB &&
            filtering->least_step[c] > 0)
            filtering->neighbours_allowed[c] = -1;
    }
}

// Whether the texels of a tracked target can do without their bounds.
static bool spares_bounds(const struct context *context, struct filtering *filtering)
{
    const struct row_filter *filter = filtering->filter;
    const struct plane *source = filter->source;
    bool bounds = bounds_matter(context);
    filtering->watched = certainty_with(0, filtering->from.components,
                                        bounds ? CERTAINTY_UNKNOWN : CERTAINTY_UNDEFINED);
    filtering->passes_doubts = !(filtering->to.components & ~filtering->from.components);
    if (source->reinterpreted && (source->certainty || source->uniform_certainty))
        return false;
    if (!bounds)
        return doubted_values_matter(context) || !has_watched_doubts(filtering, plane_rect(source));
    struct live_driver *driver = context->live_driver;
    // Reading floats may change bits that another format would show.
    if (!driver || !driver->takes_over || !shortcuts_are_on() ||
        (filter->target->reinterpreted && filtering->to.kind >= ROW_SMALL_FLOATS))
        return false;
    find_steps(filtering);
    filtering->given = driver->read_plane(driver, filter->target, filter->area);
    return filtering->given;
}

bool row_filter_run(const struct context *context, const struct row_filter *filter, uint64_t *taken)
{
    struct rect area = filter->area;
    struct plane *target = filter->target;
    struct filtering filtering = {filter, row_codec_of(filter->from, COMPONENT_ALL),
                                  row_codec_of(filter->to, COMPONENT_ALL),
                                  .tiles_across = (area.width - 1) / TILE_WIDTH + 1};
    if (!filtering.from.kind || !filtering.to.kind || filter->source == target ||
        filter->source->samples > 1 || target->samples > 1 ||
        (target->tracked && !spares_bounds(context, &filtering)))
        return false;
    // Threads may then write to different texels.
    if (target->tracked)
        plane_expand(target, true);
    pool_run((int64_t)area.width * area.height < LEAST_SHARED_TEXELS ? 1 : pool_thread_count(),
             filtering.tiles_across * ((area.height - 1) / TILE_HEIGHT + 1), write_tile,
             &filtering);
    *taken += filtering.taken;
    return true;
}
