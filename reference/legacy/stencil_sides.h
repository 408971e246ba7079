// EXT_stencil_two_side, whose back face is apart from that of GL 2.0.
#pragma once

#include "reference/state/render.h"

// Puts the back face that draws are to use in faces[1].
void stencil_set_two_sided(struct stencil_state *stencil, bool two_sided);

// The back face that glStencilFuncSeparate and its kin set.
static inline struct stencil_face *stencil_separate_back(struct stencil_state *stencil)
{
    return stencil->two_sided ? &stencil->idle_back : &stencil->faces[1];
}

// The back face that glActiveStencilFaceEXT selects.
static inline struct stencil_face *stencil_selected_back(struct stencil_state *stencil)
{
    return stencil->two_sided ? &stencil->faces[1] : &stencil->idle_back;
}
