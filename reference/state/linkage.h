// What a successful link makes: an executable, the values of its uniforms, and the numbers by which
// the program knows them.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/trace/event.h"
#include "reference/shader/link.h"

// A uniform as the program sees it. Under a driver, this is the driver's view.
struct active_uniform {
    char *name;                   // without "[0]"
    const struct glsl_type *type; // NULL if the driver's is unknown to us
    int size;
    bool is_array;
    int index; // in executable.uniforms; -1 if we do not have it
};

struct uniform_location {
    int uniform; // in linkage.uniforms
    int element;
};

// Two samplers of different types that are set to one texture unit.
struct sampler_clash {
    const struct active_uniform *first, *second; // NULL if there are none
    GLuint unit;
};

// A driver may take an unwritten variable to hold whatever another branch gives it. The uniform
// that chooses the branch is then not active, and the program sets it at location -1.
struct dropped_uniforms {
    uint64_t last_name, asked_at; // the hash of the last name that had no location, and the call
    int index, element;           // of that name in executable.uniforms; the index may be -1
    bool several, any_ours;       // of all such names
    bool values_lost; // one that the executable has may have been set, to who knows what
};

// For each index that the program knows a block by, that in the executable or -1.
typedef ARRAY(int) block_indices;

struct linkage {
    struct executable *executable; // NULL if only the driver could link it
    const char *unsupported;       // NULL, or why the reference cannot run it
    char *refusal;                 // what that points to, if our compiler refused it
    unsigned stages;               // 1 << stage for each that it has; all, for a driver's binary
    bool separable, binary_retrievable;
    uint32_t *words;       // the default block: executable.word_count of them
    int *block_bindings;   // executable.block_count of them
    int *storage_bindings; // executable.storage_block_count of them
    uint64_t serial;       // changes with any of those
    struct sampler_clash clash;
    uint64_t linked_at; // a call number

    // Locations and block indices, which are the driver's if `adopted`.
    bool adopted;
    ARRAY(struct active_uniform) uniforms;
    struct id_map locations; // of struct uniform_location
    block_indices blocks, storage_blocks;
    struct subroutine_numbers *subroutine_numbers; // for each stage; NULL if they are our own
    int attribute_count;
    int output_count; // only if `adopted`
    // From here on, a location may have been given to a uniform that is not active, and be valid.
    int reserved_from;
    struct dropped_uniforms dropped;
};

// Takes the executable over; it may be NULL, with `unsupported` saying why.
struct linkage *linkage_create(struct executable *executable, const char *unsupported);
// Accepts NULL.
void linkage_destroy(struct linkage *linkage);
// Takes on a driver's active uniforms and blocks, and their numbers.
void linkage_adopt(struct linkage *linkage, const struct trace_program_info *info);
// Takes on one location, where all that is known of a driver's is what the program asked.
void linkage_learn_location(struct linkage *linkage, const char *name, GLint location);
// In these, `interface` is GL_UNIFORM_BLOCK or GL_SHADER_STORAGE_BLOCK.
void linkage_learn_block(struct linkage *linkage, GLenum interface, const char *name, GLint index);
void linkage_bind_block(struct linkage *linkage, GLenum interface, GLuint index, int binding);

// Enters each sampler in `users`, which has an entry for every texture unit, and sets `clash` if it
// finds one of another type there.
void linkage_claim_units(const struct linkage *linkage, const struct active_uniform *users[],
                         struct sampler_clash *clash);

static inline const struct uniform_location *linkage_locate(const struct linkage *linkage,
                                                            GLint location)
{
    return id_map_get(&linkage->locations, (uint32_t)location);
}

// The arguments of a glUniform call.
struct uniform_values {
    GLenum scalar;
    int columns, rows; // a vector is one column
    GLsizei count;
    bool transpose;
    const void *data;
};

// Values past the end of an array are dropped.
void linkage_set_uniform(struct linkage *linkage, const struct uniform_location *location,
                         const struct uniform_values *values);
// A call found no location for a name.
void linkage_note_dropped(struct linkage *linkage, const char *name, uint64_t call);
// A call sets location -1. The values are kept if it is plain which uniform they are for.
void linkage_set_dropped(struct linkage *linkage, const struct uniform_values *values,
                         uint64_t call);
// The words of one element; NULL if the reference does not keep it.
uint32_t *linkage_uniform_words(const struct linkage *linkage,
                                const struct uniform_location *location);
