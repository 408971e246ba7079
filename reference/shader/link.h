// Linking compiled shaders into an executable, and all that can be asked about one.
#pragma once

#include "formats/base/id_map.h"
#include "reference/shader/compile.h"
#include "reference/shader/glsl_type.h"
#include "reference/shader/stage.h"

// From glBindAttribLocation or glBindFragDataLocationIndexed.
struct name_binding {
    const char *name;
    int location, index;
};

struct link_request {
    struct compiled_shader *const *shaders; // in any order; an invalid one fails the link
    int shader_count;
    const struct name_binding *attributes, *outputs; // the last binding of a name counts
    int attribute_count, output_count;
    const char *const *feedback_varyings;
    int feedback_count;
    GLenum feedback_mode; // GL_SEPARATE_ATTRIBS; anything else interleaves
    bool separable;
    bool compact_blocks; // lay out shared and packed blocks as std430, not as std140
};

// An active uniform or buffer variable. Structures and outer arrays are flattened:
// "lights[1].colour".
struct uniform_info {
    char *name; // without the "[0]" that the GL appends to an array's
    const struct glsl_type *type;
    bool is_array;
    int size;        // elements; 1 unless it is an array
    unsigned stages; // 1 << stage for each that uses it
    // gl_ModelViewMatrix, gl_LightSource[2].position, gl_DepthRange.near...: whoever draws fills
    // its words from the context's state. Only those that a shader reads are listed.
    bool builtin;
    // Of element 0, with the others following; -1 for built-ins, block members, atomic counters.
    int location;
    bool explicit_location;
    // Where it starts in the program's words; -1 in a block. Elements, and the columns of a
    // matrix, follow each other without padding. A bool is 0 or 1, a sampler is its unit.
    int word;
    // All -1 (and false) outside a block, except that an atomic counter has its offset and strides.
    int block, offset, array_stride, matrix_stride;
    bool row_major;
    int counter_buffer; // of an atomic counter: its index in executable.counter_buffers
    // Of a buffer variable. Only element 0 of a block's member that is an array of aggregates is
    // listed; these are that array's. A size, here or above, is 0 if the buffer decides it.
    int top_level_size, top_level_stride;
};

// A uniform or storage block. Each element of an array of blocks is one of these: "Lights[1]".
struct uniform_block_info {
    char *name;
    int size;    // in bytes, with one element of a last array that has no size
    int binding; // the initial one
    unsigned stages;
    // Its members, in executable.uniforms or buffer_variables. The elements of an array share them,
    // and their `block` is the first element.
    int first_uniform, uniform_count;
    // Its layout is std140 or std430. If not, each driver has its own; see link_request.
    bool std140;
    bool readonly, writeonly; // all its members are
};

// One image uniform, or one element of an array of them.
struct image_info {
    const struct glsl_type *type;
    int uniform, element;
    int word; // holds its image unit
    unsigned stages;
    GLenum format; // of its layout qualifier, or GL_NONE
    bool readonly, writeonly;
};

// A binding point that has active atomic counters.
struct counter_buffer_info {
    int binding;
    int size; // in bytes, to the end of the last counter
    unsigned stages;
};

// One sampler, or one element of an array of them.
struct sampler_info {
    const struct glsl_type *type;
    int uniform, element;
    int word; // holds its texture unit
    unsigned stages;
};

// An active input or output, or a transform feedback varying.
struct variable_info {
    char *name;                   // without "[0]"; a feedback varying's is as it was asked for
    const struct glsl_type *type; // NULL for gl_NextBuffer and gl_SkipComponents
    bool is_array;
    int size;
    int location; // -1 for built-ins and feedback varyings
    int index;    // of a fragment output
    int component;
    bool patch;
    int buffer, offset; // of a feedback varying; the offset is in bytes
};

struct subroutine_uniform_info {
    char *name; // without "[0]"
    bool is_array;
    int size;
    int location, word; // of element 0; the word holds the index of the chosen subroutine
    int *compatible;    // indices of subroutines
    int compatible_count;
    bool explicit_location, used;
};

struct stage_subroutines {
    char **functions; // their names by index, with NULL where an index is not used
    struct subroutine_uniform_info *uniforms;
    int function_count, uniform_count;
    int location_count; // one more than the highest location
};

enum {
    FEEDBACK_BUFFER_LIMIT = 4
};

