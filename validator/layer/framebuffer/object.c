// Framebuffer objects: their names, parameters, buffers and status.
#include "reference/raster/draw.h"
#include "reference/state/draw.h"
#include "reference/state/framebuffer_query.h"
#include "validator/layer/framebuffer/resolve.h"
#include "validator/rules/framebuffer_complete.h"
#include "validator/rules/render.h"

ENTRY(void, glGenFramebuffers, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_FRAMEBUFFER, count, names);
}

ENTRY(void, glCreateFramebuffers, GLsizei count, GLuint *names)
{
    for (GLsizei i = layer_gen(OBJECT_FRAMEBUFFER, count, names); i-- > 0;)
        framebuffer_obtain(layer_context(), names[i]);
}

ENTRY(GLboolean, glIsFramebuffer, GLuint name)
{
    return layer_is(OBJECT_FRAMEBUFFER, name);
}

ENTRY(void, glDeleteFramebuffers, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_FRAMEBUFFER, count, names, framebuffer_delete);
}

ENTRY(void, glBindFramebuffer, GLenum target, GLuint name)
{
    struct context *context = layer_context();
    check_bind_framebuffer(context, target, name, layer_function() == API_glBindFramebufferEXT);
    if (layer_accepts())
        framebuffer_bind(context, target, framebuffer_obtain(context, name));
}
SYNONYM(glBindFramebufferEXT, glBindFramebuffer)

static GLenum status_of(struct framebuffer *framebuffer)
{
    const struct context *context = layer_context();
    if (!layer_accepts())
        return 0;
    const struct api_call *witnessed = layer_witnessed();
    framebuffer->declined = witnessed && dialect_of(context) == DIALECT_ES2 &&
                            (GLenum)witnessed->result.u == GL_FRAMEBUFFER_UNSUPPORTED;
    struct completeness completeness;
    framebuffer_completeness(context, framebuffer, &completeness);
    GLenum statuses[MAX_ALLOWED_STATUSES];
    int count = completeness_allowed_statuses(context, &completeness, statuses);
    if (completeness.unknown) {
        cannot_judge("an image whose format or samples the trace does not give");
        return statuses[0];
    }
    struct text why = {0};
    text_print(&why, "%s is %s", object_describe(framebuffer),
               completeness.certain ? "incomplete" : "complete");
    completeness_describe(framebuffer, &completeness, &why);
    for (int i = 0; i < count; i++)
        layer_allow_result(statuses[i], i ? NULL : why.chars);
    text_free(&why);
    return statuses[0];
}

ENTRY(GLenum, glCheckFramebufferStatus, GLenum target)
{
    return status_of(resolve_framebuffer(target));
}

ENTRY(GLenum, glCheckNamedFramebufferStatus, GLuint name, GLenum target)
{
    check_framebuffer_target(layer_context(), target);
    return status_of(resolve_framebuffer(name));
}
SYNONYM(glCheckNamedFramebufferStatusEXT, glCheckNamedFramebufferStatus)

ENTRY(void, glFramebufferParameteri, GLenum target, GLenum name, GLint value)
{
    struct context *context = layer_context();
    struct framebuffer *framebuffer = resolve_framebuffer(target);
    check_framebuffer_is_object(context, framebuffer);
    check_framebuffer_default(context, name, value);
    if (!layer_accepts())
        return;
    if (framebuffer_default(framebuffer, name))
        *framebuffer_default(framebuffer, name) = value;
    else if (name == GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS)
        framebuffer->defaults.fixed_sample_locations = value;
    else
        context->shared->out_of_step |= value != 0;
}
SYNONYM(glNamedFramebufferParameteri, glFramebufferParameteri)
SYNONYM(glNamedFramebufferParameteriEXT, glFramebufferParameteri)

ENTRY(void, glGetFramebufferParameteriv, GLenum target, GLenum name, GLint *values)
{
    struct context *context = layer_context();
    const struct framebuffer *framebuffer = resolve_framebuffer(target);
    struct answer answer;
    bool known = framebuffer_parameter(
        context, framebuffer ? framebuffer : context->framebuffers->window, name, &answer);
    check_framebuffer_query(context, framebuffer, name, known);
    if (framebuffer &&
        (name == GL_IMPLEMENTATION_COLOR_READ_FORMAT || name == GL_IMPLEMENTATION_COLOR_READ_TYPE))
        check_read_pair_query(context, framebuffer);
    if (layer_accepts() && known)
        layer_answer(&answer, values);
}
SYNONYM(glGetNamedFramebufferParameteriv, glGetFramebufferParameteriv)
SYNONYM(glGetNamedFramebufferParameterivEXT, glGetFramebufferParameteriv)

