// What the parts of the replay engine share.
#pragma once

#include "formats/api/arrays.h"
#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "replayer/replay.h"

// The most memory that one argument may lead to.
#define LARGEST_ARGUMENT (INT64_C(1) << 32)

struct name_map {
    struct id_map live_of, recorded_of;
    uint32_t spare_names_used;
};

struct share_group {
    uint32_t id;
    int members;
    // A context that was destroyed, and keeps the objects alive for members not yet made.
    void *keeper;
    struct name_map names[API_NAME_FIRST_UNSHARED];
    struct id_map programs; // struct program_map, by live name
    bool locations_differ;
    struct id_map handles; // the live bindless handles that differ, by the recorded ones
    bool maps_persistently;
    uint64_t mapping_changes; // calls that may have made or ended a mapping
};

struct live_mapping {
    GLuint buffer;
    uint8_t *bytes; // NULL if it is not mapped
    int64_t offset, length;
    GLbitfield access;
};

struct memory_block {
    uint8_t *bytes;
    size_t size, capacity;
};

struct client_arrays {
    bool none_enabled; // known, until a call changes the arrays
    struct memory_block blocks[API_MAX_CLIENT_ARRAYS];
    int block_count;
    struct api_client_array disabled[API_MAX_CLIENT_ARRAYS]; // for the draw under way
    int disabled_count;
    // Those that glBegin moved to `element_regions`, for glArrayElement.
    struct api_client_array found[API_MAX_CLIENT_ARRAYS];
    int found_count;
    bool elements_ready;
    uint8_t *element_regions[API_MAX_CLIENT_ARRAYS];
};

struct replay_context {
    struct trace_context recorded;
    struct share_group *group;
    int references; // the trace's own, and one for each thread where it is current
    void *handle;   // NULL until it is first used
    char *failure;  // why it could not be made
    bool described; // `features` is filled in
    struct api_features features;
    bool partly_told; // the trace has only what the program asked its driver
    bool no_error;    // here or when recorded
    struct fit *fit;  // NULL if the driver has all that the recorded one had
    // For each function, the spelling to call; API_FUNCTION_COUNT if the driver has none.
    uint16_t spellings[API_FUNCTION_COUNT];
    bool foreign[API_FUNCTION_COUNT]; // the recorded context lacked it, so it keeps its spelling
    struct name_map names[API_NAME_OBJECT_KINDS - API_NAME_FIRST_UNSHARED];
    bool inside_begin;
    bool asked; // our own calls may have left an error
    bool program_known;
    GLuint program;
    struct client_arrays arrays;
    ARRAY(struct memory_block) kept_outputs;
    ARRAY(struct live_mapping) array_mappings; // as they were at the last glBegin
    uint64_t mappings_found_at;                // of the group's `mapping_changes`
};

struct replay_surface {
    struct trace_surface recorded;
    int references;
    void *handle; // NULL if it could not be made
};

// What is current in a thread.
struct binding {
    struct replay_context *context;
    struct replay_surface *draw, *read;
};

// Zeroed memory that lasts for one event.
struct scratch {
    _Alignas(16) uint8_t small[16384];
    size_t used;
    ARRAY(void *) large;
};

struct replay {
    struct driver *driver;
    struct replay_options options;
    struct id_map contexts, groups, surfaces, images, threads;
    // The driver's current context is `context`, of `thread`, unless `bound` is false.
    bool bound;
    uint32_t thread;
    struct replay_context *context;
    struct api_state state;
    enum api_function last_link;
    bool has_outside_updates; // so its recorder writes the pixels of surfaces used as textures

    struct replay_step step;
    union api_value args[API_MAX_PARAMS];
    struct text reason;
    struct scratch scratch;
    struct memory_block frame;
    uint8_t traits[API_FUNCTION_COUNT];
};

// replay.c. These three set the step's outcome, and return false. With a NULL format, the reason is
// what a driver has put in replay->reason.
bool replay_unsupported(struct replay *replay, const char *format, ...) PRINTF_LIKE(2);
// An unsupported step whose reason is that the trace does not fit the driver.
bool replay_misfit(struct replay *replay, enum replay_misfit misfit, const char *format, ...)
    PRINTF_LIKE(3);
bool replay_skip(struct replay *replay);
// NULL if there is not that much.
void *replay_scratch(struct replay *replay, size_t size);
// Its contents are lost if it has to grow.
bool memory_block_resize(struct memory_block *block, size_t size);

