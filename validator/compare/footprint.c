// A fault may spoil every pixel of every draw, which is too much to keep. So the image is cut into
// square cells, as small as their number allows, and each keeps how many of its texels are wrong
// and between which errors. An error is the distance from the reference's value, so that it does
// not change with what earlier calls left in the image.
#include "validator/compare/footprint.h"

#include "formats/pixel/texel.h"
#include "validator/report/baseline.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    MOST_CELLS = 256
};

struct cell {
    int column, row;
    uint32_t count;
    float least[4], most[4];
};

// The evidence is this, up to the last cell in use. The cells are in the order of the image's rows.
struct footprint {
    int shift; // a cell is 2 to this power texels wide
    int count;
    struct cell cells[MOST_CELLS + 1];
};

struct mistake {
    int x, y; // in the comparison's planes
    int component;
    float error[4];
    float room[4]; // by how much two drivers that are right may differ here
    bool slight;   // such a difference could make it right
};

struct walk {
    const struct texel_comparison *comparison;
    bool exact;
    struct wrong_texels *wrong;
    int x, y; // of the next texel to look at
};

static void measure(const struct walk *walk, size_t index, struct mistake *mistake)
{
    const struct texel_comparison *comparison = walk->comparison;
    size_t size = (size_t)comparison->actual->texel_size;
    const uint8_t *texel = comparison->actual->texels + index * size;
    if (!comparison->encoding) {
        mistake->error[0] = (uint16_t)XXH3_64bits(texel, size);
        return;
    }
    struct range expected;
    double actual[4];
    range_read(&(struct codec){*comparison->encoding}, comparison->expected, index, &expected);
    pixel_decode(comparison->encoding, texel, actual);
    mistake->slight = !walk->exact;
    for (int c = 0; c < 4; c++) {
        if (!(comparison_components(comparison) >> c & 1) ||
            (isnan(actual[c]) && isnan(expected.value[c])))
            continue;
        if (expected.certainty[c] != CERTAINTY_EXACT) {
            mistake->room[c] = INFINITY;
            continue;
        }
        double error = actual[c] == expected.value[c] ? 0 : actual[c] - expected.value[c];
        double room =
            walk->exact || isinf(expected.value[c]) ? 0 : expected.high[c] - expected.low[c];
        mistake->error[c] = isnan(error) ? INFINITY : (float)error;
        // The margin is for the rounding of these floats.
        mistake->room[c] = isnan(room) ? 0 : (float)room * 1.001F;
        mistake->slight &= actual[c] >= expected.low[c] - mistake->room[c] &&
                           actual[c] <= expected.high[c] + mistake->room[c];
    }
}

static void start_walk(struct walk *walk)
{
    walk->x = walk->comparison->rect.x;
    walk->y = walk->comparison->rect.y;
}

static bool next_mistake(struct walk *walk, struct mistake *mistake)
{
    const struct rect rect = walk->comparison->rect;
    for (; walk->y < rect.y + rect.height; walk->y++, walk->x = rect.x) {
        size_t row = plane_index(walk->comparison->expected, 0, walk->y, 0);
        while (walk->x < rect.x + rect.width) {
            int x = walk->x++, component;
            if (texel_verdict(walk->comparison, row + (size_t)x, walk->exact, &component) !=
                TEXEL_WRONG)
                continue;
            *mistake = (struct mistake){x, walk->y, component};
            measure(walk, row + (size_t)x, mistake);
            return true;
        }
    }
    return false;
}

// The index of the first cell that does not come before this place.
static int search(const struct footprint *footprint, int column, int row)
{
    int low = 0;
    for (int high = footprint->count; low < high;) {
        const struct cell *middle = &footprint->cells[(low + high) / 2];
        if (middle->row < row || (middle->row == row && middle->column < column))
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low;
}

static bool is_at(const struct footprint *footprint, int index, int column, int row)
{
    return index < footprint->count && footprint->cells[index].column == column &&
           footprint->cells[index].row == row;
}

static void add_cell(struct footprint *footprint, const struct cell *added)
{
    int index = search(footprint, added->column, added->row);
    struct cell *cell = &footprint->cells[index];
    if (!is_at(footprint, index, added->column, added->row)) {
        memmove(cell + 1, cell, (size_t)(footprint->count++ - index) * sizeof *cell);
        *cell = *added;
        return;
    }
    cell->count += added->count;
    for (int c = 0; c < 4; c++) {
        cell->least[c] = fminf(cell->least[c], added->least[c]);
        cell->most[c] = fmaxf(cell->most[c], added->most[c]);
    }
}

static void coarsen(struct footprint *footprint)
{
    struct footprint fine = *footprint;
    footprint->shift++;
    footprint->count = 0;
    for (struct cell *cell = fine.cells; cell < fine.cells + fine.count; cell++) {
        cell->column /= 2;
        cell->row /= 2;
        add_cell(footprint, cell);
    }
}

static struct evidence take_footprint(struct walk *walk, struct footprint *footprint)
{
    start_walk(walk);
    for (struct mistake mistake; next_mistake(walk, &mistake);) {
        struct cell cell = {mistake.x >> footprint->shift, mistake.y >> footprint->shift, 1};
        memcpy(cell.least, mistake.error, sizeof cell.least);
        memcpy(cell.most, mistake.error, sizeof cell.most);
        add_cell(footprint, &cell);
        while (footprint->count > MOST_CELLS)
            coarsen(footprint);
    }
    return (struct evidence){footprint, offsetof(struct footprint, cells) +
                                            (size_t)footprint->count * sizeof(struct cell)};
}

// Uses up one of the baseline's wrong texels for the mistake, if there is one like it.
static bool account_for(struct footprint *known, const struct mistake *mistake)
{
    int column = mistake->x >> known->shift, row = mistake->y >> known->shift;
    int index = search(known, column, row);
    if (!is_at(known, index, column, row))
        return false;
    struct cell *cell = &known->cells[index];
    for (int c = 0; c < 4; c++)
        if (mistake->error[c] + mistake->room[c] < cell->least[c] ||
            mistake->error[c] - mistake->room[c] > cell->most[c])
            return false;
    return mistake->slight || cell->count-- > 0;
}

static bool covers(struct evidence evidence, void *user)
{
    struct walk *walk = user;
    struct footprint known = {0};
    memcpy(&known, evidence.bytes, evidence.size < sizeof known ? evidence.size : sizeof known);
    start_walk(walk);
    for (struct mistake mistake; next_mistake(walk, &mistake);) {
        if (!account_for(&known, &mistake)) {
            *walk->wrong =
                (struct wrong_texels){walk->wrong->count, mistake.x, mistake.y, mistake.component};
            return false;
        }
    }
    return true;
}

enum baseline_verdict footprint_weigh(const struct judge *judge, const struct rule *rule,
                                      const struct texel_comparison *comparison, bool exact,
                                      struct wrong_texels *wrong)
{
    if (!judge->report->baseline)
        return BASELINE_NONE;
    struct text place = {0};
    text_print(&place, "%s %d %d %d", comparison->source, comparison->level, comparison->layer,
               comparison->sample);
    struct deed deed = {judge->event->number, judge->event->frame, rule, place.chars};
    struct walk walk = {comparison, exact, wrong};
    enum baseline_verdict verdict = BASELINE_NONE;
    if (baseline_is_filled_by(judge->report))
        baseline_record(judge->report, &deed, take_footprint(&walk, &(struct footprint){0}));
    else
        verdict = baseline_ask(judge->report, &deed, covers, &walk);
    text_free(&place);
    return verdict;
}
