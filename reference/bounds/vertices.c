#include "reference/bounds/vertices.h"

#include "formats/base/integers.h"
#include "reference/bounds/geometry.h"
#include "reference/bounds/tessellation.h"
#include "reference/state/program.h"

#include <stdlib.h>

// The distinct corners of a group's shapes.
struct corner_set {
    int count;
    uint32_t elements[GROUP_VERTICES + QUAD_LANES], instances[GROUP_VERTICES + QUAD_LANES];
    uint16_t places[2 * GROUP_VERTICES]; // a hash table of indices plus 1
};

static size_t place_corner(struct corner_set *set, struct corner corner)
{
    uint32_t hash = (corner.element + corner.instance * 7919) * 0x9E3779B1U >> 16;
    for (;; hash++) {
        uint16_t *place = &set->places[hash % COUNT_OF(set->places)];
        if (!*place) {
            set->elements[set->count] = corner.element;
            set->instances[set->count] = corner.instance;
            *place = (uint16_t)++set->count;
        }
        if (set->elements[*place - 1] == corner.element &&
            set->instances[*place - 1] == corner.instance)
            return *place - 1U;
    }
}

// A signed fraction is converted in one way before GL 4.2 and in another since.
static float conversion_slack(const struct vertex_source *source, int component)
{
    if (!source->normalized || source->integer || component >= source->components)
        return 0;
    return source->type == GL_BYTE                     ? 1.0F / 127
           : source->type == GL_SHORT                  ? 1.0F / 32767
           : source->type == GL_INT_2_10_10_10_REV     ? (component == 3 ? 1 : 1.0F / 511)
           : source->type == GL_FLOAT || !source->type ? 0
                                                       : ROUNDING;
}

// An evaluator's vertices are a driver's own floating-point results.
static struct intervals with_evaluation_slack(struct intervals value,
                                              const struct vertex_source *source, int component,
                                              const uint32_t *elements)
{
    vfloat slacks = vector_of(0);
    for (int lane = 0; lane < QUAD_LANES; lane++)
        slacks[lane] =
            source->slacks[elements[lane] * source->stride / sizeof(float) + (size_t)component];
    return intervals_widen(value, slacks);
}

static vfloat first_four(const void *words)
{
    vfloat vector;
    memcpy(&vector, words, sizeof vector);
    return vector;
}

void vertices_load_inputs(struct evaluator *evaluator, const struct shape_list *list,
                          const uint32_t *elements, const uint32_t *instances)
{
    const struct plan *plan = evaluator->plan;
    const struct stage_code *code = plan->vertex.code;
    for (int i = code->input_count - 1; i >= 0 && code->inputs[i].source != INPUT_ATTRIBUTE; i--) {
        enum input_source source = code->inputs[i].source;
        evaluator->inputs[i] =
            source == INPUT_VERTEX_ID ? intervals_at(first_four(elements))
            : source == INPUT_INSTANCE_ID
                ? intervals_at(first_four(instances))
                : intervals_all(interval_of_bits(draw_system_value(plan->draw, source)));
    }
    for (int i = 0; i < plan->attribute_count; i++) {
        const struct attribute_plan *attribute = &plan->attributes[i];
        union lanes fetched[4];
        fetch_attribute(plan, attribute, elements, instances, QUAD_LANES,
                        (union lanes *[]){fetched, fetched + 1, fetched + 2, fetched + 3});
        vint certainties = {0};
        for (int lane = 0; list->doubtful_attributes && lane < QUAD_LANES; lane++)
            certainties[lane] = (int)corner_certainty(
                plan, attribute, (struct corner){elements[lane], instances[lane]});
        for (int c = 0; c < 4; c++) {
            struct intervals value = intervals_at(first_four(&fetched[c]));
            if (c < attribute->source.components)
                value = intervals_tainted(value, certainties);
            if (attribute->source.slacks && !attribute->source.integer)
                value = with_evaluation_slack(value, &attribute->source, c, elements);
            if (attribute->undefined >> c & 1)
                value = intervals_endless(CERTAINTY_UNDEFINED);
            float slack = conversion_slack(&attribute->source, c);
            if (attribute->registers[c] >= 0)
                evaluator->inputs[attribute->registers[c]] =
                    slack > 0 ? intervals_widen(value, vector_of(slack)) : value;
        }
    }
}

static struct intervals output_at(const struct evaluator *evaluator, int slot)
{
    int output = evaluator->stage->code->output_of[slot];
    return output < 0 ? intervals_endless(CERTAINTY_UNDEFINED) : evaluator->outputs[output];
}

static struct intervals slot_at(const struct evaluator *evaluator, int slot)
{
    const struct stage_code *code = evaluator->stage->code;
    if (code->output_of[slot] < 0 && slot < SLOT_USER && code->stage == STAGE_VERTEX &&
        !program_for_stage(evaluator->plan->context, STAGE_VERTEX))
        return intervals_of(slot_default(slot));
    // A fragment shader reads these as 0 unless they are written.
    if (code->output_of[slot] < 0 && (slot == SLOT_LAYER || slot == SLOT_VIEWPORT_INDEX))
        return intervals_of(0);
    return output_at(evaluator, slot);
}

