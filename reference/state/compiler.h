// The shader compiler as a context sees it.
#pragma once

#include "reference/shader/compile.h"

struct context;

struct shader_environment compiler_environment(const struct context *context,
                                               enum shader_rules rules);
// `paths` are where #include searches.
struct compiled_shader *compiler_compile(const struct context *context, enum shader_rules rules,
                                         enum shader_stage stage, const char *source,
                                         const char *const *paths, int path_count);

// Has a function told of each shader that this thread must compile because the memo lacks it. NULL
// ends that.
void compiler_announce_to(void (*listener)(const struct context *context, enum shader_rules rules));
// As much of a context as compiler_compile reads, but for its named strings. Any thread may use it.
struct context *compiler_context_copy(const struct context *context);
void compiler_context_free(struct context *copy);
bool compiler_contexts_agree(const struct context *a, const struct context *b);