// contexts.c
// Makes the event's thread's context current, creating it if need be. False if there is none.
bool contexts_enter(struct replay *replay, const struct trace_event *event);
void contexts_create(struct replay *replay, const struct trace_event *event);
void contexts_destroy(struct replay *replay, const struct trace_event *event);
void contexts_make_current(struct replay *replay, const struct trace_event *event);
void contexts_clear(struct replay *replay);
// NULL if it could not be made.
void *context_handle(struct replay *replay, struct replay_context *context,
                     const struct trace_context_info *info);

// features.c
void context_describe(struct replay *replay, const struct trace_context_info *info);

// fit.c
// `info` and `recorded` are NULL if the trace does not describe the context.
void fit_describe(struct replay *replay, const struct trace_context_info *info,
                  const struct api_features *recorded);
void fit_free(struct fit *fit);
// Before the call, in a context that has a `fit`: asks for no more samples than the driver has.
void fit_reduce_samples(struct replay *replay, const struct trace_call *recorded);
// Each comes after the call was made. The first is for a context that has a `fit`.
void fit_check(struct replay *replay, const struct trace_call *recorded);
void fit_check_status(struct replay *replay, const struct trace_call *recorded);
void fit_check_shader(struct replay *replay, const struct trace_event *event);

// surfaces.c
void surfaces_define(struct replay *replay, const struct trace_event *event);
void surfaces_destroy(struct replay *replay, const struct trace_event *event);
void surfaces_present(struct replay *replay, const struct trace_event *event);
void surfaces_bind_texture(struct replay *replay, const struct trace_event *event);
void surfaces_release(struct replay *replay, struct replay_surface *surface);
void images_create(struct replay *replay, const struct trace_event *event);
void images_destroy(struct replay *replay, const struct trace_event *event);
void surfaces_clear(struct replay *replay);

// calls.c
void calls_find_traits(struct replay *replay);
void calls_replay(struct replay *replay, const struct trace_event *event);

// pointers.c: gives the step's call safe memory. False if it must not be made.
bool pointers_bind(struct replay *replay, const struct trace_call *recorded);

// names.c
bool names_translate(struct replay *replay);
void names_learn(struct replay *replay, const struct trace_call *recorded);
uint64_t names_live(struct replay_context *context, enum api_name_kind kind, uint64_t recorded);
void name_map_free(struct name_map *map);

struct program_map {
    struct id_map live_of[3];  // by kind, from API_NAME_LOCATION
    struct id_map subroutines; // see subroutines.c
    bool complete;             // it has all of the recorded program's
    bool differs, subroutines_differ;
};

// active_lists.c: whether the step's error differs from the recorded one only because the driver
// has more or fewer active variables or blocks.
bool active_list_explains_error(struct replay *replay, const struct trace_call *recorded);

// subroutines.c
void subroutines_map_resource(struct replay *replay, GLuint program,
                              const struct trace_resource *resource);
void subroutines_learn_number(struct replay *replay, const struct trace_call *recorded);
// For glUniformSubroutinesuiv and glGetUniformSubroutineuiv. False if the call must not be made.
bool subroutines_translate(struct replay *replay, const struct trace_call *recorded);

// programs.c
struct program_map *program_map_for(struct replay *replay, GLuint program);
void programs_adopt(struct replay *replay, const struct trace_event *event);
// From a call that asks for a location or an index by name.
void programs_learn(struct replay *replay, const struct trace_call *recorded);
void programs_forget(struct replay *replay, GLuint program);
GLuint programs_current(struct replay *replay);
void program_map_free(void *map);

// client_arrays.c
void client_arrays_receive(struct replay *replay, const struct trace_event *event);
void client_arrays_before_begin(struct replay *replay);
// False if the draw must not be made.
bool client_arrays_before_draw(struct replay *replay, const struct trace_call *recorded);
void client_arrays_after_draw(struct replay *replay);
void client_arrays_free(struct client_arrays *arrays);

// outside.c
void outside_apply(struct replay *replay, const struct trace_event *event);
// For a call on a memory object or a semaphore, or one that updates stand in for. Returns false.
bool outside_pass_over(struct replay *replay, const struct trace_call *recorded);

// handles.c
void handles_learn(struct replay *replay, const struct trace_call *recorded);
void handles_translate(struct replay *replay, const struct trace_call *recorded);
// Returns the bytes, or a copy with the live handles. `is_certain` says that they are all handles.
const void *handles_translate_bytes(struct replay *replay, const void *bytes, size_t size,
                                    bool is_certain);

// mappings.c
void mappings_before_begin(struct replay *replay);
// For a call whose role is to write mappings.
void mappings_note_change(struct replay *replay, const struct api_call *call);
void mappings_write(struct replay *replay, const struct trace_event *event);
void mappings_read(struct replay *replay, const struct trace_event *event);
