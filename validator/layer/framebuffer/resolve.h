// Finding the object that a call's first argument means: a target for the bind-to-edit spellings, a
// name for the direct-state ones. These return NULL after a report.
#pragma once

#include "validator/layer/names.h"
#include "validator/rules/framebuffer.h"

struct framebuffer *resolve_framebuffer(GLuint target_or_name);
struct renderbuffer *resolve_renderbuffer(GLuint target_or_name);
// For commands whose plain spelling has no target.
struct framebuffer *resolve_named_framebuffer(GLuint name);
