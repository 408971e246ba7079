// Taking a draw's shapes, in order, through the disputed pixels. Threads share the bands.
#pragma once

#include "reference/bounds/band.h"
#include "reference/bounds/outlines.h"

#include <stdatomic.h>

// Which shapes are taken to a pixel, from the cheapest to the surest.
enum shape_choice {
    SHAPES_COVERING, // those that the reference has there
    SHAPES_NEARBY,
    SHAPES_ALL, // wherever their bounds let them be
};

// Gets each band when all shapes have been through it, and leaves its marks at zero.
typedef void band_finisher(void *user, const struct band *band);

struct sweep {
    struct shape_list *list;
    struct outline_rules rules;
    enum shape_choice choice;
    bool widened;       // the list's boxes are all that a driver's shapes may reach
    atomic_int lost;    // see shape_list.lost: shapes that may be anywhere are left out
    atomic_bool astray; // a geometry shader could not be followed
    struct sweeper *sweepers[MAX_THREADS];
};

// All the pixels that a driver's shapes may reach, or more where that is quicker to judge.
struct rect sweep_reach(struct shape_list *list);
// One serves all layers of a draw.
void sweep_open(struct sweep *sweep, struct shape_list *list);
void sweep_choose(struct sweep *sweep, enum shape_choice choice, int threads);
// Adds to the boxes of the shapes all that they may reach, as the list has them now.
void sweep_widen(struct sweep *sweep, int threads);
// `watch` goes to the bands, and may be NULL.
void sweep_run(struct sweep *sweep, const struct dispute *dispute,
               const struct fragment_watch *watch, band_finisher *finish, void *user);
// Visits, on this thread, the outlines of the shapes that a run would take.
void sweep_outlines(struct sweep *sweep, const struct dispute *dispute, outline_visitor *visit,
                    void *user);
// The one for this thread.
struct vertex_group *sweep_vertices(struct sweep *sweep);
void sweep_close(struct sweep *sweep);
