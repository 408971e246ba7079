// How a draw suits the framebuffer that it goes to.
#include "validator/rules/draw.h"

void check_draw_target(const struct context *context)
{
    (void)context;
}
