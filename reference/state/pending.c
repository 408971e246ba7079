// Stand-ins for parts that are not written yet. Each goes when its part arrives.
#include "reference/state/pending.h"

#include "reference/raster/draw.h"
#include "reference/state/texture.h"

bool capability_is_on(const struct context *context, GLenum capability)
{
    struct answer answer;
    if (context_query(context, capability, &answer))
        return answer.integers[0];
    return capability == GL_DEBUG_OUTPUT && context->debug;
}

__attribute__((weak)) void legacy_emit_vertex(struct context *context, const float position[4])
{
    (void)position;
    context_note_unsupported(context, "immediate mode");
}

__attribute__((weak)) void raster_draw(struct context *context, const struct draw *draw)
{
    (void)draw;
    context_note_unsupported(context, "drawing");
}

__attribute__((weak)) void raster_mark_unknown(struct context *context)
{
    (void)context;
}

__attribute__((weak)) void texture_mark_image_units_unknown(struct context *context)
{
    (void)context;
}
