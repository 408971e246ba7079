// Naming the memory that the current programs reach, as their source does.
#pragma once

#include "reference/bounds/memory/access_log.h"

// Such as `storage block "Data"` or `sampler "albedo"`.
void path_describe(const struct context *context, struct memory_path path, struct text *text);
// The image unit that an image uniform is set to.
const struct image_unit *path_image_unit(const struct context *context, struct memory_path path);
// Such as `component 2 of "particles[17].velocity" in storage block "Data"`, for a word of a buffer
// that one of some stages has bound. Returns its type, or GL_NONE and no text if it has no name.
GLenum buffer_word_describe(const struct context *context, stage_set stages,
                            const struct buffer *buffer, size_t offset, struct text *text);
