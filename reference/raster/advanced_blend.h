// The formulas of KHR_blend_equation_advanced, which the blender and its bounds share.
#pragma once

#include "generated/gl.h"

// The colour where the source and the target overlap, from theirs with alpha divided out.
void advanced_overlap(GLenum equation, const float source[3], const float target[3],
                      float result[3]);
// The whole equation, on premultiplied colours.
void advanced_blend(GLenum equation, const float source[4], const float target[4], float result[4]);
