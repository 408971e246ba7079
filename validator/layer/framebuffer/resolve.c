#include "validator/layer/framebuffer/resolve.h"

#include <string.h>

static bool takes_name(void)
{
    return api_functions[layer_function()].params[0].type != API_TYPE_ENUM;
}

// EXT_direct_state_access makes an object of any name that it is given.
static bool creates_objects(void)
{
    return strstr(api_functions[layer_function()].name, "EXT");
}

struct framebuffer *resolve_named_framebuffer(GLuint name)
{
    return creates_objects() ? framebuffer_obtain(layer_context(), name)
                             : check_framebuffer_name(layer_context(), name);
}

struct framebuffer *resolve_framebuffer(GLuint target_or_name)
{
    return takes_name() ? resolve_named_framebuffer(target_or_name)
                        : check_framebuffer_target(layer_context(), target_or_name);
}

struct renderbuffer *resolve_renderbuffer(GLuint target_or_name)
{
    if (!takes_name())
        return check_renderbuffer_target(layer_context(), target_or_name);
    if (creates_objects())
        renderbuffer_obtain(layer_context(), target_or_name);
    return check_renderbuffer_name(layer_context(), target_or_name);
}
