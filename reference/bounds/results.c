#include "reference/bounds/results.h"

#include "reference/bounds/aftermath.h"
#include "reference/bounds/cuts.h"
#include "reference/bounds/patch_choices.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_CAPTURED_WORDS = 1 << 24 // of one draw
};

struct tally {
    const struct plan *plan;
    const struct feedback_layout *layout; // NULL unless the values are wanted
    uint64_t room;                        // for primitives
    int stream;
    uint64_t least, most;
    bool lost;
    uint32_t patch;  // of the last shape whose values were taken
    size_t vertices; // whose values were taken
    ARRAY(size_t) patch_ends;
    struct capture captures[FEEDBACK_BUFFER_LIMIT];
};

bool counts_primitives(const struct context *context)
{
    for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++)
        if (context->queries->active[QUERY_PRIMITIVES_GENERATED][stream])
            return true;
    return false;
}

// How these are cut into triangles is the driver's choice.
static bool cuts_polygons(const struct plan *plan)
{
    GLenum mode = plan->draw->mode;
    return mode == GL_QUADS || mode == GL_QUAD_STRIP || mode == GL_POLYGON;
}

// What a geometry shader makes of a patch depends on how that is cut, and so on the driver.
static bool captures_any_values(const struct plan *plan)
{
    return cuts_polygons(plan) || (plan->tess_evaluation.code && plan->geometry.code &&
                                   !plan->tessellation.layout.point_mode);
}

static void tally_shape(void *user, const struct bounded_shape *shape)
{
    struct tally *tally = user;
    const struct feedback_layout *layout = tally->layout;
    tally->lost |= shape->lost != CERTAINTY_EXACT;
    if (shape->lost || shape->stream != tally->stream)
        return;
    bool same_patch = tally->patch_ends.count && shape->index == tally->patch;
    tally->least += shape->exists == ALWAYS;
    if ((tally->most++ >= tally->room && !same_patch) || !layout)
        return;
    for (int v = 0; v < shape->count; v++) {
        const struct interval *values = shape->vertices[v]->values + tally->plan->varyings.captured;
        for (int i = 0; i < layout->word_count; i++)
            if (layout->streams[layout->words[i].buffer] == tally->stream)
                ARRAY_PUSH(tally->captures[layout->words[i].buffer].values,
                           captures_any_values(tally->plan) ? interval_endless(CERTAINTY_EXACT)
                                                            : values[i]);
    }
    tally->vertices += (size_t)shape->count;
    if (tally->vertices * (size_t)layout->word_count > MOST_CAPTURED_WORDS)
        tally->layout = NULL;
    if (!tally->plan->tess_evaluation.code)
        return;
    tally->patch = shape->index;
    tally->patch_ends.count -= same_patch;
    ARRAY_PUSH(tally->patch_ends, tally->vertices);
}

static void describe_words(const struct feedback_layout *layout, struct capture *captures)
{
    const struct feedback_word *word = layout->words;
    for (int i = 0; i < layout->varying_count; i++) {
        const struct variable_info *varying = &layout->varyings[i];
        for (int n = 0; varying->type && n < varying->size * glsl_type_words(varying->type);
             n++, word++) {
            struct captured_word described = {word->offset, varying->type->scalar != GL_FLOAT,
                                              .of_double = varying->type->scalar == GL_DOUBLE,
                                              .component = n};
            snprintf(described.varying, sizeof described.varying, "%s", varying->name);
            ARRAY_PUSH(captures[word->buffer].words, described);
        }
    }
}

static void await_capture(struct aftermath *aftermath, const struct capture *capture)
{
    size_t end = capture->start + capture->vertex_count * capture->stride;
    for (size_t i = aftermath->captures.count; i--;) {
        const struct capture *earlier = &aftermath->captures.items[i];
        if (earlier->buffer == capture->buffer && earlier->start < end &&
            capture->start < earlier->start + earlier->vertex_count * earlier->stride)
            aftermath_drop_capture(aftermath, i);
    }
    for (size_t record = capture->start; record < end; record += capture->stride)
        for (size_t i = 0; i < capture->words.count; i++)
            store_mark(&capture->buffer->store,
                       record + (size_t)capture->words.items[i].offset * sizeof(union word),
                       sizeof(union word), CERTAINTY_UNKNOWN);
    ARRAY_PUSH(aftermath->captures, *capture);
}

