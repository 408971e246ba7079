// What the files of the ledger share. Each note_ function follows a call that the driver took, and
// each write_ function puts calls in the trace that make the same state again.
#pragma once

#include "formats/api/memory.h"
#include "formats/api/roles.h"
#include "formats/checkpoint/checkpoint.h"
#include "formats/checkpoint/kept.h"

// Traces are numbered from 1. A thing is in a lane's trace if it has that number here.
struct marks {
    uint32_t trace[LEDGER_LANES];
};

struct ledger_shader {
    GLenum stage;
    struct kept *source, *compile;
};

struct ledger_program {
    ARRAY(struct ledger_object *) attached;
    struct kept_set preparations; // what the next link will go by
    // The last link, and what it went by.
    ARRAY(struct ledger_shader) shaders;
    kept_list link_preparations;
    struct kept *link;
};

struct ledger_texture {
    // The uploads that made it, while those are all that did and are not too many. They give every
    // driver its own texels, which is more than reading them back from one can do.
    kept_list recipe;
    size_t recipe_size, largest_step;
    bool must_be_read;
    struct kept *storage;    // the call that gave it a buffer, or another object's texels
    struct kept *definition; // the last of level 0, without its pixels
    bool has_mipmaps;
};

struct ledger_buffer {
    struct kept *mapping;
    uint8_t *shadow; // only in ES before 3.0, which cannot read a buffer
    size_t size;
};

struct ledger_object {
    int references;
    enum api_name_kind kind;
    uint64_t name;
    uint64_t born; // in the order of kept calls
    struct marks written_in;
    GLenum target;            // of its first use, or a shader's stage; 0 for a program
    bool deleted;             // a shader or program that lives on while it is in use
    bool drawn;               // a renderbuffer that may hold anything
    bool stale[LEDGER_LANES]; // a query or feedback object whose result is from before this trace
    struct kept_set calls;    // that set its state, and are written as they are
    struct kept_set outside;  // the updates that make it, if its memory is outside GL
    struct kept *label;
    union {
        struct ledger_texture texture;
        struct ledger_buffer buffer;
        struct ledger_program program;
        struct {
            struct kept *source;
            struct ledger_shader compiled;
        } shader;
    };
};

struct ledger_group {
    int references;
    struct marks written_in;
    struct id_map objects[API_NAME_FIRST_UNSHARED];
    struct id_map lists;      // each a kept_list
    struct kept_set settings; // assembly programs and named strings
    bool lists_change_textures;
};

struct ledger_context {
    int references; // its own, and a thread's
    uint32_t id;
    struct ledger_group *group;
    struct kept *creation, *info;
    struct marks described_in, written_in;
    bool trace_has_state; // its bindings and settings are written, or were never left out
    struct id_map objects[API_NAME_OBJECT_KINDS - API_NAME_FIRST_UNSHARED];
    struct id_map default_textures; // by target
    struct kept_set settings;
    struct kept_set begun; // queries, feedback and conditional rendering
    struct kept_set subroutines;
    kept_list debug_groups;
    struct ledger_object *program; // that glUniform means, if `program_known`
    bool program_known;
    GLuint units_used;
    // An attribute stack or a display list may have changed settings behind the ledger's back.
    bool disturbed;
    bool sets_materials, sets_raster_position, uses_vertex_bindings;
    bool in_primitive;
    bool target_noted; // the attachments of the draw framebuffer are known to be drawn
    // The display list being compiled.
    GLuint list_name;
    bool list_executes, list_has_arrays;
    kept_list list;
};

struct ledger_surface {
    struct kept *definition;
    struct marks written_in;
    GLbitfield
        lacking[LEDGER_LANES]; // the buffers that the trace has neither been given nor cleared
    int threads;               // on which it is current
    bool destroyed;
};

struct ledger_thread {
    struct ledger_context *context;
    struct trace_make_current current;
    struct marks written_in;
};

enum where {
    ON_DRIVER = 1,
    IN_TRACE = 2,
    IN_BOTH = ON_DRIVER | IN_TRACE,
};

struct undo {
    enum where where;
    enum api_function function;
    union api_value args[2];
};

struct ledger_lane {
    uint64_t first_frame;
    bool opened, wrote_drawn_images;
    struct id_map told; // the losses that were named
};

struct ledger {
    struct ledger_host host;
    struct api_state state; // for the functions of formats/api that ask the driver
    struct marks now;       // 0 for a lane that is not being written
    uint32_t traces_begun;
    struct ledger_lane lanes[LEDGER_LANES];
    int lane; // that is being written to
    uint64_t order;
    struct kept_set preface; // the process, stacks and notices
    struct id_map contexts, surfaces, threads, images;

    // Of the event being looked at.
    uint32_t thread_id;
    struct ledger_thread *thread;
    struct ledger_context *context;
    struct kept *awaits_format; // the last call, if it gave storage to an image
    struct ledger_object *last_defined;

    kept_list *diverted; // if set, what is written goes here instead
    bool wrote_shared;
    GLuint spare_names;
    ARRAY(struct undo) undos;
};

static inline bool ledger_lacks(const struct ledger *ledger, struct marks written_in)
{
    return written_in.trace[ledger->lane] != ledger->now.trace[ledger->lane];
}

