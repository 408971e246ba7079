#include "replayer/view/stations.h"

#include "replayer/scratch.h"
#include "replayer/view/worker.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MILLISECONDS_BETWEEN_LOOKS = 250
};

bool stations_start(struct stations *stations, const struct workshop *workshop, struct text *error)
{
    *stations = (struct stations){*workshop, PTHREAD_MUTEX_INITIALIZER, .count = 1,
                                  .driver_lock = PTHREAD_MUTEX_INITIALIZER, .driver.socket = -1};
    struct workshop *shared = &stations->workshop;
    shared->thumbnails = scratch_file_open(error);
    if (shared->thumbnails < 0)
        return false;
    shared->watches = mmap(NULL, MOST_JOBS * sizeof *shared->watches, PROT_READ | PROT_WRITE,
                           MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    stations->items[0].socket =
        shared->watches == MAP_FAILED ? -1 : worker_start_first_station(shared);
    if (stations->items[0].socket < 0)
        text_print(error, "cannot start a process: %s", strerror(errno));
    return stations->items[0].socket >= 0;
}

static void drop_station(struct stations *stations, size_t index)
{
    struct station *station = &stations->items[index];
    close(station->socket);
    memmove(station, station + 1, (--stations->count - index) * sizeof *station);
}

static bool is_in_open_frame(const struct stations *stations, uint64_t call)
{
    return call >= stations->open_first && call <= stations->open_last;
}

// Each holds memory, so past a number the one whose neighbours are closest together goes. The
// furthest and the first of the open frame stay.
static void thin_out(struct stations *stations, bool in_open_frame, size_t most)
{
    for (;;) {
        size_t count = 0, victim = 0;
        uint64_t least_gap = UINT64_MAX;
        for (size_t i = 1; i < stations->count; i++) {
            const struct station *station = &stations->items[i];
            if (is_in_open_frame(stations, station->call) != in_open_frame)
                continue;
            count++;
            if (i + 1 < stations->count && station->call != stations->open_first &&
                station[1].call - station[-1].call < least_gap) {
                least_gap = station[1].call - station[-1].call;
                victim = i;
            }
        }
        if (count <= most || !victim)
            return;
        drop_station(stations, victim);
    }
}

static size_t nearest_station(const struct stations *stations, uint64_t call)
{
    size_t index = stations->count - 1;
    while (stations->items[index].call > call)
        index--;
    return index;
}

static void add_station(struct stations *stations, struct station station)
{
    pthread_mutex_lock(&stations->lock);
    size_t before = nearest_station(stations, station.call);
    struct station *place = &stations->items[before + 1];
    if (place[-1].call == station.call) {
        close(station.socket);
    } else {
        memmove(place + 1, place, (stations->count++ - before - 1) * sizeof *place);
        *place = station;
        thin_out(stations, true, STATIONS_IN_OPEN_FRAME);
        thin_out(stations, false, STATIONS_ELSEWHERE);
    }
    pthread_mutex_unlock(&stations->lock);
}

void stations_open_frame(struct stations *stations, uint64_t first, uint64_t last)
{
    pthread_mutex_lock(&stations->lock);
    stations->open_first = first;
    stations->open_last = last;
    pthread_mutex_unlock(&stations->lock);
}

size_t stations_between(struct stations *stations, uint64_t first, uint64_t last,
                        uint64_t calls[MOST_STATIONS])
{
    size_t count = 0;
    pthread_mutex_lock(&stations->lock);
    for (size_t i = 0; i < stations->count; i++)
        if (stations->items[i].call > first && stations->items[i].call <= last)
            calls[count++] = stations->items[i].call;
    pthread_mutex_unlock(&stations->lock);
    return count;
}

static bool take_watch(struct stations *stations, struct question *question)
{
    pthread_mutex_lock(&stations->lock);
    int watch = 0;
    while (watch < MOST_JOBS && stations->jobs[watch].taken)
        watch++;
    if (watch < MOST_JOBS) {
        stations->jobs[watch].taken = true;
        stations->jobs[watch].kind = question->kind;
        stations->jobs[watch].call = question->call;
        stations->workshop.watches[watch].call = 0;
        stations->workshop.watches[watch].percent = 0;
    }
    pthread_mutex_unlock(&stations->lock);
    question->watch = watch;
    return watch < MOST_JOBS;
}

static void release_watch(struct stations *stations, int watch)
{
    pthread_mutex_lock(&stations->lock);
    stations->jobs[watch].taken = false;
    pthread_mutex_unlock(&stations->lock);
}

// A station that has died is forgotten, and the one before it is asked.
static bool send_to_nearest(struct stations *stations, uint64_t call,
                            const struct question *question, int reply)
{
    pthread_mutex_lock(&stations->lock);
    size_t index = nearest_station(stations, call);
    bool sent;
    while (
        !(sent = channel_send(stations->items[index].socket, question, sizeof *question, reply)) &&
        index)
        drop_station(stations, index--);
    pthread_mutex_unlock(&stations->lock);
    return sent;
}

static void drop_driver(struct stations *stations)
{
    if (stations->driver.socket >= 0)
        close(stations->driver.socket);
    stations->driver.socket = -1;
}

static bool send_question(struct stations *stations, const struct question *question, int reply)
{
    switch (question->kind) {
    case ASK_DRIVER_PICTURE:
        if (question->call < stations->driver.call ||
            !channel_send(stations->driver.socket, question, sizeof *question, reply))
            drop_driver(stations);
        stations->driver.call = question->call;
        return stations->driver.socket >= 0 || send_to_nearest(stations, 0, question, reply);
    case ASK_VALIDATE:
    case ASK_DIFF:
        return send_to_nearest(stations, 0, question, reply);
    case ASK_HISTORY:
        return send_to_nearest(stations, question->open_from, question, reply);
    default:
        return send_to_nearest(stations, question->call, question, reply);
    }
}

static bool receive_message(int reply, struct message *message, int *file, struct text *body)
{
    text_clear(body);
    if (!channel_receive(reply, message, sizeof *message, file))
        return false;
    for (uint64_t left = message->size; left;) {
        char piece[1 << 16];
        size_t size = left < sizeof piece ? left : sizeof piece;
        if (!channel_receive(reply, piece, size, NULL))
            return false;
        text_append(body, piece, size);
        left -= size;
    }
    return true;
}

static enum job_ending explain_breakdown(const struct stations *stations,
                                         const struct question *question, bool hung,
                                         struct text *body)
{
    const struct workshop *workshop = &stations->workshop;
    text_clear(body);
    text_print(body, "the replay on %s ",
               question->kind == ASK_DRIVER_PICTURE ? workshop->driver : "the reference");
    if (hung)
        text_print(body, "did not return within %d seconds", workshop->timeout);
    else
        text_print(body, "crashed");
    text_print(body, ", near call %" PRIu64, (uint64_t)workshop->watches[question->watch].call);
    return JOB_BROKE;
}

static enum job_ending await_answer(struct stations *stations, const struct question *question,
                                    int reply, const struct asker *asker, struct text *body)
{
    const struct trace_watch *watch = &stations->workshop.watches[question->watch];
    // These run at a low priority, so they may be kept waiting.
    bool may_hang = question->kind != ASK_VALIDATE && question->kind != ASK_DIFF;
    int64_t idle = 0;
    for (uint64_t events = watch->events;;) {
        struct pollfd sockets[] = {{reply, POLLIN}, {asker->client, POLLRDHUP}};
        if (poll(sockets, 2, MILLISECONDS_BETWEEN_LOOKS) <= 0) {
            idle = watch->events == events ? idle + MILLISECONDS_BETWEEN_LOOKS : 0;
            events = watch->events;
            if (may_hang && idle > (int64_t)stations->workshop.timeout * 1000)
                return explain_breakdown(stations, question, true, body);
            continue;
        }
        if (!sockets[0].revents)
            return JOB_ABANDONED;
        struct message message;
        int file;
        if (!receive_message(reply, &message, &file, body))
            return explain_breakdown(stations, question, false, body);
        if (message.kind == MESSAGE_ANSWER || message.kind == MESSAGE_REFUSAL)
            return message.kind == MESSAGE_ANSWER ? JOB_ANSWERED : JOB_REFUSED;
        if (message.kind == MESSAGE_SO_FAR)
            asker->so_far(asker->user, body);
        else if (question->kind == ASK_DRIVER_PICTURE)
            stations->driver.socket = file;
        else if (file >= 0)
            add_station(stations, (struct station){message.call, file});
    }
}

static enum job_ending run_job(struct stations *stations, const struct question *question,
                               const struct asker *asker, struct text *body)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        text_print(body, "cannot reach a worker: %s", strerror(errno));
        return JOB_BROKE;
    }
    bool sent = send_question(stations, question, ends[1]);
    close(ends[1]);
    enum job_ending outcome = sent ? await_answer(stations, question, ends[0], asker, body)
                                   : explain_breakdown(stations, question, false, body);
    close(ends[0]);
    return outcome;
}

