// Finding out whether undefined data reaches what a program presents or reads back.
//
// Transfers carry the certainty of texels exactly, so the question is what draws do. A first
// reading of the trace runs none: it notes which may take undefined data, and at which outlets
// their results come out. An agenda is chosen from that. A second reading runs the draws of the
// agenda, each once more with other values in place of the undefined ones: what then comes out
// differently is undefined too.
#pragma once

#include "reference/state/context.h"
#include "reference/state/inquiry.h"

// A call at which the results of suspect draws come out.
struct outlet {
    uint64_t call, frame;
    pass_id pass;
    char function[48];
    struct suspicions suspicions;
    // For a draw, a bit for each texture unit of which it is asked whether a lookup reads it.
    uint64_t units;
    bool told; // the first reading has already found undefined texels here
};

struct call_range {
    uint64_t first, last;
};

// What the second reading does. All are in the order of their calls.
struct agenda {
    ARRAY(struct call_range) draws;
    ARRAY(struct outlet) outlets;
    ARRAY(struct outlet) left_out; // for their cost, though no outlet on the agenda is like them
    size_t repeats_left_out;
    // What loops in shaders cost is known only as they run, so the reading stops after so many
    // texture lookups.
    uint64_t most_lookups;
    bool thorough;
};

// Memory that is kept from draw to draw, since fresh pages are dear.
struct scratch {
    uint8_t *bytes;
    size_t size;
};

enum tracking {
    TRACK_TRANSFERS, // only: there is to be no second reading
    TRACK_SUSPECTS,
    TRACK_AGENDA,
    TRACK_EVERY_DRAW,
};

struct tracker {
    struct inquiry inquiry; // first, so that a context finds the tracker
    enum tracking tracking;
    uint64_t frame;

    // Of the first reading.
    ARRAY(struct outlet) outlets;
    struct id_map suspicion_numbers;
    struct id_map omitting;  // whether some programs leave anything unwritten for some targets
    uint64_t cost;           // of all passes
    uint64_t pixels_of_pass; // that the open one's cost counts
    pass_id last_draw_pass;  // 0 if that draw wrote nothing

    // Of the second.
    const struct agenda *agenda;
    struct scratch scratch;
    struct id_map variants; // of struct stage_code; see variant.h
    uint64_t lookups;
    uint64_t draws_sampled; // run at only a few pixels, for their cost
    size_t next_draws, next_outlet;
    uint64_t units_read; // of those that the current call's outlet asks about
};

void tracker_start(struct tracker *tracker, enum tracking tracking, const struct agenda *agenda);
void tracker_free(struct tracker *tracker);

// NULL unless the context is under an inquiry.
static inline struct tracker *tracker_of(const struct context *context)
{
    return (struct tracker *)context->inquiry;
}

static inline bool tracker_is_spent(const struct tracker *tracker)
{
    return tracker->agenda && tracker->lookups > tracker->agenda->most_lookups;
}

static inline uint64_t unit_bit(int unit)
{
    return (uint64_t)1 << unit % 64;
}

// In the second reading: the agenda's outlet at the current call, or NULL.
const struct outlet *tracker_outlet(struct tracker *tracker, uint64_t call);
// In the first: the current call presents or reads back these components of a plane.
void suspect_outlet(const struct context *context, const struct plane *plane, unsigned components,
                    bool told);
// In the first: the draw just made may or may not read a texture unit. `key` stands for the
// question, whatever the object or the frame.
void suspect_unit(const struct context *context, int unit, uint64_t key);

// Unless `thorough`, the draws are held to a budget.
void agenda_choose(struct agenda *agenda, const struct tracker *tracker, bool thorough);
// Leaves out all outlets but the first so many.
void agenda_cut(struct agenda *agenda, size_t kept);
void agenda_free(struct agenda *agenda);

// Undefined texels of one origin, at an outlet.
struct sighting {
    origin_id origin;
    uint64_t pixels;
    int x, y; // of the first
};

enum {
    MOST_SIGHTINGS = 32
};

// Returns how many it found.
int sightings_find(const struct plane *plane, struct rect rect, unsigned components,
                   struct sighting sightings[MOST_SIGHTINGS]);

// What takes the place of rasterize_draw in the two readings.
void suspect_draw(struct context *context, const struct draw *draw);
void try_draw(struct context *context, const struct draw *draw);
