// The window of `replay --window`.
#pragma once

#include "validator/report/frames.h"

struct frame_window;

// It appears with its first frame. Open it before any driver.
struct frame_window *frame_window_open(const char *title, struct text *error);
// False once the user has closed it.
bool frame_window_show(struct frame_window *window, struct frame frame);
void frame_window_close(struct frame_window *window);
