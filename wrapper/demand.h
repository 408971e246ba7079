// The shim's side of `glwitness capture`; see formats/trace/request.h.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// False, after a message, if it cannot.
bool demand_listen(void);
// As a frame starts. Returns how many frames are asked for, or 0.
uint64_t demand_take(uint64_t frame);
// `path` is NULL if the capture failed. Does nothing unless one was under way.
void demand_finish(const char *path, uint64_t first_frame, uint64_t frames);
// In the child of a fork.
void demand_disown(void);
