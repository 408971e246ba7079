#include "reference/undefined/canvas.h"

#include "reference/state/provenance.h"
#include "reference/state/render.h"
#include "reference/transfer/doubts.h"

#include <stdlib.h>

enum {
    READABLE_PAST_END = sizeof(texel_bits)
};

// One row of one sample of the box.
struct line {
    int y;
    size_t in_plane, in_box; // the index of its first texel
    uint8_t *texels;
    size_t size; // in bytes
};

static int line_count(const struct canvas *canvas, const struct sheet *sheet)
{
    return canvas->box.height * sheet->plane->samples;
}

static struct line line_of(const struct canvas *canvas, const struct sheet *sheet, int number)
{
    struct rect box = canvas->box;
    size_t texel_size = (size_t)sheet->plane->texel_size;
    struct line line = {box.y + number % box.height, .in_box = (size_t)number * (size_t)box.width,
                        .size = (size_t)box.width * texel_size};
    line.in_plane = plane_index(sheet->plane, box.x, line.y, number / box.height);
    line.texels = sheet->plane->texels + line.in_plane * texel_size;
    return line;
}

static uint8_t *kept_line(const struct sheet *sheet, uint8_t *kept, const struct line *line)
{
    return kept + line->in_box * (size_t)sheet->plane->texel_size;
}

// What passes a test for equality, unless zero does already.
static unsigned other_stencil(const struct context *context)
{
    int reference = context->render->stencil.faces[0].reference;
    return reference > 0 && reference < UINT8_MAX ? (unsigned)reference : UINT8_MAX;
}

static struct sheet *sheet_for(struct canvas *canvas, const struct context *context,
                               const struct drawn_image *drawn, struct plane *plane)
{
    for (size_t i = 0; i < canvas->sheets.count; i++)
        if (canvas->sheets.items[i].plane == plane)
            return &canvas->sheets.items[i];
    ARRAY_PUSH(canvas->sheets, (struct sheet){plane, drawn->point});
    struct sheet *sheet = &canvas->sheets.items[canvas->sheets.count - 1];
    palette_init(&sheet->palette, drawn->image.format, PALETTE_OF_TARGET, other_stencil(context));
    return sheet;
}

bool canvas_list(struct canvas *canvas, const struct context *context,
                 const struct drawn_images *images, struct rect box)
{
    *canvas = (struct canvas){box};
    unsigned doubted = 0;
    for (int i = 0; i < images->count * images->layers; i++) {
        const struct drawn_image *drawn = &images->items[i / images->layers];
        struct sheet *sheet =
            sheet_for(canvas, context, drawn, drawn->image.planes[i % images->layers]);
        sheet->written |= drawn->written;
        sheet->read |= drawn->read;
        if (drawn->point == POINT_STENCIL &&
            (uint8_t)context->render->stencil.faces[0].write_mask != UINT8_MAX)
            sheet->mixed = COMPONENT_STENCIL;
        sheet->doubted = plane_doubted_components(sheet->plane, box);
        sheet->doubted.undefined &= sheet->written | sheet->read;
        sheet->doubted.unknown &= sheet->written | sheet->read;
        doubted |= sheet->doubted.undefined | sheet->doubted.unknown;
    }
    return doubted;
}

static void replace_in_line(const struct canvas *canvas, const struct sheet *sheet,
                            const struct line *line, enum certainty certainty, unsigned components,
                            texel_bits value)
{
    const struct plane *plane = sheet->plane;
    components &= certainty == CERTAINTY_UNDEFINED ? sheet->doubted.undefined
                  : certainty == CERTAINTY_UNKNOWN ? sheet->doubted.unknown
                                                   : 0;
    size_t width = (size_t)canvas->box.width;
    for (size_t x = 0, run; components && x < width; x += run) {
        run = certainty_run(plane, line->in_plane + x, width - x);
        unsigned replaced =
            certainty_components(plane_certainty(plane, line->in_plane + x), certainty) &
            components;
        if (replaced)
            palette_replace(&sheet->palette, line->texels + x * (size_t)plane->texel_size, run,
                            replaced, value);
    }
}

// A sheet that is only read, and is nowhere in doubt, stays as it is through every run.
static int changing_lines(const struct canvas *canvas, const struct sheet *sheet)
{
    bool changes = sheet->written || sheet->doubted.undefined || sheet->doubted.unknown;
    return changes ? line_count(canvas, sheet) : 0;
}

