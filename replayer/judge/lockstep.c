#include "replayer/judge/lockstep.h"

#include "formats/api/roles.h"
#include "reference/bounds/aftermath.h"
#include "reference/state/framebuffer.h"
#include "reference/state/unknown.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "replayer/judge/adoption.h"
#include "replayer/judge/home.h"
#include "validator/compare/coverage.h"
#include "validator/compare/texels.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    // A small image is read whole, and a large one with a margin, to catch writes that stray.
    WHOLE_IMAGE_TEXELS = 256 * 256,
    MARGIN = 8,
};

// One of a plane's samples, as a plane that borrows from it and is only read.
static struct plane sample_of(const struct plane *plane, int sample)
{
    struct plane one = *plane;
    size_t first = plane_index(plane, 0, 0, sample), bytes = first * (size_t)plane->texel_size;
    one.samples = 1;
    one.texels += bytes;
    one.certainty = plane->certainty ? plane->certainty + first : NULL;
    one.low = plane->low ? plane->low + bytes : NULL;
    one.high = plane->high ? plane->high + bytes : NULL;
    return one;
}

static bool holds(struct rect outer, struct rect inner)
{
    struct rect both = rect_intersect(outer, inner);
    return both.width == inner.width && both.height == inner.height;
}

static void forget_reads(struct lockstep *lockstep)
{
    for (size_t i = 0; i < COUNT_OF(lockstep->reads); i++)
        lockstep->reads[i].of = NULL;
}

static bool fits(const struct plane *buffer, const struct plane *plane)
{
    return buffer && buffer->width == plane->width && buffer->height == plane->height &&
           buffer->samples == plane->samples && buffer->texel_size == plane->texel_size;
}

// The buffer that holds this plane's texels, else an idle one that fits, else the longest unused.
static struct driver_read *read_slot(struct lockstep *lockstep, const struct plane *plane)
{
    struct driver_read *read = lockstep->reads, *idle = NULL;
    for (size_t i = 0; i < COUNT_OF(lockstep->reads) && read->of != plane; i++) {
        struct driver_read *other = &lockstep->reads[i];
        if (!other->of && !idle && fits(other->texels, plane))
            idle = other;
        if (other->of == plane || other->last_used < read->last_used)
            read = other;
    }
    if (read->of != plane) {
        read = idle ? idle : read;
        read->of = plane;
        read->rect = (struct rect){0};
    }
    if (!fits(read->texels, plane)) {
        plane_release(read->texels);
        read->texels =
            plane_create(plane->width, plane->height, plane->samples, plane->texel_size, false);
        read->rect = (struct rect){0};
    }
    read->last_used = ++lockstep->read_count;
    return read;
}

static struct rect with_margin(const struct plane *plane, struct rect rect)
{
    rect = rect_intersect(rect, plane_rect(plane));
    if ((int64_t)plane->width * plane->height <= WHOLE_IMAGE_TEXELS)
        return plane_rect(plane);
    return rect_intersect(plane_rect(plane),
                          (struct rect){rect.x - MARGIN, rect.y - MARGIN, rect.width + 2 * MARGIN,
                                        rect.height + 2 * MARGIN});
}

struct lockstep_notes *lockstep_notes(struct context *context)
{
    if (!context->live_driver_notes)
        context->live_driver_notes = NEW(struct lockstep_notes);
    return context->live_driver_notes;
}

bool lockstep_can_probe(const struct lockstep *lockstep)
{
    return replay_state(lockstep->live) && !replay_inside_begin(lockstep->live) &&
           !layer_context()->compiling_list;
}

struct live_image lockstep_live_image(const struct lockstep *lockstep, const struct home *home)
{
    struct live_image live = home->image;
    if (home->object)
        live.name = (GLuint)replay_live_name(
            lockstep->live,
            live.target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE, live.name);
    return live;
}

// Resolves the image if `into` has fewer samples than `plane`. Conditional rendering would apply to
// the blits and shaders that this takes, so it is ended meanwhile.
static bool read_by_copying(const struct lockstep *lockstep, const struct live_image *live,
                            const struct plane *plane, struct rect rect, struct plane *into)
{
    struct context *context = layer_context();
    const struct api_state *state = replay_state(lockstep->live);
    const struct query *condition = context->queries->condition;
    if (condition && (condition->active || condition->object.deleted || state->features->es))
        return false;
    if (condition)
        API_ASK(state, glEndConditionalRender, {0});
    bool read = into->samples < plane->samples
                    ? probe_resolved(state, live, rect, into)
                    : probe_fetch(state, &lockstep_notes(context)->tools, live, rect, into);
    if (condition)
        API_ASK(state, glBeginConditionalRender,
                {replay_live_name(lockstep->live, API_NAME_QUERY, object_name(condition))},
                {context->queries->condition_mode});
    return read;
}

