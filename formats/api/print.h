// Calls as text: glBindTexture(GL_TEXTURE_2D, 7), or glBindTexture(target = GL_TEXTURE_2D, ...).
#pragma once

#include "formats/api/api.h"
#include "formats/base/text.h"

struct api_print_options {
    bool names;  // of the arguments
    bool result; // " = value" after a function that returns one
    // Optional: prints what a pointer leads to and returns true. Otherwise it is shown as an
    // address and never followed. The result's `param` is -1.
    bool (*pointer)(void *user, struct text *text, const struct api_call *call, int param);
    void *user;
};

// `options` may be NULL for the plainest form.
void api_print_call(struct text *text, const struct api_call *call,
                    const struct api_print_options *options);
// One argument, or the result for -1.
void api_print_argument(struct text *text, const struct api_call *call, int param,
                        const struct api_print_options *options);
// The `size` bytes behind an argument, by its type: {1, 2, 3, ...}, "text", or <4096 bytes>. At
// most `most` elements of an array are shown.
void api_print_memory(struct text *text, const struct api_call *call, int param, const void *bytes,
                      size_t size, size_t most);
// In quotes, with C's escapes.
void api_print_string(struct text *text, const char *chars, size_t length);
// The name that a value has in one of gl.xml's groups (which may be NULL), or else its usual name.
void api_print_enum(struct text *text, GLenum value, const char *group);
// GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT
void api_print_bits(struct text *text, GLbitfield bits, const char *group);
