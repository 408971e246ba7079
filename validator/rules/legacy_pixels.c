// The rules of the legacy pixel commands.
#include "reference/state/surface.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/rules/framebuffer_complete.h"
#include "validator/rules/legacy.h"

RULE(map_size, "pixel-map/size", IN_GL, INVALID_VALUE, "glPixelMap",
     "the size is not from 1 to GL_MAX_PIXEL_MAP_TABLE, or for a map of indices is no power of two",
     "pad the table");
RULE(integers, "draw-pixels/integer-format", IN_GL, INVALID_OPERATION, "glDrawPixels",
     "the pixels are integers", "upload them to a texture, and draw or blit that");
RULE(missing, "draw-pixels/buffer-missing", IN_GL, INVALID_OPERATION, "glDrawPixels glCopyPixels",
     "the draw framebuffer lacks the depth or stencil buffer that the pixels are for",
     "attach one, or ask for a config that has one");
RULE(no_accum, "accum/no-buffer", IN_GL, INVALID_OPERATION, "glAccum",
     "there is no accumulation buffer, or the read and draw framebuffers differ",
     "ask for a config that has one, or accumulate in a floating-point framebuffer");

void check_pixel_map(const struct context *context, GLenum map, GLsizei size)
{
    check_legacy_range(context, "map", map, GL_PIXEL_MAP_I_TO_I, PIXEL_MAP_COUNT);
    bool of_indices = map >= GL_PIXEL_MAP_I_TO_I && map <= GL_PIXEL_MAP_I_TO_A;
    VIOLATE_IF(size < 1 || size > context_limit(context, GL_MAX_PIXEL_MAP_TABLE) ||
                   (of_indices && size & (size - 1)),
               map_size, "mapsize is %d", size);
}

void check_pixel_target(const struct context *context, GLenum base_format, bool integer)
{
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    VIOLATE_IF(integer, integers, "the format is an integer one");
    if (!check_framebuffer_drawable(context, framebuffer))
        return;
    struct draw_targets targets;
    framebuffer_draw_targets(context, framebuffer, &targets);
    bool both = base_format == GL_DEPTH_STENCIL;
    VIOLATE_IF((both || base_format == GL_DEPTH_COMPONENT) && !targets.depth.format, missing,
               "%s has no depth buffer", object_describe(framebuffer));
    VIOLATE_IF((both || base_format == GL_STENCIL_INDEX) && !targets.stencil.format, missing,
               "%s has no stencil buffer", object_describe(framebuffer));
}

void check_accum(const struct context *context, GLenum operation)
{
    const struct framebuffer_state *state = context->framebuffers;
    check_legacy_range(context, "op", operation, GL_ACCUM, 5);
    check_framebuffer_drawable(context, state->draw);
    VIOLATE_IF(state->draw != state->window || state->read != state->window ||
                   !context->draw_surface || !context->draw_surface->accum.format ||
                   context->draw_surface != context->read_surface,
               no_accum, "%s is drawn to, and %s read from", object_describe(state->draw),
               object_describe(state->read));
}
