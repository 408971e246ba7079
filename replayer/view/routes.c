// Answers the page's requests. docs/viewing.md lists them.
#include "formats/base/integers.h"
#include "replayer/look/state.h"
#include "replayer/view/answers.h"
#include "replayer/view/assets.h"
#include "replayer/view/history.h"
#include "replayer/view/listing.h"
#include "replayer/view/thumbnails.h"
#include "replayer/view/viewer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MILLISECONDS_BETWEEN_LOOKS = 20
};

static const char json_type[] = "application/json";

struct request {
    struct viewer *viewer;
    struct http_exchange *exchange;
    struct row_cursor rows;
};

static bool has(const struct request *request, const char *name)
{
    return http_parameter(request->exchange, name);
}

static bool is_sound(const struct request *request)
{
    return request->exchange->status == HTTP_OK;
}

// 0 if it is absent. One that is malformed fails the request.
static uint64_t number(struct request *request, const char *name)
{
    const char *given = http_parameter(request->exchange, name);
    char *end = NULL;
    uint64_t value = given && isdigit((unsigned char)*given) ? strtoull(given, &end, 10) : 0;
    if (given && (!end || *end || value > INT64_MAX))
        http_fail(request->exchange, HTTP_BAD_REQUEST, "%s must be a number, not \"%s\"", name,
                  given);
    return value;
}

static void copy_word(struct request *request, const char *name, char word[LONGEST_SELECTOR])
{
    const char *given = http_parameter(request->exchange, name);
    if (given && snprintf(word, LONGEST_SELECTOR, "%s", given) >= LONGEST_SELECTOR)
        http_fail(request->exchange, HTTP_BAD_REQUEST, "%s is too long", name);
}

static void reply_json(struct request *request, cJSON *json)
{
    if (!is_sound(request)) {
        cJSON_Delete(json);
        return;
    }
    request->exchange->type = json_type;
    text_clear(&request->exchange->body);
    answer_append_json(&request->exchange->body, json);
}

// For what the index does not have yet. False if it never will, or the client has gone.
static bool await_index(struct request *request, bool was_complete, const char *what,
                        uint64_t wanted)
{
    if (!was_complete && !channel_is_closed(request->exchange->client, MILLISECONDS_BETWEEN_LOOKS))
        return true;
    http_fail(request->exchange, HTTP_NOT_FOUND, "the trace has no %s %" PRIu64, what, wanted);
    return false;
}

static bool find_part(struct request *request, uint64_t call, struct frame_part *part)
{
    while (is_sound(request)) {
        bool complete = request->viewer->index.complete;
        if (listing_find_part(&request->rows, call, part))
            return true;
        await_index(request, complete, "call", call);
    }
    return false;
}

static cJSON *verdicts_summary(struct verdicts *verdicts)
{
    cJSON *json = cJSON_CreateObject();
    pthread_mutex_lock(&verdicts->lock);
    cJSON_AddNumberToObject(json, "edition", (double)verdicts->edition);
    cJSON_AddBoolToObject(json, "running", verdicts->running);
    json_add_text(json, "failure", verdicts->failure.length ? verdicts->failure.chars : NULL);
    pthread_mutex_unlock(&verdicts->lock);
    return json;
}

static void get_status(struct request *request)
{
    struct viewer *viewer = request->viewer;
    const struct call_index *index = &viewer->index;
    bool complete = index->complete;
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "trace", viewer->stations.workshop.trace);
    json_add_text(json, "driver", viewer->stations.workshop.driver);
    cJSON_AddNumberToObject(json, "calls", (double)index->calls);
    cJSON_AddNumberToObject(json, "frames", (double)index->frames);
    cJSON_AddNumberToObject(json, "percent", index->percent);
    cJSON_AddBoolToObject(json, "listed", complete);
    json_add_text(json, "problem", complete && index->problem.length ? index->problem.chars : NULL);
    cJSON_AddItemToObject(json, "jobs", stations_jobs_to_json(&viewer->stations));
    cJSON_AddItemToObject(json, "validate", verdicts_summary(&viewer->validate));
    if (viewer->stations.workshop.driver)
        cJSON_AddItemToObject(json, "diff", verdicts_summary(&viewer->diff));
    reply_json(request, json);
}

static void get_report(struct request *request, struct verdicts *verdicts)
{
    request->exchange->type = json_type;
    pthread_mutex_lock(&verdicts->lock);
    text_print(&request->exchange->body, "%s",
               verdicts->report.length ? verdicts->report.chars : "null");
    pthread_mutex_unlock(&verdicts->lock);
}

static void get_validate(struct request *request)
{
    get_report(request, &request->viewer->validate);
}

static void get_diff(struct request *request)
{
    get_report(request, &request->viewer->diff);
}

static void get_calls(struct request *request)
{
    reply_json(request,
               listing_calls(&request->rows, number(request, "from"), number(request, "count")));
}

static void get_search(struct request *request)
{
    const char *text = http_parameter(request->exchange, "text");
    reply_json(request, listing_search(&request->rows, text ? text : "", number(request, "from"),
                                       has(request, "backwards")));
}

// Its last call, or with `start`, its first.
static uint64_t find_frame(struct request *request, uint64_t frame, bool start)
{
    const struct call_index *index = &request->viewer->index;
    while (is_sound(request)) {
        bool complete = index->complete;
        if (index->frames > frame + (!start && !complete))
            return start ? row_cursor_find_frame(&request->rows, frame)
                         : row_cursor_find_frame(&request->rows, frame + 1) - 1;
        await_index(request, complete, "frame", frame);
    }
    return 0;
}

