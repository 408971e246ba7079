// The buffers and images that a stage's storage blocks, counters and image variables stand for, and
// the accesses to them. An access outside one reads zero and writes nothing. Only bytes change:
// certainty and serials are the caller's to keep.
#pragma once

#include "formats/base/alloc.h"
#include "reference/raster/codec.h"
#include "reference/shader/access.h"
#include "reference/state/texture.h"

struct plan;
struct runner;
struct stage_plan;

// All but `binding` is zero if no buffer is bound there.
struct bound_buffer {
    int binding;
    struct buffer *buffer;
    size_t offset, size; // the part that the buffer has now
    bool written;        // the stage's code may write to it
};

struct bound_image {
    int unit;                    // as the uniform says, which may be out of range
    struct image_unit binding;   // zeroes if it is
    enum texture_target target;  // of the shader's variable
    GLenum declared_format;      // its layout qualifier, or GL_NONE
    bool written;                // the stage's code may write to it
    bool mismatched;             // the variable does not fit the binding, so results are undefined
    bool incomplete_if_filtered; // a driver may take it as invalid, because of its filters

    // The rest is zero if every access is invalid.
    const struct pixel_format *format; // of the unit
    struct texel_codec codec;
    int width, height, layers, samples;
    int first_layer;             // of the texture's level
    struct plane *const *planes; // from that layer on; NULL for a buffer texture
    struct bound_buffer buffer;  // of a buffer texture
};

// Stores that are put off, so that threads need not race to make them.
enum {
    MOST_LOGGED_WRITES = 1 << 16
};

struct logged_write {
    uint8_t *place;
    size_t size;
    uint32_t words[4];
};

struct write_log {
    ARRAY(struct logged_write) writes;
    bool overflowed; // some were left out
};

void write_log_apply(const struct write_log *log);

// For the target of a sampler's or an image's type; TEXTURE_TARGET_COUNT if there is none.
enum texture_target texture_target_named(GLenum gl_target);
// What a texture's target becomes when a single layer of it is bound.
enum texture_target texture_layer_target(enum texture_target target);
// Whether a texture of the format `held` can be bound to an image unit of the other.
bool image_formats_fit(const struct context *context, GLenum held,
                       const struct pixel_format *format);
// That of the image variables which fit a unit's format.
GLenum image_scalar_of(const struct pixel_format *format);
// Resolves them for each stage that has code.
void plan_memory(struct context *context, struct plan *plan);
// Renews the serials of all that the stages may have written.
void plan_touch_memory(const struct plan *plan);
// Whether nothing that a stage reads can be changed by what it writes.
bool stage_is_blind_to_writes(const struct stage_plan *stage);

// Serves a request of a runner's stage.
void memory_access(const struct runner *runner, const struct memory_request *request);
// Finds each lane's texel, and returns the lanes whose access is valid.
lane_mask image_locate(const struct bound_image *image, const struct memory_request *request,
                       uint8_t *texels[LANE_COUNT]);
// These convert the lanes of `mask` between a texel's words and a shader's four components.
void image_decode(const struct bound_image *image, const union lanes texels[4], lane_mask mask,
                  union lanes *const values[4], unsigned wanted);
void image_encode(const struct bound_image *image, const union lanes *const values[4],
                  lane_mask mask, union lanes texels[4]);
// The answer to ACCESS_SIZE or ACCESS_SAMPLES.
void image_measure(const struct bound_image *image, enum access_operation operation,
                   uint32_t answer[4]);

#define EACH_MACHINE_LANE(lane, mask)                                             \
    for (lane_mask lane##_left = (mask), (lane);                                  \
         lane##_left && ((lane) = (lane_mask)__builtin_ctzll(lane##_left), true); \
         lane##_left &= lane##_left - 1)
