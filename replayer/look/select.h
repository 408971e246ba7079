// Choosing one image or buffer of a look, as `image` and `pixel` do.
#pragma once

#include "reference/state/buffer.h"
#include "reference/state/image.h"
#include "replayer/look/look.h"

// At most one of the strings is set. All zeroes is the first draw buffer.
struct look_selector {
    const char *texture, *renderbuffer; // the program's number, or a label
    // Of the draw framebuffer: colorN, depth or stencil. Of the window: front or back, or window
    // for the image that the next swap shows.
    const char *attachment;
    // With `attachment`, the framebuffer in place of the bound one. 0 is the window.
    const char *framebuffer;
    // For an attachment, these two count from what is attached. A cube map's faces are its layers.
    int64_t level, layer;
    int64_t sample; // if `has_sample`; otherwise the samples are resolved
    bool has_sample;
    const char *aspect; // depth or stencil, of an image that has both; depth unless given
};

enum look_aspect {
    LOOK_COLOR,
    LOOK_DEPTH,
    LOOK_STENCIL,
};

// It borrows from the reference, and lasts until the look's next step.
struct look_target {
    struct image image; // all layers of the level
    int level, layer;
    int sample; // -1 for all of them, resolved
    enum look_aspect aspect;
    struct plane *plane;         // of that layer; retain it to know it later
    const struct object *object; // a texture or renderbuffer; NULL for the window
    GLenum window_buffer;        // GL_FRONT, GL_BACK, GL_DEPTH or GL_STENCIL; else 0
    const struct surface *surface;
};

// Each returns false or NULL, with the cause appended to `error`.
bool look_select(struct look *look, const struct look_selector *selector,
                 struct look_target *target, struct text *error);
// By number or by label.
void *look_find_object(const struct context *context, enum object_kind kind, const char *name,
                       struct text *error);

// Whether a selector's `attachment` may be this.
bool look_is_attachment(const char *name);

// Such as `texture 7 "crate", level 2` or `the window's back buffer`. A label is not escaped.
void look_target_describe(const struct look_target *target, struct text *text);
// {"kind": "texture" | "renderbuffer" | "window", "name", "label", "buffer", "level", "layer",
//  "sample", "aspect", "format", "width", "height", "layers", "samples", "description"}
cJSON *look_target_to_json(const struct look_target *target);

// Adds "format", "width", "height", "layers" and "samples".
void look_add_shape(cJSON *json, const struct image *image);

typedef ARRAY(struct object *) object_list;

// In the order of their numbers. The caller frees the items.
object_list look_sorted_objects(const struct context *context, enum object_kind kind);
// The live objects of the current context, each list in the order of their numbers:
// {"textures": [{"name", "label", "target", "format", "width", "height", "layers", "samples",
//                "levels", "base_level", "defined_at"}],
//  "renderbuffers": [{"name", "label", "format", "width", "height", "samples", "defined_at"}],
//  "buffers": [{"name", "label", "size", "usage", "defined_at"}]}
cJSON *look_objects(struct look *look);
