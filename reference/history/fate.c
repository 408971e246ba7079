#include "reference/history/fate.h"

#include "reference/history/reasons.h"

#include <stdlib.h>
#include <string.h>

static void set_reason(struct fate *fate, enum ending ending, struct text *reason)
{
    free(fate->reasons[ending]);
    fate->reasons[ending] = text_take(reason);
}

struct census {
    struct fate *fate;
    const struct rehearsal *rehearsal;
    // Those that go on to coverage, by whether they reach out of the view.
    uint64_t inside, partly_inside;
};

// `all` and `any` are of the vertices' `outside`.
static enum clip_cause cause_of(unsigned all, unsigned any)
{
    static const struct {
        unsigned bits;
        enum clip_cause cause;
    } rows[] = {
        {OUTSIDE_BEHIND, CLIP_BEHIND},
        {OUTSIDE_NEAR, CLIP_NEAR},
        {OUTSIDE_FAR, CLIP_FAR},
        {~0U << OUTSIDE_CLIP_SHIFT, CLIP_DISTANCE},
    };
    if (any & OUTSIDE_NOT_FINITE)
        return CLIP_NOT_FINITE;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (all & rows[i].bits)
            return rows[i].cause;
    return any ? CLIP_SIDES : CLIP_VIEWPORT;
}

// Whether some vertex lands off the framebuffer, though it is within the viewport.
static bool leaves_framebuffer(const struct plan *plan, const struct shape *shape)
{
    struct rect pixels = plan->viewports[shape->viewport].pixels;
    bool leaves = pixels.width <= 0 || pixels.height <= 0;
    for (int i = 0; i < shape->count; i++) {
        const struct vertex *vertex = shape->vertices[i];
        leaves |= vertex->x < 0 || vertex->x > (int64_t)plan->targets.width * SUBPIXELS ||
                  vertex->y < 0 || vertex->y > (int64_t)plan->height * SUBPIXELS;
    }
    return leaves;
}

static void count_shape(void *user, struct worker *worker, const struct shape *shape,
                        const struct primitive *const *primitives, int count)
{
    (void)primitives;
    struct census *census = user;
    struct fate *fate = census->fate;
    unsigned all = shape ? ~0U : 0, any = 0;
    for (int i = 0; shape && i < shape->count; i++) {
        all &= shape->vertices[i]->outside;
        any |= shape->vertices[i]->outside;
    }
    if (shape && !fate->has_position)
        memcpy(fate->position, shape->vertices[0]->clip, sizeof fate->position);
    fate->has_position |= shape != NULL;
    fate->primitives++;
    if (count && rehearsal_culls(census->rehearsal, shape)) {
        fate->lost[END_CULLED]++;
    } else if (count) {
        *(any ? &census->partly_inside : &census->inside) += 1;
    } else if (any || !shape || leaves_framebuffer(worker->plan, shape)) {
        fate->lost[END_CLIPPED]++;
        fate->clipped[cause_of(all, any)]++;
    } else {
        fate->lost[END_DEGENERATE]++;
    }
}

// Returns the fragments, whatever the scissor test makes of them.
static uint64_t count_primitives(struct fate *fate, struct raster_state *raster)
{
    const struct plan *plan = &raster->plan;
    struct rehearsal rehearsal;
    rehearsal_begin(&rehearsal, raster);
    rehearsal_aim(&rehearsal, (struct rect){0, 0, plan->targets.width, plan->height});
    rehearsal_use_gates(&rehearsal, 0);
    struct census census = {fate, &rehearsal};
    uint64_t culled = fate->lost[END_CULLED];
    rehearsal_visit(&rehearsal, count_shape, &census);
    uint64_t fragments = rehearsal_run(&rehearsal);
    rehearsal_end(&rehearsal);
    if (!fragments) {
        fate->lost[END_DEGENERATE] += census.inside;
        fate->lost[END_CLIPPED] += census.partly_inside;
        fate->clipped[CLIP_SIDES] += census.partly_inside;
    }
    struct text reason = {0};
    if (fate->lost[END_CULLED] > culled) {
        explain_culling(plan, &reason);
        set_reason(fate, END_CULLED, &reason);
    }
    return fragments;
}

