#include "reference/bounds/shapes.h"

#include "formats/base/integers.h"
#include "reference/base/precision.h"
#include "reference/bounds/interval.h"
#include "reference/raster/pixels.h"
#include "reference/shader/unwritten.h"
#include "reference/state/query.h"
#include "reference/state/vertex_array.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_SHAPES = 1 << 22,
    MARGIN = 2, // pixels
    // Snapping, and the errors of a usual vertex shader, move a vertex less than this.
    USUAL_DRIFT = SUBPIXELS / 32,
};

// Far enough from any pixel for its surroundings to have none.
static const struct rect NOWHERE = {-4 * MARGIN, -4 * MARGIN};

GLenum shapes_kind(const struct plan *plan)
{
    GLenum mode = plan->geometry.code          ? plan->geometry_layout.output
                  : plan->tess_evaluation.code ? tessellation_output(&plan->tessellation.layout)
                                               : plan->draw->mode;
    if (mode == GL_POINTS)
        return GL_POINTS;
    return mode < GL_TRIANGLES || mode == GL_LINES_ADJACENCY || mode == GL_LINE_STRIP_ADJACENCY
               ? GL_LINES
               : GL_TRIANGLES;
}

bool smooths_polygons(const struct plan *plan)
{
    return !plan->samples.enabled && render_enabled(plan->context, CAP_POLYGON_SMOOTH);
}

// Where the shader may leave it unwritten, a driver's point may be of any size.
static float point_size_at(const struct plan *plan, const struct vertex *vertex)
{
    if (!plan->point.size_from_shader)
        return plan->point.size;
    const struct stage_code *code = plan_last_code(plan);
    bool unwritten =
        code->output_of[SLOT_POINT_SIZE] < 0 || stage_unwritten_at(code, SLOT_POINT_SIZE);
    return unwritten ? plan->point.greatest_size : vertex->point_size;
}

// The width of the points or lines that a shape is drawn with, or 0 if it is filled.
static float thickness_of(const struct plan *plan, const struct shape *shape)
{
    if (shape->count == 3 && plan->polygon.filled)
        return 0;
    float size = shape->count == 1 ? 1 : plan->line_width;
    for (int i = 0; shape->count != 2 && i < shape->count; i++)
        size = greater(point_size_at(plan, shape->vertices[i]), size);
    return size;
}

