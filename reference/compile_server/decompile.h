// Turns a program's SPIR-V into GLSL, with SPIRV-Tools' validator and SPIRV-Cross.
#pragma once

#include "reference/shader/glslang/job.h"

enum job_outcome decompile(const struct glslang_job *job, const struct text *input,
                           struct text *output);
