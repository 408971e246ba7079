// The second reading: running a draw again with other values in place of the undefined ones, to see
// which of its results depend on them, and then source by source, to see on which.
#include "reference/bounds/memory/journal.h"
#include "reference/commands/rasterize.h"
#include "reference/state/provenance.h"
#include "reference/state/query.h"
#include "reference/transfer/deferral.h"
#include "reference/undefined/canvas.h"
#include "reference/undefined/sources.h"
#include "reference/undefined/tracker.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_RUNS_FOR_CLAIMS = 24,
    // A pass that integrates over a texture, as for lighting, is run only on a small square.
    MOST_VERTICES_OF_A_PASS = 64,
    SIDE_OF_SAMPLE = 8,
    COSTLY_LOOKUPS_OF_PIXEL = 64,
    COSTLY_LOOKUPS_OF_DRAW = 4000000,
    // Comparing so many takes as long as finding where a vertex goes.
    PIXELS_OF_A_VERTEX = 32,
};

struct trial {
    struct context *context;
    struct raster_state *raster;
    struct drawn_images images;
    struct sources sources;
    struct canvas canvas;
    size_t origins_before;
    uint64_t lookups_of_run; // the last
    bool compared;           // so what the pipeline lacks in other runs is no gap
};

// What may be the reason why some results differ: a source, or else components of a sheet.
struct claimant {
    const struct trial *trial;
    const struct source *source;
    const struct sheet *sheet;
    unsigned components;
    bool has_origin;
    origin_id last_held, origin;
};

typedef ARRAY(struct claimant) claimant_list;

// A kernel takes no user's pointer, and a process makes one second reading at a time.
static struct {
    const struct kernels *kernels;
    atomic_uint_fast64_t lookups;
    uint64_t most;
} meter;

static void metered_sample(const struct sampled_texture *texture,
                           const struct texture_request *request)
{
    uint64_t lanes = (uint64_t)__builtin_popcountll(request->mask);
    if (atomic_fetch_add_explicit(&meter.lookups, lanes, memory_order_relaxed) <= meter.most)
        meter.kernels->sample(texture, request);
}

// Once the budget is spent, what it draws means nothing.
static void run(struct trial *trial)
{
    struct tracker *tracker = tracker_of(trial->context);
    struct plan *plan = &trial->raster->plan;
    if (tracker_is_spent(tracker))
        return;
    struct kernels metered = *plan->kernels;
    metered.sample = metered_sample;
    meter.kernels = plan->kernels;
    meter.lookups = tracker->lookups;
    meter.most = tracker->agenda ? tracker->agenda->most_lookups : UINT64_MAX;
    plan->kernels = &metered;
    plan->serial++; // has the stages bind their code and memory again
    schedule_draw(trial->raster);
    plan->kernels = meter.kernels;
    trial->lookups_of_run = meter.lookups - tracker->lookups;
    tracker->lookups = meter.lookups;
}

struct clipping {
    struct rect scissor, pixels;
};

// Returns what it was.
static struct clipping clip_to(struct plan *plan, struct rect part)
{
    struct clipping outer = {plan->scissor, plan->viewport.pixels};
    plan->scissor = rect_intersect(outer.scissor, part);
    plan->viewport.pixels = rect_intersect(outer.pixels, part);
    return outer;
}

static void unclip(struct plan *plan, struct clipping outer)
{
    plan->scissor = outer.scissor;
    plan->viewport.pixels = outer.pixels;
}

static void run_with_other(struct trial *trial, enum certainty certainty)
{
    canvas_reset(&trial->canvas, certainty, NULL, COMPONENT_ALL);
    sources_replace(&trial->sources, NULL, certainty);
    run(trial);
    sources_restore(&trial->sources);
}

static void run_with_other_for(struct trial *trial, const struct claimant *claimant)
{
    canvas_reset(&trial->canvas, claimant->sheet ? CERTAINTY_UNDEFINED : CERTAINTY_EXACT,
                 claimant->sheet, claimant->components);
    if (claimant->source)
        sources_replace(&trial->sources, claimant->source, claimant->source->certainty);
    struct clipping outer = clip_to(&trial->raster->plan, trial->canvas.box);
    run(trial);
    unclip(&trial->raster->plan, outer);
    sources_restore(&trial->sources);
}

