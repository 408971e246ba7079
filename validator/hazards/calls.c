// Which hazards each function is examined for.
#include "formats/api/roles.h"
#include "reference/transfer/pixel_transfer.h"
#include "validator/hazards/hazards.h"
#include "validator/hazards/mistakes/mistakes.h"

typedef void examiner(struct context *context, const struct api_call *call);

static void examine_clear(struct context *context, const struct api_call *call)
{
    bool named = api_roles[call->function].flags & API_DIRECT;
    hazards_of_framebuffer(context, named ? framebuffer_find(context, (GLuint)call->args[0].u)
                                          : context->framebuffers->draw);
}

static void examine_draw(struct context *context, const struct api_call *call)
{
    hazards_of_framebuffer(context, context->framebuffers->draw);
    bool in_list = context->function != api_functions[call->function].name;
    hazards_of_sampling(context, !in_list && !context->inside_begin_end);
}

static void examine_source(struct context *context, const struct api_call *call)
{
    hazards_of_framebuffer(context, context->framebuffers->read);
    if (context->features.es && context->transfer->readback)
        hazards_of_read_pair(context, (GLenum)call->args[4].u, (GLenum)call->args[5].u);
}

static void examine_blit(struct context *context, const struct api_call *call)
{
    bool named = call->function == API_glBlitNamedFramebuffer;
    const struct framebuffer *from =
        named ? framebuffer_find(context, (GLuint)call->args[0].u) : context->framebuffers->read;
    const struct framebuffer *to =
        named ? framebuffer_find(context, (GLuint)call->args[1].u) : context->framebuffers->draw;
    hazards_of_framebuffer(context, from);
    hazards_of_framebuffer(context, to);
    hazards_of_blit(context, from, to, (GLbitfield)call->args[named ? 10 : 8].u);
}

static void note_alignment(struct context *context, const struct api_call *call)
{
    context->habits.sets_pack_alignment |= call->args[0].u == GL_PACK_ALIGNMENT;
    context->habits.sets_unpack_alignment |= call->args[0].u == GL_UNPACK_ALIGNMENT;
}

static void note_barrier(struct context *context, const struct api_call *call)
{
    (void)call;
    context->habits.uses_texture_barriers = true;
}

static void note_query(struct context *context, const struct api_call *call)
{
    context->habits.asks_read_pair |= call->args[0].u == GL_IMPLEMENTATION_COLOR_READ_FORMAT ||
                                      call->args[0].u == GL_IMPLEMENTATION_COLOR_READ_TYPE;
}

static void examine_pixels(struct context *context, const struct api_call *call)
{
    if (call->function == API_glCopyPixels)
        examine_source(context, call);
    else
        hazards_of_framebuffer(context, context->framebuffers->draw);
}

static examiner *examiner_of(enum api_function function)
{
    static examiner *const by_kind[API_KIND_COUNT] = {
        [API_KIND_DRAW] = examine_draw,          [API_KIND_BEGIN] = examine_draw,
        [API_KIND_CLEAR] = examine_clear,        [API_KIND_DRAW_PIXELS] = examine_pixels,
        [API_KIND_READ_PIXELS] = examine_source, [API_KIND_BLIT] = examine_blit,
        [API_KIND_PIXEL_STORE] = note_alignment,
    };
    static examiner *const by_function[API_FUNCTION_COUNT] = {
        [API_glTextureBarrier] = note_barrier, [API_glTextureBarrierNV] = note_barrier,
        [API_glGetIntegerv] = note_query,      [API_glGetInteger64v] = note_query,
        [API_glGetFloatv] = note_query,
    };
    enum api_kind kind = api_kind_of(function);
    if (by_kind[kind])
        return by_kind[kind];
    if (kind == API_KIND_DEFINE_IMAGE || kind == API_KIND_UPDATE_IMAGE)
        return api_roles[function].reads & API_PIXELS ? examine_source : NULL;
    return by_function[api_functions[function].canonical];
}

void hazards_of_call(struct context *context, const struct api_call *call)
{
    mistakes_of_call(context, call);
    examiner *examine = examiner_of(call->function);
    if (examine)
        examine(context, call);
    if (context->transfer->notes.any)
        hazards_of_transfer(context);
}
