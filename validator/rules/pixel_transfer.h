// The checks that all commands share which take pixels from the program or give them back.
#pragma once

#include "reference/transfer/transfer.h"
#include "validator/rules/check.h"

enum pixel_direction {
    PIXELS_UNPACK,
    PIXELS_PACK
};

// The bufSize of a command that has none.
#define UNLIMITED_SIZE INT64_MAX

// The pixels of a call, with the context's pixel store and pixel buffer for that direction.
struct client_pixels client_pixels_of(const struct context *context, enum pixel_direction direction,
                                      int dimensions, GLenum format, GLenum type,
                                      const void *pointer);

// Whether the context has this client format, or type, for any command.
bool client_format_exists(const struct context *context, GLenum format);
bool client_type_exists(const struct context *context, GLenum type);
// Checks that both exist and go together, and returns whether they do. Whether they suit the image
// is the caller's question, as are ES's tables.
bool check_format_and_type(const struct context *context, GLenum format, GLenum type);

// Checks a pixel buffer's mapping, alignment and size, or else `buffer_size`, the bufSize of a
// robust command. Passes over a bad pair or a negative size, which the caller has reported.
void check_pixel_access(const struct context *context, enum pixel_direction direction,
                        const struct client_pixels *pixels, int width, int height, int depth,
                        int64_t buffer_size);
// The same for `size` plain bytes, such as a pixel map or compressed blocks.
void check_byte_access(const struct context *context, enum pixel_direction direction,
                       const void *pointer, uint64_t size, int alignment, int64_t buffer_size);

void check_pixel_store(const struct context *context, GLenum name, GLint value);
