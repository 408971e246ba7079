#include "reference/commands/immediate.h"

#include "reference/commands/draw.h"
#include "reference/legacy/evaluators.h"
#include "reference/legacy/pipeline.h"
#include "reference/state/inquiry.h"
#include "reference/state/program.h"

#include <stdlib.h>
#include <string.h>

#define SLOT_BIT(slot) ((uint64_t)1 << (slot))

static uint64_t slots_read(struct context *context)
{
    const struct program *program = program_for_stage(context, STAGE_VERTEX);
    const struct executable *executable =
        program ? program->linkage->executable : legacy_vertex_stage(context).executable;
    const struct stage_code *code = executable ? executable->code[STAGE_VERTEX] : NULL;
    return ((code ? code->attributes : 0) & ~SLOT_BIT(0)) | SLOT_BIT(ATTRIBUTE_VERTEX) |
           SLOT_BIT(SOURCE_EDGE_FLAG);
}

void legacy_begin(struct context *context, GLenum mode)
{
    struct immediate *immediate = context->legacy->immediate;
    immediate->mode = mode;
    immediate->in_doubt = false;
    bool may_run = context->pixel_mode != PIXELS_JUDGE_TRANSFERS ||
                   (context->inquiry && context->inquiry->runs_draws);
    immediate->slots = may_run ? slots_read(context) : 0;
    immediate->vertex_count = 0;
    immediate->values.count = immediate->slacks.count = immediate->runs.count = 0;
    context->inside_begin_end = true;
}

// The vertices that no evaluator made are exact.
static void pad_slacks(struct immediate *immediate)
{
    while (immediate->slacks.count < immediate->values.count)
        ARRAY_PUSH(immediate->slacks, 0);
}

static void doubt_materials(struct context *context)
{
    context->legacy->immediate->in_doubt = true;
    context_note_unsupported(context, "materials that change within a primitive, other than in one "
                                      "colour under fixed-function lighting");
}

static void end_material_run(struct context *context)
{
    struct immediate *immediate = context->legacy->immediate;
    size_t count = immediate->runs.count;
    if (count && immediate->runs.items[count - 1].end == immediate->vertex_count)
        return;
    const struct material *materials = context->legacy->now.lighting.materials;
    ARRAY_PUSH(immediate->runs,
               (struct material_run){immediate->vertex_count, {materials[0], materials[1]}});
}

static void draw_vertices(struct context *context, const struct vertex_source *sources)
{
    const struct immediate *immediate = context->legacy->immediate;
    if (immediate->in_doubt && context->pixel_mode != PIXELS_RENDER)
        draw_unknown(context);
    else if (immediate->vertex_count)
        draw_submit(context, &(struct draw){.mode = immediate->mode,
                                            .count = immediate->vertex_count,
                                            .instances = 1,
                                            .sources = sources});
}

static void draw_material_runs(struct context *context, struct vertex_source *sources)
{
    const struct immediate *immediate = context->legacy->immediate;
    struct legacy_attributes *now = &context->legacy->now;
    const struct legacy_lighting lighting = now->lighting;
    end_material_run(context);
    float *colors =
        material_runs_as_colors(immediate->runs.items, immediate->runs.count, &now->lighting);
    if (colors)
        sources[ATTRIBUTE_COLOR] =
            (struct vertex_source){.type = GL_FLOAT,
                                   .components = 4,
                                   .bytes = (const uint8_t *)colors,
                                   .size = (size_t)immediate->vertex_count * sizeof(float[4]),
                                   .stride = sizeof(float[4])};
    else
        doubt_materials(context);
    now->switches.global[SWITCH_COLOR_MATERIAL] = colors;
    draw_vertices(context, sources);
    now->switches.global[SWITCH_COLOR_MATERIAL] = false;
    now->lighting = lighting;
    free(colors);
}

