#pragma once

#include <X11/Xlib.h>
#include <stdbool.h>

// False if the drawable is gone. The error of that never reaches the program's handler.
bool x_window_measure(Display *display, Drawable drawable, int *width, int *height);
