#include "reference/bounds/vertices.h"

#include "formats/base/integers.h"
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

static vfloat first_four(const void *words)
{
    vfloat vector;
    memcpy(&vector, words, sizeof vector);
    return vector;
}

static void load_inputs(struct evaluator *evaluator, const uint32_t *elements,
                        const uint32_t *instances)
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
        for (int c = 0; c < 4; c++) {
            struct intervals value = intervals_at(first_four(&fetched[c]));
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

static struct intervals value_at(const struct evaluator *evaluator, int index)
{
    const struct varying_plan *varyings = &evaluator->plan->varyings;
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
    if (evaluator->stage->code->output_of[slot] < 0 && slot < SLOT_USER &&
        !program_for_stage(evaluator->plan->context, STAGE_VERTEX))
        return intervals_of(slot_default(slot));
    struct intervals value = output_at(evaluator, slot);
    // A clamped colour may be held with no more bits than the framebuffer has.
    if (varyings->clamp_colors && slot_is_color(slot))
        value = intervals_clamp(intervals_widen(value, vector_of(0.5F / 255)), 0, 1);
    return value;
}

// Writes four vertices, each of which is an array of intervals.
static void store_outputs(const struct evaluator *evaluator, struct interval *vertices,
                          size_t words)
{
    const size_t header = sizeof(struct bounded_vertex) / sizeof(struct interval);
    for (size_t i = 0; i < words; i++) {
        struct intervals value = i < 4        ? output_at(evaluator, SLOT_POSITION + (int)i)
                                 : i < header ? output_at(evaluator, SLOT_POINT_SIZE)
                                              : value_at(evaluator, (int)(i - header));
        for (unsigned lane = 0; lane < QUAD_LANES; lane++)
            vertices[lane * words + i] = intervals_lane(&value, lane);
    }
}

void vertex_group_fill(struct vertex_group *group, const struct shape_list *list,
                       const uint32_t *indices, size_t count)
{
    const struct plan *plan = list->plan;
    size_t size = sizeof(struct bounded_vertex) +
                  (size_t)plan->varyings.layout.count * sizeof(struct interval);
    if (!group->evaluator.plan)
        evaluator_open(&group->evaluator, plan, &plan->vertex);
    RESERVE(group->vertices, (4 * count + QUAD_LANES) * size);
    struct corner_set set;
    set.count = 0;
    memset(set.places, 0, sizeof set.places);
    for (size_t i = 0; i < count; i++) {
        struct corner corners[4];
        shape_corners(list, indices[i], corners);
        for (int n = 0; n < 4; n++)
            if (n < list->corners || n == 3)
                group->of_shape[i][n] =
                    (const void *)(group->vertices.items + place_corner(&set, corners[n]) * size);
    }
    for (int i = set.count; i % QUAD_LANES; i++) {
        set.elements[i] = set.elements[0];
        set.instances[i] = set.instances[0];
    }
    for (int first = 0; first < set.count; first += QUAD_LANES) {
        load_inputs(&group->evaluator, set.elements + first, set.instances + first);
        evaluator_run(&group->evaluator, (1U << min_int(set.count - first, QUAD_LANES)) - 1);
        store_outputs(&group->evaluator, (void *)(group->vertices.items + (size_t)first * size),
                      size / sizeof(struct interval));
    }
}

void vertex_group_free(struct vertex_group *group)
{
    evaluator_close(&group->evaluator);
    free(group->vertices.items);
}
