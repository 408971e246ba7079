// Each driver lays out shared and packed blocks in its own way, which their sizes tell. Where a
// trace lacks those, the reference takes the live driver's.
#pragma once

#include "replayer/replay.h"

// A copy of the info's resources that has every block's size. The caller frees it. `program` is the
// live name of a program that is linked.
struct trace_resource *block_sizes_complete(const struct api_state *live, GLuint program,
                                            const struct trace_program_info *info);
// For a program that the reference has just linked, and of which the trace has no info.
void block_sizes_follow(const struct api_state *live, GLuint program, GLuint recorded);