// How many samples the scissor test leaves, and then each gate.
struct survivors {
    uint64_t scissored;
    int count;
    enum gate gates[GATE_COUNT];
    uint64_t after[GATE_COUNT];
};

static struct survivors rehearse_gates(struct raster_state *raster)
{
    struct survivors survivors = {0};
    struct rehearsal rehearsal;
    rehearsal_begin(&rehearsal, raster);
    rehearsal_use_gates(&rehearsal, 0);
    uint64_t left = survivors.scissored = rehearsal_run(&rehearsal);
    survivors.count = rehearsal_gates(&rehearsal, survivors.gates);
    unsigned set = 0;
    for (int i = 0; left && i < survivors.count; i++) {
        rehearsal_use_gates(&rehearsal, set |= 1U << survivors.gates[i]);
        left = survivors.after[i] = rehearsal_run(&rehearsal);
    }
    rehearsal_end(&rehearsal);
    return survivors;
}

// Returns the samples that pass the depth and stencil tests.
static uint64_t run_counting(struct raster_state *raster)
{
    struct context *context = raster->plan.context;
    struct query **active = &context->queries->active[QUERY_OCCLUSION][0], *own = *active;
    struct query counter = {0};
    *active = &counter;
    raster->plan.counts_samples = true;
    plan_run(raster);
    *active = own;
    query_count(context, QUERY_OCCLUSION, 0, counter.count);
    return counter.count;
}

static void count_fragments(struct fate *fate, struct raster_state *raster, uint64_t fragments)
{
    const struct plan *plan = &raster->plan;
    struct survivors survivors = fragments ? rehearse_gates(raster) : (struct survivors){0};
    uint64_t passed = run_counting(raster), left = survivors.scissored;
    // Only the draw itself shows how its fragments hide each other.
    bool counts_last = !plan->fragment.code || !plan->fragment.code->early_fragment_tests;
    struct text reason = {0};
    fate->fragments += fragments;
    fate->lost[END_SCISSOR] += fragments - left;
    if (fragments > left) {
        if (plan->viewport_count > 1)
            text_print(&reason, "each viewport has its own scissor box");
        else
            explain_scissor(plan, 0, &reason);
        set_reason(fate, END_SCISSOR, &reason);
    }
    for (int i = 0; i < survivors.count; i++) {
        uint64_t after = survivors.after[i];
        if (counts_last && (i + 1 == survivors.count || after < passed))
            after = passed;
        if (after >= left)
            continue;
        fate->lost[gate_ending(survivors.gates[i])] += left - after;
        explain_gate(plan, survivors.gates[i], plan->polygon.cull[0], &reason);
        set_reason(fate, gate_ending(survivors.gates[i]), &reason);
        left = after;
    }
    fate->passed += left;
}

static size_t bytes_of(const struct plane *plane)
{
    return plane_index(plane, 0, 0, plane->samples) * (size_t)plane->texel_size;
}

static void keep_image(struct fate *fate, const struct plan *plan, const struct target *target,
                       bool color)
{
    *(color ? &fate->writes_colors : &fate->writes_others) = true;
    for (int layer = 0; layer < plan->layers; layer++) {
        struct plane *plane = target->planes[layer];
        bool kept = false;
        for (size_t i = 0; i < fate->images.count; i++)
            kept |= fate->images.items[i].plane == plane;
        if (kept)
            continue;
        uint8_t *texels = malloc(bytes_of(plane));
        ARRAY_PUSH(fate->images,
                   (struct fate_image){
                       plane_retain(plane),
                       texels ? memcpy(texels, plane->texels, bytes_of(plane)) : NULL, color});
    }
}

