// Watching the stores and atomic operations of a dispatch, to other memory than shared variables.
#pragma once

#include "reference/raster/dispatch.h"

struct seen_write {
    const struct memory_request *request;
    uint8_t *const *places; // by lane
    lane_mask lanes;
    size_t size;
    uint32_t first_group, group_size; // the lanes go through the groups in order
};

// Any thread may call it, and again for work that is begun afresh.
struct write_watch {
    void (*see)(const struct write_watch *watch, const struct seen_write *write);
};

// As schedule_dispatch. `watch` may be NULL.
void schedule_watched_dispatch(struct raster_state *raster, const struct dispatch *dispatch,
                               const struct write_watch *watch);

// The turn of a dispatch that this thread is running.
extern _Thread_local struct watched_turn {
    const struct write_watch *watch;
    uint32_t first_group;
} thread_turn;
