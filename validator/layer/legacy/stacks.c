// The attribute stacks, and the render modes with their name stack.
#include "reference/legacy/attribute_stack.h"
#include "reference/legacy/selection.h"
#include "validator/layer/entry.h"
#include "validator/rules/legacy.h"

ENTRY(void, glPushAttrib, GLbitfield mask)
{
    struct context *context = layer_context();
    check_push(context, "attribute", attribute_stack_depth(context, false),
               context_limit(context, GL_MAX_ATTRIB_STACK_DEPTH));
    if (layer_accepts())
        attributes_push(context, mask);
}

ENTRY(void, glPopAttrib, void)
{
    struct context *context = layer_context();
    check_pop(context, "attribute", attribute_stack_depth(context, false));
    if (layer_accepts())
        attributes_pop(context);
}

ENTRY(void, glPushClientAttrib, GLbitfield mask)
{
    struct context *context = layer_context();
    check_push(context, "client attribute", attribute_stack_depth(context, true),
               context_limit(context, GL_MAX_CLIENT_ATTRIB_STACK_DEPTH));
    if (layer_accepts())
        client_attributes_push(context, mask);
}

ENTRY(void, glPopClientAttrib, void)
{
    struct context *context = layer_context();
    check_pop(context, "client attribute", attribute_stack_depth(context, true));
    if (layer_accepts())
        client_attributes_pop(context);
}

static struct selection *selection(void)
{
    return layer_context()->legacy->selection;
}

ENTRY(GLint, glRenderMode, GLenum mode)
{
    check_render_mode(layer_context(), mode);
    return layer_accepts() ? selection_set_mode(selection(), mode) : 0;
}

// A replayed call's array does not outlive it, so only a running program's is written to.
static struct mode_buffer buffer_of(GLsizei size, void *words)
{
    return (struct mode_buffer){layer_witnessed() ? NULL : words, true, size};
}

ENTRY(void, glSelectBuffer, GLsizei size, GLuint *buffer)
{
    check_mode_buffer(layer_context(), GL_SELECT, size);
    if (layer_accepts())
        selection()->hits = buffer_of(size, buffer);
}

ENTRY(void, glFeedbackBuffer, GLsizei size, GLenum type, GLfloat *buffer)
{
    check_mode_buffer(layer_context(), GL_FEEDBACK, size);
    check_legacy_range(layer_context(), "type", type, GL_2D, 5);
    if (!layer_accepts())
        return;
    selection()->feedback = buffer_of(size, buffer);
    selection()->feedback_type = type;
}

ENTRY(void, glPassThrough, GLfloat token)
{
    if (selection()->mode != GL_FEEDBACK)
        return;
    feedback_put(selection(), GL_PASS_THROUGH_TOKEN);
    feedback_put(selection(), token);
}

// The name stack's commands are ignored outside selection mode.
static bool begin_name_change(void)
{
    if (selection()->mode == GL_SELECT)
        selection_flush_hit(selection());
    return selection()->mode == GL_SELECT;
}

ENTRY(void, glInitNames, void)
{
    if (begin_name_change())
        selection()->names.count = 0;
}

ENTRY(void, glLoadName, GLuint name)
{
    if (!begin_name_change())
        return;
    check_load_name(layer_context());
    if (layer_accepts())
        selection()->names.items[selection()->names.count - 1] = name;
}

ENTRY(void, glPushName, GLuint name)
{
    struct context *context = layer_context();
    if (!begin_name_change())
        return;
    check_push(context, "name", (int64_t)selection()->names.count,
               context_limit(context, GL_MAX_NAME_STACK_DEPTH));
    if (layer_accepts())
        ARRAY_PUSH(selection()->names, name);
}

ENTRY(void, glPopName, void)
{
    if (!begin_name_change())
        return;
    check_pop(layer_context(), "name", (int64_t)selection()->names.count);
    if (layer_accepts())
        selection()->names.count--;
}
