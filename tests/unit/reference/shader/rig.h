// Builds programs from text and runs their stages. All is freed after each test.
#pragma once

#include "reference/shader/link.h"
#include "reference/shader/machine.h"
#include "tests/support/unit.h"

// What the next builds see. After each test they return to a GL 3.3 compatibility context without
// extensions, and to a request without bindings.
extern struct api_features rig_features;
extern struct link_request rig_request;
// Of the last compile or link.
extern const char *rig_log;

enum shader_status rig_compile(enum shader_stage stage, const char *source);
// Each source starts with "v:", "g:", "f:" or "c:" for its stage. NULL if the link fails.
const struct executable *rig_link_all(const char *const *sources);
#define rig_link(...) rig_link_all((const char *const[]){__VA_ARGS__, NULL})

// Binds a stage with `bindings`, or with the initial uniforms if they or their words are NULL.
struct shader_machine *rig_bind(const struct executable *executable, enum shader_stage stage,
                                const struct shader_bindings *bindings);
// Of the stage that was bound last. An input that the code does not read goes nowhere.
union lanes *rig_input(enum input_source source, int slot, int component);
const union lanes *rig_output(int slot);

// The values of GLWITNESS_SIMD, which rig_bind heeds. The first two run compiled code.
extern const char *const rig_builds[4];
extern const char *rig_build;
