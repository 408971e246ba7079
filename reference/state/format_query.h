// glGetInternalformat: what the reference can do with a format on a target.
#pragma once

#include "reference/state/context.h"

// False if `name` is no such query. The answer has no values where the output is to be left alone.
bool format_query(const struct context *context, GLenum target, GLenum internal_format, GLenum name,
                  struct answer *answer);
