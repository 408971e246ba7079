#include "replayer/drivers/notices.h"

#include "formats/base/alloc.h"
#include "replayer/egl_driver/mesa.h"
#include "replayer/input.h"

#include <stdlib.h>
#include <string.h>

bool renderer_is_software(const char *renderer)
{
    static const char *const signs[] = {"llvmpipe",
                                        "softpipe",
                                        "lavapipe",
                                        "SwiftShader",
                                        "glwitness",
                                        "Software Rasterizer",
                                        "Microsoft Basic Render"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcasestr(renderer, signs[i]))
            return true;
    return false;
}

static bool may_mean_gpu(const struct egl_name *name)
{
    return name->kind == EGL_USUAL_RENDERER
               ? name->source != EGL_FROM_LIBRARY
               : name->kind != EGL_MESA_RENDERER || egl_name_asks_for(name, "zink");
}

static bool is_true_of(const char *name, bool (*test)(const struct egl_name *))
{
    struct egl_name parsed;
    struct text ignored = {0};
    bool parses = strcmp(name, "reference") != 0 && egl_name_parse(name, &parsed, &ignored);
    text_free(&ignored);
    if (!parses)
        return false;
    bool holds = test(&parsed);
    free(parsed.path);
    return holds;
}

bool driver_borrows_vulkan(const char *name)
{
    return is_true_of(name, mesa_borrows_vulkan);
}

void driver_give_notices(const char *name, const char *renderer)
{
    static ARRAY(char *) told;
    if (!renderer)
        return;
    for (size_t i = 0; i < told.count; i++)
        if (strcmp(told.items[i], name) == 0)
            return;
    ARRAY_PUSH(told, alloc_string(name));
    // Opening zink sets the variable itself where there is no GPU.
    bool forced = getenv("LIBGL_ALWAYS_SOFTWARE") && !strstr(renderer, "zink");
    if (renderer_is_software(renderer) && is_true_of(name, may_mean_gpu))
        input_notice("the driver %s is a software renderer, %s, so no GPU is used%s", name,
                     renderer, forced ? "; LIBGL_ALWAYS_SOFTWARE is set" : "");
    if (driver_borrows_vulkan(name))
        input_notice("the driver %s runs on the system's Vulkan driver, since its folder has none",
                     name);
}
