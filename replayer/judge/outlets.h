// Reporting the undefined data that comes out of a trace, at the call that first used it.
#pragma once

#include "validator/compare/judge.h"
#include "validator/hazards/hazards.h"

// What a finding needs of a call that has gone by.
struct origin_notes {
    struct call_scene *first_use; // or NULL
    const struct rule *told_as;   // likewise
    bool accounted_for;           // by a finding of the first reading
};

struct outlets {
    struct tracker tracker;
    ARRAY(struct origin_notes) notes; // for each of the tracker's origins
    // The framebuffers, by their name + 1, whose depth or stencil is known to go uncleared.
    struct id_map uncleared;
    // A frame is blank if none of its pixels is defined.
    uint64_t frames_written, blanks_before_those, blanks_after_those;
    uint64_t readbacks_offscreen;
};

static inline bool outlets_have_new_origins(const struct outlets *outlets)
{
    return outlets->notes.count < outlets->tracker.inquiry.origins.count;
}

// After each call: keeps its scene, if it was the first to use some undefined data.
void outlets_note_uses(struct outlets *outlets, const struct judge *judge);
// The current call presents or reads back `output`. Findings go to `report`.
void outlets_judge(struct outlets *outlets, struct judge *judge, struct report *report,
                   const struct output *output);
// The current draw tests depth or stencil that a finding says was not cleared.
void outlets_note_uncleared(struct outlets *outlets);
// How many blank frames were not meant to be looked at. Programs swap to bring a window up and as
// they close it, and one that reads its pictures from a framebuffer object needs no window at all.
uint64_t outlets_idle_swaps(const struct outlets *outlets);
void outlets_free(struct outlets *outlets);
