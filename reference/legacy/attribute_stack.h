// glPushAttrib and glPushClientAttrib.
#pragma once

#include "reference/legacy/state.h"

int attribute_stack_depth(const struct context *context, bool client);
void attributes_push(struct context *context, GLbitfield mask);
void attributes_pop(struct context *context);
void client_attributes_push(struct context *context, GLbitfield mask);
void client_attributes_pop(struct context *context);
void attribute_stacks_free(struct context *context);
