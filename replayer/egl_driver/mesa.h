// Steers Mesa, and the loaders in front of it, to the build and the renderer that a name asks for.
#pragma once

#include "replayer/egl_driver/folder.h"
#include "replayer/egl_driver/name.h"

// All zeroes is one that was never prepared.
struct mesa_build {
    struct library_folder folder;
    const char *library; // the EGL library to load
    char *scratch;       // a folder of files that point the loaders at the build
};

// Call these two before the EGL library is loaded.
void mesa_select_renderer(const struct egl_name *name);
bool mesa_build_prepare(struct mesa_build *build, const struct egl_name *name, struct text *why);
// Once a display is open, with its EGL_VENDOR: whether all of Mesa that is in use is the build's.
bool mesa_build_confirm(const struct mesa_build *build, const char *vendor, struct text *why);
void mesa_build_finish(struct mesa_build *build);
// Whether it is the zink of a folder that has no Vulkan driver, and so runs on the system's.
bool mesa_borrows_vulkan(const struct egl_name *name);
