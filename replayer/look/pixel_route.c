// A look cannot go back, so it is a child process that reads ahead.
#include "replayer/look/pixel_route.h"

#include "reference/history/uses.h"
#include "replayer/children.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool pixel_spot_of(const struct look_target *target, int x, int y, struct spot *spot,
                   struct text *error)
{
    static const unsigned components[] = {[LOOK_COLOR] = COMPONENT_ALL,
                                          [LOOK_DEPTH] = COMPONENT_DEPTH,
                                          [LOOK_STENCIL] = COMPONENT_STENCIL};
    const struct image *image = &target->image;
    bool by_rows = image->rows_are_layers && !target->layer;
    int height = by_rows ? image->layers : image->height;
    if (x < 0 || y < 0 || x >= image->width || y >= height) {
        look_target_describe(target, error);
        text_print(error, " has no pixel %d,%d; its size is %dx%d", x, y, image->width, height);
        return false;
    }
    *spot = (struct spot){by_rows ? image->planes[y] : target->plane,
                          image->format,
                          x,
                          by_rows ? 0 : y,
                          target->sample,
                          components[target->aspect]};
    return true;
}

const struct replay_step *pixel_step(struct look *look)
{
    const struct trace_event *event = look_peek(look);
    const struct context *context =
        event && event->kind == TRACE_PRESENT ? look_context(look) : NULL;
    if (context && context->draw_surface)
        observe_swap(context->draw_surface);
    return look_step(look);
}

// Points the route at what the selector means now.
static bool aim(struct look *look, const struct pixel_query *query, struct pixel_route *route,
                struct text *error)
{
    struct look_target target;
    struct spot spot;
    if (!look_select(look, &query->selector, &target, error) ||
        !pixel_spot_of(&target, query->x, query->y, &spot, error))
        return false;
    plane_retain(spot.plane);
    plane_release(route->spot.plane);
    route->spot = spot;
    route->last = look->call;
    route->defined_at = target.image.defined_at;
    return true;
}

// What an event between calls does is counted to the next call.
static void survey_step(struct look *look, struct survey *survey)
{
    bool is_call = trace_event_is_call(look_peek(look));
    const struct replay_step *step = pixel_step(look);
    if (!is_call)
        return;
    bool accepted = step->called && !layer_outcome()->refused;
    survey_end_call(survey,
                    &(struct surveyed_call){look->call, look->frame, look->function,
                                            accepted ? step->call.function : API_FUNCTION_COUNT,
                                            look_context(look)});
}

static bool survey_to_call(struct look *look, const struct pixel_query *query,
                           struct survey *survey, struct pixel_route *route, struct text *error)
{
    while (!(look->calls && look->call >= query->last) && look_peek(look))
        survey_step(look, survey);
    return look_advance(look, query->last, error) && aim(look, query, route, error);
}

// A last frame that is not presented may end with its context gone. Its end is then the last moment
// at which there was such an image.
static bool survey_to_frame(struct look *look, const struct pixel_query *query,
                            struct survey *survey, struct pixel_route *route, struct text *error)
{
    struct text earlier_error = {0};
    bool aimed = false;
    for (const struct trace_event *event; (event = look_peek(look)) && event->frame <= query->last;
         survey_step(look, survey)) {
        if (event->frame < query->last || event->kind == TRACE_CALL || !look_context(look))
            continue;
        text_clear(&earlier_error);
        aimed |= trace_event_is_call(event) && aim(look, query, route, &earlier_error);
    }
    bool reached = look->calls && look->frame == query->last;
    if (!reached)
        text_print(error, "%s has no frame %" PRIu64 "; its last is %" PRIu64, look->options.trace,
                   query->last, look->frame);
    else if (look_context(look) || (!aimed && !earlier_error.length))
        aimed = aim(look, query, route, error);
    else if (!aimed)
        text_print(error, "%s", text_string(&earlier_error));
    text_free(&earlier_error);
    return reached && aimed;
}

// The child sends this, and then the needed calls or the error.
struct route_message {
    bool found;
    struct pixel_route route;
    size_t size;
};

// `present` is the plane that the selector meant before the fork, or NULL.
static _Noreturn void read_ahead(struct look *look, const struct pixel_query *query,
                                 const struct plane *present, FILE *output)
{
    struct route_message message = {0};
    struct pixel_route *route = &message.route;
    struct text error = {0};
    struct survey *survey = survey_create();
    message.found =
        (query->of_frame ? survey_to_frame : survey_to_call)(look, query, survey, route, &error);
    if (message.found)
        route->needs = survey_conclude(survey, &route->spot, look->frame, query->from_here);
    route->spot.plane = route->spot.plane == present ? route->spot.plane : NULL;
    const void *rest = message.found ? (const void *)route->needs.calls.items : error.chars;
    message.size =
        message.found ? route->needs.calls.count * sizeof(struct needed_call) : error.length;
    fwrite(&message, sizeof message, 1, output);
    if (message.size)
        fwrite(rest, message.size, 1, output);
    _exit(fflush(output) != 0);
}

static bool receive(FILE *input, struct pixel_route *route, struct text *error)
{
    struct route_message message;
    bool whole = fread(&message, sizeof message, 1, input) == 1;
    void *rest = whole ? alloc_zeroed(message.size + 1, 1) : NULL;
    whole = whole && fread(rest, 1, message.size, input) == message.size;
    if (whole && message.found) {
        *route = message.route;
        route->needs.calls.items = rest;
        route->needs.calls.capacity = route->needs.calls.count;
        plane_retain(route->spot.plane);
        return true;
    }
    text_print(error, "%s", whole ? (char *)rest : "the process that reads ahead has died");
    free(rest);
    return false;
}

bool pixel_route_find(struct look *look, const struct pixel_query *query, struct pixel_route *route,
                      struct text *error)
{
    struct pixel_route present = {0};
    struct text ignored = {0};
    aim(look, query, &present, &ignored);
    text_free(&ignored);
    int ends[2] = {-1, -1};
    pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork_mortal() : -1;
    if (child == 0) {
        close(ends[0]);
        read_ahead(look, query, present.spot.plane, fdopen(ends[1], "w"));
    }
    if (child < 0)
        text_print(error, "cannot start a process to read ahead: %s", strerror(errno));
    if (ends[1] >= 0)
        close(ends[1]);
    FILE *input = ends[0] >= 0 ? fdopen(ends[0], "r") : NULL;
    bool found = child > 0 && input && receive(input, route, error);
    if (input)
        fclose(input);
    await_child(child);
    pixel_route_free(&present);
    return found;
}

void pixel_route_free(struct pixel_route *route)
{
    plane_release(route->spot.plane);
    free(route->needs.calls.items);
}