static struct intervals value_at(const struct evaluator *evaluator, int index)
{
    const struct plan *plan = evaluator->plan;
    const struct varying_plan *varyings = &plan->varyings;
    if (evaluator->stage->code != plan_last_code(plan))
        return slot_at(evaluator, plan_outputs(plan, evaluator->stage->code->stage)->slots[index]);
    int slot = varyings->layout.slots[index];
    if (varyings->planes &&
        (unsigned)(index - varyings->clip_distances) < (unsigned)varyings->clip_distance_count) {
        const float *plane = varyings->planes[slot - SLOT_CLIP_DISTANCE];
        struct intervals sum = intervals_of(0);
        for (int i = 0; i < 4; i++)
            sum = intervals_add(sum,
                                intervals_multiply(output_at(evaluator, varyings->plane_slot + i),
                                                   intervals_of(plane[i])));
        return sum;
    }
    struct intervals value = slot_at(evaluator, slot);
    if (varyings->clamp_colors && slot_is_color(slot))
        value = intervals_clamp(intervals_widen(value, vector_of(VERTEX_COLOR_SLACK)), 0, 1);
    return value;
}

// A vertex is an array of intervals, of which so many come before its values.
enum {
    HEADER_WORDS = sizeof(struct bounded_vertex) / sizeof(struct interval)
};

size_t bounded_vertex_size(const struct vertex_layout *layout)
{
    return (HEADER_WORDS + (size_t)layout->count) * sizeof(struct interval);
}

void bounded_vertices_store(const struct evaluator *evaluator, void *four, size_t size)
{
    static const int header[HEADER_WORDS] = {SLOT_POSITION,     SLOT_POSITION + 1,
                                             SLOT_POSITION + 2, SLOT_POSITION + 3,
                                             SLOT_POINT_SIZE,   SLOT_LAYER};
    struct interval *vertices = four;
    for (size_t i = 0, words = size / sizeof *vertices; i < words; i++) {
        struct intervals value = i < HEADER_WORDS ? output_at(evaluator, header[i])
                                                  : value_at(evaluator, (int)(i - HEADER_WORDS));
        for (unsigned lane = 0; lane < QUAD_LANES; lane++)
            vertices[lane * words + i] = intervals_lane(&value, lane);
    }
}

static void spread_vertex(const struct shape_list *list, struct bounded_vertex *vertex)
{
    int count = list->plan->varyings.layout.count;
    for (int i = 0; i < count; i++)
        if (list->spreads[i] > 0)
            vertex->values[i] = interval_widen(vertex->values[i], list->spreads[i]);
    vertex->clip[2] = interval_widen(vertex->clip[2], list->spreads[count]);
}

struct interval bounded_input(const struct evaluator *evaluator, const struct stage_input *input,
                              const struct bounded_feed *feed)
{
    if (input->source == INPUT_PRIMITIVE_ID && feed->any_id)
        return interval_of_integers((struct integer_range){0, 1 << 30});
    if (input->source != INPUT_VARYING)
        return interval_of_bits(input->source == INPUT_PRIMITIVE_ID     ? feed->id
                                : input->source == INPUT_PATCH_VERTICES ? (uint32_t)feed->count
                                                                        : feed->invocation);
    const struct stage_inputs *inputs = &evaluator->plan->inputs[evaluator->stage->code->stage];
    return input->vertex < feed->count
               ? feed->vertices[input->vertex]->values[inputs->value_of[input->slot]]
               : interval_endless(CERTAINTY_UNDEFINED);
}

// Makes room for so many vertices, and returns the size of one.
static size_t begin_set(struct vertex_group *group, const struct plan *plan, size_t most,
                        struct corner_set *set)
{
    size_t size = bounded_vertex_size(plan_outputs(plan, STAGE_VERTEX));
    if (!group->evaluator.plan)
        evaluator_open(&group->evaluator, plan, &plan->vertex);
    RESERVE(group->vertices, (most + QUAD_LANES) * size);
    set->count = 0;
    memset(set->places, 0, sizeof set->places);
    return size;
}

static void shade_set(struct vertex_group *group, const struct shape_list *list, size_t size,
                      struct corner_set *set)
{
    for (int i = set->count; i % QUAD_LANES; i++) {
        set->elements[i] = set->elements[0];
        set->instances[i] = set->instances[0];
    }
    for (int first = 0; first < set->count; first += QUAD_LANES) {
        vertices_load_inputs(&group->evaluator, list, set->elements + first,
                             set->instances + first);
        evaluator_run(&group->evaluator, (1U << min_int(set->count - first, QUAD_LANES)) - 1);
        bounded_vertices_store(&group->evaluator, group->vertices.items + (size_t)first * size,
                               size);
    }
}

