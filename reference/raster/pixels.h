// Where a viewport, and the pixels of a struct pixel_rectangle, land.
#pragma once

#include "formats/base/integers.h"
#include "reference/raster/primitive.h"

#include <math.h>

// The first pixel whose centre is at or past a window coordinate.
static inline int first_pixel_from(double coordinate)
{
    return coordinate > -WINDOW_LIMIT
               ? (int)ceil((coordinate < WINDOW_LIMIT ? coordinate : WINDOW_LIMIT) - 0.5)
               : (int)-WINDOW_LIMIT;
}

static inline struct rect viewport_pixels(const struct viewport *viewport)
{
    int x = first_pixel_from(viewport->x), y = first_pixel_from(viewport->y);
    return (struct rect){x, y, first_pixel_from(viewport->x + viewport->width) - x,
                         first_pixel_from(viewport->y + viewport->height) - y};
}

static inline struct rect pixels_box(const struct pixel_rectangle *pixels)
{
    const float *corner = pixels->origin.position;
    int x0 = first_pixel_from(corner[0]), y0 = first_pixel_from(corner[1]);
    int x1 = first_pixel_from(corner[0] + (double)pixels->zoom_x * pixels->width);
    int y1 = first_pixel_from(corner[1] + (double)pixels->zoom_y * pixels->height);
    int x = min_int(x0, x1), y = min_int(y0, y1);
    return (struct rect){x, y, max_int(x0, x1) - x, max_int(y0, y1) - y};
}

// What a driver may touch: it may put an edge that is at a pixel's centre on either side of it.
static inline struct rect pixels_reach(const struct pixel_rectangle *pixels)
{
    struct rect box = pixels_box(pixels);
    return (struct rect){box.x - 1, box.y - 1, box.width + 2, box.height + 2};
}

static inline size_t pixels_step(int pixel, float corner, float zoom, int count)
{
    double place = (pixel + 0.5 - corner) / zoom;
    place = zoom < 0 ? ceil(place) - 1 : place;
    return place > 0 ? (size_t)(place < count ? place : count - 1) : 0;
}

// The element of the arrays that covers a pixel, or is the nearest to it.
static inline size_t pixels_index(const struct pixel_rectangle *pixels, int x, int y)
{
    const float *corner = pixels->origin.position;
    return pixels_step(y, corner[1], pixels->zoom_y, pixels->height) * (size_t)pixels->width +
           pixels_step(x, corner[0], pixels->zoom_x, pixels->width);
}
