// What the files of this folder share.
#pragma once

#include "formats/api/roles.h"
#include "reference/state/draw.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "reference/state/vertex_array.h"
#include "validator/hazards/hazards.h"
#include "validator/hazards/mistakes/history.h"

#include <inttypes.h>

// For what WebGL makes an error.
#define NATIVE_HAZARD(variable, id, page, condition, advice) \
    RULE(variable, id, IN_ALL & ~IN_WEBGL, 0, page, condition, advice, .kind = FINDING_HAZARD)

// `object` may be NULL. What tells one cause from another belongs in the first line.
void report_mistake(const struct context *context, const struct rule *rule, const void *object,
                    const char *format, ...) PRINTF_LIKE(4);

enum {
    VERTICES_OF_A_QUAD = 6,
    FIRST_DRAWS = 4, // of a program: some mistakes are looked for only in these
};

static inline bool names_its_object(const struct api_call *call)
{
    return api_roles[call->function].flags & API_DIRECT;
}

// A draw that is about to be run.
struct drawing {
    struct context *context;
    struct context_history *history;
    const struct draw *draw;
    const struct framebuffer *framebuffer;
    struct draw_targets targets;
    const struct program *programs[STAGE_COUNT];
    // NULL for a stage that has no program, or one that the reference cannot read.
    const struct stage_code *vertex, *fragment;
    bool reshaped; // by a geometry or tessellation stage
    bool fixed_vertices;
    bool reach_tried;
    struct reach *reach; // see reach_of
};

// Its `reach` is left for the caller to provide.
struct drawing drawing_of(struct context *context, const struct draw *draw);

// The executable of a stage, unless the stage before has the same program; or NULL.
static inline const struct executable *drawing_executable(const struct drawing *drawing, int stage)
{
    const struct program *program = drawing->programs[stage];
    for (int earlier = 0; program && earlier < stage; earlier++)
        if (drawing->programs[earlier] == program)
            return NULL;
    return program ? program->linkage->executable : NULL;
}

// Whether it does more than write pixels: it is counted or captured, or its shaders store data.
bool drawing_has_other_effects(const struct drawing *drawing);
// Whether state was set in an earlier frame, or was last drawn with on another target.
bool is_left_over(const struct context *context, struct setter setter,
                  const struct framebuffer *framebuffer, const struct draw_targets *targets);
// Such as "framebuffer 3" or "the window", in object_describe's buffers.
const char *target_describe(const struct framebuffer *framebuffer);

// clears.c
void examine_clear(struct context *context, const struct api_call *call);
void examine_blit_buffers(struct context *context, const struct api_call *call);
void report_no_draw_buffer(const struct context *context, const struct framebuffer *framebuffer);
// missed_clears.c: `component` is depth or stencil. The third returns whether a clear was missed.
void note_missed_clear(const struct context *context, const struct image *image,
                       struct missed_clear missed);
void note_aspect_replaced(const struct context *context, const struct image *image,
                          unsigned component);
bool note_aspect_taken(const struct context *context, const struct image *image,
                       unsigned component);
void note_aspects_read_back(const struct context *context);
void examine_missed_clears(const struct drawing *drawing);
// regions.c: the first returns whether the draw can reach a pixel.
bool examine_draw_region(struct drawing *drawing);
void examine_clear_region(const struct context *context, const struct framebuffer *framebuffer,
                          const struct draw_targets *targets);
void examine_blit_region(const struct context *context, const struct framebuffer *from,
                         const struct framebuffer *to, const union api_value corners[8]);
// outputs.c
void examine_discarded_draw(const struct drawing *drawing);
void examine_outputs(const struct drawing *drawing);
// The draw buffers that have an image, a bit each, and those of them that are not masked.
unsigned attached_colors(const struct draw_targets *targets);
unsigned writable_colors(const struct context *context, const struct draw_targets *targets);
// Whether the framebuffer has a colour image, whatever its draw buffers are.
bool has_color_image(const struct context *context, const struct framebuffer *framebuffer);
// depth_stencil.c
void examine_depth_and_stencil(struct drawing *drawing);
void note_depth_drawn(const struct context *context);
// Whether a draw would write to a stencil buffer.
bool stencil_is_drawn(const struct context *context);
// pixel_store.c
void examine_pixel_store(const struct context *context, const struct api_call *call);
// vertex_ranges.c: the first gives 1 << slot for each array that the draw would read.
uint64_t drawing_attributes(const struct drawing *drawing);
// Attribute 0 and gl_Vertex stand for each other; this gives the one that has an array.
int attribute_array_slot(const struct context *context, int slot);
// Such as `attribute "normal"`, in a buffer that the thread's next call reuses.
const char *attribute_describe(const struct drawing *drawing, int slot);
void examine_vertex_ranges(const struct drawing *drawing);
void examine_promised_range(struct context *context, const struct api_call *call);
// attributes.c
void examine_attributes(struct drawing *drawing);
// positions.c
void examine_positions(struct drawing *drawing);
// Whether all vertices of an instance are known to land on one point, and so to make no primitive.
bool positions_collapse(struct drawing *drawing);
// The depth that a draw's first vertices all have. NaN if it is not known, or if it `varies`.
float drawing_flat_depth(struct drawing *drawing, bool *varies);
// blocks.c, samplers.c and subroutines.c
void examine_subroutines(const struct drawing *drawing);
void examine_blocks(struct drawing *drawing);
// The bytes of a uniform block that a shader surely reads, of so many that are bound.
size_t block_size_read(const struct executable *executable, const struct uniform_block_info *block,
                       size_t bound);
void examine_samplers(struct drawing *drawing);
// locations.c: the first takes an index in executable.uniforms.
struct setter uniform_setter(const struct context *context, const struct program *program,
                             int index);
void note_location_query(struct context *context, const struct api_call *call);
void note_location_binding(struct context *context, const struct api_call *call);
void examine_late_bindings(const struct drawing *drawing);
// sharing.c
void note_definition(struct context *context, const struct api_call *call);
void note_plane_writes(const struct context *context);
void note_buffer_write(const struct context *context, const struct buffer *buffer);
void examine_shared_buffer(const struct context *context, const struct buffer *buffer);
void examine_shared_images(struct drawing *drawing);
void examine_shared_source(const struct context *context, const struct framebuffer *framebuffer);
// mappings.c: for the first, the argument is a name or a target, as the call takes.
const struct buffer *buffer_argument(const struct context *context, const struct api_call *call,
                                     int index);
void note_buffer_definition(struct context *context, const struct api_call *call);
void examine_buffer_update(struct context *context, const struct api_call *call);
void note_map(struct context *context, const struct api_call *call);
void note_map_flush(struct context *context, const struct api_call *call);
void note_unmap(struct context *context, const struct api_call *call);
// For any read of a buffer by GL, of `count` elements that lie within it.
void examine_buffer_read(const struct context *context, const struct buffer *buffer, size_t start,
                         size_t size, size_t stride, size_t count);
// The same for a uniform block, of which only the first word is sure to have been written.
void examine_block_read(const struct context *context, const struct buffer *buffer, size_t start,
                        size_t size);
void report_overwrite(const struct context *context);
