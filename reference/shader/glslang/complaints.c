#include "reference/shader/glslang/complaints.h"

#include "reference/shader/glslang/job.h"

#include <glslang/Public/resource_limits_c.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

// A wording ends before a name that has this word in it, and before a number.
#define OWN_NAME "example"
#define MAIN "\nvoid main() {}"
#define TIMES_4(text) text text text text

static const struct example {
    const char *source;
    // The complaint begins with a token or a stage, which another shader need not share.
    bool subject_varies;
    bool is_tessellation;
} examples[COMPLAINT_COUNT] = {
    [COMPLAINT_ARRAYED_TYPE] = {"#version 100\nuniform int[2] example;" MAIN},
    [COMPLAINT_BLOCK_LOCATION] =
        {"#version 410\nlayout(location = 0) in example { vec4 a; };" MAIN},
    [COMPLAINT_BLOCK_REDECLARED] =
        {"#version 400\nout gl_PerVertex { vec4 gl_Position; } gl_out[];" MAIN,
         .is_tessellation = true},
    [COMPLAINT_COLOR_AND_DATA] = {"void main() { gl_FragColor = gl_FragData[0] = vec4(0); }"},
    [COMPLAINT_COLOR_AND_OUTPUT] = {"#version 130\nout vec4 example;\n"
                                    "void main() { gl_FragColor = example = vec4(0); }"},
    [COMPLAINT_DEFINED_FROM_MACRO] = {"#define example defined(a)\n#if example\n#endif" MAIN},
    [COMPLAINT_FLOAT_SUFFIX] = {"float example = 1.0f;" MAIN},
    [COMPLAINT_FLOAT_TO_INT] = {"#version 120\nuniform int a; void main() { int b = min(a, a); }",
                                .subject_varies = true},
    [COMPLAINT_INDEXED_OUTPUT] = {"#version 100\nuniform int example;\n"
                                  "void main() { gl_FragData[example] = vec4(0); }"},
    [COMPLAINT_LOCATION_OVERLAPS] = {"#version 450\nlayout(location = 0) in vec4 a;\n"
                                     "layout(location = 0) in vec4 b;" MAIN},
    [COMPLAINT_LOCATION_SHARED_BY_TYPES] = {"#version 450\nlayout(location = 0) out float a;\n"
                                            "layout(location = 0, component = 1) out int b;" MAIN},
    [COMPLAINT_LOCATION_TOO_LARGE] = {"#version 450\nlayout(location = 99999) in vec4 a;" MAIN},
    [COMPLAINT_NAME_TOO_LONG] = {"float " TIMES_4(TIMES_4(TIMES_4(TIMES_4(OWN_NAME)))) ";" MAIN,
                                 .subject_varies = true},
    [COMPLAINT_NESTED_STRUCTURE] = {"struct a { struct b { float c; } d; };" MAIN},
    [COMPLAINT_NO_BODY] = {"void example(); void main() { example(); }", .subject_varies = true},
    [COMPLAINT_NO_OVERLOAD] = {"void main() { example(); }", .subject_varies = true},
    [COMPLAINT_STRAY_SEMICOLON] = {";" MAIN},
    [COMPLAINT_TOO_FEW_ARGUMENTS] = {"#define example(a, b)\nexample(c)" MAIN},
    [COMPLAINT_UNDERSCORES_IN_MACRO] = {"#version 100\n#define example__" MAIN,
                                        .subject_varies = true},
    [COMPLAINT_UNDERSCORES_IN_NAME] = {"#version 100\nint example__;" MAIN, .subject_varies = true},
    [COMPLAINT_UNSIZED_PATCH] = {"#version 400\n"
                                 "void main() { gl_out[gl_InvocationID].gl_Position = vec4(0); }",
                                 .is_tessellation = true},
};

// The first line of a log has the form "ERROR: 0:1: 'subject' : complaint".
static char *cut_wording(const char *log, bool subject_varies)
{
    const char *start = log + strcspn(log, ":");
    start += strspn(start, "0123456789: ");
    const char *end = start + strcspn(start, "\n"), *after_subject = strstr(start, ": ");
    if (subject_varies && after_subject && after_subject < end)
        start = after_subject + strspn(after_subject, ": ");
    char *wording = strndup(start, strcspn(start, "0123456789\n"));
    char *name = wording ? strstr(wording, OWN_NAME) : NULL;
    if (name)
        *name = '\0';
    return wording;
}

// NULL if glslang did not answer.
static char *learn(const struct example *example)
{
    struct glslang_job job = {
        TASK_TRANSLATE,
        example->is_tessellation ? GLSLANG_STAGE_TESSCONTROL : GLSLANG_STAGE_FRAGMENT,
        .resources = *glslang_default_resource(),
    };
    struct text texts = {(char *)example->source, strlen(example->source) + 1}, output = {0};
    enum job_outcome outcome = glslang_job_submit(&job, &texts, &output);
    bool minds = outcome == JOB_REFUSED || outcome == JOB_UNLINKED;
    char *wording = outcome == JOB_LOST
                        ? NULL
                        : cut_wording(minds ? text_string(&output) : "", example->subject_varies);
    text_free(&output);
    return wording;
}

const char *complaint_wording(enum complaint complaint)
{
    static char *_Atomic wordings[COMPLAINT_COUNT];
    if (!wordings[complaint]) {
        char *learnt = learn(&examples[complaint]), *none = NULL;
        if (!atomic_compare_exchange_strong(&wordings[complaint], &none, learnt))
            free(learnt);
    }
    return wordings[complaint] ? wordings[complaint] : "";
}

bool complaint_is_in(const char *log, enum complaint complaint)
{
    const char *wording = *log ? complaint_wording(complaint) : "";
    return *wording && strstr(log, wording);
}
