// What vertices keep of the outputs of each stage before rasterisation.
#include "reference/raster/worker.h"
#include "reference/state/program.h"

#include <string.h>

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
        // GLSL 1.30, section 7.1: a shader's gl_Position stands in for its gl_ClipVertex as it is.
        bool as_given = clip_vertex || program_for_stage(plan->context, code->stage);
        varyings->planes = as_given ? plan->legacy.eye_planes : plan->legacy.clip_planes;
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

static void plan_inputs(const struct stage_code *code, struct stage_inputs *inputs)
{
    bool read[SLOT_COUNT] = {0};
    for (int i = 0; i < code->input_count; i++)
        if (code->inputs[i].source == INPUT_VARYING)
            read[code->inputs[i].slot] = true;
    // The primitive generator finds the levels there too.
    if (code->stage == STAGE_TESS_EVALUATION)
        memset(read + SLOT_TESS_LEVELS, true, TESS_LEVELS);
    inputs->layout.count = 0;
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        inputs->value_of[slot] = (int16_t)inputs->layout.count;
        add_slots(&inputs->layout, slot, read[slot]);
    }
    finish_layout(&inputs->layout);
}

// Returns the index of the value, or -1 if it is not wanted.
static int add_value(struct vertex_layout *layout, int slot, bool wanted)
{
    add_slots(layout, slot, wanted);
    return wanted ? layout->count - 1 : -1;
}

void plan_varyings(struct plan *plan)
{
    struct varying_plan *varyings = &plan->varyings;
    const struct stage_code *code = plan_last_code(plan);
    varyings->layout.count = varyings->smooth.count = varyings->flat.count = 0;
    varyings->others.count = varyings->noperspective.count = varyings->colors.count = 0;
    varyings->centroid = false;
    varyings->planes = NULL;
    GLenum clamp = plan->legacy.clamp_vertex_color;
    varyings->clamp_colors = clamp == GL_FIXED_ONLY ? plan->fixed_point : clamp;
    add_fragment_inputs(plan);
    if (code) {
        add_back_colors(plan, code);
        add_distances(plan, code);
        add_reported(plan);
    }
    varyings->primitive_id = add_value(&varyings->layout, SLOT_PRIMITIVE_ID, plan->geometry.code);
    varyings->viewport =
        add_value(&varyings->layout, SLOT_VIEWPORT_INDEX, plan->viewport_count > 1);
    varyings->stream =
        add_value(&varyings->layout, SLOT_STREAM, code && code->output_of[SLOT_STREAM] >= 0);
    finish_layout(&varyings->layout);
    for (enum shader_stage stage = STAGE_VERTEX + 1; stage <= plan->last_stage; stage++)
        if (plan->stages[stage].code)
            plan_inputs(plan->stages[stage].code, &plan->inputs[stage]);
}
