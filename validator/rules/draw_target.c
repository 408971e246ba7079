// How a draw suits the framebuffer that it goes to.
#include "validator/rules/draw.h"
#include "validator/rules/framebuffer_complete.h"

void check_draw_target(const struct context *context)
{
    check_framebuffer_drawable(context, context->framebuffers->draw);
}
