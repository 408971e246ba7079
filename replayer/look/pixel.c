// Runs a look along a pixel's route, and notes each call that touches the pixel.
#include "replayer/look/pixel.h"

#include "reference/history/uses.h"
#include "reference/state/program.h"
#include "replayer/look/pixel_json.h"
#include "replayer/look/pixel_route.h"

#include <math.h>

// What the call in hand has done at the pixel, apart from its fragments.
struct touch {
    bool transferred;
    enum ending ending;
    struct spot_name source;
    GLuint program;
};

struct historian {
    struct observer observer;
    struct look *look;
    struct pixel_route route;
    struct probe probe; // its spot has no plane until that is met
    struct spot_value value;
    uint64_t serial; // of the plane, when `value` was read
    cJSON *history;

    // Of the call in hand.
    uint64_t call, writes;
    bool in_history;
    enum extent_needed extent;
    struct touch touch;
};

static void take_plane(struct historian *historian, struct plane *plane)
{
    historian->probe.spot.plane = plane_retain(plane);
    historian->value = spot_read(&historian->probe.spot);
    historian->serial = plane->serial;
}

static bool is_looking_for_plane(const struct historian *historian)
{
    const struct needs *needs = &historian->route.needs;
    return !historian->probe.spot.plane && needs->has_write && needs->write.call == historian->call;
}

static struct spot_name source_of(const struct spot *spot, const struct plane_use *use)
{
    int column = spot->x / spot->format->block_width, row = spot->y / spot->format->block_height;
    double x = floor(use->offset[0] + use->scale[0] * (column + 0.5));
    double y = floor(use->offset[1] + use->scale[1] * (row + 0.5));
    if (x < 0 || y < 0 || x >= use->source->width || y >= use->source->height || !layer_context())
        return (struct spot_name){0};
    struct spot_name name = spot_name_find(layer_context(), use->source, (int)x, (int)y);
    name.stencil = spot->components == COMPONENT_STENCIL && pixel_format_has_depth(spot->format);
    return name;
}

static void note_use(struct observer *observer, const struct plane_use *use)
{
    struct historian *historian = (struct historian *)observer;
    const struct spot *spot = &historian->probe.spot;
    struct touch *touch = &historian->touch;
    if (use->asked && is_looking_for_plane(historian) &&
        historian->writes++ == historian->route.needs.write.index) {
        take_plane(historian, use->plane);
        if (historian->route.defined_at == historian->call)
            historian->value.count = 0;
    }
    if (!historian->in_history || use->plane != spot->plane || use->by_shader ||
        !spot_is_within(spot, use->rect))
        return;
    bool is_aimed = use->asked & spot->components;
    if (use->source && (is_aimed || touch->transferred) && spot_is_within(spot, use->clip) &&
        !touch->source.found)
        touch->source = source_of(spot, use);
    if (!is_aimed)
        return;
    enum ending ending = !spot_is_within(spot, use->clip)  ? END_SCISSOR
                         : use->written & spot->components ? END_WRITTEN
                                                           : END_MASKED;
    touch->ending = ending > touch->ending ? ending : touch->ending;
    touch->transferred = true;
}

static bool note_dispatch(struct observer *observer, struct raster_state *raster)
{
    if (is_looking_for_plane((struct historian *)observer))
        observe_plan(&raster->plan, false, (struct rect){0});
    return true;
}

static void run_draw(struct observer *observer, struct raster_state *raster)
{
    struct historian *historian = (struct historian *)observer;
    struct plan *plan = &raster->plan;
    const struct spot *spot = &historian->probe.spot;
    note_dispatch(observer, raster);
    bool matters_at_position = historian->extent == NEEDS_POSITION;
    if (historian->in_history && spot->plane) {
        matters_at_position &= probe_draw(&historian->probe, raster);
        historian->touch.program = object_name(program_for_stage(plan->context, STAGE_FRAGMENT));
    }
    if (matters_at_position)
        plan_narrow(plan, (struct rect){spot->x, spot->y, 1, 1});
    if (matters_at_position || historian->extent == NEEDS_WHOLE)
        plan_run(raster);
}

static const char *transfer_reason(enum ending ending)
{
    return ending == END_SCISSOR  ? "the pixel is outside the scissor box"
           : ending == END_MASKED ? "the write mask is off"
                                  : NULL;
}

static void add_fragments(cJSON *entry, const struct historian *historian,
                          struct pixel_moment moment)
{
    const struct probe *probe = &historian->probe;
    cJSON_AddNumberToObject(entry, "program", historian->touch.program);
    if (probe->allowed.low.count) {
        cJSON *allowed = cJSON_AddObjectToObject(entry, "allowed");
        cJSON_AddItemToObject(allowed, "low", spot_value_to_json(&probe->allowed.low));
        cJSON_AddItemToObject(allowed, "high", spot_value_to_json(&probe->allowed.high));
    }
    cJSON *fragments = cJSON_AddArrayToObject(entry, "fragments");
    for (size_t i = 0; i < probe->fragments.count; i++)
        cJSON_AddItemToArray(fragments, fragment_to_json(&probe->fragments.items[i], moment));
    if (probe->omitted)
        cJSON_AddNumberToObject(entry, "omitted_fragments", (double)probe->omitted);
}