// One captured word of a vertex.
struct feedback_word {
    int slot; // see enum varying_slot
    int buffer;
    int offset; // in words from the start of the vertex's record
};

struct feedback_layout {
    struct variable_info *varyings;
    int varying_count;
    GLenum mode;
    struct feedback_word *words;
    int word_count;
    bool from_qualifiers; // the shader chose the varyings, so their order is a driver's to choose
    int strides[FEEDBACK_BUFFER_LIMIT]; // in words; 0 for a buffer that is not used
    int streams[FEEDBACK_BUFFER_LIMIT]; // the vertex stream that each buffer takes
};

struct tessellation_layout {
    int control_vertices;
    GLenum domain, spacing, order; // as GL_TESS_GEN_MODE and its like give them
    bool point_mode;
};

// The vertices of each primitive that is generated.
static inline int tessellation_corners(const struct tessellation_layout *layout)
{
    return layout->point_mode ? 1 : layout->domain == GL_ISOLINES ? 2 : 3;
}

static inline GLenum tessellation_output(const struct tessellation_layout *layout)
{
    return (const GLenum[]){GL_POINTS, GL_LINES, GL_TRIANGLES}[tessellation_corners(layout) - 1];
}

struct geometry_layout {
    GLenum input;  // GL_POINTS, GL_LINES, GL_TRIANGLES or their _ADJACENCY
    GLenum output; // GL_POINTS, GL_LINE_STRIP or GL_TRIANGLE_STRIP
    int input_vertices, max_vertices, invocations;
};

// Immutable and reference-counted.
struct executable {
    // NULL, or what the reference lacks to run it. Its reflection is then as complete as we could
    // make it, and `code` is all NULL.
    char *unsupported;
    // With `unsupported`: some stage could not be read, so the lists below may lack entries.
    bool partial_reflection;
    // It has storage blocks, images or atomic counters, so running it may write to them.
    bool side_effects;
    char *liberties; // a log of the rules that only a lenient link let pass, or NULL
    stage_set stages;
    struct stage_code *code[STAGE_COUNT];

    struct uniform_info *uniforms;
    int uniform_count;
    struct id_map uniforms_by_name; // by its hash; an array of structures makes thousands
    // A program object starts with a copy of these: zeroes, initialisers and sampler bindings.
    uint32_t *initial_words;
    int word_count;
    int location_count; // one more than the highest uniform location
    struct uniform_block_info *blocks;
    int block_count;
    struct sampler_info *samplers;
    int sampler_count;
    struct uniform_block_info *storage_blocks;
    int storage_block_count;
    struct uniform_info *buffer_variables;
    int buffer_variable_count;
    struct image_info *images;
    int image_count;
    struct counter_buffer_info *counter_buffers;
    int counter_buffer_count;
    struct stage_subroutines subroutines[STAGE_COUNT];
    struct variable_info *attributes, *outputs; // of the vertex and the fragment stage
    int attribute_count, output_count;
    // Those of the first and of the last stage, whichever they are.
    struct variable_info *first_inputs, *last_outputs;
    int first_input_count, last_output_count;
    // Hashes of all those that are declared, which are equal where two programs match exactly.
    uint64_t input_signature, output_signature;
    // Only in WebGL: the scalar type of the fragment output at each location, or GL_NONE.
    GLenum declared_outputs[8];
    struct feedback_layout feedback;
    struct tessellation_layout tessellation;
    struct geometry_layout geometry;
    int local_size[3]; // of a compute stage
    int shared_size;   // the bytes of the shared variables that it uses
    bool nameless;     // it is made from SPIR-V, so the GL tells none of its names
    uint64_t identity; // a hash of all that it was linked from
    int references;
};

// Returns NULL if the link fails. `*log` is set either way, and the caller frees it.
struct executable *shader_link(const struct shader_environment *environment,
                               const struct link_request *request, char **log);
struct executable *executable_retain(struct executable *executable);
// Accepts NULL.
void executable_release(struct executable *executable);

// Finds "name" or "name[element]", and returns its index in `uniforms` or -1.
int executable_find_uniform(const struct executable *executable, const char *name, int *element);
// The same by location.
int executable_uniform_at(const struct executable *executable, int location, int *element);
// The same among attributes or outputs.
int variable_find(const struct variable_info *variables, int count, const char *name, int *element);