static origin_id origin_of_use(const struct claimant *claimant, origin_id held)
{
    const struct context *context = claimant->trial->context;
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    int point = claimant->sheet->point;
    struct text account = {0};
    if (point >= POINT_DEPTH) {
        const char *aspect = claimant->components == COMPONENT_DEPTH ? "depth" : "stencil";
        text_print(&account, "the %s test reads the %s buffer", aspect, aspect);
    } else {
        text_print(&account, "blending reads draw buffer %d (%s)", point,
                   api_enum_name(framebuffer->draw_buffers[point]));
    }
    text_print(&account, " of %s",
               framebuffer_is_window(framebuffer) ? "the window" : object_describe(framebuffer));
    origin_id origin =
        origin_used(context->inquiry, held, point >= POINT_DEPTH ? USE_TEST : USE_BLEND,
                    account.chars, framebuffer->object.label);
    text_free(&account);
    return origin;
}

// The parts of one draw each make origins, and those that say the same are one cause.
static origin_id first_like(const struct trial *trial, origin_id id)
{
    const struct inquiry *inquiry = trial->context->inquiry;
    const struct origin *origin = origin_of(inquiry, id);
    for (origin_id earlier = (origin_id)trial->origins_before + 1; earlier < id; earlier++) {
        const struct origin *other = origin_of(inquiry, earlier);
        if (other->use && other->use == origin->use && other->cause.call == origin->cause.call &&
            strcmp(other->account, origin->account) == 0)
            return earlier;
    }
    return id;
}

static origin_id find_origin(void *user, const struct sheet *sheet, int x, int y)
{
    (void)sheet;
    struct claimant *claimant = user;
    origin_id held = 0;
    if (claimant->sheet) {
        const struct plane *plane = claimant->sheet->plane;
        uint8_t certainty = plane_certainty(plane, plane_index(plane, x, y, 0));
        unsigned undefined =
            certainty_components(certainty, CERTAINTY_UNDEFINED) & claimant->components;
        held = provenance_origin_at(plane, x, y,
                                    __builtin_ctz(undefined ? undefined : claimant->components));
    }
    if (!claimant->has_origin || held != claimant->last_held)
        claimant->origin =
            first_like(claimant->trial,
                       claimant->sheet ? origin_of_use(claimant, held)
                                       : source_origin(claimant->trial->context, claimant->source));
    claimant->has_origin = true;
    claimant->last_held = held;
    return claimant->origin;
}

static void list_claimants(const struct trial *trial, claimant_list *claimants)
{
    for (size_t i = 0; i < trial->sources.list.count; i++)
        if (trial->sources.list.items[i].certainty == CERTAINTY_UNDEFINED)
            ARRAY_PUSH(*claimants, (struct claimant){trial, &trial->sources.list.items[i]});
    for (size_t i = 0; i < trial->canvas.sheets.count; i++) {
        const struct sheet *sheet = &trial->canvas.sheets.items[i];
        unsigned undefined = sheet->doubted.undefined;
        if (sheet->point < POINT_DEPTH && undefined & sheet->read)
            ARRAY_PUSH(*claimants, (struct claimant){trial, NULL, sheet, undefined});
        for (unsigned aspect = COMPONENT_DEPTH;
             sheet->point >= POINT_DEPTH && aspect <= COMPONENT_STENCIL; aspect++)
            if (undefined & aspect)
                ARRAY_PUSH(*claimants, (struct claimant){trial, NULL, sheet, aspect});
    }
}

// What only several of them change together goes to the first that changed anything alone.
static void settle_claims(struct trial *trial)
{
    claimant_list claimants = {0};
    list_claimants(trial, &claimants);
    struct claimant *first = NULL;
    for (size_t i = 0; claimants.count > 1 && i < claimants.count && i < MOST_RUNS_FOR_CLAIMS &&
                       trial->canvas.unclaimed;
         i++) {
        run_with_other_for(trial, &claimants.items[i]);
        canvas_claim(&trial->canvas, false, find_origin, &claimants.items[i]);
        first = !first && claimants.items[i].has_origin ? &claimants.items[i] : first;
    }
    if (claimants.count)
        canvas_claim(&trial->canvas, true, find_origin, first ? first : claimants.items);
    free(claimants.items);
}

