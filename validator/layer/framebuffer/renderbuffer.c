#include "reference/state/native.h"
#include "reference/state/shared_image.h"
#include "validator/layer/framebuffer/resolve.h"

ENTRY(void, glGenRenderbuffers, GLsizei count, GLuint *names)
{
    layer_gen(OBJECT_RENDERBUFFER, count, names);
}

ENTRY(void, glCreateRenderbuffers, GLsizei count, GLuint *names)
{
    for (GLsizei i = layer_gen(OBJECT_RENDERBUFFER, count, names); i-- > 0;)
        renderbuffer_obtain(layer_context(), names[i]);
}

ENTRY(GLboolean, glIsRenderbuffer, GLuint name)
{
    return layer_is(OBJECT_RENDERBUFFER, name);
}

ENTRY(void, glDeleteRenderbuffers, GLsizei count, const GLuint *names)
{
    layer_delete(OBJECT_RENDERBUFFER, count, names, renderbuffer_delete);
}

ENTRY(void, glBindRenderbuffer, GLenum target, GLuint name)
{
    struct context *context = layer_context();
    check_bind_renderbuffer(context, target, name, layer_function() == API_glBindRenderbufferEXT);
    if (layer_accepts())
        OBJECT_BIND(context->framebuffers->renderbuffer, renderbuffer_obtain(context, name));
}
SYNONYM(glBindRenderbufferEXT, glBindRenderbuffer)

ENTRY(void, glRenderbufferStorageMultisample, GLenum target, GLsizei samples,
      GLenum internal_format, GLsizei width, GLsizei height)
{
    struct context *context = layer_context();
    struct renderbuffer *renderbuffer = resolve_renderbuffer(target);
    check_renderbuffer_storage(context, samples, internal_format, width, height);
    if (!layer_accepts())
        return;
    const struct driver_storage *storage = layer_driver_storage();
    if (samples)
        samples = storage && storage->samples >= samples ? storage->samples
                                                         : max_int(samples, NATIVE_SAMPLES);
    renderbuffer_set_storage(context, renderbuffer, internal_format,
                             (struct image){layer_choose_format(internal_format, GL_NONE, GL_NONE),
                                            width, height, 1, samples});
}
SYNONYM(glNamedRenderbufferStorageMultisample, glRenderbufferStorageMultisample)
SYNONYM(glNamedRenderbufferStorageMultisampleEXT, glRenderbufferStorageMultisample)
SYNONYM(glRenderbufferStorageMultisampleANGLE, glRenderbufferStorageMultisample)

ENTRY(void, glRenderbufferStorage, GLenum target, GLenum internal_format, GLsizei width,
      GLsizei height)
{
    entry_glRenderbufferStorageMultisample(target, 0, internal_format, width, height);
}
SYNONYM(glNamedRenderbufferStorage, glRenderbufferStorage)
SYNONYM(glNamedRenderbufferStorageEXT, glRenderbufferStorage)

ENTRY(void, glEGLImageTargetRenderbufferStorageOES, GLenum target, GLeglImageOES image)
{
    struct renderbuffer *renderbuffer = resolve_renderbuffer(target);
    if (image && layer_accepts()) {
        shared_image_give_to_renderbuffer(image, renderbuffer);
        return;
    }
    cannot_judge("an EGL image");
    if (!layer_accepts())
        return;
    image_release(&renderbuffer->image);
    renderbuffer->from_egl_image = true;
}

ENTRY(void, glGetRenderbufferParameteriv, GLenum target, GLenum name, GLint *values)
{
    const struct renderbuffer *renderbuffer = resolve_renderbuffer(target);
    struct answer answer;
    check_framebuffer_pname(
        layer_context(), name,
        renderbuffer_parameter(renderbuffer ? renderbuffer : &(struct renderbuffer){0}, name,
                               &answer));
    if (layer_accepts() && !verdict_current()->unjudged)
        layer_answer(&answer, values);
}
SYNONYM(glGetNamedRenderbufferParameteriv, glGetRenderbufferParameteriv)
SYNONYM(glGetNamedRenderbufferParameterivEXT, glGetRenderbufferParameteriv)
