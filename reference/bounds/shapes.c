// Lists a draw's shapes, and bounds what the vertex stage makes of their corners.
#include "reference/bounds/shapes.h"

#include "formats/base/integers.h"
#include "reference/state/program.h"
#include "reference/state/vertex_array.h"

#include <stdlib.h>

enum {
    MOST_SHAPES = 1 << 22,
    MARGIN = 2, // pixels; a line may be more than one away from the reference's
};

static struct rect box_of(const struct plan *plan, const struct shape *shape, struct rect limit)
{
    float size = shape->count == 3 && plan->polygon.filled ? 0
                 : shape->count == 2                       ? plan->line_width
                 : plan->point.size_from_shader            ? shape->vertices[0]->point_size
                                                : greater(plan->point.size, plan->line_width);
    int reach = MARGIN + (int)clamp_float(size / 2 + 0.5F, 0, WINDOW_LIMIT);
    int low[2] = {INT32_MAX, INT32_MAX}, high[2] = {INT32_MIN, INT32_MIN}, behind = 0;
    for (int i = 0; i < shape->count; i++) {
        const struct vertex *vertex = shape->vertices[i];
        behind += (vertex->outside & OUTSIDE_BEHIND) != 0;
        const int at[] = {vertex->x >> SUBPIXEL_BITS, vertex->y >> SUBPIXEL_BITS};
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = min_int(low[axis], at[axis] - reach);
            high[axis] = max_int(high[axis], at[axis] + reach + 1);
        }
    }
    if (behind)
        return behind == shape->count ? (struct rect){0} : limit;
    return rect_intersect(limit, (struct rect){low[0], low[1], high[0] - low[0], high[1] - low[1]});
}

