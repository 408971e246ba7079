// Reads a buffer through the driver, whatever its storage allows.
#pragma once

#include "wrapper/context.h"

// From the buffer that is bound to `target`, which is not GL_COPY_WRITE_BUFFER. The caller sees
// whether a query has failed.
bool buffer_bytes_read(struct context *context, GLenum target, size_t offset, size_t size,
                       void *bytes);
