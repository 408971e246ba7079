// One piece of work for glslang. It is plain data, so that another process can do it.
#pragma once

#include <glslang/Include/glslang_c_interface.h>

#include "formats/base/text.h"

enum {
    MOST_COMPILE_SERVERS = 4
};

enum glslang_task {
    TASK_PREPROCESS, // of one text
    TASK_TRANSLATE,  // compiles the texts, links them and makes SPIR-V
    // Makes GLSL of a module, which follows the name of its entry point. Only the server does it.
    TASK_DECOMPILE,
};

struct glslang_job {
    enum glslang_task task;
    glslang_stage_t stage;
    bool relaxed; // glslang lets pass some mistakes that drivers do
    glslang_resource_t resources;
    bool of_link; // so no compiled shader in the memo holds its output
};

enum job_outcome {
    JOB_DONE,         // the output is the preprocessed text, the SPIR-V or the GLSL
    JOB_REFUSED,      // it is the compiler's log
    JOB_UNLINKED,     // it is the linker's log
    JOB_UNTRANSLATED, // it is why there is no SPIR-V
    JOB_LOST,         // it names the kind of shader that glslang did not survive
};

// In `texts`, each ends with a null character, which the length counts.
enum job_outcome glslang_job_run(const struct glslang_job *job, const struct text *texts,
                                 struct text *output);
// The same in the compile server, where glslang can harm nothing.
enum job_outcome glslang_job_submit(const struct glslang_job *job, const struct text *texts,
                                    struct text *output);
// The same, unless the memo has the answer. `output` starts empty.
enum job_outcome glslang_job_recall(const struct glslang_job *job, const struct text *texts,
                                    struct text *output);
// How many of this thread's jobs have ended as JOB_LOST, which another run need not repeat.
unsigned glslang_jobs_lost(void);
