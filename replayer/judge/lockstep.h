// Keeping the reference's images in step with a live driver's: each one that a call wrote is read
// from the driver, judged, and then taken over, so that the next call is judged on the driver's own
// inputs and one fault gives one finding.
#pragma once

#include "reference/state/live_driver.h"
#include "reference/state/query.h"
#include "replayer/judge/home.h"
#include "validator/compare/judge.h"

// The driver's texels of a plane, as of the current call.
struct driver_read {
    const struct plane *of;
    struct plane *texels;
    struct rect rect;
    uint64_t last_used;
};

struct lockstep {
    struct live_driver driver; // first, so that its functions find the lockstep
    struct judge *judge;
    struct replay *live;
    struct id_map homes; // where each plane was last found
    struct driver_read reads[LIVE_DRIVER_KEPT_PLANES + 2];
    uint64_t read_count;
};

// What is kept for each context.
struct lockstep_notes {
    struct probe_tools tools;
    GLuint active_queries[QUERY_TIME_ELAPSED][MAX_FEEDBACK_BUFFERS]; // after the last call
};

void lockstep_open(struct lockstep *lockstep, struct judge *judge, struct replay *live);
struct lockstep_notes *lockstep_notes(struct context *context);
// Deals with the planes written since the last time, and with what was counted and captured.
void lockstep_catch_up(struct lockstep *lockstep);
// The part of that which is not about images.
void lockstep_follow_results(struct lockstep *lockstep, struct context *context);
// The same alone, unless the driver cannot be asked just now.
void lockstep_follow_queries(struct lockstep *lockstep);
// The part about the buffers that shaders have written.
void lockstep_follow_stores(struct lockstep *lockstep, struct context *context);
// The probes would be errors between glBegin and glEnd, and would be compiled into a list.
bool lockstep_can_probe(const struct lockstep *lockstep);
// The image with the driver's name for it.
struct live_image lockstep_live_image(const struct lockstep *lockstep, const struct home *home);
// These two are the live driver's.
void lockstep_await_writes(struct live_driver *driver);
uint8_t *lockstep_read_buffer(struct live_driver *driver, const struct buffer *buffer, size_t start,
                              size_t size);
// Forgets the planes instead.
void lockstep_skip(void);
void lockstep_free(struct lockstep *lockstep);
