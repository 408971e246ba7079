// Implementation limits: the reference's own, or those of the driver that it follows.
#pragma once

#include "formats/base/id_map.h"
#include "reference/state/answer.h"

struct context;

// The sizes of the state's arrays. A driver's larger limit is cut down to these.
enum {
    MAX_TEXTURE_UNITS = 256,
    MAX_TEXTURE_LEVELS = 17,
    MAX_LEGACY_TEXTURE_UNITS = 8, // and texture coordinate sets
    MAX_COLOR_ATTACHMENTS = 8,    // and draw buffers
    MAX_VERTEX_ATTRIBS = 32,      // and their bindings
    MAX_BUFFER_BINDINGS = 256,    // of each indexed target
    MAX_FEEDBACK_BUFFERS = 4,
    MAX_CLIP_DISTANCES = 8,
    MAX_VIEWPORTS = 16,
    MAX_LIGHTS = 8,
    // Images hold this many samples at the most; GL_MAX_SAMPLES is not cut down.
    MAX_STORED_SAMPLES = 32,
};

struct limits {
    struct id_map by_name; // of struct answer
};

void limits_set_native(struct limits *limits);
void limits_set(struct limits *limits, GLenum name, const double *values, int count);
void limits_clear(struct limits *limits);

// The first value of a limit such as GL_MAX_TEXTURE_SIZE; 0 if it is none.
int context_limit(const struct context *context, GLenum name);
// False if `name` is no limit. Whether the context's API has it is the caller's question.
bool limits_query(const struct context *context, GLenum name, struct answer *answer);
// The same for the limits that have a value for each axis.
bool limits_query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer);
