// Turns one stage's SPIR-V into IR, once the linker has said where its variables live.
#pragma once

#include "reference/shader/front/block_layout.h"
#include "reference/shader/watched.h"

// What one word of an input or output variable is connected to.
struct port {
    bool connected;
    bool required;           // an output that must have a register even if it is never written
    bool exact_bits;         // a float output whose bits someone may see
    bool fetched;            // an output that starts with what the framebuffer holds
    struct stage_input link; // for an output, only `slot`
};

struct variable_link {
    // A uniform's first word, the index of a uniform or storage block, or that of the buffer of an
    // atomic counter.
    int first;
    int offset;         // of an atomic counter, in bytes
    struct port *ports; // for each word of an input or output
    enum block_rules rules;
};

struct lowering_request {
    enum shader_stage stage;
    const struct spirv_module *module;
    const struct variable_link *variables; // by id
    const struct executable *executable;   // its samplers
    bool legacy_shadows;                   // see compiled_shader
    const char *es_source;                 // as glslang accepted it; NULL for desktop GLSL
    const char *sole_source;       // the same in any dialect; NULL if the stage has several shaders
    struct watched_stage *watched; // if set, the variables are mirrored and listed there
};

// Returns NULL, and what the reference lacks in `*missing`, if the stage cannot be run.
struct stage_code *lower_stage(const struct lowering_request *request, const char **missing);
// Accepts NULL.
void stage_code_destroy(struct stage_code *code);

// What a fragment stage keeps for executable_watch_fragments. The second accepts NULL.
struct stage_recipe *stage_recipe_create(const struct lowering_request *request);
void stage_recipe_destroy(struct stage_recipe *recipe);

// Whether it is gl_SubGroupSizeARB or one of its kin, which need no port.
bool is_group_input(const char *name);
