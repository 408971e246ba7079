// The raster position, and the commands that put pixels there.
#pragma once

#include "reference/legacy/state.h"
#include "reference/transfer/transfer.h"

void legacy_raster_position(struct context *context, const float position[4]);
void legacy_window_position(struct context *context, const float position[4]);

void legacy_draw_pixels(struct context *context, int width, int height,
                        const struct client_pixels *pixels);
// `format` is the base format to copy.
void legacy_copy_pixels(struct context *context, const struct read_source *source, struct rect rect,
                        GLenum format);
void legacy_bitmap(struct context *context, int width, int height, const float origin[2],
                   const float move[2], const struct client_pixels *pixels);
// Unpacks a GL_BITMAP image to a byte for each pixel; false if there is none.
bool legacy_unpack_bitmap(const struct client_pixels *pixels, int width, int height,
                          uint8_t *bytes);

// The formats that NV_copy_depth_to_color adds to legacy_copy_pixels.
static inline bool copies_depth_to_color(GLenum format)
{
    return format == GL_DEPTH_STENCIL_TO_RGBA_NV || format == GL_DEPTH_STENCIL_TO_BGRA_NV;
}
