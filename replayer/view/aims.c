#include "replayer/view/aims.h"

#include "reference/history/rehearsal.h"
#include "reference/history/uses.h"
#include "reference/raster/state.h"

#include <string.h>

enum {
    MOST_RUNS = 16,
    LONGEST_GAP = 32, // between two calls of one run
};

struct runs {
    int count;
    struct {
        uint64_t first, last;
    } items[MOST_RUNS];
};

static const struct look *followed;
// By address. A plane that takes a freed one's place inherits its runs, which does no harm.
static struct id_map planes;

static void note_use(struct observer *observer, const struct plane_use *use)
{
    (void)observer;
    if (!use->asked)
        return;
    struct runs *runs = id_map_get(&planes, (uintptr_t)use->plane);
    if (!runs)
        id_map_put(&planes, (uintptr_t)use->plane, runs = NEW(struct runs));
    if (!runs->count || followed->call - runs->items[runs->count - 1].last > LONGEST_GAP) {
        if (runs->count == MOST_RUNS) { // the oldest two become one
            runs->items[1].first = runs->items[0].first;
            memmove(runs->items, runs->items + 1, (size_t)--runs->count * sizeof *runs->items);
        }
        runs->items[runs->count++].first = followed->call;
    }
    runs->items[runs->count - 1].last = followed->call;
}

static bool note_dispatch(struct observer *observer, struct raster_state *raster)
{
    (void)observer;
    observe_plan(&raster->plan, false, (struct rect){0});
    return true;
}

static void run_draw(struct observer *observer, struct raster_state *raster)
{
    note_dispatch(observer, raster);
    plan_run(raster);
}

void aims_follow(const struct look *look)
{
    static struct observer observer = {note_use, run_draw, note_dispatch};
    followed = look;
    thread_observer = look ? &observer : NULL;
}

cJSON *aims_to_json(const struct look_target *target)
{
    if (target->image.rows_are_layers)
        return NULL;
    const struct runs *runs = id_map_get(&planes, (uintptr_t)target->plane);
    cJSON *json = cJSON_CreateArray();
    for (int i = 0; runs && i < runs->count; i++) {
        double ends[] = {(double)runs->items[i].first, (double)runs->items[i].last};
        cJSON_AddItemToArray(json, cJSON_CreateDoubleArray(ends, 2));
    }
    return json;
}
