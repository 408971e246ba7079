#include "reference/bounds/shapes.h"

#include "formats/base/integers.h"
#include "reference/bounds/interval.h"
#include "reference/state/vertex_array.h"

#include <string.h>

enum {
    MOST_SHAPES = 1 << 22,
    MARGIN = 2, // pixels
    // Snapping, and the errors of a usual vertex shader, move a vertex less than this.
    USUAL_DRIFT = SUBPIXELS / 32,
};

// Far enough from any pixel for its surroundings to have none.
static const struct rect NOWHERE = {-4 * MARGIN, -4 * MARGIN};

static struct rect box_of(const struct plan *plan, const struct shape *shape, struct rect limit)
{
    float size = shape->count == 3 && plan->polygon.filled ? 0
                 : shape->count == 2                       ? plan->line_width
                 : plan->point.size_from_shader            ? shape->vertices[0]->point_size
                                                : greater(plan->point.size, plan->line_width);
    bool thin = size == 0 && plan->samples.count == 1;
    int reach = thin ? USUAL_DRIFT : SUBPIXELS * (1 + (int)clamp_float(size / 2, 0, WINDOW_LIMIT));
    int low[2] = {INT32_MAX, INT32_MAX}, high[2] = {INT32_MIN, INT32_MIN};
    uint32_t some = 0, all = ~0U;
    for (int i = 0; i < shape->count; i++) {
        const struct vertex *vertex = shape->vertices[i];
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

static bool has_known_elements(const struct plan *plan, const struct attribute_plan *attribute,
                               const struct batch *batch)
{
    const struct vertex_source *source = &attribute->source;
    const struct store *store = source->store;
    bool in_doubt = store && (store->certainty || store->uniform_certainty);
    size_t size =
        (size_t)vertex_format_size(&(struct vertex_format){source->type, source->components});
    for (int i = 0; i < batch->vertex_count; i++) {
        size_t element = source->divisor
                             ? batch->instances[i] / source->divisor + plan->draw->base_instance
                             : batch->elements[i];
        if (element >= attribute->elements ||
            (in_doubt &&
             store_certainty(
                 store, (size_t)(source->bytes - store->bytes) + element * source->stride, size)))
            return false;
    }
    return true;
}

static bool has_known_indices(const struct draw *draw)
{
    if (!draw->index_type || !draw->index_buffer)
        return true;
    size_t offset = (uintptr_t)draw->indices, total = draw->index_buffer->size;
    size_t size = (size_t)draw->count << (draw->index_type - GL_UNSIGNED_BYTE) / 2;
    return offset <= total && size <= total - offset &&
           !store_certainty(draw->index_buffer, offset, size);
}

// Such as what transform feedback wrote. Undefined bytes are usual in a block, and seldom read.
static bool reads_unknown_block(const struct stage_plan *stage)
{
    for (int i = 0; stage->blocks && i < stage->executable->block_count; i++) {
        const struct uniform_block_info *info = &stage->executable->blocks[i];
        const struct block_memory *block = &stage->blocks[i];
        if (!block->store || !(info->stages >> stage->code->stage & 1))
            continue;
        size_t start = (size_t)((const uint8_t *)block->bytes - block->store->bytes);
        size_t size = block->size < (size_t)info->size ? block->size : (size_t)info->size;
        if (store_certainty(block->store, start, size) == CERTAINTY_UNKNOWN)
            return true;
    }
    return false;
}

// On any thread: it waits among the batch's primitives.
static void take_shape(const struct worker *worker, const struct shape *shape)
{
    const struct plan *plan = worker->plan;
    const struct shape_list *list = plan->shape_sink.user;
    struct batch *batch = worker->batch;
    struct listed_shape listed = {.id = shape->id, .box = box_of(plan, shape, list->limit)};
    for (int i = 0; !plan->geometry.code && i < shape->count; i++) {
        uint32_t index = (uint32_t)((const uint8_t *)shape->vertices[i] - worker->vertices.items) /
                         (uint32_t)plan->varyings.layout.stride;
        listed.corners[i] = (struct corner){batch->elements[index], batch->instances[index]};
        if (shape->vertices[i]->outside & OUTSIDE_NOT_FINITE)
            listed.box.width = -1;
    }
    batch->primitives.count += sizeof listed;
    RESERVE(batch->primitives, batch->primitives.count);
    memcpy(batch->primitives.items + batch->primitives.count - sizeof listed, &listed,
           sizeof listed);
}

static void take_batch(void *user, const struct batch *batch)
{
    struct shape_list *list = user;
    const struct plan *plan = list->plan;
    const struct listed_shape *shapes = (const void *)batch->primitives.items;
    size_t count = batch->primitives.count / sizeof *shapes;
    list->corners = batch->corners > 3 ? batch->corners / 2 : batch->corners;
    for (int i = 0; i < plan->attribute_count; i++)
        list->undefined |= plan->attributes[i].source.type &&
                           !has_known_elements(plan, &plan->attributes[i], batch);
    int x0 = INT32_MAX, y0 = INT32_MAX, x1 = 0, y1 = 0;
    for (size_t i = 0; i < count; i++) {
        struct rect box = shapes[i].box;
        list->undefined |= box.width < 0;
        if (box.x + box.width < -MARGIN)
            continue;
        x0 = min_int(x0, box.x), x1 = max_int(x1, box.x + box.width);
        y0 = min_int(y0, box.y), y1 = max_int(y1, box.y + box.height);
    }
    if (x0 < INT32_MAX)
        list->box = rect_union(list->box,
                               shape_surroundings(list, (struct rect){x0, y0, x1 - x0, y1 - y0}));
    if (list->shapes.count + count > MOST_SHAPES)
        list->obstacle = "more than 4194304 primitives";
    if (list->obstacle || !count)
        return;
    RESERVE(list->shapes, list->shapes.count + count);
    memcpy(list->shapes.items + list->shapes.count, shapes, count * sizeof *shapes);
    list->shapes.count += count;
}

void shapes_list(struct raster_state *raster, struct shape_list *list)
{
    struct plan *plan = &raster->plan;
    bool within = draw_stays_in_viewport(plan->context, plan->draw->mode);
    *list = (struct shape_list){plan, .limit = within ? plan->viewport.pixels : plan->scissor,
                                .undefined = !has_known_indices(plan->draw) ||
                                             reads_unknown_block(&plan->vertex) ||
                                             reads_unknown_block(&plan->geometry)};
    if (plan->geometry.code)
        list->obstacle = "a geometry shader";
    else if (!plan->polygon.filled && plan->draw->mode >= GL_TRIANGLES)
        list->obstacle = "unfilled polygons";
    // What a vertex reads from a texture may put it anywhere.
    if (plan->vertex.code->ir->textures.count || plan->geometry.code)
        list->box = list->limit;
    plan->shape_sink = (struct shape_sink){take_shape, take_batch, list};
    schedule_draw(raster);
    plan->shape_sink = (struct shape_sink){0};
}

bool shapes_provoke_last(struct shape_list *list)
{
    GLenum mode = list->plan->draw->mode;
    list->last_provokes = list->plan->first_provokes && (mode == GL_QUADS || mode == GL_QUAD_STRIP);
    return list->last_provokes;
}

bool shapes_recut(struct shape_list *list)
{
    GLenum mode = list->plan->draw->mode;
    list->recut = mode == GL_QUADS || mode == GL_QUAD_STRIP || mode == GL_POLYGON;
    for (size_t i = 0; list->recut && i + 1 < list->shapes.count; i += 2) {
        struct listed_shape *pair = &list->shapes.items[i];
        pair[0].box = pair[1].box = rect_union(shape_surroundings(list, pair[0].box),
                                               shape_surroundings(list, pair[1].box));
    }
    return list->recut;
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