static struct rect box_of(const struct plan *plan, const struct shape *shape, struct rect limit)
{
    float size = thickness_of(plan, shape);
    bool thin = size == 0 && plan->samples.count == 1 && !smooths_polygons(plan);
    int reach = thin ? USUAL_DRIFT : SUBPIXELS * (1 + (int)clamp_float(size / 2, 0, WINDOW_LIMIT));
    int low[2] = {INT32_MAX, INT32_MAX}, high[2] = {INT32_MIN, INT32_MIN};
    uint32_t some = 0, all = ~0U;
    for (int i = 0; i < shape->count; i++) {
        const struct vertex *vertex = shape->vertices[i];
        struct vertex moved;
        if (shape->viewport) {
            vertex = memcpy(&moved, vertex, sizeof moved);
            vertex_project(&plan->viewports[shape->viewport], &moved);
        }
        some |= vertex->outside;
        all &= vertex->outside;
        const int at[] = {vertex->x - SUBPIXELS / 2, vertex->y - SUBPIXELS / 2};
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = min_int(low[axis], at[axis]);
            high[axis] = max_int(high[axis], at[axis]);
        }
    }
    if (some & OUTSIDE_BEHIND)
        return all & (OUTSIDE_BEHIND | OUTSIDE_NEAR | OUTSIDE_GUARD) ? NOWHERE : limit;
    int x = (low[0] - reach + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    int y = (low[1] - reach + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    return (struct rect){x, y, ((high[0] + reach) >> SUBPIXEL_BITS) + 1 - x,
                         ((high[1] + reach) >> SUBPIXEL_BITS) + 1 - y};
}

struct rect shape_surroundings(const struct shape_list *list, struct rect box)
{
    return rect_intersect(list->limit,
                          (struct rect){box.x - MARGIN, box.y - MARGIN, box.width + 2 * MARGIN,
                                        box.height + 2 * MARGIN});
}

enum certainty corner_certainty(const struct plan *plan, const struct attribute_plan *attribute,
                                struct corner corner)
{
    const struct vertex_source *source = &attribute->source;
    const struct store *store = source->store;
    size_t element = source->divisor ? corner.instance / source->divisor + plan->draw->base_instance
                                     : corner.element;
    if (!source->type)
        return CERTAINTY_EXACT;
    if (element >= attribute->elements)
        return CERTAINTY_UNDEFINED;
    if (!store || !(store->certainty || store->uniform_certainty))
        return CERTAINTY_EXACT;
    return store_certainty(
        store, (size_t)(source->bytes - store->bytes) + element * source->stride,
        (size_t)vertex_format_size(&(struct vertex_format){source->type, source->components}));
}

static bool has_known_elements(const struct plan *plan, const struct attribute_plan *attribute,
                               const struct batch *batch)
{
    for (int i = 0; attribute->source.type && i < batch->vertex_count; i++)
        if (corner_certainty(plan, attribute,
                             (struct corner){batch->elements[i], batch->instances[i]}))
            return false;
    return true;
}

static enum certainty certainty_of_indices(const struct draw *draw)
{
    if (!draw->index_type || !draw->index_buffer)
        return CERTAINTY_EXACT;
    size_t offset = (uintptr_t)draw->indices, total = draw->index_buffer->size;
    size_t size = (size_t)draw->count << (draw->index_type - GL_UNSIGNED_BYTE) / 2;
    return offset <= total && size <= total - offset
               ? store_certainty(draw->index_buffer, offset, size)
               : CERTAINTY_UNDEFINED;
}

// The bytes in doubt need not be any that the stage reads.
static bool has_doubtful_block(const struct stage_plan *stage)
{
    for (int i = 0; stage->blocks && i < stage->executable->block_count; i++) {
        const struct uniform_block_info *info = &stage->executable->blocks[i];
        const struct block_memory *block = &stage->blocks[i];
        if (!block->store || !(info->stages >> stage->code->stage & 1))
            continue;
        size_t start = (size_t)((const uint8_t *)block->bytes - block->store->bytes);
        size_t size = block->size < (size_t)info->size ? block->size : (size_t)info->size;
        if (store_certainty(block->store, start, size))
            return true;
    }
    return false;
}

// Stippled draws come to this in order, on one thread. Clipping leaves the count indeterminate.
static struct stipple_phase count_stipple(struct shape_list *list, const struct shape *line)
{
    const struct plan *plan = list->plan;
    const struct vertex *from = line->vertices[0], *to = line->vertices[1];
    if (line->reset)
        list->stipple = (struct stipple_phase){0};
    if (from->outside | to->outside)
        list->stipple.doubt = INFINITY;
    struct stipple_phase phase = list->stipple;
    float dx = fabsf((float)(to->x - from->x)), dy = fabsf((float)(to->y - from->y));
    bool rectangle = plan->samples.enabled || plan->line_smooth;
    float length = (rectangle ? sqrtf(dx * dx + dy * dy) : greater(dx, dy)) / SUBPIXELS;
    float period = 16 * (float)max_int(plan->legacy.line_stipple_factor, 1);
    list->stipple = (struct stipple_phase){fmodf(phase.start + length, period),
                                           phase.doubt + 1 + LINE_COUNT_SLACK};
    return phase;
}

// On any thread: it waits among the batch's primitives.
static void take_shape(const struct worker *worker, const struct shape *shape)
{
    const struct plan *plan = worker->plan;
    struct shape_list *list = plan->shape_sink.user;
    struct batch *batch = worker->batch;
    struct listed_shape listed = {.id = plan_is_reshaped(plan) ? shape->origin : shape->id,
                                  .box = box_of(plan, shape, list->limit),
                                  .edges = shape->edges,
                                  .stipple.doubt = INFINITY};
    if (plan->legacy.line_stipple && shape->count == 2 && !plan_is_reshaped(plan))
        listed.stipple = count_stipple(list, shape);
    for (int i = 0; i < shape->count; i++) {
        if (shape->vertices[i]->outside & OUTSIDE_NOT_FINITE)
            listed.box.width = -1;
        if (plan_is_reshaped(plan))
            continue;
        uint32_t index = (uint32_t)((const uint8_t *)shape->vertices[i] - worker->vertices.items) /
                         (uint32_t)plan->varyings.layout.stride;
        listed.corners[i] = (struct corner){batch->elements[index], batch->instances[index]};
    }
    batch->primitives.count += sizeof listed;
    RESERVE(batch->primitives, batch->primitives.count);
    memcpy(batch->primitives.items + batch->primitives.count - sizeof listed, &listed,
           sizeof listed);
}

// Every invocation is listed, since a driver's may emit where the reference's does not.
static void list_invocations(struct shape_list *list, const struct batch *batch,
                             const struct listed_shape *emitted, size_t count)
{
    size_t first = list->shapes.count;
    for (int i = 0; i < batch->assembled_count; i++) {
        const struct assembled *assembled = &batch->assembled[i];
        for (int n = 0; n < batch->corners; n++) {
            int at = list->patch_doubts ? assembled->vertices[0] + n : assembled->vertices[n];
            ARRAY_PUSH(list->inputs, (struct corner){batch->elements[at], batch->instances[at]});
        }
        for (int n = 0; n < list->invocations; n++)
            ARRAY_PUSH(list->shapes, (struct listed_shape){.id = assembled->id,
                                                           .box = NOWHERE,
                                                           .edges = 7,
                                                           .stipple.doubt = INFINITY});
    }
    for (size_t i = 0; i < count; i++) {
        struct rect *box = &list->shapes.items[first + emitted[i].id].box, more = emitted[i].box;
        // A shape between pixel centres has no area, and still has surroundings.
        more.width = max_int(more.width, 1);
        more.height = max_int(more.height, 1);
        if (more.x + more.width >= -MARGIN)
            *box = rect_union(*box, more);
    }
}

static void take_batch(void *user, const struct batch *batch)
{
    struct shape_list *list = user;
    const struct plan *plan = list->plan;
    struct listed_shape *shapes = (void *)batch->primitives.items;
    size_t count = batch->primitives.count / sizeof *shapes;
    list->corners =
        batch->corners > 3 && !plan_is_reshaped(plan) ? batch->corners / 2 : batch->corners;
    for (int i = 0; i < plan->attribute_count && !list->doubtful_attributes; i++)
        list->doubtful_attributes = !has_known_elements(plan, &plan->attributes[i], batch);
    int x0 = INT32_MAX, y0 = INT32_MAX, x1 = 0, y1 = 0;
    for (size_t i = 0; i < count; i++) {
        list->not_finite |= shapes[i].box.width < 0;
        struct rect box = shapes[i].box = shapes[i].box.width < 0 ? NOWHERE : shapes[i].box;
        if (box.x + box.width < -MARGIN)
            continue;
        x0 = min_int(x0, box.x), x1 = max_int(x1, box.x + box.width);
        y0 = min_int(y0, box.y), y1 = max_int(y1, box.y + box.height);
    }
    if (x0 < INT32_MAX)
        list->box = rect_union(list->box,
                               shape_surroundings(list, (struct rect){x0, y0, x1 - x0, y1 - y0}));
    if (list->shapes.count + count > MOST_SHAPES) {
        list->lost = CERTAINTY_UNKNOWN;
        list->obstacle = "more than 4194304 primitives";
    }
    if (list->lost)
        return;
    if (plan_is_reshaped(plan)) {
        list_invocations(list, batch, shapes, count);
    } else if (count) {
        RESERVE(list->shapes, list->shapes.count + count);
        memcpy(list->shapes.items + list->shapes.count, shapes, count * sizeof *shapes);
        list->shapes.count += count;
    }
}

static void split_viewports(struct shape_list *list)
{
    const struct plan *plan = list->plan;
    list->by_viewport = alloc_bytes((size_t)plan->viewport_count * sizeof *plan);
    for (int i = 0; i < plan->viewport_count; i++) {
        list->by_viewport[i] = *plan;
        list->by_viewport[i].viewport = plan->viewports[i];
    }
}

bool shapes_are_filled(const struct plan *plan)
{
    return plan->draw && shapes_kind(plan) == GL_TRIANGLES && plan->polygon.filled &&
           !smooths_polygons(plan);
}

struct rect shapes_limit(const struct plan *plan)
{
    return shapes_are_filled(plan) ? plan->viewport.pixels : plan->viewport.scissor;
}

static void list_draw(struct raster_state *raster, struct shape_list *list)
{
    struct plan *plan = &raster->plan;
    if (plan->viewport_count > 1)
        split_viewports(list);
    else
        list->limit = shapes_limit(plan);
    if (plan->tess_evaluation.code)
        list->patch_doubts = NEW(struct patch_doubts);
    list->lost = certainty_of_indices(plan->draw);
    list->obstacle = "indices that are unknown";
    list->invocations = plan->geometry.code && !list->patch_doubts
                            ? max_int(plan->geometry_layout.invocations, 1)
                            : 1;
    plan->shape_sink = (struct shape_sink){take_shape, take_batch, list};
    schedule_draw(raster);
    plan->shape_sink = (struct shape_sink){0};
    if (plan_is_reshaped(plan) || list->by_viewport || list->lost || list->doubtful_attributes ||
        list->not_finite)
        list->box = list->limit;
    const struct ir_program *annotated = plan->vertex.code->ir->annotated;
    list->may_stray =
        !annotated || annotated->position_may_stray || has_doubtful_block(&plan->vertex);
}

void shapes_list(struct raster_state *raster, struct shape_list *list)
{
    const struct plan *plan = &raster->plan;
    *list = (struct shape_list){plan, .limit = plan->scissor,
                                .conditional =
                                    query_render_condition(plan->context) == CONDITION_UNKNOWN};
    if (plan->draw) {
        list_draw(raster, list);
        return;
    }
    list->box = rect_intersect(pixels_reach(plan->pixels), plan->scissor);
    ARRAY_PUSH(list->shapes, (struct listed_shape){.box = list->box});
}

void shapes_free(struct shape_list *list)
{
    free(list->shapes.items);
    free(list->inputs.items);
    free(list->patch_doubts);
    free(list->by_viewport);
    free(list->spreads);
}

void shapes_restore(struct shape_list *list)
{
    list->last_provokes = list->recut = false;
    list->edge_order = 0;
    list->patch_choice = (struct patch_choice){0};
    free(list->spreads);
    list->spreads = NULL;
}

static bool draws_quadrilaterals(const struct plan *plan)
{
    return plan->draw && !plan_is_reshaped(plan) &&
           (plan->draw->mode == GL_QUADS || plan->draw->mode == GL_QUAD_STRIP);
}

bool shapes_provoke_last(struct shape_list *list)
{
    list->last_provokes = list->plan->first_provokes && draws_quadrilaterals(list->plan);
    return list->last_provokes;
}

bool shapes_recut(struct shape_list *list)
{
    const struct plan *plan = list->plan;
    bool four_sided = plan->draw && plan->draw->mode == GL_POLYGON && plan->draw->count == 4;
    list->recut = plan->polygon.filled && (draws_quadrilaterals(plan) || four_sided);
    for (size_t i = 0; list->recut && i + 1 < list->shapes.count; i += 2) {
        struct listed_shape *pair = &list->shapes.items[i];
        pair[0].box = pair[1].box = rect_union(shape_surroundings(list, pair[0].box),
                                               shape_surroundings(list, pair[1].box));
    }
    return list->recut;
}

bool shapes_reorder_edges(struct shape_list *list)
{
    const struct plan *plan = list->plan;
    if (plan->draw && shapes_kind(plan) == GL_TRIANGLES && !plan->polygon.filled)
        list->edge_order = (list->edge_order + 1) % EDGE_ORDERS;
    return list->edge_order;
}

static int corner_outside(const struct listed_shape *shape, const struct listed_shape *other)
{
    for (int i = 0; i < 3; i++) {
        bool shared = false;
        for (int n = 0; n < 3; n++)
            shared |= shape->corners[i].element == other->corners[n].element;
        if (!shared)
            return i;
    }
    return -1;
}

void shape_corners(const struct shape_list *list, size_t index, struct corner corners[4])
{
    const struct listed_shape *shape = &list->shapes.items[index];
    memcpy(corners, shape->corners, sizeof shape->corners);
    corners[3] = corners[list->plan->first_provokes ? 0 : list->corners - 1];
    if ((index | 1) >= list->shapes.count)
        return;
    const struct listed_shape *first = &list->shapes.items[index & ~(size_t)1], *second = first + 1;
    if (list->last_provokes)
        corners[3] = second->corners[list->plan->draw->mode == GL_QUADS ? 2 : 1];
    int a = list->recut ? corner_outside(first, second) : -1;
    int c = list->recut ? corner_outside(second, first) : -1;
    if (a < 0 || c < 0)
        return;
    const struct corner round[] = {first->corners[a], first->corners[(a + 1) % 3],
                                   second->corners[c], first->corners[(a + 2) % 3]};
    for (size_t n = 0; n < 3; n++)
        corners[n] = round[(n + 2 * (index & 1)) % 4];
}
