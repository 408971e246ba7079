// The combinations of internal format, format and type that OpenGL ES takes.
#pragma once

#include "reference/state/context.h"

// Stands for any value of an argument.
#define ANY_ENUM 0xFFFFFFFFU

bool es_combination_exists(const struct context *context, GLenum internal_format, GLenum format,
                           GLenum type);
