#include "reference/state/provenance.h"

#include "reference/state/context.h"

#include <stdlib.h>

struct provenance *provenance_of(struct plane *plane)
{
    if (!plane->provenance)
        plane->provenance = NEW(struct provenance);
    return plane->provenance;
}

void stand_in_drop(struct stand_in *stand_in)
{
    plane_release(stand_in->plane);
    free(stand_in->replaced_lines);
    *stand_in = (struct stand_in){0};
}

void provenance_free(struct provenance *provenance)
{
    if (provenance->made_by)
        provenance->before_change(provenance, true);
    for (int i = 0; i < KEPT_STAND_INS; i++)
        stand_in_drop(&provenance->stand_ins[i]);
    for (int c = 0; c < 4; c++)
        free(provenance->origins[c]);
    free(provenance);
}

static void set_uniform_origin(struct provenance *provenance, int component, origin_id origin)
{
    free(provenance->origins[component]);
    provenance->origins[component] = NULL;
    provenance->uniform_origin[component] = origin;
}

void provenance_marked(struct provenance *provenance, unsigned wholly_replaced)
{
    if (provenance->made_by || provenance->read_by)
        provenance->before_change(provenance, wholly_replaced == COMPONENT_ALL);
    provenance->surveyed_serial = 0;
    for (int c = 0; c < 4; c++) {
        if (wholly_replaced >> c & 1) {
            set_uniform_origin(provenance, c, 0);
            provenance->passes[c] = 0;
        }
    }
}

origin_id provenance_origin_at(const struct plane *plane, int x, int y, int component)
{
    const struct provenance *provenance = plane->provenance;
    if (!provenance)
        return 0;
    const origin_id *origins = provenance->origins[component];
    return origins ? origins[plane_index(plane, x, y, 0)] : provenance->uniform_origin[component];
}

static void list_origin(const struct inquiry *inquiry, struct survey *survey, origin_id origin)
{
    for (int i = 0; i < survey->origin_count; i++)
        if (survey->origins[i] == origin)
            return;
    int place = 0;
    while (place < survey->origin_count &&
           (!origin_of(inquiry, origin)->use || origin_of(inquiry, survey->origins[place])->use))
        place++;
    survey->origin_count += survey->origin_count < SURVEYED_ORIGINS;
    for (int i = survey->origin_count - 1; i >= place; i--)
        survey->origins[i] = i > place ? survey->origins[i - 1] : origin;
}

static void survey_origins(const struct inquiry *inquiry, const struct plane *plane,
                           struct rect rect, int component, struct survey *survey)
{
    const origin_id *origins = plane->provenance->origins[component];
    if (!origins)
        list_origin(inquiry, survey, plane->provenance->uniform_origin[component]);
    origin_id last = UINT32_MAX;
    for (int line = 0; origins && line < rect.height * plane->samples; line++) {
        int y = rect.y + line % rect.height;
        const origin_id *row = origins + plane_index(plane, rect.x, y, 0);
        size_t first = plane_index(plane, rect.x, y, line / rect.height);
        for (size_t x = 0; x < (size_t)rect.width; x++)
            if (row[x] != last &&
                certainty_of(plane_certainty(plane, first + x), component) == CERTAINTY_UNDEFINED)
                list_origin(inquiry, survey, last = row[x]);
    }
}

const struct survey *provenance_survey(const struct inquiry *inquiry, struct plane *plane)
{
    struct provenance *provenance = provenance_of(plane);
    struct survey *survey = &provenance->survey;
    if (provenance->surveyed_serial == plane->serial)
        return survey;
    provenance->surveyed_serial = plane->serial;
    for (int i = 0; i < KEPT_STAND_INS; i++) {
        struct stand_in *stand_in = &provenance->stand_ins[i];
        if (stand_in->is_stale || !stand_in->replaced_lines)
            stand_in_drop(stand_in);
        stand_in->is_stale = stand_in->plane;
    }
    struct doubted_components doubted = plane_doubted_components(plane, plane_rect(plane));
    *survey = (struct survey){doubted.undefined, doubted.unknown};
    for (int c = 0; c < 4; c++)
        if (survey->undefined >> c & 1)
            survey_origins(inquiry, plane, plane_rect(plane), c, survey);
    return survey;
}

static bool is_whole(const struct plane *plane, struct rect rect)
{
    return rect.width == plane->width && rect.height == plane->height;
}

// Without the memory for each pixel's, the newest origin stands for all.
static bool expand_origins(const struct plane *plane, int component)
{
    struct provenance *provenance = plane->provenance;
    size_t count = plane_index(plane, 0, 0, 1);
    if (provenance->origins[component])
        return true;
    origin_id *origins = provenance->origins[component] = malloc(count * sizeof *origins);
    for (size_t i = 0; origins && i < count; i++)
        origins[i] = provenance->uniform_origin[component];
    return origins;
}