static void note_targets(struct fate *fate, const struct plan *plan)
{
    for (int i = 0; i < plan->color_count; i++)
        if (plan->colors[i].components)
            keep_image(fate, plan, &plan->colors[i].target, true);
    if (plan->tests.depth_write)
        keep_image(fate, plan, &plan->tests.depth, false);
    if (plan->tests.stencil_write)
        keep_image(fate, plan, &plan->tests.stencil, false);
    const struct image *color = NULL;
    for (int i = MAX_COLOR_ATTACHMENTS; i--;)
        color = plan->targets.colors[i].planes ? &plan->targets.colors[i] : color;
    fate->has_colors |= color != NULL;
    fate->multisampled |= plan->samples.count > 1;
    struct text reason = {0};
    if (color)
        explain_masks(plan, color->planes[0], 0, COMPONENT_ALL, false, &reason);
    else if (plan->targets.depth.planes)
        explain_masks(plan, NULL, 0, COMPONENT_DEPTH, false, &reason);
    else
        text_print(&reason, "no draw buffer has an image");
    set_reason(fate, END_MASKED, &reason);
    if (plan->color_count)
        explain_no_change(plan, &reason);
    else
        text_print(&reason, "the buffers already hold those values");
    set_reason(fate, END_WRITTEN, &reason);
}

void fate_add_draw(struct fate *fate, struct raster_state *raster)
{
    const struct plan *plan = &raster->plan;
    fate->draws++;
    if (plan->draw)
        fate->vertices += (uint64_t)plan->draw->count * (uint64_t)plan->draw->instances;
    if (plan->discard || plan->legacy.sink) {
        fate->discards = true;
        plan_run(raster);
        return;
    }
    note_targets(fate, plan);
    count_fragments(fate, raster, count_primitives(fate, raster));
}

static uint64_t count_changes(const struct fate_image *image)
{
    const struct plane *plane = image->plane;
    size_t pixels = plane_index(plane, 0, 0, 1), size = (size_t)plane->texel_size;
    uint64_t changed = 0;
    for (size_t i = 0; i < pixels; i++) {
        bool differs = !image->texels;
        for (size_t at = i * size; !differs && at < bytes_of(plane); at += pixels * size)
            differs = memcmp(plane->texels + at, image->texels + at, size) != 0;
        changed += differs;
    }
    return changed;
}

void fate_finish(struct fate *fate)
{
    for (size_t i = 0; i < fate->images.count; i++) {
        const struct fate_image *image = &fate->images.items[i];
        uint64_t *most = image->color ? &fate->changed_colors : &fate->changed_others;
        uint64_t changed = count_changes(image);
        *most = changed > *most ? changed : *most;
    }
}

void fate_free(struct fate *fate)
{
    for (size_t i = 0; i < fate->images.count; i++) {
        plane_release(fate->images.items[i].plane);
        free(fate->images.items[i].texels);
    }
    free(fate->images.items);
    for (size_t i = 0; i < COUNT_OF(fate->reasons); i++)
        free(fate->reasons[i]);
}

// The plane takes the place of the stencil buffer, and each fragment sets it to 1.
void coverage_add_draw(struct plane **covered, struct raster_state *raster)
{
    struct plan *plan = &raster->plan;
    if (plan->discard || plan->legacy.sink || !plan->targets.width || !plan->height)
        return;
    if (!*covered)
        *covered = plane_create(plan->targets.width, plan->height, plan->samples.count, 1, false);
    if (!*covered)
        return;
    struct plane **layers = alloc_zeroed((size_t)plan->layers, sizeof(struct plane *));
    for (int layer = 0; layer < plan->layers; layer++)
        layers[layer] = *covered;
    const struct pixel_format *format = pixel_format_find(GL_STENCIL_INDEX8);
    const struct stencil_face marks = {.function = GL_ALWAYS,
                                       .reference = 1,
                                       .write_mask = 1,
                                       .fail = GL_KEEP,
                                       .depth_fail = GL_KEEP,
                                       .pass = GL_REPLACE};
    struct rehearsal rehearsal;
    rehearsal_begin(&rehearsal, raster);
    rehearsal_use_gates(&rehearsal, 0);
    plan->tests = (struct depth_stencil_plan){
        .stencil = {layers, texel_codec_of(format, false), format},
        .stencil_write = true,
        .faces = {marks, marks},
        .early = true,
    };
    rehearsal_run(&rehearsal);
    rehearsal_end(&rehearsal);
    free(layers);
}
