// The state of one link.
#pragma once

#include "reference/shader/front/globals.h"
#include "reference/shader/lower/lower.h"
#include "reference/shader/lower/qualifiers.h"

// A part of a variable that the GL names: a basic type, or an array of one.
struct leaf {
    char *name;
    const struct glsl_type *type;
    bool is_array;
    int size;
    int word; // in the flattened variable
    struct qualifiers qualifiers;
    int offset, array_stride, matrix_stride; // in a uniform or storage block
    int top_level_size, top_level_stride;    // see struct uniform_info
    GLenum image_format;
    uint64_t structures;         // a hash of the names of the structures that it lies in
    enum ir_precision precision; // in ES
    int block_element;           // in an array of input or output blocks
    int feedback_offset;         // in bytes, if a layout qualifier has it captured; or -1
    bool used, written;          // as its variable is, or as the member of a block that it lies in
    // Of an input or output: its first slot, or -1. A padded one has four for each vector.
    int slot;
    bool padded, captured;
};

// A global variable of one stage.
struct declaration {
    uint32_t id;
    SpvStorageClass storage; // SpvStorageClassStorageBuffer for any storage block
    const char *name;        // a block's is that of its type
    bool is_block, builtin, used;
    bool is_block_array; // of inputs or outputs, apart from the array of vertices
    bool per_vertex;     // it is an input or output with an element for each vertex
    struct qualifiers qualifiers;
    int copies;    // the vertices of a geometry input, or the elements of an array of blocks
    int words;     // of one copy
    uint32_t type; // of one copy
    enum block_rules rules;                // of a uniform or storage block
    const struct block_qualifiers *layout; // likewise; it may be NULL
    size_t position;                       // in the source
    ARRAY(struct leaf) leaves;
};

struct linked_stage {
    enum shader_stage stage;
    ARRAY(struct compiled_shader *) shaders;
    const struct spirv_module *module; // NULL if the program lacks the stage, or we cannot read it
    struct spirv_module *own_module;
    ARRAY(struct declaration) declarations; // in the order of the source
    struct variable_link *variables;
    struct qualified_names precisions; // of an ES shader's globals and members
    int next_slot;                     // the first that no output has
};

// What the stages declare under one name: a uniform, a uniform block or a storage block.
struct uniform {
    struct declaration *in_stage[STAGE_COUNT];
    struct declaration *largest;
    const struct spirv_module *module; // of `largest`
    unsigned used;                     // 1 << stage
    int location, binding;
    uint32_t *initial; // or NULL
    int initial_count;
};

typedef ARRAY(struct uniform_info) uniform_list;
typedef ARRAY(struct uniform_block_info) block_list;
typedef ARRAY(struct counter_buffer_info) counter_buffer_list;

struct linker {
    const struct shader_environment *environment;
    const struct link_request *request;
    struct executable *executable;
    struct linked_stage stages[STAGE_COUNT];
    struct dialect dialect; // the newest of the shaders'
    struct text log, liberties;
    bool failed;
};

#define EACH_OF(tag, item, array)                                                               \
    for (struct tag * (item) = (array).items; (item) && (item) < (array).items + (array).count; \
         (item)++)
#define EACH_DECLARATION(item, stage) EACH_OF(declaration, item, (stage)->declarations)
#define EACH_LEAF(item, owner) EACH_OF(leaf, item, (owner)->leaves)

void link_error(struct linker *linker, const char *format, ...) PRINTF_LIKE(2);
// An error that a lenient link only notes, as the program has a meaning all the same.
void link_liberty(struct linker *linker, const char *format, ...) PRINTF_LIKE(2);
// The first reason is kept.
void link_unsupported(struct linker *linker, const char *format, ...) PRINTF_LIKE(2);
int link_limit(const struct linker *linker, GLenum name, int otherwise);

// declarations.c
void declarations_read(struct linker *linker, struct linked_stage *stage);
void declarations_free(struct linked_stage *stage);
// Whether two stages' declarations have the same parts. An array may differ in size if the source
// leaves that open.
bool declarations_agree(const struct linker *linker, const struct declaration *a,
                        const struct declaration *b, bool by_name);
// What follows the name of a block or variable, which a block without an instance leaves out.
const char *member_path(const struct declaration *declaration, const struct leaf *leaf);
// Of an input or output that some function mentions; NULL if there is none.
const struct leaf *used_leaf(const struct linked_stage *stage, SpvStorageClass storage,
                             const char *name);
int leaf_words(const struct leaf *leaf);
// Of a varying, where a dvec3 or dvec4 takes two. As an attribute it takes one.
int leaf_locations(const struct leaf *leaf);
// Whether `name` is the leaf's, perhaps with a subscript; `*element` is -1 without one.
bool name_matches(const char *name, const char *leaf_name, int *element);

void link_tessellation(struct linker *linker);
// Once the geometry layout has been read.
void link_streams(struct linker *linker, const struct spirv_module *module);
void link_uniforms(struct linker *linker);
// All but where it is kept.
struct uniform_info describe_uniform(const struct uniform *uniform, const struct leaf *leaf);
// Tells each stage that declares it where it is kept.
void place_uniform(struct linker *linker, const struct uniform *uniform, int first, int offset);

// buffers.c
bool has_fixed_layout(const struct spirv_module *module, const struct declaration *block);
void add_block(struct linker *linker, const struct uniform *uniform, block_list *blocks,
               uniform_list *members);
void add_counters(struct linker *linker, const struct uniform *uniform,
                  counter_buffer_list *buffers, uniform_list *uniforms);

// subroutines.c
bool is_subroutine_uniform(const struct declaration *declaration);
void link_subroutines(struct linker *linker);

// limits.c
void check_resource_limits(struct linker *linker);
void link_compute(struct linker *linker);

// aliasing.c
void check_explicit_locations(struct linker *linker);

// Lists the inputs of the first stage and the outputs of the last.
void list_interfaces(struct linker *linker);
// Does nothing outside WebGL.
void link_webgl(struct linker *linker);
// After lowering: drops the built-in uniforms that no code reads.
void drop_unread_builtins(struct executable *executable);
// For executable_find_uniform, once the list is final.
void index_uniforms(struct executable *executable);
void link_attributes(struct linker *linker, struct linked_stage *stage);
void link_fragment_outputs(struct linker *linker, struct linked_stage *stage);
// Either stage may be NULL.
void link_varyings(struct linker *linker, struct linked_stage *producer,
                   struct linked_stage *consumer);
// Gives an output its slots, unless it has them.
void claim_slots(struct linker *linker, struct linked_stage *stage, struct leaf *leaf);
int leaf_slot(const struct leaf *leaf, int word);
void link_feedback(struct linker *linker, struct linked_stage *stage);

// ports.c
struct builtin_variable {
    const char *name;
    unsigned inputs, outputs; // 1 << stage
    enum input_source source;
    int slot, words;
};

const struct builtin_variable *builtin_variable(enum shader_stage stage,
                                                const struct declaration *declaration,
                                                const struct leaf *leaf);
// Of gl_Color, gl_FrontColor and the like.
enum interpolation color_interpolation(const struct linked_stage *stage, const struct leaf *color);
// Fills in `variables` for the inputs and outputs, from their leaves' slots.
void connect_ports(struct linker *linker, struct linked_stage *stage);
