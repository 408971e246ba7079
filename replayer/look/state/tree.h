// Building the tree of state.h.
#pragma once

#include "reference/state/texture.h"
#include "replayer/look/state/setters.h"

#include <cjson/cJSON.h>

struct tree {
    const struct context *context;
    const struct look_setters *setters; // may be NULL
    cJSON *root;
};

enum showing {
    SHOW_ALWAYS,
    SHOW_IF_SET, // without a setter, it is marked as initial
};

// Its members come in the order in which they are first asked for. Empty ones are dropped in the
// end.
cJSON *tree_branch(cJSON *parent, const char *key);
// A key, in a buffer that the thread's fourth-next call reuses.
const char *tree_key(const char *format, ...) PRINTF_LIKE(1);

// Each takes the value over, and returns the leaf. The first is for a value that follows from
// others.
cJSON *tree_fact(cJSON *parent, const char *key, cJSON *value);
cJSON *tree_leaf(cJSON *parent, const char *key, cJSON *value, struct stamp stamp,
                 enum showing showing);
// For a binding. `object` may be NULL.
cJSON *tree_object(cJSON *parent, const char *key, const void *object, struct stamp stamp,
                   enum showing showing);
// For an indexed binding, with its offset and size.
cJSON *tree_range(const struct tree *tree, cJSON *parent, const char *key,
                  const struct buffer_range *range, const void *owner, enum showing showing);
// An image's format and size. `owner` is its texture or renderbuffer.
void tree_image(const struct tree *tree, cJSON *parent, const char *key, const struct image *image,
                const void *owner);
// `owner` is the object that `holder` is in, or NULL.
void tree_field(const struct tree *tree, cJSON *parent, const struct field *field,
                const void *holder, const void *owner);

static inline struct stamp tree_stamp(const struct tree *tree, const void *owner,
                                      struct place place)
{
    return setters_find(tree->setters, tree->context, owner, place);
}

// For `size` bytes of a linkage. A link gives each value its first one again, and counts as its
// setter where the shader asked for another than 0.
struct stamp tree_stamp_linked(const struct tree *tree, const struct linkage *linkage,
                               const void *value, size_t size);

cJSON *value_of_text(const char *format, ...) PRINTF_LIKE(1);
cJSON *value_of_enum(GLenum value);
// A number, or an array if there are several. `scalar` is GL_FLOAT, GL_INT, GL_BOOL or another of
// GLSL's. The values lie side by side, and need no alignment.
cJSON *value_of_scalars(GLenum scalar, const void *values, int count);

// The parts of the tree, each from a file of its own.
void tree_add_framebuffers(const struct tree *tree);
void tree_add_vertices(const struct tree *tree);
void tree_add_programs(const struct tree *tree);
void tree_add_fixed_function(const struct tree *tree);
// What a lookup through the unit of this index and this target would use.
void tree_add_texture(const struct tree *tree, cJSON *parent, int index,
                      enum texture_target target);
void tree_add_image_unit(const struct tree *tree, cJSON *parent, int index);
// The blocks and atomic counters of a program. `prefix` goes before their names.
void tree_add_blocks(const struct tree *tree, const struct program *program, const char *prefix);
