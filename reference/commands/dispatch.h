// Running a valid dispatch, or accounting for one that the reference cannot run.
#pragma once

#include "reference/state/context.h"

// `groups` is NULL if the counts are not known.
void dispatch_submit(struct context *context, const GLuint groups[3]);
