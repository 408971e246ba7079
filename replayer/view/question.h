// What the server asks of its workers, and how their messages travel.
//
// A station is a process that holds a replay which has stopped before some call. It never moves:
// for each question it forks a job, which runs on from there, answers and ends. A job leaves new
// stations along its way, so any call near one that was seen before is quickly reached again.
#pragma once

#include "formats/trace/reader.h"

enum {
    LONGEST_SELECTOR = 256,
    MOST_JOBS = 64,
};

enum question_kind {
    ASK_WALK, // only to run up to the call
    ASK_PICTURE,
    ASK_DRIVER_PICTURE,
    ASK_STATE,
    ASK_HISTORY,
    ASK_VALIDATE,
    ASK_DIFF,
};

// As struct look_selector, with an empty string for none.
struct chosen_image {
    char texture[LONGEST_SELECTOR], renderbuffer[LONGEST_SELECTOR];
    char attachment[LONGEST_SELECTOR], framebuffer[LONGEST_SELECTOR], aspect[LONGEST_SELECTOR];
    int64_t level, layer, sample;
    bool has_sample;
};

struct question {
    enum question_kind kind;
    uint64_t call;
    // From this call on, stations are left close together. A history starts there.
    uint64_t open_from;
    struct chosen_image image;
    int x, y;
    bool ranges;
    int watch; // the job's place in `watches`
};

enum message_kind {
    MESSAGE_STATION, // with its socket
    MESSAGE_SO_FAR,  // a report that a later one replaces
    MESSAGE_ANSWER,
    MESSAGE_REFUSAL, // a sentence
};

// `size` bytes follow it.
struct message {
    enum message_kind kind;
    uint64_t size;
    uint64_t call; // that a station stands before
};

// What the server and all its workers have in common.
struct workshop {
    const char *trace, *driver; // `driver` may be NULL
    struct trace_span judged;
    int timeout;                 // seconds that one call may take
    struct trace_watch *watches; // MOST_JOBS of them, in shared memory
    int thumbnails;              // a file
};

// Each moves all the bytes, and a descriptor with them unless `file` is -1 or NULL. `*file` is -1
// if none came.
bool channel_send(int socket, const void *bytes, size_t size, int file);
bool channel_receive(int socket, void *bytes, size_t size, int *file);
bool channel_send_message(int socket, enum message_kind kind, const struct text *body);
// Whether the other end has been closed. It waits for that for so long, or for ever if negative.
bool channel_is_closed(int socket, int milliseconds);
