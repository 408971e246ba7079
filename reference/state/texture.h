// Texture objects, their images, and the units that they are bound to.
#pragma once

#include "formats/base/integers.h"
#include "reference/state/buffer.h"
#include "reference/state/image.h"
#include "reference/state/sampler.h"

enum texture_target {
    TEXTURE_1D,
    TEXTURE_2D,
    TEXTURE_3D,
    TEXTURE_RECTANGLE,
    TEXTURE_CUBE,
    TEXTURE_1D_ARRAY,
    TEXTURE_2D_ARRAY,
    TEXTURE_CUBE_ARRAY,
    TEXTURE_2D_MULTISAMPLE,
    TEXTURE_2D_MULTISAMPLE_ARRAY,
    TEXTURE_BUFFER,
    TEXTURE_EXTERNAL,
    TEXTURE_TARGET_COUNT
};

enum {
    CUBE_FACES = 6,
    ALL_FACES = CUBE_FACES, // as a face: a cube map's whole level, as six layers
};

struct texture_target_info {
    GLenum target, proxy, binding;
    int dimensions;        // of the glTexImage that defines its images; 0 if none does
    int mipmap_dimensions; // how many of them shrink from level to level; the next counts layers
    GLenum size_limit;
    bool mipmapped, multisample;
};

extern const struct texture_target_info texture_targets[TEXTURE_TARGET_COUNT];

// In the terms of the texture commands: an array's layers are its last dimension.
struct extent {
    int width, height, depth;
};

struct texture_image {
    struct image image;     // without the border. A proxy's has a format and a size, but no planes.
    GLenum internal_format; // as the program gave it
    // What the rules go by: the sized format that it stands for, whatever `image` is stored in.
    const struct pixel_format *effective;
    GLenum upload_type; // of glTexImage, or GL_NONE
    int border;
    bool fixed_sample_locations;
};

struct texture_parameters {
    struct sampler_state sampler;
    int base_level, max_level; // as set; see texture_base_level
    GLenum swizzle[4];
    GLenum depth_mode;         // GL_DEPTH_TEXTURE_MODE: GL_RED in a core or ES 3 context
    GLenum depth_stencil_mode; // GL_DEPTH_COMPONENT or GL_STENCIL_INDEX
    bool generate_mipmap;
    float priority;
    GLint crop[4]; // of OES_draw_texture
};

// Why a texture is incomplete.
enum texture_flaw {
    FLAW_NO_BASE_IMAGE = 1 << 0, // absent or empty; for a buffer texture, no buffer
    FLAW_CUBE_FACES = 1 << 1,    // the base level's faces are not all there and alike
    // These count only under a filter that needs mipmaps.
    FLAW_BASE_ABOVE_MAX = 1 << 2,
    FLAW_LEVEL_MISSING = 1 << 3,
    FLAW_LEVEL_SIZE = 1 << 4,
    FLAW_LEVEL_FORMAT = 1 << 5, // or border
    FLAWS_OF_MIPMAPS =
        FLAW_BASE_ABOVE_MAX | FLAW_LEVEL_MISSING | FLAW_LEVEL_SIZE | FLAW_LEVEL_FORMAT,
    // These come of the sampling state.
    FLAW_FILTERED_INTEGER = 1 << 6, // or stencil
    FLAW_FILTERED_FLOAT = 1 << 7,   // ES, without the format's *_linear extension
    FLAW_FILTERED_DEPTH = 1 << 8,   // ES 3, without a comparison
    FLAW_NPOT_WRAP = 1 << 9,        // ES 2
    FLAW_NPOT_MIPMAPS = 1 << 10,    // ES 2
    FLAW_TARGET_SAMPLING = 1 << 11, // a sampler object repeats or mipmaps a rectangle texture
};

struct texture_completeness {
    unsigned flaws;                // enum texture_flaw; 0 if it is complete
    int base_level, last_level;    // the levels that sampling may read
    int flawed_level, flawed_face; // the first image with a flaw of the cube or the mipmaps
};

struct texture {
    struct object object;
    enum texture_target target;
    bool proxy;
    struct texture_parameters parameters;
    struct texture_image *images; // see texture_level
    struct plane *(*cube_planes)[CUBE_FACES];

    bool immutable;
    int immutable_levels;                                         // a view's is its original's
    int view_min_level, view_levels, view_min_layer, view_layers; // of any immutable texture
    bool from_egl_image; // its images' sizes, formats and texels are not known

    // A buffer texture's.
    struct buffer_range buffer;
    const struct pixel_format *buffer_format;

    // Of the images alone, whatever the sampling state; kept up to date by texture_changed.
    struct texture_completeness consistency;
    uint64_t serial; // changes when an image is defined or the level range is set
};

