// The fragments that a driver may make for glDrawPixels, glCopyPixels and glBitmap.
#pragma once

#include "reference/bounds/dispute.h"

// `slack` is how far from the pixel's centre a driver may in effect look, in pixels.
enum truth rectangle_covers(const struct pixel_rectangle *pixels, int x, int y, double slack);
// What the image may give there: a colour, or a depth and then a stencil index as a number.
struct intervals rectangle_value(const struct pixel_rectangle *pixels, int x, int y, double slack);

// A bitmap whose corner is all but on a pixel's edge may go on either side of it. This returns it
// at the place that accounts for most of what the driver changed. The draw is not yet rendered.
struct pixel_rectangle rectangle_place_bitmap(struct dispute *dispute);
// Writes a rectangle of stencil indices, which makes no fragments, with its bounds.
void rectangle_bound_stencils(const struct plan *plan, double slack);
