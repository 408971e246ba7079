// Writing an entry point: check, then execute.
//
//   ENTRY(void, glActiveTexture, GLenum unit)
//   {
//       struct context *context = layer_context();
//       check_active_texture(context, unit);
//       if (layer_accepts())
//           texture_select_unit(context, unit - GL_TEXTURE0);
//   }
//
// It also serves the function's aliases in gl.xml that have no entry of their own, and the
// spellings that SYNONYM names. The only other way to give a function an entry is FAMILY, in
// family.h. Either way its name is written out whole, so that a search finds it. The dispatcher has
// already dealt with a function that the context lacks, glBegin and display list compilation.
// Having an entry means that the function's errors are all checked, or cannot_judge says why not.
#pragma once

#include "reference/state/answer.h"
#include "validator/layer/prototypes.h"
#include "validator/rules/check.h"

struct store;

void layer_register(enum api_function function, api_proc entry);

#define ENTRY(result, name, ...)                                   \
    static __typeof__(name) entry_##name;                          \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        layer_register(API_##name, (api_proc)entry_##name);        \
    }                                                              \
    static result entry_##name(__VA_ARGS__)

// Serves one more spelling with an ENTRY of this file, where gl.xml does not make it an alias.
#define SYNONYM(name, original)                                    \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        layer_register(API_##name, (api_proc)entry_##original);    \
    }

extern _Thread_local struct context *thread_context;

static inline struct context *layer_context(void)
{
    return thread_context;
}

// The spelling that the program used.
enum api_function layer_function(void);
// Whether to execute the call: it broke no rule, and the driver being followed did not refuse it.
bool layer_accepts(void);
// Runs a call from a display list. Its violations count as the current call's.
void layer_call_nested(struct api_call *call);

// What the driver being followed made of the current call: its result, and its outputs behind the
// pointer arguments. NULL if there is no such driver, as under `glwitness run`.
const struct api_call *layer_witnessed(void);

// What that driver chose for the image that the current call defines.
struct driver_storage {
    int bits[8];              // red, green, blue, alpha, luminance, intensity, depth, stencil
    GLenum component_type;    // GL_UNSIGNED_NORMALIZED and so on; GL_NONE if it did not say
    GLenum compressed_format; // or GL_NONE
    int samples;
};
// NULL if not known.
const struct driver_storage *layer_driver_storage(void);
// The format to store an image in: the driver's choice if it is known and has a row, else the
// reference's own. `format` and `type` are those of an upload, or GL_NONE.
const struct pixel_format *layer_choose_format(GLenum internal_format, GLenum format, GLenum type);

// glGen* and glCreate*: reserves the driver's names, or else new ones. `names` is the call's own
// output argument.
void layer_generate_names(enum object_kind kind, GLsizei count, GLuint *names);
// The same for a function that returns the name.
GLuint layer_generate_name(enum object_kind kind);

// These tell the comparer what a driver must answer. Outputs that go through none are not judged;
// pixel readbacks are seen to by reference/transfer.
//
// Converts an answer into the call's output argument `values`, whose type it knows.
void layer_answer(const struct answer *answer, void *values);
// Returns `value`, which is the only right result of the call.
int64_t layer_result(int64_t value);
// Adds to the results that a driver may give, as for a framebuffer's status. `why` may be NULL.
void layer_allow_result(int64_t value, const char *why);
// Copies a buffer's bytes to the call's output argument `bytes`.
void layer_read_store(const struct store *store, size_t offset, size_t size, void *bytes);

// Defined with the display lists, for the dispatcher.
// Takes a call made while a list is open; returns whether it is to be executed now as well.
bool display_list_compile(struct context *context, const struct api_call *call);
// Defined with KHR_debug: tells the program of an error, under `glwitness run`.
void debug_announce_error(struct context *context, GLenum error, const char *message);