// Returns how many bytes it takes.
static size_t lay_out(const struct canvas *canvas, struct sheet *sheet, uint8_t *bytes)
{
    size_t count = (size_t)changing_lines(canvas, sheet) * (size_t)canvas->box.width;
    size_t size = count * (size_t)sheet->plane->texel_size + READABLE_PAST_END;
    if (bytes) {
        sheet->before = bytes;
        sheet->usual = sheet->before + size;
        sheet->unknown = sheet->usual + size;
        sheet->undefined = sheet->unknown + count;
        sheet->unclaimed = sheet->undefined + count;
    }
    return 2 * size + 3 * count;
}

bool canvas_keep_before(struct canvas *canvas, struct scratch *scratch)
{
    size_t size = 0;
    for (size_t i = 0; i < canvas->sheets.count; i++)
        size += lay_out(canvas, &canvas->sheets.items[i], NULL);
    if (size > scratch->size) {
        free(scratch->bytes);
        scratch->bytes = malloc(size);
        scratch->size = scratch->bytes ? size : 0;
    }
    uint8_t *next = scratch->bytes;
    if (!next)
        return false;
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        struct sheet *sheet = &canvas->sheets.items[i];
        next += lay_out(canvas, sheet, next);
        for (int n = 0; n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            for (enum certainty lost = CERTAINTY_UNDEFINED; lost <= CERTAINTY_UNKNOWN; lost++)
                replace_in_line(canvas, sheet, &line, lost, COMPONENT_ALL, (texel_bits){0});
            memcpy(kept_line(sheet, sheet->before, &line), line.texels, line.size);
        }
    }
    return true;
}

void canvas_keep_usual(struct canvas *canvas)
{
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        const struct sheet *sheet = &canvas->sheets.items[i];
        for (int n = 0; n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            memcpy(kept_line(sheet, sheet->usual, &line), line.texels, line.size);
        }
    }
}

void canvas_reset(const struct canvas *canvas, enum certainty certainty, const struct sheet *only,
                  unsigned components)
{
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        const struct sheet *sheet = &canvas->sheets.items[i];
        for (int n = 0; n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            memcpy(line.texels, kept_line(sheet, sheet->before, &line), line.size);
            if (!only || sheet == only)
                replace_in_line(canvas, sheet, &line, certainty, components, sheet->palette.other);
        }
    }
}

static bool is_as_usual(const struct sheet *sheet, const struct line *line)
{
    return !sheet->written ||
           !memcmp(line->texels, kept_line(sheet, sheet->usual, line), line->size);
}

bool canvas_differs(const struct canvas *canvas)
{
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        for (int n = 0; n < changing_lines(canvas, &canvas->sheets.items[i]); n++) {
            struct line line = line_of(canvas, &canvas->sheets.items[i], n);
            if (!is_as_usual(&canvas->sheets.items[i], &line))
                return true;
        }
    }
    return false;
}

// Adds a line's differing components to `differing`, and to `drawn` those that the draw has a part
// in. Returns how many texels have any of the latter.
static uint64_t compare_line(const struct canvas *canvas, const struct sheet *sheet,
                             const struct line *line, enum certainty certainty, uint8_t *differing,
                             uint8_t *drawn)
{
    const struct palette *palette = &sheet->palette;
    const texel_bits written = palette->masks[sheet->written];
    const uint8_t *now = line->texels, *usual = kept_line(sheet, sheet->usual, line);
    size_t size = (size_t)sheet->plane->texel_size;
    uint64_t count = 0;
    uint8_t last = 0;
    unsigned doubted = 0;
    for (size_t x = 0; x < (size_t)canvas->box.width; x++, now += size, usual += size) {
        texel_bits changes = (texel_bits_at(now) ^ texel_bits_at(usual)) & written;
        if (!(changes[0] | changes[1]))
            continue;
        // A doubted component that neither run has written is still zero, or the other value. One
        // component of a colour may be so by chance.
        uint8_t texel = plane_certainty(sheet->plane, line->in_plane + x);
        if (texel != last)
            doubted = certainty_components(last = texel, certainty) & sheet->written;
        unsigned left = doubted;
        texel_bits traces = texel_bits_at(usual) | (texel_bits_at(now) ^ palette->other);
        texel_bits of_left = traces & palette->masks[left];
        if (of_left[0] | of_left[1])
            left &= sheet->point < POINT_DEPTH ? 0 : ~palette_components_of(palette, traces);
        differing[x] |= (uint8_t)left;
        if (left == sheet->written)
            continue;
        unsigned rest = palette_compare(palette, now, usual, sheet->written & ~left);
        sheet->unknown[line->in_box + x] |= (uint8_t)(rest & sheet->mixed);
        differing[x] |= (uint8_t)rest;
        if (drawn)
            drawn[x] = (uint8_t)(rest & ~sheet->unknown[line->in_box + x]);
        count += drawn && drawn[x];
    }
    return count;
}

