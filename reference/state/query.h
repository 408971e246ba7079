// Query objects, conditional rendering and syncs.
#pragma once

#include "reference/state/certainty.h"
#include "reference/state/context.h"

enum query_kind {
    QUERY_OCCLUSION, // any of the three targets
    QUERY_PRIMITIVES_GENERATED,
    QUERY_PRIMITIVES_WRITTEN,
    QUERY_FEEDBACK_OVERFLOW,
    QUERY_STREAM_OVERFLOW,
    // From here on, GL lets a driver give any result.
    QUERY_TIME_ELAPSED,
    // The pipeline statistics are in the order of their enums, all but the last.
    QUERY_VERTICES_SUBMITTED,
    QUERY_PRIMITIVES_SUBMITTED,
    QUERY_VERTEX_INVOCATIONS,
    QUERY_CONTROL_PATCHES,
    QUERY_EVALUATION_INVOCATIONS,
    QUERY_GEOMETRY_PRIMITIVES,
    QUERY_FRAGMENT_INVOCATIONS,
    QUERY_COMPUTE_INVOCATIONS,
    QUERY_CLIPPING_INPUTS,
    QUERY_CLIPPING_OUTPUTS,
    QUERY_GEOMETRY_INVOCATIONS,
    QUERY_KIND_COUNT
};

struct query {
    struct object object;
    GLenum target;
    bool active;
    uint64_t ended_at; // a call number
    // While it is active, draws add samples or primitives to `count`, and set `uncertain` if a
    // driver may count otherwise.
    uint64_t count;
    bool uncertain;
    uint64_t least, most; // that a driver may count
};

struct query_state {
    struct query *active[QUERY_KIND_COUNT][MAX_FEEDBACK_BUFFERS]; // by vertex stream
    struct query *condition;                                      // of conditional rendering
    GLenum condition_mode;
    uint64_t clock; // the time that timers see: it ticks when it is read
};

enum render_condition {
    CONDITION_RENDER,
    CONDITION_DISCARD,
    CONDITION_UNKNOWN, // a driver may do either; the reference renders
};

// What conditional rendering makes of a draw, clear or blit now.
enum render_condition query_render_condition(const struct context *context);

// QUERY_KIND_COUNT if the context has no such target for glBeginQuery.
enum query_kind query_kind_of(const struct context *context, GLenum target);
struct query *query_obtain(struct context *context, GLuint name, GLenum target);
void query_begin(struct context *context, struct query *query, int stream);
void query_end(struct context *context, enum query_kind kind, int stream);
void query_record_time(struct context *context, struct query *query);
uint64_t query_result(const struct query *query);
// Adds to the query of this kind, if one is active.
void query_count(struct context *context, enum query_kind kind, int stream, uint64_t count);
// The same for a draw whose count is only bounded.
void query_add_stream_bounds(struct context *context, enum query_kind kind, int stream,
                             uint64_t least, uint64_t most);
// That, for stream 0.
void query_add_bounds(struct context *context, enum query_kind kind, uint64_t least, uint64_t most);
// Makes the result of an ended query the allowed one that is nearest to a driver's.
void query_follow(struct query *query, uint64_t result);
// For a draw that was not run.
void query_mark_uncertain(struct context *context);

// A sync is signalled at once, so it is a bare struct object. NULL if the handle is not one.
struct object *sync_find(const struct context *context, GLsync handle);
// `handle` is the driver's, or NULL for a new one.
GLsync sync_create(struct context *context, GLsync handle);
void sync_delete(struct context *context, GLsync handle);
