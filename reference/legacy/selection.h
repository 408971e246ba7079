// The render modes that draw nothing: selection and feedback.
#pragma once

#include "reference/legacy/state.h"

// An array of the program's that a mode fills with words.
struct mode_buffer {
    void *words;
    bool given;
    int64_t size, used; // `used` goes on counting past `size`
};

struct selection {
    GLenum mode;
    struct mode_buffer hits, feedback;
    GLenum feedback_type;
    ARRAY(GLuint) names;
    bool hit;
    float nearest, farthest;
    int hit_count;
};

void selection_free(struct selection *selection);
// glRenderMode.
GLint selection_set_mode(struct selection *selection, GLenum mode);
// Writes the pending hit, as must happen before the name stack changes.
void selection_flush_hit(struct selection *selection);
primitive_sink selection_take_primitive;
// For the pixel commands and glPassThrough, in feedback mode.
void feedback_put(struct selection *selection, float value);
void feedback_put_vertex(struct selection *selection, const struct window_vertex *vertex);
