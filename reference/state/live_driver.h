// What the reference may ask of the driver that `diff` judges, which has already run the current
// call. This is the only way from the reference to a driver. replayer/judge/lockstep.c provides it.
#pragma once

#include "reference/state/context.h"

struct buffer;

enum {
    LIVE_DRIVER_KEPT_PLANES = 10
};

struct live_driver {
    // The driver's texels of a plane, in a plane of the same layout that holds at least `rect` and
    // lasts until LIVE_DRIVER_KEPT_PLANES others have been read. NULL if they cannot be read.
    const struct plane *(*read_plane)(struct live_driver *driver, const struct plane *plane,
                                      struct rect rect);
    // Where the driver has the samples of the draw framebuffer. False if it cannot tell. It may be
    // NULL.
    bool (*sample_positions)(struct live_driver *driver, int count, float (*positions)[2]);
    // Makes all that shaders have written visible to the reads.
    void (*await_writes)(struct live_driver *driver);
    // Some bytes of a buffer, which the caller frees. NULL if they cannot be read.
    uint8_t *(*read_buffer)(struct live_driver *driver, const struct buffer *buffer, size_t start,
                            size_t size);
    // Has the driver get on with the call while the reference does. It may be NULL.
    void (*start_work)(struct live_driver *driver);

    bool exact; // the reference must give its own texels, as in a replay
    // Whether one blit, dispatch or set of mipmaps, or a draw that is not one of many, is all that
    // the call does, and the reference's own texels are not wanted afterwards. It may then take
    // over those of the driver's that it has found to be within narrow bounds, and adds them to
    // `taken`.
    bool takes_over;
    _Atomic uint64_t taken;
};

// Whether a value that is surely within its bounds may be let through without working them out.
// GLWITNESS_SHORTCUTS=off says no, which must change no verdict.
bool shortcuts_are_on(void);
