// What the shim keeps for each of the program's contexts, and how it queries them unseen.
#pragma once

#include "formats/api/arrays.h"
#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/trace/event.h"

#include <pthread.h>

// Bytes of a buffer, which need not be mapped or even be there.
struct buffer_span {
    GLuint buffer;
    uint64_t start, end;
};

struct share_group {
    int contexts;
    pthread_mutex_t mutex; // guards the rest
    struct id_map mappings;
    _Atomic int watched_mappings;
    struct pending_reads *pending_reads;
    struct id_map program_sources;
    struct id_map list_endings; // of display lists that hold half of a glBegin and glEnd pair

    pthread_mutex_t readers_mutex; // guards the ways by which shaders reach buffers
    struct id_map program_buffers;
    struct id_map texture_buffers; // all that a texture has ever been given
    bool has_handles, has_image_handles;

    pthread_mutex_t outside_mutex; // guards the objects whose memory is outside GL
    ARRAY(struct outside_object *) outside;
};

struct context {
    struct trace_context description;
    struct share_group *group;
    unsigned described_in; // the generation of the trace that has its context info

    struct api_features features;
    struct api_state state;
    bool asked;         // a query of ours may have left an error
    bool muted;         // we have turned debug output off
    bool may_debug;     // the program may have turned it on
    GLenum error;       // taken from the driver, and owed to the program
    bool error_is_late; // calls have gone by whose errors could not be asked for
    bool in_primitive;
    uintptr_t readable_page; // as last found within this primitive

    GLuint list;
    GLenum list_mode; // 0 outside glNewList
    int list_ending;

    bool size_is_stale;
    uint64_t viewport_sizes[8];
    bool has_client_arrays; // or ever had
    bool arrays_known;      // the two below are up to date
    int array_count;
    struct api_client_array arrays[API_MAX_CLIENT_ARRAYS];
    struct id_map image_formats;
    GLint units_used; // texture units, if `units_known`; followed only while outside_in_use
    bool units_known;

    // These matter only while the group has watched mappings.
    bool buffer_arrays_known; // the two below are up to date
    int buffer_array_count;
    struct api_client_array buffer_arrays[API_MAX_CLIENT_ARRAYS];
    ARRAY(struct buffer_span) gl_writes; // that the call in progress may make
    bool can_read_shader_writes;         // our own barrier is the latest
    unsigned finished_for;               // the beginning of a trace since which we have waited
};

// `sharing` may be NULL.
struct context *context_create(const struct trace_context *description, struct context *sharing);
void context_destroy(struct context *context);

// Queries go through context->state, and must be followed by this before the program goes on.
void context_settle_queries(struct context *context);
static inline void context_settle(struct context *context)
{
    if (context->asked)
        context_settle_queries(context);
}

// Whether a query has failed since the last time.
bool context_query_failed(struct context *context);
// Takes the error that the program's calls have raised, and keeps it for its glGetError.
GLenum context_take_error(struct context *context);

#define ASK(context, ...) API_ASK(&(context)->state, __VA_ARGS__)

static inline bool context_has(const struct context *context, GLenum name)
{
    return api_features_have_enum(&context->features, name);
}

// 0 if the context has no such state.
static inline GLint context_integer(const struct context *context, GLenum name)
{
    return context_has(context, name) ? api_get_integer(&context->state, name) : 0;
}

// Learns what the current context is, and writes that to the trace.
void context_describe(struct context *context);