static void await_captures(struct tally *tally, struct feedback *feedback, int corners,
                           uint64_t written)
{
    const struct plan *plan = tally->plan;
    describe_words(tally->layout, tally->captures);
    for (int i = 0; i < FEEDBACK_BUFFER_LIMIT; i++) {
        struct capture *capture = &tally->captures[i];
        if (!capture->words.count || tally->layout->streams[i] != tally->stream)
            continue;
        for (size_t n = 0; n < tally->patch_ends.count; n++)
            ARRAY_PUSH(capture->patch_ends, tally->patch_ends.items[n]);
        capture->call = plan->context->call;
        capture->buffer = object_retain(feedback->buffers[i].buffer);
        capture->stride = (size_t)tally->layout->strides[i] * sizeof(union word);
        capture->start = (size_t)feedback->buffers[i].offset +
                         feedback->vertices[tally->stream] * capture->stride;
        capture->vertex_count = written * (size_t)corners;
        capture->corners = corners;
        capture->rotates =
            corners == 3 && (plan_is_reshaped(plan) || plan->draw->mode != GL_TRIANGLES);
        await_capture(aftermath_of(plan->context->raster), capture);
        *capture = (struct capture){0};
    }
    feedback->vertices[tally->stream] += written * (uint64_t)corners;
}

static uint64_t at_most(uint64_t count, uint64_t limit)
{
    return count < limit ? count : limit;
}

static bool tally_shapes(struct sweep *sweep, struct tally *tally)
{
    const struct shape_list *list = sweep->list;
    return vertex_group_visit_run(sweep_vertices(sweep), list, 0, list->shapes.count, tally_shape,
                                  tally) &&
           !tally->lost;
}

// The fewest primitives come of rounding every level that is in doubt down, and the most of
// rounding them all up.
static bool tally_patches(struct sweep *sweep, struct tally *tally)
{
    struct shape_list *list = sweep->list;
    list->patch_choice =
        (struct patch_choice){.slides = true, .counts_primitives = true, .picks_levels = true};
    bool followed = tally_shapes(sweep, tally);
    if (list->patch_doubts->levels) {
        struct tally higher = {tally->plan, .stream = tally->stream};
        list->patch_choice.higher_levels = ~0U;
        followed &= tally_shapes(sweep, &higher) && higher.most >= tally->most;
        tally->most = higher.most;
    }
    shapes_restore(list);
    return followed && !list->patch_doubts->emission;
}

static void count_stream(struct sweep *sweep, struct tally *tally)
{
    const struct shape_list *list = sweep->list;
    bool followed = !list->lost;
    if (followed && list->patch_doubts)
        followed = tally_patches(sweep, tally);
    else if (followed && (tally->layout || plan_is_reshaped(list->plan)))
        followed = tally_shapes(sweep, tally);
    else
        tally->least = tally->most = list->shapes.count;
    if (!followed || list->conditional)
        tally->least = 0;
    if (!followed)
        tally->most = UINT64_MAX;
}

static void bound_written(struct tally *tally, struct feedback *feedback, int corners)
{
    struct context *context = tally->plan->context;
    uint64_t least = feedback->uncertain ? 0 : at_most(tally->least, tally->room);
    uint64_t most = at_most(tally->most, tally->room);
    // Drivers differ on whether a stream that no buffer takes is written.
    bool taken = feedback_takes(feedback, tally->stream);
    query_add_stream_bounds(context, QUERY_PRIMITIVES_WRITTEN, tally->stream, taken ? least : 0,
                            most);
    bool overflows = tally->least > tally->room;
    bool may_overflow = tally->most > tally->room || feedback->uncertain;
    query_add_bounds(context, QUERY_FEEDBACK_OVERFLOW, overflows, may_overflow);
    query_add_stream_bounds(context, QUERY_STREAM_OVERFLOW, tally->stream, overflows, may_overflow);
    if (!most || !taken)
        return;
    if (tally->layout && tally->least == tally->most) {
        await_captures(tally, feedback, corners, most);
        return;
    }
    context_note_unsupported(
        context,
        "bounds on transform feedback whose number of primitives is in doubt or too great");
    feedback_mark_unknown(context);
}