static bool has_any(const struct trial *trial, enum certainty certainty)
{
    bool any = false;
    for (size_t i = 0; i < trial->sources.list.count; i++)
        any |= trial->sources.list.items[i].certainty == certainty;
    for (size_t i = 0; i < trial->canvas.sheets.count; i++) {
        struct doubted_components doubted = trial->canvas.sheets.items[i].doubted;
        any |= (certainty == CERTAINTY_UNDEFINED ? doubted.undefined : doubted.unknown) != 0;
    }
    return any;
}

static void ask_about_samplers(struct trial *trial)
{
    for (size_t i = 0; i < trial->sources.list.count; i++) {
        const struct source *source = &trial->sources.list.items[i];
        if (source->certainty != CERTAINTY_EXACT)
            continue;
        run_with_other_for(trial, &(struct claimant){trial, source});
        if (canvas_differs(&trial->canvas))
            tracker_of(trial->context)->units_read |= unit_bit(source->sampler.unit);
    }
}

static bool run_and_compare(struct trial *trial)
{
    if (!canvas_keep_before(&trial->canvas, &tracker_of(trial->context)->scratch))
        return false;
    run(trial);
    if (trial->context->unsupported.length)
        return false;
    canvas_keep_usual(&trial->canvas);
    ask_about_samplers(trial);
    if (has_any(trial, CERTAINTY_UNKNOWN)) {
        run_with_other(trial, CERTAINTY_UNKNOWN);
        canvas_note_unknown(&trial->canvas);
    }
    if (has_any(trial, CERTAINTY_UNDEFINED)) {
        run_with_other(trial, CERTAINTY_UNDEFINED);
        canvas_note_undefined(&trial->canvas);
        if (trial->canvas.unclaimed)
            settle_claims(trial);
    }
    canvas_finish(&trial->canvas);
    return true;
}

static bool vertices_are_cheap(const struct trial *trial)
{
    const struct draw *draw = trial->raster->plan.draw;
    return (int64_t)draw->count * draw->instances <
           (int64_t)trial->images.reach.width * trial->images.reach.height / PIXELS_OF_A_VERTEX;
}

// The pixels that the draw may cover with the sources of a certainty replaced.
static struct rect extent_with(struct trial *trial, enum certainty certainty)
{
    // What the pipeline lacks for other data than the program's is no gap.
    struct text unsupported = trial->context->unsupported;
    trial->context->unsupported = (struct text){0};
    sources_replace(&trial->sources, NULL, certainty);
    trial->raster->plan.serial++;
    struct rect extent = draw_extent(trial->raster);
    sources_restore(&trial->sources);
    if (trial->context->unsupported.length)
        extent = trial->images.reach;
    text_free(&trial->context->unsupported);
    trial->context->unsupported = unsupported;
    return rect_intersect(extent, trial->images.reach);
}

// All that the runs which are compared whole may write. Those for claims are clipped to it.
static struct rect box_of(struct trial *trial)
{
    const struct sources *sources = &trial->sources;
    bool moves[CERTAINTY_UNKNOWN + 1] = {false}, any_moves = false;
    for (size_t i = 0; i < sources->list.count; i++) {
        moves[sources->list.items[i].certainty] |= sources->list.items[i].moves_vertices;
        any_moves |= sources->list.items[i].moves_vertices;
    }
    struct rect reach = trial->images.reach;
    if (!any_moves)
        return rect_intersect(draw_extent(trial->raster), reach);
    if (moves[CERTAINTY_EXACT] || !vertices_are_cheap(trial) ||
        !draw_stays_in_viewport(trial->context, trial->raster->plan.draw->mode))
        return reach;
    // No source is bounded, so that gives the usual run's.
    struct rect box = extent_with(trial, CERTAINTY_BOUNDED);
    for (enum certainty doubt = CERTAINTY_UNDEFINED; doubt <= CERTAINTY_UNKNOWN; doubt++)
        if (moves[doubt])
            box = rect_union(box, extent_with(trial, doubt));
    return box;
}

static bool targets_are_in_doubt(const struct drawn_images *images)
{
    for (int i = 0; i < images->count * images->layers; i++) {
        const struct drawn_image *drawn = &images->items[i / images->layers];
        struct doubted_components doubted =
            plane_doubted_components(drawn->image.planes[i % images->layers], images->reach);
        if ((doubted.undefined | doubted.unknown) & (drawn->written | drawn->read))
            return true;
    }
    return false;
}