static inline void ledger_mark(const struct ledger *ledger, struct marks *written_in)
{
    written_in->trace[ledger->lane] = ledger->now.trace[ledger->lane];
}

// ledger.c
// Finds the event's thread and context.
void ledger_look_at(struct ledger *ledger, const struct trace_event *event);
bool is_known_call(const struct trace_event *event);
enum api_name_kind image_source_kind(const struct trace_image *image);

// objects.c
// NULL if the ledger knows none. The second makes it known.
struct ledger_object *object_of(struct ledger *ledger, enum api_name_kind kind, uint64_t name);
struct ledger_object *object_add(struct ledger *ledger, enum api_name_kind kind, uint64_t name);
struct ledger_object *object_new(struct ledger *ledger, enum api_name_kind kind, uint64_t name);
// It has the form that id_map_clear wants, and accepts NULL.
void ledger_object_release(void *pointer);
// The first object of this kind that a call names, or NULL.
struct ledger_object *object_named(struct ledger *ledger, const struct trace_call *call,
                                   enum api_name_kind kind);
// A query or feedback object has begun anew, in every trace.
void object_note_result(struct ledger_object *object);
void note_names(struct ledger *ledger, const struct trace_event *event);
void note_label(struct ledger *ledger, const struct trace_event *event);
// Writes the object, unless the trace has it. Nothing may be borrowed at the time.
void need_object(struct ledger *ledger, struct ledger_object *object);
void need_name(struct ledger *ledger, enum api_name_kind kind, uint64_t name);
void need_names(struct ledger *ledger, const struct trace_call *call);
void need_all_objects(struct ledger *ledger);
// The calls of a set, after the objects that they name.
void write_set(struct ledger *ledger, const struct kept_set *set);

// framebuffers.c
void note_framebuffer_call(struct ledger *ledger, const struct trace_event *event);
// For a call that writes to a framebuffer.
void note_drawing(struct ledger *ledger, const struct trace_call *call);
void image_note_drawn(struct ledger_object *image);
void write_framebuffer(struct ledger *ledger, struct ledger_object *framebuffer);
void note_renderbuffer_storage(struct ledger *ledger, const struct trace_event *event);
void write_renderbuffer(struct ledger *ledger, struct ledger_object *renderbuffer);
// Of the framebuffer that is bound on both sides.
void write_buffer_choice(struct ledger *ledger);

// window.c
void need_window(struct ledger *ledger, const struct trace_event *event);

// textures.c
void note_texture_call(struct ledger *ledger, const struct trace_event *event);
void note_texture_parameter(struct ledger *ledger, const struct trace_event *event);
void texture_give_up_recipe(struct ledger_object *object);
// What is bound to a target, or to the target of a cube's face, on the active unit; or NULL.
struct ledger_object *texture_bound(struct ledger *ledger, GLenum target);
void write_texture(struct ledger *ledger, struct ledger_object *object);
// texture_levels.c: for a texture that is bound on both sides.
void write_texture_levels(struct ledger *ledger, struct ledger_object *object);

// buffers.c
void note_buffer_call(struct ledger *ledger, const struct trace_event *event);
void note_mapped_write(struct ledger *ledger, const struct trace_mapped *mapped);
void write_buffer(struct ledger *ledger, struct ledger_object *object);

// outside.c: the first two take an update.
void need_updated_object(struct ledger *ledger, const struct trace_event *event);
void note_outside_update(struct ledger *ledger, const struct trace_event *event);
// For a buffer or a renderbuffer.
void write_outside_object(struct ledger *ledger, struct ledger_object *object);

// programs.c: false if the call is none of a shader's or a program's.
bool note_program_call(struct ledger *ledger, const struct trace_event *event);
void note_build_result(struct ledger *ledger, const struct trace_event *event);
void note_program_choice(struct ledger *ledger);
void program_free(struct ledger_object *object);
void write_program(struct ledger *ledger, struct ledger_object *object);

// arrays.c: of the vertex array that is bound on the driver.
bool arrays_any_enabled(struct ledger *ledger);
void write_arrays(struct ledger *ledger);
void write_vertex_array(struct ledger *ledger, struct ledger_object *array);

// lists.c
void list_before(struct ledger *ledger, const struct trace_event *event);
// Returns whether the event took effect too.
bool note_listed(struct ledger *ledger, const struct trace_event *event);
void note_list_call(struct ledger *ledger, const struct trace_event *event);
void list_free(void *list);
void write_lists(struct ledger *ledger);

// settings.c
void note_setting(struct ledger *ledger, const struct trace_event *event, bool took_effect);
void note_activity(struct ledger *ledger, const struct trace_event *event);
void write_shared_settings(struct ledger *ledger);
void write_settings(struct ledger *ledger);
// refresh.c: writes a setting as the driver has it now. False if it cannot be asked.
bool write_refreshed(struct ledger *ledger, const struct kept *setting);
// Whether the setting was transformed by the matrix of its time.
bool is_in_eye_space(const struct trace_call *setting);

// fixed_function.c
void write_materials(struct ledger *ledger);
void write_matrices_and_current_values(struct ledger *ledger);

// bindings.c
void need_bound_objects(struct ledger *ledger);
void write_bindings(struct ledger *ledger);
void write_feedback(struct ledger *ledger, struct ledger_object *feedback);
