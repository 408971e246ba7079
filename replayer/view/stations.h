// The server's side of the workers: which stations there are, and waiting for their jobs.
#pragma once

#include "replayer/view/question.h"

#include <cjson/cJSON.h>
#include <pthread.h>

enum {
    STATIONS_IN_OPEN_FRAME = 32,
    STATIONS_ELSEWHERE = 8,
    MOST_STATIONS = 1 + STATIONS_IN_OPEN_FRAME + STATIONS_ELSEWHERE,
};

struct station {
    uint64_t call; // that it stands before
    int socket;
};

struct stations {
    struct workshop workshop;

    // The rest is private.
    pthread_mutex_t lock;
    struct station items[MOST_STATIONS + 1]; // in the order of their calls
    size_t count;
    uint64_t open_first, open_last;
    struct {
        bool taken;
        enum question_kind kind;
        uint64_t call;
    } jobs[MOST_JOBS];

    pthread_mutex_t driver_lock;
    struct station driver; // `call` is the last that it was asked about
};

enum job_ending {
    JOB_ANSWERED,
    JOB_REFUSED,   // the question makes no sense at that call
    JOB_BROKE,     // the worker crashed or hung
    JOB_ABANDONED, // the client has gone
};

// Who waits for an answer.
struct asker {
    int client; // a socket whose closing abandons the question, or -1
    // Told of each MESSAGE_SO_FAR. May be NULL.
    void (*so_far)(void *user, struct text *body);
    void *user;
};

// The workshop has all but its watches and thumbnails. The process must have no other threads yet.
bool stations_start(struct stations *stations, const struct workshop *workshop, struct text *error);
// Stations among these calls are kept close together.
void stations_open_frame(struct stations *stations, uint64_t first, uint64_t last);
// The calls of the stations after `first` and up to `last`. Returns their number.
size_t stations_between(struct stations *stations, uint64_t first, uint64_t last,
                        uint64_t calls[MOST_STATIONS]);
// `body` gets the answer, or else a sentence that says why there is none.
enum job_ending stations_ask(struct stations *stations, struct question question,
                             const struct asker *asker, struct text *body);
// [{"kind", "call": how far it is, "goal", "percent": of the trace}] for the jobs that are running.
cJSON *stations_jobs_to_json(struct stations *stations);
