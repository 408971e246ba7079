// What a planned draw or dispatch does with each plane, told to the thread's observer.
#pragma once

#include "reference/raster/plan.h"
#include "reference/transfer/observer.h"

// All its writes are `by_shader`. With `covers`, it replaces what it writes within `reach`.
void observe_plan(const struct plan *plan, bool covers, struct rect reach);
// A swap, which copies the back buffer to the front.
void observe_swap(const struct surface *surface);
// Whether it changes buffers, or anything else that is not an image of its framebuffer.
bool plan_has_side_effects(const struct plan *plan);
