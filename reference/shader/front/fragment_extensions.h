// The extensions for fragment shaders that glslang lacks, or whose SPIR-V leaves them out.
#pragma once

#include "reference/shader/front/shader.h"

// A lookup takes these from the parameters of the function that it is in.
#define STAND_IN_BIAS "glwitness_bias"
#define STAND_IN_LOD "glwitness_lod"
#define STAND_IN_OFFSET "glwitness_offset"

// Both respell tokens, and append to `header` what the result needs. `directives` are those of
// struct enabled_extensions.

// Framebuffer fetch and advanced blending. `told` is the dialect that glslang is given.
void framebuffer_reads_rewrite(struct compiled_shader *shader, struct token *tokens,
                               const char *directives, struct dialect told, struct text *header);
// EXT_texture_shadow_lod, in any stage.
void shadow_lod_rewrite(struct token *tokens, const char *directives, struct text *header);
