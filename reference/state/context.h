// A GL context. Each family of commands keeps its state in a part of its own.
#pragma once

#include "formats/api/features.h"
#include "formats/base/text.h"
#include "formats/pixel/layout.h"
#include "reference/state/limits.h"
#include "reference/state/object.h"
#include "reference/state/plane.h"

struct draw;

enum pixel_mode {
    PIXELS_RENDER,          // compute every texel; keep no certainty
    PIXELS_JUDGE_TRANSFERS, // keep certainty; a draw is not run, and what it may write is unknown
    PIXELS_JUDGE_ALL,       // keep certainty, through draws too
};

struct share_group {
    int references;
    struct name_table names[OBJECT_FRAMEBUFFER];
    // A call that the reference could not follow may have changed any state, so a disagreement
    // with the driver proves nothing any more.
    bool out_of_step;
    struct annex *annex;
    // Why the driver may do anything from here on, as a clause; else NULL. It is a string literal.
    const char *driver_excuse;
    struct foreign_settings *foreign;
    struct id_map named_strings; // by a hash of the path
};

// What the program has shown that it knows about, which makes some hazards intended.
struct habits {
    bool sets_pack_alignment, sets_unpack_alignment;
    bool uses_texture_barriers;
    bool asks_read_pair;
};

struct context {
    struct api_features features;
    struct limits limits;
    enum pixel_mode pixel_mode;
    bool debug;    // made with the debug flag
    bool no_error; // KHR_no_error: a mistake raises no error, and its result is undefined
    struct share_group *shared;
    struct name_table names[OBJECT_KIND_COUNT - OBJECT_FRAMEBUFFER];
    struct surface *draw_surface, *read_surface; // NULL if surfaceless
    bool had_surface;
    bool chose_draw_buffer, chose_read_buffer; // of the default framebuffer

    uint64_t call;        // the number of the call being run
    const char *function; // its name
    GLenum error;         // for glGetError
    bool inside_begin_end;
    bool compiling_list;
    struct pixel_store pack, unpack;
    struct habits habits;
    struct inquiry *inquiry; // into undefined data; or NULL
    struct annex *annex;
    // If set, it sees each valid draw that has vertices, before it is run.
    void (*before_draw)(struct context *context, const struct draw *draw);

    const struct context_part *const *parts;
    struct texture_state *textures;
    struct framebuffer_state *framebuffers;
    struct render_state *render;
    struct buffer_state *buffers;
    struct vertex_state *vertices;
    struct program_state *programs;
    struct query_state *queries;
    struct feedback_state *feedback;
    struct debug_state *debugging;
    struct legacy_state *legacy;
    struct transfer_state *transfer;
    struct raster_state *raster;

    struct live_driver *live_driver; // in `diff`; else NULL
    void *live_driver_notes;         // what `diff` keeps for this context, which free() releases

    // What running the current call came up against; the layer collects these.
    bool out_of_memory;
    struct text unsupported;
};

// How a part of the state takes part in a context's life. Any member may be NULL.
struct context_part {
    void (*create)(struct context *context);
    void (*destroy)(struct context *context);
    // Called when the context's surfaces change; `first` if it had none until now.
    void (*surfaces_changed)(struct context *context, bool first);
    // glGet*v and glGet*i_v: false if the name is not this part's. The caller has made sure that
    // the context's API has the enum; an index out of range gives an answer of no values.
    bool (*query)(const struct context *context, GLenum name, struct answer *answer);
    bool (*query_indexed)(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer);
    // For the capabilities that only this part knows: false if it is none of them. `enabled` may be
    // NULL.
    bool (*get_capability)(const struct context *context, GLenum capability, bool *enabled);
    void (*set_capability)(struct context *context, GLenum capability, bool enabled);
};

struct context_settings {
    const struct api_features *features; // need not be derived
    struct limits limits;                // taken over
    enum pixel_mode pixel_mode;
    bool debug;
    struct context *share_with;
};

// `parts` ends with NULL, and outlives the context. See context_create.
struct context *context_assemble(const struct context_settings *settings,
                                 const struct context_part *const *parts);
void context_destroy(struct context *context);
// The surfaces must have been given their size.
void context_set_surfaces(struct context *context, struct surface *draw, struct surface *read);

// Ask each part, and then the limits.
bool context_query(const struct context *context, GLenum name, struct answer *answer);
bool context_query_indexed(const struct context *context, GLenum name, GLuint index,
                           struct answer *answer);

// Names something that the current call needs and the reference lacks, as a noun phrase such as
// "tessellation shaders". Marking what it touches as unknown is the caller's job.
void context_note_unsupported(struct context *context, const char *format, ...) PRINTF_LIKE(2);

// HAS(context, ARB_texture_view)
#define HAS(context, extension) ((context)->features.extensions[API_GL_##extension])

// For context_has_version(context, SINCE_GL(4, 3), SINCE_ES(3, 1)).
#define SINCE_GL(major, minor) (10 * (major) + (minor))
#define SINCE_ES(major, minor) (10 * (major) + (minor))
enum {
    NO_GL = 0,
    NO_ES = 0,
    ANY_GL = SINCE_GL(1, 0),
    ANY_ES = SINCE_ES(1, 0),
};

// Whether this is desktop GL of at least version `gl`, or ES of at least `es`.
static inline bool context_has_version(const struct context *context, int gl, int es)
{
    int since = context->features.es ? es : gl;
    return since && context->features.version >= since;
}

static inline bool context_is_compatibility(const struct context *context)
{
    return !context->features.es && !context->features.core;
}

static inline bool context_is_es1(const struct context *context)
{
    return api_is_es1(&context->features);
}

// Whether it can draw without shaders.
static inline bool context_has_fixed_function(const struct context *context)
{
    return context_is_compatibility(context) || context_is_es1(context);
}

static inline bool context_has_enum(const struct context *context, GLenum value)
{
    return api_features_have_enum(&context->features, value);
}
