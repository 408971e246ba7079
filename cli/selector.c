#include "cli/selector.h"

bool selector_check(struct look_selector *selector)
{
    selector->has_sample = selector->sample >= 0;
    bool attached = selector->attachment || selector->framebuffer;
    if ((selector->texture != NULL) + (selector->renderbuffer != NULL) + attached > 1)
        return !command_misused("give only one of --texture, --renderbuffer and --attachment");
    if (selector->attachment && !look_is_attachment(selector->attachment))
        return !command_misused("--attachment needs color0, color1..., depth, stencil, front or "
                                "back, not \"%s\"",
                                selector->attachment);
    return true;
}