struct texture_unit {
    struct texture *bound[TEXTURE_TARGET_COUNT]; // never NULL
    struct sampler *sampler;
    uint64_t bound_at[TEXTURE_TARGET_COUNT]; // call numbers
};

struct image_unit {
    struct texture *texture;
    int level, layer;
    bool layered;
    GLenum access, format;
};

struct texture_state {
    int active_unit;
    int unit_count;   // those that the context has
    unsigned targets; // 1 << target for each that it has
    struct texture *defaults[TEXTURE_TARGET_COUNT], *proxies[TEXTURE_TARGET_COUNT];
    struct texture_unit units[MAX_TEXTURE_UNITS];
    struct image_unit image_units[MAX_TEXTURE_UNITS];
};

// The target for glBindTexture's enum; TEXTURE_TARGET_COUNT if the context has no such target.
enum texture_target texture_target_of(const struct context *context, GLenum target);

// 0 to 5 for a cube map face's target, else -1.
static inline int cube_face_of(GLenum target)
{
    GLenum face = target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    return face < CUBE_FACES ? (int)face : -1;
}

// The largest width, and the number of levels that a texture of that width has.
int texture_max_size(const struct context *context, enum texture_target target);
int texture_max_levels(const struct context *context, enum texture_target target);

// NULL for 0, and for a name that has never been bound.
static inline struct texture *texture_find(const struct context *context, GLuint name)
{
    return object_find(context, OBJECT_TEXTURE, name);
}

// Such as GL_TEXTURE_2D.
static inline GLenum texture_gl_target(const struct texture *texture)
{
    return texture_targets[texture->target].target;
}

// Any level and face may be asked for: the answer is never NULL, and its image has no format if it
// was never defined. `face` matters only to a cube map, whose ALL_FACES is absent unless the six
// are alike.
const struct texture_image *texture_level(const struct texture *texture, int level, int face);

static inline const struct image *texture_image(const struct texture *texture, int level, int face)
{
    return &texture_level(texture, level, face)->image;
}

struct extent texture_image_extent(const struct texture_image *image);

static inline bool extents_equal(struct extent a, struct extent b)
{
    return a.width == b.width && a.height == b.height && a.depth == b.depth;
}

static inline bool extent_is_power_of_two(struct extent extent)
{
    return !(extent.width & (extent.width - 1)) && !(extent.height & (extent.height - 1)) &&
           !(extent.depth & (extent.depth - 1));
}

// Whether sizes that are not powers of two may be mipmapped and repeated, as they may not in ES 2.
static inline bool context_has_full_npot(const struct context *context)
{
    return context_has_version(context, ANY_GL, SINCE_ES(3, 0)) ||
           (HAS(context, OES_texture_npot) && !context->features.webgl);
}

// The size `steps` levels further down.
struct extent texture_minify(enum texture_target target, struct extent extent, int steps);
// The number of levels from this size down to one texel.
int texture_full_levels(enum texture_target target, struct extent extent);

// The parameters, clamped as they are for an immutable texture.
int texture_base_level(const struct texture *texture);
int texture_max_level(const struct texture *texture);
// The number of texels of a buffer texture.
int texture_buffer_texels(const struct context *context, const struct texture *texture);

static inline struct texture *texture_on_unit(const struct context *context, int unit,
                                              enum texture_target target)
{
    return context->textures->units[unit].bound[target];
}

static inline struct texture *texture_bound(const struct context *context,
                                            enum texture_target target)
{
    return texture_on_unit(context, context->textures->active_unit, target);
}

// That of the unit's sampler object, or else the texture's own.
static inline const struct sampler_state *
texture_unit_sampling(const struct context *context, int unit, enum texture_target target)
{
    const struct texture_unit *state = &context->textures->units[unit];
    return state->sampler ? &state->sampler->state : &state->bound[target]->parameters.sampler;
}

// Cheap enough for every draw.
struct texture_completeness texture_completeness(const struct context *context,
                                                 const struct texture *texture,
                                                 const struct sampler_state *sampling);
// To be called after an image is defined or the level range is set.
void texture_changed(struct texture *texture);

// Creates the object if the name has none yet. 0 is the target's default texture.
struct texture *texture_obtain(struct context *context, GLuint name, enum texture_target target);
void texture_bind(struct context *context, int unit, struct texture *texture);
void texture_unbind_all(struct context *context, int unit);
// Unbinds it from the context's units, and frees the name. Detaching it is the caller's.
void texture_delete(struct context *context, GLuint name);
// NULL resets the unit.
void texture_bind_image(struct context *context, int unit, const struct image_unit *binding);

// glPushAttrib(GL_TEXTURE_BIT): the active unit, and the bindings with their parameters.
struct texture_snapshot *texture_snapshot_take(const struct context *context);
void texture_snapshot_restore(struct context *context, const struct texture_snapshot *snapshot);
void texture_snapshot_free(struct texture_snapshot *snapshot);
