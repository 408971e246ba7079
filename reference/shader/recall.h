// Compiling a shader only if the memo lacks it.
#pragma once

#include "formats/base/hash.h"
#include "reference/shader/compile.h"

// Gives what shader_compile would. `limits` stands for all that `environment->limit` can tell.
// `before_compiling` is called if there is work to do, unless it is NULL.
struct compiled_shader *shader_recall(const struct shader_environment *environment,
                                      struct hash128 limits, enum shader_stage stage,
                                      const char *source,
                                      void (*before_compiling)(const struct shader_environment *));
