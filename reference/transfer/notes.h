// Taking the notes of struct transfer_notes.
#pragma once

#include "reference/transfer/pixel_transfer.h"

// The box may reach outside the image. For the second, it is a rectangle of some first layers.
void note_use(struct context *context, const struct image *image, struct box box,
              enum transfer_use use);
void note_attachment_use(struct context *context, const struct image *image, struct rect rect,
                         int layers, enum transfer_use use);
// For a copy between two rectangles, each within its plane. Returns whether they overlap.
bool note_copy(struct context *context, struct plane *to, struct rect target, struct plane *from,
               struct rect source, unsigned components);
void note_rows(struct context *context, const struct client_pixels *pixels,
               const struct pixel_layout *layout);
// After an upload to a box of texels or blocks. `buffer` is NULL for the program's memory.
void note_upload(const struct context *context, const struct image *image, struct box box,
                 const struct store *buffer);
