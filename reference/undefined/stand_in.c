// Copies of a texture's planes with other texels, kept with each plane until that changes.
#include "reference/state/provenance.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/transfer.h"
#include "reference/undefined/palette.h"
#include "reference/undefined/sources.h"

#include <xxhash.h>

static struct stand_in *kept_stand_in(const struct plane *plane, uint64_t key)
{
    struct stand_in *kept = plane->provenance->stand_ins;
    for (int i = 0; i < KEPT_STAND_INS; i++)
        if (kept[i].plane && kept[i].key == key)
            return &kept[i];
    return NULL;
}

static struct stand_in *keep_stand_in(const struct plane *plane, uint64_t key, struct plane *copy)
{
    struct provenance *provenance = plane->provenance;
    struct stand_in *kept = &provenance->stand_ins[provenance->next_stand_in];
    provenance->next_stand_in = (provenance->next_stand_in + 1) % KEPT_STAND_INS;
    stand_in_drop(kept);
    *kept = (struct stand_in){copy, key};
    return kept;
}

static struct plane *plane_like(const struct plane *plane)
{
    return plane_create(plane->width, plane->height, plane->samples, plane->texel_size, false);
}

static inline unsigned components_to_replace(const struct plane *source, int x, int y, int sample,
                                             enum certainty certainty, const origin_id *origin)
{
    unsigned components =
        certainty_components(plane_certainty(source, plane_index(source, x, y, sample)), certainty);
    for (int c = 0; origin && components && c < 4; c++)
        if (provenance_origin_at(source, x, y, c) != *origin)
            components &= ~(1U << c);
    return components;
}

struct replacement {
    const struct pixel_format *format;
    const struct plane *source; // whose certainty counts
    struct plane *read;         // which is sampled: the same, or a copy
    enum certainty certainty;
    const origin_id *origin;
    struct palette palette;
};

static void replace_in_line(const struct replacement *replacement, struct plane *other, int y,
                            int sample)
{
    const struct pixel_format *format = replacement->format;
    struct plane *read = replacement->read;
    memcpy(plane_texel(other, 0, y, sample), plane_texel(read, 0, y, sample),
           (size_t)read->width * (size_t)read->texel_size);
    int block_width = format->compression ? format->block_width : 1;
    int row = format->compression ? y / format->block_height : y;
    for (int x = 0, run = 1; x < read->width; x += run) {
        if (!format->compression && !replacement->origin)
            run = (int)certainty_run(replacement->source, plane_index(read, x, y, sample),
                                     (size_t)(read->width - x));
        unsigned components =
            components_to_replace(replacement->source, x / block_width, row, sample,
                                  replacement->certainty, replacement->origin);
        if (!components)
            continue;
        palette_replace(&replacement->palette, plane_texel(read, x, y, sample), (size_t)run,
                        components, (texel_bits){0});
        palette_replace(&replacement->palette, plane_texel(other, x, y, sample), (size_t)run,
                        components, replacement->palette.other);
    }
}

static bool replaces_whole_line(const struct replacement *replacement, int y, int sample)
{
    const struct plane *source = replacement->source;
    if (replacement->format->compression || replacement->origin)
        return false;
    size_t first = plane_index(source, 0, y, sample), width = (size_t)source->width;
    unsigned components =
        certainty_components(plane_certainty(source, first), replacement->certainty);
    return palette_covers_texel(&replacement->palette, components) &&
           certainty_run(source, first, width) == width;
}

// Most of an atlas stays undefined from one use to the next, and its copy stays as it is there.
static void bring_up_to_date(struct stand_in *stand_in, const struct replacement *replacement)
{
    struct plane *read = replacement->read;
    size_t size = (size_t)read->width * (size_t)read->texel_size;
    for (int line = 0; line < read->height * read->samples; line++) {
        int y = line % read->height, sample = line / read->height;
        bool whole = replaces_whole_line(replacement, y, sample);
        uint8_t *own = plane_texel(read, 0, y, sample);
        if (whole && !stand_in->replaced_lines[line])
            palette_replace(&replacement->palette, plane_texel(stand_in->plane, 0, y, sample),
                            (size_t)read->width, COMPONENT_ALL, replacement->palette.other);
        if (!whole)
            replace_in_line(replacement, stand_in->plane, y, sample);
        else if (own[0] || memcmp(own, own + 1, size - 1) != 0)
            memset(own, 0, size);
        stand_in->replaced_lines[line] = whole;
    }
    plane_renew_serial(stand_in->plane);
    stand_in->is_stale = false;
}

struct plane *stand_in_for_doubted(const struct sampled_texture *sampled, int level, int layer,
                                   enum certainty certainty, const origin_id *origin)
{
    const struct pixel_format *format = sampled->format;
    const struct plane *source = sampled->levels[level].sources[layer];
    struct plane *read = sampled->levels[level].planes[layer];
    const struct survey *survey = &source->provenance->survey;
    if (!(certainty == CERTAINTY_UNDEFINED ? survey->undefined : survey->unknown))
        return NULL;
    if (survey->origin_count == 1 && origin && *origin == survey->origins[0])
        origin = NULL;
    const uint64_t parts[] = {(uintptr_t)format, certainty, origin ? *origin + 1ULL : 0};
    uint64_t key = XXH3_64bits(parts, sizeof parts);
    struct stand_in *stand_in = kept_stand_in(source, key);
    if (stand_in && !stand_in->is_stale)
        return stand_in->plane;
    if (!stand_in) {
        struct plane *copy = plane_like(read);
        if (!copy)
            return NULL;
        stand_in = keep_stand_in(source, key, copy);
        stand_in->replaced_lines =
            alloc_zeroed((size_t)read->height * (size_t)read->samples, sizeof(bool));
    }
    struct replacement replacement = {format, source, read, certainty, origin};
    palette_init(&replacement.palette, copied_format(format), PALETTE_OF_TEXTURE, UINT8_MAX);
    bring_up_to_date(stand_in, &replacement);
    return stand_in->plane;
}

struct plane *stand_in_for_stale(struct context *context, const struct sampled_texture *sampled,
                                 int level, int layer)
{
    uint64_t key = sampled->levels[0].sources[layer]->serial;
    const struct plane *source = sampled->levels[level].sources[layer];
    const struct stand_in *kept = kept_stand_in(source, key);
    if (kept)
        return kept->plane;
    struct plane *planes[MAX_TEXTURE_LEVELS] = {0};
    struct image images[MAX_TEXTURE_LEVELS];
    const struct image *chain[MAX_TEXTURE_LEVELS] = {0};
    int count = 0;
    for (; count < sampled->level_count; count++) {
        const struct sampled_level *own = &sampled->levels[count];
        planes[count] = count ? plane_like(own->planes[layer]) : own->planes[layer];
        if (!planes[count])
            break;
        images[count] = (struct image){copied_format(sampled->format), own->width, own->height, 1,
                                       .planes = &planes[count]};
        chain[count] = &images[count];
    }
    transfer_downsample(context, chain, count);
    for (int i = 1; i < count; i++)
        keep_stand_in(sampled->levels[i].sources[layer], key, planes[i]);
    return planes[level];
}
