#include "reference/commands/draw.h"

#include "reference/commands/rasterize.h"
#include "reference/raster/draw.h"
#include "reference/state/feedback.h"
#include "reference/state/foreign.h"
#include "reference/state/inquiry.h"
#include "reference/state/program.h"
#include "reference/state/query.h"
#include "reference/state/subroutines.h"
#include "reference/state/texture.h"

static bool has_side_effects(const struct program *program)
{
    const struct executable *executable = program ? program->linkage->executable : NULL;
    return program && (!executable || executable->side_effects || executable->partial_reflection);
}

bool draw_has_side_effects(const struct context *context)
{
    bool writes = false;
    for (enum shader_stage stage = 0; stage < STAGE_COUNT; stage++)
        writes |= has_side_effects(program_for_stage(context, stage));
    return writes;
}

void draw_mark_side_effects(struct context *context)
{
    if (!draw_has_side_effects(context))
        return;
    for (int i = 0; i < MAX_BUFFER_BINDINGS; i++) {
        buffer_range_mark_unknown(&context->buffers->storage[i]);
        buffer_range_mark_unknown(&context->buffers->atomic[i]);
    }
    texture_mark_image_units_unknown(context);
}

static bool uses_memory(const struct context *context)
{
    EACH_DRAW_STAGE(stage) {
        const struct program *program = program_for_stage(context, stage);
        const struct executable *executable = program ? program->linkage->executable : NULL;
        const struct stage_code *code = executable ? executable->code[stage] : NULL;
        if (code && (code->reads_memory || code->writes_memory))
            return true;
    }
    return false;
}

void draw_unknown(struct context *context)
{
    raster_mark_unknown(context);
    feedback_mark_unknown(context);
    query_mark_uncertain(context);
    draw_mark_side_effects(context);
}

void draw_submit(struct context *context, const struct draw *draw)
{
    if (!draw->count || !draw->instances)
        return;
    subroutines_load(context);
    if (context->before_draw)
        context->before_draw(context, draw);
    const char *lacking = program_draw_unsupported(context);
    if (!lacking && draw->mode == GL_PATCHES && !program_for_stage(context, STAGE_TESS_EVALUATION))
        lacking = "patches without an evaluation shader";
    if (!lacking && context->pixel_mode != PIXELS_RENDER && uses_memory(context))
        lacking = "bounds on shaders with storage blocks, images or atomic counters";
    if (lacking)
        context_note_unsupported(context, "%s", lacking);
    foreign_note_draw(context);
    // The result of these is undefined, though they raise no error.
    bool undefined =
        draw->first < 0 || (draw->index_type && !draw->index_buffer && !draw->indices) ||
        (!context_has_fixed_function(context) && !program_for_stage(context, STAGE_VERTEX));
    if (lacking || undefined)
        draw_unknown(context);
    else if (context->inquiry)
        context->inquiry->draw(context, draw);
    else
        rasterize_draw(context, draw);
}