// These return false if what the draw writes stays unknown.
static bool try_scissored(struct trial *trial)
{
    bool known = true, has_sources = trial->sources.list.count;
    struct rect box =
        has_sources || targets_are_in_doubt(&trial->images) ? box_of(trial) : (struct rect){0};
    if (box.width &&
        (canvas_list(&trial->canvas, trial->context, &trial->images, box) || has_sources))
        known = run_and_compare(trial);
    else
        run(trial);
    trial->compared |= trial->canvas.sheets.count > 0;
    canvas_free(&trial->canvas);
    trial->canvas = (struct canvas){0};
    return known;
}

static bool try_part(struct trial *trial, struct rect part)
{
    struct rect reach = trial->images.reach;
    struct clipping outer = clip_to(&trial->raster->plan, trial->images.reach = part);
    bool known = try_scissored(trial);
    unclip(&trial->raster->plan, outer);
    trial->images.reach = reach;
    return known;
}

static bool may_be_costly(const struct trial *trial)
{
    const struct agenda *agenda = tracker_of(trial->context)->agenda;
    const struct plan *plan = &trial->raster->plan;
    const struct stage_code *code = plan->stages[STAGE_FRAGMENT].code;
    if (!agenda || agenda->thorough || !code || !code->ir->textures.count ||
        (int64_t)plan->draw->count * plan->draw->instances > MOST_VERTICES_OF_A_PASS ||
        min_int(trial->images.reach.width, trial->images.reach.height) <= SIDE_OF_SAMPLE)
        return false;
    bool loops = false;
    for (size_t i = 0; i < code->ir->code.count; i++)
        loops |= code->ir->code.items[i].op == IR_LOOP;
    return loops;
}

// The middle tells what the rest would cost.
static bool try_sample_first(struct trial *trial)
{
    struct rect all = trial->images.reach;
    int left = (all.width - SIDE_OF_SAMPLE) / 2, below = (all.height - SIDE_OF_SAMPLE) / 2;
    struct rect middle = {all.x + left, all.y + below, SIDE_OF_SAMPLE, SIDE_OF_SAMPLE};
    const struct rect rest[] = {
        {all.x, all.y, all.width, below},
        {all.x, middle.y, left, middle.height},
        {middle.x + middle.width, middle.y, all.width - left - middle.width, middle.height},
        {all.x, middle.y + middle.height, all.width, all.height - below - middle.height},
    };
    bool known = try_part(trial, middle);
    uint64_t of_pixel = trial->lookups_of_run / (uint64_t)(middle.width * middle.height);
    bool costly = of_pixel > (uint64_t)COSTLY_LOOKUPS_OF_PIXEL * (uint64_t)trial->images.layers &&
                  of_pixel * (uint64_t)all.width * (uint64_t)all.height > COSTLY_LOOKUPS_OF_DRAW;
    tracker_of(trial->context)->draws_sampled += known && costly;
    for (size_t i = 0; known && i < COUNT_OF(rest); i++) {
        if (costly)
            mark_fragments_unknown(trial->context, rest[i]);
        else if (rest[i].width && rest[i].height)
            known = try_part(trial, rest[i]);
    }
    return known;
}

static bool try_plan(struct raster_state *raster, void *user)
{
    struct trial *trial = user;
    struct context *context = trial->context;
    if (context->unsupported.length || raster->plan.legacy.sink ||
        stages_using_memory(&raster->plan) || raster->plan.targets.samples > MAX_DRAWN_SAMPLES)
        return false;
    const struct outlet *outlet = tracker_outlet(tracker_of(context), context->call);
    trial->raster = raster;
    sources_open(&trial->sources, raster, &trial->images, outlet ? outlet->units : 0);
    bool known = !trial->sources.unknown_bytes &&
                 (may_be_costly(trial) ? try_sample_first(trial) : try_scissored(trial));
    sources_close(&trial->sources);
    return known && (trial->compared || !context->unsupported.length);
}

void try_draw(struct context *context, const struct draw *draw)
{
    struct trial trial = {context, .origins_before = context->inquiry->origins.count};
    drawn_images_list(context, draw->mode, &trial.images);
    for (int i = 0; i < trial.images.count; i++)
        deferral_settle(&trial.images.items[i].image, 0, trial.images.layers, true);
    if (!trial.images.count || query_render_condition(context) != CONDITION_RENDER ||
        !raster_with_plan(context, draw, try_plan, &trial))
        rasterize_draw(context, draw);
    else
        raster_mark_results_unknown(context);
    drawn_images_touch(&trial.images);
}
