// All that a draw needs of the context, resolved once and then read by every stage and thread.
#pragma once

#include "reference/legacy/pipeline.h"
#include "reference/raster/sampler.h"
#include "reference/shader/machine.h"
#include "reference/state/framebuffer.h"
#include "reference/state/render.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    MAX_DRAWN_SAMPLES = 16,
    EXPLAINED_LAYERS = 8,
    // Room for every slot as a varying, for clipping and for capture.
    MAX_VERTEX_VALUES = 3 * SLOT_COUNT,
};

// A bit for each sample of a quad: 4 * sample + pixel, with pixels in the order of their lanes.
typedef uint64_t coverage_mask;
#define EVERY_SAMPLE 0x1111111111111111U // of pixel 0

struct stage_plan {
    const struct stage_code *code; // NULL if the stage is absent
    const struct executable *executable;
    const uint32_t *words;
    const struct block_memory *blocks;
    const struct sampled_texture *textures; // for each of the executable's samplers
    // These are numbered as in the executable too, and are NULL if the code uses none; see
    // memory.h.
    const struct bound_buffer *storage, *counters;
    const struct bound_image *images;
};

// Up to four words of an attribute. One of doubles has eight, and so may need two of these.
struct attribute_plan {
    struct vertex_source source;
    uint32_t elements; // that lie wholly within the source
    union word current[4];
    int registers[4];   // the input that takes each component, or -1
    unsigned undefined; // 1 << component for those that a driver may have anything in
};

// The slots that a vertex keeps as its `values`.
struct vertex_layout {
    int count;
    size_t stride; // of struct vertex
    int16_t slots[MAX_VERTEX_VALUES];
};

// What a stage after the vertex stage reads of the vertices that it is given.
struct stage_inputs {
    struct vertex_layout layout;
    int16_t value_of[SLOT_COUNT]; // the index of each slot that the layout has
};

struct tessellation_plan {
    struct tessellation_layout layout;
    int patch_vertices, greatest_level;
    float default_levels[TESS_LEVELS];
};

// The indices of some of a vertex's values.
struct value_list {
    int count;
    int16_t items[SLOT_COUNT];
};

// How the last stage before rasterisation hands its outputs on. Its layout begins with the fragment
// stage's varyings, in the order of their inputs, and goes on with the groups below.
struct varying_plan {
    struct vertex_layout layout;
    int count, padded_count; // the latter is a multiple of 4
    // Each varying is in one of the first three; `smooth` is with perspective, at the centre.
    struct value_list smooth, flat, others, noperspective;
    bool centroid;            // some are taken there
    struct value_list colors; // those with a back colour, which are in turn from `back_colors` on
    int back_colors;
    int clip_distances, clip_distance_count;
    int cull_distance_count; // they follow those
    int primitive_id;        // -1 unless a geometry shader gives it
    int viewport, stream;    // -1 unless the last stage chooses them
    int captured;            // in the order of the feedback layout's words
    int window;              // a struct window_vertex from `color` on, and then the back colour
    bool clamp_colors;
    // Clip distances are those of this slot from these planes; NULL if the shader writes them.
    const float (*planes)[4];
    int plane_slot;
};

struct viewport_plan {
    float scale[3], offset[3];
    float depth_range[2];
    float least_depth, greatest_depth; // of a fragment
    bool depth_clamp, zero_to_one;
    struct rect scissor; // within the framebuffer
    struct rect pixels;  // within that
};

struct polygon_plan {
    bool clockwise_is_front;
    bool cull[2];   // front, back
    GLenum mode[2]; // likewise
    bool filled;    // on every face that is drawn
    bool offset[3]; // for GL_POINT, GL_LINE and GL_FILL
    float offset_factor, offset_units, offset_clamp;
};

struct point_plan {
    float size, least_size, greatest_size;
    bool size_from_shader;
    bool sprite, smooth, origin_upper_left;
};

struct multisample_plan {
    int count;                                      // that the targets store: at least 1
    bool enabled;                                   // if not, all are at the pixel's centre
    int x[MAX_DRAWN_SAMPLES], y[MAX_DRAWN_SAMPLES]; // in subpixels
    coverage_mask all, kept;                        // the latter by the sample coverage and mask
    bool alpha_to_coverage, alpha_to_one, per_sample;
    // Whether a driver too must shade each sample apart, and must take all inputs at the sample.
    bool surely_per_sample, inputs_at_samples;
    bool drivers_positions; // `x` and `y` are those that the live driver gave
};

