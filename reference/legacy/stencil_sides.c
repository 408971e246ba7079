#include "reference/legacy/stencil_sides.h"

#include "reference/state/render_query.h"

void stencil_set_two_sided(struct stencil_state *stencil, bool two_sided)
{
    if (stencil->two_sided == two_sided)
        return;
    struct stencil_face used = stencil->faces[1];
    stencil->faces[1] = stencil->idle_back;
    stencil->idle_back = used;
    stencil->two_sided = two_sided;
}

static bool get_capability(const struct context *context, GLenum capability, bool *enabled)
{
    bool ours = capability == GL_STENCIL_TEST_TWO_SIDE_EXT && HAS(context, EXT_stencil_two_side);
    if (ours && enabled)
        *enabled = context->render->stencil.two_sided;
    return ours;
}

static void set_capability(struct context *context, GLenum capability, bool enabled)
{
    (void)capability;
    stencil_set_two_sided(&context->render->stencil, enabled);
}

// The names without BACK are of the active face, and those with it are of GL 2.0's back face. So
// those two are put where the rest of the state's queries look, for as long as they do.
static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    struct stencil_state *stencil = &context->render->stencil;
    if (name == GL_STENCIL_TEST_TWO_SIDE_EXT)
        return answer_integer(answer, stencil->two_sided);
    if (name == GL_ACTIVE_STENCIL_FACE_EXT)
        return answer_integer(answer, stencil->back_is_active ? GL_BACK : GL_FRONT);
    if (!stencil->two_sided && !stencil->back_is_active)
        return false;
    struct stencil_state kept = *stencil;
    stencil->faces[0] = kept.back_is_active ? *stencil_selected_back(&kept) : kept.faces[0];
    stencil->faces[1] = *stencil_separate_back(&kept);
    bool known = render_query(context, name, answer);
    *stencil = kept;
    return known;
}

const struct context_part stencil_sides_part = {
    .query = query, .get_capability = get_capability, .set_capability = set_capability};
