#include "reference/commands/context.h"

// Each is defined beside its state.
extern const struct context_part debug_part, foreign_part, buffer_part, texture_part,
    framebuffer_part, render_part, vertex_part, program_part, query_part, feedback_part,
    transfer_part, stencil_sides_part, legacy_part, raster_part, bounds_part;

struct context *context_create(const struct context_settings *settings)
{
    // They are created in this order, and destroyed in the reverse.
    static const struct context_part *const parts[] = {
        &debug_part,       &foreign_part,       &buffer_part,   &texture_part,
        &framebuffer_part, &stencil_sides_part, &render_part,   &vertex_part,
        &program_part,     &query_part,         &feedback_part, &transfer_part,
        &legacy_part,      &raster_part,        &bounds_part,   NULL};
    return context_assemble(settings, parts);
}