static void bound_stream(struct sweep *sweep, const struct feedback_layout *layout, int stream)
{
    const struct plan *plan = sweep->list->plan;
    struct feedback *feedback = layout ? feedback_capturing(plan->context) : NULL;
    int corners = shapes_kind(plan) == GL_POINTS ? 1 : shapes_kind(plan) == GL_LINES ? 2 : 3;
    struct tally tally = {plan, .stream = stream,
                          .room =
                              feedback ? feedback_room(feedback, stream) / (uint64_t)corners : 0};
    if (feedback && !feedback->uncertain && layout->word_count <= SLOT_COUNT)
        tally.layout = layout;
    count_stream(sweep, &tally);
    // A polygon may count as one primitive, or as its triangles.
    query_add_stream_bounds(plan->context, QUERY_PRIMITIVES_GENERATED, stream,
                            !cuts_polygons(plan)             ? tally.least
                            : plan->draw->mode == GL_POLYGON ? at_most(tally.least, 1)
                                                             : tally.least / 2,
                            tally.most);
    if (feedback)
        bound_written(&tally, feedback, corners);
    for (int i = 0; i < FEEDBACK_BUFFER_LIMIT; i++) {
        free(tally.captures[i].words.items);
        free(tally.captures[i].values.items);
    }
    free(tally.patch_ends.items);
}

void bound_primitives(struct sweep *sweep, const struct feedback_layout *layout)
{
    int streams = sweep->list->plan->varyings.stream < 0 ? 1 : MAX_FEEDBACK_BUFFERS;
    for (int stream = 0; stream < streams; stream++)
        bound_stream(sweep, layout, stream);
}

struct passed {
    atomic_uint_fast64_t surely, possibly;
};

static void add_band(void *user, const struct band *band)
{
    struct passed *passed = user;
    passed->surely += band->passed[ALWAYS];
    passed->possibly += band->passed[ALWAYS] + band->passed[MAYBE];
    band_forget(band);
}

void bound_samples_passed(struct sweep *sweep, const struct dispute *dispute)
{
    struct shape_list *list = sweep->list;
    struct context *context = dispute->plan->context;
    if (list->lost) {
        query_add_bounds(context, QUERY_OCCLUSION, 0, UINT64_MAX);
        return;
    }
    struct dispute all = dispute_aside(dispute);
    memset(all.disputed, 0xFF, all.row_words * (size_t)all.rect.height * sizeof *all.disputed);
    shapes_restore(list);
    sweep_choose(sweep, SHAPES_ALL, dispute->raster->threads);
    cuts_allow_any(sweep_vertices(sweep), list);
    struct passed passed = {0};
    sweep_run(sweep, &all, NULL, add_band, &passed);
    uint64_t least = passed.surely, most = passed.possibly;
    patch_choice_list choices = {0};
    if (list->patch_doubts)
        choices = patch_choices_of(sweep, dispute->raster->threads);
    patch_choices_thin(&choices);
    for (size_t i = 0, count = shapes_recut(list) ? 1 : choices.count; i < count; i++) {
        struct passed other = {0};
        if (choices.count)
            list->patch_choice = choices.items[i];
        // Shuffling would count each fragment twice.
        if (list->patch_choice.order == PATCH_SHUFFLED)
            list->patch_choice.order = PATCH_IN_ORDER;
        sweep_run(sweep, &all, NULL, add_band, &other);
        least = at_most(least, other.surely);
        most = most > other.possibly ? most : other.possibly;
    }
    free(choices.items);
    shapes_restore(list);
    dispute_free_aside(&all);
    uint64_t samples = (uint64_t)dispute->plan->samples.count;
    query_add_bounds(context, QUERY_OCCLUSION, sweep->lost ? 0 : least * samples,
                     sweep->lost ? UINT64_MAX : most * samples);
}
