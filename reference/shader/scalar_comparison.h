// A shadow lookup that gives a float, and not the vec4 of shadow2D, has this as its `component`.
// The specifications do not say what it gives when GL_DEPTH_TEXTURE_MODE is GL_ALPHA. We take the
// comparison, as Mesa does.
#pragma once

enum {
    SCALAR_COMPARISON = 1
};