// An image that is drawn to; `planes` is NULL if there is none.
struct target {
    struct plane *const *planes;
    struct texel_codec codec;
    const struct pixel_format *format;
};

struct depth_stencil_plan {
    struct target depth, stencil; // absent if their test is off
    GLenum depth_function;
    bool depth_write, stencil_write;
    struct stencil_face faces[2];
    bool early;                    // the tests come before shading
    const uint8_t *drivers_depths; // in the first layer, or NULL; see explanation.h
    bool joins_ties; // a depth that a driver's has replaced is still equal to what is stored
};

// Where a blend factor's value is in the blender's pool of operands.
enum blend_operand {
    BLEND_SOURCE = 0,
    BLEND_TARGET = 4,
    BLEND_CONSTANT = 8,
    BLEND_SECOND_SOURCE = 12,
    BLEND_SATURATE = 16,
    BLEND_ONE,
    BLEND_ZERO,
    BLEND_OPERAND_COUNT
};

struct blend_factor {
    uint8_t operand;
    bool inverted;
};

// The blender and its bounds each have a switch over these, with no default.
enum blend_equation {
    BLEND_ADD,
    BLEND_SUBTRACT,
    BLEND_REVERSE_SUBTRACT,
    BLEND_MIN,
    BLEND_MAX,
};

struct blend_channel {
    enum blend_equation equation;
    struct blend_factor source, target;
};

// Both are laid out as the target's plane, with one byte for each texel in the second.
struct drivers_layer {
    const uint8_t *texels; // NULL if the draw is not to look at them
    uint8_t *explained;    // the draw sets it where they differ and are surely allowed
};

struct color_plan {
    struct target target;
    int output;          // the register of the first component
    int location;        // of the shader's output
    unsigned components; // of the colour mask
    uint32_t written[4]; // the bits of each word that the colour mask lets through
    bool masked;         // those are not all
    int alpha_field;     // that holds the target's alpha
    bool fixed_point;
    float least; // that a fixed-point target holds
    bool blend, blend_constants;
    GLenum advanced; // the equation that takes the place of `channels`, or 0
    struct blend_channel channels[4];
    float constant[4];
    GLenum logic_op; // or 0
    bool stale;      // it has been written since the barrier that an incoherent read needs
    const struct drivers_layer *drivers; // EXPLAINED_LAYERS of them, or NULL; see explanation.h
};

struct batch;
struct shape;
struct worker;

// Takes each shape in place of all that follows the vertex stages, and then each batch in order.
struct shape_sink {
    void (*take_shape)(const struct worker *worker, const struct shape *shape);
    void (*take_batch)(void *user, const struct batch *batch);
    void *user;
};

struct plan {
    const struct draw *draw;              // NULL for pixels
    const struct pixel_rectangle *pixels; // NULL for a draw
    struct context *context;              // for the stages that run in order on the caller's thread
    const struct kernels *kernels;
    uint64_t serial;
    struct {
        float point_size, line_width, lod_bias;
    } limits;
    struct legacy_raster_state legacy;
    struct shape_sink shape_sink; // or zeroes

    // Code that is about one stage uses its name.
    union {
        struct stage_plan stages[STAGE_COUNT];
        struct {
            struct stage_plan vertex, tess_control, tess_evaluation, geometry, fragment, compute;
        };
    };
    bool writes_memory;           // some stage does, so all work is done in one order on one thread
    bool spares_memory;           // stores are dropped, and atomic operations only read
    enum shader_stage last_stage; // before rasterisation
    struct geometry_layout geometry_layout;
    struct tessellation_plan tessellation;
    struct stage_inputs inputs[STAGE_FRAGMENT];
    const struct feedback_layout *capture; // NULL unless feedback is on
    bool restart;
    GLuint restart_index;
    int attribute_count;
    struct attribute_plan attributes[ATTRIBUTE_SLOT_COUNT + MAX_VERTEX_ATTRIBS];
    bool edge_flags; // they matter
    struct attribute_plan edge_flag;
    bool first_provokes, seamless_cubes;
    unsigned clip_planes;  // a bit for each that is enabled
    bool reports_vertices; // as struct window_vertex
    struct varying_plan varyings;

