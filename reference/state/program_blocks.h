// Following a driver's layout of shared and packed blocks, in a trace that has no program info.
#pragma once

#include "reference/state/program.h"

// `info` lists only blocks. It must come straight after the link, before any uniform is set.
void program_adopt_block_sizes(struct context *context, struct program *program,
                               const struct trace_program_info *info);