// A call's outcome is that of whatever got furthest. One that has changed the pixel in a way that
// was not seen, as an image store does, has written it.
static void add_entry(struct historian *historian, const struct spot_value *after)
{
    const struct probe *probe = &historian->probe;
    const struct touch *touch = &historian->touch;
    enum ending ending = touch->ending;
    const char *reason = transfer_reason(ending);
    for (size_t i = 0; i < probe->fragments.count; i++) {
        const struct probed_fragment *fragment = &probe->fragments.items[i];
        reason = fragment->ending >= ending ? fragment->reason : reason;
        ending = fragment->ending >= ending ? fragment->ending : ending;
    }
    if (!touch->transferred && !probe->fragments.count) {
        if (!historian->value.count || spot_values_equal(after, &historian->value))
            return;
        ending = END_WRITTEN;
    }
    struct pixel_moment moment = {historian->look->options.trace, historian->look->call};
    cJSON *entry = look_moment_to_json(historian->look);
    json_add_text(entry, "outcome", ending_name(ending));
    json_add_text(entry, "reason", reason);
    cJSON_AddItemToObject(entry, "before", spot_value_to_json(&historian->value));
    cJSON_AddItemToObject(entry, "after", spot_value_to_json(after));
    if (touch->source.found)
        spot_name_add_to_json(cJSON_AddObjectToObject(entry, "source"), &touch->source, moment);
    if (probe->fragments.count)
        add_fragments(entry, historian, moment);
    cJSON_AddItemToArray(historian->history, entry);
}

static void run_event(struct historian *historian, const struct trace_event *event)
{
    struct needs *needs = &historian->route.needs;
    while (needs->calls.count && needs->calls.items[needs->calls.count - 1].call < event->number)
        needs->calls.count--;
    const struct needed_call *next =
        needs->calls.count ? &needs->calls.items[needs->calls.count - 1] : NULL;
    historian->writes = historian->call == event->number ? historian->writes : 0;
    historian->call = event->number;
    bool is_listed = next && next->call == event->number;
    historian->extent = is_listed ? next->extent : NEEDS_NOTHING;
    historian->observer.skips_transfers = is_listed && historian->extent == NEEDS_NOTHING;
    historian->in_history = event->frame >= needs->first_frame;
    historian->touch = (struct touch){0};
    pixel_step(historian->look);

    const struct spot *spot = &historian->probe.spot;
    if (!spot->plane || (spot->plane->serial == historian->serial &&
                         !historian->touch.transferred && !historian->probe.draws))
        return;
    struct spot_value after = spot_read(spot);
    if (historian->in_history)
        add_entry(historian, &after);
    historian->value = after;
    historian->serial = spot->plane->serial;
    probe_reset(&historian->probe);
}

static struct spot_name name_of(const struct look_target *target, const struct pixel_query *query)
{
    const struct object *object = target->object;
    GLenum kind = !object                          ? target->window_buffer
                  : object->kind == OBJECT_TEXTURE ? GL_TEXTURE
                                                   : GL_RENDERBUFFER;
    bool stencil = target->aspect == LOOK_STENCIL && pixel_format_has_depth(target->image.format);
    return (struct spot_name){true,          kind,          object_name(object),
                              target->level, target->layer, target->sample,
                              query->x,      query->y,      stencil};
}

static cJSON *conclude(struct historian *historian, const struct pixel_query *query,
                       uint64_t first_call, struct text *error)
{
    struct look *look = historian->look;
    const struct needs *needs = &historian->route.needs;
    struct look_target target;
    struct spot spot;
    if (!look_advance(look, historian->route.last, error) ||
        !look_select(look, &query->selector, &target, error) ||
        !pixel_spot_of(&target, query->x, query->y, &spot, error))
        return NULL;
    struct spot_value value = spot_read(&spot);
    cJSON *json = look_moment_to_json(look);
    cJSON_AddItemToObject(json, "target", look_target_to_json(&target));
    cJSON_AddNumberToObject(json, "x", query->x);
    cJSON_AddNumberToObject(json, "y", query->y);
    json_add_text(json, "channels",
                  target.aspect == LOOK_COLOR   ? "RGBA"
                  : target.aspect == LOOK_DEPTH ? "Z"
                                                : "S");
    cJSON_AddItemToObject(json, "value", spot_value_to_json(&value));
    cJSON_AddNumberToObject(json, "first_call", (double)first_call);
    cJSON_AddNumberToObject(json, "defined_at", (double)target.image.defined_at);
    if (needs->has_earlier) {
        cJSON *earlier = cJSON_AddObjectToObject(json, "earlier");
        struct spot_name name = name_of(&target, query);
        spot_name_add_to_json(earlier, &name,
                              (struct pixel_moment){look->options.trace, needs->earlier_call});
        cJSON_AddNumberToObject(earlier, "frame", (double)needs->earlier_frame);
        json_add_text(earlier, "function", needs->earlier_function);
    }
    cJSON_AddItemToObject(json, "history", historian->history);
    historian->history = NULL;
    return json;
}

cJSON *look_pixel_history(struct look *look, const struct pixel_query *query, struct text *error)
{
    struct historian historian = {{note_use, run_draw, note_dispatch}, look};
    struct pixel_route *route = &historian.route;
    if (!pixel_route_find(look, query, route, error))
        return NULL;
    historian.history = cJSON_CreateArray();
    historian.probe = (struct probe){route->spot, query->ranges};
    if (route->spot.plane)
        take_plane(&historian, route->spot.plane);
    uint64_t first_call = route->last;
    thread_observer = &historian.observer;
    for (const struct trace_event *event;
         !(look->calls && look->call >= route->last) && (event = look_peek(look));) {
        if (event->frame >= route->needs.first_frame && event->number < first_call)
            first_call = event->number;
        run_event(&historian, event);
    }
    thread_observer = NULL;
    cJSON *json = conclude(&historian, query, first_call, error);
    cJSON_Delete(historian.history);
    probe_reset(&historian.probe);
    plane_release(historian.probe.spot.plane);
    pixel_route_free(route);
    return json;
}
