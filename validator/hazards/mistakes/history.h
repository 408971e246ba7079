// What is remembered of contexts and objects, beyond their state.
#pragma once

#include "formats/base/alloc.h"
#include "reference/state/framebuffer.h"
#include "validator/hazards/mistakes/setters.h"
#include "validator/hazards/mistakes/timeline.h"

struct call_scene;
struct program;
struct rule;
struct shader_write;

// A draw, and where it went.
struct target_use {
    uint64_t call;
    GLuint framebuffer;
    int width, height;
};

// An upload or a readback.
struct pixel_use {
    struct setter by;
    GLenum format, type;
    size_t width;
    bool defines_image, padded;
    uint64_t buffer_serial;
};

// What glGetUniformLocation gave.
struct location_query {
    struct setter by;
    GLuint program;
    GLint location;
};

// The vertices that a draw takes from its arrays. It takes none if `last` is less than `first`.
struct vertex_span {
    int64_t first, last;
};

// A write to a mapping, which waits for the next call to be reported.
struct overwrite {
    GLuint buffer;
    size_t offset;
    struct setter reader;
    bool persistent;
};

// A clear that left the depth or the stencil of a plane as it was. It owns what it points to.
struct missed_clear {
    const struct rule *rule;
    unsigned component;
    char *message, *label; // the label may be NULL
    struct plane *plane;
    struct call_scene *scene;
    bool matters;
    struct setter taker; // of the old values
};

struct context_history {
    struct annex annex;
    struct id_map settings;
    int pushes; // open glPushAttrib and glPushClientAttrib
    struct timeline *timeline;
    bool trimmed; // so a call that is missing proves nothing

    uint64_t witnessed_at, swapped_at, cleared_at, read_back_at, captured_at; // call numbers
    struct target_use last_draw;
    uint64_t last_instanced_at;
    GLuint last_instanced_program;
    struct plane *drawn_depth;         // by the current call
    struct vertex_span indices;        // of the current call's draw, without its base vertex
    struct pixel_use uploaded, packed; // the last of each
    struct location_query last_query;
    struct overwrite overwrite;
    ARRAY(struct missed_clear) missed_clears;
    uint64_t stale_test_at; // the last draw to be reported for testing what was not cleared

    ARRAY(struct shader_write *) shader_writes; // in the order of their calls; see barriers.h

    struct scanned_indices *scanned; // see vertex_ranges.c
    ARRAY(struct fact) facts;        // see reach.c
};

struct framebuffer_history {
    bool was_drawn_to;
    bool has_tiles;        // a viewport has been placed away from its corner
    struct rect drawn;     // what draws may have touched since a clear covered it
    struct rect unblitted; // what draws and clears may have, since the last blit from it
    // The last clear that no scissor was meant to limit, and the swaps before it.
    struct setter whole_clear;
    uint64_t whole_clear_frame;
    float whole_clear_color[4];
    // These clears were asked for, whether or not they did anything.
    struct setter color_clear, depth_clear;
    // The last draw that tested and wrote depth, or tried to.
    struct setter depth_draw;
    GLenum depth_function;
    uint64_t depth_serial;
    float flat_depth; // of all its vertices, or NaN
    bool stencil_was_drawn;
};

// Elements of `size` bytes, from `start` to `end`, that GL may not have read yet.
struct pending_read {
    struct deed deed;
    uint64_t frame;
    size_t start, end, stride, size;
};

struct buffer_history {
    struct deed written;
    ARRAY(struct pending_read) reads;
    size_t next_replaced; // once `reads` is as long as it may be
    bool was_mapped, was_flushed, writes_mapping;
    // The last mapping, if it had GL_MAP_FLUSH_EXPLICIT_BIT.
    struct setter explicit_map;
    size_t explicit_start, explicit_end;
};

// A location that was given to a variable of a program that was already linked.
struct late_binding {
    struct setter by;
    const struct variable_info *variable; // valid while `linked_at` is the linkage's
    int location;
    bool is_output;
};

struct program_history {
    uint64_t linked_at; // the rest is of that link
    const struct executable *executable;
    uint64_t draws;
    size_t credit; // of instructions that reach_of may follow
    uint64_t fed;  // 1 << slot for each array that some draw has had enabled
    bool has_wrong_sampler;
    bool lists_matrices;
    ARRAY(int) matrices;  // the vertex stage's, in executable.uniforms
    struct id_map asked;  // the uniforms whose locations the program has asked for
    bool knows_locations; // it has asked in a way that is not followed
    struct late_binding late;
};

struct object_history {
    struct annex annex;
    enum object_kind kind;
    struct id_map settings;
    union {
        struct framebuffer_history framebuffer;
        struct buffer_history buffer;
        struct program_history program;
        struct deed fence;      // of a sync
        struct deed definition; // of a texture: the call that last gave it an image
    };
};

// The planes whose serials lie in a range were written by one call.
struct plane_writes {
    uint64_t first_serial, last_serial;
    struct deed deed;
};

struct group_history {
    struct annex annex;
    ARRAY(struct plane_writes) writes; // in the order of their serials
    uint64_t last_serial;
    struct id_map queries; // the last struct location_query of each location
};

struct context_history *context_history_create(const struct context *context);

// These make one where there is none yet.
static inline struct context_history *context_history(const struct context *context)
{
    return context->annex ? (struct context_history *)context->annex
                          : context_history_create(context);
}

struct object_history *object_history(const void *object);
struct group_history *group_history(const struct context *context);
// For a program that has a linkage. Each link starts it afresh.
struct program_history *program_history(const struct program *program);

static inline struct framebuffer_history *framebuffer_history(const struct framebuffer *framebuffer)
{
    return &object_history(framebuffer)->framebuffer;
}

static inline struct buffer_history *buffer_history(const struct buffer *buffer)
{
    return &object_history(buffer)->buffer;
}

void missed_clears_free(struct context_history *history);
void shader_writes_free(struct context_history *history);
void buffer_history_forget_reads(struct buffer_history *history);

static inline struct setter current_call(const struct context *context)
{
    return (struct setter){context->call, context->function};
}
