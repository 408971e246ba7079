// The targets that calls name.
#pragma once

#include "generated/gl.h"

#include <stdbool.h>

// Where the object is bound: for a face of a cube map that is the cube map, and else the target.
static inline GLenum api_binding_target(GLenum target)
{
    bool is_face =
        target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    return is_face ? GL_TEXTURE_CUBE_MAP : target;
}
