#include "reference/legacy/pipeline.h"

void legacy_raster_state(const struct context *context, struct legacy_raster_state *state)
{
    bool legacy = context_is_compatibility(context);
    *state = (struct legacy_raster_state){
        .clamp_vertex_color = legacy ? GL_TRUE : GL_FALSE,
        .clamp_fragment_color = legacy ? GL_FIXED_ONLY : GL_FALSE,
    };
}

const float *legacy_current_attribute(const struct context *context, int slot)
{
    static const float origin[4] = {0, 0, 0, 1}, ones[4] = {1, 1, 1, 1}, normal[4] = {0, 0, 1, 1};
    (void)context;
    if (slot == ATTRIBUTE_COLOR || slot == SOURCE_EDGE_FLAG)
        return ones;
    return slot == ATTRIBUTE_NORMAL ? normal : origin;
}

struct legacy_stage legacy_vertex_stage(struct context *context)
{
    context_note_unsupported(context, "fixed-function vertex processing");
    return (struct legacy_stage){0};
}

struct legacy_stage legacy_fragment_stage(struct context *context)
{
    context_note_unsupported(context, "fixed-function fragment processing");
    return (struct legacy_stage){0};
}

void legacy_fill_uniforms(struct context *context, const struct executable *executable,
                          uint32_t *uniforms)
{
    (void)executable;
    (void)uniforms;
    context_note_unsupported(context, "the fixed-function state's uniforms");
}