static bool has_known_attributes(const struct plan *plan, struct corner corner)
{
    for (int i = 0; i < plan->attribute_count; i++) {
        const struct vertex_source *source = &plan->attributes[i].source;
        if (!source->type)
            continue;
        size_t element = source->divisor
                             ? corner.instance / source->divisor + plan->draw->base_instance
                             : corner.element;
        if (element >= plan->attributes[i].elements)
            return false;
        const struct store *store = source->store;
        if (!store || (!store->certainty && !store->uniform_certainty))
            continue;
        int size = vertex_format_size(&(struct vertex_format){source->type, source->components});
        if (store_certainty(store,
                            (size_t)(source->bytes - store->bytes) + element * source->stride,
                            (size_t)size))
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

static void take_shape(void *user, const struct worker *worker, const struct shape *shape)
{
    struct shape_list *list = user;
    const struct plan *plan = worker->plan;
    struct listed_shape listed = {.count = shape->count,

                                  .id = shape->id,
                                  .box = box_of(plan, shape, list->limit)};
    list->box = rect_union(list->box, listed.box);
    if (list->shapes.count == MOST_SHAPES)
        list->obstacle = "more than 4194304 primitives";
    if (list->obstacle)
        return;
    for (int i = 0; i < shape->count; i++) {
        size_t index = (size_t)((const uint8_t *)shape->vertices[i] - worker->vertices.items) /
                       plan->varyings.layout.stride;
        listed.corners[i] =
            (struct corner){worker->batch->elements[index], worker->batch->instances[index]};
        list->undefined |= !has_known_attributes(plan, listed.corners[i]) ||
                           shape->vertices[i]->outside & OUTSIDE_NOT_FINITE;
    }
    listed.provoking = listed.corners[plan->first_provokes ? 0 : shape->count - 1];
    ARRAY_PUSH(list->shapes, listed);
}

void shapes_list(struct raster_state *raster, struct shape_list *list)
{
    struct plan *plan = &raster->plan;
    bool within = draw_stays_in_viewport(plan->context, plan->draw->mode);
    *list = (struct shape_list){.limit = within ? plan->viewport.pixels : plan->scissor,
                                .undefined = !has_known_indices(plan->draw)};
    if (plan->geometry.code)
        list->obstacle = "a geometry shader";
    else if (!plan->polygon.filled && plan->draw->mode >= GL_TRIANGLES)
        list->obstacle = "unfilled polygons";
    // What a vertex reads from a texture may put it anywhere.
    if (plan->vertex.code->ir->textures.count || plan->geometry.code)
        list->box = list->limit;

    int threads = raster->threads;
    raster->threads = 1;
    plan->shape_sink = take_shape;
    plan->shape_sink_user = list;
    schedule_draw(raster);
    plan->shape_sink = NULL;
    raster->threads = threads;
}

bool shapes_provoke_last(const struct plan *plan, struct shape_list *list)
{
    GLenum mode = plan->draw->mode;
    if (!plan->first_provokes || (mode != GL_QUADS && mode != GL_QUAD_STRIP))
        return false;
    for (size_t i = 0; i + 1 < list->shapes.count; i += 2) {
        struct listed_shape *first = &list->shapes.items[i], *second = first + 1;
        first->provoking = second->provoking = second->corners[mode == GL_QUADS ? 2 : 1];
    }
    return true;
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

bool shapes_recut(const struct plan *plan, struct shape_list *list)
{
    GLenum mode = plan->draw->mode;
    if (mode != GL_QUADS && mode != GL_QUAD_STRIP && mode != GL_POLYGON)
        return false;
    for (size_t i = 0; i + 1 < list->shapes.count; i += 2) {
        struct listed_shape *first = &list->shapes.items[i], *second = first + 1;
        int a = corner_outside(first, second), c = corner_outside(second, first);
        if (a < 0 || c < 0)
            continue;
        const struct corner round[] = {first->corners[a], first->corners[(a + 1) % 3],
                                       second->corners[c], first->corners[(a + 2) % 3]};
        first->box = second->box = rect_union(first->box, second->box);
        for (int n = 0; n < 3; n++) {
            first->corners[n] = round[n];
            second->corners[n] = round[(n + 2) % 4];
        }
    }
    return true;
}

static void load_inputs(struct evaluator *evaluator, struct corner corner)
{
    const struct plan *plan = evaluator->plan;
    const struct stage_code *code = plan->vertex.code;
    for (int i = 0; i < code->input_count; i++) {
        enum input_source source = code->inputs[i].source;
        evaluator->inputs[i].lanes[0] =
            interval_of_bits(source == INPUT_VERTEX_ID     ? corner.element
                             : source == INPUT_INSTANCE_ID ? corner.instance
                                                           : draw_system_value(plan->draw, source));
    }
    for (int i = 0; i < plan->attribute_count; i++) {
        const struct attribute_plan *attribute = &plan->attributes[i];
        const struct vertex_source *source = &attribute->source;
        union lanes fetched[4];
        fetch_attribute(plan, attribute, &corner.element, &corner.instance, 1,
                        (union lanes *[]){fetched, fetched + 1, fetched + 2, fetched + 3});
        // A signed fraction is converted in one way before GL 4.2 and in another since.
        float slack = !source->normalized || source->integer      ? 0
                      : source->type == GL_BYTE                   ? 1.0F / 127
                      : source->type == GL_SHORT                  ? 1.0F / 32767
                      : source->type == GL_INT_2_10_10_10_REV     ? 1.0F / 511
                      : source->type == GL_FLOAT || !source->type ? 0
                                                                  : 0x1p-22F;
        for (int c = 0; c < 4; c++) {
            struct interval value = interval_of_bits(fetched[c].u[0]);
            bool two_bits = c == 3 && slack > 0 && source->type == GL_INT_2_10_10_10_REV;
            if (slack > 0 && c < source->components)
                value = interval_widen(value, two_bits ? 1 : slack);
            if (attribute->registers[c] >= 0)
                evaluator->inputs[attribute->registers[c]].lanes[0] = value;
        }
    }
}

static struct interval output_at(const struct evaluator *evaluator, int slot)
{
    int output = evaluator->stage->code->output_of[slot];
    return output < 0 ? interval_endless(CERTAINTY_UNDEFINED) : evaluator->outputs[output].lanes[0];
}

static struct interval value_at(const struct evaluator *evaluator, int index)
{
    const struct varying_plan *varyings = &evaluator->plan->varyings;
    int slot = varyings->layout.slots[index];
    if (varyings->planes &&
        (unsigned)(index - varyings->clip_distances) < (unsigned)varyings->clip_distance_count) {
        struct interval sum = interval_at(0);
        for (int i = 0; i < 4; i++)
            sum = interval_operate(
                IR_MULTIPLY_ADD, false, output_at(evaluator, varyings->plane_slot + i),
                interval_at(varyings->planes[slot - SLOT_CLIP_DISTANCE][i]), sum);
        return sum;
    }
    if (evaluator->stage->code->output_of[slot] < 0 &&
        !program_for_stage(evaluator->plan->context, STAGE_VERTEX))
        return interval_at(slot_default(slot));
    struct interval value = output_at(evaluator, slot);
    // A clamped colour may be held with no more bits than the framebuffer has.
    if (varyings->clamp_colors && slot_is_color(slot))
        value = interval_clamp(interval_widen(value, 0.5F / 255), 0, 1);
    return value;
}

const struct bounded_vertex *bound_vertex(struct vertex_cache *cache, struct corner corner)
{
    uint64_t key = ((uint64_t)corner.instance << 32 | corner.element) + 1;
    struct bounded_vertex *vertex = id_map_get(&cache->vertices, key);
    if (vertex)
        return vertex;
    struct evaluator *evaluator = &cache->evaluator;
    int count = evaluator->plan->varyings.layout.count;
    vertex = alloc_zeroed(1, sizeof *vertex + (size_t)count * sizeof *vertex->values);
    id_map_put(&cache->vertices, key, vertex);
    load_inputs(evaluator, corner);
    evaluator_run(evaluator, 1);
    for (int i = 0; i < 4; i++)
        vertex->clip[i] = output_at(evaluator, SLOT_POSITION + i);
    vertex->point_size = output_at(evaluator, SLOT_POINT_SIZE);
    for (int i = 0; i < count; i++)
        vertex->values[i] = value_at(evaluator, i);
    return vertex;
}

void vertex_cache_trim(struct vertex_cache *cache, size_t most)
{
    if (cache->vertices.count > most)
        id_map_clear(&cache->vertices, free);
}
