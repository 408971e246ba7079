// Holds what a replay gave against what was recorded.
#pragma once

#include "replayer/replay.h"

enum mismatch_kind {
    MISMATCH_NONE,
    MISMATCH_ERROR,
    MISMATCH_STATUS,
    MISMATCH_READBACK,
    MISMATCH_BUFFER,
    MISMATCH_SNAPSHOT,
};

// Adds the readbacks and snapshots that it compares to *compared, and describes a mismatch.
enum mismatch_kind verify_step(const struct trace_event *recorded, const struct replay_step *step,
                               uint64_t *compared, struct text *message);
const char *mismatch_kind_name(enum mismatch_kind kind);
