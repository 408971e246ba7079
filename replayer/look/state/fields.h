// The plain values of the state: where each is kept, how it is shown, and which functions set it.
#pragma once

#include "reference/state/context.h"
#include "replayer/look/state/stamps.h"

enum field_holder {
    HELD_BY_CONTEXT,
    HELD_BY_RENDER,
    HELD_BY_LEGACY,
    HELD_BY_VERTICES,
    HELD_BY_BUFFERS,
    HELD_BY_TEXTURES,
    HELD_BY_FRAMEBUFFERS,
    HELD_BY_PROGRAMS,
    HELD_BY_FEEDBACK,
    HELD_BY_OBJECT, // a texture's parameters or a sampler's
};

enum field_type {
    FIELD_INTEGER,
    FIELD_MASK,
    FIELD_FLOAT,
    FIELD_ENUM,
    FIELD_FACTOR, // an enum whose 0 and 1 are GL_ZERO and GL_ONE
    FIELD_BOOL,
    FIELD_BIT,
    FIELD_COMPONENTS, // enum component_mask
    FIELD_OBJECT,
};

struct field {
    const char *section, *key; // a NULL key ends a table
    GLenum name;
    enum field_holder holder;
    size_t bit; // from the holder's start
    enum field_type type;
    int count; // of its components
    enum api_function setters[7];
    bool by_name;   // a setter's `pname`, or else its first argument, must be `name`
    GLenum face;    // if set, a setter's `face` must include it
    int indices;    // for one of each viewport or draw buffer; else 0
    size_t stride;  // in bits, from one index to the next
    bool essential; // a short listing has it even if it was never set
};

extern const struct field context_fields[];
// These are of a struct sampler_state and a struct texture_parameters, and go by name alone.
extern const struct field sampler_fields[], texture_fields[];

// NULL if the context has no such state.
const void *field_holder(const struct field *field, const struct context *context);
struct place field_place(const struct field *field, const void *holder, int index);
// NULL if the table has none of that name.
const struct field *field_find(const struct field *table, GLenum name);

// The capability of each enum unit_switch.
extern const GLenum unit_capabilities[];
