// Cases of what WebGL refuses, each with a twin that it accepts. The unit tests run them on the
// reference, and on_driver.c runs them on a driver's WebGL mode.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdbool.h>
#include <stddef.h>

enum webgl_versions {
    WEBGL1 = 1 << 0,
    WEBGL2 = 1 << 1,
    BOTH = WEBGL1 | WEBGL2,
};

struct webgl_case {
    const char *name;
    enum webgl_versions versions;
    const char *rule; // that the wrong form breaks, and no other; NULL if it has only the right one
    // A case is calls, of which the last is judged; or a shader in its wrong and its right form.
    void (*run)(bool wrong);
    GLenum stage;
    const char *wrong, *right;
};

struct case_list {
    const struct webgl_case *items;
    size_t count;
};

extern const struct case_list shader_cases, draw_cases, framebuffer_cases, object_cases;

// Runs a case in the current context, which must be new.
void run_case(const struct webgl_case *webgl_case, bool wrong);
// The runner's own. It is called after each call that is judged, with the shader or program that
// the call compiled or linked, or 0.
void observe(GLuint object);

// Also the runner's own: it presents a frame.
void end_frame(void);

// For the cases.
// clang-format off
#define CALLS(run, versions, rule) {#run, versions, rule, run}
// clang-format on
#define ES3 "#version 300 es\nprecision mediump float; "
#define ES1 "precision mediump float; "
GLuint compile(GLenum stage, const char *source);
// NULL stands for a plain shader of the other's version. The program is not linked.
GLuint assemble(const char *vertex, const char *fragment);
void link_program(GLuint program);
// Assembles a program, links it and uses it.
GLuint use(const char *vertex, const char *fragment);
