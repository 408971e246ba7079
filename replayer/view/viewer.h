// All that the viewer's server knows of its trace.
#pragma once

#include "replayer/view/call_index.h"
#include "replayer/view/http.h"
#include "replayer/view/stations.h"

// A run of `validate` or `diff`, which goes on in the background.
struct verdicts {
    struct stations *stations;
    enum question_kind kind;
    pthread_mutex_t lock;
    struct text report, failure; // the first is JSON
    uint64_t edition;            // counts the changes
    bool running;
};

struct viewer {
    struct call_index index;
    struct stations stations;
    struct verdicts validate, diff;
};

// For http_server.respond, with a viewer.
void viewer_respond(void *user, struct http_exchange *exchange);
