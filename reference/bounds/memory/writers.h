// Which work group wrote each texel and word in the reference's own run of a dispatch.
#pragma once

#include "reference/bounds/memory/journal.h"
#include "reference/bounds/memory/units.h"
#include "reference/raster/write_watch.h"
#include "reference/transfer/row_codec.h"

struct writer {
    uint32_t group;
    bool single; // exactly one group has written; if not, the rest means nothing
    // The driver has the last value that it stored, rounded up or down to the image's format.
    bool rounded;
};

struct region_writers {
    const uint8_t *bytes, *given;
    size_t size, unit;
    struct row_codec codec;
    _Atomic uint32_t *states; // for each unit
};

struct writers {
    struct write_watch watch;
    size_t count;
    struct region_writers *regions; // as the journal has them
};

// `given` has the driver's bytes for each region that is written, and NULL for the others. Returns
// false if there is too much to keep. Either way, the caller frees them.
bool writers_open(struct writers *writers, const struct journal *journal, uint8_t *const *given,
                  const struct dispatch *dispatch);
struct writer writer_of(const struct writers *writers, size_t region, size_t unit);
void writers_free(struct writers *writers);