static void submit(struct context *context)
{
    struct immediate *immediate = context->legacy->immediate;
    struct vertex_source sources[SOURCE_COUNT] = {{0}};
    size_t stride = 4 * sizeof(uint32_t) * (size_t)__builtin_popcountll(immediate->slots);
    size_t offset = 0;
    if (immediate->slacks.count)
        pad_slacks(immediate);
    for (int slot = 0; immediate->vertex_count && slot < SOURCE_COUNT; slot++) {
        if (!(immediate->slots & SLOT_BIT(slot)))
            continue;
        GLenum type = slot < MAX_VERTEX_ATTRIBS ? context->vertices->current[slot].type : GL_FLOAT;
        bool integer = type == GL_INT || type == GL_UNSIGNED_INT;
        sources[slot] =
            (struct vertex_source){.type = integer ? type : GL_FLOAT,
                                   .components = 4,
                                   .integer = integer,
                                   .bytes = (const uint8_t *)immediate->values.items + offset,
                                   .size = immediate->values.count * sizeof(uint32_t) - offset,
                                   .stride = stride};
        if (immediate->slacks.count)
            sources[slot].slacks = immediate->slacks.items + offset / sizeof(float);
        offset += 4 * sizeof(uint32_t);
    }
    if (immediate->runs.count)
        draw_material_runs(context, sources);
    else
        draw_vertices(context, sources);
    immediate->vertex_count = 0;
    immediate->values.count = immediate->slacks.count = immediate->runs.count = 0;
}

void legacy_end(struct context *context)
{
    context->inside_begin_end = false;
    submit(context);
}

void legacy_flush_vertices(struct context *context)
{
    static const int sizes[GL_POLYGON + 1] = {
        [GL_POINTS] = 1, [GL_LINES] = 2, [GL_TRIANGLES] = 3, [GL_QUADS] = 4};
    struct immediate *immediate = context->legacy->immediate;
    if (!context->inside_begin_end || !immediate->slots)
        return;
    int size = immediate->mode <= GL_POLYGON ? sizes[immediate->mode] : 0;
    // A vertex shader need not see the change before glEnd.
    bool fixed = !program_for_stage(context, STAGE_VERTEX);
    if (fixed && (size ? immediate->vertex_count % size : immediate->vertex_count) == 0)
        submit(context);
    else if (fixed && !context->legacy->now.switches.global[SWITCH_COLOR_MATERIAL])
        end_material_run(context);
    else
        doubt_materials(context);
}

void legacy_emit_vertex(struct context *context, const float position[4])
{
    struct immediate *immediate = context->legacy->immediate;
    if (!context->inside_begin_end || immediate->vertex_count == INT32_MAX)
        return;
    float(*attributes)[4] = context->legacy->now.current.attributes;
    memcpy(attributes[ATTRIBUTE_VERTEX], position, sizeof attributes[0]);
    immediate->vertex_count++;
    size_t needed = immediate->values.count + 4 * (size_t)__builtin_popcountll(immediate->slots);
    immediate->values.items = alloc_reserve(immediate->values.items, &immediate->values.capacity,
                                            needed, sizeof(uint32_t));
    for (uint64_t rest = immediate->slots; rest; rest &= rest - 1) {
        int slot = __builtin_ctzll(rest);
        memcpy(immediate->values.items + immediate->values.count,
               slot < MAX_VERTEX_ATTRIBS ? context->vertices->current[slot].f : attributes[slot],
               sizeof attributes[0]);
        immediate->values.count += 4;
    }
}

// The evaluated attributes stand in for the current values, which stay as they were.
void legacy_emit_evaluated(struct context *context, int axes, const float place[2])
{
    struct immediate *immediate = context->legacy->immediate;
    if (!context->inside_begin_end || !immediate->slots || !evaluators_make_vertices(context, axes))
        return;
    struct evaluated_vertex vertex = evaluators_run(context, axes, place);
    size_t start = immediate->values.count;
    legacy_emit_vertex(context, vertex.attributes[0].value);
    pad_slacks(immediate);
    for (int i = 0; immediate->values.count > start && i < vertex.count; i++) {
        const struct evaluated_attribute *attribute = &vertex.attributes[i];
        if (!(immediate->slots & SLOT_BIT(attribute->slot)))
            continue;
        uint64_t earlier = immediate->slots & (SLOT_BIT(attribute->slot) - 1);
        size_t at = start + 4 * (size_t)__builtin_popcountll(earlier);
        memcpy(immediate->values.items + at, attribute->value, sizeof attribute->value);
        memcpy(immediate->slacks.items + at, attribute->slack, sizeof attribute->slack);
    }
}

void legacy_set_attribute(struct context *context, int slot, const struct current_attribute *value)
{
    if (slot == ATTRIBUTE_VERTEX || slot == 0)
        legacy_emit_vertex(context, value->f);
    else if (slot < MAX_VERTEX_ATTRIBS)
        context->vertices->current[slot] = *value;
    else
        memcpy(context->legacy->now.current.attributes[slot], value->f, sizeof value->f);
    if (slot == ATTRIBUTE_COLOR)
        legacy_track_color(&context->legacy->now);
}
