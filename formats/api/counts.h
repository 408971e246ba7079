// The functions that generator/pointers.txt names. Each gives the number of elements behind a
// pointer, or API_SIZE_INVALID. The comments list the operands.
#pragma once

#include "formats/api/memory.h"

// For a function that has no bufSize.
#define NO_LIMIT INT32_MAX

struct api_sizing {
    const struct api_pointer *pointer;
    const struct api_call *call;
    const struct api_state *state;
    struct pixel_layout *layout; // for the functions that measure images to fill
};

static inline int64_t api_operand(const struct api_sizing *sizing, int index)
{
    int32_t operand = sizing->pointer->operands[index];
    return operand < 0 ? sizing->call->args[~operand].i : operand;
}

// No more elements than fit in `limit` bytes.
int64_t api_limit_count(const struct api_sizing *sizing, int64_t count, int64_t limit);
// The bytes of an index; 0 for a type that is none.
int api_index_size(GLenum type);

typedef int64_t api_counter(const struct api_sizing *sizing);

api_counter api_count_product;        // two factors
api_counter api_count_indices;        // count, type
api_counter api_count_records;        // count, stride, a record's bytes, the stride that 0 means
api_counter api_count_lists;          // count, type
api_counter api_count_clear_value;    // buffer
api_counter api_count_control_points; // target, then stride and order for u and v
api_counter api_count_map_query;      // target, query, limit
api_counter api_count_pixel_map;      // map, limit
api_counter api_count_program_string; // program, target
api_counter api_count_uniform;        // program, location, limit
api_counter api_count_named;          // pname

// These give a string's length, which is negative if a terminator ends it.
api_counter api_count_terminated;
api_counter api_count_length;          // length
api_counter api_count_positive_length; // length, where 0 too asks for a terminator

api_counter api_count_pixel;            // format, type
api_counter api_count_image;            // dimensions, format, type, width, height, depth, limit
api_counter api_count_compressed_image; // dimensions, format, width, height, depth, size
// A format of GL_NONE reads compressed blocks.
api_counter api_count_level;      // texture or unit, target, level, format, type, limit
api_counter api_count_level_part; // texture, width, level, format, type, limit, height, depth