void provenance_set_origin(struct plane *plane, struct rect rect, unsigned components,
                           origin_id origin)
{
    struct provenance *provenance = provenance_of(plane);
    rect = rect_intersect(rect, plane_rect(plane));
    provenance->surveyed_serial = 0;
    for (int c = 0; rect.width && c < 4; c++) {
        if (!(components >> c & 1))
            continue;
        origin_id before = provenance->uniform_origin[c];
        bool alone = !provenance->origins[c] && (!before || before == origin);
        if (alone || is_whole(plane, rect) || !expand_origins(plane, c))
            set_uniform_origin(provenance, c, origin);
        for (int y = rect.y; provenance->origins[c] && y < rect.y + rect.height; y++)
            for (int x = rect.x; x < rect.x + rect.width; x++)
                provenance->origins[c][plane_index(plane, x, y, 0)] = origin;
    }
}

pass_id provenance_pass(struct inquiry *inquiry, const struct plane *plane, unsigned components)
{
    pass_id all = 0, last = 0;
    for (int c = 0; plane->provenance && c < 4; c++) {
        pass_id pass = plane->provenance->passes[c];
        if (!(components >> c & 1) || !pass || pass == last)
            continue;
        if (pass == inquiry->open_pass)
            inquiry->open_pass = 0;
        all = pass_join(inquiry, all, last = pass);
    }
    return all;
}

void provenance_undefine(const struct context *context, struct plane *plane, struct rect rect,
                         unsigned components)
{
    if (context->inquiry)
        provenance_set_origin(
            plane, rect, components,
            origin_add(context->inquiry, (struct origin){{context->call, context->function}}));
}

static void inherit_pass(struct inquiry *inquiry, struct plane *to, bool replaces, pass_id pass,
                         unsigned components)
{
    pass_id before = 0, after = pass;
    for (int c = 0; (pass || to->provenance) && c < 4; c++) {
        pass_id *own = &provenance_of(to)->passes[c];
        if (!(components >> c & 1))
            continue;
        if (!replaces && *own != before)
            after = pass_join(inquiry, before = *own, pass);
        *own = after;
    }
}

// A blit may mirror the image, and a filter spreads texels, so a pixel whose counterpart is defined
// takes the first of the source's origins.
static void map_origins(struct plane *to, struct rect target, const struct plane *from,
                        struct rect source, int component, const struct survey *survey,
                        const origin_id *used)
{
    for (int y = 0; y < target.height; y++) {
        int row = source.y + (int)((int64_t)y * source.height / target.height);
        for (int x = 0; x < target.width; x++) {
            int column = source.x + (int)((int64_t)x * source.width / target.width);
            uint8_t certainty = plane_certainty(from, plane_index(from, column, row, 0));
            origin_id origin = provenance_origin_at(from, column, row, component);
            for (int i = 1; i < survey->origin_count; i++)
                if (origin == survey->origins[i] &&
                    certainty_of(certainty, component) == CERTAINTY_UNDEFINED)
                    provenance_set_origin(to, (struct rect){target.x + x, target.y + y, 1, 1},
                                          1U << component, used[i]);
        }
    }
}

static void inherit_origins(struct inquiry *inquiry, struct plane *to, struct rect target,
                            struct plane *from, struct rect source, unsigned components,
                            const char *account)
{
    unsigned undefined = plane_doubted_components(from, source).undefined;
    if (!(undefined & components))
        return;
    provenance_of(from);
    struct survey survey = {0};
    origin_id used[SURVEYED_ORIGINS] = {0};
    for (int c = 0; c < 4; c++)
        if ((undefined & components) >> c & 1)
            survey_origins(inquiry, from, source, c, &survey);
    for (int i = 0; i < survey.origin_count; i++)
        used[i] = account ? origin_used(inquiry, survey.origins[i], USE_COPY, account, NULL)
                          : survey.origins[i];
    provenance_set_origin(to, target, components, used[0]);
    for (int c = 0; survey.origin_count > 1 && c < 4; c++)
        if ((undefined & components) >> c & 1)
            map_origins(to, target, from, source, c, &survey, used);
}

void provenance_copy(const struct context *context, struct plane *to, struct rect target,
                     struct plane *from, struct rect source, unsigned components,
                     const char *account)
{
    struct inquiry *inquiry = context->inquiry;
    source = rect_intersect(source, plane_rect(from));
    target = rect_intersect(target, plane_rect(to));
    if (!inquiry || !source.width || !target.width)
        return;
    inherit_pass(inquiry, to, is_whole(to, target), provenance_pass(inquiry, from, components),
                 components);
    inherit_origins(inquiry, to, target, from, source, components, account);
}

void provenance_generate(const struct context *context, const struct image *const *levels,
                         int count)
{
    for (int i = 1; context->inquiry && i < count && levels[i]->planes; i++) {
        const struct image *from = levels[i - 1], *to = levels[i];
        for (int layer = 0; layer < to->layers; layer++) {
            struct plane *plane = to->planes[layer];
            int first = (int)((int64_t)layer * from->layers / to->layers);
            provenance_copy(context, plane, plane_rect(plane), from->planes[first],
                            plane_rect(from->planes[first]), COMPONENT_ALL, NULL);
            if (from->layers > to->layers)
                inherit_pass(
                    context->inquiry, plane, false,
                    provenance_pass(context->inquiry, from->planes[first + 1], COMPONENT_ALL),
                    COMPONENT_ALL);
            provenance_of(plane)->generated_serial = plane->serial;
            plane->provenance->generation =
                (struct undefined_cause){context->call, context->function};
        }
    }
}
