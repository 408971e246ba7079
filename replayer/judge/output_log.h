// What the live driver gave the program in the lockstep run, kept as hashes in a file so that other
// processes can hold their own replays against it. Events are counted from 0, side events too.
#pragma once

#include "replayer/replay.h"

#include <stdio.h>

enum log_entry_kind {
    LOG_OUTPUT,  // a frame, pixels that were read back, or a buffer's bytes
    LOG_UNKNOWN, // the reference could not tell what the event does
    LOG_RACY,    // it is for the program, not the driver, to wait before this event
    LOG_BATCHED, // the driver may draw it as one with the draw before
};

struct log_entry {
    uint64_t event;
    enum log_entry_kind kind;
    // For an output:
    int param;          // of the call that holds it
    uint64_t size;      // in bytes
    uint64_t hash;      // of its judged bits
    uint64_t mask_size; // of the packed mask of those, which follows; 0 if all are judged
};

// These run in the lockstep, after the reference has had the event. Returns whether it is an
// output.
bool output_log_add(FILE *log, uint64_t index, const struct trace_event *event,
                    const struct replay_step *step);
void output_log_mark(FILE *log, uint64_t index, enum log_entry_kind kind);

struct log_reader {
    int descriptor;
    off_t position; // just past `entry`, at its mask
    struct log_entry entry;
    bool has_entry;
    uint64_t complete_to; // for a log that is still growing: the first event that it may lack
};

// Moves to the next entry; a zeroed reader with a descriptor moves to the first. At the end
// it stays where it is, and may be tried again when the log has grown.
bool log_reader_next(struct log_reader *reader);
// A replay's bytes for the current entry, with the unjudged bits cleared, for the caller to free.
// NULL if the replay has none of that size.
uint8_t *log_reader_judged_bytes(const struct log_reader *reader, const struct trace_event *event,
                                 const struct replay_step *step);
bool log_entry_matches(const struct log_entry *entry, const uint8_t *judged_bytes);
