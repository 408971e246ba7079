// Transform feedback objects.
#pragma once

#include "reference/state/buffer.h"

struct program;

struct feedback {
    struct object object;
    struct buffer_range buffers[MAX_FEEDBACK_BUFFERS];
    bool active, paused;
    GLenum mode;             // GL_POINTS, GL_LINES or GL_TRIANGLES
    struct program *program; // while active

    // Draws add the vertices that they capture, and set `uncertain` if they cannot tell how many.
    // Vertex n of a buffer lies n strides into its range.
    uint64_t vertices[MAX_FEEDBACK_BUFFERS]; // of each vertex stream
    bool uncertain;
    // The same at the last glEndTransformFeedback, for glDrawTransformFeedback.
    bool ended;
    uint64_t ended_vertices[MAX_FEEDBACK_BUFFERS];
    bool ended_uncertain;
};

struct feedback_state {
    struct feedback *bound; // never NULL
    struct feedback *initial;
};

// The bound object if it is active and not paused, else NULL.
static inline struct feedback *feedback_capturing(const struct context *context)
{
    struct feedback *feedback = context->feedback->bound;
    return feedback->active && !feedback->paused ? feedback : NULL;
}

// Whether some buffer of an active object takes a vertex stream.
bool feedback_takes(const struct feedback *feedback, int stream);
// How many more vertices of the stream fit in those buffers.
uint64_t feedback_room(const struct feedback *feedback, int stream);
// For a draw that was not run: what it may have captured becomes unknown.
void feedback_mark_unknown(struct context *context);

// Creates the object if the name has none yet. 0 is the context's initial object.
struct feedback *feedback_obtain(struct context *context, GLuint name);
void feedback_delete(struct context *context, GLuint name);
// The program of the last stage before rasterisation, or NULL.
struct program *feedback_source(const struct context *context);
void feedback_begin(struct context *context, GLenum mode);
void feedback_end(struct context *context);
