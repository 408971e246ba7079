// What the parts of the importer share. It goes through the input twice, since a context's version,
// a window's size and much else that a trace of ours states up front is only to be found in later
// calls. Each of apitrace's calls becomes exactly one of ours, so the numbers agree.
#pragma once

#include "formats/api/features.h"
#include "formats/trace/writer.h"
#include "replayer/bindings.h"
#include "replayer/import/import.h"
#include "replayer/import/parser.h"

enum config_attribute {
    CONFIG_RED,
    CONFIG_GREEN,
    CONFIG_BLUE,
    CONFIG_ALPHA,
    CONFIG_DEPTH,
    CONFIG_STENCIL,
    CONFIG_SAMPLES,
    // A config counts as told without those from here on.
    CONFIG_ACCUM,
    CONFIG_DOUBLE_BUFFERED,
    CONFIG_SRGB,
    CONFIG_STEREO,
    CONFIG_AUX_BUFFERS,
    CONFIG_ATTRIBUTE_COUNT,
};

struct config_values {
    bool known[CONFIG_ATTRIBUTE_COUNT];
    int values[CONFIG_ATTRIBUTE_COUNT];
};

struct surface_facts {
    int width, height; // the first that a call shows, or 0
    struct config_values told;
    bool keeps_contents; // its buffer's age was asked for, and was not 0
};

// What the first pass learns.
struct facts {
    struct id_map contexts, errors; // by the context's id; see facts.c and errors.c
    struct id_map shared_with;      // by a share group's id, the earlier group that it joined
    struct id_map surfaces;         // by their ids
    struct id_map configs;          // see configs.c
    struct id_map links;            // by the number of the call; see programs.c
    struct id_map late_returns;
    struct api_features used; // the functions, enums and shaders' extensions of all contexts
};

struct imported_context {
    struct trace_context description;
    uint64_t config; // see config_key
    bool described;
    struct api_features *told; // what it surely has; NULL if no more than that is assumed
    struct imported_surface *draw;
    size_t errors_asked; // how often glGetError has been called
    int calls_unchecked; // since then, counted up to 2
    bool inside_begin;
};

struct imported_surface {
    struct trace_surface description;
    bool preserved, destroyed;
};

struct imported_mapping {
    uint32_t group;
    GLuint buffer;
    uint64_t address, offset;
};

struct converter {
    struct parser parser;
    struct trace_writer *writer; // NULL in the first pass
    struct facts *facts;
    struct bindings bindings;
    struct import_result result;
    uint64_t gl_calls, contextless_calls;
    struct id_map contexts, surfaces, pbuffers; // by handle; the last are WGL's
    struct id_map pixel_formats;                // by WGL's device context
    struct id_map current, binds_gl;            // by thread: its context, and EGL's API
    struct id_map threads;                      // our number for each
    struct id_map last_links;                   // by share group and program
    struct id_map lacks_image; // the threads whose last call took a texture from outside GL
    struct imported_surface *no_window; // for the frames of a context that has no surface
    ARRAY(void *) owned;
    ARRAY(struct imported_mapping) mappings;
    uint32_t context_count, surface_count, backtraces_written;
    bool noted_wait;

    // Of the call being converted.
    struct foreign_call *call;
    struct imported_context *context;
    bool call_written;
};

// import.c: writes the event for the current call's thread.
void converter_emit(struct converter *converter, struct trace_event *event);
// The same for the window-system event that the call itself becomes.
void converter_emit_call(struct converter *converter, struct trace_event event);
// The bindings of that thread's context, which are those of the events so far. NULL if it has none.
const struct context *converter_state(const struct converter *converter);
// Says in the trace that the call is missing from it.
void converter_lose(struct converter *converter, const char *why);
// Zeroes that last as long as the converter.
void *converter_own(struct converter *converter, size_t size);
// The map's value for the key, which is made of zeroes if there is none.
void *fact_for(struct id_map *map, uint64_t key, size_t size);

// calls.c
void convert_gl_call(struct converter *converter);
void convert_memcpy(struct converter *converter);

// Each row of these reads the arguments that it names, in that order.
enum {
    NO_ARGUMENT = -1,
    THE_RESULT = -2,
};
typedef void window_converter(struct converter *converter, const struct value *const *args);
struct window_function {
    const char *name; // NULL ends a table
    window_converter *convert;
    int args[4];
};
extern const struct window_function context_functions[], surface_functions[], config_functions[];

// contexts.c
bool converter_is_egl(const struct converter *converter);
// The value of an attribute in a list; WGL has GLX's names for all that is asked of this.
int converter_attribute(const struct converter *converter, const struct value *list, int glx_name,
                        int egl_name, int absent);

// surfaces.c
// Takes an unknown handle for a window's. NULL for no handle.
struct imported_surface *surface_find(struct converter *converter, int64_t handle, uint64_t config);
// Windows are taken to be as large as the largest viewport.
void surface_reach(struct converter *converter, int64_t width, int64_t height);
// For glFrameTerminatorGREMEDY.
void surface_end_frame(struct converter *converter);

// configs.c
// Names a GLX or EGL config, a visual or a pixel format, given as an argument. 0 is none.
uint64_t config_key(const struct value *config);
// Returns whether it had to guess. `surface` may be NULL.
bool config_describe(const struct converter *converter, uint64_t key,
                     const struct surface_facts *surface, struct trace_config *config);
// From a GL query with the window bound.
void config_learn_answer(struct config_values *told, GLenum name, int64_t value);

// facts.c
void facts_learn(struct converter *converter);
void facts_describe_context(struct converter *converter);
// Whether the call is a query of state that the driver may not have had.
bool facts_doubt_answer(const struct converter *converter);
void context_facts_free(void *value);

// errors.c: sets the error and flags of the call, from what the program's next glGetError gave.
void errors_follow(struct converter *converter, struct trace_call *call);
void error_facts_free(void *facts);

// programs.c: after a GL call.
void links_follow(struct converter *converter);
void link_facts_free(void *facts);
