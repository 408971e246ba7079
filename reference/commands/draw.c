#include "reference/commands/draw.h"

#include "reference/commands/rasterize.h"
#include "reference/commands/side_effects.h"
#include "reference/raster/draw.h"
#include "reference/state/feedback.h"
#include "reference/state/foreign.h"
#include "reference/state/framebuffer.h"
#include "reference/state/inquiry.h"
#include "reference/state/program.h"
#include "reference/state/query.h"
#include "reference/state/subroutines.h"

void draw_unknown(struct context *context)
{
    raster_mark_unknown(context);
    feedback_mark_unknown(context);
    query_mark_uncertain(context);
    side_effects_mark_unknown(context, stages_with(TRAIT_IN_DRAWS));
}

// GL 4.6, section 9.2.1, lets a driver round the number up, and nothing in a trace tells to what.
static bool has_unknown_samples(const struct context *context)
{
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    int asked = framebuffer->defaults.samples;
    if (!asked || !context->live_driver ||
        asked >= context_limit(context, GL_MAX_FRAMEBUFFER_SAMPLES))
        return false;
    for (int point = 0; point < POINT_COUNT; point++)
        if (attachment_object(&framebuffer->attachments[point]))
            return false;
    return true;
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
    if (!lacking && has_unknown_samples(context))
        lacking = "the number of samples that a driver gives a framebuffer with no attachments";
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