    bool discard; // nothing is rasterised
    struct draw_targets targets;
    int height, layers;
    bool fixed_point;    // every colour buffer is
    struct rect scissor; // within the framebuffer; it holds that of each viewport
    int viewport_count;  // 1 unless the last stage chooses among them
    union {
        struct viewport_plan viewports[MAX_VIEWPORTS];
        struct viewport_plan viewport; // the first
    };
    struct polygon_plan polygon;
    struct point_plan point;
    float line_width;
    bool line_smooth;
    struct field depth_field; // of the depth buffer, whether it is tested or not
    struct multisample_plan samples;
    struct depth_stencil_plan tests;
    bool clamp_colors;
    float alpha_reference;
    float alpha_steps; // that both sides of the test are rounded to, or 0
    bool alpha_test;
    bool counts_samples; // for a query
    bool reads_colors;   // what some target gets depends on what it held
    // The fragment shader may be run again, and with other inputs too; see explanation.h.
    bool strays, inputs_stray;
    bool fetches;    // the fragment shader reads the framebuffer
    bool incoherent; // that, or advanced blending, needs a barrier after each write
    int color_count;
    struct color_plan colors[MAX_COLOR_ATTACHMENTS];
};

_Static_assert(offsetof(struct plan, compute) == offsetof(struct plan, stages[STAGE_COUNT - 1]),
               "each stage has a name in the plan");

// The stage whose outputs are clipped and rasterised.
static inline const struct stage_code *plan_last_code(const struct plan *plan)
{
    return plan->stages[plan->last_stage].code;
}

// Whether a stage puts primitives of its own in place of the draw's.
static inline bool plan_is_reshaped(const struct plan *plan)
{
    return plan->last_stage != STAGE_VERTEX;
}

// What is kept of each vertex that leaves a stage.
static inline const struct vertex_layout *plan_outputs(const struct plan *plan,
                                                       enum shader_stage stage)
{
    while (++stage <= plan->last_stage)
        if (plan->stages[stage].code)
            return &plan->inputs[stage].layout;
    return &plan->varyings.layout;
}

static inline bool input_is_flat(const struct plan *plan, const struct stage_input *input)
{
    return input->interpolation == INTERPOLATE_FLAT ||
           (input->interpolation == INTERPOLATE_SHADE_MODEL && plan->legacy.flat_shading);
}

static inline bool input_is_fetched(const struct stage_input *input)
{
    return input->source == INPUT_LAST_COLOR || input->source == INPUT_LAST_DEPTH ||
           input->source == INPUT_LAST_STENCIL;
}

// The index in `colors` of the buffer that a location of the shader's goes to, or -1.
static inline int plan_color_at(const struct plan *plan, int location)
{
    for (int i = 0; i < plan->color_count; i++)
        if (plan->colors[i].location == location)
            return i;
    return -1;
}

static inline bool stencil_face_writes(const struct stencil_face *face)
{
    return face->write_mask &&
           (face->fail != GL_KEEP || face->depth_fail != GL_KEEP || face->pass != GL_KEEP);
}

// NaN becomes `low`.
static inline float clamp_float(float value, float low, float high)
{
    return value > low ? value < high ? value : high : low;
}

// The parts of a plan, in the order in which they are made. Those that can fail note why.
void plan_targets(struct context *context, struct plan *plan);
void plan_primitives(const struct context *context, struct plan *plan);
void plan_viewport_array(const struct context *context, struct plan *plan);
bool plan_stages(struct context *context, struct plan *plan);
void plan_attributes(const struct context *context, struct plan *plan);
void plan_varyings(struct plan *plan);
void plan_fragments(struct context *context, struct plan *plan);
bool plan_textures(struct context *context, struct plan *plan);
// All that a dispatch needs.
bool plan_compute_stage(struct context *context, struct plan *plan);

// Resolves the texture that a sampler reads.
bool plan_texture(struct context *context, const struct plan *plan, const struct glsl_type *type,
                  uint32_t unit, struct sampled_texture *sampled);
// Whether the draw may write to a plane.
bool plan_writes_plane(const struct plan *plan, const struct plane *plane);
void plan_touch_targets(const struct plan *plan);