static const struct plane *read_driver(struct lockstep *lockstep, const struct plane *plane,
                                       struct rect rect, struct home *home)
{
    if (!lockstep_can_probe(lockstep) || !home_find(&lockstep->homes, plane, home))
        return NULL;
    struct live_image live = lockstep_live_image(lockstep, home);
    struct driver_read *read = read_slot(lockstep, plane);
    if (!read->texels || holds(read->rect, rect))
        return read->texels;
    // ES has no sure way to read depth and stencil, other than from a texture.
    bool by_shader = plane->samples > 1 || !pixel_format_is_color(live.format);
    replay_read_draw_surface(lockstep->live, home->only_drawn);
    bool was_read = (plane->samples == 1 &&
                     probe_image(replay_state(lockstep->live), &live, rect, read->texels)) ||
                    (by_shader && read_by_copying(lockstep, &live, plane, rect, read->texels));
    replay_read_draw_surface(lockstep->live, false);
    if (!was_read)
        return NULL;
    read->rect = rect;
    return read->texels;
}

static bool sample_positions(struct live_driver *driver, int count, float (*positions)[2])
{
    const struct lockstep *lockstep = (struct lockstep *)driver;
    const struct api_state *state =
        lockstep_can_probe(lockstep) ? replay_state(lockstep->live) : NULL;
    if (!state || !state->features->functions[API_glGetMultisamplefv])
        return false;
    for (int i = 0; i < count; i++)
        API_ASK(state, glGetMultisamplefv, {GL_SAMPLE_POSITION}, {.i = i}, {.p = positions[i]});
    return API_ASK(state, glGetError, {0}).u == GL_NO_ERROR;
}

static const struct plane *read_plane(struct live_driver *driver, const struct plane *plane,
                                      struct rect rect)
{
    struct home home;
    return read_driver((struct lockstep *)driver, plane, with_margin(plane, rect), &home);
}

static void start_work(struct live_driver *driver)
{
    const struct lockstep *lockstep = (struct lockstep *)driver;
    // Flushing a surface may make the window system copy all of it.
    if (lockstep_can_probe(lockstep) && object_name(layer_context()->framebuffers->draw))
        API_ASK(replay_state(lockstep->live), glFlush, {0});
}

void lockstep_open(struct lockstep *lockstep, struct judge *judge, struct replay *live)
{
    *lockstep = (struct lockstep){{read_plane, sample_positions, lockstep_await_writes,
                                   lockstep_read_buffer, start_work, judge && judge->exact},
                                  judge,
                                  live};
}

static struct texel_comparison comparison_at(const struct home *home, const struct plane *expected,
                                             const struct plane *actual, struct rect rect)
{
    const struct live_image *image = &home->image;
    return (struct texel_comparison){
        expected,
        actual,
        image->format->compression ? NULL : &image->format->encoding,
        rect,
        home_describe(home),
        home->object,
        image->level,
        image->layers > 1 || image->target == GL_TEXTURE_CUBE_MAP ? image->layer : -1};
}

static bool judge_samples(struct judge *judge, struct texel_comparison comparison)
{
    const struct plane *expected = comparison.expected, *actual = comparison.actual;
    bool agreed = true;
    comparison.whole = expected;
    for (int sample = 0; sample < expected->samples; sample++) {
        comparison.sample = sample;
        const struct plane own = sample_of(expected, sample), given = sample_of(actual, sample);
        comparison.expected = &own;
        comparison.actual = &given;
        judge->muted |= !agreed;
        agreed &= judge_texels(judge, &comparison);
    }
    return agreed;
}

