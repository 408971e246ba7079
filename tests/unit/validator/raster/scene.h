// What the tests of the pipeline draw with: a core context, a target and a program.
#pragma once

#include "formats/base/alloc.h"
#include "tests/unit/validator/fixture.h"

#include <math.h>

#define GLSL(...) "#version 330\n" #__VA_ARGS__

// Passes attribute 0 as the position and attribute 1 as `value`.
extern const char scene_vertex_shader[];
// Writes `value`.
extern const char scene_value_shader[];

// A context that draws to a cleared renderbuffer of a colour format, with depth and stencil.
struct context *scene_begin(GLenum format, int width, int height, int samples);
// The same target, in the current context.
void scene_target(GLenum format, int width, int height, int samples);
// Compiles and attaches the stages that are not NULL.
GLuint scene_unlinked(const char *vertex, const char *geometry, const char *fragment);
void scene_link(GLuint program);
GLuint scene_program(const char *vertex, const char *geometry, const char *fragment);
// Gives an attribute an array of vec4.
void scene_array(GLuint index, const void *vectors, int count);
// Covers the viewport, with `value` going from (0, 0) to (1, 1) across it.
void scene_fill(float depth);
// The colour of a pixel, in a buffer that the next call reuses.
const float *scene_pixel(int x, int y);

static inline float scene_random(uint64_t *seed, float low, float high)
{
    return low + (high - low) * (float)(unit_random(seed) >> 40) / 0x1p24F;
}

#define CHECK_NEAR(actual, expected, tolerance) \
    CHECK(fabs((actual) - (double)(expected)) <= (tolerance))
