// What vertices keep of the outputs of the vertex and geometry stages.
#include "reference/raster/worker.h"

static void add_slots(struct vertex_layout *layout, int first, int count)
{
    for (int i = 0; i < count; i++)
        layout->slots[layout->count++] = (int16_t)(first + i);
}

// Values are moved four at a time.
static void finish_layout(struct vertex_layout *layout)
{
    while (layout->count % 4)
        add_slots(layout, SLOT_POSITION, 1);
    layout->stride = sizeof(struct vertex) + (size_t)layout->count * sizeof(union word);
}

static void list_value(struct value_list *list, int index)
{
    list->items[list->count++] = (int16_t)index;
}

static void add_fragment_inputs(struct plan *plan)
{
    struct varying_plan *varyings = &plan->varyings;
    const struct stage_code *code = plan->fragment.code;
    for (int i = 0; code && i < code->input_count && code->inputs[i].source == INPUT_VARYING; i++) {
        const struct stage_input *input = &code->inputs[i];
        enum interpolation interpolation = input->interpolation;
        bool centroid = input->centroid && plan->samples.enabled;
        add_slots(&varyings->layout, input->slot, 1);
        if (input_is_flat(plan, input))
            list_value(&varyings->flat, i);
        else if (interpolation == INTERPOLATE_NOPERSPECTIVE || centroid || input->site)
            list_value(&varyings->others, i);
        else
            list_value(&varyings->smooth, i);
        if (interpolation == INTERPOLATE_NOPERSPECTIVE)
            list_value(&varyings->noperspective, i);
        if (plan->legacy.two_sided && slot_is_color(input->slot) && input->slot < SLOT_BACK_COLOR)
            list_value(&varyings->colors, i);
        varyings->centroid |= centroid;
    }
    varyings->count = varyings->layout.count;
    varyings->padded_count = (varyings->count + 3) & ~3;
}

static void add_back_colors(struct plan *plan, const struct stage_code *code)
{
    struct varying_plan *varyings = &plan->varyings;
    varyings->back_colors = varyings->layout.count;
    for (int i = 0; i < varyings->colors.count; i++) {
        int index = varyings->colors.items[i], front = varyings->layout.slots[index];
        int back = front + SLOT_BACK_COLOR - SLOT_FRONT_COLOR;
        if (plan->fragment.code->inputs[index].interpolation == INTERPOLATE_NOPERSPECTIVE)
            list_value(&varyings->noperspective, varyings->layout.count);
        add_slots(&varyings->layout, code->output_of[back] < 0 ? front : back, 1);
    }
}

static void add_distances(struct plan *plan, const struct stage_code *code)
{
    struct varying_plan *varyings = &plan->varyings;
    struct vertex_layout *layout = &varyings->layout;
    bool clip_vertex = code->output_of[SLOT_CLIP_VERTEX] >= 0;
    if (!code->clip_distances) {
        varyings->planes = clip_vertex ? plan->legacy.eye_planes : plan->legacy.clip_planes;
        varyings->plane_slot = clip_vertex ? SLOT_CLIP_VERTEX : SLOT_POSITION;
    }
    varyings->clip_distances = layout->count;
    for (int i = 0; plan->clip_planes >> i; i++)
        if (plan->clip_planes >> i & 1)
            add_slots(layout, SLOT_CLIP_DISTANCE + i, 1);
    varyings->clip_distance_count = layout->count - varyings->clip_distances;
    varyings->cull_distance_count = code->cull_distances;
    add_slots(layout, SLOT_CULL_DISTANCE, code->cull_distances);
}

static void add_reported(struct plan *plan)
{
    struct varying_plan *varyings = &plan->varyings;
    varyings->captured = varyings->layout.count;
    for (int i = 0; plan->capture && i < plan->capture->word_count && i < SLOT_COUNT; i++)
        add_slots(&varyings->layout, plan->capture->words[i].slot, 1);
    varyings->window = varyings->layout.count;
    if (plan->reports_vertices) {
        add_slots(&varyings->layout, SLOT_FRONT_COLOR, 8);
        add_slots(&varyings->layout, SLOT_TEX_COORD, 4 * MAX_LEGACY_TEXTURE_UNITS);
        add_slots(&varyings->layout, SLOT_FOG_COORD, 1);
        add_slots(&varyings->layout, SLOT_BACK_COLOR, 4);
    }
}

// Each slot that the geometry stage reads of any vertex, in order.
static void plan_geometry_inputs(struct plan *plan)
{
    const struct stage_code *code = plan->geometry.code;
    bool read[SLOT_COUNT] = {0};
    for (int i = 0; i < code->input_count; i++)
        if (code->inputs[i].source == INPUT_VARYING)
            read[code->inputs[i].slot] = true;
    plan->geometry_inputs.count = 0;
    for (int slot = 0; slot < SLOT_COUNT; slot++)
        add_slots(&plan->geometry_inputs, slot, read[slot]);
    finish_layout(&plan->geometry_inputs);
}

void plan_varyings(struct plan *plan)
{
    struct varying_plan *varyings = &plan->varyings;
    const struct stage_code *code = plan_last_code(plan);
    varyings->layout.count = varyings->smooth.count = varyings->flat.count = 0;
    varyings->others.count = varyings->noperspective.count = varyings->colors.count = 0;
    varyings->centroid = false;
    varyings->planes = NULL;
    varyings->primitive_id = -1;
    GLenum clamp = plan->legacy.clamp_vertex_color;
    varyings->clamp_colors = clamp == GL_FIXED_ONLY ? plan->fixed_point : clamp;
    add_fragment_inputs(plan);
    if (code) {
        add_back_colors(plan, code);
        add_distances(plan, code);
        add_reported(plan);
    }
    if (plan->geometry.code) {
        varyings->primitive_id = varyings->layout.count;
        add_slots(&varyings->layout, SLOT_PRIMITIVE_ID, 1);
        plan_geometry_inputs(plan);
    }
    finish_layout(&varyings->layout);
}