static void begin_differing(const struct canvas *canvas, struct sheet *sheet)
{
    size_t count = (size_t)changing_lines(canvas, sheet) * (size_t)canvas->box.width;
    if (!sheet->has_differed)
        memset(sheet->unknown, 0, 3 * count);
    sheet->has_differed = true;
}

static void compare(struct canvas *canvas, enum certainty certainty)
{
    bool undefined = certainty == CERTAINTY_UNDEFINED;
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        struct sheet *sheet = &canvas->sheets.items[i];
        for (int n = 0; n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            if (is_as_usual(sheet, &line))
                continue;
            begin_differing(canvas, sheet);
            canvas->unclaimed +=
                compare_line(canvas, sheet, &line, certainty,
                             (undefined ? sheet->undefined : sheet->unknown) + line.in_box,
                             undefined ? sheet->unclaimed + line.in_box : NULL);
        }
    }
}

void canvas_note_unknown(struct canvas *canvas)
{
    compare(canvas, CERTAINTY_UNKNOWN);
}

void canvas_note_undefined(struct canvas *canvas)
{
    compare(canvas, CERTAINTY_UNDEFINED);
}

static void claim_in_line(struct canvas *canvas, const struct sheet *sheet, const struct line *line,
                          bool all, origin_finder *find, void *user)
{
    uint8_t *unclaimed = sheet->unclaimed + line->in_box;
    const uint8_t *usual = kept_line(sheet, sheet->usual, line);
    size_t size = (size_t)sheet->plane->texel_size;
    for (size_t x = 0; x < (size_t)canvas->box.width; x++) {
        unsigned claimed = unclaimed[x];
        if (claimed && !all)
            claimed = palette_compare(&sheet->palette, line->texels + x * size, usual + x * size,
                                      claimed);
        if (!claimed)
            continue;
        struct rect pixel = {canvas->box.x + (int)x, line->y, 1, 1};
        provenance_set_origin(sheet->plane, pixel, claimed, find(user, sheet, pixel.x, pixel.y));
        unclaimed[x] &= (uint8_t)~claimed;
        canvas->unclaimed -= !unclaimed[x];
    }
}

void canvas_claim(struct canvas *canvas, bool all, origin_finder *find, void *user)
{
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        const struct sheet *sheet = &canvas->sheets.items[i];
        for (int n = 0;
             sheet->has_differed && canvas->unclaimed && n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            claim_in_line(canvas, sheet, &line, all, find, user);
        }
    }
}

static void set_certainties(const struct canvas *canvas, const struct sheet *sheet,
                            const struct line *line)
{
    const uint8_t *unknown = sheet->unknown + line->in_box;
    const uint8_t *undefined = sheet->undefined + line->in_box;
    unsigned last = 0;
    uint8_t kept = 0, added = 0, *certainties = NULL;
    for (size_t x = 0; x < (size_t)canvas->box.width; x++) {
        unsigned doubts = (unsigned)unknown[x] << 4 | undefined[x];
        if (!doubts)
            continue;
        if (doubts != last) {
            last = doubts;
            kept = certainty_with(UINT8_MAX, unknown[x] | undefined[x], CERTAINTY_EXACT);
            added = certainty_with(certainty_with(0, undefined[x], CERTAINTY_UNDEFINED), unknown[x],
                                   CERTAINTY_UNKNOWN);
            plane_expand(sheet->plane, false);
            certainties = sheet->plane->certainty + line->in_plane;
        }
        certainties[x] = (certainties[x] & kept) | added;
    }
}

void canvas_finish(const struct canvas *canvas)
{
    for (size_t i = 0; i < canvas->sheets.count; i++) {
        const struct sheet *sheet = &canvas->sheets.items[i];
        // Marking the box as exact would otherwise forget the origins that were just claimed.
        struct provenance *provenance = sheet->plane->provenance;
        sheet->plane->provenance = NULL;
        plane_mark(sheet->plane, canvas->box, sheet->written, CERTAINTY_EXACT);
        sheet->plane->provenance = provenance;
        for (int n = 0; n < changing_lines(canvas, sheet); n++) {
            struct line line = line_of(canvas, sheet, n);
            memcpy(line.texels, kept_line(sheet, sheet->usual, &line), line.size);
            if (sheet->has_differed)
                set_certainties(canvas, sheet, &line);
        }
    }
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->sheets.items);
}