// Of EXT_direct_state_access: what glGet would say of the framebuffer's buffers if it were bound.
ENTRY(void, glGetFramebufferParameterivEXT, GLuint object, GLenum name, GLint *value)
{
    struct context *context = layer_context();
    const struct framebuffer *framebuffer = resolve_framebuffer(object);
    GLenum index = name == GL_DRAW_BUFFER ? 0 : name - GL_DRAW_BUFFER0;
    check_known(context, "pname", name,
                name == GL_READ_BUFFER ||
                    index < (GLenum)context_limit(context, GL_MAX_DRAW_BUFFERS));
    if (layer_accepts() && framebuffer)
        layer_answer_integer(name == GL_READ_BUFFER ? framebuffer->read_buffer
                                                    : framebuffer->draw_buffers[index],
                             value);
}

ENTRY(void, glGetFramebufferAttachmentParameteriv, GLenum target, GLenum point, GLenum name,
      GLint *values)
{
    struct context *context = layer_context();
    const struct framebuffer *framebuffer = resolve_framebuffer(target);
    struct answer answer;
    if (framebuffer)
        check_attachment_query(context, framebuffer, point, name);
    if (layer_accepts() && attachment_parameter(context, framebuffer, point, name, &answer))
        layer_answer(&answer, values);
}
SYNONYM(glGetNamedFramebufferAttachmentParameteriv, glGetFramebufferAttachmentParameteriv)
SYNONYM(glGetNamedFramebufferAttachmentParameterivEXT, glGetFramebufferAttachmentParameteriv)

static void store_draw_buffers(struct framebuffer *framebuffer, GLsizei count,
                               const GLenum *buffers)
{
    if (!layer_accepts() || (count && !buffers))
        return;
    layer_context()->chose_draw_buffer |= framebuffer_is_window(framebuffer);
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        framebuffer->draw_buffers[i] = i < count ? buffers[i] : GL_NONE;
}

static void set_draw_buffer(struct framebuffer *framebuffer, GLenum buffer)
{
    check_draw_buffer(layer_context(), framebuffer, buffer);
    store_draw_buffers(framebuffer, 1, &buffer);
}

static void set_draw_buffers(struct framebuffer *framebuffer, GLsizei count, const GLenum *buffers)
{
    check_draw_buffers(layer_context(), framebuffer, count, buffers);
    store_draw_buffers(framebuffer, count, buffers);
}

static void set_read_buffer(struct framebuffer *framebuffer, GLenum buffer)
{
    check_read_buffer_choice(layer_context(), framebuffer, buffer);
    if (!layer_accepts())
        return;
    layer_context()->chose_read_buffer |= framebuffer_is_window(framebuffer);
    framebuffer->read_buffer = buffer;
}

ENTRY(void, glDrawBuffer, GLenum buffer)
{
    set_draw_buffer(layer_context()->framebuffers->draw, buffer);
}

ENTRY(void, glNamedFramebufferDrawBuffer, GLuint name, GLenum buffer)
{
    set_draw_buffer(resolve_named_framebuffer(name), buffer);
}
SYNONYM(glFramebufferDrawBufferEXT, glNamedFramebufferDrawBuffer)

ENTRY(void, glDrawBuffers, GLsizei count, const GLenum *buffers)
{
    set_draw_buffers(layer_context()->framebuffers->draw, count, buffers);
}
SYNONYM(glDrawBuffersNV, glDrawBuffers)

ENTRY(void, glNamedFramebufferDrawBuffers, GLuint name, GLsizei count, const GLenum *buffers)
{
    set_draw_buffers(resolve_named_framebuffer(name), count, buffers);
}
SYNONYM(glFramebufferDrawBuffersEXT, glNamedFramebufferDrawBuffers)

ENTRY(void, glReadBuffer, GLenum buffer)
{
    set_read_buffer(layer_context()->framebuffers->read, buffer);
}
SYNONYM(glReadBufferNV, glReadBuffer)

ENTRY(void, glNamedFramebufferReadBuffer, GLuint name, GLenum buffer)
{
    set_read_buffer(resolve_named_framebuffer(name), buffer);
}
SYNONYM(glFramebufferReadBufferEXT, glNamedFramebufferReadBuffer)

ENTRY(void, glGetMultisamplefv, GLenum name, GLuint index, GLfloat *position)
{
    struct context *context = layer_context();
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    check_known(context, "pname", name, name == GL_SAMPLE_POSITION);
    check_indices(context, index, 1, GL_SAMPLES);
    if (layer_chooses() && position)
        raster_sample_position(targets.samples, (int)index, position);
}
