// Vertex array objects, and the current values of the generic attributes.
#pragma once

#include "reference/shader/stage.h"
#include "reference/state/buffer.h"

// An array's slot is one of enum attribute_slot, or one of these.
enum {
    ARRAY_EDGE_FLAG = ATTRIBUTE_SLOT_COUNT,
    ARRAY_COLOR_INDEX,
    ARRAY_SLOT_COUNT
};

struct vertex_format {
    GLenum type;    // GL_HALF_FLOAT_OES is kept as it was given
    int components; // 4 if `bgra`
    bool bgra, normalized;
    bool integer, doubles; // from glVertexAttribIPointer, glVertexAttribLPointer
};

struct vertex_attribute {
    struct vertex_format format;
    GLuint relative_offset;
    int binding; // a legacy array's is always its own slot
    // As the program gave them, for queries.
    GLsizei stride;
    const void *pointer;
    uint64_t set_at; // a call number
};

struct vertex_binding {
    struct buffer *buffer;
    GLintptr offset;
    bool client; // the offset is an address in the program's memory; with neither, nothing is read
    GLsizei stride; // the real one: 0 repeats an element
    GLuint divisor;
};

struct vertex_array {
    struct object object;
    uint64_t enabled; // 1 << slot
    struct vertex_attribute attributes[ARRAY_SLOT_COUNT];
    struct vertex_binding bindings[ARRAY_SLOT_COUNT];
    struct buffer *elements;
};

struct current_attribute {
    GLenum type; // GL_FLOAT, GL_INT, GL_UNSIGNED_INT or GL_DOUBLE
    union {
        float f[4];
        int32_t i[4];
        uint32_t u[4];
        double d[4];
    };
};

struct vertex_state {
    struct vertex_array *bound; // never NULL: name 0 is `initial`, even in a core context
    struct vertex_array *initial;
    struct current_attribute current[MAX_VERTEX_ATTRIBS];
    GLuint restart_index;
    int patch_vertices;
    float patch_outer_levels[4], patch_inner_levels[2];
    float bounding_box[8]; // its least corner and its greatest, in clip coordinates
};

// Of one component, or of the whole of a packed type; 0 if `type` is no vertex or index type.
int vertex_type_size(GLenum type);
bool vertex_type_is_packed(GLenum type);
// Of one element.
int vertex_format_size(const struct vertex_format *format);
// `size` is 1 to 4, or GL_BGRA.
struct vertex_format vertex_format_of(GLint size, GLenum type, bool normalized);

// One element as a current value, with (0, 0, 0, 1) for the components that it lacks.
struct current_attribute vertex_decode(const struct context *context,
                                       const struct vertex_format *format, const void *element);

// One in its initial state. With name 0 the reference is the caller's.
struct vertex_array *vertex_array_create(struct context *context, GLuint name);
// Creates the object if the name has none yet. 0 is the context's initial array.
struct vertex_array *vertex_array_obtain(struct context *context, GLuint name);
void vertex_array_bind(struct context *context, struct vertex_array *array);
void vertex_array_delete(struct context *context, GLuint name);
// An unnamed copy, to be released, and putting its contents back: for glPushClientAttrib.
struct vertex_array *vertex_array_copy(struct context *context, const struct vertex_array *array);
void vertex_array_assign(struct vertex_array *array, const struct vertex_array *from);

void vertex_array_enable(struct vertex_array *array, int slot, bool enabled);
// gl*Pointer: sets a slot's format and its own binding. `buffer` may be NULL.
void vertex_array_set_pointer(struct context *context, struct vertex_array *array, int slot,
                              struct vertex_format format, GLsizei stride, struct buffer *buffer,
                              const void *pointer);
void vertex_array_bind_buffer(struct vertex_array *array, int binding, struct buffer *buffer,
                              GLintptr offset, GLsizei stride);
void vertex_array_detach_buffer(struct vertex_array *array, const struct buffer *buffer);

// glGetVertexAttrib's names but the current value, for any slot; false if `name` is none.
bool vertex_array_parameter(const struct vertex_array *array, int slot, GLenum name,
                            struct answer *answer);

// The same for GL_VERTEX_BINDING_*.
bool vertex_binding_parameter(const struct vertex_binding *binding, GLenum name,
                              struct answer *answer);

// Whether primitive restart is on for indices of a type, and at which.
bool vertex_restart_index(const struct context *context, GLenum index_type, GLuint *index);

static inline const struct vertex_binding *vertex_array_binding(const struct vertex_array *array,
                                                                int slot)
{
    return &array->bindings[array->attributes[slot].binding];
}