enum job_ending stations_ask(struct stations *stations, struct question question,
                             const struct asker *asker, struct text *body)
{
    if (!take_watch(stations, &question)) {
        text_print(body, "too many questions are being answered at once");
        return JOB_BROKE;
    }
    bool of_driver = question.kind == ASK_DRIVER_PICTURE;
    if (of_driver)
        pthread_mutex_lock(&stations->driver_lock);
    enum job_ending outcome = run_job(stations, &question, asker, body);
    if (of_driver && outcome == JOB_BROKE)
        drop_driver(stations);
    if (of_driver)
        pthread_mutex_unlock(&stations->driver_lock);
    release_watch(stations, question.watch);
    return outcome;
}

cJSON *stations_jobs_to_json(struct stations *stations)
{
    static const char *const names[] = {
        [ASK_WALK] = "walk",   [ASK_PICTURE] = "picture", [ASK_DRIVER_PICTURE] = "driver",
        [ASK_STATE] = "state", [ASK_HISTORY] = "history", [ASK_VALIDATE] = "validate",
        [ASK_DIFF] = "diff",
    };
    cJSON *jobs = cJSON_CreateArray();
    pthread_mutex_lock(&stations->lock);
    for (int i = 0; i < MOST_JOBS; i++) {
        if (!stations->jobs[i].taken)
            continue;
        cJSON *job = cJSON_CreateObject();
        cJSON_AddItemToArray(jobs, job);
        cJSON_AddStringToObject(job, "kind", names[stations->jobs[i].kind]);
        cJSON_AddNumberToObject(job, "call", (double)stations->workshop.watches[i].call);
        cJSON_AddNumberToObject(job, "goal", (double)stations->jobs[i].call);
        cJSON_AddNumberToObject(job, "percent", stations->workshop.watches[i].percent);
    }
    pthread_mutex_unlock(&stations->lock);
    return jobs;
}
