// Enough of GL's state to say what each call reads and writes. It errs towards keeping: a function
// without a rule is kept with all that it might read.
#pragma once

#include "formats/base/id_map.h"
#include "formats/trace/event.h"
#include "replayer/trim/flow.h"

#define MODEL_UNITS 192
#define MODEL_TARGETS 12
#define MODEL_ATTACHMENTS 10
#define MODEL_DEPTH 8 // the index of that attachment, and of stencil after it
#define MODEL_STENCIL 9

// The first part of a key.
enum slot {
    SLOT_RULE, // a setting that only its own rule knows
    SLOT_UNIT,
    SLOT_CLIENT_UNIT,
    SLOT_MATRIX_MODE,
    SLOT_TEXTURE,
    SLOT_BUFFER,
    SLOT_VERTEX_ARRAY,
    SLOT_PROGRAM,
    SLOT_FRAMEBUFFER,
    SLOT_RENDERBUFFER,
    SLOT_ENABLE,
    SLOT_COLOR,
    SLOT_MATRIX,
    SLOT_MATRIX_LEVEL,
    SLOT_PIXEL_STORE,
    SLOT_STORE,
    SLOT_IMAGE,
    SLOT_PIXELS,
    SLOT_STENCIL,
    SLOT_PRIMITIVE,
    SLOT_CLIENT_ARRAYS,
    SLOT_SEEN,
    SLOT_LIST,
};

// A texture, a renderbuffer or one buffer of a surface. It outlives its name.
struct model_image {
    int target;   // its index among a unit's bindings, plus 1; 0 until it is bound
    bool layered; // it has more than one level, layer or face, so a clear covers only a part
    bool pinned;  // it is used in a way that has no rule, so every draw may read it
};

struct model_framebuffer {
    struct model_image *attachments[MODEL_ATTACHMENTS];
    bool selects_buffers; // a clear may leave a colour attachment alone
    bool opaque;          // a function without a rule has changed it
};

// What glPushAttrib and glPushClientAttrib save of what the model follows.
struct model_attributes {
    uint32_t unit, client_unit, matrix_mode, array_buffer, pack_buffer, unpack_buffer;
    uint32_t scissor_test, depth_test, stencil_test, color_material;
    uint32_t color_masked, depth_masked, stencil_masked;
    struct model_image *textures[MODEL_UNITS][MODEL_TARGETS];
};

struct saved_attributes {
    GLbitfield mask;
    struct model_attributes attributes;
};

struct model_context {
    uint32_t id, group, draw_surface, read_surface;
    struct model_attributes now;
    uint32_t last_unit;                       // that has had a texture
    ARRAY(struct saved_attributes) stacks[2]; // the server's and the client's
    GLuint vertex_array, program, draw_framebuffer, read_framebuffer;
    struct model_image *renderbuffer;
    bool draws_leave_traces; // in queries or transform feedback
    bool draws_may_store, may_discard;
    GLuint list; // being compiled
    bool list_executes;
    int list_matrix_depth;
};

struct trim_rule;

struct model {
    struct flow flow;
    bool lost; // the state can no longer be followed, so everything is kept
    struct id_map contexts, threads;
    struct id_map objects; // images and framebuffers, by a key of their name
    struct id_map values;  // numbers, by key
    ARRAY(void *) owned;
    ARRAY(struct model_image *) images, pinned;
    const struct trim_rule *rules[API_FUNCTION_COUNT];
    uint64_t last_call_event;

    // Of the event being described.
    struct model_context *context;
    const struct trace_call *call;
    const union api_value *args;
    bool wanted;
};

struct trim_rule {
    const char *pattern; // fnmatch's, for the core spelling without its gl
    void (*describe)(struct model *model, const struct trim_rule *rule);
    int key_args;       // how many leading arguments tell its settings apart
    unsigned scope;     // enum rule_scope
    bool in_plain_list; // it only draws, or overwrites settings that the model does not follow
};

// What else selects the state that a setter changes.
enum rule_scope {
    BY_UNIT = 1,
    BY_CLIENT_UNIT = 2,
    BY_TEXTURE = 4,
    BY_VERTEX_ARRAY = 8,
    BY_PROGRAM = 16,
    USES_ARRAY_BUFFER = 32,
    USES_MODELVIEW = 64,
};

struct model *model_create(void);
void model_destroy(struct model *model);
// Adds the event to the flow. One that is `wanted` is kept; if `alone`, with all that is bound.
void model_describe(struct model *model, const struct trace_event *event, bool wanted, bool alone);

// For the rules.
const struct trim_rule *trim_rule_for(enum api_function function);
static inline enum api_function function_of(const struct model *model)
{
    return api_functions[model->call->api.function].canonical;
}
static inline flow_key model_key(const struct model *model, enum slot slot, uint64_t which)
{
    return flow_setting(slot, model->context->id, which);
}
static inline void model_add(struct model *model, enum flow_step step, flow_key key)
{
    flow_add(&model->flow, step, key);
}
uint64_t model_value(const struct model *model, flow_key key);
void model_set_value(struct model *model, flow_key key, uint64_t value);
// Found or made, all zeroes.
void *model_object(struct model *model, flow_key name, size_t size);
// A first binding makes the object, so it is always kept.
void model_keep_if_first(struct model *model, flow_key name);

// settings.c
typedef void rule_function(struct model *model, const struct trim_rule *rule);
rule_function describe_setting, describe_color, describe_enable, describe_mask, describe_selector,
    describe_pixel_store, describe_matrix, describe_attribute_stack, describe_bind_buffer,
    describe_buffer_data, describe_location_query;
// Adds the reads of what selects the state, and returns a hash of that.
uint64_t model_read_scope(struct model *model, unsigned scope);
GLuint model_read_buffer_binding(struct model *model, GLenum target);

// images.c
rule_function describe_bind_texture, describe_bind_units, describe_upload, describe_mipmaps,
    describe_bind_framebuffer, describe_bind_renderbuffer, describe_attach, describe_buffer_choice,
    describe_delete, describe_draw, describe_clear, describe_unknown;
// NULL for a target or a unit that the model does not follow, after which it is lost.
struct model_image *model_bound_texture(struct model *model, GLenum target);
void model_read_image(struct model *model, const struct model_image *image);
struct model_framebuffer *model_framebuffer(struct model *model, bool read);
struct model_framebuffer *model_surface(struct model *model, uint32_t id);
// All that is bound, and every setting.
void model_read_everything(struct model *model);
void model_read_all_images(struct model *model);
