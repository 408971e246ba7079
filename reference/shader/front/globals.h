// Global declarations whose meaning depends on the other shaders of a program.
#pragma once

#include "reference/shader/front/shader.h"

// The packing and matrix order of a uniform or storage block as the source has them. SPIR-V records
// them only where they move something.
struct block_qualifiers {
    uint64_t signature; // equal for two blocks that are qualified alike, member by member
    bool packed;
};

// block_qualifiers.c
void block_qualifiers_survey(struct compiled_shader *shader, struct token *tokens);
// NULL if the shader declares no such block.
const struct block_qualifiers *block_qualifiers_find(const struct compiled_shader *shader,
                                                     bool is_storage, const char *name);

// high_locations.c: takes those locations of uniforms that glslang cannot hold out of the text, and
// returns whether there are any.
bool high_locations_take(struct compiled_shader *shader, const char *directives, char **text,
                         token_list *tokens);
// -1 if the uniform has none of those.
int high_location_of(const struct compiled_shader *shader, const char *uniform);

// initializers.c: appends constants that repeat the initialisers of those global variables of a
// shader which another initialises too. Returns whether there are any.
bool initializers_print_shared(struct text *out, struct compiled_shader *const *shaders, int count,
                               int index);
// glslang.c: such initialisers must be constant and equal.
bool glslang_initializers_agree(struct compiled_shader *const *shaders, int count);

// missing_bodies.c: `complaint` is the log of a link that failed for want of functions' bodies.
// There is an appendix for each shader.
void missing_bodies_print(struct text *appendices, struct compiled_shader *const *shaders,
                          int count, const char *complaint);
bool missing_bodies_are_reached(const struct spirv_module *module, const char *complaint);

// implicit_lengths.c: an array that is declared without a size gets one when its stage is linked.
// This puts a placeholder for each `length()` of such an array.
void implicit_lengths_mark(struct token *tokens);
// Appends a job's texts to `filled`, with the lengths that their module has in the placeholders.
// Returns false if arrays of several lengths share a name.
bool implicit_lengths_fill(const struct text *texts, const struct spirv_module *module,
                           struct text *filled);
bool implicit_lengths_are_marked(const struct text *texts);
