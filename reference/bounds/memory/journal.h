// The memory that the shaders of one draw or dispatch reach, and what they may leave in it.
//
// The invocations of one stage at a time are recorded, on one thread, by running their annotated
// code over intervals; order.h says why that takes several passes. Any other run of a stage only
// views the journal. The buffers and images themselves stay as they were until it is committed.
#pragma once

#include "reference/bounds/memory/access_log.h"
#include "reference/bounds/memory/awaited.h"
#include "reference/raster/dispatch.h"
#include "reference/raster/memory.h"

// The regions of one block, counter buffer or image: one for each layer, or NULL if it has none.
struct reached {
    struct region **layers;
};

struct journal {
    const struct plan *plan;
    ARRAY(struct region *) regions;
    struct reached *reached[STAGE_COUNT][SPACE_SHARED]; // by resource
    struct region *shared;
    // Other draws of the call may be running at the same time, and some came before this one.
    bool among_draws, after_draws;

    struct ordering ordering;
    int pass; // from 0
    uint32_t invocations;
    // The stage that is being recorded, or STAGE_COUNT; and how often each invocation may run.
    enum shader_stage recording;
    bool may_not_run;
    uint32_t most_runs;

    // If set, what the shaders write is not followed: it may be anything, or it is unknown.
    bool lost;
    const char *obstacle; // NULL for the former

    struct access_log *log; // for `validate`; else NULL
    int64_t budget;         // the instructions that a pass may still evaluate
    bool partial;           // some invocations were left out
};

// The stages of a plan that use storage blocks, images or counters.
stage_set stages_using_memory(const struct plan *plan);
// The number of a stage's blocks, counter buffers or images.
int memory_resource_count(const struct stage_plan *stage, enum memory_space space);

// Evaluators that are opened from now until it is closed use it.
struct journal *journal_open(struct raster_state *raster);
// Accepts NULL.
void journal_close(struct journal *journal);
// `obstacle` is a string literal and a noun phrase, or NULL if the specification is the reason.
void journal_lose(struct journal *journal, const char *obstacle);
// Calls `record` for each pass, and returns the instructions that they evaluated.
int64_t journal_settle(struct journal *journal, int64_t budget,
                       void (*record)(struct journal *journal, void *user), void *user);

// Whether the pass should go on to more invocations.
static inline bool journal_goes_on(struct journal *journal)
{
    journal->partial |= journal->budget < 0;
    return journal->budget >= 0 && (journal->log || !journal->lost);
}

// commit.c. These have the reference itself write memory between them, and then put that aside.
void journal_begin_run(struct journal *journal);
void journal_end_run(struct journal *journal);
// The driver's region_bytes, which the caller frees. NULL if they cannot be read.
uint8_t *region_read_driver(const struct journal *journal, const struct region *region);
// Gives the images their bounds, and has the buffers awaited.
void journal_commit(struct journal *journal);
// Makes unknown what may have been written, in place of that.
void journal_mark_unknown(const struct journal *journal);

// shortcut.c: runs a dispatch, and commits the results if those of the driver can be allowed
// without a pass over all its work groups.
bool journal_commit_if_near(struct journal *journal, const struct dispatch *dispatch);
