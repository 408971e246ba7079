// Feeds a trace's events, one at a time, to one driver. It leaves the events as they are, so that
// several replays can run in lockstep over one reader.
#pragma once

#include "formats/api/memory.h"
#include "formats/api/names.h"
#include "replayer/driver.h"

struct replay;

struct replay_options {
    bool errors; // take the driver's error after each call
    bool frames; // read each presented frame
    // Where the driver has less than the recorded one, a call that only it refuses is unsupported.
    bool refusals;
};

enum replay_outcome {
    REPLAY_DONE,
    REPLAY_SKIPPED,     // rightly: it has no context, or means nothing outside the program
    REPLAY_UNSUPPORTED, // it could not be replayed, or only in part
};

// How a call asked more of the live driver than it has. What the driver made of it is no fault.
enum replay_misfit {
    MISFIT_NONE,
    MISFIT_ANSWER,    // nothing else is changed by that
    MISFIT_DEFINED,   // later pictures may differ from the recorded ones, but are still defined
    MISFIT_UNDEFINED, // later calls may lack a buffer, an image or a program
};

// What became of an event. It lasts until the next is fed, and no longer than the event.
struct replay_step {
    enum replay_outcome outcome;
    const char *reason; // if unsupported: a sentence without the function's name
    bool lacks_context; // the reason is that the driver cannot make the context
    enum replay_misfit misfit;
    bool no_error; // the recorded or the live context has KHR_no_error

    // For a TRACE_CALL that reached the driver: the live arguments and result. Outputs lead to what
    // the driver wrote, over zeroes.
    bool called;
    struct api_call call;
    size_t sizes[API_MAX_PARAMS]; // the bytes behind each output argument
    bool error_known;
    GLenum error;

    // For TRACE_MAPPED_READ, the live bytes; for TRACE_PRESENT, the frame as in a snapshot. Or
    // NULL.
    const uint8_t *bytes;
    int width, height;
};

// The driver outlives the replay.
struct replay *replay_create(struct driver *driver, struct replay_options options);
void replay_destroy(struct replay *replay);
const struct replay_step *replay_feed(struct replay *replay, const struct trace_event *event);
// Changes options.frames.
void replay_read_frames(struct replay *replay, bool frames);
// Leaves no context current until the next event, for other use of the thread.
void replay_release(struct replay *replay);

// The rest concern the context of the last event.
//
// For API_ASK and the like on the live driver; NULL without a context. Errors that such calls raise
// are not taken for the next call's.
const struct api_state *replay_state(struct replay *replay);
// The driver's name for an object.
uint64_t replay_live_name(struct replay *replay, enum api_name_kind kind, uint64_t recorded);
// The reverse.
uint64_t replay_recorded_name(struct replay *replay, enum api_name_kind kind, uint64_t live);
// The driver's uniform location or block index in a program, which goes by its live name.
int64_t replay_live_location(struct replay *replay, GLuint program, enum api_name_kind kind,
                             int64_t recorded);
// Lets the draw surface be read in place of the read surface, or undoes that.
void replay_read_draw_surface(struct replay *replay, bool on);
// Whether the context is between glBegin and glEnd, where nothing can be asked.
bool replay_inside_begin(const struct replay *replay);
// Waits until the driver has done all that it was given, if it can be asked just now.
void replay_finish_work(struct replay *replay);
