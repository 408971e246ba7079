// The vertex arrays in a program's own memory or in buffers, and the part of them that a draw
// reads.
#pragma once

#include "formats/api/memory.h"

#define API_MAX_CLIENT_ARRAYS 80

struct api_client_array {
    const uint8_t *pointer;      // an offset, if it has a buffer
    size_t element_size, stride; // the stride is 0 only with a buffer
    GLuint divisor;
    // As the program gave them.
    GLenum array; // GL_VERTEX_ARRAY and its like, or 0 for a generic attribute
    GLuint index; // of the attribute, or of the texture coordinate set
    int size, given_stride;
    GLenum type;
    bool normalized, integer, doubles;
    GLuint buffer;
};

// One value of an indexed binding.
int64_t api_get_indexed(const struct api_state *state, GLenum name, GLint index);

// The bytes of one vertex's value; `size` may be GL_BGRA.
size_t api_element_size(GLint size, GLenum type);

// Inclusive; no vertex is read if first > last.
struct api_vertex_range {
    int64_t first, last;
    int64_t base_instance, instances;
};

#define API_NO_VERTICES ((struct api_vertex_range){INT64_MAX, INT64_MIN, .instances = 1})

// Asks the driver for the enabled arrays that have no buffer, null ones too, and returns their
// number. Not between glBegin and glEnd: for glArrayElement, ask before glBegin.
int api_find_client_arrays(const struct api_state *state,
                           struct api_client_array arrays[API_MAX_CLIENT_ARRAYS]);
// The same for those that have one.
int api_find_buffer_arrays(const struct api_state *state,
                           struct api_client_array arrays[API_MAX_CLIENT_ARRAYS]);

// One draw of the several that a call may make.
struct api_draw {
    int64_t first, count, base_vertex, base_instance, instances;
    GLenum index_type; // GL_NONE without indices
    const uint8_t *indices;
};

// For a call that reads vertices. It is -1 if the counts are not among the arguments.
int64_t api_draw_count(const struct api_call *call);
struct api_draw api_draw_of(const struct api_call *call, int64_t index);

// -1 if there is none.
int64_t api_restart_index(const struct api_state *state, int index_size);
// Widens the range to the vertices that `size` bytes of indices name.
void api_scan_indices(const uint8_t *indices, size_t size, int index_size, int64_t restart,
                      int64_t base_vertex, struct api_vertex_range *range);
// Whether so many indices leave out most vertices from the first to the last. A trace then need not
// have what a mapping holds for the others.
static inline bool api_indices_are_sparse(int64_t count, int64_t first, int64_t last)
{
    return last - first > 16 * count + 64;
}
// Copies from a bound buffer, in whichever way the context allows.
bool api_read_buffer(const struct api_state *state, GLenum target, uintptr_t offset, size_t size,
                     void *bytes);

// The vertices that a call reads, if its role says so. Indices are scanned, in memory or in their
// buffer, whatever range the call claims; restart indices are left out. False if it cannot be told,
// as for a draw whose counts are in a buffer.
bool api_draw_range(const struct api_call *call, const struct api_state *state,
                    struct api_vertex_range *range);

// The bytes [*begin, *end) from array->pointer that the range covers. False if there are none.
bool api_array_extent(const struct api_client_array *array, const struct api_vertex_range *range,
                      int64_t *begin, int64_t *end);
