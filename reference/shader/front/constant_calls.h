// Calls of built-in functions that GLSL counts as constant, and that glslang cannot evaluate.
#pragma once

#include "reference/shader/front/shader.h"

bool is_unfoldable(const struct token *token);
// Replaces such calls in constants, uniforms' initialisers and array sizes with their values.
// Returns whether it replaced any.
bool constant_calls_fold(char **text, token_list *tokens);