void bound_patch_vertices(struct vertex_group *group, const struct shape_list *list, uint32_t index,
                          struct bounded_vertex **vertices)
{
    struct corner_set set;
    size_t size = begin_set(group, list->plan, MAX_PATCH_VERTICES, &set);
    const struct corner *corners = list->inputs.items + index * (size_t)list->corners;
    for (int i = 0; i < list->corners; i++)
        vertices[i] = (void *)(group->vertices.items + place_corner(&set, corners[i]) * size);
    shade_set(group, list, size, &set);
}

static void fill_group(struct vertex_group *group, const struct shape_list *list,
                       const uint32_t *indices, size_t count)
{
    const struct plan *plan = list->plan;
    struct corner_set set;
    size_t size = begin_set(group, plan, MOST_CORNERS * count, &set);
    for (size_t i = 0; i < count; i++) {
        struct corner own[4];
        const struct corner *corners = own;
        if (plan->geometry.code)
            corners = list->inputs.items + indices[i] / list->invocations * (size_t)list->corners;
        else
            shape_corners(list, indices[i], own);
        for (int n = 0; n < MOST_CORNERS; n++)
            if (n < list->corners || (n == PROVOKING && !plan->geometry.code))
                group->of_shape[i][n] =
                    (const void *)(group->vertices.items + place_corner(&set, corners[n]) * size);
    }
    shade_set(group, list, size, &set);
    for (int i = 0; list->spreads && i < set.count; i++)
        spread_vertex(list, (void *)(group->vertices.items + (size_t)i * size));
}

// The raster position came out of the vertex stage too.
static void visit_raster_position(struct vertex_group *group, const struct plan *plan,
                                  shape_visitor *visit, void *user)
{
    const struct vertex_layout *layout = &plan->varyings.layout;
    RESERVE(group->vertices, bounded_vertex_size(layout));
    struct bounded_vertex *vertex = memset(group->vertices.items, 0, sizeof *vertex);
    for (int i = 0; i < layout->count; i++) {
        float value = window_vertex_slot(&plan->pixels->origin, layout->slots[i]);
        vertex->values[i] = interval_widen(interval_at(value),
                                           slot_is_color(layout->slots[i])
                                               ? VERTEX_COLOR_SLACK
                                               : (float)FLOAT_PRECISION * greater(fabsf(value), 1));
    }
    visit(user, &(struct bounded_shape){{vertex, [PROVOKING] = vertex}, 1, ALWAYS});
}

static bool visit_invocations(struct vertex_group *group, const struct shape_list *list,
                              const uint32_t *indices, size_t count, shape_visitor *visit,
                              void *user)
{
    struct bounded_feed feeds[GROUP_SHAPES];
    for (size_t i = 0; i < count; i++)
        feeds[i] = (struct bounded_feed){group->of_shape[i], list->corners,
                                         list->shapes.items[indices[i]].id,
                                         indices[i] % (uint32_t)list->invocations, indices[i]};
    return geometry_visit(group, list->plan, feeds, count, visit, user);
}

bool vertex_group_visit(struct vertex_group *group, const struct shape_list *list,
                        const uint32_t *indices, size_t count, shape_visitor *visit, void *user)
{
    if (list->plan->pixels) {
        visit_raster_position(group, list->plan, visit, user);
        return true;
    }
    bool followed = true;
    if (list->plan->tess_evaluation.code) {
        for (size_t i = 0; i < count; i++)
            followed &= tessellation_visit(group, list, indices[i], visit, user);
        return followed;
    }
    for (size_t first = 0; first < count; first += GROUP_SHAPES) {
        size_t some = count - first < GROUP_SHAPES ? count - first : GROUP_SHAPES;
        fill_group(group, list, indices + first, some);
        if (list->plan->geometry.code) {
            followed &= visit_invocations(group, list, indices + first, some, visit, user);
            continue;
        }
        for (size_t i = 0; i < some; i++) {
            struct bounded_shape shape = {
                .count = list->corners, .exists = ALWAYS, .index = indices[first + i]};
            memcpy(shape.vertices, group->of_shape[i], sizeof shape.vertices);
            visit(user, &shape);
        }
    }
    return followed;
}

bool vertex_group_visit_run(struct vertex_group *group, const struct shape_list *list, size_t first,
                            size_t end, shape_visitor *visit, void *user)
{
    bool followed = true;
    while (first < end) {
        uint32_t indices[GROUP_SHAPES];
        size_t count = 0;
        while (count < GROUP_SHAPES && first < end)
            indices[count++] = (uint32_t)first++;
        followed &= vertex_group_visit(group, list, indices, count, visit, user);
    }
    return followed;
}

void vertex_group_free(struct vertex_group *group)
{
    evaluator_close(&group->evaluator);
    tessellation_free(group->patches);
    geometry_free(group->geometry);
    free(group->vertices.items);
}
