// Tells users when a driver is not what its name lets them expect.
#pragma once

#include <stdbool.h>

// By its GL_RENDERER.
bool renderer_is_software(const char *renderer);
// Whether the name is of a folder's zink, which has to run on the system's Vulkan driver.
bool driver_borrows_vulkan(const char *name);
// For a driver that has been opened: says, once for each name, if it borrows Vulkan, or renders in
// software though its name does not say so. Nothing is said if `renderer` is NULL.
void driver_give_notices(const char *name, const char *renderer);