static void get_outline(struct request *request)
{
    uint64_t call = has(request, "frame") ? find_frame(request, number(request, "frame"), true)
                                          : number(request, "call");
    struct frame_part part;
    if (find_part(request, call, &part))
        reply_json(request, listing_outline(&request->rows, &part));
}

static bool take_outcome(struct request *request, enum job_ending outcome, const char *type)
{
    struct http_exchange *exchange = request->exchange;
    if (outcome == JOB_ANSWERED)
        exchange->type = type;
    else
        http_fail(exchange, outcome == JOB_REFUSED ? HTTP_UNPROCESSABLE : HTTP_SERVER_ERROR, "%s",
                  text_string(&exchange->body));
    return outcome == JOB_ANSWERED;
}

static bool ask(struct request *request, const struct question *question, const char *type)
{
    struct http_exchange *exchange = request->exchange;
    struct stations *stations = &request->viewer->stations;
    const struct asker asker = {exchange->client};
    return take_outcome(request,
                        question->kind == ASK_HISTORY
                            ? history_ask(stations, question, &asker, &exchange->body)
                            : stations_ask(stations, *question, &asker, &exchange->body),
                        type);
}

// The call's frame becomes the open one.
static bool read_question(struct request *request, enum question_kind kind,
                          struct question *question)
{
    *question = (struct question){kind, number(request, "call"),
                                  .x = clamp_int((int64_t)number(request, "x"), 0, INT32_MAX),
                                  .y = clamp_int((int64_t)number(request, "y"), 0, INT32_MAX),
                                  .ranges = has(request, "ranges")};
    struct chosen_image *image = &question->image;
    copy_word(request, "texture", image->texture);
    copy_word(request, "renderbuffer", image->renderbuffer);
    copy_word(request, "attachment", image->attachment);
    copy_word(request, "framebuffer", image->framebuffer);
    copy_word(request, "aspect", image->aspect);
    image->level = (int64_t)number(request, "level");
    image->layer = (int64_t)number(request, "layer");
    image->sample = (int64_t)number(request, "sample");
    image->has_sample = has(request, "sample");
    struct frame_part part;
    if (!find_part(request, question->call, &part))
        return false;
    question->open_from = part.first;
    stations_open_frame(&request->viewer->stations, part.first, part.last);
    return true;
}

static void get_open(struct request *request)
{
    struct question question;
    if (read_question(request, ASK_WALK, &question))
        ask(request, &question, json_type);
}

static void get_picture(struct request *request)
{
    bool of_driver = has(request, "driver");
    struct question question;
    if (of_driver && !request->viewer->stations.workshop.driver)
        http_fail(request->exchange, HTTP_BAD_REQUEST, "the viewer was started without --driver");
    else if (read_question(request, of_driver ? ASK_DRIVER_PICTURE : ASK_PICTURE, &question))
        ask(request, &question, "application/octet-stream");
}

static void get_history(struct request *request)
{
    struct question question;
    if (read_question(request, ASK_HISTORY, &question))
        ask(request, &question, json_type);
}

static void get_state(struct request *request)
{
    struct question question;
    uint64_t against = number(request, "against");
    if (!read_question(request, ASK_STATE, &question) || !ask(request, &question, json_type) ||
        !has(request, "against"))
        return;
    cJSON *json = cJSON_Parse(request->exchange->body.chars);
    question.call = against;
    if (ask(request, &question, json_type)) {
        cJSON *other = cJSON_Parse(request->exchange->body.chars);
        cJSON_ReplaceItemInObject(json, "state",
                                  look_state_difference(cJSON_GetObjectItem(json, "state"),
                                                        cJSON_GetObjectItem(other, "state")));
        cJSON_Delete(other);
    }
    reply_json(request, json);
}

// With `make`, the trace is replayed through the frame if need be.
static void get_thumbnail(struct request *request)
{
    struct http_exchange *exchange = request->exchange;
    int file = request->viewer->stations.workshop.thumbnails;
    uint64_t frame = number(request, "frame");
    if (!is_sound(request))
        return;
    bool found = thumbnail_read(file, frame, &exchange->body);
    if (!found && has(request, "make")) {
        struct question question = {ASK_WALK, find_frame(request, frame, false)};
        question.open_from = question.call; // so that the next frame starts from here
        if (!is_sound(request) || !ask(request, &question, json_type))
            return;
        text_clear(&exchange->body);
        thumbnail_read(file, frame, &exchange->body);
    }
    exchange->type = "image/png";
    exchange->status = exchange->body.length ? HTTP_OK : HTTP_NO_CONTENT;
}

void viewer_respond(void *user, struct http_exchange *exchange)
{
    static const struct {
        const char *path;
        void (*get)(struct request *request);
    } routes[] = {
        {"status", get_status},   {"validate", get_validate},   {"diff", get_diff},
        {"calls", get_calls},     {"search", get_search},       {"outline", get_outline},
        {"open", get_open},       {"picture", get_picture},     {"state", get_state},
        {"history", get_history}, {"thumbnail", get_thumbnail},
    };
    struct viewer *viewer = user;
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (strcmp(routes[i].path, exchange->path) == 0) {
            struct request request = {viewer, exchange, {&viewer->index}};
            routes[i].get(&request);
            row_cursor_free(&request.rows);
            return;
        }
    }
    if (!assets_respond(exchange))
        http_fail(exchange, HTTP_NOT_FOUND, "there is no such page");
}
