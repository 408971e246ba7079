// Holding what a driver did against what the reference allows, and reporting the difference.
#pragma once

#include "formats/trace/event.h"
#include "validator/layer/layer.h"
#include "validator/report/report.h"

#define DIVERGENCE(variable, id, page, condition)                                               \
    RULE(variable, id, IN_ALL, 0, page, condition,                                              \
         "this is the driver's fault: report it with the trace, or suppress it if it is known", \
         .kind = FINDING_DIVERGENCE)

// What a finding tells of its call. The strings may be NULL.
struct call_scene {
    uint64_t call, frame;
    const char *function;
    uint32_t stack;
    char *call_text, *debug_groups, *state;
};

struct judge {
    struct report *report;
    bool judges_program; // report its errors and hazards
    bool judges_driver;  // report divergences
    bool exact;          // an allowed difference from the reference is a divergence too
    bool pictures;
    bool driver_partly_known;   // so whether it should have raised an error is not certain
    bool muted;                 // divergences are repeats of one just reported
    uint64_t divergences, gaps; // with their repeats
    uint64_t after_news;        // the call after the last with a divergence that no baseline shares

    const struct trace_event *event; // the call being judged
    const struct call_scene *scene;  // if set, findings belong to this earlier call
    // Adds what the judge cannot know to a new finding, such as its stack. May be NULL.
    void (*on_finding)(struct judge *judge, struct finding *finding, uint32_t stack);
    // Whether `live` is the driver's name for the reference's object `own`. NULL if names agree.
    bool (*same_object)(struct judge *judge, int64_t own, int64_t live);

    // Of the calls whose errors the driver has not told of yet, as between glBegin and glEnd.
    unsigned pending_errors;
    bool pending_refusal;
    bool lost_primitive; // the reference could not follow a call since glBegin
};

// What the driver made of a call.
struct observation {
    const struct api_call *call;
    size_t sizes[API_MAX_PARAMS]; // of the outputs that are known; else 0
    bool returned;
    bool error_known;
    GLenum error;
};

// Judges the call that the layer has just run.
void judge_call(struct judge *judge, const struct observation *seen);
// Judges bytes that the driver gave for a range of a buffer's store.
void judge_store(struct judge *judge, const struct store *store, size_t offset, size_t size,
                 const uint8_t *bytes);
// Judges the pixels that the driver wrote for the context's readback, if it has one.
void judge_readback(struct judge *judge, const uint8_t *bytes, size_t size, const char *source);

// Of the call being judged.
struct call_scene *call_scene_take(const struct judge *judge);
// Accepts NULL.
void call_scene_free(struct call_scene *scene);

// Reports the rules that the current call broke.
void judge_violations(struct judge *judge, unsigned driver_errors);
// Returns the finding if it is new. If the reference has lost step, the result is a gap instead.
struct finding *judge_diverge(struct judge *judge, const struct rule *rule, const void *object,
                              const char *format, ...) PRINTF_LIKE(4);
// The same, where any other on this subject counts as a repeat. An empty subject also makes it the
// baseline's, whatever its message, if that has one at the same call.
struct finding *judge_diverge_in(struct judge *judge, const struct rule *rule, const void *object,
                                 const char *subject, const char *message);
// The same, for a caller that has asked the baseline itself.
struct finding *judge_diverge_weighed(struct judge *judge, const struct rule *rule,
                                      const void *object, const char *subject, const char *message,
                                      enum baseline_verdict baseline);
void judge_gap(struct judge *judge, const char *format, ...) PRINTF_LIKE(2);
// See GAP_LASTING.
void judge_lasting_gap(struct judge *judge, const char *reason);
// For a call that may have changed anything: makes all texels unknown, and unless the function
// changes only those, marks the reference as out of step.
void judge_lose_track(struct judge *judge);
