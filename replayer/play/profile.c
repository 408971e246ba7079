#include "replayer/play/profile.h"

#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "replayer/inspect/inspect.h"
#include "validator/report/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    CALLS_LISTED = 20,
    FUNCTIONS_LISTED = 10,
};

struct slow_call {
    double seconds;
    uint64_t call, frame;
    const char *function;
    char *text;
};

struct function_total {
    const char *function;
    double seconds;
    uint64_t calls;
};

struct profile {
    bool settled;                           // the work of the calls before the first is done
    struct slow_call slowest[CALLS_LISTED]; // the slowest first
    int slow_count;
    struct id_map totals; // by the address of the function's name
    double seconds;
};

struct profile *profile_create(void)
{
    return NEW(struct profile);
}

void profile_destroy(struct profile *profile)
{
    if (!profile)
        return;
    for (int i = 0; i < profile->slow_count; i++)
        free(profile->slowest[i].text);
    id_map_clear(&profile->totals, free);
    free(profile);
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool may_leave_work(const struct trace_event *event)
{
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return event->kind == TRACE_PRESENT;
    const struct api_role *role = &api_roles[event->call.api.function];
    return role->writes & API_CONTENTS || role->kind == API_KIND_END;
}

static void note_if_slow(struct profile *profile, const struct trace_event *event, double seconds)
{
    struct slow_call *last = &profile->slowest[CALLS_LISTED - 1];
    if (profile->slow_count == CALLS_LISTED && seconds <= last->seconds)
        return;
    if (profile->slow_count == CALLS_LISTED)
        free(last->text);
    else
        profile->slow_count++;
    int place = profile->slow_count - 1;
    for (; place && profile->slowest[place - 1].seconds < seconds; place--)
        profile->slowest[place] = profile->slowest[place - 1];
    struct text text = {0};
    event_to_text(&text, event, false);
    profile->slowest[place] =
        (struct slow_call){seconds, event->number, event->frame, event->function, text_take(&text)};
}

const struct replay_step *profile_feed(struct profile *profile, struct replay *replay,
                                       const struct trace_event *event)
{
    if (!trace_event_is_call(event))
        return replay_feed(replay, event);
    if (!profile->settled && event->number)
        replay_finish_work(replay);
    profile->settled = true;
    double start = seconds_now();
    const struct replay_step *step = replay_feed(replay, event);
    if (may_leave_work(event))
        replay_finish_work(replay);
    double seconds = seconds_now() - start;

    struct function_total *total = id_map_get(&profile->totals, (uintptr_t)event->function);
    if (!total) {
        total = NEW(struct function_total);
        total->function = event->function;
        id_map_put(&profile->totals, (uintptr_t)event->function, total);
    }
    total->seconds += seconds;
    total->calls++;
    profile->seconds += seconds;
    note_if_slow(profile, event, seconds);
    return step;
}

static int slowest_first(const void *a, const void *b)
{
    const struct function_total *first = a, *second = b;
    return (first->seconds < second->seconds) - (first->seconds > second->seconds);
}

// The caller frees them.
static struct function_total *slowest_functions(const struct profile *profile, size_t *count)
{
    struct function_total *totals = alloc_zeroed(profile->totals.count + 1, sizeof *totals);
    size_t cursor = 0, all = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&profile->totals, &cursor));)
        totals[all++] = *(struct function_total *)slot->value;
    qsort(totals, all, sizeof *totals, slowest_first);
    *count = all < FUNCTIONS_LISTED ? all : FUNCTIONS_LISTED;
    return totals;
}

void profile_to_text(struct profile *profile, struct text *text)
{
    text_print(text, "the slowest calls, of %.1f ms in all:\n", profile->seconds * 1e3);
    for (int i = 0; i < profile->slow_count; i++) {
        const struct slow_call *slow = &profile->slowest[i];
        text_print(text, "%10.3f ms  frame %" PRIu64 ", call %" PRIu64 " %s\n", slow->seconds * 1e3,
                   slow->frame, slow->call, slow->text);
    }
    text_print(text, "the slowest functions:\n");
    size_t count;
    struct function_total *totals = slowest_functions(profile, &count);
    for (size_t i = 0; i < count; i++) {
        text_print(text, "%10.3f ms  ", totals[i].seconds * 1e3);
        text_append_printable(text, totals[i].function, strlen(totals[i].function));
        text_print(text, ", %" PRIu64 " call%s\n", totals[i].calls,
                   totals[i].calls == 1 ? "" : "s");
    }
    free(totals);
}

static cJSON *add_timed(cJSON *array, const char *function, double seconds)
{
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(array, item);
    json_add_text(item, "function", function);
    cJSON_AddNumberToObject(item, "seconds", seconds);
    return item;
}

cJSON *profile_to_json(struct profile *profile)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "seconds", profile->seconds);
    cJSON *calls = cJSON_AddArrayToObject(json, "calls");
    for (int i = 0; i < profile->slow_count; i++) {
        const struct slow_call *slow = &profile->slowest[i];
        cJSON *item = add_timed(calls, slow->function, slow->seconds);
        cJSON_AddNumberToObject(item, "call", (double)slow->call);
        cJSON_AddNumberToObject(item, "frame", (double)slow->frame);
        json_add_text(item, "text", slow->text);
    }
    cJSON *functions = cJSON_AddArrayToObject(json, "functions");
    size_t count;
    struct function_total *totals = slowest_functions(profile, &count);
    for (size_t i = 0; i < count; i++)
        cJSON_AddNumberToObject(add_timed(functions, totals[i].function, totals[i].seconds),
                                "calls", (double)totals[i].calls);
    free(totals);
    return json;
}
