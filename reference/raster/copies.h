// Copies of planes for sampling: decoded ones of compressed images, and plain ones of images that a
// draw both reads and writes. Each is kept until its plane changes.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "reference/state/image.h"

struct plane_copies {
    struct id_map by_plane;
    size_t size;
    bool met_undecodable; // in this draw; see pixel_block_is_decodable                  // of all
                          // the copies
    ARRAY(struct plane **) lists; // handed out for this draw
};

// The uncompressed format that copies of a format have.
const struct pixel_format *copied_format(const struct pixel_format *format);
// A copy of each of an image's layers, to be used until copies_end_draw; NULL without the memory.
struct plane *const *copies_of(struct plane_copies *copies, const struct image *image);
void copies_end_draw(struct plane_copies *copies);
void copies_free(struct plane_copies *copies);