// Samples that cannot be read cannot be taken over either, so those of a wrong pixel become
// unknown.
static void forget_wrong(const struct texel_comparison *comparison, struct plane *plane)
{
    struct rect rect = comparison->rect;
    for (int y = rect.y, component; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            if (texel_verdict(comparison, plane_index(plane, x, y, 0), false, &component) ==
                TEXEL_WRONG)
                for (int sample = 0; sample < plane->samples; sample++)
                    range_set_certainty(
                        plane, plane_index(plane, x, y, sample),
                        certainty_with(0, COMPONENT_ALL,
                                       unknown_because("wrong samples that cannot be read")));
}

static void judge_resolved(struct lockstep *lockstep, struct plane *plane, struct rect rect)
{
    struct home home;
    if (!lockstep_can_probe(lockstep) || !home_find(&lockstep->homes, plane, &home) ||
        home.only_drawn || !pixel_format_is_color(home.image.format))
        return;
    struct live_image live = lockstep_live_image(lockstep, &home);
    struct plane *expected = plane_create(plane->width, plane->height, 1, plane->texel_size, true);
    struct plane *actual = plane_create(plane->width, plane->height, 1, plane->texel_size, false);
    if (expected && actual && read_by_copying(lockstep, &live, plane, rect, actual)) {
        struct conversion resolving = {codec_of_format(live.format), codec_of_format(live.format),
                                       COMPONENT_ALL};
        conversion_prepare(&resolving, NULL);
        for (int y = rect.y; y < rect.y + rect.height; y++)
            convert_row(&resolving, expected, plane_index(expected, rect.x, y, 0), plane, rect.x, y,
                        rect.width);
        struct texel_comparison comparison = comparison_at(&home, expected, actual, rect);
        if (!judge_texels(lockstep->judge, &comparison))
            forget_wrong(&comparison, plane);
    }
    plane_release(expected);
    plane_release(actual);
}

// Zink puts a scissored clear off, and misses it in a read that crosses the edge of the box. The
// program made no such read, so the clear must not get the blame. A read inside the box is right.
static void settle_clear(struct lockstep *lockstep, const struct plane *plane, struct rect rect)
{
    const struct trace_event *event = lockstep->judge->event;
    struct home home;
    if (event && event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT &&
        api_kind_of(event->call.api.function) == API_KIND_CLEAR && !holds(rect, plane_rect(plane)))
        read_driver(lockstep, plane, (struct rect){rect.x, rect.y, 1, 1}, &home);
}

static void catch_up_with(struct lockstep *lockstep, struct plane *plane, struct rect rect)
{
    struct home home;
    settle_clear(lockstep, plane, rect);
    rect = with_margin(plane, rect);
    const struct plane *actual = read_driver(lockstep, plane, rect, &home);
    if (actual) {
        struct texel_comparison comparison = comparison_at(&home, plane, actual, rect);
        adopt_texels(&comparison, plane, home.image.format,
                     judge_samples(lockstep->judge, comparison));
    } else if (plane->samples > 1) {
        judge_resolved(lockstep, plane, rect);
    }
}

void lockstep_catch_up(struct lockstep *lockstep)
{
    struct context *context = layer_context();
    // What cannot be read yet waits its turn.
    if (!context || context->inside_begin_end || context->compiling_list)
        return;
    if (context->raster->aftermath)
        aftermath_end_call(context->raster->aftermath);
    if (lockstep_can_probe(lockstep))
        lockstep_follow_results(lockstep, context);
    lockstep_follow_stores(lockstep, context);
    const struct readback *readback = context->transfer->readback;
    struct rect rect;
    uint64_t findings = lockstep->judge->divergences;
    for (struct plane *plane; (plane = planes_next_written(&rect)); plane_release(plane)) {
        // One call's fault may show in many levels and layers; the first is reported.
        lockstep->judge->muted = lockstep->judge->divergences != findings;
        if (plane->references > 1 && !(readback && readback->plane == plane))
            catch_up_with(lockstep, plane, rect);
    }
    lockstep->judge->muted = false;
    coverage_count_taken(&lockstep->judge->report->coverage,
                         atomic_exchange(&lockstep->driver.taken, 0));
    if (context->raster->aftermath)
        aftermath_withdraw_all(context->raster->aftermath);
    forget_reads(lockstep);
}

void lockstep_follow_queries(struct lockstep *lockstep)
{
    if (layer_context() && lockstep_can_probe(lockstep))
        lockstep_follow_results(lockstep, layer_context());
}

void lockstep_skip(void)
{
    planes_watch(true);
}

void lockstep_free(struct lockstep *lockstep)
{
    id_map_clear(&lockstep->homes, NULL);
    for (size_t i = 0; i < COUNT_OF(lockstep->reads); i++)
        plane_release(lockstep->reads[i].texels);
}
